"""The lexemes line by line, without comments and rule numbers, and the file's arrow."""

import re
from collections import Counter
from itertools import groupby, pairwise

from grammar_tui.model.source import Source
from grammar_tui.notation.bnf.finding.labels import drop_trailing_labels, without_labels
from grammar_tui.notation.bnf.lexeme import ARROWS, STRONG_ARROWS, WEAK_ARROWS, Kind, Lexeme, Line, at

_STRONG = 8  # how many times more a rule with `->` counts than one with `=`
_DEFINING = frozenset(("::=", "::==", "::-", ":==", ":="))


class Lines:
    def __init__(self, source: Source, lexemes: list[Lexeme], arrow: str | None) -> None:
        self.source, self.lexemes = source, lexemes
        code = [lexeme for lexeme in lexemes if lexeme.kind is not Kind.COMMENT]
        self.quotes = any(x.kind is Kind.QUOTED for x in code)
        lines = [list(group) for _, group in groupby(code, lambda lexeme: lexeme.line)]
        unlabelled = without_labels(source, lines)
        # Where a label stood, by its line.
        self.labelled = {a[0].line: a[0] for a, b in zip(lines, unlabelled, strict=True) if len(a) > len(b)}
        self.lines = self._join_arrows(unlabelled)
        drop_trailing_labels(source, self.lines)
        self._used = {x.text for line in self.lines for x in line[1:]}
        self._right_sides = {below[0].start for line, below in pairwise(self.lines) if self._goes_on(line, below)}
        self._unquote_names()
        self._name_signs()
        self.arrows = self._weighed_arrows()
        self.arrow = arrow if arrow in self.arrows else next(iter(self.arrows), "")
        self._part_equals()
        self._second_arrow = self._other_arrow() if arrow is None else self.arrow
        self.numbers_as_names = all(line[0].text.isdigit() for line in self.lines if at(line, 1).mark == self.arrow)
        self.stacked = self._is_stacked()
        if self.stacked:  # where `case x : stmt` is an alternative
            self._right_sides |= {line[0].start for line in self.lines if len(line) > 2 and line[2].text != "one"}
        self._widest = max((line[-1].end - line[0].start for line in self.lines if self.is_sure(line)), default=0)

    def column(self, lexeme: Lexeme) -> int:
        start = self.source.line_starts[lexeme.line - 1]
        return len(self.source.text[start : min(lexeme.start, start + 200)].expandtabs())

    def margin(self, head: Lexeme) -> int:
        """The column at which a rule begins, with its label."""
        return self.column(self.labelled.get(head.line, head))

    def is_wrapped(self, above: Line, line: Line) -> bool:
        """Whether a line without an arrow is the rest of a full one, as a paste from a page leaves it."""
        width = above[-1].end - above[0].start
        full = width >= 40 and (width + len(line[0].text) + 2) * 5 >= self._widest * 4
        return (
            line[0].line == above[-1].line + 1
            and full
            and line[0].line not in self.labelled
            and not any(x.mark in STRONG_ARROWS for x in line)
        )

    def _goes_on(self, line: Line, below: Line) -> bool:
        """Whether `id = expr` is the right side of the `stmt =` above it, and no rule of its own."""
        if not (len(line) == 2 and line[1].mark in WEAK_ARROWS and at(below, 1).mark in WEAK_ARROWS and len(below) > 2):
            return False
        indented = self.column(below[0]) > self.margin(line[0]) and below[0].line not in self.labelled
        return (
            indented
            and below[0].line == line[0].line + 1
            and (self.column(below[1]) != self.column(line[1]) or self.margin(line[0]) < 9)
            and line[0].text in self._used
        )

    def _is_stacked(self) -> bool:
        """Whether every left side has a line of its own, with its alternatives straight below, as a standard pastes."""
        heads = [
            (line, below) for line, below in pairwise(self.lines) if at(line, 1).mark == self.arrow and line[0].is_name
        ]
        bare = [below for line, below in heads if len(line) == 2 and self.column(below[0]) == self.margin(line[0])]
        return len(bare) > 2 and len(bare) * 5 >= len(heads) * 4 and all(line[0].mark != "|" for line in bare)

    def _join_arrows(self, lines: list[Line]) -> list[Line]:
        """A name alone on its line belongs to the arrow that begins the next."""
        joined: list[Line] = []
        for line in lines:
            alone = joined and all(x.is_name for x in joined[-1]) and line[0].mark in ARROWS
            if alone and not is_ruler(line) and (len(joined[-1]) == 1 or line[0].mark == "="):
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
            for x in (
                x for x in self.lexemes if x.kind is Kind.QUOTED and (x.text in quoted or named.fullmatch(x.text))
            ):
                angled = x.text[0] + x.text[-1] == "<>"
                x.become(*((Kind.ANGLE, x.text[1:-1]) if angled else (Kind.WORD, x.text)))

    def _name_signs(self) -> None:
        """A sign such as `@` that has several rules is a nonterminal."""
        heads = Counter(line[0].mark for line in self.lines if at(line, 1).mark in STRONG_ARROWS)
        if signs := {sign for sign in "@$&" if heads[sign] > 1}:
            for lexeme in (x for x in self.lexemes if x.mark in signs):
                lexeme.become(Kind.WORD)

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

    def _part_equals(self) -> None:
        """`op::==` is the arrow and `=`, in a file that puts no blank after its arrows."""
        ruled = [line for line in self.lines if at(line, 1).mark == self.arrow and len(line) > 2]
        longer = [line for line in self.lines if at(line, 1).mark == self.arrow + "=" and not _hugs_atom(line)]
        if len(longer) * 3 < len(ruled) < 2 * sum(not line[2].spaced for line in ruled):
            for line in longer:
                arrow = line[1]
                arrow.end -= 1
                arrow.become(Kind.MARK, self.arrow)
                line.insert(2, Lexeme(Kind.MARK, "=", arrow.end, arrow.end + 1, arrow.line, False))

    def _other_arrow(self) -> str:
        """Some files define their tokens with `=` and their rules with another arrow."""
        other = ":" if self.arrow == "=" else "="
        own, lines = (
            [line for line in self.lines if at(line, 1).mark == a and line[0].is_name] for a in (self.arrow, other)
        )
        used = {x.text for line in lines for x in line[2:] if x.is_name}
        heads = {line[0].text for line in lines}
        if self.arrow in (":", "="):
            answered = sum(line[0].text in used for line in own) * 2 > len(own)
            linked = answered and len(heads & used) * 2 >= len(heads) > 1
        else:  # beside which `=` is more often that of a sample
            needed = not heads.isdisjoint(x.text for line in own for x in line[2:] if x.is_name)
            formal = sum(any(x.mark in ("|", "{") for x in line[3:]) for line in lines) * 2 >= len(lines) > 1
            linked = needed and formal and heads.isdisjoint(line[0].text for line in own)
        return other if linked else self.arrow

    def is_sure(self, line: Line) -> bool:
        """Whether it begins as the file's rules do. A number before an arrow is that of an action or a note."""
        size, first = self.head_size(line, self.arrow), line[0]
        if not size or (first.kind is Kind.WORD and first.text.isdigit() and not self.numbers_as_names):
            return False
        return line[size].mark in (self.arrow, self._second_arrow) or (
            first.kind is Kind.ANGLE and line[size].mark in _DEFINING >= {self.arrow}
        )

    def head_size(self, line: Line, arrow: str, start: int = 0) -> int:
        """How many lexemes make the left side. Only ISO's names have several words."""
        if start + 1 >= len(line) or not line[start].is_name:
            return 0
        index = start + 1
        while at(line, index).is_name and index - start < 12:
            index += 1
        mark = at(line, index).mark
        if mark not in ARROWS or line[start].start in self._right_sides:
            return 0
        if mark == "=" and at(line, index + 1).mark == "=" and not line[index + 1].spaced:
            return 0
        if index - start == 1:
            return 1
        return index - start if mark == arrow == "=" and self.quotes else 0


def is_ruler(line: Line) -> bool:
    return len(line) > 3 and len({x.text for x in line}) == 1 and bool(line[0].mark) and not line[1].spaced


def _hugs_atom(line: Line) -> bool:
    return at(line, 2).is_atom and not line[2].spaced
