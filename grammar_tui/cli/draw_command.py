"""draw: a picture as text or SVG."""

import sys

from grammar_tui.cli.output import remark, screen_width, show, show_file, show_json
from grammar_tui.cli.request import Request
from grammar_tui.render.drawing.pictures import automaton_drawing, automaton_picture, state_graphs
from grammar_tui.render.drawing.text import drawn_lines
from grammar_tui.render.lines import clipped
from grammar_tui.render.railroad.picture import COLUMNS, nonterminal_named, railroad
from grammar_tui.render.railroad.text import diagram_lines
from grammar_tui.render.railroad.tracks import diagram_of


def draw(request: Request) -> int:
    return _automaton(request) if request.arguments.rule is None else _railroad(request)


def _railroad(request: Request) -> int:
    grammar = request.analysis.written
    symbol = nonterminal_named(grammar, request.arguments.rule)
    if request.exporting:
        show_file(railroad(grammar, symbol, "svg"))
    elif request.json:
        show_json({"text": railroad(grammar, symbol, "text")})
    else:
        show(diagram_lines(diagram_of(grammar, symbol), min(screen_width(), COLUMNS)))
    return 0


def _automaton(request: Request) -> int:
    analysis, method, state = request.analysis, request.method, request.arguments.state
    graphs = state_graphs(analysis, method)
    if state is None and not graphs.is_small:
        remark(f"{graphs.size:,} states are too tangled to draw whole, so this is state 0; choose with --state")
    if request.json:
        show_json({"text": automaton_picture(analysis, method, state, "text")})
    elif request.exporting:
        show_file(automaton_picture(analysis, method, state, "svg"))
    else:
        drawing = automaton_drawing(graphs, state, screen_width())
        size = screen_width() if sys.stdout.isatty() else drawing.width
        show(clipped(line, size) for line in drawn_lines(drawing))  # wrapped, it could not be read
        if drawing.width > size:
            remark(f"the drawing is {drawing.width} columns wide; pipe it to less -S, or use --state or --format svg")
    return 0
