"""Jison's grammars, against Jison itself."""

import pytest

from grammar_tui import SourceError
from grammar_tui.explain.rewriting import transformed_grammar
from grammar_tui.model.placing import Placing
from grammar_tui.notation.editing.editor import rewrite
from grammar_tui.notation.registry import syntax_of
from grammar_tui.tables.lr.table import reductions_of
from grammar_tui.transform.catalogue import transform
from tests.generators.cells import fixes_of, rows_of
from tests.harness.support import ROOT, names, needs_bison, read, rules_of, run, thorough
from tests.oracles import bison, jison

SAMPLE = (ROOT / "sample_grammars" / "queries.jison").read_text("utf-8")
AWKWARD = r"""%{ var open = "{"; %}
%token A B
%options token-stack
%parse-param extra
%left '?' "+"
%right ':'
%ebnf
%start s
%%
t: A[one] ('+' B)* { $$ = /[}'"]/.test($one) ? `a${ {b: 1}.b }` : "}"; /* } */ } | %empty
 | (A | 'B' t?)+ ';' %{ $$ = 4 / 2; %} ;
s: s '?' s ':' s {{ $$ = {}; }}
 | s "+" 's' -> $s1 + $s2; // | x
 | t ;
t: error ;
%%
} more code
"""
OPERATORS = "%%\ne: e '+' e -> $e1 + $e2\n | e[a] '*' e[b] { $$ = $a * $b; } | '-' e {{ $$ = -$e; }} | N ;\n"
DANGLING = "%%\ns: IF X s -> [$s]\n | IF X s ELSE s -> [$s1, $s2]\n | X ;\n"


def same_lookaheads(table, theirs):
    """Jison's may be too many, and never too few."""
    same = []
    for state, found in enumerate(theirs["lookaheads"]):
        ours = {str(rule): names(table.grammar, mask) for rule, mask in reductions_of(table.automaton, state, "lalr")}
        pairs = [(ours[rule], set(found[rule])) for rule in (ours.keys() | found.keys()) - {"0"}]
        assert all(one <= other for one, other in pairs)
        same.append(all(one == other for one, other in pairs))
    return same


def compared(texts):
    """How many of the files have just Jison's lookaheads, and so its whole table and its count."""
    whole = 0
    for text, theirs in zip(texts, jison.reports(texts), strict=True):
        if "TypeError" in theirs.get("error", ""):  # Jison fails where a token comes twice to a %nonassoc cell
            continue
        assert "error" not in theirs, text
        table = read(text, "g.jison").lr_table("lalr")
        assert list(map(list, rules_of(table.grammar))) == theirs["rules"], text
        rows = rows_of(table, lambda rule: f"r{rule.number}" if rule.number else "acc")
        same = same_lookaheads(table, theirs)
        assert all(one == other for one, other, sure in zip(rows, theirs["table"], same, strict=True) if sure), text
        assert table.verdict.conflicts + table.false_conflicts == theirs["conflicts"], text
        whole += all(same)
    return whole


@jison.needs_jison
@pytest.mark.parametrize("ebnf", [False, True])
@pytest.mark.parametrize("count", [50, thorough(500)])
def test_random_files_have_jisons_table(count, ebnf):
    assert compared([jison.random_file(seed, ebnf) for seed in range(count)]) > count / 4


@jison.needs_jison
def test_awkward_files_have_jisons_table():
    assert compared([AWKWARD, SAMPLE, "%%\ns: error A %{ f(); }% ; error: '#' 'a b';"]) >= 2


@jison.needs_jison
@needs_bison
def test_where_jison_sees_false_conflicts_bison_is_right(tmp_path):
    text = "%token X Y\n%%\ns: X | s X s | X Y s | a X ;\na: X | X X X Y | s Y s ;\n"
    (tmp_path / "g.y").write_text(text)
    ours = read(text, "g.jison").verdict("lalr").conflicts
    assert sum(bison.report(tmp_path / "g.y")[2]) == ours < jison.reports([text])[0]["conflicts"]


@jison.needs_jison
@pytest.mark.parametrize(
    "texts",
    [[SAMPLE, OPERATORS, DANGLING], thorough([jison.random_file(seed, seed % 3 == 0) for seed in range(1, 25)])],
)
def test_jison_takes_each_fix_with_our_count(texts):
    fixes = [fix for text in texts for fix in fixes_of(text, "jison")]
    for fix in fixes:
        assert read(fix["grammar"], "g.jison").verdict("lalr").conflicts == fix["conflicts_after"]
    assert compared([fix["grammar"] for fix in fixes]) > len(fixes) / 2


@jison.needs_jison
def test_no_fix_brings_false_conflicts():
    fixes = fixes_of("%%\ne: e '+' e | e '^' e | e '!' | '-' e | '(' e ')' | N ;", "jison")
    assert [found["conflicts"] for found in jison.reports([fix["grammar"] for fix in fixes])] == [0] * len(fixes) != []


def test_references_follow_their_symbols():
    old = read("%%\ns: e X e -> f($e2, @3, $1)\n | Y ;\ne: N | ;", "g.jison").grammar
    new = rewrite(syntax_of(old), transform(old, ["epsilon"], None, keep_helpers=True)[0])
    assert new.stranded == [2]
    assert "e X e -> f($e2, @3, $1)\n" in new.text
    old = read("%%\ns: e X Y[y] -> f($2, @3, $y)\n | Y ;\ne: N | ;", "g.jison").grammar
    new = rewrite(syntax_of(old), transform(old, ["epsilon"], None, keep_helpers=True)[0])
    assert (new.stranded, "| X Y[y] -> f($1, @2, $y)\n" in new.text) == ([], True)


def test_a_grammar_written_anew_keeps_its_lexer():
    analysis = read(SAMPLE, "g.jison")
    again = read(transformed_grammar(analysis, transform(analysis.grammar, [])[0], "jison", in_place=True), "g.jison")
    assert again.verdict("lalr") == analysis.verdict("lalr")
    assert run(again, "lalr", 'a IN (1, "b")').accepted


def test_ebnf_is_shown_as_written():
    grammar = read(AWKWARD, "g.jison").grammar
    placing = Placing(grammar)
    assert all(placing.places(rule.number) for rule in grammar.rules[1:])
    assert "".join(word.text for word in placing.alternative_of[3].words) == "(A|'B't?)+';'"


@pytest.mark.parametrize("name", ["g.txt", "g.y"])
@pytest.mark.parametrize(
    "text", [SAMPLE, "%token N\n%%\ns\n  : s N -> $1 + 1\n  | N -> 1\n  ;\n"], ids=["lex", "arrow"]
)
def test_content_alone_is_enough(text, name):
    assert read(text, name).grammar.notation == "jison"


def test_what_jison_passes_over_gets_a_warning():
    found = read("%%\ns: A* | %empty { f(); }\n;", "g.jison").grammar.diagnostics
    assert ["add %ebnf" in found[0].message, "rest of this line" in found[1].message] == [True, True]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("%%\ns: A { f(); } B ;", "2:15: error: in Jison, nothing can follow an action"),
        ("%%\ns: A\nt: B ;", "3:1: error: the rule before this one lacks its ;"),
        ("%%\ns: A { `}` ;", "2:6: error: this { is never closed"),
        ("%lex\n%%\n%%\ns: A ;", "1:1: error: this %lex is never closed"),
        ("%start t\n%%\ns: A ;", "1:8: error: no rule defines the start symbol t"),
        ("s: A ;", "1:1: error: a rule before the first %%"),
        ("%ebnf\n%%\ns: " + "(" * 5000, "3:104: error: nested deeper than the limit"),
    ],
    ids=range(7),
)
def test_faults_have_a_place(text, fault):
    with pytest.raises(SourceError, match=fault):
        read(text, "g.jison")


@pytest.mark.parametrize("piece", ['\\"', "(/["])
def test_literals_that_are_never_closed_are_scanned_once(piece):
    assert rules_of(read("%%\ns: A {" + piece * 30_000 + "\n};", "g.jison").grammar) == [("s", ["A"])]
