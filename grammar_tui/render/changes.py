"""Changes to a grammar as lines: a fix with its diff, and the steps of a transformation."""

from collections.abc import Iterable, Iterator
from difflib import unified_diff
from typing import TYPE_CHECKING

from grammar_tui.model.words import count, listing, visible
from grammar_tui.render.lines import Line, Piece, wrapped
from grammar_tui.transform.rewriter import Step

if TYPE_CHECKING:
    from grammar_tui.explain.fixes.trial import Fix, Trials

MOST_DIFF_LINES = 300


def no_fix_words(trials: "Trials") -> str:
    if not trials.failed:
        return "No fix that is known to keep the language applies here, so the rules need a change by hand."
    return f"These were tried, and none is a safe way to fewer conflicts: {'; '.join(trials.failed[:8])}."


def diff_lines(old: str, new: str, context: int = 1, most: int | None = MOST_DIFF_LINES) -> Iterator[Line]:
    lines = list(unified_diff(old.split("\n"), new.split("\n"), n=context, lineterm=""))[2:]
    for line in lines[:most]:
        yield [Piece(visible(line.expandtabs(4)), {"+": "good", "-": "bad"}.get(line[0], "dim"))]
    if most and len(lines) > most:
        yield [Piece(f"… and {len(lines) - most:,} more lines", "dim")]


def fix_heading(fix: "Fix") -> Piece:
    if fix.adapt:
        return Piece(f"Advice: {fix.title}", "warning")
    return Piece(f"Cure: {fix.title}", "good") if fix.kind == "cure" else Piece(f"Silence: {fix.title}", "warning")


def _lines_words(lines: tuple[int, ...]) -> str:
    return f"line{'s' * (len(lines) > 1)} {listing(list(map(str, lines)))}"


def fix_notes(fix: "Fix", size: int) -> Iterator[Line]:
    if fix.compared is None:
        same = "The rules stay the same, so it keeps the language by construction."
    elif fix.exact:
        same = "It keeps the language by construction."
    else:
        same = f"The language was compared up to {count(fix.compared, 'token')}, and is the same so far."
    said = [(f"Conflicts: {fix.before:,} before, {fix.after:,} after. {same}", False)]
    if fix.lost is not None:
        said.append((f"This valid sentence stays rejected: {visible(' '.join(fix.lost)) or 'ε'}", True))
    elif fix.kind == "silence":
        said.append(("It keeps the parser's choice, which was not shown to be harmless.", True))
    if fix.adapt:
        said.append((f"Make this change by hand, and adapt the actions on {_lines_words(fix.adapt)}.", True))
    said += [(note, "no longer" in note or "changes" in note) for note in fix.notes]
    for sentence, warns in said:
        yield from wrapped([Piece(f"  {sentence}", "warning" * warns)], size, 4)


def fix_lines(fix: "Fix", text: str, size: int) -> Iterator[Line]:
    yield from fix_notes(fix, size)
    yield from ([Piece("  "), *line] for line in diff_lines(text, fix.text))


def cured_words(applied: list["Fix"], left: int, done: str = "applied") -> str:
    if not applied:
        return f"No fix was {done}, and the grammar has {count(left, 'conflict') if left else 'no conflicts'}."
    return f"{count(len(applied), 'fix', 'fixes')} {done}. Conflicts: {applied[0].before:,} before, {left:,} after."


def applied_lines(fixes: Iterable["Fix"], size: int) -> Iterator[Line]:
    for fix in fixes:
        yield from (*wrapped([fix_heading(fix)], size, 2), *fix_notes(fix, size))


def withheld_lines(fixes: list["Fix"], size: int) -> Iterator[Line]:
    for title in dict.fromkeys(fix.title for fix in fixes):
        yield from wrapped([Piece(f"Not applied, since it would disturb actions: {title}", "warning")], size, 2)


def step_lines(steps: list[Step], size: int) -> Iterator[Line]:
    for number, step in enumerate(steps, 1):
        yield from wrapped([Piece(f"{number}. {step.reason}", "heading")], size, 3)
        for sign, role, lines in (("-", "bad", step.removed), ("+", "good", step.added)):
            yield from (part for line in lines for part in wrapped([Piece(f"   {sign} {line}", role)], size, 7))
