"""The work that a lane may send to its child. Each result is ready to draw."""

from typing import TYPE_CHECKING, NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.constructions import Options
from grammar_tui.engine.methods import METHODS
from grammar_tui.engine.texts import run_text
from grammar_tui.explain.conflicts.explorer import explain
from grammar_tui.explain.conflicts.kinds import LRConflicts, problems
from grammar_tui.explain.conflicts.model import Explanation, Problem
from grammar_tui.explain.conflicts.problems import audit, settled_cells
from grammar_tui.explain.facts import Cell, Reason, heading
from grammar_tui.explain.failures.checking import add_terminal_warnings
from grammar_tui.explain.failures.diagnosing import diagnose
from grammar_tui.explain.why.lr import why_settled
from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.model.source import Source
from grammar_tui.model.tree_view import TreeStyle, usual_style
from grammar_tui.model.words import count
from grammar_tui.notation.files.decoding import guess_words
from grammar_tui.parsing.navigation import Navigator
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.parsing.trace import RunOptions, Trace
from grammar_tui.render.versus import first_difference
from grammar_tui.tables.verdict import Table

if TYPE_CHECKING:
    from grammar_tui.explain.fixes.trial import Fix, Trials

MOST_SETTLED = 500


def _made(*values: object) -> None:
    """Naming a lazy value here makes it, while there is time to."""


def read(_: None, source: Source, options: Options) -> Analysis:
    analysis = Analysis.read(source, options)
    add_terminal_warnings(analysis)
    _made(analysis.sets.follow, analysis.constructions.top_down.follow, analysis.diagnostics)
    return analysis


def table(analysis: Analysis, method: str) -> tuple[Table, list[Problem] | None]:
    found = analysis.table(method)
    _made(found.verdict)
    return found, problems(found) if METHODS[method].one_token else None


def run(analysis: Analysis, method: str, text: Source, options: RunOptions, style: TreeStyle = "full") -> Navigator:
    trace = analysis.parse(method, options.cut, options) if options.cut else run_text(analysis, method, text, options)
    # An error after a choice of the user's own needs no diagnosis.
    navigator = Navigator(StepForests(trace if options.choices or options.cut else diagnose(analysis, trace)))
    if text.encoding_guessed:
        navigator.trace.tokens.notes.append(f"The input is {guess_words(text)}.")
    trace, forest = navigator.trace, navigator.forests.forest
    _made(navigator.columns, navigator.line_lengths, trace.rule_counts, trace.tokens.source.line_starts)
    _made(navigator.forests.view(style), forest.leaves, trace.accepted and forest.rightmost)
    return navigator


def rival(analysis: Analysis, ours: Trace, method: str, options: RunOptions) -> tuple[StepForests, int | None]:
    # Another method may cut the text in another way.
    same = method == ours.method or ours.tokens.by_name
    theirs = (
        analysis.run(method, ours.tokens, options) if same else run_text(analysis, method, ours.tokens.source, options)
    )
    forests = StepForests(theirs)
    _made(forests.view(usual_style(analysis.grammar)))
    return forests, first_difference(ours, theirs)


def valid_next(analysis: Analysis, method: str, kinds: list[int]) -> int:
    """What the parser expects when these tokens are followed by one that nothing matches."""
    tokens = Tokens.of(analysis.grammar, [*kinds, UNKNOWN])
    return analysis.run(method if METHODS[method].tells_next else "earley", tokens).errors[0].expected


def explanations(analysis: Analysis, method: str, cells: list[Cell]) -> list[Explanation]:
    return [explain(analysis, method, cell) for cell in cells]


def fixes(analysis: Analysis, method: str, problem: Problem) -> "Trials":
    from grammar_tui.explain.fixes.trial import try_fixes  # the search is loaded when first asked for

    return try_fixes(analysis, method, problem)


def stratified(analysis: Analysis) -> "Trials":
    from grammar_tui.explain.fixes import trial

    return trial.stratified(analysis)


class Cures(NamedTuple):
    text: str
    conflicts: int  # that are left
    applied: list["Fix"]
    left: list[Problem]
    withheld: list["Fix"]


def cures(analysis: Analysis, method: str, silence: bool) -> Cures:
    from grammar_tui.explain.fixes.curing import cure_all

    new, applied, left, withheld = cure_all(analysis, method, silence)
    return Cures(new.source.text, new.table(method).verdict.conflicts, applied, left, withheld)


def precedence_report(analysis: Analysis, method: str) -> list[Reason]:
    found = analysis.lr_table(method)
    cells = settled_cells(found)
    reasons = audit(found) or [Reason("Every declaration settles something, and every rule can be reduced.")]
    reasons.append(heading(count(len(cells), "settled cell")))
    for cell in cells[:MOST_SETTLED]:
        reasons.append(Reason(LRConflicts(found).title(cell), link=cell))
        reasons += [why_settled(found.grammar, resolution) for resolution in found.settled(cell.row, cell.column)]
    if len(cells) > MOST_SETTLED:
        reasons.append(Reason("The rest are in  grammar-tui conflicts --settled"))
    return reasons
