"""Tells a tokenizer which terminals the parser could take next."""

from itertools import islice

from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.bits import union
from grammar_tui.model.grammar import END
from grammar_tui.parsing.machine import Machine, Stack

MOST_STACKS = 64
MOST_FORKED = 2000  # reductions on one token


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


class ForkingContext(LRContext):
    """For GLR: it takes every action of a conflict, and allows what any of its stacks does."""

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.stacks = [machine.start]
        self._known: dict[tuple[int, int], Stack] = {}  # so that equal stacks are one

    def _after(self, kind: int) -> list[Stack]:
        table, known = self.machine.table, self._known
        queue, seen, found = list(self.stacks), set(map(id, self.stacks)), {}
        for stack in islice(queue, MOST_FORKED) if kind != UNKNOWN else ():
            for action in table.actions(stack[0], kind):
                symbol, size = self.machine.sides[action.target] if action.kind == "reduce" else (kind, 0)
                below = stack
                for _ in range(size):
                    below = below[1]
                top = 0 if action.kind in ("accept", "error") else table.automaton.goto(below[0], symbol) or 0
                new = known.setdefault((top, id(below)), (top, below))
                if action.kind in ("shift", "accept"):
                    found[id(new)] = new
                elif action.kind == "reduce" and id(new) not in seen:
                    seen.add(id(new))
                    queue.append(new)
        return list(found.values())[:MOST_STACKS]

    def feed(self, kind: int) -> None:
        self.stacks, self.stack = self._after(kind), None
        if self.stacks:
            self.stack, self.allowed = self.stacks[0], union(self._of_state(stack[0]) for stack in self.stacks)
        else:
            super().feed(kind)

    @property
    def accepted(self) -> bool:
        return bool(self._after(END))
