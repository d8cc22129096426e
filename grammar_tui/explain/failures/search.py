"""Searches for the run that departs least from the real one, and gets past its error.

A departure is another action in a cell, or another token at a place. Runs are tried by their number of departures,
and then the one furthest on first. A run that comes back to a stack and place already seen is dropped.
"""

from collections.abc import Container, Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from grammar_tui.explain.failures.branches import ACCEPT_CHOICE, Branches, Standing
from grammar_tui.explain.failures.cuts import Cursor, Cuts, Piece
from grammar_tui.lexing.lexer import IGNORED
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.parsing.machine import Stack
from grammar_tui.parsing.trace import SHIFT_CHOICE

# Another cut must get this many tokens further, since a wrong text can often be misread for a token or two.
CONVINCING = 3
MOST_IDLE = 400  # moves without reading, as in a left recursion


class Departure(NamedTuple):
    step: int
    top: int  # the state, or the nonterminal to expand
    piece: Piece
    choice: int
    standing: Standing


class Run(NamedTuple):
    stack: Stack
    at: Cursor
    step: int
    ahead: Piece | None = None
    idle: int = 0
    beyond: int = 0  # tokens read past the error's beginning
    # Linked lists, the latest first.
    departures: "tuple[Departure, object] | None" = None
    pieces: "tuple[Piece, object] | None" = None
    accepted: bool = False


def unlinked(chain: object) -> list:  # type: ignore[type-arg]
    found = []
    while isinstance(chain, tuple):
        found.append(chain[0])
        chain = chain[1]
    return found[::-1]


class Search:
    def __init__(self, branches: Branches, cuts: Cuts, error: int, fuel: int) -> None:
        """`error` is the index of the token that the real run failed on."""
        self.branches, self.cuts, self.error, self.fuel = branches, cuts, error, fuel
        self.recutting = cuts.lexer is not None

    def past(self, start: Run, free: Container[str], allowed: Container[str]) -> Run | None:
        """Departures of the `free` standings do not count. None if there is no such run, or no fuel."""
        order, seen = count(), set()
        heap = [(0, 0, next(order), start)]
        while heap and self.fuel > 0:
            cost, _, _, run = heappop(heap)
            key = (id(run.stack), run.at, run.ahead and run.ahead[:3], bool(cost))
            if not run.accepted and (key in seen or (*key[:3], False) in seen):
                continue
            seen.add(key)
            self.fuel -= 1
            if not self.fuel & 1023:
                report("other runs tried", len(seen))
            if self._is_past(run):
                return run
            moves = self._moves(run, free, allowed) if run.ahead else self._tokens(run, bool(cost))
            for extra, after in moves:
                heappush(heap, (cost + extra, after.idle // 16 - after.at.offset, next(order), after))
        return None

    def _is_past(self, run: Run) -> bool:
        if run.accepted or not self.recutting:
            return run.accepted or bool(run.beyond)
        at_end = run.at.token >= len(self.cuts.tokens) and self.cuts.is_in_step(run.at)
        return run.beyond > CONVINCING or (at_end and run.beyond > 1)

    def _tokens(self, run: Run, departed: bool) -> Iterator[tuple[int, Run]]:
        own = self.cuts.own(run.at)
        # Once the cut has changed, what a contextual lexer made of the rest is no guide.
        open_choice = departed and (own is None or run.at.token >= self.error)
        for piece in filter(None, (own, *self.cuts.others(run.at))):
            after = run._replace(at=piece.after) if piece.kind == IGNORED else run._replace(ahead=piece)
            yield int(piece is not own and not open_choice), after._replace(pieces=(piece, run.pieces))

    def _moves(self, run: Run, free: Container[str], allowed: Container[str]) -> Iterator[tuple[int, Run]]:
        piece = run.ahead
        assert piece
        for choice, standing in self.branches.choices(run.stack, piece.kind) if run.idle < MOST_IDLE else ():
            after = run._replace(step=run.step + 1, idle=run.idle + 1, accepted=choice == ACCEPT_CHOICE)
            if standing != "taken":
                if standing not in allowed and standing not in free:
                    continue
                departure = Departure(run.step, run.stack[0], piece, choice, standing)
                after = after._replace(departures=(departure, run.departures))
            if not after.accepted:
                after = after._replace(stack=self.branches.apply(run.stack, choice, piece.kind))
            if choice == SHIFT_CHOICE and piece.kind != END:
                beyond = run.beyond + (piece.after.token > self.error)
                after = after._replace(at=piece.after, ahead=None, idle=0, beyond=beyond)
            yield int(standing != "taken" and standing not in free), after

    def finish(self, run: Run) -> Run:
        """On from a run that got past the error, with the first token that fits, to the end or to the next error."""
        while not run.accepted:
            if not run.step & 1023:
                report("steps", run.step)
            pieces = filter(None, (self.cuts.own(run.at), *self._spare(run.at)))
            moved = next(filter(None, (self._read(run, piece) for piece in pieces)), None)
            if moved is None:
                break
            run = moved
        return run

    def _spare(self, at: Cursor) -> Iterator[Piece]:
        """Other tokens are taken only where the lexer's own may have come from its first error."""
        if at.token < self.error + 50 or not self.cuts.is_in_step(at):
            yield from self.cuts.others(at)

    def _read(self, run: Run, piece: Piece) -> Run | None:
        stack, step = run.stack, run.step
        while piece.kind != IGNORED:
            taken = [choice for choice, standing in self.branches.choices(stack, piece.kind) if standing == "taken"]
            if not taken or step - run.step > 100 * MOST_IDLE:
                return None
            if taken[0] == ACCEPT_CHOICE:
                return run._replace(accepted=True)
            stack, step = self.branches.apply(stack, taken[0], piece.kind), step + 1
            if taken[0] == SHIFT_CHOICE and piece.kind != END:
                break
        return run._replace(
            stack=stack, at=piece.after, step=step, pieces=(piece, run.pieces) if self.recutting else None
        )
