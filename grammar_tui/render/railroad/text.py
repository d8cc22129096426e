"""A diagram in box-drawing characters. Any rows can be painted without the others."""

from collections.abc import Iterator
from itertools import pairwise

from grammar_tui.explain.facts import Link, SymbolFact
from grammar_tui.model.citing import DOT
from grammar_tui.model.written import Part
from grammar_tui.render.lines import Line, Piece, width
from grammar_tui.render.railroad.figures import BOXED, COMPACT, Figure, Point, Rail, laid_out, within
from grammar_tui.render.railroad.tracks import Diagram, Marks, Station

MOST_BOXED_ROWS = 60  # when printed
NO_MARKS = Marks()

_LEFT, _RIGHT, _UP, _DOWN = 1, 2, 4, 8
_JOINTS = " ───│╯╰┴│╮╭┬│┤├┼"
_TERMINAL, _NONTERMINAL, _PASSED = "╭─╮┤├╰╯", "┌─┐┤├└┘", "┏━┓┨┠┗┛"


def fitted(diagram: Diagram, size: int, rows: int) -> Figure:
    """With boxes around the names if there is room for them."""
    if len(diagram.fork.tracks) <= rows:
        figure = laid_out(diagram.fork, size, BOXED)
        if figure.height <= rows and figure.width <= size:
            return figure
    return laid_out(diagram.fork, size, COMPACT)


def diagram_lines(diagram: Diagram, size: int) -> list[Line]:
    figure = fitted(diagram, size, MOST_BOXED_ROWS)
    return [[Piece(diagram.title, "heading")], *painted(figure, range(figure.height))]


def dots(x: int, y: int, figure: Figure, marks: Marks) -> Iterator[Point]:
    """A track has rail at both ends. All else has it just outside."""
    if figure.key in marks.before:
        yield x - 1, y + figure.entry
    if figure.key in marks.after:
        yield x + figure.width - (not figure.station and not isinstance(figure.key, Part)), y + figure.exit


def painted(whole: Figure, rows: range, marks: Marks = NO_MARKS) -> list[Line]:
    joints: dict[int, dict[int, int]] = {row: {} for row in rows}
    over: dict[int, dict[int, Line]] = {row: {} for row in rows}
    for x, y, figure in within(whole, rows):
        for rail in figure.rails:
            _lay(rail, x, y, joints, rows)
        texts = [(x + a, y + b, [Piece(sign)]) for a, b, sign in figure.signs]
        if figure.station:
            lines = _station(figure.station, figure, figure.key in marks.passed)
            texts += [(x, row, line) for row, line in enumerate(lines, y)]
        texts += [(a, b, [Piece(DOT, "dot")]) for a, b in dots(x, y, figure, marks)]
        for column, row, line in texts:
            if row in rows:
                over[row][column] = line
    return [_line(joints[row], over[row]) for row in rows]


def _lay(rail: Rail, x: int, y: int, joints: dict[int, dict[int, int]], rows: range) -> None:
    for (x1, y1), (x2, y2) in pairwise(rail):
        if y1 != y2:
            top, low, column = y + min(y1, y2), y + max(y1, y2), x + x1
            for row in range(max(top, rows.start), min(low + 1, rows.stop)):
                joints[row][column] = joints[row].get(column, 0) | _UP * (row > top) | _DOWN * (row < low)
        elif (cells := joints.get(y + y1)) is not None:
            left, right = x + min(x1, x2), x + max(x1, x2)
            for column in range(left, right + 1):
                cells[column] = cells.get(column, 0) | _LEFT * (column > left) | _RIGHT * (column < right)


def _station(station: Station, figure: Figure, passed: bool) -> list[Line]:
    _, text, symbol, terminal = station
    fact = None if symbol is None else SymbolFact(symbol) if terminal else Link(SymbolFact(symbol))
    role = "terminal" if terminal else "helper" if symbol is None else "nonterminal"
    name, edge = Piece(text, f"{role} marked" if passed else role, fact), "handle" if passed else "dim"
    if figure.height == 1:
        left, right = "⟦⟧" if passed else "  " if terminal else "[]"
        return [[Piece(left, edge), name, Piece(right, edge)]]
    signs = list(_PASSED if passed else _TERMINAL if terminal else _NONTERMINAL)
    first, bar, second, left, right, third, fourth = signs
    bar *= figure.width - 2
    middle = [Piece(f"{left} ", edge), name, Piece(f" {right}", edge)]
    return [[Piece(first + bar + second, edge)], middle, [Piece(third + bar + fourth, edge)]]


def _line(joints: dict[int, int], over: dict[int, Line]) -> Line:
    line: Line = []
    used = 0
    for column, pieces in [*sorted(over.items()), (max(joints, default=-1) + 1, [])]:
        if column > used:
            line.append(Piece("".join(_JOINTS[joints.get(x, 0)] for x in range(used, column)), "dim"))
        line += pieces
        used = column + width(pieces)
    return line
