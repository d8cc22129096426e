"""A transformation's result as the new text of a file."""

from dataclasses import replace
from typing import NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.exporting import transformed_grammar
from grammar_tui.model.grammar import Grammar, Helper
from grammar_tui.model.words import count, listing
from grammar_tui.notation.editing.editor import rewrite
from grammar_tui.notation.editing.outline import CannotEdit
from grammar_tui.notation.registry import notation_of, syntax_of
from grammar_tui.notation.writer import reads_back
from grammar_tui.transform.catalogue import transform
from grammar_tui.transform.rewriter import Step


class Rewritten(NamedTuple):
    text: str
    steps: list[Step]
    warning: str = ""


def rewritten(analysis: Analysis, name: str, only: str | None) -> Rewritten:
    new, steps = transform(analysis.written, [name], only)
    if not any(step.removed or step.added for step in steps):
        return Rewritten(analysis.source.text, [])
    result = _in_place(analysis, name, only) or _anew(analysis, new, steps)
    return result._replace(warning=f"{precedence_warning(analysis, new)} {result.warning}".strip())


def precedence_warning(analysis: Analysis, new: Grammar) -> str:
    """Declarations go by the shape of the rules, so a rewrite keeps the language and yet may undo their work."""
    if analysis.written.conventions.general_method == "allstar":
        return f"The language stays, but {new.conventions.tool} chooses by the order of alternatives: trees may change."
    if not analysis.written.precedences:
        return ""
    before, after = (one.verdict("lalr").conflicts for one in (analysis, Analysis(new, analysis.options)))
    if after <= before:
        return ""
    return f"Precedence settles less in the result: LALR(1) has {count(after, 'conflict')}, and had {before:,}."


def _in_place(analysis: Analysis, name: str, only: str | None) -> Rewritten | None:
    """With the file's comments, actions and layout, if it then reads back as it should."""
    old = analysis.written
    if any(symbol.helper not in (None, Helper.ACTION) for symbol in old.symbols):
        return None
    new, steps = transform(old, [name], only, keep_helpers=True)
    try:
        text, _, stranded = rewrite(syntax_of(old), new)
    except CannotEdit:
        return None
    if not (steps and reads_back(new, replace(analysis.source, text=text), analysis.options.notation)):
        return None
    lines = listing(list(map(str, stranded)))
    warning = f"Mend the actions from line {lines}: they use values that are now elsewhere." if stranded else ""
    return Rewritten(text, steps, warning)


def _anew(analysis: Analysis, new: Grammar, steps: list[Step]) -> Rewritten:
    if not notation_of(new).written_as:
        raise CannotEdit("this cannot be written into the file's functions; `grammar-tui transform` prints the result")
    warning = "The text is written anew, without its comments and actions."
    return Rewritten(transformed_grammar(analysis, new, notation_of(new).written_as, in_place=True), steps, warning)
