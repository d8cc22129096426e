"""The characters that a part of a lexer rule stands for."""

import re
import sys
from array import array
from functools import cache, lru_cache

from grammar_tui.lexing.regex_tree import ANY, Chars
from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.antlr.syntax.scanner import ESCAPED
from grammar_tui.notation.antlr.syntax.tree import CharSet, Not, Range, Ref, Text, Wildcard

_MEMBER = re.compile(r"\\(?:([pP])\{([\w=. -]{1,99})\}|u\{([0-9a-fA-F]{1,8})\}|u([0-9a-fA-F]{4})|(.))|.")
_ESCAPED = ESCAPED | {"]": "]", "-": "-"}
_OWN_PROPERTIES = {
    "emojipresentation=emojidefault": r"\p{Emoji_Presentation}",
    "emojipresentation=textdefault": r"[\p{Emoji}--\p{Emoji_Presentation}]",
    "emojipresentation=text": r"\P{Emoji}",
    "emojirk": r"[\p{Regional_Indicator}*#0-9\xa9\xae\u2122\u3030\u303d]",
    "emojinrk": r"[\p{Emoji}--[\p{Regional_Indicator}*#0-9\xa9\xae\u2122\u3030\u303d]]",
}


def chars_of(atom: Ref | Text | Range | CharSet | Wildcard | Not, source: Source, caseless: bool) -> Chars:
    """Of something that must be one character."""
    match atom:
        case Wildcard():
            return ANY
        case Not():
            return ~Chars.of(pair for one in atom.members for pair in chars_of(one, source, caseless).ranges)
        case Range():
            return between(atom.first, atom.last, caseless)
        case CharSet():
            return _set(atom, source, caseless)
        case Text() if len(atom.value) == 1:
            return between(ord(atom.value), ord(atom.value), caseless)
    raise SourceError(source, atom.span, "in a lexer rule, ~ takes only single characters, ranges and sets")


@lru_cache(maxsize=4096)
def between(first: int, last: int, caseless: bool) -> Chars:
    """ANTLR adds the other case only where both ends are of one case, and the two ranges are equally long."""
    if caseless:
        lower, upper = (_lower(first), _lower(last)), (_upper(first), _upper(last))
        if (lower[0] == first) == (lower[1] == last) and lower[1] - lower[0] == upper[1] - upper[0] >= 0:
            return Chars.of((lower, upper))
    return Chars(((first, last),))


def _lower(code: int) -> int:
    return ord(chr(code).lower()[0])


def _upper(code: int) -> int:
    return next((ord(other) for other in (chr(code).upper(), chr(code).title()) if len(other) == 1), code)


def _set(atom: CharSet, source: Source, caseless: bool) -> Chars:
    def fault(match: re.Match[str], message: str) -> SourceError:
        return SourceError(source, Span(atom.span.start + match.start(), atom.span.start + match.end()), message)

    def code(match: re.Match[str]) -> int:
        if match[1]:
            raise fault(match, "a property cannot be the end of a range")
        if (digits := match[3] or match[4]) and int(digits, 16) <= sys.maxunicode:
            return int(digits, 16)
        if match[0][0] == "\\" and match[5] not in _ESCAPED:
            raise fault(match, f"ANTLR has no escape {match[0]} in a set")
        return ord(_ESCAPED[match[5]] if match[5] else match[0])

    members = list(_MEMBER.finditer(atom.spelling, 1, len(atom.spelling) - 1))[::-1]
    if not members:
        raise SourceError(source, atom.span, "a set cannot be empty")
    ranges: list[tuple[int, int]] = []
    while members:
        first = last = members.pop()
        if len(members) > 1 and members[-1][0] == "-":
            _, last = members.pop(), members.pop()
        if first[1] and last is first:
            if (chars := _property(first[2])) is None:
                raise fault(first, f"Unicode has no property {first[2]}")
            ranges += (chars if first[1] == "p" else ~chars).ranges
        elif code(first) > code(last):
            raise fault(first, f"the range {first[0]}-{last[0]} is empty")
        else:
            ranges += between(code(first), code(last), caseless).ranges
    return Chars.of(ranges)


@lru_cache(maxsize=512)
def _property(name: str) -> Chars | None:
    import regex  # slow to load

    try:
        pattern = regex.compile(_OWN_PROPERTIES.get(name.lower(), rf"\p{{{name}}}") + "+", regex.VERSION1)
    except regex.error:
        return None
    return Chars(tuple((run.start(), run.end() - 1) for run in pattern.finditer(_every_character())))


@cache
def _every_character() -> str:
    return array("I", range(sys.maxunicode + 1)).tobytes().decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")
