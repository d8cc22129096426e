"""The child process that does long work, so that the screen never waits for it.

It reads pickled requests and writes pickled replies, and ends as soon as its parent's pipe closes.
"""

import gc
import os
import pickle
import sys
import threading
import time
from contextlib import suppress
from io import BytesIO
from queue import SimpleQueue
from typing import IO, Any

from grammar_tui.model.diagnostics import as_error
from grammar_tui.model.progress import collector_paused, watching
from grammar_tui.model.written import DISPLAY


class Cancelled(Exception):
    pass


class _Frames(list[bytes]):
    """The pickler holds Python's lock until it calls Python code, so a plain file would stall the screen."""

    def write(self, frame: bytes) -> None:
        self.append(frame)
        time.sleep(0)


class _Reader:
    """Lets other threads run between frames, as `_Frames` does."""

    def __init__(self, data: bytes) -> None:
        self._data = BytesIO(data)
        self.readline, self.readinto = self._data.readline, self._data.readinto

    def read(self, size: int) -> bytes:
        time.sleep(0)
        return self._data.read(size)


def send(pipe: IO[bytes], message: object) -> None:
    frames = _Frames()
    try:
        pickle.dump(message, frames, pickle.HIGHEST_PROTOCOL)
    except RuntimeError:  # the screen's thread has filled in a lazy value meanwhile
        frames[:] = [pickle.dumps(message, pickle.HIGHEST_PROTOCOL)]
    pipe.write(sum(map(len, frames)).to_bytes(8))
    pipe.writelines(frames)
    pipe.flush()


def receive(pipe: IO[bytes]) -> Any:
    """Raises EOFError once the other side has gone."""
    size = int.from_bytes(pipe.read(8))
    data = pipe.read(size)
    if not size or len(data) < size:
        raise EOFError
    with collector_paused():
        return pickle.load(_Reader(data))


class _Worker:
    def __init__(self) -> None:
        self.requests: SimpleQueue[Any] = SimpleQueue()
        self.wanted = self.current = 0
        self.due = 0.0

    def listen(self) -> None:
        """Any new request, even an empty one, cancels the one before."""
        try:
            while True:
                request = receive(sys.stdin.buffer)
                self.wanted = request[0]
                self.requests.put(request)
        finally:
            os._exit(0)

    def progress(self, what: str, done: int) -> None:
        if self.wanted != self.current:
            raise Cancelled
        if time.monotonic() > self.due:
            self.due = time.monotonic() + 0.15
            send(sys.stdout.buffer, (self.current, "progress", f"{done:,} {what}" if done else ""))

    def serve(self) -> None:
        threading.Thread(target=self.listen, daemon=True).start()
        subject = None
        while True:
            self.current, DISPLAY.expanded, changed, job, arguments = self.requests.get()
            if changed:
                subject = changed[0]
                gc.collect()
            if job is None:
                continue
            try:
                with watching(self.progress), collector_paused():
                    result = job(subject, *arguments)
                    send(sys.stdout.buffer, (self.current, "done", result))
            except Cancelled:
                pass
            except Exception as fault:
                send(sys.stdout.buffer, (self.current, "failed", as_error(fault)))


if __name__ == "__main__":
    with suppress(AttributeError, OSError):  # Windows has no such call, and a sandbox may refuse it
        os.nice(5)  # the screen goes first
    _Worker().serve()
