"""The record of a parse, the same for every driver.

A step is a configuration and the move made from it. Stacks are persistent: a step holds only
its top cell, and each cell points at the one below. So any step is reached at once, and memory is linear.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property

from grammar_tui.model.forest import NONE, integers
from grammar_tui.model.grammar import Grammar
from grammar_tui.parsing.tokens import Tokens


class Move(IntEnum):
    """The comment says what the step's argument is."""

    SHIFT = 0  # the state
    REDUCE = 1  # the rule
    PREDICT = 2  # the rule
    MATCH = 3
    ACCEPT = 4
    ERROR = 5  # the index in `errors`
    STOP = 6  # the run would never end


@dataclass
class ParseError:
    position: int
    expected: int
    step: int


@dataclass(frozen=True)
class RunOptions:
    # The action to take at the conflict met on a given step, by its index in the cell.
    choices: dict[int, int] = field(default_factory=dict)


class Trace:
    """Cell 0 is the bottom of every stack."""

    def __init__(self, grammar: Grammar, method: str, tokens: Tokens, top_down: bool) -> None:
        self.grammar = grammar
        self.method = method
        self.tokens = tokens
        self.top_down = top_down
        # By step.
        self.moves = bytearray()
        self.arguments = integers()
        self.tops = integers()
        self.positions = integers()
        # By cell.
        self.symbols = integers([NONE])
        self.states = integers([0])
        self.belows = integers([NONE])

        self.errors: list[ParseError] = []
        self.forks: dict[int, int] = {}  # steps that met a conflict, with the number of actions there
        self.stopped: str | None = None

    def __len__(self) -> int:
        return len(self.moves)

    def record(self, move: Move, argument: int, top: int, position: int) -> None:
        self.moves.append(move)
        self.arguments.append(argument)
        self.tops.append(top)
        self.positions.append(position)

    def push(self, below: int, symbol: int, state: int = NONE) -> int:
        self.symbols.append(symbol)
        self.states.append(state)
        self.belows.append(below)
        return len(self.belows) - 1

    def fail(self, top: int, position: int, expected: int) -> ParseError:
        error = ParseError(position, expected, len(self))
        self.record(Move.ERROR, len(self.errors), top, position)
        self.errors.append(error)
        return error

    def stop(self, top: int, position: int, reason: str) -> None:
        self.stopped = reason
        self.fail(top, position, 0)
        self.moves[-1] = Move.STOP

    def stack(self, top: int) -> Iterator[int]:
        """The cells from this one down, without the bottom."""
        while top > 0:
            yield top
            top = self.belows[top]

    @property
    def accepted(self) -> bool:
        return not self.errors and self.moves[-1] == Move.ACCEPT

    @cached_property
    def rules(self) -> list[int]:
        """The rules in the order applied."""
        applied = (Move.REDUCE, Move.PREDICT)
        return [rule for move, rule in zip(self.moves, self.arguments, strict=True) if move in applied]
