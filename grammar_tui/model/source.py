"""A user's text, and places in it."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple


class Span(NamedTuple):
    """A half-open range of character offsets."""

    start: int
    end: int


NOWHERE = Span(0, 0)


@dataclass(frozen=True)
class Source:
    """Decoded text whose lines all end in a line feed, and how it was stored."""

    name: str
    text: str
    path: str | None = None
    encoding: str = "utf-8"
    bom: bool = False
    newline: str = "\n"
    encoding_guessed: bool = False
    verbatim: str | None = None  # the text with its own line ends, where they are others

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.lines[:-1])]

    def line_of(self, offset: int) -> int:
        return bisect_right(self.line_starts, offset)

    def locate(self, offset: int) -> tuple[int, int]:
        """Line and column, both counted from 1."""
        line = self.line_of(offset)
        return line, offset - self.line_starts[line - 1] + 1

    def slice(self, span: Span) -> str:
        return self.text[span.start : span.end]
