"""Cuts a yacc file into tokens, up to the second %%."""

import re
from collections.abc import Iterator

from grammar_tui.model.diagnostics import Diagnostic, SourceError, warning
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.lark_parser import Token
from grammar_tui.notation.limits import count_words
from grammar_tui.notation.yacc.code import braces_end, prologue_end

_GAP = r"(?>(?:[\s,]++|/\*[\s\S]*?\*/|//[^\n]*+|(?<![^\n])\#line[^\n]*+)*)"
_NAME = r"(?:[^\W\d]|\.)[-.\w\u0300-\u036f]*+"
_TOKEN = re.compile(
    rf"""{_GAP}(?:
        (?P<ID>{_NAME})(?P<HEAD>{_GAP}(?:\[{_GAP}{_NAME}{_GAP}\]{_GAP})?:)?
      | (?P<BAR>\|) | (?P<CODE>\{{) | (?P<SEMICOLON>;)
      | (?P<CHAR>'(?>(?:[^'\\\n]++|\\.)*)') | (?P<STRING>"(?>(?:[^"\\\n]++|\\.)*)")
      | (?P<SECTION>%%) | (?P<PROLOGUE>%\{{) | (?P<PREDICATE>%\?\s*\{{) | (?P<DIRECTIVE>%(?:[-\w]++|[<>=]))
      | (?P<TAG><) | (?P<INT>0[xX][0-9a-fA-F]{{1,9}}|[0-9]{{1,10}}) | (?P<EQUALS>=)
      | \[{_GAP}(?P<REFERENCE>{_NAME}){_GAP}\]
      | (?P<PLACEHOLDER>@\w+@) | (?P<END>\Z) | (?P<STRAY>[\s\S])
    )""",
    re.VERBOSE,
)
_TRANSLATED = re.compile(r'\(\s*("(?>(?:[^"\\\n]++|\\.)*)")\s*\)')
_IN_RULES = {"%prec": "PREC", "%empty": "EMPTY"} | dict.fromkeys(("%dprec", "%merge", "%expect", "%expect-rr"), "NOTE")


def token_span(token: Token) -> Span:
    return Span(token.start_pos, token.end_pos)


def colon_end(text: str, head: int) -> int:
    """Just past the colon of the rule whose name begins here."""
    match = _TOKEN.match(text, head)
    assert match
    return match.end()


def scan(source: Source, diagnostics: list[Diagnostic]) -> Iterator[Token]:
    text, position = source.text, 0
    match_at = _TOKEN.match
    in_rules = open_rule = False
    words = 0
    while match := match_at(text, position):
        words += 1
        if not words & 1023:
            count_words(words)
        kind, position = match.lastgroup or "", match.end()
        start = match.start(kind)
        value = match[kind]
        if kind == "HEAD":
            value, start = match["ID"], match.start("ID")
            if not in_rules:
                if re.search(r"(?m)^\s*%%", text[start:]):
                    raise SourceError(source, Span(start, position), "a rule before the first %%; rules come after it")
                in_rules = True
                diagnostics.append(
                    warning("section", "yacc needs a line with %% before the rules", Span(start, position))
                )
                yield Token("SECTION", "%%", start, end_pos=start)
            open_rule = True
        elif kind == "ID":
            if value == "_" and (translated := _TRANSLATED.match(text, position)):
                kind, value, position = "STRING", translated[1], translated.end()
        elif kind in ("CODE", "PREDICATE"):
            kind, value, position = "CODE", "{", braces_end(source, position - 1)
        elif kind == "DIRECTIVE":
            value = value.replace("_", "-")
            if value in _IN_RULES and (open_rule or value in ("%prec", "%empty")):
                kind = _IN_RULES[value]
        elif kind in ("SEMICOLON", "BAR"):
            open_rule = kind == "BAR"
        elif kind == "TAG":
            position = _tag_end(source, start)
        elif kind == "SECTION" and not in_rules:
            in_rules = True
        elif kind in ("SECTION", "END"):
            return
        elif kind == "PROLOGUE":
            position = prologue_end(source, start)
            continue
        elif kind == "PLACEHOLDER":
            diagnostics.append(warning("directive", f"the placeholder {value} is ignored", Span(start, position)))
            continue
        elif kind == "EQUALS":
            continue  # `%name-prefix="x"`, and the `= { ... }` of old yacc
        elif kind == "STRAY":
            raise SourceError(source, Span(start, position), _stray_message(text, start))
        yield Token(kind, value, start, end_pos=start + len(value) if kind == "HEAD" else position)


def _stray_message(text: str, start: int) -> str:
    character = text[start]
    if character in "'\"":
        return "this quote is never closed"
    if text.startswith("/*", start):
        return "this comment is never closed with */"
    if character == "}":
        return "this } closes nothing"
    return f"{character} cannot stand here; for a token, write '{character}'"


def _tag_end(source: Source, start: int) -> int:
    depth = 0
    for match in re.compile(r"->|[<>]").finditer(source.text, start):
        depth += {"<": 1, ">": -1, "->": 0}[match[0]]
        if not depth:
            return match.end()
    raise SourceError(source, Span(start, start + 1), "this < is never closed")
