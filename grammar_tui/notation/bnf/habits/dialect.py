"""Decides whether `( ) [ ] { } * + ?` are terminals or operators."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from grammar_tui.model.diagnostics import Diagnostic, note, warning
from grammar_tui.notation.bnf.attempt import NONE, Attempt
from grammar_tui.notation.bnf.habits.empty import EMPTY_SIGNS
from grammar_tui.notation.bnf.lexeme import BRACKETS, CLOSERS, POSTFIX, Kind, Lexeme, Line, RawRule, at

OPERATORS = frozenset(BRACKETS) | CLOSERS | POSTFIX
# These need quotes in plain BNF too, so quoting them says nothing about the dialect.
_ALWAYS_QUOTED = frozenset(("|", "||", "#", "$", "'", '"', "\\", "->", "→", "::=", "//", "/*", "*/"))
ALL, MIXED = "all", "all but plain ( )"
_EBNF_MARKS = OPERATORS | {"|", ",", "-", "..", "...", "…"}
_INDEXED = re.compile(r"(?i)(?<![a-z])(?:id|ident\w*|var|variable|name|array|arreglo)$")
_INDEX = re.compile(r"(?i)^(?:exp|num|int|ind|size|n$)")


@dataclass(frozen=True)
class Dialect:
    ebnf: bool
    strict: bool = False  # terminals are quoted, so no bare operator is one
    iso: bool = False  # commas join symbols, and names may hold spaces
    signs: frozenset[str] = OPERATORS  # those that may be operators
    loose: bool = False  # parentheses that group nothing are terminals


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
        brackets = _telling_brackets(rules)
        brackets = brackets if not compact or any(map(_repeats_after_comma, rules)) else frozenset()
    if brackets:
        usual = " ".join(f"{left} {BRACKETS[left]}" for left in BRACKETS if left in brackets)
    elif dialect.ebnf:
        signs = sum(x.kind is Kind.QUOTED and not x.text.isalnum() for x in lexemes)
        sloppy = (
            sum(bool(x.mark) and x.mark not in _EBNF_MARKS for x in lexemes) > signs
            or attempt.guesses["markup"].answer == "LaTeX"
        )
        bare = all(text.isalnum() for text in quoted) or (sloppy and "(" not in quoted)
        usual = MIXED if bare and not (stated or dialect.iso) and groups else ALL
    else:
        usual = NONE
    pairs = [f"{left} {right}" for left, right in BRACKETS.items() if left in marks]
    others = [NONE, ALL, *pairs, *[MIXED] * groups, *["[ ] { }"] * (marks >= {"[", "{"})]
    spelled = any(x.kind is Kind.EMPTY or x.text in EMPTY_SIGNS for x in lexemes)  # who writes ε needs no options
    likely = [pair for pair in (*pairs, *others[-1:]) if usual == NONE and not (stated or spelled) and pair[0] in "[{"]
    likely += [NONE] * (bool(brackets) and sum(_tells(rule, *group) for rule in rules for group in _groups(rule)) < 3)
    likely += [MIXED] * (usual == ALL and "(" not in quoted and any(map(_brackets_a_name, rules)))
    answer = attempt.decide("operators", usual, others, likely)
    if answer == NONE:
        return Dialect(False)
    if answer not in (ALL, MIXED):
        if answer == usual:
            _doubt(attempt, rules, brackets)
        return Dialect(True, signs=frozenset(answer.split()), loose=answer != "( )" or answer == usual)
    return replace(dialect if dialect.ebnf else _by_quotes(rules, terminated, compact, "ebnf"), loose=answer == MIXED)


def _repeats_after_comma(rule: RawRule) -> bool:
    return any(
        a.mark == "{" and b.mark in (",", ";") and c.is_name
        for a, b, c in zip(rule.body, rule.body[1:], rule.body[2:], strict=False)
    )


def _brackets_a_name(rule: RawRule) -> bool:
    """Whether a whole alternative is `( name )`."""
    marks = ["|", *(x.mark for x in rule.body), "|"]
    return any(
        marks[start : end + 3] == ["|", "(", "", ")", "|"] for start, end, _ in _groups(rule) if end == start + 2
    )


def _groups(rule: RawRule) -> Iterator[tuple[int, int, bool]]:
    """Where each pair of brackets opens and closes, and whether a bar between two operands stands directly in it."""
    opened: list[tuple[int, bool]] = []
    for index, lexeme in enumerate(rule.body):
        if lexeme.mark in BRACKETS:
            opened.append((index, False))
        elif lexeme.mark == "|" and opened and index - 1 != opened[-1][0]:
            opened[-1] = (opened[-1][0], opened[-1][1] or at(rule.body, index + 1).mark not in ("|", *CLOSERS))
        elif lexeme.mark in CLOSERS and opened:
            start, barred = opened.pop()
            if BRACKETS[rule.body[start].mark] == lexeme.mark:
                yield start, index, barred


def plain_kinds(rules: list[RawRule]) -> str:
    """The brackets that only group. Who repeats with `*` needs no braces for that, nor with `?` square brackets."""
    signs = {(a.mark, b.mark) for r in rules for n, (a, b) in enumerate(pairwise(r.body), 1) if _hugs(r.body, n)}
    bare = any(x.mark in (";", "=") for rule in rules for x in rule.body)  # so it does not quote its terminals
    used = {sign for _, sign in signs} if bare else set()
    repeats = bool(used) and any(
        r.body[g[0]].mark == "{" and not g[2] and _tells(r, *g) for r in rules for g in _groups(r)
    )
    return "(" + "{" * bool(("}", "*") in signs or (used & {"*", "+"} and not repeats)) + "[" * ("?" in used)


def _is_repeated(body: Line, end: int) -> bool:
    """Whether a postfix operator follows, and not a sign between two operands."""
    sign = at(body, end + 1)
    return sign.mark in POSTFIX and not (sign.spaced and at(body, end + 2).starts_operand)


def plain_brackets(rule: RawRule, kinds: str) -> set[int]:
    """The positions of those that neither hold a bar nor are repeated."""
    plain = (
        (start, end)
        for start, end, barred in _groups(rule)
        if rule.body[start].mark in kinds and not _tells(rule, start, end, barred)
        if not _is_repeated(rule.body, end)
    )
    return {index for pair in plain for index in pair}


def literal_brackets(rule: RawRule, lists: Container[str]) -> Iterator[int]:
    """The positions of those in `id [ expr ]` and `{ statements }`, where `lists` repeat or can be empty already."""
    body = rule.body
    for start, end, barred in _groups(rule):
        inside, before = body[start + 1 : end], at(body, start - 1)
        if barred or not inside or _is_repeated(body, end):
            continue
        indexed = (before.is_name and _INDEXED.search(before.text)) or before.mark == "]"
        index = len(inside) == 1 and indexed and _INDEX.search(inside[0].text)
        block = inside[0].is_name and inside[0].text in lists and all(x.is_name for x in inside)
        if {"[": index, "{": block}.get(body[start].mark):
            yield from (start, end)


def list_names(rules: list[RawRule]) -> set[str]:
    """Nonterminals that have an empty alternative, or one that is nothing but the nonterminal and an item."""
    found = set()
    for rule in rules:
        texts = " ".join("\n" if x.mark == "|" else "ε" if x.kind is Kind.EMPTY else x.text for x in rule.body)
        for words in (part.split() for part in texts.split("\n")):
            repeats = len(words) == len(rule.body) == 3 and words[::2] == ["{", "}"]
            if repeats or words in ([], ["ε"]) or (len(words) == 2 and (rule.head.text in words or words[1] in "*+")):
                found.add(rule.head.text)
    return found


def _tells(rule: RawRule, start: int, end: int, barred: bool) -> bool:
    """`( a | b )`, `{ , x }`, `[ else s ]` or `term { op term }`, which nobody means as terminals."""
    body, before = rule.body, at(rule.body, start - 1)
    if barred or body[start].mark == "(":
        return barred
    if body[start + 1].mark == "(" and any(x.mark == "|" for x in body[start + 2 : min(end, start + 5)]):
        return True
    echoes = before.is_name and before.text == body[end - 1].text != rule.head.text and body[start].mark == "{"
    echoes &= at(body, start - 2).kind is not Kind.WORD  # which would be the keyword of `enum id { id }`
    return (end - start > 2 and body[start + 1].text in (",", ";", "else")) or (
        echoes and (end - start > 2 or len(before.text) > 1)
    )


def _telling_brackets(rules: list[RawRule]) -> frozenset[str]:
    found = {rule.body[group[0]].mark for rule in rules for group in _groups(rule) if _tells(rule, *group)}
    # Whoever repeats with braces has options too.
    return frozenset(
        found | ({"["} if "{" in found and any(x.mark == "[" for rule in rules for x in rule.body) else set())
    )


def _doubt(attempt: Attempt, rules: list[RawRule], brackets: frozenset[str]) -> None:
    for rule in rules:
        for group in _groups(rule):
            bracket = rule.body[group[0]]
            if bracket.mark in brackets - {"("} and not _tells(rule, *group):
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
    hugging = any(_hugs(rule.body, i) for rule in rules for i in range(len(rule.body)))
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
    return commas > juxtaposed and (terminated or rules[0].arrow.mark == "=")


def _hugs(body: list[Lexeme], index: int) -> bool:
    """`item*` or `)+`, but not `E+T` or `id++`."""
    lexeme, before, after = body[index], at(body, index - 1), at(body, index + 1)
    if lexeme.mark not in POSTFIX or lexeme.spaced or not before.ends_operand:
        return False
    return after.spaced or after.mark in ("|", ",", *CLOSERS) or after.kind is Kind.QUOTED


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
    return next((rule.body[start] for start, _, barred in _groups(rule) if barred), None)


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
    hugging = any(_hugs(rule.body, n) for rule in rules for n in range(len(rule.body)))
    plain = infix and not hugging and all(x.mark in "+*()" for x in operators)
    return note("notation", message, operators[0].span)._replace(obvious=plain)
