"""conflicts: the verdict, an overview, and each problem explained by its first cell of each cause."""

from collections.abc import Iterator
from math import ceil

from grammar_tui.cli.check_command import excuse_lines, verdict_line
from grammar_tui.cli.output import screen_width, show, show_json
from grammar_tui.cli.request import Request
from grammar_tui.explain.conflicts.explorer import explain, explorable
from grammar_tui.explain.conflicts.history.survey import Survey, survey
from grammar_tui.explain.conflicts.model import Explanation, Problem
from grammar_tui.explain.conflicts.problems import audit, settled_cells
from grammar_tui.explain.fixes.trial import try_fixes
from grammar_tui.explain.why.lr import why_settled
from grammar_tui.model.words import count, listing, visible
from grammar_tui.render.changes import fix_heading, fix_lines, no_fix_words
from grammar_tui.render.conflicts import explanation_lines
from grammar_tui.render.json.conflicts import conflicts_data
from grammar_tui.render.lines import Line, Piece, wrapped
from grammar_tui.render.problems import harm_lines, overview, root_lines, since_lines, tally
from grammar_tui.render.reasons import reason_lines

MOST_CELLS = 50  # of one problem, looked at for the text
MOST_DETAILED = 5  # problems, unless more are asked for


def conflicts(request: Request) -> int:
    analysis, method, arguments = request.analysis, request.method, request.arguments
    found, size = explorable(analysis, method), screen_width()
    if request.json:
        asked = (arguments.fixes, arguments.settled, arguments.effort, arguments.since, arguments.problem)
        data = conflicts_data(analysis, method, *asked)
        show_json(data)
        return int(bool(data["since"]["new"]) if "since" in data else not analysis.verdict(method).passes)
    report = survey(analysis, method, arguments.effort, arguments.since)
    chosen = report.numbered(arguments.problem)
    show([verdict_line(request, method), *excuse_lines(request, method)])
    show(_lead(request, report, size))
    _show_problems(request, report, chosen, size)
    if table := found.lr:
        for cell in settled_cells(table) if arguments.settled else ():
            reasons = " ".join(why_settled(table.grammar, r).text for r in table.settled(cell.row, cell.column))
            show(wrapped([Piece(found.title(cell), "settled"), Piece(f"  {reasons}")], size, 4))
        if not (report.since or arguments.problem):
            show(reason_lines(table.grammar, audit(table), size))
    return int(bool(report.since.new) if report.since else not analysis.verdict(method).passes)


def _lead(request: Request, report: Survey, size: int) -> Iterator[Line]:
    if since := report.since:
        new = count(len(since.new), "new conflict") if since.new else "No new conflicts"
        gone = f"; {since.gone:,} gone" if since.gone else ""
        yield [Piece(f"{new} since {visible(report.old)}{gone}", "bad" if since.new else "good")]
    if report.problems and not request.arguments.problem:
        yield from wrapped([Piece(tally(report.problems), "heading")], size)
        rows = overview(explorable(request.analysis, request.method), report.problems, size)
        for row, problem in zip(rows, report.problems, strict=True):
            yield row
            yield from ([Piece(" " * 6), *line] for line in since_lines(since, problem, size - 6))
    if report.problems:
        yield []


def _show_problems(request: Request, report: Survey, chosen: list[tuple[int, Problem]], size: int) -> None:
    arguments, clashes = request.arguments, explorable(request.analysis, request.method)
    detailed = len(chosen) if arguments.all else MOST_DETAILED
    for index, (number, problem) in enumerate(chosen if arguments.fixes else chosen[:detailed]):
        title = f"Problem {number} of {len(report.problems)}: {problem.title} ({count(len(problem.cells), 'cell')})"
        show(wrapped([Piece(title, "bad")], size, 2))
        show([*harm_lines(problem, size), *since_lines(report.since, problem, size)])
        show(root_lines(clashes, problem, size))
        if index < detailed:
            show(list(_problem_lines(request, problem, size)))
        if arguments.fixes:
            show(list(_fixes_lines(request, problem, size)))
        show([[]])
    if len(chosen) > detailed:
        text = f"{detailed} of {len(chosen):,} problems were explained. --problem N explains another, and --all each."
        show(wrapped([Piece(text, "dim")], size))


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


def _fixes_lines(request: Request, problem: Problem, size: int) -> Iterator[Line]:
    trials = try_fixes(request.analysis, request.method, problem, request.arguments.effort)
    for fix in (*trials.fixes, *trials.advice):
        yield from ([], *wrapped([fix_heading(fix)], size, 2))
        yield from fix_lines(fix, request.analysis.source.text, size)
    if not (trials.fixes or trials.advice):
        yield from ([], *wrapped([Piece(no_fix_words(trials), "dim")], size))
