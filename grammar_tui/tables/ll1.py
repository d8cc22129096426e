"""The LL(1) table."""

from collections.abc import Iterator
from functools import cached_property

from grammar_tui.model.bits import repeated, union
from grammar_tui.model.words import count
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.verdict import Verdict


class LL1Table:
    family = method = "ll1"

    def __init__(self, sets: Sets) -> None:
        self.sets = sets
        self.grammar = sets.grammar
        self.predictions = {
            symbol: [(rule.number, sets.predict(rule)) for rule in rules]
            for symbol in self.grammar.nonterminals
            if (rules := sets.rules_of[symbol])
        }
        rows = {symbol: [mask for _, mask in row] for symbol, row in self.predictions.items()}
        self.filled = {symbol: union(masks) for symbol, masks in rows.items()}
        self.clashes = {symbol: twice for symbol, masks in rows.items() if (twice := repeated(masks))}

    def rules(self, nonterminal: int, terminal: int) -> list[int]:
        return [rule for rule, terminals in self.predictions[nonterminal] if terminals >> terminal & 1]

    def conflicts(self) -> Iterator[tuple[int, int]]:
        """Each nonterminal and terminal whose cell holds several rules."""
        for symbol, terminals in self.clashes.items():
            for terminal in self.grammar.in_order(terminals):
                yield symbol, terminal

    @cached_property
    def verdict(self) -> Verdict:
        cells = sum(terminals.bit_count() for terminals in self.clashes.values())
        reason = count(cells, "conflict") if cells else "no conflicts"
        return Verdict(not cells, reason, cells, {"conflicts": cells})
