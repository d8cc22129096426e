"""Has Lark group a yacc file's tokens into declarations and rules."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from grammar_tui.model.diagnostics import Diagnostic, SourceError
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import shorten
from grammar_tui.notation.lark_parser import Parser, Token, UnexpectedToken
from grammar_tui.notation.yacc.scanner import scan, token_span


class Declaration(NamedTuple):
    directive: Token
    arguments: list[Token]


@dataclass(slots=True)
class Alternative:
    items: list[Token] = field(default_factory=list)  # symbols, actions, references and %empty
    precs: list[Token] = field(default_factory=list)
    expects: list[tuple[Token, Token]] = field(default_factory=list)  # directives with their numbers
    opener: Token | None = None  # the head or the bar


class Definition(NamedTuple):
    head: Token
    alternatives: list[Alternative]


class _Parts:
    def start(self, parts: list[Any]) -> list[Declaration | Definition]:
        return [part for part in parts if not isinstance(part, Token)]

    def declaration(self, tokens: list[Token]) -> Declaration:
        return Declaration(tokens[0], tokens[1:])

    def rule(self, parts: list[Any]) -> Definition:
        parts[1].opener = parts[0]
        return Definition(parts[0], [parts[1]])

    def alternative(self, parts: list[Any]) -> Any:
        parts[2].opener = parts[1]
        parts[0].alternatives.append(parts[2])
        return parts[0]

    def no_items(self, parts: list[Any]) -> Alternative:
        return Alternative()

    def item(self, parts: list[Any]) -> Any:
        parts[0].items.append(parts[-1])
        return parts[0]

    def prec(self, parts: list[Any]) -> Any:
        parts[0].precs.append(parts[-1])
        return parts[0]

    def note(self, parts: list[Any]) -> Any:
        if parts[1].value.startswith("%expect") and parts[2].type == "INT":
            parts[0].expects.append((parts[1], parts[2]))
        return parts[0]

    def ended(self, parts: list[Any]) -> Any:
        return parts[0]

    typed_action = item


@cache
def _parser() -> Parser:
    return Parser(Path(__file__).with_name("yacc.lark"), _Parts())


def parse_file(source: Source, diagnostics: list[Diagnostic]) -> list[Declaration | Definition]:
    try:
        parts: Any = _parser().parse(scan(source, diagnostics))
    except UnexpectedToken as error:
        if error.token.type == "$END":
            end = len(source.text.rstrip())
            missing = "%% and the rules" if "SECTION" in error.expected else "the rest of this rule"
            raise SourceError(source, Span(end, end), f"the file ends before {missing}") from None
        span = token_span(error.token)
        hint = "; is a colon or a bar missing?" if error.token.type in ("ID", "CHAR", "STRING") else ""
        raise SourceError(source, span, f"{shorten(source.slice(span), 20)} cannot stand here{hint}") from None
    return list(parts)
