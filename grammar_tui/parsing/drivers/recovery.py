"""Runs an LL or LR parser to the end of its input, recovering from errors in the chosen way."""

import re
from collections.abc import Callable
from itertools import chain, islice

from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.grammar import END
from grammar_tui.notation.registry import syntax_of
from grammar_tui.parsing.drivers.ll import LLRun
from grammar_tui.parsing.drivers.lr import LRRun
from grammar_tui.parsing.drivers.repair import BUDGET, Repairer
from grammar_tui.parsing.drivers.run import Run, check_steps
from grammar_tui.parsing.trace import RECOVERIES, Move, RunOptions, Trace
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr.table import LRTable

MAX_ERRORS = 1000
FILE_BUDGET = 30 * BUDGET  # for all the repairs of one input; after that, panic
PANIC_DEPTH = 300  # stack entries looked at, besides the bottom


def run_lr(table: LRTable, tokens: Tokens, options: RunOptions) -> Trace:
    run = LRRun(table, tokens, options)
    if options.recover == "error":
        _ErrorRules(run).finish()
        return run.trace
    return _finish(run, lambda: _panic_lr(run))


def run_ll(table: LL1Table, tokens: Tokens, options: RunOptions) -> Trace:
    if options.recover == "error":
        raise GrammarTuiError("yacc's error rules need an LR method")
    run = LLRun(table, tokens, options)
    return _finish(run, lambda: _panic_ll(run))


def _finish(run: Run, panic: Callable[[], bool]) -> Trace:
    trace, how, fuel = run.trace, run.options.recover, FILE_BUDGET
    if how not in RECOVERIES:
        raise GrammarTuiError(f"unknown recovery {how}; choose from {', '.join(RECOVERIES)}")
    while run.resume():
        if how == "repair":
            run.take_back()
        error = run.fail()
        if how == "none":
            break
        if len(trace.errors) >= MAX_ERRORS:
            trace.stop(run.top, run.position, f"the limit of {MAX_ERRORS:,} errors is reached")
            break
        if how == "repair" and fuel > 0:
            repairer = Repairer(run)
            error.repairs = repairer.repairs()
            fuel -= BUDGET - repairer.fuel
        for verb, subject in error.repairs[0] if error.repairs else ():
            if verb == "delete":
                run.skip()
            else:
                run.feed(subject if verb == "insert" else run.tokens.kind(subject), verb == "shift")
        if not error.repairs:
            if how == "repair":
                trace.notes[error.step] = "no repair was found within the budget, so panic mode takes over"
            if not panic():
                break
    return trace


def _panic_lr(run: LRRun) -> bool:
    """Skips as little as it can, and then pops as little. The token that it stops at is sure to be read."""
    trace = run.trace
    cells = {trace.states[cell]: cell for cell in reversed([*islice(trace.stack(run.top), PANIC_DEPTH), 0])}
    places = [
        (cell, symbol, (target, run.stack(cell)))
        for cell in sorted(cells.values(), reverse=True)
        for symbol, target in run.table.gotos(trace.states[cell]).items()
    ]
    hopeless = {UNKNOWN}
    for position in range(run.position, len(run.tokens) + 1):
        kind = run.tokens.kind(position)
        found = None if kind in hopeless else next((p for p in places if run.machine.advance(p[2], kind)), None)
        if found:
            while run.top != found[0]:
                run.pop()
            while run.position < position:
                run.skip()
            run.push(Move.RESUME, found[1], found[2][0])
            return True
        hopeless.add(kind)
    return False


def _panic_ll(run: LLRun) -> bool:
    """Goes on until the next token can be read, so that one error is reported once."""
    trace, sets = run.trace, run.table.sets
    while not run.machine.advance(run.stack(run.top), kind := run.tokens.kind(run.position)):
        symbol = trace.symbols[run.top]
        stray = kind == UNKNOWN or not run.top
        if kind != END and (stray or not (sets.grammar.is_terminal(symbol) or sets.follow[symbol] >> kind & 1)):
            run.skip()
        else:
            run.pop()
    return True


class _ErrorRules:
    """As Bison's parsers do it, with their default reductions and their silence for three tokens."""

    def __init__(self, run: LRRun) -> None:
        self.run, self.trace, grammar = run, run.trace, run.table.grammar
        self.error = grammar.by_name.get("error") if grammar.error is None else grammar.error
        if self.error is None or not grammar.is_terminal(self.error) or not grammar.uses[self.error]:
            run.tokens.notes.append("No rule uses the token error, so the parser gives up at the first error.")
        self.resets: set[int] = set()
        if "yyerrok" in grammar.source.text:
            code_of = syntax_of(grammar).code_of
            self.resets = {rule.number for rule in grammar.rules[1:] if re.search(r"\byyerrok\b", code_of(rule))}

    def _shifts_error(self, state: int) -> bool:
        return self.error is not None and bool(self.run.table.shifts[state] >> self.error & 1)

    def _default(self, state: int, lookahead: int) -> int | None:
        """The reduction that fills most of the row."""
        table = self.run.table
        refused = lookahead != UNKNOWN and table.errors.get(state, 0) >> lookahead & 1
        if table.method == "lr1" or refused or self._shifts_error(state):
            return None
        taken, counts = table.shifts[state], {}
        for rule, terminals in table.reductions[state]:
            counts[rule], taken = (terminals & ~taken).bit_count(), taken | terminals
        best = max(counts, key=counts.__getitem__, default=0)
        return best if best and counts[best] else None

    def finish(self) -> None:
        run, trace = self.run, self.trace
        recovered_at: tuple[int, int] | None = None  # step and position
        settled, defaults = (-1, 0), 0
        while run.resume():
            # An error is judged from the stack as it was before any default reduction.
            settled = settled if defaults and settled[0] == run.position else (run.position, run.settled)
            rule = self._default(trace.states[run.top], run.tokens.kind(run.position))
            if rule:
                defaults += 1
                check_steps(trace, defaults)
                trace.notes[len(trace)] = "a default reduction, as in Bison"
                run.reduce(rule)
                continue
            run.settled, defaults = settled[1], 0
            read = 3 if recovered_at is None or self._was_reset(recovered_at[0]) else run.position - recovered_at[1]
            if read >= 3:
                run.fail()
            elif read == 0 and run.position < len(run.tokens):
                run.skip()
            stuck = (read == 0 and trace.moves[-1] != Move.SKIP) or len(trace.errors) >= MAX_ERRORS
            cells = enumerate(chain(trace.stack(run.top), [0]))
            depth = next((n for n, cell in cells if self._shifts_error(trace.states[cell])), None)
            if stuck or depth is None or self.error is None:
                if trace.moves[-1] != Move.ERROR:
                    trace.record(Move.GIVE_UP, 0, run.top, run.position)
                return
            for _ in range(depth):
                run.pop()
            run.push(Move.RESUME, self.error, run.table.shift_action(trace.states[run.top], self.error).target)
            recovered_at = (len(trace), run.position)

    def _was_reset(self, since: int) -> bool:
        steps = zip(self.trace.moves[since:], self.trace.arguments[since:], strict=True) if self.resets else ()
        return any(move == Move.REDUCE and rule in self.resets for move, rule in steps)
