"""What the parser can still do once precedence has taken actions out of its table.

For each goto, this finds the lookaheads on which some reduction takes it. The answer may be too wide
but never too narrow, so what it calls dead is dead.

Invariant: `gotos[state, A]` only grows, and each time that it does, every rule that waits for A in
that state is walked again. An empty queue is therefore the least fixed point.
"""

from itertools import takewhile

from grammar_tui.model.bits import union
from grammar_tui.model.grammar import END, Rule
from grammar_tui.model.progress import report
from grammar_tui.tables.lr.table import LRTable

BUDGET = 400_000  # rules walked; beyond it, every action in the table counts as live
REPORT_EVERY = 1024  # rules walked


class Liveness:
    def __init__(self, table: LRTable, first_only: bool = False) -> None:
        """With `first_only`, the actions that lose in a conflict are gone too."""
        self.first_only = first_only
        self.table, self.automaton, self.sets = table, table.automaton, table.automaton.items.sets
        self.everything = self.sets.alphabet
        self.gotos: dict[tuple[int, int], int] = {}
        self.lookaheads: dict[int, int] = {0: self.everything}  # with which each state can be on top
        self._waiting: dict[tuple[int, int], dict[tuple[int, Rule], None]] = {}
        self._queue: list[tuple[int, Rule]] = [(0, table.grammar.rules[0])]
        self._reduced: set[int] = set()
        self.exact = (first_only or bool(table.resolutions)) and self._solve()

    def _solve(self) -> bool:
        for walked, (state, rule) in enumerate(self._queue):
            if len(self._queue) > BUDGET:
                return False
            if not walked % REPORT_EVERY:
                report("rules walked", walked)
            self._walk(state, rule)
        return True

    def _walk(self, origin: int, rule: Rule) -> None:
        table, state, lookaheads = self.table, origin, self.everything
        for symbol in rule.rhs:
            if symbol < table.grammar.terminal_count:
                if not (lookaheads & table.shifts[state]) >> symbol & 1:
                    return
                lookaheads = self.everything
            else:
                if not (lookaheads & self.sets.first[symbol] or symbol in self.sets.nullable):
                    return
                if (state, symbol) not in self._waiting:
                    self._waiting[state, symbol] = {}
                    self._queue += [(state, inner) for inner in self.sets.rules_of[symbol]]
                self._waiting[state, symbol][origin, rule] = None
                lookaheads = self.gotos.get((state, symbol), 0)
                if not lookaheads:
                    return
            state = self.automaton.goto(state, symbol) or 0
            self.lookaheads[state] = self.lookaheads.get(state, 0) | lookaheads
        lookaheads &= dict(table.reductions[state]).get(rule.number, 0) & ~table.errors.get(state, 0)
        if self.first_only and lookaheads & table.clashes.get(state, 0):
            earlier = (mask for _, mask in takewhile(lambda pair: pair[0] != rule.number, table.reductions[state]))
            lookaheads &= ~(table.shifts[state] | union(earlier))
        if lookaheads:
            self._reduced.add(rule.number)
        if lookaheads & ~self.gotos.get((origin, rule.lhs), 0):
            self.gotos[origin, rule.lhs] = self.gotos.get((origin, rule.lhs), 0) | lookaheads
            self._queue += self._waiting.get((origin, rule.lhs), ())

    def can_reach(self, state: int, terminal: int = END) -> bool:
        return not self.exact or bool(self.lookaheads.get(state, 0) >> terminal & 1)

    def never_reduced(self) -> list[int]:
        """Useful rules that a parser never reduces, when it takes the first action of each cell."""
        table, chosen = self.table, set()
        for state in range(table.size):
            taken = table.shifts[state] | table.errors.get(state, 0)
            lookaheads = self.lookaheads.get(state, 0) if self.exact else self.everything
            for rule, terminals in table.reductions[state]:
                if terminals & lookaheads & ~taken and (rule in self._reduced or not self.exact):
                    chosen.add(rule)
                taken |= terminals
        return [rule.number for rule in self.sets.useful_rules if rule.number and rule.number not in chosen]
