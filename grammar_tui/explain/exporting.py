"""A grammar as the text of a new file that has the same verdict."""

from dataclasses import replace

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.methods import METHODS
from grammar_tui.model.draft import Draft
from grammar_tui.model.grammar import Grammar, Helper
from grammar_tui.notation.registry import notation_of
from grammar_tui.notation.writer import write_as_written, write_grammar
from grammar_tui.notation.writing import expectations
from grammar_tui.transform.catalogue import transform


def exported_grammar(analysis: Analysis, method: str, notation: str) -> str:
    """The rules that the method works on, in their order, which settles reduce/reduce conflicts."""
    old = analysis.sets_for(method).grammar
    new, _ = transform(old, [])
    draft = Draft.of(new)
    grouped = [rule.number for number in old.nonterminals for rule in old.rules_of[number]]
    draft.rules = [rule for _, rule in sorted(zip(grouped, draft.rules, strict=True))]
    notes = []
    if old.conventions.writes_out_helpers and any(
        symbol.helper in (Helper.STAR, Helper.PLUS) for symbol in old.symbols
    ):
        side, other = ("right", "lalr") if METHODS[method].top_down else ("left", "ll1")
        notes.append(f"Repetitions are {side}-recursive here; export with --method {other} for the other way.")
    return write_grammar(draft.finish(new.start), notation, notes=notes + _missing_levels(old, notation))


def _missing_levels(old: Grammar, notation: str) -> list[str]:
    if old.conventions.general_method == "allstar" and notation != notation_of(old).written_as:
        tool = old.conventions.tool
        return [f"{tool} takes precedence from the order of alternatives; here it is lost, and so is the lexer."]
    if old.precedences and old.conventions.loses_without_level and notation != notation_of(old).written_as:
        return [f"{old.conventions.tool} also settles cells where a level is missing; here they are conflicts."]
    return []


def clean_grammar(analysis: Analysis) -> str:
    """The rules alone, in a form that leaves nothing to guess. EBNF keeps its operators if it can."""
    return write_as_written(analysis.written) or exported_grammar(analysis, "lalr", "bnf")


def transformed_grammar(analysis: Analysis, new: Grammar, notation: str, in_place: bool = False) -> str:
    """An %expect was written for the old rules, and stays only if it is true of the new."""
    settings, notes = new.settings, _missing_levels(new, notation)
    if not (expectations(new) or settings.rule_expectations):
        return write_grammar(new, notation, in_place, notes)
    verdict = Analysis(new, analysis.options).verdict(settings.method)
    if verdict.expected or (verdict.ok and verdict.expected is None):
        return write_grammar(new, notation, in_place, notes)
    bare = replace(new, settings=replace(settings, expect=None, expect_rr=None, rule_expectations=()))
    return write_grammar(
        bare, notation, in_place, notes=[*notes, "The original's %expect is left out: it is not true of these rules."]
    )
