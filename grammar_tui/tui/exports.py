"""What each page can be exported as."""

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.exporting import exported_grammar
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.notation.writer import FORMATS
from grammar_tui.parsing.growth import Growth
from grammar_tui.render import descent, export
from grammar_tui.render.data import table_with_states
from grammar_tui.render.grid import grid_of

KINDS = {
    **dict.fromkeys(("Grammar", "Source", "Coverage"), ("grammar", FORMATS)),
    **dict.fromkeys(("FIRST/FOLLOW", "Predict"), ("sets", export.TABLE_FORMATS)),
    **dict.fromkeys(("Table", "Conflicts", "Method"), ("table", export.TABLE_FORMATS)),
    **dict.fromkeys(("Stepper", "Text", "Tokens", "Chart", "Stack"), ("trace", export.TABLE_FORMATS)),
    **dict.fromkeys(("Tree", "Leftmost", "Rightmost"), ("tree", ("dot", "forest"))),
    "States": ("automaton", ("dot",)),
    "Code": ("parser", ("python",)),
}
EXTENSIONS = {"markdown": "md", "latex": "tex", "forest": "tex", "yacc": "y", "python": "py"}


def exported(analysis: Analysis, method: str, kind: str, form: str, growth: Growth | None, state: int | None) -> str:
    if kind == "grammar":
        return exported_grammar(analysis, method, form)
    if kind == "parser":
        return "\n".join(descent.generate(analysis).lines)
    if kind == "automaton":
        table = table_with_states(analysis, method)
        return export.automaton_dot(table, state if table.size > export.WHOLE_AUTOMATON else None)
    if kind == "sets":
        return export.tabulated(export.set_rows(analysis.sets_for(method)), form)
    if kind == "table":
        return export.tabulated(export.grid_rows(grid_of(analysis.table(method))), form)
    if growth is None:
        raise GrammarTuiError("there is no run to export")
    if kind == "trace":
        return export.tabulated(export.trace_rows(growth.trace), form)
    return export.tree_dot(growth.forest) if form == "dot" else export.tree_forest(growth.forest)
