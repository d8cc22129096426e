"""The debugger in a pseudo-terminal: first paint and key latency."""

import statistics
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.bench.measure import process, row, table
from tests.bench.tables import grammar_file
from tests.harness.terminal import COMMAND, Terminal

MINIMAL = """
from textual.app import App
from textual.widgets import Static
class Minimal(App):
    def compose(self):
        yield Static("step 1 of")
Minimal().run()
"""
DOWN, PAGE_DOWN = "j", "\x1b[6~"
PANES = {"stepper": "4", "grammar": "1", "source": "1", "sets": "2", "table": "3", "states": "3", "tree": "G5"}


def until(terminal, text, since=0):
    """Watches the raw bytes, since emulating the screen would cost more than drawing it."""
    deadline = time.perf_counter() + 120
    while text.encode() not in terminal.raw[since:]:
        assert time.perf_counter() < deadline, terminal.screen
        terminal.read(1)


def first_paint(*command, runs=11):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        with Terminal(command) as terminal:
            until(terminal, "step 1 of")
            times.append(time.perf_counter() - start)
    return statistics.median(times)


def latency(terminal, key):
    """From the key to the last byte of its answer, or None if it changed nothing."""
    start, last = time.perf_counter(), None
    terminal.send(key)
    while terminal.read(0.12 if last else 0.5):
        last = time.perf_counter()
    return last and (last - start) * 1000


def quiet(terminal):
    while terminal.read(2.5):
        pass


def spread(times):
    times = [t for t in times if t]
    return f"{statistics.median(times):.0f} / {max(times):.0f}"


def edit_latency():
    """From a key in the editor to the news of its effect, on a grammar of 100 rules."""
    times = []
    with TemporaryDirectory() as folder:
        path = Path(folder, "g.bnf")
        rules = [f"e{n} -> e{n} op{n} e{n + 1} | e{n + 1} | pre{n} e{n + 1} | e{n + 1} post{n}" for n in range(24)]
        path.write_text("\n".join([*rules, "e24 -> id | num | '(' e0 ')' | str "]))
        with Terminal([COMMAND, path]) as terminal:
            until(terminal, "step 1 of")
            for keys in ("e", "\x1b[B" * 30, "\x1b[F"):
                latency(terminal, keys)
            quiet(terminal)
            for keys, news in [("|x", "1 rule more"), *((f"|x{n}", f"{n} rules more") for n in range(2, 9))]:
                since, start = len(terminal.raw), time.perf_counter()
                terminal.send(keys)
                until(terminal, news, since)
                times.append((time.perf_counter() - start) * 1000)
                while terminal.read(0.7):
                    pass
    print(f"\nAn edit to a grammar of 100 rules shows its results after {spread(times)} ms (median / worst).")


def run(options):
    postgres = [COMMAND, grammar_file("postgres", options.originals).resolve(), "--input", "SELECT IDENT FROM IDENT"]
    table("first step on screen", "ours", "peer", "ratio")
    ours, peer = first_paint(COMMAND, "expr.bnf"), first_paint(sys.executable, "-c", MINIMAL)
    row("expr.bnf", f"{ours:.2f} s", f"a minimal Textual app, {peer:.2f} s", f"{ours / peer:.2f}")
    with TemporaryDirectory() as folder:
        peer = process("bison", "-Wnone", "-o", "out.c", postgres[1], runs=3, cwd=folder).seconds
    ours = first_paint(*postgres, runs=3)
    row("postgres", f"{ours:.2f} s", f"`bison -o`, {peer:.2f} s", f"{ours / peer:.2f}")
    table("ms a key, median / worst", *PANES)
    for name, command in (("expr.bnf", [COMMAND, "expr.bnf"]), ("postgres", postgres)):
        with Terminal(command) as terminal:
            until(terminal, "step 1 of")
            quiet(terminal)
            cells = []
            for pane, keys in PANES.items():
                for key in keys:
                    latency(terminal, key)
                moves = ["n"] * 12 + ["p"] * 6 if pane == "stepper" else [DOWN] * 6 + ["l"] * 4 + [PAGE_DOWN] * 4
                cells.append(spread([latency(terminal, key) for key in moves]))
            row(name, *cells)
    edit_latency()
