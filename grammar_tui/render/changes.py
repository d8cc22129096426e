"""Changes to a grammar as lines: a fix with its diff, and the steps of a transformation."""

from collections.abc import Iterator
from difflib import unified_diff

from grammar_tui.explain.fixes.trial import Fix, Trials
from grammar_tui.model.words import count, visible
from grammar_tui.render.lines import Line, Piece, wrapped
from grammar_tui.transform.rewriter import Step

MOST_DIFF_LINES = 300


def no_fix_words(trials: Trials) -> str:
    if not trials.failed:
        return "No fix that is known to keep the language applies here, so the rules need a change by hand."
    return f"These were tried, and none is a safe way to fewer conflicts: {'; '.join(trials.failed[:8])}."


def diff_lines(old: str, new: str, context: int = 1) -> Iterator[Line]:
    lines = list(unified_diff(old.split("\n"), new.split("\n"), n=context, lineterm=""))[2:]
    for line in lines[:MOST_DIFF_LINES]:
        yield [Piece(visible(line.expandtabs(4)), {"+": "good", "-": "bad"}.get(line[0], "dim"))]
    if len(lines) > MOST_DIFF_LINES:
        yield [Piece(f"… and {len(lines) - MOST_DIFF_LINES:,} more lines", "dim")]


def fix_lines(fix: Fix, text: str, size: int) -> Iterator[Line]:
    same = (
        "The rules stay the same."
        if fix.compared is None
        else f"The language is the same up to {count(fix.compared, 'token')}."
    )
    for sentence in (f"Conflicts: {fix.before:,} before, {fix.after:,} after. {same}", *fix.notes):
        yield from wrapped(
            [Piece(f"  {sentence}", "warning" if "no longer" in sentence or "changes" in sentence else "")], size, 4
        )
    yield from ([Piece("  "), *line] for line in diff_lines(text, fix.text))


def step_lines(steps: list[Step], size: int) -> Iterator[Line]:
    for number, step in enumerate(steps, 1):
        yield from wrapped([Piece(f"{number}. {step.reason}", "heading")], size, 3)
        for sign, role, lines in (("-", "bad", step.removed), ("+", "good", step.added)):
            yield from (part for line in lines for part in wrapped([Piece(f"   {sign} {line}", role)], size, 7))
