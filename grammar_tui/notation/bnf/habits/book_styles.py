"""Habits of particular books and standards, each turned into the usual marks where the whole file shows it."""

import re

from grammar_tui.model.diagnostics import Diagnostic, note
from grammar_tui.notation.bnf.lexeme import BRACKETS, CLOSERS, Kind, Lexeme, RawRule, at

_OPT = re.compile(r"(.*?)_?opt")


def ellipses_as_repeats(rules: list[RawRule]) -> None:
    """The SQL standard's `{ <comma> <item> }...`, where braces only group."""
    repeats = [
        x
        for rule in rules
        for n, x in enumerate(rule.body)
        if x.mark in ("...", "…") and not x.spaced and rule.head.kind is Kind.ANGLE
        if (at(rule.body, n - 1).kind is Kind.ANGLE or at(rule.body, n - 1).mark in CLOSERS)
        if at(rule.body, n + 1).spaced or at(rule.body, n + 1).mark in CLOSERS
    ]
    ends = {x.end for rule in rules for x in rule.body if x.mark == "}"} if repeats else set()
    groups = any(x.start in ends for x in repeats)
    for lexeme in repeats:
        lexeme.become(Kind.MARK, "+")
    for lexeme in (x for rule in rules for x in rule.body if groups and x.mark in ("{", "}")):
        lexeme.become(Kind.MARK, "(" if lexeme.mark in BRACKETS else ")")


def opt_as_option(rules: list[RawRule], standard: bool, diagnostics: list[Diagnostic]) -> bool:
    """The C standard's subscript, as `<expr>_opt` or, in its layout, `expropt`. Returns whether there was any."""
    defined = {rule.head.text for rule in rules}
    stems = {
        id(x): match[1]
        for rule in rules
        for x in rule.body
        if x.kind is Kind.WORD and x.text not in defined and (match := _OPT.fullmatch(x.text))
        if (standard if match[1] else not x.spaced and x is not rule.body[0] and (standard or x.text == "_opt"))
    }
    if defined.isdisjoint(stems.values()) and not (stems and rules[0].head.kind is Kind.ANGLE):
        return False
    for rule in rules:
        rule.body = [part for x in rule.body for part in (_optional(x, stems[id(x)]) if id(x) in stems else [x])]
    first = next(x for rule in rules for x in rule.body if x.kind is Kind.BOUNDS)
    diagnostics.append(note("layout", "a name that ends in opt is read as an option", first.span))
    return True


def _optional(word: Lexeme, stem: str) -> list[Lexeme]:
    middle = word.start + len(stem)
    name = Lexeme(Kind.WORD, stem, word.start, middle, word.line, word.spaced)
    option = Lexeme(Kind.BOUNDS, "0,1", middle, word.end, word.line, False)
    return [name, option] if stem else [option]
