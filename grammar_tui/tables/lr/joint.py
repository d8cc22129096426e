"""Menhir's way with a cell: precedence settles all its reductions at once, or none of them."""

from collections.abc import Sequence
from itertools import combinations

from grammar_tui.model.grammar import Grammar, Rule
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


def cannot_rank(grammar: Grammar, rules: Sequence[Rule]) -> bool:
    """Menhir takes the reduction that is written first. It stops if two are written in one place, or in two files."""

    def place(rule: Rule) -> tuple[bool, object]:
        side = grammar.symbols[rule.lhs]
        in_library = rule.span == side.span and "(" in side.name
        return in_library, (side.name.partition("(")[0], len(rule.rhs)) if in_library else rule.span

    return any(one == other or one[0] != other[0] for one, other in combinations(map(place, rules), 2))
