"""Other generators' largest published files, beside their own tools."""

from pathlib import Path
from tempfile import TemporaryDirectory

from tests.bench.measure import process, row, table
from tests.harness.support import read_file
from tests.harness.terminal import COMMAND


def menhir(options):
    """Menhir also writes its parser."""
    table(
        "grammar",
        "size",
        "`check --method lalr`",
        "`menhir --lalr --table`",
        "`check --method ielr`",
        "`menhir --table`",
    )
    for name in ("wasm", "spectec"):
        path = Path(options.originals or ".", f"{name}.mly").resolve()
        if not path.exists():
            row(name, f"needs {name}.mly in the folder of --originals", *"----")
            continue
        analysis = read_file(path)
        size = f"{len(analysis.grammar.rules) - 1:,} rules, {analysis.verdict('lalr').counts['states']:,} states"
        with TemporaryDirectory() as folder:
            theirs = ["menhir", "--table", "--base", Path(folder, "parser"), path]
            lalr, default = (process(COMMAND, "check", path, "--method", method) for method in ("lalr", "ielr"))
            row(name, size, lalr, process(*theirs, "--lalr"), default, process(*theirs))


def run(options):
    menhir(options)
