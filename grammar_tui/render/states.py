"""An LR state: its items, and its row of the table grouped by action."""

import sys
from collections.abc import Hashable, Iterator
from functools import cached_property
from itertools import accumulate

from grammar_tui.explain.facts import Cell, ItemFact, Link, Lookahead, RuleFact, StateFact
from grammar_tui.model.bits import mask_of, union
from grammar_tui.model.citing import cite, place_key, places_of, shown_placing
from grammar_tui.model.words import count
from grammar_tui.render.grammar import members
from grammar_tui.render.grid import SETTLED_MARK
from grammar_tui.render.lines import (
    SPACE,
    Line,
    Piece,
    near_dot,
    padded,
    role_of,
    rule_line,
    spaced,
    symbol_piece,
    width,
    width_of,
    wrapped,
)
from grammar_tui.tables.lr.actions import Action
from grammar_tui.tables.lr.items import COMPLETE
from grammar_tui.tables.lr.table import LRTable

MOST_ALIGNED = 48
LEGEND = "▪ kernel  ▫ closure"
SHIFT = Action("shift")  # to whichever state
INDENT = 1
MOST_AROUND_HELPER = 44


class StateList:
    """A title, a line for each item and a blank line for each state. Any line can be made alone.

    Items at one place of a written alternative share a line.
    """

    def __init__(self, table: LRTable, most_lookaheads: int = sys.maxsize) -> None:
        self.table = table
        self.most_lookaheads = most_lookaheads
        self.automaton = table.automaton
        self.item_width = sys.maxsize  # to which a written item is cut
        self.as_written = shown_placing(table.grammar) is not None
        self._open: dict[int, tuple[list[list[int]], dict[int, int], int]] = {}

    @cached_property
    def _places(self) -> list[int]:
        """For each item, the first that stands at the same place."""
        items, first = self.automaton.items, dict[Hashable, int]()
        keys = (place_key(items.grammar, *items.split(item)) for item in range(len(items.next)))
        return [first.setdefault(key, item) for item, key in enumerate(keys)]

    def _written_sizes(self) -> Iterator[int]:
        automaton, items, places = self.automaton, self.automaton.items, self._places
        own = [{places[items.start[rule.number]] for rule in rules} for rules in items.sets.rules_of]
        added = {c: set[int]().union(*map(own.__getitem__, c.nonterminals)) for c in set(automaton.closures)}
        for kernel, closure in zip(automaton.kernels[: self.table.size], automaton.closures, strict=False):
            yield len({places[item] for item in kernel} - added[closure]) + len(added[closure]) + 2

    @cached_property
    def starts(self) -> list[int]:
        """The line on which each state begins, then the total."""
        if self.as_written:
            return [0, *accumulate(self._written_sizes())]
        automaton = self.automaton
        rule_counts = [len(rules) for rules in automaton.items.sets.rules_of]
        added = {c: sum(map(rule_counts.__getitem__, c.nonterminals)) for c in set(automaton.closures)}
        states = zip(automaton.kernels[: self.table.size], automaton.closures, strict=False)
        return [0, *accumulate(len(kernel) + added[closure] + 2 for kernel, closure in states)]

    def _items(self, state: int) -> tuple[list[list[int]], dict[int, int], int]:
        """The items of each line, the lookaheads of each item, and the width to align them to."""
        if state not in self._open:
            if len(self._open) > 64:
                self._open.clear()
            automaton = self.automaton
            found = automaton.item_set(state)
            lookaheads = automaton.item_lookaheads(state, found) if automaton.lookaheads else ()
            by_place: dict[int, list[int]] = {}
            for item in found:
                by_place.setdefault(self._places[item] if self.as_written else item, []).append(item)
            groups = list(by_place.values())
            widest = max(width_of(cite(automaton.grammar, *automaton.items.split(group[0]))) for group in groups[:60])
            self._open[state] = (groups, dict(zip(found, lookaheads, strict=False)), min(widest, MOST_ALIGNED))
        return self._open[state]

    def index_of(self, state: int, item: int) -> int:
        return next(index for index, group in enumerate(self._items(state)[0], 1) if item in group)

    def items_at(self, state: int, index: int) -> list[int]:
        groups = self._items(state)[0]
        return groups[index - 1] if 0 < index <= len(groups) else []

    def _move(self, state: int, item: int) -> Piece:
        items = self.automaton.items
        target = self.automaton.goto(state, items.next[item])
        if items.next[item] == COMPLETE or target is None:
            return Piece(f"r{items.rule[item]}" if items.rule[item] else "acc", "reduce")
        if target < self.table.size:
            return Piece(f"⇒ {target}", "link", Link(StateFact(target)))
        return Piece("⇒ ×", "dim")

    def _moves(self, state: int, group: list[int]) -> Line:
        """Where there are several, each has the symbol that makes it."""
        by_symbol = {self.automaton.items.next[item]: item for item in group}
        if len(by_symbol) == 1:
            return [self._move(state, group[0])]
        labels = self.automaton.grammar.labels
        pairs = ((Piece(labels[symbol], "dim"), self._move(state, item)) for symbol, item in by_symbol.items())
        return spaced(piece for pair in pairs for piece in pair)

    def line(self, state: int, index: int) -> Line:
        automaton, grammar = self.automaton, self.automaton.grammar
        if index == 0:
            title = [Piece(f"State {state}", "heading", StateFact(state))]
            if state:
                title.append(Piece(f"  after {grammar.labels[automaton.accessing_symbol(state)]}", "dim"))
            if clashes := self.table.clashes.get(state):
                title.append(Piece(f"  ✗ {count(clashes.bit_count(), 'conflict')}", "bad"))
            return title
        found, lookaheads, widest = self._items(state)
        if index > len(found):
            return []
        group = found[index - 1]
        item = group[0]
        rule, dot = automaton.items.split(item)
        shown = rule_line(grammar, rule.number, dot)
        name, *rest = near_dot(shown, self.item_width) if self.as_written else shown
        line = [Piece("▪ " if item in automaton.kernels[state] else "▫ ", "dim")]
        line += [
            *padded(
                [name._replace(fact=ItemFact(state, item)), *rest],
                min(widest, self.item_width) if self.as_written else widest,
            ),
            Piece("  "),
        ]
        line += padded(self._moves(state, group), len(str(self.table.size)) + 2)
        if lookaheads:
            own = [other for other in group if automaton.items.lhs[other] == rule.lhs]  # a helper has other lookaheads
            mask = union(lookaheads[other] for other in own)
            line.append(Piece("  , ", "dim"))
            if mask.bit_count() > self.most_lookaheads:
                line.append(Piece(count(mask.bit_count(), "lookahead"), "terminal", ItemFact(state, item)))
            else:
                line += members(
                    grammar, mask, lambda t: Lookahead(state, next(i for i in own if lookaheads[i] >> t & 1), t)
                )
        return line

    def lines(self, state: int) -> Iterator[Line]:
        return (self.line(state, index) for index in range(self.starts[state + 1] - self.starts[state]))


def _action_words(table: LRTable, action: Action) -> Line:
    if action.kind == "reduce":
        number = Piece(f"reduce {action.target}", "reduce heading", RuleFact(action.target))
        grammar, line = table.grammar, rule_line(table.grammar, action.target)
        places = places_of(grammar, action.target)
        if places and places[0].bracket:  # it is the helper that is reduced, not the rule around it
            helper = symbol_piece(grammar, grammar.rules[action.target].lhs)
            return [number, SPACE, helper, Piece(" in ", "dim"), *near_dot(line, MOST_AROUND_HELPER)]
        return [number, SPACE, *line]
    if action.kind == "shift" and action != SHIFT:
        return [Piece(f"shift {action.target}", "heading", Link(StateFact(action.target)))]
    return [Piece("error, by %nonassoc" if action.kind == "error" else action.kind, "heading")]


def _choices(table: LRTable, actions: tuple[Action, ...]) -> Line:
    words = [piece for action in actions for piece in (Piece(" or ", "dim"), *_action_words(table, action))][1:]
    return [Piece("✗ conflict: ", "bad"), *words] if len(actions) > 1 else words


def cell_words(table: LRTable, cell: Cell) -> Line:
    """What the parser does there."""
    state, symbol = cell.row, cell.column
    if table.grammar.is_terminal(symbol):
        words = _choices(table, tuple(table.actions(state, symbol))) or [Piece("error", "bad")]
    else:
        target = table.automaton.goto(state, symbol)
        words = [Piece("no goto" if target is None else f"goto {target}", "heading")]
    return [piece._replace(fact=None) for piece in words]


def _entry(table: LRTable, cell: Cell, target: int | None = None, mark: str = "", role: str = "") -> Line:
    """The symbol has a cell on each side for brackets."""
    grammar = table.grammar
    name = Piece(f" {grammar.labels[cell.column]}{mark} ", role or role_of(grammar, cell.column), cell)
    return [name] if target is None else [name, Piece(str(target), "link", Link(StateFact(target))), SPACE]


def _flowed(entries: list[Line], size: int) -> Iterator[Line]:
    line, used = [Piece(" " * INDENT)], INDENT
    for entry in entries:
        needed = width(entry)
        if used + needed > size and used > INDENT:
            yield line
            line, used = [Piece(" " * INDENT)], INDENT
        line += entry
        used += needed
    yield line


def action_lines(table: LRTable, state: int, size: int, asked: int | None = None) -> Iterator[Line]:
    """Conflicts come first, and then the smallest groups. The symbol `asked` is listed although its cell is empty."""
    groups: dict[tuple[Action, ...], list[Line]] = {}
    settled = mask_of(resolution.terminal for resolution in table.resolutions.get(state, ()))
    for terminal in table.grammar.in_order(table.filled(state)):
        actions = table.actions(state, terminal)
        target = actions[0].target if actions[0].kind == "shift" else None
        mark = SETTLED_MARK * (settled >> terminal & 1)
        role = "conflict" if len(actions) > 1 else "settled" if mark else ""
        key = tuple(SHIFT if action.kind == "shift" else action for action in actions)
        groups.setdefault(key, []).append(_entry(table, Cell(state, terminal), target, mark, role))
    gotos = [_entry(table, Cell(state, symbol), target) for symbol, target in table.gotos(state).items()]
    sizes = f"  acts on {count(table.filled(state).bit_count(), 'terminal')}, and has {count(len(gotos), 'goto')}"
    yield [Piece(f"State {state}", "link", Link(StateFact(state))), Piece(sizes, "dim")]
    if asked is not None:
        yield [Piece("nothing", "bad"), Piece("  on ", "dim"), *_entry(table, Cell(state, asked))]
    ordered = sorted(groups.items(), key=lambda group: (len(group[0]) == 1, len(group[1])))
    titled = [(_choices(table, actions), entries) for actions, entries in ordered]
    for title, entries in titled + [([Piece("goto", "heading")], gotos)] * bool(gotos):
        together = [*title, Piece("  on", "dim"), *(piece for entry in entries[:size] for piece in entry)]
        if width(together) <= size:
            yield together
        else:
            yield from wrapped(
                [*title, Piece(f"  on\xa0these\xa0{len(entries):,}" if entries[1:] else "  on", "dim")], size, 4
            )
            yield from _flowed(entries, size)
