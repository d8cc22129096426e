"""Cuts a Menhir file into words and marks, up to its second %%."""

import re

from grammar_tui.model.diagnostics import LimitError, SourceError
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import visible
from grammar_tui.notation.cursor import Word
from grammar_tui.notation.limits import MAX_WORD_LENGTH, count_words
from grammar_tui.notation.menhir.code import attribute_end, code_end, type_end, unclosed

_TOKEN = re.compile(
    r"""\s*+(?: (?P<name>[^\W\d]\w*+) | (?P<alias>"(?>(?:[^"\\\n]++|\\.)*)") | (?P<directive>%[a-z_]++)
      | (?P<comment>//[^\n]*+) | (?P<opener>%\{|\{|\(\*|/\*|<|%?\[@) | (?P<mark>%%|:=|==|[:;|=(),?*+~])
      | (?P<end>\Z) | (?P<stray>.) )""",
    re.VERBOSE,
)
_KINDS = {"%{": "header", "{": "action", "(*": "comment", "/*": "comment", "<": "type"}


def _end(source: Source, start: int, opener: str) -> int:
    if opener == "<":
        return type_end(source, start)
    if opener[-1] == "@":
        return attribute_end(source, start)
    if opener != "/*":
        return code_end(source, start, opener)
    if (end := source.text.find("*/", start + 2)) < 0:
        raise unclosed(source, start, opener)
    return end + 2


def scan(source: Source) -> tuple[list[Word], list[Span]]:
    """The tokens, of which the last is `end`, and the comments. Attributes are left out."""
    text, position, sections = source.text, 0, 0
    tokens: list[Word] = []
    comments: list[Span] = []
    while True:
        match = _TOKEN.match(text, position)
        assert match
        kind = match.lastgroup or ""
        word, (start, position) = match[kind], match.span(kind)
        sections += word == "%%"
        if kind == "end" or sections == 2:
            at = tokens[-1].span.end if tokens and kind == "end" else start
            return [*tokens, Word("end", word, Span(at, at))], comments
        if kind == "stray":
            hint = {"'": '; a token needs a name, and may have an alias: %token PLUS "+"', '"': " that is never closed"}
            raise SourceError(source, Span(start, position), f"unexpected {visible(word)}{hint.get(word, '')}")
        if kind == "opener":
            kind, position = _KINDS.get(word, "attribute"), _end(source, start, word)
        elif len(word) > MAX_WORD_LENGTH and kind != "comment":
            raise LimitError(f"{source.name}: a word passes the limit of {MAX_WORD_LENGTH:,} characters")
        if kind == "comment":
            comments.append(Span(start, position))
        elif kind != "attribute":
            tokens.append(Word(word if kind == "mark" else kind, text[start:position], Span(start, position)))
            if not len(tokens) & 1023:
                count_words(len(tokens))
