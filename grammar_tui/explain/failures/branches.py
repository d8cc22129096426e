"""A parser that can be asked for every action of a cell, and not just the one that it takes."""

from typing import Literal

from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.grammar import END, Grammar
from grammar_tui.parsing.allstar.recogniser import Recogniser
from grammar_tui.parsing.machine import Stack, choice_of
from grammar_tui.parsing.trace import SHIFT_CHOICE
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr.table import LRTable

ACCEPT_CHOICE = 0
Standing = Literal["taken", "conflict", "precedence"]  # why the real parser does not take an action


class Branches:
    """Equal stacks are one object, so that a search knows where it has been."""

    grammar: Grammar

    def __init__(self, bottom: int) -> None:
        self.bottom: Stack = (bottom, ())  # type: ignore[assignment]
        self._stacks: dict[tuple[int, int], Stack] = {}
        self._choices: dict[tuple[int, int], list[tuple[int, Standing]]] = {}

    def push(self, top: int, below: Stack) -> Stack:
        return self._stacks.setdefault((top, id(below)), (top, below))

    @property
    def start(self) -> Stack:
        return self.bottom

    def choices(self, stack: Stack, terminal: int) -> list[tuple[int, Standing]]:
        key = (stack[0], terminal)
        if key not in self._choices:
            self._choices[key] = [] if terminal == UNKNOWN else self._cell(*key)
        return self._choices[key]

    def _cell(self, top: int, terminal: int) -> list[tuple[int, Standing]]:
        raise NotImplementedError

    def apply(self, stack: Stack, choice: int, terminal: int) -> Stack:
        raise NotImplementedError


class LRBranches(Branches):
    def __init__(self, table: LRTable) -> None:
        super().__init__(0)
        self.table, self.grammar = table, table.grammar

    def _cell(self, top: int, terminal: int) -> list[tuple[int, Standing]]:
        kept = self.table.actions(top, terminal)
        return [
            (choice_of(action), "taken" if kept[:1] == [action] else "conflict" if action in kept else "precedence")
            for action in self.table.candidates(top, terminal)
        ]

    def apply(self, stack: Stack, choice: int, terminal: int) -> Stack:
        symbol = terminal
        if choice != SHIFT_CHOICE:
            rule = self.grammar.rules[choice]
            symbol = rule.lhs
            for _ in rule.rhs:
                stack = stack[1]
        return self.push(self.table.automaton.goto(stack[0], symbol) or 0, stack)


class GeneralBranches(Branches):
    """Follows all the ways of the grammar at once. Its stack is one number, for the items after the last token."""

    def __init__(self, recogniser: Recogniser) -> None:
        super().__init__(0)
        self.recogniser, self.grammar = recogniser, recogniser.network.grammar
        self._kernels, self._numbers = [recogniser.start], {recogniser.start: 0}

    def _cell(self, top: int, terminal: int) -> list[tuple[int, Standing]]:
        if terminal == END:
            return [(ACCEPT_CHOICE, "taken")] if self.recogniser.can_end(self._kernels[top]) else []
        return [(SHIFT_CHOICE, "taken")] if self.recogniser.advance(self._kernels[top], terminal) else []

    def apply(self, stack: Stack, choice: int, terminal: int) -> Stack:
        kernel = self.recogniser.advance(self._kernels[stack[0]], terminal)
        if (number := self._numbers.setdefault(kernel, len(self._kernels))) == len(self._kernels):
            self._kernels.append(kernel)
        return self.push(number, self.bottom)


class LLBranches(Branches):
    def __init__(self, table: LL1Table) -> None:
        super().__init__(END)
        self.table, self.grammar = table, table.grammar

    @property
    def start(self) -> Stack:
        return self.push(self.grammar.start, self.bottom)

    def _cell(self, top: int, terminal: int) -> list[tuple[int, Standing]]:
        if self.grammar.is_terminal(top):
            return [(ACCEPT_CHOICE if top == END else SHIFT_CHOICE, "taken")] if top == terminal else []
        return [(rule, "conflict" if n else "taken") for n, rule in enumerate(self.table.rules(top, terminal))]

    def apply(self, stack: Stack, choice: int, terminal: int) -> Stack:
        stack = stack[1]
        for symbol in () if choice == SHIFT_CHOICE else reversed(self.grammar.rules[choice].rhs):
            stack = self.push(symbol, stack)
        return stack
