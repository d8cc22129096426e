"""The moves that only a GLR parser makes, in words."""

from grammar_tui.model.citing import cite
from grammar_tui.model.forest import NONE
from grammar_tui.model.words import count, listing
from grammar_tui.parsing.glr_trace import GLRTrace
from grammar_tui.parsing.trace import SHIFT_CHOICE, Move

GLR_MOVES = (Move.FORK, Move.MERGE, Move.DIE)
MOST_BRANCHES = 4


def _plan(trace: GLRTrace, choice: int | None) -> str:
    if choice is None:
        return "merges"
    if choice == SHIFT_CHOICE:
        return "will shift"
    return f"reduces {cite(trace.grammar, trace.grammar.rules[choice])}" if choice else "will accept"


def fork_brief(trace: GLRTrace, step: int) -> str:
    move, argument = trace.moves[step], trace.arguments[step]
    if move == Move.FORK:
        numbers = [f"#{branch.number}" for branch in trace.branches[step][: MOST_BRANCHES + 1]]
        return f"fork into {' '.join(numbers) if argument <= MOST_BRANCHES else count(argument, 'stack')}"
    if move == Move.DIE:
        return f"die on {trace.tokens.label(trace.grammar, trace.positions[step])}"
    if step in trace.packed:
        return f"merge: another {trace.grammar.labels[trace.symbols[trace.tops[step]]]} tree"
    return "merge" if argument == NONE else f"merge into #{argument}"


def fork_words(trace: GLRTrace, step: int) -> str:
    move, top, mover = trace.moves[step], trace.tops[step], f"#{trace.movers[step]}"
    state, token = trace.states[top], trace.tokens.label(trace.grammar, trace.positions[step])
    if move == Move.FORK:
        plans = listing([f"#{n} {_plan(trace, choice)}" for n, choice in trace.branches[step]], most=MOST_BRANCHES)
        return f"fork on {token}: {plans}" if step in trace.forks else f"fork, as merged stacks part again: {plans}"
    if move == Move.DIE:
        return f"{mover} dies: state {state} has no action on {token}"
    if step in trace.packed:
        covered = trace.covered(top)
        tokens = f"tokens {covered.start + 1} to {covered.stop}" if len(covered) > 1 else f"token {covered.stop}"
        symbol = trace.grammar.labels[trace.symbols[top]]
        return f"{mover} merges: {symbol} was already made from {tokens if covered else 'ε'}, so it gets another tree"
    other = "an earlier stack" if trace.arguments[step] == NONE else f"#{trace.arguments[step]}"
    return f"{mover} merges into {other}: both reach state {state} here, so they go on as one"


def forks_summary(trace: GLRTrace) -> str | None:
    if not trace.forks:
        return None
    return (
        f"the run forked at {count(len(trace.forks), 'conflict')}, the first at step {min(trace.forks) + 1}; "
        f"at most {count(trace.most_alive, 'stack')} lived at once"
    )
