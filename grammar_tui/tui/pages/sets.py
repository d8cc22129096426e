"""FIRST and FOLLOW, and each rule's predict set."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from grammar_tui.explain.facts import Fact, InFirst, InFollow, InPredict, Nullable, RuleFact, SymbolFact
from grammar_tui.properties.sets import Sets
from grammar_tui.render.grammar import predict_block, sets_block, sets_in_columns
from grammar_tui.render.lines import Line, wrapped
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.space import wishes

WRAPPED_MEMBERS = 3000  # beyond this many, a set keeps to one line that scrolls sideways


class _Blocks(Page):
    """A few lines for each of a range of keys."""

    keys: Sequence[int]
    block_size = 1

    def subject(self) -> object:
        return self.session.sets

    @property
    def sets(self) -> Sets:
        assert self.session.sets
        return self.session.sets

    def block(self, key: int) -> list[Line]:
        raise NotImplementedError

    def arrange(self, members: int) -> None:
        self.starts: Sequence[int] = range(0, self.block_size * len(self.keys) + 1, self.block_size)
        if members < WRAPPED_MEMBERS:
            blocks = [[part for line in self.block(key) for part in wrapped(line, self.width, 8)] for key in self.keys]
            self.lines = [line for block in blocks for line in block]
            self.starts = [0, *accumulate(map(len, blocks))]

    def count(self) -> int:
        return self.starts[-1]

    def line(self, row: int) -> Line:
        index = bisect_right(self.starts, row) - 1
        return self.lines[row] if self.lines else self.block(self.keys[index])[row - self.starts[index]]

    def row_in_block(self, key: int, fact: Fact) -> int | None:
        if key not in self.keys:
            return None
        index = self.keys.index(key)
        rows = range(self.starts[index], self.starts[index + 1])
        return next((row for row in rows if any(piece.fact == fact for piece in self.get(row))), None)


class SetsPage(_Blocks):
    title = "FIRST/FOLLOW"
    block_size = 3
    titles: list[Line]

    def block(self, key: int) -> list[Line]:
        return sets_block(self.sets, key)

    def wish(self) -> wishes.Wish:
        return wishes.for_sets(self.session)

    def build(self) -> None:
        sets = self.sets
        self.keys = sets.grammar.nonterminals
        members = sum(sets.first[n].bit_count() + sets.follow[n].bit_count() for n in self.keys)
        table = sets_in_columns(sets, self.width) if members < WRAPPED_MEMBERS else None
        self.titles = table[:1] if table else []
        if table:
            self.lines, self.starts = table[1:], range(len(table))
        else:
            self.arrange(members)

    def caption(self) -> str:
        """Names the set whose label has scrolled away."""
        fact = self.selected()
        if not (self.left and isinstance(fact, InFirst | InFollow)):
            return ""
        return f"{'FIRST' if isinstance(fact, InFirst) else 'FOLLOW'}({self.sets.grammar.labels[fact.symbol]})"

    def header(self) -> list[Line]:
        return self.titles

    def find(self, fact: Fact) -> int | None:
        return (
            self.row_in_block(fact.symbol, fact)
            if isinstance(fact, SymbolFact | InFirst | InFollow | Nullable)
            else None
        )


class PredictPage(_Blocks):
    title = "Predict"
    block_size = 2

    def block(self, key: int) -> list[Line]:
        return predict_block(self.sets, key)

    def build(self) -> None:
        rules = self.sets.grammar.rules
        self.keys = range(1, len(rules))
        self.arrange(sum(self.sets.predict(rule).bit_count() + 4 for rule in rules[:WRAPPED_MEMBERS]))

    def find(self, fact: Fact) -> int | None:
        return self.row_in_block(fact.rule, fact) if isinstance(fact, RuleFact | InPredict) else None
