"""What a group of commands may ask of the screen."""

from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Literal, Protocol, TypeVar

from textual.timer import Timer

from grammar_tui.explain.facts import Answer, Fact
from grammar_tui.render.lines import Line
from grammar_tui.tui.pages.boxes.versus import SteppedPage
from grammar_tui.tui.widgets.dialogs import Dialog, Offer

Value = TypeVar("Value")
Severity = Literal["information", "warning", "error"]


class View(Protocol):
    @property
    def selection(self) -> Fact | None:
        """What is under the cursor."""

    @property
    def boxes(self) -> Sequence[object]:
        """Those that are open over the panes, the topmost last."""

    # Say, ask and show.

    def say(self, text: str, severity: Severity = "information") -> None: ...

    def ask(self, dialog: Dialog[Value], then: Callable[[Value], object]) -> None: ...

    def choose(self, question: str, choices: Mapping[str, Callable[[], object]]) -> None: ...

    def show_text(self, title: str, make: Callable[[int], Iterable[Line]], offers: Sequence[Offer] = ()) -> None: ...

    def show_answer(self, answer: Answer) -> None: ...

    def show_steps(self, page: SteppedPage) -> None: ...

    def show_palette(self) -> None: ...

    # Follow the session.

    def go_to_step(self, step: int) -> None: ...

    def redraw(self) -> None: ...

    def recompute(self, then: Callable[[], object] | None = None) -> None:
        """Make whatever the session now lacks. Call after every change to it."""

    # Work for later.

    def start(self, group: str, work: Callable[[], Awaitable[None]]) -> None:
        """Run in the background, in place of any earlier work of the group."""

    def cancel(self, group: str) -> bool:
        """Whether the group had any work."""

    def run_later(self, action: str) -> None: ...

    def call_after_refresh(self, callback: Callable[[], object]) -> bool: ...

    def set_timer(self, delay: float, callback: Callable[[], Awaitable[None] | None]) -> Timer: ...

    def set_interval(self, interval: float, callback: Callable[[], None]) -> Timer: ...

    # The terminal.

    def copy_to_clipboard(self, text: str) -> None: ...

    def suspend(self) -> AbstractContextManager[None]: ...

    def exit(self) -> None: ...
