"""Explained conflicts as plain data."""

from typing import Any

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.conflicts.explorer import explain, explorable
from grammar_tui.explain.conflicts.kinds import Conflicts
from grammar_tui.explain.conflicts.liveness import Liveness
from grammar_tui.explain.conflicts.model import Explanation
from grammar_tui.explain.conflicts.problems import idle_precedences, settled_cells
from grammar_tui.explain.fixes.trial import Fix, try_fixes
from grammar_tui.explain.why.lr import why_settled
from grammar_tui.model.progress import report
from grammar_tui.render.json.schema import ConflictsData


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
    return data | ({"method": fix.method} if fix.method else {"compared_up_to": fix.compared, "notes": fix.notes})


def conflicts_data(
    analysis: Analysis, method: str, with_fixes: bool = False, settled: bool = False, effort: int = 1
) -> ConflictsData:
    conflicts = explorable(analysis, method)
    entries: dict[tuple[int, int], dict[str, Any]] = {}
    groups = conflicts.problems()
    for number, problem in enumerate(groups):
        extra: dict[str, Any] = {"problem": number}
        if with_fixes:
            found = try_fixes(analysis, method, problem).fixes
            extra["fixes"] = [_fix_data(fix) for fix in found if not fix.method]
            extra["other_methods"] = [_fix_data(fix) for fix in found if fix.method]
        for cell in problem.cells:
            report("conflicts explained", len(entries))
            entries[cell.row, cell.column] = _entry(conflicts, explain(analysis, method, cell, effort)) | extra
    data: ConflictsData = {
        "method": method,
        "conflicts": [entries[cell] for cell in conflicts.table.conflicts()],
        "problems": [{"title": problem.title, "cells": len(problem.cells)} for problem in groups],
    }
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
