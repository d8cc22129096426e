"""Results to standard output; notes, warnings and progress to standard error."""

import codecs
import io
import json
import shutil
import sys
import time
from collections.abc import Iterable
from functools import cache
from typing import TextIO

from grammar_tui.model.diagnostics import Diagnostic
from grammar_tui.model.source import Source
from grammar_tui.model.words import visible
from grammar_tui.render.grammar import diagnostic_lines
from grammar_tui.render.lines import Line, Piece, plain
from grammar_tui.render.styles import ROLES

PIPE_WIDTH = 160
MOST_DIAGNOSTICS = 100


# Our own signs, for a terminal whose encoding lacks them. Lines and marks keep their width.
_LOOKALIKES = str.maketrans("│┆─┌┐└├┤┬┴┼•▪▫⟦⟧✓✗…⋖≐⋗›‹–\xa0", "||-++++++++.*o[]+x~<=>><- ")
_LOOKALIKES |= str.maketrans({"→": "->", "⇒": "=>", "ε": "eps", "∅": "{}", "≠": "!"})  # type: ignore[arg-type]
_LOOKALIKES |= str.maketrans("╭╮╰╯┘╔╗╚╝═║╢╟▶◀", "+++++####=#++><")
ASCII_FALLBACK = "grammar-tui"


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end].translate(_LOOKALIKES)
    return text.encode("ascii", "backslashreplace").decode(), error.end


codecs.register_error(ASCII_FALLBACK, _in_ascii)


def screen_width() -> int:
    return max(shutil.get_terminal_size().columns, 40) if sys.stdout.isatty() else PIPE_WIDTH


def show(lines: Iterable[Line], stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    PROGRESS.clear()
    lines = ([piece for piece in line if piece[:2] != ("›", "link")] for line in lines)  # nothing here can follow one
    if not stream.isatty():
        stream.writelines(plain(line).replace("\xa0", " ").rstrip() + "\n" for line in lines)
        return
    from rich.console import Console  # only a terminal needs it, and it is slow to load
    from rich.text import Text

    console = Console(file=stream, soft_wrap=True)
    for line in lines:
        text = Text.assemble(*((piece.text, _style(piece.role)) for piece in line))
        text.rstrip()
        console.print(text)


@cache
def _style(role: str) -> str:
    return " ".join(f"{ROLES[name].ansi} {ROLES[name].effects}" for name in role.split()).strip()


def show_file(text: str) -> None:
    """For another program to read, so in UTF-8 and with its own line ends, whatever the system."""
    PROGRESS.clear()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    sys.stdout.write(text)


def show_bytes(data: bytes) -> None:
    """A user's file, as it would be stored."""
    PROGRESS.clear()
    sys.stdout.flush()
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()


def show_json(data: object) -> None:
    PROGRESS.clear()
    sys.stdout.write(json.dumps(data) + "\n")


def remark(text: str, severity: str = "note") -> None:
    show([[Piece(f"{severity}: ", "bad" if severity == "error" else "dim"), Piece(visible(text))]], sys.stderr)


def report_diagnostics(source: Source, diagnostics: list[Diagnostic]) -> None:
    show(
        (line for found in diagnostics[:MOST_DIAGNOSTICS] for line in diagnostic_lines(source, found)),
        sys.stderr,
    )
    if len(diagnostics) > MOST_DIAGNOSTICS:
        remark(f"{len(diagnostics) - MOST_DIAGNOSTICS:,} more; check --format json lists them all")


class _Progress:
    """One line on a terminal, which appears only once the work has taken a second."""

    def __init__(self) -> None:
        self.due = time.monotonic() + 1
        self.shown = 0  # columns; they are wiped with spaces, since an old Windows console prints escape codes

    def __call__(self, what: str, done: int) -> None:
        if time.monotonic() > self.due and sys.stderr.isatty():
            line = f"{done:,} {what} (ctrl+c stops)".ljust(self.shown)
            self.due, self.shown = time.monotonic() + 0.1, len(line)
            sys.stderr.write(f"\r{line}")
            sys.stderr.flush()

    def clear(self) -> None:
        if self.shown:
            sys.stderr.write(f"\r{' ' * self.shown}\r")
            self.shown = 0
            sys.stderr.flush()


PROGRESS = _Progress()
