"""Earley's recogniser, with Aycock and Horspool's nullable step and, on long inputs, Leo's items.

Invariant: set j holds A → α • β with origin i only if α derives tokens i up to j, and A can follow the
first i tokens. The converse holds too, but for the finished items that a Leo item skips.
Where tokens are characters, a range has dozens of rules, so only those are predicted that can begin with the next one.
"""

from collections.abc import Sequence

from grammar_tui.model.bits import mask_of
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import END, Rule
from grammar_tui.model.progress import report
from grammar_tui.parsing.shared_forest import SharedForest
from grammar_tui.parsing.trace import EarleyItem
from grammar_tui.tables.lr.items import COMPLETE, Items

MAX_WORK = 12_000_000  # ways of reaching items
LEO_FROM = 60  # tokens; a shorter input gets every item, as in the books
WORK_PER_ENTRY = 3  # an entry of the chart, in steps of work
START_ITEM, ACCEPT_ITEM = 0, 1  # the added start rule, with the dot before and after the start symbol
NO_ENTRY = -1


class Earley:
    def __init__(self, items: Items, kinds: Sequence[int], most_work: int = MAX_WORK) -> None:
        self.items, self.kinds, self.most_work = items, kinds, most_work
        self.forest = SharedForest(items.sets)
        self.entries: list[EarleyItem] = []
        self.nodes: list[int] = []  # of the forest, by entry
        self.waiting: list[dict[int, list[int]]] = []  # by set and by the symbol after the dot
        self._leo: dict[tuple[int, int], tuple[int, int] | None] = {}
        self._beginning: dict[int, list[list[Rule]]] = {}  # by terminal and by symbol
        self.accepts: list[int | None] = []  # by set, the entry of the finished start rule
        self._fill()

    @property
    def reached(self) -> int:
        """How many tokens begin some sentence."""
        return len(self.waiting) - 1

    @property
    def root(self) -> int | None:
        last = self.accepts[-1]
        return self.nodes[last] if last is not None and self.reached == len(self.kinds) else None

    @property
    def expected(self) -> int:
        grammar = self.items.grammar
        terminals = mask_of(s for s in self.waiting[-1] if grammar.is_terminal(s) and s != grammar.error)
        return terminals | (self.accepts[-1] is not None) << END

    def _fill(self) -> None:
        items, forest, entries, nodes = self.items, self.forest, self.entries, self.nodes
        next_symbol, rules_of, ways, use_leo = items.next, items.sets.rules_of, forest.ways, len(self.kinds) >= LEO_FROM
        position = work = index = 0
        present: dict[tuple[int, int], int] = {}
        choosy = items.grammar.conventions.characters

        def reach(item: int, origin: int, how: str, parent: int, child: int, way: tuple[int, ...]) -> None:
            known = present.get((item, origin))
            if known is None:
                present[item, origin] = len(entries)
                entries.append(EarleyItem(position, item, origin, how, parent, child))
                nodes.append(way[0] if len(way) == 1 else forest.add(way))
            else:
                ways[nodes[known]].append(way)

        reach(START_ITEM, 0, "start", NO_ENTRY, NO_ENTRY, (forest.begun[0],))
        waiting: dict[int, list[int]] = {}
        self.waiting.append(waiting)
        self.accepts.append(None)
        while True:
            if choosy:
                rules_of = self._beginning_with(self.kinds[position] if position < len(self.kinds) else END)
            while index < len(entries):
                _, item, origin, _, _, _ = entries[index]
                symbol, node = next_symbol[item], nodes[index]
                if item == ACCEPT_ITEM:
                    self.accepts[-1] = index
                elif symbol != COMPLETE:
                    if symbol not in waiting:
                        waiting[symbol] = []
                        for rule in rules_of[symbol]:
                            reach(
                                items.start[rule.number],
                                position,
                                "predict",
                                index,
                                NO_ENTRY,
                                (forest.begun[rule.number],),
                            )
                    waiting[symbol].append(index)
                    if symbol in forest.empty:
                        reach(item + 1, origin, "nullable", index, NO_ENTRY, (node, forest.empty[symbol]))
                elif origin < position:
                    if use_leo and (top := self._topmost(origin, items.lhs[item])):
                        reach(entries[top[0]].item + 1, entries[top[0]].origin, "leo", top[0], index, (top[1], node))
                    else:
                        parents = self.waiting[origin].get(items.lhs[item], ())
                        work += len(parents)
                        for parent in parents:
                            reach(
                                entries[parent].item + 1,
                                entries[parent].origin,
                                "complete",
                                parent,
                                index,
                                (nodes[parent], node),
                            )
                index += 1
            report("Earley sets", position)
            if work + WORK_PER_ENTRY * index > self.most_work:
                raise LimitError(f"the Earley chart passes the limit of {self.most_work:,} steps of work")
            scanned = waiting.get(self.kinds[position], ()) if position < len(self.kinds) else ()
            if not scanned and choosy and self.root is None:  # an error tells all that could have come
                choosy, rules_of = False, items.sets.rules_of
                for symbol, (parent, *_) in waiting.items():
                    for rule in rules_of[symbol]:
                        if (first := items.start[rule.number], position) not in present:
                            reach(first, position, "predict", parent, NO_ENTRY, (forest.begun[rule.number],))
                continue
            if not scanned:
                return
            position, present, waiting = position + 1, {}, {}
            self.waiting.append(waiting)
            self.accepts.append(None)
            for parent in scanned:
                reach(entries[parent].item + 1, entries[parent].origin, "scan", parent, NO_ENTRY, (nodes[parent],))

    def _beginning_with(self, kind: int) -> list[list[Rule]]:
        if kind not in self._beginning:
            items, bit = self.items, 1 << max(kind, END)
            self._beginning[kind] = [
                [rule for rule in rules if items.rest[items.start[rule.number]][0] & bit]
                for rules in items.sets.rules_of
            ]
        return self._beginning[kind]

    def _topmost(self, origin: int, symbol: int) -> tuple[int, int] | None:
        """Where one completion can only cause the next: the last item of that chain, and a node for all of it."""
        chain: list[tuple[tuple[int, int], int]] = []
        key = (origin, symbol)
        while key not in self._leo:
            parents = self.waiting[key[0]].get(key[1], ())
            only = next(iter(parents), 0)
            entry = self.entries[only] if len(parents) == 1 else None
            if entry is None or self.items.next[entry.item + 1] != COMPLETE:
                self._leo[key] = None
                break
            chain.append((key, only))
            key = (entry.origin, self.items.lhs[entry.item])
        top = self._leo[key]
        for key, parent in reversed(chain):
            top = self._leo[key] = (
                (top[0], self.forest.add((top[1], self.nodes[parent]))) if top else (parent, self.nodes[parent])
            )
        return top
