"""Has Lark turn the prepared lexemes into expressions, and words its complaints."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.bnf.lexeme import BRACKETS, CLOSERS, Kind, Lexeme, RawRule, at
from grammar_tui.notation.lark_parser import Parser, Token, UnexpectedToken

MAX_NESTING = 200
MAX_REPEAT = 1000

_TYPES = {"|": "BAR", "-": "MINUS", "(": "LPAR", ")": "RPAR", "[": "LSQB", "]": "RSQB"}
_TYPES |= {"{": "LBRACE", "}": "RBRACE", "*": "POSTFIX", "+": "POSTFIX", "?": "POSTFIX"}

Operator = Literal["atom", "group", "?", "*", "+", "except", "repeat"]


class Alternative(NamedTuple):
    terms: list["Term"]
    prec: Lexeme | None = None
    bar: Lexeme | None = None  # the bar before it, which places an empty alternative


@dataclass(eq=False, slots=True)
class Term:
    operator: Operator
    span: Span
    lexeme: Lexeme | None = None
    alternatives: list[Alternative] = field(default_factory=list)
    bounds: tuple[int, int | None] = (1, 1)
    depth: int = 0
    bracketed: bool = False


class _Fault(Exception):
    def __init__(self, span: Span, message: str) -> None:
        self.span, self.message = span, message


def _compound(operator: Operator, start: int, end: int, alternatives: list[Alternative]) -> Term:
    depth = 1 + max((term.depth for option in alternatives for term in option.terms), default=0)
    if depth > MAX_NESTING:
        raise _Fault(Span(start, start + 1), f"nested deeper than the limit of {MAX_NESTING} levels")
    return Term(operator, Span(start, end), None, alternatives, depth=depth)


def _operand(term: Term) -> list[Alternative]:
    return term.alternatives if term.operator == "group" else [Alternative([term])]


def _repeat(term: Term, start: int, end: int, least: int, most: int | None) -> Term:
    if max(least, most or 0) > MAX_REPEAT:
        raise _Fault(Span(start, end), f"repeated more than the limit of {MAX_REPEAT:,} times")
    if most is not None and most < least:
        raise _Fault(Span(start, end), "these bounds run backwards")
    return replace(_compound("repeat", start, end, _operand(term)), bounds=(least, most))


class _Terms:
    """Each token's value is its lexeme."""

    def start(self, *rules: list[Alternative]) -> list[list[Alternative]]:
        return list(rules)

    def rule(self, head: Token, choice: list[Alternative]) -> list[Alternative]:
        return choice

    def choice(self, first: Alternative, *rest: Any) -> list[Alternative]:
        return [first, *(a._replace(bar=bar.value) for bar, a in zip(rest[::2], rest[1::2], strict=True))]

    def sequence(self, *parts: Any) -> Alternative:
        if parts and isinstance(parts[-1], Token):
            return Alternative(list(parts[:-1]), parts[-1].value)
        return Alternative(list(parts))

    def atom(self, token: Token) -> Term:
        return Term("atom", token.value.span, token.value)

    def group(self, left: Token, choice: list[Alternative], right: Token) -> Term:
        return _compound("group", left.value.start, right.value.end, choice)

    def option(self, left: Token, choice: list[Alternative], right: Token) -> Term:
        return replace(_compound("?", left.value.start, right.value.end, choice), bracketed=True)

    def repetition(self, left: Token, choice: list[Alternative], right: Token) -> Term:
        if (
            len(choice) == len(choice[0].terms) == 1
            and (inner := choice[0].terms[0]).bracketed
            and inner.operator == "*"
        ):
            choice = inner.alternatives  # `{{ x }}` is one pair
        return replace(_compound("*", left.value.start, right.value.end, choice), bracketed=True)

    def postfix(self, term: Term, sign: Token) -> Term:
        # In `{ x }+`, `{ x }?` and `[ x ]*` the brackets only group.
        operand = term.alternatives if term.bracketed else _operand(term)
        return _compound(sign.value.text, term.span.start, sign.value.end, operand)

    def times(self, count: Token, term: Term) -> Term:
        times = int(count.value.text)
        return _repeat(term, count.value.start, term.span.end, times, times)

    def bounds(self, term: Term, bounds: Token) -> Term:
        least, comma, most = bounds.value.text.partition(",")
        limit = int(most) if most.strip() else None if comma else int(least)
        return _repeat(term, term.span.start, bounds.value.end, int(least), limit)

    def exception(self, left: Term, minus: Token, right: Term) -> Term:
        return _compound("except", left.span.start, right.span.end, [Alternative([left]), Alternative([right])])


@cache
def _parser() -> Parser:
    return Parser(Path(__file__).with_name("rules.lark"), _Terms(), spread=True)


def parse_rules(source: Source, rules: list[RawRule]) -> list[list[Alternative]]:
    """The alternatives of each rule."""
    try:
        result: Any = _parser().parse(_tokens(rules))
    except _Fault as fault:
        raise SourceError(source, fault.span, fault.message) from None
    except UnexpectedToken as error:
        lexeme = error.token.value
        if error.token.type == "POSTFIX":
            message = f"{lexeme.text} has nothing before it to repeat; for a terminal, write '{lexeme.text}'"
        else:
            message = f"{source.slice(lexeme.span)} cannot stand here"
        raise SourceError(source, lexeme.span, message) from None
    return list(result)


def _tokens(rules: list[RawRule]) -> Iterator[Token]:
    for number, rule in enumerate(rules):
        if not number & 255:
            report("rules read", number)
        _check_brackets(rule.body)
        yield Token("HEAD", rule.head)
        body = enumerate(rule.body)
        for index, lexeme in body:
            if lexeme.kind is Kind.DIRECTIVE:
                if lexeme.text != "%prec" or not at(rule.body, index + 1).is_atom:
                    raise _Fault(lexeme.span, "%prec must be followed by a name from a precedence declaration")
                if index + 2 < len(rule.body) and rule.body[index + 2].mark not in ("|", *CLOSERS):
                    raise _Fault(lexeme.span, "%prec and its name must end the alternative")
                yield Token("PREC", next(body)[1])
            elif lexeme.kind in (Kind.COUNT, Kind.BOUNDS):
                yield Token(lexeme.kind.name, lexeme)
            else:
                yield Token(_TYPES[lexeme.mark] if lexeme.mark else "ATOM", lexeme)


def _check_brackets(body: list[Lexeme]) -> None:
    """Blame the bracket itself; a parser would only notice at the end of the rule."""
    opened: list[Lexeme] = []
    for lexeme in body:
        if lexeme.mark in BRACKETS:
            opened.append(lexeme)
        elif lexeme.mark in CLOSERS:
            if not opened:
                raise _Fault(lexeme.span, f"this {lexeme.text} closes nothing; for a terminal, write '{lexeme.text}'")
            bracket = opened.pop()
            if BRACKETS[bracket.mark] != lexeme.mark:
                message = f"expected {BRACKETS[bracket.mark]} to close the {bracket.mark} on line {bracket.line}"
                raise _Fault(lexeme.span, message)
    if opened:
        bracket = opened[-1]
        raise _Fault(bracket.span, f"this {bracket.text} is never closed; for a terminal, write '{bracket.text}'")
