"""Why a cell of a precedence, LL(k), LR(k) or bounded-context table holds what it does."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from grammar_tui.explain.facts import Answer, Command, Reason, heading
from grammar_tui.model.grammar import END
from grammar_tui.model.words import listing
from grammar_tui.properties.strings import Word
from grammar_tui.tables.bounded import BoundedContext, Handle
from grammar_tui.tables.cell_table import CellTable
from grammar_tui.tables.k_lookahead import LLkTable, LRkTable
from grammar_tui.tables.precedence import GLYPHS, OperatorPrecedence, SimplePrecedence

MOST_REASONS = 40


def why_table_cell(table: CellTable[Any, Any], row_index: int, column_index: int) -> Answer:
    row, column, labels = table.rows[row_index], table.columns[column_index], table.grammar.labels
    entries = table.entries(row, column)
    question = (
        f"Why is [{table.row_name(row, labels)}, {table.column_name(column, labels)}] {'/'.join(entries) or 'empty'}?"
    )
    reasons = [Reason("A conflict: several entries in one cell.", kind="bad")] if len(entries) > 1 else []
    if not entries:
        return Answer(question, [Reason("No rule puts anything here, so no sentence leads the parser to this cell.")])
    reasons += islice(_REASONS[table.method](table, row, column), MOST_REASONS)
    if table.method == "precedence" and len(entries) > 1 and "≐" in entries:
        reasons.append(Reason("Fix: stratify, which adds a level for each such clash.", link=Command("stratify")))
    return Answer(question, reasons)


def _llk(table: LLkTable, row: int, column: Word) -> Iterator[Reason]:
    after = listing([table.grammar.spell(word) for word in sorted(table.contexts[row][1])], "or")
    text = f"Followed by {after}, as in this row, this right side can begin with {table.grammar.spell(column)}."
    return (Reason(text, rule) for rule in table.cells[row][column])


def _bounded(table: BoundedContext, row: Handle, column: Word) -> Iterator[Reason]:
    left, right = (table.grammar.spell(side) if side else "anything" for side in (row[0], column))
    yield Reason(f"In some rightmost derivation, this handle stands between {left} and {right}.", row[1])
    for rival in table.entries(row, column)[1:]:
        text = "Another stack ends the same way, before the same tokens, but there the parser must "
        if rival[0] == "r":
            yield Reason(text + "reduce by:", int(rival[1:]))
        else:
            yield Reason(text + ("shift." if rival == "s" else "accept."))


def _simple(table: SimplePrecedence, left: int, right: int) -> Iterator[Reason]:
    labels, start, found = table.grammar.labels, table.grammar.start, table.relations
    a, b = labels[left], labels[right]
    for sign in found.cell(left, right):
        yield heading(f"{a} {GLYPHS[sign]} {b}")
        if END in (left, right):
            yield Reason(f"{b} is in LS({labels[start]})." if left == END else f"{a} is in RS({labels[start]}).")
        for rule in table.rules:
            for dot, (x, y) in enumerate(zip(rule.rhs, rule.rhs[1:], strict=False), 1):
                begins = f", and {b} is in LS({labels[y]})" if found.leftmost[y] >> right & 1 else ""
                if sign == "=" and (x, y) == (left, right):
                    yield Reason(f"{a} and {b} stand side by side.", rule.number, dot)
                elif sign == "<" and x == left and begins:
                    yield Reason(f"{a} stands before {labels[y]}{begins}.", rule.number, dot)
                elif sign == ">" and found.rightmost[x] >> left & 1 and (y == right or begins):
                    yield Reason(
                        f"{a} is in RS({labels[x]}), which stands before {labels[y]}{begins}.", rule.number, dot
                    )


def _operator(table: OperatorPrecedence, left: int, right: int) -> Iterator[Reason]:
    grammar, labels = table.grammar, table.grammar.labels
    a, b = labels[left], labels[right]
    for sign in table.relations.cell(left, right):
        yield heading(f"{a} {GLYPHS[sign]} {b}")
        if END in (left, right):
            yield Reason(
                f"{b} is in LEADING({labels[grammar.start]})."
                if left == END
                else f"{a} is in TRAILING({labels[grammar.start]})."
            )
        for rule in table.rules:
            for dot, (x, y) in enumerate(zip(rule.rhs, rule.rhs[1:], strict=False), 1):
                if (
                    sign == "="
                    and x == left
                    and (y == right or (not grammar.is_terminal(y) and rule.rhs[dot + 1 : dot + 2] == (right,)))
                ):
                    yield Reason(f"At most a nonterminal stands between {a} and {b}.", rule.number, dot)
                elif sign == "<" and x == left and table.leading[y] >> right & 1:
                    yield Reason(
                        f"{a} stands before {labels[y]}, and {b} is in LEADING({labels[y]}).", rule.number, dot
                    )
                elif sign == ">" and y == right and table.trailing[x] >> left & 1:
                    yield Reason(f"{a} is in TRAILING({labels[x]}), which stands before {b}.", rule.number, dot)


def _lrk(table: LRkTable, state: int, column: tuple[int, ...] | int) -> Iterator[Reason]:
    for item in table.states[state]:
        (rule, dot), (action, words) = table.items.split(item), table.calls_for(state, item)
        if isinstance(column, int):
            if table.items.next[item] == column:
                yield Reason(
                    f"In state {state}, {table.grammar.labels[column]} stands after this dot.", rule.number, dot
                )
        elif column in words:
            how = (
                "what follows the dot can begin with"
                if action and action.kind == "shift"
                else "this item is complete, with lookahead"
            )
            yield Reason(f"{action}: {how} {table.grammar.spell(column)}.", rule.number, dot)


_REASONS: dict[str, Callable[[Any, Any, Any], Iterator[Reason]]] = {
    "precedence": _simple,
    "operator": _operator,
    "llk": _llk,
    "lrk": _lrk,
    "bounded": _bounded,
}
