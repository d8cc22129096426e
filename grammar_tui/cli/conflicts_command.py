"""conflicts: each problem, explained by its first cell of each cause."""

from collections.abc import Iterator
from math import ceil

from grammar_tui.cli.check_command import verdict_line
from grammar_tui.cli.output import screen_width, show, show_json
from grammar_tui.cli.request import Request
from grammar_tui.explain.conflicts.explorer import explain, explorable
from grammar_tui.explain.conflicts.model import Explanation, Problem
from grammar_tui.explain.conflicts.problems import audit, settled_cells
from grammar_tui.explain.fixes.trial import try_fixes
from grammar_tui.explain.why.lr import why_settled
from grammar_tui.model.words import count, listing
from grammar_tui.render.changes import fix_lines, no_fix_words
from grammar_tui.render.conflicts import explanation_lines
from grammar_tui.render.json.conflicts import conflicts_data
from grammar_tui.render.lines import Line, Piece, wrapped
from grammar_tui.render.reasons import reason_lines

MOST_CELLS = 50  # of one problem, looked at for the text


def conflicts(request: Request) -> int:
    analysis, method, arguments = request.analysis, request.method, request.arguments
    found, size = explorable(analysis, method), screen_width()
    status = 0 if found.table.verdict.passes else 1
    if request.json:
        show_json(conflicts_data(analysis, method, arguments.fixes, arguments.settled, arguments.effort))
        return status
    groups = found.problems()
    for number, problem in enumerate(groups, 1):
        title = f"Problem {number} of {len(groups)}: {problem.title} ({count(len(problem.cells), 'cell')})"
        show([[Piece(title, "bad")]])
        show(list(_problem_lines(request, problem, size)))
    if table := found.lr:
        for cell in settled_cells(table) if arguments.settled else ():
            reasons = " ".join(why_settled(table.grammar, r).text for r in table.settled(cell.row, cell.column))
            show(wrapped([Piece(found.title(cell), "settled"), Piece(f"  {reasons}")], size, 4))
        show(reason_lines(table.grammar, audit(table), size))
    show([verdict_line(request, method)])
    return status


def _problem_lines(request: Request, problem: Problem, size: int) -> Iterator[Line]:
    analysis, method, arguments = request.analysis, request.method, request.arguments
    clashes = explorable(analysis, method)
    by_cause: dict[object, list[Explanation]] = {}
    cells = problem.cells if arguments.all else problem.cells[:: ceil(len(problem.cells) / MOST_CELLS)]
    for cell in cells:
        found = explain(analysis, method, cell, arguments.effort)
        by_cause.setdefault(cell if arguments.all else found.cause, []).append(found)
    full = arguments.all or len(problem.cells) == clashes.table.verdict.conflicts
    for first, *others in by_cause.values():
        yield from ([], [Piece(clashes.title(first.cell), "heading")])
        yield from explanation_lines(clashes, first, size, full)
        if others:
            more = listing([clashes.title(other.cell).rpartition(": ")[0] for other in others], most=6)
            yield from wrapped([Piece(f"Likewise {more}. --all explains each.", "dim")], size)
    if len(cells) < len(problem.cells):
        yield [Piece(f"Of its {len(problem.cells):,} cells, {len(cells)} were looked at; --all takes each.", "dim")]
    if arguments.fixes:
        trials = try_fixes(analysis, method, problem)
        for fix in trials.fixes:
            yield from ([], [Piece(f"Fix: {fix.title}", "good")])
            yield from fix_lines(fix, analysis.source.text, size)
        if not trials.fixes:
            yield from ([], *wrapped([Piece(no_fix_words(trials), "dim")], size))
    yield []
