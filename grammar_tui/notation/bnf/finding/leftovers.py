"""Accounts for all of a file that became no rule."""

import re
from collections.abc import Iterator
from itertools import pairwise

from grammar_tui.model.diagnostics import Diagnostic, Skipped, warning
from grammar_tui.model.source import Span
from grammar_tui.model.words import shorten
from grammar_tui.notation.bnf.attempt import MOST_WARNINGS, Attempt
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme, RawRule


def account(attempt: Attempt, lexemes: list[Lexeme], rules: list[RawRule]) -> tuple[Skipped, ...]:
    """Adds the warnings about it to the attempt."""
    source, found = attempt.source, list(attempt.skipped)
    terminals = {x.span for rule in rules for x in rule.body if x.kind is Kind.PROSE}  # a comment may be one
    comments = {x.span for x in lexemes if x.kind is Kind.COMMENT} - terminals
    found += [Skipped(span, "comment") for span in comments]
    covered = bytearray(len(source.lines) + 2)
    for start, end in (*(x.span for x in lexemes), *(span for span, _ in found)):
        first, last = source.line_of(start), source.line_of(max(end - 1, start))
        covered[first : last + 1] = b"\1" * (last + 1 - first)
    for number, (start, line) in enumerate(zip(source.line_starts, source.lines, strict=True), 1):
        if not covered[number] and line.strip():
            found.append(Skipped(Span(start, start + len(line)), "markup"))
    doubts = [
        *_doubtful_comments(lexemes, rules, comments),
        *_strange(attempt, rules),
        *_half_brackets(rules),
        *_ellipses(rules),
    ]
    attempt.diagnostics += doubts[:MOST_WARNINGS]
    return tuple(_merged(attempt, sorted(found)))


def _merged(attempt: Attempt, stretches: list[Skipped]) -> list[Skipped]:
    merged: list[Skipped] = []
    for span, reason in stretches:
        last = merged[-1] if merged else None
        if last and last.reason == reason and not attempt.source.text[last.span.end : span.start].strip():
            merged[-1] = Skipped(Span(last.span.start, max(span.end, last.span.end)), reason)
        else:
            merged.append(Skipped(span, reason))
    return merged


def _doubtful_comments(lexemes: list[Lexeme], rules: list[RawRule], comments: set[Span]) -> Iterator[Diagnostic]:
    heads = {rule.head.text for rule in rules}
    known = heads | {x.text for rule in rules for x in rule.body} if comments else heads
    for before, comment in pairwise(lexemes):
        if comment.span in comments and before.line == comment.line and comment.text.startswith(("#", "//", "--")):
            words = re.findall(r"\w+(?:-\w+)*", comment.text)
            named = sum(word in known for word in words)
            symbols = not heads.isdisjoint(words) and named * 3 >= len(words) * 2
            if (symbols or ("|" in comment.text and named * 2 >= len(words))) and not re.search(
                "->|→|::=", comment.text
            ):
                message = f"{shorten(comment.text, 30)} is read as a comment; --comment none reads it as symbols"
                yield warning("skipped", message, comment.span)


def _strange(attempt: Attempt, rules: list[RawRule]) -> Iterator[Diagnostic]:
    spans = set(attempt.strange)
    for lexeme in (x for rule in rules for x in rule.body if x.span in spans) if spans else ():
        yield warning("notation", f"\\{lexeme.text} is not known, and is read as a name", lexeme.span)


def _ellipses(rules: list[RawRule]) -> Iterator[Diagnostic]:
    for rule in rules:
        for a, b in pairwise(rule.body):
            if a.mark == "|" and b.kind is Kind.TERMINAL and b.text in ("...", "…"):
                yield warning("notation", "it is not clear what these dots stand for, so they are a terminal", b.span)


def _half_brackets(rules: list[RawRule]) -> Iterator[Diagnostic]:
    """`<expr` where there is a rule for `<expr>`."""
    angled = {rule.head.text for rule in rules if rule.head.kind is Kind.ANGLE}
    for rule in rules if angled else ():
        for a, b in pairwise(rule.body):
            name, sign = (b, a) if a.text == "<" else (a, b)
            hugs = sign.kind is Kind.TERMINAL and sign.text == "<>"[sign is b] and not b.spaced
            if hugs and name.kind is Kind.WORD and name.text in angled:
                message = f"a bracket of <{name.text}> seems to be missing, so this is read as terminals"
                yield warning("misspelt", message, a.span, name.text)
