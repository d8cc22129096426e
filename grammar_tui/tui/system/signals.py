"""The signals that end the debugger. Each system has only some of them."""

import asyncio
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager


def _available(*names: str) -> list[int]:
    if threading.current_thread() is not threading.main_thread():
        return []
    return [getattr(signal, name) for name in names if hasattr(signal, name)]


def end_on_signals(end: Callable[[int], object]) -> None:
    """`end` is called in the running loop, with the exit status."""
    loop = asyncio.get_running_loop()

    def handle(number: int, frame: object) -> None:
        if not loop.is_closed():
            loop.call_soon_threadsafe(end, 128 + number)

    for number in _available("SIGHUP", "SIGTERM", "SIGINT", "SIGBREAK"):
        try:
            loop.add_signal_handler(number, end, 128 + number)
        except NotImplementedError:  # as on Windows
            signal.signal(number, handle)


@contextmanager
def interrupts_ignored() -> Iterator[None]:
    """While another program has the terminal, ctrl+c is meant for it. Start it first, or it inherits this."""
    with ExitStack() as stack:
        for number in _available("SIGINT", "SIGQUIT", "SIGBREAK"):
            stack.callback(signal.signal, number, signal.signal(number, signal.SIG_IGN) or signal.SIG_DFL)
        yield
