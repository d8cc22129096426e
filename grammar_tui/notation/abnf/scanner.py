"""The words of ABNF, a line at a time."""

import re

from grammar_tui.model.source import Span
from grammar_tui.notation.cursor import Word

NAME = r"[A-Za-z][-A-Za-z0-9_]*+"
_WORD = re.compile(
    rf"""[^\S\n]*+(?:(?P<name>{NAME})|(?P<string>(?:%[sSiI])?"[^"\n]*+")|(?P<value>%[bdxBDX][-.0-9A-Za-z]*+)
    |(?P<repeat>[0-9]*+[*\#][0-9]*+|[0-9]++)|(?P<mark>=/|[=/()\[\]])|(?P<comment>;[^\n]*+)
    |(?P<prose><(?:[^>\n]*+|[^<>\n]*+(?:\n[ \t]++[^<>\n=]++){{1,4}})>)|(?P<bad>[^\n]))""",
    re.VERBOSE,
)


def scan_line(text: str, at: int) -> list[Word]:
    """Up to the line's end or its first bad character. Only a prose value may run on to further lines."""
    words = []
    while match := _WORD.match(text, at):
        kind = match.lastgroup or ""
        if kind == "bad" and match[kind].isspace():
            break
        words.append(Word(match[kind] if kind == "mark" else kind, match[kind], Span(*match.span(kind))))
        if kind == "bad":
            break
        at = match.end()
    return words
