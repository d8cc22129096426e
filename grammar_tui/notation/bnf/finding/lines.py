"""The lexemes line by line, without comments and rule numbers, and the file's arrow."""

import re
from collections import Counter
from itertools import groupby, pairwise

from grammar_tui.model.source import Source
from grammar_tui.notation.bnf.lexeme import ARROWS, STRONG_ARROWS, Kind, Lexeme, Line, at

_STRONG = 8  # how many times more a rule with `->` counts than one with `=`
_LABEL = re.compile(
    r"(?:\( ?[rRpP]?\d+(?:\.\d+)*[a-z]? ?\)|\[ ?\d+[a-z]? ?\]|\(?(?:[a-z]|[ivx]{2,4})\)|(?:[rRpP]|[Rr]ule ?)\d+ ?[.:)]"
    r"|\d+(?:\.\d+)*[a-z]?(?:[.:)]|\s)|[-*•◦▪·‣>])"
)
_DEFINING = frozenset(("::=", "::==", ":==", ":="))
_TRAILING_LABEL = re.compile(r"\s[(\[](\d+)[)\]]$")


class Lines:
    def __init__(self, source: Source, lexemes: list[Lexeme], arrow: str | None) -> None:
        self.source, self.lexemes = source, lexemes
        code = [lexeme for lexeme in lexemes if lexeme.kind is not Kind.COMMENT]
        self.quotes = any(x.kind is Kind.QUOTED for x in code)
        lines = [list(group) for _, group in groupby(code, lambda lexeme: lexeme.line)]
        self._number = -2  # of the last label
        _unglue_numbers(lines)
        unlabelled = _without_prefixes([self._without_label(line) for line in lines])
        self.labelled = {a[0].line for a, b in zip(lines, unlabelled, strict=True) if len(a) > len(b)}
        self.lines = self._join_arrows(unlabelled)
        self._drop_trailing_labels(self.lines)
        self._unquote_names()
        self._name_signs()
        self.arrows = self._weighed_arrows()
        self.arrow = arrow if arrow in self.arrows else next(iter(self.arrows), "")
        self.numbers_as_names = all(line[0].text.isdigit() for line in self.lines if at(line, 1).mark == self.arrow)
        self.stacked = self._is_stacked()

    def column(self, lexeme: Lexeme) -> int:
        start = self.source.line_starts[lexeme.line - 1]
        return len(self.source.text[start : min(lexeme.start, start + 200)].expandtabs())

    def _is_stacked(self) -> bool:
        """Whether every left side has a line of its own, with its alternatives straight below, as a standard pastes."""
        heads = [
            (line, below) for line, below in pairwise(self.lines) if at(line, 1).mark == self.arrow and line[0].is_name
        ]
        bare = [below for line, below in heads if len(line) == 2 and self.column(below[0]) == self.column(line[0])]
        return len(bare) > 2 and len(bare) * 5 >= len(heads) * 4 and all(line[0].mark != "|" for line in bare)

    def _without_label(self, line: Line) -> Line:
        if line[0].mark in STRONG_ARROWS and at(line, 1).is_name and at(line, 2).mark == "::=":
            return line[1:]  # an arrow that points at the start symbol
        match = _LABEL.match(self.source.text, line[0].start)
        rest = [lexeme for lexeme in line if lexeme.start >= match.end()] if match else []
        if not rest or not match or line[-len(rest) - 1].end > match.end():
            return line
        number = int(digits[0]) if (digits := re.search(r"\d{1,6}", match[0])) else -2
        counts, self._number = number == self._number + 1 and match[0][0] in "[(", number
        if counts:
            return rest
        begins_rule = rest[0].is_name and at(rest, 1).mark in ARROWS
        if begins_rule and (match[0][0] not in "-*>" or at(rest, 1).mark in STRONG_ARROWS):
            return rest
        if match[0][0].isdigit() and rest[0].is_name and at(rest, 1).is_name and at(rest, 2).mark in STRONG_ARROWS:
            return rest
        below = self.source.lines[line[0].line : line[0].line + 1]
        if len(rest) == 1 and rest[0].is_name and below and below[0].lstrip().startswith((": ", *STRONG_ARROWS)):
            return rest
        # `2 | T` numbers an alternative only where the rules above it are numbered too.
        above = self.source.lines[max(line[0].line - 2, 0)].lstrip()
        numbered = any(c.isdigit() for c in match[0]) and _LABEL.match(above)
        return rest if numbered and rest[0].mark in ("|", *STRONG_ARROWS) else line

    def _drop_trailing_labels(self, lines: list[Line]) -> None:
        """`E -> E + T   (1)`, where the numbers count up."""
        found = [
            (line, int(match[1]))
            for line in lines
            if len(line) > 3 and (match := _TRAILING_LABEL.search(self.source.text[line[-4].end : line[-1].end]))
            and len(match[1]) < 7
        ]  # fmt: skip
        counting = all(number == found[0][1] + index for index, (_, number) in enumerate(found))
        if len(found) > 1 and counting and len(found) * 2 > len(lines):
            for line, _ in found:
                del line[-3:]

    def _join_arrows(self, lines: list[Line]) -> list[Line]:
        """A name alone on its line belongs to the arrow that begins the next."""
        joined: list[Line] = []
        for line in lines:
            alone = joined and all(x.is_name for x in joined[-1]) and line[0].mark in ARROWS
            if alone and (len(joined[-1]) == 1 or line[0].mark == "="):
                joined[-1].extend(line)
            else:
                joined.append(line)
        return joined

    def _unquote_names(self) -> None:
        """Where the left sides are in quotes, as in `"<s>" : "a" "<s>"`, those texts are names."""
        heads = [line[0] for line in self.lines if at(line, 1).mark in ARROWS and line[0].is_atom]
        quoted = {x.text for x in heads if x.kind is Kind.QUOTED and re.search(r"\w", x.text)}
        uses = [x for line in self.lines for x in line if x.kind is Kind.QUOTED and x.text in quoted]
        if all(x.kind is Kind.QUOTED for x in heads) and len(uses) > len(heads):
            named = re.compile(r"<\w.*>" if any(text[0] == "<" for text in quoted) else "(?!)")
            for x in [
                *uses,
                *(
                    x
                    for x in self.lexemes
                    if x.kind is Kind.QUOTED and x.text not in quoted and named.fullmatch(x.text)
                ),
            ]:
                angled = x.text[0] + x.text[-1] == "<>"
                x.kind, x.text = (Kind.ANGLE, x.text[1:-1]) if angled else (Kind.WORD, x.text)

    def _name_signs(self) -> None:
        """A sign such as `@` that has several rules is a nonterminal."""
        heads = Counter(line[0].mark for line in self.lines if at(line, 1).mark in STRONG_ARROWS)
        if signs := {sign for sign in "@$&" if heads[sign] > 1}:
            for lexeme in (x for x in self.lexemes if x.mark in signs):
                lexeme.kind = Kind.WORD

    def _weighed_arrows(self) -> list[str]:
        """The likeliest first. Prose and code have arrows too, but seldom use their left sides again."""
        headed = [(line, size) for line in self.lines if (size := self.head_size(line, "="))]
        margin = min((self.column(line[0]) for line, _ in headed), default=0)
        # `expr -> id` is an alternative where `expr:` has a line of its own.
        bare = {line[0].text for line, _ in headed if len(line) == 2 and line[1].mark == ":"}
        headed = [
            (line, size) for line, size in headed if line[size].mark == ":" or line[0].text not in bare or len(bare) < 3
        ]
        outer = {line[size].mark for line, size in headed if size == 1 and self.column(line[0]) == margin}
        used = {x.text for line in self.lines for x in line[self.head_size(line, "=") :] if x.is_name}
        weights = Counter[str]()
        for arrow, name in dict.fromkeys((line[size].mark, line[0].text) for line, size in headed):
            weights[arrow] += 1 + (name in used)
        return sorted(
            weights, key=lambda a: -weights[a] * (1 if a not in STRONG_ARROWS else _STRONG if a in outer else 2)
        )

    def is_sure(self, line: Line) -> bool:
        """Whether it begins as the file's rules do. A number before an arrow is that of an action or a note."""
        size, first = self.head_size(line, self.arrow), line[0]
        if not size or (first.kind is Kind.WORD and first.text.isdigit() and not self.numbers_as_names):
            return False
        return line[size].mark == self.arrow or (
            first.kind is Kind.ANGLE and line[size].mark in _DEFINING >= {self.arrow}
        )

    def head_size(self, line: Line, arrow: str, start: int = 0) -> int:
        """How many lexemes make the left side. Only ISO's names have several words."""
        index = start
        while at(line, index).is_name and index - start < 12:
            index += 1
        mark = at(line, index).mark
        if index == start or mark not in ARROWS:
            return 0
        if mark == "=" and at(line, index + 1).mark == "=" and not line[index + 1].spaced:
            return 0
        if index - start == 1:
            return 1
        return index - start if mark == arrow == "=" and self.quotes else 0


def _without_prefixes(lines: list[Line]) -> list[Line]:
    """What stands before the left side on nearly every line is a label, whatever it looks like."""
    arrows = [next((n for n, x in enumerate(line[:8]) if x.mark in STRONG_ARROWS), 0) for line in lines]
    ruled = [(line, n) for line, n in zip(lines, arrows, strict=True) if n and line[n - 1].is_name]
    used = {x.text for line, n in ruled for x in line[n:] if x.is_name}
    # Part of a name with blanks, or a context, would come back in the right sides.
    prefixed = {
        id(line)
        for line, n in ruled
        if n > 1 and used.isdisjoint(x.text for x in line[: n - 1] if len(x.text) > 1 or x.text.islower())
    }
    named = sum(line[n - 1].text in used for line, n in ruled)
    if len(prefixed) < 3 or len(prefixed) * 5 < len(ruled) * 4 or named * 2 < len(ruled):
        return lines
    return [line[n - 1 :] if id(line) in prefixed else line for line, n in zip(lines, arrows, strict=True)]


def _unglue_numbers(lines: list[Line]) -> None:
    """In `2expr -> …` the digits are a label, if several lines have them and the bare names are in use."""
    heads = [
        (line[0], line[0].text.lstrip("0123456789"))
        for line in lines
        if at(line, 1).mark in ARROWS and line[0].text[:1].isdigit()
    ]
    used = {x.text for line in lines for x in line[1:]} if len(heads) > 2 else set()
    if sum(name in used and head.text not in used for head, name in heads) * 2 > len(heads):
        for head, name in heads:
            head.start, head.text = head.start + len(head.text) - len(name or head.text), name or head.text
