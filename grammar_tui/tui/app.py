"""The debugger: it joins the session, the panes and the commands, and is their `View` of the screen."""

from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual.app import App, ComposeResult, SystemCommand
from textual.binding import Binding, BindingType
from textual.constants import DEFAULT_THEME
from textual.events import Event, Key, MouseDown, Paste, Resize
from textual.screen import Screen
from textual.theme import Theme

from grammar_tui.engine.constructions import Options
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.facts import Answer, Fact
from grammar_tui.model.diagnostics import as_error
from grammar_tui.model.source import Source
from grammar_tui.model.words import visible
from grammar_tui.parsing.trace import RunOptions
from grammar_tui.render.lines import Line, width_of
from grammar_tui.render.reasons import reason_lines
from grammar_tui.tui.commands.groups import COMMANDS, Groups
from grammar_tui.tui.keys import call
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.pages.boxes.answer import AnswerPage
from grammar_tui.tui.pages.boxes.versus import SteppedPage
from grammar_tui.tui.pages.input import TextPage
from grammar_tui.tui.state.document import Document
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.state.settings import load_settings, save_settings
from grammar_tui.tui.system import clipboard
from grammar_tui.tui.system.signals import end_on_signals
from grammar_tui.tui.updater import Updater
from grammar_tui.tui.view import Severity, Value
from grammar_tui.tui.widgets.dialogs import Dialog, Offer, Picker, Reading, Versus
from grammar_tui.tui.widgets.pane import Pane


class Debugger(App[None]):
    TITLE = "grammar-tui"
    CSS_PATH = Path(__file__).with_name("debugger.tcss")
    AUTO_FOCUS = "#stepper, Dialog Input, Dialog Pane, CommandInput"
    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(one.keys, one.action, one.help) for one in COMMANDS.values() if one.keys),
        Binding("ctrl+c", "quit", priority=True),
    ]

    def __init__(
        self,
        source: Source | None,
        options: Options | None = None,
        method: str | None = None,
        text: Source | None = None,
        recover: str = "none",
    ) -> None:
        super().__init__()
        document = None if source is None else Document(source)
        self.session = Session(document, options or Options(), method, text, RunOptions(recover=recover))
        self.layout = PaneLayout(self, self.session, COMMANDS)
        self.updater = Updater(self.session, self, self.layout)
        self.groups = Groups(self.session, self, self.layout, self.updater)
        for name, run in self.groups.actions().items():
            setattr(self, f"action_{name}", run)  # where Textual looks for it

    def rescue(self) -> str | None:
        """Once the debugger has ended: the path of a copy of any text that was neither written nor dropped."""
        return self.groups.editing.rescue()

    # What Textual calls.

    def compose(self) -> ComposeResult:
        return self.layout.compose()

    def on_mount(self) -> None:
        if (theme := load_settings().get("theme")) in list(self.available_themes):
            self.theme = str(theme)
        self.theme_changed_signal.subscribe(self, self._remember_theme)
        end_on_signals(lambda status: self.exit(return_code=status))  # restores the terminal, keeps unsaved text
        self.layout.arrange()
        if self.session.source is None:
            self.groups.choosing.pick_sample()
        if self.session.text and self.session.text.path:
            self.layout.panes[2].turn_to(self.layout.page(TextPage))
            self.layout.bring_up(self.layout.panes[2])
        self.recompute()
        self.groups.inputs.watch()
        self.groups.lexers.watch()
        self.groups.editing.watch()

    def on_unmount(self) -> None:
        self.updater.pipeline.stop()

    def on_resize(self, event: Resize) -> None:
        self.layout.arrange(event.size)

    def on_descendant_focus(self) -> None:
        pane = self.focused
        if isinstance(pane, Pane) and pane in self.layout.panes and pane is not self.layout.pane:
            self.layout.focus_pane(pane)

    def on_pane_moved(self, event: Pane.Moved) -> None:
        self.groups.finding.cursor_moved(event)

    def on_paste(self, event: Paste) -> None:
        if not self.layout.editor:
            self.groups.grading.pasted(event.text)

    def on_text_area_changed(self) -> None:
        self.groups.editing.text_changed()

    async def on_event(self, event: Event) -> None:
        if isinstance(event, Key | MouseDown) and not event.is_forwarded:
            if self.session.message or self._notifications:
                self._hush()
            if self.session.news and not self.layout.editor:
                self.session.news = ""
                self.layout.footer.refresh()
        await super().on_event(event)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """A command that shares its key with a later one gives way where it does not apply."""
        one = COMMANDS.get(action)
        shares = one and one.keys and [other for other in COMMANDS.values() if other.keys == one.keys][-1] is not one
        return not (one and shares) or one.applies(self.session, self.selection)

    def watch_theme(self) -> None:
        self.layout.painter.forget()

    def _remember_theme(self, theme: Theme) -> None:
        settings = load_settings()
        if settings.get("theme", DEFAULT_THEME) != theme.name:
            save_settings(settings | {"theme": theme.name})

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        yield SystemCommand("Theme", "Change the colours", self.action_change_theme)
        for one in COMMANDS.values():
            if one.action != call(self.groups.program.command_palette) and one.applies(self.session, self.selection):
                about = f"key: {one.label}" if one.keys else one.menu.value
                yield SystemCommand(one.help, about, partial(self.run_action, one.action))
        for method in METHODS.values():
            yield SystemCommand(
                f"Method: {method.title}", method.summary, partial(self.groups.choosing.method, method.key)
            )

    # The `View`.

    @property
    def selection(self) -> Fact | None:
        return self.layout.pane.page.selected()

    @property
    def boxes(self) -> Sequence[object]:
        return self.screen_stack[1:]

    def say(self, text: str, severity: Severity = "information") -> None:
        """In the bottom line, where it hides nothing, if it fits there. The next key takes it away."""
        self._hush()
        if severity == "information" and width_of(text) < self.size.width - 18:
            self.session.message = visible(text)
            return
        self.notify(visible(text), severity=severity, markup=False, timeout=3 + len(text) / 25)

    def _hush(self) -> None:
        self.clear_notifications()
        self.session.message = ""
        self.layout.footer.refresh()

    def ask(self, dialog: Dialog[Value], then: Callable[[Value], object]) -> None:
        def done(value: Value | None) -> None:
            if value is not None:
                then(value)

        self.push_screen(dialog, done)

    def choose(self, question: str, choices: Mapping[str, Callable[[], object]]) -> None:
        self.ask(Picker(question, list(choices.items()), ""), lambda chosen: chosen())

    def show_text(self, title: str, make: Callable[[int], Iterable[Line]], offers: Sequence[Offer] = ()) -> None:
        keys = {COMMANDS[offer.usual]: offer.action or offer.usual for offer in offers}
        self.ask(Reading(AnswerPage(self.session, title, make), self.layout.painter, keys), self.groups.finding.visit)

    def show_answer(self, answer: Answer) -> None:
        if sets := self.session.sets:
            self.show_text(answer.question, partial(reason_lines, sets.grammar, answer.reasons))

    def show_steps(self, page: SteppedPage) -> None:
        self.push_screen(Versus(page, self.layout.painter))

    def show_palette(self) -> None:
        super().action_command_palette()

    def go_to_step(self, step: int) -> None:
        self.layout.go_to_step(step)

    def redraw(self) -> None:
        self.layout.redraw()

    def recompute(self, then: Callable[[], object] | None = None) -> None:
        self.updater.recompute(then)

    def start(self, group: str, work: Callable[[], Awaitable[None]]) -> None:
        async def guarded() -> None:
            try:
                await work()
            except Exception as fault:
                self.say(str(as_error(fault)), "error")
            self.redraw()

        self.run_worker(guarded, group=group, exclusive=True)  # type: ignore[arg-type]

    def cancel(self, group: str) -> bool:
        return bool(self.workers.cancel_group(self, group))

    def run_later(self, action: str) -> None:
        self.call_later(self.run_action, action)

    def copy_to_clipboard(self, text: str) -> None:
        """Textual's text fields call this too, and paste from `_clipboard`."""
        self._clipboard, through_terminal = text, super().copy_to_clipboard

        async def work() -> None:
            self.say(await clipboard.copy(text, through_terminal))

        self.start("clipboard", work)
