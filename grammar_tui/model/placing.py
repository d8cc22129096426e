"""Finds where each rule stands in a written alternative.

Helpers are shared, written out and turned round after the file is read, so spans cannot say. Instead a right side
is matched against the alternative. A rule that does not match has no place, and is shown as it is.
"""

from collections.abc import Sequence
from typing import NamedTuple

from grammar_tui.model.grammar import Grammar, Helper, Rule
from grammar_tui.model.progress import report
from grammar_tui.model.written import Part, Written

MOST_WORK = 2_000_000  # parts tried, over the whole grammar

Path = tuple[Part, ...]  # for each symbol of a right side
_KINDS = {Helper.GROUP: "group", Helper.OPTION: "option", Helper.STAR: "loop", Helper.PLUS: "loop"}


class Word(NamedTuple):
    text: str
    part: Part | None = None  # None for a sign
    spaced: bool = True  # from the word before


class Alternative:
    """A written alternative as a row of words, with the rules that it stands for."""

    def __init__(self, written: Written, bar: str) -> None:
        self.bar = bar
        self.parts, self.head, self.remark = written.parts, written.head, written.remark
        self.rules: list[Rule] = []
        self.words: list[Word] = []
        self.extent: dict[Part, range] = {}
        self.ends: dict[Part, Part] = {}  # the last part of a sequence, with the bracket that it ends
        self.bare: dict[int, int] = {}  # for a sign after a lone operand, where that begins
        self._add(self.parts, True)

    def _add(self, parts: list[Part], spaced: bool) -> None:
        words = self.words
        if not parts:
            words.append(Word("ε", None, spaced))
        for part in parts:
            start = len(words)
            if part.text or not part.choices:
                words.append(Word(part.text, None if part.choices else part, spaced))
            for index, choice in enumerate(part.choices):
                if index:
                    words.append(Word(self.bar))
                self._add(choice, bool(index) or (spaced and not part.text))
                if choice:
                    self.ends[choice[-1]] = part
            if part.close:
                if not part.text:
                    self.bare[len(words)] = start
                words.append(Word(part.close, None, False))
            self.extent[part], spaced = range(start, len(words)), True


class Place(NamedTuple):
    alternative: Alternative
    path: Path
    bracket: Part | None = None  # the one that a helper stands for

    @property
    def extent(self) -> range:
        return self.alternative.extent[self.bracket] if self.bracket else range(len(self.alternative.words))

    def taken(self) -> set[int]:
        """The words that the rule is made of."""
        parts = (part for part in self.path if part is not self.bracket)
        return {index for part in parts for index in self.alternative.extent[part]}

    def gap(self, dot: int) -> int:
        """How many words stand before the dot."""
        alternative, path, bracket = self
        if dot == len(path) and (not bracket or path[-1:] == (bracket,)):
            return self.extent.stop
        if not dot:
            return self.extent.start
        part = path[dot - 1]
        if part is bracket:  # a loop, which goes round again
            return self.extent.start + bool(part.text)
        while (outer := alternative.ends.get(part)) and outer is not bracket and outer.kind != "count":
            part = outer
        return alternative.extent[part].stop


class Placing:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.work = 0
        bar = grammar.conventions.bar
        by_span = {(written.span, written.serial): Alternative(written, bar) for written in grammar.settings.written}
        self.alternative_of: dict[int, Alternative] = {}  # by rule, without the helpers'
        for rule in grammar.rules[1:]:
            if not grammar.symbols[rule.lhs].helper and (alternative := by_span.get((rule.span, rule.serial))):
                alternative.rules.append(rule)
                self.alternative_of[rule.number] = alternative
        self._paths: dict[tuple[int, Part], dict[int, Path] | None] = {}
        self._places: dict[int, list[Place]] = {}
        self._placed: set[tuple[int, Part]] = set()
        for number in self.alternative_of:
            if any(grammar.symbols[symbol].helper for symbol in grammar.rules[number].rhs):
                self._place_helpers(number)

    def places(self, rule: int) -> list[Place]:
        """Several for a helper that is shared."""
        if rule not in self._places and (alternative := self.alternative_of.get(rule)):
            rhs = self.grammar.rules[rule].rhs
            path = self._sequence(alternative.parts, rhs, {0: ()}).get(len(rhs))
            self._places[rule] = [] if path is None else [Place(alternative, path)]
        return self._places.get(rule, [])

    def _place_helpers(self, owner: int) -> None:
        queue = [(owner, place) for place in self.places(owner)]
        for number, place in queue:
            for symbol, part in zip(self.grammar.rules[number].rhs, place.path, strict=True):
                if part.choices and not part.name and (symbol, part) not in self._placed:
                    self._placed.add((symbol, part))
                    for rule, path in (self._paths[symbol, part] or {}).items():
                        queue.append((rule, Place(place.alternative, path, part)))
                        self._places.setdefault(rule, []).append(queue[-1][1])

    def _sequence(self, parts: list[Part], rhs: Sequence[int], reached: dict[int, Path]) -> dict[int, Path]:
        """From each number of symbols matched before the parts, those matched after them."""
        names, size = self.grammar.names, len(rhs)
        for part in parts:
            if not reached or self.work > MOST_WORK:
                return {}
            self.work += len(reached) + size // 64
            if not part.name and (part.choices or part.optional):
                reached = self._bracket(part, rhs, reached)
                continue
            before, reached = reached, {}
            for at, path in before.items():
                if at < size and (names[rhs[at]] == part.name or self._is_argument(part, rhs[at])):
                    reached[at + 1] = (*path, part)
        return reached

    def _is_argument(self, part: Part, symbol: int) -> bool:
        return part.kind == "parameter" and not self.grammar.symbols[symbol].helper

    def _bracket(self, part: Part, rhs: Sequence[int], reached: dict[int, Path]) -> dict[int, Path]:
        found = dict(reached) if part.optional else {}
        for at, path in reached.items():
            if at < len(rhs) and self._stands_for(rhs[at], part):
                found[at + 1] = (*path, part)
        while reached and part.kind != "loop":
            after = self._choice(part, rhs, reached)
            reached = {at: path for at, path in after.items() if at not in found and part.kind == "count"}
            found = after | found
        return found

    def _choice(self, part: Part, rhs: Sequence[int], reached: dict[int, Path]) -> dict[int, Path]:
        found: dict[int, Path] = {}
        for choice in reversed(part.choices):
            found.update(self._sequence(choice, rhs, reached))
        return found

    def _stands_for(self, symbol: int, part: Part) -> bool:
        helper = self.grammar.symbols[symbol].helper
        if not helper or _KINDS.get(helper) != part.kind:
            return False
        if (symbol, part) not in self._paths:
            self._paths[symbol, part] = None
            self._paths[symbol, part] = self._helper_paths(symbol, part)
        return self._paths[symbol, part] is not None

    def _helper_paths(self, symbol: int, part: Part) -> dict[int, Path] | None:
        """Each rule must fit the bracket, and between them they must take all its choices."""
        report("helpers placed", len(self._paths))
        paths: dict[int, Path] = {}
        for number, _, rhs, *_ in self.grammar.rules_of[symbol]:
            first = int(rhs[:1] == (symbol,))
            found = self._choice(part, rhs, {first: (part,) * first}) if rhs else {0: ()}
            if len(rhs) in found:
                paths[number] = found[len(rhs)]
            elif len(rhs) - 1 in found and (rhs[-1] == symbol or self._stands_for(rhs[-1], part)):
                paths[number] = (*found[len(rhs) - 1], part)  # right-recursive
            else:
                return None
        used = {inner for path in paths.values() for inner in path}
        return paths if _is_used(part.choices, used) else None


def _is_used(choices: list[list[Part]], used: set[Part]) -> bool:
    parts = (part for choice in choices for part in choice if part not in used)
    return all(_is_used(part.choices, used) if part.choices else part.optional for part in parts)
