"""grade: marks a student's table or sets."""

from grammar_tui.cli.output import remark, screen_width, show, show_json
from grammar_tui.cli.request import Request
from grammar_tui.grading import marking
from grammar_tui.grading.reporting import marks_data, marks_lines
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.notation.files.decoding import guess_words, load_source


def grade(request: Request) -> int:
    arguments = request.arguments
    if arguments.answers == "-" == arguments.grammar:
        raise GrammarTuiError("standard input can hold the grammar or the answers, but not both")
    source = load_source(arguments.answers, arguments.encoding)
    if source.encoding_guessed:
        remark(f"{source.name} is {guess_words(source)}")
    marks = marking.grade(request.analysis, request.method, source)
    if request.json:
        show_json(marks_data(marks, source))
    else:
        show(marks_lines(marks, source, screen_width()))
    return 1 if marks.mistakes else 0
