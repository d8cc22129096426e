"""Sentences by length, and the comparison of two languages up to a length.

Invariant: once the sentences of n tokens are made, each nonterminal has its strings of up to
n - `around` tokens, where `around` is the fewest tokens that a sentence has beside it.
No longer string of it fits in such a sentence.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import Grammar, Rule, Symbol
from grammar_tui.model.progress import report
from grammar_tui.properties.digraph import components
from grammar_tui.properties.sets import Sets
from grammar_tui.properties.shortest import ERROR_LENGTH, Shortest

BUDGET = 6_000_000  # strings made
TOKENS_PER_CHARGE = 50  # a string counts once more against the budget for each so many tokens


class Language:
    """A sentence is a string with one character for each token. Lengths must be asked for in rising order."""

    def __init__(
        self, sets: Sets, letters: list[str] | None = None, budget: int = BUDGET, most: int | None = None
    ) -> None:
        """With `most`, only that many strings of each length are kept: enough to list, but not to compare.

        A terminal may be given several `letters`, and is then any of them.
        """
        grammar = sets.grammar
        self.sets, self.budget, self.fuel, self.most = sets, budget, budget, most
        shortest = Shortest(sets, error_length=1)
        self.least, self.around = shortest.length, {symbol: place.tokens for symbol, place in shortest.places.items()}
        self.strings: list[dict[int, dict[str, None]]] = [{} for _ in grammar.symbols]
        for terminal in range(grammar.terminal_count):
            self.strings[terminal][1] = dict.fromkeys(letters[terminal] if letters else chr(terminal))
        groups = components(sets.mentions(sets.useful_rules))
        self.groups = [group for group in groups if group[0] in self.around and group[0] in grammar.nonterminals]
        self.shortest = self.least[grammar.start]
        self.reached = self.shortest - 1

    def of_length(self, length: int) -> dict[str, None]:
        while self.reached < length:
            self.reached += 1
            for group in self.groups:
                sizes = [(symbol, self.reached - self.around[symbol]) for symbol in reversed(group)]
                while sum([self._grow(symbol, size) for symbol, size in sizes if size >= self.least[symbol]]):
                    if len(group) == 1 and group[0] not in self.sets.units[group[0]]:
                        break
        return self.strings[self.sets.grammar.start].get(length, {})

    def _grow(self, symbol: int, size: int) -> int:
        found = self.strings[symbol].setdefault(size, {})
        before = len(found)
        for rule in self.sets.rules_of[symbol]:
            if self.most is None or len(found) < self.most:
                found.update(self._strings_of(rule, size))
        return len(found) - before

    def _strings_of(self, rule: Rule, size: int) -> dict[str, None]:
        rest = sum(self.least[symbol] for symbol in rule.rhs)
        prefixes: dict[int, dict[str, None]] = {0: {"": None}}
        self._spend(len(rule.rhs))
        for index, symbol in enumerate(rule.rhs, 1):
            rest -= self.least[symbol]
            longer: dict[int, dict[str, None]] = {}
            for used, heads in prefixes.items():
                for length, tails in self.strings[symbol].items():
                    if used + length + rest <= size and (index < len(rule.rhs) or used + length == size):
                        self._spend(
                            min(len(heads) * len(tails), self.most or self.budget + 1) * (1 + size // TOKENS_PER_CHARGE)
                        )
                        joined = islice((head + tail for head in heads for tail in tails), self.most)
                        longer.setdefault(used + length, {}).update(dict.fromkeys(joined))
            prefixes = longer
        return prefixes.get(size, {})

    def _spend(self, strings: int) -> None:
        self.fuel -= strings + 1
        if self.fuel < 0:
            raise LimitError(f"the sentences of {self.reached} tokens pass the limit of {self.budget:,} strings")
        report("strings", self.budget - self.fuel)


def is_finite(sets: Sets) -> bool:
    """Whether no useful nonterminal derives itself with something beside it."""
    groups = components(sets.mentions(sets.useful_rules))
    group_of = {symbol: number for number, group in enumerate(groups) for symbol in group}
    for rule in sets.useful_rules:
        nonempty = sum(bool(sets.first[symbol]) for symbol in rule.rhs)
        if any(group_of[symbol] == group_of[rule.lhs] and nonempty > bool(sets.first[symbol]) for symbol in rule.rhs):
            return False
    return True


def longest_sentence(sets: Sets) -> int | None:
    """None for an infinite language."""
    if not is_finite(sets):
        return None
    longest = dict.fromkeys(range(sets.grammar.terminal_count), 1)
    for group in components(sets.mentions(sets.useful_rules)):
        if not sets.grammar.is_terminal(group[0]):
            rules = (rule for symbol in group for rule in sets.rules_of[symbol])
            longest |= dict.fromkeys(
                group, max((sum(longest.get(s, 0) for s in rule.rhs) for rule in rules), default=0)
            )
    return longest[sets.grammar.start]


def shortest_sentences(sets: Sets, most: int, length: int | None = None, budget: int = BUDGET) -> Iterator[list[int]]:
    letters = [chr(terminal) for terminal in range(sets.grammar.terminal_count)]
    language, error = Language(sets, letters, budget, most), sets.grammar.error
    if error is not None and Shortest(sets).length[sets.grammar.start] < ERROR_LENGTH:
        language.strings[error].clear()  # no input holds it
    bounds = [bound for bound in (length, longest_sentence(sets)) if bound is not None]
    size = language.shortest
    while most > 0 and (not bounds or size <= min(bounds)):
        found = sorted(language.of_length(size))[:most]
        yield from ([ord(letter) for letter in sentence] for sentence in found)
        most, size = most - len(found), size + 1


class Comparison(NamedTuple):
    length: int  # up to which the languages were compared
    witness: list[int] | None = None  # a shortest sentence of just one of them, in that one's terminals
    side: int = 0  # which one
    cut_short: str | None = None  # the limit that stopped the comparison
    text: str | None = None  # the witness itself, where tokens are characters


def _text(symbol: Symbol) -> str:
    if symbol.pattern is None or not symbol.pattern.is_regex:
        return symbol.pattern.value if symbol.pattern else symbol.name
    regex = symbol.pattern.value
    while regex.startswith("(?:") and regex.endswith(")"):  # as the readers wrap it
        regex = regex.removeprefix("(?:").removesuffix(")")
    return "/" + re.sub(r"""\\([/"' ])""", r"\1", regex)


def _spellings(grammar: Grammar, other: Grammar) -> list[str]:
    """Terminals are the same if their names are, or else the text that they stand for."""
    texts = [_text(symbol) for symbol in grammar.symbols]
    named = set(other.names[: other.terminal_count])
    return [grammar.names[t] if grammar.names[t] in named else texts[t] for t in range(grammar.terminal_count)]


def _pieces(grammar: Grammar, edges: list[int]) -> list[list[str]]:
    """Two grammars split their ranges differently, so each terminal is split again at the edges of both."""
    return [
        [chr(edge) for a, b in s.characters for edge in edges[bisect_left(edges, a) : bisect_right(edges, b)]]
        or [f"<{s.name}>"]
        for s in grammar.symbols[: grammar.terminal_count]
    ]


def compare(first: Sets, second: Sets, length: int, budget: int = BUDGET) -> Comparison:
    one, other = first.grammar, second.grammar
    if by_characters := one.conventions.characters and other.conventions.characters:
        edges = sorted({edge for s in one.symbols + other.symbols for a, b in s.characters for edge in (a, b + 1)})
        spellings = [_pieces(one, edges), _pieces(other, edges)]
    else:
        spellings = [[[word] for word in words] for words in (_spellings(one, other), _spellings(other, one))]
    known = list(dict.fromkeys(word for words in spellings[0] + spellings[1] for word in words))
    letter = {word: chr(n) for n, word in enumerate(known)}
    letters = [["".join(map(letter.__getitem__, words)) for words in own] for own in spellings]
    languages = [Language(sets, own, budget) for sets, own in zip((first, second), letters, strict=True)]
    for size in range(min(language.shortest for language in languages), length + 1):
        try:
            ours, theirs = (language.of_length(size).keys() for language in languages)
        except LimitError as error:
            return Comparison(size - 1, cut_short=str(error))
        if ours != theirs:
            witness = min(ours ^ theirs)
            side = int(witness in theirs)
            kinds = [next(t for t, own in enumerate(letters[side]) if character in own) for character in witness]
            text = "".join(known[ord(character)] for character in witness) if by_characters else None
            return Comparison(size, kinds, side, text=text)
    return Comparison(length)
