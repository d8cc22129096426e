"""The predictive driver."""

from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.model.grammar import END
from grammar_tui.parsing.drivers.run import MOST_IN_PROGRESS, Run, check_steps
from grammar_tui.parsing.machine import Stack
from grammar_tui.parsing.trace import Move, OpenRule, RunOptions, Trace
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.ll1 import LL1Table


class LLMachine:
    """Its stacks hold symbols, and rest on the end marker."""

    def __init__(self, table: LL1Table) -> None:
        self.table = table
        self.start: Stack = (END, ())  # type: ignore[assignment]
        self._cells: dict[tuple[int, int], list[int]] = {}

    def rules(self, symbol: int, lookahead: int) -> list[int]:
        rules = self._cells.get((symbol, lookahead))
        if rules is None:
            rules = self._cells[symbol, lookahead] = [] if lookahead == UNKNOWN else self.table.rules(symbol, lookahead)
        return rules

    def advance(self, stack: Stack, terminal: int) -> Stack | None:
        grammar = self.table.grammar
        fuel = 20 * len(grammar.rules)  # only left recursion uses it up
        while fuel:
            symbol, stack = stack
            if symbol < grammar.terminal_count:
                return (stack or self.start) if symbol == terminal else None
            rules = self.rules(symbol, terminal)
            if not rules:
                return None
            fuel -= bool(grammar.rules[rules[0]].rhs and self.table.clashes)
            for child in reversed(grammar.rules[rules[0]].rhs):
                stack = (child, stack)
        return None

    def candidates(self, stack: Stack) -> int:
        return self.table.filled.get(stack[0], 1 << stack[0])


class LLRun(Run):
    machine: LLMachine

    def __init__(self, table: LL1Table, tokens: Tokens, options: RunOptions) -> None:
        super().__init__(LLMachine(table), Trace(table.grammar, "ll1", tokens, top_down=True), options)
        self.table = table
        self.top = self.trace.push(0, table.grammar.start)
        self._owners = [(0, 0, 0), (0, 0, 0)]  # by cell: its rule, its place there, and the cell that was expanded

    def top_symbol(self, cell: int) -> int:
        return self.trace.symbols[cell]

    def _predict(self, rule: int) -> None:
        size = len(self.trace.grammar.rules[rule].rhs)
        self._owners += [(rule, dot, self.top) for dot in range(size - 1, -1, -1)]
        self.top = self.trace.predict(rule, self.top, self.position)

    def resume(self) -> bool:
        trace, grammar = self.trace, self.table.grammar
        self.settled, self.settled_step = self.top, len(trace)
        # The nonterminals predicted since the last token and not yet finished, each with the cell under it.
        unfinished: dict[int, int] = {}
        while self.top:
            top, lookahead, step = self.top, self.tokens.kind(self.position), len(trace)
            symbol, below = trace.symbols[top], trace.belows[top]
            if not step & 4095:
                check_steps(trace, step - self.settled_step)
            if symbol < grammar.terminal_count:
                if symbol != lookahead:
                    return True
                trace.record(Move.MATCH, 0, top, self.position)
                self.top = below
                if self.position < len(self.tokens):
                    self.position += 1
                    self.settled, self.settled_step = below, step + 1
                    unfinished.clear()
                continue
            rules = self.machine.rules(symbol, lookahead)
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
                trace.forks[step] = rules
            self._predict(self.options.choices[step] if self.options.choices.get(step) in rules else rules[0])
        if self.position < len(self.tokens):
            return True
        trace.record(Move.ACCEPT, 0, 0, self.position)
        return False

    def feed(self, terminal: int, real: bool) -> None:
        trace = self.trace
        while trace.symbols[self.top] != terminal:
            if not real:
                trace.notes[len(trace)] = f"for the {trace.grammar.labels[terminal]} that is inserted"
            self._predict(self.machine.rules(trace.symbols[self.top], terminal)[0])
        trace.record(Move.MATCH if real else Move.INSERT, terminal, self.top, self.position)
        self.top = trace.belows[self.top]
        self.position += real

    def awaited(self, stack: Stack, after: dict[int, Stack]) -> tuple[Sets, list[int]]:
        symbols = [stack[0]]
        while stack[0] in self.table.sets.nullable:
            stack = stack[1]
            symbols.append(stack[0])
        return self.table.sets, symbols

    def in_progress(self) -> list[OpenRule]:
        found: dict[tuple[int, int], int] = {}
        cell = self.settled
        for _ in range(200):
            rule, dot, cell = self._owners[cell]
            if not rule or len(found) == MOST_IN_PROGRESS:
                break
            found.setdefault((rule, dot), cell)
        return [OpenRule(*item, self.position_at(cell)) for item, cell in found.items()]
