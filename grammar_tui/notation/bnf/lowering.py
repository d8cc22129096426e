"""Turns EBNF expressions into helper rules, which are left-recursive.

Equal expressions share one helper: two copies would differ only in name, which no parser
could tell apart. Recursion here is bounded by the limit on nesting.
"""

import re
from collections.abc import Callable, Hashable

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.draft import DraftRule
from grammar_tui.model.grammar import Helper, Pattern, Precedence, Symbol
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme, RawRule
from grammar_tui.notation.bnf.symbols import Symbols
from grammar_tui.notation.bnf.syntax import Alternative, Term

MAX_RULE_LENGTH = 100_000

_HELPERS = {"group": Helper.GROUP, "?": Helper.OPTION, "*": Helper.STAR, "+": Helper.PLUS}

Placed = list[tuple[Hashable, Span]]
Body = tuple[Placed, Precedence | None]


class Lowering:
    def __init__(self, symbols: Symbols, precedence: Callable[[Lexeme], Precedence]) -> None:
        self.symbols = symbols
        self.draft = symbols.draft
        self.precedence = precedence
        self.helper_rules: list[DraftRule] = []
        self.helpers: dict[Hashable, int] = {}
        self.definitions: dict[str, list[Alternative]] = {}
        self.options: list[tuple[Span, Alternative]] = []

    def lower(self, rules: list[RawRule], choices: list[list[Alternative]]) -> None:
        for rule, choice in zip(rules, choices, strict=True):
            self.definitions.setdefault(rule.head.text, []).extend(choice)
        for rule, choice in zip(rules, choices, strict=True):
            for option in _flattened(choice):
                if option.terms:
                    span = Span(option.terms[0].span.start, option.terms[-1].span.end)
                else:
                    end = (option.bar or rule.arrow).end
                    span = Span(end, end)
                self.options.append((span, option))
                self.draft.rules.append(_rule(rule.head.text, self._body(option), span))
        self.draft.rules += self.helper_rules

    def _body(self, option: Alternative) -> Body:
        placed: Placed = []
        for term in option.terms:
            if term.lexeme:
                if term.lexeme.kind is not Kind.EMPTY:
                    placed.append((self.symbols.use(term.lexeme), term.span))
            else:
                placed += self._compound(term)
        return placed, self.precedence(option.prec) if option.prec else None

    def _compound(self, term: Term) -> Placed:
        if term.operator == "except":
            return [(self._exception(term), term.span)]
        bodies = [self._body(option) for option in _flattened(term.alternatives)]
        name = self.symbols.text_of(term.span)
        if term.operator == "repeat":
            return self._repeat(term, bodies)
        if term.operator == "group" and len(bodies) == 1:
            return bodies[0][0]
        return [self._helper(_HELPERS[term.operator], bodies, name, term.span)]

    def _repeat(self, term: Term, bodies: list[Body]) -> Placed:
        least, most = term.bounds
        terms = [term for option in term.alternatives for term in option.terms]
        inner = self.symbols.text_of(Span(terms[0].span.start, terms[-1].span.end)) if terms else "ε"
        once = bodies[0][0] if len(bodies) == 1 else [self._helper(Helper.GROUP, bodies, f"({inner})", term.span)]
        if len(once) * least > MAX_RULE_LENGTH:
            message = f"this repeats to more than the limit of {MAX_RULE_LENGTH:,} symbols in a rule"
            raise SourceError(self.draft.source, term.span, message)
        if most is None:
            return [*once * least, self._helper(Helper.STAR, bodies, f"({inner})*", term.span)]
        rest: Placed = []
        for spare in range(1, most - least + 1):
            name = f"({inner}){{0,{spare}}}" if spare > 1 or len(terms) > 1 else f"{inner}?"
            rest = [self._helper(Helper.OPTION, [(once + rest, None)], name, term.span)]
        return once * least + rest

    def _helper(self, kind: Helper, bodies: list[Body], name: str, span: Span) -> tuple[Hashable, Span]:
        shape = (kind, tuple((tuple(key for key, _ in placed), prec) for placed, prec in bodies))
        if shape not in self.helpers:
            key = self.helpers[shape] = len(self.helpers)
            self.draft.nonterminals[key] = Symbol(name, name, span, name, helper=kind)
            again: list[Body] = [([(key, span), *placed], prec) for placed, prec in bodies if placed]
            empty: list[Body] = [([], None)]
            options = {
                Helper.GROUP: bodies,
                Helper.OPTION: [body for body in bodies if body[0]] + empty,
                Helper.STAR: again + empty,
                Helper.PLUS: again + bodies,
            }[kind]
            self.helper_rules += [_rule(key, body, span) for body in options]
        return self.helpers[shape], span

    def _exception(self, term: Term) -> Hashable:
        name = self.symbols.text_of(term.span)
        key = ("described", name)
        if key not in self.draft.terminals:
            regex = _OneCharacter(self).regex(term, whole=True)
            pattern = Pattern(regex, is_regex=True) if regex else None
            self.draft.terminals[key] = Symbol(name, name, term.span, name, pattern)
        return key


class _OneCharacter:
    """The regex of an exception whose left operand is always one character."""

    def __init__(self, lowering: Lowering) -> None:
        self.lowering = lowering
        self.fuel = 2000
        self.depth = 0

    def regex(self, term: Term, whole: bool) -> str | None:
        """The one-character strings of the term. With `whole`, None if it has any others."""
        self.fuel -= 1
        if self.fuel < 0 or self.depth > 50:
            return None
        other = None if whole else "(?!)"
        options = term.alternatives
        if lexeme := term.lexeme:
            if lexeme.kind is Kind.PATTERN:
                one = re.fullmatch(r"(?s)\\?.|\[(?>(?:\\.|[^\]])+)\]", lexeme.text)
                return lexeme.text if one else None
            if not isinstance(self.lowering.symbols.key(lexeme), str):
                return re.escape(lexeme.text) if len(lexeme.text) == 1 else other
            options = self.lowering.definitions[lexeme.text]
        elif term.operator not in ("group", "except"):
            return None
        if any(len(option.terms) != 1 for option in options):
            return None
        self.depth += 1
        excepts = term.operator == "except"
        parts = [self.regex(o.terms[0], whole and not (excepts and n)) for n, o in enumerate(options)]
        self.depth -= 1
        if None in parts:
            return None
        return f"(?!{parts[1]}){parts[0]}" if excepts else f"(?:{'|'.join(map(str, parts))})"


def _flattened(choice: list[Alternative]) -> list[Alternative]:
    """Brackets around a whole alternative add nothing."""
    result, pending = [], choice[::-1]
    while pending:
        option = pending.pop()
        if len(option.terms) == 1 and option.terms[0].operator == "group" and not option.prec:
            pending += option.terms[0].alternatives[::-1]
        else:
            result.append(option)
    return result


def _rule(lhs: Hashable, body: Body, span: Span) -> DraftRule:
    placed, prec = body
    return DraftRule(lhs, [key for key, _ in placed], span, [where for _, where in placed], prec)
