"""The pictures of the walk-throughs."""

from dataclasses import replace
from itertools import islice

from grammar_tui.explain.lessons import InDfa, InNfa, Merge, Scene
from grammar_tui.render.drawing.automata import StateGraphs, along, layers
from grammar_tui.render.drawing.graph import Drawing, Edge, Emphasis, Graph, Node
from grammar_tui.render.drawing.layout import lay_out
from grammar_tui.render.drawing.text import drawn_lines
from grammar_tui.render.lines import Line, Piece, clipped, plain, right_side, symbol_piece
from grammar_tui.tables.lr.items import COMPLETE, Items

WHOLE_NFA = 16  # items; with more, the ε-moves are clearer rule by rule
MOST_MERGED = 8
MOST_PREDICTED = 12


def _item_node(items: Items, item: int, size: int) -> Node:
    grammar, (rule, dot) = items.grammar, items.split(item)
    line = [symbol_piece(grammar, rule.lhs), Piece(" → ", "dim"), *right_side(grammar, rule.number, dot)]
    label = plain(clipped([Piece(grammar.labels[rule.rhs[dot - 1]] if dot else "ε")], size))
    return Node(item, label, [clipped(line, size)])


def _nfa_moves(items: Items, item: int) -> list[int]:
    if (symbol := items.next[item]) == COMPLETE:
        return []
    return [item + 1, *(items.start[rule.number] for rule in items.sets.rules_of[symbol])]


def _chain(items: Items, rule: int) -> range:
    return range(items.start[rule], items.start[rule] + len(items.grammar.rules[rule].rhs) + 1)


def nfa_graph(items: Items, rule: int | None, size: int) -> Graph:
    """The whole has a column for each place of the dot. A rule alone has the items that its ε-moves reach."""
    rules = [one.number for one in items.sets.useful_rules] if rule is None else [rule]
    own = [item for number in rules for item in _chain(items, number)]
    pairs = [(item, target) for item in own for target in _nfa_moves(items, item)[: MOST_PREDICTED + 1]]
    index = {item: n for n, item in enumerate(dict.fromkeys([*own, *(target for _, target in pairs)]))}
    edges = [Edge(index[source], index[target], 0 if target == source + 1 else None) for source, target in pairs]
    nodes, dots = [_item_node(items, item, size) for item in index], [items.split(item)[1] for item in own]
    for item in own:
        if (cut := len(_nfa_moves(items, item)) - MOST_PREDICTED - 1) > 0:
            nodes[index[item]].foot = f"+{cut} ε"
    if rule is not None:
        return Graph(nodes, edges, layers(edges), ordered=True)
    columns = [[n for n, dot in enumerate(dots) if dot == place] for place in range(max(dots) + 1)]
    return Graph(nodes, edges, columns, ordered=True)


def merge_graph(scene: Merge) -> Graph:
    lalr, lr1 = StateGraphs.of(scene.lalr), StateGraphs.of(scene.lr1)
    nodes = [replace(lr1, closures=False).box(state) for state in scene.originals[:MOST_MERGED]]
    nodes.append(replace(lalr, lookaheads="all", closures=False).box(scene.state))
    for node in nodes:
        node.title.insert(0, Piece("LALR " if node is nodes[-1] else "LR(1) ", "heading"))
    nodes[-1].label, nodes[-1].key = "merge" if scene.originals[1:] else "alone", -1
    last = len(nodes) - 1
    return Graph(nodes, [Edge(n, last, 0) for n in range(last)], [list(range(last)), [last]], ordered=True)


class Stage:
    """Draws the scenes of one walk-through. A whole automaton is laid out once, so that nothing moves as it grows."""

    def __init__(self, size: int, height: int) -> None:
        self.size, self.height = size, height
        self._wholes: list[Drawing] | None = None

    def _fitting(self, graphs: list[Graph]) -> Drawing | None:
        if self._wholes is None:
            drawings = (lay_out(graph) for graph in graphs if graph.may_fit(self.size, self.height))
            self._wholes = list(islice((d for d in drawings if d.width <= self.size and d.height <= self.height), 1))
        return self._wholes[0] if self._wholes else None

    def _nfa(self, scene: InNfa) -> list[Line]:
        items, chain = scene.items, _chain(scene.items, scene.rule)
        size = max(self.size // 3, 20)
        whole = self._fitting([nfa_graph(items, None, size)] if len(items.next) <= WHOLE_NFA else [])
        if whole is None:
            return drawn_lines(lay_out(nfa_graph(items, scene.rule, size)), along(chain))
        moves = [(item, target) for item in range(chain.stop) for target in _nfa_moves(items, item)]
        return drawn_lines(whole, Emphasis(chain, [move for move in moves if move[0] in chain], set(moves)))

    def _dfa(self, scene: InDfa) -> list[Line]:
        graphs = StateGraphs(scene.automaton, len(scene.automaton))
        choices = [graphs, replace(graphs, closures=False)] if graphs.is_small and self._wholes is None else []
        drawing = self._fitting([choice.whole() for choice in choices])
        lit, shown = along(scene.path), None if scene.found is None else set(scene.found[: scene.known])
        if drawing is None:
            centre = scene.path[-1 if shown is None else 0]
            drawing = lay_out(graphs.around(centre, self.size, scene.path[-2:]))
        return drawn_lines(drawing, lit._replace(shown=shown))

    def lines(self, scene: Scene) -> list[Line]:
        if isinstance(scene, Merge):
            return drawn_lines(lay_out(merge_graph(scene)), Emphasis([-1]))
        return self._nfa(scene) if isinstance(scene, InNfa) else self._dfa(scene)
