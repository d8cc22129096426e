"""The shift-reduce driver, for every LR table.

Invariant: the stack is a chain of cells in the trace, each with a symbol, a state and the cell below it.
A step adds one cell and changes none, so the `top` of any step still gives that step's whole stack.
"""

from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.model.grammar import END
from grammar_tui.model.words import listing
from grammar_tui.parsing.drivers.run import MOST_IN_PROGRESS, Run, check_steps
from grammar_tui.parsing.expected import awaited_in
from grammar_tui.parsing.machine import ACCEPTS, Machine, Stack, choice_of, code_of
from grammar_tui.parsing.trace import Move, OpenRule, RunOptions, Trace
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.lr.table import LRTable

_SHIFT, _REDUCE = int(Move.SHIFT), int(Move.REDUCE)  # plain integers, for the inner loop
UNWATCHED_STEPS = 64  # without reading a token, before looking for a loop
CHECK_EVERY = 1024  # tokens
MOST_ENCLOSING = 200  # rules looked at, going down the stack, for those in progress
MOST_INNERMOST = 3  # rules in progress that are taken from the first state to have any
NO_STATE = -1  # below the bottom of the stack


class LRRun(Run):
    machine: Machine

    def __init__(self, table: LRTable, tokens: Tokens, options: RunOptions) -> None:
        super().__init__(Machine(table), Trace(table.grammar, table.method, tokens, top_down=False), options)
        self.table = table

    def resume(self) -> bool:
        trace, table, rows, sides = self.trace, self.table, self.machine.rows, self.machine.sides
        moves, states, belows = trace.moves, trace.states, trace.belows
        add_move, add_argument = moves.append, trace.arguments.append
        add_top, add_position = trace.tops.append, trace.positions.append
        add_symbol, add_state, add_below = trace.symbols.append, states.append, belows.append
        kinds = self.tokens.kinds
        watched = range(len(rows)) if self.options.choices else table.clashes
        top, position, length = self.top, self.position, len(kinds)
        state, lookahead = states[top], self.tokens.kind(position)
        step = last_read = len(moves)
        checkpoint = step + UNWATCHED_STEPS
        self.settled, self.settled_step = top, step
        while True:
            code = rows[state][lookahead]
            if state in watched and lookahead != UNKNOWN:
                code = self._choose(step, state, lookahead, code)
            if ACCEPTS <= code <= 0:
                self.top, self.position = top, position
                if code:
                    trace.record(Move.ACCEPT, 0, top, position)
                return not code
            add_top(top)
            add_position(position)
            step += 1
            if code > 0:
                add_move(_SHIFT)
                add_argument(code)
                add_symbol(lookahead)
                state = code
            else:
                add_move(_REDUCE)
                add_argument(~code)
                lhs, size = sides[~code]
                while size:
                    top = belows[top]
                    size -= 1
                add_symbol(lhs)
                state = rows[states[top]][lhs]
            add_state(state)
            add_below(top)
            top = len(belows) - 1
            if code > 0 and position < length:
                position += 1
                lookahead = kinds[position] if position < length else END
                self.settled, self.settled_step, last_read = top, step, step
                checkpoint = step + UNWATCHED_STEPS
                if not position % CHECK_EVERY:
                    check_steps(trace, 0)
            elif step >= checkpoint:
                if self._stop_if_endless(last_read):
                    return False
                check_steps(trace, step - last_read)
                checkpoint = step + (step - last_read)

    def _choose(self, step: int, state: int, lookahead: int, code: int) -> int:
        table = self.table
        if table.clashes.get(state, 0) >> lookahead & 1:
            self.trace.forks[step] = [choice_of(a) for a in table.actions(state, lookahead) if a.kind != "error"]
        if step in self.options.choices:
            for action in table.candidates(state, lookahead):
                if choice_of(action) == self.options.choices[step]:
                    if action not in table.actions(state, lookahead):
                        self.trace.overruled.add(step)
                    return code_of(action)
        return code

    def top_symbol(self, cell: int) -> int:
        return self.trace.states[cell]

    def feed(self, terminal: int, real: bool) -> None:
        """Make the reductions that the terminal calls for, and shift it. It must be one that fits."""
        while (code := self.machine.rows[self.trace.states[self.top]][terminal]) < ACCEPTS:
            if not real:
                self.trace.notes[len(self.trace)] = f"for the {self.trace.grammar.labels[terminal]} that is inserted"
            self.reduce(~code)
        self.push(Move.SHIFT if real else Move.INSERT, terminal, code)
        self.position += real

    def reduce(self, rule: int) -> None:
        trace, (lhs, size) = self.trace, self.machine.sides[rule]
        trace.record(Move.REDUCE, rule, self.top, self.position)
        self.top = self._under(self.top, size)
        self.top = trace.push(self.top, lhs, self.machine.rows[trace.states[self.top]][lhs])

    def push(self, move: Move, symbol: int, state: int) -> None:
        self.trace.record(move, state if move == Move.SHIFT else symbol, self.top, self.position)
        self.top = self.trace.push(self.top, symbol, state)

    def in_progress(self) -> list[OpenRule]:
        trace, automaton = self.trace, self.table.automaton
        found: dict[tuple[int, int], int] = {}  # each item, with the cell on top of it
        cell, wanted = self.settled, None
        for _ in range(MOST_ENCLOSING):
            kernel = automaton.kernels[trace.states[cell]]
            if wanted is not None:
                kernel = tuple(i for i in kernel if wanted in automaton.items.predicted(automaton.items.seeds([i])))
            items = [automaton.items.split(item) for item in kernel if automaton.items.rule[item]]
            unfinished = [(rule.number, dot) for rule, dot in items if dot < len(rule.rhs)]
            for item in unfinished[: 1 if found else MOST_INNERMOST]:
                found.setdefault(item, cell)
            if not items or len(found) >= MOST_IN_PROGRESS:
                break
            rule, dot = max(items, key=lambda item: item[1])
            cell, wanted = self._under(cell, dot), rule.lhs
        return [OpenRule(rule, dot, self.position_at(self._under(top, dot))) for (rule, dot), top in found.items()]

    def awaited(self, stack: Stack, after: dict[int, Stack]) -> tuple[Sets, list[int]]:
        automaton = self.table.automaton
        return automaton.items.sets, awaited_in(automaton, (top[1][0] for t, top in after.items() if t != END))

    def _under(self, cell: int, depth: int) -> int:
        for _ in range(depth):
            cell = self.trace.belows[cell]
        return cell

    def _stop_if_endless(self, last_read: int) -> bool:
        """With no token read, a run is doomed once it has the same two top states over an untouched base."""
        trace = self.trace
        first = max([last_read, *(step + 1 for step in self.options.choices if step < len(trace))])
        open_marks: list[tuple[int, tuple[int, int]]] = []
        seen: dict[tuple[int, int], int] = {}
        for step in range(first, len(trace)):
            top = trace.tops[step]
            below = trace.belows[top]
            # Cells are numbered as they are pushed, so a higher number has been popped.
            while open_marks and open_marks[-1][0] > below:
                del seen[open_marks.pop()[1]]
            pair = (trace.states[below] if top else NO_STATE, trace.states[top])
            if pair in seen:
                self._cut(seen[pair], step)
                return True
            seen[pair] = step
            open_marks.append((below, pair))
        return False

    def _cut(self, first: int, step: int) -> None:
        trace, grammar = self.trace, self.trace.grammar
        repeated = dict.fromkeys(trace.arguments[n] for n in range(first, step) if trace.moves[n] == Move.REDUCE)
        rules = listing([grammar.show(grammar.rules[rule]) for rule in repeated])
        top, position = trace.rewind(step)
        token = self.tokens.label(grammar, position)
        trace.stop(top, position, f"on {token} the parser would reduce by {rules} for ever, reading nothing")
