"""The states and transitions of an LR automaton, with or without lookaheads.

Most transitions come from the closure, and are the same in every state with that closure.
They are stored once, in `shared`. A state's `own` transitions move kernel items, and win.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from grammar_tui.model.grammar import Grammar
from grammar_tui.model.progress import report
from grammar_tui.tables.lr.items import Closure, Items

Kernel = tuple[int, ...]


@dataclass(eq=False)
class Automaton:
    items: Items
    kernels: list[Kernel]  # each sorted
    closures: list[Closure]
    own: list[dict[int, int]]
    shared: list[dict[int, int]]
    lookaheads: list[tuple[int, ...]] | None = None  # for each kernel item
    listed: list[Kernel] | None = None  # the kernels in the book's order

    def __len__(self) -> int:
        return len(self.kernels)

    @property
    def grammar(self) -> Grammar:
        return self.items.grammar

    def goto(self, state: int, symbol: int) -> int | None:
        target = self.own[state].get(symbol)
        return self.shared[state].get(symbol) if target is None else target

    def transitions(self, state: int) -> dict[int, int]:
        return self.shared[state] | self.own[state]

    def accessing_symbol(self, state: int) -> int:
        """The symbol on every transition into the state. Not for state 0."""
        return self.items.next[self.kernels[state][0] - 1]

    @cached_property
    def predecessors(self) -> list[list[int]]:
        result: list[list[int]] = [[] for _ in self.kernels]
        for state in range(len(self)):
            for target in self.transitions(state).values():
                result[target].append(state)
            if not state & 63:
                report("states linked", state)
        return result

    @cached_property
    def by_kernel(self) -> dict[Kernel, list[int]]:
        states: dict[Kernel, list[int]] = {}
        for state, kernel in enumerate(self.kernels):
            states.setdefault(kernel, []).append(state)
        return states

    def path_to(self, state: int) -> list[int]:
        """The symbols of a shortest way from state 0."""
        onward: dict[int, int] = {state: state}
        queue = [state]
        for target in queue:
            if target == 0:
                break
            for source in self.predecessors[target]:
                if source not in onward:
                    onward[source] = target
                    queue.append(source)
        path, at = [], 0
        while at != state:
            at = onward[at]
            path.append(self.accessing_symbol(at))
        return path

    def item_set(self, state: int) -> list[int]:
        """The kernel, then the closure: in the order found for the book, and in rule order for Bison."""
        items = self.items
        kernel = (self.listed or self.kernels)[state]
        added = [
            items.start[rule.number]
            for nonterminal in items.predicted(items.seeds(kernel))
            for rule in items.sets.rules_of[nonterminal]
        ]
        return [*kernel, *(added if self.listed else sorted(added))]

    def seed_sources(self, state: int) -> list[tuple[int, list[int]]]:
        """For each seed: FIRST of what follows it in the kernel, and the kernel items that it can end."""
        items, seeds = self.items, self.closures[state].seeds
        firsts = dict.fromkeys(seeds, 0)
        ends: dict[int, list[int]] = {seed: [] for seed in seeds}
        for index, item in enumerate(self.kernels[state]):
            symbol = items.next[item]
            if symbol in firsts:
                first, open_ended = items.rest[item + 1]
                firsts[symbol] |= first
                if open_ended:
                    ends[symbol].append(index)
        return list(zip(firsts.values(), ends.values(), strict=True))

    def item_lookaheads(self, state: int, wanted: Sequence[int]) -> list[int]:
        assert self.lookaheads is not None
        masks = self.lookaheads[state]
        of_kernel = dict(zip(self.kernels[state], masks, strict=True))
        if all(item in of_kernel for item in wanted):
            return [of_kernel[item] for item in wanted]
        seeds = seed_lookaheads(self.seed_sources(state), masks)
        closure, lhs = self.closures[state], self.items.lhs
        return [of_kernel[item] if item in of_kernel else closure.lookaheads(seeds, lhs[item]) for item in wanted]

    def renumbered(self, order: list[int]) -> "Automaton":
        """The automaton whose state n is our state `order[n]`. States left out must be unreachable."""
        number = {old: new for new, old in enumerate(order)}
        shared = {id(self.shared[old]): self.shared[old] for old in order}
        moved = {key: {s: number[t] for s, t in row.items() if t in number} for key, row in shared.items()}
        return Automaton(
            self.items,
            [self.kernels[old] for old in order],
            [self.closures[old] for old in order],
            [{symbol: number[target] for symbol, target in self.own[old].items()} for old in order],
            [moved[id(self.shared[old])] for old in order],
            self.lookaheads and [self.lookaheads[old] for old in order],
            self.listed and [self.listed[old] for old in order],
        )


def seed_lookaheads(sources: list[tuple[int, list[int]]], kernel_lookaheads: Sequence[int]) -> tuple[int, ...]:
    result = []
    for mask, ends in sources:
        for index in ends:
            mask |= kernel_lookaheads[index]
        result.append(mask)
    return tuple(result)
