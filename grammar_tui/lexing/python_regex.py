"""A Python regex as a tree for the automaton. What is not regular is left out, which only widens the tree."""

import re
import sys
import warnings
from functools import cache
from re import _parser
from typing import Any

from grammar_tui.lexing.regex_tree import ANY, EMPTY, Chars, Choice, Regex, Repeat, Sequence

MOST_COUNT = 50  # a longer repeat is taken for an endless one
_CATEGORIES = {"DIGIT": r"\d", "SPACE": r"\s", "WORD": r"\w"}


@cache
def _category(name: str, ascii_only: bool) -> Chars:
    """Beyond the first plane, everything counts as a letter."""
    plane = "".join(map(chr, range(0x80 if ascii_only else 0x10000)))
    ranges = [(found.start(), found.end() - 1) for found in re.finditer(f"{_CATEGORIES[name]}+", plane)]
    return Chars.of(ranges + [(0x10000, sys.maxunicode)] * (name == "WORD" and not ascii_only))


def _in_any_case(chars: Chars) -> Chars:
    letters = (chr(code) for low, high in chars.ranges for code in range(low, min(high, 0x52F) + 1))
    return chars | Chars.among(other for letter in letters if len(other := letter.swapcase()) == 1)


class PythonRegex:
    """Recursion is as deep as in `re`, which has already taken the pattern."""

    def __init__(self, pattern: str) -> None:
        self.exact = True
        with warnings.catch_warnings(action="ignore"):
            parsed = _parser.parse(pattern)
        self.may_be_empty = not parsed.getwidth()[0]
        self.is_finite = parsed.getwidth()[1] < MOST_COUNT
        self.tree = self._sequence(parsed, parsed.state.flags)

    def _sequence(self, nodes: Any, flags: int) -> Regex:
        return Sequence(tuple(self._node(str(kind), value, flags) for kind, value in nodes))

    def _node(self, kind: str, value: Any, flags: int) -> Regex:
        match kind:
            case "LITERAL":
                return self._set([(kind, value)], flags)
            case "NOT_LITERAL":
                return ~self._set([("LITERAL", value)], flags)
            case "IN":
                return self._set(value, flags)
            case "ANY":
                return ANY if flags & re.DOTALL else ~Chars.among("\n")
            case "BRANCH":
                return Choice(tuple(self._sequence(option, flags) for option in value[1]))
            case "SUBPATTERN":
                return self._sequence(value[3], (flags | value[1]) & ~value[2])
            case "MAX_REPEAT" | "MIN_REPEAT" | "POSSESSIVE_REPEAT":
                least, most, part = value
                endless = most > MOST_COUNT
                self.exact &= (
                    kind != "POSSESSIVE_REPEAT" and least <= MOST_COUNT and endless == (most == _parser.MAXREPEAT)
                )
                return Repeat(self._sequence(part, flags), min(least, MOST_COUNT), None if endless else most)
        self.exact = False
        if kind == "ATOMIC_GROUP":
            return self._sequence(value, flags)
        return Repeat(ANY) if kind.startswith("GROUPREF") else EMPTY

    def _set(self, members: Any, flags: int) -> Chars:
        chars, negated = Chars(()), False
        for kind, value in ((str(kind), value) for kind, value in members):
            if kind == "NEGATE":
                negated = True
            elif kind == "CATEGORY":
                found = _category(str(value).rpartition("_")[2], bool(flags & re.ASCII))
                chars |= ~found if "NOT" in str(value) else found
            else:
                own = Chars(((value, value) if kind == "LITERAL" else tuple(value),))
                chars |= _in_any_case(own) if flags & re.IGNORECASE else own
        return ~chars if negated else chars
