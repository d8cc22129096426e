"""Paths as users type and paste them."""

import os
import re
import sys


def user_path(typed: str) -> str:
    """Windows copies a path in quotes, and a file dropped on a macOS terminal arrives with backslashes."""
    path = typed.strip()
    if not os.path.lexists(path):
        if len(path) > 2 and path[0] == path[-1] and path[0] in "'\"":
            path = path[1:-1]
        elif sys.platform != "win32" and os.path.lexists(unescaped := re.sub(r"\\(.)", r"\1", path)):
            path = unescaped
    return "./-" if path == "-" else os.path.expanduser(path)  # the debugger is using standard input


def file_name(source_name: str) -> str:
    """A name for a new file that every system allows, even for `<stdin>`."""
    return re.sub(r'[<>:"\\|?*\x00-\x1f]', "", os.path.basename(source_name)) or "grammar"
