"""Stops a user's regular expression that backtracks without end."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.progress import report
from grammar_tui.model.source import Span
from grammar_tui.parsing.tokens import Tokens, check_length

MAX_SECONDS_PER_TOKEN = 3
_TICK = 0.02


@contextmanager
def watchdog(tokens: Tokens, seconds: float | None = None) -> Iterator[None]:
    """Only a signal can interrupt `re`, so this works on the main thread of a POSIX system."""
    if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        yield
        return
    seen, stalled = -1, 0.0

    def tick(number: int, frame: object) -> None:
        nonlocal seen, stalled
        seen, stalled = len(tokens), stalled + _TICK if len(tokens) == seen else 0.0
        report("tokens", len(check_length(tokens)))
        if stalled > (seconds or MAX_SECONDS_PER_TOKEN):
            at = tokens.ends[-1] if tokens.ends else 0
            message = f"a regular expression passes the limit of {MAX_SECONDS_PER_TOKEN} s on the next token"
            raise SourceError(tokens.source, Span(at, at + 1), message)

    previous = signal.signal(signal.SIGVTALRM, tick)
    signal.setitimer(signal.ITIMER_VIRTUAL, _TICK, _TICK)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
