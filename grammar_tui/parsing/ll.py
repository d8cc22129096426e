"""The predictive driver."""

from grammar_tui.model.bits import members
from grammar_tui.model.grammar import END
from grammar_tui.parsing.lr import check_steps
from grammar_tui.parsing.tokens import UNKNOWN, Tokens
from grammar_tui.parsing.trace import Move, RunOptions, Trace
from grammar_tui.tables.ll1 import LL1Table


def run_ll(table: LL1Table, tokens: Tokens, options: RunOptions) -> Trace:
    run = LLRun(table, tokens, options)
    if run.resume():
        run.fail()
    return run.trace


class LLRun:
    def __init__(self, table: LL1Table, tokens: Tokens, options: RunOptions) -> None:
        self.table = table
        self.tokens = tokens
        self.options = options
        self.trace = Trace(table.grammar, "ll1", tokens, top_down=True)
        self.top = self.matched = self.trace.push(0, table.grammar.start)
        self.position = 0
        self._cells: dict[tuple[int, int], list[int]] = {}

    def _rules(self, symbol: int, lookahead: int) -> list[int]:
        rules = self._cells.get((symbol, lookahead))
        if rules is None:
            rules = self._cells[symbol, lookahead] = [] if lookahead == UNKNOWN else self.table.rules(symbol, lookahead)
        return rules

    def resume(self) -> bool:
        """Run to the end, or to a syntax error, which returns True."""
        trace, grammar = self.trace, self.table.grammar
        self.matched, since = self.top, len(trace)
        # The nonterminals predicted since the last token and not yet finished, each with the cell under it.
        unfinished: dict[int, int] = {}
        while self.top:
            top, lookahead, step = self.top, self.tokens.kind(self.position), len(trace)
            symbol, below = trace.symbols[top], trace.belows[top]
            if not step & 4095:
                check_steps(trace, step - since)
            if symbol < grammar.terminal_count:
                if symbol != lookahead:
                    return True
                trace.record(Move.MATCH, 0, top, self.position)
                self.top = self.matched = below
                if self.position < len(self.tokens):
                    self.position, since = self.position + 1, step
                    unfinished.clear()
                continue
            rules = self._rules(symbol, lookahead)
            if not rules:
                return True
            while unfinished and next(reversed(unfinished.values())) >= top:
                unfinished.popitem()
            if step in self.options.choices:
                unfinished.clear()
            elif symbol in unfinished:
                name, token = grammar.labels[symbol], grammar.labels[lookahead]
                trace.stop(top, self.position, f"{name} is left-recursive: on {token} it would be predicted for ever")
                return False
            else:
                unfinished[symbol] = below
            if len(rules) > 1:
                trace.forks[step] = len(rules)
            rule = rules[self.options.choices.get(step, 0) % len(rules)]
            trace.record(Move.PREDICT, rule, top, self.position)
            for child in reversed(grammar.rules[rule].rhs):
                below = trace.push(below, child)
            self.top = below
        if self.position < len(self.tokens):
            return True
        trace.record(Move.ACCEPT, 0, 0, self.position)
        return False

    def fail(self) -> None:
        self.trace.fail(self.top, self.position, self.expected(self.matched))

    def expected(self, top: int) -> int:
        """FIRST of the stack, less any terminal that the choice in a conflicting cell would lose."""
        sets, trace = self.table.sets, self.trace
        symbols = []
        for cell in trace.stack(top):
            symbols.append(trace.symbols[cell])
            if symbols[-1] not in sets.nullable:
                break
        else:
            symbols.append(END)
        terminals = members(sets.first_of(symbols))
        return sum(1 << t for t in terminals if t != sets.grammar.error and self._matches(symbols[::-1], t))

    def _matches(self, stack: list[int], terminal: int) -> bool:
        grammar = self.table.grammar
        for _ in range(20 * len(grammar.rules) + len(stack) if self.table.clashes else 0):
            top = stack.pop()
            if grammar.is_terminal(top):
                return top == terminal
            rules = self._rules(top, terminal)
            if not rules:
                return False
            stack += grammar.rules[rules[0]].rhs[::-1]
        return not self.table.clashes
