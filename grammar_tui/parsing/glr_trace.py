"""The record of a GLR parse. A step is one move of one stack, and `tops` holds that stack."""

from functools import cached_property
from typing import NamedTuple

from grammar_tui.lexing.tokens import Tokens
from grammar_tui.model.forest import NONE, integers
from grammar_tui.model.grammar import Grammar
from grammar_tui.parsing.trace import Trace

MOST_STACKS = 8  # remembered for a step, besides the one that moves


class Head(NamedTuple):
    """A stack that is alive."""

    number: int  # from 1; it is used again once the stack is gone
    top: int
    plan: int | None  # a rule or SHIFT_CHOICE; None if it is about to merge or die, or has not looked yet
    position: int


class Crowd(NamedTuple):
    size: int
    heads: tuple[Head, ...]


class Branch(NamedTuple):
    """One of the stacks that a fork makes."""

    number: int
    choice: int | None  # None to join a stack that has already made the move


class GLRTrace(Trace):
    """A cell is an edge of the graph-structured stack, or a copy of one that rests on another path down."""

    def __init__(self, grammar: Grammar, tokens: Tokens) -> None:
        super().__init__(grammar, "glr", tokens, top_down=False)
        # By step.
        self.movers = integers()  # the number of the stack
        self.results = integers()  # its top afterwards
        self.crowds: dict[int, Crowd] = {}  # where there are several stacks
        self.branches: dict[int, list[Branch]] = {}
        self.packed: set[int] = set()  # merges that found another tree for the same symbol and tokens
        # By cell.
        self.origins = integers([0])  # the cell that it copies, or itself
        self.births = integers([NONE])  # the step that made it
        self.ends = integers([0])  # the position after its last token
        self.joined: dict[int, list[tuple[int, int]]] = {}  # the steps and cells that merged into it

        self.most_alive = 1
        self.derivation = integers()  # the steps that reduce to the chosen tree's nodes, in preorder

    def add_cell(self, below: int, symbol: int, state: int, end: int) -> int:
        """For the step about to be recorded."""
        cell = self.push(below, symbol, state)
        self.origins.append(cell)
        self.births.append(len(self.moves))
        self.ends.append(end)
        return cell

    def resting_on(self, below: int, cell: int) -> int:
        if self.belows[cell] == below:
            return cell
        copy = self.add_cell(below, self.symbols[cell], self.states[cell], self.ends[cell])
        self.origins[copy], self.births[copy] = cell, self.births[cell]
        return copy

    def after(self, step: int) -> int:
        return self.results[step]

    def covered(self, cell: int) -> range:
        return range(self.ends[self.belows[cell]], self.ends[cell])

    def handle(self, step: int) -> list[int]:
        """The cells that a reduction pops, top first."""
        cells, cell = [], self.tops[step]
        for _ in self.grammar.rules[self.arguments[step]].rhs:
            cells.append(cell)
            cell = self.belows[cell]
        return cells

    @cached_property
    def rules(self) -> list[int]:
        """Those of the chosen tree, or of the last stack of a rejected input, as an LR parser would apply them."""
        terminals, chosen = self.grammar.terminal_count, iter(self.derivation)
        pending = list(self.stack(self.tops[-1]))
        rules: list[int] = []
        while pending:
            cell = pending.pop()
            if cell < 0:
                rules.append(~cell)
            elif self.symbols[cell] >= terminals:
                step = next(chosen, self.births[cell])
                pending += [~self.arguments[step], *self.handle(step)]
        return rules
