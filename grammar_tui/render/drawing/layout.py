"""Places columns of boxes, and routes the arrows through the channels between them.

All arrows into a state have one label, so in each channel they join in a *net*: one upright track, with a *pin* to each
box. Channel n lies to the left of column n. An arrow that goes far back passes each column as a box of one row.
"""

from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from grammar_tui.model.progress import report
from grammar_tui.render.drawing.graph import Box, Drawing, Graph, Point
from grammar_tui.render.lines import width_of

EFFORT = 700  # edges routed in the search for a better order
CROSSING = 4  # as bad as so many cells of track


@dataclass(eq=False)
class _Pin:
    node: int
    east: bool  # the side of its box
    row: int | None = None
    y: int = -1


@dataclass(eq=False)
class _Net:
    channel: int
    head: _Pin
    tails: list[_Pin] = field(default_factory=list)
    track: int = -1  # none, if it is straight

    def rows(self, east: bool) -> list[int]:
        return [pin.y for pin in (self.head, *self.tails) if pin.east == east and pin.y >= 0]


def _left_of(nets: list[_Net]) -> dict[_Net, list[_Net]]:
    """Where two pins face each other, their tracks must lie so that the wires do not meet."""
    owner = {y: net for net in nets for y in net.rows(True)}
    return {net: [owner[y] for y in net.rows(False) if owner.get(y, net) is not net] for net in nets}


def _routable(nets: list[_Net]) -> bool:
    try:
        TopologicalSorter({net: others for net, others in _left_of(nets).items() if others}).prepare()
    except CycleError:
        return False
    return True


def _lay_tracks(nets: list[_Net]) -> int:
    """From left to right, always the net that gains most by coming next. Returns the cost."""
    rows = {net: (net.rows(True), net.rows(False)) for net in nets}
    spans = {net: (min(left + right), max(left + right)) for net, (left, right) in rows.items()}
    waiting = [net for net in nets if spans[net][0] < spans[net][1]]
    near = {a: [b for b in waiting if spans[a][0] <= spans[b][1] and spans[b][0] <= spans[a][1]] for a in waiting}

    def cut(net: _Net, ys: list[int]) -> int:
        return sum(spans[net][0] < y < spans[net][1] for y in ys)

    crossings = {(a, b): cut(b, rows[a][1]) + cut(a, rows[b][0]) for a in waiting for b in near[a] if a is not b}
    loss = {a: sum(crossings[a, b] - crossings[b, a] for b in near[a] if a is not b) for a in waiting}
    straight = [spans[net][0] for net in nets if net not in near]
    before, cost = _left_of(nets), 0
    while waiting:
        net = min((a for a in waiting if all(b.track >= 0 for b in before[a])), key=loss.__getitem__)
        waiting.remove(net)
        net.track = 1 + max(other.track for other in near[net])
        cost += spans[net][1] - spans[net][0] + CROSSING * cut(net, straight)
        for other in near[net]:
            if other.track < 0:
                cost += CROSSING * crossings[net, other]
                loss[other] -= crossings[other, net] - crossings[net, other]
    return cost


class _Layout:
    def __init__(self, graph: Graph, columns: list[list[int]], gap: int) -> None:
        self.graph, self.columns, self.gap = graph, [list(column) for column in columns], gap
        self.column_of = {node: index for index, column in enumerate(columns) for node in column}
        self.nets: dict[tuple[int, int], _Net] = {}  # by target and channel
        self.pins: dict[int, list[tuple[_Pin, _Net]]] = {node: [] for node in self.column_of}
        self.routes = [self._route(*edge) for edge in graph.edges]
        self.channels: list[list[_Net]] = [[] for _ in range(len(columns) + 1)]
        for net in self.nets.values():
            self.channels[net.channel].append(net)
        self.heights = {node: self._height(node) for node in self.pins}
        self.tops: dict[int, int] = {}
        self._place()
        self.height = max(self.tops[node] + size for node, size in self.heights.items())
        self.cost = sum(map(_lay_tracks, self.channels)) + 3 * CROSSING * self.height

    def _framed(self, node: int) -> bool:
        return node < len(self.graph.nodes) and self.graph.nodes[node].framed

    def _route(self, source: int, target: int, row: int | None) -> list[tuple[_Pin, _Net]]:
        start, end = self.column_of[source], self.column_of[target]
        route, at = [], source
        for channel in range(start, end, -1) if start > end else (end,):
            if (target, channel) not in self.nets:
                head = target
                if channel > end + 1:
                    head = len(self.pins)
                    self.pins[head], self.column_of[head] = [], channel - 1
                    column, goal = self.columns[channel - 1], self.columns[end]
                    column.insert(0 if 2 * goal.index(target) + 1 < len(goal) else len(column), head)
                net = self.nets[target, channel] = _Net(channel, _Pin(head, start > end))
                self.pins[head].append((net.head, net))
            net = self.nets[target, channel]
            tail = next((pin for pin, other in self.pins[at] if other is net and pin is not net.head), None)
            if tail is None:
                net.tails.append(tail := _Pin(at, start < end, row))
                self.pins[at].append((tail, net))
            route.append((tail, net))
            at = net.head.node
        return route

    def _height(self, node: int) -> int:
        if not self._framed(node):
            return 1
        rows = len(self.graph.nodes[node].rows)
        sides = [[(pin, net) for pin, net in self.pins[node] if pin.east == east] for east in (False, True)]
        loose = [sum(pin.row is None and pin is not net.head for pin, net in side) for side in sides]
        return max(rows + max(loose), *map(len, sides)) + 2

    def _offsets(self, node: int, middles: dict[int, float]) -> dict[_Pin, int]:
        """An arrow with no row of its own leaves below the rows, lest it seem to come from one of them."""

        def rank(net: _Net) -> tuple[int, float]:
            other = middles[net.head.node]
            if self.column_of[net.head.node] != self.column_of[node]:
                return 0, other
            return -1 if other < middles[node] else 1, -other

        if not self._framed(node):
            return {pin: 0 for pin, _ in self.pins[node]}
        offsets, rows = dict[_Pin, int](), len(self.graph.nodes[node].rows)
        for east in (False, True):
            side = sorted((pair for pair in self.pins[node] if pair[0].east == east), key=lambda pair: rank(pair[1]))
            taken = {pin: pin.row for pin, _ in side if pin.row is not None}
            loose = [pin for pin, net in side if pin.row is None and pin is not net.head]
            taken |= {pin: row for row, pin in enumerate(loose, rows)}
            free = set(range(self.heights[node] - 2)).difference(taken.values())
            taken |= {pin: min(free) for pin, net in side if pin is net.head}
            offsets |= {pin: row + 1 for pin, row in taken.items()}
        return offsets

    def _place(self) -> None:
        needs = {node: size + self.gap * self._framed(node) for node, size in self.heights.items()}
        totals = [sum(map(needs.__getitem__, column)) for column in self.columns]
        middles, tallest = dict[int, float](), max(totals)
        for column, total in zip(self.columns, totals, strict=True):
            y = 0
            for node in column:
                middles[node] = (y + needs[node] / 2) / total
                y += needs[node]
        for index, (column, rest) in enumerate(zip(self.columns, totals, strict=True)):
            floor = 0 if index or self.graph.ordered else (tallest - rest) // 2
            if not index and not self._framed(column[0]):
                floor = 1  # level with the first row of the box that it points at
            for node in column:
                offsets = self._offsets(node, middles)
                level = [
                    tail.y - offsets[pin]
                    for pin, net in self.pins[node]
                    for tail in (net.tails if pin is net.head and not pin.east else ())
                    if tail.east
                ]
                if node >= len(self.graph.nodes):
                    level = [net.head.y for pin, net in self.pins[node] if not pin.east]
                top = max(min(min(level, default=floor), tallest - rest + self.gap), floor)
                while True:  # it ends, at the latest, below all the pins on the other side
                    for pin, offset in offsets.items():
                        pin.y = top + offset
                    if _routable(self.channels[index]):
                        break
                    top += 1
                self.tops[node], floor, rest = top, top + needs[node], rest - needs[node]

    def drawing(self) -> Drawing:
        nodes, boxes, tracks, x = self.graph.nodes, {}, [], 0
        for nets, column in zip(self.channels, [*self.columns, []], strict=True):
            west, east = (
                max((width_of(nodes[n.head.node].label) + 3 for n in heads if n.head.node < len(nodes)), default=1)
                for heads in ([net for net in nets if net.head.east == side] for side in (True, False))
            )
            tracks.append(x + west * bool(x))
            if nets:
                x = tracks[-1] + max(2 * max(net.track for net in nets) + 1, 0) + east
            size = max((nodes[node].width() for node in column if node < len(nodes)), default=0)
            for node in column:
                own = size if node >= len(nodes) or nodes[node].framed else nodes[node].width()
                boxes[node] = Box(x, self.tops[node], own, self.heights[node])
            x += size

        def point(pin: _Pin) -> Point:
            return boxes[pin.node].x + (boxes[pin.node].width - 1) * pin.east, pin.y

        wires = []
        for route in self.routes:
            wire = [point(route[0][0])]
            for tail, net in route:
                if tail.y != net.head.y:
                    wire += [(tracks[net.channel] + 2 * net.track, pin.y) for pin in (tail, net.head)]
            wires.append([*wire, point(route[-1][1].head)])
        return Drawing(self.graph, [boxes[node] for node in range(len(nodes))], wires, x, self.height)


def lay_out(graph: Graph, gap: int = 0) -> Drawing:
    """`gap` is the rows between boxes. Neighbours in a column change places for as long as that helps."""
    columns = graph.columns
    best, tries = _Layout(graph, columns, gap), 0 if graph.ordered else EFFORT // max(len(graph.edges), 1)
    swaps = [(index, *pair) for index, column in enumerate(columns) for pair in pairwise(range(len(column)))]
    idle = 0
    for attempt in range(tries):
        if idle == len(swaps):
            break
        report("layouts", attempt)
        index, a, b = swaps[attempt % len(swaps)]
        changed = [list(column) for column in columns]
        changed[index][a], changed[index][b] = columns[index][b], columns[index][a]
        trial, idle = _Layout(graph, changed, gap), idle + 1
        if trial.cost < best.cost:
            best, columns, idle = trial, changed, 0
    return best.drawing()
