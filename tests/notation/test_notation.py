"""Reading BNF and EBNF as people paste them."""

import pytest

from grammar_tui.model.diagnostics import GrammarTuiError, SourceError
from grammar_tui.notation.files.decoding import decode
from grammar_tui.properties.language import Comparison, compare
from tests.harness.support import CORPUS, cases, needs_corpus, read, read_file, rules_of, run
from tests.oracles import reference


def sentences(grammar, length):
    return {" ".join(s) for s in reference.language(rules_of(grammar), length, grammar.names[grammar.start])}


def brief(grammar):
    return " ¦ ".join(f"{head}: {' '.join(body)}".strip() for head, body in rules_of(grammar))


@pytest.mark.parametrize("case", cases("notation.json") + cases("pasted.json"), ids=lambda case: case["name"])
def test_case(case):
    if "error_line" in case:
        with pytest.raises(SourceError) as raised:
            read(case["text"], case["file"])
        assert raised.value.line == case["error_line"]
        return
    options = case.get("options", [])
    analysis = read(case["text"], case["file"], answers=((options[0][2:], options[1]),) if options else ())
    if line := case.get("skipped_line"):
        line_of = analysis.source.line_of
        assert any(line_of(start) <= line <= line_of(end) for (start, end), _ in analysis.written.settings.skipped)
    if "rules" in case:
        assert [list(rule) for rule in rules_of(analysis.grammar)] == case["rules"]
    else:
        for method in ("ll1", "lalr"):
            assert sentences(analysis.sets_for(method).grammar, case["length"]) == set(case["language"])


PLAIN = [
    # Arrows, layout and what surrounds the rules.
    ("S --> a S\n  | b", "S: a S ¦ S: b"),
    ("S ⟶ a ∣ b", "S: a ¦ S: b"),
    ("S := a S | b", "S: a S ¦ S: b"),
    ("S => a S | b", "S: a S ¦ S: b"),
    ("S -> a A\nA = b\nA : c\nA ::= d", "S: a A ¦ A: b ¦ A: c ¦ A: d"),
    ("S = id = E | E\nE = n", "S: id = E ¦ S: E ¦ E: n"),
    ("S -> a\n  -> b", "S: a ¦ S: b"),
    ("S -> a |\nb", "S: a ¦ S: b"),
    ("S -> a b\n     c", "S: a b c"),
    ("stmt ->\n    id = n\n  | go", "stmt: id = n ¦ stmt: go"),
    ("list\n  : list item\n  |\n  ;\nitem\n  : x\n  ;", "list: list item ¦ list: ¦ item: x"),
    ("S -> a A; A -> b;", "S: a A ¦ A: b"),
    ("S -> aA, A -> b", "S: a A ¦ A: b"),
    ("S -> a A     A -> b", "S: a A ¦ A: b"),
    ("S -> A b .\nA -> a .", "S: A b ¦ A: a"),
    ("S -> A ;\nA -> a", "S: A ; ¦ A: a"),
    ("(1) S -> a S\n(2) S -> b", "S: a S ¦ S: b"),
    ("[1] S -> a S\n[2a] S -> b", "S: a S ¦ S: b"),
    ("1) S -> a S\n2) S -> b", "S: a S ¦ S: b"),
    ("r1: S -> a S\nr2: S -> b", "S: a S ¦ S: b"),
    ("0 Goal → List\n1 List → List x\n2  | x", "Goal: List ¦ List: List x ¦ List: x"),
    ("• S -> a S\n• S -> b", "S: a S ¦ S: b"),
    ("S -> a S   (1)\nS -> b   (2)", "S: a S ¦ S: b"),
    ("Bob's grammar\n\nS -> a", "S: a"),
    ("Grammar: sums\nS -> a", "S: a"),
    ("Exercise 4.2: a list (easy)\nS -> a", "S: a"),
    ("G = (N, T, P, S)\nS -> a", "S: a"),
    ("# Title\nSome words.\n```bnf\nS -> a\n```\nMore words.", "S: a"),
    ("stmt:\n    go\n    if cond stmt\ncond:\n    yes", "stmt: go ¦ stmt: if cond stmt ¦ cond: yes"),
    ("sign: one of\n    + - |", "sign: + ¦ sign: - ¦ sign: |"),
    ("S\xa0->\xa0a\u200b S\t|\tb", "S: a S ¦ S: b"),
    ("𝑆 → 𝑎 𝑆 | 𝜀", "S: a S ¦ S:"),
    ("S -> cafe\u0301 S | x", "S: café S ¦ S: x"),
    # The empty string.
    ("S -> a S | eps", "S: a S ¦ S:"),
    ("S -> | a S", "S: ¦ S: a S"),
    ("S -> a S | /* empty */", "S: a S ¦ S:"),
    ("S -> a S | ∈", "S: a S ¦ S:"),
    ("S -> a S | 'ε'", "S: a S ¦ S: 'ε'"),
    ("<s> ::= a <s> | <empty>", "s: a s ¦ s:"),
    ("E -> λ x . E | x", "E: λ x . E ¦ E: x"),
    # Compact form.
    ("S -> iEtS | iEtSeS | a\nE -> b", "S: i E t S ¦ S: i E t S e S ¦ S: a ¦ E: b"),
    ("S -> 0S1 | 01", "S: 0 S 1 ¦ S: 0 1"),
    ("S -> SS+ | SS* | a", "S: S S + ¦ S: S S * ¦ S: a"),
    ("S -> S S + | S S * | a", "S: S S + ¦ S: S S * ¦ S: a"),
    ("R -> R+R | RR | R* | (R) | a", "R: R + R ¦ R: R R ¦ R: R * ¦ R: ( R ) ¦ R: a"),
    ("E -> TE'\nE' -> +TE' | ε\nT -> id", "E: T E' ¦ E': + T E' ¦ E': ¦ T: id"),
    ("E → TE′\nE′ → -TE’ | ε\nT → n", "E: T E' ¦ E': - T E' ¦ E': ¦ T: n"),
    ("S -> A1A2\nA1 -> ab\nA2 -> c", "S: A1 A2 ¦ A1: a b ¦ A2: c"),
    ("S -> (L)|a\nL -> L,S|S", "S: ( L ) ¦ S: a ¦ L: L , S ¦ L: S"),
    ("S -> (S)S | ε", "S: ( S ) S ¦ S:"),
    ("E -> E-T | T\nT -> id", "E: E - T ¦ E: T ¦ T: id"),
    ("S -> a S b | aSa | c", "S: a S b ¦ S: a S a ¦ S: c"),
    ("S -> if E then Stmt | Stop\nE -> Even", "S: if E then Stmt ¦ S: Stop ¦ E: Even"),
    ("S -> SELECT A FROM T\nA -> ID\nT -> ID", "S: SELECT A FROM T ¦ A: ID ¦ T: ID"),
    ("e -> e + t | t\nt -> let", "e: e + t ¦ e: t ¦ t: let"),
    # Punctuation.
    ("E -> E || E | E && E | id", "E: E || E ¦ E: E && E ¦ E: id"),
    ("E -> E<=E | E==E | id++", "E: E <= E ¦ E: E == E ¦ E: id ++"),
    ("T ::= T -> T | int", "T: T -> T ¦ T: int"),
    ("E -> E ? E : E | a [ E ] | a", "E: E ? E : E ¦ E: a [ E ] ¦ E: a"),
    ("S -> # E #\nE -> n", "S: # E # ¦ E: n"),
    ("S -> a S # more of them\nS -> b", "S: a S ¦ S: b"),
    ("E -> E + T | '(' E ')' | T\nT -> n", "E: E + T ¦ E: ( E ) ¦ E: T ¦ T: n"),
    ("S -> ( S ) | '|'", "S: ( S ) ¦ S: |"),
    ("S -> count ( * ) | count(*)", "S: count ( * ) ¦ S: count ( * )"),
    ("T -> id<T> | id", "T: id < T > ¦ T: id"),
    ("D -> 0 | 1 | ... | 4", "D: 0 ¦ D: 1 ¦ D: 2 ¦ D: 3 ¦ D: 4"),
    ("stmt-list -> stmt-list a-b | x", "stmt-list: stmt-list a - b ¦ stmt-list: x"),
    # Angle brackets and quotes.
    ("<if> ::= if <c>\n<c> ::= <n> < <n>", "if: 'if' c ¦ c: n < n"),
    ("<a>::=<a><b>|<b>\n<b>::=x", "a: a b ¦ a: b ¦ b: x"),
    ("⟨a b⟩ → x ⟨a b⟩ | y", "a b: x a b ¦ a b: y"),
    ("S -> `+` S | `-´", "S: + S ¦ S: -"),
    ("S -> '\\' S | '\\n'", "S: \\ S ¦ S: \\n"),
    ("S -> \"'\" S | '\\''", "S: ' S ¦ S: '"),
    ("%left '+'\n%right NEG\nE -> E '+' E | '-' E %prec NEG | n", "E: E + E ¦ E: - E ¦ E: n"),
]


@pytest.mark.parametrize(("text", "expected"), PLAIN)
def test_plain(text, expected):
    assert brief(read(text).grammar) == expected


EXTENDED = [
    ("S -> a+ b?", 2, "a, a a, a b"),
    ("S -> a (+ a)*", 3, "a, a + a"),
    ("S -> (a|b)* c", 2, "c, a c, b c"),
    ('S ::= "if" c ["else" c]', 4, "if c, if c else c"),
    ("S = 'a' { ',' 'a' } ;", 3, "a, a , a"),
    ("S = { 'a' }- , 'b' ;", 3, "a b, a a b"),
    ("S = { 'a' }+ ';'", 3, "a ;, a a ;"),
    ("S = (/ 'a' /), (: 'b' :) ;", 1, ", a, b"),
    ("S = ? any letter ?, 'b' ;", 2, "? any letter ? b"),
    ("(* a (* nested *) note *)\nS = 'a', T ; T = 'b' | ;", 2, "a, a b"),
    ("S ::= 'a'{2,3} '.'", 5, "a a ., a a a ."),
    ("[1] S ::= [a-z] [^<&]? [ wfc: Unique ]", 2, "[a-z], [a-z] [^<&]"),
    ("S ::= [eE] [+-]? [0-9]", 2, "[eE] [0-9]"),
    ("S = 'a'..'z' | \"0\" … \"9\" .", 1, "'a'..'z', \"0\" … \"9\""),
    ("S ::= (C - '-') #x20\nC ::= [a-z]", 2, "C - '-' #x20"),
    ("S ::= [!-/] - '*' - '.'", 1, "[!-/] - '*' - '.'"),
    ("S = A '.' .\nA = /* any letter */ .", 2, "/* any letter */ ."),
    ("S = ['['] [else-part] .\nelse-part = 'e' .", 2, ", [, e, [ e"),
    ("S ::= Term('+'Term)*", 3, "Term, Term + Term"),
]


@pytest.mark.parametrize(("text", "length", "expected"), EXTENDED)
def test_extended(text, length, expected):
    analysis = read(text)
    wanted = {s.replace("§", " , ") for s in expected.replace(" , ", "§").split(", ")}
    for method in ("ll1", "lalr"):
        assert sentences(analysis.sets_for(method).grammar, length) == wanted


FAULTS = [
    ("S -> A\nA a b", 2, 1, "no arrow"),
    ("S A | b\nA -> a", 1, 1, "no arrow"),
    ("S -> a\n-> b -> c", 2, 6, "second"),
    ("-> a", 1, 1, "no left side"),
    ("'a' -> b", 1, 1, "must be a name"),
    ("S -> aSBC | aBC\nCB -> BC\nB -> b\nC -> c", 2, 1, "one symbol"),
    ("S -> a /* open", 1, 8, "never closed"),
    ("S = 'a' ( 'b' ] '+' .", 1, 15, "expected )"),
    ("S = 'a' ) '+' .", 1, 9, "closes nothing"),
    ("S ::= * '+'", 1, 7, "nothing before it"),
    ("S -> a\n%start T", 2, 8, "no rule defines"),
    ("%token N /(/\nS -> N", 1, 10, "regular expression"),
    ("%token N /a*/\nS -> N", 1, 10, "empty string"),
    ("%left S\nS -> a", 1, 7, "has a rule"),
    ("%left a\n%right a\nS -> a", 2, 8, "already has"),
    ("S -> a %prec", 1, 8, "%prec"),
    ("S -> a \x1b b", 1, 8, "control character"),
    ("just words", 1, 1, "no rules"),
    ("S = '+' " + "(" * 300 + "a" + ")" * 300, 1, 108, "limit of 200"),
]


@pytest.mark.parametrize(("text", "line", "column", "words"), FAULTS, ids=lambda value: str(value)[:20])
def test_fault(text, line, column, words):
    with pytest.raises(SourceError) as raised:
        read(text)
    assert (raised.value.line, raised.value.column) == (line, column)
    assert words in raised.value.message


def test_the_other_reading_can_be_forced():
    assert brief(read("S -> a* b", notation="bnf").grammar) == "S: a * b"
    assert sentences(read("S -> [ a ] b", notation="ebnf").grammar, 2) == {"b", "a b"}
    assert "--notation ebnf" in read("S -> [ a ] b").diagnostics[0].message
    assert "--notation bnf" in read("S -> a* b").diagnostics[0].message


def test_every_symbol_knows_its_place():
    analysis = read("E -> TE'\nE' -> + T E'\n   | ε\nT -> 'n'")
    grammar, source = analysis.grammar, analysis.source
    assert [grammar.line_of(rule) for rule in grammar.rules[1:]] == [1, 2, 3, 4]
    spelled = [[source.slice(span) for span in rule.rhs_spans] for rule in grammar.rules[1:]]
    assert spelled == [["T", "E'"], ["+", "T", "E'"], [], ["'n'"]]


def test_helpers_are_named_by_their_source_and_shared():
    grammar = read("E -> T ('+' T)* | '-' ('+'   T)*").grammar
    assert [grammar.names[n] for n in grammar.nonterminals] == ["E", "('+' T)*"]


@pytest.mark.parametrize(
    ("text", "methods"),
    [
        ("E -> T ('+' T)* ; T -> n+ ;", ["ll1", "lalr"]),
        ("L -> x (',' x)* ','?", ["lalr"]),
        ("S -> a? b c | b d", ["lalr"]),
        ("S -> a* b | a+ c", ["lalr"]),
        ("S -> a? b | c? b d", ["lalr"]),
        ("S -> (a|b) c d | a c e | f?", ["lalr"]),
        ("%left '+' '-'\nE -> E ('+'|'-') E | n", ["lalr"]),
    ],
)
def test_lowering_adds_no_conflict(text, methods):
    analysis = read(text)
    assert all(analysis.verdict(method).ok for method in methods)
    assert sentences(analysis.grammar, 5) == sentences(analysis.written, 5)


def test_an_exception_matches_what_is_left():
    analysis = read("S ::= Sign - '*' - '.'\nSign ::= [*+,.]")
    assert [run(analysis, "lalr", sign).accepted for sign in "*+,."] == [False, True, True, False]


def test_lowering_hides_no_ambiguity():
    assert not read("S -> a? a?").verdict("lalr").ok


WARNINGS = [
    ("S -> a\nX -> b", [("unreachable", "X")]),
    ("Prog -> go | Chain stop\nChain -> Chain dot", [("unproductive", "Chain")]),
    ("Top -> Ping\nPing -> Pong | t\nPong -> Ping", [("cycle", "Ping")]),
    ("S -> S N | a\nN -> ε", [("cycle", "S")]),
    ("S -> a | b | a", [("duplicate", "S")]),
    ("Expr -> Expr + Trem | Term\nTerm -> n", [("misspelt", "Trem")]),
    ("Expr -> Expr + term | Term\nTerm -> n", [("misspelt", "term")]),
    ("stmt_list -> stmt-list x | x", [("misspelt", "stmt-list")]),
    ("S -> a B | c", [("misspelt", "B")]),
    ("E -> T E'\nT -> n", [("misspelt", "E'")]),
    ("Atom -> n\nExpr -> Expr + Term | Term\nProg -> Expr\nTerm -> Atom", [("unreachable", "Prog")]),
    ("S -> A B\nA -> a\nB -> b", []),
    ("number -> NUMBER | Ident\nIdent -> ident", []),
    ("stmts -> stmts stmt | stmt", []),
    ("Stmt -> If | x\nIf -> if Stmt", []),
]


@pytest.mark.parametrize(("text", "expected"), WARNINGS)
def test_warnings(text, expected):
    assert [(d.code, d.symbol) for d in read(text).diagnostics if d.severity == "warning"] == expected


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings(codec, newline):
    source = decode(f"S -> é S{newline} | b".encode(codec), "g.bnf")
    assert source.text == "S -> é S\n | b"
    assert (source.newline, source.encoding_guessed) == (newline, codec == "cp1252")


def test_binary_is_refused():
    with pytest.raises(GrammarTuiError, match="binary"):
        decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0", "a.out")


@needs_corpus
@pytest.mark.parametrize(
    ("name", "start", "written", "good", "bad"),
    [
        ("c99_iso.ebnf", None, 80, "int * identifier ( void ) { return integer-constant ; }", "int * ( ;"),
        ("turtle.ebnf", None, 51, "@prefix : <x> .", "@prefix <x> ."),
        ("fluent.ebnf", "CallArguments", 46, "(1)", "(1"),
        ("ql.ebnf", "StatementList", 91, "DROP TABLE a_1 ; COMMIT", "DROP a"),
    ],
)
def test_published(name, start, written, good, bad):
    analysis = read_file(CORPUS / "ebnf" / name, start=start)
    grammar = analysis.written
    assert sum(not grammar.symbols[n].helper for n in grammar.nonterminals) == written
    assert run(analysis, "lalr", good).accepted
    assert not run(analysis, "lalr", bad).accepted


@needs_corpus
def test_an_alphabetical_spec_gets_one_warning():
    (warning,) = [d for d in read_file(CORPUS / "ebnf" / "ql.ebnf").diagnostics if d.severity == "warning"]
    assert "StatementList" in warning.message


@pytest.mark.parametrize(
    ("name", "text", "notation"),
    [
        ("g.txt", "tree grammar Expr;\nprog: expr EOF;", "ANTLR"),
        ("g.txt", "prog: ID+ ;\nID : [a-z]+ ;\nWS : [ \\t]+ -> skip ;", "ANTLR"),
        ("parse.y", "%left PLUS.\nexpr ::= expr PLUS expr.\nexpr ::= NUM.", "Lemon"),
        ("g.g3", "prog: expr;", "ANTLR"),
        ("parse.y", "%token_type {int}\nexpr(A) ::= NUM(B). { A = B; }", "Lemon"),
        ("g.txt", "module.exports = grammar({ name: 'x' });", "tree-sitter"),
        ("g.txt", "Sum <- Num ('+' Num)*", "PEG"),
    ],
)
def test_another_notation_is_named(name, text, notation):
    with pytest.raises(SourceError, match=f"looks like {notation}"):
        read(text, name)


HABITS = [
    ("S -> aSb / ab / ∈", "S -> a S b | a b | ε"),
    ("S → aA / b\nA → Sc / Є", "S -> a A | b\nA -> S c | ε"),
    ("S -> aSb/ab", "S -> a S b | a b"),
    ("E -> E / T\nE -> T\nT -> n", "E -> E '/' T | T\nT -> n"),
    ("date -> day / month\nday -> n\nmonth -> n", "date -> day '/' month\nday -> n\nmonth -> n"),
    ("G = ({S, A}, {a, b}, P, S)\nP = { S → aA, A → bA | b }", "S -> a A\nA -> b A | b"),
    ("P = {\n  S -> { S },\n  S -> x\n}\n", "S -> '{' S '}' | x"),
    ("(i) S -> a B  -- first rule\n(ii) B -> b", "S -> a b"),
    ('c ::= <any character except "\'">', 'c -> "any character except \\"\'\\""'),
    ("P: S -> aS | b", "S -> a S | b"),
    ('text = """" letter """" .', "text -> '\"' letter '\"'"),
    ('esc = `\\` ( "a" | `\\` | `"` ) .', "esc -> '\\\\' a | '\\\\' '\\\\' | '\\\\' '\"'"),
    ("var ::= Name | var `[´ Name `]´ [`;´]", "var -> Name | var '[' Name ']' | var '[' Name ']' ';'"),
    ("<l> ::= <x> [ { , <x> }... ]\n<x> ::= { a | b } c", "l -> x | l , x\nx -> a c | b c"),
    ("block:\n  { listopt }\nlist:\n  x\n  list ,opt x", "b -> '{' '}' | '{' l '}'\nl -> x | l x | l ',' x"),
    ('s ::= "a" <any letter except "a">', "s -> a 'any letter except \"a\"'"),
    ("e : e '+' NUM { $$ = $1 + $3; }\n  | NUM\n  ;", "e -> e '+' NUM | NUM"),
]


@pytest.mark.parametrize(("text", "meant"), HABITS)
def test_habits_of_books_and_standards(text, meant):
    assert compare(read(text, "g.txt").sets, read(meant).sets, 8) == Comparison(8)


@pytest.mark.parametrize("text", ["E -> E1 + T | T\nT -> n", "a ::= n | a1 + a2"])
def test_a_subscripted_nonterminal_is_pointed_out(text):
    assert "misspelt" in [found.code for found in read(text).diagnostics]
