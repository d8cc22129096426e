"""Lexer rules that can never win, such as a keyword below the rule for names."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from grammar_tui.lexing.regex_tree import Chars
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.notation.antlr.lexer.automaton import DEAD, END_OF_TEXT, Automaton, holds
from grammar_tui.notation.antlr.syntax.tree import Code, Ref, Rule, elements_in

MOST_FOR_ONE = 40_000  # threads visited
MOST_FOR_ALL = 1_500_000


class Loser(NamedTuple):
    rule: Rule
    winners: list[Rule]
    text: str  # that the first of them takes from it


def losers(automaton: Automaton, modes: list[list[int]]) -> Iterator[Loser]:
    """Only those for which every text was tried."""
    search = _Search(automaton)
    with suppress(LimitError):
        for mode, rules in enumerate(modes):
            yield from filter(None, (search.loser(rule, mode) for rule in rules))


def _guarded(rules: list[Rule]) -> set[str]:
    """Those with a predicate, which may let a later rule win."""
    found, callers = [], dict[str, list[str]]()
    for rule in rules:
        for atom in (element.atom for element in elements_in(rule.alternatives)):
            if isinstance(atom, Ref):
                callers.setdefault(atom.name, []).append(rule.name)
            elif isinstance(atom, Code) and atom.is_predicate:
                found.append(rule.name)
    for name in found:
        found += callers.pop(name, ())
    return set(found)


class _Search:
    def __init__(self, automaton: Automaton) -> None:
        self.automaton, self.network, self.steps = automaton, automaton.network, 0
        self.guarded = _guarded(self.network.rules)
        self._sets: dict[int, dict[int, list[Chars]]] = {}
        self._examples: dict[frozenset[int], list[int]] = {}

    @property
    def spent(self) -> int:
        return self.steps + self.automaton.work

    def loser(self, rule: int, mode: int) -> Loser | None:
        automaton, rules = self.automaton, self.network.rules
        texts, lost = {automaton.start(mode): ""}, dict[int, str]()
        queue, budget = list(texts), min(self.spent + MOST_FOR_ONE, MOST_FOR_ALL)
        for state in queue:
            accepted = [self.network.stops[stop][0] for stop in automaton.accepts[state]]
            if rule in accepted:
                winner = next(one for one in accepted if one == rule or rules[one].name not in self.guarded)
                if winner == rule:
                    return None
                lost.setdefault(winner, texts[state])
            for character in self._characters(state, rule):
                if self.spent > budget:
                    return None
                self.steps += 1 if character in automaton.rows[state] else len(automaton.threads[state]) // 4 + 1
                if (target := automaton.step(state, character)) != DEAD and target not in texts:
                    texts[target] = texts[state] + character
                    queue.append(target)
        return Loser(rules[rule], [rules[one] for one in lost], next(iter(lost.values()))) if lost else None

    def _characters(self, state: int, rule: int) -> list[str]:
        """One of each class that the rule can go on with, and that no rule here tells apart."""
        if state not in self._sets:
            self._sets[state] = {}
            for owner, at, _, _ in self.automaton.threads[state]:
                if at in self.network.moves:
                    self._sets[state].setdefault(owner, []).append(self.network.moves[at][0])
        own = self._sets[state].get(rule, [])
        if sum(high - low + 1 for chars in own for low, high in chars.ranges[:9]) < 9:
            codes = [code for chars in own for low, high in chars.ranges for code in range(low, high + 1)]
        else:
            sets = {id(chars): chars for some in self._sets[state].values() for chars in some}
            self.steps += len(sets) // 8
            if (key := frozenset(sets)) not in self._examples:
                self._examples[key] = self._one_of_each(list(sets.values()))
            codes = [code for code in self._examples[key] if any(holds(chars, code) for chars in own)]
        return [END_OF_TEXT if code < 0 else chr(code) for code in codes]

    def _one_of_each(self, sets: list[Chars]) -> list[int]:
        changes = dict.fromkeys(map(ord, "a0A!"), 0)  # so that examples are readable
        for number, chars in enumerate(sets):
            self.steps += len(chars.ranges) // 8
            for low, high in chars.ranges:
                for bound in (low, high + 1):
                    changes[bound] = changes.get(bound, 0) ^ 1 << number
        holders, classes = 0, {}
        for bound in sorted(changes):
            classes[bound] = holders = holders ^ changes[bound]
        examples: dict[int, int] = {}
        for code in sorted(classes, key=lambda code: (not 96 < code < 123, not 32 < code < 127, code)):
            examples.setdefault(classes[code], code)
        return [code for holders, code in examples.items() if holders]
