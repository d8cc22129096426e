"""A Jison file taken apart. What Jison passes over in silence is passed over with a warning."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_tui.model.diagnostics import Diagnostic, SourceError, warning
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import visible
from grammar_tui.notation.cursor import Cursor, Word
from grammar_tui.notation.editing.outline import Written
from grammar_tui.notation.jison.javascript import braces_end, closed_end

MAX_NESTING = 100
NAME = r"[a-zA-Z][-a-zA-Z0-9_]*+"
_WORD = re.compile(
    rf"""\s*+(?:(?P<ID>{NAME}) | (?P<STRING>"[^"]++"|'[^']++') | (?P<COMMENT>//.*+|/\*) | (?P<ALIAS>\[{NAME}\])
    | (?P<MARK>[:;|]|%%|%(?:ebnf|prec|start|left|right|nonassoc|parse-param|options)\b) | (?P<LEX>%lex(?![-\w]))
    | (?P<OTHER>%[a-zA-Z].*+) | (?P<TYPE><[a-zA-Z]*+>) | (?P<CODE>\{{\{{|%\{{|\{{) | (?P<ARROW>->.*+)
    | (?P<STRAY>\S))""",
    re.VERBOSE,
)
_CLOSERS = {"{{": "}}", "%{": "%}", "/*": "*/", "%lex": "/lex"}
_SYMBOLS = ("ID", "STRING")


@dataclass(slots=True)
class Term:
    """A symbol or a group, with its sign and its alias."""

    span: Span  # without the alias
    word: Word | None = None
    choices: list[list["Term"]] = field(default_factory=list)
    sign: str = ""
    alias: str = ""


class Alternative(NamedTuple):
    written: Written
    terms: list[Term]
    prec: Word | None
    action: Word | None
    symbols_end: int


class Production(NamedTuple):
    head: Word
    alternatives: list[Alternative]
    span: Span


class JisonFile:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.comments: list[Span] = []
        self.diagnostics: list[Diagnostic] = []
        self.levels: list[tuple[Word, list[Word]]] = []
        self.start: Word | None = None
        self.lex: Span | None = None  # between %lex and /lex
        self.ebnf = False
        self.productions: list[Production] = []
        words = self.words = Cursor(source, self._scan())
        while not words.take("%%"):
            self._declaration()
        self.rules_begin = words.last.span.start
        while not self.productions or words.next.kind != "END":
            self._production()

    def _scan(self) -> Iterator[Word]:
        source, position, in_rules = self.source, 0, False
        last = {opener: source.text.rfind(closer) for opener, closer in _CLOSERS.items()}
        while match := _WORD.match(source.text, position):
            kind = match.lastgroup or ""
            word, (start, position) = match[kind], match.span(kind)
            if kind == "CODE" and word != "{" and last[word] < position:
                word, position = "{", braces_end(source, source.text.index("{", start))  # so Jison takes `%{ … }%`
            elif word in _CLOSERS:
                position = closed_end(source, start, _CLOSERS[word])
            elif word == "{":
                position = braces_end(source, start)
            span = Span(start, position)
            if word == "%%" and in_rules:
                return
            in_rules |= word == "%%"
            if word == "%ebnf":
                self.ebnf = True
            elif kind == "MARK" or (word in "()*?+" and self.ebnf and in_rules):
                yield Word(word, word, span)
            elif kind == "COMMENT":
                self.comments.append(span)
            elif kind in ("OTHER", "STRAY", "TYPE"):
                self._pass_over(kind, word, span, in_rules)
            else:
                yield Word(kind, word[1:-1] if kind in ("STRING", "ALIAS") else word, span)

    def _pass_over(self, kind: str, word: str, span: Span, in_rules: bool) -> None:
        if kind == "STRAY" and word in "'\"":
            raise SourceError(self.source, span, "this quote is never closed, or holds nothing")
        if kind == "STRAY" and (in_rules or word != ",") and len(self.diagnostics) < 20:
            hint = "; for EBNF, add %ebnf above the rules" if word in "()*?+" else ""
            self.diagnostics.append(warning("character", f"Jison ignores this {visible(word)}{hint}", span))
        elif kind == "OTHER" and in_rules and not re.fullmatch(r"%empty\s*+(?:/[/*].*)?", word):
            message = f"Jison does not know {visible(word.split()[0])}, and ignores the rest of this line"
            self.diagnostics.append(warning("character", message, span))

    def _declaration(self) -> None:
        words = self.words
        if words.next.kind == "ID" and words.words[words.at + 1].kind == ":":
            raise words.fault(words.next, "a rule before the first %%; rules come after it")
        kinds = ("%start", "LEX", "CODE", "%left", "%right", "%nonassoc", "%parse-param", "%options")
        first = words.need("a declaration or %%", *kinds)
        if first.kind == "%start":
            self.start = words.need("a name", "ID")
        elif first.kind == "LEX":
            self.lex = Span(first.span.start + 4, first.span.end - 4)
        elif first.kind != "CODE":
            names = [words.need("a name", *_SYMBOLS), *iter(lambda: words.take(*_SYMBOLS), None)]
            if first.kind in ("%left", "%right", "%nonassoc"):
                self.levels.append((first, names))

    def _production(self) -> None:
        words = self.words
        head = words.need("a rule", "ID")
        alternatives = [self._alternative(words.need("a colon", ":"))]
        while bar := words.take("|"):
            alternatives.append(self._alternative(bar))
        if words.next.kind == ":" and words.last.kind == "ID":
            raise words.fault(words.last, "the rule before this one lacks its ;")
        if alternatives[-1].action and words.next.kind in (*_SYMBOLS, "CODE", "%prec"):
            if words.words[words.at + 1].kind == ":":
                raise words.fault(words.next, "the rule before this one lacks its ;")
            raise words.fault(words.next, "in Jison, nothing can follow an action in its alternative")
        end = words.need("a symbol, | or ;", ";").span.end
        self.productions.append(Production(head, alternatives, Span(head.span.start, end)))

    def _alternative(self, opener: Word) -> Alternative:
        words = self.words
        first, terms = words.next, self._terms(0)
        symbols_end = words.last.span.end
        prec = words.need("a name", *_SYMBOLS) if words.take("%prec") else None
        action = words.take("CODE", "ARROW")
        extent = Span(opener.span.end if words.last is opener else first.span.start, words.last.span.end)
        return Alternative(Written(opener.span, extent), terms, prec, action, symbols_end)

    def _terms(self, depth: int) -> list[Term]:
        words, terms = self.words, list[Term]()
        while first := words.take(*_SYMBOLS, "("):
            term = Term(first.span, None if first.kind == "(" else first)
            if first.kind == "(":
                if depth >= MAX_NESTING:
                    raise words.fault(first, f"nested deeper than the limit of {MAX_NESTING} levels")
                term.choices.append(self._terms(depth + 1))
                while words.take("|"):
                    term.choices.append(self._terms(depth + 1))
                words.need("a symbol, | or )", ")")
            term.sign = sign.text if (sign := words.take("*", "+", "?")) else ""
            term.span = Span(first.span.start, words.last.span.end)
            term.alias = alias.text if (alias := words.take("ALIAS")) else ""
            terms.append(term)
        return terms
