"""ACTION and GOTO. Rows are bit masks, and a cell is worked out when someone asks for it."""

from collections.abc import Iterator
from functools import cached_property

from grammar_tui.model.bits import mask_of, members, repeated, union
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.tables.lr.actions import ACCEPT, ERROR, Action, Resolution, settle
from grammar_tui.tables.lr.automaton import Automaton
from grammar_tui.tables.lr.end_of_stream import Ending, end_of_stream
from grammar_tui.tables.lr.items import COMPLETE
from grammar_tui.tables.lr.joint import settle_jointly
from grammar_tui.tables.lr.listed import contested_cells, line_of
from grammar_tui.tables.lr.meeting import false_conflicts, met_cells
from grammar_tui.tables.lr.verdict import judge
from grammar_tui.tables.verdict import Verdict

Reductions = list[tuple[int, int]]  # rules in order, each with its terminals


def shifts_of(automaton: Automaton, state: int) -> int:
    terminals = automaton.grammar.terminal_count
    result = automaton.closures[state].shifts
    for symbol in automaton.own[state]:
        if symbol < terminals:
            result |= 1 << symbol
    return result


def reductions_of(automaton: Automaton, state: int, method: str) -> Reductions:
    """Before precedence. Reducing by rule 0 is accepting."""
    items, sets = automaton.items, automaton.items.sets
    complete = [item for item in automaton.kernels[state] if items.next[item] == COMPLETE]
    if empty := automaton.closures[state].empty_rules:
        complete = sorted(complete + [items.start[rule] for rule in empty])
    if not complete:
        return []
    if method == "lr0":
        masks = [sets.alphabet if items.rule[item] else 1 << END for item in complete]
    elif method == "slr":
        masks = [sets.follow[items.lhs[item]] for item in complete]
    else:
        masks = automaton.item_lookaheads(state, complete)
    return [(items.rule[item], mask) for item, mask in zip(complete, masks, strict=True)]


class LRTable:
    """`automaton` may have more than `size` states: Bison drops those that precedence cuts off."""

    family = "lr"

    def __init__(self, automaton: Automaton, method: str) -> None:
        self.automaton = automaton
        self.method = method
        grammar = self.grammar = automaton.grammar
        self.size = len(automaton)
        self.shifts: list[int] = []
        self.reductions: list[Reductions] = []
        self.errors: dict[int, int] = {}
        self.resolutions: dict[int, list[Resolution]] = {}
        self.false_conflicts = 0  # that the file's own tool reports besides
        self.counted = [0, 0]  # shift/reduce and reduce/reduce conflicts, where cells are filled item by item
        self._taken: dict[tuple[int, int], Action] = {}  # there, the reduction that wins a conflict
        self._ranked = mask_of(t for t in range(grammar.terminal_count) if grammar.symbols[t].precedence)
        if grammar.precedences and "token" in grammar.conventions.loses_without_level:
            self._ranked = (1 << grammar.terminal_count) - 1
        prioritised = any(rule.priority for rule in grammar.rules)
        for state in range(self.size):
            self.shifts.append(shifts_of(automaton, state))
            self.reductions.append(reductions_of(automaton, state, method))
            if grammar.conventions.lists_items or grammar.conventions.shift_meets:
                self._fill_by_items(state)
            elif grammar.conventions.settles_jointly:
                self._settle_jointly(state)
            elif self.shifts[state] & self._ranked and self.reductions[state]:
                self._apply_precedence(state)
            if prioritised and len(self.reductions[state]) > 1:
                self._apply_priorities(state)
            if not state & 511:
                report("table rows", state)
        if grammar.conventions.drops_cut_off_states and not grammar.settings.keep_unreachable_states:
            self._drop_unreachable()

    def _apply_precedence(self, state: int) -> None:
        """Rule by rule, as yacc does: once a shift is gone, later rules no longer meet it."""
        grammar, reductions = self.grammar, self.reductions[state]
        losers = grammar.conventions.loses_without_level
        for index, (rule, terminals) in enumerate(reductions):
            contested = terminals & self.shifts[state] & self._ranked
            precedence = grammar.precedence_of(grammar.rules[rule]) if contested and rule else None
            for terminal in members(contested if precedence or (rule and "rule" in losers) else 0):
                outcome = settle(precedence, grammar.symbols[terminal].precedence, losers)
                if outcome is None:
                    continue
                self.resolutions.setdefault(state, []).append(Resolution(terminal, rule, outcome))
                if outcome != "reduce":
                    terminals &= ~(1 << terminal)
                if outcome != "shift":
                    self.shifts[state] &= ~(1 << terminal)
                if outcome == "error":
                    self.errors[state] = self.errors.get(state, 0) | 1 << terminal
            reductions[index] = (rule, terminals)

    def _settle_jointly(self, state: int) -> None:
        reductions = self.reductions[state]
        for terminal in members(self.shifts[state] & self._ranked & union(mask for _, mask in reductions)):
            rules, bit = [rule for rule, mask in reductions if mask >> terminal & 1], 1 << terminal
            if outcome := settle_jointly(self.grammar, rules, terminal):
                self.resolutions.setdefault(state, []).extend(Resolution(terminal, rule, outcome) for rule in rules)
                if outcome != "reduce":
                    reductions[:] = [(rule, mask & ~bit) for rule, mask in reductions]
                if outcome != "shift":
                    self.shifts[state] &= ~bit
                if outcome == "error":
                    self.errors[state] = self.errors.get(state, 0) | bit

    def _fill_by_items(self, state: int) -> None:
        reductions = self.reductions[state]
        if not reductions:
            return
        masks = dict(sorted(reductions, key=lambda pair: line_of(self.grammar, pair[0])))
        if self.grammar.conventions.mixes_lookaheads and self.method == "lalr" and len(reductions) > 1:
            self.false_conflicts += false_conflicts(self.automaton, state, self.shifts[state], reductions)
        cells = met_cells if self.grammar.conventions.shift_meets else contested_cells
        for terminal, cell in cells(self.automaton, state, self.shifts[state], reductions):
            for rule in masks.keys() - cell.rules:
                masks[rule] &= ~(1 << terminal)
            if cell.taken.kind != "shift":
                self.shifts[state] &= ~(1 << terminal)
            if cell.taken == ERROR:
                self.errors[state] = self.errors.get(state, 0) | 1 << terminal
            elif cell.taken.kind == "reduce" and len(cell.rules) > 1:
                self._taken[state, terminal] = cell.taken
            if cell.resolutions:
                self.resolutions.setdefault(state, []).extend(cell.resolutions)
            self.counted[0] += cell.shift_reduce
            self.counted[1] += cell.reduce_reduce
        reductions[:] = masks.items()

    def _apply_priorities(self, state: int) -> None:
        """Lark keeps the one reduction whose priority is above all the others."""
        rules, reductions = self.grammar.rules, self.reductions[state]
        for terminal in members(repeated(mask for rule, mask in reductions if rule)):
            rivals = [rule for rule, mask in reductions if rule and mask >> terminal & 1]
            best, *losers = sorted(rivals, key=lambda rule: -rules[rule].priority)
            if rules[best].priority > rules[losers[0]].priority:
                settled = self.resolutions.setdefault(state, [])
                settled += [Resolution(terminal, rule, "reduce", best) for rule in losers]
                reductions[:] = [(r, m & ~(1 << terminal) if r in losers else m) for r, m in reductions]

    def reachable(self) -> set[int]:
        """The states that are left when the shifts that lost are taken out."""
        automaton = self.automaton
        seen, pending = {0}, [0]
        unseen: dict[int, dict[int, int]] = {}
        while pending:
            state = pending.pop()
            own, shared = automaton.own[state], automaton.shared[state]
            lost = {r.terminal for r in self.resolutions.get(state, ()) if not self.shifts[state] >> r.terminal & 1}
            rest = unseen.get(id(shared), shared)
            if rest and not seen.issuperset(rest.values()):
                rest = {symbol: target for symbol, target in rest.items() if target not in seen}
            else:
                rest = {}
            unseen[id(shared)] = rest
            for symbol, target in (rest | own).items():
                if target not in seen and symbol not in lost:
                    seen.add(target)
                    pending.append(target)
        return seen

    def _drop_unreachable(self) -> None:
        kept = self.reachable() if self.resolutions or self.method == "ielr" else range(self.size)
        if len(kept) == self.size:
            return
        order = sorted(range(self.size), key=lambda state: state not in kept)
        self.size = len(kept)
        self.automaton = self.automaton.renumbered(order)
        self.shifts = [self.shifts[old] for old in order]
        self.reductions = [self.reductions[old] for old in order]
        self.errors = {new: self.errors[old] for new, old in enumerate(order) if old in self.errors}
        self.resolutions = {
            new: self.resolutions[old] for new, old in enumerate(order[: self.size]) if old in self.resolutions
        }

    def actions(self, state: int, terminal: int) -> list[Action]:
        """What precedence left in a cell. A parser takes the first."""
        if self.errors.get(state, 0) >> terminal & 1:
            # The error wins, yet Bison still counts the reductions under it as a conflict.
            rest = self._reduce_actions(state, terminal)
            return [ERROR, *rest] if len(rest) > 1 else [ERROR]
        if self.shifts[state] >> terminal & 1:
            return [self.shift_action(state, terminal), *self._reduce_actions(state, terminal)]
        found = self._reduce_actions(state, terminal)
        return sorted(found, key=self._taken[state, terminal].__ne__) if (state, terminal) in self._taken else found

    def shift_action(self, state: int, terminal: int) -> Action:
        target = self.automaton.goto(state, terminal)
        assert target is not None
        return Action("shift", target)

    def _reduce_actions(self, state: int, terminal: int) -> list[Action]:
        return [
            Action("reduce", rule) if rule else ACCEPT
            for rule, terminals in self.reductions[state]
            if terminals >> terminal & 1
        ]

    def candidates(self, state: int, terminal: int) -> list[Action]:
        """What the cell held before precedence."""
        shift = [self.shift_action(state, terminal)] if shifts_of(self.automaton, state) >> terminal & 1 else []
        lost = [Action("reduce", r.rule) for r in self.settled(state, terminal)]
        return shift + sorted({*self._reduce_actions(state, terminal), *lost}, key=lambda action: action.target)

    def settled(self, state: int, terminal: int) -> list[Resolution]:
        return [r for r in self.resolutions.get(state, ()) if r.terminal == terminal]

    def filled(self, state: int) -> int:
        """The terminals whose cells are not empty."""
        return self.shifts[state] | self.errors.get(state, 0) | union(m for _, m in self.reductions[state])

    def gotos(self, state: int) -> dict[int, int]:
        terminals = self.grammar.terminal_count
        return {s: t for s, t in sorted(self.automaton.transitions(state).items()) if s >= terminals}

    @cached_property
    def clashes(self) -> dict[int, int]:
        """For each state with a conflict, the terminals whose cells hold several actions."""
        found = (
            (state, repeated([self.shifts[state], *(mask for _, mask in reductions)]))
            for state, reductions in enumerate(self.reductions[: self.size])
            if reductions
        )
        clashes = {state: terminals for state, terminals in found if terminals}
        if clashes and self.grammar.conventions.settles_jointly:  # Menhir is silent on the states that are cut off
            live = self.reachable()
            return {state: terminals for state, terminals in clashes.items() if state in live}
        return clashes

    @cached_property
    def endings(self) -> dict[int, Ending]:
        """The end-of-stream conflicts, by state."""
        return {} if self.grammar.conventions.has_end_marker else end_of_stream(self)

    def conflicts(self) -> Iterator[tuple[int, int]]:
        for state, terminals in self.clashes.items():
            for terminal in self.grammar.in_order(terminals):
                yield state, terminal

    @cached_property
    def verdict(self) -> Verdict:
        return judge(self)
