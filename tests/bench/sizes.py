"""Grammars of a large and of ten times that size, beside Bison on the same rules."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.bench.measure import process, row, table
from tests.harness.terminal import COMMAND

SHAPES = {
    "a chain of {:,} nonterminals": (1000, lambda size: "".join(f"n{n} -> n{n + 1}\n" for n in range(size))),
    "a rule with {:,} alternatives": (500, lambda size: "start -> " + " | ".join(f"word{n}" for n in range(size))),
}
JOBS = (["check"], ["parse"], ["transform", "cnf"])


def run(options):
    table("grammar", *(f"`{' '.join(job)}`" for job in JOBS), "`bison -o`")
    with TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "g.bnf"), Path(folder, "g.y")
        for title, (usual, make) in SHAPES.items():
            for size in (usual, 10 * usual):
                ours.write_text(make(size))
                theirs.write_bytes(subprocess.check_output([COMMAND, "export", ours, "--to", "yacc"]))
                costs = [process(COMMAND, job[0], ours, *job[1:], runs=3) for job in JOBS]
                row(title.format(size), *costs, process("bison", "-Wnone", "-o", "out.c", theirs, runs=1, cwd=folder))
