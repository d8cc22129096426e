"""Menhir takes each fix, and counts what we claim."""

import random
import shutil

import pytest

from grammar_tui.explain.conflicts.kinds import problems
from grammar_tui.explain.fixes.trial import try_fixes
from tests.generators.random_menhir import random_menhir
from tests.harness.support import ROOT, read, thorough
from tests.oracles.menhir import Refused, menhir, needs_menhir, needs_ocamlyacc, ocamlyacc

TYPED = ["--infer"] if shutil.which("ocamlc") else []  # OCaml then checks the actions
HEAD = "%token <int> N\n%token PLUS TIMES IF ELSE COMMA EOF\n%start <int> main\n%%\n"
OLD, NEW = HEAD + "main: x = e EOF { x }\n", HEAD + "let main := ~ = e; EOF; <>\n"
PLAIN = HEAD.replace("%start <int> main", "%start main\n%type <int> main e") + "main: e EOF { $1 };\n"


def trials(text, method="lalr"):
    analysis = read(text, "g.mly")
    found = [try_fixes(analysis, method, problem) for problem in problems(analysis.table(method))[:2]]
    assert not [title for one in found for title in one.failed if "internal error" in title], text
    return [fix for one in found for fix in one.fixes if not fix.method], [fix for one in found for fix in one.advice]


def conflicts(figures):
    return figures["shift_reduce"] + figures["reduce_reduce"]


@needs_menhir
@pytest.mark.parametrize(
    ("text", "written"),
    [
        (OLD + "e: n = N { n } | a = e PLUS b = e { a + b } | e TIMES e { $1 * $3 }", "%left TIMES"),
        (OLD + "e: N { $1 } | a = e f = op b = e { f a b }\n%inline op: PLUS { (+) } | TIMES { ( * ) }", "f = op"),
        (OLD + "e: N { $1 } | IF x = e { x } | IF x = e ELSE y = e { x + y }", "IF x = e %prec LOWEST { x }"),
        (NEW + "let e := N | IF; e | IF; x = e; ELSE; y = e; { x + y }", "IF; value = e; %prec LOWEST { value }"),
        (NEW + "let e := N | ~ = e; PLUS; ~ = N; <fst> | TIMES; ~ = e; { - e }", "<fst>"),
        (OLD + "e: o = IF? N PLUS { if o = None then 0 else 1 } | N TIMES { $1 }", "o = ioption(IF) N"),
        (OLD + "e: b = boption(IF) N PLUS { Bool.to_int b } | N TIMES { $1 }", "b = inline_boption(IF)"),
        (NEW + "let e := x = sign; N; PLUS; { x } | N; TIMES; { 2 }\nlet sign := { 0 } | IF; { 1 }", "let sign =="),
        (NEW + "let e := xs = N+; N; IF; { List.hd xs }", "let left_nonempty_list(x) =="),
        (OLD + "e: xs = N* N IF { List.hd xs }", "xs = left_list(N) N"),
        ((ROOT / "sample_grammars/calls.mly").read_text("utf-8"), 'xs = left_separated_list(",", expr)'),
    ],
    ids=range(11),
)
def test_fixes_keep_the_code_and_its_types(text, written):
    fixes, _ = trials(text)
    assert any(written in fix.text for fix in fixes), [fix.text for fix in fixes]
    for fix in fixes:
        assert conflicts(menhir(fix.text, "--lalr", *TYPED)) == fix.after, fix.text


@needs_ocamlyacc
@pytest.mark.parametrize(
    "rules",
    ["e: N { $1 } | e PLUS e { $1 + $3 } | e TIMES e { $1 * $3 };", "e: N { $1 } | IF e { 0 } | IF e ELSE e { $4 };"],
)
def test_a_file_that_ocamlyacc_takes_stays_one(rules):
    fixes, _ = trials(PLAIN + rules)
    assert len(fixes) > 1
    assert [conflicts(ocamlyacc(fix.text)) for fix in fixes] == [fix.after for fix in fixes]


def test_a_rewrite_that_would_lose_a_value_is_only_advice():
    fixes, advice = trials(
        OLD + "e: x = a PLUS N { x } | y = b PLUS IF { y }\na: N { $1 } | N a { $2 }\nb: N { - $1 } | N b { 0 }"
    )
    assert all(not fix.adapt for fix in fixes)
    assert advice
    assert all(fix.adapt for fix in advice)


@needs_menhir
@pytest.mark.parametrize("seeds", [range(14), thorough(range(14, 200))])
def test_fixes_of_random_files(seeds):
    checked = 0
    for seed in seeds:
        text = random_menhir(random.Random(seed), modern=seed % 2)
        try:
            before = conflicts(menhir(text, "--lalr"))
        except Refused:
            continue
        for fix in trials(text)[0] if 0 < before < 12 else ():
            assert conflicts(menhir(fix.text, "--lalr")) == fix.after < before, fix.text
            checked += 1
    assert checked
