"""CUP files, against CUP itself."""

import pytest

from grammar_tui import LimitError, SourceError
from grammar_tui.explain.rewriting import transformed_grammar
from grammar_tui.notation.editing.editor import rewrite
from grammar_tui.notation.registry import syntax_of
from grammar_tui.transform.catalogue import transform
from tests.generators.cells import fixes_of, rows_of
from tests.harness.support import ROOT, read, rules_of, run, thorough
from tests.oracles import cup

SAMPLE = (ROOT / "sample_grammars" / "statements.cup").read_text("utf-8")
AWKWARD = """package parser.code;
import java_cup.runtime.*;
parser code {: String s = "terminal X; /*"; :}
init with {: :};
terminal java.util.Map<String, List<? extends int[]>>[] A, B$;
terminal P; // ::=
nonterminal Integer s, spare;
non terminal t;
precedence right P;
start with s;
t ::= A:left {: one(); :} {: two(left); :} B$ {: RESULT = '}'; :} %prec P | /* none */ | error;
s ::= s:a P s:b {: RESULT = a + b; :} | t;
s ::= s A;
"""
OPERATORS = """terminal PLUS, TIMES, MINUS; terminal Integer N;
non terminal Integer e;
e ::= e:a PLUS e:b {: RESULT = a + b; :} | e:a TIMES e:b {: RESULT = a * b; :}
    | MINUS e:a {: RESULT = -a; :} | N:n {: RESULT = n; :};
"""
LOOKAHEAD = """terminal A, B, C; non terminal s; non terminal String x, y;
s ::= x A B {: first(); :} | y A C {: second(); :} | B {: early(); :} A B | B A C;
x ::= C; y ::= C;
"""


def agrees(text):
    """The two tables are walked side by side, since CUP's numbers follow no order."""
    table, theirs = read(text, "g.cup").lr_table("lalr"), cup.report(text)
    names = [name.replace("$accept", "$START") for name in table.grammar.names]
    assert (len(table.grammar.rules), table.size, table.verdict.conflicts) == theirs[:3], text
    rows = rows_of(table, lambda rule: " ".join(["r", names[rule.lhs], "::=", *(names[s] for s in rule.rhs)]))
    pairs = [(0, 0)]
    for ours, other in pairs:
        assert rows[ours].keys() == theirs.table[other].keys(), text
        for name, cell in rows[ours].items():
            pair = cell, theirs.table[other][name]
            assert all(isinstance(one, int) for one in pair) or cell == pair[1], text
            pairs += [pair] * (isinstance(cell, int) and pair not in pairs)


@cup.needs_cup
@pytest.mark.parametrize("seeds", [range(4, 10), thorough(range(10, 50))])
def test_random_files_have_cups_table(seeds):
    for seed in seeds:
        agrees(cup.random_file(seed))


@cup.needs_cup
def test_an_awkward_file_has_cups_table():
    agrees(AWKWARD)


@cup.needs_cup
@pytest.mark.parametrize(
    "texts", [[SAMPLE], thorough([OPERATORS, LOOKAHEAD]), thorough([cup.random_file(seed) for seed in (9, 15, 18, 19)])]
)
def test_cup_takes_each_fix_with_our_count(texts):
    fixes = [fix for text in texts for fix in fixes_of(text, "cup")]
    assert fixes
    for fix in fixes:
        assert cup.report(fix["grammar"], tables=False).conflicts == fix["conflicts_after"], fix["grammar"]


def test_one_level_is_enough_to_settle_a_cell():
    text = "terminal P, Q, X; non terminal e; precedence left P; e ::= e P e | e Q e | X;"
    assert read(text, "g.cup").verdict("lalr").conflicts == 1


def test_a_shift_that_meets_two_reductions_stays_a_conflict(cli):
    text = "terminal P, X; non terminal s, a, b; precedence right P, X; s ::= a P | b P | X P; a ::= X; b ::= X;"
    assert read(text, "g.cup").verdict("lalr").conflicts == 3
    assert "has other reductions too" in " ".join(cli("conflicts", grammar=text, name="g.cup")[1].split())


def test_levels_are_declared_with_their_type_and_pass_their_value_up():
    old = read(
        OPERATORS.replace("e ::=", "precedence left PLUS; precedence left TIMES, MINUS;\ne ::="), "g.cup"
    ).grammar
    text = rewrite(syntax_of(old), transform(old, ["precedence-levels"], None, keep_helpers=True)[0]).text
    new = read(text, "g.cup").grammar
    for name in (new.names[number] for number in new.nonterminals[1:]):
        assert syntax_of(new)._types[name] == "Integer"
    assert all("RESULT" in syntax_of(new).code_of(rule) for rule in new.rules[1:])
    assert len(new.nonterminals) > 1


def test_an_action_that_loses_a_label_is_reported():
    old = read("terminal A, B, C; non terminal s;\ns ::= A:a B {: f(aleft); :}\n| A C {: g(x.a); :};", "g.cup").grammar
    assert rewrite(syntax_of(old), transform(old, ["left-factor"], None, keep_helpers=True)[0]).stranded == [2]


def test_a_grammar_written_anew_reads_back():
    analysis = read(SAMPLE, "g.cup")
    again = read(transformed_grammar(analysis, analysis.grammar, "cup", in_place=True), "g.cup")
    assert (rules_of(again.grammar), again.verdict("lalr")) == (rules_of(analysis.grammar), analysis.verdict("lalr"))


@pytest.mark.parametrize("text", ["if (x) y = 1 + 2;", "IF LPAREN ID RPAREN ID ASSIGN NUMBER SEMI"])
def test_a_text_steps_by_guess_or_by_names(text):
    assert run(read(SAMPLE, "g.cup"), "lalr", text).accepted


@pytest.mark.parametrize("name", ["g.txt", "g.y"])
def test_content_alone_is_enough(name):
    assert read(SAMPLE, name).grammar.notation == "cup"


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("terminal A; non terminal s;\ns ::= A B;", "2:9: error: B is not declared"),
        ("terminal A, A; non terminal s; s ::= A;", "1:13: error: A is already declared"),
        ("terminal A; non terminal s;\nA ::= s;", "2:1: error: A must be a non terminal"),
        ("terminal A, left;", "1:13: error: left is a word of CUP"),
        ("terminal A; non terminal s;\ns ::= A\ns ::= A;", "3:1: error: the rule before this one lacks its ;"),
        ("terminal A; non terminal s;\ns ::= A %prec A {: :};", "2:17: error: in CUP, %prec comes after"),
        ("terminal A; non terminal s;\ns ::= A {: };", "2:9: error: this {: is never closed"),
        ("terminal A; precedence left A;\nnon terminal s;", "2:1: error: non is out of place"),
        ("terminal " + "L<" * 5000 + " A;", "error: expected >"),
    ],
    ids=range(9),
)
def test_faults_have_a_place(text, fault):
    with pytest.raises(SourceError, match=fault):
        read(text, "g.cup")


def test_the_limit_of_words(monkeypatch):
    monkeypatch.setattr("grammar_tui.notation.limits.MAX_WORDS", 2000)
    with pytest.raises(LimitError, match="words and marks"):
        read("terminal A; non terminal s; s ::= " + "A " * 3000 + ";", "g.cup")
