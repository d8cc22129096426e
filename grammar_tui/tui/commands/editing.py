"""The keys that change the grammar's text, and keep it safe."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace

from textual.app import SuspendNotSupported
from textual.timer import Timer

from grammar_tui.explain.facts import LineFact, Link, RuleFact, SymbolFact
from grammar_tui.model.diagnostics import GrammarTuiError, SourceError
from grammar_tui.model.source import Source
from grammar_tui.notation.files.saving import keep_copy
from grammar_tui.tui.shell import Shell
from grammar_tui.tui.state.document import WATCH_INTERVAL, Document
from grammar_tui.tui.system.external_editor import edit_outside
from grammar_tui.tui.widgets.dialogs import Picker, Prompt

TYPING_PAUSE = 0.05  # seconds before an edit is analysed


class Editing(Shell):
    _typing: Timer | None = None
    _dropped = False
    _typed = False  # since the editor opened, so that all of it is one undo

    def on_mount(self) -> None:
        self.set_interval(WATCH_INTERVAL, self._watch_file)

    def open_source(self, source: Source) -> None:
        """In place of the present grammar."""
        session = self.session
        session.options = replace(session.options, start=None, notation=None)
        session.open(source)
        self.zoomed = False
        self.focus_pane(self.stepper)
        self.recompute()

    def change_text(self, text: str, merge: bool = False) -> None:
        document = self.session.document
        if document and text != document.source.text:
            document.change(text, merge)
        self.recompute()

    def can_rewrite(self) -> bool:
        """A rewrite of the last good text would replace what was typed since."""
        if self.session.is_stale:
            self.say("The text has an error. Press e to mend it, or u to undo.", "warning")
        return self.session.analysis is not None and not self.session.is_stale

    def action_undo(self, redo: bool) -> None:
        if self.session.document and self.session.document.undo(redo):
            self.recompute()
        else:
            self.say(f"There is nothing to {'redo' if redo else 'undo'}.")

    # Editing here.

    def _current_line(self) -> int:
        session, fact = self.session, self.pane.page.selected()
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

    def action_new(self, text: str = "") -> None:
        def begin() -> None:
            self.open_source(Source("untitled", ""))
            if text:
                self.change_text(text)
            else:
                self.call_after_refresh(self.action_edit)

        self.unless_unsaved(begin)

    async def action_edit(self) -> None:
        if self.session.source is None:
            self.action_new()
        elif self.editor is None:
            self._typed = False
            await self.open_editor(self._current_line())

    def on_text_area_changed(self) -> None:
        if self._typing:
            self._typing.stop()
        self._typing = self.set_timer(TYPING_PAUSE, self._take_typed)

    def _take_typed(self) -> None:
        if self.editor and self.session.source and self.editor.content != self.session.source.text:
            self.change_text(self.editor.content, self._typed)
            self._typed = True

    def action_leave_editor(self) -> None:
        self._take_typed()
        self.close_editor()

    # Editing elsewhere.

    def action_external_editor(self) -> None:
        document = self.session.document
        if document is None:
            return
        try:
            if (text := edit_outside(document, self._current_line(), self.suspend)) is not None:
                self.change_text(text)
        except (OSError, ValueError, GrammarTuiError, SuspendNotSupported) as error:
            self.say(f"The editor: {error}", "error")
        self._watch_file()

    def _watch_file(self) -> None:
        document = self.session.document
        if not (document and document.source.path and len(self.screen_stack) == 1 and document.was_touched()):
            return
        self._take_typed()
        try:
            found = document.on_disk()
        except GrammarTuiError as error:
            self.say(str(error), "error")
            return
        if found and document.dirty and found.text != document.source.text:
            choices = {
                "Keep my unsaved text": lambda: None,
                "Load the file (u brings my text back)": lambda: self._reload(document, found),
            }
            self.choose("The file was changed elsewhere", choices)
        elif found:
            self._reload(document, found)

    def _reload(self, document: Document, source: Source) -> None:
        document.reload(source)
        self.close_editor()
        self.recompute()

    # Saving.

    def choose(self, question: str, choices: Mapping[str, Callable[[], object]]) -> None:
        self.ask(Picker(question, list(choices.items()), ""), lambda chosen: chosen())

    def action_write(self, then: Callable[[], object] = lambda: None) -> None:
        self._take_typed()
        document = self.session.document
        if document is None:
            return
        if document.source.path is None or self.session.is_bundled:
            self.ask(
                Prompt("Write to", "The path of the new file."),
                lambda path: self.unless_taken(path, lambda: self._save(document, path, then)),
            )
            return
        try:
            changed = document.on_disk() is not None
        except GrammarTuiError:
            changed = True
        if changed:
            self.choose(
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
        if os.path.lexists(self.user_path(path)):
            self.choose(f"{path} exists", {"Leave it alone": lambda: None, "Overwrite it": write})
        else:
            write()

    def _save(self, document: Document, path: str | None, then: Callable[[], object]) -> None:
        try:
            document.save(path and self.user_path(path))
        except GrammarTuiError as error:
            self.say(str(error), "error")
            return
        self.say(f"Wrote {document.source.name}.")
        self.recompute()
        then()

    def unless_unsaved(self, then: Callable[[], object]) -> None:
        self._take_typed()
        if self.session.document and self.session.document.dirty:
            self.choose(
                "There is unsaved text",
                {"Write it first": lambda: self.action_write(then), "Drop it": then, "Stay here": lambda: None},
            )
        else:
            then()

    async def action_quit(self) -> None:
        if isinstance(self.screen, Picker) and self.screen.heading == "There is unsaved text":
            self.exit()  # asked once, and told again
        else:
            self.unless_unsaved(self._quit_for_good)

    def _quit_for_good(self) -> None:
        self._dropped = True
        self.exit()

    def rescue(self) -> str | None:
        """Once the debugger has ended: the path of a copy of any text that was neither written nor dropped."""
        document = self.session.document
        if document is None or self._dropped:
            return None
        text = self.editor.content if self.editor else document.source.text
        return None if text == document.saved else keep_copy(document.source.name, text)
