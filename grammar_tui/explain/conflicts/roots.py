"""Finds the rule at the root of an LR conflict, and names its pattern. Only the table is read, so this is quick."""

from collections import deque
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from grammar_tui.explain.conflicts.problems import dangling, ranked_rule, reduced_rules
from grammar_tui.explain.facts import Cell
from grammar_tui.model.grammar import Helper, Rule
from grammar_tui.properties.digraph import reachable
from grammar_tui.tables.lr.table import LRTable

HIDDEN_OPERATORS = "a rule that hides the operators"


class Root(NamedTuple):
    pattern: str  # a few words
    rule: Rule
    text: str  # a sentence about this case
    shared: bool = False  # all cells with this root are one problem, whatever they reduce to


class Roots:
    def __init__(self, table: LRTable) -> None:
        self.table, self.grammar, self.sets = table, table.grammar, table.automaton.items.sets
        self.labels = self.grammar.labels
        self._lower: dict[int, set[int]] = {}

    def of(self, cell: Cell) -> Root | None:
        rules, items = reduced_rules(self.table, cell), self.table.automaton.items
        shifts = self.table.shifts[cell.row] >> cell.column & 1
        kernel = [item for item in self.table.automaton.kernels[cell.row] if items.rest[item][0] >> cell.column & 1]
        going = [items.split(item) for item in kernel] if shifts else []
        return next(self._patterns(cell, rules, going), None) if rules else None

    def _patterns(self, cell: Cell, rules: list[Rule], going: list[tuple[Rule, int]]) -> Iterator[Root]:
        grammar, token = self.grammar, self.labels[cell.column]
        for rule in (rule for rule in rules if grammar.symbols[rule.lhs].helper is Helper.ACTION):
            text = f"The parser must commit to the rule of {self.labels[rule.lhs]} before it reads {token}."
            yield Root("a mid-rule action that comes too early", grammar.uses[rule.lhs][0][0], text)
        if ranked := ranked_rule(self.table, cell):
            text = f"In {self.labels[ranked.lhs]} an earlier alternative binds tighter, which the table does not know."
            yield Root(f"operators that {grammar.conventions.tool} ranks by their order", ranked, text)
        yield from self._hidden_operators(rules, going)
        yield from self._both_empty(cell.column, rules)
        yield from self._too_high(rules, going)
        yield from self._separator(cell.column, going)
        yield from self._list_of_lists(cell.column, rules[0], going)
        if short := next(iter(dangling(self.table, cell) or self._optional_tail(rules, going)), None):
            text = f"{token} may belong to this {self.labels[short.lhs]}, or to what stands around it."
            yield Root("an optional tail that dangles", short, text)
        for rule in rules:
            if len(rule.rhs) > 1 and any(dot == 1 and self._operand(rule, other.rhs[0]) for other, dot in going):
                text = f"Nothing says whether {grammar.show(rule)} or {token} binds tighter."
                yield Root("operators without a precedence", rule, text)
        if len(rules) == 1:
            yield from self._run_together(cell.column, rules[0], going)
        else:
            text = f"{grammar.show(rules[0])} and {grammar.show(rules[1])} both fit what was read."
            yield Root("two rules for the same text", rules[0], text)

    def _operand(self, rule: Rule, symbol: int) -> bool:
        return rule.rhs[-1] == symbol and rule.lhs in self._below(symbol)

    @cached_property
    def _units(self) -> list[list[int]]:
        return [[rule.rhs[0] for rule in rules if len(rule.rhs) == 1] for rules in self.sets.rules_of]

    def _below(self, symbol: int) -> set[int]:
        if symbol not in self._lower:
            self._lower[symbol] = reachable(self._units, symbol)
        return self._lower[symbol]

    def _hidden_operators(self, rules: list[Rule], going: list[tuple[Rule, int]]) -> Iterator[Root]:
        for rule in (rule for rule in rules if len(rule.rhs) > 1 and self.grammar.last_terminal(rule) is None):
            if any(dot == 1 and self._operand(rule, other.rhs[0]) for other, dot in going):
                for symbol in rule.rhs[rule.rhs[0] == rule.rhs[-1] : -1] if len(rule.rhs) > 2 else ():
                    own = self.sets.rules_of[symbol]
                    if len(own) > 1 and all(r.rhs and self.grammar.is_terminal(r.rhs[0]) for r in own):
                        name = self.labels[symbol]
                        text = f"{name} stands for several operators, so {self.grammar.show(rule)} has no precedence."
                        yield Root(HIDDEN_OPERATORS, own[0], text)

    def _too_high(self, rules: list[Rule], going: list[tuple[Rule, int]]) -> Iterator[Root]:
        for other in (other for other, dot in going if dot == 1):
            first = self._first_step(other.rhs[0], rules[0])
            if first and first.rhs[-1] != first.lhs and self._layers(first, first.rhs[-1]) and self._is_prefix(first):
                high, low = self.labels[first.rhs[-1]], self.labels[first.lhs]
                text = f"{self.grammar.show(first)} ends in {high}, which holds operators that may also follow {low}."
                yield Root("a prefix rule that ends too high", first, text, True)
        for rule, layers in self._high_postfixes if len(rules) > 1 else ():
            if all(reduced.lhs in layers for reduced in rules):
                high, low = self.labels[rule.rhs[0]], self.labels[rule.lhs]
                text = (
                    f"{self.grammar.show(rule)} begins with {high}, which holds operators that may also precede {low}."
                )
                yield Root("a postfix rule that starts too high", rule, text, True)

    def _is_prefix(self, rule: Rule) -> bool:
        return rule.lhs not in self._below(rule.rhs[0])

    def _first_step(self, top: int, goal: Rule) -> Rule | None:
        """On a way down from a symbol to a rule in which it can end, the first rule that is no mere renaming."""
        queue: deque[tuple[int, Rule | None]] = deque([(top, None)])
        seen: set[tuple[int, bool]] = set()
        while queue:
            symbol, first = queue.popleft()
            if symbol == goal.lhs and (first or len(goal.rhs) > 1):
                return first or goal
            if (symbol, first is None) not in seen:
                seen.add((symbol, first is None))
                for rule in (rule for rule in self.sets.rules_of[symbol] if rule.rhs):
                    if len(rule.rhs) == 1:
                        queue.appendleft((rule.rhs[0], first))
                    elif first or self._is_prefix(rule):
                        queue.append((rule.rhs[-1], first or rule))
        return None

    def _layers(self, rule: Rule, top: int) -> set[int]:
        """The nonterminals from `top` down to the rule's own, if one of those above it has an operator."""
        found = {symbol for symbol in self._below(top) if rule.lhs in self._below(symbol)}
        rules = (r for symbol in found - {rule.lhs} for r in self.sets.rules_of[symbol] if len(r.rhs) > 1)
        return found if any(r.rhs[0] in found for r in rules) else set()

    @cached_property
    def _high_postfixes(self) -> list[tuple[Rule, set[int]]]:
        found = []
        for rule in self.sets.useful_rules:
            if len(rule.rhs) > 1 and rule.rhs[0] != rule.lhs and rule.lhs in self._below(rule.rhs[0]):
                layers = self._layers(rule, rule.rhs[0])
                rules = (r for symbol in layers for r in self.sets.rules_of[symbol] if len(r.rhs) > 1)
                if rule.rhs[-1] not in layers and any(r.rhs[-1] in layers - {rule.rhs[0]} for r in rules):
                    found.append((rule, layers))
        return found

    def _loops(self, symbol: int) -> list[Rule]:
        return [r for r in self.sets.rules_of[symbol] if len(r.rhs) > 1 and symbol in (r.rhs[0], r.rhs[-1])]

    def _bases(self, symbol: int) -> list[tuple[int, ...]]:
        loops = self._loops(symbol)
        return [rule.rhs for rule in self.sets.rules_of[symbol] if rule not in loops]

    def _separator(self, token: int, going: list[tuple[Rule, int]]) -> Iterator[Root]:
        for symbol in dict.fromkeys(symbol for rule, dot in going for symbol in (rule.lhs, rule.rhs[dot])):
            before = [user.rhs[at - 1] for user, at in self.grammar.uses[symbol] if at and user.lhs != symbol]
            for loop in (loop for loop in self._loops(symbol) if loop.rhs.count(symbol) == 1):
                sign, item = (loop.rhs[1], loop.rhs[2:]) if loop.rhs[0] == symbol else (loop.rhs[-2], loop.rhs[:-2])
                if sign == token and item and (item in self._bases(symbol) or item[-1] in before):
                    text = f"After an item of {self.labels[symbol]}, {self.labels[token]} may lead to another, or not."
                    yield Root("a separator that may also end the list", loop, text)

    def _lists_around(self, token: int, symbol: int) -> Iterator[Rule]:
        """The loops whose item can end in this symbol, while the next item begins with the token."""
        ends = {symbol: None}
        for inner in (queue := [symbol]):
            for user, at in self.grammar.uses[inner]:
                item = [s for s in user.rhs if s != user.lhs]
                loops = len(item) == len(user.rhs) - 1 and user.lhs in (user.rhs[0], user.rhs[-1])
                if loops and item[-1:] == [inner] and self.sets.first_of(item) >> token & 1 and self._is_list(user.lhs):
                    yield user
                if at == len(user.rhs) - 1 and user.lhs not in ends:
                    ends[user.lhs] = None
                    queue.append(user.lhs)

    def _is_list(self, symbol: int) -> bool:
        """Without a separator, though one may be optional."""
        items = [[s for s in loop.rhs if s != symbol and s not in self.sets.nullable] for loop in self._loops(symbol)]
        return any(list(base) in ([], item) for base in self._bases(symbol) for item in items)

    def _list_of_lists(self, token: int, rule: Rule, going: list[tuple[Rule, int]]) -> Iterator[Root]:
        inner = next((r.lhs for r, _ in going if r in self._loops(r.lhs) and self._is_list(r.lhs)), None)
        if inner is not None:
            for outer in (outer for outer in self._lists_around(token, rule.lhs) if outer.lhs != inner):
                text = f"One long {self.labels[inner]} can also be several items of {self.labels[outer.lhs]}."
                yield Root("a list of lists", outer, text)

    def _run_together(self, token: int, rule: Rule, going: list[tuple[Rule, int]]) -> Iterator[Root]:
        for outer in self._lists_around(token, rule.lhs):
            inside = reachable(self.grammar.last_symbols, outer.lhs)
            if not any(other.lhs in inside for other, _ in going):
                continue
            text = f"{self.labels[token]} may go on with this item of {self.labels[outer.lhs]}, or begin the next."
            yield Root("items that run together without a separator", outer, text, True)

    def _both_empty(self, token: int, rules: list[Rule]) -> Iterator[Root]:
        empty, nullable = [rule for rule in rules if not rule.rhs], self.sets.nullable
        others = [rule.lhs for rule in empty[1:]]
        for user, at in self.grammar.uses[empty[0].lhs] if empty else ():
            others += [s for s in (*user.rhs[max(at - 1, 0) : at], *user.rhs[at + 1 : at + 2]) if s in nullable]
        for other in others:
            names = f"{self.labels[other]} and {self.labels[empty[0].lhs]}"
            text = f"{names} may both be empty, and the parser must say which is before it reads {self.labels[token]}."
            yield Root("two things that may both be empty", empty[0], text, True)

    def _optional_tail(self, rules: list[Rule], going: list[tuple[Rule, int]]) -> list[Rule]:
        """A rule that is also the beginning of another of its nonterminal, or an empty one beside such."""
        return [
            short
            for short in rules
            for long, dot in going
            if (short.lhs, short.rhs) == (long.lhs, long.rhs[:dot]) or (not short.rhs and long.rhs[dot] == short.lhs)
        ]
