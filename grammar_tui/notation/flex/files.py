"""Where flex files and their headers are looked for."""

import os
import re
from contextlib import suppress
from pathlib import Path

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import load_source

NO_FILE = "none"  # as --lexer
EXTENSIONS = (".l", ".ll", ".lex", ".flex", ".lpp", ".lxx", ".l++", ".fl")
MOST_NEIGHBOURS = 20
LARGEST_HEADER = 200_000  # bytes
_INCLUDE = re.compile(r'(?m)^[ \t]*#[ \t]*include[ \t]*"(\w[\w.+-]*\.h(?:h|pp)?)"')


def flex_files_beside(path: str | None) -> list[Path]:
    return files_beside(path, EXTENSIONS)


def files_beside(path: str | None, extensions: tuple[str, ...]) -> list[Path]:
    """One with the grammar's own name comes first."""
    if path is None:
        return []
    grammar = Path(path)
    try:
        found = [grammar.with_name(name) for name in os.listdir(grammar.parent) if name.lower().endswith(extensions)]
        found = [file for file in found if file.is_file()]
    except OSError:
        return []
    found.sort(key=lambda file: (file.stem != grammar.stem, file.name))
    return found[:MOST_NEIGHBOURS]


def headers_of(source: Source) -> list[str]:
    """The texts of those that it includes from its own folder."""
    texts = []
    for name in list(dict.fromkeys(_INCLUDE.findall(source.text)))[:MOST_NEIGHBOURS] if source.path else ():
        with suppress(OSError, GrammarTuiError):
            path = Path(source.path or "").with_name(name)
            if path.is_file() and path.stat().st_size <= LARGEST_HEADER:
                texts.append(load_source(str(path)).text)
    return texts
