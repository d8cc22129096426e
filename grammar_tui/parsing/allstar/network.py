"""A grammar as a network of states, which can be read in either direction.

A nonterminal has three hubs, and each of its rules is a path between two of them. A rule that begins with its own
symbol starts from LOOP, and one that ends with it leads back to BEGIN. So lists and chains of operators need no stack.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from grammar_tui.model.forest import NONE
from grammar_tui.model.grammar import Grammar, Rule
from grammar_tui.properties.digraph import components
from grammar_tui.properties.sets import Sets

BEGIN, LOOP, DONE = range(3)
HUBS = 3
ANY = -2  # in place of a token: every path is open, and no rule is called


class Path(NamedTuple):
    rule: int  # NONE for the way out of a loop of operators
    first: int  # states
    last: int
    source: int  # hubs
    target: int
    rank: int = 0  # of its alternative; an earlier one binds tighter
    operand: int = 0  # the last rank whose operators its last operand may hold


class Moves(NamedTuple):
    """What one state leads to on one token, within its own rule."""

    states: frozenset[int]
    scans: tuple[int, ...]  # the states after the token
    calls: tuple[tuple[int, int, int], ...]  # the callee's group, the state before the call, and the callee
    exit: int  # the nonterminal that can end here, or NONE


class Network:
    def __init__(self, sets: Sets) -> None:
        self.sets, self.grammar = sets, sets.grammar
        self.hubs = HUBS * len(self.grammar.symbols)
        self.symbols = [NONE] * self.hubs  # by state, the one that follows it
        self.path_of: list[Path] = [Path(NONE, 0, 0, 0, 0)] * self.hubs
        self.paths: list[Path] = []
        self.has_operators = bytearray(len(self.grammar.symbols))
        root = self.grammar.rules[0]
        self.root = self._add(0, root.rhs[:1], HUBS * root.lhs + BEGIN, HUBS * root.lhs + DONE)
        for symbol in self.grammar.nonterminals:
            self._add_rules(symbol, sets.rules_of[symbol])
        self.size = len(self.symbols)

    def _add(self, rule: int, symbols: Sequence[int], source: int, target: int, *ranks: int) -> Path:
        path = Path(rule, len(self.symbols), len(self.symbols) + len(symbols), source, target, *ranks)
        self.symbols += [*symbols, NONE]
        self.path_of += [path] * (len(symbols) + 1)
        self.paths.append(path)
        return path

    def _add_rules(self, symbol: int, rules: list[Rule]) -> None:
        """In the order in which ANTLR tries them, which has binary operators before suffixes."""
        hub, bodies = HUBS * symbol, []
        for rank, rule in enumerate(rules):
            left = rule.rhs[:1] == (symbol,)
            bodies.append((left, len(rule.rhs) > left and rule.rhs[-1] == symbol, rank, rule))
            self.has_operators[symbol] |= left
        bodies.sort(key=lambda body: body[0] and not body[1])
        if self.grammar.symbols[symbol].lazy:
            bodies.sort(key=lambda body: bool(body[3].rhs))
        end = hub + (LOOP if self.has_operators[symbol] else DONE)
        for left, right, rank, rule in bodies:
            source, target = hub + (LOOP if left else BEGIN), hub + BEGIN if right else end
            operand = rank - (left and not rule.to_right)
            self._add(rule.number, rule.rhs[left : len(rule.rhs) - right], source, target, rank, operand)
        if self.has_operators[symbol]:
            self._add(NONE, (), hub + LOOP, hub + DONE)

    @cached_property
    def forward(self) -> "Direction":
        return Direction(self, 1)

    @cached_property
    def backward(self) -> "Direction":
        return Direction(self, -1)


@lru_cache(maxsize=2)
def network_of(grammar: Grammar) -> Network:
    return Network(Sets(grammar))


def _mirrored(grammar: Grammar) -> Grammar:
    return replace(grammar, rules=tuple(rule._replace(rhs=rule.rhs[::-1]) for rule in grammar.rules))


class Direction:
    """Read backward, "first" and "follow" are mirrored too."""

    def __init__(self, network: Network, step: int) -> None:
        self.network, self.step, self.nullable = network, step, network.sets.nullable
        self.terminals = network.grammar.terminal_count
        self.entry, self.exit = (BEGIN, DONE)[::step]
        self.symbols = network.symbols if step > 0 else [NONE, *network.symbols[:-1]]
        self.leaving: list[list[Path]] = [[] for _ in range(network.hubs)]
        for path in network.paths:
            self.leaving[path.source if step > 0 else path.target].append(path)
        self._open: dict[tuple[int, int], list[Path]] = {}
        self._starts: dict[int, list[tuple[Path, int]]] = {}
        self.known: dict[int, dict[int, Moves]] = {}  # by token and state
        sets = network.sets if step > 0 else Sets(_mirrored(network.grammar))
        self.first, self.follow = sets.first, sets.follow
        self._find_groups()

    def _find_groups(self) -> None:
        """Nonterminals that call each other before any token are a group. Callers' groups have lower numbers."""
        count = len(self.first)
        sites: list[list[int]] = [[] for _ in range(count)]
        for symbol in range(self.terminals, count):
            states = self._reach(HUBS * symbol + self.entry, ANY)
            sites[symbol] = [state for state in states if self.symbols[state] >= self.terminals]
        self.group, self.inner = [0] * count, list[dict[int, list[int]]]()
        for members in reversed(list(components([[self.symbols[site] for site in row] for row in sites]))):
            inner: dict[int, list[int]] = {symbol: [] for symbol in members}
            for symbol in members:
                self.group[symbol] = len(self.inner)
                for site in sites[symbol]:
                    inner.get(self.symbols[site], []).append(site - (self.step < 0))
            self.inner.append({callee: row for callee, row in inner.items() if row})

    def open_paths(self, hub: int, token: int) -> list[Path]:
        """Those that can begin with the token, or be empty."""
        if token == ANY:
            return self.leaving[hub]
        if (hub, token) not in self._open:
            if hub not in self._starts:
                self._starts[hub] = [(path, self._start_of(path)) for path in self.leaving[hub]]
            bit = 1 << token
            self._open[hub, token] = [path for path, mask in self._starts[hub] if mask & bit]
        return self._open[hub, token]

    def _start_of(self, path: Path) -> int:
        mask = 0
        for symbol in self.network.symbols[path.first : path.last][:: self.step]:
            mask |= self.first[symbol]
            if symbol not in self.nullable:
                return mask
        return -1

    def _reach(self, state: int, token: int) -> set[int]:
        network, forward = self.network, self.step > 0
        seen, queue = {state}, [state]
        for state in queue:
            if state < network.hubs:
                after = [path.first if forward else path.last for path in self.open_paths(state, token)]
            elif self.symbols[state] == NONE:
                after = [network.path_of[state].target if forward else network.path_of[state].source]
            else:
                after = [state + self.step] if self.symbols[state] in self.nullable else []
            queue += [new for new in after if new not in seen]
            seen.update(after)
        return seen

    def moves(self, state: int, token: int) -> Moves:
        known = self.known.setdefault(token, {})
        if state not in known:
            states, scans, calls, ended = self._reach(state, token), [], [], NONE
            for at in states:
                symbol = self.symbols[at]
                if at < self.network.hubs:
                    if at % HUBS == self.exit and (token == ANY or self.follow[at // HUBS] >> token & 1):
                        ended = at // HUBS
                elif symbol == token:
                    scans.append(at + self.step)
                elif symbol >= self.terminals and token != ANY and self.first[symbol] >> token & 1:
                    calls.append((self.group[symbol], at - (self.step < 0), symbol))
            known[state] = Moves(frozenset(states), tuple(scans), tuple(calls), ended)
        return known[state]
