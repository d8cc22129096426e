"""Decides the file's comment marks, and scans it until only rules are left."""

import re
from dataclasses import replace
from itertools import pairwise

from grammar_tui.model.source import Source
from grammar_tui.notation.bnf.attempt import NONE, Attempt
from grammar_tui.notation.bnf.finding.lines import Lines
from grammar_tui.notation.bnf.finding.quote_signs import listed_signs, quote_terminals, wrapping_quotes
from grammar_tui.notation.bnf.finding.sifting import sift
from grammar_tui.notation.bnf.lexeme import ARROWS, Kind, Lexeme
from grammar_tui.notation.bnf.scan.comments import BLOCKS
from grammar_tui.notation.bnf.scan.scanner import Scanner

_MARK = re.compile(r"/\*|\(\*|\{-|//|--|;;|[#%;]")


def sifted_lines(attempt: Attempt) -> Lines:
    lines = _scan(attempt)
    if sift(attempt, lines):  # prose has apostrophes and colons, which sway the scanner
        lines = _scan(attempt)
    _decide_comments(attempt, lines.lexemes)
    if lines.arrow and (attempt.guesses["arrow"].answer in ARROWS if "arrow" in attempt.guesses else True):
        attempt.decide("arrow", lines.arrow, lines.arrows)
    return lines


def _scan(attempt: Attempt) -> Lines:
    marks = attempt.fixed("comment")
    comments = None if marks is None else [] if marks == NONE else [m for m in marks.split() if m not in ("*/", "*)")]
    signs, bare = quote_terminals(attempt), listed_signs(attempt.text)
    lexemes = Scanner(attempt.text, comments, signs, bare).scan()
    if wrapping := wrapping_quotes(attempt, lexemes):
        lexemes = Scanner(attempt.text, comments, signs, bare | wrapping).scan()
    source: Source = replace(attempt.source, text=attempt.text)
    return Lines(source, lexemes, attempt.fixed("arrow"))


def _decide_comments(attempt: Attempt, lexemes: list[Lexeme]) -> None:
    inline: dict[str, bool] = {}  # whether the mark is ever found after a rule's text
    for before, lexeme in zip([None, *lexemes], lexemes, strict=False):
        if lexeme.kind is Kind.COMMENT and (mark := _MARK.match(lexeme.text)):
            inline[mark[0]] = (
                inline.get(mark[0], False) or mark[0] in BLOCKS or bool(before and before.line == lexeme.line)
            )
    spelled = {mark: mark if anywhere else f"^{mark}" for mark, anywhere in inline.items()}
    usual = " ".join(spelled.values()) or NONE
    likely = [" ".join((spelled | {mark: f"^{mark}"}).values()) for mark in inline if mark not in BLOCKS]
    names = {x.text for x in lexemes if x.is_name}
    words = [
        w
        for a, b in pairwise(lexemes)
        if b.kind is Kind.COMMENT and a.line == b.line
        for w in re.findall(r"\w+", b.text)
    ]
    symbolic = sum(word in names for word in words) * 5 >= len(words) * 3
    bare = {x.text for x in lexemes if x.mark in ("#", "%", ";", "!")} | {m for m in ("//", "--") if m in attempt.text}
    more = [" ".join((spelled | {mark: mark}).values()) for mark in bare]
    if inline or more or attempt.fixed("comment"):
        attempt.decide("comment", usual, [NONE, *more, *likely], likely if symbolic else ())
