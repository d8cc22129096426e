"""The conflicts of an LR table and of an LL(1) table, behind one interface."""

from collections import Counter
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from grammar_tui.explain.conflicts.emptiness import empty_in_a_cycle
from grammar_tui.explain.conflicts.ll import ll_cause
from grammar_tui.explain.conflicts.model import Explanation, Problem
from grammar_tui.explain.conflicts.problems import reduced_rules, usual_causes
from grammar_tui.explain.conflicts.roots import HIDDEN_OPERATORS, Roots
from grammar_tui.explain.facts import Answer, Cell, Reason
from grammar_tui.explain.why.ll1 import about_ll1_cell
from grammar_tui.explain.why.lr import about_lr_cell, action_items, way_to
from grammar_tui.model.progress import report
from grammar_tui.model.words import listing
from grammar_tui.parsing.machine import choice_of
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.tables.verdict import Table

ROOT_SAMPLE = 6  # cells of a problem

Entry = dict[str, Any]


class Rival(NamedTuple):
    """One of the choices in a cell, and the rules and dots that call for it."""

    name: str
    items: list[tuple[int, int | None]]


class Conflicts:
    table: LRTable | LL1Table
    lr: LRTable | None = None

    def has(self, cell: Cell) -> bool:
        return bool(self.table.clashes.get(cell.row, 0) >> cell.column & 1)

    def problems(self) -> list[Problem]:
        """Largest first."""
        groups: dict[Hashable, list[Cell]] = {}
        for cell in (Cell(*place) for place in self.table.conflicts()):
            groups.setdefault(self._problem(cell), []).append(cell)
        found = [Problem(self._problem_title(cells[0]), cells) for cells in groups.values()]
        return sorted(self._by_root(found), key=lambda problem: -len(problem.cells))

    def _by_root(self, found: list[Problem]) -> list[Problem]:
        return found

    def _problem(self, cell: Cell) -> Hashable:
        raise NotImplementedError

    def _problem_title(self, cell: Cell) -> str:
        raise NotImplementedError

    def title(self, cell: Cell) -> str:
        raise NotImplementedError

    def rivals(self, cell: Cell) -> list[Rival]:
        raise NotImplementedError

    def way(self, cell: Cell) -> list[Reason]:
        return []

    def usual_causes(self, cell: Cell) -> list[Reason]:
        return []

    def why(self, cell: Cell) -> Answer:
        raise NotImplementedError

    def fingerprint(self, cell: Cell) -> Hashable:
        raise NotImplementedError

    def entry(self, found: Explanation) -> tuple[Entry, dict[int, Entry]]:
        """The keys of the JSON that are its own: for the conflict, and by choice, for an example."""
        raise NotImplementedError


class LRConflicts(Conflicts):
    table: LRTable

    def __init__(self, table: LRTable) -> None:
        self.table = self.lr = table
        self.grammar = table.grammar

    def _by_root(self, found: list[Problem]) -> list[Problem]:
        """Each gets the commonest root of a sample of its cells. Those that share their root are one."""
        finder, merged = Roots(self.table), dict[Hashable, Problem]()
        spread = empty_in_a_cycle(self.table) if len(found) > 1 else None
        for number, problem in enumerate(part for whole in found for part in self._apart(finder, whole)):
            report("problems", number)
            roots = [finder.of(cell) for cell in problem.cells[:: len(problem.cells) // ROOT_SAMPLE + 1]]
            if spread and spread.cells.issuperset(problem.cells):
                roots = [spread.root]
            patterns = Counter(root and root.pattern for root in roots)
            root = next(root for root in roots if (root and root.pattern) == patterns.most_common(1)[0][0])
            root = next((found for found in roots if found and found.pattern == HIDDEN_OPERATORS), root)
            if root:
                problem.pattern, problem.root = root.pattern, Reason(root.text, root.rule.number)
            shared = root and root.shared and all(other and other.rule.lhs == root.rule.lhs for other in roots)
            first = merged.setdefault((root.pattern, root.rule.lhs) if root and shared else number, problem)
            if root and first is not problem:
                first.title = f"several choices that come from {self.grammar.labels[root.rule.lhs]}"
                first.cells = sorted({*first.cells, *problem.cells}, key=lambda cell: (cell.row, cell.column))
        return list(merged.values())

    def _apart(self, finder: Roots, problem: Problem) -> list[Problem]:
        """A few cells that reduce to the same may still have two roots. Those with a shared one go to it."""
        if not 1 < len(problem.cells) <= ROOT_SAMPLE:
            return [problem]
        groups: dict[Hashable, list[Cell]] = {}
        for cell in problem.cells:
            if not (root := finder.of(cell)):
                return [problem]
            groups.setdefault(root.shared and (root.pattern, root.rule.lhs), []).append(cell)
        return [Problem(problem.title, cells) for cells in groups.values()]

    def _problem(self, cell: Cell) -> tuple[int, ...]:
        shifts = self.table.actions(cell.row, cell.column)[0].kind != "reduce"
        return (shifts, *sorted({rule.lhs for rule in reduced_rules(self.table, cell)}))

    def _problem_title(self, cell: Cell) -> str:
        shifts, *sides = self._problem(cell)
        names = listing([self.grammar.labels[side] for side in sides], "or", 4)
        return f"{'shift, or ' * shifts}reduce to {names}{' by different rules' * (len(sides) == 1 and not shifts)}"

    def title(self, cell: Cell) -> str:
        actions = "/".join(map(str, self.table.candidates(cell.row, cell.column)))
        return f"state {cell.row} on {self.grammar.labels[cell.column]}: {actions}"

    def rivals(self, cell: Cell) -> list[Rival]:
        table, split = self.table, self.table.automaton.items.split
        return [
            Rival(
                str(a), [(rule.number, dot) for rule, dot in map(split, action_items(table, cell.row, cell.column, a))]
            )
            for a in table.candidates(cell.row, cell.column)
        ]

    def way(self, cell: Cell) -> list[Reason]:
        return [way_to(self.table.automaton, cell.row)]

    def usual_causes(self, cell: Cell) -> list[Reason]:
        return list(usual_causes(self.table, cell))

    def why(self, cell: Cell) -> Answer:
        return about_lr_cell(self.table, cell.row, cell.column)

    def fingerprint(self, cell: Cell) -> Hashable:
        return (self.grammar.names[cell.column], *sorted(map(self.grammar.show, reduced_rules(self.table, cell))))

    def entry(self, found: Explanation) -> tuple[Entry, dict[int, Entry]]:
        cell = found.cell
        actions = self.table.actions(cell.row, cell.column)
        notes = [reason.text for reason in (*self.usual_causes(cell), *found.evidence)]
        entry = {"state": cell.row, "actions": list(map(str, actions)), "reached": found.reached, "notes": notes}
        return entry, {choice_of(action): {"action": str(action)} for action in actions}


class LLConflicts(Conflicts):
    table: LL1Table

    def __init__(self, table: LL1Table) -> None:
        self.table, self.grammar = table, table.grammar

    def _problem(self, cell: Cell) -> Hashable:
        return cell.row

    def _problem_title(self, cell: Cell) -> str:
        return f"{ll_cause(self.table, cell)[1].replace('-', ' ')} in {self.grammar.labels[cell.row]}"

    def title(self, cell: Cell) -> str:
        labels, rules = self.grammar.labels, "/".join(map(str, self.table.rules(cell.row, cell.column)))
        return f"{labels[cell.row]} on {labels[cell.column]}: rules {rules}"

    def rivals(self, cell: Cell) -> list[Rival]:
        return [Rival("", [(rule, None)]) for rule in self.table.rules(cell.row, cell.column)]

    def why(self, cell: Cell) -> Answer:
        return about_ll1_cell(self.table, cell.row, cell.column)

    def fingerprint(self, cell: Cell) -> Hashable:
        return self.grammar.names[cell.row], self.grammar.names[cell.column]

    def entry(self, found: Explanation) -> tuple[Entry, dict[int, Entry]]:
        rules = self.table.rules(found.cell.row, found.cell.column)
        entry = {"nonterminal": self.grammar.names[found.cell.row], "rules": rules, "kind": found.kind}
        return entry, {rule: {"rule": rule} for rule in rules}


_KINDS: dict[str, Callable[[Any], Conflicts]] = {"lr": LRConflicts, "ll1": LLConflicts}


def conflicts_of(table: Table) -> Conflicts:
    """Only for LL(1) and the LR methods."""
    return _KINDS[table.family](table)


def problems(table: Table) -> list[Problem]:
    return conflicts_of(table).problems()
