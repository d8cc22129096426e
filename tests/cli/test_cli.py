"""The commands: their output, their streams and their exit statuses."""

import json
import subprocess
import sys

import pytest

import grammar_tui
from grammar_tui.__main__ import main
from tests.harness.support import ROOT, SAMPLES

EXPR = ROOT / "sample_grammars" / "expr.bnf"


def test_check_json(cli):
    status, out, _ = cli("check", "--format", "json", grammar="E -> E + E | n\nX -> x")
    data = json.loads(out)
    assert status == 1
    assert (data["notation"], data["start"], data["terminals"]) == ("bnf", "E", ["+", "n", "x"])
    assert data["rules"][0] == {"number": 1, "lhs": "E", "rhs": ["E", "+", "E"], "line": 1}
    assert [(w["code"], w["symbol"], w["line"]) for w in data["warnings"]] == [("unreachable", "X", 2)]
    assert data["methods"]["lalr"].items() >= {"ok": False, "states": 5, "shift_reduce": 1, "resolved": 0}.items()
    assert data["methods"]["ll1"].items() >= {"ok": False, "conflicts": 1}.items()


@pytest.mark.parametrize(
    ("method", "key", "status"), [("LALR(1)", "lalr", 0), ("SLR1", "slr", 0), ("clr", "lr1", 0), ("LL(1)", "ll1", 1)]
)
def test_check_judges_by_the_method(cli, method, key, status):
    result = cli("check", EXPR, "--method", method, "--format", "json")
    assert (result[0], list(json.loads(result[1])["methods"])) == (status, [key])


@pytest.mark.parametrize(("expect", "status"), [(0, 1), (1, 0), (2, 1)])
def test_expect(cli, expect, status):
    assert cli("check", grammar=f"%expect {expect}\nE -> E + E | n")[0] == status


def test_text_table(cli):
    _, out, _ = cli("table", "-m", "slr", grammar="E -> E + E | n")
    assert out.splitlines()[:6] == [
        "state │ +      n   $   │ E",
        "    0 │        s2      │ 1",
        "    1 │ s3         acc │",
        "    2 │ r2         r2  │",
        "    3 │        s2      │ 4",
        "    4 │ s3/r1      r1  │",
    ]


def test_wide_characters_line_up(cli):
    _, out, _ = cli("table", grammar="式 -> 数 足す 式 | 数")
    assert out.splitlines()[:2] == ["state │ 数  足す  $   │ 式", "    0 │ s2            │ 1"]


def test_parse(cli):
    status, out, _ = cli("parse", EXPR, "--input", "id +", "--format", "json")
    data = json.loads(out)
    assert (status, data["accepted"], data["tokens"], "steps" in data) == (1, False, ["id", "+"], False)
    assert data["errors"][0].items() >= {"position": 2, "line": 1, "column": 5, "expected": ["(", "id"]}.items()
    status, out, _ = cli("parse", "--input", "-n", grammar="E -> - E | n")
    assert status == 0
    assert "reduce E → - E" in out


def test_a_run_through_a_conflict_says_so(cli):
    status, _, err = cli("parse", "--input", "n+n+n", grammar="E -> E + E | n")
    assert status == 0
    assert "met 1 conflict" in err


def test_a_fault_has_a_place_and_a_caret(cli):
    status, out, err = cli("check", "--format", "json", grammar="S -> A 'b'\nA -> 'a B\n")
    place, line, caret = err.splitlines()
    assert (status, out, line, caret) == (2, "", "A -> 'a B", "     ^")
    assert "g.bnf:2:6: error: " in place


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["check", "missing.bnf"], "no such file"),
        (["check", ROOT], "directory"),
        (["check", EXPR, "--method", "magic"], "unknown method"),
        (["check", EXPR, "--start", "X"], "no rule defines"),
        (["check", EXPR, "--encoding", "nope"], "unknown encoding"),
        (["check", EXPR, "--format", "nope"], "invalid choice"),
        (["states", EXPR, "--method", "ll1"], "has no states"),
        (["check", EXPR, "--method", "lr1", "--max-states", "13"], "limit of 13 states"),
    ],
)
def test_unanswered(cli, arguments, words):
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "")
    assert words in err


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_every_sample_with_every_command(cli, path):
    for method in ("ll1", "lr0", "slr", "lalr", "lr1"):
        verdict = cli("check", path, "-m", method)[0]
        for command in ("sets", "table", "parse", *["states"] * (method != "ll1")):
            status, out, _ = cli(command, path, "-m", method)
            as_json = cli(command, path, "-m", method, "--format", "json")
            assert out.strip()
            assert json.loads(as_json[1])
            assert status == as_json[0] == {"sets": 0, "parse": status % 2}.get(command, verdict)


def test_control_characters_never_reach_the_terminal(cli):
    for command in (["check"], ["table"], ["parse", "--input", "\x1b[2J\x07"]):
        _, out, err = cli(*command, grammar="S -> '\x1b[31m' | Sx # \x1b]0;x\x07\nX -> '\x9b'")
        assert "\\x1b" in out
        assert not set(out + err) & set("\x1b\x07\x9b")


def process(*arguments, **options):
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, cwd=ROOT, **options)


def test_without_a_terminal_it_checks_and_never_loads_textual():
    result = process("-X", "importtime", "-m", "grammar_tui", "-", input="S -> a")
    assert result.returncode == 0
    assert "✓ 3 states, no conflicts" in result.stdout
    assert "grammar_tui.cli" in result.stderr
    assert " textual" not in result.stderr


def test_the_public_api_is_what_the_commands_print(cli):
    assert sorted(grammar_tui.__all__) == [
        "Grammar",
        "GrammarTuiError",
        "LimitError",
        "SourceError",
        "__version__",
        "load",
        "loads",
    ]
    grammar = grammar_tui.load(EXPR)
    for command in ("check", "sets", "table", "states"):
        assert getattr(grammar, command)("slr") == json.loads(cli(command, EXPR, "-m", "slr", "--format", "json")[1])


def test_a_bug_is_not_the_answer_no(monkeypatch, capsys):
    monkeypatch.setattr("grammar_tui.engine.analysis.Analysis.table", lambda *_: [][0])
    assert main(["check", str(EXPR)]) == 2
    assert "error: internal error, please report it: IndexError" in capsys.readouterr().err
