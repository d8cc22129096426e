"""IELR(1), first half: which lookaheads of which states can change the outcome of a conflict.

After Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1) parser tables for
non-LR(1) grammars with conflict resolution" (2010). An inadequacy is a cell of the LALR table with
several actions before precedence. An annotation on a state says, for each reduction in that cell,
which kernel items would carry the cell's token to it. Annotations spread to predecessors until they
no longer depend on any lookahead.

Invariant: a state keeps an annotation only if some choice of its kernel's lookaheads changes the
outcome. A state with no annotation is never split.
"""

from collections.abc import Iterable
from typing import NamedTuple

from grammar_tui.model.bits import mask_of, members, repeated
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.tables.lr.actions import settle
from grammar_tui.tables.lr.automaton import Automaton
from grammar_tui.tables.lr.joint import settle_jointly
from grammar_tui.tables.lr.table import reductions_of, shifts_of

ALWAYS = -1  # in place of a set of kernel items: the reduction is there whatever the lookaheads
SHIFT, ERROR, NOTHING = -1, -2, -3  # outcomes besides the index of a reduction


class Inadequacy(NamedTuple):
    terminal: int
    # With a shift: how each reduction fares against it, None where precedence does not say.
    resolutions: tuple[str | None, ...]
    has_shift: bool

    def outcome(self, present: Iterable[int]) -> int:
        """What a parser does when just these reductions, in order, are in the cell."""
        first = NOTHING
        for index in present:
            resolution = self.resolutions[index]
            if not self.has_shift:
                return index
            if resolution == "error":
                return ERROR
            if resolution != "shift" and first == NOTHING:
                first = index
            if resolution == "reduce":
                return first
        return SHIFT if self.has_shift else NOTHING


class Annotation(NamedTuple):
    inadequacy: Inadequacy
    carriers: tuple[int, ...]  # for each reduction, a mask of kernel indices, or ALWAYS

    def is_stable(self) -> bool:
        """Whether the outcome is the same however the state is split."""
        outcome = self.inadequacy.outcome
        certain = [n for n, carriers in enumerate(self.carriers) if carriers == ALWAYS]
        possible = [n for n, carriers in enumerate(self.carriers) if carriers > 0]
        base = outcome(certain)
        return all(outcome(sorted([*certain, *some])) == base for some in (possible, *([n] for n in possible)))


class Annotator:
    def __init__(self, lalr: Automaton) -> None:
        assert lalr.lookaheads
        self.automaton, self.lookaheads = lalr, lalr.lookaheads
        self.annotations: dict[int, dict[Annotation, None]] = {}
        self._origins: dict[tuple[int, int], tuple[int, list[int]]] = {}
        self._sources: dict[int, list[tuple[int, list[int]]]] = {}

    def origin(self, state: int, item: int) -> tuple[int, list[int]]:
        """An item's lookaheads: those that it always has, and the kernel items whose own it inherits."""
        if (state, item) not in self._origins:
            automaton = self.automaton
            if item in automaton.kernels[state]:
                found = (0, [automaton.kernels[state].index(item)])
            else:
                if state not in self._sources:
                    self._sources[state] = automaton.seed_sources(state)
                always, seeds = automaton.closures[state].flow[automaton.items.lhs[item]]
                for seed in seeds:
                    always |= self._sources[state][seed][0]
                found = (always, [index for seed in seeds for index in self._sources[state][seed][1]])
            self._origins[state, item] = found
        return self._origins[state, item]

    def _carriers(self, state: int, items: Iterable[int], terminal: int) -> int:
        result, lookaheads = 0, self.lookaheads[state]
        for item in items:
            always, indices = self.origin(state, item)
            if always >> terminal & 1:
                return ALWAYS
            for index in indices:
                result |= (lookaheads[index] >> terminal & 1) << index
        return result

    def annotate(self, limit: int) -> dict[int, dict[Annotation, None]]:
        automaton = self.automaton
        pending = [found for state in range(len(automaton)) for found in self._conflict_annotations(state)]
        stable: dict[Annotation, bool] = {}
        done = 0  # annotations carried back over a transition
        while pending:
            state, annotation = pending.pop()
            if annotation not in stable:
                stable[annotation] = annotation.is_stable()
            if stable[annotation] or annotation in self.annotations.get(state, ()):
                continue
            self.annotations.setdefault(state, {})[annotation] = None
            done += len(automaton.predecessors[state])
            report("IELR annotations", done)
            if done > limit:
                raise LimitError(f"IELR(1) passes the limit of {limit:,} annotations; raise it with --max-states")
            kernel, terminal = automaton.kernels[state], annotation.inadequacy.terminal
            items_before = [None if c == ALWAYS else [kernel[n] - 1 for n in members(c)] for c in annotation.carriers]
            for source in automaton.predecessors[state]:
                carriers = tuple(
                    [ALWAYS if items is None else self._carriers(source, items, terminal) for items in items_before]
                )
                if max(carriers) > 0:
                    pending.append((source, Annotation(annotation.inadequacy, carriers)))
        return self.annotations

    def _conflict_annotations(self, state: int) -> Iterable[tuple[int, Annotation]]:
        automaton, grammar = self.automaton, self.automaton.grammar
        all_reductions = reductions_of(automaton, state, "lalr")
        reductions = sorted((r for r in all_reductions if r[0]), key=lambda r: -grammar.rules[r[0]].priority)
        if not reductions:
            return
        shifts = shifts_of(automaton, state) | mask_of(END for rule, _ in all_reductions if not rule)
        for terminal in members(repeated([shifts, *(mask for _, mask in reductions)])):
            rules = [grammar.rules[rule] for rule, mask in reductions if mask >> terminal & 1]
            token = grammar.symbols[terminal].precedence
            ranks = [grammar.precedence_of(rule) for rule in rules]
            # Bison lets a tie in %precedence count for the reduction here.
            losers = grammar.conventions.loses_without_level
            resolutions = tuple(settle(rank, token, losers) or ("reduce" if rank and token else None) for rank in ranks)
            complete = [automaton.items.start[rule.number] + len(rule.rhs) for rule in rules]
            carriers = tuple(self._carriers(state, [item], terminal) for item in complete)
            shifted = bool(shifts >> terminal & 1)
            if grammar.conventions.settles_jointly:
                # Like Menhir, split only where reductions would meet, and never for the sake of precedence.
                if len(rules) < 2 or (shifted and settle_jointly(grammar, [rule.number for rule in rules], terminal)):
                    continue
                shifted = False
            yield state, Annotation(Inadequacy(terminal, resolutions, shifted), carriers)
