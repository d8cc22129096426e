"""%start, %token, %ignore, %expect and the precedence declarations of a BNF file."""

import re
from collections.abc import Hashable
from dataclasses import replace
from itertools import pairwise
from re import _parser

from grammar_tui.model.diagnostics import SourceError, warning
from grammar_tui.model.grammar import Associativity, Pattern, Precedence
from grammar_tui.notation.bnf.lexeme import STRONG_ARROWS, Kind, Lexeme, at
from grammar_tui.notation.bnf.symbols import Symbols, checked_regex

_ASSOCIATIVITY: dict[str, Associativity] = {
    "%left": "left",
    "%right": "right",
    "%nonassoc": "nonassoc",
    "%precedence": "precedence",
}


def _may_be_empty(regex: str) -> bool:
    """Without running it, which could take for ever. What looks around may never match so, and passes."""
    return not _parser.parse(regex).getwidth()[0] and not re.search(r"\(\?<?[=!]|\\[bB]", regex)


class Directives:
    def __init__(self, symbols: Symbols, lines: list[list[Lexeme]]) -> None:
        self.symbols = symbols
        self.draft = symbols.draft
        self.start: Hashable = None
        self.precedence: dict[Hashable, Precedence] = {}
        self.tokens: dict[Hashable, tuple[Lexeme, Pattern | None]] = {}
        level = 0
        for directive, *rest in sorted(lines, key=lambda line: line[0].text != "%token"):
            arguments = self._words(rest)
            if not arguments and directive.text in (
                *_ASSOCIATIVITY,
                "%start",
                "%token",
                "%ignore",
                "%expect",
            ):
                raise self._error(directive, f"{directive.text} needs something after it")
            if directive.text in _ASSOCIATIVITY:
                level += 1
                self._declare_precedence(level, _ASSOCIATIVITY[directive.text], arguments)
            elif directive.text == "%start":
                self._declare_start(arguments[0])
            elif directive.text == "%token":
                self._declare_tokens(arguments)
            elif directive.text == "%ignore":
                self._declare_ignored(arguments)
            elif directive.text in ("%expect", "%expect-rr"):
                self._declare_expected(directive, at(arguments, 0))
            else:
                message = f"unknown directive {directive.text} is ignored"
                self.draft.diagnostics.append(warning("directive", message, directive.span))

    def _error(self, lexeme: Lexeme, message: str) -> SourceError:
        return SourceError(self.draft.source, lexeme.span, message)

    @staticmethod
    def _words(lexemes: list[Lexeme]) -> list[Lexeme]:
        """In a declaration, only spaces separate punctuation."""
        words: list[Lexeme] = []
        if at(lexemes, 0).mark in STRONG_ARROWS and any(x.mark == "|" for x in lexemes):
            return [x for x in lexemes if x.is_name]  # written like a rule
        for lexeme in lexemes:
            if lexeme.mark and words and words[-1].mark and not lexeme.spaced:
                words[-1] = words[-1].through(lexeme, Kind.MARK, words[-1].text + lexeme.text)
            elif not (lexeme.mark in (",", ";") and not lexeme.spaced):
                words.append(lexeme)
        return words

    def _terminal(self, lexeme: Lexeme) -> Hashable:
        key = self.symbols.key(lexeme)
        if isinstance(key, str):
            raise self._error(lexeme, f"{key} has a rule, so it cannot be declared as a terminal")
        return key

    def _declare_precedence(self, level: int, associativity: Associativity, names: list[Lexeme]) -> None:
        for name in names:
            key = self._terminal(name)
            if key in self.precedence:
                line = self.draft.source.line_of(self.precedence[key].span.start)
                raise self._error(name, f"{name.text} already has a precedence, from line {line}")
            self.precedence[key] = Precedence(level, associativity, name.text, name.span)
            self.draft.precedences.append(self.precedence[key])

    def _declare_start(self, name: Lexeme) -> None:
        if name.text not in self.draft.nonterminals:
            raise self._error(name, f"no rule defines the start symbol {name.text}")
        self.start = name.text
        self.draft.settings = replace(self.draft.settings, start_chosen=True)

    def _pattern(self, lexeme: Lexeme) -> Pattern:
        if lexeme.kind is Kind.QUOTED:
            return Pattern(lexeme.text, declared=True)
        regex = checked_regex(self.draft.source, lexeme)
        return Pattern(regex.pattern, is_regex=True, declared=True, priority=-lexeme.start)

    def _declare_tokens(self, arguments: list[Lexeme]) -> None:
        if arguments[0].kind is Kind.PATTERN:
            raise self._error(arguments[0], "write a name first, as in  %token NUMBER /[0-9]+/")
        for name, text in pairwise([*arguments, at(arguments, -1)]):
            if name.mark:
                raise self._error(name, "write a token's text as /regex/ or in quotes")
            if name.is_name:
                pattern = self._pattern(text) if text.kind in (Kind.PATTERN, Kind.QUOTED) else None
                if pattern and pattern.is_regex and _may_be_empty(pattern.value):
                    raise self._error(text, f"{name.text} would match the empty string")
                self.tokens[self._terminal(name)] = (name, pattern)
                if text.kind is Kind.QUOTED:
                    self.symbols.aliases["text", text.text] = self._terminal(name)

    def _declare_ignored(self, arguments: list[Lexeme]) -> None:
        ignored = []
        for argument in arguments:
            if argument.kind in (Kind.PATTERN, Kind.QUOTED):
                pattern: Pattern | None = self._pattern(argument)
            else:
                pattern = self.tokens.get(self.symbols.key(argument), (argument, None))[1]
            if pattern is None:
                raise self._error(argument, "%ignore takes a /regex/, quoted text or a %token that has either")
            ignored.append((self.draft.source.slice(argument.span), pattern))
        self.draft.settings = replace(self.draft.settings, ignore=(*self.draft.settings.ignore, *ignored))

    def _declare_expected(self, directive: Lexeme, number: Lexeme) -> None:
        if not (number.text.isascii() and number.text.isdigit() and len(number.text) < 10):
            raise self._error(directive, f"{directive.text} takes a number")
        if directive.text == "%expect":
            self.draft.settings = replace(self.draft.settings, expect=int(number.text), expect_at=number.span)
        else:
            self.draft.settings = replace(self.draft.settings, expect_rr=int(number.text), expect_rr_at=number.span)

    def rule_precedence(self, name: Lexeme) -> Precedence:
        found = self.precedence.get(self.symbols.key(name))
        if found is None:
            message = f"{name.text} is in no precedence declaration, so this %prec gives the rule none"
            self.draft.diagnostics.append(warning("precedence", message, name.span, name.text))
        return found or Precedence(0, "precedence", name.text, name.span)

    def apply_to_terminals(self) -> None:
        """Call once the rules have recorded their terminals."""
        terminals = self.draft.terminals
        ignored = {name for name, _ in self.draft.settings.ignore}
        for key, (name, pattern) in self.tokens.items():
            if key in terminals or (pattern and name.text not in ignored):
                self.symbols.use(name)
                declared = pattern or Pattern(name.text, declared=True)
                terminals[key] = terminals[key]._replace(name=name.text, pattern=declared, span=name.span)
        for key, precedence in self.precedence.items():
            if key in terminals:
                terminals[key] = terminals[key]._replace(precedence=precedence)
