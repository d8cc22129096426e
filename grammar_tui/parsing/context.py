"""Tells a tokenizer which terminals the parser could take next."""

from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.bits import union
from grammar_tui.model.grammar import END
from grammar_tui.parsing.machine import Machine, Stack


class LRContext:
    """Runs a bare LR parser beside the tokenizer.

    After a syntax error there is no state to ask, so it offers whatever can follow the last token.
    """

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.stack: Stack | None = machine.start
        self._allowed: dict[int, int] = {}
        self._everything = machine.table.automaton.items.sets.alphabet
        self.allowed = self._of_state(0)

    def _of_state(self, state: int) -> int:
        if state not in self._allowed:
            table = self.machine.table
            self._allowed[state] = table.shifts[state] | union(mask for _, mask in table.reductions[state])
        return self._allowed[state]

    def feed(self, kind: int) -> None:
        self.stack = self.stack and self.machine.advance(self.stack, kind)
        if self.stack:
            self.allowed = self._of_state(self.stack[0])
        elif kind == UNKNOWN:
            self.allowed = self._everything
        else:
            self.allowed = self.machine.table.automaton.items.sets.follow[kind] & ~(1 << END) or self._everything

    @property
    def alive(self) -> bool:
        return bool(self.stack)

    @property
    def accepted(self) -> bool:
        return bool(self.stack and self.machine.advance(self.stack, END))
