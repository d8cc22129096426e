"""Boxes and arrows, before and after they have their places. Lengths are in terminal cells."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_tui.render.lines import Line, width, width_of

Point = tuple[int, int]


@dataclass
class Node:
    key: int  # the state or item that it stands for
    label: str  # of every arrow into it
    rows: list[Line]
    title: Line = field(default_factory=list)
    foot: str = ""  # what is left out
    conflict: bool = False
    framed: bool = True  # or else a single row

    def width(self) -> int:
        inner = max(map(width, self.rows), default=0)
        return max(inner, width(self.title) + 1, width_of(self.foot) + 1) + 4 if self.framed else inner


class Edge(NamedTuple):
    source: int  # indexes of nodes
    target: int
    row: int | None = None  # the row that it leaves from


class Graph(NamedTuple):
    """An edge goes at most one column to the right, and any number to the left."""

    nodes: list[Node]
    edges: list[Edge]
    columns: list[list[int]]
    ordered: bool = False  # whether the columns must keep their order

    def may_fit(self, size: int, height: int) -> bool:
        """By the boxes alone, which is much quicker than a layout."""
        columns = [[self.nodes[node] for node in column] for column in self.columns]
        return sum(max(node.width() for node in column) for column in columns) <= size and all(
            sum(len(node.rows) + 2 for node in column) <= height for column in columns
        )


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int


class Drawing(NamedTuple):
    graph: Graph
    boxes: list[Box]
    wires: list[list[Point]]  # for each edge, its corners, from the border of one box to that of the other
    width: int
    height: int


class Emphasis(NamedTuple):
    """By the keys of nodes."""

    nodes: Collection[int] = ()
    edges: Collection[tuple[int, int]] = ()
    shown: Collection[tuple[int, int]] | None = None  # of a graph that is still growing: its edges so far

    def parts(self, graph: Graph) -> tuple[list[int], list[tuple[int, bool]]]:
        """The nodes to draw, and the edges, each with whether it is lit. The lit ones come last."""
        pairs = [(graph.nodes[edge.source].key, graph.nodes[edge.target].key) for edge in graph.edges]
        edges = [(n, pair in self.edges) for n, pair in enumerate(pairs) if self.shown is None or pair in self.shown]
        reached = {end for n, _ in edges for end in graph.edges[n][:2]}
        reached.update(n for n, node in enumerate(graph.nodes) if node.framed and node.key in self.nodes)
        nodes = [n for n in range(len(graph.nodes)) if self.shown is None or n in reached]
        return nodes, sorted(edges, key=lambda edge: edge[1])


PLAIN = Emphasis()
