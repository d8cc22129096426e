"""An exercise is what its class says, by the definitions, and a seed always gives the same one."""

import hashlib
import json
import os
import subprocess
import sys
from itertools import pairwise

import pytest

from grammar_tui.__main__ import main
from grammar_tui.practice.classes import CLASSES, class_named
from grammar_tui.practice.exercises import exercise
from tests.harness.support import ROOT, read, rules_of, thorough
from tests.oracles import reference


def suits(rules, method):
    known = reference.Reference(rules)
    rows = known.ll1().values() if method == "ll1" else [row["action"] for row in known.lr(method)]
    return all(len(cell) == 1 for row in rows for cell in row.values())


def trees(rules, sentence):
    """How many leftmost derivations it has, in a grammar without cycles."""
    known, found, forms = reference.Reference(rules), 0, [(["S"], sentence)]
    while forms:
        form, rest = forms.pop()
        if not form:
            found += not rest
        elif form[0] not in known.heads:
            forms += [(form[1:], rest[1:])] * (form[:1] == rest[:1])
        elif sum("" not in known.first_of([symbol]) for symbol in form) <= len(rest):
            forms += [(body + form[1:], rest) for head, body in rules if head == form[0]]
    return found


def edges(rules, end, operator):
    """LS or RS, or for an operator grammar LEADING or TRAILING."""
    found = {head: set() for head, _ in rules}
    for _ in rules:
        for head, body in rules:
            front = body[::end][:2]
            own = [s for s in front if s not in found][:1] if operator else front[:1]
            found[head] |= {*own, *found.get(front[0], ())}
    return found


def has_precedence(rules, operator):
    heads, sides = reference.heads_of(rules), [tuple(body) for _, body in rules]
    if not all(sides):
        return False
    left, right, signs = edges(rules, 1, operator), edges(rules, -1, operator), set()
    for side in sides:
        for at, (x, y) in enumerate(pairwise(side)):
            if operator and {x, y} <= heads:
                return False
            signs |= {(x, y, "=")} | {(x, b, "<") for b in left.get(y, ())}
            signs |= {(a, b, ">") for a in right.get(x, ()) for b in {y, *left.get(y, ())} - heads}
            if operator and y in heads:
                signs |= {(x, z, "=") for z in side[at + 2 : at + 3]}
    return len({sign[:2] for sign in signs}) == len(signs) and (operator or len(set(sides)) == len(sides))


DEFINITIONS = {
    "ll1": lambda rules: suits(rules, "ll1"),
    "not-ll1": lambda rules: not suits(rules, "ll1"),
    "lr0": lambda rules: suits(rules, "lr0"),
    "slr": lambda rules: suits(rules, "slr") and not suits(rules, "lr0"),
    "lalr": lambda rules: suits(rules, "lalr") and not suits(rules, "slr"),
    "lr1": lambda rules: suits(rules, "lr1") and not suits(rules, "lalr"),
    "ambiguous": lambda rules: not suits(rules, "lr1"),
    "operator": lambda rules: has_precedence(rules, True),
    "precedence": lambda rules: has_precedence(rules, False),
}


@pytest.mark.parametrize("seeds", [range(6), thorough(range(6, 100))])
@pytest.mark.parametrize("key", CLASSES)
def test_it_is_small_reduced_and_of_its_class(key, seeds):
    found = set()
    for seed in seeds:
        text = exercise(key, seed).text
        analysis = read(text)
        rules, lines = rules_of(analysis.grammar), text.splitlines()
        written = [(line[0], side.replace("ε", "").split()) for line in lines[2:] for side in line[5:].split("|")]
        assert rules == written
        assert DEFINITIONS[key](rules), text
        known = reference.Reference(rules)
        assert 5 <= len(rules) == len(known.rules) - 1 <= 8
        assert len(known.collection(key == "lr1")[0]) <= 18
        assert trees(rules, analysis.example("lalr").split()) > (key == "ambiguous")
        found.add(str(rules))
    assert len(found) >= len(seeds) * 0.8


@pytest.mark.parametrize("hash_seed", ["1", thorough("2")])
def test_seeds_that_were_handed_out_keep_their_grammars(hash_seed):
    code = "from grammar_tui.practice.exercises import *; print(ascii([exercise(k, 7).text for k in CLASSES]), end='')"
    env = os.environ | {"PYTHONHASHSEED": hash_seed}
    done = subprocess.run([sys.executable, "-c", code], env=env, cwd=ROOT, capture_output=True, check=True)
    assert hashlib.sha256(done.stdout).hexdigest()[:16] == "7fb045fbc669de0c"


def test_the_command(capsys):
    assert main(["exercise", "SLR(1)", "--seed", "7"]) == 0
    assert capsys.readouterr().out == exercise("slr", 7).text
    assert main(["exercise", "lalr", "--format", "json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["text"] == exercise("lalr", data["seed"]).text
    assert main(["exercise", "regular"]) == 2
    assert "choose from ll1, not-ll1" in capsys.readouterr().err
    assert [class_named(kind.title) for kind in CLASSES.values()] == list(CLASSES)
