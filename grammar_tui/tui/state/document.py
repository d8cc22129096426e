"""The grammar's text over time: undo and redo, and how it stands to the file on disk."""

import os
from dataclasses import replace
from pathlib import Path

from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import MAX_FILE_BYTES, decode
from grammar_tui.notation.files.saving import encoded, write_atomically

MOST_UNDOS = 200
WATCH_INTERVAL = 0.4  # seconds between looks at a file


class Document:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.saved = source.text  # what the file held when we last read or wrote it
        self.past: list[Source] = []
        self.future: list[Source] = []
        self._stamp: object = None

    @property
    def dirty(self) -> bool:
        return self.source.text != self.saved

    def change(self, text: str, merge: bool = False) -> None:
        """With `merge`, this continues the last change, as typing does."""
        if not merge:
            self.past = [*self.past[-MOST_UNDOS:], self.source]
        self.source, self.future = replace(self.source, text=text), []

    def undo(self, redo: bool = False) -> bool:
        origin, other = (self.future, self.past) if redo else (self.past, self.future)
        if not origin:
            return False
        other.append(self.source)
        self.source = replace(self.source, text=origin.pop().text)
        return True

    def _bytes(self) -> bytes | None:
        try:
            path = Path(self.source.path or "")
            return path.read_bytes() if path.is_file() and path.stat().st_size <= MAX_FILE_BYTES else None
        except OSError:
            return None

    def on_disk(self) -> Source | None:
        """The file, if someone else has changed it. Raises GrammarTuiError if it is no longer text."""
        data, source = self._bytes(), self.source
        if data is None:
            return None
        encoding = None if source.encoding_guessed or source.encoding == "utf-8" or source.bom else source.encoding
        found = decode(data, source.name, encoding, source.path)
        return None if found.text == self.saved else found

    def was_touched(self) -> bool:
        """A cheap test to poll with."""
        try:
            status = Path(self.source.path or "").stat()
        except OSError:
            return False
        before, self._stamp = self._stamp, (status.st_mtime_ns, status.st_size, status.st_ino)
        return before != self._stamp

    def reload(self, source: Source) -> None:
        self.change(source.text)
        self.source, self.saved = source, source.text

    def save(self, path: str | None = None) -> None:
        target = replace(self.source, name=path, path=os.path.expanduser(path)) if path else self.source
        assert target.path
        write_atomically(target.path, encoded(target, self._bytes() or b""))
        self.source, self.saved = target, target.text
