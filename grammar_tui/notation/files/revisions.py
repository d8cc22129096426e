"""An earlier version of a file: another file, or what git holds."""

import os
import subprocess
from pathlib import Path

from grammar_tui.model.diagnostics import GrammarTuiError, LimitError
from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import MAX_FILE_BYTES, decode, load_source

PATIENCE = 60  # seconds


def earlier_source(source: Source, old: str, encoding: str | None = None) -> Source:
    """`old` is a file, or else a git revision. A revision's imports are read from the working tree."""
    path = os.path.expanduser(old)
    if os.path.exists(path) and not os.path.isdir(path):
        return load_source(os.path.abspath(old) if old == "-" else old, encoding)
    if not old or old.startswith("-") or "\0" in old:
        raise GrammarTuiError(f"'{old}' is no file, and a git revision cannot be empty or begin with -")
    if source.path is None:
        raise GrammarTuiError(f"{old} is no file, and a git revision needs a grammar that is in a file")
    file = Path(os.path.realpath(source.path))
    try:
        shown = subprocess.run(
            ["git", "show", f"{old}:./{file.name}", "--"],
            cwd=file.parent,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=PATIENCE,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise LimitError(f"git gave no answer for {old} in {PATIENCE} seconds") from None
    except OSError as error:
        raise GrammarTuiError(f"{old} is no file, and git cannot be run: {str(error.strerror).lower()}") from None
    if shown.returncode:
        said = shown.stderr.decode(errors="replace").strip().partition("\n")[0].removeprefix("fatal: ")
        raise GrammarTuiError(f"{old} is no file, nor a git revision that has {file.name}; git says: {said}")
    if len(shown.stdout) > MAX_FILE_BYTES:
        raise LimitError(f"{old}:{file.name}: larger than the limit of {MAX_FILE_BYTES // 1_000_000} MB")
    return decode(shown.stdout, f"{old}:{file.name}", encoding, source.path)
