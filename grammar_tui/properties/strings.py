"""FIRSTₖ and FOLLOWₖ: sets of terminal strings of at most k tokens."""

from collections.abc import Sequence
from functools import cached_property

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.properties.sets import Sets

MAX_K = 3
BUDGET = 3_000_000  # strings made, for the sets and a table on top of them

Word = tuple[int, ...]
Words = frozenset[Word]


class StringSets:
    def __init__(self, sets: Sets, k: int) -> None:
        self.sets, self.grammar, self.k = sets, sets.grammar, k
        self.fuel = BUDGET
        self.end: Words = frozenset([(END,)[:k]])
        size = self.grammar.terminal_count
        self.first: list[Words] = [frozenset([(s,)[:k]] if s < size else []) for s in range(len(self.grammar.symbols))]
        self._of: dict[Word, Words] = {}
        growing = True
        while growing:
            growing = False
            for rule in reversed(sets.useful_rules):
                grown = self.first[rule.lhs] | self._join(rule.rhs)
                growing |= len(grown) > len(self.first[rule.lhs])
                self.first[rule.lhs] = grown

    def spend(self, work: int) -> None:
        self.fuel -= work + 5
        if self.fuel < 0:
            raise LimitError(f"looking {self.k} tokens ahead passes the limit of {BUDGET:,} strings")
        report("lookahead strings", BUDGET - self.fuel)

    def concatenated(self, heads: Words, tails: Words) -> Words:
        k = self.k
        short = [head for head in heads if len(head) < k and END not in head]
        self.spend(len(heads) + len(short) * len(tails))
        if not (short and tails):
            return heads if tails else tails
        return heads.difference(short) | {(head + tail)[:k] for head in short for tail in tails}

    def _join(self, symbols: Sequence[int]) -> Words:
        result: Words = frozenset([()])
        for symbol in symbols:
            result = self.concatenated(result, self.first[symbol])
        return result

    def first_of(self, symbols: Word, after: Words) -> Words:
        if symbols not in self._of:
            self._of[symbols] = self._join(symbols)
        return self.concatenated(self._of[symbols], after)

    @cached_property
    def follow(self) -> list[Words]:
        follow: list[Words] = [frozenset()] * len(self.first)
        follow[self.grammar.start] = self.end
        queue = [self.grammar.start]
        while queue:
            lhs = queue.pop()
            for rule in self.sets.rules_of[lhs]:
                for at, symbol in enumerate(rule.rhs):
                    if self.sets.rules_of[symbol] and (
                        new := self.first_of(rule.rhs[at + 1 :], follow[lhs]) - follow[symbol]
                    ):
                        follow[symbol] |= new
                        if symbol not in queue:
                            queue.append(symbol)
        return follow

    def details(self) -> dict[str, dict[str, list[str]]]:
        grammar, index = self.grammar, "₀₁₂₃"[self.k]
        useful = [symbol for symbol in grammar.nonterminals if symbol in self.sets.useful]
        return {
            f"{title}{index}": {grammar.labels[n]: [grammar.spell(word) for word in sorted(sets[n])] for n in useful}
            for title, sets in (("FIRST", self.first), ("FOLLOW", self.follow))
        }
