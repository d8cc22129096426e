"""Which bars part no alternatives, and are terminals."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise

from grammar_tui.model.diagnostics import warning
from grammar_tui.notation.bnf.attempt import MOST_WARNINGS, Attempt
from grammar_tui.notation.bnf.habits.empty import EMPTY_SIGNS
from grammar_tui.notation.bnf.habits.lone_words import EMPTY_WORDS
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme, Line, RawRule, at, between_bars

_OR = re.compile(r"(?<![a-z])or(?![a-z])|O[Rr](?![a-z])")


def bars_are_operators(rules: list[RawRule]) -> bool:
    """`A -> | B A`, in a file that has one production a line, and another way to write an empty one."""
    barred = [rule for rule in rules if any(x.mark == "|" for x in rule.body)]
    words = EMPTY_SIGNS | EMPTY_WORDS
    spelled = any(not rule.body or (len(rule.body) == 1 and rule.body[0].text in words) for rule in rules)
    leading = all(rule.body[0].mark == "|" and all(x.mark != "|" for x in rule.body[2:]) for rule in barred)
    counts = Counter(rule.head.text for rule in rules)
    return leading and spelled and len(barred) * 8 < len(rules) and all(counts[rule.head.text] > 1 for rule in barred)


def name_or_signs(attempt: Attempt, rules: list[RawRule]) -> None:
    for rule in rules:
        _name_bars(rule.body)
    if any(a.mark == b.mark == "&" and not b.spaced for rule in rules for a, b in pairwise(rule.body)):
        for rule in rules:
            _name_double(rule.body)
    for number, bar in enumerate(_infix_bars(rules)):
        bar.become(Kind.TERMINAL)
        if number < MOST_WARNINGS:
            attempt.say(warning("notation", "this bar is read as a terminal, between two operands", bar.span))


def _name_double(body: Line) -> None:
    """In a file that has `&&`, a right side may begin with `||`."""
    if at(body, 0).mark == at(body, 1).mark == "|" and not body[1].spaced and at(body, 2).is_name:
        body[:2] = [body[0].through(body[1], Kind.TERMINAL, "||")]


def _infix_bars(rules: list[RawRule]) -> list[Lexeme]:
    """That of `a | a`, where `a & a` is an alternative too, and of `Or -> Or | And`, where Or would derive itself."""
    infix = {
        (rule.head.text, a.text)
        for rule in rules
        for a, sign, b in zip(rule.body, rule.body[1:], rule.body[2:], strict=False)
        if sign.mark in ("&", "^") and a.text == b.text
    }
    sizes = Counter(rule.head.text for rule in rules for _ in between_bars(rule.body))
    owners, found = {head for head, _ in infix}, []
    for rule in rules:
        body, head = rule.body, rule.head.text
        is_or = sizes[head] > 2 and _OR.search(head)
        for n in _between_names(body) if is_or or head in owners else ():
            left, right = body[n - 1].text, body[n + 1].text
            cyclic = is_or and (left == head or (right == head and n + 2 == len(body)))
            if cyclic or (left == right and (head, left) in infix):
                found.append(body[n])
    return found


def _between_names(body: Line) -> Iterator[int]:
    """The bars with a lone name on either side, on the line of the first."""
    marks = ["|", *(x.mark for x in body), "|"]
    for n in range(1, len(body) - 1):
        names = body[n - 1].is_name and body[n + 1].is_name and body[n - 1].line == body[n].line
        if names and marks[n - 1 : n + 4 : 2] == ["|"] * 3:
            yield n


def _name_bars(body: Line) -> None:
    """Nobody writes two empty alternatives in a row, so the bars between them are a terminal."""
    for is_bar, group in groupby(enumerate(body), lambda pair: pair[1].mark == "|"):
        run = list(group)
        inner = run[run[0][0] > 0 : len(run) - (run[-1][0] < len(body) - 1)] if is_bar else []
        apart = [bar.spaced for _, bar in run[1:]]
        whole = all(apart) if len(inner) == 1 else len(inner) == 2 and not any(apart)
        for _, bar in inner if whole and run[0][1].line == run[-1][1].line else ():
            bar.become(Kind.TERMINAL)
