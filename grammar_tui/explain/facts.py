"""The things that a user can point at, and the shape of an answer to "why?"."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from grammar_tui.model.source import Source


class Fact:
    """Anything on screen that can be selected. These methods are shared, since generating them slows every start."""

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash((type(self), *vars(self).values()))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, vars(self).values()))})"


@dataclass(eq=False, repr=False)
class SymbolFact(Fact):
    symbol: int


@dataclass(eq=False, repr=False)
class RuleFact(Fact):
    rule: int


@dataclass(eq=False, repr=False)
class Nullable(Fact):
    symbol: int


@dataclass(eq=False, repr=False)
class InFirst(Fact):
    symbol: int
    terminal: int


@dataclass(eq=False, repr=False)
class InFollow(Fact):
    symbol: int
    terminal: int


@dataclass(eq=False, repr=False)
class InPredict(Fact):
    rule: int
    terminal: int


@dataclass(eq=False, repr=False)
class Cell(Fact):
    """The row is a state in an LR table, and a symbol in the others."""

    row: int
    column: int


@dataclass(eq=False, repr=False)
class StateFact(Fact):
    state: int


@dataclass(eq=False, repr=False)
class Link(Fact):
    """A way to another place, taken with enter."""

    target: Fact


@dataclass(eq=False, repr=False)
class ItemFact(Fact):
    state: int
    item: int


@dataclass(eq=False, repr=False)
class Lookahead(Fact):
    state: int
    item: int
    terminal: int


@dataclass(eq=False, repr=False)
class StepFact(Fact):
    step: int


@dataclass(eq=False, repr=False)
class NodeFact(Fact):
    """A node of the trace's forest."""

    node: int


@dataclass(eq=False, repr=False)
class ChartFact(Fact):
    """An Earley item or a CYK cell, by the step that adds it."""

    index: int


@dataclass(eq=False, repr=False)
class TokenFact(Fact):
    position: int


@dataclass(eq=False, repr=False)
class StackFact(Fact):
    """A cell of the trace's stacks."""

    cell: int


@dataclass(eq=False, repr=False)
class Command(Fact):
    """Something for the debugger to do."""

    action: str


@dataclass(eq=False, repr=False)
class LineFact(Fact):
    """A line of the grammar's file."""

    line: int


@dataclass(eq=False, repr=False)
class LexRuleFact(Fact):
    """A line of a lexer's own file."""

    source: Source
    line: int


class Reason(NamedTuple):
    """A sentence, and the rule or item that bears it out."""

    text: str
    rule: int | None = None
    dot: int | None = None
    kind: Literal["plain", "heading", "bad"] = "plain"
    link: Fact | None = None


class Answer(NamedTuple):
    question: str
    reasons: list[Reason]


def heading(text: str) -> Reason:
    return Reason(text, kind="heading")


CORRECTION = heading("The cheapest correction")  # drills and marks leave out all from here on
