"""The LR automaton as boxes and arrows."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.facts import Fact, ItemFact, StateFact
from grammar_tui.model.written import DISPLAY
from grammar_tui.render.lines import width_of
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.state.session import Session

if TYPE_CHECKING:
    from grammar_tui.render.drawing.automata import StateGraphs
    from grammar_tui.render.drawing.graph import Box, Drawing

DEEPEST = 2000  # of the stack, the entries that are lit
LOWEST_WHOLE = 14  # in fewer rows, a whole automaton that does not fit is no help


class Spot(NamedTuple):
    """Something to select."""

    row: int
    column: int
    fact: Fact
    box: "Box"


class AutomatonPage(Page):
    title = "Automaton"
    usual_hints = ("step(1)", "zoom", "export")
    gutter = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.graphs: StateGraphs | None = None
        self.is_whole = False
        self.centre = self.came_from = 0
        self._wanted: list[int] = []  # items that must not be cut
        self._spots: list[Spot] = []
        self._layouts: dict[Hashable, Drawing] = {}
        self._chosen: dict[Hashable, Drawing | None] = {}  # by the room that there is
        self._table: object = None
        self._left = 0

    @property
    def offered(self) -> bool:
        return self.session.family is None or self.session.family.lr is not None

    @property
    def spreads(self) -> bool:
        return self.offered

    def bookmark(self) -> Hashable:
        return self.centre

    def reopen(self, bookmark: Hashable) -> None:
        if isinstance(bookmark, int):
            self.go_to([StateFact(bookmark)])

    def subject(self) -> object:
        return self.session.table

    def variant(self) -> Hashable:
        return self.height, self._path()

    def _path(self) -> tuple[int, ...]:
        session, trace = self.session, self.session.trace
        if not (trace and trace.method == session.method and self.offered):
            return ()
        states = [trace.states[cell] for cell in islice(trace.stack(trace.tops[session.step]), DEEPEST)]
        return (*[0] * (len(states) < DEEPEST), *reversed(states))

    def _whole(self, graphs: "StateGraphs") -> "Drawing | None":
        """With as much in the boxes as fits."""
        from grammar_tui.render.drawing.layout import lay_out

        def laid_out(choice: "StateGraphs") -> "Drawing":
            key = (choice.lookaheads, choice.closures, DISPLAY.expanded)
            if key not in self._layouts:
                self._layouts[key] = lay_out(choice.whole())
            return self._layouts[key]

        if not graphs.is_small:
            return None
        for choice in (graphs, graphs.brief(), replace(graphs.brief(), closures=False)):
            if choice.whole().may_fit(self.width, self.height):
                drawing = laid_out(choice)
                if drawing.width <= self.width and drawing.height <= self.height:
                    return drawing
        return laid_out(graphs.brief()) if self.height >= LOWEST_WHOLE else None

    def build(self) -> None:
        from grammar_tui.render.drawing.automata import StateGraphs, along  # not needed for the first paint
        from grammar_tui.render.drawing.layout import lay_out
        from grammar_tui.render.drawing.text import drawn_lines

        table = self.session.family.lr if self.session.family else None
        selected = self._spot() if table is self._table else None
        if table is not self._table:
            self._table, self._layouts, self._chosen, self._wanted, self._spots = table, {}, {}, [], []
            self.graphs = StateGraphs.of(table) if table else None
            self.centre = self.came_from = self._left = 0
        if self.graphs is None:
            self.say(f"{METHODS[self.session.method].title} has no automaton. Press m for an LR method.")
            return
        room = (self.width, self.height, DISPLAY.expanded)
        if room not in self._chosen:
            self._chosen[room] = self._whole(self.graphs)
        path, whole = self._path(), self._chosen[room]
        if self.is_whole and selected and isinstance(selected.fact, StateFact | ItemFact):
            self.centre = selected.fact.state
        self.is_whole = whole is not None
        keep = {self.came_from, *path[-2:]}
        drawing = whole or lay_out(self.graphs.around(self.centre, self.width, keep, self._wanted))
        self.lines = drawn_lines(drawing, along(path))
        self.forget_lines()
        self._spots = list(self._spots_of(drawing))
        self._select([*([selected.fact] if selected else []), StateFact(self.centre)])

    def _spots_of(self, drawing: "Drawing") -> Iterable[Spot]:
        for row, line in enumerate(self.lines):
            boxes = [box for box in drawing.boxes if box.y <= row < box.y + box.height]
            x = column = 0
            for piece in line:
                if piece.fact:
                    yield Spot(row, column, piece.fact, next(box for box in boxes if box.x <= x < box.x + box.width))
                    column += 1
                x += width_of(piece.text)

    def _spot(self) -> Spot | None:
        here = [spot for spot in self._spots if spot.row == self.row]
        return here[min(self.column, len(here) - 1)] if here else None

    def _select(self, facts: Iterable[Fact]) -> bool:
        """A state that is its own neighbour is selected in its box."""
        for fact in facts:
            if spots := [spot for spot in self._spots if spot.fact == fact]:
                self.row, self.column = max(spots, key=lambda spot: spot.box.height)[:2]
                return True
        return False

    def _centre_on(self, state: int, wanted: list[int]) -> None:
        if not self.is_whole and (state, wanted) != (self.centre, self._wanted):
            self.came_from, self.centre, self._wanted, self.top = self.centre, state, wanted, 0
            self.build()

    def go_to(self, facts: Iterable[Fact]) -> bool:
        size = self.graphs.size if self.ready and self.graphs else 0
        found = [fact for fact in facts if isinstance(fact, StateFact | ItemFact) and fact.state < size]
        if not found:
            return False
        first = found[0]
        self._centre_on(first.state, [first.item] if isinstance(first, ItemFact) else [])
        return self._select([first, StateFact(first.state)])

    def follow(self, lights: Sequence[Fact]) -> None:
        self.left = self._left
        if self.go_to(lights) or self.go_to(map(StateFact, self._path()[-1:])):
            self.scroll_sideways()

    def move(self, rows: int, columns: int) -> None:
        """Up and down a column of boxes, or across to the nearest. Past a neighbour, the drawing moves on to it."""
        here = self._spot() or min(self._spots, key=lambda spot: abs(spot.row - self.row), default=None)
        if here is None:
            return
        if rows:
            ahead = [s for s in self._spots if s.box.x == here.box.x and (s.row - here.row) * rows > 0]
            there = min(ahead, key=lambda s: abs(s.row - here.row - rows), default=here)
        else:
            ahead = [s for s in self._spots if (s.box.x - here.box.x) * columns > 0]
            there = min(ahead, key=lambda s: (abs(s.box.x - here.box.x), abs(s.row - here.row)), default=here)
            if not ahead and here.box.height == 1:
                self.go_to([here.fact])
                return
        self.row, self.column = there[:2]

    def scroll_sideways(self) -> None:
        """Bring the selected box into view, with some of its arrows."""
        if spot := self._spot():
            x, y, wide, high = spot.box
            widest = max(other.box.x + other.box.width for other in self._spots)
            margin = max(min((self.width - wide) // 2, 24), 0)
            left = min(max(self.left, x + wide + margin - self.width), x - margin)
            self.left = self._left = max(min(left, widest - self.width), 0)
            if high <= self.height:
                self.top = min(max(self.top, y + high - self.height), y)

    def caption(self) -> str:
        if not (self.ready and self.graphs):
            return ""
        marks = "━ the stack" + " · ╔✗ conflict" * bool(self.graphs.conflicts)
        if self.is_whole:
            return f"{self.graphs.size} states · {marks}"
        return f"state {self.centre} of {self.graphs.size:,} · ←← →→ to a neighbour · {marks}"
