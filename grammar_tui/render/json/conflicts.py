"""Explained conflicts as plain data."""

from typing import Any

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.conflicts.explorer import explain, explorable
from grammar_tui.explain.conflicts.history.since import Change
from grammar_tui.explain.conflicts.history.survey import survey
from grammar_tui.explain.conflicts.kinds import Conflicts
from grammar_tui.explain.conflicts.liveness import Liveness
from grammar_tui.explain.conflicts.model import Explanation, Problem
from grammar_tui.explain.conflicts.problems import idle_precedences, settled_cells
from grammar_tui.explain.fixes.curing import Cured
from grammar_tui.explain.fixes.trial import Fix, try_fixes
from grammar_tui.explain.why.lr import why_settled
from grammar_tui.model.citing import cite
from grammar_tui.model.progress import report
from grammar_tui.render.json.schema import ChangeData, ConflictsData, FixData, ProblemData
from grammar_tui.render.problems import problem_line


def _entry(conflicts: Conflicts, found: Explanation) -> dict[str, Any]:
    names, cell = conflicts.table.grammar.names, found.cell
    entry, chosen = conflicts.entry(found)
    entry |= {"lookahead": names[cell.column], "cause": found.cause, "summary": found.summary}
    if found.settled_by:
        entry["settled_by"] = found.settled_by
    entry["examples"] = [
        chosen[e.choice] | {"tokens": [names[t] for t in e.tokens], "position": e.position, "derivation": e.derivation}
        for e in found.examples
    ]
    return entry


def _fix_data(fix: Fix) -> dict[str, Any]:
    data = {"title": fix.title, "grammar": fix.text, "conflicts_before": fix.before, "conflicts_after": fix.after}
    data |= {"kind": fix.kind, "by_construction": fix.exact}
    if fix.kind == "silence":
        data["sentence"] = None if fix.lost is None else list(fix.lost)
    if fix.adapt:
        data["adapt"] = list(fix.adapt)
    return data | ({"method": fix.method} if fix.method else {"compared_up_to": fix.compared, "notes": fix.notes})


def _problem_data(conflicts: Conflicts, problem: Problem) -> ProblemData:
    grammar, effect, root = conflicts.table.grammar, problem.effect, problem.root
    assert effect
    return {
        "title": problem.title,
        "cells": len(problem.cells),
        "effect": effect.kind,
        "summary": effect.text,
        "sentence": None if effect.sentence is None else [grammar.names[token] for token in effect.sentence],
        "pattern": problem.pattern or None,
        "root": {"rule": root.rule, "text": cite(grammar, grammar.rules[root.rule]), "reason": root.text}
        if root and root.rule is not None
        else None,
        "line": problem_line(conflicts, problem),
    }


def _changes_data(changes: list[Change]) -> list[ChangeData]:
    return [{"kind": c.kind, "text": c.text, "line": c.line, "rule": c.rule, "confirmed": c.confirmed} for c in changes]


def cured_data(analysis: Analysis, method: str, cured: Cured, write: bool) -> FixData:
    after = explorable(cured.analysis, method)
    return {
        "method": method,
        "grammar": cured.analysis.source.text,
        "conflicts_before": analysis.table(method).verdict.conflicts,
        "conflicts_after": after.table.verdict.conflicts,
        "applied": [_fix_data(fix) for fix in cured.applied],
        "problems": [_problem_data(after, problem) for problem in cured.left],
        "withheld": [_fix_data(fix) for fix in cured.withheld],
        "written": write and bool(cured.applied),
    }


def conflicts_data(
    analysis: Analysis,
    method: str,
    with_fixes: bool = False,
    settled: bool = False,
    effort: int = 1,
    old: str | None = None,
    only: int | None = None,
) -> ConflictsData:
    conflicts, found = explorable(analysis, method), survey(analysis, method, effort, old)
    entries: dict[tuple[int, int], dict[str, Any]] = {}
    problems: list[ProblemData] = []
    for _, problem in found.numbered(only):
        extra: dict[str, Any] = {"problem": len(problems)}
        problems.append(_problem_data(conflicts, problem))
        if found.since:
            problems[-1]["brought_by"] = _changes_data(found.since.changes(problem.cells))
        if with_fixes:
            trials = try_fixes(analysis, method, problem, effort)
            extra["fixes"] = [_fix_data(fix) for fix in trials.fixes if not fix.method]
            extra["other_methods"] = [_fix_data(fix) for fix in trials.fixes if fix.method]
            extra["advice"] = [_fix_data(fix) for fix in trials.advice]
        for cell in problem.cells:
            report("conflicts explained", len(entries))
            entries[cell.row, cell.column] = _entry(conflicts, explain(analysis, method, cell, effort)) | extra
            if found.since:
                entries[cell.row, cell.column]["brought_by"] = _changes_data(found.since.new[cell])
    data: ConflictsData = {
        "method": method,
        "conflicts": [entries[cell] for cell in conflicts.table.conflicts() if cell in entries],
        "problems": problems,
    }
    if found.since:
        data["since"] = {"old": found.old, "new": len(found.since.new), "gone": found.since.gone}
    if table := conflicts.lr:
        grammar = table.grammar
        data["idle_precedences"] = [
            {"symbol": p.label, "line": grammar.source.line_of(p.span.start)} for p in idle_precedences(table)
        ]
        data["never_reduced"] = Liveness(table).never_reduced()
        if settled:
            data["settled"] = [
                {
                    "state": cell.row,
                    "lookahead": grammar.names[cell.column],
                    "candidates": list(map(str, table.candidates(cell.row, cell.column))),
                    "actions": list(map(str, table.actions(cell.row, cell.column))),
                    "reasons": [why_settled(grammar, r).text for r in table.settled(cell.row, cell.column)],
                }
                for cell in settled_cells(table)
            ]
    return data
