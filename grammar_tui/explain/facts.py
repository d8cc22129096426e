"""The things that a user can point at, and the shape of an answer to "why?"."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from grammar_tui.model.source import Source


class Fact:
    """Anything on screen that can be selected."""


@dataclass(frozen=True)
class SymbolFact(Fact):
    symbol: int


@dataclass(frozen=True)
class RuleFact(Fact):
    rule: int


@dataclass(frozen=True)
class Nullable(Fact):
    symbol: int


@dataclass(frozen=True)
class InFirst(Fact):
    symbol: int
    terminal: int


@dataclass(frozen=True)
class InFollow(Fact):
    symbol: int
    terminal: int


@dataclass(frozen=True)
class InPredict(Fact):
    rule: int
    terminal: int


@dataclass(frozen=True)
class Cell(Fact):
    """The row is a state in an LR table, and a symbol in the others."""

    row: int
    column: int


@dataclass(frozen=True)
class StateFact(Fact):
    state: int


@dataclass(frozen=True)
class Link(Fact):
    """A way to another place, taken with enter."""

    target: Fact


@dataclass(frozen=True)
class ItemFact(Fact):
    state: int
    item: int


@dataclass(frozen=True)
class Lookahead(Fact):
    state: int
    item: int
    terminal: int


@dataclass(frozen=True)
class StepFact(Fact):
    step: int


@dataclass(frozen=True)
class NodeFact(Fact):
    """A node of the trace's forest."""

    node: int


@dataclass(frozen=True)
class ChartFact(Fact):
    """An Earley item or a CYK cell, by the step that adds it."""

    index: int


@dataclass(frozen=True)
class TokenFact(Fact):
    position: int


@dataclass(frozen=True)
class StackFact(Fact):
    """A cell of the trace's stacks."""

    cell: int


@dataclass(frozen=True)
class Command(Fact):
    """Something for the debugger to do."""

    action: str


@dataclass(frozen=True)
class LineFact(Fact):
    """A line of the grammar's file."""

    line: int


@dataclass(frozen=True)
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
