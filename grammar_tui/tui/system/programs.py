"""Finds and starts other programs, as each system wants."""

import os
import shlex
import shutil
import subprocess
import sys
from typing import Any

from grammar_tui.model.diagnostics import GrammarTuiError


def find_program(name: str) -> str | None:
    if sys.platform != "win32":
        return shutil.which(name)
    # Not `which`: on Windows it prefers a program that lies beside the grammar, in the current folder.
    endings = os.environ.get("PATHEXT", ".com;.exe;.bat;.cmd").lower().split(";")
    names = [name] if name.lower().endswith(tuple(filter(None, endings))) else [name + e for e in endings if e]
    folders = [""] if "/" in name or "\\" in name else [folder.strip('"') for folder in os.get_exec_path() if folder]
    paths = (os.path.join(folder, candidate) for folder in folders for candidate in names)
    return next(filter(os.path.isfile, paths), None)


def split_command(command: str) -> list[str]:
    """The program's path may have spaces without quotes. On Windows a backslash escapes nothing."""
    words = command.strip().split(" ")
    size = next((n for n in range(1, len(words) + 1) if find_program(" ".join(words[:n]))), 0)
    lexer = shlex.shlex(" ".join(words[size:]), posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if sys.platform == "win32":
        lexer.escape = ""
    try:
        return [" ".join(words[:size]), *lexer] if size else list(lexer)
    except ValueError:
        raise GrammarTuiError(f"a quote is never closed in {command}") from None


def start(command: list[str]) -> "subprocess.Popen[bytes]":
    program = find_program(os.path.expanduser(command[0]))
    if program is None:
        raise GrammarTuiError(f"{command[0]} was not found")
    words = [program, *command[1:]]
    if sys.platform == "win32" and program.lower().endswith((".cmd", ".bat")):
        # cmd.exe reads these. Quotes keep it from acting on `&` in a file's name, but nothing stops `%name%`.
        line = " ".join(f'"{word}"' for word in words)
        if line.count("%") > 1 or any('"' in word for word in words):
            raise GrammarTuiError(f'{command[0]} is a batch file, which cannot be given a name with % or "')
        return subprocess.Popen(line, shell=True)
    return subprocess.Popen(words)


def away_from_keys() -> dict[str, Any]:
    """Options for a child that ctrl+c in the terminal must not reach."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"process_group": 0}
