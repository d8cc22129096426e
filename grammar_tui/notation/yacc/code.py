"""Steps over C, C++, Java, D or Go code without reading it."""

import re

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source, Span

_SPLICE = r"(?>(?:\\[ \f\t\v]*\n)*)"  # C joins a line that ends in a backslash to the next, even inside /*
# Text in which braces mean nothing. A quote that is not closed on its line is just a character.
OPAQUE = rf'''
    /{_SPLICE}\*[\s\S]*?\*{_SPLICE}/ | /{_SPLICE}/(?>(?:[^\n\\]++|\\[ \f\t\v]*\n|\\)*)
  | """\n[\s\S]*?"""
  | "(?<=R")(?P<fence>[^\s()\\"]{{0,16}})\([\s\S]*?\)(?P=fence)"
  | "(?>(?:[^"\\\n]++|\\[\s\S])*)"
  | '(?>(?:[^'\\\n]++|\\[\s\S])*)'
  | `[^`]*+`
'''
_NUMBER = r"(?<![\w.])\d[\w.]*+(?>(?:'[\w.]++)*)"  # with C++'s digit separators, 1'000

# Each match runs to the next thing that counts, so Python sees only those.
_TO_BRACE = re.compile(
    rf"""(?>(?: [^{{}}<%/"'`\d]++ | {OPAQUE} | {_NUMBER}
        | <{_SPLICE}< | <(?!{_SPLICE}%) | %(?!{_SPLICE}>) | /(?!{_SPLICE}\*) | ["'`\d] )*)
    (?P<brace>\{{|<{_SPLICE}%|\}}|%{_SPLICE}>)?""",
    re.VERBOSE,
)
_TO_PROLOGUE_END = re.compile(
    rf"""(?>(?: [^%/"'`\d]++ | {OPAQUE} | {_NUMBER} | %(?!\}}) | [/"'`\d] )*) (?P<end>%\}})?""", re.VERBOSE
)


def braces_end(source: Source, start: int) -> int:
    """Just past the brace that closes the one at `start`."""
    depth, position = 1, start + 1
    while depth:
        match = _TO_BRACE.match(source.text, position)
        if not match or not match["brace"]:
            raise SourceError(source, Span(start, start + 1), "this { is never closed")
        depth += 1 if match["brace"][0] in "{<" else -1
        position = match.end()
    return position


def prologue_end(source: Source, start: int) -> int:
    match = _TO_PROLOGUE_END.match(source.text, start + 2)
    if not match or not match["end"]:
        raise SourceError(source, Span(start, start + 2), "this %{ is never closed with %}")
    return match.end()
