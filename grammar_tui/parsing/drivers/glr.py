"""Tomita's parser, with Farshi's correction for ε-rules, on an LR table after precedence.

Invariant: each path of the graph is reduced exactly once, when its newest edge is added, even if that edge
is not its topmost. So an edge's node in the shared forest gets each of its ways once, and the count is exact.
While there is one stack and no conflict, nodes are not shared, and the moves are those of an LR parser.
"""

import re
from heapq import heappop, heappush
from itertools import islice
from typing import NamedTuple

from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.model.forest import NONE, integers
from grammar_tui.parsing.drivers.lr import LRRun
from grammar_tui.parsing.drivers.recovery import run_lr
from grammar_tui.parsing.drivers.stack_graph import StackGraph
from grammar_tui.parsing.expected import awaited_in, name_expected
from grammar_tui.parsing.glr_trace import MOST_STACKS, Branch, Crowd, GLRTrace, Head
from grammar_tui.parsing.machine import choice_of
from grammar_tui.parsing.shared_forest import SharedForest
from grammar_tui.parsing.trace import SHIFT_CHOICE, Move, RunOptions, Trace
from grammar_tui.tables.lr.table import LRTable

UNWATCHED_STEPS = 64  # reductions that get no deeper into the stack, before nodes are shared to close a loop
ACCEPT_CHOICE = 0


class Task(NamedTuple):
    """What one stack does next."""

    choice: int | None  # None to merge into the node
    top: int
    node: int  # for a reduction, the one under the handle
    cells: tuple[int, ...] = ()  # the handle, top first


def run_glr(table: LRTable, tokens: Tokens, options: RunOptions) -> Trace:
    if options.choices:
        tokens.notes.append("This run makes the chosen moves on one stack, without GLR's forks.")
        return run_lr(table, tokens, options)
    trace = _GLRRun(table, tokens, options).finish()
    if trace.errors and options.recover != "none":
        tokens.notes.append(
            f"GLR rejects the input at token {trace.errors[0].position + 1:,} and cannot recover, so this run is the "
            "deterministic parser's. It takes one action at a conflict, and may report errors that GLR would not."
        )
        return run_lr(table, tokens, options)
    if (
        trace.trees not in (0, 1)
        and table.grammar.settings.glr
        and re.search("%dprec|%merge", table.grammar.source.text)
    ):
        tokens.notes.append("%dprec and %merge are not applied: every tree is counted, and Bison may pick another.")
    return trace


class _GLRRun(LRRun):
    trace: GLRTrace

    def __init__(self, table: LRTable, tokens: Tokens, options: RunOptions) -> None:
        super().__init__(table, tokens, options)
        self.trace = GLRTrace(table.grammar, tokens)
        self.graph, self.forest = StackGraph(table), SharedForest(table.automaton.items.sets)
        self.trees: dict[int, int] = {}  # by cell of a nonterminal, its node in the forest
        self.heads = {1: Head(1, 0, None, 0)}
        self.spare: list[int] = []  # numbers of stacks that are gone
        self.agenda: list[tuple[int, Task]] = []
        self._choices: dict[tuple[int, int], list[int]] = {}

    def position_at(self, cell: int) -> int:
        return self.trace.ends[cell]

    def finish(self) -> GLRTrace:
        trace, graph, tops = self.trace, self.graph, {0: 1}
        while True:
            self._reduce_all(tops)
            if not self.waiting or self.position == len(self.tokens):
                break
            tops = self._shift_all()
        if self.waiting:
            ((node, number),) = self.waiting.items()
            self._record(Move.ACCEPT, 0, number, graph.cells[node])
            *_, start = trace.stack(graph.cells[node])  # Bison has the end marker above it
            count, steps = self.forest.tree(self.trees[start], self.options.tree)
            trace.derivation, trace.trees = integers(step - 1 for step in steps), count or "infinite"
            trace.tree = self.options.tree % count if count else self.options.tree
            return trace
        if trace.moves[-1] == Move.DIE:
            top, _ = trace.rewind(len(trace) - 1)  # the death of the last stack is the error
        else:
            top = trace.tops[-1]
            trace.movers.append(trace.movers[-1])
            trace.results.append(top)
        self.settled, trace.trees = graph.cells[next(iter(tops))], 0
        error, automaton = trace.fail(top, self.position, graph.expected(list(tops))), self.table.automaton
        error.in_progress = self.in_progress()
        name_expected(error, automaton.items.sets, awaited_in(automaton, graph.takers))
        return trace

    def _reduce_all(self, tops: dict[int, int]) -> None:
        """Until every stack has died, merged, or waits to shift or accept."""
        self.lookahead, self.first_node = self.tokens.kind(self.position), min(tops)
        self.sharing, self.lowest, self.idle = len(tops) > 1, self.first_node, 0
        self.level: dict[int, int] = {}  # the shared nodes of this position, by state
        self.waiting: dict[int, int] = {}  # nodes, with their stacks
        self.graph.above.clear()
        for node, number in tops.items():
            self._start(number, self.graph.cells[node], node, self._tasks(node))
            while self.agenda:
                number, task = self.agenda.pop()
                if task.choice is None:
                    self._merge(number, task.top, task.node)
                else:
                    self._reduce(number, task.choice, task)

    def _shift_all(self) -> dict[int, int]:
        trace, graph = self.trace, self.graph
        nodes: dict[int, int] = {}
        tops: dict[int, int] = {}
        merges = []
        for below, number in sorted(self.waiting.items(), key=lambda waiter: waiter[1]):
            state = self.machine.rows[graph.states[below]][self.lookahead]
            cell = trace.add_cell(graph.cells[below], self.lookahead, state, self.position + 1)
            self._record(Move.SHIFT, state, number, graph.cells[below], cell)
            self.heads[number] = Head(number, cell, None, self.position + 1)
            if state in nodes:
                graph.edges[nodes[state]][below] = cell
                merges.append((number, cell, nodes[state]))
            else:
                nodes[state] = graph.add_node(state, below, cell)
                tops[nodes[state]] = number
        self.position = graph.tokens_read = self.position + 1
        self.waiting = tops
        for merge in merges:
            self._merge(*merge)
        return tops

    def _actions(self, state: int) -> list[int]:
        key = (state, self.lookahead)
        if key not in self._choices:
            actions = [] if self.lookahead == UNKNOWN else self.table.actions(*key)
            self._choices[key] = [choice_of(action) for action in actions if action.kind != "error"]
        return self._choices[key]

    def _length(self, choice: int) -> int:
        return self.machine.sides[choice][1] if choice > 0 else 0

    def _reductions(self, rule: int, cells: tuple[int, ...], node: int) -> list[Task]:
        tasks = []
        for handle, below in self.graph.paths(cells, node, self._length(rule)):
            top = self.graph.cells[below]
            for cell in reversed(handle):
                top = self.trace.resting_on(top, cell)
            tasks.append(Task(rule, top, below, handle))
        return tasks

    def _tasks(self, node: int) -> list[Task]:
        """Of a new node."""
        return [
            task for choice in self._actions(self.graph.states[node]) for task in self._reductions(choice, (), node)
        ]

    def _tasks_through(self, node: int, below: int, cell: int) -> list[Task]:
        """Of a new edge under an old node: only the paths that take it."""
        graph, tasks = self.graph, []
        if not all(map(self._length, self._actions(graph.states[node]))):
            tasks.append(Task(None, cell, node))
        for top, cells in [(node, ()), *graph.tops_over(node)]:
            for choice in self._actions(graph.states[top]):
                if self._length(choice) > len(cells):
                    tasks += self._reductions(choice, (*cells, cell), below)
        return tasks

    def _start(self, number: int, top: int, node: int, tasks: list[Task]) -> None:
        """Give each task a stack."""
        trace, state = self.trace, self.graph.states[node]
        if not tasks:
            self._record(Move.DIE, 0, number, top)
            self._drop(number)
            return
        numbers = [number]
        if len(tasks) > 1:
            self.sharing, self.level[state], step = True, node, len(trace)
            self._record(Move.FORK, len(tasks), number, top)
            for size in range(len(self.heads), len(self.heads) + len(tasks) - 1):
                numbers.append(heappop(self.spare) if self.spare else size + 1)
            trace.branches[step] = [Branch(n, task.choice) for n, task in zip(numbers, tasks, strict=True)]
            if len(self._actions(state)) > 1:
                trace.forks[step] = self._actions(state)
        later = []
        for own, task in zip(numbers, tasks, strict=True):
            self.heads[own] = Head(own, task.top, task.choice, self.position)
            if task.choice == ACCEPT_CHOICE or (task.choice == SHIFT_CHOICE and self.position < len(self.tokens)):
                self.waiting[node] = own
            else:
                later.append((own, task))
        self.agenda += reversed(later)

    def _reduce(self, number: int, rule: int, task: Task) -> None:
        """Also shifts an end marker that a rule names, which like an ε-rule reads nothing."""
        trace, graph, forest, below = self.trace, self.graph, self.forest, task.node
        symbol = self.lookahead if rule == SHIFT_CHOICE else self.machine.sides[rule][0]
        state = self.machine.rows[graph.states[below]][symbol]
        cell = trace.add_cell(graph.cells[below], symbol, state, self.position)
        if rule == SHIFT_CHOICE:
            self._record(Move.SHIFT, state, number, task.top, cell)
            way: tuple[int, ...] = ()
        else:
            self._record(Move.REDUCE, rule, number, task.top, cell)
            # The forest hands back these labels for a tree. A step, counted from 1, tells more than its rule.
            way = (forest.add((), len(trace)), *[self.trees[c] for c in reversed(task.cells) if c in self.trees])
        self.heads[number] = Head(number, cell, None, self.position)
        self.lowest, self.idle = (below, 0) if below < self.lowest else (self.lowest, self.idle + 1)
        self.sharing |= self.idle > UNWATCHED_STEPS
        node = self.level.get(state)
        if node is not None and below in graph.edges[node]:
            forest.ways[self.trees[graph.edges[node][below]]].append(way)
            trace.packed.add(len(trace))
            self._merge(number, cell, node)
            return
        self.trees[cell] = forest.add(way)
        if node is None:
            node = graph.add_node(state, below, cell)
            if self.sharing:
                self.level[state] = node
            tasks = self._tasks(node)
        else:
            graph.edges[node][below] = cell
            tasks = self._tasks_through(node, below, cell)
        if below >= self.first_node:
            graph.above.setdefault(below, []).append((node, cell))
        self._start(number, cell, node, tasks)

    def _merge(self, number: int, cell: int, node: int) -> None:
        trace = self.trace
        if len(trace) not in trace.packed:
            trace.joined.setdefault(self.graph.cells[node], []).append((len(trace), cell))
        self._record(Move.MERGE, self.waiting.get(node, NONE), number, cell)
        self._drop(number)

    def _drop(self, number: int) -> None:
        del self.heads[number]
        heappush(self.spare, number)

    def _record(self, move: Move, argument: int, number: int, top: int, result: int | None = None) -> None:
        trace, alive = self.trace, len(self.heads)
        if alive > 1:
            trace.crowds[len(trace)] = Crowd(alive, tuple(islice(self.heads.values(), MOST_STACKS)))
            trace.most_alive = max(trace.most_alive, alive)
        trace.record(move, argument, top, self.position)
        trace.movers.append(number)
        trace.results.append(top if result is None else result)
        self.graph.spend(1)
