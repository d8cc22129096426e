"""The pieces that the passes of the BNF reader hand to each other."""

from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import pairwise

from grammar_tui.model.source import Span

# Arrows that are hardly ever terminals, and arrows that often are.
STRONG_ARROWS = (
    *("::==", "::=", "-->", "==>", "->", "–>", "—>", "−>", "→", "⟶", "➔", "➝", "➞", "🡪", "🡒", "⇾", "⩴", "∷="),
    *("--->", "---->", "===>", ":->", "::->", "─>", "──>", "↦"),
    *("\uf0ae", "\uf0e0"),  # the arrows of the Symbol and Wingdings fonts, as slides paste them
)
WEAK_ARROWS = (":==", "::-", ":=", "=>", "::", "⇒", "⟹", "≔", ":", "=")
ARROWS = frozenset(STRONG_ARROWS + WEAK_ARROWS)
BRACKETS = {"(": ")", "[": "]", "{": "}"}
CLOSERS = frozenset(BRACKETS.values())
POSTFIX = frozenset("*+?")


class Kind(Enum):
    WORD = auto()
    ANGLE = auto()  # <digit list>
    QUOTED = auto()
    PATTERN = auto()  # a character class, range, code or /regex/; the text is its regex
    PROSE = auto()
    MARK = auto()  # punctuation, which may turn out to be an operator or a terminal
    TERMINAL = auto()  # punctuation that is known to be a terminal
    EMPTY = auto()
    DIRECTIVE = auto()
    COUNT = auto()  # ISO's `3 *`
    BOUNDS = auto()  # `{2,4}`
    COMMENT = auto()
    FAULT = auto()  # the text is the message, raised only if this is part of a rule


@dataclass(slots=True)
class Lexeme:
    kind: Kind
    text: str
    start: int
    end: int
    line: int
    spaced: bool  # whether white space comes before it

    # These follow from the kind and the text. They are kept, since every pass asks for them.
    mark: str = field(init=False)  # the punctuation, or nothing for any other kind
    is_name: bool = field(init=False)
    is_atom: bool = field(init=False)

    def __post_init__(self) -> None:
        self.become(self.kind)

    def become(self, kind: Kind, text: str | None = None) -> None:
        """The only way to change either."""
        self.kind, self.text = kind, self.text if text is None else text
        self.mark = self.text if kind is Kind.MARK else ""
        self.is_name, self.is_atom = kind in _NAMES, kind in _ATOMS

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    @property
    def ends_operand(self) -> bool:
        return self.is_atom or self.mark in CLOSERS

    @property
    def starts_operand(self) -> bool:
        return self.is_atom or self.mark in BRACKETS

    def through(self, last: "Lexeme", kind: Kind, text: str) -> "Lexeme":
        """One lexeme in place of all from this one to `last`."""
        return Lexeme(kind, text, self.start, last.end, self.line, self.spaced)


_NAMES = (Kind.WORD, Kind.ANGLE)
_ATOMS = (*_NAMES, Kind.QUOTED, Kind.PATTERN, Kind.PROSE, Kind.TERMINAL, Kind.EMPTY)
EDGE = Lexeme(Kind.COMMENT, "", 0, 0, 0, True)  # what lies beyond either end of a rule


@dataclass(slots=True)
class RawRule:
    head: Lexeme
    arrow: Lexeme
    body: list[Lexeme] = field(default_factory=list)
    comment: Lexeme | None = None  # one that stands where the right side should begin
    end: int = 0  # of its terminator


Line = list[Lexeme]


def at(lexemes: list[Lexeme], index: int) -> Lexeme:
    return lexemes[index] if 0 <= index < len(lexemes) else EDGE


def between_bars(body: Line) -> list[Line]:
    """The stretches that any bar parts, even one within brackets. Some may be empty."""
    bars = [index for index, lexeme in enumerate(body) if lexeme.mark == "|"]
    return [body[start + 1 : end] for start, end in pairwise([-1, *bars, len(body)])]


def without_double_bars(body: Line) -> Line:
    seconds = {n for n, (a, b) in enumerate(pairwise(body), 1) if a.mark == b.mark == "|" and not b.spaced}
    return [x for n, x in enumerate(body) if n not in seconds and n + 1 not in seconds]


def comma_items(body: Line) -> Line:
    """Those of `a, b, c` or `{ a, b, c }`. Any other right side has none."""
    inside = body[1:-1] if at(body, 0).mark + at(body, len(body) - 1).mark == "{}" else body
    return inside[::2] if len(inside) % 2 and all(x.mark == "," for x in inside[1::2]) else []
