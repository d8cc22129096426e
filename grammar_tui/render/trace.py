"""A step's stack, input and sentential form, and the textbook's table of moves."""

from collections.abc import Iterator
from itertools import islice

from grammar_tui.explain.steps import brief, handle_size
from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.forest import NONE
from grammar_tui.model.grammar import END
from grammar_tui.model.tree_view import is_large
from grammar_tui.model.words import shorten, visible
from grammar_tui.parsing.glr_trace import GLRTrace
from grammar_tui.parsing.step_forests import StepForests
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

MOST_TYPED = 24  # characters of one token
LEAST_INPUT = 7  # cells of the history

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


def _token(trace: Trace, position: int, typed: bool = True) -> Piece:
    """As it was typed, unless the input names its terminals or it has no text to see, as an indent."""
    tokens = trace.tokens
    if tokens.kind(position) == UNKNOWN:
        return Piece(tokens.label(trace.grammar, position), "bad")
    start, end = tokens.span(position)
    has_text = typed and not tokens.by_name and not (position and tokens.ends[position - 1] >= end)
    text = tokens.source.text[start : min(end, start + 4 * MOST_TYPED)].strip(" \t") if has_text else ""
    return Piece(visible(shorten(text, MOST_TYPED)) or tokens.label(trace.grammar, position), "terminal")


def _tokens(trace: Trace, start: int, end: int, typed: bool = True) -> Line:
    return spaced(_token(trace, at, typed) for at in range(max(start, 0), min(end, len(trace.tokens) + 1)))


def remaining_line(trace: Trace, step: int, size: int, typed: bool = False) -> Line:
    position = trace.positions[step]
    return clipped(_tokens(trace, position, position + size // 2 + 2, typed), size)


def input_line(trace: Trace, step: int, size: int) -> Line:
    """The current token is followed by its kind, where its text does not tell that."""
    position, most = trace.positions[step], size // 2 + 2
    read = [Piece(piece.text, "dim") for piece in _tokens(trace, position - most, position)]
    lookahead, *rest = _tokens(trace, position, position + most)
    label, current = trace.tokens.label(trace.grammar, position), styled([lookahead], "marked")
    if lookahead.text not in (label, label[1:-1]):
        current.append(Piece(f" ‹{label}›", "dot"))
    left = [*read, Piece(" • " if read else "• ", "dot")]
    if len(current) > 1:
        left = clipped(left, max(size - width(current) - 1, 4), keep_end=True)
    return around(left, [*current, *rest], size)


def form_line(trace: Trace, step: int, size: int, forests: StepForests | None = None) -> Line:
    """The sentential form: stack then unread input, or for a top-down parser, read input then stack.

    `forests` knows the text of the tokens that have been shifted.
    """
    if trace.chart and (step < len(trace.chart) or not trace.trees):
        return clipped([Piece("none until the chart is full", "dim")], size)

    def entry(cell: int) -> Piece:
        node = forests.nodes[cell] if forests and not trace.top_down else NONE
        read = forests.forest.tokens[node] if forests and node != NONE else NONE
        return symbol_piece(trace.grammar, trace.symbols[cell]) if read == NONE else _token(trace, read)

    position, most = trace.positions[step], size // 2 + 2
    symbols = [entry(cell) for cell in _cells(trace, step, size + 4)[0]]
    if trace.top_down:
        left = _tokens(trace, position - most, position)
        right = spaced([*styled(symbols[:1], "marked"), *symbols[1:]])
    else:
        left = _with_handle([[piece] for piece in reversed(symbols)], trace, step)
        right = _tokens(trace, position, min(position + most, len(trace.tokens)))
    return around(left, [SPACE, *right] if left and right else right, size) or [Piece("ε", "dim")]


def top_line(trace: Trace, step: int, size: int) -> Line:
    """The top of a bottom-up stack for a narrow column: whole names only, and no state but the top's."""
    cells, _ = _cells(trace, step, size)
    if trace.top_down or not trace.has_states or not cells:
        return stack_line(trace, step, size, False)
    top, *below = (symbol_piece(trace.grammar, trace.symbols[cell]) for cell in cells)
    line = [top, Piece(f" {trace.states[cells[0]]}", "dim")]
    if width(line) + 2 * bool(below) > size:
        line = [top]
    for index, piece in enumerate(below, 1):
        if width([piece, SPACE, *line]) + 2 * (index < len(below)) > size:
            return clipped([Piece("… " if width(line) + 2 <= size else "…", "dim"), *line], size)
        line[:0] = [piece, SPACE]
    return clipped(line, size)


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
        actions = sorted(len(brief(trace, step)) for step in sample)
        stack = max(5, *(width(stack_line(trace, step, room, False)) for step in sample))
        unread = max(5, width(remaining_line(trace, 0, room, True)))
        self.tight = is_large(trace.grammar) and actions[-1] + stack + unread > room
        if self.tight:  # the action tells most, then the top of the stack, then the next token
            self.input_width = max(min(unread, max(room // 8, LEAST_INPUT), room // 4), 2)
            room -= self.input_width
            action = min(max(actions[len(actions) * 9 // 10], room // 2), room * 2 // 3)
            self.stack_width = max(min(stack + 4, room - action), 2)
            return
        room -= min(actions[-1], max(room * 2 // 5, 6))
        self.input_width = max(min(unread, max(room - stack, room * 2 // 5)), 2)
        self.stack_width = max(min(stack + 4 * (len(sample) < len(trace)), room - self.input_width), 2)

    def _row(self, number: Piece, lane: Line, stack: Line, unread: Line, action: Line) -> Line:
        gap = Piece("  ")
        line = [
            number,
            gap,
            *padded(lane, self.lanes_width),
            *padded(stack, self.stack_width, self.tight and not self.trace.top_down),
            gap,
            *padded(unread, self.input_width, not self.tight),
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
        size = self.stack_width
        stack = top_line(trace, step, size) if self.tight else stack_line(trace, step, size, False)
        unread = remaining_line(trace, step, self.input_width, True)
        lane = lanes(self.forked, step) if self.forked else []
        return self._row(Piece(f"{step + 1:>{self.digits}}", "dim"), lane, stack, unread, action)

    def lines(self, first: int = 0) -> Iterator[Line]:
        yield self.title()
        yield from map(self.line, range(first, len(self.trace)))
