"""A program in a real pseudo-terminal, and the screen that it draws."""

import os
import select
import subprocess
import sys
import time
from pathlib import Path

import pyte

COMMAND = str(Path(sys.executable).with_name("grammar-tui"))


class Terminal:
    def __init__(self, arguments, size=(120, 40), cwd=None, **environment):
        import fcntl
        import struct
        import termios

        self.master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        inherited = {name: value for name, value in os.environ.items() if name not in ("LINES", "COLUMNS")}
        self.process = subprocess.Popen(
            list(map(str, arguments)),
            stdin=slave,
            stdout=slave,
            stderr=slave,
            cwd=cwd,
            env=inherited | {"TERM": "xterm-256color"} | environment,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(slave)
        self.raw, self.fed = b"", 0
        self.display = pyte.Screen(*size)
        self.stream = pyte.ByteStream(self.display)

    def __enter__(self):
        return self

    def __exit__(self, *fault):
        self.process.kill()
        self.process.wait()
        os.close(self.master)

    def read(self, seconds):
        """Whether any output came in time."""
        try:
            data = os.read(self.master, 1 << 20) if select.select([self.master], [], [], seconds)[0] else b""
        except OSError:
            data = b""
        self.raw += data
        return bool(data)

    @property
    def screen(self):
        self.stream.feed(self.raw[self.fed :])
        self.fed = len(self.raw)
        return "\n".join(self.display.display)

    def send(self, keys):
        os.write(self.master, keys.encode())

    def wait_for(self, text, seconds=60):
        deadline = time.monotonic() + seconds
        while text not in self.screen:
            assert time.monotonic() < deadline, f"never saw {text!r} in:\n{self.screen}"
            self.read(0.05)

    def finish(self, seconds=30):
        deadline = time.monotonic() + seconds
        while self.read(0.05) or self.process.poll() is None:
            assert time.monotonic() < deadline, "it did not end"
        return self.process.returncode
