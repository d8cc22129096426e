"""A row of words, for the readers that go through one by hand."""

from collections.abc import Iterable
from typing import NamedTuple

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import shorten
from grammar_tui.notation.limits import count_words


class Word(NamedTuple):
    kind: str  # a mark or a keyword is its own kind
    text: str
    span: Span


class Cursor:
    def __init__(self, source: Source, words: Iterable[Word]) -> None:
        self.source, self.words, self.at = source, list[Word](), 0
        for word in words:
            self.words.append(word)
            if not len(self.words) & 1023:
                count_words(len(self.words))
        end = self.words[-1].span.end if self.words else 0
        self.words.append(Word("END", "", Span(end, end)))

    @property
    def next(self) -> Word:
        return self.words[self.at]

    @property
    def last(self) -> Word:
        return self.words[self.at - 1]

    def take(self, *kinds: str) -> Word | None:
        if self.next.kind not in kinds:
            return None
        self.at += 1
        return self.last

    def need(self, wanted: str, *kinds: str) -> Word:
        if word := self.take(*kinds):
            return word
        raise self.unexpected(wanted)

    def unexpected(self, wanted: str) -> SourceError:
        found = shorten(self.source.slice(self.next.span).partition("\n")[0], 20) or "the end"
        return self.fault(self.next, f"expected {wanted}, and found {found}")

    def fault(self, word: Word, message: str) -> SourceError:
        return SourceError(self.source, word.span, message)
