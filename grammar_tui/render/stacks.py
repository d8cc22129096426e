"""The stacks of a GLR parser: those alive at a step, and their lanes down the table of moves."""

from itertools import islice

from grammar_tui.parsing.glr_trace import MOST_STACKS, GLRTrace, Head
from grammar_tui.parsing.trace import SHIFT_CHOICE, Move
from grammar_tui.render.lines import SPACE, Line, Piece, clipped, padded, styled, symbol_piece, width

MOST_MERGED = 2  # other ways down that are shown for one stack
LABEL = 6
_MARKS = {Move.DIE: Piece("✗", "bad"), Move.ERROR: Piece("✗", "bad"), Move.ACCEPT: Piece("✓", "good")}


def heads_at(trace: GLRTrace, step: int) -> list[Head]:
    crowd, mover = trace.crowds.get(step), trace.movers[step]
    others = [head for head in crowd.heads if head.number != mover] if crowd else []
    return sorted([Head(mover, trace.tops[step], None, trace.positions[step]), *others])


def lanes_width(trace: GLRTrace) -> int:
    return len(str(trace.most_alive)) + 2 * min(trace.most_alive, MOST_STACKS) + 2


def lanes(trace: GLRTrace, step: int) -> Line:
    """A line for each stack, which branches off at a fork, and ends in another or in a cross."""
    mover, move, shown = trace.movers[step], Move(trace.moves[step]), min(trace.most_alive, MOST_STACKS)
    marks = {head.number: Piece("│", "dim") for head in heads_at(trace, step)}
    linked = [branch.number for branch in trace.branches.get(step, ())[:MOST_STACKS]]
    if move == Move.MERGE:
        linked = [mover, trace.arguments[step]] if trace.arguments[step] > 0 else [mover]
    low, high = min(linked, default=0), max(linked, default=0)
    for number in range(low + 1, min(high, shown + 1)):
        marks[number] = Piece("┼" if number in marks else "─", "dot")
    for number in linked:
        goes_on = (number == mover) == (move == Move.FORK)
        shapes = "├┼┤" if goes_on else "╭┬╮" if move == Move.FORK else "╰┴╯"
        marks[number] = Piece(shapes[2 if number == high else number > low], "dot")
    if len(linked) < 2:
        marks[mover] = Piece("┴", "dot") if linked else _MARKS.get(move, Piece("●", "dot"))
    line = padded([Piece(f"#{mover}", "dim")], len(str(trace.most_alive)) + 2)
    for number in range(1, shown + 1):
        line += [marks.get(number, SPACE), Piece("─", "dot") if low <= number < high else SPACE]
    return line


def _entries(trace: GLRTrace, cells: list[int], whole: bool) -> Line:
    line = [Piece("0" if whole else "…", "dim")]
    for cell in reversed(cells):
        line += [SPACE, symbol_piece(trace.grammar, trace.symbols[cell]), Piece(f" {trace.states[cell]}", "dim")]
    return line


def _stack(trace: GLRTrace, upper: list[int], top: int, size: int) -> Line:
    cells = [*upper, *islice(trace.stack(top), size // 4 + 1)]
    return clipped(_entries(trace, cells, not cells or trace.belows[cells[-1]] == 0), size, keep_end=True)


def _merged(trace: GLRTrace, step: int, head: Head, size: int) -> list[Line]:
    """The stacks that have merged into this one. A reduction has already chosen its way through its handle."""
    rule = trace.arguments[step] if (head.number, Move.REDUCE) == (trace.movers[step], trace.moves[step]) else head.plan
    chosen = len(trace.grammar.rules[rule].rhs) if rule and rule > 0 else 0
    cells = list(islice(trace.stack(head.top), size // 4))
    found = (
        _stack(trace, cells[:depth], other, size)
        for depth in range(chosen, len(cells))
        for when, other in trace.joined.get(cells[depth], ())[:MOST_MERGED]
        if when < step
    )
    return list(islice(found, MOST_MERGED))


def _status(trace: GLRTrace, step: int, head: Head) -> str:
    if head.plan is None:
        return "has shifted" if head.position > trace.positions[step] else ""
    return "waits to shift" if head.plan == SHIFT_CHOICE else f"will reduce by {head.plan}" if head.plan else "accepts"


def stack_lines(trace: GLRTrace, step: int, moving: Line, size: int, room: int) -> list[Line]:
    """At most `room` lines. `moving` is the stack that makes the step, as any LR parser's is drawn."""
    mover, heads = trace.movers[step], heads_at(trace, step)
    alive = trace.crowds[step].size if step in trace.crowds else 1
    kept = sorted(sorted(heads, key=lambda head: head.number != mover)[:room])
    spare, rows = room - len(kept), []
    for head in kept:
        if head.number == mover:
            rows.append((Piece(f"#{mover} ▶", "dot"), moving, ""))
        else:
            rows.append(
                (Piece(f"#{head.number}", "dim"), _stack(trace, [], head.top, size), _status(trace, step, head))
            )
        for line in _merged(trace, step, head, size)[: max(spare, 0)]:
            rows.append((Piece("  or", "dim"), styled(line, "dim"), f"merged into #{head.number}"))
            spare -= 1
    column = max(width(line) for _, line, _ in rows) + 2
    lines = [
        [*padded([label], LABEL), *padded(line, column), Piece(status if column + len(status) <= size else "", "dim")]
        for label, line, status in rows
    ]
    if alive > len(kept):
        more = Piece(f"  +{alive - len(kept):,} more", "warning")
        label, line, _ = rows[-1]
        lines[-1] = [*padded([label], LABEL), *clipped(line, size - len(more.text), keep_end=True), more]
    return lines
