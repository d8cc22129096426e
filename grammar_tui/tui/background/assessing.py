"""What is learnt about the problems after the table is shown: which are new, and which hurt."""

from dataclasses import replace

from grammar_tui.explain.conflicts.explorer import assessed
from grammar_tui.explain.conflicts.history.since import Since, conflicts_since
from grammar_tui.explain.conflicts.model import Problem
from grammar_tui.tui.background.pipeline import Pipeline
from grammar_tui.tui.state.edit_summary import what_came
from grammar_tui.tui.state.session import Session


async def compare(session: Session, pipeline: Pipeline) -> None:
    """With the table before the last edit, if that is still to do."""
    old, new = session.earlier, session.table
    if old and new:
        since = await pipeline.behind(conflicts_since, session.analysis, session.method, old)
        if session.table is new:
            session.earlier, session.since, session.news = None, since, what_came(since, old, new)
            session.problems = _new_first(session.problems or [], since)
            pipeline.redraw()


async def assess(session: Session, pipeline: Pipeline) -> None:
    table, problems = session.table, session.problems
    if problems and not all(problem.effect for problem in problems):
        found = await pipeline.behind(assessed, session.analysis, session.method, problems)
        if session.table is table:
            session.problems = _new_first(found, session.since)


def _new_first(problems: list[Problem], since: Since | None) -> list[Problem]:
    if not (since and since.new):
        return problems
    ordered = (replace(p, cells=sorted(p.cells, key=lambda cell: cell not in since.new)) for p in problems)
    return sorted(ordered, key=lambda problem: problem.cells[0] not in since.new)
