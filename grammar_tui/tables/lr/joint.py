"""Menhir's way with a cell: precedence settles all its reductions at once, or none of them."""

from collections.abc import Sequence

from grammar_tui.model.grammar import Grammar
from grammar_tui.tables.lr.actions import Outcome, settle


def settle_jointly(grammar: Grammar, rules: Sequence[int], terminal: int) -> Outcome | None:
    """For a cell that holds a shift. Precedence never chooses between two reductions."""
    token = grammar.symbols[terminal].precedence
    outcomes = {settle(grammar.precedence_of(grammar.rules[rule]), token) for rule in rules}
    return None if len(outcomes) != 1 or (len(rules) > 1 and "reduce" in outcomes) else outcomes.pop()


def count_jointly(
    clashes: dict[int, int], shifts: list[int], reductions: list[list[tuple[int, int]]]
) -> tuple[int, int]:
    """Each reduction that loses is one conflict, of the kind of the action that wins."""
    shift_reduce = reduce_reduce = 0
    for state, terminals in clashes.items():
        shifted, others = terminals & shifts[state], terminals & ~shifts[state]
        shift_reduce += sum((mask & shifted).bit_count() for _, mask in reductions[state])
        reduce_reduce += sum((mask & others).bit_count() for _, mask in reductions[state]) - others.bit_count()
    return shift_reduce, reduce_reduce
