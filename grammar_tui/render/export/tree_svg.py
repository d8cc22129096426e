"""A parse tree as SVG: each parent over its children, and the tokens in their order from left to right."""

from dataclasses import dataclass, field

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import NONE
from grammar_tui.model.grammar import END
from grammar_tui.model.tree_view import CHAINED, HIDDEN, TreeStyle, usual_style
from grammar_tui.model.words import shorten
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.render.export import svg

MAX_NODES = 5000  # drawn
MOST_TEXT = 30  # characters of a token
MARGIN, GAP, LINE, PADDING, DROP = 16, 10, 17, 4, 26  # pixels


@dataclass
class _Node:
    names: list[str]  # several for a folded chain
    parent: int
    fill: str = ""
    text: str = ""  # of a token, if its name does not say it
    children: list[int] = field(default_factory=list)
    depth: int = 0
    offset: float = 0  # of its band in its parent's, and later in the picture
    middle: float = 0  # in its band
    band: float = 0

    @property
    def lines(self) -> list[str]:
        first, *rest = self.names
        return (
            [first, f"{'…' if len(rest) > 1 else '›'} {rest[-1]}"] if rest else [first, *[self.text] * bool(self.text)]
        )

    @property
    def width(self) -> float:
        return max(map(svg.text_width, self.lines)) + 18

    @property
    def height(self) -> float:
        return len(self.lines) * LINE + 2 * PADDING


def _nodes(forests: StepForests, style: TreeStyle) -> list[_Node]:
    """Each after its parent. The first stands over all the roots, and is not drawn."""
    forest, view, tokens = forests.forest, forests.view(style), forests.trace.tokens
    nodes = [_Node([""], NONE, depth=-1)]
    drawn_as, expanded = {NONE: 0}, set[int]()

    def add(name: str, parent: int, fill: str = "", text: str = "") -> int:
        if len(nodes) > MAX_NODES:
            raise LimitError(f"the tree passes the limit of {MAX_NODES:,} nodes in a picture; dot has no limit")
        nodes[parent].children.append(len(nodes))
        nodes.append(_Node([name], parent, fill, text, depth=nodes[parent].depth + 1))
        return len(nodes) - 1

    for node, rule in enumerate(forest.rules):
        parent = drawn_as[node] = drawn_as[forest.parents[node]]
        symbol, token = forest.symbols[node], forest.tokens[node]
        name = view.shapes[rule].name if view.shapes and rule != NONE else forest.grammar.labels[symbol]
        if view.kinds[node] == HIDDEN or (symbol == END and not parent):  # Bison leaves the end marker as a second root
            continue
        if forest.grammar.is_terminal(symbol):
            text = tokens.text(token) if 0 <= token < len(tokens) else ""
            add(name, parent, svg.TERMINAL_FILL, "" if text in (name, name[1:-1]) else shorten(text, MOST_TEXT))
            continue
        if view.kinds[node] == CHAINED:
            nodes[parent].names.append(name)
        else:
            drawn_as[node] = add(name, parent, svg.NONTERMINAL_FILL)
        if view.words[node]:
            text = "".join(map(tokens.text, view.tokens_of(node, len(forest), MOST_TEXT + 1)))
            add(f"“{shorten(text, MOST_TEXT)}”", drawn_as[node], svg.TERMINAL_FILL)
        if rule != NONE and (forest.is_empty(node) or not view.shapes):
            expanded.add(drawn_as[node])
    for number in sorted(expanded):
        if not nodes[number].children:
            add("ε", number)
    return nodes


def _place(nodes: list[_Node]) -> None:
    """Each subtree gets a band as wide as it needs, bottom up; then the bands are placed."""
    for node in reversed(nodes):
        below, used, half = [nodes[child] for child in node.children], 0.0, node.width / 2
        for child in below:
            child.offset, used = used, used + child.band + GAP
        centre = sum(child.offset + child.middle for child in (below[0], below[-1])) / 2 if below else half
        if len(below) % 2 and len(below) > 1:  # straight over the middle child, if that is nearly so anyway
            inner = below[len(below) // 2]
            centre = inner.offset + inner.middle if abs(inner.offset + inner.middle - centre) < 3 * GAP else centre
        shift = max(half - centre, 0)
        for child in below:
            child.offset += shift
        node.middle = centre + shift
        node.band = max(used - GAP + shift, node.middle + half)
    nodes[0].offset = MARGIN
    for node in nodes[1:]:
        node.offset += nodes[node.parent].offset


def tree_svg(forests: StepForests, style: TreeStyle | None = None) -> str:
    """Unless a style is given, it is folded if the grammar is large."""
    nodes = _nodes(forests, style or usual_style(forests.forest.grammar))
    _place(nodes)
    heights, reaches = ([0.0] * (max(node.depth for node in nodes) + 1) for _ in range(2))
    for node in nodes[1:]:
        heights[node.depth] = max(heights[node.depth], node.height)
        if node.children:
            first, last = nodes[node.children[0]], nodes[node.children[-1]]
            reaches[node.depth] = max(reaches[node.depth], last.offset + last.middle - first.offset - first.middle)
    tops = [float(MARGIN)]
    for height, reach in zip(heights, reaches, strict=True):
        tops.append(tops[-1] + height + DROP + min(reach / 25, 2 * DROP))  # long edges need more slope
    edges, shapes = [], []
    for node in nodes[1:]:
        x, top = node.offset + node.middle, tops[node.depth]
        for child in (nodes[number] for number in node.children):
            # Edges fan out below the level's tallest box, so that they cross none.
            ends = (x, top + node.height, top + heights[node.depth], child.offset + child.middle, tops[child.depth])
            edges.append("M{} {}V{}L{} {}".format(*map(svg.number, ends)))
        shapes.append(_shape(node, x, top))
    path = f'<path d="{"".join(edges)}" fill="none" stroke="{svg.GREY}" stroke-width="1.2"/>'
    return svg.document(nodes[0].band + 2 * MARGIN, tops[-1] - DROP + MARGIN, "Parse tree", [path, *shapes])


def _shape(node: _Node, x: float, top: float) -> str:
    parts = [f"<title>{svg.escape(' › '.join(node.names))}</title>"] * (len(node.names) > 2)
    if node.fill:
        radius = 12 * (node.fill == svg.TERMINAL_FILL)
        parts.append(svg.box(x - node.width / 2, top, node.width, node.height, node.fill, radius))
    for row, line in enumerate(node.lines):
        look = 'font-weight="bold"' if row and node.text else ""
        parts.append(svg.label(x, top + PADDING + (row + 0.5) * LINE, line, attributes=look))
    return f"<g>{''.join(parts)}</g>"
