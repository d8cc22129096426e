"""What the table-driven parsers share: their place in the input, and the moves of recovery."""

from typing import Protocol

from grammar_tui.model.bits import mask_of, members
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.progress import report
from grammar_tui.parsing.expected import name_expected
from grammar_tui.parsing.machine import MAX_IDLE_STEPS, Stack
from grammar_tui.parsing.trace import Move, OpenRule, ParseError, RunOptions, Trace
from grammar_tui.properties.sets import Sets

MAX_STEPS = 50_000_000
MOST_IN_PROGRESS = 6


class Bare(Protocol):
    """A parser that records nothing, for trying things out."""

    start: Stack

    def advance(self, stack: Stack, terminal: int) -> Stack | None: ...

    def candidates(self, stack: Stack) -> int:
        """At least the terminals on which `advance` succeeds."""


def check_steps(trace: Trace, idle: int) -> None:
    report("steps", len(trace))
    if len(trace) > MAX_STEPS:
        raise LimitError(f"the parse passes the limit of {MAX_STEPS:,} steps")
    if idle > MAX_IDLE_STEPS + 100 * len(trace.tokens):
        raise LimitError(f"the parse passes the limit of {MAX_IDLE_STEPS:,} steps without reading a token")


class Run:
    def __init__(self, machine: Bare, trace: Trace, options: RunOptions) -> None:
        self.machine, self.trace, self.tokens, self.options = machine, trace, trace.tokens, options
        self.top = self.position = 0
        # The top and the step just after the last token was read, before the lookahead had any effect.
        self.settled = self.settled_step = 0
        self._stacks: dict[int, Stack] = {0: machine.start}
        self._positions: dict[int, int] = {}
        self.known = {id(machine.start)}

    def resume(self) -> bool:
        """Run to the end, or to a syntax error, which returns True."""
        raise NotImplementedError

    def feed(self, terminal: int, real: bool) -> None:
        """Take one terminal that is known to fit: the next of the input if `real`, and else an inserted one."""
        raise NotImplementedError

    def top_symbol(self, cell: int) -> int:
        """What the bare parser keeps for this cell."""
        raise NotImplementedError

    def in_progress(self) -> list[OpenRule]:
        raise NotImplementedError

    def awaited(self, stack: Stack, after: dict[int, Stack]) -> tuple[Sets, list[int]]:
        """The symbols that could come next, given the stack after each terminal that can."""
        raise NotImplementedError

    def position_at(self, cell: int) -> int:
        """Where the input stood when the cell was last on top."""
        if cell not in self._positions:
            tops = self.trace.tops
            step = next((step for step in range(len(tops) - 1, -1, -1) if tops[step] == cell), 0)
            self._positions[cell] = self.trace.positions[step]
        return self._positions[cell]

    def stack(self, top: int) -> Stack:
        """The bare parser's form of a stack."""
        missing = []
        while top not in self._stacks:
            missing.append(top)
            top = self.trace.belows[top]
        stack = self._stacks[top]
        for cell in reversed(missing):
            stack = self._stacks[cell] = (self.top_symbol(cell), stack)
            self.known.add(id(stack))
        return stack

    def fail(self) -> ParseError:
        """Moves made on a wrong token may rule out right ones, so ask before them, unless the user chose them."""
        chosen = any(self.settled_step <= step < len(self.trace) for step in self.options.choices)
        stack, skip = self.stack(self.top if chosen else self.settled), self.trace.grammar.error
        terminals = (t for t in members(self.machine.candidates(stack)) if t != skip)
        after = {t: found for t in terminals if (found := self.machine.advance(stack, t))}
        error = self.trace.fail(self.top, self.position, mask_of(after))
        name_expected(error, *self.awaited(stack, after))
        error.in_progress = self.in_progress()
        return error

    def take_back(self) -> None:
        """Forget the moves that the wrong token caused."""
        if self.settled_step < len(self.trace):
            self.top, _ = self.trace.rewind(self.settled_step)

    def pop(self) -> None:
        self.trace.record(Move.POP, 0, self.top, self.position)
        self.top = self.trace.belows[self.top]

    def skip(self) -> None:
        self.trace.record(Move.SKIP, 0, self.top, self.position)
        self.position += 1
