"""State numbers as in the Dragon Book.

States are numbered breadth first. A state lists its kernel, then its closure in the order found,
and its transitions go in the order in which their symbols first stand after a dot.
"""

from dataclasses import replace

from grammar_tui.model.progress import report
from grammar_tui.tables.lr.automaton import Automaton, Kernel


def numbered(automaton: Automaton) -> Automaton:
    """The automaton with the numbers that its grammar's users expect."""
    return _book_order(automaton) if automaton.grammar.conventions.book_numbers else automaton


def _book_order(automaton: Automaton) -> Automaton:
    items = automaton.items
    order = [0]
    listed: list[Kernel] = [(0,)] * len(automaton)
    seen = {0}
    unseen_shared: dict[int, list[int]] = {}
    ranks: dict[tuple[int, ...], dict[int, int]] = {}
    for state in order:
        own, shared, kernel = automaton.own[state], automaton.shared[state], listed[state]
        waiting = [t for t in unseen_shared.get(id(shared), shared.values()) if t not in seen]
        unseen_shared[id(shared)] = waiting
        new = [t for t in own.values() if t not in seen]
        new += [t for t in waiting if automaton.accessing_symbol(t) not in own]
        if not new:
            continue
        report("states numbered", len(order))
        seeds = tuple(items.seeds(kernel))
        if seeds not in ranks:
            ranks[seeds] = {symbol: rank for rank, symbol in enumerate(items.predicted(seeds))}
        rank, in_kernel = ranks[seeds], {item + 1: index for index, item in enumerate(kernel)}
        firsts = {}
        for target in new:
            places = sorted(
                (-1, in_kernel[item], item) if item in in_kernel else (rank[items.lhs[item]], 0, item)
                for item in automaton.kernels[target]
            )
            firsts[target] = places[0]
            listed[target] = tuple(item for _, _, item in places)
        order += sorted(new, key=firsts.__getitem__)
        seen.update(new)
    return replace(automaton, listed=listed).renumbered(order)
