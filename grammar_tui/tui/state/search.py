"""What `/` finds."""

import re
from itertools import islice

from grammar_tui.explain.facts import Fact, LineFact, RuleFact, StateFact, SymbolFact
from grammar_tui.model.citing import cite, distinct
from grammar_tui.model.grammar import Grammar

MOST_FOUND = 60


def _other_names(grammar: Grammar, number: int) -> tuple[str, ...]:
    """A terminal that is shown as its literal is found by its name too."""
    symbol = grammar.symbols[number]
    return (*symbol.aliases, symbol.name) if grammar.is_terminal(number) else symbol.aliases


def search(grammar: Grammar, states: int, typed: str) -> list[tuple[str, Fact]]:
    """Numbers first, then symbols from the best match down, then rules."""
    typed = " ".join(typed.replace("->", "→").split())
    found: list[tuple[str, Fact]] = []
    if match := re.fullmatch(r"(?i)(s|state|i|r|rule|l|line|:)? ?([0-9]{1,9})", typed):
        kind, number = (match[1] or "").lower()[:1], int(match[2])
        if kind in "si" and number < states:
            found.append((f"state {number}", StateFact(number)))
        if kind in "r" and number < len(grammar.rules):
            found.append((f"rule {number}: {cite(grammar, grammar.rules[number])}", RuleFact(number)))
        if kind in "l:" and 0 < number <= len(grammar.source.lines):
            found.append((f"line {number}", LineFact(number)))
    folded = typed.lower()
    matches = sorted(
        (
            name != typed,
            name.lower() != folded,
            not name.lower().startswith(folded),
            len(name) if typed else 0,
            number,
        )
        for number in (*grammar.nonterminals, *grammar.terminals)
        for name in (grammar.labels[number].strip("'\""), *_other_names(grammar, number))
        if folded in name.lower() or typed == grammar.labels[number]
    )
    for number in islice(dict.fromkeys(rank[-1] for rank in matches), MOST_FOUND):
        line = grammar.source.line_of(grammar.symbols[number].span.start)
        kind = "terminal" if grammar.is_terminal(number) else "nonterminal"
        found.append((f"{grammar.labels[number]}   ({kind}, line {line})", SymbolFact(number)))
    if typed:
        rules = (
            (f"rule {rule.number}: {text}", RuleFact(rule.number))
            for rule in distinct(grammar, grammar.rules)
            if folded in (text := cite(grammar, rule)).lower()
        )
        found += islice(rules, MOST_FOUND)
    return found
