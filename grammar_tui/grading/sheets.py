"""A file as rows of fields, each with its place, for each way in which its columns might be kept apart."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source, Span


class Field(NamedTuple):
    text: str
    start: int

    def fault(self, source: Source, message: str) -> SourceError:
        return SourceError(source, Span(self.start, self.start + max(len(self.text), 1)), message)


Row = list[Field]


def sheets(source: Source) -> Iterator[list[Row]]:
    """Without blank rows."""
    if "│" in source.text:
        yield [row for row in _aligned(source) if any(field.text for field in row)]
    for mark in "\t,;|":
        if mark in source.text:
            rows = _markdown(source) if mark == "|" else _delimited(source.text, mark)
            yield [row for row in rows if any(field.text for field in row)]


def _aligned(source: Source) -> Iterator[Row]:
    """Our own text: a column begins where its heading does."""
    starts: list[int] = []
    for start, line in zip(source.line_starts, source.lines, strict=True):
        if "│" in line:
            starts = starts or [
                0,
                *(
                    word.start()
                    for word in re.finditer(r"(?:(?<=  )|(?<=│ ))[^\s│]", line)
                    if "│" in line[: word.start()]
                ),
            ]
            spans = zip(starts, [*starts[1:], len(line)], strict=True)
            yield [Field(line[a:b].replace("│", "").strip(), start + min(a, len(line))) for a, b in spans]


def _delimited(text: str, mark: str) -> Iterator[Row]:
    # A quote that does not close at the end of its field is text: a grammar may have it as a terminal.
    field = re.compile(rf'(?: *"((?>[^"]+|"")*)" *|([^{mark}\n]*))({mark}|\n|\Z)')
    row: Row = []
    for found in field.finditer(text):
        row.append(Field((found[2] if found[1] is None else found[1].replace('""', '"')).strip(), found.start()))
        if found[3] != mark:
            report("characters read", found.end())
            yield row
            row = []


def _markdown(source: Source) -> Iterator[Row]:
    for start, line in zip(source.line_starts, source.lines, strict=True):
        report("characters read", start)
        if re.fullmatch(r"[\s|:+-]*", line) and (
            "--" in line or ":-" in line or line.count("-") == line.count("|") - 1
        ):
            continue
        row = [
            Field(_plain(found[1].strip()), start + found.end(1) - len(found[1].lstrip()))
            for found in re.finditer(r"((?>\\.?|[^|\\])*)(?:\||\Z)", line)
        ]
        yield row[line.lstrip().startswith("|") :]


def _plain(text: str) -> str:
    if marked := re.fullmatch(r"(\*\*|__)(.+)\1|`([^`]+)`", text):
        text = marked[2] or marked[3]
    text = re.sub(r"(?<!\\)<br ?/?>", "\n", text)
    for name, sign in (("lt", "<"), ("gt", ">"), ("nbsp", " "), ("#124", "|")):
        text = re.sub(rf"(?<!\\)&{name};", sign, text) if "&" in text else text
    return re.sub(r"\\([!-/:-@\[-`{-~])", r"\1", text).strip()
