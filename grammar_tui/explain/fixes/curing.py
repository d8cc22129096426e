"""Applies cures one after another, until none is left to apply."""

from collections.abc import Hashable
from typing import NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.conflicts.explorer import assessed, explorable
from grammar_tui.explain.conflicts.model import Problem
from grammar_tui.explain.fixes.reading_back import reread
from grammar_tui.explain.fixes.trial import Fix, try_fixes
from grammar_tui.model.progress import report


class Cured(NamedTuple):
    analysis: Analysis  # of the new text
    applied: list[Fix]
    left: list[Problem]  # assessed, in the new table
    withheld: list[Fix]  # cures for those that would change when an action runs, or need it adapted


def cure_all(analysis: Analysis, method: str, silence: bool = False, effort: int = 1) -> Cured:
    """With `silence`, problems are silenced once no cure is left. Each fix lowers the count, so this ends."""
    applied: list[Fix] = []
    withheld: dict[Hashable, Fix] = {}
    for kinds in (("cure",), ("cure", "silence"))[: 1 + silence]:
        hopeless: set[Hashable] = set()
        while found := _next(analysis, method, kinds, effort, hopeless, withheld):
            report("fixes applied", len(applied))
            applied.append(found)
            analysis = reread(analysis, found.text)
    left = assessed(analysis, method, effort=effort)
    keys = [_key(analysis, method, problem) for problem in left]
    return Cured(analysis, applied, left, [withheld[key] for key in keys if key in withheld])


def _key(analysis: Analysis, method: str, problem: Problem) -> Hashable:
    return frozenset(map(explorable(analysis, method).fingerprint, problem.cells))


def _next(
    analysis: Analysis,
    method: str,
    kinds: tuple[str, ...],
    effort: int,
    hopeless: set[Hashable],
    withheld: dict[Hashable, Fix],
) -> Fix | None:
    for problem in explorable(analysis, method).problems():
        if (key := _key(analysis, method, problem)) in hopeless:
            continue
        trials = try_fixes(analysis, method, problem, effort, first_only=True)
        fixes = [fix for fix in trials.fixes if fix.kind in kinds and not fix.method]
        if fix := next((fix for fix in fixes if not fix.idle), None):
            return fix
        hopeless.add(key)
        if fix := next((fix for fix in (*fixes, *trials.advice) if fix.kind == "cure"), None):
            withheld[key] = fix
    return None
