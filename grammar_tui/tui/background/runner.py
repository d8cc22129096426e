"""Runs jobs one at a time: at once if they are quick, and else in a child process."""

import asyncio
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, TypeVar

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.progress import collector_paused, watching
from grammar_tui.model.written import DISPLAY
from grammar_tui.tui.background.worker import Cancelled, receive, send
from grammar_tui.tui.system.programs import away_from_keys

Result = TypeVar("Result")


class Runner:
    """A job is a module-level function. Its first argument, the subject, stays in the child between jobs."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._subject: object = None
        self._number = 0
        self._turn = asyncio.Lock()
        self._replies: asyncio.Queue[tuple[int, str, Any]] = asyncio.Queue()
        self._writer = ThreadPoolExecutor(1)  # a full pipe must not block the screen

    async def call(
        self,
        job: Callable[..., Result],
        subject: object,
        *arguments: object,
        patience: float,
        progress: Callable[[str], None],
    ) -> Result:
        """Try here for `patience` seconds. `progress` is called only if the child has to take over."""
        if patience:
            deadline = time.monotonic() + patience

            def check(what: str, done: int) -> None:
                if time.monotonic() > deadline:
                    raise Cancelled

            with suppress(Cancelled), watching(check), collector_paused():
                return job(subject, *arguments)
        progress("")
        async with self._turn:
            self._start()
            changed, self._subject = () if subject is self._subject else (subject,), subject
            self._request(changed, job, arguments)
            try:
                return await self._reply(progress)  # type: ignore[no-any-return]
            except asyncio.CancelledError:
                self._request((), None, ())
                raise

    async def _reply(self, progress: Callable[[str], None]) -> Any:
        while True:
            number, kind, value = await self._replies.get()
            if kind == "gone":
                self.stop()
                raise GrammarTuiError("the background process ended, perhaps for lack of memory")
            if number != self._number:
                continue
            if kind == "failed":
                raise value
            if kind == "done":
                return value
            progress(value)

    def _request(self, *request: object) -> None:
        self._number += 1
        if self._process and self._process.stdin:
            self._writer.submit(send, self._process.stdin, (self._number, DISPLAY.expanded, *request))

    def _start(self) -> None:
        if self._process and self._process.poll() is None:
            return
        self.stop()
        # The child must import this very copy of the package, and nothing from the user's folder.
        paths = [str(Path(__file__).parents[3]), *filter(None, [os.environ.get("PYTHONPATH")])]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "grammar_tui.tui.background.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            **away_from_keys(),
        )
        self._replies = asyncio.Queue()
        arguments = (self._process.stdout, asyncio.get_running_loop(), self._replies)
        threading.Thread(target=_listen, args=arguments, daemon=True).start()

    def stop(self) -> None:
        process, self._process, self._subject = self._process, None, None
        if process and process.stdin:
            process.kill()
            process.wait()
            self._writer.submit(process.stdin.close)


def _listen(pipe: IO[bytes], loop: asyncio.AbstractEventLoop, replies: asyncio.Queue[tuple[int, str, Any]]) -> None:
    with pipe, suppress(RuntimeError):  # the loop closes when the user quits
        with suppress(EOFError, OSError, MemoryError):
            while True:
                loop.call_soon_threadsafe(replies.put_nowait, receive(pipe))
        loop.call_soon_threadsafe(replies.put_nowait, (0, "gone", None))
