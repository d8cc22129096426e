"""Follows the real parser beside a rival that took the other action at a cell, to see what the choice costs.

Both read the same tokens. If the rival can go on where the real one cannot, a sentence is lost. If their stacks
become the same, the choice only picked a tree. With `cells: V | V ',' cells` before an optional `','`, the real
parser shifts the comma and the rival reduces first; on `]` only the rival goes on.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from heapq import heappop, heappush
from typing import Literal, NamedTuple

from grammar_tui.explain.facts import Cell
from grammar_tui.model.bits import members
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.parsing.machine import ACCEPTS, Machine, Stack, code_of
from grammar_tui.properties.shortest import Shortest
from grammar_tui.tables.lr.actions import Action
from grammar_tui.tables.lr.table import LRTable

MOST_STEPS = 400  # on one token
MOST_STACKS = 24  # of the rival
MOST_TOKENS = 400
SENTENCE_WORK = 5000  # steps of the rival on one sentence
_ACCEPTED: Stack = (-1, ())  # type: ignore[assignment]


# Other choices in some cells save a lost sentence alone, or it needs them and others too, or others do without them.
Blame = Literal["alone", "shared", "none", "open"]
_Pair = tuple[Stack | None, Stack, tuple[int, ...], bool]  # both stacks, what they read, and whether to try the end


class Visit(NamedTuple):
    """The real parser at a cell."""

    cell: Cell
    read: tuple[int, ...]
    stack: Stack


class Outcome(NamedTuple):
    visit: Visit
    sentence: list[int]
    lost: bool  # or else it has two trees


class Rivalry:
    """With `overruled`, the rival may also take the actions that precedence took out of those cells."""

    def __init__(self, table: LRTable, shortest: Shortest, overruled: Iterable[Cell] = ()) -> None:
        self.table, self.shortest, self.machine = table, shortest, Machine(table)
        self.work = 0
        self._cut = False  # a limit has left some choice untried
        self._codes = {(cell.row, cell.column): self._all(table.candidates, cell) for cell in overruled}
        self._forks = dict(table.clashes)
        for state, terminal in self._codes:
            self._forks[state] = self._forks.get(state, 0) | 1 << terminal
        error = table.grammar.error
        self._typed = ~0 if error is None else ~(1 << error)

    @staticmethod
    def _all(actions: Callable[[int, int], list[Action]], cell: Cell) -> list[int]:
        return [code for code in map(code_of, actions(cell.row, cell.column)) if code]

    def codes(self, state: int, terminal: int) -> list[int]:
        if (state, terminal) not in self._codes:
            self._codes[state, terminal] = self._all(self.table.actions, Cell(state, terminal))
        return self._codes[state, terminal]

    def _reduced(self, stack: Stack, code: int) -> Stack:
        lhs, length = self.machine.sides[~code]
        for _ in range(length):
            stack = stack[1]
        return self.machine.rows[stack[0]][lhs], stack

    def visits(self, tokens: Sequence[int], cells: set[Cell]) -> Iterator[Visit]:
        stack, rows = self.machine.start, self.machine.rows
        for position, terminal in enumerate([*tokens[:MOST_TOKENS], END]):
            for _ in range(MOST_STEPS):
                if self._forks.get(stack[0], 0) >> terminal & 1 and (cell := Cell(stack[0], terminal)) in cells:
                    yield Visit(cell, tuple(tokens[:position]), stack)
                if (code := rows[stack[0]][terminal]) >= ACCEPTS:
                    break
                stack = self._reduced(stack, code)
            if code <= 0:
                return
            stack = (code, stack)

    def _real(self, stack: Stack | None, tokens: Iterable[int]) -> Stack | None:
        for terminal in tokens:
            self.work += 1
            if stack is None or (stack := self.machine.advance(stack, terminal)) is None:
                return None
            stack = _ACCEPTED if terminal == END else stack
        return stack

    def _rivals(self, stack: Stack, terminal: int, first: Sequence[int] = ()) -> list[Stack]:
        """The stacks once the terminal is read, by any choice in each conflict."""
        rows, forks, found = self.machine.rows, self._forks, list[Stack]()
        if not first:
            free = forks.get(stack[0], 0) >> terminal & 1
            first = self.codes(stack[0], terminal) if free else [rows[stack[0]][terminal]]
        pending = [(stack, code) for code in reversed(first) if code]
        forked: set[Stack] = set()  # a cycle of rules comes back to the same
        for _ in range(MOST_STEPS):
            if not pending or len(found) > MOST_STACKS:
                break
            self.work += 1
            stack, code = pending.pop()
            if code < ACCEPTS:
                stack = self._reduced(stack, code)
                if forks.get(stack[0], 0) >> terminal & 1:
                    pending += [
                        (stack, code) for code in reversed(self.codes(stack[0], terminal)) if stack not in forked
                    ]
                    forked.add(stack)
                elif code := rows[stack[0]][terminal]:
                    pending.append((stack, code))
            else:
                found.append(_ACCEPTED if terminal == END else (code, stack))
        self._cut |= bool(pending)
        return list(dict.fromkeys(found))

    def _takes(self, stacks: list[Stack], tokens: Iterable[int]) -> bool:
        limit = self.work + SENTENCE_WORK
        for terminal in tokens:
            if self.work > limit:
                self._cut = True
                return False
            stacks = list(dict.fromkeys(new for old in stacks for new in self._rivals(old, terminal)))
            self._cut |= len(stacks) > MOST_STACKS
            del stacks[MOST_STACKS:]
        return bool(stacks)

    def can_take(self, sentence: Sequence[int]) -> bool | None:
        """By some choice in each conflict. None if the budget leaves that open."""
        self._cut = False
        return self._takes([self.machine.start], [*sentence, END]) or (None if self._cut else False)

    def _takes_by(self, sentence: Sequence[int], forks: dict[int, int]) -> bool | None:
        """By some choice on these terminals of each state, and the real parser's on all others."""
        narrow = copy(self)
        narrow._forks = forks
        taken = narrow.can_take(sentence)
        self.work = narrow.work
        return taken

    def blame(self, sentence: Sequence[int], cells: Iterable[Cell]) -> Blame:
        """The part of these cells in the loss of a sentence that the rival takes.

        That the rival parts here proves nothing: it may only pick another tree, and get by at a later conflict.
        """
        own: dict[int, int] = {}
        for cell in cells:
            own[cell.row] = own.get(cell.row, 0) | 1 << cell.column
        if alone := self._takes_by(sentence, own):
            return "alone"
        without = self._takes_by(sentence, {state: mask & ~own.get(state, 0) for state, mask in self._forks.items()})
        if without is False:
            return "shared"
        return "none" if without and alone is False else "open"

    def _parted(self, visit: Visit) -> list[Stack]:
        state, terminal = visit.cell.row, visit.cell.column
        others = [code for code in self.codes(state, terminal) if code != self.machine.rows[state][terminal]]
        return self._rivals(visit.stack, terminal, others) if others else []

    def judged(self, visit: Visit, sentence: list[int]) -> Outcome | None:
        """What the choice does to this sentence, if the rival takes it."""
        rest = [*sentence[len(visit.read) :], END]
        if not self._takes(self._parted(visit), rest[1:]):
            return None
        return Outcome(visit, sentence, self._real(visit.stack, rest) is None)

    def outcomes(self, visit: Visit, budget: int) -> Iterator[Outcome]:
        """Breadth first, and from each new pair of stacks also along the rival's shortest way to the end."""
        terminal, limit = visit.cell.column, self.work + budget
        real = self._real(visit.stack, [terminal])
        queue: deque[_Pair] = deque((real, rival, (terminal,), True) for rival in self._parted(visit))
        seen: set[tuple[int, ...]] = set()
        while queue and self.work < limit:
            report("choices followed", self.work)
            real, rival, read, finish = queue.popleft()
            if finish or real is None or real == rival:
                ending = [] if rival is _ACCEPTED else self.completion(rival)
                if found := self.judged(visit, [token for token in (*visit.read, *read, *ending) if token != END]):
                    yield found
                if real is None or real == rival:
                    continue
                if ending:
                    queue += self._along(real, rival, read, ending, seen)
            for token in members(self.machine.candidates(rival) & self._typed):
                if rivals := self._rivals(rival, token):
                    after = self._real(real, [token])
                    fresh = [other for other in rivals if _is_new(after, other, seen)]
                    (queue.extend if after else queue.extendleft)((after, r, (*read, token), True) for r in fresh)

    def _along(
        self, real: Stack | None, rival: Stack, read: tuple[int, ...], ending: list[int], seen: set[tuple[int, ...]]
    ) -> Iterator[_Pair]:
        for token in ending[:MOST_TOKENS]:
            real, rivals, read = self._real(real, [token]), self._rivals(rival, token), (*read, token)
            if real is None or not rivals or real in rivals:
                return
            rival = rivals[0]
            if _is_new(real, rival, seen):
                yield real, rival, read, False

    def completion(self, stack: Stack) -> list[int]:
        """The fewest tokens that finish the rules which are open on a stack."""
        automaton, states = self.table.automaton, []
        while stack:
            states.append(stack[0])
            stack = stack[1]
        states.reverse()
        heap: list[tuple[int, int, int, tuple[int, ...]]] = [(0, len(states) - 1, states[-1], ())]
        done = set()
        while (top := heappop(heap))[1] >= 0:
            cost, depth, state, symbols = top
            if (depth, state) in done:
                continue
            done.add((depth, state))
            for rule, dot in map(automaton.items.split, automaton.kernels[state]):
                self.work += 1
                rest = tuple(symbol for symbol in rule.rhs[dot:] if symbol != END)
                place = (
                    (depth - dot + 1, automaton.goto(states[depth - dot], rule.lhs) or 0) if rule.number else (-1, 0)
                )
                heappush(heap, (cost + self.shortest.length_of(rest), *place, symbols + rest))
        return [token for symbol in top[3] for token in self.shortest.expand(symbol)[0]]


def _is_new(real: Stack | None, rival: Stack, seen: set[tuple[int, ...]]) -> bool:
    """Two states of each stack stand for it."""
    key = tuple(state for s in (real or _ACCEPTED, rival) for state in (s[0], s[1][0] if s[1] else -1))
    return key not in seen and not seen.add(key)  # type: ignore[func-returns-value]
