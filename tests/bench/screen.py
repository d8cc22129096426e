"""The debugger in a pseudo-terminal: first paint and key latency."""

import statistics
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from grammar_tui.model.progress import collector_paused
from grammar_tui.render.drawing.automata import StateGraphs
from grammar_tui.render.drawing.layout import lay_out
from grammar_tui.render.drawing.text import drawn_lines
from tests.bench.measure import process, row, table
from tests.bench.tables import grammar_file
from tests.bench.traces import JSON, text_of
from tests.harness.support import read_file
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
TABS = {"1": 3, "2": 2, "3": 6, "5": 4}  # enough presses of ] to open each pane's every tab
ESCAPE, ARROW_DOWN, BACKSPACE, UNDO = "\x1b[27u", "\x1b[B", "\x7f", "\x1a"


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


def answer(terminal, key):
    """From the key to the end of the first burst of output: the result, or the first sign of longer work."""
    start, last = time.perf_counter(), None
    terminal.send(key)
    while terminal.read(0.04 if last else 2):
        last = time.perf_counter()
    while terminal.read(0.35):  # less than a cursor's blink
        pass
    return last and (last - start) * 1000


def slow_keys(terminal, measure=answer):
    """The keys that do more than move: a tab's first opening, enter, the menu, the help and the editor."""
    tabs, enters = [], []
    measure(terminal, "G")
    for pane, presses in TABS.items():
        measure(terminal, pane)
        tabs += [measure(terminal, "]") for _ in range(presses)]
    for pane in "1234":
        measure(terminal, pane)
        enters.append(measure(terminal, "\r"))
        measure(terminal, ESCAPE)
    boxes, opening = [], []
    for key, times in ((";", boxes), ("?", boxes), ("e", opening), ("e", opening)):
        times.append(measure(terminal, key))
        measure(terminal, ESCAPE)
    measure(terminal, "e")
    moves = [measure(terminal, key) for key in [ARROW_DOWN] * 3 + [PAGE_DOWN] * 3]
    typing = [measure(terminal, key) for key in (" ", " ", "\r", BACKSPACE, UNDO)]
    return [tabs, enters, boxes, opening, moves, typing]


def slow_key_table(postgres):
    columns = ("a tab's first opening", "`enter`", "menu and help", "opening the editor", "moving in it", "typing")
    table("ms to the answer, median / worst", *columns)
    with TemporaryDirectory() as folder:
        grammar, text = Path(folder, "json.lark"), Path(folder, "text")
        grammar.write_text(JSON)
        text.write_text(text_of(1_000_000))
        for name, command in (("postgres", postgres), ("a million tokens", [COMMAND, grammar, "--input-file", text])):
            with Terminal(command) as terminal:
                until(terminal, "step 1 of")
                quiet(terminal)
                row(name, *map(spread, slow_keys(terminal)))


def drawing_table(postgres):
    """Every 10th state and the heaviest ones, in process; then real keys in the Automaton tab."""
    graphs = StateGraphs.of(read_file(postgres[1]).lr_table("lalr"))
    automaton, states = graphs.automaton, range(graphs.size)
    arrivals = Counter(target for state in states for target in automaton.transitions(state).values())
    weights = (arrivals.__getitem__, lambda s: len(automaton.transitions(s)), lambda s: len(automaton.item_set(s)))
    times = []
    with collector_paused():
        for state in {*states[::10], *(s for weight in weights for s in sorted(states, key=weight)[-20:])}:
            start = time.perf_counter()
            drawn_lines(lay_out(graphs.around(state, 117)))
            times.append((time.perf_counter() - start) * 1000)
    table("the automaton, ms, median / worst", "drawing around a state", "opening the tab", "a step", "a move")
    for name, command in (("expr.bnf", [COMMAND, "expr.bnf"]), ("postgres", postgres)):
        with Terminal(command) as terminal:
            until(terminal, "step 1 of")
            quiet(terminal)
            latency(terminal, "3")
            opening = [latency(terminal, "[")]
            steps, moves = ([latency(terminal, key) for key in keys] for keys in ("n" * 12 + "p" * 6, "lljjlljlhhhh"))
            row(name, spread(times) if command is postgres else "", *map(spread, (opening, steps, moves)))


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
    slow_key_table(postgres)
    drawing_table(postgres)
    edit_latency()
