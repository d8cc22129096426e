"""Earley's recogniser on the network, with callers in place of origins.

A frame is a set of stacks: the calls that lead to it, each with the frame that made it. An item is a state in a frame,
as one integer. Equal frames are one, wherever they begin. So a list of lists stays linear, and a text that repeats
itself meets columns that are known.
"""

from collections.abc import Iterable
from heapq import heappop, heappush
from typing import NamedTuple

from grammar_tui.lexing.tokens import MOST_ENDS, UNKNOWN
from grammar_tui.model.bits import union
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import NONE
from grammar_tui.model.progress import report
from grammar_tui.parsing.allstar.network import ANY, HUBS, Direction, Network

MAX_WORK = 30_000_000  # items reached, and stacks compared
ROOT = 0  # the frame of the added start rule, and the empty stack

Kernel = frozenset[int]


class Frame(NamedTuple):
    callers: dict[int, list[int]]  # by callee, the items before its calls
    inner: dict[int, list[int]]  # by callee, the states before the calls that the frame makes to itself


class Column(NamedTuple):
    items: tuple[int, ...]  # all others follow from these within their rules
    after: Kernel  # once the token is read
    complete: bool


class Recogniser:
    def __init__(self, network: Network) -> None:
        self.network, self.size, self.work = network, network.size, 0
        self.frames = [Frame({}, {})]
        self.start = frozenset({network.root.first})
        self._numbers: dict[tuple[int, Kernel], int] = {}
        self._columns: dict[tuple[int, Kernel, int], Column] = {}

    def spend(self, work: int) -> None:
        if (self.work + work) >> 13 != self.work >> 13:
            report("items", self.work)
        self.work += work
        if self.work > MAX_WORK:
            raise LimitError(f"the lookahead of ALL(*) passes the limit of {MAX_WORK:,} steps of work")

    def column(self, direction: Direction, kernel: Kernel, token: int) -> Column:
        key = (direction.step, kernel, token)
        if (found := self._columns.get(key)) is None:
            found = Column((), frozenset(), False) if token == UNKNOWN else self._close(direction, kernel, token)
            self._columns[key] = found
        return found

    def _close(self, direction: Direction, kernel: Kernel, token: int) -> Column:
        """First all rules that end here. Then the calls, a group at a time, so that a frame has all its callers."""
        size, frames, returned = self.size, self.frames, direction.step > 0
        known = direction.known.setdefault(token, {})
        seen, queue, items, after = set(kernel), list(kernel), list[int](), set[int]()
        waiting: dict[int, list[int]] = {}
        groups: list[int] = []
        ended: set[tuple[int, int]] = set()
        current, work = NONE, 0
        while True:
            for item in queue:
                state = item % size
                base = item - state
                _, scans, calls, symbol = known.get(state) or direction.moves(state, token)
                for scan in scans:
                    after.add(base + scan)
                for group, site, callee in calls:
                    if group == current:
                        if (entry := base + HUBS * callee + direction.entry) not in seen:
                            seen.add(entry)
                            queue.append(entry)
                    elif group in waiting:
                        waiting[group].append(base + site)
                    else:
                        waiting[group] = [base + site]
                        heappush(groups, group)
                work += len(calls)
                if symbol != NONE and current == NONE and (base, symbol) not in ended:
                    ended.add((base, symbol))
                    callers, inner = frames[item // size]
                    sites = callers.get(symbol, [])
                    if symbol in inner:
                        sites = sites + [base + site for site in inner[symbol]]
                    work += len(sites)
                    for site in sites:
                        if (site := site + returned) not in seen:
                            seen.add(site)
                            queue.append(site)
            items += queue
            if not groups:
                break
            current = heappop(groups)
            frame = self._frame(direction, current, frozenset(waiting[current]))
            queue = [frame * size + HUBS * callee + direction.entry for callee in frames[frame].callers]
            seen.update(queue)
        self.spend(work + len(items))
        return Column(tuple(items), frozenset(after), (ROOT, self.network.grammar.rules[0].lhs) in ended)

    def _frame(self, direction: Direction, group: int, sites: Kernel) -> int:
        number = self._numbers.setdefault((direction.step, sites), len(self.frames))
        if number == len(self.frames):
            callers: dict[int, list[int]] = {}
            for site in sites:
                callers.setdefault(self.network.symbols[site % self.size], []).append(site)
            self.frames.append(Frame(callers, direction.inner[group]))
        return number

    # From the left.

    def advance(self, kernel: Kernel, token: int) -> Kernel:
        return self.column(self.network.forward, kernel, token).after

    def read(self, kinds: Iterable[int]) -> tuple[int, Kernel]:
        """How many tokens begin some sentence, and the items after them."""
        kernel, position = self.start, 0
        for kind in kinds:
            if not position & 1023:
                report("tokens", position)
            if not (after := self.advance(kernel, kind)):
                break
            kernel, position = after, position + 1
        return position, kernel

    def is_complete(self, kernel: Kernel) -> bool:
        return self.column(self.network.forward, kernel, ANY).complete

    def can_end(self, kernel: Kernel) -> bool:
        for _ in range(MOST_ENDS + 1):
            if self.is_complete(kernel):
                return True
            kernel = self.advance(kernel, self.network.grammar.end_token)
        return False

    def awaited(self, kernel: Kernel) -> list[int]:
        """The symbols that can come next, those of the outermost rules first."""
        forward = self.network.forward
        items = sorted(self.column(forward, kernel, ANY).items)
        symbols = (forward.symbols[at] for item in items for at in sorted(forward.moves(item % self.size, ANY).states))
        return [symbol for symbol in dict.fromkeys(symbols) if symbol != NONE]

    def expected(self, kernel: Kernel) -> int:
        return union(self.network.forward.first[symbol] for symbol in self.awaited(kernel)) | self.is_complete(kernel)

    # From the right.

    def columns(self, kinds: list[int], last: Kernel, ends: int = 0) -> list[Column] | None:
        """For each place, the items from which the rest leads to `last`. None if the start is not among them.

        The final `ends` tokens need not be read.
        """
        backward, kernel, found = self.network.backward, last, list[Column]()
        for position in range(len(kinds), 0, -1):
            if not position & 1023:
                report("tokens", len(found))
            found.append(self.column(backward, kernel, kinds[position - 1]))
            kernel = found[-1].after | last if position > len(kinds) - ends else found[-1].after
            if not kernel:
                return None
        found.append(self.column(backward, kernel, ANY))
        return found[::-1] if found[-1].complete else None


class GeneralContext:
    """Runs beside a lexer, for a grammar whose own tool has no table."""

    def __init__(self, recogniser: Recogniser) -> None:
        self.recogniser, self.kernel = recogniser, recogniser.start

    @property
    def allowed(self) -> int:
        return self.recogniser.expected(self.kernel) if self.kernel else self.recogniser.network.sets.alphabet

    def feed(self, kind: int) -> None:
        self.kernel = self.recogniser.advance(self.kernel, kind)

    @property
    def alive(self) -> bool:
        return bool(self.kernel)

    @property
    def accepted(self) -> bool:
        return self.recogniser.can_end(self.kernel)
