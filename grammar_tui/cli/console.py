"""The terminal behind the standard streams."""

import os
import sys
from typing import TextIO

from grammar_tui.model.diagnostics import GrammarTuiError


def is_terminal(stream: TextIO | None) -> bool:
    if stream is None or not stream.isatty():
        return False
    if sys.platform == "win32":  # there NUL passes for a terminal, but it has no console mode
        import ctypes
        import msvcrt

        handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong())))
    return True


def take_keys_from_terminal() -> None:
    """For when standard input held a file. Windows changes the console's mode only for one who may write to it."""
    try:
        terminal = os.open("CONIN$" if sys.platform == "win32" else "/dev/tty", os.O_RDWR)
    except OSError:
        raise GrammarTuiError("no terminal to read keys from; name a file in place of -") from None
    os.dup2(terminal, 0)
    os.close(terminal)
