"""The drivers of Earley and CYK. A trace fills the chart step by step, and then unfolds one tree."""

from grammar_tui.lexing.tokens import Tokens
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import NONE
from grammar_tui.model.progress import report
from grammar_tui.parsing.drivers.earley import Earley
from grammar_tui.parsing.drivers.run import MOST_IN_PROGRESS
from grammar_tui.parsing.enclosing import enclosing_rules
from grammar_tui.parsing.expected import name_expected
from grammar_tui.parsing.shared_forest import SharedForest
from grammar_tui.parsing.trace import CykCell, Move, OpenRule, RunOptions, Trace
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.cell_table import NoTable
from grammar_tui.tables.lr.items import COMPLETE, Items

MAX_CYK_TOKENS = 200


def run_earley(table: NoTable, tokens: Tokens, options: RunOptions) -> Trace:
    chart = Earley(Items(Sets(table.grammar)), tokens.kinds)
    trace = Trace(table.grammar, "earley", tokens, top_down=True)
    top = trace.push(0, table.grammar.start)
    trace.chart, trace.items = list(chart.entries), chart.items
    for entry in chart.entries:
        trace.record(Move.CHART, 0, top, entry.position)
    return _finish(trace, top, chart.forest, chart.root, options, chart)


def _finish(
    trace: Trace, top: int, forest: SharedForest, root: int | None, options: RunOptions, chart: Earley | None
) -> Trace:
    if root is None:
        trace.trees = 0
        reject(trace, top, trace.positions[-1] if len(trace) else 0, chart)
        return trace
    return unfold(trace, top, *forest.tree(root, options.tree), options)


def unfold(trace: Trace, top: int, count: int | None, derivation: list[int], options: RunOptions) -> Trace:
    """After the chart, the steps of one tree's leftmost derivation."""
    trace.trees, trace.tree = "infinite" if count is None else count, options.tree % count if count else options.tree
    # What `Trace.predict` and `record` would do, without a call for each step.
    symbols, belows, terminals = trace.symbols, trace.belows, trace.grammar.terminal_count
    bodies = [rule.rhs[::-1] for rule in trace.grammar.rules]
    rules, position, steps = iter(derivation), 0, list[int]()
    while top:
        if symbols[top] < terminals:
            steps += (Move.MATCH, 0, top, position)
            top, position = belows[top], position + 1
            continue
        rule = next(rules)
        steps += (Move.PREDICT, rule, top, position)
        top = belows[top]
        for symbol in bodies[rule]:
            belows.append(top)
            top = len(symbols)
            symbols.append(symbol)
    trace.states.extend([NONE] * (len(symbols) - len(trace.states)))
    for column, by_step in enumerate((trace.moves, trace.arguments, trace.tops, trace.positions)):
        by_step.extend(steps[column::4])
    trace.record(Move.ACCEPT, 0, 0, position)
    return trace


def reject(trace: Trace, top: int, position: int, chart: Earley | None = None, why: str = "") -> None:
    """End a run whose method cannot tell exactly where the input went wrong. Earley's can."""
    chart = chart or Earley(Items(Sets(trace.grammar)), trace.tokens.kinds)
    error = trace.fail(top, position, 0)
    if why:
        trace.notes[error.step] = why
    if chart.root is None:
        error.position, error.expected = chart.reached, chart.expected
        found = enclosing_rules(chart) if trace.grammar.conventions.characters else _open_rules(chart)
        error.in_progress = found[:MOST_IN_PROGRESS]
        name_expected(error, chart.items.sets, chart.waiting[-1])


def _open_rules(chart: Earley) -> list[OpenRule]:
    found = []
    for entry in chart.entries:
        if entry.position == chart.reached > entry.origin and chart.items.next[entry.item] != COMPLETE:
            rule, dot = chart.items.split(entry.item)
            if rule.number:
                found.append(OpenRule(rule.number, dot, entry.origin))
    return sorted(found, key=lambda open_rule: -open_rule.start)


def run_cyk(table: NoTable, tokens: Tokens, options: RunOptions) -> Trace:
    if len(tokens) > MAX_CYK_TOKENS:
        raise LimitError(f"CYK has a limit of {MAX_CYK_TOKENS} tokens, and this input has {len(tokens):,}")
    triangle, size = _Triangle(Items(Sets(table.grammar))), len(tokens)
    trace = Trace(table.grammar, "cyk", tokens, top_down=True)
    top = trace.push(0, table.grammar.start)
    trace.chart = cells = list[CykCell]()
    for length in range(1, size + 1):
        for start in range(size - length + 1):
            cells.append(triangle.fill(start, start + length, tokens.kinds[start]))
            trace.record(Move.CHART, 0, top, start)
            report("cells", len(trace))
    found = triangle.symbols[0, size] if size else triangle.forest.empty
    return _finish(trace, top, triangle.forest, found.get(table.grammar.start), options, None)


class _Triangle:
    """The normal form is binary: a rule's first n symbols are one symbol, its item, made from the first n - 1
    and the nth. Unit rules and nullable symbols are closed over inside each cell. So every tree of the normal
    form is exactly one tree of the user's grammar.
    """

    def __init__(self, items: Items) -> None:
        self.items = items
        forest = self.forest = SharedForest(items.sets)
        self.symbols: dict[tuple[int, int], dict[int, int]] = {}
        self.wanting: dict[tuple[int, int], dict[int, list[tuple[int, int]]]] = {}
        self.first: dict[int, list[tuple[int, int]]] = {}  # items with only empty symbols before the dot
        for rule in items.sets.useful_rules[1:]:
            node = forest.begun[rule.number]
            for dot, symbol in enumerate(items.sets.leading(rule.rhs)):
                self.first.setdefault(symbol, []).append((items.start[rule.number] + dot, node))
                node = forest.add((node, forest.empty[symbol])) if symbol in forest.empty else node

    def fill(self, start: int, end: int, token: int) -> CykCell:
        items, forest = self.items, self.forest
        nodes: dict[int, int] = {}  # items, and the complements of symbols
        splits: dict[int, int] = {}
        queue: list[int] = []

        def reach(key: int, way: tuple[int, ...], split: int) -> None:
            if key in nodes:
                forest.ways[nodes[key]].append(way)
            else:
                nodes[key], splits[key] = forest.add(way), split
                queue.append(key)

        if end == start + 1 and token >= 0:
            reach(~token, (), start)
        for middle in range(start + 1, end):
            wanting, right = self.wanting[start, middle], self.symbols[middle, end]
            for symbol in wanting.keys() & right.keys():
                for item, node in wanting[symbol]:
                    reach(item + 1, (node, right[symbol]), middle)
        wanting, found = self.wanting.setdefault((start, end), {}), []
        for key in queue:
            if key < 0:
                for item, node in self.first.get(~key, ()):
                    reach(item + 1, (node, nodes[key]), start)
            elif items.next[key] == COMPLETE:
                found.append((items.rule[key], splits[key]))
                reach(~items.lhs[key], (nodes[key],), start)
            else:
                wanting.setdefault(items.next[key], []).append((key, nodes[key]))
                if items.next[key] in forest.empty:
                    reach(key + 1, (nodes[key], forest.empty[items.next[key]]), end)
        self.symbols[start, end] = {~key: node for key, node in nodes.items() if key < 0}
        return CykCell(start, end, tuple(found))
