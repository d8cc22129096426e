"""The fix for a clash in a simple-precedence matrix."""

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.fixes.behaviour import probes
from grammar_tui.explain.fixes.candidates import Candidate
from grammar_tui.explain.fixes.trial import Fix, _tried
from grammar_tui.notation.editing import Editor
from grammar_tui.transform.local import stratify
from grammar_tui.transform.work import Work


def stratified(analysis: Analysis) -> list[Fix]:
    work = Work(analysis.grammar)
    stratify(work)
    candidate = Candidate("stratify", Editor(analysis.grammar).rewrite(work.grammar()), True)
    fix = _tried(analysis, "precedence", candidate, analysis.verdict("precedence").conflicts, probes(analysis, []))
    return [fix] if fix else []
