"""Earley sets at the offsets of a text. Each terminal that a set awaits is matched there, so all cuts are tried.

Which tree Lark returns depends on the order in which it finds items, so that order is kept: a set is worked off as
a stack, and a prediction adds all the left corners at once. Ignored text carries over the items that await a
terminal, and the finished items of the start symbol.
"""

from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from typing import Any, NamedTuple

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.progress import report
from grammar_tui.parsing.drivers.earley import ACCEPT_ITEM, MAX_WORK, NO_ENTRY, START_ITEM
from grammar_tui.parsing.dynamic.entries import CARRY, FINISH, LEO, NULLABLE, PREDICT, SCAN, START, WIDTH, Entries
from grammar_tui.parsing.dynamic.packed import CHAIN, ECHO, LOST, PLAIN, Family, Link, Node, either
from grammar_tui.properties.digraph import cycles
from grammar_tui.tables.lr.items import COMPLETE, Items

LEO_FROM = 240  # characters; a shorter text gets every item
WORK_PER_PLACE = 12  # beyond MAX_WORK, so that a long text is not refused for its length alone
MOST_ENTRIES = 30_000_000

State = tuple[int, int, Node | None, int]  # an item, its origin, the trees before its dot, and its entry
Scans = dict[tuple[int, int], State]  # those that await a terminal, by item and origin
Others = dict[tuple[int, int], dict[int, Node]]  # their further trees, which Lark forgets; by identity


class Matcher(NamedTuple):
    size: int
    # From a place and the terminals awaited there: where those that match end, and where ignored texts do.
    at: Callable[[int, set[int]], tuple[dict[int, int], Sequence[int]]]


class _Carried(NamedTuple):
    scans: Scans
    others: Others
    finished: list[State]


class DynamicChart:
    def __init__(self, items: Items, matcher: Matcher) -> None:
        self.items, self.matcher = items, matcher
        self.entries = Entries()
        self.waiting: dict[int, dict[int, list[State]]] = {}  # by place and by the nonterminal after the dot
        self.place = 0  # the furthest that was reached, of which the next three tell
        self.scans: Scans = {}
        self.others: Others = {}
        self.finished: list[State] = []  # items of the start symbol
        self._corners: dict[int, list[tuple[int, list[int]]]] = {}
        self._links: dict[tuple[int, int], Link | None] = {}
        loops = cycles(items.grammar.last_symbols) if matcher.size >= LEO_FROM else []
        self._right_recursive = {symbol for loop in loops for symbol in loop}
        self._time = 0
        self._fill()

    @property
    def root(self) -> Node | None:
        key = (ACCEPT_ITEM, 0)
        if self.place < self.matcher.size or key not in self.scans:
            return None
        first: Node | None = next(node for _, origin, node, _ in self.finished if not origin)
        every = self._trees(key)
        assert first
        assert every
        if [id(family[2]) for family in every] == [id(first)]:
            return first
        return [(NO_ENTRY, first, None, 0, ECHO), (NO_ENTRY, every, None, 0, LOST)]

    def _trees(self, key: tuple[int, int]) -> Node | None:
        node = self.scans[key][2]
        return either(node, self.others[key].values()) if key in self.others else node

    def _fill(self) -> None:
        next_symbol, (size, matches) = self.items.next, self.matcher
        due: dict[int, list[Any]] = {0: []}
        places, work, most = [0], 0, MAX_WORK + WORK_PER_PLACE * size
        while places:
            place = self.place = heappop(places)
            arrivals = due.pop(place)
            if len(arrivals) == 1 and type(arrivals[0]) is _Carried and not arrivals[0].finished:
                self.scans, self.others, self.finished = arrivals[0]
            else:
                work += self._close(place, arrivals)
            report("characters", place)
            if work > most or len(self.entries.numbers) > WIDTH * MOST_ENTRIES:
                passed = f"{most:,} steps of work" if work > most else f"{MOST_ENTRIES:,} items"
                raise LimitError(f"the Earley chart passes the limit of {passed}")
            if place == size:
                return
            (ends, skips), others = matches(place, {next_symbol[item] for item, _ in self.scans}), self.others
            for key, state in self.scans.items() if ends else ():
                if (terminal := next_symbol[key[0]]) in ends:
                    end = ends[terminal]
                    if end not in due:
                        due[end] = []
                        heappush(places, end)
                    due[end].append((state, self._trees(key) if others else state[2], (terminal, place, end)))
            for end in skips:
                if end not in due:
                    due[end] = []
                    heappush(places, end)
                due[end].append(_Carried(self.scans, others, self.finished))

    def _close(self, place: int, arrivals: list[Any]) -> int:
        """Make the set at this place. Returns the work done."""
        items, grammar = self.items, self.items.grammar
        next_symbol, sides, terminals, start = items.next, items.lhs, grammar.terminal_count, grammar.start
        record, all_waiting, recursive = self.entries.numbers.extend, self.waiting, self._right_recursive
        count, time, work = len(self.entries.numbers) // WIDTH, self._time + 1, 0
        scans: Scans = {}
        others: Others = {}
        finished: list[State] = []
        waiting: dict[int, list[State]] = {}
        nodes: dict[tuple[int, int], Node] = {}  # by item, or the complement of a finished symbol, and origin
        present: dict[tuple[int, int], Node | None] = {}
        stack: list[State] = []
        marks: dict[int, int] = {}  # by entry, for those whose completions are not plain

        def advance(parent: State, family: Family, how: int, child: int) -> None:
            nonlocal count
            item, origin = key = parent[0] + 1, parent[1]
            symbol = next_symbol[item]
            label = (~sides[item], origin) if symbol == COMPLETE and item != ACCEPT_ITEM else key
            node = nodes.get(label)
            if node is None:
                node = nodes[label] = [family]
            else:
                node.append(family)
            state = (item, origin, node, count)
            if 0 <= symbol < terminals or item == ACCEPT_ITEM:
                if key in scans:
                    if scans[key][2] is not node:
                        others.setdefault(key, {})[id(node)] = node
                    return
                scans[key] = state
            elif key not in present:
                present[key] = node
                stack.append(state)
                if symbol != COMPLETE:
                    waiting.setdefault(symbol, []).append(state)
                elif sides[item] == start:
                    finished.append(state)
            elif present[key] is node:
                return
            else:  # a carried item hides it from Lark, but its trees count
                present[key], marks[count] = node, LOST
                stack.insert(0, state)
            record((place, item, origin, how, parent[3], child))
            count += 1

        if not place:
            record((0, START_ITEM, 0, START, NO_ENTRY, NO_ENTRY))
            stack.append((START_ITEM, 0, None, 0))
            waiting[start], count = stack[:], 1
        for arrival in arrivals:
            if type(arrival) is tuple:
                parent, left, token = arrival
                advance(parent, (parent[0] + 1, left, token, time, PLAIN), SCAN, token[1])
                continue
            _merge(scans, others, arrival)
            for item, origin, node, entry in arrival.finished:
                if (item, origin) not in present:
                    present[item, origin], marks[count] = node, ECHO
                    stack.append((item, origin, node, count))
                    finished.append(stack[-1])
                    record((place, item, origin, CARRY, entry, NO_ENTRY))
                    count += 1

        predicted: set[int] = set()
        empty: dict[int, State] = {}
        passed: set[int] = set()  # entries whose dot has moved over an empty symbol
        done: set[int] = set()  # nodes
        while stack:
            state = item, origin, node, entry = stack.pop()
            symbol, time = next_symbol[item], time + 1
            if symbol != COMPLETE:
                for corner, firsts in () if symbol in predicted else self._corners.get(symbol) or self._left(symbol):
                    if corner in predicted:
                        continue
                    predicted.add(corner)
                    cause = waiting[corner][0][3]
                    for first in firsts:
                        new: State = (first, place, None, count)
                        awaited = next_symbol[first]
                        record((place, first, place, PREDICT, cause, NO_ENTRY))
                        count += 1
                        if awaited >= terminals:
                            waiting.setdefault(awaited, []).append(new)
                        elif awaited == COMPLETE:
                            new = (first, place, nodes.setdefault((~corner, place), []), count - 1)
                            finished += [new] * (corner == start)
                        else:
                            scans[first, place] = new
                            continue
                        stack.append(new)
                if symbol in empty and entry not in passed:
                    passed.add(entry)
                    advance(state, (item + 1, node, empty[symbol][2], time, PLAIN), NULLABLE, empty[symbol][3])
                continue
            symbol = sides[item]
            if origin == place:
                assert node is not None
                if next_symbol[item - 1] == COMPLETE:  # an ε-rule
                    node.append((item, None, None, time, PLAIN))
                empty[symbol] = state
                for parent in [parent for parent in waiting[symbol] if parent[3] not in passed]:
                    passed.add(parent[3])
                    advance(parent, (parent[0] + 1, parent[2], node, time, PLAIN), FINISH, entry)
            elif id(node) not in done:
                done.add(id(node))
                mark = marks.get(entry, PLAIN)
                if symbol in recursive and (link := self._link(origin, symbol)):
                    advance(link.top, (CHAIN, link, node, time, mark), LEO if link.above else FINISH, entry)
                    continue
                parents = all_waiting[origin][symbol]
                work += len(parents)
                for parent in parents:
                    if mark != ECHO or parent[0] != START_ITEM:
                        advance(parent, (parent[0] + 1, parent[2], node, time, mark), FINISH, entry)
        if waiting:
            all_waiting[place] = waiting
        self.scans, self.others, self.finished, self._time = scans, others, finished, time
        return work

    def _left(self, symbol: int) -> list[tuple[int, list[int]]]:
        """The nonterminals that can stand first in it, breadth first, each with the first items of its rules."""
        items, queue, seen = self.items, [symbol], {symbol}
        for corner in queue:
            for rule in items.sets.rules_of[corner]:
                if rule.rhs and not items.grammar.is_terminal(rule.rhs[0]) and rule.rhs[0] not in seen:
                    seen.add(rule.rhs[0])
                    queue.append(rule.rhs[0])
        self._corners[symbol] = [(c, [items.start[rule.number] for rule in items.sets.rules_of[c]]) for c in queue]
        return self._corners[symbol]

    def _link(self, origin: int, symbol: int) -> Link | None:
        """Leo's shortcut, where finishing this symbol can only finish one other."""
        chain: list[tuple[tuple[int, int], State]] = []
        key, items = (origin, symbol), self.items
        while key not in self._links:
            parent, *more = self.waiting[key[0]][key[1]]
            if more or items.next[parent[0] + 1] != COMPLETE or items.lhs[parent[0]] not in self._right_recursive:
                self._links[key] = None
                break
            chain.append((key, parent))
            key = (parent[1], items.lhs[parent[0]])
        link = self._links[key]
        for key, parent in reversed(chain):
            link = self._links[key] = Link(parent, link, link.top if link else parent)
        return link


def _merge(scans: Scans, others: Others, carried: _Carried) -> None:
    if scans:
        for key, state in carried.scans.items():
            if scans.setdefault(key, state)[2] is not state[2] and state[2]:
                others.setdefault(key, {})[id(state[2])] = state[2]
    else:
        scans.update(carried.scans)
    for key, nodes in carried.others.items():
        others.setdefault(key, {}).update((name, node) for name, node in nodes.items() if node is not scans[key][2])
