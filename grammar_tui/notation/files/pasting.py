"""Undoes what a page, a slide or a word processor adds to a grammar. Every character keeps its position."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from grammar_tui.model.diagnostics import Diagnostic, SourceError, note
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source, Span

_FENCE = re.compile(r"(?m)^[ \t]*(?:```|~~~)[^`\n]*$")
_QUOTES = str.maketrans("‘’“”„", '\'\'"""')
# What is already quoted, or a regex, is the user's text and stays as it is. Quotes are tried with escapes and then
# without; one loop that may take a backslash either way would need exponential time on a run of them.
_TYPOGRAPHY = re.compile(
    r""""(?:(?>(?:\\.|[^"\n])*)|[^"\n]*+)"|'(?:\\.|[^'\n])'|(?<=[\s:])/(?![/*\s])(?>(?:\\.|[^/\n])+)/"""
    r"""|(?P<quoted>[“„](?:(?>(?:\\.|[^“”\n])*)|[^“”\n]*+)[“”]|[‘’](?:(?>(?:\\.|[^’\n])*)|[^’\n]*+)’)"""
    r"""|(?P<space>[\xa0\u2000-\u200b\u202f\u3000])"""
)
_TITLE = re.compile(r"""\A\s*(?:[^\s%/|"'{};*+?][^\n%|"{};*+?]*\n\s*){1,5}?(?=[%/]|[?!]?\w+(?:\.\d+)?\s*:)""")
_DIRECTIVES = ("start", "token", "left", "right", "nonassoc", "precedence", "type", "import", "ignore", "declare")


def blanked(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def inside_fences(text: str, diagnostics: list[Diagnostic]) -> str:
    """Blank out all but the code of a Markdown page."""
    fences = list(_FENCE.finditer(text))
    if not fences:
        return text
    diagnostics.append(note("fence", "skipped the Markdown around the grammar", Span(*fences[0].span())))
    edges = [0, *(edge for fence in fences for edge in fence.span()), len(text)]
    pieces = [text[a:b] for a, b in pairwise(edges)]
    kept = range(2, len(pieces), 4) if len(fences) > 1 else (0, 2)
    return "".join(piece if n in kept else blanked(piece) for n, piece in enumerate(pieces))


def plain_typography(text: str, diagnostics: list[Diagnostic]) -> str:
    places: list[Span] = []

    def plain(match: re.Match[str]) -> str:
        if not match.lastgroup:
            return match[0]
        places.append(Span(*match.span()))
        return (
            " " if match["space"] else match[0][0].translate(_QUOTES) + match[0][1:-1] + match[0][-1].translate(_QUOTES)
        )

    text = _TYPOGRAPHY.sub(plain, text)
    if places:
        diagnostics.append(note("typography", "curly quotes and special spaces are read as plain ones", places[0]))
    return text


def _without_title(text: str, diagnostics: list[Diagnostic]) -> str:
    match = _TITLE.match(text)
    if not match:
        return text
    rest = text[match.end() :]
    for word in re.findall(r"(?m)^\W*(\w+)", match[0]):
        if word in _DIRECTIVES or (word.islower() and re.search(rf"\b{word}\b", rest)):
            return text  # more likely a rule or a directive with a slip in it
    diagnostics.append(note("title", "skipped the text above the grammar", Span(*match.span())))
    return blanked(match[0]) + rest


_TIDYING = {"fence": inside_fences, "typography": plain_typography, "title": _without_title}


def as_read(grammar: Grammar) -> str:
    """The text as `read_pasted` handed it to the reader."""
    text, done = grammar.source.text, {found.code for found in grammar.diagnostics}
    for code, tidy in _TIDYING.items():
        text = tidy(text, []) if code in done else text
    return text


def read_pasted(source: Source, read: Callable[[Source], Grammar]) -> Grammar:
    """For yacc and Lark. A file that their own tools would read is never changed."""
    text, notes = source.text, list[Diagnostic]()
    fault = None
    for tidy in (None, *_TIDYING.values()):
        tidied = tidy(text, notes) if tidy else text
        if fault and tidied == text:
            continue
        text = tidied
        try:
            grammar = read(replace(source, text=text) if tidy else source)
        except SourceError as error:
            # The reading that got furthest knows best what is wrong.
            fault = error if fault is None or error.span.start >= fault.span.start else fault
        else:
            return replace(grammar, source=source, diagnostics=(*notes, *grammar.diagnostics))
    assert fault
    raise SourceError(source, fault.span, fault.message)
