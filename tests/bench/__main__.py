import argparse
import compileall
import importlib

from tests.harness.support import ROOT

SUITES = ["tables", "screen", "conflicts", "traces", "earley", "lexers", "sizes", "generators", "antlr"]

parser = argparse.ArgumentParser(description="Prints the tables of docs/performance.md.")
parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)} (default: all)")
parser.add_argument("--originals", metavar="FOLDER", help="postgres.y and the others with their code, as published")
parser.add_argument("--mindsdb", metavar="FILE", help="dialects/mindsdb/parser.py in a checkout of mindsdb_sql")
parser.add_argument("--grammars-v4", metavar="FOLDER", help="a checkout of antlr/grammars-v4")
parser.add_argument("--antlr-cache", metavar="FOLDER", help="where ANTLR's answers for it are kept between runs")
parser.add_argument("--quick", action="store_true", help="leave out the two runs of Bison that take minutes")
options = parser.parse_args()
# An installed package has its bytecode, and so do our peers.
compileall.compile_dir(ROOT / "grammar_tui", quiet=1)
for suite in options.suites or SUITES:
    importlib.import_module(f"tests.bench.{suite}").run(options)
