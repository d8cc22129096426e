"""Tries each candidate: reads the changed file, rebuilds its table, and compares it with the old."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.conflicts.explorer import explain, explorable
from grammar_tui.explain.conflicts.model import Problem
from grammar_tui.explain.fixes.behaviour import differences, differs_at_changes
from grammar_tui.explain.fixes.candidates import Candidate, candidates, rewrite_candidate
from grammar_tui.explain.fixes.probes import probes
from grammar_tui.explain.fixes.reading_back import Misread, read_back, reread, with_expect
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.progress import report
from grammar_tui.notation.editing.outline import applied
from grammar_tui.notation.editing.syntax import Syntax
from grammar_tui.notation.registry import syntax_of
from grammar_tui.properties.language import compare
from grammar_tui.properties.sets import Sets
from grammar_tui.transform.conflict_rewrites import stratify
from grammar_tui.transform.rewriter import Rewriter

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
    cells = problem.cells[:: len(problem.cells) // 4 + 1]
    explanations = [explain(analysis, method, cell) for cell in cells]
    bench = _Bench(analysis, method, [example.tokens for found in explanations for example in found.examples])
    fixes, failed = bench.try_all(
        candidates(bench.syntax, analysis, explorable(analysis, method), problem, explanations)
    )
    return Trials(fixes + _stronger(analysis, method, bench.syntax), failed)


def _loses(fix: Fix) -> bool:
    return any("no longer" in note for note in fix.notes)


def stratified(analysis: Analysis) -> Trials:
    """The fix for the clashes of a simple-precedence matrix."""
    bench, rewriter = _Bench(analysis, "precedence", []), Rewriter(analysis.grammar)
    stratify(rewriter)
    return bench.try_all([rewrite_candidate("stratify", bench.syntax, rewriter)])


class _Bench:
    def __init__(self, old: Analysis, method: str, examples: list[list[int]]) -> None:
        self.old, self.method, self.verdict = old, method, old.table(method).verdict
        self.syntax = syntax_of(old.sets_for(method).grammar)
        self.examples = examples

    def try_all(self, proposed: Iterable[Candidate]) -> Trials:
        found: dict[str, Fix] = {}
        failed: list[str] = []
        texts = {self.old.source.text}
        for number, candidate in enumerate(proposed):
            report("fixes tried", number)
            rival = found.get(candidate.kind)
            if candidate.objection:
                failed.append(f"{candidate.title} ({candidate.objection})")
            elif candidate.text not in texts:
                texts.add(candidate.text)
                try:
                    fix = self._tried(candidate, rival.after if rival else self.verdict.conflicts)
                except Misread as fault:
                    failed.append(f"{candidate.title} ({misread(candidate, fault)})")
                    continue
                except LimitError:
                    fix = None
                if fix:
                    found[candidate.kind or candidate.title] = fix
                else:
                    failed.append(candidate.title)
        return Trials(sorted(found.values(), key=lambda fix: (_loses(fix), fix.after, len(fix.notes))), failed)

    def _tried(self, candidate: Candidate, to_beat: int) -> Fix | None:
        old, method = self.old, self.method
        new, notes = read_back(old, self.syntax, candidate)
        verdict = new.table(method).verdict
        text = with_expect(new, method, self.verdict) if verdict.conflicts < to_beat else None
        if text is None:
            return None
        fix = Fix(candidate.title, text, self.verdict.conflicts, verdict.conflicts)
        if candidate.rules:
            length = min(old.shortest.length[old.grammar.start], 100) + COMPARED_TOKENS
            comparison = compare(old.sets, new.sets, length, COMPARISON_BUDGET)
            if comparison.witness is not None or differs_at_changes(old, new):
                if compare(Sets(candidate.rules), new.sets, comparison.length, COMPARISON_BUDGET).witness is not None:
                    raise Misread("it has another language than was meant")
                return None
            fix.compared = comparison.length
        fix.notes = [*differences(old, new, method, probes(old, self.examples)), *candidate.notes, *notes]
        return fix


def misread(candidate: Candidate, fault: Misread) -> str:
    """A bug of ours. The other fixes are still worth showing."""
    return f"internal error, please report it: {fault}"


def _stronger(analysis: Analysis, method: str, syntax: Syntax) -> list[Fix]:
    before, text = analysis.table(method).verdict.conflicts, analysis.source.text
    for other in _STRONGER.get(method, ()):
        verdict = analysis.verdict(other)
        if verdict.ok or (verdict.ok is not None and method != "ll1" and verdict.conflicts < before):
            if other == "ielr" and (edits := syntax.select_method(other)):
                text = applied(text, edits)
                text = with_expect(reread(analysis, text), other, analysis.table(method).verdict) or text
            return [Fix(f"use {METHODS[other].title}", text, before, verdict.conflicts, method=other)]
    return []
