"""Records a dynamic chart as a trace, whose tokens are those of the tree that is shown."""

from bisect import bisect_right
from itertools import repeat

from grammar_tui.lexing.first_match import FirstMatch
from grammar_tui.lexing.tokens import Tokens, check_length
from grammar_tui.lexing.watchdog import Watch, watchdog
from grammar_tui.model.bits import mask_of
from grammar_tui.model.forest import NONE
from grammar_tui.model.grammar import END
from grammar_tui.model.source import Source
from grammar_tui.parsing.drivers.charts import unfold
from grammar_tui.parsing.drivers.run import MOST_IN_PROGRESS
from grammar_tui.parsing.dynamic.chart import DynamicChart, Matcher, State
from grammar_tui.parsing.dynamic.entries import WIDTH
from grammar_tui.parsing.dynamic.packed import PLAIN, Derivation, Node, PackedForest
from grammar_tui.parsing.expected import name_expected
from grammar_tui.parsing.trace import Move, OpenRule, RunOptions, Trace
from grammar_tui.tables.lr.items import Items


def run_dynamic(items: Items, lexer: FirstMatch, source: Source, options: RunOptions) -> Trace:
    """Indentation needs the tokens first, so then the text is cut without the parser, as Lark does."""
    grammar, dynamic = items.grammar, lexer.indenter is None
    priorities = [0] * grammar.terminal_count
    tokens = Tokens(source)
    if dynamic:
        for terminal, pattern in lexer.patterns.terminals.items():
            priorities[terminal] = pattern.priority
        with watchdog(tokens) as watch:
            chart = DynamicChart(items, _of_text(lexer, source.text, watch))
        chart.entries.text = source.text
    else:
        kinds = lexer.cut_alone(tokens, 0).kinds
        chart = DynamicChart(
            items, Matcher(len(kinds), lambda at, _: ({kinds[at]: at + 1} if kinds[at] >= 0 else {}, ()))
        )
    root, count = chart.root, None
    if root:
        text = source.text if dynamic and lexer.patterns.ignored else None
        count, derivation = PackedForest(items, root, priorities).tree(options.tree, text)
    else:
        spine = _spine(chart)
        derivation = _prefix(items, spine, priorities)
    read = [part for part in derivation if isinstance(part, tuple)]
    if dynamic:
        for token in read:
            tokens.add(*token)
        lexer.cut_rest(check_length(tokens), chart.place)
    trace = Trace(grammar, "earley", tokens, top_down=True)
    top = trace.push(0, grammar.start)
    _record(trace, top, chart)
    if root:
        return unfold(trace, top, count, [part for part in derivation if isinstance(part, int)], options)
    trace.trees = 0
    error = trace.fail(top, len(read), mask_of(max(items.next[item], END) for item, _ in chart.scans))
    begins = dict.fromkeys(origin for item, origin in chart.scans if not items.split(item)[1])
    name_expected(error, items.sets, (symbol for place in begins for symbol in chart.waiting.get(place, ())))
    for item, origin, _, _ in (*chart.scans.values(), *spine):
        rule, dot = items.split(item)
        if rule.number and dot:
            begun = bisect_right(tokens.ends, origin) if dynamic else origin
            error.in_progress.append(OpenRule(rule.number, dot, begun))
    error.in_progress = sorted(dict.fromkeys(error.in_progress), key=lambda found: -found.start)[:MOST_IN_PROGRESS]
    return trace


def _of_text(lexer: FirstMatch, text: str, watch: Watch) -> Matcher:
    regexes, match = lexer.patterns.regexes, watch.match
    ignored = lexer.patterns.ignored_regexes

    def at(place: int, awaited: set[int]) -> tuple[dict[int, int], list[int]]:
        ends, skips = {}, []
        watch.reach(place)
        for terminal in awaited:
            if terminal in regexes and (found := match(regexes[terminal], text, place)) and found.end() > place:
                ends[terminal] = found.end()
        for regex in ignored:
            if (found := match(regex, text, place)) and found.end() > place:
                skips.append(found.end())
        watch.rest()
        return ends, skips

    return Matcher(len(text), at)


def _spine(chart: DynamicChart) -> list[State]:
    """An item of the last set, the one that predicted it, and so on up to the start."""
    spine = [next(iter(chart.scans.values()))]
    while chart.items.rule[spine[-1][0]]:
        item, origin, _, _ = spine[-1]
        spine.append(chart.waiting[origin][chart.items.lhs[item]][0])
    return spine


def _prefix(items: Items, spine: list[State], priorities: list[int]) -> Derivation:
    """One reading of the text, as far as any went."""
    joined: Node = [(NONE, None, None, 0, PLAIN)]
    for _, _, node, _ in spine:
        joined = [(NONE, node, joined, 0, PLAIN)]
    forest = PackedForest(items, joined, priorities)
    return forest.only_tree() or forest.first_tree()


def _record(trace: Trace, top: int, chart: DynamicChart) -> None:
    size, places = len(chart.entries), chart.entries.numbers[::WIDTH]
    trace.chart, trace.items = chart.entries, chart.items
    trace.moves += bytes([Move.CHART]) * size
    trace.arguments.extend(repeat(0, size))
    trace.tops.extend(repeat(top, size))
    if chart.entries.text is None:
        trace.positions.extend(places)
    else:
        read = {place: bisect_right(trace.tokens.ends, place) for place in set(places)}
        trace.positions.extend(map(read.__getitem__, places))
