"""Our own exports, the slips that students make, and files that cannot be read."""

import json
import subprocess
import sys

import pytest

import grammar_tui
from grammar_tui.families.registry import family_of
from grammar_tui.grading.marking import grade
from grammar_tui.model.source import Source
from grammar_tui.render.export import formats
from grammar_tui.render.grid import grid_lines
from grammar_tui.render.lines import plain
from tests.harness.driver import debug
from tests.harness.support import ROOT, SAMPLES, read, read_file

EXPR = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n"
LL = "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id\n"
MARKS = """S -> '{' L '}' | '#' S | '-' | '=' '/' '|' | 0 | 1 S ';'\nL -> S ',' L | '"' | '.' | ε\n"""


def rows_of(analysis, method):
    if method == "sets":
        return formats.set_rows(analysis.sets)
    return formats.grid_rows(family_of(analysis.table(method)).grid)


def exported(grammar, method, changes=()):
    rows = rows_of(read(grammar), method)
    for row, column, text in changes:
        next(one for one in rows if one[0] == row)[rows[0].index(column)] = text
    return formats.tabulated(rows, "csv")


def mistakes(grammar, method, text):
    found = grammar_tui.loads(grammar).grade(text, method)["mistakes"]
    return [(one["row"], one["column"], one["given"], one["right"]) for one in found]


@pytest.mark.parametrize("sample", [*SAMPLES, MARKS], ids=lambda sample: getattr(sample, "name", "marks"))
def test_our_exports_are_right(sample):
    analysis = read(sample) if isinstance(sample, str) else read_file(sample)
    for method in ("sets", "ll1", "slr", "lalr", "precedence", "operator"):
        for form in ("csv", "markdown"):
            text = formats.tabulated(rows_of(analysis, method), form)
            marks = grade(analysis, method.replace("sets", "lalr"), Source("a", text))
            assert (marks.mistakes, marks.notes) == ([], []), (method, form)


def test_a_wrong_follow_set_is_one_mistake_of_an_slr_table():
    text = exported(EXPR, "slr", [(state, ")", "") for state in ("2", "9", "3", "10", "5", "11")])
    (found,) = grammar_tui.loads(EXPR).grade(text, "slr")["mistakes"]
    assert (found["row"], found["column"], len(found["follows"])) == ("2", ")", 5)
    assert "as if ) is not in FOLLOW(E)" in found["why"]


def test_a_wrong_first_set_is_one_mistake_of_an_ll1_table():
    text = exported(LL, "ll1", [(row, "(", "") for row in "ETF"])
    assert mistakes(LL, "ll1", text) == [("F", "(", "", "7")]


def test_only_the_root_of_wrong_sets_counts():
    lacking = [
        (row, "FOLLOW", text) for row, text in [("E", "$"), ("E'", "$"), ("T", "+ $"), ("T'", "+ $"), ("F", "+ * $")]
    ]
    assert mistakes(LL, "ll1", exported(LL, "sets", lacking)) == [("E", "FOLLOW", "$", ") $")]
    surplus = [(row, "FIRST", "( id *") for row in "ETF"]
    assert mistakes(EXPR, "slr", exported(EXPR, "sets", surplus)) == [("F", "FIRST", "( id *", "( id")]


def test_sets_as_equations_and_predict_sets():
    text = "FIRST(S) = {a, ε}\nFOLLOW(S) = {b, $, ε}\nPREDICT(S -> a S b) = {a}\nPREDICT(S -> ε) = {b}\n"
    assert [one[:2] for one in mistakes("S -> a S b | ε", "ll1", text)] == [("S", "FOLLOW"), ("S -> ε", "PREDICT")]


def test_a_precedence_table_in_ascii():
    text = exported(EXPR, "operator", [("+", "*", ">")]).replace("⋖", "<.").replace("⋗", ".>").replace("≐", "'=")
    assert mistakes(EXPR, "operator", text) == [("+", "*", ">", "⋖")]


def test_a_header_of_two_rows_and_a_missing_column():
    lines = [line.rpartition(",")[0] for line in exported(EXPR, "slr").splitlines()]
    text = "\n".join(["State,ACTION,,,,,,GOTO,", lines[0].removeprefix("state"), *lines[1:]])
    assert mistakes(EXPR, "slr", text) == [("", "F", "", "a column")]


def test_another_method_fits_better():
    grammar = "S -> C C\nC -> c C | d\n"
    for made, chosen in (("lalr", "lr1"), ("lr1", "lalr"), ("lr0", "slr")):
        found = grammar_tui.loads(grammar).grade(exported(grammar, made), chosen)
        assert found["mistakes"]
        assert found["better"] in {made, made.replace("lalr", "slr")}


def test_a_grammar_that_is_augmented_already():
    assert mistakes("E' -> E\n" + EXPR, "slr", exported(EXPR, "slr", [("2", "*", "")])) == [("2", "*", "", "s7")]


@pytest.mark.parametrize("method", ["slr", "ll1", "operator"])
def test_a_table_as_we_print_it(method):
    lines = grid_lines(family_of(read(LL).table(method)).grid, 100)
    assert mistakes(LL, method, "".join(plain(line).rstrip() + "\n" for line in lines)) == []


def test_reasons_use_the_students_numbers():
    text = "state,a,$,S\n7,s5,,9\n9,,acc,\n5,r1,r1,\n"
    (found,) = grammar_tui.loads("S -> a").grade(text, "slr")["mistakes"]
    assert found["why"].startswith("No item of state 5 has a after the dot")


@pytest.mark.parametrize(
    ("text", "line", "column"),
    [
        ("\n\nnothing here\n", 3, 1),
        ("state,id,$\n0,s5,what\n", 2, 6),
        ("state,id,idd,$\n0,s5,s1,\n", 1, 10),
        ("x,FIRST,FOLOW\nE,id,$\n", 1, 9),
        ("x,FIRST\nE,( idd\n", 2, 3),
    ],
)
def test_an_unreadable_file_has_a_place(text, line, column):
    with pytest.raises(grammar_tui.SourceError) as caught:
        grammar_tui.loads(EXPR).grade(text)
    assert (caught.value.line, caught.value.column) == (line, column)


@pytest.mark.parametrize(("cell", "status"), [("s7", 0), ("r2", 1), ("huh", 2)])
def test_the_command(tmp_path, cell, status):
    answers = tmp_path / "answers.csv"
    answers.write_text(exported(EXPR, "slr", [("2", "*", cell)]).replace(",", ";"), "utf-16", newline="\r\n")
    words = ["grade", ROOT / "sample_grammars" / "expr.bnf", answers, "--format", "json"]
    done = subprocess.run([sys.executable, "-m", "grammar_tui", *words], capture_output=True, check=False)
    assert done.returncode == status
    if status < 2:
        found = [
            [one[key] for key in ("row", "column", "given", "right")] for one in json.loads(done.stdout)["mistakes"]
        ]
        assert found == [["2", "*", "r2", "s7"]] * status


async def test_a_paste_is_marked_and_leads_to_the_cell():
    async with debug("expr.bnf", "lalr") as driver:
        await driver.paste(exported(EXPR, "ll1", [("F", "id", "")]))
        await driver.wait_for("1 mistake in your LL(1) table")
        await driver.press("enter")
        await driver.wait_for("Why is M[F, id] 6?")
