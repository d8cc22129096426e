"""Texts on which terminals meet, and what the real lexer makes of them.

What a lexer does with a text of some terminal depends only on which rivals match that text, and which match a
beginning of it. The automaton gives one shortest text for each such combination, and the lexer is run on those.
"""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.lexing.automaton import Automaton
from grammar_tui.lexing.lexer import IGNORED, Setting
from grammar_tui.lexing.tokens import Tokens
from grammar_tui.lexing.watchdog import watchdog
from grammar_tui.model.bits import mask_of
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source
from grammar_tui.notation.registry import notation_of

MOST_VISITS = 3000  # for one terminal among its rivals


class Outcome(NamedTuple):
    text: str
    winner: int  # the first token's terminal, or IGNORED
    end: int


class _Anywhere:
    """A parser that takes the same terminals at every place."""

    allowed = 0
    accepted = alive = False

    def feed(self, kind: int) -> None:
        pass


class Overlaps:
    def __init__(self, analysis: Analysis) -> None:
        grammar, self._place = analysis.grammar, _Anywhere()
        self.lexer = notation_of(grammar).lexer(
            Setting(grammar, analysis.names, lambda: self._place, analysis.options.lexing)
        )
        self.patterns = self.lexer.comparable()
        self.complete = True  # whether the last call of `outcomes` saw every combination

    def prepare(self) -> None:
        self.automaton = Automaton(pattern.tree for pattern in self.patterns)
        # Only patterns that can begin with the same character can meet.
        self._initials = [0] * len(self.patterns)
        for number, (character, _) in enumerate(self.automaton.transitions(self.automaton.start)):
            for rule in range(len(self.patterns)):
                if self.automaton.step(self.automaton.start_of([rule]), character):
                    self._initials[rule] |= 1 << number

    def rules_of(self, kind: int) -> list[int]:
        return [rule for rule, pattern in enumerate(self.patterns) if pattern.kind == kind]

    def rivals(self, kind: int) -> list[int]:
        """The other patterns that could take a text from this terminal."""
        own = 0
        for rule in self.rules_of(kind):
            own |= self._initials[rule]
        return [
            rule for rule, initials in enumerate(self._initials) if initials & own and self.patterns[rule].kind != kind
        ]

    def outcomes(self, kind: int, rivals: tuple[int, ...]) -> Iterator[Outcome]:
        self._place.allowed = mask_of(k for k in (kind, *(self.patterns[rule].kind for rule in rivals)) if k >= 0)
        for text in self._texts(self.rules_of(kind), rivals):
            tokens = self.lexer.cut(Source("<example>", text))
            skipped = not len(tokens) or tokens.starts[0] > 0
            yield Outcome(text, IGNORED, 0) if skipped else Outcome(text, tokens.kinds[0], tokens.ends[0])

    def matches_whole(self, kind: int, text: str) -> bool:
        """A tree may be wider than its pattern."""
        with watchdog(Tokens(Source("<example>", text))) as watch:
            return any(offer[:2] == (len(text), kind) for offer in self.lexer.offers(text, 0, watch))

    def _texts(self, own: list[int], rivals: tuple[int, ...]) -> Iterator[str]:
        automaton, wanted = self.automaton, mask_of(own)
        start = (automaton.start_of([*own, *rivals]), automaton.start_of(own), 0)
        queue, seen, combinations = [(start, "")], {start}, set()
        self.complete = False
        for (state, alone, earlier), text in queue:
            if len(seen) > MOST_VISITS:
                return
            report("overlaps", len(seen))
            accepting = mask_of(automaton.accepts[state])
            if text and accepting & wanted and (accepting, earlier) not in combinations:
                combinations.add((accepting, earlier))
                yield text
            for character, target in automaton.transitions(state):
                place = (target, automaton.step(alone, character), earlier | accepting & ~wanted)
                if place[1] and place not in seen:
                    seen.add(place)
                    queue.append((place, text + character))
        self.complete = True
