"""Verdicts of the methods that need no table."""

from grammar_tui.model.words import listing
from grammar_tui.properties.digraph import cycles
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.cell_table import NoTable
from grammar_tui.tables.verdict import Verdict


def _looping(sets: Sets, edges: list[list[int]]) -> str:
    return listing([sets.grammar.labels[symbol] for loop in cycles(edges) for symbol in loop if symbol in sets.useful])


def for_any_grammar(sets: Sets, method: str) -> NoTable:
    return NoTable(sets.grammar, method, Verdict(True, "works for every context-free grammar"))


def for_first_choice(sets: Sets) -> NoTable:
    reason = "looks as far ahead as it must, and takes the first alternative that lets the rest parse"
    if cyclic := _looping(sets, sets.units):
        reason = f"a cycle ({cyclic}), so the first alternative that lets the rest parse may be taken for ever"
    return NoTable(sets.grammar, "allstar", Verdict(not cyclic, reason))


def for_top_down_search(sets: Sets) -> NoTable:
    reason = "no left recursion, so the search ends"
    if cyclic := _looping(sets, sets.units):
        reason = f"a cycle ({cyclic}), so the search may never end"
    elif left := _looping(sets, sets.left_corners):
        reason = (
            f"left recursion ({left}) would descend for ever; it is cut once the form needs more tokens than remain"
        )
    return NoTable(sets.grammar, "topdown", Verdict(not cyclic, reason))


def for_bottom_up_search(sets: Sets) -> NoTable:
    faults = [f"a cycle ({cyclic})"] if (cyclic := _looping(sets, sets.units)) else []
    if any(not rule.rhs for rule in sets.useful_rules):
        faults.append("ε-rules")
    reason = (
        f"{listing(faults)}, so it could reduce for ever" if faults else "no ε-rule and no cycle, so the search ends"
    )
    return NoTable(sets.grammar, "bottomup", Verdict(not faults, reason))
