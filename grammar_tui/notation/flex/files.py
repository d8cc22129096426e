"""Where flex files are looked for."""

import os
from pathlib import Path

NO_FILE = "none"  # as --lexer
EXTENSIONS = (".l", ".ll", ".lex", ".flex", ".lpp", ".lxx", ".l++", ".fl")
MOST_NEIGHBOURS = 20


def flex_files_beside(path: str | None) -> list[Path]:
    """One with the grammar's own name comes first."""
    if path is None:
        return []
    grammar = Path(path)
    try:
        found = [grammar.with_name(name) for name in os.listdir(grammar.parent) if name.lower().endswith(EXTENSIONS)]
        found = [file for file in found if file.is_file()]
    except OSError:
        return []
    found.sort(key=lambda file: (file.stem != grammar.stem, file.name))
    return found[:MOST_NEIGHBOURS]
