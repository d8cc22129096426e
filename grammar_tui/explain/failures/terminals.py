"""Warnings, before there is any input, of terminals that collide, are shadowed or ignored, or match nothing."""

from collections.abc import Iterator

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.failures.advice import place_of, quoted
from grammar_tui.explain.failures.overlaps import Outcome, Overlaps
from grammar_tui.lexing.lexer import IGNORED, ZERO_WIDTH
from grammar_tui.model.diagnostics import Diagnostic, warning
from grammar_tui.model.words import listing

MOST_PATTERNS = 2000
MOST_PLACES = 40  # with different rivals, for one terminal


class Checker:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.grammar, self.overlaps = analysis, analysis.grammar, Overlaps(analysis)
        self.patterns = self.overlaps.patterns
        self.first = {pattern.kind: pattern for pattern in reversed(self.patterns)}
        self.reported: set[frozenset[int]] = set()

    def warnings(self) -> Iterator[Diagnostic]:
        if not 0 < len(self.patterns) <= MOST_PATTERNS:
            return
        self.overlaps.prepare()
        for kind in sorted(kind for kind in self.first if kind > 0 and kind in self.analysis.sets.useful):
            if self.first[kind].may_be_empty and self.first[kind].rule.source is self.grammar.source:
                yield self._about(kind, "zero-width", ZERO_WIDTH)
            elif rivals := self.overlaps.rivals(kind):
                yield from self._among(kind, rivals)

    def _about(self, kind: int, code: str, text: str) -> Diagnostic:
        symbol = self.grammar.symbols[kind]
        return warning(
            code,
            f"{self._name(kind, self.first[kind].rule.source is not self.grammar.source)} {text}",
            symbol.span,
            symbol.name,
        )

    def _name(self, kind: int, with_place: bool = True) -> str:
        label = self.grammar.labels[kind] if kind > 0 else "another rule"
        return (
            f"{label} ({place_of(self.grammar, self.first[kind].rule)})" if with_place and kind in self.first else label
        )

    def _places(self, kind: int, rivals: list[int]) -> list[tuple[int, ...]]:
        """The sets of rivals that the terminal meets where it can come, the smallest first."""
        if not self.overlaps.lexer.contextual:
            return [tuple(rivals)]
        kinds = [self.patterns[rule].kind for rule in rivals]
        places = {
            tuple(rule for rule, other in zip(rivals, kinds, strict=True) if other < 0 or allowed >> other & 1)
            for allowed in self._allowed()
            if allowed >> kind & 1
        }
        return sorted(places, key=lambda place: (len(place), place))

    def _allowed(self) -> set[int]:
        known = self.analysis.remembered
        if "allowed terminals" not in known:
            table = self.analysis.lr_table("lalr")
            known["allowed terminals"] = set(map(table.filled, range(table.size)))
        allowed: set[int] = known["allowed terminals"]
        return allowed

    def _among(self, kind: int, rivals: list[int]) -> Iterator[Diagnostic]:
        places = self._places(kind, rivals)
        never = (
            bool(places)
            and len(places) <= MOST_PLACES
            and all(self.patterns[rule].exact for rule in self.overlaps.rules_of(kind))
        )
        losses: dict[int, Outcome] = {}
        for place in places[: MOST_PLACES // 2] + places[MOST_PLACES // 2 :][-MOST_PLACES // 2 :]:
            for outcome in self.overlaps.outcomes(kind, place):
                never &= outcome.winner != kind
                if outcome.winner != kind and self.overlaps.matches_whole(kind, outcome.text):
                    losses.setdefault(outcome.winner, outcome)
            never &= self.overlaps.complete
        if never and losses and all(self.first[other].exact for other in losses if other in self.first):
            yield self._never_cut(kind, losses)
            return
        for other, outcome in losses.items():
            if other > 0 and frozenset((kind, other)) not in self.reported and self._is_accident(kind, outcome):
                self.reported.add(frozenset((kind, other)))
                taken = "it" if outcome.end == len(outcome.text) else f"its {quoted(outcome.text[: outcome.end])}"
                text = (
                    f"matches {quoted(outcome.text)}, but where both can come, {self._name(other)} takes {taken}. "
                    f"Make the patterns differ, or let the rules take either{self._or_priority()}"
                )
                yield self._about(kind, "collision", text)
                return

    def _is_accident(self, kind: int, outcome: Outcome) -> bool:
        """A keyword before a name is normal, and so is an order that the author asked for."""
        ours, theirs = self.first[kind], self.first.get(outcome.winner)
        if theirs is None or theirs.priority > ours.priority:
            return False
        if theirs.is_keyword and (outcome.end == len(outcome.text) and not ours.is_keyword):
            return False
        both = 1 << kind | 1 << outcome.winner
        return theirs.declared and any(allowed & both == both for allowed in self._allowed())

    def _or_priority(self) -> str:
        return "; a priority says which is meant to win" if self.grammar.conventions.settles_by == "priority" else ""

    def _never_cut(self, kind: int, losses: dict[int, Outcome]) -> Diagnostic:
        winners, example = [other for other in losses if other != IGNORED], next(iter(losses.values()))
        if not winners:
            rule = self.grammar.uses[kind][0][0]
            text = (
                f"is needed on line {self.grammar.line_of(rule)}, but its text, such as {quoted(example.text)}, is "
                "skipped. Take it out of the rules, or stop ignoring it"
            )
            return self._about(kind, "ignored", text)
        by_priority = self.grammar.conventions.settles_by == "priority"
        remedy = "give it a higher priority" if by_priority else "put it first"
        text = (
            f"is never cut: {listing([self._name(other) for other in winners], 'or', 3)} takes its texts, such as "
            f"{quoted(losses[winners[0]].text)}. Narrow that, or {remedy}"
        )
        twins = winners[0] in self.first and self.first[winners[0]].rule.pattern == self.first[kind].rule.pattern
        if twins:
            text = (
                f"has the pattern of {self._name(winners[0])}, which takes a text such as {quoted(example.text)} "
                "wherever both can come. Use one terminal for both, or make the patterns differ"
            )
        return self._about(kind, "collision" if twins else "shadowed", text)
