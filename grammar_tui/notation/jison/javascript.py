"""Cuts JavaScript into words, so that it can be stepped over or looked at. It is never run."""

import re
from collections.abc import Iterator

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.cursor import Word

_WORD = re.compile(
    r"""\s*+(?:(?P<COMMENT>//[^\n]*+|/\*[\s\S]*?(?:\*/|\Z)) | (?P<NAME>[\w$@]++)
    | (?P<MARK>[=!]==?|=>|\+\+|--|&&|\|\||[-+<>]=|\S))""",
    re.VERBOSE,
)
# What follows an opener. One that is not closed is just a mark, and so are the next of its kind in that stretch.
_LITERALS = {
    '"': re.compile(r'(?>(?:[^"\\\n]++|\\[\s\S])*)(")?'),
    "'": re.compile(r"(?>(?:[^'\\\n]++|\\[\s\S])*)(')?"),
    "/": re.compile(r"(?>(?:[^/\\\[\n]++|\\.|\[(?>(?:[^\]\\\n]++|\\.)*)\]?)*)(/\w*+)?"),
}
_TEMPLATE = re.compile(r"(?>(?:[^`\\$]++|\\[\s\S]|\$(?!\{))*)(`|\$\{)?")
_BEFORE_A_VALUE = ("return", "typeof", "case", "in", "of", "else", "void", "throw")
_ESCAPE = re.compile(r"(?s)\\(?:x([0-9a-fA-F]{2})|u([0-9a-fA-F]{4})|(.))")
_LETTERS = dict(zip("bfnrtv0\n", [*"\b\f\n\r\t\v\0", ""], strict=True))


def ends_value(word: Word) -> bool:
    if word.kind == "NAME":
        return word.text not in _BEFORE_A_VALUE
    return word.kind in ("STRING", "REGEX", "TEMPLATE", ")", "]", "++", "--")


def words_of(text: str, position: int = 0) -> Iterator[Word]:
    """Without comments. A template comes in pieces, with the words of each ${ } between them."""
    braces: list[bool] = []  # whether each belongs to a template
    unclosed: dict[str, int] = {}
    divides, due = False, position + 50_000
    while match := _WORD.match(text, position):
        kind = match.lastgroup or ""
        start, position = match.span(kind)
        if position > due:
            due = position + 50_000
            report("characters of code", position)
        if kind == "COMMENT":
            continue
        kind = match[kind] if kind == "MARK" else kind
        if kind in _LITERALS and start >= unclosed.get(kind, 0) and not (kind == "/" and divides):
            literal = _LITERALS[kind].match(text, position)
            assert literal
            if literal[1]:
                kind, position = "REGEX" if kind == "/" else "STRING", literal.end()
            else:
                unclosed[kind] = literal.end()
        elif kind == "{":
            braces.append(False)
        elif (kind == "`" or (kind == "}" and braces and braces.pop())) and (rest := _TEMPLATE.match(text, position)):
            kind, position = "${" if rest[1] == "${" else "TEMPLATE", rest.end()
            braces += [True] * (kind == "${")
        word = Word(kind, text[start:position], Span(start, position))
        divides = ends_value(word)
        yield word


def braces_end(source: Source, start: int) -> int:
    """Just past the brace that closes the one at `start`."""
    depth = 0
    for word in words_of(source.text, start):
        depth += (word.kind == "{") - (word.kind == "}")
        if not depth:
            return word.span.end
    raise SourceError(source, Span(start, start + 1), "this { is never closed")


def closed_end(source: Source, start: int, closer: str) -> int:
    """Just past the first closer after the two characters at `start`. Jison looks at nothing between them."""
    end = source.text.find(closer, start + 2)
    if end < 0:
        opener = "%lex" if closer == "/lex" else source.text[start : start + 2]
        raise SourceError(source, Span(start, start + 2), f"this {opener} is never closed with {closer}")
    return end + len(closer)


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda m: _LETTERS.get(m[3], m[3]) if m[3] else chr(int(m[1] or m[2], 16)), text)
