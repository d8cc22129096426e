"""A right side that is a regular expression, and would make no sense as symbols, is one terminal."""

import re
import warnings
from collections.abc import Iterator
from itertools import pairwise

from grammar_tui.model.diagnostics import note
from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.finding.lines import Lines
from grammar_tui.notation.bnf.lexeme import CLOSERS, POSTFIX, Kind, Line, at

_SIGN = re.compile(r"\[\^?[^\]]{0,80}\w-\w[^\]]{0,80}\]|\[\^[^\]]{1,80}\]|\\[dws][*+{]|(?<!\.)\.[*+]")
_CLASS = re.compile(r"""\[(?:\\.|[^\]\\]){1,200}\]""")
_RAW = re.compile(r"""r(["'])(.+)\1""")
_REGEX, _SYMBOLS = "one terminal", "symbols"


def join_regexes(attempt: Attempt, lines: Lines) -> None:
    heads = {line[0].text for line in lines.lines if lines.head_size(line, lines.arrow)}
    found = [(line, *part) for line in lines.lines for part in _regexes(line, lines, heads)]
    if not found or attempt.decide("regexes", _REGEX, (_REGEX, _SYMBOLS)) != _REGEX:
        return
    for line, start, end, regex in reversed(found):
        line[start:end] = [line[start].through(line[end - 1], Kind.PATTERN, regex)]
    line, start, *_ = found[0]
    attempt.say(note("layout", "this is read as a regular expression, so it is one terminal", line[start].span))


def _regexes(line: Line, lines: Lines, heads: set[str]) -> Iterator[tuple[int, int, str]]:
    """Each stretch between bars that have blanks around them."""
    size = lines.head_size(line, lines.arrow)
    if not size and line[0].mark != "|":
        return
    last = len(line) - (line[-1].mark in (";", ".") and line[-1].spaced)
    bars = [n for n in range(size + 1, last) if line[n].mark == "|" and line[n].spaced and at(line, n + 1).spaced]
    for start, end in zip([size, *bars], [*bars, last], strict=True):
        if (part := line[start + 1 : end]) and (regex := _regex(part, lines.source.text, heads)):
            yield start + 1, end, regex


def _regex(part: Line, source: str, heads: set[str]) -> str | None:
    text = source[part[0].start : part[-1].end].rstrip()
    if raw := _RAW.fullmatch(text):
        return _checked(raw[2]) if len(part) == 2 or part[-1].kind is Kind.FAULT else None
    if len(text) > 500 or not _SIGN.search(text) or not _is_garbled(part):
        return None
    outside = _CLASS.sub("", text)
    named = [x for x in part if x.kind is Kind.ANGLE or (x.kind is Kind.WORD and x.text in heads and len(x.text) > 1)]
    listed = any(a.kind is Kind.QUOTED and b.mark == "," for a, b in pairwise(part))  # as ISO joins symbols
    if named or listed or len(outside.split()) > 3 or re.search(r"\w\s+\w|<\w+>", outside):
        return None
    quotes = [x for x in part if x.kind is Kind.QUOTED]
    if part[-1].kind is Kind.FAULT or any(_SIGN.search(x.text) or "[" in x.text for x in quotes):
        return _checked(text) if len(outside.split()) == 1 else None
    return _checked("".join(re.escape(x.text) if x.kind is Kind.QUOTED else source[x.start : x.end] for x in part))


def _is_garbled(part: Line) -> bool:
    """Whether it has what EBNF lacks: a stray quote or backslash, or a repeated sign."""
    in_class = False
    for index, lexeme in enumerate(part):
        before = at(part, index - 1)
        in_class = lexeme.mark == "[" or (in_class and before.mark != "]")
        repeats_sign = lexeme.mark in POSTFIX and before.mark not in ("", "|", *POSTFIX, *CLOSERS)
        if lexeme.kind is Kind.FAULT or (not in_class and (lexeme.mark in ("\\", "$") or repeats_sign)):
            return True
    return False


def _checked(regex: str) -> str | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return regex if re.compile(f"(?:{regex})") else None
    except (re.error, RecursionError, OverflowError):
        return None
