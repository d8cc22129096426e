"""Trees drawn top-down or as an outline, and their derivations."""

import sys
from bisect import bisect_left
from collections.abc import Callable, Iterator

from grammar_tui.model.forest import NONE, Forest
from grammar_tui.model.tree_view import TreeStyle, usual_style
from grammar_tui.parsing.step_forests import Snapshot, StepForests, Stretch
from grammar_tui.parsing.trace import Trace
from grammar_tui.render.lines import (
    SPACE,
    Line,
    Piece,
    around,
    clipped,
    spaced,
    styled,
    symbol_piece,
    width,
    width_of,
)
from grammar_tui.render.outline import MOST_LEVELS, Outline

MOST_DRAWN_NODES = 600
MOST_CLIMBED = 300  # ancestors, for one line of a derivation

Label = Callable[[int], Piece]


def whole(forest: Forest) -> Snapshot:
    return Snapshot(forest, [Stretch(0, len(forest), 0)], [], len(forest))


def node_piece(snapshot: Snapshot, node: int) -> Piece:
    piece = symbol_piece(snapshot.forest.grammar, snapshot.forest.symbols[node])
    return Piece(f"⟦{piece.text}⟧", "handle") if node in snapshot.marked else piece


def is_empty(snapshot: Snapshot, node: int) -> bool:
    """Whether the node has been expanded, to nothing."""
    return snapshot.forest.is_empty(node) and node < snapshot.pending


def node_count(snapshot: Snapshot) -> int:
    return sum(stretch.end - stretch.start for stretch in snapshot.stretches)


def drawn(snapshot: Snapshot, label: Label | None = None) -> list[Line]:
    """Each parent centred over its children. Meant for at most MOST_DRAWN_NODES nodes."""
    forest = snapshot.forest
    depth = {n: forest.depths[n] - s.base for s in snapshot.stretches for n in range(s.start, s.end)}
    pieces = {node: label(node) if label else node_piece(snapshot, node) for node in depth}
    children: dict[int, list[int]] = {node: [] for node in (NONE, *depth)}
    for node in list(depth):
        children[forest.parents[node] if depth[node] else NONE].append(node)
        if is_empty(snapshot, node):
            leaf = -2 - node
            depth[leaf], pieces[leaf] = depth[node] + 1, Piece("ε", "dim")
            children[node], children[leaf] = [leaf], []
    centre = _centres(depth, children, {node: width_of(piece.text) for node, piece in pieces.items()})
    rows: list[list[tuple[int, Piece]]] = [[] for _ in range(2 * max(depth.values(), default=-1) + 1)]
    for node, level in depth.items():
        rows[2 * level].append((centre[node] - (width_of(pieces[node].text) - 1) // 2, pieces[node]))
        if below := [centre[child] for child in children[node]]:
            rows[2 * level + 1].append((below[0], Piece(_fork(centre[node], below), "dim")))
    lines = []
    for row in rows:
        line, used = [], 0
        for column, piece in sorted(row, key=lambda placed: placed[0]):
            line += [Piece(" " * (column - used)), piece]
            used = column + width_of(piece.text)
        lines.append(line)
    return lines


def _centres(depth: dict[int, int], children: dict[int, list[int]], widths: dict[int, int]) -> dict[int, int]:
    """Give each subtree a band of columns as wide as it needs, bottom up; then place the bands."""
    band: dict[int, int] = {}
    middle: dict[int, int] = {}
    offset: dict[int, int] = {}
    for node in [*sorted(depth, key=lambda n: -depth[n]), NONE]:
        used = 0
        for child in children[node]:
            offset[child], used = used, used + band[child] + 1
        left, right = divmod(widths.get(node, 1) - 1, 2)
        ends = [offset[child] + middle[child] for child in children[node][:1] + children[node][-1:]]
        centre = sum(ends) // 2 if ends and node != NONE else left
        shift = max(left - centre, 0)
        for child in children[node]:
            offset[child] += shift
        middle[node] = centre + shift
        band[node] = max(used - 1 + shift, middle[node] + left + right + 1)
    start = {NONE: 0}
    for node in [NONE, *sorted(depth, key=depth.__getitem__)]:
        start.update((child, start[node] + offset[child]) for child in children[node])
    return {node: start[node] + middle[node] for node in depth}


def _fork(parent: int, below: list[int]) -> str:
    if len(below) == 1:
        return "│"
    marks = ["─"] * (below[-1] - below[0] + 1)
    for column in below:
        marks[column - below[0]] = "┬"
    marks[0], marks[-1] = "┌", "┐"
    at = parent - below[0]
    marks[at] = {"─": "┴", "┬": "┼", "┌": "├", "┐": "┤"}[marks[at]]
    return "".join(marks)


def guides(forest: Forest, node: int, base: int, skip: int) -> Piece:
    """The lines that join a node to its ancestors, less the first `skip` levels."""
    levels = forest.depths[node] - base - skip
    marks = ["└ " if forest.is_last_child(node) else "├ "] if levels > 0 else []
    for _ in range(levels - 1):
        node = forest.parents[node]
        marks.append("  " if forest.is_last_child(node) else "│ ")
    return Piece((f"{skip}+ " if skip else "") + "".join(reversed(marks)), "dim")


def outline(snapshot: Snapshot, label: Label | None = None) -> Iterator[Line]:
    forest = snapshot.forest
    for stretch in snapshot.stretches:
        for node in range(stretch.start, stretch.end):
            skip = max(forest.depths[node] - stretch.base - 1, 0) // MOST_LEVELS * MOST_LEVELS
            line = [
                guides(forest, node, stretch.base, skip),
                label(node) if label else node_piece(snapshot, node),
            ]
            yield [*line, Piece(" ε", "dim")] if is_empty(snapshot, node) else line


def tree_lines(snapshot: Snapshot, size: int, label: Label | None = None) -> list[Line] | Iterator[Line]:
    """Drawn if that fits, and else as an outline."""
    if node_count(snapshot) <= MOST_DRAWN_NODES:
        lines = drawn(snapshot, label)
        if all(width(line) <= size for line in lines):
            return lines
    return outline(snapshot, label)


def styled_lines(forests: StepForests, snapshot: Snapshot, size: int, style: TreeStyle) -> list[Line] | Iterator[Line]:
    if style == "full":
        return tree_lines(snapshot, size)
    return Outline(forests.trace, snapshot, forests.view(style)).lines(size)


def final_tree_lines(trace: Trace, size: int, style: TreeStyle | None = None) -> list[Line] | Iterator[Line]:
    """All that a run has built. Unless a style is given, it is folded if the grammar is large."""
    forests = StepForests(trace)
    snapshot = forests.at(len(trace) - 1, most=sys.maxsize)._replace(marked=[])
    return styled_lines(forests, snapshot, size, style or usual_style(trace.grammar))


def derivation_line(forest: Forest, rightmost: bool, index: int, size: int) -> Line:
    """The form after `index` expansions, with the symbol that is expanded next marked.

    Only the first tree counts: Bison's parser leaves the end marker as a second.
    """
    order = forest.rightmost if rightmost else forest.leftmost
    most, grammar = size // 2 + 2, forest.grammar
    arrow = Piece("⇒ " if index else "  ", "dim")
    if index == len(order):
        sentence = spaced(
            symbol_piece(grammar, forest.symbols[leaf]) for leaf in forest.leaves[:most] if leaf < forest.sizes[0]
        )
        return [arrow, *clipped(sentence or [Piece("ε", "dim")], size - 2)]
    node = order[index]
    # On one side of the node all is derived; on the other stand its siblings and its ancestors' siblings.
    waiting: list[int] = []
    at = node
    for _ in range(MOST_CLIMBED):
        if forest.parents[at] == NONE or len(waiting) > most:
            break
        if (at > forest.parents[at] + 1) if rightmost else not forest.is_last_child(at):
            siblings = list(forest.children(forest.parents[at]))
            waiting += [s for s in reversed(siblings) if s < at] if rightmost else [s for s in siblings if s > at]
        at = forest.parents[at]
    pending = [symbol_piece(grammar, forest.symbols[n]) for n in waiting]
    if forest.parents[at] != NONE:
        pending.append(Piece("…", "dim"))
    edge = bisect_left(forest.leaves, node + forest.sizes[node] if rightmost else node)
    leaves = forest.leaves[edge : edge + most] if rightmost else forest.leaves[max(edge - most, 0) : edge]
    done = [symbol_piece(grammar, forest.symbols[leaf]) for leaf in leaves if leaf < forest.sizes[0]]
    left, right = (pending[::-1], done) if rightmost else (done, pending)
    focus = styled([symbol_piece(grammar, forest.symbols[node])], "marked")
    return [arrow, *around(spaced([*left, *focus]), [SPACE, *spaced(right)] if right else [], size - 2)]
