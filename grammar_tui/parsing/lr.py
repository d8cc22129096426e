"""The shift-reduce driver, for every LR table."""

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.model.words import listing
from grammar_tui.parsing.machine import ACCEPTS, MAX_IDLE_STEPS, Machine, Stack, code_of
from grammar_tui.parsing.tokens import UNKNOWN, Tokens
from grammar_tui.parsing.trace import Move, RunOptions, Trace
from grammar_tui.tables.lr_table import LRTable

MAX_STEPS = 50_000_000


def run_lr(table: LRTable, tokens: Tokens, options: RunOptions) -> Trace:
    run = LRRun(Machine(table), tokens, options)
    if run.resume():
        run.fail()
    return run.trace


def check_steps(trace: Trace, idle: int) -> None:
    report("steps", len(trace))
    if len(trace) > MAX_STEPS:
        raise LimitError(f"the parse passes the limit of {MAX_STEPS:,} steps")
    if idle > MAX_IDLE_STEPS + 100 * len(trace.tokens):
        raise LimitError(f"the parse passes the limit of {MAX_IDLE_STEPS:,} steps without reading a token")


class LRRun:
    def __init__(self, machine: Machine, tokens: Tokens, options: RunOptions) -> None:
        self.machine = machine
        self.table = machine.table
        self.tokens = tokens
        self.options = options
        self.trace = Trace(self.table.grammar, self.table.method, tokens, top_down=False)
        self.top = 0
        self.position = 0
        self.shifted = 0  # the top before the reductions that the lookahead caused

    def resume(self) -> bool:
        """Run to the end, or to a syntax error, which returns True."""
        trace, table, rows, sides = self.trace, self.table, self.machine.rows, self.machine.sides
        moves, states, belows = trace.moves, trace.states, trace.belows
        add_move, add_argument = moves.append, trace.arguments.append
        add_top, add_position = trace.tops.append, trace.positions.append
        add_symbol, add_state, add_below = trace.symbols.append, states.append, belows.append
        kinds, clashes = self.tokens.kinds, table.clashes
        top, position, length = self.top, self.position, len(kinds)
        state, lookahead = states[top], self.tokens.kind(position)
        step = since = len(moves)
        checkpoint = step + 64
        self.shifted = top
        while True:
            code = rows[state][lookahead]
            if state in clashes and lookahead != UNKNOWN and clashes[state] >> lookahead & 1:
                actions = table.actions(state, lookahead)
                trace.forks[step] = len(actions)
                code = code_of(actions[self.options.choices.get(step, 0) % len(actions)])
            if ACCEPTS <= code <= 0:
                self.top, self.position = top, position
                if code:
                    trace.record(Move.ACCEPT, 0, top, position)
                return not code
            add_top(top)
            add_position(position)
            step += 1
            if code > 0:
                add_move(0)
                add_argument(code)
                add_symbol(lookahead)
                state = code
            else:
                add_move(1)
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
                self.shifted, since = top, step
                checkpoint = step + 64
                if not position & 1023:
                    check_steps(trace, 0)
            elif step >= checkpoint:
                if self._stop_if_endless(since):
                    return False
                check_steps(trace, step - since)
                checkpoint = step + (step - since)

    def stack(self, top: int) -> Stack:
        stack = self.machine.start
        for cell in reversed(list(self.trace.stack(top))):
            stack = (self.trace.states[cell], stack)
        return stack

    def fail(self) -> None:
        # Reductions made on a wrong token may hide some that were right, so ask before them.
        self.trace.fail(self.top, self.position, self.machine.expected(self.stack(self.shifted)))

    def _stop_if_endless(self, since: int) -> bool:
        """With no token read, a run is doomed once it has the same two top states over an untouched base."""
        trace = self.trace
        first = max([since, *(step + 1 for step in self.options.choices if step < len(trace))])
        open_marks: list[tuple[int, tuple[int, int]]] = []
        seen: dict[tuple[int, int], int] = {}
        for step in range(first, len(trace)):
            top = trace.tops[step]
            below = trace.belows[top]
            # Cells are numbered as they are pushed, so a higher number has been popped.
            while open_marks and open_marks[-1][0] > below:
                del seen[open_marks.pop()[1]]
            pair = (trace.states[below] if top else -1, trace.states[top])
            if pair in seen:
                self._cut(seen[pair], step)
                return True
            seen[pair] = step
            open_marks.append((below, pair))
        return False

    def _cut(self, first: int, step: int) -> None:
        trace, grammar = self.trace, self.trace.grammar
        top, position = trace.tops[step], trace.positions[step]
        repeated = dict.fromkeys(trace.arguments[n] for n in range(first, step) if trace.moves[n] == Move.REDUCE)
        rules = listing([grammar.show(grammar.rules[rule]) for rule in repeated])
        for by_step in (trace.moves, trace.arguments, trace.tops, trace.positions):
            del by_step[step:]
        for by_cell in (trace.symbols, trace.states, trace.belows):
            del by_cell[top + 1 :]
        trace.forks = {at: size for at, size in trace.forks.items() if at < step}
        token = self.tokens.label(grammar, position)
        trace.stop(top, position, f"on {token} the parser would reduce by {rules} for ever, reading nothing")
