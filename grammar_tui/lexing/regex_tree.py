"""Regular expressions as trees, whatever notation they were written in.

A part may be shared between trees. Trees compare by identity, since comparing deep ones would recurse.
"""

import sys
from collections.abc import Iterable
from dataclasses import dataclass

Range = tuple[int, int]  # of code points, with both ends


@dataclass(frozen=True)
class Chars:
    """Any one of these characters. The ranges are sorted and do not touch: `of` makes them so."""

    ranges: tuple[Range, ...]

    @classmethod
    def of(cls, ranges: Iterable[Range]) -> "Chars":
        merged: list[Range] = []
        for low, high in sorted(ranges):
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = merged[-1][0], max(high, merged[-1][1])
            else:
                merged.append((low, high))
        return cls(tuple(merged))

    @classmethod
    def among(cls, characters: Iterable[str]) -> "Chars":
        return cls.of((ord(character), ord(character)) for character in characters)

    def __or__(self, other: "Chars") -> "Chars":
        return Chars.of(self.ranges + other.ranges)

    def __invert__(self) -> "Chars":
        lows = [0, *(high + 1 for _, high in self.ranges)]
        highs = [*(low - 1 for low, _ in self.ranges), sys.maxunicode]
        return Chars(tuple((low, high) for low, high in zip(lows, highs, strict=True) if low <= high))

    def __sub__(self, other: "Chars") -> "Chars":
        return ~(~self | other)

    def __contains__(self, character: str) -> bool:
        return any(low <= ord(character) <= high for low, high in self.ranges)


@dataclass(frozen=True, eq=False)
class Sequence:
    parts: tuple["Regex", ...]


@dataclass(frozen=True, eq=False)
class Choice:
    parts: tuple["Regex", ...]


@dataclass(frozen=True, eq=False)
class Repeat:
    part: "Regex"
    least: int = 0
    most: int | None = None


Regex = Chars | Sequence | Choice | Repeat

ANY = ~Chars(())
EMPTY = Sequence(())


def literal(text: str) -> Regex:
    return Sequence(tuple(Chars.among(character) for character in text))
