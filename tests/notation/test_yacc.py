"""yacc files, against Bison itself."""

import json
import subprocess
from pathlib import Path

import pytest

import grammar_tui
from grammar_tui import SourceError
from tests.harness.support import CORPUS, needs_bison, needs_corpus, read, rules_of, thorough
from tests.oracles import bison, reference

EXAMPLES = sorted(p for p in Path("/usr/share/doc/bison/examples").rglob("*") if p.suffix in (".y", ".yy"))
CORPUS_FILES = "awk c11 jq libpcap mruby php plpgsql postgres promql yara yosys".split()

AWKWARD = r"""
%{
/* %} in a comment, and */ const char *s = "%} %% {";
%}
%code requires { struct a { char c = '}'; }; }
%union { int n; std::map<int, std::vector<int>> m; }
%define api.value.automove
%name-prefix="yy"
%destructor { free($$); /* } */ } <*> <> LATE
%token <std::vector<std::pair<int, int>>> NUM 300 "number" EOF_ 0 _("end of file")
%token LATE, a.dotted-name
%binary '\074' '\x3e'
%precedence NEG
%left "plus" '\n' '\\' '\'' '"' '\1'
%expect 0
%%
start[out] : %empty | start line ;;
%token PLUS "plus";
line
  : exp[e] '\n' { printf("}%%\n", '{'); // }
    }
  | error '\n' { <% %> }
  | a.dotted-name { one(); } { $<n>$ = 2; } <int>{ three(); }[third] LATE { use($third); }
  | LATE {} ':' {} NUM { $<n>2; "$4"; /* $4 */ }
exp: "number" | exp PLUS exp | exp '>' exp | '-' exp %prec NEG | exp '\\' exp
unused: NUM {} exp ;
exp: '(' exp ')' %dprec 1 | loop ;
loop: loop '\'' '"' '\1';
%%
unbalanced { %%
"""


def assert_equals_bison(path, method):
    rules, table, counts = bison.report(path, method)
    grammar = grammar_tui.load(path)
    checked = grammar.check(method)
    assert [(rule["lhs"], rule["rhs"]) for rule in checked["rules"]] == rules
    ours = grammar.table(method)["states"]
    assert len(ours) == len(table)
    assert next((n for n, row in enumerate(ours) if row != table[n]), None) is None
    assert (checked["methods"][method]["shift_reduce"], checked["methods"][method]["reduce_reduce"]) == counts


@needs_bison
@needs_corpus
@pytest.mark.parametrize("name", [thorough(name) if name == "postgres" else name for name in CORPUS_FILES])
@pytest.mark.parametrize("method", ["lalr", thorough("ielr")])
def test_corpus(name, method):
    if (name, method) == ("postgres", "ielr"):
        # Bison's report of it takes half a minute, so its count stands in.
        assert grammar_tui.load(CORPUS / "yacc" / "postgres.y").check("ielr")["methods"]["ielr"]["states"] == 6452
    else:
        assert_equals_bison(CORPUS / "yacc" / f"{name}.y", method)


@needs_bison
def test_packaged_examples():
    if not EXAMPLES:
        pytest.skip("this Bison came without its examples")
    for path in EXAMPLES:
        assert_equals_bison(path, "lalr")


@needs_bison
@pytest.mark.parametrize("method", ["lalr", "ielr", "lr1"])
def test_awkward_file(tmp_path, method):
    text = AWKWARD if method == "lalr" else AWKWARD.replace("unused: NUM {} exp ;", "").replace("loop: loop", "loop:")
    (tmp_path / "g.y").write_text(text)
    assert_equals_bison(tmp_path / "g.y", method)


@needs_bison
@pytest.mark.parametrize("method", ["lalr", thorough("ielr"), thorough("lr1")])
def test_random_files(tmp_path, method):
    path, compared = tmp_path / "g.y", 0
    for seed in range(160):
        path.write_text(bison.random_file(seed))
        try:
            useless = {w["code"] for w in grammar_tui.load(path).check("lr0")["warnings"]} & {
                "unreachable",
                "unproductive",
            }
        except SourceError:
            assert bison.report(path) is None, seed
            continue
        # With useless rules, Bison 3.8.2's own IELR and canonical tables can lose lookaheads, or it aborts.
        if method == "lalr" or not useless:
            assert_equals_bison(path, method)
            compared += 1
    assert compared > 50


def test_ielr_has_the_power_of_lr1():
    stronger = 0
    for seed in range(400):
        rules = reference.random_rules(seed, terminals=4)
        if seed % 2:
            rules = [("T", [a, b, c]) for a, b, c in ("xPy", "xQz", "wPz", "wQy")] + [
                ("P", ["S"]),
                ("Q", ["S"]),
                *rules,
            ]
        grammar = grammar_tui.loads(reference.as_bnf(rules))
        lalr, ielr, lr1 = (grammar.check(m)["methods"][m] for m in ("lalr", "ielr", "lr1"))
        assert ielr["ok"] == lr1["ok"], seed
        assert lalr["states"] <= ielr["states"] <= lr1["states"]
        stronger += ielr["ok"] and not lalr["ok"]
    assert stronger > 20


def test_ielr_answers_when_the_canonical_automaton_is_too_large():
    text = "S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c"
    verdict = grammar_tui.loads(text, max_states=13).check()["methods"]["lr1"]
    assert (verdict["ok"], verdict["ok_by_ielr"]) == (None, True)


@pytest.mark.parametrize(
    "code",
    [
        "s := `raw }\n%% {{`",
        'auto s = R"x( } )" )x";',
        "int n = 1'000; char c = '}';",
        'String s = """\n } " \n""";',
        "// a spliced \\\n } comment\n",
        "x = a <<% 2 ; y = '\\''; z = \"\\\"}\";",
    ],
)
def test_code_is_stepped_over(code):
    assert rules_of(read(f"%%\ns: 'a' {{ {code} }} | 'b';", "g.y").grammar) == [("s", ["'a'"]), ("s", ["'b'"])]


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("%%\ns: 'a' { if (x) {\n};", 2, 8, "never closed"),
        ("%{\nint x;\n%%\ns: ;", 1, 1, "never closed"),
        ("%token NUM\n%%\ns: NUN;", 3, 4, "did you mean NUM?"),
        ("%token A\n%%\nA: ;", 3, 1, "is a token"),
        ("%%\ns: 'ab';", 2, 4, "one character"),
        ("%%\ns: 'a' %empty;", 2, 8, "not empty"),
        ("%%\ns: 'a';\nt 'b';", 3, 1, "colon"),
        ("%%\ns: a + b;", 2, 6, "write '+'"),
        ("%token A\n", 1, 9, "%%"),
        ("%start x\n%%\ns: ;", 1, 8, "no rule defines"),
        ("%define lr.type fast\n%%\ns: ;", 1, 17, "lr.type"),
    ],
)
def test_fault(text, line, column, words):
    with pytest.raises(SourceError) as raised:
        read(text, "g.y")
    assert (raised.value.line, raised.value.column) == (line, column)
    assert words in raised.value.message


def test_an_unknown_directive_is_a_warning():
    (warning,) = grammar_tui.loads("%frobnicate 3 {x}\n%%\ns: 'a';").check()["warnings"]
    assert (warning["code"], warning["line"]) == ("directive", 1)


def test_the_file_chooses_its_method_and_expects_its_conflicts(cli):
    text = "%define lr.type ielr\n%glr-parser\n%expect 1\n%expect-rr 1\n%%\n"
    text += "s: s s | a | b; a: 'x'; b: 'y' | 'z' | 'z' c; c: ;"
    status, out, _ = cli("table", "--format", "json", grammar=text, name="g.y")
    assert (status, json.loads(out)["method"]) == (1, "ielr")
    assert cli("check", grammar=text.replace("%expect 1", "%expect 3").replace("rr 1", "rr 4"), name="g.y")[0] == 0


def test_input_is_names_aliases_or_literals_in_any_case():
    grammar = grammar_tui.loads('%token SELECT NUM "number" LE "<="\n%%\ns: SELECT NUM LE NUM \';\';')
    for text in ("SELECT NUM LE NUM ';'", 'select number <= "number" ;', "Select num<=num;"):
        result = grammar.parse(text)
        assert (result["accepted"], result["tokens"]) == (True, ["SELECT", '"number"', '"<="', '"number"', "';'"])


def test_nonassoc_fails_at_the_second_operator():
    result = grammar_tui.loads("%nonassoc '~'\n%%\nspan: span '~' span | 'n';").parse("n~n~n")
    assert [(error["position"], error["expected"]) for error in result["errors"]] == [(3, ["$end"])]


@needs_bison
@pytest.mark.parametrize("number", [0, 1, 2])
@pytest.mark.parametrize(
    "rules",
    [
        "%expect 1\n%%\ne: e '+' e %expect N | 'n';",
        "%expect 1\n%%\ne: 'k' %expect N { } 'v' ';' | 'k' 'v' '!';",
        "%expect 1\n%%\ne: 'k' { } 'v' ';' %expect N | 'k' 'v' '!';",
        "%glr-parser\n%expect-rr 2\n%%\ns: a | b | c; a: 'x' %expect-rr N; b: 'x'; c: 'x';",
    ],
)
def test_a_rules_own_expect(tmp_path, cli, rules, number):
    def bison_accepts(text):
        (tmp_path / "b.y").write_text(text)
        return subprocess.run(["bison", "-fsyntax-only", tmp_path / "b.y"], capture_output=True).returncode == 0

    text = rules.replace("N", str(number))
    assert (cli("check", "-m", "lalr", grammar=text, name="g.y")[0] == 0) == bison_accepts(text)
    conflicts = json.loads(cli("conflicts", "--fixes", "--format", "json", grammar=text, name="g.y")[1])["conflicts"]
    assert all(bison_accepts(fix["grammar"]) for fix in conflicts[0]["fixes"])
