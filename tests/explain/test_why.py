"""Every fact has a chain of rules, and each chain really leads to its fact."""

import pytest

from grammar_tui.explain.facts import Cell, InFirst, InFollow, InPredict, ItemFact, Lookahead, Nullable, StateFact
from grammar_tui.explain.why.lr import lookahead_chain
from grammar_tui.families.registry import why
from grammar_tui.model.bits import members
from tests.harness.support import read
from tests.oracles import reference

LL = "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id"


def cited(answer):
    return [reason.rule for reason in answer.reasons if reason.rule is not None]


def test_chains_of_the_book():
    analysis = read(LL)
    number = analysis.grammar.by_name
    assert cited(why(analysis, "ll1", InFirst(number["E"], number["id"]))) == [1, 4, 8]
    answer = why(analysis, "ll1", InFollow(number["F"], number[")"]))
    assert cited(answer) == [4, 1, 7]
    assert answer.reasons[0].text == "F can end T, as T' can be empty, so whatever follows T follows F."
    assert cited(why(analysis, "ll1", Cell(number["T'"], number["+"]))) == [6, 4, 1, 2]


def test_a_settled_cell_names_its_declaration():
    analysis = read("%left +\n%left *\nE -> E + E | E * E | n")
    answer = why(analysis, "lalr", Cell(5, analysis.grammar.by_name["*"]))
    assert answer.reasons[-1].text == (
        "Rule 1 has the precedence of + (%left on line 1), which is lower than that of * (%left on line 2): so shift."
    )


def test_the_rules_of_a_first_chain_suffice():
    for seed in range(80):
        rules = reference.random_rules(seed)
        analysis = read(reference.as_bnf(rules))
        grammar, sets = analysis.grammar, analysis.sets
        for symbol in grammar.nonterminals:
            if symbol in sets.nullable:
                chain = [rules[n - 1] for n in cited(why(analysis, "lalr", Nullable(symbol)))]
                assert reference.derives(chain, ())
            for terminal in members(sets.first[symbol]):
                chain = [grammar.rules[n] for n in cited(why(analysis, "lalr", InFirst(symbol, terminal)))]
                leads = [symbol, *(rule.lhs for rule in chain[1:]), terminal]
                assert chain[0].lhs == symbol
                assert all(corner in sets.leading(rule.rhs) for rule, corner in zip(chain, leads[1:], strict=True))


@pytest.mark.parametrize("method", ["lalr", "lr1"])
def test_a_chain_exists_exactly_for_the_lookaheads(method):
    for seed in range(50):
        analysis = read(reference.as_bnf(reference.random_rules(seed)))
        automaton = analysis.table(method).automaton
        for state in range(min(len(automaton), 25)):
            items = automaton.item_set(state)
            for item, mask in zip(items, automaton.item_lookaheads(state, items), strict=True):
                assert why(analysis, method, ItemFact(state, item)).reasons
                for terminal in range(analysis.grammar.terminal_count if automaton.items.rule[item] else 0):
                    assert bool(lookahead_chain(automaton, state, item, terminal)) == bool(mask >> terminal & 1)
                assert all(cited(why(analysis, method, Lookahead(state, item, t))) or t == 0 for t in members(mask))


@pytest.mark.parametrize("method", ["ll1", "lr0", "slr", "lalr", "lr1"])
def test_every_cell_cites_the_rules_in_it(method):
    for seed in range(40):
        analysis = read(reference.as_bnf(reference.random_rules(seed)))
        grammar, table = analysis.grammar, analysis.table(method)
        for row in table.predictions if method == "ll1" else range(table.size):
            for terminal in range(grammar.terminal_count):
                rules = set(cited(why(analysis, method, Cell(row, terminal))))
                if method == "ll1":
                    assert rules >= set(table.rules(row, terminal))
                    assert all(
                        cited(why(analysis, method, InPredict(r, terminal)))[0] == r for r in table.rules(row, terminal)
                    )
                else:
                    assert rules >= {a.target for a in table.actions(row, terminal) if a.kind == "reduce"}
            assert method == "ll1" or why(analysis, method, StateFact(row)).reasons
