"""sets, table and states. Each returns its exit status."""

from collections.abc import Iterator

from grammar_tui.cli.check_command import excuse_lines, verdict_line
from grammar_tui.cli.output import remark, screen_width, show, show_file, show_json
from grammar_tui.cli.request import Request
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain import classes
from grammar_tui.explain.why.lr import merged_name
from grammar_tui.families.registry import family_of
from grammar_tui.render.charts import class_lines
from grammar_tui.render.export import formats
from grammar_tui.render.grammar import sets_lines
from grammar_tui.render.grid import grid_lines
from grammar_tui.render.json import results
from grammar_tui.render.lines import Line, Piece
from grammar_tui.render.states import LEGEND, StateList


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
        show([verdict_line(request, request.method), *excuse_lines(request, request.method)])
    elif not verdict.passes:
        remark(f"{METHODS[request.method].title}: {verdict.reason}")
    return 0 if verdict.passes else 1
