"""Where a file's definitions and alternatives stand, and edits to its text."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.source import Span

_REST_OF_LINE = re.compile(r"(?>(?:[ \t]++|/\*[^\n]*?\*/|\(\*[^\n]*?\*\)|\(\d+\))*)(?:(?://|#)[^\n]*)?(?=\n|\Z)")


class Written(NamedTuple):
    """One alternative. With options in it, it stands for several rules."""

    opener: Span  # the arrow or the bar before it
    extent: Span  # with all that travels with it: names, tags, its action, its %prec, its alias


class Definition(NamedTuple):
    name: str
    span: Span  # from its modifiers to its terminator
    head: Span
    alternatives: list[Written]
    regular: bool = True  # else its alternatives cannot be changed one by one, as in `0 | 1 | ... | 9`


class Edit(NamedTuple):
    start: int
    end: int
    text: str


class CannotEdit(GrammarTuiError):
    """The notation has no way to write this change. The message says why."""


def applied(text: str, edits: Iterable[Edit]) -> str:
    pieces, position = [], 0
    for start, end, new in sorted(dict.fromkeys(edits), key=lambda edit: edit[:2]):
        pieces += [text[position:start], new]
        position = max(position, end)
    return "".join([*pieces, text[position:]])


def line_start(text: str, at: int) -> int:
    return text.rfind("\n", 0, at) + 1


def lines_before(text: str, at: int, lines: list[str]) -> Edit:
    """Whole lines above what begins at this place."""
    start, new = line_start(text, at), "".join(f"{line}\n" for line in lines)
    return Edit(at, at, f"\n{new}") if text[start:at].strip() else Edit(start, start, new)


def lines_after(text: str, at: int, lines: list[str]) -> Edit:
    """Whole lines below what ends at this place. A comment beside it stays beside it."""
    rest, new = _REST_OF_LINE.match(text, at), "".join(f"\n{line}" for line in lines)
    return Edit(rest.end(), rest.end(), new) if rest else Edit(at, at, f"{new}\n")
