"""A text folded into rows of one width, of which only those near the ones asked for are worked out."""

from bisect import bisect_right
from collections import Counter
from itertools import accumulate

from grammar_tui.model.source import Source

BLOCK = 1024  # lines


def line_lengths(source: Source) -> list[Counter[int]]:
    """For each block of lines, how many there are of each length. That gives its rows at any width."""
    lines = source.lines
    return [Counter(map(len, lines[first : first + BLOCK])) for first in range(0, len(lines), BLOCK)]


class TextRows:
    def __init__(self, source: Source, lengths: list[Counter[int]], size: int) -> None:
        self.source, self.size = source, size
        rows = (sum(times * (-(-length // size) or 1) for length, times in block.items()) for block in lengths)
        self._blocks = [0, *accumulate(rows)]
        self._firsts: dict[int, list[int]] = {}

    def __len__(self) -> int:
        return self._blocks[-1]

    def _first_rows(self, block: int) -> list[int]:
        """Of each line of the block."""
        if block not in self._firsts:
            rows = (-(-len(line) // self.size) or 1 for line in self.source.lines[block * BLOCK : (block + 1) * BLOCK])
            self._firsts[block] = list(accumulate(rows, initial=self._blocks[block]))
        return self._firsts[block]

    def start(self, row: int) -> int:
        """The offset of its first character. Past the last row, the text's length."""
        if row >= len(self):
            return len(self.source.text)
        block = bisect_right(self._blocks, row) - 1
        firsts = self._first_rows(block)
        line = bisect_right(firsts, row) - 1
        return self.source.line_starts[block * BLOCK + line] + (row - firsts[line]) * self.size

    def row_of(self, offset: int) -> int:
        number, column = self.source.locate(offset)
        block, line = divmod(number - 1, BLOCK)
        firsts = self._first_rows(block)
        return min(firsts[line] + (column - 1) // self.size, firsts[line + 1] - 1)
