"""Runs the user's own editor."""

import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path, PureWindowsPath

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.notation.files.decoding import load_source
from grammar_tui.tui.state.document import Document
from grammar_tui.tui.system.paths import file_name
from grammar_tui.tui.system.programs import find_program, split_command, start
from grammar_tui.tui.system.signals import interrupts_ignored

Suspend = Callable[[], AbstractContextManager[None]]

SHORTEST_EDIT = 1.0  # seconds; a command that ends sooner has probably left a window open

# How each editor is told to wait, and to go to a line. Any other gets the path alone.
_FAMILIES = {
    "vi vim nvim view vis elvis nvi editor sensible-editor": "+{line} {path}",
    "nano pico emacs emacsclient mg micro joe jed ne kak mcedit": "+{line} {path}",
    "gvim mvim": "-f +{line} {path}",
    "code code-insiders codium vscodium cursor windsurf": "--wait --goto {path}:{line}",
    "subl sublime_text zed zeditor": "--wait {path}:{line}",
    "hx helix": "{path}:{line}",
    "gedit bbedit": "--wait +{line} {path}",
    "mate idea idea64 pycharm pycharm64 clion clion64": "--wait --line {line} {path}",
    "kate": "--block --line {line} {path}",
    "notepad++": "-multiInst -nosession -n{line} {path}",
    "open": "-W {path}",
}
_ARGUMENTS = {name: arguments.split() for names, arguments in _FAMILIES.items() for name in names.split()}


def edit_outside(document: Document, line: int, suspend: Suspend) -> str | None:
    """Unsaved text goes through a copy, and comes back as the result. Otherwise the file itself is edited."""
    source = document.source
    if source.path and not document.dirty:
        _launch(source.path, line, suspend)
        return None
    copy = Path(tempfile.mkdtemp(prefix="grammar-tui-"), file_name(source.name))
    try:
        copy.write_text(source.text, "utf-8")
        finished = _launch(str(copy), line, suspend)
    except Exception:
        shutil.rmtree(copy.parent, ignore_errors=True)
        raise
    text = load_source(str(copy)).text  # if it cannot be read it stays, and the error names it
    if text == source.text and not finished:
        raise GrammarTuiError(f"it ended with no change; if it is still open, what you save goes to {copy}")
    shutil.rmtree(copy.parent, ignore_errors=True)
    return text


def chosen_editor() -> str:
    for variable in ("VISUAL", "EDITOR"):
        if editor := os.environ.get(variable, "").strip():
            return editor
    for editor in ("notepad",) if sys.platform == "win32" else ("vi", "nano"):
        if find_program(editor):
            return editor
    raise GrammarTuiError("none was found; set EDITOR, or press e to edit here")


def editor_command(editor: str, path: str, line: int) -> list[str]:
    words = split_command(editor)
    name = PureWindowsPath(words[0]).stem.lower()  # which takes either kind of slash
    arguments = _ARGUMENTS.get(name, ["{path}"])
    if arguments[0] == "--wait" and {"--wait", "-w"} & set(words):
        arguments = arguments[1:]
    return [*words, *(argument.format(path=os.path.abspath(path), line=line) for argument in arguments)]


def _launch(path: str, line: int, suspend: Suspend) -> bool:
    """Whether the user seems to have finished with the file."""
    command = editor_command(chosen_editor(), path, line)
    with suspend():  # an exception in here would leave the debugger suspended
        try:
            began, process = time.monotonic(), start(command)
            with interrupts_ignored():
                return process.wait() == 0 and time.monotonic() - began > SHORTEST_EDIT
        except OSError as error:
            fault = f"{command[0]}: {error.strerror}"
        except GrammarTuiError as error:
            fault = str(error)
    raise GrammarTuiError(fault)
