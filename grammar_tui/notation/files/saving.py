"""Writes a user's file back as it was stored, and never half-way."""

import os
import re
import stat
import tempfile
from contextlib import suppress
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
    """Keeps symbolic and hard links, the owner and the permissions.

    A finished copy takes the file's place. Where that would lose one of those, or is refused, as Windows does
    while another program has the file open, the file is overwritten, and the copy is kept until that is done.
    """
    try:
        target = Path(os.path.realpath(os.path.expanduser(path)))
        old = target.stat() if target.exists() else None
        if old and not stat.S_ISREG(old.st_mode):
            raise OSError(0, "it is a directory" if target.is_dir() else "it is not a regular file")
        if old and not os.access(target, os.W_OK):
            raise PermissionError(0, "the file is read-only")
        try:
            copy = _new_file(target.parent, data, 0o600 if old else 0o666)
        except PermissionError:
            if old is None:
                raise
            copy = _new_file(Path(tempfile.gettempdir()), data, 0o600)
        try:
            if _took_place(copy, target, old):
                return
            _overwrite(target, data, copy)
        except OSError:
            _remove(copy)
            raise
        _remove(copy)
    except (OSError, ValueError) as error:
        raise GrammarTuiError(f"cannot write {path}: {_reason(error)}") from None


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _new_file(folder: Path, data: bytes, mode: int) -> Path:
    path = folder / f".grammar-tui-{os.urandom(8).hex()}"
    try:
        with open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except OSError:
        _remove(path)
        raise
    return path


def _took_place(copy: Path, target: Path, old: os.stat_result | None) -> bool:
    if old and (old.st_nlink > 1 or copy.parent != target.parent):
        return False
    try:
        if old:
            new = copy.stat()
            if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):  # always equal on Windows, which has no chown
                os.chown(copy, old.st_uid, old.st_gid)
            os.chmod(copy, stat.S_IMODE(old.st_mode))
        os.replace(copy, target)
    except OSError:
        if old is None:
            raise
        return False
    return True


def _overwrite(target: Path, data: bytes, copy: Path) -> None:
    """An OSError means that the file is as it was."""
    with open(target, "r+b", buffering=0) as file:

        def put(content: bytes) -> None:
            done = file.seek(0)
            while done < len(content):
                done += file.write(content[done:])
            file.truncate()  # last, so that on a full disk the old text still has its room
            os.fsync(file.fileno())

        before = file.readall()
        try:
            put(data)
        except OSError as error:
            try:
                put(before)
            except OSError:
                message = f"{target} may be half written: {_reason(error)}; the whole text is in {copy}"
                raise GrammarTuiError(message) from None
            raise


def keep_copy(name: str, text: str) -> str:
    """In the folder for temporary files. Returns its path."""
    handle, path = tempfile.mkstemp(prefix="grammar-tui-unsaved-", suffix=Path(name).suffix)
    with open(handle, "w", encoding="utf-8", errors="replace") as file:
        file.write(text)
    return path
