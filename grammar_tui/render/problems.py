"""Problems as lines: what each does to the parser, where its root is, and which change brought it."""

from collections import Counter
from collections.abc import Iterator

from grammar_tui.explain.conflicts.history.since import MOST_NAMED, Change, Since
from grammar_tui.explain.conflicts.kinds import Conflicts
from grammar_tui.explain.conflicts.model import Problem
from grammar_tui.explain.facts import Reason
from grammar_tui.model.words import count, listing, visible
from grammar_tui.render.lines import Line, Piece, clipped, padded, width, wrapped
from grammar_tui.render.reasons import reason_lines

EFFECT_ROLES = {"rejects": "bad", "groups": "warning", "unknown": "warning", "unreached": "dim"}
_TALLIES = {
    "rejects": ("rejects valid input", "reject valid input"),
    "groups": ("only picks a tree", "only pick a tree"),
    "unknown": ("has no known effect", "have no known effect"),
    "unreached": ("is never reached", "are never reached"),
}


def problem_line(conflicts: Conflicts, problem: Problem) -> int:
    """That of its root, or else of a rule in its first cell."""
    grammar, rule = conflicts.table.grammar, problem.root and problem.root.rule
    rule = rule or conflicts.rivals(problem.cells[0])[-1].items[0][0]
    return grammar.line_of(grammar.rules[rule])


def effect_piece(problem: Problem) -> Piece:
    return Piece(problem.effect.kind, EFFECT_ROLES[problem.effect.kind]) if problem.effect else Piece("…", "dim")


def tally(problems: list[Problem]) -> str:
    kinds = Counter[str](problem.effect.kind for problem in problems if problem.effect)
    parts = [f"{kinds[kind]:,} {words[kinds[kind] > 1]}" for kind, words in _TALLIES.items() if kinds[kind]]
    return count(len(problems), "problem") + (f": {', '.join(parts)}" if parts else "")


def overview(conflicts: Conflicts, problems: list[Problem], size: int) -> Iterator[Line]:
    """One line for each."""
    rows = [
        [
            Piece(f"{number}.", "dim"),
            effect_piece(problem),
            Piece(count(len(problem.cells), "cell")),
            Piece(f"line {problem_line(conflicts, problem)}"),
        ]
        for number, problem in enumerate(problems, 1)
    ]
    widths = [max(len(piece.text) for piece in column) for column in zip(*rows, strict=True)]
    for row, problem in zip(rows, problems, strict=True):
        line = [p for n, piece in enumerate(row) for p in (Piece("  "), *padded([piece], widths[n], n in (0, 2)))]
        name = (
            [Piece(problem.pattern), Piece(f": {problem.title}", "dim")] if problem.pattern else [Piece(problem.title)]
        )
        yield [*line, *clipped([Piece("  "), *name], max(size - width(line), 20))]


def brought_words(changes: list[Change], most: int = MOST_NAMED) -> str:
    sure = [change for change in changes if change.confirmed]
    words = listing([visible(str(change)) for change in sure or changes], "and" if sure else "or", most)
    return f"{'brought' if sure else 'perhaps brought'} by {words}" if words else ""


def since_lines(since: Since | None, problem: Problem, size: int) -> Iterator[Line]:
    if since and (fresh := [cell for cell in problem.cells if cell in since.new]):
        lead = "New" if len(fresh) == len(problem.cells) else count(len(fresh), "new cell")
        words = brought_words(since.changes(fresh))
        yield from wrapped([Piece(lead, "warning"), Piece(f", {words}" if words else "")], size, 2)


def harm_lines(problem: Problem, size: int) -> Iterator[Line]:
    if problem.effect:
        yield from wrapped([Piece(problem.effect.text, EFFECT_ROLES[problem.effect.kind])], size, 2)


def root_lines(conflicts: Conflicts, problem: Problem, size: int) -> Iterator[Line]:
    if problem.root:
        yield from wrapped([Piece(f"Root: {problem.pattern}. ", "heading"), Piece(problem.root.text)], size, 2)
        grammar, rule = conflicts.table.grammar, problem.root.rule
        yield from reason_lines(grammar, [Reason("", rule)], size)
