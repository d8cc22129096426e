"""Recording long traces, beside Lark's LALR parser on the same text."""

import random
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import lark

from grammar_tui.model.source import Source
from grammar_tui.parsing.trace import RunOptions
from grammar_tui.render.trace import History, form_line, input_line, stack_line
from grammar_tui.tui.background import jobs
from tests.bench.measure import call, process, row, table
from tests.harness.support import read

JSON = """
start: value
value: object | array | STRING | NUMBER | "true" | "false" | "null"
object: "{" [pair ("," pair)*] "}"
pair: STRING ":" value
array: "[" [value ("," value)*] "]"
STRING: /"[^"]*"/
NUMBER: /-?[0-9]+/
%ignore /\\s+/
"""
RECORD = '{"id": 17, "tags": ["a", "b", null], "ok": true}'  # 20 tokens with its comma


def text_of(tokens):
    return "[" + ",\n".join([RECORD] * (tokens // 20)) + "]"


def record(analysis, text):
    return analysis.run("lalr", analysis.tokenize(Source("input", text)))


def run(options):
    analysis, peer = read(JSON, "json.lark"), lark.Lark(JSON, parser="lalr")
    table("tokens", "steps", "cutting and recording", "Lark's parse", "ratio", "peak memory", "slowest of 200 jumps")
    for size in (100_000, 1_000_000):
        text, runs = text_of(size), 3 if size < 500_000 else 1
        ours, trace = call(lambda text=text: record(analysis, text), runs)
        theirs, _ = call(lambda text=text: bool(peer.parse(text)), runs)
        with TemporaryDirectory() as folder:
            Path(folder, "text").write_text(text)
            memory = process(sys.executable, "-m", __name__, Path(folder, "text"), runs=1).megabytes
        forests = jobs.run(analysis, "lalr", Source("input", text), RunOptions()).forests
        slowest = max(
            call(lambda step=step, forests=forests: show(forests, step), 1)[0]
            for step in random.Random(0).sample(range(len(trace)), 200)
        )
        row(
            f"{len(trace.tokens):,}",
            f"{len(trace):,}",
            f"{ours:.2f} s",
            f"{theirs:.2f} s",
            f"{ours / theirs:.2f}",
            f"{memory:.0f} MB",
            f"{slowest * 1000:.0f} ms",
        )


def show(forests, step):
    """What the stepper and the tree need for one step, short of painting."""
    history = History(forests.trace, 80)
    lines = [line(forests.trace, step, 80) for line in (stack_line, input_line, form_line)]
    return lines, [history.line(n) for n in range(max(step - 12, 0), step + 1)], forests.at(step)


if __name__ == "__main__":
    assert record(read(JSON, "json.lark"), Path(sys.argv[1]).read_text()).accepted
