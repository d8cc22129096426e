"""The keys that change the grammar's text, and keep it safe."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace

from textual.app import SuspendNotSupported
from textual.timer import Timer

from grammar_tui.explain.facts import LineFact, Link, RuleFact, SymbolFact
from grammar_tui.model.diagnostics import GrammarTuiError, SourceError
from grammar_tui.model.source import Source
from grammar_tui.notation.files.saving import keep_copy
from grammar_tui.tui.conditions import can_redo, can_undo
from grammar_tui.tui.keys import Menu, action, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.state.document import WATCH_INTERVAL, Document
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.system.external_editor import edit_outside
from grammar_tui.tui.system.paths import user_path
from grammar_tui.tui.updater import Updater
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Picker, Prompt

TYPING_PAUSE = 0.05  # seconds before an edit is analysed
IDLE = 1.5  # seconds after the start at which the editor is got ready


@dataclass
class Editing:
    session: Session
    view: View
    layout: PaneLayout
    updater: Updater

    _typing: Timer | None = None
    _dropped: bool = False
    _typed: bool = False  # since the editor opened, so that all of it is one undo

    def watch(self) -> None:
        self.view.set_interval(WATCH_INTERVAL, self._watch_file)
        self.view.set_timer(IDLE, self._when_idle)

    async def _when_idle(self) -> None:
        if self.session.busy:
            self.view.set_timer(IDLE / 4, self._when_idle)
        elif self.layout.box.is_attached:
            await self.updater.ready_editor()

    def open_source(self, source: Source) -> None:
        """In place of the present grammar."""
        session = self.session
        session.options = replace(session.options, start=None, notation=None, answers=())
        session.open(source)
        self.layout.zoomed = False
        self.layout.focus_pane(self.layout.stepper)
        self.view.recompute()

    def change_text(self, text: str, merge: bool = False) -> None:
        document = self.session.document
        if document and text != document.source.text:
            document.change(text, merge)
        self.view.recompute()

    def can_rewrite(self) -> bool:
        """A rewrite of the last good text would replace what was typed since."""
        if self.session.is_stale:
            self.view.say("The text has an error. Press e to mend it, or u to undo.", "warning")
        return self.session.analysis is not None and not self.session.is_stale

    # Editing here.

    def _current_line(self) -> int:
        session, fact = self.session, self.view.selection
        if isinstance(session.read_fault, SourceError):
            return session.read_fault.line
        for found in (fact.target if isinstance(fact, Link) else fact, *session.lights):
            if isinstance(found, LineFact):
                return found.line
            if session.sets and isinstance(found, RuleFact | SymbolFact):
                grammar = session.sets.grammar
                span = (
                    grammar.rules[found.rule].span
                    if isinstance(found, RuleFact)
                    else grammar.symbols[found.symbol].span
                )
                return grammar.source.line_of(span.start)
        return 1

    @command(Menu.CHANGING, "Edit the grammar here", "e", "edit")
    async def edit(self) -> None:
        if self.session.source is None:
            self.new()
        elif self.layout.editor is None:
            self._typed = False
            await self.updater.open_editor(self._current_line())

    def text_changed(self) -> None:
        if self._typing:
            self._typing.stop()
        self._typing = self.view.set_timer(TYPING_PAUSE, self._take_typed)

    def _take_typed(self) -> None:
        if self.layout.editor and self.session.source and self.layout.editor.content != self.session.source.text:
            self.change_text(self.layout.editor.content, self._typed)
            self._typed = True

    @action
    def leave_editor(self) -> None:
        self._take_typed()
        self.updater.close_editor()

    # Editing elsewhere.

    @command(Menu.CHANGING, "Edit it in $EDITOR", "E", "editor")
    def external_editor(self) -> None:
        document = self.session.document
        if document is None:
            return
        try:
            if (text := edit_outside(document, self._current_line(), self.view.suspend)) is not None:
                self.change_text(text)
        except (OSError, ValueError, GrammarTuiError, SuspendNotSupported) as error:
            self.view.say(f"The editor: {error}", "error")
        self._watch_file()

    def _watch_file(self) -> None:
        document = self.session.document
        if not (document and document.source.path and not self.view.boxes and document.was_touched()):
            return
        self._take_typed()
        try:
            found = document.on_disk()
        except GrammarTuiError as error:
            self.view.say(str(error), "error")
            return
        if found and document.dirty and found.text != document.source.text:
            choices = {
                "Keep my unsaved text": lambda: None,
                "Load the file (u brings my text back)": lambda: self._reload(document, found),
            }
            self.view.choose("The file was changed elsewhere", choices)
        elif found:
            self._reload(document, found)

    def _reload(self, document: Document, source: Source) -> None:
        document.reload(source)
        self.updater.close_editor()
        self.view.recompute()

    # Undoing and saving.

    @command(Menu.CHANGING, "Undo", "u", "undo", args=(False,), when=can_undo)
    @command(Menu.CHANGING, "Redo", "U", "redo", args=(True,), when=can_redo)
    def undo(self, redo: bool) -> None:
        if self.session.document and self.session.document.undo(redo):
            self.view.recompute()
        else:
            self.view.say(f"There is nothing to {'redo' if redo else 'undo'}.")

    @command(Menu.CHANGING, "Write the file", "w", "write")
    def write(self, then: Callable[[], object] = lambda: None) -> None:
        self._take_typed()
        document = self.session.document
        if document is None:
            return
        if document.source.path is None or self.session.is_bundled:
            self.view.ask(
                Prompt("Write to", "The path of the new file."),
                lambda path: self.unless_taken(path, lambda: self._save(document, path, then)),
            )
            return
        try:
            changed = document.on_disk() is not None
        except GrammarTuiError:
            changed = True
        if changed:
            self.view.choose(
                "The file was changed elsewhere",
                {
                    "Leave the file alone": lambda: None,
                    "Overwrite it with my text": lambda: self._save(document, None, then),
                },
            )
        else:
            self._save(document, None, then)

    def unless_taken(self, path: str, write: Callable[[], object]) -> None:
        if not path.strip():
            return
        if os.path.lexists(user_path(path)):
            self.view.choose(f"{path} exists", {"Leave it alone": lambda: None, "Overwrite it": write})
        else:
            write()

    def _save(self, document: Document, path: str | None, then: Callable[[], object]) -> None:
        try:
            document.save(path and user_path(path))
        except GrammarTuiError as error:
            self.view.say(str(error), "error")
            return
        self.view.say(f"Wrote {document.source.name}.")
        self.view.recompute()
        then()

    @command(Menu.CHANGING, "Type or paste a new grammar", "N", "new")
    def new(self, text: str = "") -> None:
        def begin() -> None:
            self.open_source(Source("untitled", ""))
            if text:
                self.change_text(text)
            else:
                self.view.call_after_refresh(self.edit)

        self.unless_unsaved(begin)

    def unless_unsaved(self, then: Callable[[], object]) -> None:
        self._take_typed()
        if self.session.document and self.session.document.dirty:
            self.view.choose(
                "There is unsaved text",
                {"Write it first": lambda: self.write(then), "Drop it": then, "Stay here": lambda: None},
            )
        else:
            then()

    @command(Menu.PROGRAM, "Quit", "q", "quit")
    def quit(self) -> None:
        if any(isinstance(box, Picker) and box.heading == "There is unsaved text" for box in self.view.boxes[-1:]):
            self.view.exit()  # asked once, and told again
        else:
            self.unless_unsaved(self._quit_for_good)

    def _quit_for_good(self) -> None:
        self._dropped = True
        self.view.exit()

    def rescue(self) -> str | None:
        """Once the debugger has ended: the path of a copy of any text that was neither written nor dropped."""
        document = self.session.document
        if document is None or self._dropped:
            return None
        text = self.layout.editor.content if self.layout.editor else document.source.text
        return None if text == document.saved else keep_copy(document.source.name, text)
