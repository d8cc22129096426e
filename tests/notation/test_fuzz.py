"""Damaged files and inputs: the only outcomes are a result or a located error. FUZZ=N runs N times as many."""

import os
import random

import pytest

from grammar_tui import LimitError, SourceError
from grammar_tui.render.grammar import diagnostic_lines
from grammar_tui.render.json import results
from tests.generators.test_abnf import RFC, URL
from tests.generators.test_antlr import AWKWARD as ANTLR
from tests.generators.test_cup import AWKWARD as CUP
from tests.generators.test_jison import AWKWARD as JISON
from tests.generators.test_jison_lexer import LEXERS
from tests.generators.test_menhir import AWKWARD as MENHIR
from tests.harness.support import SAMPLES, read, run
from tests.notation.test_dialects import DIALECTS, MARKED_UP
from tests.notation.test_lark import FEATURES
from tests.notation.test_notation import EXTENDED, PLAIN
from tests.notation.test_yacc import AWKWARD

ROUNDS = int(os.environ.get("FUZZ", "1"))
PIECES = [
    *"'\"()[]{}|;.:=<>*+?-/\\%#,!^~ \n\tε$_09aZé“’\x1b",
    "->",
    "::=",
    "%%",
    "/*",
    "*/",
    "(*",
    "..",
    "%prec",
    "%token",
    "#x",
    "[^",
]
SEEDS = {
    "g.bnf": [path.read_text("utf-8") for path in SAMPLES] + [case[0] for case in PLAIN],
    "g.ebnf": [case[0] for case in EXTENDED],
    "g.txt": [case[0] for case in DIALECTS],
    **{kind: [text for name, text in MARKED_UP if name == kind] for kind in ("g.md", "g.tex", "g.jff")},
    "g.y": [AWKWARD],
    "g.mly": [MENHIR],
    "g.lark": [FEATURES],
    "g.py": [path.read_text("utf-8") for path in SAMPLES if path.suffix == ".py"],
    "g.cup": [CUP],
    "g.g4": [ANTLR, *(path.read_text("utf-8") for path in SAMPLES if path.suffix == ".g4")],
    "g.abnf": [RFC, URL],
    "g.jison": [JISON, *LEXERS],
}


def damaged(text, chance):
    for _ in range(chance.randint(1, 4)):
        at, other = chance.randint(0, len(text)), chance.randint(0, len(text))
        text = (
            text[:at]
            + chance.choice(["", chance.choice(PIECES), text[other : other + 6]])
            + text[at + chance.choice([0, 1, 3]) :]
        )
    return text


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("g.bnf", 1200),
        ("g.ebnf", 800),
        ("g.txt", 600),
        ("g.md", 300),
        ("g.tex", 300),
        ("g.jff", 100),
        ("g.y", 500),
        ("g.mly", 400),
        ("g.lark", 200),
        ("g.py", 300),
        ("g.cup", 300),
        ("g.g4", 300),
        ("g.jison", 300),
    ],
)
def test_readers_and_tokenizers(name, count):
    outcomes = set()
    for seed in range(count * ROUNDS):
        chance = random.Random(seed)
        text = damaged(chance.choice(SEEDS[name]), chance) + " x"[: not seed % 7]
        try:
            analysis = read(text.strip() or "x", name)
            assert results.check_data(analysis, "lalr", ["lalr", "ll1"])["rules"]
            assert all(diagnostic_lines(analysis.source, found) for found in analysis.diagnostics)
            assert results.parse_data(run(analysis, "lalr", damaged(analysis.example("lalr"), chance)))
            if method := analysis.grammar.conventions.general_method:
                assert results.parse_data(run(analysis, method, damaged(analysis.example(method), chance)))
            outcomes.add("read")
        except SourceError as error:
            assert diagnostic_lines(error.source, error.diagnostic)  # noqa: PT017
            outcomes.add("refused")
        except LimitError:
            continue
        except Exception as error:
            pytest.fail(f"{error!r} on {text!r}")
    assert outcomes == {"read", "refused"}
