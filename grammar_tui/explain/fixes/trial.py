"""Tries each candidate: reads the changed file, rebuilds its table, and compares it with the old."""

import re
from dataclasses import dataclass, field, replace

from grammar_tui.analysis.language import compare
from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.conflicts.explorer import explain, explorable
from grammar_tui.explain.conflicts.model import Problem
from grammar_tui.explain.fixes.behaviour import differences, probes
from grammar_tui.explain.fixes.candidates import Candidate, candidates
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.progress import report
from grammar_tui.notation.editing import Editor, applied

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


def fixes(analysis: Analysis, method: str, problem: Problem) -> list[Fix]:
    """Those that leave the grammar with fewer conflicts, the best first."""
    table = explorable(analysis, method)
    cells = problem.cells[:: len(problem.cells) // 4 + 1]
    sentences = probes(
        analysis, [example.tokens for cell in cells for example in explain(analysis, method, cell).examples]
    )
    found: dict[str, Fix] = {}
    texts = {analysis.source.text}
    for number, candidate in enumerate(candidates(table, problem)):
        report("fixes tried", number)
        rival = found.get(candidate.kind)
        if candidate.text not in texts:
            texts.add(candidate.text)
            if fix := _tried(analysis, method, candidate, rival.after if rival else table.verdict.conflicts, sentences):
                found[candidate.kind or candidate.title] = fix
    ranked = sorted(
        found.values(), key=lambda fix: (any("no longer" in note for note in fix.notes), fix.after, len(fix.notes))
    )
    return ranked + _stronger(analysis, method)


def reread(analysis: Analysis, text: str) -> Analysis:
    return Analysis.read(replace(analysis.source, text=text), analysis.options)


def _tried(old: Analysis, method: str, candidate: Candidate, to_beat: int, sentences: list[list[int]]) -> Fix | None:
    try:
        new = reread(old, candidate.text)
        verdict = new.table(method).verdict
        if verdict.conflicts >= to_beat:
            return None
        fix = Fix(
            candidate.title, _with_expect(new, verdict.counts), old.table(method).verdict.conflicts, verdict.conflicts
        )
        if candidate.rewrites:
            length = min(old.shortest.length[old.grammar.start], 100) + COMPARED_TOKENS
            comparison = compare(old.sets, new.sets, length, COMPARISON_BUDGET)
            if comparison.witness is not None:
                return None
            fix.compared = comparison.length
        fix.notes = differences(old, new, method, sentences)
    except GrammarTuiError:
        return None
    if candidate.rewrites and old.grammar.notation == "yacc" and "{" in old.source.text:
        fix.notes.append("The text of each action is kept. Check its $n, which may now mean other symbols.")
    return fix


def _with_expect(analysis: Analysis, counts: dict[str, int]) -> str:
    """A file that announces its conflicts must announce the new number."""
    text = analysis.source.text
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
