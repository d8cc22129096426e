"""A best-first search for rewrites that remove a problem's conflicts.

A node is the whole grammar after some moves. It is scored on the part around the conflict, by the conflicts left
and then by the rules changed. What succeeds there is scored again on the whole, and searched on from there.
Conflicts that other problems already had do not count.
"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from heapq import heappop, heappush
from itertools import count, islice

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.conflicts.effects import LREffects, spread
from grammar_tui.explain.conflicts.explorer import effects_of, examples_at
from grammar_tui.explain.conflicts.model import Effect, Problem
from grammar_tui.explain.conflicts.problems import reduced_rules
from grammar_tui.explain.facts import Cell
from grammar_tui.explain.fixes.locality import Part, far_rules, part_of
from grammar_tui.explain.fixes.moves import Move, Moves
from grammar_tui.explain.fixes.shifting import SPLIT, splits, without_names
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import NONE
from grammar_tui.model.progress import report
from grammar_tui.model.source import NOWHERE
from grammar_tui.notation.editing.syntax import Syntax
from grammar_tui.properties.shortest import Shortest
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.transform import top_down
from grammar_tui.transform.rewriter import Rewriter

LOCAL_BUDGET, WHOLE_BUDGET = 24_000, 10_000  # rules and states of the tables that are built
TABLE_WORK, MOVE_WORK = 100, 20  # what each takes, however small the grammar
RULES_PER_UNIT = 8  # rules of the whole grammar, for one unit of work in a move
MOST_MOVES = 6
MOST_CHANGED = 60  # rules, beyond as many as the grammar has
SAMPLE = 6  # cells whose examples show what is near
ENOUGH = 5  # rewrites that leave no conflict


@dataclass
class Node:
    rewriter: Rewriter
    moves: tuple[Move, ...]
    part: Part
    left: list[Cell]
    size: int

    @property
    def favoured(self) -> bool:
        return len(self.moves) == 1 and self.moves[0].favoured

    @property
    def title(self) -> str:
        return ", then ".join(move.title for move in self.moves)


class Search:
    def __init__(self, analysis: Analysis, method: str, syntax: Syntax, problem: Problem, effect: Effect) -> None:
        self.analysis, self.method, self.syntax = analysis, method, syntax
        self.problem, self.effect = problem, effect
        table, sets = analysis.table(method), analysis.sets_for(method)
        assert isinstance(table, LRTable | LL1Table)
        rewriter = Rewriter(sets.grammar)
        part = Part(table, sets, list(range(len(sets.grammar.symbols))), rewriter.draft.rules)
        cells = _with_those_behind(table, problem.cells)
        self.foreign = {part.mark(Cell(*cell)) for cell in table.conflicts()} - set(map(part.mark, cells))
        self.own = set(map(part.mark, cells))
        self.foreign_tokens = {
            column for row, column in table.conflicts() if part.mark(Cell(row, column)) in self.foreign
        }
        self.only_foreign = self.foreign_tokens - {cell.column for cell in cells}  # a split copies conflicts on these
        self.root = Node(rewriter, (), part, cells, 0)
        self.options = replace(analysis.options, max_states=min(analysis.options.max_states, 3 * part.work + 500))
        self.examples = [e for cell in spread(cells, SAMPLE) for e in examples_at(analysis, method, cell)]
        self.work, self.tried = 0, 0
        self.most_changed = MOST_CHANGED + rewriter.size
        self.failed: list[str] = []
        self.satisfied = False  # the caller's word that no deeper rewrite is wanted
        self._seen: set[Hashable] = set()

    def results(self, effort: int = 1) -> Iterator[Node]:
        """Those with fewer conflicts in the whole grammar. One that leaves none comes as soon as it is known."""
        far = self._far()
        moves = list(self._first_moves())
        local = self._best_first([self.root], far, LOCAL_BUDGET * effort, moves)
        unfinished: list[Node] = []
        checks = max(2, 2 * WHOLE_BUDGET * effort // self.root.part.work)  # on the whole grammar
        for node in islice(local, checks if far else None):
            if node.left and len(unfinished) >= ENOUGH:
                break
            whole = self._scored(node.rewriter, node.moves, set()) if far else node
            if whole and (whole.favoured or not whole.left) and self._is_progress(whole):
                yield whole
            elif whole and whole.left:
                unfinished.append(whole)
        if far and self.root.part.work < WHOLE_BUDGET * effort:
            self._seen.clear()
            further = self._best_first([n for n in unfinished if n.rewriter.sure], set(), WHOLE_BUDGET * effort, [])
            unfinished += further
        yield from sorted(filter(self._is_progress, unfinished), key=lambda node: (len(node.left), node.size))

    def _far(self) -> set[int]:
        table, sets, drafts = self.root.part.table, self.root.part.sets, self.root.part.drafts
        cells, needed = spread(self.root.left, SAMPLE), [rule for e in self.examples for rule in e.derivation]
        central = {cell.row for cell in cells}
        if isinstance(table, LRTable):
            items = (item for cell in cells for item in table.automaton.kernels[cell.row])
            rules = [table.automaton.items.split(item)[0] for item in items]
            rules += [rule for cell in cells for rule in reduced_rules(table, cell)]
            central, needed = {rule.lhs for rule in rules}, [*needed, *(rule.number for rule in rules)]
        shortest = self.analysis.shortest if sets is self.analysis.sets else Shortest(sets)
        far = {id(drafts[number - 1]) for number in far_rules(shortest, central, needed)}
        start = self._scored(self.root.rewriter, (), far) if far else None
        return far if start and start.left else set()

    def _first_moves(self) -> Iterator[Move]:
        """They know the whole table, the root and the examples."""
        part, rules = self.root.part, self.root.part.sets.grammar.rules
        root = [rules[self.problem.root.rule]] if self.problem.root and self.problem.root.rule else []
        sketched = [rules[number] for e in self.examples for number in e.sketch if number not in (NONE, 0)]
        yield from Moves(self.syntax, part, self.root.left).all(0, [*root, *sketched])
        effects = effects_of(self.analysis, self.method)
        if not isinstance(effects, LREffects):
            yield Move("remove all left recursion, then left-factor", partial(top_down.towards_ll1, only=None), 2)
            return
        if self.effect.kind != "rejects" or self.effect.shared:  # a shared loss may be all the others'
            yield from splits(effects, part, self.problem.cells, root, "too high" in self.problem.pattern)
        if self.effect.kind in ("rejects", "unknown"):
            yield from Moves(self.syntax, part, self.problem.cells).later_choice(effects.table)

    def _best_first(self, starts: list[Node], far: set[int], budget: int, first: list[Move]) -> Iterator[Node]:
        """The nodes without conflicts, as each batch of moves gives them, and at last the best others."""
        limit, order = self.work + budget, count()
        heap = sorted((len(node.left), node.size, next(order), node) for node in starts)
        unsolved: list[Node] = []
        while heap and self.work < limit and not self.satisfied:
            node = heappop(heap)[-1]
            moves = first if node is self.root else Moves(self.syntax, node.part, node.left).all(len(node.moves))
            children = list(self._children(node, moves, far, limit + budget * (node is self.root)))
            for child in sorted(children, key=lambda child: (not child.favoured, child.size)):
                if not child.left or child.favoured:
                    yield child
                if not child.left:
                    continue
                unsolved.append(child)
                if child.rewriter.sure and len(child.moves) < MOST_MOVES:
                    heappush(heap, (_kinds(child), child.size, next(order), child))
        fewer = [node for node in unsolved if set(map(node.part.mark, node.left)) < self.own]
        yield from sorted(fewer, key=lambda node: (len(node.left), node.size))[:ENOUGH]

    def _children(self, node: Node, moves: Iterable[Move], far: set[int], limit: int) -> Iterator[Node]:
        for move in moves:
            if self.work > limit:
                return
            self.tried += 1
            report("rewrites tried", self.tried)
            rewriter = node.rewriter.copy()
            self.work += MOVE_WORK + rewriter.size // RULES_PER_UNIT**2
            try:
                title = move.change(rewriter)
            except LimitError:
                continue
            changed = _changes(self.root.rewriter, rewriter)
            if len(rewriter.steps) == len(node.rewriter.steps) or changed in self._seen:
                continue
            self._seen.add(changed)
            self.work += rewriter.size // RULES_PER_UNIT + len(changed)
            if len(changed) > self.most_changed:
                continue
            made = (*node.moves, move._replace(title=move.title or str(title)))
            if child := self._scored(rewriter, made, far):
                if node is self.root and child.left:
                    self.failed.append(child.title)
                yield child

    def _scored(self, rewriter: Rewriter, moves: tuple[Move, ...], far: set[int], rounds: int = 2) -> Node | None:
        try:
            part = part_of(rewriter, self.method, self.options, far)
        except LimitError:
            self.work += self.options.max_states
            return None
        self.work += TABLE_WORK + part.work + part.table.verdict.conflicts
        split = bool(moves) and moves[-1].family == SPLIT
        if split and rounds and (plainer := without_names(rewriter, part)):
            return self._scored(plainer, moves, far, rounds - 1)
        left = [
            cell
            for cell in (Cell(*place) for place in part.table.conflicts())
            if self._is_ours(part, cell, rewriter.exact) and not (split and part.keys[cell.column] in self.only_foreign)
        ]
        size = len(_changes(self.root.rewriter, rewriter)) + sum(move.cost + 1 for move in moves)
        return Node(rewriter, moves, part, left, size)

    def _is_ours(self, part: Part, cell: Cell, exact: bool) -> bool:
        """A split hands another problem's conflict down to the rule that names a part."""
        if part.mark(cell) in self.foreign:
            return False
        rules = reduced_rules(part.table, cell) if isinstance(part.table, LRTable) else []
        naming = not exact and len(rules) == 1 and rules[0].span == NOWHERE and len(rules[0].rhs) == 1
        return not (naming and part.keys[cell.column] in self.foreign_tokens)

    def _is_progress(self, node: Node) -> bool:
        """Some of the conflicts are gone, and the others are as they were."""
        fewer = node.part.table.verdict.conflicts < self.root.part.table.verdict.conflicts
        return fewer and (not node.left or set(map(node.part.mark, node.left)) < self.own)


def _kinds(node: Node) -> int:
    """Writing a rule out copies its conflict into more states, which is no step back."""
    return len({node.part.mark(cell) for cell in node.left})


def _changes(old: Rewriter, new: Rewriter) -> frozenset[Hashable]:
    changed = [key for key, rules in new.rules.items() if rules is not old.rules.get(key)]
    before, after = ({(key, tuple(r.rhs)) for key in changed for r in side.rules.get(key, ())} for side in (old, new))
    return frozenset(before ^ after)


def _with_those_behind(table: LRTable | LL1Table, cells: list[Cell]) -> list[Cell]:
    """Also the conflicts that the parser meets on the same token right after it reduces in one of these."""
    if not isinstance(table, LRTable):
        return cells
    found, others = list(cells), {Cell(*place) for place in table.conflicts()} - set(cells)
    waiting: dict[tuple[int, int], list[Cell]] = {}
    for cell in sorted(others, key=lambda cell: (cell.row, cell.column)):
        for last in {rule.rhs[-1] for rule in reduced_rules(table, cell) if rule.rhs}:
            waiting.setdefault((last, cell.column), []).append(cell)
    for cell in found:
        if table.shifts[cell.row] >> cell.column & 1:
            found += [
                next_ for rule in reduced_rules(table, cell) for next_ in waiting.pop((rule.lhs, cell.column), ())
            ]
    return found if len(found) <= 3 * len(cells) else cells
