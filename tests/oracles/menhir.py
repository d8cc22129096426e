"""What the real Menhir and ocamlyacc make of a file."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from tests.harness.support import needs

needs_menhir = needs(shutil.which("menhir"), "Menhir")
needs_ocamlyacc = needs(shutil.which("ocamlyacc"), "ocamlyacc")

_FIGURES = {
    "productions": r"Grammar has (\w+) production",
    "states": r"LR\(1\) automaton with (\w+) state",
    "shift_reduce": r"(\w+) shift/reduce conflicts? \w+ arbitrarily",
    "reduce_reduce": r"(\w+) reduce/reduce conflicts? \w+ arbitrarily",
    "end_of_stream": r"(\w+)(?: state)? end-of-stream conflicts? \w+ arbitrarily",
}


class Refused(Exception):
    pass


def _run(command, text, result=None):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "g.mly").write_text(text, "utf-8")
        done = subprocess.run([*command, "g.mly"], cwd=folder, capture_output=True, timeout=120, check=False)
        said = (done.stdout + done.stderr).decode("utf-8", "replace")
        if done.returncode:
            raise Refused(said)
        return said + (Path(folder, result).read_text("latin-1") if result else "")


def _figure(pattern, said):
    found = re.search(pattern, said)
    return 0 if not found else 1 if found[1].lower() == "one" else int(found[1])


def menhir(text, *options):
    said = _run(["menhir", "--table", "--log-grammar", "1", "--log-automaton", "1", *options], text)
    return {name: _figure(pattern, said) for name, pattern in _FIGURES.items()}


def ocamlyacc(text):
    """Its states include two above the start symbols."""
    said = _run(["ocamlyacc", "-v"], text, "g.output")
    return {
        "states": _figure(r"grammar rules, (\d+) states", said) - 2,
        "shift_reduce": _figure(r"(?m)^(\d+) shift/reduce conflict", said),
        "reduce_reduce": _figure(r"(?m)^(?:.*, )?(\d+) reduce/reduce conflict", said),
    }


def figures(analysis, method):
    """Ours, under the same names."""
    counts = analysis.table(method).verdict.counts
    productions = len(analysis.sets.useful_rules) - 1 - len(analysis.grammar.settings.entries)
    return {name: counts.get(name, productions) for name in _FIGURES}
