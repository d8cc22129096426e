"""The tables and charts of the methods beyond LL(1) and LR."""

from bisect import bisect_left
from collections.abc import Hashable, Iterator
from functools import lru_cache
from typing import Any

from grammar_tui.explain.classes import Membership
from grammar_tui.explain.facts import ChartFact, Command, Link, StepFact
from grammar_tui.explain.why.charts import cell_symbols, scanned_text
from grammar_tui.model.citing import cite, shown_placing
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.words import count, shorten
from grammar_tui.parsing.trace import CykCell, EarleyItem, Move, Trace
from grammar_tui.render.grammar import verdict_mark
from grammar_tui.render.lines import Line, Piece, near_dot, padded, rule_line, width, width_of, wrapped
from grammar_tui.tables.cell_table import CellTable

MOST_CELL_WIDTH = 24
MOST_ITEM_WIDTH = 44
MOST_WRITTEN_WIDTH = 56
LEAST_WRITTEN_WIDTH = 30
AFTER_ITEM = 22  # cells for its origin, and for how it came
MOST_MEMBERS = 200


def detail_lines(table: CellTable[Any, Any], size: int) -> Iterator[Line]:
    for title, rows in table.details().items():
        yield [Piece(title, "heading")]
        for name, members in rows.items():
            joint = ", " if title.startswith(("FIRST", "FOLLOW", "What")) else " "
            text = joint.join(members if len(members) <= MOST_MEMBERS else [*members[:MOST_MEMBERS], "…"])
            yield from wrapped([Piece(f" {name}  ", "nonterminal"), Piece(text)], size, 4)


@lru_cache(4)
def _item_width(grammar: Grammar) -> int:
    return min(max(width_of(grammar.show(rule, 0)) for rule in grammar.rules) + 7, MOST_ITEM_WIDTH)


def item_line(trace: Trace, index: int, alike: int = 1, size: int | None = None) -> Line:
    """`alike` entries share the line. A written rule is cut so that its origin has room in `size`."""
    entry = trace.chart[index]
    assert isinstance(entry, EarleyItem)
    assert trace.items
    rule, dot = trace.items.split(entry.item)
    shown, digits = rule_line(trace.grammar, rule.number, dot), len(str(len(trace.chart)))
    opens = index == 0 or trace.chart[index - 1][0] != entry.position
    line = padded([Piece(f"S{entry.position}" * opens, "heading")], len(str(trace.chart[-1][0])) + 2)
    line += [Piece(f"{index + 1:>{digits}}", "dim", ChartFact(index)), Piece(" ")]
    room = _item_width(trace.grammar) + len(str(trace.chart[-1][0])) - 1
    if shown_placing(trace.grammar):
        spare = MOST_WRITTEN_WIDTH if size is None else max(size - width(line) - AFTER_ITEM, LEAST_WRITTEN_WIDTH)
        shown, room = near_dot(shown, spare), min(room, spare + 6)
    item = [Piece("["), *shown, Piece(f", {entry.origin}] "), Piece(f"×{alike} " * (alike > 1), "dim")]
    line += padded(item, room)
    line.append(Piece("complete, by Leo's shortcut" if entry.how == "leo" else entry.how, "dim"))
    if scanned := scanned_text(trace, index):
        line.append(Piece(f" {scanned}", "terminal"))
    for source in (entry.parent, entry.child):
        if source >= 0:
            line += [Piece(" "), Piece(f"‹{source + 1}", "link", Link(ChartFact(source)))]
    return line


class Triangle:
    """Row n holds the stretches of n + 1 tokens, each under its first token."""

    def __init__(self, trace: Trace) -> None:
        self.trace, self.size = trace, len(trace.tokens)
        self.texts = [
            shorten(",".join(cell_symbols(trace, c)), MOST_CELL_WIDTH) or "–"
            for c in trace.chart
            if isinstance(c, CykCell)
        ]
        self.tokens = [trace.tokens.label(trace.grammar, n) for n in range(self.size)]
        self.width = max(map(width_of, [*self.texts, *self.tokens]), default=0) + 2

    def title(self) -> Line:
        return [
            Piece("len ", "dim"),
            *(p for token in self.tokens for p in padded([Piece(token, "terminal")], self.width)),
        ]

    def line(self, row: int, filled: int) -> Line:
        first = row * self.size - row * (row - 1) // 2
        cells = (
            Piece(self.texts[n] if n < filled else "·", "nonterminal" if n < filled else "dim", ChartFact(n))
            for n in range(first, first + self.size - row)
        )
        return [Piece(f"{row + 1:>3} ", "dim"), *(p for cell in cells for p in padded([cell], self.width))]


def chart_lines(trace: Trace) -> Iterator[Line]:
    if trace.method == "cyk":
        triangle = Triangle(trace)
        yield triangle.title()
        yield from (triangle.line(row, len(trace.chart)) for row in range(triangle.size))
    else:
        rows = ChartRows(trace, range(len(trace.chart)))
        for row in range(rows.count(len(trace.chart))):
            yield item_line(trace, *rows.entry(row, len(trace.chart)))


def class_lines(classes: list[Membership], size: int, links: bool = True) -> Iterator[Line]:
    yield from wrapped([Piece("The rules alone are judged, without precedence declarations.", "dim")], size)
    for key, title, verdict in classes:
        link = Link(Command(f"evidence({key!r})")) if links and not key.endswith(("linear", "finite")) else None
        name = padded([Piece(title.replace(" ", "\xa0"), "heading", link)], 21)
        yield from wrapped([*name, verdict_mark(verdict), Piece(f" {verdict.reason}")], size, 23)


def attempt_lines(trace: Trace, step: int) -> Iterator[Line]:
    """The choices on which a backtracking search now stands, the latest first."""
    chosen = [at for at in trace.path(step) if trace.moves[at] in (Move.REDUCE, Move.PREDICT)]
    yield [
        Piece(
            f"{count(trace.moves.count(Move.RETURN, 0, step), 'return')} so far. Rules on the present path:", "heading"
        )
    ]
    for at in chosen[:-200:-1]:
        yield [
            Piece(f"step {at + 1}", "link", Link(StepFact(at))),
            Piece("  "),
            *rule_line(trace.grammar, trace.arguments[at]),
        ]


class ChartRows:
    """Earley items that read alike share a line: only those in `window`, so that a huge chart costs no more."""

    def __init__(self, trace: Trace, window: range) -> None:
        self.window = window if shown_placing(trace.grammar) else range(0)
        self.members: list[list[int]] = []
        self._rows: list[int] = []
        texts: dict[int, str] = {}
        known: dict[Hashable, int] = {}
        for index in self.window:
            entry = trace.chart[index]
            assert isinstance(entry, EarleyItem)
            assert trace.items
            if entry.item not in texts:
                texts[entry.item] = cite(trace.grammar, *trace.items.split(entry.item))
            row = known.setdefault((entry.position, entry.origin, texts[entry.item]), len(known))
            if row == len(self.members):
                self.members.append([])
            self.members[row].append(index)
            self._rows.append(row)

    def count(self, filled: int) -> int:
        """The lines that the first `filled` entries take."""
        begun = bisect_left(self.members, filled, key=lambda members: members[0])
        return min(filled, self.window.start) + begun + max(filled - self.window.stop, 0)

    def row_of(self, index: int) -> int:
        if index in self.window:
            return self.window.start + self._rows[index - self.window.start]
        return self.count(index)

    def entry(self, row: int, filled: int) -> tuple[int, int]:
        """The first entry of a line, and how many it stands for."""
        inside = row - self.window.start
        if inside < 0:
            return row, 1
        if inside >= len(self.members):
            return self.window.stop + inside - len(self.members), 1
        return self.members[inside][0], bisect_left(self.members[inside], filled)
