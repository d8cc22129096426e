"""Text under a yacc file that has no lexer."""

import random
from functools import cache

import pytest

from grammar_tui.lexing.lexer import Setting
from grammar_tui.lexing.longest_match import LongestMatch
from grammar_tui.lexing.reader import InputReader
from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.source import Source
from tests.harness.support import CORPUS, needs_corpus, read, read_file, run

COURSE = r"""
%token INT FLOAT ID NUM STRING IF ELSE WHILE PRINT EQ NE LE AND LPAREN RPAREN LBRACE RBRACE SEMI ASSIGN PLUS TYPE_NAME
%left AND
%left EQ NE LE
%left PLUS '-'
%%
p: %empty | p s;
s: type ID SEMI | ID ASSIGN e SEMI | WHILE LPAREN e RPAREN s | LBRACE p RBRACE | PRINT STRING SEMI | e SEMI
 | IF LPAREN e RPAREN s ELSE s;
type: INT | FLOAT | TYPE_NAME;
e: e PLUS e | e '-' e | e EQ e | e NE e | e LE e | e AND e | ID | NUM | LPAREN e RPAREN;
"""


@cache
def grammar(name):
    return read(COURSE, "g.y") if name == "course" else read_file(CORPUS / "yacc" / f"{name}.y")


def cut(analysis, text):
    tokens = analysis.tokenize(Source("input", text))
    return " ".join("?" if kind == UNKNOWN else analysis.grammar.symbols[kind].spelling for kind in tokens.kinds)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("int x; x = 1.5e3 + y; // sum", "INT ID SEMI ID ASSIGN NUM PLUS ID SEMI"),
        (
            'while (a<=1&&b<>c) { /* ; */ print "a\\"b"; }',
            "WHILE LPAREN ID LE NUM AND ID NE ID RPAREN LBRACE PRINT STRING SEMI RBRACE",
        ),
        ("print = plus - iffy;", "ID ASSIGN ID '-' ID SEMI"),
        ("Node n; Node = 1--2", "TYPE_NAME ID SEMI ID ASSIGN NUM '-' '-' NUM"),
        ("x + ID + y;", "ID PLUS ID PLUS ID SEMI"),
        ("int num;", "INT ID SEMI"),
    ],
)
def test_a_course_grammar(text, names):
    assert cut(grammar("course"), text) == names


@pytest.mark.parametrize("text", ["int while;", "5 x;", "a b;", "if (a = 1) b; else c;", "x = 1; /* open", "x = 1"])
def test_a_guess_does_not_excuse_a_wrong_text(text):
    assert not run(grammar("course"), "lalr", text).accepted


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *((name, "x_1") for name in ("IDENT", "tIDENTIFIER", "T_ID", "TOK_NAME", 'X "identifier"', "TIDENTIFIER")),
        *((name, "42") for name in ("ICONST", "I_CONSTANT", "INT", "INT_LITERAL", 'X "integer"', "tNUMBER", "NUM_T")),
        *((name, "4.5") for name in ("FCONST", "REAL", "NUM", 'X "floating-point number"')),
        *((name, '"a b"') for name in ("SCONST", "STRING_LITERAL", "STR")),
        ("CHAR_CONST", r"'\0'"),
        ("T_PLUS", "+"),
        ("tLPAREN", "("),
        ("CLOSE_BRACE", "}"),
        ("KW_IF", "if"),
        ("IFSYM", "if"),
        ("BBEGIN", "begin"),
        ("NULL_P", "null"),
        ("TOK_LE", "<="),
        ("LE_OP", "<="),
        ("GREATER_THAN_OR_EQUAL", ">="),
        ("PTR_OP", "->"),
        ("ADD_ASSIGN", "+="),
        ("LEFT_ASSIGN", "<<="),
        ("ASSIGN", ":="),
        ("RELOP", "<>"),
        ("X \"'=>'\"", "=>"),
        ("EOL", "\n"),
    ],
)
def test_what_a_name_means(name, text):
    token = name.split()[0]
    assert cut(read(f"%token {name}\n%%\ns: '@' {token} '@';", "g.y"), f"@{text}@") == f"'@' {token} '@'"


def test_a_file_s_own_marks_are_found():
    analysis = read("%token R_W_IF R_W_DO R_W_ELSE R_W_SHOW\n%%\ns: R_W_IF R_W_DO R_W_ELSE R_W_SHOW;", "g.y")
    assert run(analysis, "lalr", "if do else show").accepted


def test_the_note_says_what_was_guessed_and_how_to_overrule_it():
    [note] = grammar("course").tokenize(Source("input", "x = 1; # one")).notes
    assert all(part in note for part in ("x as ID", "1 as NUM", "= as ASSIGN", "# one as a comment", "--token"))
    assert not grammar("course").tokenize(Source("input", "ID SEMI")).notes


def test_each_offer_names_its_guess():
    analysis = grammar("course")
    tokens = analysis.tokenize(Source("input", "while (a) b;"))
    assert analysis.input_reader.rivals(tokens, 0)[0].rule.pattern.startswith("guessed identifier /")


@pytest.mark.parametrize("text", ["ID ASSIGN NUMM SEMI", "INT FOO SEMI", "ID PLUS FOO SEMI", "INT NUM SEMI"])
def test_a_list_of_names_keeps_its_error(text):
    assert not run(grammar("course"), "lalr", text).accepted


def test_names_aliases_and_literals_are_read_as_without_guessing():
    chance = random.Random(1)
    analysis = read(COURSE.replace("NUM STRING", 'NUM "number" STRING').replace("LE AND", 'LE "<=" AND'), "g.y")
    plain = InputReader(
        LongestMatch(Setting(analysis.grammar, analysis.names, analysis.input_reader.lexer.context)), str
    )
    ways = {t: [w for w, kind in analysis.names.exact.items() if kind == t] for t in analysis.grammar.terminals}
    accepted = 0
    for _ in range(300):
        kinds, _ = analysis.shortest.random_sentence(chance, 12)
        words = [chance.choice((str, str.lower, str.title))(chance.choice(ways[t])) for t in kinds if t]
        source = Source(
            "input", "".join(word + chance.choice(" \n" if word.isalpha() else ("", " ")) for word in words)
        )
        if analysis.run("lalr", before := plain.read(source)).accepted:
            accepted += 1
            after = analysis.tokenize(source)
            assert (after.kinds, after.starts, after.notes) == (before.kinds, before.starts, [])
    assert accepted > 100


def test_a_text_that_needs_a_retry_at_every_token_is_given_up():
    analysis = read("%token ID TYPE_NAME\n%%\ns: types ID ';';\ntypes: TYPE_NAME | TYPE_NAME types;", "g.y")
    assert run(analysis, "lalr", "Aa " * 50 + ";").accepted
    assert not run(analysis, "lalr", "Aa " * 500 + ";").accepted


C = r"""#include <stdio.h>
typedef struct node { struct node *next; } node;
static _Bool f(node *p, size_t n, ...) {
  for (int i = 0x1Fu; i <= n && p->next != NULL; i++) printf("%c", '\n');
  node *q = (node *) p;
  return 1.5e3f;
}"""
SQL = """SELECT u.name, count(*), 'it''s' || x::text, $1 FROM "Users" u -- all
WHERE a <> -1.5 AND c IS NOT NULL ORDER BY op DESC NULLS LAST"""


@needs_corpus
@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("c11", ["int main(void) { return 0; }", C], ["int x y;", "int f() { a ++ b; }", "INT IDENTIFER ;"]),
        ("postgres", ["select a from t", SQL], ["select a from order", "select a from t where"]),
        ("php", ["<?php function f(int $a) { echo 'x' . $a->list ?? 1.5; }"], ["<?php echo $a $b;"]),
        ("jq", ['def f($x): .a | map(select(. >= $x and .b == "x y")); f(1)'], [".a | | .b"]),
        ("awk", ['$1 ~ /a+b/ { n += $2 / 2; print "x", n; }\n'], ["{ if (a) }"]),
        ("promql", ['sum by (job) (rate(up{code=~"5.."}[5m])) > 0.5'], ["sum(a"]),
        ("yara", ['rule a { strings: $a = "x" $b = { 4D ?? } condition: $a and #b > 2 }'], ["rule a { }"]),
        ("mruby", ['def f(a)\n  puts "x" if a > 1\nend\n[1].each { |x| f(x) }\n'], ["def f(\nend"]),
        ("libpcap", ["tcp port 80 and (src host 10.0.0.1 or not udp)"], ["tcp and and udp"]),
    ],
)
def test_real_texts(name, good, bad):
    assert [text for text in good + bad if run(grammar(name), "lalr", text).accepted] == good
