"""Questions on the cells of an LL(1), LR or precedence table."""

from collections.abc import Callable, Iterator
from functools import partial

from grammar_tui.explain.facts import CORRECTION, Cell, Reason
from grammar_tui.families.family import Family
from grammar_tui.practice import answers
from grammar_tui.practice.sitting import Mistake, Question
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.precedence import Matrix

_REDUCES = {
    "lr0": "on every terminal",
    "slr": "on FOLLOW of its left side",
}
_RELATIONS = {
    "precedence": "≐: side by side. ⋖: {a} is before a nonterminal that can begin with {b}. "
    "⋗: {a} can end a nonterminal that {b} can follow.",
    "operator": "≐: at most a nonterminal between. ⋖: {a} is before a nonterminal with {b} in LEADING. "
    "⋗: {a} is in TRAILING of a nonterminal before {b}.",
}


def cell_questions(family: Family) -> Iterator[Question]:
    """The filled cells, and some empty ones so that being asked does not tell. A row's last shows the rest."""
    grid = family.grid
    for number, row in enumerate(grid.rows):
        empty = [column for column in grid.columns if not grid.cell(row, column).text]
        decoys = {empty[(number * step + 1) % len(empty)] for step in (5, 7)[: 1 + number % 2]} if empty else set()
        asked = [column for column in grid.columns if column not in empty or column in decoys]
        for column in asked:
            shown = grid.columns if column == asked[-1] else [column]
            yield _question(family, Cell(row, column))._replace(reveals=tuple(Cell(row, c) for c in shown))


def cell_reasons(family: Family, cell: Cell) -> list[Reason]:
    """Without the links and the advice, which are for someone who debugs."""
    reasons = family.why(cell).reasons
    end = next((n for n, reason in enumerate(reasons) if reason.text == CORRECTION.text), None)
    return [reason._replace(link=None) for reason in reasons[:end] if not reason.text.startswith("Fix:")]


def _question(family: Family, cell: Cell) -> Question:
    table, grammar, grid = family.table, family.grammar, family.grid
    a, b = grid.row_label(cell.row).text, grid.column_label(cell.column).text
    read: Callable[[str], list[str]]
    if (lr := family.lr) and grammar.is_terminal(cell.column):
        text, how = f"ACTION[{a}, {b}] = ?", "Such as s4, r2, acc, s4/r2 for a conflict, or: none"
        right = [str(action) for action in lr.actions(cell.row, cell.column) if action.kind != "error"]
        on = _REDUCES.get(table.method, "on its lookaheads")
        hint = f"In state {a}, an item with {b} after the dot shifts. One with the dot at the end reduces {on}."
        hint += " Precedence settles some cells here." * (cell.row in lr.resolutions)
        read = partial(answers.actions, grammar)
    elif lr:
        text, how = f"GOTO[{a}, {b}] = ?", "A state's number, or: none"
        right = [grid.cell(cell.row, cell.column).text] * (lr.automaton.goto(cell.row, cell.column) is not None)
        hint, read = f"Has state {a} an item with {b} right after the dot? Follow its transition.", answers.target
    elif isinstance(table, LL1Table):
        text, how = f"M[{a}, {b}] = ?", "A rule's number or the rule itself, 2/3 for a conflict, or: none"
        right = [str(rule) for rule in table.rules(cell.row, cell.column)]
        hint = f"Which right sides of {a} can begin with {b}? One that can vanish counts if {b} is in FOLLOW({a})."
        read = partial(answers.rules, grammar, cell.row)
    else:
        assert isinstance(table, Matrix)
        text, how = f"Which relation holds from {a} (the row) to {b} (the column)?", "<, = or >, <= for both, or: none"
        right = list(table.relations.cell(table.rows[cell.row], table.columns[cell.column]))
        hint, read = _RELATIONS[table.method].format(a=a, b=b), answers.relations

    def mark(typed: str) -> Mistake | None:
        given = set(read(typed))
        if given == set(right):
            return None
        return Mistake(f"That is only part of it. {hint}" if given and given < set(right) else hint)

    return Question(
        text, how, mark, "/".join(right) or answers.spelled(grammar, ()), lambda: cell_reasons(family, cell), cell, ()
    )
