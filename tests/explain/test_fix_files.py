"""Every fix reads back, keeps code and comments, and has the conflicts that it claims in the file's own tool."""

import os
import re
import subprocess

import pytest
from lark import Lark
from lark.exceptions import GrammarError

import grammar_tui
from tests.explain.test_conflicts import conflict_count
from tests.harness import random_files
from tests.harness.support import cases, needs_bison
from tests.notation.test_lark import lark_counts
from tests.oracles import bison

ROUNDS = int(os.environ.get("FUZZ", "1"))
pytestmark = pytest.mark.usefixtures("short_searches")
FAULTS = {case["name"]: case for case in cases("faults.json")}


def fixes_of(text, notation, method="lalr"):
    found = grammar_tui.loads(text, notation=notation).conflicts(method, fixes=True)["conflicts"]
    fixes = {fix["grammar"]: fix for conflict in found for fix in conflict["fixes"]}.values()
    for fix in fixes:
        assert set(re.findall(r"mark\d+_", text)) <= set(re.findall(r"mark\d+_", fix["grammar"])), fix["grammar"]
        assert conflict_count(grammar_tui.loads(fix["grammar"], notation=notation), method) == fix["conflicts_after"]
    return list(fixes)


def bison_counts(tmp_path, text):
    """With its default settings, and its complaints about code."""
    (tmp_path / "g.y").write_text(text)
    done = subprocess.run(["bison", "-fsyntax-only", "g.y"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, f"{done.stderr}\n{text}"
    counts = re.findall(r"(\d+) (shift|reduce)/reduce conflicts? \[", done.stderr)
    return sum(int(number) for number, _ in counts) if "%expect" not in text else sum(bison.report(tmp_path / "g.y")[2])


@needs_bison
@pytest.mark.parametrize("batch", range(2 * ROUNDS))
def test_bison_takes_the_fixes_of_random_files(tmp_path, batch):
    offered = 0
    for text in map(random_files.yacc, range(4 * batch + 1, 4 * batch + 5)):
        bison_counts(tmp_path, text)
        for fix in fixes_of(text, "yacc"):
            assert bison_counts(tmp_path, fix["grammar"]) == fix["conflicts_after"], fix["grammar"]
            offered += 1
    assert offered


@pytest.mark.parametrize("batch", range(2 * ROUNDS))
def test_lark_takes_the_fixes_of_random_files(caplog, batch):
    offered = 0
    for text in map(random_files.lark, range(4 * batch + 1, 4 * batch + 5)):
        for fix in fixes_of(text, "lark"):
            fixed = grammar_tui.loads(fix["grammar"], notation="lark").check("lalr")
            counts, offered = fixed["methods"]["lalr"], offered + 1
            if counts["reduce_reduce"] or any(note["code"] == "refused" for note in fixed["notes"]):
                with pytest.raises(GrammarError, match=r"Reduce/Reduce|defined twice"):
                    Lark(fix["grammar"], parser="lalr")
            else:
                assert lark_counts(fix["grammar"], caplog)[1] == fix["conflicts_after"], fix["grammar"]
    assert offered


@pytest.mark.parametrize("method", ["lalr", "ll1"])
@pytest.mark.parametrize("notation", ["bnf", "ebnf"])
@pytest.mark.parametrize("batch", range(ROUNDS))
def test_the_fixes_of_random_files_are_made_in_place(notation, method, batch):
    texts = map(getattr(random_files, notation), range(4 * batch + 1, 4 * batch + 5))
    fixes = [fix for text in texts for fix in fixes_of(text, notation, method)]
    assert fixes
    assert [fix["grammar"] for fix in fixes if "anew" in fix["notes"][-1]] == []


@needs_bison
@pytest.mark.parametrize("name", [name for name, case in FAULTS.items() if case.get("bison_takes_fixes")])
def test_bison_takes_the_fixes_of_the_cases(tmp_path, name):
    fixes = fixes_of(FAULTS[name]["text"], "yacc")
    assert [bison_counts(tmp_path, fix["grammar"]) for fix in fixes] == [fix["conflicts_after"] for fix in fixes]
    assert fixes or "derives itself" in name


@pytest.mark.parametrize("name", [name for name, case in FAULTS.items() if "check_exit" in case])
def test_the_verdict_is_bisons(cli, name):
    assert cli("check", grammar=FAULTS[name]["text"], name="g.y")[0] == FAULTS[name]["check_exit"]


def test_a_fix_that_regroups_a_rare_pair_says_so():
    (case,) = [case for case in FAULTS.values() if "probe" in case]
    (fix,) = [fix for fix in fixes_of(case["text"], "yacc") if fix["title"] == "inline join"]
    assert any("grouping changes" in note for note in fix["notes"])


def test_a_priority_that_picks_another_rule_says_so():
    notes = {fix["title"]: fix["notes"][0] for fix in fixes_of('start: a | b\na: "x"\nb: "x"', "lark")}
    assert "as before" in notes["give a a higher priority"]
    assert 'takes b → "x" in place of a → "x"' in notes["give b a higher priority"]


@needs_bison
@pytest.mark.parametrize("empty", ["/* empty */ { $$ = 0; }", "", "%empty", "{ $$ = 0; }"])
def test_prec_on_an_empty_first_alternative(tmp_path, empty):
    text = f"%token IF ELSE X\n%%\ns: IF X s tail {{ $$ = $4; }} | X ;\ntail : {empty} | ELSE s {{ $$ = $2; }} ;\n"
    (fix,) = [fix for fix in fixes_of(text, "yacc") if "%prec" in fix["grammar"]]
    assert bison_counts(tmp_path, fix["grammar"]) == fix["conflicts_after"] == 0


def test_a_name_after_prec_is_a_warning():
    (found,) = grammar_tui.loads("%left P\n%%\ns: 'a' %prec P [x] ;").check()["warnings"]
    assert (found["code"], found["line"], found["column"]) == ("refused", 3, 17)


def test_an_action_that_looks_under_its_rule_keeps_its_stack():
    rules = "%token T N\n%%\nd: opt T v | T T; opt: N | ; v: N {{ f({}); }};"
    assert any("inline opt" in fix["title"] for fix in fixes_of(rules.format("$1"), "yacc"))
    assert not any("inline opt" in fix["title"] for fix in fixes_of(rules.format("$-1"), "yacc"))


@pytest.mark.parametrize(
    "text",
    [
        "E -> E+E / n / ε",
        "P = { E -> E + E, E -> n }",
        "expr:\n    expr + expr\n    digitopt x\ndigit: one of\n    0 1 x",
        "E -> E + E | 0 | 1 | ... | 9",
        "1. E -> E + E\n2. E -> Opt n\n3. E -> n n\n4. Opt -> n | ε",
        "```\nE -> E + E | n\n```",
        "S -> Opt a b ; | a c ;\nOpt -> x | ε",
    ],
)
def test_fixes_in_the_layouts_of_books(text):
    assert len(fixes_of(text, None)) > 0


def test_no_declaration_names_a_terminal_of_several_words():
    text = "s ::= s (c - 'x') s | 'n'\nc ::= [a-z]"
    assert all("%" not in fix["grammar"] for fix in fixes_of(text, "ebnf"))
    assert any("%left '+'" in fix["grammar"] for fix in fixes_of(text.replace("(c - 'x')", "'+'"), "ebnf"))


@pytest.mark.parametrize("seed", [14, 17, 18])
def test_moves_in_a_row_lose_no_code(seed):
    """A moved action had been inlined, or a dropped rule's place was taken by another."""
    assert fixes_of(random_files.yacc(seed), "yacc")
