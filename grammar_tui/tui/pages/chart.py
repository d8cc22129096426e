"""Earley's sets, the CYK triangle, and the sets behind a method's table."""

from collections.abc import Hashable, Sequence

from grammar_tui.explain.facts import ChartFact, Fact
from grammar_tui.explain.steps import tree_words
from grammar_tui.explain.why.charts import by_characters
from grammar_tui.model.written import DISPLAY
from grammar_tui.parsing.trace import CykCell
from grammar_tui.render.charts import ChartRows, Triangle, attempt_lines, item_line
from grammar_tui.render.lines import Line
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.space import wishes

BLOCK = 2000  # entries; those of the step's block and the one before it are merged


class ChartPage(Page):
    """Filled as far as the current step."""

    title = "Chart"
    usual_hints = ("tree(1)",)
    triangle: Triangle | None = None
    _merged: Hashable = None

    @property
    def offered(self) -> bool:
        return self.session.view == "chart"

    def subject(self) -> object:
        return self.session.trace

    def variant(self) -> Hashable:
        return self.session.step

    def wish(self) -> wishes.Wish:
        return wishes.PLENTY

    def build(self) -> None:
        trace, table = self.session.trace, self.session.table
        assert trace
        self.filled = min(self.session.step + 1, len(trace.chart))
        if trace.method != "cyk" or not trace.chart:
            self.triangle = None
        elif not self.triangle or self.triangle.trace is not trace:
            self.triangle = Triangle(trace)
        block = 0 if self.triangle else self.filled // BLOCK + 1
        if self._merged != (key := (trace, block, DISPLAY.expanded)):
            window = range(max(block - 2, 0) * BLOCK, min(block * BLOCK, len(trace.chart)))
            self._merged, self.rows = key, ChartRows(trace, window)
        if not trace.chart and table:
            self.say(f"{table.verdict.reason}.")
            self.lines += attempt_lines(trace, self.session.step)

    def count(self) -> int:
        return self.triangle.size if self.triangle else self.rows.count(self.filled) or len(self.lines)

    def line(self, row: int) -> Line:
        assert self.session.trace
        if self.triangle:
            return self.triangle.line(row, self.filled)
        if not self.filled:
            return self.lines[row]
        return item_line(self.session.trace, *self.rows.entry(row, self.filled), self.width)

    def mark(self, row: int) -> str:
        lit = (self.find(fact) for fact in self.session.lights if self.ready and not self.triangle)
        return "▶" if row in lit else super().mark(row)

    def header(self) -> list[Line]:
        return [self.triangle.title()] if self.triangle and not self.left else []

    def find(self, fact: Fact) -> int | None:
        trace = self.session.trace
        if not (trace and isinstance(fact, ChartFact) and fact.index < self.filled):
            return None
        entry = trace.chart[fact.index]
        return entry.end - entry.start - 1 if isinstance(entry, CykCell) else self.rows.row_of(fact.index)

    def follow(self, lights: Sequence[Fact]) -> None:
        if self.ready:
            self.go_to([*lights, ChartFact(max(self.filled - 1, 0))])

    def caption(self) -> str:
        trace = self.session.trace
        if not trace:
            return ""
        return " · ".join(filter(None, ["Sn: after n characters" * by_characters(trace), tree_words(trace)]))


class DetailsPage(Page):
    title = "Method"

    @property
    def offered(self) -> bool:
        return self.session.view == "details"

    def subject(self) -> object:
        return self.session.table

    def build(self) -> None:
        family = self.session.family
        assert family
        self.say(family.table.verdict.reason, "" if family.table.verdict.ok else "warning")
        self.lines += family.details(self.width)
