"""The keys that change the grammar's text, and keep it safe."""

import os
import shlex
import subprocess
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from textual.app import SuspendNotSupported
from textual.timer import Timer
from textual.widgets import TextArea

from grammar_tui.explain.facts import LineFact, Link, RuleFact, SymbolFact
from grammar_tui.model.diagnostics import GrammarTuiError, SourceError
from grammar_tui.model.source import Source
from grammar_tui.notation.decoding import load_source
from grammar_tui.tui.dialogs import Picker, Prompt
from grammar_tui.tui.document import Document
from grammar_tui.tui.shell import Shell

TYPING_PAUSE = 0.05  # seconds before an edit is analysed
WATCH_INTERVAL = 0.4


class Editing(Shell):
    _typing: Timer | None = None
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

    def action_new(self) -> None:
        def begin() -> None:
            self.open_source(Source("untitled", ""))
            self.call_after_refresh(self.action_edit)

        self.unless_unsaved(begin)

    async def action_edit(self) -> None:
        if self.session.source is None:
            self.action_new()
        elif self.editor is None:
            self._typed = False
            await self.open_editor(self._current_line())

    def on_text_area_changed(self, event: TextArea.Changed) -> None:
        if self._typing:
            self._typing.stop()
        self._typing = self.set_timer(TYPING_PAUSE, self._take_typed)

    def _take_typed(self) -> None:
        if self.editor and self.session.source and self.editor.text != self.session.source.text:
            self.change_text(self.editor.text, self._typed)
            self._typed = True

    def action_leave_editor(self) -> None:
        self._take_typed()
        self.close_editor()

    # Editing elsewhere.

    def action_external_editor(self) -> None:
        document = self.session.document
        if document is None:
            return
        with TemporaryDirectory() as folder:
            # Unsaved text goes through a copy, so that the file changes only when the user writes it.
            copy = (
                None
                if document.source.path and not document.dirty
                else Path(folder, Path(document.source.name).name.strip("<>"))
            )
            try:
                if copy:
                    copy.write_text(document.source.text, "utf-8")
                command = editor_command(
                    os.environ.get("VISUAL") or os.environ.get("EDITOR") or "vi",
                    str(copy or document.source.path),
                    self._current_line(),
                )
                with self.suspend():
                    fault = _launch(command)
                if fault:
                    raise GrammarTuiError(fault)
                if copy:
                    self.change_text(load_source(str(copy)).text)
            except (OSError, ValueError, GrammarTuiError, SuspendNotSupported) as error:
                self.say(f"Could not run the editor: {error}", "error")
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
            self.unless_unsaved(self.exit)


def editor_command(editor: str, path: str, line: int) -> list[str]:
    words, path = shlex.split(editor), os.path.abspath(path)
    name = Path(words[0]).stem if words else ""
    if name in ("code", "codium", "cursor"):
        return [*words, "--wait", "--goto", f"{path}:{line}"]
    return [*words, f"{path}:{line}"] if name in ("subl", "hx", "zed") else [*words, f"+{line}", path]


def _launch(command: list[str]) -> str | None:
    """Returns the fault, since one raised while the app is suspended would leave it so."""
    try:
        subprocess.run(command, check=False)
    except OSError as error:
        return f"{command[0]}: {error.strerror}"
    return None
