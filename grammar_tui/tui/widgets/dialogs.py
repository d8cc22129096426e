"""The boxes that open over the panes: a text to read, a line to type, a list to choose from."""

from collections.abc import Callable, Mapping, Sequence
from textwrap import wrap
from typing import ClassVar, Generic, NamedTuple, TypeVar

from textual.app import ComposeResult, RenderResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.events import Click, Key, Paste
from textual.renderables.background_screen import BackgroundScreen
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList, Static

from grammar_tui.explain.facts import Command, Fact, Link
from grammar_tui.model.words import visible
from grammar_tui.notation.files.decoding import plain_lines
from grammar_tui.tui.keys import Declaration
from grammar_tui.tui.pages.boxes.answer import AnswerPage
from grammar_tui.tui.pages.boxes.versus import SteppedPage
from grammar_tui.tui.widgets.backdrop import Backdrop
from grammar_tui.tui.widgets.painter import Painter
from grammar_tui.tui.widgets.pane import FAR, Pane

Value = TypeVar("Value")


class Dialog(ModalScreen[Value | None], Generic[Value]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "close")]

    from_paste: Callable[[str], Value] | None = None  # where several pasted lines are an answer
    perishable = False  # it shows the present grammar, and must go when that changes

    _laid_out = False

    def on_screen_resume(self) -> None:
        self.call_after_refresh(self._appear)

    def _appear(self) -> None:
        self._laid_out = True
        self.refresh()

    def _compositor_refresh(self) -> None:
        """Textual would paint a new box three times, once for each pass of its layout."""
        if self._laid_out:
            super()._compositor_refresh()

    def render(self) -> RenderResult:  # type: ignore[override]
        behind = super().render()
        return Backdrop(behind) if isinstance(behind, BackgroundScreen) else behind

    def close(self, value: Value | None) -> None:
        if not self.is_mounted:  # a key can be quicker than the box
            self.call_later(self.close, value)
        elif self.is_active:  # a second key may arrive before the box has gone
            self.dismiss(value)

    def action_close(self) -> None:
        self.close(None)

    def on_click(self, event: Click) -> None:
        if event.widget is self:
            self.close(None)


class Offer(NamedTuple):
    """A key of the debugger that also works inside a box, perhaps with an action of its own."""

    usual: str
    action: str = ""


class Reading(Dialog[Fact]):
    """Ends with the fact whose link the user took."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("q,backspace,question_mark", "close"),
        Binding("enter", "choose"),
    ]

    perishable = True

    def __init__(self, page: AnswerPage, painter: Painter, offers: Mapping[Declaration, str]) -> None:
        super().__init__()
        self.pane = Pane([page], painter)
        self.keys = {usual.keys: action for usual, action in offers.items()}
        page.keys = [*(f"{usual.label} {usual.short}" for usual in offers), "esc close"]

    def on_key(self, event: Key) -> None:
        if event.key in self.keys:
            event.stop()
            self.close(Command(self.keys[event.key]))

    def compose(self) -> ComposeResult:
        yield self.pane

    def on_mount(self) -> None:
        """A short answer gets a short box, which leaves the panes in view."""
        page = self.pane.page
        page.prepare(min(self.app.size.width * 94 // 100, 110) - 5, self.app.size.height)
        self.pane.styles.height = len(page) + 2

    def action_choose(self) -> None:
        fact = self.pane.page.selected()
        self.close(fact.target if isinstance(fact, Link) else fact)

    def on_pane_moved(self, event: Pane.Moved) -> None:
        event.stop()
        if event.activated:
            self.action_choose()


class Versus(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("q,v", "close"),
        *(Binding(key, f"step({steps})") for key, steps in (("n", 1), ("p", -1), ("g", -FAR), ("G", FAR))),
        Binding("x", "difference"),
    ]
    perishable = True

    def __init__(self, page: SteppedPage, painter: Painter) -> None:
        super().__init__()
        self.page, self.pane = page, Pane([page], painter)

    def compose(self) -> ComposeResult:
        yield self.pane

    def on_pane_moved(self, event: Pane.Moved) -> None:
        event.stop()

    def action_step(self, steps: int) -> None:
        self.page.go(self.page.step + steps)
        self.pane.sync()

    def action_difference(self) -> None:
        self.action_step((self.page.differs or 0) - self.page.step)


class _Line(Input):
    def on_paste(self, event: Paste) -> None:
        """An input would keep the first line, and drop the rest without a word."""
        text, dialog = plain_lines(event.text), self.screen
        if "\n" in text.strip() and isinstance(dialog, Dialog) and dialog.from_paste:
            event.prevent_default().stop()
            dialog.close(dialog.from_paste(text))


class Prompt(Dialog[str]):
    def __init__(self, title: str, hint: str, value: str = "", lines: bool = False) -> None:
        super().__init__()
        self.from_paste = str if lines else None
        self.texts = (title, hint, value)

    def compose(self) -> ComposeResult:
        title, hint, value = self.texts
        with Vertical() as box:
            box.border_title, box.border_subtitle = Content(title), Content("enter accepts · esc cancels")
            yield _Line(value)
            yield Static(Content(hint))

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.close(event.value)


Choices = Sequence[tuple[str, Value]]


class Picker(Dialog[Value]):
    """Typing narrows the list."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(key, f"list({action!r})")
        for key, action in (
            ("up", "cursor_up"),
            ("down", "cursor_down"),
            ("pageup", "page_up"),
            ("pagedown", "page_down"),
        )
    ]
    MOST = 200

    def __init__(
        self,
        title: str,
        choices: Choices[Value] | Callable[[str], Choices[Value]],
        hint: str = "type to narrow the list",
    ) -> None:
        super().__init__()
        self.heading, self.choices, self.hint = title, choices, hint
        self.shown: Choices[Value] = []
        self.typed: str | None = None

    def compose(self) -> ComposeResult:
        with Vertical() as box:
            box.border_title = Content(visible(self.heading))
            box.border_subtitle = Content("↑ ↓ move · enter chooses · esc cancels")
            yield _Line(placeholder=self.hint)
            yield OptionList()

    def on_mount(self) -> None:
        self.query_one(OptionList).can_focus = False
        if not callable(self.choices):
            self.query_one(Vertical).styles.height = len(self.choices) + 5
        self._narrow("")

    def _narrow(self, typed: str) -> None:
        if typed == self.typed:
            return
        self.typed = typed
        if callable(self.choices):
            found = self.choices(typed)
        else:
            found = [choice for choice in self.choices if typed.lower() in choice[0].lower()]
            found.sort(key=lambda choice: not choice[0].lower().startswith(typed.lower()))
        self.shown = found[: self.MOST]
        options = self.query_one(OptionList)
        options.set_options([self.row(visible(text)) for text, _ in self.shown])
        options.highlighted = 0 if self.shown else None

    def row(self, text: str) -> Content:
        return Content(text)

    def on_input_changed(self, event: Input.Changed) -> None:
        self._narrow(event.value)

    async def action_list(self, action: str) -> None:
        await self.query_one(OptionList).run_action(action)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self._narrow(event.value)
        index = self.query_one(OptionList).highlighted
        if index is not None:
            self.close(self.shown[index][1])

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.close(self.shown[event.option_index][1])


class CommandMenu(Picker[str]):
    """Ends with an action. Each row is a group, a key and what it does."""

    COLUMN = 11

    def row(self, text: str) -> Content:
        start = 2 * self.COLUMN
        room = min(self.app.size.width * 94 // 100, 100) - 8 - start  # as in the style sheet, less frame and scrollbar
        text = text[:start] + f"\n{' ' * start}".join(wrap(text[start:], max(room, 20)))
        return Content(text).stylize("bold", 0, self.COLUMN).stylize("bold $text-accent", self.COLUMN, 2 * self.COLUMN)
