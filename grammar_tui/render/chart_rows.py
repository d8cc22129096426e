"""Which entries of an Earley chart share a line, as they read alike in the author's words."""

from bisect import bisect_left
from collections.abc import Hashable

from grammar_tui.model.citing import cite, shown_placing
from grammar_tui.parsing.trace import EarleyItem, Trace


class ChartRows:
    """Only the entries in `window` are merged, so that a chart of millions costs no more than a small one."""

    def __init__(self, trace: Trace, window: range) -> None:
        self.window = window if shown_placing(trace.grammar) else range(0)
        self.members: list[list[int]] = []
        self._rows: list[int] = []
        texts: dict[int, str] = {}
        known: dict[Hashable, int] = {}
        for index in self.window:
            entry = trace.chart[index]
            assert isinstance(entry, EarleyItem)
            assert trace.items
            if entry.item not in texts:
                texts[entry.item] = cite(trace.grammar, *trace.items.split(entry.item))
            row = known.setdefault((entry.position, entry.origin, texts[entry.item]), len(known))
            if row == len(self.members):
                self.members.append([])
            self.members[row].append(index)
            self._rows.append(row)

    def count(self, filled: int) -> int:
        """The lines that the first `filled` entries take."""
        begun = bisect_left(self.members, filled, key=lambda members: members[0])
        return min(filled, self.window.start) + begun + max(filled - self.window.stop, 0)

    def row_of(self, index: int) -> int:
        if index in self.window:
            return self.window.start + self._rows[index - self.window.start]
        return self.count(index)

    def entry(self, row: int, filled: int) -> tuple[int, int]:
        """The first entry of a line, and how many it stands for."""
        inside = row - self.window.start
        if inside < 0:
            return row, 1
        if inside >= len(self.members):
            return self.window.stop + inside - len(self.members), 1
        return self.members[inside][0], bisect_left(self.members[inside], filled)
