"""GLR against Earley's method, the LR driver and Bison's own GLR parsers; and on the screen."""

import itertools
import random
import shutil
import subprocess

import pytest

import grammar_tui
from grammar_tui import LimitError
from grammar_tui.explain.steps import in_words
from grammar_tui.parsing.drivers import stack_graph
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.parsing.trace import Move, RunOptions
from grammar_tui.render.stacks import stack_lines
from grammar_tui.render.trace import History
from tests.harness.driver import debug
from tests.harness.support import needs, needs_bison, read, run
from tests.oracles import reference

WORDS = [" ".join(word) for size in range(5) for word in itertools.product("ab", repeat=size)]
SUMS = "E -> E + E | n"
HARD = [
    "S -> A S b | a\nA -> ε",
    "S -> S S | a | ε",
    "S -> a S A A | b\nA -> ε",
    "S -> A S | B S b | a\nA -> ε\nB -> A A",
    "S -> A | a\nA -> S | b",
    "S -> A A A S b | A a\nA -> a | ε",
]
LATE = "%glr-parser\n%expect-rr 1\n%%\ns: a 'x' 'y' | b 'x' 'z';\na: 'n';\nb: 'n';\n"


def outcome(trace):
    return trace.accepted, trace.trees, [(error.position, error.expected) for error in trace.errors]


def test_verdicts_counts_and_errors_are_earleys():
    seen = set()
    for text in HARD + [reference.as_bnf(reference.random_rules(seed, 3, 2)) for seed in range(150)]:
        analysis = read(text)
        for word in WORDS:
            ours = run(analysis, "glr", word)
            assert outcome(ours) == outcome(run(analysis, "earley", word)), (text, word)
            seen.add(ours.trees)
    assert {0, 1, 2, 5, "infinite"} <= seen


@pytest.mark.parametrize("text", [*HARD, "S -> S S | S b S | a"])
def test_every_step_can_be_drawn_and_its_trees_spell_what_was_read(text):
    for word in ("", "a b b", "a a b a", "b c"):
        trace = run(read(text), "glr", word, RunOptions(tree=1))
        forests, history = StepForests(trace), History(trace, 80)
        for step in range(len(trace)):
            assert in_words(trace, step)
            assert history.line(step)
            assert 0 < len(stack_lines(trace, step, [], 70, 3)) <= 3
            forest, stretches, *_ = forests.for_step(step).at(step)
            leaves = [forest.tokens[n] for start, end, _ in stretches for n in range(start, end) if forest.rules[n] < 0]
            assert leaves == list(range(trace.positions[step])), (word, step)


def test_every_tree_can_be_had():
    analysis, rules = read(SUMS), [("E", ["E", "+", "E"]), ("E", ["n"])]
    found = {tuple(run(analysis, "glr", "n+n+n+n+n", RunOptions(tree=n)).rules) for n in range(14)}
    assert len(found) == 14
    assert all(reference.derive(rules, tree[::-1], "E", True) == list("n+n+n+n+n") for tree in found)


@pytest.mark.parametrize("text", ["L -> x L | x", "L -> L x | ε", "L -> x L A | ε\nA -> ε"])
def test_without_a_conflict_the_moves_are_those_of_the_lr_parser(text):
    ours, theirs = (run(read(text), method, "x " * 3000) for method in ("glr", "lalr"))
    assert (ours.moves, ours.rules, ours.trees) == (theirs.moves, theirs.rules, 1)


def test_local_forks_stay_linear_and_a_blow_up_meets_the_limit(monkeypatch):
    analysis = read("L -> L S | S\nS -> A x y | B x z\nA -> n\nB -> n")
    short, long = (len(run(analysis, "glr", "n x z " * size).belows) for size in (100, 1000))
    assert long < 10.1 * short
    monkeypatch.setattr(stack_graph, "MAX_WORK", 1000)
    with pytest.raises(LimitError, match="GLR"):
        run(read("S -> S S S | S S | a"), "glr", "a " * 60)


def test_a_loop_that_precedence_made_ends():
    trace = run(read("%left 'x'\n%%\ns: a s 'y' | 'x';\na: %prec 'x';", "g.y"), "glr", "x")
    assert (trace.accepted, trace.errors[0].position, trace.errors[0].expected) == (False, 0, 0)


# A value is a set of hashed trees, as Bison may hand one tree to %merge twice.
BISON = """%glr-parser
%code requires {{ typedef struct {{ int size; unsigned long hash[99]; }} set; }}
%define api.value.type {{set}}
%code {{
#include <stdio.h>
static char line[99], *at;
static int trees;
static int yylex(void) {{ return *at++ == 10 ? 0 : at[-1]; }}
static void yyerror(const char *message) {{}}
static set leaf = {{1, {{7}}}};
static void add(set *to, unsigned long hash) {{
  for (int i = 0; i < to->size; i++) if (to->hash[i] == hash) return;
  to->hash[to->size++] = hash;
}}
static set sum(set a, set b) {{ for (int i = 0; i < b.size; i++) add(&a, b.hash[i]); return a; }}
static set node(int rule, set a, set b) {{
  set made = {{0}};
  for (int i = 0; i < a.size; i++)
    for (int j = 0; j < b.size; j++) add(&made, (a.hash[i] * a.hash[i] * 31 + b.hash[j] + rule) * 1000003 % 999999937);
  return made;
}}
}}
{}
%%
top: e {{ trees = $1.size; }};
e: 'n' %merge <sum> {{ $$ = leaf; }} | {};
%%
int main(void) {{
  while ((at = fgets(line, 99, stdin)))
    if (yyparse()) printf("at %d\\n", (int) (at - line - 1)); else printf("%d\\n", trees);
}}
"""
BODIES = {
    "e '+' e": "1, $1, $3",
    "e '*' e": "2, $1, $3",
    "'+' e": "3, leaf, $2",
    "e '*'": "4, $1, leaf",
    "e e": "5, $1, $2",
}


@needs_bison
@needs(shutil.which("cc"), "a C compiler")
@pytest.mark.parametrize("seed", range(5))
def test_with_precedence_counts_and_errors_are_bisons(seed, tmp_path):
    chance = random.Random(seed)
    ranked = chance.sample(["'+'", "'*'", "'n'"], 2)
    levels = "\n".join(f"%{chance.choice(['left', 'right', 'nonassoc', 'precedence'])} {t}" for t in ranked)
    bodies = [f"{body} %merge <sum> {{ $$ = node({BODIES[body]}); }}" for body in chance.sample(list(BODIES), 3)]
    text = BISON.format(levels, " | ".join(bodies))
    (tmp_path / "g.y").write_text(text)
    subprocess.run("bison -Wnone -o g.c g.y && cc -w -o g g.c", shell=True, cwd=tmp_path, check=True)
    words = ["".join(word) for size in range(6) for word in itertools.product("n+*", repeat=size)]
    theirs = subprocess.run([tmp_path / "g"], input="\n".join([*words, ""]), capture_output=True, text=True, check=True)
    analysis = read(text, "g.y")
    for word, answer in zip(words, theirs.stdout.splitlines(), strict=True):
        trace = run(analysis, "glr", " ".join(word))
        assert (str(trace.trees) if trace.accepted else f"at {trace.errors[0].position}") == answer, (text, word)


def test_a_glr_file_runs_by_glr_and_keeps_its_lr_table():
    grammar = grammar_tui.loads(LATE, notation="yacc")
    assert [grammar.parse("n x z")[key] for key in ("method", "accepted", "trees")] == ["glr", True, 1]
    assert not grammar.parse("n x z", "lalr")["accepted"]
    assert grammar.parse("n x z", recover="repair")["accepted"]
    assert grammar.parse("n y", recover="repair")["errors"][0]["repairs"] == [[["insert", "'x'"]]]
    assert grammar.table("glr") == grammar.table("lalr")
    assert grammar.conflicts("glr") == grammar.conflicts("lalr")


def test_dprec_is_said_not_to_apply():
    trace = run(read("%glr-parser\n%%\ns: a %dprec 1 | b %dprec 2; a: 'n'; b: 'n';", "g.y"), "glr", "n")
    assert trace.trees == 2
    assert "%dprec and %merge are not applied" in trace.tokens.notes[-1]


async def test_the_stacks_fork_and_die_in_view():
    async with debug(LATE, text="n x z", name="g.y", size=(80, 24)) as driver:
        session = driver.session
        assert (session.method, session.trace.method, len(session.problems)) == ("lalr", "glr", 1)
        await driver.press("n")
        assert "fork on" in driver.screen
        assert session.family.conflicts.has(session.lights[0])
        await driver.enter("colon", str(session.trace.moves.index(Move.DIE) + 1))
        assert "#1 dies" in driver.screen


async def test_the_keys_go_through_the_trees():
    async with debug(SUMS, "glr", "n + n + n") as driver:
        await driver.press("G")
        first = driver.pane(5)
        await driver.press("full_stop")
        assert "tree 2 of 2" in driver.screen
        assert driver.pane(5).splitlines()[:-1] != first.splitlines()[:-1]


def test_a_contextual_lexer_asks_every_stack():
    text = 'start: a "x" P | b "x" Q\na: "k"\nb: "k"\nP: /p+/\nQ: /q+/'
    grammar = grammar_tui.loads(text, notation="lark")
    assert [grammar.parse(words, "glr")["accepted"] for words in ("kxpp", "kxqq", "kxx")] == [True, True, False]
