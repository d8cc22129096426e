"""The input as text and as tokens."""

from bisect import bisect_left
from collections.abc import Hashable, Sequence

from grammar_tui.explain.facts import Fact, TokenFact
from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.model.text_rows import TextRows
from grammar_tui.model.words import listing, shorten, visible
from grammar_tui.render.lines import Line, Piece, padded
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.pages.stepper import run_hints

SHORT_INPUT = 40  # tokens; a short list of names is all there in the stepper


class _InputPage(Page):
    @property
    def hints(self) -> tuple[str, ...]:
        return (*run_hints(self.session), "breakpoint")

    def subject(self) -> object:
        return self.session.trace

    @property
    def tokens(self) -> Tokens:
        assert self.session.trace
        return self.session.trace.tokens

    @property
    def offered(self) -> bool:
        trace = self.session.trace
        return trace is not None and (
            not trace.tokens.by_name or trace.tokens.from_log or len(trace.tokens) > SHORT_INPUT
        )

    def current(self) -> int:
        assert self.session.trace
        return self.session.trace.positions[self.session.step]

    def follow(self, lights: Sequence[Fact]) -> None:
        if self.ready and len(self.tokens):
            chosen = [fact for fact in lights if isinstance(fact, TokenFact)]
            self.go_to([*chosen, TokenFact(min(self.current(), len(self.tokens) - 1))])


class TextPage(_InputPage):
    """Long lines are folded into rows, so that a one-line file of a megabyte is as quick as any."""

    title = "Text"
    _folded: Hashable = None

    def variant(self) -> Hashable:
        return self.session.step

    def build(self) -> None:
        source, forests, navigator = self.tokens.source, self.session.forests, self.session.navigator
        assert forests
        assert navigator
        self.digits = len(str(len(source.lines)))
        if self._folded != (self.tokens, self.width):
            self._folded, room = (self.tokens, self.width), max(self.width - self.digits - 2, 8)
            self.rows = TextRows(source, navigator.line_lengths, room)
        self.handle = forests.handle_tokens(self.session.step)
        self.errors = {error.position for error in forests.trace.errors}

    def count(self) -> int:
        return len(self.rows)

    def line(self, row: int) -> Line:
        tokens, text = self.tokens, self.tokens.source.text
        first, end = self.rows.start(row), self.rows.start(row + 1)
        start = first
        number, column = tokens.source.locate(start)
        line = [Piece(f"{number if column == 1 else '':>{self.digits}} ", "dim")]
        for position in range(bisect_left(tokens.ends, start), bisect_left(tokens.starts, end)):
            if tokens.starts[position] < tokens.ends[position] == first:
                continue
            begin, finish = max(tokens.starts[position], start), min(tokens.ends[position], end)
            role = "conflict" if position in self.errors else "handle marked" if position in self.handle else ""
            shown = _shown(text[begin:finish]) or ("↵" if begin < finish else "⇤" * (position in self.errors))
            if position == self.current():
                shown, role = "•" * (tokens.starts[position] >= first) + shown, f"{role} lit marked"
            line += [Piece(_shown(text[start:begin]), "dim"), Piece(shown, role, TokenFact(position))]
            start = finish
        return [*line, Piece(_shown(text[start:end]), "dim")]

    def find(self, fact: Fact) -> int | None:
        if isinstance(fact, TokenFact):
            return self.rows.row_of(self.tokens.span(fact.position).start)
        return None

    def mark(self, row: int) -> str:
        if self.ready and row == self.find(TokenFact(self.current())):
            return "▶"
        return "●" if any(self.session.has_breakpoint(piece.fact) for piece in self.targets(row)) else " "

    def caption(self) -> str:
        return (
            "line {}, column {}".format(*self.tokens.source.locate(self.tokens.span(self.current()).start))
            if self.ready
            else ""
        )


def _shown(text: str) -> str:
    return visible(text.removesuffix("\n").removesuffix("\r").replace("\t", " "))


class TokensPage(_InputPage):
    title = "Tokens"

    def count(self) -> int:
        return len(self.tokens)

    def header(self) -> list[Line]:
        return [self._row("#", "line:col", Piece("text", "heading"), Piece("terminal", "heading"), "also matches")]

    def _row(self, number: str, place: str, text: Piece, terminal: Piece, others: str) -> Line:
        digits = len(str(len(self.tokens)))
        return [
            Piece(f"{number:>{digits}} {place:<9}", "dim"),
            *padded([text], 17),
            *padded([terminal], 16),
            Piece(f" {others}", "dim"),
        ]

    def line(self, row: int) -> Line:
        tokens, analysis = self.tokens, self.session.analysis
        assert analysis
        labels, kind, (start, end) = analysis.grammar.labels, tokens.kinds[row], tokens.span(row)
        found = [] if tokens.by_name else analysis.input_reader.rivals(tokens, row)
        others = [
            labels[t] + ("" if stop == end else f" ({visible(shorten(tokens.source.text[start:stop], 12))})")
            for stop, t, *_ in found or ()
        ]
        if found is None:
            others = ["(too slow to tell)"]
        text = Piece(visible(shorten(tokens.text(row), 16)), "", TokenFact(row))
        terminal = Piece("no terminal", "bad") if kind == UNKNOWN else Piece(labels[kind], "terminal")
        return self._row(str(row + 1), "{}:{}".format(*tokens.source.locate(start)), text, terminal, listing(others))

    def find(self, fact: Fact) -> int | None:
        return fact.position if isinstance(fact, TokenFact) and fact.position < len(self.tokens) else None

    def mark(self, row: int) -> str:
        return "▶" if self.ready and row == self.current() else super().mark(row)
