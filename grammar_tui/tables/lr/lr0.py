"""The LR(0) automaton, numbered as Bison numbers it: breadth first, transitions in symbol order.

States with the same nonterminals after their dots share a closure and its transitions. A transition is
a state's `own` if a kernel item moves on that symbol. With S → a S | b, the start state and S → a • S
share those on a and b, and each has its own on S.
"""

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.progress import report
from grammar_tui.tables.lr.automaton import Automaton, Kernel
from grammar_tui.tables.lr.items import COMPLETE, Closure, Items

MAX_STATES = 100_000
# Closures, not states, are what fills memory when a long chain of nonterminals is predicted everywhere.
TRANSITIONS_PER_STATE = 60
REPORT_EVERY = 256  # states


def too_many_states(what: str, limit: int) -> LimitError:
    return LimitError(f"the {what} automaton passes the limit of {limit:,} states; raise it with --max-states")


def check_size(what: str, states: int, transitions: int, limit: int) -> None:
    if states > limit:
        raise too_many_states(what, limit)
    most = max(limit, MAX_STATES) * TRANSITIONS_PER_STATE
    if transitions > most:
        raise LimitError(
            f"the {what} automaton passes the limit of {most:,} stored transitions; raise it with --max-states"
        )


class _Prediction:
    """A closure, with the transitions that it brings and those whose targets have no number yet."""

    __slots__ = ("closure", "pending", "targets")

    def __init__(self, closure: Closure, targets: dict[int, int], pending: dict[int, Kernel]) -> None:
        self.closure, self.targets, self.pending = closure, targets, pending


def build_lr0(items: Items, limit: int = MAX_STATES) -> Automaton:
    terminals, next_symbol = items.grammar.terminal_count, items.next
    shifts = [sum(1 << s for s in row if s < terminals) for row in items.moves]
    empty = [[rule.number for rule in rules if not rule.rhs] for rules in items.sets.rules_of]
    automaton = Automaton(items, [(0,)], [], [], [])
    kernels = automaton.kernels
    number: dict[Kernel, int] = {(0,): 0}
    predictions: dict[frozenset[int], _Prediction] = {}
    stored = 0

    def predict(seeds: frozenset[int]) -> _Prediction:
        ordered = tuple(sorted(seeds))
        closure = Closure(items, ordered, items.predicted(ordered), 0, [])
        moves: dict[int, Kernel] = {}
        for nonterminal in closure.nonterminals:
            row = items.moves[nonterminal]
            merged = {s: tuple(sorted(moves[s] + row[s])) for s in row.keys() & moves.keys()}
            moves.update(row)
            moves.update(merged)
            closure.shifts |= shifts[nonterminal]
            closure.empty_rules += empty[nonterminal]
        targets = dict(zip(moves, map(number.get, moves.values()), strict=True))
        pending = {symbol: moves[symbol] for symbol, target in targets.items() if target is None}
        for symbol in pending:
            del targets[symbol]
        return _Prediction(closure, targets, pending)  # type: ignore[arg-type]

    for state, kernel in enumerate(kernels):
        moved: dict[int, list[int]] = {}
        for item in kernel:
            if next_symbol[item] != COMPLETE:
                moved.setdefault(next_symbol[item], []).append(item + 1)
        seeds = frozenset([symbol for symbol in moved if symbol >= terminals])
        prediction = predictions.get(seeds)
        if prediction is None:
            prediction = predictions[seeds] = predict(seeds)
            stored += len(prediction.targets) + len(prediction.pending)
            report("LR(0) states", state)
        targets, pending = prediction.targets, prediction.pending
        own: dict[int, int] = {}
        for symbol in sorted(moved.keys() | pending.keys() if pending else moved):
            if symbol in moved:
                added = kernels[targets[symbol]] if symbol in targets else pending.get(symbol, ())
                successor, row = tuple(sorted((*moved[symbol], *added))), own
            else:
                successor, row = pending.pop(symbol), targets
            target = row[symbol] = number.setdefault(successor, len(kernels))
            if target == len(kernels):
                kernels.append(successor)
        automaton.closures.append(prediction.closure)
        automaton.own.append(own)
        automaton.shared.append(targets)
        stored += len(own)
        check_size("LR(0)", len(kernels), stored, limit)
        if not state % REPORT_EVERY:
            report("LR(0) states", state)
    return automaton
