"""A drawing in box characters. Wires that cross do not touch: the upright one passes over."""

import unicodedata
from functools import cache
from itertools import pairwise

from grammar_tui.render.drawing.graph import PLAIN, Box, Drawing, Emphasis, Node, Point
from grammar_tui.render.lines import Line, Piece, padded, width, width_of

UP, DOWN, LEFT, RIGHT = range(4)
LIGHT, HEAVY = 1, 2
LIT = "dot"
_ARMS = {"UP": [UP], "DOWN": [DOWN], "LEFT": [LEFT], "RIGHT": [RIGHT], "VERTICAL": [UP, DOWN]}
_ARMS["HORIZONTAL"] = [LEFT, RIGHT]
_ROUNDED = str.maketrans("┌┐└┘", "╭╮╰╯")


@cache
def _glyphs() -> dict[tuple[int, ...], str]:
    """By the weight of each arm, read from names such as DOWN LIGHT AND RIGHT HEAVY."""
    glyphs = {}
    for glyph in map(chr, (*range(0x2500, 0x2504), *range(0x250C, 0x254C), *range(0x2574, 0x2580))):
        arms, weight = [0] * 4, LIGHT
        for part in unicodedata.name(glyph).split(" AND "):
            weight = HEAVY if "HEAVY" in part else LIGHT if "LIGHT" in part else weight
            for arm in (arm for word in part.split() for arm in _ARMS.get(word, ())):
                arms[arm] = weight
        glyphs[tuple(arms)] = glyph
    return glyphs


def _frame(node: Node, box: Box, lit: bool, exits: set[Point]) -> list[Line]:
    nw, ne, sw, se, level, upright, west, east = "╔╗╚╝═║╢╟" if node.conflict else "┏┓┗┛━┃┨┠" if lit else "┌┐└┘─│┤├"
    role = LIT if lit else "bad" if node.conflict else ""

    def border(left: str, text: Line, right: str) -> Line:
        text = [Piece(" "), *text, Piece(" ")] if text else []
        return [Piece(left + level, role), *text, Piece(level * (box.width - 3 - width(text)) + right, role)]

    lines = [border(nw, node.title, ne)]
    for index in range(box.height - 2):
        y, row = box.y + 1 + index, node.rows[index] if index < len(node.rows) else []
        left = west if (box.x, y) in exits else upright
        right = east if (box.x + box.width - 1, y) in exits else upright
        lines.append([Piece(left + " ", role), *padded(row, box.width - 3), Piece(right, role)])
    return [*lines, border(sw, [Piece(node.foot, "dim")] * bool(node.foot), se)]


def _wire_cells(drawing: Drawing, edges: list[tuple[int, bool]]) -> dict[Point, list[int]]:
    by_target: dict[int, dict[Point, list[int]]] = {}
    for index, lit in edges:
        cells = by_target.setdefault(drawing.graph.edges[index].target, {})
        for a, b in pairwise(drawing.wires[index]):
            (x, y), (far_x, far_y) = sorted((a, b))
            run = [(n, y) for n in range(x, far_x + 1)] if y == far_y else [(x, n) for n in range(y, far_y + 1)]
            for arm, part in zip((RIGHT, LEFT) if y == far_y else (DOWN, UP), (run[:-1], run[1:]), strict=True):
                for point in part:
                    cells.setdefault(point, [0] * 4)[arm] = LIGHT + lit
    merged: dict[Point, list[int]] = {}
    for cells in by_target.values():
        merged |= {point: arms for point, arms in cells.items() if arms[UP] or point not in merged}
    return merged


def drawn_lines(drawing: Drawing, emphasis: Emphasis = PLAIN) -> list[Line]:
    graph, glyphs = drawing.graph, _glyphs()
    nodes, edges = emphasis.parts(graph)
    rows: list[dict[int, Line]] = [{} for _ in range(drawing.height)]  # what begins at each column
    for (x, y), arms in _wire_cells(drawing, edges).items():
        rows[y][x] = [Piece(glyphs[tuple(arms)].translate(_ROUNDED), LIT if HEAVY in arms else "dim")]
    for index, lit in edges:
        (before, _), (x, y) = drawing.wires[index][-2:]
        label = Piece(graph.nodes[graph.edges[index].target].label, LIT if lit else "heading")
        rows[y][x - 1 if before < x else x + 1] = [Piece("▶" if before < x else "◀", LIT if lit else "")]
        rows[y][x - 2 - width_of(label.text) if before < x else x + 3] = [label]
    exits = {drawing.wires[index][0] for index, _ in edges}
    for index in nodes:
        node, box = graph.nodes[index], drawing.boxes[index]
        for y, line in enumerate(_frame(node, box, node.key in emphasis.nodes, exits) if node.framed else node.rows):
            rows[box.y + y][box.x] = line
    return [_joined(row) for row in rows]


def _joined(row: dict[int, Line]) -> Line:
    line: Line = []
    used = 0
    for x in sorted(row):
        if x >= used:  # else it lies under a label or a box
            for piece in [Piece(" " * (x - used))] * (x > used) + row[x]:
                if line and line[-1].role == piece.role and not (piece.fact or line[-1].fact):
                    line[-1] = Piece(line[-1].text + piece.text, piece.role)
                else:
                    line.append(piece)
            used = x + width(row[x])
    return line
