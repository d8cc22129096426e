"""Proving conflicts ambiguous, beside `bison --report=counterexamples`."""

import json
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.bench.measure import call, process, row, table
from tests.harness.support import CORPUS
from tests.harness.terminal import COMMAND


def run(options):
    table("grammar", "cells", "problems", "ours: ambiguous", "other causes", "time", "Bison: two-tree examples", "time")
    for name in ("yara", "c11", "libpcap", "awk", "promql"):
        path = (CORPUS / "yacc" / f"{name}.y").resolve()
        seconds, done = call(
            lambda path=path: subprocess.run([COMMAND, "conflicts", path, "--format", "json"], capture_output=True), 1
        )
        data = json.loads(done.stdout)
        causes = [conflict["cause"] for conflict in data["conflicts"]]
        others = ", ".join(f"{causes.count(cause)} {cause}" for cause in sorted(set(causes) - {"ambiguous"})) or "none"
        peer = ("not run", "")
        if not (options.quick and name in ("awk", "promql")):
            with TemporaryDirectory() as folder:
                cost = process("bison", "-Wnone", "--report=counterexamples", "-o", "out.c", path, runs=1, cwd=folder)
                peer = (_unifying(Path(folder, "out.output").read_text()), f"{cost.seconds:.1f} s")
        row(name, len(causes), len(data["problems"]), causes.count("ambiguous"), others, f"{seconds:.1f} s", *peer)


def _unifying(report):
    """The cells for which the report gives one example with two derivations."""
    cells = set()
    for number, state in enumerate(re.split(r"(?m)^State \d+$", report)):
        for tokens, body in re.findall(r"(?s)conflict on tokens? ([^\n]*):\n(.*?)(?=conflict on token|\Z)", state):
            if re.search(r"(?m)^\s+Example:", body):
                cells |= {(number, token) for token in tokens.split(", ")}
    return len(cells)
