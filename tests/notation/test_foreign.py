"""Another tool's file is refused by that tool's name, and none of ours is."""

import re
from pathlib import Path

import pytest

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import load_source
from grammar_tui.notation.foreign.refusal import refuse_foreign, refuse_misread
from grammar_tui.notation.foreign.tools import TOOLS
from grammar_tui.notation.reading import recognised
from tests.harness.support import CORPUS, SAMPLES, cases, needs, needs_corpus, read

EXAMPLES = Path("/usr/share/doc/bison/examples")
FOREIGN = [
    ("Racc", "class Shop::Basket < Racc::Parser\nrule\n  items: ITEM | items ITEM\nend\n"),
    ("LALRPOP", 'grammar<\'a>(n: u8);\npub Pair: u8 = { "(" <Pair> ")" => 1 };\n'),
    ("LALRPOP", 'Pair: Box<Tree> = {\n  "(" <Pair> ")",\n};\n'),
    ("ANTLR", "tree grammar Pairs;\npair: '(' pair* ')';\n"),
    ("tree-sitter", "export default grammar({\n  name: 'pairs',\n});\n"),
    ("Happy", "%name pairs\n%tokentype { Char }\n%token a { 'a' }\n%%\nP : a P { 1 } | { 0 }\n"),
    ("Happy", "Some prose.\n\n> %name pairs\n> %%\n> P : a P { 1 }\n"),
    ("grmtools", "%%\nPair -> Result<u8, ()>:\n  'A' { Ok(1) } ;\n"),
    ("grmtools", '%avoid_insert "A"\n%%\nPair: "A" Pair | ;\n'),
    ("Lemon", "%start_symbol pair\npair ::= A pair B.\npair ::= .\n"),
    ("ML-Yacc", "%%\n%term A | B | EOF\n%nonterm pair of int\n%pos int\n%%\npair: A pair B (pair)\n"),
    ("JFlex", 'import java.io.*;\n%%\n%class Pairs\n%unicode\n%%\n"a" { return 1; }\n'),
    ("flex", "%{\n#include <stdio.h>\n%}\n%%\n[0-9]+ { return N; }\n. ;\n%%\n"),
    ("JFlex", "%%\n%class Pairs\n%%\na+ { return 1; }\n"),
    ("flex", '%%\n"if" return IF;\n"do" return DO;\n'),
    ("Lrama", "%token A\n%rule twice(X): X X ;\n%%\ns: twice(A) ;\n"),
    ("Lrama", "%token A\n%%\ns: separated_list(',', A) { $$ = $1; } ;\n"),
    ("JavaCC", 'void Pair() :\n{}\n{ "(" [ Pair() ] ")" }\n'),
    ("GOLD", "\"Start Symbol\" = <Pair>\n<Pair> ::= '(' <Pair> ')' |\n"),
    ("BNFC", 'EPair. Exp ::= "(" Exp ")" ;\nEInt. Exp ::= Integer ;\n'),
    ("nearley", 'pair -> "(" pair ")" {% d => d[1] %}\n  | "x" {% id %}\n'),
    ("Coco/R", 'COMPILER Pair\nPRODUCTIONS\nPair = "(" [Pair] ")".\nEND Pair.\n'),
    ("SableCC", "Tokens\n  l = '(';\n  r = ')';\nProductions\n  pair = {full} l pair r | {none} ;\n"),
    ("yecc", "Nonterminals pair.\nTerminals a.\nRootsymbol pair.\npair -> a pair : ['$1'].\n"),
    ("Xtext", "grammar org.pairs.Pairs with org.pairs.Terminals\nPair: '(' name=ID ')';\n"),
    ("Lezer", '@top Pairs { Pair* }\nPair { "(" Pair* ")" }\n'),
    ("ocamllex", "rule token = parse\n  | 'a' { A }\n"),
    ("PEG", 'pair\n  = "(" inner:pair ")" { return inner; }\n  / "x"\n'),
    ("PEG", "pair[Tree]: a=NAME b=pair { Pair(a, b) }\n"),
]
OURS = [
    ("g.y", "%token A\n%union { int n; }\n%%\ns: A { $$ = list($1); }\n | s A {\n  x = option(y);\n} ;\n"),
    ("g.y", '%name Calc\n%tokentype Tokens\n%{\n%option x\n%}\n%token A\n%%\ns: A {\n a ? b\n : c = d; f("}"); } ;'),
    ("g.y", "%class Calc\n%token A\n%%\n/*\n%rule f(X): X\n*/\ns: A ;\n%%\nclass Lexer\nrule\n[0-9]+\ndef p_s(p):\n"),
    ("g.y", "e : e '+' N { $$ = list($1, $3); }\n  | N ;\n"),
    ("g.lark", 'start: pair\npair: "a" pair -> more\n  | "b" -> skip\n'),
    ("g.bnf", "%start <list>\n<item> ::= x\n<list> ::= <item> | <list> <item>"),
    ("g.ll", "S -> a S | b"),
    ("g.grm", "S -> id : T\nT -> list(T) | Int"),
    ("g.txt", "Tokens\nProductions\nS -> a S | b"),
    ("g.txt", "/* once it began with\ngrammar Pairs;\n*/\nS -> a S | b"),
    ("g.txt", 'file = title,\n  grammar;\ngrammar = {rule};\nrule = "r";\ntitle = "t";\n'),
    ("g.txt", 'rule = name, "=",\n  non terminal;\nnon terminal = name;\nname = "n";\n'),
    ("g.txt", "<tag> ::= {% <name> %} | {: <name> :}\n<name> ::= n"),
    ("g.txt", "tag -> {% if name %} body {% endif %}\nbody -> text"),
    ("g.txt", "decl ::=\n  class Name\n  | rule\n"),
]


@pytest.mark.parametrize("case", [c for c in cases("faults.json") if "refused_as" in c], ids=lambda c: c["name"])
def test_the_command_names_the_tool_and_a_place(cli, case):
    status, out, err = cli("check", grammar=case["text"], name=case["file"])
    assert (status, out) == (2, "")
    assert re.search(rf"{case['file']}:\d+:\d+: error: this looks like {case['refused_as']}", err)


@pytest.mark.parametrize("name", ["g.txt", "g.y"])
@pytest.mark.parametrize(("tool", "text"), FOREIGN, ids=[tool for tool, _ in FOREIGN])
def test_content_alone_is_enough(tool, text, name):
    with pytest.raises(SourceError, match=f"looks like {tool}"):
        read(text, name)


def test_every_tool_has_an_example():
    assert {tool.name.split()[0] for tool in TOOLS} == {tool for tool, _ in FOREIGN}


@pytest.mark.parametrize(("name", "tool"), [("g.RACC", "Racc"), ("g.ly", "Happy"), ("g.l", "flex"), ("g.jj", "JavaCC")])
def test_an_extension_is_enough_unless_the_user_insists(name, tool):
    with pytest.raises(SourceError, match=f"looks like {tool}"):
        read("S -> a", name)
    assert read("S -> a", name, notation="bnf").verdict("lalr").ok


def test_the_place_is_the_line_that_gave_it_away():
    with pytest.raises(SourceError, match=r"g\.y:5:3:"):
        read("%{\n%rule\n%}\n%token A /* { */\n  %rule f(X): X ;\n%%\ns: f(A) ;\n", "g.y")


@pytest.mark.parametrize(("name", "text"), OURS)
def test_a_likeness_is_not_enough(name, text):
    assert len(read(text, name).grammar.rules) > 1


@pytest.mark.parametrize("rules", ["s: A B ;", "s: A { x = list(y);\n", "s A ;", "s -> A ;", "s: A* ;"])
def test_a_slip_in_a_yacc_file_is_reported_as_one(rules):
    with pytest.raises(SourceError) as caught:
        read(f"%union {{ int n; }}\n%token A\n%%\n{rules}\n", "g.y")
    assert "looks like" not in str(caught.value)


def refusals(sources):
    """Even if the reader had found a slip in them."""
    found = []
    for source in sources:
        for named in (source, Source("g.txt", source.text)):
            known = (notation := recognised(named)) and notation.key
            try:
                refuse_foreign(named, known)
                refuse_misread(named, known)
            except SourceError as error:
                found.append(f"{source.name}: {error}")
    return found


def test_no_sample_or_case_is_refused():
    texts = [Source(c["file"], c["text"]) for c in cases("notation.json") if "rules" in c or "language" in c]
    assert texts
    assert refusals([*texts, *(load_source(str(path)) for path in SAMPLES)]) == []


@pytest.mark.parametrize(
    "folder",
    [
        pytest.param(CORPUS, marks=needs_corpus, id="corpus"),
        pytest.param(EXAMPLES, marks=needs(EXAMPLES.is_dir(), "Bison's examples"), id="bison"),
    ],
)
def test_no_published_grammar_is_refused(folder):
    paths = [path for path in folder.rglob("*") if path.suffix in (".y", ".yy", ".lark", ".ebnf")]
    assert paths
    assert refusals(load_source(str(path)) for path in paths) == []
