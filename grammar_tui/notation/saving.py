"""Writes a user's file back as it was stored, and never half-way."""

import os
import re
import shutil
import tempfile
from pathlib import Path

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.source import Source


def encoded(source: Source, before: bytes = b"") -> bytes:
    """With the file's encoding, mark and line ends. Where those were mixed, each old line keeps its own."""
    old = re.split(r"(\r\n|\r|\n)", before.decode(source.encoding, "replace").removeprefix("\ufeff"))
    endings: dict[str, list[str]] = {}
    for line, ending in reversed(list(zip(old[::2], old[1::2], strict=False))):
        endings.setdefault(line, []).append(ending)
    lines = [line + (endings.get(line) or [source.newline]).pop() for line in source.lines[:-1]]
    try:
        return ("\ufeff" * source.bom + "".join(lines) + source.lines[-1]).encode(source.encoding)
    except UnicodeEncodeError as error:
        raise GrammarTuiError(
            f"{source.name} is in {source.encoding}, which has no {error.object[error.start]}"
        ) from None


def write_atomically(path: str, data: bytes) -> None:
    """Through a symbolic link, and with the old file's permissions."""
    target = Path(os.path.realpath(Path(path).expanduser()))
    temporary = None
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "the file is read-only")
        handle, temporary = tempfile.mkstemp(dir=target.parent, prefix=".grammar-tui-")
        with open(handle, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(handle)
        if target.exists():
            shutil.copymode(target, temporary)
        else:
            mask = os.umask(0)
            os.umask(mask)
            os.chmod(temporary, 0o666 & ~mask)
        os.replace(temporary, target)
    except OSError as error:
        if temporary:
            Path(temporary).unlink(missing_ok=True)
        raise GrammarTuiError(f"cannot write {path}: {str(error.strerror).lower()}") from None


def keep_copy(name: str, text: str) -> str:
    """In the folder for temporary files. Returns its path."""
    handle, path = tempfile.mkstemp(prefix="grammar-tui-unsaved-", suffix=Path(name).suffix)
    with open(handle, "w", encoding="utf-8", errors="replace") as file:
        file.write(text)
    return path
