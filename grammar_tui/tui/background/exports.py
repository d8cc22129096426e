"""What each page can be exported as."""

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.exporting import exported_grammar
from grammar_tui.families.registry import family_of
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.tree_view import TreeStyle
from grammar_tui.notation.registry import WRITTEN
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.render.export import descent, formats
from grammar_tui.render.export.tree_svg import tree_svg
from grammar_tui.render.json.results import table_with_states

KINDS = {
    **dict.fromkeys(("Grammar", "Source", "Coverage", "Reading"), ("grammar", WRITTEN)),
    **dict.fromkeys(("FIRST/FOLLOW", "Predict"), ("sets", formats.TABLE_FORMATS)),
    **dict.fromkeys(("Table", "Conflicts", "Method"), ("table", formats.TABLE_FORMATS)),
    **dict.fromkeys(("Stepper", "Text", "Tokens", "Chart", "Ambiguities", "Stack"), ("trace", formats.TABLE_FORMATS)),
    **dict.fromkeys(("Tree", "Leftmost", "Rightmost"), ("tree", ("dot", "forest", "svg"))),
    "States": ("automaton", ("dot",)),
    "Automaton": ("automaton", ("svg", "text", "dot")),
    "Railroad": ("railroad", ("svg", "text")),
    "Code": ("parser", ("python",)),
}
EXTENSIONS = {"markdown": "md", "latex": "tex", "forest": "tex", "yacc": "y", "python": "py", "text": "txt"}


def exported(
    analysis: Analysis,
    method: str,
    kind: str,
    form: str,
    forests: StepForests | None,
    state: int | None,
    symbol: int = 0,
    style: TreeStyle | None = None,
) -> str:
    if kind == "railroad":
        from grammar_tui.render.railroad.picture import railroad

        return railroad(analysis.sets_for(method).grammar, symbol, form)
    if kind == "grammar":
        return exported_grammar(analysis, method, form)
    if kind == "parser":
        return "\n".join(descent.generate(analysis).lines)
    if kind == "automaton" and form != "dot":
        from grammar_tui.render.drawing.pictures import automaton_picture, state_graphs

        return automaton_picture(analysis, method, None if state_graphs(analysis, method).is_small else state, form)
    if kind == "automaton":
        table = table_with_states(analysis, method)
        return formats.automaton_dot(table, state if table.size > formats.WHOLE_AUTOMATON else None)
    if kind == "sets":
        return formats.tabulated(formats.set_rows(analysis.sets_for(method)), form)
    if kind == "table":
        return formats.tabulated(formats.grid_rows(family_of(analysis.table(method)).grid), form)
    if forests is None:
        raise GrammarTuiError("there is no run to export")
    if kind == "trace":
        return formats.tabulated(formats.trace_rows(forests.trace), form)
    if form == "svg":
        return tree_svg(forests, style)
    return formats.tree_dot(forests.forest) if form == "dot" else formats.tree_forest(forests.forest)
