"""How CUP and Jison fill a cell that several actions want, and what they count as conflicts."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from math import comb

from grammar_tui.model.bits import members, repeated
from grammar_tui.model.grammar import Grammar
from grammar_tui.tables.lr.actions import ERROR, Action, Resolution, settle
from grammar_tui.tables.lr.automaton import Automaton
from grammar_tui.tables.lr.items import COMPLETE
from grammar_tui.tables.lr.listed import SHIFT, Filled, fill


def met_cells(
    automaton: Automaton, state: int, shifts: int, reductions: list[tuple[int, int]]
) -> Iterator[tuple[int, Filled]]:
    grammar, items, masks = automaton.grammar, automaton.items, dict(reductions)
    in_turn, order = grammar.conventions.shift_meets == "each reduction", sorted(masks)
    if in_turn and repeated(masks.values()):
        order = [items.rule[item] for item in automaton.item_set(state) if items.next[item] == COMPLETE]
        order.sort(key=bool)  # accepting comes first
    for terminal in members(repeated([shifts, *masks.values()])):
        rules, shifted = [rule for rule in order if masks[rule] >> terminal & 1], bool(shifts >> terminal & 1)
        if in_turn:
            yield terminal, fill(grammar, terminal, [SHIFT] * shifted + rules, by_line=False)
        else:
            yield terminal, _by_earliest(grammar, terminal, shifted, {rule: masks[rule] for rule in rules})


def false_conflicts(automaton: Automaton, state: int, shifts: int, reductions: list[tuple[int, int]]) -> int:
    """How many more Jison reports here, since it finds a reduction's lookaheads by its right side alone."""
    rules, by_side = automaton.grammar.rules, dict[tuple[int, ...] | None, int]()
    sides = [rules[rule].rhs if rule else None for rule, _ in reductions]
    for side, (_, mask) in zip(sides, reductions, strict=True):
        by_side[side] = by_side.get(side, 0) | mask
    mixed = [(rule, by_side[side]) for side, (rule, _) in zip(sides, reductions, strict=True)]
    if mixed == reductions:
        return 0
    theirs, ours = (
        sum(cell.shift_reduce + cell.reduce_reduce for _, cell in met_cells(automaton, state, shifts, masks))
        for masks in (mixed, reductions)
    )
    return theirs - ours


def _by_earliest(grammar: Grammar, terminal: int, shifted: bool, masks: dict[int, int]) -> Filled:
    """CUP counts each pair of reductions once, and each reduction that a shift meets in a conflict."""
    first = min(masks)
    # A pair is counted at its lowest terminal.
    below = Counter(mask & (1 << terminal) - 1 for mask in masks.values())
    pairs = comb(below[0], 2) + sum(
        below[one] * below[other] for one, other in combinations(below, 2) if not one & other
    )
    own, token = grammar.precedence_of(grammar.rules[first]), grammar.symbols[terminal].precedence
    outcome = settle(own, token, grammar.conventions.loses_without_level) if shifted else "reduce"
    taken = ERROR if outcome == "error" else Action("reduce", first) if outcome == "reduce" else Action("shift")
    clash = len(masks) > 1 or outcome is None
    settled = (
        [Resolution(terminal, first, outcome)] if shifted and outcome and not (clash and outcome == "shift") else []
    )
    left = set(masks) if clash or outcome == "reduce" else set()
    return Filled(taken, left, settled, len(masks) * (shifted and clash), pairs)
