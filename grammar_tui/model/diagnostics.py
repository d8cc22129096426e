"""What we have to say about a user's file, and the errors that stop work."""

from pathlib import PurePath
from traceback import walk_tb
from typing import Any, Literal, NamedTuple

from grammar_tui.model.source import Source, Span


class Diagnostic(NamedTuple):
    severity: Literal["error", "warning", "note"]
    code: str
    message: str
    span: Span
    symbol: str | None = None
    obvious: bool = False  # to a person, so that only JSON has it


def warning(code: str, message: str, span: Span, symbol: str | None = None) -> Diagnostic:
    return Diagnostic("warning", code, message, span, symbol)


def note(code: str, message: str, span: Span) -> Diagnostic:
    return Diagnostic("note", code, message, span)


class Skipped(NamedTuple):
    """A stretch of a file that became no rule or directive."""

    span: Span
    reason: str


class Guess(NamedTuple):
    """One choice that the reader made about a file's dialect."""

    question: str
    answer: str
    options: tuple[str, ...]  # the answer among them
    given: bool  # by the user
    searched: bool  # the usual answer made a worse grammar


Answers = tuple[tuple[str, str], ...]  # the user's, each with its question


class GrammarTuiError(Exception):
    """The question could not be answered. The message is meant for the user."""


class LimitError(GrammarTuiError):
    """The answer would pass a stated limit."""


class SourceError(GrammarTuiError):
    """A fault at a known place in a file."""

    def __init__(self, source: Source, span: Span, message: str, guesses: tuple[Guess, ...] = ()) -> None:
        self.source = source
        self.span = span
        self.message = message
        self.guesses = guesses  # that led to it
        self.line, self.column = source.locate(span.start)
        super().__init__(f"{source.name}:{self.line}:{self.column}: error: {message}")

    @property
    def diagnostic(self) -> Diagnostic:
        return Diagnostic("error", "syntax", self.message, self.span)

    def __reduce__(self) -> tuple[Any, ...]:
        return SourceError, (self.source, self.span, self.message, self.guesses)


def as_error(fault: Exception) -> GrammarTuiError:
    """Any failure as a message. A bug of ours must not pass for the answer "no", nor end the debugger."""
    if isinstance(fault, GrammarTuiError):
        return fault
    if isinstance(fault, MemoryError):
        return LimitError("out of memory; for LR(1), a lower --max-states stops sooner")
    places = [f"{PurePath(frame.f_code.co_filename).name}:{line}" for frame, line in walk_tb(fault.__traceback__)]
    return GrammarTuiError(f"internal error, please report it: {fault!r} at {' < '.join(places[:-4:-1])}")
