"""Indentation, imports, options and the fallback to names, for Lark files."""

import asyncio
import json
import subprocess
import sys

import pytest

import grammar_tui
from grammar_tui import GrammarTuiError
from tests.harness.driver import debug
from tests.harness.support import cases, read
from tests.lexing.test_lark_parsers import ours, run

TREE = r"""start: node
node: NAME _NL [_INDENT node+ _DEDENT]
NAME: /[a-z]+/
_NL: /(\r?\n[\t ]*)+/
%declare _INDENT _DEDENT
"""
both = pytest.mark.parametrize("method", ["earley", "lalr"])


def loads(text, **options):
    return grammar_tui.loads(text, notation="lark", **options)


def command(*arguments):
    words = [sys.executable, "-m", "grammar_tui", *map(str, arguments)]
    return subprocess.run(words, capture_output=True, encoding="utf-8", check=False)


@both
def test_indenter(method):
    text, other = "a\n  b\n    c\n  d\n", TREE.replace("_INDENT", "_IN").replace("_DEDENT", "_OUT")
    assert ours(run(read(TREE, "g.lark"), method, text)) == "(start (node a (node b (node c)) (node d)))"
    assert not loads(TREE, indenter="none").parse(text, method)["accepted"]
    assert not loads(other).parse(text, method)["accepted"]
    assert loads(other, indenter="_NL,_IN,_OUT").parse(text, method)["accepted"]
    error = loads(TREE).parse("a\n    b\n  c\n", method)["errors"][0]
    assert (error["line"], error["column"]) == (3, 3)
    assert "bad dedent" in error["message"]


@pytest.mark.parametrize("option", ["_NL", "_NL,_INDENT,node", "_NL,_INDENT,_NONE"])
def test_a_wrong_indenter(option):
    with pytest.raises(GrammarTuiError, match="--indenter"):
        loads(TREE, indenter=option).parse("a\n")


def test_import_path(tmp_path):
    (tmp_path / "words.lark").write_text("WORD: /[a-z]+/\n")
    text = "start: WORD\n%import words.WORD\n"
    assert loads(text, import_paths=[tmp_path]).parse("abc")["accepted"]
    with pytest.raises(GrammarTuiError, match="--import-path"):
        loads(text)


@both
def test_regexes_keep_their_own_flags_and_groups(method):
    grammar = loads('start: (A | B | C | D)+\nA: /(?i)x+/\nB: /(y)(z)?/\nC: /([ab])\\1/\nD: "w"')
    assert grammar.parse("xXyzbbwy", method)["tokens"] == ["A", "B", "C", "D", "B"]
    assert not grammar.parse("xY", method)["accepted"]
    assert not grammar.parse("ab", method)["accepted"]


@both
def test_token_and_ignore(method):
    text = 'start: "let" NAME VALUE\nNAME: /[a-z]+/\nWS: " "\n%ignore WS\n%declare VALUE'
    grammar = loads(text, tokens={"NAME": "[a-zA-Z]+", "VALUE": r"\d+", "WS": "_"}, ignore=["#.*"])
    assert grammar.parse("let_Ab_12#c", method)["tokens"] == ["let", "NAME", "VALUE"]
    assert not grammar.parse("let Ab 12", method)["accepted"]
    with pytest.raises(GrammarTuiError, match="no terminal"):
        loads(text, tokens={"NAM": "x"}).parse("x", method)


def test_earley_needs_no_lr_table():
    grammar = loads('start: "a" B\nB: /b+/\n%ignore " "', max_states=1)
    assert [grammar.parse(text, "earley")["accepted"] for text in ("a bb", "a bb c", "a B")] == [True, False, True]


def test_names_never_hide_the_error_of_the_text():
    case = next(case for case in cases("text.json") if "column" in case)
    result = loads(case["text"]).parse(case["fails"])
    assert (result["by_name"], result["errors"][0]["column"]) == (False, case["column"])


@both
def test_names_never_pass_in_silence(method, tmp_path):
    case = next(case for case in cases("text.json") if "suite_rejects" in case)
    result = loads(case["text"]).parse(case["suite_rejects"], method)
    assert result["accepted"]
    assert "column 2, no terminal matches “ ”" in result["notes"][0]
    (tmp_path / "g.lark").write_text(case["text"])
    (tmp_path / "suite").write_text(f"accept ab\naccept {case['suite_rejects']}\n")
    done = command("test", tmp_path / "g.lark", tmp_path / "suite", "--method", method, "--format", "json")
    assert "suite:2: The input is read as token names" in done.stderr
    assert [note["line"] for note in json.loads(done.stdout)["notes"]] == [2]


def test_other_notations_lose_their_helpers_in_sexp():
    assert ours(run(read("s ::= 'a' (b | 'c')* e\nb ::= 'bb'\ne ::= ", "g.ebnf"), "lalr", "abbc")) == "(s a (b bb) c e)"
    assert ours(run(read("%%\ns: 'a' { f(); } 'b' ;", "g.y"), "lalr", "ab")) == "(s a b)"


def test_the_debugger_steps_each_cut():
    async def steps():
        async with debug('start: (A | B)+\nA: "a"\nB: "aa"', "earley", "aa", name="g.lark") as ui:
            first = list(ui.session.trace.tokens.kinds)
            await ui.press("end")
            assert "tree 1 of 2" in ui.screen
            assert "scan “aa”" in ui.screen
            await ui.app.run_action("tree(1)")
            await ui.settle()
            assert {len(first), len(ui.session.trace.tokens)} == {1, 2}

    asyncio.run(steps())
