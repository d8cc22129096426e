"""A file's text as it is being simplified, with the way back to the file's own positions."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from grammar_tui.model.source import Span

Change = tuple[int, int, str]  # from, to, and the new text


class Plain(NamedTuple):
    text: str
    starts: Sequence[int]  # for each character, the stretch of the file that it stands for
    ends: Sequence[int]

    @classmethod
    def of(cls, text: str) -> "Plain":
        return cls(text, range(len(text)), range(1, len(text) + 1))

    @property
    def moved(self) -> bool:
        return not isinstance(self.starts, range)

    def in_file(self, span: Span) -> Span:
        if span.end > span.start:
            return Span(self.starts[span.start], self.ends[span.end - 1])
        at = self.ends[span.start - 1] if span.start else 0
        return Span(at, at)

    def behind(self, span: Span) -> str:
        """The plain text for a stretch of the file."""
        return self.text[bisect_left(self.starts, span.start) : bisect_right(self.ends, span.end)]

    def changed(self, changes: Iterable[Change]) -> "Plain":
        """The changes are in order, and do not overlap."""
        listed = list(changes)
        moves = any(len(new) != end - start for start, end, new in listed)
        pieces, starts, ends, at = [], list[int](), list[int](), 0
        for start, end, new in [*listed, (len(self.text), len(self.text), "")]:
            pieces += [self.text[at:start], new]
            if moves:
                kept = end if len(new) == end - start else start
                whole, spread = self.in_file(Span(start, end)), len(new) - (kept - start)
                starts += [*self.starts[at:kept], *[whole.start] * spread]
                ends += [*self.ends[at:kept], *[whole.end] * spread]
            at = end
        return Plain("".join(pieces), starts if moves else self.starts, ends if moves else self.ends)
