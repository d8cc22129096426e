"""When commands apply. One that applies only with the present selection comes first in the menu."""

from grammar_tui.explain.facts import (
    Cell,
    Fact,
    InFirst,
    InFollow,
    InPredict,
    ItemFact,
    Link,
    Lookahead,
    NodeFact,
    Nullable,
    RuleFact,
    SymbolFact,
)
from grammar_tui.tui.state.session import Session

_WITH_SYMBOL = (SymbolFact, Nullable, Cell, InFirst, InFollow, InPredict, Lookahead, RuleFact, ItemFact, NodeFact)


def on_symbol(session: Session, at: Fact | None) -> bool:
    return isinstance(at.target if isinstance(at, Link) else at, _WITH_SYMBOL)


def on_node(session: Session, at: Fact | None) -> bool:
    return isinstance(at, NodeFact)


def can_break(session: Session, at: Fact | None) -> bool:
    return session.breakpoint_for(at) is not None


def has_conflicts(session: Session, at: Fact | None) -> bool:
    if session.trace and session.trace.ambiguities:
        return True
    return bool(session.problems) or (session.table is not None and bool(session.table.verdict.conflicts))


def has_problems(session: Session, at: Fact | None) -> bool:
    return bool(session.problems)


def has_new_conflicts(session: Session, at: Fact | None) -> bool:
    return bool(session.since and session.since.new)


def meets_conflict(session: Session, at: Fact | None) -> bool:
    return session.trace is not None and bool(session.trace.forks)


def has_other_trees(session: Session, at: Fact | None) -> bool:
    return session.trace is not None and (session.trace.trees not in (None, 0, 1) or bool(session.trace.ambiguities))


def can_undo(session: Session, at: Fact | None) -> bool:
    return bool(session.document and session.document.past)


def can_redo(session: Session, at: Fact | None) -> bool:
    return bool(session.document and session.document.future)


def is_busy(session: Session, at: Fact | None) -> bool:
    return bool(session.busy)
