"""A hard test for a rewrite that may lose sentences.

Narrowing an operand loses a sentence only where a wide operand meets a tight context, as `! a < b` does where a mere
value is due. So each changed rule is tried with each kind of operand, wherever it can end or begin a phrase.
"""

from collections.abc import Iterator
from itertools import islice, product

from grammar_tui.explain.fixes.probes import rule_key
from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import END, Rule
from grammar_tui.model.progress import report
from grammar_tui.parsing.drivers.earley import Earley
from grammar_tui.parsing.machine import Machine
from grammar_tui.properties.sets import Sets
from grammar_tui.properties.shortest import Shortest
from grammar_tui.tables.lr.items import Items
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.tables.verdict import Table

MOST_RULES, MOST_OPERANDS, MOST_PLACES = 40, 40, 300
MOST_SENTENCES = 2500
MOST_REJECTED = 150  # by the new parser, and so given to Earley's
EARLEY_WORK = 300_000

Form = tuple[int, ...]


def keeps_edges(old: Shortest, new: Sets, table: Table) -> bool:
    grammar, machine = old.grammar, Machine(table) if isinstance(table, LRTable) else None
    kinds = [new.grammar.by_name.get(name, UNKNOWN) for name in grammar.names]
    items, rejected = Items(new), 0
    try:
        for number, tokens in enumerate(islice(_sentences(old, new), MOST_SENTENCES)):
            report("sentences compared", number)
            sentence = [kinds[token] for token in tokens]
            if machine and machine.reductions([*sentence, END]) is not None:
                continue
            rejected += 1
            if rejected <= MOST_REJECTED and Earley(items, sentence, EARLEY_WORK).root is None:
                return False
    except LimitError:
        return False
    return True


def _sentences(old: Shortest, new: Sets) -> Iterator[list[int]]:
    """Each place with the nearest operands and each operand in the nearest places, and so on outwards."""
    known = {rule_key(new.grammar, rule) for rule in new.useful_rules}
    changed = [rule for rule in old.sets.useful_rules[1:] if rule_key(old.grammar, rule) not in known]
    cases = []
    for rule in changed[:: len(changed) // MOST_RULES + 1]:
        forms = list(dict.fromkeys([rule.rhs, *(form for at in (-1, 0) for form in _widened(old.sets, rule, at))]))
        cases.append((rule, forms, list(islice(_places(old.sets, rule.lhs), MOST_PLACES))))
    for near in range(2 * MOST_OPERANDS):
        share = MOST_SENTENCES // 3 // max(len(cases), 1) + 1
        for rule, forms, places in cases:
            pairs = [
                *product(places[near : near + 1], forms[near:]),
                *product(places[near + 1 :], forms[near : near + 1]),
            ]
            for (lhs, before, after), form in pairs[:: len(pairs) // share + 1]:
                yield old.through(rule._replace(lhs=lhs, rhs=before + form + after))


def _widened(sets: Sets, rule: Rule, at: int) -> Iterator[Form]:
    """Its right side, with each rule in which the symbol at one end can end there."""
    queue, seen, found = [rule.rhs] * bool(rule.rhs), set[int](), 0
    for form in queue:
        if form and form[at] not in seen and found < MOST_OPERANDS:
            seen.add(form[at])
            for inner in sets.rules_of[form[at]]:
                queue.append(form[:-1] + inner.rhs if at else inner.rhs + form[1:])
                if len(inner.rhs) != 1:
                    found += 1
                    yield queue[-1]


def _places(sets: Sets, symbol: int) -> Iterator[tuple[int, Form, Form]]:
    """A nonterminal, and what stands in it around the symbol. The walk goes up for as long as it is at an edge."""
    queue: list[tuple[int, Form, Form]] = [(symbol, (), ())]
    seen = {symbol}
    yield queue[0]
    for inner, before, after in queue:
        for rule, at in sets.grammar.uses[inner]:
            if rule.number and sets.is_useful(rule):
                place = (rule.lhs, rule.rhs[:at] + before, after + rule.rhs[at + 1 :])
                if len(rule.rhs) > 1 or rule.lhs == sets.grammar.start:
                    yield place
                if at in (0, len(rule.rhs) - 1) and rule.lhs not in seen:
                    seen.add(rule.lhs)
                    queue.append(place)
