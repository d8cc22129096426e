"""The words of a `.g4` file."""

import re
from collections.abc import Iterator

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import visible
from grammar_tui.notation.cursor import Word
from grammar_tui.notation.limits import MAX_WORD_LENGTH

_BLANKS = r"(?>(?:[ \t\n\f\ufeff]+|//[^\n]*|/\*(?s:.*?)(?:\*/|\Z))*)"
_WORD = re.compile(
    _BLANKS + r"(?:(?P<NAME>[^\W\d_][\w\xb7\u0300-\u036f]*)|(?P<TEXT>'(?>(?:[^'\\\n]+|\\.)*)')|(?P<NUMBER>[0-9]+)"
    r"|(?P<MARK>::|->|\+=|\.\.|[:;,()|?*+~.=<>#@}])|(?P<OTHER>.)|\Z)"
)
_BRACE = re.compile(_BLANKS + r"\{")
_SET = re.compile(r"\[(?>(?:[^\]\\\n]+|\\.)*)\]")
# A quote that is not closed on its line is no string, as in Rust's lifetimes.
_STRINGS = r"""|\\.|"(?>(?:[^"\\\n]+|\\[\s\S]){0,999})"|'(?>(?:[^'\\\n]+|\\.){0,999})'"""
_IN_CODE = {
    "{": re.compile(r"[{}]|//[^\n]*|/\*(?s:.*?)(?:\*/|\Z)" + _STRINGS),
    "[": re.compile(r"[\[\]]" + _STRINGS),
}
_KEYWORDS = frozenset(
    ("grammar", "lexer", "parser", "import", "fragment", "mode", "returns", "locals", "throws", "catch", "finally")
)
_SECTIONS = ("options", "tokens", "channels")  # keywords only before a brace
_ESCAPE = re.compile(r"\\(?:u\{([0-9a-fA-F]{1,8})\}|u([0-9a-fA-F]{4})|(.))")
ESCAPED = {"n": "\n", "r": "\r", "t": "\t", "b": "\b", "f": "\f", "\\": "\\"}


def words(source: Source) -> Iterator[Word]:
    text, at, last = source.text, 0, ""
    name, in_body, in_section = "", False, False  # a bracket opens a set only in a lexer rule
    while (match := _WORD.match(text, at)) and (kind := match.lastgroup):
        start, at = match.span(kind)
        word = match[kind]
        if at - start > MAX_WORD_LENGTH:
            raise SourceError(source, Span(start, at), f"longer than the limit of {MAX_WORD_LENGTH:,} characters")
        if kind == "NAME":
            if word in _KEYWORDS:
                kind = word
            elif word in _SECTIONS and (brace := _BRACE.match(text, at)):
                kind, at, in_section = word, brace.end(), True
            elif not in_body and not in_section and last not in ("throws", ",", "."):
                name = word
        elif kind == "MARK":
            kind = word
            if in_section:
                in_section = word != "}"
            elif word in (":", ";"):
                in_body = word == ":"
        elif kind == "OTHER":
            kind, at = _bracketed(source, start, in_body and name[:1].isupper())
            word = text[start:at]
        yield Word(last := kind, word, Span(start, at))


def _bracketed(source: Source, start: int, in_token: bool) -> tuple[str, int]:
    text, first = source.text, source.text[start]
    if first == "[" and in_token:
        if found := _SET.match(text, start):
            return "SET", found.end()
        message = "this set is not closed on its line"
    elif first in _IN_CODE:
        depth = 0
        for found in _IN_CODE[first].finditer(text, start):
            depth += (found[0] == first) - (found[0] in ("}", "]"))
            if not depth:
                return "CODE" if first == "{" else "ARGUMENTS", found.end()
        message = f"this {first} is never closed"
    elif first == "'":
        message = "this literal is not closed on its line"
    elif first == '"':
        message = "ANTLR writes a literal in single quotes"
    else:
        message = f"{visible(first)} has no meaning here"
    raise SourceError(source, Span(start, start + 1), message)


def literal_value(source: Source, word: Word) -> str:
    def unescaped(match: re.Match[str]) -> str:
        if (digits := match[1] or match[2]) and int(digits, 16) < 0x110000:
            return chr(int(digits, 16))
        if match[3] == "'" or match[3] in ESCAPED:
            return ESCAPED.get(match[3], "'")
        start = word.span.start + 1
        raise SourceError(source, Span(start + match.start(), start + match.end()), f"ANTLR has no escape {match[0]}")

    inside = word.text[1:-1]
    if not inside:
        raise SourceError(source, word.span, "a literal cannot be empty")
    if "\\" not in inside:
        return inside
    # Two escapes may be the halves of one character.
    return _ESCAPE.sub(unescaped, inside).encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
