"""ANTLR's parser rules: its trees, what it passes over in silence, and what it refuses."""

import itertools
import json
import random

import pytest

from grammar_tui import LimitError, SourceError
from grammar_tui.engine.methods import METHODS
from grammar_tui.engine.texts import run_text
from grammar_tui.explain.failures.diagnosing import diagnose
from grammar_tui.explain.rewriting import rewritten
from grammar_tui.model.source import Source
from grammar_tui.notation.antlr import lowering
from grammar_tui.parsing.allstar import recogniser
from grammar_tui.parsing.trace import RunOptions
from grammar_tui.render.export.sexp import sexp
from grammar_tui.render.json.results import parse_data
from grammar_tui.render.lines import plain
from grammar_tui.render.written import written_lines
from tests.harness.driver import debug
from tests.harness.support import ROOT, read, read_file, run, thorough
from tests.oracles import reference
from tests.oracles.antlr import answers, needs_antlr

SAMPLE = ROOT / "sample_grammars" / "script.g4"
AWKWARD = r"""grammar Awkward;
options { caseInsensitive = true; }
tokens { INDENT }
@members { int depth = 0; /* } */ }
file returns [int n] @init { $n = 0; } : items+=item*? (last=item)?? EOF ;
item : 'do' body=.*? 'end' # Loose | ~('do' | 'end' | '(' | ')')+ ';' # Words | {depth < 9}? '(' e[0] ')' # Nested ;
e[int p] : ID | '-' e[1] { depth++; } | ;
ID : [a-z]+ ;
SPACE : [ \n]+ -> skip ;
"""
LETTERS = "A: 'a'; B: 'b'; C: 'c'; D: 'd'; W: ' ' -> skip;"


def grammar(rules):
    return f"grammar G;\n{rules}\n{LETTERS}"


def parsed(rules, text, method="allstar", **options):
    analysis = read(grammar(rules), "G.g4", start="s") if isinstance(rules, str) else rules
    return run_text(analysis, method, Source("input", text), RunOptions(**options))


def tree(rules, text, **options):
    trace = parsed(rules, text, **options)
    return sexp(trace).strip() if trace.accepted else None


OWN = [
    (
        "s: e EOF; e: <assoc=right> e '^' e | '-' e | e '!' | e '*' e | e '+' e | A;",
        ["-a^a^a!*a+-a*a!", "a^-a+a", "a+"],
    ),
    ("s: e EOF; e: e '+' e | e '!' | '-' e | e '*' e | A;", ["a+-a*a+a", "a*a!+a!", "-a+a!*a", "a+-a!"]),
    ("s: e EOF; e: e '+' e | <assoc=right> e '?' e ':' e | e '=' e | A;", ["a?a=a:a?a:a+a=a", "a+a?a?a:a:a"]),
    ("s: e EOF; e: e '?' e ':' e | e ':' e | A;", ["a?a:a:a?a:a", "a:a?a:a:a:a"]),
    ("s: e EOF; e: e '*' (e) | e ('+' e)+ | e '-' e | A;", ["a*a-a", "a+a+a-a*a", "a-a+a"]),
    ("s: e EOF; e: e B | e B e | e e | A | B;", ["abab", "abb", "aab", "bbbb"]),
    ("s: e EOF; e: e '+' e | f | A; f: B e;", ["ba+a", "a+ba+a+a"]),
    ("s: t* EOF; t: A t (B t)? | C;", ["aacbc", "aacbcbc", "cbc"]),
    ("s: t* EOF; t: A t (B t)?? | C;", ["aacbc", "aaacbcbc"]),
    ("s: t u EOF; t: A*?; u: A* B;", ["aab", "b"]),
    ("s: t u t EOF; t: (A | B)+?; u: A+;", ["aaaa", "baaba", "aa"]),
    ("s: t+ EOF; t: A .*? B | ~(A | B)+;", ["abcdacbb", "aabb", "ccd", "acb"]),
    ("s: t+ EOF; t: u+; u: A | A B | B;", ["abab"]),
    ("s: t EOF; t: | A | A A;", ["", "a", "aa", "aaa"]),
    ("s: (A B)*;", ["ababc", "abac", "c", "aba"]),
    ("s: A | A B | A B C D;", ["ab", "abd", "abca", "ac"]),
    ("s: e; e: e B e | A;", ["abaa", "abac", "abb"]),
    ("s: A | A EOF;", ["a", "ab"]),
    ("s: t* EOF?; t: A | B s C;", ["a", "bac", ""]),
    ("s: t* EOF; t: A end; end: B C? | EOF;", ["aba", "ab", "aa"]),
]


def random_grammar(chance):
    """With left recursion that ANTLR takes, and much ambiguity."""

    def element(callees, depth=0):
        roll = chance.random()
        if roll < 0.2 and not depth:
            atom = f"({' | '.join(sequence(callees, 1) for _ in range(chance.randint(1, 2)))})"
        else:
            atom = chance.choice(callees if roll < 0.5 and callees else [*"AABBCD", ".", "~A"])
        return atom + chance.choice([""] * 9 + ["?", "?", "*", "+", "??", "*?", "+?"])

    def sequence(callees, depth=0):
        return " ".join(element(callees, depth) for _ in range(chance.randint(1, 2)))

    def alternative(name, later, names):
        sign, side = chance.choice("ABCD"), chance.choice(["", "", "<assoc=right> "])
        middle = chance.choice([sign, sign, f"{sign} {element(names)}", f"{sign} {name} {chance.choice('ABCD')}"])
        forms = [f"{side}{name} {middle} {name}", f"{name} {middle}", f"{middle} {name}", middle, sequence(later)]
        return chance.choice(forms)

    names, rules = ["e", "f", "g"], ["s: e EOF;"]
    for index, name in enumerate(names):
        bodies = [alternative(name, names[index + 1 :], names) for _ in range(chance.randint(1, 4))]
        bodies.insert(chance.randint(0, len(bodies)), chance.choice([*"ABCD", *names[index + 1 :]]))
        rules.append(f"{name}: {' | '.join(bodies)};")
    return "\n".join(rules)


def random_cases(seeds):
    for seed in seeds:
        chance = random.Random(seed)
        analysis = read(grammar(rules := random_grammar(chance)), "G.g4", start="s")
        drawn = [analysis.shortest.random_sentence(chance, chance.randint(3, 12))[0] for _ in range(10)]
        texts = ["".join(analysis.grammar.names[t] for t in tokens[:-1]).lower() for tokens in drawn]
        yield rules, [*dict.fromkeys([*texts, *(text[1:] + "d" for text in texts[:2])])]


@needs_antlr
@pytest.mark.parametrize("seeds", [range(40), thorough(range(40, 500))], ids=["few", "many"])
def test_trees_and_refusals_are_antlrs(seeds):
    cases, trees, ambiguous = [*OWN, *random_cases(seeds)], 0, 0
    for (rules, texts), row in zip(cases, answers([(grammar(r), "s", texts) for r, texts in cases]), strict=True):
        analysis = read(grammar(rules), "G.g4", start="s")
        warned = any(found.message.startswith("ANTLR refuses") for found in analysis.diagnostics)
        assert warned == bool(row[0].refused), rules
        for text, answer in zip(texts, row, strict=True) if not warned else ():
            assert tree(analysis, text) == (None if answer.errors else answer.tree), (rules, text)
            trees, ambiguous = trees + (not answer.errors), ambiguous + bool(parsed(analysis, text).ambiguities)
    assert trees > 5 * len(seeds)
    assert ambiguous > len(seeds)


def test_another_tree_is_found_just_where_earley_counts_several():
    seen = set()
    for seed in range(150):
        rules = [(head, body) for head, body in reference.random_rules(seed, nonterminals=3) if body[:1] != [head]]
        if "S" not in dict(rules) or not reference.language(rules, 4):
            continue
        analysis = read(reference.as_bnf(rules), start="S")
        for word in itertools.product("ab", repeat=3) if analysis.verdict("allstar").ok else ():
            ours, earley = (run(analysis, method, " ".join(word)) for method in ("allstar", "earley"))
            assert bool(ours.ambiguities) == (earley.trees > 1), (seed, word)
            assert [e.position for e in ours.errors] == [e.position for e in earley.errors], (seed, word)
            assert [e.expected for e in ours.errors] == [e.expected for e in earley.errors], (seed, word)
            for number in range(1, len(ours.ambiguities) + 1):
                other = run(analysis, "allstar", " ".join(word), RunOptions(tree=number))
                assert other.accepted
                assert other.rules != ours.rules
            seen.add(min(earley.trees, 2))
    assert seen == {0, 1, 2}


@pytest.mark.parametrize(
    ("rules", "text", "column", "others"),
    [
        ("s: e EOF; e: '-' e | e '*' e | <assoc=right> e '+' e | e '!' | A;", "-a*a+a+-a!*a", None, []),
        ("s: A? A? A* EOF;", "aa", None, []),
        ("s: t EOF; t: A t (B t)? | C;", "aacbc", 4, ["(t a (t a (t c)) b (t c))"]),
        ("s: e EOF; e: e '+' e | f | A; f: B e;", "ba+a", 3, ["(e (e (f b (e a))) + (e a))"]),
        ("s: e EOF; e: e '*' e | e '+' e | e '*' '*' e | '*' e | A;", "a+a**a", 4, ["(e (e (e a) + (e a)) * * (e a))"]),
        ("s: (t | u) EOF; t: A; u: A;", " a", 2, ["(s (u a) <EOF>)"]),
    ],
)
def test_what_is_passed_over_is_shown_unless_precedence_rules_it_out(rules, text, column, others):
    found = parse_data(parsed(rules, text))["ambiguities"]
    assert [(one["column"], one["other_tree"]) for one in found] == [(column, other) for other in others]
    for one in found:
        assert one["tree"] in tree(rules, text)
        assert one["other_tree"] in tree(rules, text, tree=1)


def test_parse_shows_both_trees_and_what_is_left_unread(cli):
    status, out, err = cli("parse", SAMPLE, "-i", "if a then if b then x = 1; else y = 2;")
    assert status == 0
    assert "ANTLR takes: (statement if a then (statement if b then x = 1 ; else y = 2 ;))" in out
    assert "It passes over: (statement if a then (statement if b then x = 1 ;) else y = 2 ;)" in out
    assert "ambiguous at line 1, column 28" in err
    status, out, err = cli("parse", SAMPLE, "--start", "expr", "-i", "1 + 2 ) x", "--format", "json")
    assert (status, json.loads(out)["unread"]) == (0, 2)
    assert "leaves 2 tokens unread: “) x”" in err


@pytest.mark.parametrize("method", ["lalr", "ielr", "glr", "earley", "cyk", "topdown"])
def test_other_methods_are_given_eof_as_often_as_the_rules_ask(method):
    assert tree("s: t EOF; t: A end; end: B | EOF;", "a", method=method) == "(s (t a (end <EOF>)) <EOF>)"
    assert tree("s: A (B | EOF);", "ab", method=method) == "(s a b)"
    assert tree("s: A B EOF;", "a", method=method) is None


def test_an_error_is_diagnosed_without_any_table():
    analysis = read_file(SAMPLE)
    causes = [diagnose(analysis, parsed(analysis, text)).errors[0] for text in ("x = then + 1; y = 2;", "x = (1 + 2;")]
    assert [(error.position, error.diagnosis.cause) for error in causes] == [(2, "lexer"), (6, "text")]
    assert analysis.grammar.show(analysis.grammar.rules[causes[1].in_progress[0].rule]) == "expr → '(' expr ')'"
    assert parsed(analysis, "ID = NUMBER ;").accepted
    assert [method for method in METHODS if analysis.has_table(method)] == ["allstar"]


@pytest.mark.parametrize(
    ("rules", "code", "at", "words"),
    [
        ("s: A;", "no-eof", "s: A", "without EOF"),
        ("s: A EOF | B;", "no-eof", "s: A", "without EOF"),
        ("s: t EOF; t: B | u A; u: t C;", "left-recursion", "u A", "through u"),
        ("s: t EOF; t: B | A? t C;", "left-recursion", "A? t", "can match nothing"),
        ("s: t EOF; t: B | (t) C;", "left-recursion", "(t) C", "inside brackets"),
        ("s: (t | B) EOF; t: t C;", "left-recursion", "t C", "begins otherwise"),
        ("s: t EOF; t: t C? | B;", "left-recursion", "t C?", "can match nothing"),
        ("s: B t* EOF; t: A?;", "cycle", "t*", "can match nothing"),
        ("s: B (A |)+ EOF;", "cycle", "(A |)", "can match nothing"),
        ("s: B (A | EOF)* EOF;", "cycle", "(A | EOF)", "just EOF"),
        ("s: A {ok()}? B EOF;", "predicate", "{ok", "counts as true"),
        ('s: A {notifyErrorListeners("no");} B EOF;', "action", "{notify", "could change"),
        ("s: A W EOF;", "ignored", "W EOF", "skips"),
        ("s: A X EOF;", "undefined", "X EOF", "no lexer rule"),
    ],
)
def test_warnings_have_their_place(rules, code, at, words):
    analysis = read(grammar(rules), "G.g4", start="s")
    [found] = [found for found in analysis.diagnostics if found.code == code]
    assert analysis.source.text[found.span.start :].startswith(at)
    assert words in found.message


def test_harmless_files_get_no_warning_and_a_refused_one_no_hang():
    assert [found.code for found in read(grammar("s: A {n++;} B EOF;"), "G.g4").diagnostics] == ["start"]
    assert tree("s: t EOF; t: B | u A; u: t C;", "bca") == "(s (t (u (t b) c) a) <EOF>)"
    assert "derives itself" in parsed("s: t* EOF; t: A?;", "a").stopped


@pytest.mark.parametrize(
    ("rules", "start"),
    [("t: A; end: B | EOF; s: t end EOF;", "s"), ("t: A; s: t u; u: B;", "s"), ("s: A s | t; t: B;", "s")],
)
def test_the_start_rule_is_chosen_and_named(rules, start):
    analysis = read(grammar(rules), "pasted.txt")
    assert analysis.grammar.names[analysis.grammar.start] == start
    assert any(f"the start rule is {start}," in found.message for found in analysis.diagnostics)


def test_rules_are_shown_as_written_in_imported_files_too(tmp_path):
    (tmp_path / "Awkward.g4").write_text(AWKWARD)
    (tmp_path / "Top.g4").write_text("grammar Top; import Awkward; top: file EOF;")
    for name in ("Awkward.g4", "Top.g4"):
        analysis = read_file(tmp_path / name)
        lines = [" ".join(plain(line).split()[1:]) for line in written_lines(analysis.sets_for("allstar").grammar)]
        assert lines[-7:-3] == [
            "file → items+=item*? (last=item)?? EOF",
            "item → 'do' body=.*? 'end' # Loose",
            "| ~('do' | 'end' | '(' | ')')+ ';' # Words",
            "| '(' e ')' # Nested",
        ]


def test_conflicts_are_no_failure(cli):
    for arguments in (["check"], ["check", "-m", "lalr"], ["conflicts"], ["table", "-m", "ll1"]):
        assert cli(*arguments, SAMPLE)[0] == 0
    assert "Conflicts are no failure" in cli("check", SAMPLE)[1]


def test_a_fix_goes_into_plain_rules_only(cli):
    rules = "s: t EOF;\nt: A t // short\n | A t B t{} | C;"
    status, out, _ = cli("fix", grammar=grammar(rules.format("")), name="G.g4")
    fixed = read(out, "G.g4")
    assert (status, "// short" in out, LETTERS in out, fixed.verdict("lalr").ok) == (0, True, True, True)
    assert parsed(fixed, "aacbc").accepted
    for kept in (rules.format(" {act();}"), "s: e EOF; e: e '+' e | e '*' e | A;"):
        assert kept in cli("fix", grammar=grammar(kept), name="G.g4")[1]


def test_a_transformation_writes_the_rules_anew_and_keeps_the_lexer():
    result = rewritten(read_file(SAMPLE), "left-recursion", None)
    again = read(result.text, "script.g4")
    assert "trees may change" in result.warning
    assert not [found for found in again.diagnostics if found.severity == "warning"]
    assert parsed(again, "if a then print -1 ^ (2 + x), 'y'; /* z */").accepted


@pytest.mark.parametrize(
    ("rules", "unit"),
    [
        ("s: t* EOF; t: u+; u: A B?;", "ab"),
        ("s: t A EOF; t: A B t | ;", "ab"),
        ("s: t EOF; t: A u; u: B t | ;", "ab"),
        ("s: e EOF; e: e B e | <assoc=right> e C e | D e | A;", "abdac"),
        ("s: t EOF; t: u B t | u; u: A;", "ab"),
    ],
)
def test_work_grows_with_the_text(rules, unit, monkeypatch):
    monkeypatch.setattr(recogniser, "MAX_WORK", 40 * 1500 * len(unit))
    analysis = read(grammar(rules), "G.g4")
    assert parsed(analysis, unit * 1500 + "a").accepted
    assert parsed(analysis, unit * 1500 + "add").errors[0].position == 1500 * len(unit) + 1


def test_limits(monkeypatch):
    assert parsed("s: t EOF; t: A t B | C;", "a" * 3000 + "c" + "b" * 3000).accepted
    with pytest.raises(SourceError, match=r"G.g4:2:4: error: there is no rule ts; did you mean t"):
        read(grammar("s: ts; t: A;"), "G.g4")
    monkeypatch.setattr(recogniser, "MAX_WORK", 20_000)
    with pytest.raises(LimitError, match="20,000 steps of work"):
        parsed("s: t EOF; t: A t t A? | A;", "a" * 301)
    monkeypatch.setattr(lowering, "MAX_SET_RULES", 8)
    with pytest.raises(LimitError, match="limit of 8"):
        read(grammar("s: ~A ~B ~C;"), "G.g4")


@pytest.mark.parametrize("size", [(80, 24), (120, 40)])
async def test_the_debugger_goes_to_the_place_where_the_trees_part(size):
    async with debug(SAMPLE, text="if a then if b then x = 1; else y = 2;", size=size) as ui:
        assert "no failure" in ui.lines()[0]
        assert "It passes over" in ui.pane(3)
        await ui.press("x")
        step, taken = ui.session.step, sexp(ui.session.trace)
        assert "ambiguous; on 'else'" in ui.pane(4)
        await ui.press("v")
        assert "tree 2, passed over" in ui.screen
        await ui.press("escape", "A")
        assert (ui.session.step, ui.session.trace.tree) == (step, 1)
        await ui.press("full_stop")
        assert sexp(ui.session.trace) == taken
        await ui.press("3", "y")
        assert "csv" in ui.screen.lower()
        await ui.press("escape", "m", "m", "m", "m")
        assert ui.session.method == "lalr"
        assert ui.session.problems
