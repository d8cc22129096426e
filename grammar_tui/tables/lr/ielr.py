"""IELR(1), second half: splits LALR states where merging would change what the parser does.

States are recomputed in order, carrying only the lookaheads that annotations care about. A transition
may keep its target if both agree on the outcome of every annotation. The order of the work is Bison's,
since the number of states depends on it.

With S → a A d | b B d | a B e | b A e, A → c and B → c, the lookahead d calls for A after `a c`, but for B
after `b c`. So that one LALR state is split in two, and no other.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from grammar_tui.model.bits import members, union
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.tables.lr.automaton import Automaton
from grammar_tui.tables.lr.ielr_annotations import ALWAYS, NOTHING, Annotator
from grammar_tui.tables.lr.lr0 import MAX_STATES, check_size

ANNOTATIONS_PER_STATE = 40
REPORT_EVERY = 64  # states

Masks = tuple[int, ...]


@dataclass(slots=True)
class _State:
    core: int
    lookaheads: Masks | None  # None until a transition has reached it
    targets: dict[int, int]  # only where they differ from the core's


def split_states(lalr: Automaton, limit: int = MAX_STATES) -> Automaton:
    """Takes Bison's numbering, and returns an automaton that has no lookaheads yet."""
    splitter = _Splitter(lalr, limit)
    splitter.split()
    states = splitter.states
    own, shared = [], []
    variants: dict[tuple[int, tuple[tuple[int, int], ...]], dict[int, int]] = {}
    for state in states:
        base, common = lalr.own[state.core], lalr.shared[state.core]
        own.append({symbol: state.targets.get(symbol, target) for symbol, target in base.items()})
        changes = tuple(sorted(change for change in state.targets.items() if change[0] not in base))
        if changes and (id(common), changes) not in variants:
            variants[id(common), changes] = common | dict(changes)
        shared.append(variants.get((id(common), changes), common))
    cores = [state.core for state in states]
    return Automaton(lalr.items, [lalr.kernels[c] for c in cores], [lalr.closures[c] for c in cores], own, shared)


class _Splitter:
    def __init__(self, lalr: Automaton, limit: int) -> None:
        self.lalr, self.limit = lalr, limit
        self.annotator = Annotator(lalr)
        self.annotations = self.annotator.annotate(limit * ANNOTATIONS_PER_STATE)
        self.filters = {core: self._filter(core) for core in self.annotations}
        self.states = [_State(core, None, {}) for core in range(len(lalr))]
        self.states[0].lookaheads = (1 << END,)
        self.isocores = {core: [core] for core in self.annotations}  # the states that have each core
        self.reached = 0  # cores are numbered in the order in which they are first reached
        self._moves: dict[int, tuple[list[tuple[int, int, int]], int]] = {}
        self._outcomes: dict[tuple[int, Masks], list[int]] = {}

    def _filter(self, core: int) -> list[int]:
        wanted = [0] * len(self.lalr.kernels[core])
        for annotation in self.annotations[core]:
            for carriers in annotation.carriers:
                for index in members(max(carriers, 0)):
                    wanted[index] |= 1 << annotation.inadequacy.terminal
        return wanted

    def moves(self, core: int) -> tuple[list[tuple[int, int, int]], int]:
        """Transitions to annotated cores, each with the highest core reached up to it; and the highest of all."""
        if core not in self._moves:
            ordered = sorted(self.lalr.transitions(core).items())
            highest = list(accumulate((target for _, target in ordered), max))
            found = [
                (s, t, highest_so_far)
                for (s, t), highest_so_far in zip(ordered, highest, strict=True)
                if t in self.annotations
            ]
            self._moves[core] = (found, highest[-1] if highest else 0)
        return self._moves[core]

    def split(self) -> None:
        for number, state in enumerate(self.states if self.annotations else ()):
            moves, highest = self.moves(state.core)
            for symbol, core, highest_so_far in moves:
                self.reached = max(self.reached, highest_so_far)
                # Depth first, as new lookaheads flow on through the states that are already done.
                work = [iter([(state, symbol, core)])]
                while work:
                    move = next(work[-1], None)
                    if move is None:
                        work.pop()
                    elif grown := self._place(*move):
                        work.append(self._onward(grown))
            self.reached = max(self.reached, highest)
            check_size("IELR(1)", len(self.states), 0, self.limit)
            if not number % REPORT_EVERY:
                report("IELR states", number)

    def _onward(self, state: _State) -> Iterator[tuple[_State, int, int]]:
        return (
            (state, symbol, core)
            for symbol, core, highest_so_far in self.moves(state.core)[0]
            if highest_so_far <= self.reached
        )

    def _carried(self, state: _State, core: int) -> Masks:
        result = []
        for item, wanted in zip(self.lalr.kernels[core], self.filters[core], strict=True):
            mask = 0
            if wanted:
                mask, indices = self.annotator.origin(state.core, item - 1)
                if state.lookaheads:
                    mask |= union(state.lookaheads[index] for index in indices)
            result.append(mask & wanted)
        return tuple(result)

    def outcomes(self, core: int, lookaheads: Masks) -> list[int]:
        if (core, lookaheads) not in self._outcomes:
            holders: dict[int, int] = {}
            found = []
            for inadequacy, carriers in self.annotations[core]:
                terminal = inadequacy.terminal
                if terminal not in holders:
                    holders[terminal] = sum((mask >> terminal & 1) << n for n, mask in enumerate(lookaheads))
                found.append(
                    inadequacy.outcome([n for n, c in enumerate(carriers) if c == ALWAYS or c & holders[terminal]])
                )
            self._outcomes[core, lookaheads] = found
        return self._outcomes[core, lookaheads]

    def _compatible(self, core: int, ours: Masks, theirs: Masks | None) -> bool:
        if theirs is None or ours == theirs:
            return True
        pairs = zip(self.outcomes(core, ours), self.outcomes(core, theirs), strict=True)
        return all(a == b or NOTHING in (a, b) for a, b in pairs)

    def _place(self, source: _State, symbol: int, core: int) -> _State | None:
        """Point one transition at a state that suits it. Returns that state if it gained lookaheads."""
        carried, isocores = self._carried(source, core), self.isocores[core]
        current = isocores.index(source.targets.get(symbol, core))
        compatible = (
            n
            for n in isocores[current:] + isocores[:current]
            if self._compatible(core, carried, self.states[n].lookaheads)
        )
        number = next(compatible, len(self.states))
        if number == len(self.states):
            self.states.append(_State(core, None, dict(self.states[isocores[current]].targets)))
            isocores.insert(current, number)
        if number == core:
            source.targets.pop(symbol, None)
        else:
            source.targets[symbol] = number
        target = self.states[number]
        before = target.lookaheads
        target.lookaheads = carried if before is None else tuple(a | b for a, b in zip(before, carried, strict=True))
        return None if before in (None, target.lookaheads) else target
