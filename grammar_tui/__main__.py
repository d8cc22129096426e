"""The entry point: a command, or the debugger."""

import gc
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress

from grammar_tui.cli.arguments import DEBUGGER, parse_arguments
from grammar_tui.cli.console import is_terminal, take_keys_from_terminal
from grammar_tui.cli.output import remark, show
from grammar_tui.cli.request import input_of, method_of, options_of
from grammar_tui.cli.run import guarded, run_command
from grammar_tui.engine.samples import resolve, samples
from grammar_tui.model.progress import collector_paused
from grammar_tui.notation.files.decoding import load_source, not_text
from grammar_tui.render.lines import Piece


def main(words: Sequence[str] | None = None) -> int:
    return guarded(lambda: _dispatch(parse_arguments(sys.argv[1:] if words is None else words)))


def start() -> None:
    """The whole process. After a command it ends at once, since freeing a large automaton would only take time."""
    gc.disable()
    status = main()
    if gc.isenabled():  # the debugger ran, and has its threads and processes to end
        gc.freeze()
        sys.exit(status)
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError, AttributeError):
            stream.flush()
    os._exit(status)


def _dispatch(arguments: Namespace) -> int:
    if arguments.command != DEBUGGER:
        return run_command(arguments)
    piped = "-" in (arguments.grammar, arguments.input_file)
    if is_terminal(sys.stdout) and (is_terminal(sys.stdin) or piped) and arguments.format == "text":
        return _debug(arguments)
    if arguments.grammar is None:
        show([Piece(f"{sample.path.name:<22}{sample.title}")] for sample in samples())
        remark("the debugger needs a terminal; these are the samples that it offers")
        return 0
    arguments.command = "check"
    return run_command(arguments)


def _debug(arguments: Namespace) -> int:
    method, text = method_of(arguments), input_of(arguments, binary=True)
    source = None if arguments.grammar is None else load_source(resolve(arguments.grammar), arguments.encoding)
    if text and "\0" in text.text:  # only then is the grammar read before the screen is up
        from grammar_tui.engine.analysis import Analysis

        if not (source and Analysis.read(source, options_of(arguments)).grammar.conventions.binary_texts):
            raise not_text(text.name)
    if not is_terminal(sys.stdin):
        take_keys_from_terminal()
    os.environ.setdefault("TEXTUAL_FPS", "120")  # a key's answer takes two frames, and at 60 that is most of the wait
    with collector_paused():
        from grammar_tui.tui.app import Debugger  # the commands never load Textual

        app = Debugger(source, options_of(arguments), method, text, arguments.recover)
        gc.freeze()  # what was just loaded lives to the end, and scanning it would delay keys
    gc.enable()
    try:
        app.run()
    finally:
        if copy := app.rescue():
            remark(f"the unsaved text is kept in {copy}")
    return app.return_code or 0


if __name__ == "__main__":
    start()
