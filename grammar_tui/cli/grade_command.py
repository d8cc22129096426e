"""grade: marks a student's table or sets."""

from grammar_tui.cli.output import screen_width, show, show_json
from grammar_tui.cli.request import Request, load_text
from grammar_tui.grading import marking
from grammar_tui.grading.reporting import marks_data, marks_lines
from grammar_tui.model.diagnostics import GrammarTuiError


def grade(request: Request) -> int:
    arguments = request.arguments
    if arguments.answers == "-" == arguments.grammar:
        raise GrammarTuiError("standard input can hold the grammar or the answers, but not both")
    source = load_text(arguments.answers, arguments.encoding)
    marks = marking.grade(request.analysis, request.method, source)
    if request.json:
        show_json(marks_data(marks, source))
    else:
        show(marks_lines(marks, source, screen_width()))
    return 1 if marks.mistakes else 0
