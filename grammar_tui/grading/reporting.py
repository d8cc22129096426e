"""Marks as lines, and as JSON."""

from collections.abc import Iterator

from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.facts import Cell, Fact, Link
from grammar_tui.grading.marks import LR, Marks, Mistake
from grammar_tui.model.source import Source
from grammar_tui.model.words import count, listing, shorten, visible
from grammar_tui.render.json.schema import GradeData, MistakeData
from grammar_tui.render.lines import Line, Piece, wrapped


def marks_data(marks: Marks, source: Source) -> GradeData:
    mistakes: list[MistakeData] = [
        {
            "row": one.row,
            "column": one.column,
            "given": one.given,
            "right": one.right,
            "why": one.why,
            "line": source.line_of(one.offset),
            "follows": [{"row": row, "column": column} for row, column in one.follows],
        }
        for one in marks.mistakes
    ]
    return {
        "mistakes": mistakes,
        "kind": marks.kind,
        "method": marks.method,
        "better": marks.better,
        "notes": marks.notes,
    }


def _place(marks: Marks, row: str, column: str) -> str:
    if not (row and column):
        return f"row {row}" if row else f"column {column}"
    return f"{column}({row})" if marks.kind == "sets" else f"[{row}, {column}]"


def _heading(marks: Marks, one: Mistake, link: Fact | None) -> Line:
    line = [Piece(visible(_place(marks, one.row, one.column)), "heading", link and Link(link))]
    if not (one.row and one.column):
        return [*line, Piece(": "), Piece("too many" if one.given else "missing", "bad")]
    given, right = visible(shorten(one.given, 200)) or "nothing", visible(one.right) or "empty"
    return [*line, Piece(": you have "), Piece(given, "bad"), Piece(", and it should be "), Piece(right, "good")]


def marks_lines(marks: Marks, source: Source, size: int, links: list[Fact | None] | None = None) -> Iterator[Line]:
    what = "sets" if marks.kind == "sets" else f"{METHODS[marks.method].title} table"
    total = count(len(marks.mistakes), "mistake") if marks.mistakes else "No mistakes"
    yield [Piece(f"{total} in your {what}.", "bad" if marks.mistakes else "good")]
    for note in marks.notes:
        yield from wrapped([Piece(note)], size)
    for number, one in enumerate(marks.mistakes):
        yield []
        where = Piece(f"   line\xa0{source.line_of(one.offset)}", "dim")
        if links and isinstance(one.fact, Cell) and marks.method in LR and one.row != str(one.fact.row):
            where = where._replace(text=f"{where.text}, state\xa0{one.fact.row}\xa0in\xa0the\xa0debugger")
        yield from wrapped([*_heading(marks, one, links[number] if links else None), where], size, 4)
        yield from wrapped([Piece("  "), Piece(visible(one.why))], size, 2)
        if one.follows:
            cells = listing([visible(_place(marks, *cell)) for cell in one.follows])
            yield from wrapped(
                [Piece("  "), Piece(f"Wrong only through this, and not counted: {cells}.", "dim")], size, 2
            )
