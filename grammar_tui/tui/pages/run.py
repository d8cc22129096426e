"""The stack as a list, and the rules that a run used."""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import islice

from grammar_tui.explain.facts import Fact, RuleFact, StackFact
from grammar_tui.model.words import count, shorten, visible
from grammar_tui.render.lines import Line, Piece, rule_line, symbol_piece
from grammar_tui.render.written import WrittenList
from grammar_tui.tui.pages.base import Page

MOST_ENTRIES = 2000


class StackPage(Page):
    title = "Stack"
    gutter = False

    def subject(self) -> object:
        return self.session.forests

    def variant(self) -> Hashable:
        return self.session.step

    def build(self) -> None:
        trace = self.session.trace
        assert trace
        self.cells = list(islice(trace.stack(trace.tops[self.session.step]), MOST_ENTRIES))
        if not self.cells:
            self.say("The stack is empty.")

    def count(self) -> int:
        return len(self.cells or self.lines)

    def line(self, row: int) -> Line:
        forests = self.session.forests
        if not (self.cells and forests):
            return self.lines[row]
        trace, cell = forests.trace, self.cells[row]
        state = f" {trace.states[cell]}" if trace.states[cell] >= 0 else ""
        text = " ".join(forests.covered_text(cell, 200).split())
        symbol = symbol_piece(trace.grammar, trace.symbols[cell])._replace(fact=StackFact(cell))
        return [symbol, Piece(state, "dim"), Piece(f"  {visible(shorten(text, 80))}")]

    def caption(self) -> str:
        return "top first"


class CoveragePage(Page):
    title = "Coverage"

    def subject(self) -> object:
        return self.session.trace

    def build(self) -> None:
        assert self.session.trace
        self.grammar, self.uses = self.session.trace.grammar, self.session.trace.rule_counts
        self.rules: Sequence[int] = range(1, len(self.grammar.rules))
        listing = self.listing = WrittenList(self.grammar)
        if listing.placing:
            # An alternative is used as often as its expansions together. Its helpers' uses are not its own.
            self.rules, counts, self.uses = listing.rules[1:], self.uses, Counter()
            for rule, times in counts.items():
                if rule in listing.placing.alternative_of or not listing.placing.places(rule):
                    self.uses[listing.firsts(rule)[0]] += times
        self.digits = len(f"{max(self.uses.values(), default=0):,}")

    def count(self) -> int:
        return len(self.rules)

    def line(self, row: int) -> Line:
        number = self.rules[row]
        times, rule = self.uses.get(number, 0), rule_line(self.grammar, number, whole=True)
        figure = f"{times:,}×" if times else "·"
        shown = rule if times else [piece._replace(role="dim") for piece in rule]
        return [
            Piece(f"{figure:>{self.digits + 1}}", "good" if times else "dim", RuleFact(number)),
            Piece(" "),
            *shown,
        ]

    def find(self, fact: Fact) -> int | None:
        return self.listing.entries_of(fact.rule)[0] - 1 if isinstance(fact, RuleFact) and fact.rule else None

    def caption(self) -> str:
        return f"{len(self.uses):,} of {count(self.count(), 'rule')} used" if self.ready else ""
