"""Which of our states each row of a student's LR table is.

Transitions are followed from the start, the best-fitting pair first, so that a wrong one comes too late to mislead.
Rows that nothing leads to are placed by what they hold. Then single rows move while that leaves fewer faults.
"""

import heapq
from collections import Counter
from collections.abc import Iterable
from itertools import islice, product
from typing import NamedTuple

from grammar_tui.model.progress import report

DEPTH = 3  # transitions looked ahead
MOST_PAIRS = 40_000  # of rows and states, compared by what they hold
MOST_MOVES = 60_000
LONGEST_CHAIN = 24  # rows that move at once
NO_ROW = -1  # the target of a transition to a state that the table lacks


class Node(NamedTuple):
    """A row or a state."""

    name: str
    cells: frozenset[tuple[int, object]]  # each filled column with its content, but for where a transition leads
    moves: dict[int, int]


class Matcher:
    def __init__(self, rows: list[Node], states: list[Node]) -> None:
        self.rows, self.states = rows, states
        self.state_of: dict[int, int] = {}
        self.holders: list[set[int]] = [set() for _ in states]
        self.entries: list[list[tuple[int, int]]] = [[] for _ in rows]
        for row, node in enumerate(rows):
            for symbol, target in node.moves.items():
                if target != NO_ROW:
                    self.entries[target].append((row, symbol))
        self._distances: dict[tuple[int, int, int], float] = {}
        self._follow()
        self._improve()

    def unlike(self, row: int, state: int) -> int:
        return len({column for column, _ in self.rows[row].cells ^ self.states[state].cells})

    def _onward(self, row: int, state: int) -> Iterable[tuple[int, int]]:
        right = self.states[state].moves
        return ((to, right[symbol]) for symbol, to in self.rows[row].moves.items() if to != NO_ROW and symbol in right)

    def _distance(self, row: int, state: int, depth: int) -> float:
        if (key := (row, state, depth)) not in self._distances:
            found: float = self._distance(row, state, 0) if depth else self.unlike(row, state)
            if depth and (not found or depth == DEPTH):
                found += sum(min(self._distance(*pair, depth - 1), 1) for pair in self._onward(row, state)) / 3
            self._distances[key] = found
        return self._distances[key]

    def _put(self, row: int, state: int | None) -> None:
        if row in self.state_of:
            self.holders[self.state_of.pop(row)].remove(row)
        if state is not None:
            self.state_of[row] = state
            self.holders[state].add(row)

    def _follow(self) -> None:
        queue: list[tuple[float, bool, int, int]] = []
        votes: Counter[tuple[int, int]] = Counter()

        def offer(row: int, state: int, doubt: float) -> None:
            renamed = self.rows[row].name != self.states[state].name
            heapq.heappush(queue, (self._distance(row, state, DEPTH) + doubt, renamed, row, state))

        for row in range(len(self.rows)):
            if not row or not self.entries[row]:
                offer(row, 0, 0.1 * bool(row))
        widened = False
        while queue or not widened:
            if not widened and (not queue or queue[0][0] >= 1):
                widened = True
                for row, state in self._free_pairs():
                    report("states compared", len(queue))
                    offer(row, state, 1.05)
                continue
            *_, row, state = heapq.heappop(queue)
            if row not in self.state_of and not self.holders[state]:
                report("states matched", len(self.state_of))
                self._put(row, state)
                for pair in self._onward(row, state):
                    votes[pair] += 1
                    if pair[0] not in self.state_of and votes[pair] <= 3:
                        offer(*pair, 0.5 * (1 - votes[pair]))

    def _free_pairs(self) -> Iterable[tuple[int, int]]:
        rows = [row for row in range(len(self.rows)) if row not in self.state_of]
        states = [state for state, holders in enumerate(self.holders) if not holders]
        if len(rows) * len(states) <= MOST_PAIRS:
            return product(rows, states)
        alike: dict[object, list[int]] = {}
        for state in states:
            alike.setdefault(self.states[state].cells, []).append(state)
        return islice(((row, state) for row in rows for state in alike.get(self.rows[row].cells, ())), MOST_PAIRS)

    def _astray(self, row: int, symbol: int) -> bool:
        right = self.states[self.state_of[row]].moves.get(symbol) if row in self.state_of else None
        target = self.rows[row].moves[symbol]
        return right is not None and target != NO_ROW and self.state_of.get(target) != right

    def _cost(self, rows: Iterable[int], states: Iterable[int]) -> float:
        """The part of all faults that depends on these rows and states."""
        cost, edges = 0.0, set()
        for row in rows:
            node = self.rows[row]
            edges |= {*self.entries[row], *((row, symbol) for symbol in node.moves)}
            cost += self.unlike(row, self.state_of[row]) if row in self.state_of else 1.1 + len(node.cells) / 2
        for state in states:
            cost += len(self.holders[state]) - 1 if self.holders[state] else 1.5 + len(self.states[state].cells) / 2
        return cost + sum(self._astray(*edge) for edge in edges)

    def _try(self, move: dict[int, int | None]) -> bool:
        before = {row: self.state_of.get(row) for row in move}
        states = {state for state in (*before.values(), *move.values()) if state is not None}
        cost = self._cost(move, states)
        for row, state in move.items():
            self._put(row, state)
        if self._cost(move, states) < cost - 0.01:
            return True
        for row, state in before.items():
            self._put(row, state)
        return False

    def _chain(self, row: int, state: int) -> dict[int, int | None]:
        """A swap, with the swaps of the rows after it, which were misled along with it."""
        move: dict[int, int | None] = {}
        queue = [(row, state)]
        for one, wanted in queue:
            here = self.state_of.get(one)
            if one in move or here == wanted or len(move) > LONGEST_CHAIN or wanted in move.values():
                continue
            if not move or here is None or self.unlike(one, wanted) <= self.unlike(one, here):
                move |= dict.fromkeys(self.holders[wanted] - move.keys(), here) | {one: wanted}
                queue += self._onward(one, wanted)
        return move

    def proposed(self, row: int) -> list[int]:
        """What the transitions into a row take it for."""
        sources = ((self.states[self.state_of[r]].moves, s) for r, s in self.entries[row] if r in self.state_of)
        return list(dict.fromkeys(moves[symbol] for moves, symbol in sources if symbol in moves))

    def _improve(self) -> None:
        tried, improved = 0, True
        while improved:
            improved = False
            for row in range(len(self.rows)):
                report("states checked", row)
                here = self.state_of.get(row)
                if here is not None and not self._cost([row], [here]):
                    continue
                free = islice((state for state, holders in enumerate(self.holders) if not holders), 20)
                for state in [*self.proposed(row), *free, *[0] * (not self.entries[row])]:
                    moves: list[dict[int, int | None]] = [{row: state}]
                    moves += [{row: state, other: self.state_of.get(row)} for other in self.holders[state] - {row}]
                    moves.append(self._chain(row, state))
                    tried += len(moves)
                    if tried > MOST_MOVES:
                        return
                    improved |= state != self.state_of.get(row) and any(map(self._try, moves))
                improved |= self._try({row: None})
