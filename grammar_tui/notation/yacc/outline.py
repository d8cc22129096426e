"""A yacc file taken apart for editing: each alternative with its names, tags, actions and notes."""

import re
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple
from unicodedata import normalize

from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Span
from grammar_tui.notation.editing.outline import Definition, Written
from grammar_tui.notation.files.pasting import as_read
from grammar_tui.notation.lark_parser import Token
from grammar_tui.notation.yacc.scanner import colon_end, scan, token_span

COMMENT = re.compile(r"/\*[\s\S]*?\*/|//[^\n]*")
_NAME = re.compile(r"\[\s*([-.\w]+)\s*\]")
SYMBOLS = ("ID", "CHAR", "STRING")


class Part(NamedTuple):
    """A symbol or an action."""

    span: Span
    is_action: bool
    whole: Span  # with its tag and its [name]
    name: str = ""


class Parts(NamedTuple):
    body: list[Part]
    action: Part | None
    notes: list[Span]  # %dprec, %merge and %expect, each with its argument
    prec: Span | None
    symbols_end: int  # where a %prec may go


class Declaration(NamedTuple):
    tokens: list[Token]  # the directive first
    among_rules: bool

    @property
    def span(self) -> Span:
        return Span(token_span(self.tokens[0]).start, token_span(self.tokens[-1]).end)


class Outline:
    def __init__(self, grammar: Grammar) -> None:
        self.text = as_read(grammar)
        self.tokens = list(scan(replace(grammar.source, text=self.text), []))
        self.definitions: list[Definition] = []
        self.declarations: list[Declaration] = []
        self.head_names: dict[Span, str] = {}  # by head, the name in brackets after it
        self.items: dict[Written, list[Token]] = {}
        self.rules_begin = 0
        self._read()

    def _read(self) -> None:
        groups: list[list[Token]] = []
        for token in self.tokens:
            if token.type in ("DIRECTIVE", "HEAD", "SECTION") or not groups:
                groups.append([])
            groups[-1].append(token)
        among_rules = False
        for group in groups:
            if group[0].type == "SECTION":
                among_rules, self.rules_begin = True, token_span(group[0]).start
            elif group[0].type == "DIRECTIVE":
                self.declarations.append(Declaration(group, among_rules))
            elif group[0].type == "HEAD":
                self._define(group)

    def _define(self, tokens: list[Token]) -> None:
        head = token_span(tokens[0])
        rest = COMMENT.sub(
            lambda comment: " " * len(comment[0]), self.text[head.end : colon_end(self.text, head.start)]
        )
        self.head_names[head] = found[1] if (found := _NAME.search(rest)) else ""
        colon = Span(head.end + len(rest) - 1, head.end + len(rest))
        choices: list[tuple[Span, list[Token]]] = [(colon, [])]
        for token in tokens[1:]:
            if token.type == "BAR":
                choices.append((token_span(token), []))
            elif token.type != "SEMICOLON":
                choices[-1][1].append(token)
        alternatives = []
        for opener, items in choices:
            extent = Span(opener.end, opener.end)
            if items:
                extent = Span(self._whole(items[0]).start, self._whole(items[-1]).end)
            alternatives.append(Written(opener, extent))
            self.items[alternatives[-1]] = items
        span = Span(head.start, max(self._whole(tokens[-1]).end, colon.end))
        self.definitions.append(Definition(normalize("NFC", tokens[0].value), span, head, alternatives))

    def _whole(self, token: Token) -> Span:
        start, end = token_span(token)
        if token.type == "REFERENCE":
            return Span(self.text.rindex("[", 0, start), end)
        return Span(start, end)

    def parts(self, written: Written) -> Parts:
        parts: list[Part] = []
        notes, prec, tag = [], None, None
        items = iter(self.items[written])
        for token in items:
            span = self._whole(token)
            if token.type in ("PREC", "NOTE"):
                whole = Span(span.start, token_span(next(items)).end)
                notes += [whole] * (token.type == "NOTE")
                prec = whole if token.type == "PREC" else prec
            elif token.type == "TAG":
                tag = span
            elif token.type == "REFERENCE" and parts:
                parts[-1] = parts[-1]._replace(name=token.value)
            elif token.type in ("CODE", *SYMBOLS):
                parts.append(Part(span, token.type == "CODE", Span((tag or span).start, span.end)))
                tag = None
        action = parts.pop() if parts and parts[-1].is_action else None
        before = (t for t in self.items[written] if not action or token_span(t).end <= action.whole.start)
        symbols_end = max((token_span(token).end for token in before), default=written.opener.end)
        return Parts(parts, action, notes, prec, symbols_end)

    @cached_property
    def comments(self) -> list[Span]:
        """Those among the rules, but not in their code."""
        spans = [self._whole(token) for token in self.tokens if token_span(token).start >= self.rules_begin]
        return [Span(*m.span()) for a, b in pairwise(spans) for m in COMMENT.finditer(self.text, a.end, b.start)]

    @cached_property
    def tags(self) -> dict[str, str]:
        """The declared type of each symbol that has one, by its name as written."""
        found = {}
        for declaration in self.declarations:
            tag = ""
            for token in declaration.tokens if declaration.tokens[0] not in ("%destructor", "%printer") else ():
                if token.type == "TAG":
                    tag = self.text[slice(*token_span(token))]
                elif token.type in SYMBOLS and tag:
                    found[token.value] = tag
        return found
