"""Full LL(k) and canonical LR(k) tables, for k up to 3."""

from collections.abc import Callable, Iterable
from itertools import starmap
from typing import TypeVar

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import END
from grammar_tui.model.words import count
from grammar_tui.properties.digraph import cycles
from grammar_tui.properties.sets import Sets
from grammar_tui.properties.strings import MAX_K, StringSets, Word, Words
from grammar_tui.tables.cell_table import CellTable, check_rules, spelled
from grammar_tui.tables.lr.actions import ACCEPT, Action, settle
from grammar_tui.tables.lr.items import COMPLETE, Items
from grammar_tui.tables.verdict import Verdict

MAX_RULES = 600
MOST_LISTED_STATES = 100


class LLkTable(CellTable[int, Word]):
    """A row is a nonterminal together with the strings that may follow it there."""

    legend = "cells hold rule numbers"

    def __init__(self, sets: Sets, k: int) -> None:
        check_rules(sets.grammar, "LL(k)", MAX_RULES)
        strings = self.strings = StringSets(sets, k)
        self.k = k
        self.contexts: list[tuple[int, Words]] = [(sets.grammar.start, strings.end)]
        self.cells: list[dict[Word, list[int]]] = []
        self.children: dict[tuple[int, int], list[int]] = {}  # the row of each symbol of a rule, or -1
        number = {self.contexts[0]: 0}
        for row, (symbol, follow) in enumerate(self.contexts):
            self.cells.append({})
            for rule in sets.rules_of[symbol]:
                for word in strings.first_of(rule.rhs, follow):
                    self.cells[row].setdefault(word, []).append(rule.number)
                rows = self.children[row, rule.number] = [-1] * len(rule.rhs)
                for at, inner in enumerate(rule.rhs):
                    if sets.rules_of[inner]:
                        context = (inner, strings.first_of(rule.rhs[at + 1 :], follow))
                        rows[at] = number.setdefault(context, len(number))
                        if rows[at] == len(self.contexts):
                            self.contexts.append(context)
        super().__init__(sets.grammar, "llk", range(len(self.contexts)), _ordered(w for row in self.cells for w in row))
        clashes = sum(len(rules) > 1 for row in self.cells for rules in row.values())
        predictions = [
            [w for r in rules for w in strings.first_of(r.rhs, strings.follow[r.lhs])] for rules in sets.rules_of
        ]
        strong = not clashes and all(len(words) == len(set(words)) for words in predictions)
        reason = f"LL({k}), {'and also' if strong else 'but not'} strong LL({k})"
        if clashes:
            left = any(loop[0] in sets.useful for loop in cycles(sets.left_corners))
            reason = "left-recursive, so no k will do" if left else f"not LL({k}): {count(clashes, 'conflict')}"
        self.verdict = Verdict(not clashes, reason, clashes, {"k": k, "conflicts": clashes, "strong": strong})

    def entries(self, row: int, column: Word) -> list[str]:
        return list(map(str, self.cells[row].get(column, ())))

    def used(self, row: int) -> Iterable[Word]:
        return self.cells[row]

    def row_name(self, row: int, words: list[str]) -> str:
        return f"T{row} {words[self.contexts[row][0]]}"

    def details(self) -> dict[str, dict[str, list[str]]]:
        labels = self.grammar.labels
        rows = {
            self.row_name(n, labels): [spelled(w, labels) for w in sorted(after)]
            for n, (_, after) in enumerate(self.contexts)
        }
        return self.strings.details() | {"What may follow in each row": rows}


class LRkTable(CellTable[int, Word | int]):
    """Its columns are lookahead strings, then nonterminals. For k = 0, accepting still needs the end marker."""

    def __init__(self, sets: Sets, k: int, precedence: bool = True) -> None:
        check_rules(sets.grammar, "LR(k)", MAX_RULES)
        self.k, self.strings, self.items, self.grammar = k, StringSets(sets, k), Items(sets), sets.grammar
        self.states = [self._closure({0: self.strings.end})]
        self.gotos: list[dict[int, int]] = []
        number = {frozenset([(0, self.strings.end)]): 0}
        for state in self.states:
            kernels: dict[int, dict[int, Words]] = {}
            for item, words in state.items():
                # Bison's start rule goes on to shift the end marker, which this table need not.
                if self.items.next[item] != COMPLETE and item != 1:
                    kernels.setdefault(self.items.next[item], {})[item + 1] = words
            self.gotos.append({})
            for symbol, kernel in kernels.items():
                target = self.gotos[-1][symbol] = number.setdefault(frozenset(kernel.items()), len(self.states))
                if target == len(self.states):
                    self.states.append(self._closure(kernel))
        self.cells = [self._actions(state, precedence) for state in range(len(self.states))]
        nonterminals = [symbol for symbol in self.grammar.nonterminals if symbol in sets.useful]
        super().__init__(
            self.grammar,
            "lrk",
            range(len(self.states)),
            [*_ordered(w for row in self.cells for w in row), *nonterminals],
        )
        clashes = sum(len(actions) > 1 for row in self.cells for actions in row.values())
        reason = (
            f"not LR({k}): {count(clashes, 'conflict')}"
            if clashes
            else f"LR({k}), with {count(len(self.states), 'state')}"
        )
        self.verdict = Verdict(not clashes, reason, clashes, {"k": k, "states": len(self.states), "conflicts": clashes})

    def _closure(self, kernel: dict[int, Words]) -> dict[int, Words]:
        items, state, queue = self.items, dict(kernel), list(kernel)
        for item in queue:
            rule, dot = items.split(item)
            rules = items.sets.rules_of[rule.rhs[dot]] if dot < len(rule.rhs) else []
            words = self.strings.first_of(rule.rhs[dot + 1 :], state[item]) if rules else frozenset()
            self.strings.spend(len(rules) * (1 + len(words) // 8))
            for start in (items.start[inner.number] for inner in rules):
                if start not in state or not words <= state[start]:
                    state[start] = state.get(start, frozenset()) | words
                    queue.append(start)
        return state

    def kernel(self, state: dict[int, Words]) -> set[int]:
        return {item for item in state if item == 0 or self.items.split(item)[1]}

    def calls_for(self, state: int, item: int) -> tuple[Action | None, Words]:
        """The action that an item asks for, and on which lookaheads."""
        rule, dot = self.items.split(item)
        if item == 1:
            return ACCEPT, frozenset([(END,)])
        if dot == len(rule.rhs):
            return Action("reduce", rule.number), self.states[state][item]
        if not self.grammar.is_terminal(rule.rhs[dot]):
            return None, frozenset()
        target = self.gotos[state][rule.rhs[dot]] if self.k else 0
        return Action("shift", target), self.strings.first_of(rule.rhs[dot:], self.states[state][item])

    def _actions(self, state: int, precedence: bool) -> dict[Word, list[Action]]:
        grammar = self.grammar
        cells: dict[Word, set[Action]] = {}
        for item in self.states[state]:
            action, words = self.calls_for(state, item)
            for word in words:
                cells.setdefault(word, set()).update([action] if action else [])
        row = {word: sorted(actions, key=lambda a: (a.kind == "reduce", a.target)) for word, actions in cells.items()}
        for word, actions in row.items() if precedence else ():
            for action in actions[1:]:
                if actions and actions[0].kind == "shift":
                    outcome = settle(
                        grammar.precedence_of(grammar.rules[action.target]),
                        grammar.symbols[word[0]].precedence,
                        grammar.conventions.loses_without_level,
                    )
                    lost = {"shift": [action], "reduce": actions[:1], "error": list(actions), None: []}[outcome]
                    actions[:] = [other for other in actions if other not in lost]
        return row

    def entries(self, row: int, column: Word | int) -> list[str]:
        if isinstance(column, int):
            return [str(self.gotos[row][column])] if column in self.gotos[row] else []
        return list(map(str, self.cells[row].get(column, ())))

    def used(self, row: int) -> Iterable[Word | int]:
        return [*self.cells[row], *(symbol for symbol in self.gotos[row] if not self.grammar.is_terminal(symbol))]

    def row_name(self, row: int, words: list[str]) -> str:
        return str(row)

    def details(self) -> dict[str, dict[str, list[str]]]:
        found = self.strings.details()
        if len(self.states) <= MOST_LISTED_STATES:
            found["Item sets"] = {
                str(n): list(starmap(self._item_text, state.items())) for n, state in enumerate(self.states)
            }
        return found

    def _item_text(self, item: int, words: Words) -> str:
        return f"[{self.items.show(item)}, {' / '.join(map(self.grammar.spell, _ordered(words)))}]"


def _ordered(words: Iterable[Word]) -> list[Word]:
    return sorted(set(words), key=lambda word: [(token == END, token) for token in word])


Lookahead = TypeVar("Lookahead", LLkTable, LRkTable)


def least_k(build: Callable[[Sets, int], Lookahead], sets: Sets, k: int | None) -> Lookahead:
    """The table for this k, or else for the least k that works, or else for the greatest."""
    if k is not None and not 1 <= k <= MAX_K:
        raise LimitError(f"k must be from 1 to the limit of {MAX_K}")
    for tried in [k] if k else range(1, MAX_K + 1):
        table = build(sets, tried)
        if table.verdict.ok or "no k will do" in table.verdict.reason:
            break
    return table
