"""A step's stack, input and sentential form, and the textbook's table of moves."""

from collections.abc import Iterator
from itertools import islice

from grammar_tui.explain.steps import brief, handle_size
from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.grammar import END
from grammar_tui.parsing.glr_trace import GLRTrace
from grammar_tui.parsing.trace import Move, Trace
from grammar_tui.render.lines import (
    SPACE,
    Line,
    Piece,
    around,
    clipped,
    padded,
    spaced,
    styled,
    symbol_piece,
    width,
)
from grammar_tui.render.stacks import lanes, lanes_width

MOVE_ROLES = {
    Move.ACCEPT: "good",
    Move.ERROR: "bad",
    Move.STOP: "bad",
    Move.RETURN: "warning",
    Move.FORK: "dot",
    Move.MERGE: "dot",
    Move.DIE: "warning",
    **dict.fromkeys((Move.POP, Move.SKIP, Move.INSERT, Move.RESUME), "warning"),
    Move.REDUCE: "reduce",
    Move.PREDICT: "reduce",
}


def move_role(trace: Trace, step: int) -> str:
    return MOVE_ROLES.get(Move(trace.moves[step]), "")


def _cells(trace: Trace, step: int, size: int) -> tuple[list[int], bool]:
    """The top of the stack, top first, as far as could fit; and whether that is all of it."""
    most = size // 2 + 1
    cells = list(islice(trace.stack(trace.tops[step]), most + 1))
    return cells[:most], len(cells) <= most


def _with_handle(entries: list[Line], trace: Trace, step: int) -> Line:
    """Join the entries of a bottom-up stack, and bracket the handle."""
    split = max(len(entries) - handle_size(trace, step), 0)
    line = [piece for entry in entries[:split] for piece in (*entry, SPACE)]
    if trace.moves[step] != Move.REDUCE:
        return line[:-1]
    handle = [piece for entry in entries[split:] for piece in (*entry, SPACE)][:-1] or [Piece("ε")]
    return [*line, Piece("⟦", "handle"), *styled(handle, "marked"), Piece("⟧", "handle")]


def stack_line(trace: Trace, step: int, size: int, handle: bool = True) -> Line:
    if trace.moves[step] == Move.CHART:
        return []
    grammar = trace.grammar
    cells, whole = _cells(trace, step, size)
    if trace.top_down:
        pieces = [symbol_piece(grammar, trace.symbols[cell]) for cell in cells]
        if pieces and handle:
            pieces[:1] = styled(pieces[:1], "marked")
        return clipped(spaced([*pieces, Piece(grammar.labels[END], "dim")]), size)
    if trace.has_states:
        entries = [
            [symbol_piece(grammar, trace.symbols[c]), Piece(f" {trace.states[c]}", "dim")] for c in reversed(cells)
        ]
    else:
        signs = [Piece(f"{trace.signs[c]} " if trace.signs.get(c) else "", "dot") for c in reversed(cells)]
        entries = [
            [sign, symbol_piece(grammar, trace.symbols[c])] for sign, c in zip(signs, reversed(cells), strict=True)
        ]
    if whole:
        entries.insert(0, [Piece("0" if trace.has_states else grammar.labels[END], "dim")])
    line = _with_handle(entries, trace, step) if handle else [p for entry in entries for p in (*entry, SPACE)][:-1]
    facing = [Piece(f" {trace.facing[step]}", "dot")] if trace.facing.get(step) else []
    return clipped([*line, *facing], size, keep_end=True)


def _tokens(trace: Trace, start: int, end: int) -> Line:
    tokens = trace.tokens
    return spaced(
        Piece(tokens.label(trace.grammar, at), "bad" if tokens.kind(at) == UNKNOWN else "terminal")
        for at in range(max(start, 0), min(end, len(tokens) + 1))
    )


def remaining_line(trace: Trace, step: int, size: int) -> Line:
    position = trace.positions[step]
    return clipped(_tokens(trace, position, position + size // 2 + 2), size)


def input_line(trace: Trace, step: int, size: int) -> Line:
    position, most = trace.positions[step], size // 2 + 2
    read = [Piece(piece.text, "dim") for piece in _tokens(trace, position - most, position)]
    lookahead, *rest = _tokens(trace, position, position + most)
    return around([*read, Piece(" • " if read else "• ", "dot")], [*styled([lookahead], "marked"), *rest], size)


def form_line(trace: Trace, step: int, size: int) -> Line:
    """The sentential form: stack then unread input, or for a top-down parser, read input then stack."""
    if trace.chart and (step < len(trace.chart) or not trace.trees):
        return clipped([Piece("none until the chart is full", "dim")], size)
    position, most = trace.positions[step], size // 2 + 2
    symbols = [symbol_piece(trace.grammar, trace.symbols[cell]) for cell in _cells(trace, step, size + 4)[0]]
    if trace.top_down:
        left = _tokens(trace, position - most, position)
        right = spaced([*styled(symbols[:1], "marked"), *symbols[1:]])
    else:
        left = _with_handle([[piece] for piece in reversed(symbols)], trace, step)
        right = _tokens(trace, position, min(position + most, len(trace.tokens)))
    return around(left, [SPACE, *right] if left and right else right, size) or [Piece("ε", "dim")]


class History:
    """The stack / input / action table. Columns are sized from a sample of the steps."""

    def __init__(self, trace: Trace, size: int) -> None:
        self.trace = trace
        self.size = size
        self.digits = len(str(len(trace)))
        self.forked = trace if isinstance(trace, GLRTrace) and trace.most_alive > 1 else None
        self.lanes_width = lanes_width(self.forked) if self.forked else 0
        room = size - self.digits - 6 - self.lanes_width
        sample = range(0, len(trace), len(trace) // 40 + 1)
        action = min(max(len(brief(trace, step)) for step in sample), max(room * 2 // 5, 6))
        stack = max(5, *(width(stack_line(trace, step, room, False)) for step in sample))
        unread = max(5, width(remaining_line(trace, 0, room)))
        room -= action
        self.input_width = max(min(unread, max(room - stack, room * 2 // 5)), 2)
        self.stack_width = max(min(stack + 4 * (len(sample) < len(trace)), room - self.input_width), 2)

    def _row(self, number: Piece, lane: Line, stack: Line, unread: Line, action: Line) -> Line:
        gap = Piece("  ")
        line = [
            number,
            gap,
            *padded(lane, self.lanes_width),
            *padded(stack, self.stack_width),
            gap,
            *padded(unread, self.input_width, True),
            gap,
        ]
        return [*line, *action]

    def title(self) -> Line:
        titles = ([Piece(title, "heading")] for title in ("stack", "input", "action"))
        return self._row(Piece(" " * self.digits), [], *titles)

    def line(self, step: int) -> Line:
        trace = self.trace
        action = [Piece(brief(trace, step), move_role(trace, step))]
        if trace.moves[step] == Move.CHART:  # there is no stack yet, and an item needs the room
            return [Piece(f"{step + 1:>{self.digits}}", "dim"), Piece("  "), *action]
        if step in trace.forks:
            action.insert(0, Piece("✗ ", "bad"))
        stack = stack_line(trace, step, self.stack_width, False)
        unread = remaining_line(trace, step, self.input_width)
        lane = lanes(self.forked, step) if self.forked else []
        return self._row(Piece(f"{step + 1:>{self.digits}}", "dim"), lane, stack, unread, action)

    def lines(self, first: int = 0) -> Iterator[Line]:
        yield self.title()
        yield from map(self.line, range(first, len(self.trace)))
