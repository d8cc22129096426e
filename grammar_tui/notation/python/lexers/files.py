"""The lexer modules that a parser imports from its own folder."""

import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import MAX_FILE_BYTES
from grammar_tui.notation.flex.files import MOST_NEIGHBOURS

_IMPORT = re.compile(r"(?m)^[ \t]*+(?:from|import) (.*)")
_LEXER = re.compile(rb"(?m)^[ \t]*+(?:def t_|t_\w++ *+=|class .*Lexer\))")


def modules_beside(source: Source) -> list[Path]:
    found = []
    for name in _imported(source.text) if source.path else ():
        with suppress(OSError):
            path = Path(source.path or "").with_name(f"{name}.py")
            if path.is_file() and path != Path(source.path or "") and _is_lexer(path, path.stat().st_mtime_ns):
                found.append(path)
    return found[:MOST_NEIGHBOURS]


# The file watch asks a few times a second.
@lru_cache(maxsize=1)
def _imported(text: str) -> list[str]:
    return list(dict.fromkeys(re.findall(r"\w+", " ".join(_IMPORT.findall(text)))))[:500]


@lru_cache(maxsize=100)
def _is_lexer(path: Path, changed: int) -> bool:
    return path.stat().st_size <= MAX_FILE_BYTES and bool(_LEXER.search(path.read_bytes()))
