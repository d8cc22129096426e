"""Menhir and ocamlyacc files: what is read, and the real tools' figures."""

import random

import pytest

from grammar_tui import SourceError
from grammar_tui.explain.facts import StateFact
from grammar_tui.explain.why.answers import about
from tests.generators.random_menhir import random_menhir
from tests.harness.support import read, read_file, rules_of, run, thorough
from tests.oracles.menhir import Refused, figures, menhir, needs_menhir, needs_ocamlyacc, ocamlyacc

AWKWARD = r"""%{ (* %} (* nested *) "*)" *) let brace = '}' and id (x' : 'a) = x' let s = "%}" %}
%token <int> INT "1" [@cost 2]
%token <[ `A | `B ] -> unit> FN
%token PLUS "+", COMMA "," LP RP EOF
%left "+" /* a comment */ // another
%nonassoc low
%start <int> main
%start <unit> other
%type <int list> separated_nonempty_list(COMMA, expr)
%on_error_reduce expr
%attribute expr [@note "]"]
%[@whole grammar]
%%
main: e = expr; EOF { e } ;
%public expr [@a]:
  | "1" | INT FN %prec low { (* } *) ignore ("}", '"', { contents = '\'' }); 0 }
  | a = expr op b = expr { a + b }
  | around(separated_list(",", expr)) { 0 }
%inline op: "+" { () }
let around(x) == LP; ~ = x; RP; <>
let other := (_, _) = pair(FN?, INT+); twice(list, FN; COMMA | LP; { () }); EOF; { () }
let twice(f, x) := f(x); RP; f(x)
%%
let trailer = {| ( { " |}
"""
HEAD = "%token A B C\n%start <unit> s\n%%\n"


def mly(text, **options):
    return read(text, "g.mly", **options)


def test_instances_are_named_as_written():
    grammar = mly(AWKWARD).grammar
    shown = {grammar.show(rule) for rule in grammar.rules}
    assert {
        "expr → expr PLUS expr",
        "expr → LP separated_list(COMMA, expr) RP",
        "separated_list(COMMA, expr) → separated_nonempty_list(COMMA, expr)",
        "other → FN? INT+ twice(list, FN COMMA | LP) EOF",
        "list(FN COMMA | LP) → FN COMMA list(FN COMMA | LP)",
    } <= shown
    rule = next(rule for rule in grammar.rules if grammar.show(rule) == "expr → expr PLUS expr")
    assert [grammar.source.slice(span) for span in rule.rhs_spans] == ["expr", "op", "expr"]
    assert grammar.precedence_of(rule).label == "PLUS"


@needs_menhir
def test_the_awkward_file_and_the_whole_library_give_menhirs_figures():
    one = "endrule midrule embedded anonymous option ioption boption loption list nonempty_list rev flatten"
    two = "pair preceded terminated append separated_list separated_nonempty_list"
    uses = [f"{n}(A)" for n in one.split()] + [f"{n}(B, A)" for n in two.split()]
    uses += ["delimited(A, B, A)", "separated_pair(B, A, B)"]
    library = HEAD + "s: " + " | ".join(f"{'C ' * n}{use} C B {{}}" for n, use in enumerate(uses))
    for text in (AWKWARD, library, HEAD + "s: list(A B {}) C list(A B {}) list(C) {}\nlist(x): x B {}"):
        assert figures(mly(text), "lalr") == menhir(text, "--lalr")


@needs_menhir
@pytest.mark.parametrize("seeds", [range(50), thorough(range(50, 500))])
def test_random_files_give_menhirs_figures(seeds):
    compared = 0
    for seed in seeds:
        text = random_menhir(random.Random(seed), modern=seed % 2)
        try:
            lalr, pager = menhir(text, "--lalr"), menhir(text)
        except Refused:  # for a cycle, or for two reductions that it cannot rank
            continue
        analysis, compared = mly(text), compared + 1
        assert figures(analysis, "lalr") == lalr, text
        ours = figures(analysis, analysis.grammar.settings.method)
        for kind in ("shift_reduce", "reduce_reduce", "end_of_stream"):
            assert bool(ours[kind]) == bool(pager[kind]), text
        assert any(found.code == "end-of-stream" for found in analysis.diagnostics) == bool(pager["end_of_stream"])
    assert compared > len(seeds) // 2


@needs_ocamlyacc
def test_plain_files_give_ocamlyaccs_figures():
    for seed in range(60):
        text = random_menhir(random.Random(seed), plain=True)
        table, theirs = mly(text).table("lalr"), ocamlyacc(text)
        assert table.verdict.counts["states"] == theirs["states"], text
        # They differ over a shift beside two reductions, and over the states that precedence cuts off.
        cells = ((state, t) for state in range(table.size) for t in range(table.grammar.terminal_count))
        if len(table.reachable()) == table.size and all(len(table.candidates(*cell)) < 3 for cell in cells):
            assert table.verdict.conflicts == theirs["shift_reduce"] + theirs["reduce_reduce"], text


@needs_menhir
@pytest.mark.parametrize(
    ("rules", "lalr", "default"),
    [
        ("s: x A {} | y B {}\nt: x B {} | y A {}\nx: C {}\ny: C {}", 2, 0),  # they meet only by merging
        ("s: A B {}\nt: A B {}", 0, 0),  # one sentence, from two starts
        ("s: A B {}\nt: x A {} | y A {}\nx: C {}\ny: C {}", 1, 1),  # only the second start has it
    ],
)
def test_several_starts_neither_invent_nor_lose_a_conflict(rules, lalr, default):
    text = f"%token A B C\n%start <unit> s t\n%%\n{rules}"
    analysis = mly(text)
    assert figures(analysis, "lalr") == menhir(text, "--lalr")
    assert [analysis.verdict(method).conflicts for method in ("lalr", "ielr")] == [lalr, default]
    assert menhir(text)["reduce_reduce"] == default


def test_an_input_finds_its_start_symbol():
    analysis = mly(AWKWARD)
    for text in ("INT PLUS INT EOF", "INT RP EOF", "START_other INT RP EOF", "12 + (3, 4)"):
        assert run(analysis, "ielr", text).accepted, text
    assert not run(analysis, "ielr", "START_main INT RP EOF").accepted
    assert not run(mly(AWKWARD, start="main"), "ielr", "INT RP EOF").accepted


def test_an_end_of_stream_conflict_has_its_place_and_its_state():
    analysis = mly(HEAD + "s:\n  | A B {}\n  | A {}\n")
    (found,) = analysis.diagnostics
    assert (found.code, analysis.source.locate(found.span.start)) == ("end-of-stream", (6, 5))
    (state,) = analysis.table("ielr").endings
    assert any("read on for B" in reason.text for reason in about(analysis, "ielr", StateFact(state)).reasons)
    assert analysis.verdict("ielr").ok


def test_merging_alone_makes_no_end_of_stream_warning():
    analysis = mly(HEAD + "s: A x {} | B x B {}\nx: C {}")
    assert [len(analysis.table(method).endings) for method in ("lalr", "ielr")] == [1, 0]
    assert not analysis.diagnostics


def test_ocamlyaccs_own_ways_are_read():
    analysis = mly("%token a\n%start S\n%type <string> S\n%%\nS: a { {x| } |x} } ;\nS: S a { $1 } ;")
    assert rules_of(analysis.grammar) == [("S", ["a"]), ("S", ["S", "a"])]


@pytest.mark.parametrize(
    ("rules", "place", "message"),
    [
        ("s: f(A) {}\nf(x): x {} | f(list(x)) {}", "5:1[46]", "never ends"),
        ("s: f(A) {}\nf(x): x {} | f(pair(x, x)) {}", "5:1[46]", "never ends"),
        ("s: f(A) {}\nf(x): x {} | f(x B {}) {}", "5:1[46]", "never ends"),
        ("s: x {}\n%inline x: A y {}\n%inline y: x {}", "5:9", "inlined into itself"),
        ("s: " + "ioption(A) " * 40 + "{}", r"4:\d+", "passes the limit"),
        ("s: " + "list(" * 5000 + "A" + ")" * 5000 + " {}", r"4:\d+", "nested deeper"),
        ("s: A" + "?" * 5000 + " {}", r"4:\d+", "nested deeper"),
        ("s: list(A, B) {}", "4:4", "takes 1 argument, but has 2"),
        ("s: list {}", "4:4", "but has none"),
        ("s: A(B) {}", "4:4", "takes no arguments"),
        ("s: lisst(A) {}", "4:4", "did you mean list"),
        ('s: "+" {}', "4:4", "no token has the alias"),
        ("s: '+' {}", "4:4", "a token needs a name"),
        ("s: A\nt: B {}", "5:1", "expected an action"),
        ("s: A %prec D {}", "4:12", "no precedence declaration"),
        ("s: x B {}\n%inline x: A %prec A {}", "4:4", "goes on after it"),
        ("s: A { (* } ", "4:8", "never closed"),
        ("s: A " + "{ (* " * 50_000, "4:8", "never closed"),
        ("t: A {}", "2:15", "no rule defines the start"),
        ("s: A {}\nA: B {}", "5:1", "is a token"),
    ],
    ids=lambda value: value[:24],
)
def test_a_fault_has_its_place(rules, place, message):
    with pytest.raises(SourceError, match=f"g.mly:{place}: error: .*{message}"):
        mly(HEAD + rules)


def test_an_argument_that_is_never_used_is_not_expanded():
    text = HEAD + "s: grow(A) {}\ngrow(x): drop(grow(list(x))) {}\ndrop(x): B {}"
    assert len(mly(text).grammar.rules) == 4


def test_a_long_chain_of_inlined_rules_needs_no_recursion():
    chain = "".join(f"%inline x{n}: x{n + 1} {{}}\n" for n in range(3000))
    assert rules_of(mly(f"{HEAD}s: x0 {{}}\n{chain}%inline x3000: A {{}}").grammar) == [("s", ["A"])]


@pytest.mark.parametrize(
    "text",
    [
        AWKWARD,
        "%token A\n%start s\n%%\ns: A rest = s { rest } | { 0 }\n",
        "%{ open Tree %}\n%token A\n%%\ns: A { Leaf };\n",
        "%token <int> INT\n%start <int> main\n%%\nmain: INT { $1 }",
    ],
)
def test_a_paste_is_known_by_its_content(text):
    assert read(text, "pasted").grammar.notation == "menhir"


@pytest.mark.parametrize(("encoding", "newline"), [("utf-16", "\r\n"), ("utf-8-sig", "\r"), ("latin-1", "\n")])
def test_encodings_and_line_ends_read_alike(tmp_path, encoding, newline):
    (tmp_path / "g.mly").write_bytes(f"(* é *)\n{AWKWARD}".replace("\n", newline).encode(encoding))
    assert rules_of(read_file(tmp_path / "g.mly").grammar) == rules_of(mly(AWKWARD).grammar)


def test_a_mistyped_token_is_matched_with_one_that_no_rule_has_used_yet():
    with pytest.raises(SourceError, match="did you mean NUM"):
        read("%token NUM\n%start <int> main\n%%\nmain: NUMM { 1 }", "g.mly")
