"""Accounts for all of a file that became no rule."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise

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
    attempt.diagnostics += islice(_doubtful_comments(lexemes, rules, comments), MOST_WARNINGS)
    merged = _merged(attempt, sorted(found))
    attempt.diagnostics += islice(_lost_rules(attempt, merged, rules), MOST_WARNINGS)
    return tuple(merged)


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


def _lost_rules(attempt: Attempt, skipped: list[Skipped], rules: list[RawRule]) -> Iterator[Diagnostic]:
    """Whatever the reason for skipping it, a line that gives a rule to a name that lacks one is worth a look."""
    if not skipped:
        return
    source, heads = attempt.source, {rule.head.text for rule in rules}
    lacking = {x.text for rule in rules for x in rule.body if x.is_name} - heads
    told = {source.line_of(found.span.start) for found in attempt.diagnostics if found.severity == "warning"}
    arrow = re.escape(source.slice(rules[0].arrow.span).partition("\n")[0].strip() or "→")
    rule_line = re.compile(rf"(?m)^[ \t]*(?:\d+[.)] *)?[<＜]?(\w[-\w']{{0,80}})[>＞]?[ \t]*{arrow}(.*)")
    for span, reason in skipped:
        for match in rule_line.finditer(source.text, *span) if reason in ("prose", "comment", "markup") else ():
            linked = match[1] in lacking and not heads.isdisjoint(re.findall(r"\w[-\w']*", match[2]))
            if linked and source.line_of(match.start()) not in told:
                message = (
                    f"{match[1]} has no rule, since this line is skipped as {'a ' * (reason == 'comment')}{reason}"
                )
                yield warning("skipped", message, Span(*match.span(1)))
