"""Shorthands and outside resources for the tests."""

import json
import os
import shutil
import sys
from pathlib import Path

import pytest

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.constructions import Options
from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import load_source

ROOT = Path(__file__).parents[2]
SAMPLES = sorted((ROOT / "sample_grammars").iterdir())
CORPUS = ROOT.parent / "shared" / "corpus"


def needs(present, what):
    """Skip without it, except in CI, where its absence must fail."""
    return pytest.mark.skipif(not present and not os.environ.get("CI"), reason=f"needs {what}")


needs_corpus = needs(CORPUS.is_dir(), "../shared/corpus")
needs_bison = needs(shutil.which("bison"), "Bison")
JISON = shutil.which("jison", path=f"{Path(sys.prefix, 'jison/node_modules/.bin')}{os.pathsep}{os.environ['PATH']}")


def cases(name):
    return json.loads((ROOT / "tests" / "cases" / name).read_text("utf-8"))


def read(text, name="g.bnf", **options):
    return Analysis.read(Source(name, text), Options(**options))


def read_file(path, **options):
    return Analysis.read(load_source(str(path)), Options(**options))


def rules_of(grammar):
    return [(grammar.names[r.lhs], [grammar.names[s] for s in r.rhs]) for r in grammar.rules[1:]]


def run(analysis, method, text, options=None):
    return analysis.run(method, analysis.tokenize(Source("input", text)), options)


def names(grammar, mask):
    return {grammar.names[t] for t in grammar.in_order(mask)}


def thorough(*values):
    """A parameter of a slow test, which runs only with `-m thorough`."""
    return pytest.param(*values, marks=pytest.mark.thorough)
