"""A page is a list of lines with a cursor. Only the lines in view are ever made."""

from collections.abc import Hashable, Iterable, Sequence

from grammar_tui.explain.facts import Fact
from grammar_tui.model.words import visible
from grammar_tui.model.written import DISPLAY
from grammar_tui.render.lines import Line, Piece, plain, width, width_of, wrapped
from grammar_tui.tui.space.wishes import MODEST, Wish
from grammar_tui.tui.state.session import Session


class Page:
    """As it stands, a page shows `self.lines`. Long pages override `count` and `line` instead."""

    title = ""
    usual_hints: tuple[str, ...] = ()
    frozen_labels = False  # each row's label stays in view when the page scrolls sideways
    gutter = True  # a column for the marks of lit rows

    def __init__(self, session: Session) -> None:
        self.session = session
        self.row = self.column = 0  # the column counts the selectable pieces of the row
        self.top = self.left = 0
        self.width = self.height = 0
        self.lines: list[Line] = []
        self.ready = False
        self._subject: object = None
        self._key: Hashable = None
        self._made: dict[int, Line] = {}

    @property
    def hints(self) -> tuple[str, ...]:
        """The actions that the footer offers here."""
        return self.usual_hints

    @property
    def offered(self) -> bool:
        """Whether the page has a tab just now."""
        return True

    @property
    def spreads(self) -> bool:
        """Whether it takes the screen's width while it is open, with only the stepper below."""
        return False

    def wish(self) -> Wish:
        """The room that it would like. It must be cheap, and the same at every step; the page may not be built."""
        return MODEST

    def subject(self) -> object:
        """What the page shows, or None while that is missing. A new subject resets the cursor."""
        return self.session.analysis

    def variant(self) -> Hashable:
        """Whatever else the lines depend on."""
        return None

    def build(self) -> None:
        """Called whenever the subject, the variant or the width has changed."""

    def count(self) -> int:
        return len(self.lines)

    def line(self, row: int) -> Line:
        return self.lines[row]

    def header(self) -> list[Line]:
        """Lines that stay in place above the others."""
        return []

    def caption(self) -> str:
        """For the pane's bottom border."""
        return ""

    def find(self, fact: Fact) -> int | None:
        """The row that shows the fact."""
        return next((row for row, line in enumerate(self.lines) if any(p.fact == fact for p in line)), None)

    def prepare(self, size: int, height: int) -> None:
        subject = self.subject()
        self.width, self.height, self.ready = size, height, subject is not None
        key = (size, DISPLAY.expanded, self.variant() if self.ready else self._excuse())
        if subject is not self._subject:
            self.row = self.column = self.top = self.left = 0
        elif key == self._key:
            return
        self._subject, self._key, self.lines = subject, key, []
        self._made.clear()
        if self.ready:
            self.build()
        else:
            self.say(self._excuse())
        self.row = max(min(self.row, len(self) - 1), 0)

    def drop_if_stale(self) -> None:
        """For a page that cannot be built just now. A key must not find facts of an old table or run in it."""
        if self.subject() is not self._subject:
            self.ready, self.lines, self._subject, self._key = False, [], None, None
            self.row = self.column = self.top = self.left = 0
            self._made.clear()

    def _excuse(self) -> str:
        session = self.session
        if session.analysis is None and session.read_fault:
            return "The grammar has an error. Press e to edit it." if session.source and session.source.text else ""
        if session.fault:
            return str(session.fault)
        return f"{session.busy}  (esc stops)" if session.busy else ""

    def say(self, text: str, role: str = "dim") -> None:
        self.lines += wrapped([Piece(visible(text), role)], self.width)

    def __len__(self) -> int:
        return self.count() if self.ready else len(self.lines)

    def __bool__(self) -> bool:
        return True

    def get(self, row: int) -> Line:
        if not 0 <= row < len(self):
            return []
        if row not in self._made:
            if len(self._made) > 400:
                self._made.clear()
            self._made[row] = self.line(row) if self.ready else self.lines[row]
        return self._made[row]

    def forget_lines(self) -> None:
        self._made.clear()

    def mark(self, row: int) -> str:
        """The sign in the gutter."""
        first = next((piece.fact for piece in self.get(row) if piece.fact), None)
        return "●" if self.session.has_breakpoint(first) else "▶" if first in self.session.lights else " "

    # The cursor.

    def targets(self, row: int) -> list[Piece]:
        return [piece for piece in self.get(row) if piece.fact]

    def cursor(self) -> Piece | None:
        targets = self.targets(self.row)
        return targets[min(self.column, len(targets) - 1)] if targets else None

    def selected(self) -> Fact | None:
        piece = self.cursor()
        return piece.fact if piece else None

    def move(self, rows: int, columns: int) -> None:
        if columns:
            last = len(self.targets(self.row)) - 1
            wanted = min(self.column, last) + columns
            if not 0 <= wanted <= last:
                self.left = max(min(self.left + 8 * columns, self.widest() - self.width), 0)
            self.column = max(min(wanted, last), 0)
        if rows:
            row = max(min(self.row + rows, len(self) - 1), 0)
            # Step over blank lines and prose, but never over more than is in view.
            ahead = range(row, row + max(self.height - 2, 1) * (1 if rows > 0 else -1), 1 if rows > 0 else -1)
            self.row = next((r for r in ahead if self.targets(r)), row) if abs(rows) == 1 else row

    def go_to(self, facts: Iterable[Fact]) -> bool:
        """Put the cursor on the first of these that the page shows."""
        for fact in facts if self.ready else ():
            row = self.find(fact)
            if row is not None:
                self.row = row
                self.column = next((n for n, piece in enumerate(self.targets(row)) if piece.fact == fact), 0)
                return True
        return False

    def follow(self, lights: Sequence[Fact]) -> None:
        self.go_to(lights)

    def bookmark(self) -> Hashable:
        """What a page that shows one of many things needs, besides its cursor, to come back from a jump."""
        return None

    def reopen(self, bookmark: Hashable) -> None:
        """Show that again."""

    def click(self, row: int, x: int) -> None:
        self.row, used, before = row, 0, 0
        for piece in self.get(row):
            if used > x + self.left:
                break
            used += width_of(piece.text)
            before += piece.fact is not None
        self.column = max(before - 1, 0)

    def scroll_sideways(self) -> None:
        """Bring the cursor into view."""
        line, piece = self.get(self.row), self.cursor()
        if piece is not None:
            start = width(line[: next(n for n, other in enumerate(line) if other is piece)])
            end = start + width_of(piece.text) + 2
            self.left = 0 if end <= self.width else min(max(self.left, end - self.width), start)

    def widest(self) -> int:
        return max((width(self.get(row)) for row in range(self.top, self.top + self.height)), default=0)

    def text(self) -> str:
        """All that is in view, as plain text."""
        header = self.header() if self.ready else []
        return "\n".join(
            map(plain, header + [self.get(r) for r in range(self.top, self.top + self.height - len(header))])
        )
