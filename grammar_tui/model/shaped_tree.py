"""A parse tree as the grammar's own tool hands it to a program."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_tui.model.forest import NONE, Forest, integers
from grammar_tui.model.grammar import END, Grammar, Shape
from grammar_tui.model.progress import report

SLICE = 2048  # nodes


class ShapedTree(NamedTuple):
    """Flat and in preorder, as a Forest is. It is empty where the tool returns nothing."""

    nodes: list[int]  # of the forest
    names: list[str | None]  # None for a token
    depths: list[int]


def shapes_of(grammar: Grammar) -> list[Shape]:
    """A rule without one keeps its name, unless it is a helper's."""
    given = {r.number: r.shape for r in grammar.rules if r.shape and len(r.shape.kept) == len(r.rhs)}
    return [
        given.get(rule.number)
        or Shape(
            grammar.names[rule.lhs],
            tuple(not grammar.symbols[symbol].dropped if symbol != END else bool(rule.number) for symbol in rule.rhs),
            spliced=grammar.symbols[rule.lhs].helper is not None,
        )
        for rule in grammar.rules
    ]


def hide_unshaped(forest: Forest, shapes: list[Shape], nodes: range, shown: bytearray) -> Iterator[int]:
    """Clears `shown` for the nodes that the tool leaves out. Works in slices, and yields the size of each."""
    rules = forest.rules
    gives = integers([1]) * nodes.stop  # how many children its parent gets from it, placeholders included
    for node in reversed(nodes):
        if not node % SLICE:
            yield SLICE
        if rules[node] == NONE:
            continue
        shape = shapes[rules[node]]
        children = shape.placeholders
        for child, kept in zip(forest.children(node), shape.kept, strict=False):
            shown[child] &= kept
            children += gives[child] * kept
        if shape.spliced and node != nodes.start and forest.parents[node] != NONE:
            shown[node], gives[node] = False, children
        elif shape.collapses and children == 1:
            shown[node] = False


def shaped(forest: Forest, root: int = 0) -> ShapedTree:
    shapes, rules, nodes = shapes_of(forest.grammar), forest.rules, range(root, root + forest.sizes[root])
    shown = bytearray([True]) * nodes.stop
    for slices, size in enumerate(hide_unshaped(forest, shapes, nodes, shown)):
        report("nodes", slices * size)
    tree, inside = ShapedTree([], [], []), [0] * nodes.stop
    for node in nodes:
        depth = 0 if node == root else inside[forest.parents[node]]
        inside[node] = depth + shown[node]
        if shown[node]:
            tree.nodes.append(node)
            tree.names.append(None if rules[node] == NONE else shapes[rules[node]].name)
            tree.depths.append(depth)
    return tree
