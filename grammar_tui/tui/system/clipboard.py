"""Copies text with the system's own command, or else through the terminal."""

import asyncio
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress

from grammar_tui.tui.system.programs import find_program

MAX_SECONDS = 5


def _commands() -> list[list[str]]:
    """Over SSH this machine's clipboard is not the user's, though a forwarded display is."""
    variable = os.environ.get
    local = not (variable("SSH_CONNECTION") or variable("SSH_TTY"))
    choices = (
        (local and sys.platform == "darwin", "pbcopy"),
        (local and (sys.platform == "win32" or variable("WSL_DISTRO_NAME")), "clip.exe"),
        (variable("WAYLAND_DISPLAY"), "wl-copy"),
        (variable("DISPLAY"), "xclip -selection clipboard"),
        (variable("DISPLAY"), "xsel --clipboard --input"),
    )
    return [command.split() for suits, command in choices if suits]


def _succeeds(program: str, command: list[str], text: str) -> bool:
    data, environment = text.encode("utf-8", "replace"), None
    if command[0] == "clip.exe":  # it takes anything but UTF-16 to be in the console's code page
        data = text.replace("\r\n", "\n").replace("\n", "\r\n").encode("utf-16-le", "replace")
    elif command[0] == "pbcopy":  # it decodes by the locale
        environment = os.environ | {"LC_ALL": "en_US.UTF-8", "LANG": "en_US.UTF-8"}
    with suppress(OSError, subprocess.SubprocessError):
        # No pipes for its output: xclip and wl-copy leave a child behind, which would hold them open.
        quiet, words = subprocess.DEVNULL, [program, *command[1:]]
        subprocess.run(words, input=data, stdout=quiet, stderr=quiet, env=environment, timeout=MAX_SECONDS, check=True)
        return True
    return False


async def copy(text: str, through_terminal: Callable[[str], None]) -> str:
    """Returns what to tell the user. A terminal never says whether it took the text."""
    failure = ""
    for command in _commands():
        if program := find_program(command[0]):
            if await asyncio.to_thread(_succeeds, program, command, text):
                return f"Copied to the clipboard with {command[0]}."
            failure = f"{command[0]} failed. "
    through_terminal(text)
    return f"{failure}Asked the terminal to copy it; not every terminal does."
