"""PLY's and SLY's way with item sets: they are lists, and their order matters.

Two kernels with the same items in another order are two states. A cell is filled item by item, and each new action
meets only the one that is there at the time.
"""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_tui.model.bits import members, repeated
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.progress import report
from grammar_tui.tables.lr.actions import ACCEPT, ERROR, Action, Resolution, settle
from grammar_tui.tables.lr.automaton import Automaton, Kernel
from grammar_tui.tables.lr.items import COMPLETE, Closure, Items
from grammar_tui.tables.lr.lr0 import REPORT_EVERY, check_size

SHIFT = -1  # in place of a rule


class _Prediction:
    """A closure in one order, with the transitions that it brings and those whose targets have no number yet."""

    def __init__(self, items: Items, seeds: tuple[int, ...], number: dict[Kernel, int]) -> None:
        self.nonterminals = items.predicted(seeds)
        self.moves: dict[int, Kernel] = {}
        moves = self.moves
        for nonterminal in self.nonterminals:
            row = items.moves[nonterminal]
            merged = {s: moves[s] + row[s] for s in row.keys() & moves.keys()}
            moves.update(row)
            moves.update(merged)
        self.targets = {symbol: number[kernel] for symbol, kernel in moves.items() if kernel in number}
        self.pending = moves.keys() - self.targets.keys()


def build_listed(items: Items, limit: int) -> Automaton:
    """New states are numbered by where their symbols first stand in the rules of the items, before the dot or not."""
    terminals, next_symbol, rules, sets = items.grammar.terminal_count, items.next, items.grammar.rules, items.sets
    mentions = [dict.fromkeys(symbol for rule in own for symbol in rule.rhs) for own in sets.rules_of]
    empty = [[rule.number for rule in own if not rule.rhs] for own in sets.rules_of]
    listed: list[Kernel] = [(0,)]
    automaton, number = Automaton(items, [], [], [], [], listed=listed), {listed[0]: 0}
    predictions: dict[tuple[int, ...], _Prediction] = {}
    closures: dict[tuple[int, ...], Closure] = {}
    stored = 0
    for state, kernel in enumerate(listed):
        moved: dict[int, list[int]] = {}
        for item in kernel:
            if next_symbol[item] != COMPLETE:
                moved.setdefault(next_symbol[item], []).append(item + 1)
        seeds = tuple(symbol for symbol in moved if symbol >= terminals)
        if seeds not in predictions:
            predictions[seeds] = _Prediction(items, seeds, number)
            stored += len(predictions[seeds].moves)
            report("LR(0) states", state)
        prediction, key = predictions[seeds], tuple(sorted(seeds))
        if key not in closures:
            shifts = sum(1 << symbol for symbol in prediction.moves if symbol < terminals)
            rules_left = [rule for nonterminal in prediction.nonterminals for rule in empty[nonterminal]]
            closures[key] = Closure(items, key, prediction.nonterminals, shifts, rules_left)
        successors = {symbol: (*own, *prediction.moves.get(symbol, ())) for symbol, own in moved.items()}
        successors.update((symbol, prediction.moves[symbol]) for symbol in prediction.pending - moved.keys())
        if new := {symbol for symbol, successor in successors.items() if successor not in number}:
            order = dict.fromkeys(symbol for item in kernel for symbol in rules[items.rule[item]].rhs)
            for nonterminal in prediction.nonterminals if new - order.keys() else ():
                order.update(mentions[nonterminal])
            for symbol in filter(new.__contains__, order):
                number[successors[symbol]] = len(listed)
                listed.append(successors[symbol])
        prediction.targets.update((s, number[successor]) for s, successor in successors.items() if s not in moved)
        prediction.pending &= moved.keys()
        automaton.kernels.append(tuple(sorted(kernel)))
        automaton.closures.append(closures[key])
        automaton.own.append({symbol: number[successors[symbol]] for symbol in moved})
        automaton.shared.append(prediction.targets)
        stored += len(moved)
        check_size("LR(0)", len(listed), stored, limit)
        if not state % REPORT_EVERY:
            report("LR(0) states", state)
    return automaton


class Filled(NamedTuple):
    """What became of a cell that several actions wanted."""

    taken: Action  # a shift has no target here
    rules: set[int]  # those that are left: the one taken, and those in a conflict
    resolutions: list[Resolution]
    shift_reduce: int
    reduce_reduce: int


def line_of(grammar: Grammar, rule: int) -> int:
    return rule and (grammar.rules[rule].line or grammar.line_of(grammar.rules[rule]))


def fill(grammar: Grammar, terminal: int, comers: list[int], by_line: bool = True) -> Filled:
    """`comers` has a rule for each complete item, and SHIFT for each that has the terminal after its dot."""
    held: int | None = None
    clashing: set[int] = set()
    settled: dict[int, Resolution] = {}
    shift_reduce = reduce_reduce = 0
    for comer in comers:
        if held is None:
            held = comer
        elif SHIFT not in (held, comer):
            reduce_reduce += 1
            clashing |= {held, comer}
            held = comer if by_line and line_of(grammar, comer) < line_of(grammar, held) else held
        elif held != comer:
            rule = max(held, comer)
            own, token = grammar.precedence_of(grammar.rules[rule]), grammar.symbols[terminal].precedence
            outcome = settle(own, token, grammar.conventions.loses_without_level)
            if outcome:
                settled[rule] = Resolution(terminal, rule, outcome)
            else:
                shift_reduce += 1
                clashing.add(rule)
            held = None if outcome == "error" else rule if outcome == "reduce" else SHIFT
    if held not in (None, SHIFT):
        taken, left = Action("reduce", held) if held else ACCEPT, clashing | {held}
    else:
        taken, left = ERROR if held is None else Action("shift"), clashing
    if clashing and len(left) + (held == SHIFT) < 2:  # a counted conflict must show, though its shift is gone
        left = set(comers) - {SHIFT}
    resolutions = [
        found._replace(outcome="shift" if held == SHIFT else "error", overwritten=True)
        if found.outcome == "error" and held is not None
        else found
        for found in settled.values()
    ]
    return Filled(taken, left, resolutions, shift_reduce, reduce_reduce)


def contested_cells(
    automaton: Automaton, state: int, shifts: int, reductions: list[tuple[int, int]]
) -> Iterator[tuple[int, Filled]]:
    contested = repeated([shifts, *(mask for _, mask in reductions)])
    if not contested:
        return
    items, closure, masks = automaton.items, automaton.closures[state], dict(reductions)
    predicts = closure.empty_rules or closure.shifts & contested
    comers: dict[int, list[int]] = {terminal: [] for terminal in members(contested)}
    for item in automaton.item_set(state) if predicts else (automaton.listed or automaton.kernels)[state]:
        if items.next[item] == COMPLETE:
            for terminal in members(masks[items.rule[item]] & contested):
                comers[terminal].append(items.rule[item])
        elif items.next[item] in comers:
            comers[items.next[item]].append(SHIFT)
    for terminal, own in comers.items():
        yield terminal, fill(items.grammar, terminal, own)
