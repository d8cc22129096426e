"""Proving conflicts ambiguous and curing them, beside `bison --report=counterexamples`."""

import json
import re
import subprocess
from collections import Counter
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from grammar_tui.explain.conflicts.explorer import assessed
from grammar_tui.explain.fixes.trial import try_fixes
from tests.bench.measure import call, process, row, table
from tests.harness.support import CORPUS, read_file
from tests.harness.terminal import COMMAND

CONFLICTING = [f"yacc/{name}.y" for name in ("yara", "c11", "libpcap", "awk", "promql")]
CONFLICTING += [f"lark/{name}.lark" for name in ("python", "mapfile", "vyper", "hcl2", "lua")]


def run(options):
    proofs(options)
    cures(options)


def proofs(options):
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


def cures(options):
    """A problem counts as cured if it is offered a cure that can be applied as it stands."""
    table("grammar", "problems", "known effect", "cured", "left", "slowest first fix", "`conflicts --fixes`")
    for name in CONFLICTING:
        path = (CORPUS / name).resolve()
        command = [COMMAND, "conflicts", path, "--fixes"]
        seconds, _ = call(lambda command=command: subprocess.run(command, capture_output=True), 1)
        analysis = read_file(path)
        problems, left, slowest = assessed(analysis, "lalr"), Counter(), 0
        for problem in problems:
            spent, trials = call(partial(try_fixes, analysis, "lalr", problem), 1)
            slowest = max(slowest, spent if trials.fixes else 0)
            if not any(fix.kind == "cure" and not fix.method for fix in trials.fixes):
                left[problem.effect.kind] += 1
        known = sum(problem.effect.kind != "unknown" for problem in problems)
        rest = ", ".join(f"{number} {kind}" for kind, number in left.items()) or "none"
        row(path.name, len(problems), known, len(problems) - left.total(), rest, f"{slowest:.1f} s", f"{seconds:.1f} s")


def _unifying(report):
    """The cells for which the report gives one example with two derivations."""
    cells = set()
    for number, state in enumerate(re.split(r"(?m)^State \d+$", report)):
        for tokens, body in re.findall(r"(?s)conflict on tokens? ([^\n]*):\n(.*?)(?=conflict on token|\Z)", state):
            if re.search(r"(?m)^\s+Example:", body):
                cells |= {(number, token) for token in tokens.split(", ")}
    return len(cells)
