"""Reads a changed file, and makes sure that it says what was meant."""

from dataclasses import replace

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.fixes.candidates import Candidate
from grammar_tui.model.diagnostics import GrammarTuiError, LimitError
from grammar_tui.model.grammar import Grammar, Helper
from grammar_tui.notation.editing.outline import Edit, applied, lines_after
from grammar_tui.notation.editing.syntax import Syntax
from grammar_tui.notation.registry import notation_of, syntax_of
from grammar_tui.notation.writer import write_grammar
from grammar_tui.tables.lr.verdict import conflicts_of_rule
from grammar_tui.tables.verdict import Verdict
from grammar_tui.transform.catalogue import transform


class Misread(Exception):
    """A candidate's text does not read back as its grammar, which is our fault."""


def reread(analysis: Analysis, text: str) -> Analysis:
    return Analysis.read(replace(analysis.source, text=text), analysis.options.after_edit(analysis.source.text, text))


def read_back(old: Analysis, syntax: Syntax, candidate: Candidate) -> tuple[Analysis, list[str]]:
    """With notes for the user."""
    try:
        return _checked(old, syntax, candidate.text, candidate.rules or old.written, bool(candidate.adapt)), []
    except Misread:
        if not (syntax.ambiguous and candidate.rules):
            raise
    # As when every rule has come to end in the terminal `;`, which then reads as a terminator.
    plain = transform(candidate.rules, [])[0]
    text = syntax.all_but_rules() + write_grammar(plain, notation_of(plain).written_as, in_place=True)
    return _checked(old, syntax, text, plain), ["The rules are written anew, since in place they would read otherwise."]


def _checked(old: Analysis, syntax: Syntax, text: str, meant: Grammar, advice: bool = False) -> Analysis:
    try:
        new = reread(old, text)
    except LimitError:
        raise
    except GrammarTuiError as error:
        raise Misread(f"the changed file cannot be read: {error}") from None
    exact = not any(s.helper not in (None, Helper.ACTION) for g in (meant, new.written) for s in g.symbols)
    if _essence(new.written, exact) != _essence(meant, exact):
        raise Misread("the changed file has other rules than were meant")
    complaints = [] if syntax.ambiguous or advice else syntax_of(new.written).complaints()
    if complaints and not syntax.complaints():
        raise Misread(f"the file's own tool would refuse it: {complaints[0]}")
    return new


def _essence(grammar: Grammar, exact: bool) -> set[tuple[str, ...]]:
    """The rules. EBNF may come back with other helpers, and then just the symbols can be compared."""
    rules = {
        tuple(grammar.names[s] for s in (rule.lhs, *rule.rhs) if not grammar.symbols[s].helper)
        for rule in grammar.rules[1:]
        if not (exact and grammar.symbols[rule.lhs].helper)
    }
    found = rules if exact else {(name,) for rule in rules for name in rule if "{" not in name}
    return {("%start", grammar.names[grammar.start], ""), *found}


def with_expect(analysis: Analysis, method: str, before: Verdict) -> str | None:
    """A file that announces its conflicts must announce the new numbers. None if it passed and now cannot."""
    settings, text = analysis.grammar.settings, analysis.source.text
    if method != settings.method:
        return text
    table = analysis.lr_table(method)
    shift_reduce, reduce_reduce = (table.verdict.counts[key] for key in ("shift_reduce", "reduce_reduce"))
    edits = [Edit(*own.span, str(conflicts_of_rule(table, own))) for own in settings.rule_expectations]
    # A zero that was already untrue is a wish, and stays.
    for directive, announced, at, found, other in (
        ("%expect", settings.expect, settings.expect_at, shift_reduce, settings.expect_rr_at),
        ("%expect-rr", settings.expect_rr, settings.expect_rr_at, reduce_reduce, settings.expect_at),
    ):
        if at and (announced or before.expected):
            edits.append(Edit(*at, str(found)))
        elif found and other and before.expected:
            if directive == "%expect-rr" and table.grammar.conventions.expects_rr_only_in_glr and not settings.glr:
                return None
            if "%expect" not in text:  # SLY announces its conflicts in another way
                return None
            edits.append(lines_after(text, other.end, [f"{directive} {found}"]))
    return applied(text, edits)
