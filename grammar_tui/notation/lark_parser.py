"""Lark parsers for our own notations, fed by our scanners."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer
from lark.lexer import Lexer


class _Scanned(Lexer):
    """Hands Lark the tokens that a scanner has already cut."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, tokens: Any) -> Iterator[Token]:  # type: ignore[override]
        return iter(tokens)


def parser_for(path: Path, transformer: Transformer[Token, Any] | None = None) -> Lark:
    """The transformer runs during the parse, so no depth of nesting causes recursion."""
    return Lark(path.read_text("utf-8"), parser="lalr", lexer=_Scanned, transformer=transformer)
