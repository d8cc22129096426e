"""The current step above the table of all steps."""

from collections.abc import Iterable

from grammar_tui.explain.facts import Fact, StepFact
from grammar_tui.explain.steps import in_words, tree_words
from grammar_tui.model.words import count
from grammar_tui.parsing.glr_trace import GLRTrace
from grammar_tui.parsing.trace import Move, Trace
from grammar_tui.render.lines import Line, Piece, clipped, wrapped
from grammar_tui.render.stacks import stack_lines
from grammar_tui.render.trace import History, form_line, input_line, move_role, stack_line
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.space import wishes
from grammar_tui.tui.state.session import Session

LABEL = 6


def run_hints(session: Session) -> tuple[str, ...]:
    """The way to a run's error, and from there the way past it."""
    trace = session.trace
    if trace and trace.moves[session.step] == Move.ERROR:
        found = trace.errors[trace.arguments[session.step]].diagnosis
        return ("to_fault", "working_run", "pick_recovery") if found and found.method else ("pick_recovery",)
    return ("continue(True)",) if trace and trace.errors and session.step < trace.errors[-1].step else ()


class StepperPage(Page):
    """Its cursor is the session's step."""

    title = "Stepper"

    @property
    def hints(self) -> tuple[str, ...]:
        trace, step = self.session.trace, self.session.step
        if isinstance(trace, GLRTrace):
            return run_hints(self.session) or (("autoplay",) if trace.trees in (0, 1) else ("tree(1)", "autoplay"))
        if trace and step in trace.forks:
            return "other_action", "versus"
        return run_hints(self.session) or ("autoplay",)

    def subject(self) -> object:
        return self.session.trace

    @property
    def trace(self) -> Trace:
        assert self.session.trace
        return self.session.trace

    def wish(self) -> wishes.Wish:
        return wishes.for_stepper(self.session)

    def build(self) -> None:
        self.history = History(self.trace, self.width)

    def count(self) -> int:
        return len(self.trace)

    def header(self) -> list[Line]:
        trace, step, size = self.trace, self.session.step, self.width - LABEL
        action = [Piece("next  ", "dim"), Piece(in_words(trace, step), f"{move_role(trace, step)} heading")]
        if step in trace.forks:
            action.insert(1, Piece("✗ ambiguous; " if trace.ambiguities else "✗ conflict; ", "bad"))
        words = wrapped(action, self.width, LABEL)
        if trace.moves[step] in (Move.ERROR, Move.STOP) and (found := trace.errors[trace.arguments[step]].diagnosis):
            words += wrapped([Piece("why   ", "dim"), Piece(found.advice)], self.width, LABEL)
        room = max(self.height - (5 if trace.moves[step] == Move.ERROR else 6), 1)
        if len(words) > room:
            words[room - 1 :] = [clipped([*words[room - 1], Piece(" " * self.width)], self.width)]
        lines = [
            [Piece("stack ", "dim"), *stack_line(trace, step, size)],
            [Piece("input ", "dim"), *input_line(trace, step, size)],
            [Piece("form  ", "dim"), *form_line(trace, step, size, self.session.forests)],
            *words,
        ]
        if isinstance(trace, GLRTrace) and trace.most_alive > 1:
            # The stacks take the place of the form. Their room is the same at each step, so that nothing jumps.
            room = max(
                min(trace.most_alive + bool(trace.joined), (self.height - 2) // 2, self.height - len(words) - 2), 1
            )
            stacks = stack_lines(trace, step, lines[0][1:], size, room)
            lines = [*stacks, *[[]] * (room - len(stacks)), lines[1], *words]
            if self.height < len(lines) + 5:
                return lines
        if self.height > len(lines) + 7:
            lines.append([])
        return [*lines, self.history.title()] if self.height > len(lines) + 1 else lines

    def line(self, row: int) -> Line:
        number, *rest = self.history.line(row)
        return [number._replace(fact=StepFact(row)), *rest]

    def get(self, row: int) -> Line:
        line = super().get(row)
        if not self.ready or row < self.session.step:
            return line
        role = "lit" if row == self.session.step else "dim"
        return [piece._replace(role=f"{piece.role} lit" if role == "lit" else role) for piece in line]

    def mark(self, row: int) -> str:
        return "▶" if self.ready and row == self.session.step else " "

    def cursor(self) -> Piece | None:
        return None

    def selected(self) -> Fact | None:
        return StepFact(self.row) if self.ready else None

    def move(self, rows: int, columns: int) -> None:
        self.row = max(min(self.row + rows + columns, len(self) - 1), 0)

    def go_to(self, facts: Iterable[Fact]) -> bool:
        self.row = self.session.step
        return True

    def caption(self) -> str:
        trace = self.session.trace
        if trace is None:
            return ""
        verdict = f"accepts, {len(trace.unread):,} unread" if trace.unread else "accepts"
        verdict += ", ambiguous" * bool(trace.ambiguities)
        if trace.errors:
            verdict = count(len(trace.errors), "error") if trace.errors[1:] else "rejects"
            if len(trace.tokens.source.lines) > 2:
                line = trace.tokens.source.line_of(trace.tokens.span(trace.errors[0].position).start)
                verdict += f"{', the first' if trace.errors[1:] else ''} on line {line}"
        if isinstance(trace, GLRTrace):
            verdict = f"GLR {verdict}, {tree_words(trace)}" if trace.accepted else f"GLR {verdict}"
        return f"step {self.session.step + 1:,} of {len(trace):,} · {verdict}"
