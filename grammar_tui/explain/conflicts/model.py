"""What is known about a conflict."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from grammar_tui.explain.conflicts.examples import Example
from grammar_tui.explain.facts import Cell, Reason

Cause = Literal["ambiguous", "method", "lookahead", "undecided", "left-recursion", "common-prefix", "overlap"]


@dataclass
class Explanation:
    cell: Cell
    cause: Cause
    summary: str
    examples: list[Example]
    settled_by: str | int | None = None  # a method, or a number of tokens
    evidence: list[Reason] = field(default_factory=list)
    reached: bool | None = True  # by the real parser: on the example, never (False), or not on the example (None)
    kind: str = ""  # of an LL(1) conflict: FIRST/FIRST or FIRST/FOLLOW


class Effect(NamedTuple):
    kind: Literal["rejects", "groups", "unknown", "unreached"]  # the most harmful first
    text: str
    sentence: list[int] | None = None
    cell: Cell | None = None  # where that sentence meets the choice
    shared: bool = False  # other problems have a share in its loss


@dataclass
class Problem:
    """Cells that share a root."""

    title: str
    cells: list[Cell]
    pattern: str = ""  # a few words for its kind, if that is a usual one
    root: Reason | None = None  # the rule at fault, and why
    effect: Effect | None = None  # until it is assessed
