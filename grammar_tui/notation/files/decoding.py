"""Bytes to text, for grammars and inputs alike."""

import codecs
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from grammar_tui.model.diagnostics import GrammarTuiError, LimitError
from grammar_tui.model.source import Source

MAX_FILE_BYTES = 20_000_000

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def load_source(path: str, encoding: str | None = None, binary: bool = False) -> Source:
    """Read a file, or standard input for `-`. Only if `binary` may it hold a NUL."""
    name = "<stdin>" if path == "-" else path
    if not os.path.lexists(path):
        path = os.path.expanduser(path)  # Windows shells leave that to the program
    if path == "-" and sys.stdin is None:
        raise GrammarTuiError(f"{name}: it is closed")
    try:
        if path == "-":
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with Path(path).open("rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        # Windows says of a folder that permission is denied.
        reason = "is a directory" if os.path.isdir(path) else error.strerror or "cannot be read"
        raise GrammarTuiError(f"{name}: {reason.lower()}") from None
    if len(data) > MAX_FILE_BYTES:
        raise LimitError(f"{name}: larger than the limit of {MAX_FILE_BYTES // 1_000_000} MB")
    return decode(data, name, encoding, None if path == "-" else path, binary)


def decode(
    data: bytes, name: str, encoding: str | None = None, path: str | None = None, binary: bool = False
) -> Source:
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    stated = marked or encoding or _unmarked_utf16(data)
    for codec in [stated] if stated else _unstated(data):
        try:
            text = data.decode(codec)
            break
        except LookupError:
            raise GrammarTuiError(f"unknown encoding {codec}") from None
        except UnicodeError as error:
            if stated:
                where = f" at byte {error.start}" if isinstance(error, UnicodeDecodeError) else ""
                raise GrammarTuiError(f"{name}: not valid {codec}{where}; choose with --encoding") from None
    if "\0" in text and not binary:
        raise not_text(name)
    newline = "\r\n" if "\r\n" in text else "\r" if "\r" in text else "\n"
    guessed = not stated and codec != "utf-8"
    return Source(name, plain_lines(text), path, codec, text.startswith("\ufeff"), newline, guessed, _verbatim(text))


def not_text(name: str) -> GrammarTuiError:
    return GrammarTuiError(f"{name}: a binary file, not text")


def _unstated(data: bytes) -> Iterator[str]:
    yield "utf-8"
    # A code page of East Asia shows by an arrow or ε, whose bytes make no sense in a Western one.
    for codec in "gb18030", "cp932", "cp950":
        signs = sum(data.count(sign.encode(codec)) for sign in "→ε＞")
        if signs > 1 and len(re.findall("[→ε＞]", data.decode(codec, "ignore"))) == signs:
            yield codec
    # Western accents stand one by one. Chinese characters are pairs of such bytes, in a narrow range.
    if len(re.findall(rb"[\xb0-\xd7][\xa1-\xfe]", data)) > 5 and "\ufffd" not in data.decode("gb2312", "replace"):
        yield "gb18030"
    yield from ("cp1252", "latin-1")


def typed_input(text: str) -> Source:
    return Source("<input>", plain_lines(text), verbatim=_verbatim(text))


def _verbatim(text: str) -> str | None:
    return text.removeprefix("\ufeff") if "\r" in text else None


def plain_lines(text: str) -> str:
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16, most of a grammar's characters have one zero byte, always on the same side."""
    even, odd = data[:4096:2], data[1:4096:2]
    if len(data) % 2 == 0:
        if odd.count(0) * 3 > len(odd) > even.count(0) * 20:
            return "utf-16-le"
        if even.count(0) * 3 > len(even) > odd.count(0) * 20:
            return "utf-16-be"
    return None


def guess_words(source: Source) -> str:
    return f"not UTF-8, so read as {source.encoding}; choose another with --encoding"
