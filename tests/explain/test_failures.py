"""Why a text fails: each cause is borne out by a run, or by a brute-force search that finds none."""

import itertools

import pytest

import grammar_tui
from grammar_tui.engine.texts import run_text
from grammar_tui.explain.failures.diagnosing import diagnose
from grammar_tui.model.source import Source
from grammar_tui.parsing.trace import RunOptions
from tests.harness import random_files
from tests.harness.driver import debug
from tests.harness.support import cases, read
from tests.oracles import reference

CASES = {case["name"]: case for case in cases("text.json") if "cause" in case}
TWINS, COMMA = CASES["two terminals with one regex"], CASES["a silent shift rejects a sentence"]


def diagnosed(analysis, text, method="lalr", **options):
    return diagnose(analysis, run_text(analysis, method, Source("<input>", text), RunOptions(**options)))


def working_run(analysis, trace):
    found = trace.errors[0].diagnosis
    return analysis.run(found.method, found.cut or trace.tokens, RunOptions(found.choices))


@pytest.mark.parametrize("name", CASES)
def test_the_shared_cases(name):
    case = CASES[name]
    analysis = read(case["text"], case["file"])
    notation = analysis.grammar.notation
    (error,) = grammar_tui.loads(case["text"], notation=notation).parse(case["fails"], "lalr")["errors"]
    assert error["cause"] == case["cause"]
    assert [word for word in case.get("mentions", []) if word not in error["advice"]] == []
    assert case["cause"] == "text" or working_run(analysis, diagnosed(analysis, case["fails"])).accepted


@pytest.mark.parametrize("method", ["lalr", "ll1"])
def test_the_text_is_blamed_only_for_what_the_grammar_does_not_allow(method, monkeypatch):
    monkeypatch.setattr("grammar_tui.explain.failures.diagnosing.FUEL", 1000)
    causes = set()
    for seed in range(12):
        analysis = read(random_files.bnf(seed), notation="bnf")
        grammar = analysis.grammar
        rules = [(grammar.names[r.lhs], [grammar.names[s] for s in r.rhs]) for r in grammar.rules[1:]]
        language = {tuple(sentence) for sentence in reference.language(rules, 3, grammar.names[grammar.start])}
        for words in itertools.product([grammar.names[t] for t in grammar.terminals][:4], repeat=3):
            trace = diagnosed(analysis, " ".join(words), method)
            if trace.accepted or trace.stopped:
                continue
            error, cause = trace.errors[0], trace.errors[0].diagnosis.cause
            causes.add(cause)
            assert cause != "text" or words not in language
            if error.diagnosis.choices:
                other = working_run(analysis, trace)
                assert other.accepted or other.errors[0].position > error.position
    assert causes >= {"text", "conflict"}


def test_a_declaration_is_named():
    advice = diagnosed(read("%nonassoc '<'\n%%\ne: e '<' e | 'n' ;", "g.y"), "n<n<n").errors[0].diagnosis.advice
    assert "%nonassoc on line 1" in advice


def test_a_misreading_that_fails_at_once_is_not_blamed_on_the_lexer():
    analysis = read('start: "print" NAME | NAME "=" NAME\nNAME: /[a-z]+/\n%ignore " "', "g.lark")
    assert diagnosed(analysis, "print = = x y").errors[0].diagnosis.cause == "text"


def test_each_error_of_a_recovered_run_has_its_own_cause():
    analysis = read('start: row+\nrow: "[" cells [","] "]"\ncells: V | V "," cells\nV: "v"', "g.lark")
    trace = diagnosed(analysis, "[v,v][vv][v,v][v,v,][v]", recover="repair")
    assert [error.diagnosis.cause for error in trace.errors] == ["text", "conflict"]


def test_an_error_far_into_a_long_text_is_still_decided():
    analysis = read("S -> S T | T\nT -> if c T | if c T else T | go | ( S )")
    assert diagnosed(analysis, "if c go else go " * 4000 + ")").errors[0].diagnosis.cause == "text"


async def test_from_the_error_to_the_lexer_rule_and_the_run_that_works():
    async with debug(TWINS["text"], "lalr", "top:", name="g.lark") as ui:
        await ui.press("G")
        assert "was cut as KEY" in " ".join(ui.pane(4).split())
        await ui.press("d")
        assert ui.app.selection.line == 2
        await ui.press("4", "s", "G")
        assert ui.session.trace.accepted


async def test_from_the_error_to_the_conflict_and_its_other_action():
    async with debug(COMMA["text"], "lalr", "[v,]", name="g.lark") as ui:
        await ui.press("G", "enter")
        assert "Cause: a conflict" in ui.screen
        await ui.press("d")
        assert ui.session.step in ui.session.trace.forks
        await ui.press("G", "s", "G")
        assert ui.session.trace.accepted


async def test_a_token_names_the_rules_that_won_and_lost():
    async with debug(TWINS["text"], "lalr", "top=1", name="g.lark") as ui:
        while "[Tokens]" not in ui.screen:
            await ui.press("3")
        await ui.press("home", "enter")
        assert "KEY: /[a-z]+/, line 2" in ui.screen
        assert "LABEL: /[a-z]+/, line 3 matches “top”, but Lark tries the other first" in ui.screen
