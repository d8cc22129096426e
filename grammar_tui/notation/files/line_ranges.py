"""The stretch of a file that `--lines` names."""

import re

from grammar_tui.model.diagnostics import Answers, GrammarTuiError


def line_range(text: str, lines: int) -> tuple[int, int]:
    """From `3-9`, `3-`, `-9` or `3`, for a file of so many lines."""
    match = re.fullmatch(r" *([0-9]{0,9}) *(?:([-–:]) *([0-9]{0,9}) *)?", text)
    first, last = (int(match[1] or 1), int(match[3 if match[2] else 1] or lines)) if match else (0, 0)
    if first > lines:
        raise GrammarTuiError(f"--lines {text} begins past the file's last line")
    if not 0 < first <= last:
        raise GrammarTuiError(f"--lines takes a first and a last line, such as 3-20, and not {text}")
    return first, min(last, lines)


def after_edit(answers: Answers, old: str, new: str) -> Answers:
    """The chosen lines move with the text, and take in what is added at their edges."""
    before, after, given = old.split("\n"), new.split("\n"), dict(answers)
    if given.get("lines", "all") == "all" or old == new:
        return answers
    try:
        first, last = line_range(given["lines"], len(before))
    except GrammarTuiError:
        return answers
    head = _common(before, after)
    tail = _common(before[head:][::-1], after[head:][::-1])
    growth, end = len(after) - len(before), len(before) - tail
    if head <= last:
        first = first + growth if head < first - 1 >= end else min(first, head + 1)
        last = max(last, end) + growth
    return tuple((given | {"lines": f"{first}-{max(first, last)}"}).items())


def _common(a: list[str], b: list[str]) -> int:
    return next((n for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
