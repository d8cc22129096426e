"""flex's pattern language. As in flex, a pattern matches bytes, and a definition is put in as text."""

import re
import string
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from grammar_tui.lexing.regex_tree import Chars, Choice, Regex, Repeat, Sequence
from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source, Span

MAX_PIECES = 500_000  # of all patterns, with their definitions put in
MAX_COUNT = 32_767
BYTES = Chars.of([(0, 255)])
_NEWLINE = Chars.among("\n")
_GRAPH = string.ascii_letters + string.digits + string.punctuation
_POSIX = {
    "alnum": string.ascii_letters + string.digits,
    "alpha": string.ascii_letters,
    "blank": " \t",
    "cntrl": "".join(map(chr, [*range(32), 127])),
    "digit": string.digits,
    "graph": _GRAPH,
    "lower": string.ascii_lowercase,
    "print": _GRAPH + " ",
    "punct": string.punctuation,
    "space": string.whitespace,
    "upper": string.ascii_uppercase,
    "xdigit": string.hexdigits,
}
_ESCAPES = dict(zip("abfnrtv", "\a\b\f\n\r\t\v", strict=True))
_CHARACTER = r"\\(?:[0-7]{1,3}|x[0-9a-fA-F]{1,2}|.)|."
_MEMBER = re.compile(rf"\[:(?P<posix>\^?[A-Za-z]+):\]|{_CHARACTER}")
_CLASS = r"\[\^?+\]?+(?>(?:\[:\^?[A-Za-z]+:\]|\\.|[^\]\n])*)\]"
_PIECE = re.compile(
    rf"""(?P<comment>\(\?\#[^)]*\)) | (?P<open>\((?:\?(?P<on>[isx]*)(?:-(?P<off>[isx]*))?:)?)
    | (?P<quoted>"(?>(?:\\.|[^"\\\n])*)") | (?P<set>{_CLASS}) | \{{(?P<operator>[-+])\}}(?={_CLASS})
    | (?P<count>\{{(?P<least>[0-9]+)(?P<comma>,(?P<most>[0-9]+)?)?\}}) | \{{(?P<name>[A-Za-z_][\w-]*)\}}
    | {_CHARACTER}""",
    re.VERBOSE,
)
_SPACING = re.compile(r"(?s)(?>(?:\s|/\*.*?\*/)*)")
_UNCLOSED = {'"': 'this " is not closed on its line', "[": "this [ is not closed on its line"}
_UNCLOSED["{"] = "this { begins neither a count nor a {name}; put it in quotes to match a brace"


class FlexPattern(NamedTuple):
    head: Regex
    tail: Regex | None  # the trailing context
    anchored: bool  # by ^
    end: int  # in the file


@dataclass
class _Group:
    flags: frozenset[str]
    start: int
    choices: list[Regex] = field(default_factory=list)
    parts: list[Regex] = field(default_factory=list)

    def take(self) -> Regex:
        choices, self.choices, self.parts = [*self.choices, Sequence(tuple(self.parts))], [], []
        return Choice(tuple(choices)) if len(choices) > 1 else choices[0]


class _Stretch(NamedTuple):
    """Where to go on after a definition."""

    name: str
    position: int
    end: int
    grouped: bool


class PatternReader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.definitions: dict[str, Span] = {}
        self.caseless = False
        self.as_lex = False  # a count repeats all that stands before it
        self._pieces = 0

    def _fault(self, position: int, message: str) -> SourceError:
        return SourceError(self.source, Span(position, position + 1), message)

    def read(self, position: int) -> FlexPattern:
        text, end = self.source.text, len(self.source.text)
        groups = [_Group(frozenset("i" if self.caseless else ""), position)]
        outer: list[_Stretch] = []
        head: Regex | None = None
        anchored, operator = False, None
        while True:
            group = groups[-1]
            if "x" in group.flags and (spacing := _SPACING.match(text, position, end)):
                position = spacing.end()
            if position >= end and outer:
                _, position, end, grouped = outer.pop()
                if grouped:
                    self._close(groups, position - 1)
                continue
            piece = _PIECE.match(text, position, end)
            if not piece or piece[0] in " \t":
                break
            self._count_piece(position)
            word, at, position = piece[0], position, piece.end()
            if piece["name"]:
                span = self._definition(piece["name"], at, outer)
                grouped = text[span.start] != "^" and text[span.end - 1] != "$"
                outer.append(_Stretch(piece["name"], position, end, grouped))
                groups += [_Group(group.flags, at)] if grouped else []
                position, end = span
            elif piece["open"]:
                groups.append(_Group((group.flags | set(piece["on"] or "")) - set(piece["off"] or ""), at))
            elif word == ")":
                self._close(groups, at)
            elif word == "|":
                group.choices.append(Sequence(tuple(group.parts)))
                group.parts = []
            elif word in ("*", "+", "?") or piece["count"]:
                self._repeat(group, piece)
            elif piece["operator"]:
                operator = piece["operator"]
            elif piece["set"]:
                self._add_set(group, self._set(piece, "i" in group.flags), operator, at)
                operator = None
            elif word == "^" and len(groups) == 1 and not (anchored or head or group.parts or group.choices):
                anchored = True
            elif word == "/" or (word == "$" and len(groups) == 1 and _ends_pattern(text, position, end, outer)):
                if head or len(groups) > 1:
                    raise self._fault(at, "trailing context may stand once, and not in brackets; write \\/ for a slash")
                head = group.take()
                group.parts += [_NEWLINE] if word == "$" else []
            elif word in _UNCLOSED:
                raise self._fault(at, _UNCLOSED[word])
            elif not piece["comment"]:
                group.parts += _atoms(word, group.flags)
        if outer:
            raise self._fault(position, f"a space ends the pattern inside {{{outer[-1].name}}}; quote or remove it")
        if len(groups) > 1:
            raise self._fault(groups[-1].start, "this ( is never closed")
        last = groups[0].take()
        return FlexPattern(head or last, last if head else None, anchored, position)

    def _count_piece(self, position: int) -> None:
        self._pieces += 1
        if not self._pieces & 4095:
            report("pieces of patterns", self._pieces)
        if self._pieces > MAX_PIECES:
            raise self._fault(position, f"the patterns pass the limit of {MAX_PIECES:,} pieces")

    def _definition(self, name: str, at: int, outer: list[_Stretch]) -> Span:
        if name not in self.definitions:
            raise self._fault(at, f"{{{name}}} is not defined")
        if len(outer) > len(self.definitions):
            raise self._fault(at, f"{{{name}}} is defined by way of itself")
        return self.definitions[name]

    def _close(self, groups: list[_Group], at: int) -> None:
        if len(groups) == 1:
            raise self._fault(at, "this ) closes nothing; put it in quotes to match a bracket")
        tree = groups.pop().take()
        groups[-1].parts.append(tree)

    def _repeat(self, group: _Group, piece: re.Match[str]) -> None:
        if not group.parts:
            raise self._fault(piece.start(), f"{piece[0]} has nothing to repeat; put it in quotes to match it")
        least, most = int(piece[0] == "+"), 1 if piece[0] == "?" else None
        if piece["count"]:
            least = int(piece["least"][:9])
            most = int(piece["most"][:9]) if piece["most"] else None if piece["comma"] else least
            if not least <= (least if most is None else most) <= MAX_COUNT:
                raise self._fault(piece.start(), f"the counts must be in order, and at most {MAX_COUNT:,}")
            if self.as_lex:
                group.parts = [Sequence(tuple(group.parts))]
        group.parts[-1] = Repeat(group.parts[-1], least, most)

    def _add_set(self, group: _Group, chars: Chars, operator: str | None, at: int) -> None:
        if operator:
            left = group.parts.pop() if group.parts else None
            if not isinstance(left, Chars):
                raise self._fault(at - 3, f"{{{operator}}} must stand between two classes")
            chars = left - chars if operator == "-" else left | chars
        group.parts.append(chars)

    def _set(self, piece: re.Match[str], caseless: bool) -> Chars:
        negated = piece[0][1] == "^"
        codes: set[int] = set()
        members: list[tuple[int, bool]] = []  # a byte, and whether it is a plain dash
        for member in _MEMBER.finditer(self.source.text, piece.start() + 1 + negated, piece.end() - 1):
            if not (name := member["posix"]):
                members += [(code, member[0] == "-") for code in _bytes_of(member[0])]
            elif (named := _POSIX.get(name.lower().lstrip("^"))) is None:
                raise self._fault(member.start(), f"there is no class {member[0]}")
            else:
                codes |= {code for code in range(256) if (chr(code) in named) != (name[0] == "^")}
        index = 0
        while index < len(members):
            last = index + 2 if index + 2 < len(members) and members[index + 1][1] else index
            if members[index][0] > members[last][0]:
                raise self._fault(piece.start(), "a range in this class runs backwards; put a dash first or last")
            codes.update(range(members[index][0], members[last][0] + 1))
            index = last + 1
        chars = _chars(bytes(sorted(codes)), caseless)
        return BYTES - chars if negated else chars


def _ends_pattern(text: str, position: int, end: int, outer: list[_Stretch]) -> bool:
    after = outer[-1].position if position >= end and outer else position
    return text[after : after + 1] in " \t\n"


def _bytes_of(word: str) -> bytes:
    if word[0] == "\\" and len(word) > 1:
        if word[1] in string.octdigits or (word[1] == "x" and len(word) > 2):
            return bytes([(int(word[2:], 16) if word[1] == "x" else int(word[1:], 8)) & 255])
        word = _ESCAPES.get(word[1], word[1])
    return word.encode(errors="surrogatepass")


@cache
def _chars(codes: bytes, caseless: bool) -> Chars:
    return Chars.of((code, code) for code in (codes.lower() + codes.upper() if caseless else codes))


def _atoms(word: str, flags: frozenset[str]) -> list[Regex]:
    if word == ".":
        return [BYTES if "s" in flags else BYTES - _NEWLINE]
    quoted = word[0] == '"'
    codes = b"".join(map(_bytes_of, re.findall(_CHARACTER, word[1:-1] if quoted else word)))
    atoms: list[Regex] = [_chars(bytes([code]), "i" in flags) for code in codes]
    return [Sequence(tuple(atoms))] if quoted else atoms
