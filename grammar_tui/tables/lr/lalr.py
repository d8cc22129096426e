"""LALR(1) lookaheads.

As in DeRemer and Pennello, a lookahead is either read from what follows a nonterminal or
inherited along `includes`, and one walk of the graph settles all of them. The nodes here are
kernel items, so every item gets its lookaheads and no path needs walking for `lookback`.

A closure may hold hundreds of one-word rules. To avoid an edge for each in every state, states with
the same shared transitions pool their seeds, and the rules of a nonterminal share a node
wherever they lead to the same states.
"""

from dataclasses import replace
from itertools import accumulate

from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.properties.digraph import digraph
from grammar_tui.tables.lr.automaton import Automaton

_OVERRIDDEN = -1


def with_lalr_lookaheads(automaton: Automaton) -> Automaton:
    """Also serves an automaton whose states have been split."""
    graph = _Graph(automaton)
    for state in range(len(automaton)):
        graph.add_state(state)
        if not state & 255:
            report("lookahead sets", state)
    sets = digraph(graph.inherits, graph.sets)
    base = graph.base
    return replace(automaton, lookaheads=[tuple(sets[base[s] : base[s + 1]]) for s in range(len(automaton))])


class _Graph:
    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.base = [0, *accumulate(map(len, automaton.kernels))]
        self.sets = [0] * self.base[-1]
        self.sets[0] = 1 << END
        self.inherits: list[list[int]] = [[] for _ in self.sets]
        self.pools: dict[tuple[int, tuple[int, ...]], list[int]] = {}
        self.bundles: dict[tuple[int, tuple[int, ...]], int] = {}
        self.nodes = [
            dict(zip(kernel, range(base, base + len(kernel)), strict=True))
            for kernel, base in zip(automaton.kernels, self.base, strict=False)
        ]

    def _node(self, terminals: int, inherits: list[int]) -> int:
        self.sets.append(terminals)
        self.inherits.append(inherits)
        return len(self.sets) - 1

    def add_state(self, state: int) -> None:
        automaton, sets, inherits = self.automaton, self.sets, self.inherits
        own, closure, here = automaton.own[state], automaton.closures[state], self.nodes[state]
        if not own:
            return
        base, lhs = self.base[state], automaton.items.lhs
        sources = automaton.seed_sources(state) if closure.seeds else []
        seeds = [self._node(first, [base + index for index in ends]) for first, ends in sources]
        flow = closure.flow
        overridden = []
        for symbol, target in own.items():
            predicted = False
            for item, node in self.nodes[target].items():
                if item - 1 in here:
                    inherits[node].append(here[item - 1])
                else:
                    born, from_seeds = flow[lhs[item]]
                    sets[node] |= born
                    for seed in from_seeds:
                        inherits[node].append(seeds[seed])
                    predicted = True
            if predicted:
                overridden.append(symbol)
        if seeds:
            key = (id(automaton.shared[state]), tuple(overridden))
            if key not in self.pools:
                self.pools[key] = self._pool(state, overridden)
            for pooled, seed in zip(self.pools[key], seeds, strict=True):
                inherits[pooled].append(seed)

    def _pool(self, state: int, overridden: list[int]) -> list[int]:
        closure, moves = self.automaton.closures[state], self.automaton.items.moves
        pool = [self._node(0, []) for _ in closure.seeds]
        target_of = (self.automaton.shared[state] | dict.fromkeys(overridden, _OVERRIDDEN)).__getitem__
        for nonterminal, (born, from_seeds) in closure.flow.items():
            targets = tuple(map(target_of, moves[nonterminal]))
            bundle = self.bundles.get((nonterminal, targets))
            if bundle is None:
                bundle = self.bundles[nonterminal, targets] = self._node(0, [])
                for target, moved in zip(targets, moves[nonterminal].values(), strict=True):
                    if target != _OVERRIDDEN:
                        for item in moved:
                            self.inherits[self.nodes[target][item]].append(bundle)
            self.sets[bundle] |= born
            for seed in from_seeds:
                self.inherits[bundle].append(pool[seed])
        return pool
