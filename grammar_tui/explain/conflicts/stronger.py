"""Whether a stronger method is free of a conflict, and why."""

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.facts import Cell, Reason
from grammar_tui.explain.why.lr import describe, merged_name
from grammar_tui.explain.why.sets import why_follow
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.words import listing
from grammar_tui.parsing.machine import choice_of
from grammar_tui.tables.lr.actions import Action
from grammar_tui.tables.lr.table import LRTable

_LADDER = ("lr0", "slr", "lalr", "lr1")
CANONICAL_UP_TO = 700  # LALR states; beyond that IELR(1), which has the same conflicts, stands in


def rival_states(table: LRTable, other: LRTable, state: int) -> list[int]:
    """The other table's states that have this state's items."""
    return other.automaton.by_kernel[table.automaton.kernels[state]]


def _table(analysis: Analysis, weaker: LRTable, method: str) -> LRTable:
    if method == "lr1" and len(weaker.automaton) <= CANONICAL_UP_TO:
        try:
            return analysis.lr_table("lr1")
        except LimitError:
            pass
    return analysis.lr_table("ielr" if method == "lr1" else method)


def _kept(table: LRTable, state: int, terminal: int, actions: list[Action]) -> list[Action]:
    present = set(map(choice_of, table.candidates(state, terminal)))
    return [action for action in actions if choice_of(action) in present]


def settles(analysis: Analysis, table: LRTable, cell: Cell, actions: list[Action], method: str) -> bool:
    """Whether the method is a stronger one, in whose states at most one of the actions is left."""
    if table.method not in _LADDER[: _LADDER.index(method)]:
        return False
    if method == "lr1" and actions[0].kind != "reduce":
        return False  # merging states never makes a shift meet a reduction that it did not meet before
    try:
        other = _table(analysis, table, method)
    except LimitError:
        return False
    return all(len(_kept(other, state, cell.column, actions)) < 2 for state in rival_states(table, other, cell.row))


def why_stronger(analysis: Analysis, table: LRTable, cell: Cell, actions: list[Action], method: str) -> list[Reason]:
    grammar, sets = table.grammar, table.automaton.items.sets
    token, other = grammar.labels[cell.column], _table(analysis, table, method)
    states = rival_states(table, other, cell.row)
    reasons = []
    if method == "lr1":
        kind = "LR(1)" if other.method == "lr1" else "IELR(1)"
        reasons.append(
            Reason(f"This state merges the {kind} states {merged_name(states)}, which agree but for lookaheads.")
        )
        for state in states[:12]:
            doing = (
                listing([describe(grammar, a) for a in _kept(other, state, cell.column, actions)]) or "has no action"
            )
            reasons.append(
                Reason(
                    f"{kind} state {state}, after {grammar.spell(other.automaton.path_to(state))}, on {token}: {doing}."
                )
            )
    for action in actions:
        if any(action in _kept(other, state, cell.column, actions) for state in states):
            continue
        rule = grammar.rules[action.target]
        name = grammar.labels[rule.lhs]
        if not sets.follow[rule.lhs] >> cell.column & 1:
            reasons.append(Reason(f"LR(0) reduces whatever comes next, but {token} never follows {name}.", rule.number))
            continue
        real = 0
        for state in states:
            real |= dict(other.reductions[state]).get(rule.number, 0)
        only = listing([grammar.labels[t] for t in grammar.in_order(real)], "or")
        text = f"{token} is in FOLLOW({name}), but cannot follow {name} in this state, where only {only} can."
        reasons += [
            Reason(text, rule.number),
            Reason("It is in FOLLOW for another context:"),
            *why_follow(sets, rule.lhs, cell.column),
        ]
    return reasons
