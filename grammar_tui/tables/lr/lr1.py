"""The canonical LR(1) automaton.

An LR(1) state is an LR(0) state, its core, with a lookahead set for each kernel item. The closure's
lookaheads follow from those of its seeds, so states that agree on these share their transitions.
As in Bison, the first state found with each core takes the core's number.

With S → C C and C → c C | d, the core C → d • is found with {c, d} and again with {$}.
Three of the 7 cores are found twice, which makes 10 states.
"""

from typing import NamedTuple

from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.tables.lr.automaton import Automaton, seed_lookaheads
from grammar_tui.tables.lr.lr0 import MAX_STATES, check_size

REPORT_EVERY = 256  # states


class _Move(NamedTuple):
    symbol: int
    core: int
    # Where each kernel item of the target takes its lookaheads from: the index of a kernel item,
    # or the complement of the nonterminal that the closure predicted.
    sources: tuple[int, ...]


def _moves(lr0: Automaton, transitions: dict[int, int], kernel: tuple[int, ...]) -> list[_Move]:
    index, lhs = {item + 1: n for n, item in enumerate(kernel)}, lr0.items.lhs
    return [
        _Move(symbol, core, tuple(index.get(item, ~lhs[item]) for item in lr0.kernels[core]))
        for symbol, core in sorted(transitions.items())
    ]


def build_lr1(lr0: Automaton, limit: int = MAX_STATES) -> Automaton:
    size = len(lr0)
    cores = list(range(size))
    lookaheads: list[tuple[int, ...]] = [(1 << END,), *[()] * (size - 1)]
    states_of_core: list[dict[tuple[int, ...], int]] = [{} for _ in cores]
    own: list[dict[int, int]] = []
    shared: list[dict[int, int]] = []
    sources = [lr0.seed_sources(core) for core in cores]
    own_moves = [_moves(lr0, lr0.own[core], lr0.kernels[core]) for core in cores]
    shared_moves: dict[int, list[_Move]] = {}
    predictions: dict[tuple[int, tuple[int, ...]], tuple[dict[int, int], dict[int, int], list[_Move]]] = {}
    stored = 0
    for state, core in enumerate(cores):
        kernel_lookaheads, own_transitions = lookaheads[state], lr0.own[core]
        seeds = seed_lookaheads(sources[core], kernel_lookaheads)
        key = (id(lr0.shared[core]), seeds)
        if key not in predictions:
            closure = lr0.closures[core]
            if key[0] not in shared_moves:
                shared_moves[key[0]] = _moves(lr0, lr0.shared[core], ())
            predicted = {~symbol: closure.lookaheads(seeds, symbol) for symbol in closure.nonterminals}
            predictions[key] = (predicted, {}, list(shared_moves[key[0]]))
            stored += len(shared_moves[key[0]])
            report("LR(1) states", len(cores))
        predicted, targets, pending = predictions[key]
        # Kernel indices are overwritten by each state that shares this prediction.
        predicted.update(enumerate(kernel_lookaheads))
        source = predicted.__getitem__
        moves = own_moves[core]
        if pending:
            moves = sorted(moves + [move for move in pending if move.symbol not in own_transitions])
            pending[:] = [move for move in pending if move.symbol in own_transitions]
        row: dict[int, int] = {}
        for symbol, target_core, origins in moves:
            found = tuple(map(source, origins))
            known = states_of_core[target_core]
            target = known.get(found)
            if target is None:
                if known:
                    target = len(cores)
                    cores.append(target_core)
                    lookaheads.append(found)
                else:
                    target = target_core
                    lookaheads[target] = found
                known[found] = target
            (row if symbol in own_transitions else targets)[symbol] = target
        own.append(row)
        shared.append(targets)
        stored += len(row)
        check_size("canonical LR(1)", len(cores), stored, limit)
        if not state % REPORT_EVERY:
            report("LR(1) states", len(cores))
    kernels, closures = [lr0.kernels[core] for core in cores], [lr0.closures[core] for core in cores]
    return Automaton(lr0.items, kernels, closures, own, shared, lookaheads)
