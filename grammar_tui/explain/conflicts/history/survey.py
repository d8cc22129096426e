"""The problems that a report is about."""

from typing import NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.versions import earlier
from grammar_tui.explain.conflicts.explorer import assessed, explorable
from grammar_tui.explain.conflicts.history.since import Since, conflicts_since
from grammar_tui.explain.conflicts.model import Problem
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.words import count


class Survey(NamedTuple):
    problems: list[Problem]  # assessed
    since: Since | None = None
    old: str = ""  # the name of the earlier version

    def numbered(self, only: int | None = None) -> list[tuple[int, Problem]]:
        if only is not None and not 1 <= only <= len(self.problems):
            raise GrammarTuiError(f"there is no problem {only}: the report has {count(len(self.problems), 'problem')}")
        return [(number, problem) for number, problem in enumerate(self.problems, 1) if only in (None, number)]


def survey(analysis: Analysis, method: str, effort: int = 1, old: str | None = None) -> Survey:
    """With `old`, a file or a git revision, only the conflicts that it lacks."""
    problems = explorable(analysis, method).problems()
    if old is None:
        return Survey(assessed(analysis, method, problems, effort))
    before = earlier(analysis, old)
    since = conflicts_since(analysis, method, before.table(method))
    return Survey(assessed(analysis, method, since.only_new(problems), effort), since, before.source.name)
