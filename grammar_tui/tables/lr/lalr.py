"""LALR(1) lookaheads.

As in DeRemer and Pennello, a lookahead is either read from what follows a nonterminal or
inherited along `includes`, and one walk of the graph settles all of them. The nodes here are
kernel items, so every item gets its lookaheads and no path needs walking for `lookback`.

A closure may hold hundreds of one-word rules. To avoid an edge for each in every state, states with
the same shared transitions have one node for each seed, and the rules of a nonterminal have one node
wherever they lead to the same states.

With S → L = R | R, L → * R | id and R → L, the item R → L • beside S → L • = R inherits only from the
start item. So it gets {$}, where SLR would give it all of FOLLOW(R) = {=, $}.
"""

from dataclasses import replace
from itertools import accumulate

from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.properties.digraph import digraph
from grammar_tui.tables.lr.automaton import Automaton

_OWN_TRANSITION = -1  # in place of a shared target, where the state's own transition replaces it
REPORT_EVERY = 256  # states


def with_lalr_lookaheads(automaton: Automaton) -> Automaton:
    """Also serves an automaton whose states have been split."""
    graph = _Graph(automaton)
    for state in range(len(automaton)):
        graph.add_state(state)
        if not state % REPORT_EVERY:
            report("lookahead sets", state)
    sets = digraph(graph.inherits, graph.sets)
    first_node = graph.first_node
    return replace(
        automaton, lookaheads=[tuple(sets[first_node[s] : first_node[s + 1]]) for s in range(len(automaton))]
    )


class _Graph:
    """A node's lookaheads are its entry in `sets`, and those of every node that it `inherits` from."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.first_node = [0, *accumulate(map(len, automaton.kernels))]
        self.sets = [0] * self.first_node[-1]
        self.sets[0] = 1 << END
        self.inherits: list[list[int]] = [[] for _ in self.sets]
        self.shared_seed_nodes: dict[tuple[int, tuple[int, ...]], list[int]] = {}
        self.rule_nodes: dict[tuple[int, tuple[int, ...]], int] = {}
        self.nodes = [
            dict(zip(kernel, range(first_node, first_node + len(kernel)), strict=True))
            for kernel, first_node in zip(automaton.kernels, self.first_node, strict=False)
        ]

    def _node(self, terminals: int, inherits: list[int]) -> int:
        self.sets.append(terminals)
        self.inherits.append(inherits)
        return len(self.sets) - 1

    def add_state(self, state: int) -> None:
        automaton, sets, inherits = self.automaton, self.sets, self.inherits
        own, closure, node_of = automaton.own[state], automaton.closures[state], self.nodes[state]
        if not own:
            return
        first_node, lhs = self.first_node[state], automaton.items.lhs
        sources = automaton.seed_sources(state) if closure.seeds else []
        seeds = [
            self._node(first, [first_node + index for index in kernel_indices]) for first, kernel_indices in sources
        ]
        flow = closure.flow
        own_symbols = []
        for symbol, target in own.items():
            predicted = False
            for item, node in self.nodes[target].items():
                if item - 1 in node_of:
                    inherits[node].append(node_of[item - 1])
                else:
                    spontaneous, from_seeds = flow[lhs[item]]
                    sets[node] |= spontaneous
                    for seed in from_seeds:
                        inherits[node].append(seeds[seed])
                    predicted = True
            if predicted:
                own_symbols.append(symbol)
        if seeds:
            key = (id(automaton.shared[state]), tuple(own_symbols))
            if key not in self.shared_seed_nodes:
                self.shared_seed_nodes[key] = self._add_shared_transitions(state, own_symbols)
            for shared_seed, seed in zip(self.shared_seed_nodes[key], seeds, strict=True):
                inherits[shared_seed].append(seed)

    def _add_shared_transitions(self, state: int, own_symbols: list[int]) -> list[int]:
        closure, moves = self.automaton.closures[state], self.automaton.items.moves
        shared_seeds = [self._node(0, []) for _ in closure.seeds]
        target_of = (self.automaton.shared[state] | dict.fromkeys(own_symbols, _OWN_TRANSITION)).__getitem__
        for nonterminal, (spontaneous, from_seeds) in closure.flow.items():
            targets = tuple(map(target_of, moves[nonterminal]))
            rule_node = self.rule_nodes.get((nonterminal, targets))
            if rule_node is None:
                rule_node = self.rule_nodes[nonterminal, targets] = self._node(0, [])
                for target, moved in zip(targets, moves[nonterminal].values(), strict=True):
                    if target != _OWN_TRANSITION:
                        for item in moved:
                            self.inherits[self.nodes[target][item]].append(rule_node)
            self.sets[rule_node] |= spontaneous
            for seed in from_seeds:
                self.inherits[rule_node].append(shared_seeds[seed])
        return shared_seeds
