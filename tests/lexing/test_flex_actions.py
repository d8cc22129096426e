"""The habits of actions, and which flex file is used."""

import random

import pytest

from grammar_tui.lexing.lexer import LexOptions
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.source import Source
from tests.harness.support import read, read_file

GRAMMAR = """%define api.token.prefix {TOK_}
%token ID TYPE IF "if" STR NL BIG 400
%%
s: %empty | s t;
t: ID | IF | STR | NL | BIG | '+' | '\\'';
"""
WORDS = "[a-z]+ return ID;\n"
COMMENT = "int c, last = 0; while ((c = input()) != EOF) { if (last == '*' && c == '/') break; last = c; }"
HABITS = {
    "returns": ("%%\na return(ID);\nb { return yy::parser::token::TOK_IF; }\nc return 400;", "abc", "ID:a IF:b BIG:c"),
    "Bison's numbers": ("%%\na return 402;\nb return 404;\nc return 257;", "abc", "ID:a IF:b ?:c"),
    "make": ("%%\na return yy::parser::make_ID(yytext, loc);\n<<EOF>> return parser::make_YYEOF(l);", "a", "ID:a"),
    "characters": ("%%\np return '+';\nq return '\\'';\n. return (int) yytext[0];", "pq+?", "'+':p '\\'':q '+':+ ?:?"),
    "macro": ("%{\n#define R(t) do { log(#t); \\\n return TOK_##t; } while (0)\n%}\n%%\na R(ID);", "a", "ID:a"),
    "function": ("%%\na return t(ID);\n%%\nint t(int k) { if (v) puts(yytext); return k; }", "a", "ID:a"),
    "function from elsewhere": ("%%\na return keep(yytext, ID);", "a", "ID:a"),
    "log only": ('%{\n#define L(t) printf("return %d", t)\n%}\n%%\na L(ID); /* return IF; */\nb', "ab", ""),
    "bar": ("%%\na |\nb return ID;", "ab", "ID:a ID:b"),
    "ifdef": ("%%\na {\n#ifdef X\nreturn IF;\n#else\nreturn ID;\n#endif\n}", "a", "ID:a"),
    "variable": ("%%\n. { int k = ID; switch (*yytext) { case 'i': k = IF; } return k; }", "ia", "IF:i ID:a"),
    "loop": (f'%%\n"/*" {{ {COMMENT} }}\n{WORDS}', "a/* b **/c", "ID:a ID:c"),
    "loop in a function": (f'%%\n"/*" eat();\n{WORDS}%%\nvoid eat() {{ {COMMENT} }}', "a/*/ b */c", "ID:a ID:c"),
    "loop to the line end": (
        f"%%\n# {{ int c; while ((c = yyinput()) != '\\n' && c); unput(c); }}\n\\n return NL;\n{WORDS}",
        "#a\nb",
        "NL:\n ID:b",
    ),
    "nested loop": (
        """%%\n"(*" { int n = 1, c; while (n) { c = input(); if (c == '(' && input() == '*') n++;
        if (c == '*' && input() == ')') n--; } }\n"""
        + WORDS,
        "(* (* a *) b *)c",
        "ID:c",
    ),
    "string loop": (
        """%%\n\\" { for (;;) { int c = input(); if (c == EOF) return -1; if (c == '\\\\') input();
        else if (c == '"') return STR; } }\n"""
        + WORDS,
        '"a\\"b"c',
        'STR:"a\\"b" ID:c',
    ),
    "peek": ("%%\na { int c = input(); if (c == '!') return IF; unput(c); return ID; }", "aa!", "ID:a IF:a!"),
    "table": (
        """ struct k { char *s; int t; } ks[] = { {"when", IF}, {0, 0} };\n%%
[a-zA-Z]+ { for (int i = 0; ks[i].s; i++) if (!strcasecmp(yytext, ks[i].s)) return ks[i].t; return ID; }""",
        "When whence",
        "IF:When ID:whence",
    ),
    "map": (
        """ std::map<std::string, int> ks = { {"when", IF} };\n%%
[a-z]+ { auto it = ks.find(yytext); return it != ks.end() ? it->second : ID; }""",
        "when x",
        "IF:when ID:x",
    ),
    "table elsewhere": ("%%\n[a-z]+ { int k = find(yytext); if (k) return k; return ID; }", "if x", "IF:if ID:x"),
    "strings": ('%%\n[a-z]+ { std::string s(yytext); if (s == "w") return IF; return ID; }', "w x", "IF:w ID:x"),
    "assembled": (
        '%x S\n%%\n\\" BEGIN(S);\n<S>[^"\\\\]+ add();\n<S>\\\\. add();\n<S>\\" { BEGIN(0); return STR; }\n' + WORDS,
        'a"b\\"c"d',
        'ID:a STR:"b\\"c" ID:d',
    ),
    "line end of a comment": ("%x C\n%%\n# BEGIN C;\n<C>. ;\n<C>\\n BEGIN 0; return NL;", "#ab\n", "NL:\n"),
    "push and pop": (
        '%x C\n%%\n<*>"{" yy_push_state(C);\n<C>"}" yy_pop_state();\n<C>. ;\n' + WORDS,
        "{a{b}c}d",
        "ID:d",
    ),
    "saved condition": (
        "%s A\n%x C\n int back;\n%%\n! BEGIN A;\n# back = YY_START; BEGIN C;\n<C># BEGIN back;\n<A>a return IF;\n"
        + WORDS,
        "a!##a",
        "ID:a IF:a",
    ),
    "last line end": ("%%\na return ID;\n<<EOF>> { static int once = 0; return once++ ? 0 : NL; }", "a", "ID:a NL:"),
    "exit": ('%%\n. { puts("no"); exit(1); }', "a", "?:a"),
    "nodefault": ("%option nodefault\n%%\na return ID;", "ab", "ID:a ?:b"),
}


def analysis_of(folder, flex, grammar=GRAMMAR, name="g.y", **options):
    (folder / "scan.l").write_text(flex)
    return read(grammar, name, lexing=LexOptions(str(folder / "scan.l"), **options))


def shown(analysis, tokens):
    names = [analysis.grammar.symbols[kind].spelling if kind >= 0 else "?" for kind in tokens.kinds]
    return " ".join(f"{name}:{tokens.text(n)}" for n, name in enumerate(names))


@pytest.mark.parametrize("habit", HABITS)
def test_habit(tmp_path, habit):
    flex, text, expected = HABITS[habit]
    analysis = analysis_of(tmp_path, flex)
    assert shown(analysis, analysis.input_reader.lexer.cut(Source("input", text))) == expected


def test_the_parser_chooses_among_tokens_and_takes_a_choice_back(tmp_path):
    grammar = "%token ID TYPE\n%%\ns: %empty | s TYPE ID ';' | s ID '=' ID ';';"
    analysis = analysis_of(tmp_path, "%%\n[a-z]+ return known(yytext) ? TYPE : ID;\n[;=] return *yytext;", grammar)
    tokens = analysis.tokenize(Source("input", "size n; n = m; size k;"))
    assert " ".join(tokens.names(analysis.grammar)) == "TYPE ID ';' ID '=' ID ';' TYPE ID ';'"
    assert tokens.notes == ["scan.l:2 may return ID or TYPE; the one that the parser can use is taken."]


def test_only_layout_is_skipped_because_the_parser_cannot_use_it(tmp_path):
    flex = "%%\n[a-z] if (parsing) return ID;\n\\n if (wanted()) return NL;\n"
    analysis = analysis_of(tmp_path, flex, "%token ID NL\n%%\ns: ID NL;")
    assert shown(analysis, analysis.tokenize(Source("input", "\na\n\nb"))) == "ID:a NL:\n ID:b"


@pytest.mark.parametrize(
    ("rules", "text", "note"),
    [
        ("a REJECT;", "", "scan.l:2: in the action of a, REJECT is not understood."),
        ("a return next();", "", "scan.l:2: in the action of a, the returned value is not understood"),
        ("a return LOST;", "", "scan.l:2: in the action of a, the token is none of the grammar's."),
        ("a unput('x');", "a", "scan.l:2: in the action of a, unput is not understood."),
        ("a " + "{" * 500 + "}" * 500, "", "too long or deep"),
        ("a ;", "a\n?", "At 2:1, no rule matches ‘?’, and the lexer skips it."),
        ('. yyerror("what?");', "?", "At 1:1, scan.l:2 complains of ‘?’, and the lexer skips it."),
        ("a return 0;", "ab", "At 1:1, scan.l:2 ends the input, so the rest is not read."),
        (f'"/*" {{ {COMMENT} }}', "/* a", "At 1:1, ‘/*’ is never closed."),
    ],
)
def test_notes(tmp_path, rules, text, note):
    lexer = analysis_of(tmp_path, f"%%\n{rules}\n").input_reader.lexer
    assert note in " ".join(lexer.cut(Source("input", text)).notes)


def test_macros_of_a_header_count_and_true_may_be_a_token(tmp_path):
    (tmp_path / "own.h").write_text("#define GIVE(t) return t\n#define TRUE 1\n#define DONE 0\n")
    flex = '%{\n#include "own.h"\n%}\n%%\nt GIVE(TRUE);\n<<EOF>> return DONE;\n'
    analysis = analysis_of(tmp_path, flex, "%token TRUE\n%%\ns: TRUE;")
    tokens = analysis.tokenize(Source("input", "t"))
    assert (shown(analysis, tokens), tokens.notes) == ("TRUE:t", [])


def test_an_option_overrules_a_rule(tmp_path):
    analysis = analysis_of(tmp_path, "%%\n[0-9]+ return next();\n" + WORDS, tokens=(("BIG", "[0-9]+"),))
    assert shown(analysis, analysis.tokenize(Source("input", "a 12"))) == "ID:a BIG:12"


def test_a_bnf_grammar_takes_a_flex_file(tmp_path):
    flex = '%%\n[0-9]+ return NUM;\n"+" return PLUS;\n[()] return yytext[0];\n'
    analysis = analysis_of(tmp_path, flex, "E -> E + num | num | ( E )", "g.bnf")
    assert analysis.tokenize(Source("input", "(1+23)")).names(analysis.grammar) == ["(", "num", "+", "num", ")"]


@pytest.fixture
def project(tmp_path):
    (tmp_path / "g.y").write_text("%token NUM ID\n%%\ne: t | e '+' t;\nt: NUM | ID;\n")
    (tmp_path / "a.l").write_text("%%\n. return WORD;\n")
    (tmp_path / "scan.l").write_text("%%\n[0-9]+ return NUM;\n[a-zA-Z@]+ return ID;\n[+] return '+';\n")
    return tmp_path


@pytest.mark.parametrize(
    ("text", "names", "note"),
    [
        ("1+@a", "NUM '+' ID", "cut by scan.l"),
        ("NUM + ID", "NUM '+' ID", "token names"),
        ("num + id", "NUM '+' ID", "token names"),
        ("NUM+NUM", "NUM '+' NUM", "token names"),
        ("NUM NUM", "NUM NUM", "token names"),
    ],
)
def test_the_file_beside_the_grammar_cuts_text_and_leaves_names(project, text, names, note):
    analysis = read_file(project / "g.y")
    tokens = analysis.tokenize(Source("input", text))
    assert " ".join(tokens.names(analysis.grammar)) == names
    assert note in tokens.notes[0]


def test_a_broken_file_is_an_error_only_if_it_was_asked_for(project):
    (project / "scan.l").write_text("%%\n[0-9+ return NUM;\n. return ID;\n")
    assert "scan.l:2:1: error" in read_file(project / "g.y").tokenize(Source("input", "1+2")).notes[0]
    assert not read_file(project / "g.y", lexing=LexOptions("none")).input_reader.lexer.exact
    with pytest.raises(GrammarTuiError, match=r"scan\.l:2:1: error"):
        read_file(project / "g.y", lexing=LexOptions(str(project / "scan.l"))).tokenize(Source("input", "1"))


def test_damaged_files_give_tokens_in_order_or_an_error(tmp_path):
    rng, read_well = random.Random(1), 0
    for flex, text, _ in list(HABITS.values()) * 10:
        letters = list(flex)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(letters))
            letters[at : at + rng.randrange(3)] = rng.choice(["", *"(){}[]\"'\\;:,?#*=\n", "if", "case", "do "])
        try:
            tokens = analysis_of(tmp_path, "".join(letters)).input_reader.lexer.cut(Source("input", text))
        except GrammarTuiError:
            continue
        read_well += 1
        assert list(tokens.starts) == sorted(tokens.starts)
        assert all(start <= end <= len(text) for start, end in zip(tokens.starts, tokens.ends, strict=True))
    assert read_well > 100
