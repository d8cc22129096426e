"""What marking finds."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice, takewhile

from grammar_tui.explain.facts import CORRECTION, Fact, Reason
from grammar_tui.model.grammar import Grammar

LR = ("lr0", "slr", "lalr", "lr1", "ielr")
MOST_SENTENCES = 8


@dataclass
class Mistake:
    """In the answer's own names and numbers. One about a whole row has no column, and the other way round."""

    row: str
    column: str
    given: str
    right: str
    why: str
    offset: int  # in the file
    fact: Fact | None = None  # where the debugger shows it
    follows: list[tuple[str, str]] = field(default_factory=list)  # cells that are wrong only through it


@dataclass
class Marks:
    kind: str  # table or sets
    method: str
    mistakes: list[Mistake]
    notes: list[str] = field(default_factory=list)
    better: str | None = None  # a method that the answers fit better

    @property
    def wrong_cells(self) -> int:
        return sum(1 + len(mistake.follows) for mistake in self.mistakes)


def in_words(grammar: Grammar, reasons: Iterable[Reason]) -> str:
    """A chain of reasons as one paragraph, without the advice on recovering from an error."""
    sentences = []
    for reason in islice(takewhile(lambda r: r.text != CORRECTION.text, reasons), MOST_SENTENCES):
        text = reason.text.removesuffix(".")
        if reason.rule is not None:
            text += f" ({grammar.show(grammar.rules[reason.rule], reason.dot)})"
        sentences.append(f"{text.strip()}.")
    return " ".join(sentences)


def numbering_note(offset: int) -> list[str]:
    first = {1: "from 0", -1: "from 2, after the added start rule"}.get(offset)
    return [f"Your rules are taken to be numbered {first}."] if first else []
