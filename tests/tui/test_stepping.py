"""Breakpoints, real text, build mode and two runs side by side."""

import lark
import pytest

import grammar_tui
from grammar_tui.parsing.navigation import Breakpoint, Navigator
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.parsing.trace import Move
from tests.harness.driver import debug
from tests.harness.support import CORPUS, ROOT, needs_corpus, read_file, run

PROGRAM = "n = 5;\nwhile n > 0 {\n  print n * n;\n  n = n - 1\n}\nprint done;\n"


def test_breakpoints_stop_where_a_scan_would():
    analysis = read_file(ROOT / "sample_grammars" / "tiny.ebnf")
    trace = run(analysis, "lalr", "a = 1 + 2 * (3 - b); " * 30)
    navigator, grammar, steps = Navigator(StepForests(trace)), trace.grammar, range(len(trace))
    rule = grammar.rules[trace.rules[7]]
    arrivals = [s for s in steps if s == 0 or trace.positions[s] != trace.positions[s - 1]]
    expected = {
        Breakpoint("rule", grammar.show(rule)): [
            s for s in steps if (trace.moves[s], trace.arguments[s]) == (Move.REDUCE, rule.number)
        ],
        Breakpoint("state", number=1): [s for s in steps if trace.states[trace.tops[s]] == 1],
        Breakpoint("symbol", "*"): [s for s in arrivals if trace.tokens.label(grammar, trace.positions[s]) == "*"],
        Breakpoint("position", number=256): [arrivals[256]],
    }
    for point, stops in expected.items():
        for step in steps[::37]:
            assert navigator.next_stop([point], step, True)[0] == min((s for s in stops if s > step), default=steps[-1])
            assert navigator.next_stop([point], step, False)[0] == max((s for s in stops if s < step), default=0)


async def test_breakpoints_and_leaps():
    async with debug("expr.bnf") as ui:
        await ui.press("1", "home", *"jjjjjj", "b")
        assert "●6" in ui.pane(1)
        steps = []
        for key in "cccCgttto":
            await ui.press(key)
            steps.append(ui.session.step + 1)
        assert steps == [2, 7, 11, 7, 1, 2, 6, 7, 8]
        await ui.enter("colon", "12")
        await ui.press("B")
        assert "● rule F → id" in ui.screen
        assert "○ any conflict" in ui.screen
        await ui.press("escape", *"5555", "j", "j", "enter")
        assert "T on the stack" in ui.screen
        assert "T → T • * F" in ui.screen
        await ui.press("escape", "1", "1", "1")
        assert "5 of 6 rules used" in ui.screen


async def test_a_text_that_fails(tmp_path):
    (tmp_path / "in.txt").write_text(PROGRAM)
    async with debug("tiny.ebnf") as ui:
        await ui.enter("less_than_sign", str(tmp_path / "in.txt"))
        await ui.press("c")
        assert "5 •}" in ui.pane(3)
        await ui.press("4", "enter")
        assert "Error at line 5, column 1" in ui.screen
        assert "statement → NAME '=' • test ';'" in ui.screen
        await ui.press("escape")
        await ui.enter("r", "repair")
        await ui.press("g", "c", "enter")
        assert "insert ;" in ui.screen
        await ui.press("escape", "G")
        assert "done, after 1 error" in ui.screen
        await ui.press("3", "3", "home", *"jjjj")
        assert any("while" in line and "NAME" in line for line in ui.pane(3).splitlines())
        await ui.press("enter")
        assert "The rule that won" in ui.screen
        await ui.press("escape")
        assert "shift while" in ui.pane(4)


async def test_build_mode_offers_only_what_is_valid():
    async with debug("expr.bnf") as ui:
        await ui.press("I")
        assert [text for text, _ in ui.app.screen.shown] == ["(", "id", "(stop here)"]
        await ui.press("down", "enter")
        assert [text for text, _ in ui.app.screen.shown][:3] == ["+", "*", "(done: this is a sentence)"]
        await ui.press("enter", "down", "enter", "down", "down", "enter")
        assert (ui.session.text.text, ui.session.trace.accepted) == ("id + id", True)


async def test_two_methods_side_by_side(cli):
    async with debug("late_error.bnf", size=(80, 24)) as ui:
        await ui.enter("v", "LR(1)")
        (marked,) = [line for line in ui.lines() if "≠" in line]
        assert "reduce C → d" in marked
        assert "error" in marked
    assert "first differ at step 4" in cli("parse", "late_error.bnf", "--versus", "lr1")[1]


@pytest.mark.parametrize("method", ["lalr", "ll1"])
async def test_deep_input_parses_draws_and_prints(cli, method):
    text = "(" * 20_000 + "id" + ")" * 20_000
    async with debug("ll1.bnf", method, text) as ui:
        await ui.enter("colon", "60000")
        await ui.press("5", "k", "space", "j", "5", "5", "G", "5")
        assert ui.session.trace.accepted
        await ui.press("5", "end")
        assert "E'" in ui.pane(5)
    status, out, _ = cli("parse", "ll1.bnf", "-m", method, "--input", text)
    assert (status, max(map(len, out.splitlines())) < 200) == (0, True)


async def test_the_tree_folds():
    async with debug("expr.bnf") as ui:
        await ui.press("G", "5", "space")
        assert "E ▸ 12 nodes" in ui.pane(5)
        await ui.press("space", "j", "enter")
        assert "reduce by rule 2" in ui.pane(4)


TEXTS = {
    "cel": [
        "a.b(1, 2.5) && !c ? [1, 'x'] : {true: null}",
        "x in y || -1 < 0x1F // note",
        "a +",
        "in",
        "f(,)",
        "a ? b",
        "1u",
        "a @ b",
    ],
    "pep508": [
        "requests[socks]>=2.8,<3; python_version < '3.8'",
        "a @ https://x/y.zip",
        "a (==1.0)",
        "a[",
        "a; os_name",
        ">=1",
    ],
    "markers": ["os_name == 'nt' and (extra != \"x\" or 'a' in sys_platform)", "os_name ==", "os_name == 'a' or"],
    "hcl2": [
        'a = 1\nb "c" {\n  d = [for x in y : x if x > 1]\n}\n',
        'x = "a${b}c"\n',
        "a = {b = 1, c = 2}\n",
        "a = \n",
        "b {",
        "if = in\n",
    ],
    "mapfile": [
        'MAP NAME "x" LAYER TYPE POLYGON END END',
        "map # note\n size 400 300 end",
        "MAP NAME",
        "END",
        "CLASS EXPRESSION ([a] > 1) END",
    ],
}


@needs_corpus
@pytest.mark.parametrize("name", TEXTS)
def test_real_text_agrees_with_lark(name):
    path = CORPUS / "lark" / f"{name}.lark"
    ours = grammar_tui.load(path)
    theirs = lark.Lark.open(str(path), parser="lalr", start=ours.check("lalr")["start"])
    verdicts = set()
    # Each text, and each with one character left out.
    for text in [whole[:n] + whole[n + 1 :] for whole in TEXTS[name] for n in range(len(whole) + 1)]:
        result = ours.parse(text)
        try:
            theirs.parse(text)
            place = None
        except lark.UnexpectedInput as error:
            at_end = isinstance(error, lark.UnexpectedToken) and error.token.type == "$END"
            place = "end" if at_end else (error.line, error.column)
        found = [
            ("end" if e["position"] == len(result["tokens"]) else (e["line"], e["column"])) for e in result["errors"]
        ]
        assert result["by_name"] or found == ([place] if place else []), text
        verdicts.add(result["accepted"])
    assert verdicts == {True, False}


@needs_corpus
def test_a_post_lexer_grammar_takes_token_names(cli):
    names = "if NAME : _NEWLINE _INDENT pass _NEWLINE _DEDENT"
    status, _, err = cli("parse", CORPUS / "lark" / "python.lark", "--input", names)
    assert status == 0
    assert "_INDENT and _DEDENT are made from the indentation" in err
    assert "read as token names" in err
