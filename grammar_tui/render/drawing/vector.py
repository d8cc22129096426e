"""A drawing as SVG, with the places that it has in the terminal."""

from collections.abc import Iterator
from itertools import pairwise

from grammar_tui.render.drawing.graph import Box, Drawing, Node, Point
from grammar_tui.render.export import svg
from grammar_tui.render.lines import Line, width_of

ROW = 22
MARGIN = 16
BEND = 7
RED, GREY = "#b42318", svg.GREY
_COLOURS = {"terminal": "#116329", "nonterminal": "#0a4fa8", "helper": "#0a4fa8", "dot": "#bf3989", "dim": GREY}
_COLOURS["bad"] = RED


def _at(point: Point) -> tuple[float, float]:
    return MARGIN + (point[0] + 0.5) * svg.CELL, MARGIN + (point[1] + 0.5) * ROW


def _text(x: float, y: float, line: Line, attributes: str = "") -> str:
    spans = "".join(
        f'<tspan fill="{_COLOURS[role]}">{svg.escape(text)}</tspan>' if role in _COLOURS else svg.escape(text)
        for text, role, _ in line
    )
    return f'<text x="{svg.number(x)}" y="{svg.number(y + svg.FONT_SIZE * 0.35)}"{attributes}>{spans}</text>'


def _node(node: Node, box: Box) -> Iterator[str]:
    (x, y), wide = _at(box[:2]), (box.width - 1) * svg.CELL
    edge = f'stroke="{RED}" stroke-width="2.5"' if node.conflict else f'stroke="{GREY}"'
    fill = "#fff1f0" if node.conflict else "#f6f8fa"
    yield f'<g class="state" data-state="{node.key}">'
    if node.framed:
        yield svg.box(x, y - ROW / 2, wide, (box.height - 0.3 - 0.2 * (not node.foot)) * ROW, fill, 6, edge)
        yield f'<path d="M{svg.number(x)} {svg.number(y + ROW / 2 - 1)}h{svg.number(wide)}" stroke="#d0d7de"/>'
        yield _text(x + 1.5 * svg.CELL, y, node.title, ' font-weight="bold"')
        yield from (_text(x + 1.5 * svg.CELL, y + n * ROW, row) for n, row in enumerate(node.rows, 1))
        if node.foot:
            yield svg.label(x + 1.5 * svg.CELL, y + (box.height - 1.3) * ROW, node.foot, "start", f'fill="{GREY}"')
    else:
        yield _text(x + svg.CELL * (0.3 if node.label else -1.3), y, node.rows[0])  # clear of its wire
    yield "</g>"


def _path(wire: list[Point]) -> str:
    points = [complex(*_at(point)) for point in wire]
    ways = [(b - a) / abs(b - a) for a, b in pairwise(points)]

    def spelled(*places: complex) -> str:
        return " ".join(f"{svg.number(place.real)} {svg.number(place.imag)}" for place in places)

    bends = (
        f"L{spelled(corner - before * BEND)}Q{spelled(corner, corner + after * BEND)}"
        for corner, (before, after) in zip(points[1:-1], pairwise(ways), strict=True)
    )
    return f"M{spelled(points[0])}{''.join(bends)}L{spelled(points[-1] - ways[-1] * BEND)}"


def drawn_svg(drawing: Drawing, title: str) -> str:
    graph, elements = drawing.graph, list[str]()
    nets: dict[int, list[int]] = {}
    for index, edge in enumerate(graph.edges):
        nets.setdefault(edge.target, []).append(index)
    heads = {}
    for target, members in nets.items():
        node = graph.nodes[target]
        paths = [_path(drawing.wires[index]) for index in members]
        elements.append(
            f'<path d="{"".join(paths)}" fill="none" stroke="white" stroke-width="7"/>'
        )  # gaps at crossings
        for index, path in zip(members, paths, strict=True):
            ends = f'data-from="{graph.nodes[graph.edges[index].source].key}" data-to="{node.key}"'
            elements.append(f'<path {ends} d="{path}" fill="none" stroke="{GREY}" stroke-width="1.3"/>')
            before, end = drawing.wires[index][-2:]
            heads[end] = (node, 1 if before[0] < end[0] else -1)
    for end, (node, way) in heads.items():
        x, y = _at(end)
        elements.append(f'<path d="M{svg.number(x)} {svg.number(y)}l{-9 * way} -4.5v9z"/>')
        middle = x - way * (width_of(node.label) / 2 + 1.8) * svg.CELL
        wide = svg.text_width(node.label) + 4
        elements.append(svg.box(middle - wide / 2, y - 8, wide, 16, "white", 0, 'stroke="none"'))
        elements.append(svg.label(middle, y, node.label, attributes='font-weight="bold"'))
    for node, box in zip(graph.nodes, drawing.boxes, strict=True):
        elements += _node(node, box)
    return svg.document(drawing.width * svg.CELL + 2 * MARGIN, drawing.height * ROW + 2 * MARGIN, title, elements)
