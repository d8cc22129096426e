"""Breakpoints, and the other ways to jump through a trace."""

import sys
from array import array
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property
from typing import Literal, NamedTuple

from grammar_tui.model.citing import whole_text
from grammar_tui.model.forest import NONE, integers
from grammar_tui.model.grammar import END
from grammar_tui.model.text_rows import line_lengths
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.parsing.trace import Move

_APPLIES = (Move.REDUCE, Move.PREDICT)


class Breakpoint(NamedTuple):
    """Rules and symbols are held by their text, so that a breakpoint outlives an edit or a change of method."""

    kind: Literal["rule", "symbol", "state", "position", "cell", "conflict", "error"]
    text: str = ""
    number: int = 0

    def __str__(self) -> str:
        return {
            "rule": f"rule {self.text}",
            "symbol": f"symbol {self.text}",
            "state": f"state {self.number}",
            "position": f"token {self.number + 1} of the input",
            "cell": f"the cell of state {self.number} on {self.text}",
        }.get(self.kind, f"any {self.kind}")


def _occurrences(data: bytes, value: int, start: int, forward: bool) -> Iterator[int]:
    """Indices after or before `start` of a value in a packed array, found at the speed of C."""
    size = integers().itemsize
    needle = value.to_bytes(size, sys.byteorder, signed=True)
    at = data.find(needle, (start + 1) * size) if forward else data.rfind(needle, 0, start * size)
    while at >= 0:
        if at % size == 0:
            yield at // size
        at = data.find(needle, at + 1) if forward else data.rfind(needle, 0, at + size - 1)


class Navigator:
    def __init__(self, forests: StepForests) -> None:
        self.forests, self.trace = forests, forests.trace

    @cached_property
    def columns(self) -> dict[str, bytes]:
        """One value a step."""
        trace = self.trace
        kinds = trace.tokens.kinds + array("i", [END])
        by_step = {
            "argument": trace.arguments,
            "position": trace.positions,
            "state": integers(map(trace.states.__getitem__, trace.tops)),
            "lookahead": integers(map(kinds.__getitem__, trace.positions)),
        }
        return {name: values.tobytes() for name, values in by_step.items()}

    @cached_property
    def line_lengths(self) -> list[Counter[int]]:
        return line_lengths(self.trace.tokens.source)

    def _hits(self, point: Breakpoint, step: int, forward: bool) -> Iterator[int]:
        """For each thing that the breakpoint watches, the nearest step at which it stops."""
        trace, grammar = self.trace, self.trace.grammar

        def nearest(column: str, value: int, test: Callable[[int], bool]) -> Iterator[int]:
            found = next(filter(test, _occurrences(self.columns[column], value, step, forward)), None)
            return iter(() if found is None else (found,))

        def arrives(at: int) -> bool:
            return at == 0 or trace.positions[at] != trace.positions[at - 1]

        symbol = grammar.labels.index(point.text) if point.text in grammar.labels else NONE
        if point.kind in ("conflict", "error"):
            steps = trace.forks if point.kind == "conflict" else (error.step for error in trace.errors)
            yield from (at for at in steps if (at > step if forward else at < step))
        elif point.kind == "position":
            yield from nearest("position", point.number, arrives)
        elif point.kind in ("state", "cell"):
            yield from nearest(
                "state",
                point.number,
                lambda at: point.kind == "state" or trace.tokens.kind(trace.positions[at]) == symbol,
            )
        elif point.kind == "symbol" and 0 <= symbol < grammar.terminal_count:
            yield from nearest("lookahead", symbol, arrives)
        else:
            for rule in grammar.rules:
                if (
                    rule.lhs == symbol
                    if point.kind == "symbol"
                    else point.text.startswith(grammar.labels[rule.lhs])
                    and point.text in (grammar.show(rule), whole_text(grammar, rule))
                ):
                    yield from nearest("argument", rule.number, lambda at: trace.moves[at] in _APPLIES)

    def next_stop(self, points: Iterable[Breakpoint], step: int, forward: bool) -> tuple[int, Breakpoint | None]:
        """Without a breakpoint on the way, the last or the first step."""
        hits = [(at, point) for point in points for at in self._hits(point, step, forward)]
        if not hits:
            return len(self.trace) - 1 if forward else 0, None
        return min(hits) if forward else max(hits)

    def is_unit_reduction(self, step: int) -> bool:
        trace = self.trace
        return trace.moves[step] == Move.REDUCE and len(trace.grammar.rules[trace.arguments[step]].rhs) == 1

    def _is_passed(self, points: Collection[Breakpoint], step: int) -> bool:
        """Whether the step carries on a chain of unit reductions, and nothing about it calls for a stop."""
        trace, grammar = self.trace, self.trace.grammar
        if not (0 < step < len(trace) - 1 and self.is_unit_reduction(step) and self.is_unit_reduction(step - 1)):
            return False
        if step in trace.forks or step in trace.notes or step in trace.overruled:
            return False
        if trace.tops[step] != trace.after(step - 1) or trace.positions[step] != trace.positions[step - 1]:
            return False  # another of a GLR parser's stacks
        rule, state = grammar.rules[trace.arguments[step]], trace.states[trace.tops[step]]
        here = (
            Breakpoint("rule", grammar.show(rule)),
            Breakpoint("symbol", grammar.labels[rule.lhs]),
            Breakpoint("state", number=state),
            Breakpoint("cell", trace.tokens.label(grammar, trace.positions[step]), state),
        )
        return not any(point in points for point in here)

    def past_chain(self, points: Collection[Breakpoint], step: int, direction: int) -> int:
        """The next step in that direction which is not inside a chain of unit reductions."""
        step = max(min(step + direction, len(self.trace) - 1), 0)
        while self._is_passed(points, step):
            step += direction
        return step

    def step_over(self, step: int) -> int:
        """The first step that looks at the next token."""
        later = _occurrences(self.columns["position"], self.trace.positions[step] + 1, step, True)
        return next(later, len(self.trace) - 1)

    def step_of_token(self, position: int) -> int | None:
        """The step that reads the token, or else the last that looks at it."""
        return next(_occurrences(self.columns["position"], position, len(self.trace), False), None)

    def step_out(self, step: int) -> int:
        """The step that finishes the innermost rule under way."""
        trace, forests, last = self.trace, self.forests, len(self.trace) - 1
        if step == last:
            return last
        forest, node = forests.forest, forests.node_at(step)
        parent = NONE if node == NONE else forest.parents[node]
        if parent == NONE:
            return last
        after = parent + forest.sizes[parent]
        found = (forest.steps[after] if after < len(forest) else NONE) if trace.top_down else forest.steps[parent]
        return found if found > step else last
