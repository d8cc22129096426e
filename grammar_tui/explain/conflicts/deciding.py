"""Proves that two or three tokens decide a conflict.

Each action's continuations are followed token by token, over all left contexts at once. That can only
find too many, so continuations that share no string of k tokens are a proof.

With S → A x y | B x z, A → a and B → a, both reductions go on with x. After it one needs y and the
other z, so two tokens decide.
"""

from grammar_tui.explain.conflicts.contexts import Climb, Contexts, Place, Symbols
from grammar_tui.model.bits import members, repeated, union
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report

MOST_TOKENS = 3
BUDGET = 40_000  # continuations followed for one conflict
REPORT_EVERY = 1024
MOST_PENDING = 12  # symbols kept of a continuation

Continuation = tuple[Symbols, Place | None]  # without a place, anything may follow the symbols


class _OverBudget(Exception):
    pass


class Decider:
    def __init__(self, contexts: Contexts) -> None:
        self.contexts, self.sets = contexts, contexts.sets
        self.fuel = BUDGET

    def least_k(self, actions: list[list[Climb]], terminal: int) -> int | None:
        """The fewest tokens that tell all the actions apart, if at most three do."""
        self.fuel = BUDGET
        continuations: list[set[Continuation]] = [
            {(climb.after, climb.place) for climb in climbs} for climbs in actions
        ]
        try:
            return self._needed(continuations, terminal, 1)
        except _OverBudget:
            return None

    def _needed(self, continuations: list[set[Continuation]], terminal: int, depth: int) -> int | None:
        alive = [moved for own in continuations if (moved := self._after(own, terminal, MOST_TOKENS - depth))]
        if len(alive) < 2:
            return depth
        if depth == MOST_TOKENS or terminal == END:
            return None
        needed = depth + 1
        for token in members(repeated(union(map(self._could_come, own)) for own in alive)):
            further = self._needed(alive, token, depth + 1)
            if further is None:
                return None
            needed = max(needed, further)
        return needed

    def _could_come(self, continuation: Continuation) -> int:
        pending, place = continuation
        beyond = (
            (self.sets.follow[place.symbol] if place else self.sets.alphabet) if self.sets.all_nullable(pending) else 0
        )
        return self.sets.first_of(pending) | beyond

    def _after(self, continuations: set[Continuation], terminal: int, more: int) -> set[Continuation]:
        """The continuations once the terminal is read, kept only as far as `more` further tokens need."""
        result: set[Continuation] = set()
        seen, queue = set(continuations), list(continuations)
        while queue and (more or not result):
            pending, place = queue.pop()
            self.fuel -= 1
            if self.fuel < 0:
                raise _OverBudget
            if not self.fuel % REPORT_EVERY:
                report("continuations", BUDGET - self.fuel)
            if pending[:1] == (terminal,) or not (pending or place):
                result.add(self._cut(pending[1:], place, more))
                continue
            if pending:
                following = [(rule.rhs + pending[1:], place) for rule in self.sets.rules_of[pending[0]]]
            else:
                following = [(climb.after, climb.place) for climb in self.contexts.parents(place)] if place else []
            for symbols, where in following:
                continuation = self._cut(symbols, where, more + 1)
                if continuation not in seen and self._could_come(continuation) >> terminal & 1:
                    seen.add(continuation)
                    queue.append(continuation)
        return result

    def _cut(self, pending: Symbols, place: Place | None, tokens: int) -> Continuation:
        for index, symbol in enumerate(pending):
            if not tokens or index == MOST_PENDING:
                return pending[:index], None
            tokens -= symbol not in self.sets.nullable
        return pending, place if tokens else None
