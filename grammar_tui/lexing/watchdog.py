"""Runs a user's regular expressions, and stops one that backtracks without end.

    with watchdog(tokens) as watch:
        watch.reach(position)  # before each token
        watch.match(pattern, text, position)

Lark uses `re`, so we do too wherever a timer's signal can interrupt it: on the main thread of a POSIX system.
Elsewhere the `regex` package runs the same pattern, since it has a timeout.
"""

import math
import re
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from grammar_tui.lexing.tokens import Tokens, check_length
from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.progress import report
from grammar_tui.model.source import Span

MAX_SECONDS_PER_TOKEN = 3
_TICK = 0.02
# A match that timed out cannot be resumed. Short tries come first, so that work in place is cancelled in time.
_TRIES = (_TICK, 2 * _TICK, 0.3)


class Watch:
    match: Callable[[re.Pattern[str], str, int], re.Match[str] | None]
    fullmatch: Callable[[re.Pattern[str], str], re.Match[str] | None]

    def __init__(self, tokens: Tokens, seconds: float) -> None:
        self._tokens, self._seconds = tokens, seconds
        self._position = 0
        self._spent = 0.0  # at this position

    def reach(self, position: int) -> None:
        """The next token starts here, and has the whole limit to itself."""
        self._position, self._spent = position, 0.0

    def rest(self) -> None:
        """The time until the next `reach` is not spent on matching."""
        self._spent = -math.inf

    def _report(self) -> None:
        report("tokens", len(check_length(self._tokens)))

    def _overrun(self) -> SourceError:
        message = f"a regular expression passes the limit of {MAX_SECONDS_PER_TOKEN} s on the next token"
        return SourceError(self._tokens.source, Span(self._position, self._position + 1), message)


class _SignalWatch(Watch):
    def __init__(self, tokens: Tokens, seconds: float) -> None:
        super().__init__(tokens, seconds)
        self.match, self.fullmatch = re.Pattern.match, re.Pattern.fullmatch

    def tick(self, number: int, frame: object) -> None:
        self._spent += _TICK
        self._report()
        if self._spent > self._seconds + _TICK:  # the first tick may have come at once
            raise self._overrun()


class _TimeoutWatch(Watch):
    def __init__(self, tokens: Tokens, seconds: float) -> None:
        from grammar_tui.lexing.regex_twin import twin  # the package is slow to load

        super().__init__(tokens, seconds)
        self.match = lambda pattern, text, position: self._run(twin(pattern.pattern).match, text, position)
        self.fullmatch = lambda pattern, text: self._run(twin(pattern.pattern).fullmatch, text, 0)
        self._tries = [*(short for short in _TRIES if 2 * short < seconds), seconds]
        self._due = 0.0

    def _run(self, method: Callable[..., Any], text: str, position: int) -> Any:
        for seconds in self._tries:
            self.reach(self._position)  # reports, if that is due
            try:
                return method(text, position, timeout=seconds)
            except TimeoutError:
                self._due = 0.0
        raise self._overrun()

    def reach(self, position: int) -> None:
        self._position = position
        if (now := time.monotonic()) > self._due:
            self._due = now + _TICK / 4
            self._report()


def _has_timer() -> bool:
    if threading.current_thread() is not threading.main_thread():
        return False
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    except (AttributeError, OSError):  # some systems have the call, but not this timer
        return False
    return True


@contextmanager
def watchdog(tokens: Tokens, seconds: float | None = None) -> Iterator[Watch]:
    """Also reports the progress of `tokens`. Patterns must hold their flags inline. Does not nest."""
    seconds = seconds or MAX_SECONDS_PER_TOKEN
    if not _has_timer():
        yield _TimeoutWatch(tokens, seconds)
        return
    watch = _SignalWatch(tokens, seconds)
    previous = signal.signal(signal.SIGVTALRM, watch.tick)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, _TICK, _TICK)
        yield watch
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)  # first: a tick may raise, and one with no handler kills
        signal.signal(signal.SIGVTALRM, previous)
