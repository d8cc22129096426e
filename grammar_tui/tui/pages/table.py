"""The parsing table: a grid, or for a large LR table, one state's actions."""

from collections.abc import Hashable, Iterable

from grammar_tui.explain.facts import Cell, Fact, ItemFact, StateFact, SymbolFact
from grammar_tui.render.conflicts import CAUSE_WORDS
from grammar_tui.render.grid import SETTLED_MARK
from grammar_tui.render.lines import Line, Piece, clipped
from grammar_tui.render.states import action_lines, cell_words
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.pages.grid import WIDE, GridPage
from grammar_tui.tui.state.session import Session


class TablePage(GridPage):
    """While it is `grouped`, it is a plain page of lines."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.wants_grid = False
        self.state = 0
        self.asked: int | None = None  # a symbol whose cell is wanted, but empty
        self._listed: LRTable | None = None

    @property
    def _large(self) -> LRTable | None:
        family = self.session.family
        return family.lr if family and family.lr and len(family.grid.columns) > WIDE else None

    @property
    def grouped(self) -> LRTable | None:
        return None if self.wants_grid else self._large

    def next_view(self) -> None:
        """From one state's actions to the grid without its empty columns, to the whole grid, and round again."""
        selected, state = self.selected(), StateFact(self.state)
        if self.grouped:
            self.wants_grid, self.fitted = True, None
        elif self._large and not self.is_fitted:
            self.wants_grid = False
        else:
            self.fitted = not self.is_fitted
            return
        self.row = self.column = self.top = self.left = 0
        self.prepare(self.width, self.height)
        self.go_to([selected if isinstance(selected, Cell) else state])

    def variant(self) -> Hashable:
        if self._listed is not self._large:
            self._listed, self.state, self.asked = self._large, 0, None
        return (self.state, self.asked) if self.grouped else None

    def build(self) -> None:
        if table := self.grouped:
            self.lines = list(action_lines(table, self.state, self.width, self.asked))
        else:
            super().build()

    def count(self) -> int:
        return len(self.lines) if self.grouped else super().count()

    def line(self, row: int) -> Line:
        return self.lines[row] if self.grouped else super().line(row)

    def header(self) -> list[Line]:
        """The selected cell in words, since its group's title may be out of view."""
        if not (table := self.grouped):
            return super().header()
        line = [Piece(f"state {self.state}", "heading")]
        if isinstance(cell := self.selected(), Cell):
            line += [Piece(f" on {table.grammar.labels[cell.column]}: ", "heading"), *cell_words(table, cell)]
        return [clipped(line, self.width)]

    def row_key(self, row: int) -> int:
        return self.state if self.grouped else super().row_key(row)

    def mark(self, row: int) -> str:
        if not (self.ready and self.grouped):
            return super().mark(row)
        session, facts = self.session, [piece.fact for piece in self.targets(row)]
        cells = [fact for fact in facts if isinstance(fact, Cell)]
        on_cells = [cell for cell in cells if self.grouped.grammar.is_terminal(cell.column)]
        if any(map(session.has_breakpoint, on_cells if row else facts)):
            return "●"
        return "▶" if session.lights and not set(session.lights).isdisjoint(cells) else " "

    def selected(self) -> Fact | None:
        return Page.selected(self) if self.grouped else super().selected()

    def cursor(self) -> Piece | None:
        return Page.cursor(self) if self.grouped else super().cursor()

    def move(self, rows: int, columns: int) -> None:
        (Page.move if self.grouped else GridPage.move)(self, rows, columns)

    def click(self, row: int, x: int) -> None:
        (Page.click if self.grouped else GridPage.click)(self, row, x)

    def scroll_sideways(self) -> None:
        (Page.scroll_sideways if self.grouped else GridPage.scroll_sideways)(self)

    def widest(self) -> int:
        return Page.widest(self) if self.grouped else super().widest()

    def go_to(self, facts: Iterable[Fact]) -> bool:
        if not (self.ready and (table := self.grouped)):
            return super().go_to(facts)
        facts = list(facts)
        for fact in [*(fact for fact in facts if isinstance(fact, Cell)), *facts]:
            match fact:
                case Cell(state, symbol) if state < table.size:
                    filled = table.filled(state) >> symbol & 1 or symbol in table.gotos(state)
                    self._turn_to(state, None if filled else symbol)
                    return Page.go_to(self, [fact])
                case StateFact(state) | ItemFact(state) if state < table.size:
                    self._turn_to(state, None)
                    return True
                case SymbolFact(symbol) if Page.go_to(self, [Cell(self.state, symbol)]):
                    return True
        return False

    def _turn_to(self, state: int, asked: int | None) -> None:
        if (state, asked) != (self.state, self.asked):
            self.state, self.asked = state, asked
            self.row = self.column = self.top = self.left = 0
            self.prepare(self.width, self.height)

    def caption(self) -> str:
        selected = self.selected()
        if isinstance(selected, Cell) and selected in self.session.explanations:
            return f"{CAUSE_WORDS[self.session.explanations[selected].cause]} · enter shows why"
        if not (self.ready and (table := self.grouped)):
            return super().caption()
        legend = [f"{SETTLED_MARK} marks a settled conflict"] * (self.state in table.resolutions)
        return " · ".join(["f shows the grid", *legend, table.verdict.reason])
