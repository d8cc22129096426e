"""Two runs on one input, in lockstep."""

from collections.abc import Iterator

from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.steps import brief, rule_of
from grammar_tui.model.words import count
from grammar_tui.parsing.trace import Trace
from grammar_tui.render.lines import Line, Piece, clipped, padded
from grammar_tui.render.trace import move_role, stack_line


def first_difference(one: Trace, other: Trace) -> int | None:
    """The first step on which the runs do different things. State numbers do not count."""
    for step in range(min(len(one), len(other))):
        same = one.moves[step] == other.moves[step] and one.positions[step] == other.positions[step]
        if not same or rule_of(one, step) != rule_of(other, step):
            return step
    return None


def outcome(trace: Trace) -> str:
    return f"{'accepts' if trace.accepted else 'rejects'} after {count(len(trace), 'step')}"


def columns(left: Line, right: Line, size: int) -> Line:
    half = (size - 3) // 2
    return [*padded(clipped(left, half), half), Piece(" ┆ ", "dim"), *clipped(right, half)]


def margin(traces: list[Trace]) -> int:
    """The width of a step's number and mark."""
    return len(str(max(map(len, traces)))) + 3


def lockstep_line(traces: list[Trace], step: int, differs: int | None, size: int) -> Line:
    digits = margin(traces) - 3
    room = (size - digits - 6) // 2
    sides = [
        [*padded(stack_line(t, step, room // 2, False), room // 2 + 1), Piece(brief(t, step), move_role(t, step))]
        if step < len(t)
        else []
        for t in traces
    ]
    mark = Piece("≠ ", "bad") if step == differs else Piece("  ")
    return [Piece(f"{step + 1:>{digits}} ", "dim"), mark, *columns(sides[0], sides[1], size - digits - 3)]


def lockstep_lines(traces: list[Trace], size: int) -> Iterator[Line]:
    size, differs = min(size, 120), first_difference(*traces)
    indent = margin(traces)
    left, right = ([Piece(f"{METHODS[trace.method].title} {outcome(trace)}", "heading")] for trace in traces)
    yield [Piece(" " * indent), *columns(left, right, size - indent)]
    yield from (lockstep_line(traces, step, differs, size) for step in range(max(map(len, traces))))
    yield [
        Piece("The two runs make the same moves." if differs is None else f"They first differ at step {differs + 1}.")
    ]
