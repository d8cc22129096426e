"""What a pair of bare brackets shows by its place and content: that it is an operator, or two terminals."""

import re
from collections.abc import Container, Iterator
from itertools import pairwise

from grammar_tui.notation.bnf.lexeme import BRACKETS, CLOSERS, POSTFIX, Kind, Lexeme, Line, RawRule, at, between_bars

_INDEXED = re.compile(r"(?i)(?<![a-z])(?:id|ident\w*|var|variable|name|array|arreglo)$")
_CONTROL = frozenset(("if", "while", "for", "switch"))
_INDEX = re.compile(r"(?i)^(?:exp|num|int|ind|size|n$)")


def repeats_after_comma(rule: RawRule) -> bool:
    return any(
        a.mark == "{" and b.mark in (",", ";") and c.is_name
        for a, b, c in zip(rule.body, rule.body[1:], rule.body[2:], strict=False)
    )


def brackets_a_name(rule: RawRule) -> bool:
    """Whether a whole alternative is `( name )`."""
    marks = ["|", *(x.mark for x in rule.body), "|"]
    return any(
        marks[start : end + 3] == ["|", "(", "", ")", "|"] for start, end, _ in bracket_pairs(rule) if end == start + 2
    )


def bracket_pairs(rule: RawRule) -> Iterator[tuple[int, int, bool]]:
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
    signs = {(a.mark, b.mark) for r in rules for n, (a, b) in enumerate(pairwise(r.body), 1) if hugs(r.body, n)}
    bare = any(x.mark in (";", "=") for rule in rules for x in rule.body)  # so it does not quote its terminals
    used = {sign for _, sign in signs} if bare else set()
    repeats = bool(used) and any(
        r.body[g[0]].mark == "{" and not g[2] and tells(r, *g) for r in rules for g in bracket_pairs(r)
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
        for start, end, barred in bracket_pairs(rule)
        if rule.body[start].mark in kinds and not tells(rule, start, end, barred)
        if not _is_repeated(rule.body, end)
    )
    return {index for pair in plain for index in pair}


def literal_brackets(rule: RawRule, lists: Container[str]) -> Iterator[int]:
    """The positions of those in `id [ expr ]` and `{ statements }`, where `lists` repeat or can be empty already."""
    body = rule.body
    for start, end, barred in bracket_pairs(rule):
        inside, before = body[start + 1 : end], at(body, start - 1)
        if barred or not inside or _is_repeated(body, end):
            continue
        indexed = (
            (before.is_name and _INDEXED.search(before.text))
            or before.mark in ("[", "]")
            or (before.text, before.kind) == (rule.head.text, rule.head.kind)
        )
        index = (
            len(inside) == 1
            and indexed
            and _INDEX.search(inside[0].text)
            and (before.mark != "[" or inside[0].text.isupper())
        )
        listed = inside[0].is_name and inside[0].text in lists and all(x.is_name for x in inside)
        closes = before.text == ")" and before.kind is not Kind.QUOTED
        closes &= end + 1 == len(body) or body[end + 1].text in ("|", "else")  # and no keyword ends the block
        block = closes and not tells(rule, start, end, barred) and _opener(body, start) in _CONTROL
        if {"[": index, "{": listed or block}.get(body[start].mark):
            yield from (start, end)


def _opener(body: Line, index: int) -> str:
    """The word before the last opening parenthesis."""
    start = next((n for n in range(index, max(index - 20, 0), -1) if body[n].text == "("), 0)
    return at(body, start - 1).text.lower()


def spelled_brackets(rule: RawRule, quoted: Container[str], heads: Container[str]) -> Iterator[int]:
    """The positions of those in `f(x)` and `[ ]`; unless the file quotes such, in `{ stmt* }` and `"if" ( e )`."""
    body = rule.body
    for start, end, barred in bracket_pairs(rule):
        inside, opening = body[start + 1 : end], body[start].mark
        before = at(body, start - 1)
        call = (
            opening == "("
            and not body[start].spaced
            and before.kind in (Kind.WORD, Kind.QUOTED)
            and before.text.isalpha()
        )
        call = call and before.text not in heads and (before.kind is Kind.WORD or opening not in quoted)
        hollow = any(a.mark + b.mark == "[]" for a, b in pairwise(body[start : min(end + 1, start + 20)]))
        if barred or _is_repeated(body, end):
            continue
        keyword = before.kind is Kind.WORD and before.text in _CONTROL and before.text not in heads
        if call or (keyword and opening == "(" and len(inside) == 1) or (hollow and (opening == "(" or not inside)):
            yield from (start, end)
        if not inside or opening in quoted:
            continue
        starred = len(inside) == 2 and inside[1].mark in ("*", "+") and inside[0].is_name
        doubled = not (inside[0].spaced or body[end].spaced)  # which is one repetition
        nested = inside[0].mark + inside[-1].mark == "{}" and len(inside) > 2 and not doubled
        condition = len(inside) == 1 and inside[0].is_name and before.text in ("if", "while", "switch")
        bounds = before.kind is Kind.WORD and before.text.lower() == "array" and before.text not in heads
        bounds &= at(body, end + 1).text.lower() in ("of", "") and not any(sign in quoted for sign in ".,;(=")
        if {"{": starred or nested, "(": condition, "[": bounds}.get(opening):
            yield from (start, end)


def list_names(rules: list[RawRule]) -> set[str]:
    """Nonterminals that have an empty alternative, or one that is nothing but the nonterminal and an item."""
    found = set()
    for rule in rules:
        for words in (["ε" if x.kind is Kind.EMPTY else x.text for x in part] for part in between_bars(rule.body)):
            repeats = len(words) == len(rule.body) and words[-3::2] == ["{", "}"] and words[:-3] in ([], words[-2:-1])
            if repeats or words in ([], ["ε"]) or (len(words) == 2 and (rule.head.text in words or words[1] in "*+")):
                found.add(rule.head.text)
    return found


def tells(rule: RawRule, start: int, end: int, barred: bool) -> bool:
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


def telling_brackets(rules: list[RawRule]) -> frozenset[str]:
    found = {rule.body[group[0]].mark for rule in rules for group in bracket_pairs(rule) if tells(rule, *group)}
    # Whoever repeats with braces has options too.
    return frozenset(
        found | ({"["} if "{" in found and any(x.mark == "[" for rule in rules for x in rule.body) else set())
    )


def hugs(body: list[Lexeme], index: int) -> bool:
    """`item*` or `)+`, but not `E+T` or `id++`."""
    lexeme, before, after = body[index], at(body, index - 1), at(body, index + 1)
    if lexeme.mark not in POSTFIX or lexeme.spaced or not before.ends_operand:
        return False
    return after.spaced or after.mark in ("|", ",", *CLOSERS) or after.kind is Kind.QUOTED
