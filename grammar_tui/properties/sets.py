"""Useful symbols, nullable, FIRST, FOLLOW and predict sets."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from grammar_tui.model.grammar import END, Grammar, Rule
from grammar_tui.properties.digraph import digraph, reachable


def deriving(grammar: Grammar, given: Iterable[int]) -> dict[int, Rule | None]:
    """The symbols that derive a string of `given` symbols, each with the rule that first showed it."""
    found: dict[int, Rule | None] = dict.fromkeys(given)
    missing = [len(rule.rhs) for rule in grammar.rules]
    for rule in grammar.rules:
        if not rule.rhs:
            found.setdefault(rule.lhs, rule)
    queue = list(found)
    for symbol in queue:
        for rule, _ in grammar.uses[symbol]:
            missing[rule.number] -= 1
            if not missing[rule.number] and rule.lhs not in found:
                found[rule.lhs] = rule
                queue.append(rule.lhs)
    return found


class Sets:
    """Each is worked out on first use. A set of terminals is a bit mask."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar

    @cached_property
    def productive(self) -> set[int]:
        return set(deriving(self.grammar, range(self.grammar.terminal_count)))

    @cached_property
    def productive_rules(self) -> list[Rule]:
        return [rule for rule in self.grammar.rules if self.productive.issuperset(rule.rhs)]

    @cached_property
    def useful(self) -> set[int]:
        """The symbols that stand in the derivation of some sentence."""
        return reachable(self.mentions(self.productive_rules), self.grammar.rules[0].lhs)

    @cached_property
    def useful_rules(self) -> list[Rule]:
        return [rule for rule in self.productive_rules if rule.lhs in self.useful]

    @cached_property
    def rules_of(self) -> list[list[Rule]]:
        """The useful rules of each symbol."""
        rules: list[list[Rule]] = [[] for _ in self.grammar.symbols]
        for rule in self.useful_rules:
            rules[rule.lhs].append(rule)
        return rules

    @cached_property
    def alphabet(self) -> int:
        """The useful terminals and the end marker."""
        return sum(1 << t for t in self.useful if t < self.grammar.terminal_count) | 1 << END

    def is_useful(self, rule: Rule) -> bool:
        return rule.lhs in self.useful and self.productive.issuperset(rule.rhs)

    def mentions(self, rules: Iterable[Rule]) -> list[list[int]]:
        edges: list[list[int]] = [[] for _ in self.grammar.symbols]
        for rule in rules:
            edges[rule.lhs] += rule.rhs
        return edges

    @cached_property
    def nullable(self) -> dict[int, Rule | None]:
        """Each nullable symbol, with a rule that makes it so."""
        return deriving(self.grammar, ())

    def all_nullable(self, symbols: Iterable[int]) -> bool:
        return all(symbol in self.nullable for symbol in symbols)

    def leading(self, symbols: Sequence[int]) -> Sequence[int]:
        """The symbols that can come first: up to and including the first that is not nullable."""
        for position, symbol in enumerate(symbols):
            if symbol not in self.nullable:
                return symbols[: position + 1]
        return symbols

    @cached_property
    def left_corners(self) -> list[list[int]]:
        edges: list[list[int]] = [[] for _ in self.grammar.symbols]
        for rule in self.productive_rules:
            edges[rule.lhs] += self.leading(rule.rhs)
        return edges

    @cached_property
    def units(self) -> list[list[int]]:
        """A → B wherever a rule of A can vanish but for B."""
        edges: list[list[int]] = [[] for _ in self.grammar.symbols]
        for rule in self.grammar.rules:
            solid = [symbol for symbol in rule.rhs if symbol not in self.nullable]
            if len(solid) < 2:
                edges[rule.lhs] += solid or rule.rhs
        return edges

    @cached_property
    def first(self) -> list[int]:
        terminals = self.grammar.terminal_count
        own = [1 << symbol if symbol < terminals else 0 for symbol in range(len(self.grammar.symbols))]
        return digraph(self.left_corners, own)

    def first_of(self, symbols: Sequence[int]) -> int:
        result = 0
        for symbol in self.leading(symbols):
            result |= self.first[symbol]
        return result

    @cached_property
    def follow(self) -> list[int]:
        first, nullable = self.first, self.nullable
        sets = [0] * len(first)
        edges: list[list[int]] = [[] for _ in first]
        sets[self.grammar.rules[0].lhs] = 1 << END
        for rule in self.useful_rules:
            after, at_end = 0, True
            for symbol in reversed(rule.rhs):
                sets[symbol] |= after
                if at_end:
                    edges[symbol].append(rule.lhs)
                if symbol in nullable:
                    after |= first[symbol]
                else:
                    after, at_end = first[symbol], False
        return digraph(edges, sets)

    def predict(self, rule: Rule) -> int:
        if not self.is_useful(rule):
            return 0
        return self.first_of(rule.rhs) | (self.follow[rule.lhs] if self.all_nullable(rule.rhs) else 0)
