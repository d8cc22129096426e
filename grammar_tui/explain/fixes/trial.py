"""Tries each candidate: reads the changed file, rebuilds its table, and compares it with the old."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from grammar_tui.analysis.language import compare
from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.conflicts.explorer import explain, explorable
from grammar_tui.explain.conflicts.model import Problem
from grammar_tui.explain.fixes.behaviour import Probes, differences, differs_at_changes, probes
from grammar_tui.explain.fixes.candidates import Candidate, candidates, rewrite_candidate
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.progress import report
from grammar_tui.notation.editing import Edit, Editor, applied
from grammar_tui.tables.lr_table import LRTable
from grammar_tui.tables.lr_verdict import conflicts_of_rule
from grammar_tui.transform.local import stratify
from grammar_tui.transform.work import Work

COMPARED_TOKENS = 10  # beyond the shortest sentence
COMPARISON_BUDGET = 250_000
_STRONGER = {"ll1": ("slr", "lalr", "ielr"), "lr0": ("slr", "lalr", "ielr"), "slr": ("lalr", "ielr"), "lalr": ("ielr",)}


@dataclass
class Fix:
    title: str
    text: str  # the whole new file
    before: int
    after: int
    notes: list[str] = field(default_factory=list)
    compared: int | None = None  # the length up to which the languages agree; None if the rules are the same
    method: str | None = None  # where the fix is to use another


class Trials(NamedTuple):
    fixes: list[Fix]  # those that leave the grammar with fewer conflicts, the best first
    failed: list[str]  # the titles of the others


def try_fixes(analysis: Analysis, method: str, problem: Problem) -> Trials:
    table = explorable(analysis, method)
    cells = problem.cells[:: len(problem.cells) // 4 + 1]
    explanations = [explain(analysis, method, cell) for cell in cells]
    sentences = probes(analysis, [example.tokens for found in explanations for example in found.examples])
    found: dict[str, Fix] = {}
    failed: list[str] = []
    texts = {analysis.source.text}
    for number, candidate in enumerate(candidates(table, problem, explanations)):
        report("fixes tried", number)
        rival = found.get(candidate.kind)
        if candidate.objection:
            failed.append(f"{candidate.title} ({candidate.objection})")
        elif candidate.text not in texts:
            texts.add(candidate.text)
            if fix := _tried(analysis, method, candidate, rival.after if rival else table.verdict.conflicts, sentences):
                found[candidate.kind or candidate.title] = fix
            else:
                failed.append(candidate.title)
    ranked = sorted(found.values(), key=lambda fix: (_loses(fix), fix.after, len(fix.notes)))
    return Trials(ranked + _stronger(analysis, method), failed)


def _loses(fix: Fix) -> bool:
    return any("no longer" in note for note in fix.notes)


def stratified(analysis: Analysis) -> Trials:
    """The fix for the clashes of a simple-precedence matrix."""
    work = Work(analysis.grammar)
    stratify(work)
    candidate = rewrite_candidate("stratify", Editor(analysis.grammar), work)
    if candidate.objection:
        return Trials([], [f"{candidate.title} ({candidate.objection})"])
    fix = _tried(analysis, "precedence", candidate, analysis.verdict("precedence").conflicts, probes(analysis, []))
    return Trials([fix], []) if fix else Trials([], [candidate.title])


def reread(analysis: Analysis, text: str) -> Analysis:
    return Analysis.read(replace(analysis.source, text=text), analysis.options)


def _tried(old: Analysis, method: str, candidate: Candidate, to_beat: int, sentences: Probes) -> Fix | None:
    try:
        new = reread(old, candidate.text)
        verdict = new.table(method).verdict
        if verdict.conflicts >= to_beat:
            return None
        before = old.table(method).verdict.conflicts
        fix = Fix(candidate.title, _with_expect(new, method), before, verdict.conflicts)
        if candidate.rewrites:
            length = min(old.shortest.length[old.grammar.start], 100) + COMPARED_TOKENS
            comparison = compare(old.sets, new.sets, length, COMPARISON_BUDGET)
            if comparison.witness is not None or differs_at_changes(old, new):
                return None
            fix.compared = comparison.length
        fix.notes = [*differences(old, new, method, sentences), *candidate.notes]
    except GrammarTuiError:
        return None
    return fix


def _with_expect(analysis: Analysis, method: str) -> str:
    """A file that announces its conflicts must announce the new number."""
    table, text = analysis.table(method), analysis.source.text
    counts = table.verdict.counts
    if isinstance(table, LRTable):
        expectations = table.grammar.settings.rule_expectations
        text = applied(text, (Edit(*own.span, str(conflicts_of_rule(table, own))) for own in expectations))
    for directive, key in (("%expect", "shift_reduce"), ("%expect[-_]rr", "reduce_reduce")):
        if key in counts:
            text = re.sub(rf"(?m)^({directive}\s+)[1-9]\d*", rf"\g<1>{counts[key]}", text, count=1)
    return text


def _stronger(analysis: Analysis, method: str) -> list[Fix]:
    before, text = analysis.table(method).verdict.conflicts, analysis.source.text
    for other in _STRONGER.get(method, ()):
        verdict = analysis.verdict(other)
        if verdict.ok or (verdict.ok is not None and method != "ll1" and verdict.conflicts < before):
            if other == "ielr" and analysis.grammar.like_bison and "lr.type" not in text:
                text = applied(text, [Editor(analysis.grammar).declare(["%define lr.type ielr"], True)])
            return [Fix(f"use {METHODS[other].title}", text, before, verdict.conflicts, method=other)]
    return []
