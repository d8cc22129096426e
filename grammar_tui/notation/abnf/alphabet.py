"""Splits overlapping ranges into disjoint terminals, and spells them."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from grammar_tui.model.grammar import Characters, Pattern


class Alphabet:
    """A terminal is a range, or the two cases of a letter where no rule tells them apart."""

    def __init__(self, sets: Iterable[Characters]) -> None:
        sets = set(sets)
        changes: dict[int, int] = {}
        for first, last in (one for characters in sets for one in characters):
            changes[first] = changes.get(first, 0) + 1
            changes[last + 1] = changes.get(last + 1, 0) - 1
        edges = sorted(changes)
        covers = accumulate(changes[edge] for edge in edges)
        self._ranges = [(a, b - 1) for (a, b), cover in zip(pairwise(edges), covers, strict=False) if cover]
        plain = [characters[0] for characters in sets if len(characters) == 1]
        self._pairs = {
            one: pair
            for pair in sets
            if len(pair) == 2 and all((a <= pair[0][0] <= b) == (a <= pair[1][0] <= b) for a, b in plain)
            for one in pair
        }
        self.terminals = list(dict.fromkeys(map(self._terminal, self._ranges)))

    def _terminal(self, one: tuple[int, int]) -> Characters:
        return self._pairs.get(one, (one,))

    def split(self, characters: Characters) -> list[Characters]:
        ranges = self._ranges
        inside = (ranges[bisect_left(ranges, (a, 0)) : bisect_left(ranges, (b + 1, 0))] for a, b in characters)
        return list(dict.fromkeys(self._terminal(one) for some in inside for one in some))


def spelled(text: Sequence[Characters]) -> str:
    """The one way in which we write a string, a value or a range."""
    first, last = text[0][-1]
    if first != last:
        return f"%x{first:02X}-{last:02X}"
    word = "".join(chr(characters[-1][0]) for characters in text)
    quotable = word.isascii() and word.isprintable() and '"' not in word
    if not quotable and all(len(characters) == 1 for characters in text):
        return "%x" + ".".join(f"{ord(character):02X}" for character in word)
    exact = any(len(characters) == 1 and c.isascii() and c.isalpha() for c, characters in zip(word, text, strict=True))
    return f'{"%s" * exact}"{word}"'


def pattern_of(characters: Characters) -> Pattern:
    if len(characters) == 1 and characters[0][0] == characters[0][1] and not 0xD800 <= characters[0][0] < 0xE000:
        return Pattern(chr(characters[0][0]))
    ranges = ("-".join(dict.fromkeys(map(_escaped, one))) for one in characters)
    return Pattern(f"[{''.join(ranges)}]", is_regex=True)


def _escaped(code: int) -> str:
    if 32 < code < 127 and chr(code) not in "\\[]^-&~|/\"'":
        return chr(code)
    return f"\\x{code:02x}" if code < 0x100 else f"\\u{code:04x}" if code < 0x10000 else f"\\U{code:08x}"
