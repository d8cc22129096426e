"""Why a cell of the LL(1) table holds what it does."""

from grammar_tui.explain.facts import CORRECTION, Answer, Reason, heading
from grammar_tui.explain.why.lr import correction
from grammar_tui.explain.why.sets import why_predict
from grammar_tui.tables.ll1 import LL1Table


def about_ll1_cell(table: LL1Table, row: int, column: int) -> Answer:
    grammar, sets = table.grammar, table.sets
    name, token, rules = grammar.labels[row], grammar.labels[column], table.rules(row, column)
    if not rules:
        other = f"{token} is not in FOLLOW({name})" if row in sets.nullable else f"{name} cannot be empty"
        text = f"{name} cannot begin with {token}, and {other}. So {token} is a syntax error here."
        usable = [t for t in grammar.in_order(sets.first[row]) if t != grammar.error]
        advice = correction(grammar, column, [t for t in usable if sets.follow[t] >> column & 1], usable)
        return Answer(f"Why is M[{name}, {token}] empty?", [Reason(text), CORRECTION, Reason(advice)])
    reasons = []
    if len(rules) > 1:
        reasons.append(Reason(f"A conflict: {len(rules)} rules in one cell. A run takes rule {rules[0]}.", kind="bad"))
    for rule in rules:
        reasons += [heading(f"Rule {rule}"), *why_predict(sets, grammar.rules[rule], column)]
    return Answer(f"Why is M[{name}, {token}] {'/'.join(map(str, rules))}?", reasons)
