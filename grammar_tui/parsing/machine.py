"""An LR table made quick to run, and the bare parser that records nothing.

Invariant: a stack is never changed, only built upon, so trying a token costs no copy and needs no undoing.
States 0, 2 and 5, with 5 on top, are (5, (2, (0, ()))).
"""

from collections.abc import Sequence

from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.parsing.trace import SHIFT_CHOICE
from grammar_tui.tables.lr.actions import Action
from grammar_tui.tables.lr.table import LRTable

# An action as one integer: a shift is its state, and a reduction the complement of its rule.
# No shift leads to state 0, which leaves that for errors.
FAIL = 0
ACCEPTS = ~0

Stack = tuple[int, "Stack"]  # the state on top, and the rest; the bottom rests on ()

MAX_IDLE_STEPS = 1_000_000  # in a row, without reading a token
UNWATCHED_STEPS = 200  # of those, before looking for a loop
REPORT_EVERY = 4096


def code_of(action: Action) -> int:
    return {"shift": action.target, "reduce": ~action.target, "accept": ACCEPTS, "error": FAIL}[action.kind]


def choice_of(action: Action) -> int:
    """What the action does, in terms that hold for any table. Accepting is reducing by rule 0."""
    return SHIFT_CHOICE if action.kind == "shift" else action.target


class _Row(dict[int, int]):
    """The action for each terminal and the goto for each nonterminal, filled in as they are needed."""

    __slots__ = ("state", "table")

    def __init__(self, table: LRTable, state: int) -> None:
        self.table, self.state = table, state

    def __missing__(self, symbol: int) -> int:
        if symbol >= self.table.grammar.terminal_count:
            code = self.table.automaton.goto(self.state, symbol) or FAIL
        else:
            actions = [] if symbol == UNKNOWN else self.table.actions(self.state, symbol)
            code = code_of(actions[0]) if actions else FAIL
        self[symbol] = code
        return code


class Machine:
    def __init__(self, table: LRTable) -> None:
        self.table = table
        self.rows: list[dict[int, int]] = [_Row(table, state) for state in range(len(table.automaton))]
        self.sides = [(rule.lhs, len(rule.rhs)) for rule in table.grammar.rules]
        self.start: Stack = (0, ())  # type: ignore[assignment]

    def advance(self, stack: Stack, terminal: int) -> Stack | None:
        """The stack once the terminal is shifted or accepted, or None if it never is."""
        rows, sides = self.rows, self.sides
        idle = 0
        seen: dict[int, tuple[Stack, Stack]] = {}
        while True:
            code = rows[stack[0]][terminal]
            if code > 0:
                if terminal != END:
                    return code, stack
                stack = (code, stack)  # Bison shifts the end marker, and goes on reading it
            elif code >= ACCEPTS:
                return stack if code else None
            else:
                lhs, length = sides[~code]
                while length:
                    stack = stack[1]
                    length -= 1
                stack = (rows[stack[0]][lhs], stack)
            idle += 1
            if idle > UNWATCHED_STEPS and _repeats(stack, seen, idle):
                return None

    def reductions(self, kinds: Sequence[int]) -> list[tuple[int, int, int]] | None:
        """The start, end and rule of each, for an input that ends in the end marker. None if it is rejected."""
        rows, sides, stack, made = self.rows, self.sides, self.start, []
        starts: list[int] = []
        for position, terminal in enumerate(kinds):
            shifted = self.advance(stack, terminal)  # which also knows a run that would never end
            if shifted is None:
                return None
            while (code := rows[stack[0]][terminal]) < ACCEPTS:
                lhs, length = sides[~code]
                start = position
                for _ in range(length):
                    stack, start = stack[1], starts.pop()
                stack = (rows[stack[0]][lhs], stack)
                starts.append(start)
                made.append((start, position, ~code))
            stack = shifted
            starts.append(position)
        return made

    def candidates(self, stack: Stack) -> int:
        return self.table.filled(stack[0])


def _repeats(stack: Stack, seen: dict[int, tuple[Stack, Stack]], idle: int) -> bool:
    """Whether a run that reads nothing has come back to where it was, on the same or a taller stack."""
    if not idle % REPORT_EVERY:
        report("reductions", idle)
    before = seen.get(stack[0])
    seen[stack[0]] = (stack, stack[1])
    if before is None:
        return False
    below = stack[1]
    if below is before[1] or idle > MAX_IDLE_STEPS:
        return True
    for _ in range(len(seen) + 1):
        if not below:
            break
        if below is before[0]:
            return True
        below = below[1]
    return False
