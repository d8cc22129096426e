"""The railroad diagram of the rule that the step or the selection is about."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import cast

from grammar_tui.explain.facts import Fact, SymbolFact
from grammar_tui.model.forest import NONE
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.progress import collector_paused
from grammar_tui.model.words import count
from grammar_tui.model.written import DISPLAY
from grammar_tui.render.lines import Line, Piece, width_of
from grammar_tui.render.railroad.figures import Point, alternatives, within
from grammar_tui.render.railroad.text import dots, fitted, painted
from grammar_tui.render.railroad.tracks import Lit, diagram_of, marks_of, owners
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.pages.grammar import MOST_LIGHTS, item_of
from grammar_tui.tui.state import highlights

BAND = 48  # rows that are painted together


class RailroadPage(Page):
    title = "Railroad"
    usual_hints = ("jump_back", "uses", "export")
    symbol = 0
    lit: tuple[Lit, ...] = ()
    _grammar: Grammar | None = None
    _laid_out: object = None

    def subject(self) -> object:
        return self.session.sets

    def variant(self) -> Hashable:
        return self.symbol, self.lit, self.height

    def build(self) -> None:
        assert self.session.sets
        grammar, old = self.session.sets.grammar, self._grammar
        if grammar is not old:  # after an edit, the same name stays
            kept = grammar.by_name.get(old.names[self.symbol], 0) if old else 0
            self._grammar, self.symbol, self.lit = grammar, kept if grammar.rules_of[kept] else grammar.start, ()
        key = (grammar, self.symbol, self.width, self.height, DISPLAY.expanded)
        if key != self._laid_out:
            with collector_paused():
                self._laid_out, self.diagram = key, diagram_of(grammar, self.symbol)
                self.figure = fitted(self.diagram, self.width, self.height - 1)
        self.marks = marks_of(grammar, self.lit)
        self._bands: dict[int, list[Line]] = {}
        self._spots = list(self._lit_spots())

    def _lit_spots(self) -> Iterator[Point]:
        """The dots; or else, in each lit alternative, the first name that is passed, or its start."""
        marks = self.marks
        for left, top, track in alternatives(self.figure):
            if track.key in marks.tracks:
                placed = [(left + x, top + y, one) for x, y, one in within(track, range(track.height))]
                passed = [(x, y + one.entry) for x, y, one in placed if one.key in marks.passed]
                found = [spot for x, y, one in placed for spot in dots(x, y, one, marks)]
                yield from found or passed[:1] or [(left, top + track.entry)]

    def count(self) -> int:
        return self.figure.height

    def header(self) -> list[Line]:
        return [[Piece(self.diagram.title, "nonterminal")]]

    def line(self, row: int) -> Line:
        first = row - row % BAND
        if first not in self._bands:
            self._bands[first] = painted(self.figure, range(first, first + BAND), self.marks)
        return self._bands[first][row - first]

    def mark(self, row: int) -> str:
        return "▶" if self.ready and any(y == row for _, y in self._spots) else " "

    def caption(self) -> str:
        return count(len(self.diagram.fork.tracks), "alternative") if self.ready else ""

    def bookmark(self) -> Hashable:
        return self.symbol, self.lit

    def reopen(self, bookmark: Hashable) -> None:
        self._show(*cast("tuple[int, tuple[Lit, ...]]", bookmark))

    def follow(self, lights: Sequence[Fact]) -> None:
        if self.ready:
            self._go(lights[:1] if lights and isinstance(lights[0], SymbolFact) else lights, self._matched(lights))

    def go_to(self, facts: Iterable[Fact]) -> bool:
        facts = list(facts)
        return self.ready and (self.selected() in facts or self._go(facts, []))

    def _matched(self, lights: Sequence[Fact]) -> list[Lit]:
        """A top-down parser has no items, but its tree says how far it is in the rule of the token that it matches."""
        session, forests = self.session, self.session.forests
        if not (forests and forests.trace.top_down) or list(lights) != highlights.of_step(session):
            return []
        forest = forests.forest
        for node in forests.at(session.step).marked[:1]:
            if forest.rules[node] == NONE and (parent := forest.parents[node]) != NONE:
                return [(forest.rules[parent], list(forest.children(parent)).index(node))]
        return []

    def _go(self, facts: Sequence[Fact], known: list[Lit]) -> bool:
        grammar = self._grammar
        assert grammar
        found = known or list(filter(None, (item_of(self.session, fact) for fact in facts[:MOST_LIGHTS])))
        if lit := [item for item in found if item[1] is not None] or found:
            # An item that is under way says more than one that is only predicted.
            rule = next((rule for rule, dot in lit if dot), lit[0][0])
            self._show(self._nearest(owners(grammar, rule)), tuple(lit))
            return True
        symbol = next((fact.symbol for fact in facts if isinstance(fact, SymbolFact)), None)
        if symbol is not None and grammar.rules_of[symbol]:
            self._show(symbol, ())
        elif symbol is not None and (uses := grammar.uses[symbol][:MOST_LIGHTS]):
            self._show(self._nearest([owner for rule, _ in uses for owner in owners(grammar, rule.number)]), (), symbol)
        else:
            self._show(self.symbol, ())
        return symbol is not None

    def _nearest(self, symbols: list[int]) -> int:
        return self.symbol if self.symbol in symbols else symbols[0]

    def _show(self, symbol: int, lit: tuple[Lit, ...], terminal: int | None = None) -> None:
        """The cursor goes to what is lit, or to the terminal, or else to the first name of a new diagram."""
        moved, self.symbol, self.lit = symbol != self.symbol, symbol, lit
        if moved:
            self.top = self.left = 0
        self.prepare(self.width, self.height)
        if not self.ready:
            return
        if self._spots:
            self._cursor_to(*self._spots[0])
        elif moved or terminal is not None or self.cursor() is None:
            placed = within(self.figure, range(self.figure.height))
            names = ((x, y + f.entry) for x, y, f in placed if f.station and terminal in (None, f.station.symbol))
            self._cursor_to(*next(names, (0, 0)))

    def _cursor_to(self, x: int, row: int) -> None:
        """On the first name from this column on, or else on the last."""
        self.row, self.column, used = row, 0, 0
        for piece in self.get(row):
            used += width_of(piece.text)
            self.column += piece.fact is not None and used <= x
