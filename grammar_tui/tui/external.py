"""Runs the user's own editor."""

import os
import shlex
import subprocess
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from tempfile import TemporaryDirectory

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.notation.decoding import load_source
from grammar_tui.tui.document import Document

Suspend = Callable[[], AbstractContextManager[None]]


def edit_outside(document: Document, line: int, suspend: Suspend) -> str | None:
    """Unsaved text goes through a copy, and comes back as the result. Otherwise the file itself is edited."""
    source = document.source
    if source.path and not document.dirty:
        _launch(source.path, line, suspend)
        return None
    with TemporaryDirectory() as folder:
        copy = Path(folder, Path(source.name).name.strip("<>"))
        copy.write_text(source.text, "utf-8")
        _launch(str(copy), line, suspend)
        return load_source(str(copy)).text


def editor_command(editor: str, path: str, line: int) -> list[str]:
    words, path = shlex.split(editor), os.path.abspath(path)
    name = Path(words[0]).stem if words else ""
    if name in ("code", "codium", "cursor"):
        return [*words, "--wait", "--goto", f"{path}:{line}"]
    return [*words, f"{path}:{line}"] if name in ("subl", "hx", "zed") else [*words, f"+{line}", path]


def _launch(path: str, line: int, suspend: Suspend) -> None:
    command = editor_command(os.environ.get("VISUAL") or os.environ.get("EDITOR") or "vi", path, line)
    fault = None
    with suspend():  # an exception in here would leave the debugger suspended
        try:
            subprocess.run(command, check=False)
        except OSError as error:
            fault = f"{command[0]}: {error.strerror}"
    if fault:
        raise GrammarTuiError(fault)
