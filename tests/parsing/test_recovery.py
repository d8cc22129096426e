"""Error recovery, against brute force and a parser that Bison generated."""

import itertools
import random
import shutil
import subprocess

import pytest

import grammar_tui
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.parsing.trace import RunOptions
from tests.harness.support import ROOT, needs, needs_bison, read, run, thorough
from tests.oracles import reference

EXPR = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id"
TINY = ROOT / "sample_grammars" / "tiny.ebnf"


@pytest.mark.parametrize("recover", ["panic", "repair"])
@pytest.mark.parametrize("method", ["ll1", thorough("slr"), "lalr", thorough("lr1")])
def test_every_recovery_moves_on_and_ends(method, recover):
    recovered = 0
    for seed in range(120):
        analysis, chance = read(reference.as_bnf(reference.random_rules(seed))), random.Random(seed)
        for _ in range(4 if analysis.verdict(method).ok else 1):
            text = " ".join(chance.choices("abc?", k=chance.randint(0, 6)))
            trace, plain = run(analysis, method, text, RunOptions(recover=recover)), run(analysis, method, text)
            assert trace.accepted == plain.accepted
            assert [(e.position, e.expected) for e in trace.errors[:1]] == [
                (e.position, e.expected) for e in plain.errors
            ]
            places = [error.position for error in trace.errors]
            assert trace.stopped or places == sorted(set(places)), (seed, text)
            forests = StepForests(trace)
            assert all(s.start >= 0 for step in range(len(trace)) for s in forests.at(step).stretches)
            if analysis.verdict(method).ok:
                assert trace.positions[-1] == len(trace.tokens)
                recovered += bool(places)
    assert recovered > 50


def cheapest_repairs(rules, word, start, prefixes, sentences):
    """By trying every sequence of edits, and keeping those that get furthest."""
    for cost in range(1, 4):
        found, states = {}, [(word[:start], start, (), 0, 0)]
        for read_so_far, position, moves, spent, shifts in states:
            if shifts == 3 or (position == len(word) and read_so_far in sentences):
                reach = max(n for n in range(position, len(word) + 1) if read_so_far + word[position:n] in prefixes)
                found[moves[: len(moves) - shifts]] = reach + (read_so_far + word[position:] in sentences)
                continue
            if position < len(word) and (*read_so_far, word[position]) in prefixes:
                states.append(
                    (
                        (*read_so_far, word[position]),
                        position + 1,
                        (*moves, ("shift", word[position])),
                        spent,
                        shifts + 1,
                    )
                )
            if spent < cost and position < len(word):
                states.append((read_so_far, position + 1, (*moves, ("delete", word[position])), spent + 1, 0))
            for token in "abc" if spent < cost and not (moves and moves[-1][0] == "delete") else ():
                if (*read_so_far, token) in prefixes:
                    states.append(((*read_so_far, token), position, (*moves, ("insert", token)), spent + 1, 0))
        if found:
            return {moves for moves, reach in found.items() if reach == max(found.values())}
    return None


@pytest.mark.parametrize("method", ["ll1", "lalr"])
def test_repairs_are_all_the_cheapest(method):
    compared = 0
    for seed in range(90):
        rules = reference.random_rules(seed)
        grammar = grammar_tui.loads(reference.as_bnf(rules))
        if not grammar.check(method)["methods"][method]["ok"]:
            continue
        prefixes, sentences = reference.prefixes(rules, 6), reference.language(rules, 6)
        for word in itertools.product("abc", repeat=3):
            for error in grammar.parse(" ".join(word), method, recover="repair")["errors"][:1]:
                if expected := cheapest_repairs(rules, word, error["position"], prefixes, sentences):
                    assert {tuple(map(tuple, repair)) for repair in error["repairs"]} == expected, (seed, word)
                    compared += 1
    assert compared > 200


@pytest.mark.parametrize("method", ["ll1", "lalr"])
def test_repair_reports_each_error_of_a_file_once(method):
    text = "a = 1;\nb = (2 + 3;\nprint a b;\nwhile a { print 1; }\nc = 4 @ * 2;\nprint c"
    errors = grammar_tui.load(TINY).parse(text, method, recover="repair")["errors"]
    assert [(error["line"], error["column"]) for error in errors] == [(2, 11), (3, 9), (5, 7), (6, 8)]
    assert [errors[n]["repairs"][0] for n in (0, 2, 3)] == [[["insert", ")"]], [["delete", "@"]], [["insert", ";"]]]


def test_panic_moves_are_steps():
    steps = grammar_tui.loads(EXPR).parse("id + ) ) * id", recover="panic", steps=True)["steps"]
    moves = [step["move"] for step in steps]
    assert moves[moves.index("error") :][:4] == ["error", "skip", "skip", "resume"]
    assert moves[-1] == "accept"


def test_an_error_names_the_rules_in_progress():
    (error,) = grammar_tui.loads(EXPR).parse("id * ( id +")["errors"]
    assert [tuple(item.values()) for item in error["in_progress"]] == [(1, 2, 3), (5, 1, 2), (3, 2, 0)]


STATEMENTS = r"""
%{
#include <stdio.h>
int position = -1; const char *text;
int yylex(void) { return position >= 0 && !text[position] ? 0 : text[++position]; }
void yyerror(const char *message) { printf("e%d ", position); }
%}
%left '+'
%%
list: %empty { printf("1 "); } | list stmt { printf("2 "); };
stmt: exp ';' { printf("3 "); } | error ';' { printf("4 "); RESET } | '{' list '}' { printf("5 "); };
exp: 'n' { printf("6 "); } | exp '+' exp { printf("7 "); } | '(' exp ')' { printf("8 "); }
   | '(' error ')' { printf("9 "); };
%%
int main(int count, char **words) {
  for (int n = 1; n < count; n++) { text = words[n]; position = -1; printf("=%d\n", yyparse()); }
}
"""


@needs_bison
@needs(shutil.which("cc"), "a C compiler")
@pytest.mark.parametrize("reset", ["", "yyerrok;"])
def test_error_rules_behave_as_in_bison(tmp_path, reset):
    (tmp_path / "g.y").write_text(STATEMENTS.replace("RESET", reset))
    subprocess.run("bison -o g.c g.y && cc -o g g.c", shell=True, check=True, cwd=tmp_path)
    chance = random.Random(0)
    texts = ["".join(chance.choices("nnn;;+(){}", k=chance.randint(0, 12))) for _ in range(300)]
    printed = subprocess.run([tmp_path / "g", *texts], capture_output=True, text=True, check=True).stdout.splitlines()
    grammar = grammar_tui.load(tmp_path / "g.y")
    for text, expected in zip(texts, printed, strict=True):
        steps = grammar.parse(text, recover="error", steps=True)["steps"]
        events = [
            f"e{s['position']}" if s["move"] == "error" else str(s["rule"])
            for s in steps
            if s["move"] in ("error", "reduce")
        ]
        assert " ".join([*events, f"={int(steps[-1]['move'] != 'accept')}"]) == expected, text
