"""Why a text fails, where every token is one character."""

import re
from contextlib import suppress
from dataclasses import replace

from grammar_tui.engine.analysis import Analysis
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import END, Grammar
from grammar_tui.model.source import NOWHERE
from grammar_tui.model.words import listing, visible
from grammar_tui.parsing.diagnosis import Diagnosis
from grammar_tui.parsing.drivers.earley import Earley
from grammar_tui.parsing.trace import ParseError, Trace
from grammar_tui.tables.lr.items import Items

MOST_EXPECTED = 8
_NAMED = {" ": "space", "\t": "tab", "\n": "LF", "\r": "CR"}


def _character(character: str) -> str:
    return _NAMED.get(character) or (f"“{character}”" if character.isprintable() else f"%x{ord(character):02X}")


def _ranges(grammar: Grammar, terminals: list[int]) -> list[str]:
    """Neighbours are joined again, and a letter in both cases is named once."""
    ranges: list[tuple[int, int]] = []
    for first, last in sorted(one for t in terminals for one in grammar.symbols[t].characters):
        ranges.append((ranges.pop()[0] if ranges and ranges[-1][1] + 1 == first else first, last))
    words = []
    for first, last in ranges:
        if ord("A") <= first <= last <= ord("Z") and (first + 32, last + 32) in ranges:
            continue
        if last - first < 3:
            words += [_character(chr(code)) for code in range(first, last + 1)]
        else:
            plain = last < 128 and (chr(first) + chr(last)).isalnum()
            words.append(f"“{chr(first)}” to “{chr(last)}”" if plain else f"%x{first:02X}-{last:02X}")
    return words


def _inside(grammar: Grammar, error: ParseError) -> int | None:
    """The innermost of the rules that are in the file."""
    heads = (grammar.rules[found.rule].lhs for found in error.in_progress if found.rule)
    return next((n for n in heads if not grammar.symbols[n].helper and grammar.symbols[n].span != NOWHERE), None)


def character_message(trace: Trace, error: ParseError) -> str:
    grammar, tokens = trace.grammar, trace.tokens
    text, inside = tokens.text(error.position), _inside(grammar, error)
    message = (
        f"unexpected {_character(text) if len(text) == 1 else visible(text)}" if text else "the input ends too soon"
    )
    message += f" in {grammar.labels[inside]}" if inside else ""
    rest = [t for t in grammar.in_order(error.expected & ~error.covered) if t != END]
    words = [grammar.labels[symbol] for symbol in error.phrases]
    words += [grammar.labels[t] for t in rest if not grammar.symbols[t].characters] + _ranges(grammar, rest)
    words.sort(key=lambda word: word[1:-1] not in (",", ";", ")", "]", "}"))  # most often what is missing
    if error.expected >> END & 1:
        words.insert(MOST_EXPECTED - 1, "the end of input")
    return f"{message}; expected {listing(words, 'or', MOST_EXPECTED)}" if words else message


def by_characters(analysis: Analysis, trace: Trace, error: ParseError) -> Diagnosis:
    """No lexer can be at fault. What an editor does to line ends can."""
    grammar, source = trace.grammar, trace.tokens.source
    text, at = source.text, trace.tokens.span(error.position).start
    if not trace.tokens.by_name and (not text[at : at + 1].strip("\r\n") or text[at - 1 : at] == "\r"):
        crlf, lf, bare = re.sub(r"\r?\n", "\r\n", text), text.replace("\r\n", "\n"), re.sub(r"\r?\n\Z", "", text)
        wants_crlf, wants_lf = "has LF where the grammar wants CRLF", "has CRLF where the grammar wants LF"
        tries = [
            (crlf, f"The text {wants_crlf}. With CRLF it parses."),
            (lf, f"The text {wants_lf}. With LF it parses."),
            (bare, "The text ends in a line end, which the grammar does not allow. Without it, it parses."),
            (crlf.removesuffix("\r\n"), f"The text {wants_crlf}. With CRLF, and without its last line end, it parses."),
            (f"{lf}\n", "The grammar wants a line end after the last line. With LF it parses."),
            (f"{crlf}\r\n", "The grammar wants a line end after the last line too. With CRLF for each it parses."),
        ]
        seen, further = {text}, False
        for other, advice in tries:
            if other not in seen and (chart := _chart(analysis, trace, other)):
                if chart.root is not None:
                    return Diagnosis("text", advice)
                further |= other is crlf and chart.reached > at + text.count("\n", 0, at + 1)
            seen.add(other)
        if further:
            return Diagnosis("text", f"The text {wants_crlf}. With CRLF the parse gets past this error.")
    inside = _inside(grammar, error)
    line = grammar.source.line_of(grammar.symbols[inside].span.start) if inside else 0
    where = f", inside {grammar.labels[inside]} (line {line})" if inside else ""
    unmatched = [grammar.labels[t] for t in grammar.in_order(error.expected) if t and not grammar.symbols[t].characters]
    if unmatched:
        names = listing(unmatched, "or", 3)
        return Diagnosis(
            "text", f"The grammar allows {names} here{where}, but has no rule that says what text that is."
        )
    what = _character(text[at]) if at < len(text) else "the input to end"
    return Diagnosis("text", f"The text is at fault: the grammar does not allow {what} here{where}.")


def _chart(analysis: Analysis, trace: Trace, text: str) -> Earley | None:
    with suppress(LimitError):
        tokens = analysis.input_reader.lexer.cut(replace(trace.tokens.source, text=text))
        return Earley(Items(analysis.sets), tokens.kinds)
    return None
