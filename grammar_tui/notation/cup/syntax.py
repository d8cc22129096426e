"""A CUP file taken apart. Java code runs from {: to the first :}, whatever it holds."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from grammar_tui.model.diagnostics import Diagnostic, SourceError, warning
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import visible
from grammar_tui.notation.cursor import Cursor, Word
from grammar_tui.notation.editing.outline import Written

KEYWORDS = frozenset(
    """package import code action parser terminal non nonterminal init scan with start precedence left right nonassoc
    extends super class""".split()
)
_WORD = re.compile(
    r"""\s*+(?:(?P<ID>(?:[^\W\d]|\$)[\w$]*+) | (?P<CODE>\{:) | (?P<COMMENT>//[^\n]*+|/\*)
    | (?P<MARK>::=|%prec|[;,*.|\[\]:<>?]) | (?P<STRAY>\S))""",
    re.VERBOSE,
)
_CLOSERS = {"{:": ":}", "/*": "*/"}
_CODE_PARTS = {"action": "code", "parser": "code", "init": "with", "scan": "with"}
_IN_TYPES = ("ID", ".", ",", "<", ">", "[", "]", "?", "extends", "super")


class Declaration(NamedTuple):
    kind: str  # terminal, nonterminal, or the side of a precedence
    type: str
    names: list[Word]
    span: Span


class Part(NamedTuple):
    word: Word  # a symbol, or a run of actions, which CUP joins
    label: str = ""


class Alternative(NamedTuple):
    written: Written
    body: list[Part]
    action: Word | None
    prec: Word | None


class Production(NamedTuple):
    head: Word
    alternatives: list[Alternative]
    span: Span


class CupFile:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.comments: list[Span] = []
        self.diagnostics: list[Diagnostic] = []
        self.symbols: list[Declaration] = []
        self.levels: list[Declaration] = []
        self.start: Word | None = None
        self.productions: list[Production] = []
        words = self.words = Cursor(source, self._scan())
        self._preamble()
        while first := words.take("terminal", "non", "nonterminal"):
            self._symbols(first)
        while first := words.take("precedence"):
            side = words.need("left, right or nonassoc", "left", "right", "nonassoc")
            names = self._names()
            self.levels.append(Declaration(side.kind, "", names, self._since(first)))
        if words.take("start"):
            words.need("with", "with")
            self.start = self._name()
            words.need(";", ";")
        while not self.productions or words.next.kind != "END":
            self._production()

    def _scan(self) -> Iterator[Word]:
        text, position = self.source.text, 0
        while match := _WORD.match(text, position):
            kind = match.lastgroup or ""
            word, (start, position) = match[kind], match.span(kind)
            if closer := _CLOSERS.get(word):
                position = text.find(closer, position) + 2
                if position < 2:
                    raise SourceError(self.source, Span(start, start + 2), f"this {word} is never closed with {closer}")
            span = Span(start, position)
            if kind == "COMMENT":
                self.comments.append(span)
            elif kind != "STRAY":
                yield Word(word if kind == "MARK" or word in KEYWORDS else kind, word, span)
            elif len(self.diagnostics) < 20:
                self.diagnostics.append(warning("character", f"CUP ignores this {visible(word)}", span))

    def _since(self, first: Word) -> Span:
        return Span(first.span.start, self.words.last.span.end)

    def _preamble(self) -> None:
        words = self.words
        while first := words.take("package", "import", "class", *_CODE_PARTS):
            if second := _CODE_PARTS.get(first.kind):
                words.need(second, second)
                words.need("{:", "CODE")
                words.take(";")
                continue
            while words.take("*", *_IN_TYPES) or (
                (words.last is first or words.last.kind == ".") and words.take(*KEYWORDS)
            ):
                pass
            words.need(";", ";")

    def _name(self) -> Word:
        if self.words.next.kind in KEYWORDS:
            raise self.words.fault(self.words.next, f"{self.words.next.text} is a word of CUP, and cannot be a name")
        return self.words.need("a name", "ID")

    def _names(self) -> list[Word]:
        names = [self._name()]
        while self.words.take(","):
            names.append(self._name())
        self.words.need("a comma or ;", ";")
        return names

    def _symbols(self, first: Word) -> None:
        words = self.words
        if first.kind == "non":
            words.need("terminal", "terminal")
        begin, head = words.at, self._name()
        depth = 0
        while words.take(".", "<", "[", "]", *(_IN_TYPES if depth else ())):
            depth += {"<": 1, ">": -1}.get(words.last.kind, 0)
            if words.last.kind == ".":
                words.need("a name", "ID", *KEYWORDS)
        if depth:
            raise words.unexpected(">")
        java_type = self.source.slice(self._since(head))
        if words.at == begin + 1 and words.next.kind in (",", ";"):
            words.at, java_type = begin, ""
        names = self._names()
        kind = "terminal" if first.kind == "terminal" else "nonterminal"
        self.symbols.append(Declaration(kind, java_type, names, self._since(first)))

    def _production(self) -> None:
        words = self.words
        if words.next.kind in ("terminal", "non", "nonterminal", "precedence", "start", "import", *_CODE_PARTS):
            order = "imports, code, symbols, precedence, start with, rules"
            raise words.fault(words.next, f"{words.next.text} is out of place; CUP's order is {order}")
        head = words.need("a rule", "ID")
        alternatives = [self._alternative(words.need("::=", "::="))]
        while bar := words.take("|"):
            alternatives.append(self._alternative(bar))
        if words.next.kind == "::=":
            raise words.fault(words.last, "the rule before this one lacks its ;")
        if words.next.kind == "CODE":
            raise words.fault(words.next, "in CUP, %prec comes after the action")
        words.need("a symbol, | or ;", ";")
        self.productions.append(Production(head, alternatives, self._since(head)))

    def _alternative(self, opener: Word) -> Alternative:
        words, body = self.words, list[Part]()
        first = words.next
        while word := words.take("ID", "CODE"):
            if word.kind == "ID":
                body.append(Part(word, words.need("a label", "ID", *KEYWORDS).text if words.take(":") else ""))
                continue
            while words.take("CODE"):
                pass
            body.append(Part(word._replace(span=self._since(word))))
        action = body.pop().word if body and body[-1].word.kind == "CODE" else None
        prec = self._name() if words.take("%prec") else None
        extent = Span(opener.span.end, opener.span.end) if words.last is opener else self._since(first)
        return Alternative(Written(opener.span, extent), body, action, prec)
