"""Marks the tables whose rows are symbols: LL(1) and precedence."""

from collections.abc import Iterable, Iterator

from grammar_tui.explain.facts import Cell, SymbolFact
from grammar_tui.explain.why.cell_tables import why_table_cell
from grammar_tui.explain.why.ll1 import about_ll1_cell
from grammar_tui.grading import equations, slips
from grammar_tui.grading.equations import Claim, Values
from grammar_tui.grading.layout import Answers
from grammar_tui.grading.marks import Marks, Mistake, in_words, numbering_note
from grammar_tui.grading.sheets import Field
from grammar_tui.grading.spellings import Entry, Spellings, relations, unguarded
from grammar_tui.model.bits import members
from grammar_tui.model.grammar import END, Grammar
from grammar_tui.model.progress import report
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.precedence import Matrix, in_glyphs

Rows = dict[int, tuple[Field, dict[int, Field]]]


def _rows(answers: Answers, spellings: Spellings) -> tuple[Rows, list[Mistake]]:
    rows: Rows = {}
    twice = []
    for name, cells in answers.rows:
        if (symbol := spellings.symbol(name.text)) is None:
            raise answers.unreadable(name, "a symbol of the grammar")
        if symbol in rows:
            twice.append(Mistake(name.text, "", "a row", "", f"{name.text} has a row already.", name.start))
        rows.setdefault(symbol, (name, cells))
    return rows, twice


def left_out(answers: Answers, grammar: Grammar, rows: Iterable[int], columns: Iterable[int]) -> Iterator[Mistake]:
    end = len(answers.source.text.rstrip())
    for symbol in rows:
        name = grammar.labels[symbol]
        yield Mistake(name, "", "", "a row", f"The row of {name} is missing.", end, SymbolFact(symbol))
    for symbol in sorted(set(columns) - answers.columns.keys()):
        name, header = grammar.labels[symbol], next(iter(answers.columns.values())).start
        yield Mistake("", name, "", "a column", f"The column of {name} is missing.", header, SymbolFact(symbol))


def chosen_rules(entries: Iterable[Entry], right: Iterable[int], offset: int) -> frozenset[int]:
    """With -1 for a rule that is none. Text that fits several equal rules stands for those that belong here."""
    found: set[int] = set()
    for entry in entries:
        meant = entry.meant(offset)
        found.update([rule for rule in meant if rule in right] or [max(meant[0], -1) if meant else -1])
    return frozenset(found)


def mark_ll1(answers: Answers, table: LL1Table, spellings: Spellings) -> Marks:
    grammar, sets, labels = table.grammar, table.sets, table.grammar.labels
    rows, whole = _rows(answers, spellings)
    cells: dict[slips.Place, tuple[Field, list[Entry], list[int]]] = {}
    for row, (name, filled) in rows.items():
        report("rows marked", len(cells))
        wanted = filled.keys() | (answers.columns.keys() & members(table.filled.get(row, 0)))
        for column in sorted(wanted) if row != grammar.rules[0].lhs else ():
            given = filled.get(column, Field("", name.start))
            if (entries := spellings.predictions(given.text, row) if given.text else []) is None:
                raise answers.unreadable(given, "a rule or its number")
            cells[row, column] = (given, entries, table.rules(row, column) if row in table.predictions else [])

    def wrong(offset: int | None) -> dict[slips.Place, frozenset[int]]:
        """With no offset, digits are terminals of a right side."""
        found = {}
        report("cells compared", len(cells))
        for (row, column), (given, entries, right) in cells.items():
            if offset is None and entries and (rules := spellings.rules(given.text, row)) is not None:
                entries = [Entry("reduce", rules=rules)]
            if (chosen := chosen_rules(entries, right, offset or 0)) != set(right):
                found[row, column] = chosen
        return found

    readings: dict[int | None, dict[slips.Place, frozenset[int]]] = {0: wrong(0)}
    if readings[0]:
        readings |= {n: wrong(n) for n in (1, -1, *[None] * any(label.isdigit() for label in labels))}
    offset, faults = min(readings.items(), key=lambda one: len(one[1]))
    written = offset is None or any(e.number is None for _, entries, _ in cells.values() for e in entries)
    truth = equations.true_values(sets)
    mistakes: dict[slips.Place, Mistake] = {}
    changes: set[slips.Change] = set()
    for (row, column), chosen in faults.items():
        report("mistakes explained", len(mistakes))
        given, _, right = cells[row, column]
        own = {rule.number for rule in grammar.rules_of[row]}
        why = [
            equations.reason(sets, truth, Claim(("predict", n), column))[0] for n in sorted((chosen ^ {*right}) & own)
        ]
        if chosen - own:
            why.insert(0, f"Only rules of {labels[row]} can stand in its row, and this is not one of them.")
        else:
            changes |= {(row, column, rule) for rule in chosen ^ set(right)}
        usable = row in table.predictions and sets.alphabet >> column & 1
        if usable and not right:
            why.append(in_words(grammar, about_ll1_cell(table, row, column).reasons))
        shown = [grammar.show(grammar.rules[n]) if written else str(n - (offset or 0)) for n in right]
        fact = Cell(row, column) if usable else None
        text = (" / " if written else "/").join(shown)
        mistakes[row, column] = Mistake(labels[row], labels[column], given.text, text, " ".join(why), given.start, fact)

    def effect(before: Values, after: Values) -> set[slips.Change]:
        return {
            (rule.lhs, terminal, rule.number)
            for rule in sets.useful_rules[1:]
            for terminal in members(after["predict", rule.number] ^ before["predict", rule.number])
        }

    slips.fold(sets, mistakes, changes, effect)
    used = (column for filled in table.filled.values() for column in members(filled))
    whole += left_out(answers, grammar, (row for row in table.predictions if row not in rows), used)
    return Marks("table", "ll1", [*mistakes.values(), *whole], numbering_note(offset or 0))


def mark_matrix(answers: Answers, table: Matrix, spellings: Spellings) -> Marks:
    grammar, labels = table.grammar, table.grammar.labels
    rows, mistakes = _rows(answers, spellings)
    for row, (name, filled) in rows.items():
        report("rows marked", row)
        for column in answers.columns:
            given, place = filled.get(column, Field("", name.start)), table.place(row, column)
            if (signs := relations(given.text)) is None:
                raise answers.unreadable(given, "a relation: <, = or >")
            right = table.relations.cell(row, column) if place else ""
            if set(signs) != set(right) and not (row == column == END and signs == "="):  # books differ on $ ≐ $
                why = in_words(grammar, why_table_cell(table, *place).reasons) if place else "There is no such cell."
                if right and (surplus := [sign for sign in signs if sign not in right]):
                    why = f"No rule gives {labels[row]} {in_glyphs(surplus[0])} {labels[column]}. {why}"
                text, shown = list(unguarded(given.text))[-1], "/".join(in_glyphs(right))
                mistakes.append(
                    Mistake(labels[row], labels[column], text, shown, why, given.start, place and Cell(*place))
                )
    lacking = {row for row in table.rows if row not in rows and table.relations.filled(row)}
    used = {column for row in table.rows for column in table.used(row)}
    notes = []
    if table.method == "precedence" and END not in rows and END not in answers.columns:
        lacking, used, notes = lacking - {END}, used - {END}, ["Your table is taken to leave the end marker out."]
    return Marks("table", table.method, [*mistakes, *left_out(answers, grammar, sorted(lacking), used)], notes)
