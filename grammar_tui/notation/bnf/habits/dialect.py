"""Decides whether `( ) [ ] { } * + ?` are terminals or operators."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from grammar_tui.model.diagnostics import Diagnostic, note, warning
from grammar_tui.notation.bnf.attempt import NONE, Attempt
from grammar_tui.notation.bnf.habits.brackets import (
    bracket_pairs,
    brackets_a_name,
    hugs,
    list_names,
    literal_brackets,
    plain_brackets,
    plain_kinds,
    repeats_after_comma,
    spelled_brackets,
    telling_brackets,
    tells,
)
from grammar_tui.notation.bnf.habits.empty import EMPTY_SIGNS
from grammar_tui.notation.bnf.lexeme import BRACKETS, CLOSERS, POSTFIX, Kind, Lexeme, RawRule, at

OPERATORS = frozenset(BRACKETS) | CLOSERS | POSTFIX
# These need quotes in plain BNF too, so quoting them says nothing about the dialect.
_ALWAYS_QUOTED = frozenset(("|", "||", "#", "$", "'", '"', "\\", "->", "→", "::=", "//", "/*", "*/"))
ALL, MIXED = "all", "all but plain ( )"
NAMED_BRACKET = re.compile(r"(?i)(?:\w{1,5}_)?(?:l|left|open)_?par(?:en\w*)?")  # so a bare one is no terminal
_EBNF_MARKS = OPERATORS | {"|", ",", "-", "..", "...", "…"}


@dataclass(frozen=True)
class Dialect:
    ebnf: bool
    strict: bool = False  # terminals are quoted, so no bare operator is one
    iso: bool = False  # commas join symbols, and names may hold spaces
    signs: frozenset[str] = OPERATORS  # those that may be operators
    loose: bool = False  # parentheses that group nothing are terminals
    stated: bool = False  # the user's word, which no single bracket overrules


def choose_dialect(
    attempt: Attempt, rules: list[RawRule], terminated: bool, compact: bool, stated: str | None
) -> Dialect:
    """`stated` is the notation that an option or the file's extension names."""
    dialect, brackets = _by_quotes(rules, terminated, compact, stated), frozenset[str]()
    lexemes = [x for rule in rules for x in rule.body]
    marks, quoted = {x.mark for x in lexemes}, {x.text for x in lexemes if x.kind is Kind.QUOTED}
    if marks.isdisjoint(OPERATORS):
        return dialect
    groups = not marks.isdisjoint(plain_kinds(rules))
    if attempt.guesses["markup"].answer == "data" and not attempt.fixed("operators"):
        return Dialect(False)
    if not (dialect.ebnf or stated):
        brackets = telling_brackets(rules)
        brackets = brackets if not compact or any(map(repeats_after_comma, rules)) else frozenset()
    if brackets:
        usual = " ".join(f"{left} {BRACKETS[left]}" for left in BRACKETS if left in brackets)
    elif dialect.ebnf:
        signs = sum(x.kind is Kind.QUOTED and not x.text.isalnum() for x in lexemes)
        sloppy = (
            sum(bool(x.mark) and x.mark not in _EBNF_MARKS for x in lexemes) > signs
            or attempt.guesses["markup"].answer == "LaTeX"
        )
        bare = all(text.isalnum() for text in quoted) or (sloppy and "(" not in quoted)
        bare &= not any(x.is_name and NAMED_BRACKET.fullmatch(x.text) for x in lexemes)
        usual = MIXED if bare and not (stated or dialect.iso) and groups else ALL
    else:
        usual = NONE
    pairs = [f"{left} {right}" for left, right in BRACKETS.items() if left in marks]
    others = [NONE, ALL, *pairs, *[MIXED] * groups, *["[ ] { }"] * (marks >= {"[", "{"})]
    spelled = any(x.kind is Kind.EMPTY or x.text in EMPTY_SIGNS for x in lexemes)  # who writes ε needs no options
    likely = [pair for pair in (*pairs, *others[-1:]) if usual == NONE and not (stated or spelled) and pair[0] in "[{"]
    likely += [NONE] * (
        bool(brackets) and sum(tells(rule, *group) for rule in rules for group in bracket_pairs(rule)) < 3
    )
    likely += [MIXED] * (usual == ALL and "(" not in quoted and any(map(brackets_a_name, rules)))
    answer = attempt.decide("operators", usual, others, likely)
    if answer == NONE:
        return Dialect(False)
    if answer not in (ALL, MIXED):
        if answer == usual:
            _doubt(attempt, rules, brackets)
        return Dialect(True, signs=frozenset(answer.split()), loose=answer != "( )" or answer == usual)
    return replace(
        dialect if dialect.ebnf else _by_quotes(rules, terminated, compact, "ebnf"),
        loose=answer == MIXED,
        stated=bool(stated) or "operators" in attempt.given,
    )


def _doubt(attempt: Attempt, rules: list[RawRule], brackets: frozenset[str]) -> None:
    lists = list_names(rules)
    for rule in rules:
        literal = {*literal_brackets(rule, lists), *spelled_brackets(rule, (), ())}
        for group in bracket_pairs(rule):
            bracket = rule.body[group[0]]
            if bracket.mark in brackets - {"("} and not tells(rule, *group) and group[0] not in literal:
                message = f"this {bracket.mark} is read as an operator; for a terminal, write '{bracket.mark}'"
                attempt.say(warning("notation", message, bracket.span))
                return


def _by_quotes(rules: list[RawRule], terminated: bool, compact: bool, stated: str | None) -> Dialect:
    if stated == "bnf":
        return Dialect(False)
    lexemes = [x for rule in rules for x in rule.body]
    quoted = {x.text for x in lexemes if x.kind is Kind.QUOTED}
    commas = _commas_join(rules, terminated, bool(quoted) or stated == "ebnf")
    bare = any((x.mark and x.mark not in _EBNF_MARKS) or (x.mark == "," and not commas) for x in _outside_bounds(rules))
    infix = any(_is_infix(rule.body, i, quoted) for rule in rules for i in range(len(rule.body)))
    hugging = any(hugs(rule.body, i) for rule in rules for i in range(len(rule.body)))
    if stated == "ebnf":
        return Dialect(True, not (bare or infix) or not (quoted or hugging), commas)
    if commas:
        return Dialect(True, True, True)
    punctuation = any(not any(c.isalnum() for c in text) for text in quoted - _ALWAYS_QUOTED)
    brackets = any(x.mark in ("[", "{") for x in lexemes) or any(_barred_group(rule) for rule in rules)
    quotes_all = punctuation or (bool(quoted - _ALWAYS_QUOTED) and brackets)
    if quotes_all and not (bare or infix):
        return Dialect(True, True)
    if hugging and not compact and not any(_is_tight_infix(rule.body) for rule in rules):
        return Dialect(True, not (bare or infix))
    return Dialect(bool(quoted & OPERATORS) and brackets)


def _outside_bounds(rules: list[RawRule]) -> Iterator[Lexeme]:
    """All lexemes but the commas of `x{2,4}`."""
    for rule in rules:
        for index, lexeme in enumerate(rule.body):
            if not (
                lexeme.mark == "," and at(rule.body, index - 2).mark == "{" and rule.body[index - 1].text.isdigit()
            ):
                yield lexeme


def _commas_join(rules: list[RawRule], terminated: bool, quotes: bool) -> bool:
    if not quotes:  # then only where nothing else stands between two symbols
        pairs = [(a.mark, b.mark) for rule in rules for a, b in pairwise(rule.body)]
        return sum(b == "," for _, b in pairs) > max(len(rules), 5) and all(
            {a, b} in ({"", ","}, {"", "|"}) for a, b in pairs
        )
    if any(" " in rule.head.text and rule.head.kind is Kind.WORD for rule in rules):
        return True
    commas = juxtaposed = 0
    for rule in rules:
        for a, b in zip(rule.body, rule.body[1:], strict=False):
            commas += b.mark == "," and (a.ends_operand or a.mark in (*POSTFIX, "-"))
            juxtaposed += a.ends_operand and b.starts_operand and not (a.kind is b.kind is Kind.WORD)
    signs = {x.text for rule in rules for x in rule.body if x.kind is Kind.QUOTED and not x.text.isalnum()}
    bare = [x.mark for rule in rules for x in rule.body if x.mark and x.mark not in _EBNF_MARKS]
    if commas > juxtaposed:
        return terminated or rules[0].arrow.mark == "=" or (len(signs) > 1 and not bare)
    # A few, in a file that quotes its own commas and every other sign.
    return "," in signs and not bare and commas == sum(x.mark == "," for rule in rules for x in rule.body) > 0


def _is_infix(body: list[Lexeme], index: int, quoted: set[str]) -> bool:
    """`E + T` or `(+ | -)`: a sign that no EBNF writer would place like this."""
    lexeme, before, after = body[index], at(body, index - 1), at(body, index + 1)
    if lexeme.mark not in ("+", "*", "-") or lexeme.mark in quoted:
        return False
    if lexeme.mark == "*" and before.text.isdigit() and before.kind is Kind.WORD and quoted:
        return False
    if not (before.ends_operand or before.mark in POSTFIX):
        return not quoted or after.is_name or after.mark == "|"
    return lexeme.mark != "-" and before.is_name and after.is_name and lexeme.spaced == after.spaced


def _is_tight_infix(body: list[Lexeme]) -> bool:
    return any(
        b.mark in ("+", "*") and a.is_name and c.text == a.text and not b.spaced and not c.spaced
        for a, b, c in zip(body, body[1:], body[2:], strict=False)
    )


def _barred_group(rule: RawRule) -> Lexeme | None:
    """A bracket that closes in a later alternative, as in `( a | b )`."""
    return next((rule.body[start] for start, _, barred in bracket_pairs(rule) if barred), None)


def describe_choice(rules: list[RawRule], dialect: Dialect) -> Diagnostic | None:
    """Say which reading was taken, when the other would have given another grammar."""
    operators = [x for rule in rules for x in rule.body if x.mark in dialect.signs]
    if dialect.loose:
        kinds = plain_kinds(rules)
        operators = [
            x
            for rule in rules
            for plain in [plain_brackets(rule, kinds)]
            for n, x in enumerate(rule.body)
            if x.mark in dialect.signs and n not in plain
        ]
    if not operators:
        return None
    signs = " ".join(dict.fromkeys(x.text for x in operators))
    one = len(signs) == 1
    if dialect.ebnf:
        role = "is an operator" if one else "are operators"
        message = f"read as EBNF, so {signs} {role}; --notation bnf reads plain BNF"
        return note("notation", message, operators[0].span)
    message = f"read as plain BNF, so {signs} {'is a terminal' if one else 'are terminals'}; "
    message += "--notation ebnf reads EBNF"
    if bracket := next(filter(None, map(_barred_group, rules)), None):
        return warning("notation", f"this bracket closes in another alternative: {message}", bracket.span)
    # Nobody means `E + T` and `( E )` as EBNF.
    infix = any(_is_infix(rule.body, n, set()) and x.spaced for rule in rules for n, x in enumerate(rule.body))
    hugging = any(hugs(rule.body, n) for rule in rules for n in range(len(rule.body)))
    plain = infix and not hugging and all(x.mark in "+*()" for x in operators)
    return note("notation", message, operators[0].span)._replace(obvious=plain)
