"""Styled text that is never parsed as markup, and that remembers what each piece stands for."""

import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from grammar_tui.explain.facts import Fact, SymbolFact
from grammar_tui.model.citing import DOT, cited_words, head_of, places_of
from grammar_tui.model.grammar import Grammar, Helper
from grammar_tui.model.placing import Word


class Piece(NamedTuple):
    text: str
    role: str = ""  # names from `styles.ROLES`, with spaces between
    fact: Fact | None = None


Line = list[Piece]

SPACE = Piece(" ")


def width_of(text: str) -> int:
    """In terminal cells."""
    return len(text) if text.isascii() else _wide_width(text)


@lru_cache(4096)
def _wide_width(text: str) -> int:
    if all(unicodedata.east_asian_width(c) not in "WF" and unicodedata.category(c)[0] not in "MC" for c in text):
        return len(text)
    from rich.cells import cell_len  # loaded only when needed, as the commands start faster without Rich

    return cell_len(text)


def width(line: Iterable[Piece]) -> int:
    return sum(width_of(piece.text) for piece in line)


def plain(line: Iterable[Piece]) -> str:
    return "".join(piece.text for piece in line)


def padded(line: Line, size: int, right: bool = False) -> Line:
    gap = Piece(" " * (size - width(line)))
    return [gap, *line] if right else [*line, gap]


def spaced(pieces: Iterable[Piece]) -> Line:
    return [part for piece in pieces for part in (SPACE, piece)][1:]


def styled(line: Iterable[Piece], role: str) -> Line:
    return [Piece(piece.text, f"{piece.role} {role}", piece.fact) for piece in line]


def head(text: str, size: int) -> str:
    """As much of the text as fits."""
    text = text[: max(size, 0) * 2]
    if width_of(text[:size]) == size == len(text[:size]) or text.isascii():
        return text[:size]
    while width_of(text) > size:
        text = text[:-1]
    return text


def clipped(line: Line, size: int, keep_end: bool = False) -> Line:
    """At most `size` cells, with … where something was cut."""
    if width(line) <= size:
        return line
    result, room = [], size - 1
    for piece in reversed(line) if keep_end else line:
        if width_of(piece.text) > room:
            part = head(piece.text[::-1], room)[::-1] if keep_end else head(piece.text, room)
            result.append(piece._replace(text=part))
            break
        result.append(piece)
        room -= width_of(piece.text)
    result.append(Piece("…", "dim"))
    return result[::-1] if keep_end else result


def around(left: Line, right: Line, size: int) -> Line:
    """Both, clipped so that the place where they meet stays in view."""
    left = clipped(left, max(size - width(right), size * 3 // 5), keep_end=True)
    return [*left, *clipped(right, size - width(left))]


def near_dot(line: Line, size: int) -> Line:
    """A long item, cut down to its head and what stands around its dot."""
    dot = next((index for index, piece in enumerate(line) if piece[:2] == (DOT, "dot")), None)
    if dot is None or width(line) <= size:
        return line
    lead = line[: 2 if line[1].text == " → " else 0]
    left, right, room = line[len(lead) : dot + 1], line[dot + 1 :], max(size - width(lead), size // 2)
    left = clipped(left, max(room - width(right), room * 2 // 5), keep_end=True)
    return [*lead, *left, *clipped(right, room - width(left))]


def wrapped(line: Line, size: int, indent: int = 0) -> list[Line]:
    """Break at spaces. Later lines are indented."""
    if width(line) <= size:
        return [line]
    indent = min(indent, size // 2)
    lines: list[Line] = [[]]
    used = 0
    for piece, joined in zip(line, _joined_widths(line), strict=True):
        if " " not in piece.text and piece.text and used + width_of(piece.text) + joined <= size:  # most pieces
            _append(lines[-1], piece, piece.text)
            used += width_of(piece.text)
            continue
        words = piece.text.split(" ")
        for index, word in enumerate(words):
            tail = joined if index == len(words) - 1 and indent + width_of(word) + joined <= size else 0
            if index and used < size and (len(lines) == 1 or used > indent):
                _append(lines[-1], piece, " ")
                used += 1
            while word:
                if used + width_of(word) + tail > size and used > indent:
                    lines.append([Piece(" " * indent)])
                    used = indent
                part = head(word, size - used) or word[0]
                _append(lines[-1], piece, part)
                used, word = used + width_of(part), word[len(part) :]
    return lines


def _joined_widths(line: Line) -> list[int]:
    """For each piece, how much follows it before the next space. A bracket stays with its symbol."""
    widths = [0]
    for piece in line[:0:-1]:
        word, space, _ = piece.text.partition(" ")
        widths.append(width_of(word) + (0 if space else widths[-1]))
    return widths[::-1]


def _append(line: Line, piece: Piece, text: str) -> None:
    _, role, fact = piece
    if line and line[-1].role == role and line[-1].fact == fact:
        text = line.pop().text + text
    line.append(piece if text == piece.text else Piece(text, role, fact))


def role_of(grammar: Grammar, symbol: int) -> str:
    helper = grammar.symbols[symbol].helper
    if symbol < grammar.terminal_count or helper is Helper.TEXT:
        return "terminal"
    return "helper" if helper else "nonterminal"


def symbol_piece(grammar: Grammar, symbol: int, selectable: bool = False) -> Piece:
    return Piece(grammar.labels[symbol], role_of(grammar, symbol), SymbolFact(symbol) if selectable else None)


def right_side(grammar: Grammar, rule: int, dot: int | None = None, selectable: bool = False) -> Line:
    pieces = [symbol_piece(grammar, symbol, selectable) for symbol in grammar.rules[rule].rhs]
    if dot is not None:
        pieces.insert(dot, Piece("•", "dot"))
    return spaced(pieces) or [Piece("ε", "dim")]


def word_pieces(
    grammar: Grammar, words: Iterable[tuple[int, Word]], roles: Mapping[int, str], selectable: bool = False
) -> Line:
    """Written words. Some, by their indexes, have one more role."""
    line: Line = []
    for index, word in words:
        symbol = grammar.by_name.get(word.part.name) if word.part else None
        role = role_of(grammar, symbol) if symbol is not None else "dot" if word.text == DOT else ""
        role = "dim" if roles.get(index) == "dim" else f"{role} {roles.get(index, '')}".strip()
        line += [SPACE] * (word.spaced and bool(line))
        line.append(Piece(word.text, role, SymbolFact(symbol) if selectable and symbol is not None else None))
    return line


def rule_line(grammar: Grammar, rule: int, dot: int | None = None, whole: bool = False) -> Line:
    """As written, where that is known. A finished rule has the symbols dimmed that it leaves out, unless `whole`."""
    places = places_of(grammar, rule)
    lhs = head_of(grammar.rules[rule], places)
    lead = [] if lhs is None else [symbol_piece(grammar, lhs), Piece(" → ", "dim")]
    if not places:
        return lead + right_side(grammar, rule, dot)
    left_out = set(places[0].extent) - places[0].taken() if dot in (None, len(places[0].path)) else set()
    roles = {index: "dim" for index in left_out if places[0].alternative.words[index].part and not whole}
    return lead + word_pieces(grammar, cited_words(places, dot), roles)
