"""Marks an LR table, in the student's own numbers for states and rules.

The one action column that an LR(0) table may have takes the place of the end marker's, which has all the reductions.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from grammar_tui.explain.facts import Cell, StateFact
from grammar_tui.explain.why.lr import why_lr_cell
from grammar_tui.grading import slips
from grammar_tui.grading.equations import Values
from grammar_tui.grading.layout import Answers
from grammar_tui.grading.marks import Marks, Mistake, in_words, numbering_note
from grammar_tui.grading.matching import NO_ROW, Matcher, Node
from grammar_tui.grading.sheets import Field
from grammar_tui.grading.spellings import Entry, Spellings, state_name
from grammar_tui.grading.symbol_tables import chosen_rules, left_out
from grammar_tui.model.bits import members
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.model.words import listing
from grammar_tui.tables.lr.table import LRTable

MOST_EXPLAINED = 300


class Row(NamedTuple):
    name: str
    label: Field
    cells: dict[int, Field]
    entries: dict[int, list[Entry]]


class Content(NamedTuple):
    """A cell, but for where its transition leads. Accepting is reducing by rule 0."""

    moves: int = 0  # -1 for a shift under a nonterminal
    rules: frozenset[int] = frozenset()
    shifts: bool = False  # in an action column


NOTHING = Content()


def read_rows(answers: Answers, spellings: Spellings) -> list[Row]:
    rows: list[Row] = []
    actions = cache(spellings.actions)
    for label, cells in answers.rows:
        report("rows read", len(rows))
        if (name := state_name(label.text)) is None:
            raise answers.unreadable(label, "the number of a state")
        entries = {}
        for column, cell in cells.items():
            if (found := actions(cell.text)) is None:
                raise answers.unreadable(cell, "an action, such as s4, r2, acc or 3")
            if found:
                entries[column] = list(dict.fromkeys(found))
        if answers.actions and (cell := answers.actions.get(label, Field("", 0))).text:
            if (found := spellings.state_action(cell.text)) is None:
                raise answers.unreadable(cell, "a state's action, such as shift, r2 or acc")
            cells, entries[END] = cells | {END: cell}, [*entries.get(END, ()), *found]
        rows.append(Row(name, label, cells, entries))
    return rows


def mark_lr(answers: Answers, rows: list[Row], table: LRTable) -> Marks:
    states = [_node(table, state, answers) for state in range(table.size)]
    best = _Marker(answers, rows, table, states, 0)
    if any(entry.number is not None for row in rows for cell in row.entries.values() for entry in cell):
        for offset in (1, -1):
            if best.faults() and (other := _Marker(answers, rows, table, states, offset)).faults() < best.faults():
                best = other
    return best.marks()


def _node(table: LRTable, state: int, answers: Answers) -> Node:
    cells: dict[int, Content] = {}
    moves: dict[int, int] = {}
    report("states read", state)
    for terminal in members(table.filled(state)):
        actions = table.actions(state, terminal)
        if actions[0].kind == "shift":
            moves[terminal] = actions[0].target
        rules = frozenset(action.target for action in actions if action.kind in ("reduce", "accept"))
        cells[terminal] = Content(int(terminal in moves), rules)
    if answers.actions is not None:
        last = cells.get(END, NOTHING)._replace(shifts=bool(moves))
        cells = dict.fromkeys(moves, Content(1)) | {END: last}
    for symbol, target in table.gotos(state).items():
        cells[symbol], moves[symbol] = Content(1), target
    kept = frozenset(cell for cell in cells.items() if cell[0] in answers.columns and cell[1] != NOTHING)
    return Node(str(state), kept, moves)


class _Marker:
    def __init__(self, answers: Answers, rows: list[Row], table: LRTable, states: list[Node], offset: int) -> None:
        self.answers, self.table, self.grammar, self.states, self.offset = answers, table, table.grammar, states, offset
        self.rows = rows
        self.index = {row.name: at for at, row in reversed(list(enumerate(rows)))}
        self.matcher = Matcher([self._row_node(row) for row in rows], states)
        self.state_of = dict(self.matcher.state_of)
        self.row_of: dict[int, int] = {}
        self._choose_rows()
        self.names = {state: rows[at].name for state, at in self.row_of.items()}
        self.right = {state: dict(states[state].cells) for state in self.row_of}
        # Each state without a row, with the cells that should lead to it.
        self.missing: dict[int, list[slips.Place]] = {} if 0 in self.row_of else {0: []}
        for at, state in sorted(self.state_of.items()):
            for symbol, target in states[state].moves.items():
                if target not in self.row_of and symbol in answers.columns:
                    self.missing.setdefault(target, []).append((at, symbol))
        for state, places in self.missing.items():
            named = Counter(name for place in places for name in self._targets(*place) if name not in self.index)
            if named:
                self.names[state] = named.most_common(1)[0][0]
        self.wrong = [place for at in sorted(self.state_of) for place in self._wrong_cells(at)]

    def _content(self, entries: list[Entry], column: int, right: frozenset[int] = frozenset()) -> Content:
        moves = [entry for entry in entries if entry.state]
        misplaced = not self.grammar.is_terminal(column) and any(entry.kind == "shift" for entry in moves)
        rules = chosen_rules((entry for entry in entries if entry.kind in ("reduce", "accept")), right, self.offset)
        return Content(-1 if misplaced else len({entry.state for entry in moves}), rules, Entry("shift") in entries)

    def _row_node(self, row: Row) -> Node:
        report("rows compared", self.index[row.name])
        cells = frozenset((column, self._content(entries, column)) for column, entries in row.entries.items())
        moves = {c: self.index.get(e.state, NO_ROW) for c, entries in row.entries.items() for e in entries if e.state}
        return Node(row.name, cells, moves)

    def _targets(self, at: int, column: int) -> list[str]:
        return [entry.state for entry in self.rows[at].entries.get(column, ()) if entry.state]

    def _choose_rows(self) -> None:
        """One row stands for each state. A further one is a double if it is used as that state, and else surplus."""
        matcher = self.matcher
        lost = {
            self.states[state].moves.get(symbol)
            for at, state in self.state_of.items()
            for symbol, target in matcher.rows[at].moves.items()
            if target == NO_ROW
        }
        for state, holders in enumerate(matcher.holders):
            unused = {at for at in holders if state not in matcher.proposed(at)}
            for at in sorted(holders, key=lambda at: (at in unused, matcher.unlike(at, state) * (at in unused), at)):
                strange = 2 * matcher.unlike(at, state) > len(self.states[state].cells) + 1
                if (state in self.row_of and at in unused) or (at in unused and state in lost and strange):
                    del self.state_of[at]
                else:
                    self.row_of.setdefault(state, at)

    def _given(self, at: int, column: int) -> tuple[Content, Content]:
        right = self.right[self.state_of[at]].get(column, NOTHING)
        assert isinstance(right, Content)
        return self._content(self.rows[at].entries.get(column, []), column, right.rules), right

    def _leads_right(self, at: int, column: int) -> bool:
        target = self.states[self.state_of[at]].moves.get(column)
        return all(
            target is not None and self.state_of.get(self.index.get(name, NO_ROW)) == target
            for name in self._targets(at, column)
        )

    def _wrong_cells(self, at: int) -> Iterator[slips.Place]:
        state = self.state_of[at]
        report("rows marked", at)
        for column in sorted(self.rows[at].entries.keys() | self.right[state].keys()):
            given, right = self._given(at, column)
            if self.states[state].moves.get(column) in self.missing:
                if given.rules != right.rules:
                    yield at, column
            elif given != right or not self._leads_right(at, column):
                yield at, column

    def faults(self) -> int:
        return len(self.wrong) + len(self.missing) + len(self.rows) - len(self.row_of)

    def _name(self, state: int) -> str:
        return self.names.get(state, "?")

    def _right_text(self, state: int, column: int) -> str:
        target, right = self.states[state].moves.get(column), self.right[state].get(column, NOTHING)
        assert isinstance(right, Content)
        move = [] if target is None else ["s" * self.grammar.is_terminal(column) + self._name(target)]
        move += ["shift"] * right.shifts
        return "/".join(move + [f"r{rule - self.offset}" if rule else "acc" for rule in sorted(right.rules)])

    def _is_action(self, column: int) -> bool:
        return column == END and self.answers.actions is not None

    def _kernel(self, state: int) -> str:
        automaton = self.table.automaton
        return listing([f"[{automaton.items.show(item)}]" for item in automaton.kernels[state]], most=3)

    def _why(self, at: int, column: int) -> str:
        state, grammar = self.state_of[at], self.grammar
        given, right = self._given(at, column)
        said = []
        if given.moves < 0:
            said.append("A nonterminal is not shifted: its cell holds just a state.")
        for name in self._targets(at, column) if right.moves and not self._leads_right(at, column) else ():
            if (other := self.state_of.get(self.index.get(name, NO_ROW))) is not None:
                alike = self._kernel(other) == self._kernel(self.states[state].moves[column])
                said.append(f"Your state {name} holds {self._kernel(other)}{', with other lookaheads' * alike}.")
            elif name not in self.index:
                said.append(f"Your table has no state {name}.")
        complete = {rule for rule, _ in self.table.reductions[state]}
        for rule in sorted(given.rules - complete):
            known = 0 <= rule < len(grammar.rules)
            shown = f"{grammar.show(grammar.rules[rule])} is not complete in this state." if known else ""
            said.append(shown or "The grammar has no such rule.")
        if self._is_action(column):
            said.append(f"This state holds {self._kernel(state)}.")
            if given.shifts != right.shifts:
                said.append(f"{'A' if right.shifts else 'No'} terminal stands right after a dot in its closure.")
            said += [f"{grammar.show(grammar.rules[n])} is complete here." for n in sorted(right.rules - given.rules)]
            return " ".join(said)

        def renamed(found: re.Match[str]) -> str:
            return found[1] + self._name(int(found[2]))

        reasons = []
        for reason in why_lr_cell(self.table, state, column):
            text = re.sub(r"^(?:[sr]\d+|acc): (.)", lambda found: found[1].upper(), reason.text)
            text = re.sub(r"\b([Ss]tate |takes s)(\d+)", renamed, text)
            text = re.sub(r"\b([Rr]ule |takes r)(\d+)", lambda n: f"{n[1]}{int(n[2]) - self.offset}", text)
            reasons.append(reason._replace(text=text))
        return " ".join([*said, in_words(grammar, reasons)])

    def _cell_mistake(self, at: int, column: int, explained: bool) -> Mistake:
        row, state = self.rows[at], self.state_of[at]
        given, right = row.cells.get(column, Field("", row.label.start)), self._right_text(state, column)
        why = self._why(at, column) if explained else f"This state holds {self._kernel(state)}."
        name = "action" if self._is_action(column) else self.grammar.labels[column]
        return Mistake(row.name, name, given.text, right, why, given.start, Cell(state, column))

    def _missing_states(self) -> Iterator[Mistake]:
        for state, places in self.missing.items():
            way = self.grammar.spell(self.table.automaton.path_to(state))
            why = (
                f"A state is missing: the one {f'after {way}' if state else 'to start in'}, with {self._kernel(state)}."
            )
            if state in self.names or not places:
                end = len(self.answers.source.text.rstrip())
                yield Mistake(self._name(state), "", "", "a row", why, end, StateFact(state))
            else:
                found = self._cell_mistake(*places[0], explained=False)
                found.why = why
                found.follows = [(self.rows[at].name, self.grammar.labels[column]) for at, column in places[1:]]
                yield found

    def _merged_rules(self, at: int, column: int) -> set[int]:
        """The reductions of a row that also does duty for missing states with the same items."""
        kernels, state = self.table.automaton.kernels, self.state_of[at]
        twins = [
            other for other in self.matcher.proposed(at) if other in self.missing and kernels[other] == kernels[state]
        ]
        if not twins or not self.grammar.is_terminal(column):
            return {-2}
        return {rule for one in (state, *twins) for rule, mask in self.table.reductions[one] if mask >> column & 1}

    def _further_rows(self, cells: dict[slips.Place, Mistake]) -> Iterator[Mistake]:
        """Doubled and surplus states. The cells that are wrong only through one are taken out."""
        surplus = {at for at in range(len(self.rows)) if at not in self.state_of}
        told: set[int] = set()
        for at in sorted(
            surplus,
            key=lambda at: (
                not any(r in self.state_of for r, _ in self.matcher.entries[at]),
                bool(self.matcher.entries[at]),
                at,
            ),
        ):
            row, leading = self.rows[at], [place for place in self.matcher.entries[at] if place in cells]
            if at in told and not leading:
                continue
            queue = [at]
            for other in queue:
                queue += (set(self.matcher.rows[other].moves.values()) & surplus) - told - {at}
                told.update(queue)
            why = f"State {row.name} is surplus: it is none of the automaton's {len(self.states)} states."
            if self.index[row.name] != at:
                why = f"State {row.name} has a row already."
            elif twins := [s for s in self.row_of if not self.matcher.unlike(at, s)]:
                why = f"State {row.name} is surplus: it repeats your state {self._name(twins[0])}."
            if leading:
                first = cells[leading[0]]
                first.why += f" {why}"
                first.follows += [(one.row, one.column) for one in map(cells.pop, leading[1:])]
            else:
                yield Mistake(row.name, "", "a row", "", why, row.label.start)
        for at, state in sorted(self.state_of.items()):
            if (kept := self.row_of[state]) != at:
                row = self.rows[at]
                why = f"States {self._name(state)} and {row.name} are one state: both hold {self._kernel(state)}."
                found = Mistake(row.name, "", "a row", "", why, row.label.start, StateFact(state))
                for column in self.answers.columns:
                    (one, right), (twin, _) = self._given(at, column), self._given(kept, column)
                    shared = one.moves == twin.moves == 0 and Content(0, one.rules | twin.rules) == right
                    same = (kept, column) in cells and row.entries.get(column) == self.rows[kept].entries.get(column)
                    for place in [(at, column), (kept, column)][: 2 if shared else same]:
                        found.follows += [(gone.row, gone.column)] if (gone := cells.pop(place, None)) else []
                yield found

    def marks(self) -> Marks:
        cells: dict[slips.Place, Mistake] = {}
        changes: set[slips.Change] = set()
        for at, column in self.wrong:
            report("mistakes explained", len(cells))
            given, right = self._given(at, column)
            only_rules = given.moves == right.moves and self._leads_right(at, column)
            if only_rules and self.missing and given.rules == self._merged_rules(at, column):
                continue
            cells[at, column] = self._cell_mistake(at, column, len(cells) < MOST_EXPLAINED)
            if only_rules:
                changes |= {(at, column, rule) for rule in given.rules ^ right.rules}
        whole = [*self._missing_states(), *self._further_rows(cells)]
        if self.table.method == "slr":
            slips.fold(self.table.automaton.items.sets, cells, changes, self._effect)
        used = (c for state, node in enumerate(self.states) for c in (*node.moves, *members(self.table.filled(state))))
        whole += left_out(self.answers, self.grammar, (), used)
        return Marks("table", self.table.method, [*cells.values(), *whole], numbering_note(self.offset))

    def _effect(self, before: Values, after: Values) -> set[slips.Change]:
        return {
            (at, terminal, rule)
            for at, state in self.state_of.items()
            for rule, _ in self.table.reductions[state]
            for key in [("follow", self.grammar.rules[rule].lhs)]
            for terminal in members(before[key] ^ after[key])
        }
