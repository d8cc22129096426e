"""Sentences on which to compare two parsers: short ones, random ones, and one for each thing that changed."""

import random
from collections.abc import Hashable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.conflicts.explorer import examples_at
from grammar_tui.explain.conflicts.problems import settled_cells
from grammar_tui.explain.facts import Cell
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import Grammar, Helper, Rule
from grammar_tui.model.progress import report
from grammar_tui.properties.language import shortest_sentences
from grammar_tui.tables.lr.table import LRTable

SHORTEST, RANDOM, LONGEST = 150, 60, 200
MOST_AIMED = 1500  # for each kind of change, in each of the two grammars

Sentence = tuple[str, ...]  # the names of terminals, which mean the same in both grammars


class Probes(NamedTuple):
    sentences: list[Sentence]  # shortest first
    examples: list[Sentence]  # those of the conflict itself
    complete: bool = True  # every change has its sentence


def _named(grammar: Grammar, tokens: list[int]) -> Sentence:
    return tuple(grammar.names[token] for token in tokens)


def _usual(analysis: Analysis) -> list[list[int]]:
    found: list[list[int]] = []
    chance = random.Random(0)
    with suppress(LimitError):
        found += shortest_sentences(analysis.sets, SHORTEST, budget=150_000)
    with suppress(LimitError):
        least = analysis.shortest.length[analysis.grammar.start]
        found += [analysis.shortest.random_sentence(chance, least + 4 + n % 12)[0] for n in range(RANDOM)]
    return found


def probes(analysis: Analysis, examples: list[list[int]]) -> Probes:
    known, grammar = analysis.remembered, analysis.grammar
    if "probes" not in known:
        known["probes"] = _usual(analysis)
    distinct = dict.fromkeys(_named(grammar, s) for s in (*examples, *known["probes"]) if len(s) < LONGEST)
    return Probes(sorted(distinct, key=len), [_named(grammar, example) for example in examples])


def aimed(old: Analysis, new: Analysis, method: str, usual: Probes) -> Probes:
    """The usual sentences, and those through each rule, pair of rules and cell that only one grammar has."""
    found, complete = dict.fromkeys(usual.sentences), True
    for ours, theirs in ((old, new), (new, old)):
        changed = changed_rules(ours, theirs)
        for kind in (_through(ours, changed), _at_cells(ours, theirs, method), _nested(ours, changed)):
            try:
                found.update(dict.fromkeys(_named(ours.grammar, tokens) for tokens in islice(kind, MOST_AIMED)))
                complete &= next(kind, None) is None
            except LimitError:
                complete = False
    return Probes(sorted(found, key=len), usual.examples, complete)


def rule_key(grammar: Grammar, rule: Rule) -> tuple[str, ...]:
    """The same for a rule and its copy in an edited file, where mid-rule actions may have other numbers."""
    return tuple(
        "{}" if grammar.symbols[s].helper is Helper.ACTION else grammar.names[s] for s in (rule.lhs, *rule.rhs)
    )


def changed_rules(ours: Analysis, theirs: Analysis) -> list[Rule]:
    known = {rule_key(theirs.grammar, rule) for rule in theirs.sets.useful_rules}
    return [rule for rule in ours.sets.useful_rules[1:] if rule_key(ours.grammar, rule) not in known]


def _through(analysis: Analysis, rules: list[Rule]) -> Iterator[list[int]]:
    return map(analysis.shortest.through, rules)


def _nested(analysis: Analysis, rules: list[Rule]) -> Iterator[list[int]]:
    """Each rule as the first or last operand of each other, as in `a * b + c`."""
    for outer in rules:
        report("sentences aimed", outer.number)
        for at in {0, len(outer.rhs) - 1} if len(outer.rhs) > 1 else ():
            for inner in (rule for rule in analysis.sets.rules_of[outer.rhs[at]] if len(rule.rhs) > 1):
                yield analysis.shortest.through(outer._replace(rhs=outer.rhs[:at] + inner.rhs + outer.rhs[at + 1 :]))


def _choices(table: LRTable) -> dict[Hashable, Cell]:
    """The cells with rival actions, by what they choose between and what a run takes there."""
    grammar, automaton = table.grammar, table.automaton
    keys = [rule_key(grammar, rule) for rule in grammar.rules]
    found: dict[Hashable, Cell] = {}
    for cell in (*(Cell(*cell) for cell in table.conflicts()), *settled_cells(table)):
        kernel = frozenset(
            (keys[rule.number], dot) for rule, dot in map(automaton.items.split, automaton.kernels[cell.row])
        )
        taken = [keys[a.target] if a.kind == "reduce" else a.kind for a in table.actions(cell.row, cell.column)[:1]]
        found.setdefault((kernel, grammar.names[cell.column], *taken), cell)
    return found


def _at_cells(ours: Analysis, theirs: Analysis, method: str) -> Iterator[list[int]]:
    if ours.table(method).family == LRTable.family:
        table, known = ours.lr_table(method), _choices(theirs.lr_table(method))
        for number, cell in enumerate(cell for key, cell in _choices(table).items() if key not in known):
            report("sentences aimed", number)
            yield from (example.tokens for example in examples_at(ours, method, cell))
