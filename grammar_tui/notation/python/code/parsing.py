"""Python text to a tree, safely, with the offsets of its nodes and of the characters in its strings."""

import ast
import re
import sys
import time
import warnings
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate

from grammar_tui.model.diagnostics import LimitError, SourceError
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source, Span

MAX_CHARACTERS = 2_000_000
MAX_SECONDS = 5
# Beyond any of these, Python's own parser may take very long or overflow its stack, so a child process tries first.
TAME_CHARACTERS, TAME_DEPTH, TAME_NESTING_WORDS, TAME_STATEMENT, TAME_FIELDS = 300_000, 7, 8, 20_000, 2_000

Node = ast.stmt | ast.expr
# What is never closed runs to the end, so that nothing is scanned twice.
_QUOTED = "|".join(
    [rf"{q * 3}(?>(?:[^\\{q}]+|\\.|{q}(?!{q * 2}))*)(?:{q * 3})?" for q in "'\""]
    + [rf"{q}(?>(?:[^\\{q}\n]+|\\.)*){q}?" for q in "'\""]
)
STRING_OR_COMMENT = re.compile(rf"(?s)#[^\n]*|{_QUOTED}")
_SHAPE = re.compile(rf"(?s)#[^\n]*|{_QUOTED}|\\\n|[][(){{}}\n]|\b(?:lambda|if|not|for|await|yield|print|exec)\b")
_PIECE = re.compile(rf"(?s)#[^\n]*|(?P<prefix>[a-zA-Z]{{0,2}})(?P<quoted>{_QUOTED})")
_ESCAPE = re.compile(r"""(?s)\\(?:\n|[\\'"abfnrtv]|[0-7]{1,3}|x..|u....|U........|N\{[^}]*\})|.""")
_FIELD = r"\{(?>(?:[^{}\n]+|\{[^{}\n]*+\})*)\}"
# Python 2's statements, and f-strings with the quotes and backslashes that only 3.12 allows in their fields.
_OTHER_PYTHONS = re.compile(
    r"""(?s)(?P<formatted>\b(?:r?f|fr)(?P<quote>['"])"""
    rf"""(?>(?:\{{\{{|\\[^{{\n]|{_FIELD}|(?!(?P=quote))[^{{\n])+)(?P=quote))"""
    rf"|(?P<kept>#[^\n]*|{_QUOTED})|(?P<word>\b(?:print|exec)\b(?=[ \t]*+[^\s(=>),.;:#\]}}]))|<>|`|\bur(?=['\"])"
    r"|(?P<caught>\bexcept[ \t]++(?:[\w.]++|\([\w., ]*+\)))[ \t]*+,[ \t]*+\w++"
    r"|(?P<raised>\braise[ \t]++[\w.]++[ \t]*+),"
    r"|(?<![\w.])(?:0\d++L?|\d++L)(?![\w.])"
)
_CHILD = "import ast,sys\ntry: ast.parse(sys.stdin.buffer.read().decode())\nexcept (SyntaxError, ValueError): pass"


class Tree:
    def __init__(self, source: Source) -> None:
        if len(source.text) > MAX_CHARACTERS:
            raise LimitError(f"{source.name}: longer than the limit of {MAX_CHARACTERS:,} characters for Python")
        self.source = source
        try:
            self.root, self._lines = _parsed(source.text)
        except SyntaxError as error:
            line = min(max(error.lineno or 1, 1), len(source.lines))
            at = source.line_starts[line - 1] + min(max((error.offset or 1) - 1, 0), len(source.lines[line - 1]))
            raise SourceError(source, Span(at, at + 1), f"Python cannot read this: {error.msg}") from None
        except ValueError as error:
            raise SourceError(source, Span(0, 1), f"Python cannot read this: {error}") from None
        except (RecursionError, MemoryError):
            raise LimitError(f"{source.name}: nested too deeply for Python's own parser") from None
        except TimeoutError:
            raise LimitError(f"{source.name}: Python's own parser passes the limit of {MAX_SECONDS} s") from None
        self._columns: dict[int, dict[int, int]] = {}

    def _offset(self, line: int, column: int) -> int:
        """Python counts columns in bytes. Only a line's indentation may differ from the file's."""
        parsed = self._lines[line - 1]
        if not parsed.isascii():
            if line not in self._columns:
                sizes = accumulate((len(character.encode()) for character in parsed), initial=0)
                self._columns[line] = {size: index for index, size in enumerate(sizes)}
            column = self._columns[line].get(column, 0)
        return self.source.line_starts[line - 1] + max(column + len(self.source.lines[line - 1]) - len(parsed), 0)

    def span(self, node: Node) -> Span:
        end = self._offset(node.end_lineno or node.lineno, node.end_col_offset or 0)
        return Span(self._offset(node.lineno, node.col_offset), end)

    def place(self, node: Node) -> str:
        return f"{self.source.name.rpartition('/')[2]}:{node.lineno}"

    def offsets(self, node: Node, value: str) -> Sequence[int] | None:
        """Where each character of a string literal stands, and where the last ends. None if it is no such literal."""
        if not isinstance(node, ast.Constant):
            return None
        found: list[int] = []
        last = 0
        for piece in _PIECE.finditer(self.source.text, *self.span(node)):
            if quoted := piece["quoted"]:
                quotes = 3 if quoted[:3] in ("'''", '"""') else 1
                start, last = piece.start("quoted") + quotes, piece.end() - quotes
                if "r" in piece["prefix"].lower() or "\\" not in quoted:
                    found += range(start, last)
                else:
                    found += [m.start() for m in _ESCAPE.finditer(self.source.text, start, last) if m[0] != "\\\n"]
        return [*found, last] if len(found) == len(value) else None


@lru_cache(maxsize=8)
def _parsed(text: str) -> tuple[ast.Module, list[str]]:
    try:
        return _parse(text), text.split("\n")
    except SyntaxError as first:
        modern = re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(), _OTHER_PYTHONS.sub(_modernised, text))
        if modern == text:
            raise
        try:
            return _parse(modern), modern.split("\n")
        except SyntaxError as second:
            raise second if (second.lineno or 0) > (first.lineno or 0) else first from None


def _modernised(found: re.Match[str]) -> str:
    """Something of the same length that every Python 3 reads."""
    if found["kept"] or (found["formatted"] and not re.search(r"\{[^{}]*['\"\\]", found[0])):
        return found[0]
    if found["formatted"]:
        return 'f"{_}'.ljust(len(found[0]) - 1) + '"'
    other = {"<>": "!=", "`": " ", "ur": " r"}.get(found[0], "1")
    text = found["caught"] or (f"{found['raised']}+" if found["raised"] else other)
    return ("_," if found["word"] else text).ljust(len(found[0]))


def _parse(text: str) -> ast.Module:
    if not _is_tame(text):
        _try_apart(text)
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(text)


def _is_tame(text: str) -> bool:
    if len(text) > TAME_CHARACTERS:
        return False
    depth = words = start = fields = 0
    for found in _SHAPE.finditer(text):
        first = found[0][0]
        if first in "([{":
            depth += 1
        elif first in ")]}":
            depth = max(depth - 1, 0)
        elif first in "'\"":
            if "f" in text[max(found.start() - 2, 0) : found.start()].lower():
                fields += found[0].count("{")
                if depth + max(accumulate((c in "([{") - (c in ")]}") for c in found[0])) > TAME_DEPTH:
                    return False
                words += len(re.findall(r"\b(?:lambda|else)\b", found[0]))
        elif first.isalpha():
            words += 1
        if depth > TAME_DEPTH or words > TAME_NESTING_WORDS or found.end() - start > TAME_STATEMENT:
            return False
        if first == "\n" and not depth:
            words, start = 0, found.end()
    return fields <= TAME_FIELDS and len(text) - start <= TAME_STATEMENT and text.count("elif") <= TAME_FIELDS


def _try_apart(text: str) -> None:
    """The child only parses the text, too."""
    import subprocess
    from tempfile import TemporaryFile

    with TemporaryFile() as file:
        file.write(text.encode())
        file.seek(0)
        command, quiet = [sys.executable, "-I", "-S", "-c", _CHILD], subprocess.DEVNULL
        with subprocess.Popen(command, stdin=file, stdout=quiet, stderr=quiet) as child:
            due = time.monotonic() + MAX_SECONDS
            try:
                while child.poll() is None:
                    report("characters read", len(text))
                    if time.monotonic() > due:
                        raise TimeoutError
                    time.sleep(0.005)
            finally:
                child.kill()
    if child.returncode:
        raise RecursionError
