"""check, sets, table and states. Each returns its exit status."""

from collections.abc import Iterator

from grammar_tui.cli.output import remark, screen_width, show, show_file, show_json
from grammar_tui.cli.request import Request
from grammar_tui.engine.methods import CHECKED, METHODS
from grammar_tui.explain import classes
from grammar_tui.explain.why.lr import merged_name
from grammar_tui.families.registry import family_of
from grammar_tui.model.words import visible
from grammar_tui.render.charts import class_lines
from grammar_tui.render.export import formats
from grammar_tui.render.grammar import RuleList, sets_lines, summary, verdict_mark
from grammar_tui.render.grid import grid_lines
from grammar_tui.render.json import results
from grammar_tui.render.lines import Line, Piece, padded, spaced, symbol_piece, wrapped
from grammar_tui.render.states import LEGEND, StateList


def check(request: Request) -> int:
    analysis, chosen = request.analysis, request.method
    analysis.table(chosen)  # a limit here leaves the question open
    methods = [chosen] if request.arguments.method else list(dict.fromkeys((*CHECKED, chosen)))
    if request.json:
        show_json(results.check_data(analysis, chosen, methods))
    else:
        grammar = analysis.sets_for(chosen).grammar
        show([[Piece(visible(analysis.source.name), "heading"), Piece(f": {summary(grammar)}")], []])
        show(map(RuleList(grammar).line, range(1, len(grammar.rules))))
        terminals = [
            Piece("terminals: ", "dim"),
            *spaced(symbol_piece(grammar, t) for t in grammar.terminals),
        ]
        start = [Piece("start: ", "dim"), symbol_piece(grammar, grammar.start)]
        show([[], start, *wrapped(terminals, screen_width(), 11), []])
        for method in methods:
            show([verdict_line(request, method, max(len(METHODS[key].title) for key in methods))])
    return 0 if analysis.verdict(chosen).passes else 1


def verdict_line(request: Request, method: str, size: int = 0) -> Line:
    verdict = request.analysis.verdict(method)
    title = padded([Piece(METHODS[method].title, "heading")], size)
    return [*title, Piece(" "), verdict_mark(verdict), Piece(f" {verdict.reason}")]


def sets(request: Request) -> int:
    found = request.analysis.sets_for(request.method)
    if request.json:
        show_json(results.sets_data(found))
    elif request.exporting:
        show_file(formats.tabulated(formats.set_rows(found), request.arguments.format))
    else:
        show(sets_lines(found, screen_width()))
    return 0


def table(request: Request) -> int:
    found = family_of(request.analysis.table(request.method))
    if request.json:
        show_json(found.data())
    elif request.exporting:
        show_file(formats.tabulated(formats.grid_rows(found.grid), request.arguments.format))
    else:
        show(grid_lines(found.grid, screen_width()))
        show(found.details(screen_width()))
    return _judged(request)


def classify(request: Request) -> int:
    if request.json:
        show_json(results.classes_data(request.analysis))
    else:
        show(class_lines(classes.classify(request.analysis), screen_width(), links=False))
    return 0


def states(request: Request) -> int:
    if request.json:
        show_json(results.states_data(request.analysis, request.method, request.arguments.merged))
    elif request.exporting:
        found = results.table_with_states(request.analysis, request.method)
        if found.size > formats.WHOLE_AUTOMATON and request.arguments.state is None:
            remark(
                f"{found.size:,} states are too many to draw, so this is state 0 and its neighbours; choose "
                "with --state"
            )
        show_file(formats.automaton_dot(found, request.arguments.state))
    else:
        show(_state_lines(request))
    return _judged(request)


def _state_lines(request: Request) -> Iterator[Line]:
    found = results.table_with_states(request.analysis, request.method)
    merges = results.merges(request.analysis, request.method) if request.arguments.merged else None
    listing = StateList(found)
    for state in range(found.size):
        lines = listing.lines(state)
        yield next(lines) + ([Piece(f"  LR(1): {merged_name(merges[state])}", "dim")] if merges else [])
        yield from lines
    yield [Piece(LEGEND, "dim")]


def _judged(request: Request) -> int:
    verdict = request.analysis.verdict(request.method)
    if request.arguments.format == "text":
        show([verdict_line(request, request.method)])
    elif not verdict.passes:
        remark(f"{METHODS[request.method].title}: {verdict.reason}")
    return 0 if verdict.passes else 1
