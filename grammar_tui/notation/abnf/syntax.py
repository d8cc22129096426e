"""One rule's words as a tree. Recursion here and on these trees is bounded by MAX_NESTING."""

import re
import sys
from collections.abc import Iterator
from typing import NamedTuple

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.grammar import Characters
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import shorten, visible
from grammar_tui.notation.cursor import Cursor, Word
from grammar_tui.notation.limits import MAX_WORD_LENGTH

MAX_NESTING = 50
MAX_COUNT = 10**20 - 1

_BASES = {"b": (2, "binary", "[01]"), "d": (10, "decimal", "[0-9]"), "x": (16, "hexadecimal", "[0-9a-f]")}
_STARTS = ("name", "string", "value", "prose", "repeat", "(", "[")
_HINTS = {
    '"': "this string is not closed on its line",
    "<": "this prose value is not closed with >",
    "|": "ABNF has / between alternatives, not |",
    "'": 'ABNF has no single quotes; write "a", or %s"a" for just that case',
    "%": 'after % comes b, d or x and a number, or s or i and a "string"',
    "+": "ABNF writes one or more as 1*x",
    "?": "ABNF writes an option as [x]",
    "“": 'ABNF needs straight quotes, "',
}


class Element(NamedTuple):
    kind: str  # name, text, prose, ( or [; * or # for a repetition, whose only choice is its operand
    text: str  # the word, or the count before an operand
    span: Span
    choices: tuple["Choice", ...] = ()
    characters: tuple[Characters, ...] = ()
    bounds: tuple[int, int | None] = (1, 1)

    @property
    def operand(self) -> "Element":
        return self.choices[0].elements[0]

    @property
    def spelling(self) -> str:
        """On one line, without comments."""
        inside = " / ".join(" ".join(element.spelling for element in choice.elements) for choice in self.choices)
        return self.text + inside + {"(": ")", "[": "]"}.get(self.kind, "")


class Choice(NamedTuple):
    opener: Span
    elements: tuple[Element, ...]

    @property
    def span(self) -> Span:
        return Span(self.elements[0].span.start, self.elements[-1].span.end)


class Definition(NamedTuple):
    head: Word
    adds: bool  # with =/
    choices: tuple[Choice, ...]

    @property
    def key(self) -> str:
        return self.head.text.lower()

    @property
    def span(self) -> Span:
        return Span(self.head.span.start, self.choices[-1].span.end)


def elements_in(choices: tuple[Choice, ...]) -> Iterator[Element]:
    """At every depth, but for what is repeated no times."""
    for choice in choices:
        for element in choice.elements:
            if element.bounds[1] != 0:
                yield element
                yield from elements_in(element.choices)


def parse_rule(source: Source, words: list[Word]) -> Definition:
    parser = _Parser(source, words)
    head, sign = parser.need("a name", "name"), parser.need("=", "=", "=/")
    choices = parser.choices(sign, 0)
    parser.need("/ or the end of the rule", "END")
    return Definition(head, sign.kind == "=/", choices)


def _either_case(character: str) -> Characters:
    """Only ASCII letters have two."""
    both = sorted({character.upper(), character.lower()}) if character.isascii() else [character]
    return tuple((ord(one), ord(one)) for one in both)


class _Parser(Cursor):
    def unexpected(self, wanted: str) -> SourceError:
        if self.next.kind == "bad":
            return self.fault(self.next, _HINTS.get(self.next.text, f"“{visible(self.next.text)}” is no part of ABNF"))
        return super().unexpected(wanted)

    def choices(self, opener: Word, depth: int) -> tuple[Choice, ...]:
        if depth > MAX_NESTING:
            raise self.fault(opener, f"brackets are nested deeper than the limit of {MAX_NESTING}")
        found = [self._choice(opener, depth)]
        # Some RFCs go on with =/ and leave the name out.
        while bar := self.take("/") or (None if depth else self.take("=/")):
            found.append(self._choice(bar, depth))
        return tuple(found)

    def _choice(self, opener: Word, depth: int) -> Choice:
        elements = [self._repetition(depth)]
        while self.next.kind in _STARTS:
            elements.append(self._repetition(depth))
        return Choice(opener.span, tuple(elements))

    def _repetition(self, depth: int) -> Element:
        count = self.take("repeat")
        if count is None:
            return self._element(depth, "a name, a string, a value or a bracket")
        low, sign, high = count.text.partition("#" if "#" in count.text else "*")
        if max(len(low), len(high)) > len(str(MAX_COUNT)):
            raise self.fault(count, f"this count passes the limit of {len(str(MAX_COUNT))} digits")
        least = int(low or 0)
        most = (int(high) if high else None) if sign else least
        if most is not None and most < least:
            raise self.fault(count, f"{count.text} asks for at least {least} and at most {most}")
        operand = self._element(depth, f"what {count.text} repeats (a count stands before it)")
        span = Span(count.span.start, operand.span.end)
        return Element(sign or "*", count.text, span, (Choice(count.span, (operand,)),), bounds=(least, most))

    def _element(self, depth: int, wanted: str) -> Element:
        word = self.need(wanted, "name", "string", "value", "prose", "(", "[")
        if len(word.text) > MAX_WORD_LENGTH:
            raise self.fault(word, f"this is longer than the limit of {MAX_WORD_LENGTH:,} characters")
        if word.kind in ("name", "prose"):
            return Element(word.kind, " ".join(word.text.split()), word.span)
        if word.kind == "value":
            return Element("text", word.text, word.span, characters=self._value(word))
        if word.kind == "string":
            exact, inside = word.text[:2].lower() == "%s", word.text[word.text.index('"') + 1 : -1]
            characters = tuple(((ord(c), ord(c)),) if exact else _either_case(c) for c in inside)
            return Element("text", word.text, word.span, characters=characters)
        choices, closer = self.choices(word, depth + 1), ")" if word.kind == "(" else "]"
        if self.next.kind == "END":
            raise self.fault(word, f"this {word.kind} is never closed")
        return Element(word.kind, word.text, Span(word.span.start, self.need(closer, closer).span.end), choices)

    def _value(self, word: Word) -> tuple[Characters, ...]:
        (base, kind, digit), digits = _BASES[word.text[1].lower()], word.text[2:].lower()
        shown, number = shorten(word.text, 30), f"{digit}{{1,64}}+"
        if not re.fullmatch(rf"{number}(?:-{number}|(?:\.{number})*)", digits):
            raise self.fault(word, f"{shown} must be a {kind} number, two with - between them, or several with dots")
        codes = [int(piece, base) for piece in re.split("[-.]", digits)]
        if (codes[0] if "-" in digits else max(codes)) > sys.maxunicode:
            raise self.fault(word, f"{shown} is beyond the last character, %x10FFFF")
        if "-" not in digits:
            return tuple(((code, code),) for code in codes)
        if codes[0] > codes[1]:
            raise self.fault(word, f"the range {shown} runs backwards")
        return (((codes[0], min(codes[1], sys.maxunicode)),),)
