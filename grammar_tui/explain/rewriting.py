"""A transformation's result as the new text of a file."""

from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.words import count, listing
from grammar_tui.notation.editing import Editor
from grammar_tui.notation.writer import reads_back, write_grammar
from grammar_tui.transform.catalogue import transform
from grammar_tui.transform.work import Step


class Rewritten(NamedTuple):
    text: str
    steps: list[Step]
    warning: str = ""


def rewritten(analysis: Analysis, name: str, only: str | None) -> Rewritten:
    result = _rewritten(analysis, name, only)
    if result.steps and (doubt := precedence_warning(analysis, transform(analysis.written, [name], only)[0])):
        return result._replace(warning=f"{doubt} {result.warning}".strip())
    return result


def precedence_warning(analysis: Analysis, new: Grammar) -> str:
    """Declarations go by the shape of the rules, so a rewrite keeps the language and yet may undo their work."""
    if not analysis.written.precedences:
        return ""
    before, after = (one.verdict("lalr").conflicts for one in (analysis, Analysis(new, analysis.options)))
    if after <= before:
        return ""
    return f"Precedence settles less in the result: LALR(1) has {count(after, 'conflict')}, and had {before:,}."


def _rewritten(analysis: Analysis, name: str, only: str | None) -> Rewritten:
    old, source = analysis.written, analysis.source
    new, steps = transform(old, [name], only)
    if not any(step.removed or step.added for step in steps):
        return Rewritten(source.text, [])
    if not any(symbol.helper for symbol in old.symbols) or old.like_bison:
        kept, kept_steps = transform(old, [name], only, keep_helpers=True)
        text, _, stranded = Editor(old).rewrite(kept)
        if kept_steps and reads_back(kept, replace(source, text=text), analysis.options.notation):
            lines = listing(list(map(str, stranded)))
            warning = f"Mend the actions from line {lines}: they use values that are now elsewhere." if stranded else ""
            return Rewritten(text, kept_steps, warning)
    notation = old.notation if old.notation in ("yacc", "lark") else "bnf"
    extension = ".ebnf" if analysis.options.notation == "ebnf" else PurePath(source.name).suffix
    warning = "The text is written anew, without its comments and actions."
    return Rewritten(write_grammar(new, notation, extension), steps, warning)
