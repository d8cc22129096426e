"""Answers laid out as people type them, rather than as a spreadsheet saves them."""

import pytest

import grammar_tui
from grammar_tui.grading.marking import MOST_CELLS
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.render.export import formats
from tests.grading.test_grade import EXPR, LL, mistakes, rows_of
from tests.harness.support import SAMPLES, read, read_file

LISTS = "S -> ( L ) | x\nL -> S | L , S\n"
TYPED = """My SLR table (Q2)
             ACTION                         GOTO
State   id    +     *     (     )     $     E   T   F
-----------------------------------------------------
I0      S5                S4                1   2   3
I1            S6                      Accept
I2            R2    S7          R2    R2
I3            R4    R4          R4    R4
I4      S5                S4                11  2   3
I5            R6    R6          R6    R6
I6       S5              S4                     9   3
I7      S5                S4                       10
I11           S6                S8
I9            R1    R1          R1    R1
I10           R3    R3          R3
I8            R5    R5          R5    R5
So the grammar is SLR.
"""
ONE_ACTION = """state\taction\t(\t)\tx\t,\tS\tL
1\tshift\t3\t\t2\t\t4
2\treduce S -> x
3\ts\t3\t\t2\t\t7\t5
4\taccept
5\tShift\t\t6\t\t8
6\tr1
7\tR3
8\tshift\t3\t\t2\t\t9
9\tL -> L , S
"""


def lined_up(rows, pad):
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join("  ".join(map(pad, row, widths)).rstrip() + "\n" for row in rows)


def test_a_table_lined_up_with_spaces():
    assert mistakes(EXPR, "slr", TYPED) == [("9", "*", "R1", "s7"), ("10", "$", "", "r3")]


@pytest.mark.parametrize("pad", [str.ljust, str.rjust, str.center])
@pytest.mark.parametrize("sample", [one for one in SAMPLES if one.suffix == ".bnf"], ids=lambda one: one.name)
def test_any_alignment_of_right_answers_is_right(sample, pad):
    analysis, grammar = read_file(sample), grammar_tui.load(sample)
    for method in ("sets", "ll1", "slr", "operator"):
        text = lined_up(rows_of(analysis, method), pad)
        assert grammar.grade(text, method.replace("sets", "slr"))["mistakes"] == [], method


def test_two_lined_up_tables_without_corners():
    text = "   a   $\n0  s2\n1      acc\n2  r1  r1\n\nGOTO\n       S\n0      1\n"
    assert mistakes("S -> a", "slr", text) == [("2", "a", "r1", "")]


def test_a_cell_between_two_headings_is_not_guessed():
    with pytest.raises(grammar_tui.SourceError, match="which column") as caught:
        mistakes(EXPR, "slr", TYPED.replace("I1            S6   ", "I1               S6"))
    assert (caught.value.line, caught.value.column) == (6, 18)


@pytest.mark.parametrize(
    ("old", "new", "found"),
    [
        ("", "", []),
        ("state\taction\t", "state\taction\tgoto\n\t\t", []),
        ("6\tr1", "6\tr2", [("6", "action", "r2", "r1")]),
        ("7\tR3", "7\tshift/r3", [("7", "action", "shift/r3", "r3")]),
        ("5\tShift", "5\t", [("5", "action", "", "shift")]),
        ("6\t\t8", "6\t\t3", [("5", ",", "3", "s8")]),
    ],
)
def test_an_lr0_table_with_one_action_column(old, new, found):
    assert mistakes(LISTS, "lalr", ONE_ACTION.replace(old, new)) == found


def test_a_conflict_in_the_action_column():
    text = "state  action  a  S\n0      shift   2  1\n1      acc\n2      {}\n3      r1\n"
    assert mistakes("S -> a S | a", "lr0", text.format("s/r2    2  3")) == []
    assert mistakes("S -> a S | a", "lr0", text.format("r2      2  3")) == [("2", "action", "r2", "shift/r2")]


@pytest.mark.parametrize("form", ["csv", "markdown", "spaces"])
def test_sets_with_the_nonterminals_across_the_top(form):
    rows = [list(row) for row in zip(*rows_of(read(LL), "sets"), strict=True)]
    rows[0][0], rows[-1][-1] = "", "+ * )"
    text = lined_up(rows, str.ljust) if form == "spaces" else formats.tabulated(rows, form)
    assert mistakes(LL, "ll1", f"Question 1\n{text}") == [("F", "FOLLOW", "+ * )", "+ * ) $")]


EQUATIONS = """FIRST(E) = FIRST(T) = FIRST(F) = { (, id }
First(E') = {+, e}   First(T') = {*, e}
Follow(E) = Follow(E') = { ), $ }
FOLLOW(T) = {+,),$}; FOLLOW(T') = {+, ), $}
FOLLOW(F) = {+,*,),$}
"""


def test_equations_in_chains_and_side_by_side():
    assert mistakes(LL, "ll1", EQUATIONS) == []
    assert mistakes(LL, "ll1", EQUATIONS.replace("{+, ), $}", "{+, )}")) == [("T'", "FOLLOW", "{+, )}", "+ ) $")]


def test_a_forgotten_epsilon_excuses_only_the_sets_that_it_misled():
    text = EQUATIONS.replace("{*, e}", "{*}")
    assert [one[0] for one in mistakes(LL, "ll1", text.replace("{+,*,),$}", "{*}"))] == ["T'"]
    assert [one[0] for one in mistakes(LL, "ll1", text.replace("{+,*,),$}", "{+,*,)}"))] == ["T'", "F"]


def test_e_is_epsilon_unless_it_is_a_symbol():
    assert mistakes("S -> a S | ε", "ll1", ",a,$\nS,S->aS,S->e\n") == []
    assert mistakes("S -> e S | ε", "ll1", ",e,$\nS,S->eS,S->e\n") == [("S", "$", "S->e", "S → ε")]


def test_a_huge_table_is_refused_with_the_limit():
    with pytest.raises(LimitError, match="1,000,000 cells"):
        mistakes(EXPR, "slr", "state,id,$\n" + "0,s5,\n" * MOST_CELLS)
