"""A table typed in an editor, whose columns are lined up with spaces: a cell belongs to the heading above it."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise

from grammar_tui.grading.sheets import Field, Row
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source

MOST_COLUMNS = 200
Test = Callable[[str], bool]

_WORD, _PHRASE = re.compile(r"\S+"), re.compile(r"\S+(?: \S+)*")
_RULER = re.compile(r"\s*[-=_+─]{3}[-=_+─\s]*")


def _parts(line: Field, pattern: re.Pattern[str]) -> Row:
    return [Field(found[0], line.start + found.start()) for found in pattern.finditer(line.text)]


def _headings(line: Field, below: Field, is_heading: Test) -> Row:
    """None but the corner may be unknown, which tells a header from prose."""
    name = _WORD.search(below.text)
    for pattern in (_PHRASE, _WORD) if name and "\t" not in line.text else ():
        found = _parts(line, pattern)
        if name and name.end() < found[0].start - line.start and is_heading(found[0].text):
            found.insert(0, Field("", line.start))  # the corner is empty
        distinct = 1 < len({one.text for one in found}) == len(found) <= MOST_COLUMNS
        if distinct and all(is_heading(one.text) for one in found[1:]):
            return found
    return []


def lined_up(source: Source, is_heading: Test, is_name: Test, within: int) -> tuple[Row, Iterator[Row]]:
    """The first header, and the rows from it on. These are cut only when asked for, since that may fail."""
    lines = [
        Field(line, start)
        for start, line in zip(source.line_starts, source.lines, strict=True)
        if line.strip() and not _RULER.fullmatch(line)
    ]
    for at, (line, below) in enumerate(pairwise(lines[:within])):
        if header := _headings(line, below, is_heading):
            return header, _rows(source, lines[at:], is_heading, is_name)
    return [], iter(())


def _rows(source: Source, lines: Row, is_heading: Test, is_name: Test) -> Iterator[Row]:
    spans: list[range] = []
    for number, (line, below) in enumerate(pairwise([*lines, Field("", 0)])):
        report("rows read", number)
        first = _parts(line, _WORD)[0]
        named = bool(spans) and is_name(first.text) and first.start - line.start < spans[1].start
        if not named and (header := _headings(line, below, is_heading)):
            spans = [range(one.start - line.start, one.start - line.start + max(len(one.text), 1)) for one in header]
            yield header
        elif named or (len(_parts(line, _PHRASE)) > 1 and not line.text.lower().split()[-1].startswith("goto")):
            yield _cut(source, line, spans)


def _cut(source: Source, line: Field, spans: list[range]) -> Row:
    def under(part: Field) -> list[int]:
        """A cell may miss its heading by a little."""
        left = part.start - line.start
        gaps = [max(span.start - left - len(part.text) + 1, left - span.stop + 1, 0) for span in spans]
        return [at for at, gap in enumerate(gaps) if gap <= 2 * min(gaps)]

    phrases, words = _parts(line, _PHRASE), _parts(line, _WORD)
    if len(phrases) == len(spans):
        return phrases
    if len(words) == len(spans) and len(phrases) == 1 and not re.search("->|→", line.text):
        return words
    row = [Field("", line.start + min(span.start, len(line.text))) for span in spans]
    for phrase in phrases:
        for part in [phrase] if len(under(phrase)) == 1 else _parts(phrase, _WORD):
            at, *others = [0] if part.start == words[0].start and not spans[0].start else under(part)
            if others or row[at].text:
                raise part.fault(source, "cannot tell which column this is in; line it up under its heading")
            row[at] = part
    return row
