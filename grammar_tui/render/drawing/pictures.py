"""The automaton of a method as a picture, for the command, the API and the debugger's export."""

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.methods import METHODS
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.render.drawing.automata import StateGraphs
from grammar_tui.render.drawing.graph import Drawing
from grammar_tui.render.drawing.layout import lay_out
from grammar_tui.render.drawing.text import drawn_lines
from grammar_tui.render.drawing.vector import drawn_svg
from grammar_tui.render.lines import plain
from grammar_tui.tables.lr.table import LRTable

PAGE_WIDTH = 160


def state_graphs(analysis: Analysis, method: str) -> StateGraphs:
    if analysis.table(method).family != LRTable.family:
        raise GrammarTuiError(f"{METHODS[method].title} has no automaton to draw; choose lr0, slr, lalr, ielr or lr1")
    return StateGraphs.of(analysis.lr_table(method))


def automaton_drawing(graphs: StateGraphs, state: int | None, size: int = PAGE_WIDTH, gap: int = 0) -> Drawing:
    """Without a state: the whole, or if that is large, state 0."""
    if state is None and graphs.is_small:
        drawing = lay_out(graphs.whole(), gap)
        return drawing if gap or drawing.width <= size else lay_out(graphs.brief().whole())
    if not 0 <= (state or 0) < graphs.size:
        raise GrammarTuiError(f"there is no state {state}; the last is {graphs.size - 1}")
    return lay_out(graphs.around(state or 0, size))


def automaton_picture(analysis: Analysis, method: str, state: int | None, form: str) -> str:
    if form not in ("text", "svg"):
        raise GrammarTuiError(f"a drawing is text or svg, not {form}")
    drawing = automaton_drawing(state_graphs(analysis, method), state, gap=form == "svg")
    if form == "svg":
        return drawn_svg(drawing, f"The {METHODS[method].title} automaton")
    return "".join(plain(line).rstrip() + "\n" for line in drawn_lines(drawing))
