"""A flex file as a lexer: the longest match, and on a tie the earliest rule."""

from grammar_tui.lexing.lexer import Lexer, Offer, Setting
from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.lexing.watchdog import Watch
from grammar_tui.model.diagnostics import Diagnostic
from grammar_tui.model.grammar import END
from grammar_tui.model.source import Source
from grammar_tui.notation.flex.cutting import Cutting
from grammar_tui.notation.flex.matching import ByteText
from grammar_tui.notation.flex.scanner import Scanner, reached
from grammar_tui.notation.flex.shadowing import shadowed_rules

_NEAR = 256  # characters in which `offers` looks first


class FlexLexer(Lexer):
    exact = True

    def __init__(self, setting: Setting, scanner: Scanner) -> None:
        super().__init__(setting)
        self.scanner = scanner
        self.notes += scanner.doubts()

    def warnings(self) -> list[Diagnostic]:
        return list(shadowed_rules(self.scanner))

    def cut(self, source: Source) -> Tokens:
        tokens = Cutting(self.scanner, source, self.context).run()
        tokens.notes = list(dict.fromkeys([*self.notes, *tokens.notes]))
        return tokens

    def offers(self, text: str, position: int, watch: Watch, mode: int = 0) -> list[Offer]:
        size = _NEAR
        while True:
            near = ByteText(text[position : position + size])
            found, reach = self._offers(near, mode)
            if reach < near.size or position + size >= len(text):
                return [offer._replace(end=position + near.end(offer.end)) for offer in found]
            size *= 8

    def _offers(self, text: ByteText, mode: int) -> tuple[list[Offer], int]:
        """With how far they had to read."""
        scanner, patterns, data, found = self.scanner, self.scanner.patterns, text.data, []
        state, reach = scanner.starts[mode], 0
        while state := patterns.automaton.step(state, data[reach]):
            reach += 1
        ends = {rule: end for rule, end in patterns.automaton.matches(data, 0, scanner.starts[mode]).items() if end}
        if len(ends) > 1:
            del ends[patterns.default]
        for rule, whole in sorted(ends.items(), key=lambda pair: -pair[1]):
            matched = patterns.head_end(rule, data, 0, whole)
            for outcome in scanner.outcomes(rule, mode, data, 0, matched):
                closed = reached(outcome, text, 0, matched)
                end = text.size if closed is None else closed
                reach = max(reach, end)
                after = scanner.mode_after(outcome, mode, data, 0, matched)
                found.append(Offer(end, UNKNOWN if outcome.kind == END else outcome.kind, scanner.rules[rule], after))
        return list(dict.fromkeys(found)), reach

    def why_lost(self, loser: Offer, winner: Offer) -> str:
        if loser.rule == winner.rule:
            return "the action may return either"
        if loser.end > winner.end:
            return "the other matches more, and gives some of it back"
        return super().why_lost(loser, winner)
