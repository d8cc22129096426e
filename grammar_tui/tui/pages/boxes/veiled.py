"""The pages of a drill. Each shows of its subject only what is given, or has been answered."""

from collections.abc import Hashable, Iterable, Sequence

from grammar_tui.explain.facts import Cell, Fact, StateFact, StepFact
from grammar_tui.model.grammar import Grammar
from grammar_tui.parsing.step_forests import Snapshot, StepForests
from grammar_tui.practice.moves import form_at
from grammar_tui.practice.sitting import Sitting
from grammar_tui.render.grammar import first_line, follow_line, members
from grammar_tui.render.grid import Grid
from grammar_tui.render.lines import SPACE, Line, Piece, padded, rule_line, spaced, symbol_piece, width, wrapped
from grammar_tui.render.trace import input_line, stack_line
from grammar_tui.tables.lr.items import COMPLETE
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.pages.grammar import RulesPage
from grammar_tui.tui.pages.grid import GridPage
from grammar_tui.tui.pages.stepper import LABEL, StepperPage
from grammar_tui.tui.pages.tree import TreePage
from grammar_tui.tui.state.session import Session

HIDDEN, ASKED = Piece("·", "dim"), Piece("?", "dot lit")


class Veiled(Page):
    """With `given`, the page is there to be looked up, and is not what is asked for."""

    def __init__(self, session: Session, sitting: Sitting, given: bool = False) -> None:
        super().__init__(session)
        self.sitting, self.given = sitting, given

    def variant(self) -> Hashable:
        return self.sitting.index, self.sitting.waiting

    def knows(self, key: Hashable) -> bool:
        return self.given or key in self.sitting.known

    def veil(self, key: Hashable, line: Line) -> Line:
        return line if self.knows(key) else [ASKED if key in self.sitting.question.reveals else HIDDEN]

    def caption(self) -> str:
        return ""


class BareRules(RulesPage):
    """Without the warnings."""

    def _lay_out(self, grammar: Grammar) -> None:
        super()._lay_out(grammar)
        self.remarks = {}

    def caption(self) -> str:
        return ""


class VeiledSets(Veiled):
    title = "FIRST/FOLLOW"

    def build(self) -> None:
        sets = self.session.sets
        assert sets
        titles = ("", "nullable", "FIRST", "FOLLOW")
        rows: list[list[Line]] = [[[Piece(title, "heading")] for title in titles]]
        rows += [
            [
                [symbol_piece(sets.grammar, n, True)],
                self.veil("nullable", [Piece("yes" if n in sets.nullable else "no")]),
                self.veil(("first", n), first_line(sets, n)),
                self.veil(("follow", n), follow_line(sets, n)),
            ]
            for n in sets.grammar.nonterminals
        ]
        if self.given:  # ε in FIRST says as much
            rows = [[name, *rest] for name, _, *rest in rows]
        widths = [max(map(width, column)) + 2 for column in zip(*rows, strict=True)]
        for row in rows:
            line = [piece for cell, size in zip(row[:-1], widths, strict=False) for piece in padded(cell, size)]
            self.lines += wrapped([*line, *row[-1]], self.width, widths[0])


class VeiledStates(Veiled):
    """Reductions and conflicts are never marked, since they are the table."""

    title = "States"

    def build(self) -> None:
        assert self.session.family
        assert self.session.family.lr
        self.table = self.session.family.lr
        for state in range(self.table.size):
            if state == 0 or self.knows(StateFact(state)):
                self.lines += [[Piece(f"State {state}", "heading", StateFact(state))], *self._items(state), []]

    def _items(self, state: int) -> Iterable[Line]:
        automaton, grammar = self.table.automaton, self.table.grammar
        items, kernel, closed = automaton.items, automaton.kernels[state], self.knows(("closure", state))
        found = [item for item in automaton.item_set(state) if closed or item in kernel]
        texts = [rule_line(grammar, items.rule[item], items.split(item)[1]) for item in found]
        for item, text in zip(found, texts, strict=True):
            symbol, move = items.next[item], []
            if symbol != COMPLETE and self.knows(("goto", state, symbol)):
                move = [Piece(f"⇒ {automaton.goto(state, symbol)}", "link")]
            line = [Piece("▪ " if item in kernel else "▫ ", "dim"), *padded(text, max(map(width, texts)) + 2)]
            line += padded(move, len(str(self.table.size)) + 2)
            if automaton.lookaheads and (self.given or self.table.method == "lr1"):
                ahead = members(grammar, automaton.item_lookaheads(state, [item])[0], lambda _: StateFact(-1))
                line += [Piece(" , ", "dim")]
                line += ahead if item in kernel else self.veil(("lookaheads", state, items.lhs[item]), ahead)
            yield from wrapped(line, self.width, 4)
        if not closed:
            yield [Piece("▫ ", "dim"), *self.veil(("closure", state), [])]

    def follow(self, lights: Sequence[Fact]) -> None:
        at = self.sitting.question.at
        if self.go_to([StateFact(at.row) if isinstance(at, Cell) else at]):
            self.top = self.row


class _VeiledGrid(Grid):
    """Its columns are as wide as what shows, for a wide one would tell of a conflict."""

    def __init__(self, page: "VeiledTable", grid: Grid) -> None:
        self.page, self.grid, self.grammar = page, grid, grid.grammar
        self.rows, self.columns, self.corner, self.divider = grid.rows, grid.columns, grid.corner, grid.divider

    def row_label(self, row: int) -> Piece:
        return self.grid.row_label(row)

    def column_label(self, column: int) -> Piece:
        return self.grid.column_label(column)

    def cell(self, row: int, column: int) -> Piece:
        if self.page.knows(Cell(row, column)):
            return self.grid.cell(row, column)
        return ASKED if self.page.sitting.question.at == Cell(row, column) else HIDDEN

    def unusual(self) -> Iterable[tuple[int, int]]:
        return ((cell.row, cell.column) for cell in self.page.sitting.known if isinstance(cell, Cell))


class VeiledTable(Veiled, GridPage):
    def build(self) -> None:
        assert self.session.family
        super().build()
        self.fitted = False
        if not self.given:
            self.grid = _VeiledGrid(self, self.session.family.grid)

    def follow(self, lights: Sequence[Fact]) -> None:
        """For a run, the row that the top of the stack names, and the next token's column."""
        trace, step = self.session.trace, self.session.step
        if not (self.given and trace):
            super().follow(lights)
        elif self.rows_are != "other":
            row = (trace.symbols if trace.top_down else trace.states)[trace.tops[step]]
            self.go_to([Cell(row, trace.tokens.kind(trace.positions[step]))])


class VeiledStepper(Veiled, StepperPage):
    def build(self) -> None:
        super().build()
        self.told = self.knows(StepFact(self.session.step))

    def count(self) -> int:
        return self.session.step + self.told

    def header(self) -> list[Line]:
        trace, step, size = self.trace, self.session.step, self.width - LABEL
        stack = stack_line(trace, step, size, handle=self.told)
        if trace.facing.get(step) and not self.told:  # the relation to the input
            stack = stack[:-1]
        lines = [[Piece("stack ", "dim"), *stack], [Piece("input ", "dim"), *input_line(trace, step, size)]]
        return [*lines, self.history.title()] if len(self) else lines

    def go_to(self, facts: Iterable[Fact]) -> bool:
        self.row = max(len(self) - 1, 0)
        return True

    def mark(self, row: int) -> str:
        return " "


class VeiledForms(Veiled):
    """The forms so far with their handles, and the present one with its places numbered."""

    title = "Stepper"

    def build(self) -> None:
        trace, sitting = self.session.trace, self.sitting
        assert trace
        for question in sitting.questions[: sitting.index + 1]:
            assert isinstance(question.at, StepFact)
            form, handle = form_at(trace, question.at.step)
            pieces = [symbol_piece(trace.grammar, symbol) for symbol in form]
            if self.knows(question.at):
                inside = spaced(pieces[handle.start : handle.stop]) or [Piece("ε")]
                line = [*spaced(pieces[: handle.start]), Piece(" ⟦" if handle.start else "⟦", "handle"), *inside]
                line += [Piece("⟧ ", "handle"), *spaced(pieces[handle.stop :]), Piece("   by ", "dim")]
                self.lines += wrapped(
                    [*line, *rule_line(trace.grammar, trace.arguments[question.at.step])], self.width, 2
                )
            else:
                self._number(pieces)

    def _number(self, pieces: Line) -> None:
        self.lines += [[]] * bool(self.lines) + [[], []]
        for place, piece in enumerate(pieces, 1):
            number = Piece(str(place), "dim")
            size = max(width([piece]), width([number])) + 1
            if width(self.lines[-1]) + size > self.width:
                self.lines += [[], []]
            self.lines[-2] += [*padded([piece], size), SPACE]
            self.lines[-1] += [*padded([number], size), SPACE]

    def follow(self, lights: Sequence[Fact]) -> None:
        self.row = max(len(self) - 1, 0)


class UnmarkedTree(TreePage):
    def _snapshot(self, forests: StepForests) -> Snapshot:
        return super()._snapshot(forests)._replace(marked=[])

    def say(self, text: str, role: str = "dim") -> None:
        super().say("The trees grow here.")

    def caption(self) -> str:
        return ""
