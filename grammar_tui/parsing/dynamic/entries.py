"""The entries of a long chart, packed in one array."""

from collections.abc import Sequence
from typing import overload

from grammar_tui.model.forest import NONE, integers
from grammar_tui.parsing.trace import EarleyItem

_HOW = ("start", "predict", "scan", "nullable", "complete", "leo", "carry")
START, PREDICT, SCAN, NULLABLE, FINISH, LEO, CARRY = range(len(_HOW))
WIDTH = len(EarleyItem._fields)


class Entries(Sequence[EarleyItem]):
    """In place of a child, a scan holds the place where its token begins."""

    def __init__(self) -> None:
        self.numbers = integers()
        self.text: str | None = None  # if the places are its offsets, and not those of tokens

    def __len__(self) -> int:
        return len(self.numbers) // WIDTH

    @overload
    def __getitem__(self, index: int) -> EarleyItem: ...

    @overload
    def __getitem__(self, index: slice) -> list[EarleyItem]: ...

    def __getitem__(self, index: int | slice) -> EarleyItem | list[EarleyItem]:
        if isinstance(index, slice):
            return [self[n] for n in range(len(self))[index]]
        at = range(len(self))[index] * WIDTH
        place, item, origin, how, parent, child = self.numbers[at : at + WIDTH]
        return EarleyItem(place, item, origin, _HOW[how], parent, NONE if how == SCAN else child)

    def scanned(self, index: int) -> str | None:
        """The text that this entry's dot has just passed."""
        place, _, _, how, _, start = self.numbers[index * WIDTH : (index + 1) * WIDTH]
        return self.text[start:place] if self.text and how == SCAN else None
