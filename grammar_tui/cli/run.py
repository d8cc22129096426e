"""Runs a command, and turns every failure into a message and an exit status."""

import errno
import io
import os
import sys
import traceback
from argparse import Namespace
from collections.abc import Callable
from importlib import import_module

from grammar_tui.cli.output import ASCII_FALLBACK, PROGRESS, remark, report_diagnostics
from grammar_tui.cli.request import Request
from grammar_tui.model.diagnostics import SourceError, as_error
from grammar_tui.model.progress import collector_paused, watching
from grammar_tui.model.written import DISPLAY

# Each module is loaded only for its own commands, which keeps the others quick to start.
_MODULES = {name: f"{name}_command" for name in ("check", "parse", "conflicts", "fix", "draw", "grade")}
_MODULES |= dict.fromkeys(("transform", "export", "sentences", "compare", "test", "generate"), "workbench_commands")


def run_command(arguments: Namespace) -> int:
    with watching(PROGRESS), collector_paused():
        if arguments.command == "exercise":
            from grammar_tui.cli.exercise_command import exercise

            return exercise(arguments)
        module = import_module(f"grammar_tui.cli.{_MODULES.get(arguments.command, 'grammar_commands')}")
        command: Callable[[Request], int] = getattr(module, arguments.command)
        DISPLAY.expanded = getattr(arguments, "expanded", False)
        try:
            return command(Request(arguments))
        finally:
            DISPLAY.expanded = False


def _is_closed_pipe(error: OSError) -> bool:
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return on_windows or isinstance(error, BrokenPipeError)


def guarded(work: Callable[[], int]) -> int:
    sys.set_int_max_str_digits(0)  # a count of trees can be that long
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=ASCII_FALLBACK)
    try:
        status = work()
        sys.stdout.flush()
        return status
    except SourceError as error:
        report_diagnostics(error.source, [error.diagnostic])
    except KeyboardInterrupt:
        PROGRESS.clear()
        return 130
    except OSError as error:
        # Python would flush the stream again as it exits, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if _is_closed_pipe(error):
            return 141
        remark(str(error), "error")
    except Exception as fault:
        traceback.clear_frames(fault.__traceback__)  # they may hold all the memory that there is
        remark(str(as_error(fault)), "error")
    return 2
