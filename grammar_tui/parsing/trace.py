"""The record of a parse, the same for every driver.

A step is a configuration and the move made from it. Stacks are persistent: a step holds only
its top cell, and each cell points at the one below. So any step is reached at once, and memory is linear.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from itertools import islice
from typing import Literal, NamedTuple

from grammar_tui.lexing.tokens import Tokens
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import NONE, integers
from grammar_tui.model.grammar import Grammar
from grammar_tui.parsing.diagnosis import Diagnosis
from grammar_tui.tables.lr.items import Items

SHIFT_CHOICE = NONE
TOKEN, CLOSE = -1, -2
RECOVERIES = ("none", "panic", "repair", "error")

Repair = tuple[tuple[str, int], ...]  # "insert" and a terminal, or "delete" or "shift" and a position


class Move(IntEnum):
    """The comment says what the step's argument is."""

    SHIFT = 0  # the state
    REDUCE = 1  # the rule
    PREDICT = 2  # the rule
    MATCH = 3
    ACCEPT = 4
    ERROR = 5  # the index in `errors`
    STOP = 6  # the run would never end
    POP = 7
    SKIP = 8
    INSERT = 9  # the terminal
    RESUME = 10  # the symbol that is pushed as if it had been parsed
    GIVE_UP = 11
    RETURN = 12  # the step to whose configuration the search goes back
    CHART = 13  # adds the entry with the step's index
    FORK = 14  # how many stacks one becomes
    MERGE = 15  # the number of the stack that it joins, or -1
    DIE = 16


class EarleyItem(NamedTuple):
    position: int
    item: int
    origin: int
    how: str
    parent: int  # the entry that it came from, or -1
    child: int  # the finished entry that moved its dot, or -1


class CykCell(NamedTuple):
    start: int
    end: int
    rules: tuple[tuple[int, int], ...]  # each with the place where its last symbol begins


class OpenRule(NamedTuple):
    rule: int
    dot: int
    start: int  # the position in the input where it began


class Ambiguity(NamedTuple):
    """A decision at which a later alternative would also let the rest parse, and give another tree."""

    position: int
    taken: int  # rules
    other: int  # NONE for ending a chain of operators
    within: tuple[int, int]  # the written alternative in which they stand, and the place in it
    step: int = NONE
    # The smallest subtrees that hold the difference, unless a budget ran out: rules, TOKEN and CLOSE in preorder.
    start: int = 0
    trees: tuple[list[int], list[int]] | None = None


@dataclass
class ParseError:
    position: int
    expected: int
    step: int
    in_progress: list[OpenRule] = field(default_factory=list)  # innermost first
    repairs: list[Repair] = field(default_factory=list)  # the first is the one made
    diagnosis: Diagnosis | None = None
    phrases: list[int] = field(default_factory=list)  # nonterminals that can come, where many terminals can
    covered: int = 0  # the expected terminals that begin those


@dataclass(frozen=True)
class RunOptions:
    # What to do on given steps, whatever the table prefers: a rule to apply, or SHIFT_CHOICE.
    choices: dict[int, int] = field(default_factory=dict)
    recover: str = "none"
    tree: int = 0  # which one, of an ambiguous input
    cut: Tokens | None = None  # in place of the lexer's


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
        self.forks: dict[int, list[int]] = {}  # steps that met a conflict, with the choices there
        self.overruled: set[int] = set()  # steps made to take an action that precedence had removed
        self.notes: dict[int, str] = {}  # words for steps that their move does not explain
        self.stopped: str | None = None
        self.undecided = False  # a budget ran out before the answer was known
        self.is_sentence = False  # although it was rejected
        # For the methods that have them.
        self.cells: dict[int, tuple[int, int] | None] = {}  # by step, the cell read
        self.signs: dict[int, str] = {}  # by cell, its precedence relation to the one below
        self.facing: dict[int, str] = {}  # by step, the relation of the stack to the input
        self.chart: Sequence[EarleyItem | CykCell] = []
        self.items: Items | None = None
        self.trees: int | Literal["infinite"] | None = None
        self.tree = 0
        self.ambiguities: list[Ambiguity] = []  # of ALL(*); its tree n takes the other way at the nth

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

    def predict(self, rule: int, top: int, position: int) -> int:
        self.record(Move.PREDICT, rule, top, position)
        top = self.belows[top]
        for symbol in reversed(self.grammar.rules[rule].rhs):
            top = self.push(top, symbol)
        return top

    def apply(self, choice: int, top: int, position: int) -> tuple[int, int]:
        """Read a token or apply a rule. Returns the new top and position."""
        if choice == SHIFT_CHOICE:
            self.record(Move.MATCH if self.top_down else Move.SHIFT, NONE, top, position)
            return self.belows[top] if self.top_down else self.push(top, self.tokens.kinds[position]), position + 1
        if self.top_down:
            return self.predict(choice, top, position), position
        self.record(Move.REDUCE, choice, top, position)
        for _ in self.grammar.rules[choice].rhs:
            top = self.belows[top]
        return self.push(top, self.grammar.rules[choice].lhs), position

    def after(self, step: int) -> int:
        """The top of the stack once the step is made."""
        return self.tops[min(step + 1, len(self) - 1)]

    def ending(self, top: int, size: int) -> tuple[int, ...]:
        """The last symbols of a stack."""
        return tuple(self.symbols[cell] for cell in islice(self.stack(top), size))[::-1]

    def holds_only_start(self, top: int) -> bool:
        return self.ending(top, 2) == (self.grammar.start,)

    @property
    def has_states(self) -> bool:
        return self.method in ("lr0", "slr", "lalr", "lr1", "ielr", "lrk", "glr")

    @cached_property
    def backtracks(self) -> bool:
        return Move.RETURN in self.moves

    def path(self, step: int) -> Sequence[int]:
        """The steps before this one that have not been taken back."""
        if not self.backtracks:
            return range(step)
        live = []
        while step > 0:
            step -= 1
            if self.moves[step] == Move.RETURN:
                step = self.arguments[step]
            else:
                live.append(step)
        return live[::-1]

    def fail(self, top: int, position: int, expected: int) -> ParseError:
        error = ParseError(position, expected, len(self))
        self.record(Move.ERROR, len(self.errors), top, position)
        self.errors.append(error)
        return error

    def stop(self, top: int, position: int, reason: str) -> None:
        self.stopped = reason
        self.fail(top, position, 0)
        self.moves[-1] = Move.STOP

    def rewind(self, step: int) -> tuple[int, int]:
        """Forget this step and all after it. Returns its top and position."""
        top, position = self.tops[step], self.positions[step]
        for by_step in (self.moves, self.arguments, self.tops, self.positions):
            del by_step[step:]
        while self.forks and next(reversed(self.forks)) >= step:
            self.forks.popitem()
        return top, position

    def stack(self, top: int) -> Iterator[int]:
        """The cells from this one down, without the bottom."""
        while top > 0:
            yield top
            top = self.belows[top]

    @property
    def accepted(self) -> bool:
        return not self.errors and self.moves[-1] == Move.ACCEPT

    @property
    def unread(self) -> range:
        """The tokens that an accepting run left over."""
        return range(self.positions[-1], len(self.tokens)) if self.accepted and self.top_down else range(0)

    def choice(self, step: int) -> int:
        return SHIFT_CHOICE if self.moves[step] == Move.SHIFT else self.arguments[step]

    @cached_property
    def rule_counts(self) -> dict[int, int]:
        return Counter(self.rules)

    @cached_property
    def rules(self) -> list[int]:
        """The rules in the order applied."""
        applied = (Move.REDUCE, Move.PREDICT)
        return [self.arguments[step] for step in self.path(len(self)) if self.moves[step] in applied]


def decided(trace: Trace) -> Trace:
    if trace.undecided:
        raise LimitError(trace.stopped)
    return trace
