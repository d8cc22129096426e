"""Steps over OCaml code without reading it."""

import re
from collections.abc import Iterator

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source, Span

_CHARACTER = r"'(?:[^\\'\n]|\\(?:[\\'\"ntbr ]|\d{3}|x[0-9a-fA-F]{2}|o[0-7]{3}))'"
# A name takes its primes with it, and a quote that begins no character belongs to a type variable.
_NEXT = re.compile(
    rf"""(?>(?: [^{{}}()*%"'\w]++ | \w[\w']*+ | {_CHARACTER} | ['] | \((?!\*) | \*(?!\)) | \) | %(?!\}}) )*)
    (?P<sign> \(\* | \*\) | %\}} | " | \{{(?:%%?[\w.]++\s*+)?(?P<fence>[a-z_]*+)\| | [{{}}] )?""",
    re.VERBOSE,
)
STRING = re.compile(r'(?s)"(?>(?:[^"\\]++|\\.)*)"')
_IN_TYPE = re.compile(r"->|\[>|\(\*|>")
_IN_ATTRIBUTE = re.compile(rf'{_CHARACTER}|[\[\]"]')
_WORD = re.compile(rf"{_CHARACTER}|\(\*|\"|\$\d{{1,9}}|\$?[^\W\d][\w']*+")


def unclosed(source: Source, start: int, opener: str) -> SourceError:
    return SourceError(source, Span(start, start + len(opener)), f"this {opener} is never closed")


def _string_end(source: Source, start: int) -> int:
    if match := STRING.match(source.text, start):
        return match.end()
    raise unclosed(source, start, '"')


def code_end(source: Source, start: int, opener: str) -> int:
    """Just past what closes the `{`, `%{` or `(*` at `start`."""
    text, position = source.text, start + len(opener)
    braces, comments = 1, [start] * (opener == "(*")
    while (match := _NEXT.match(text, position)) and (sign := match["sign"]):
        at, position = match.span("sign")
        if sign == '"':
            position = _string_end(source, at)
        elif match["fence"] is not None:
            if (end := text.find(f"|{match['fence']}}}", position)) < 0:
                raise unclosed(source, at, sign)
            position = end + len(match["fence"]) + 2
        elif sign == "(*":
            comments.append(at)
        elif comments:
            if sign == "*)":
                comments.pop()
                if not comments and opener == "(*":
                    return position
        elif opener == "%{":
            if sign == "%}":
                return position
        elif sign != "*)":
            braces += 1 if sign == "{" else -1
            if not braces:
                return position
    raise unclosed(source, *((comments[0], "(*") if comments else (start, opener)))


def type_end(source: Source, start: int) -> int:
    position = start + 1
    while match := _IN_TYPE.search(source.text, position):
        if match[0] == ">":
            return match.end()
        position = code_end(source, match.start(), "(*") if match[0] == "(*" else match.end()
    raise unclosed(source, start, "<")


def attribute_end(source: Source, start: int) -> int:
    position, depth = start, 0
    while match := _IN_ATTRIBUTE.search(source.text, position):
        position = _string_end(source, match.start()) if match[0] == '"' else match.end()
        depth += (match[0] == "[") - (match[0] == "]")
        if not depth:
            return position
    raise unclosed(source, start, "[@")


def words(source: Source, code: Span) -> Iterator[re.Match[str]]:
    """The names and the `$n` of an action, outside its strings and comments."""
    position = code.start
    while match := _WORD.search(source.text, position, code.end):
        position = match.end()
        try:
            if match[0] == '"':
                position = _string_end(source, match.start())
            elif match[0] == "(*":
                position = code_end(source, match.start(), "(*")
            elif match[0][0] != "'":
                yield match
        except SourceError:  # it stands inside a quoted string
            return
