"""fix: the file with its cures applied."""

import sys

from grammar_tui.cli.output import remark, screen_width, show, show_bytes, show_json
from grammar_tui.cli.request import Request
from grammar_tui.engine.versions import save, stored, writable_path
from grammar_tui.explain.conflicts.explorer import explorable
from grammar_tui.explain.fixes.curing import cure_all
from grammar_tui.render.changes import applied_lines, cured_words, withheld_lines
from grammar_tui.render.json.conflicts import cured_data
from grammar_tui.render.lines import Piece, wrapped
from grammar_tui.render.problems import overview, tally


def fix(request: Request) -> int:
    analysis, method, arguments = request.analysis, request.method, request.arguments
    if arguments.write:
        writable_path(analysis.source)  # before the search, which may be long
    cured = cure_all(analysis, method, arguments.silence, arguments.effort)
    text, size = cured.analysis.source.text, screen_width()
    if arguments.write:
        save(analysis, text)
    if request.json:
        show_json(cured_data(analysis, method, cured, arguments.write))
        return int(bool(cured.left))
    if not arguments.write:
        show_bytes(stored(analysis.source, text))
    after = explorable(cured.analysis, method)
    show(wrapped([Piece(cured_words(cured.applied, after.table.verdict.conflicts), "heading")], size), sys.stderr)
    show(applied_lines(cured.applied, size), sys.stderr)
    if cured.left:
        show([[], [Piece(f"Left: {tally(cured.left)}", "heading")], *overview(after, cured.left, size)], sys.stderr)
        show(withheld_lines(cured.withheld, size), sys.stderr)
        remark("conflicts --fixes shows what else can be done" + "; --silence allows more" * (not arguments.silence))
    if arguments.write:
        remark(f"wrote {analysis.source.name}" if cured.applied else f"{analysis.source.name} is unchanged")
    return int(bool(cured.left))
