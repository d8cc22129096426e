"""Verdicts, errors and trees of both parsers, against Lark's own."""

import itertools
import random
import re

import lark
import pytest
from lark.indenter import PythonIndenter

from grammar_tui.engine.texts import run_text
from grammar_tui.lexing.lexer import compiled
from grammar_tui.lexing.tokens import Tokens
from grammar_tui.model.bits import members
from grammar_tui.notation.files.decoding import typed_input
from grammar_tui.parsing.dynamic import chart
from grammar_tui.parsing.trace import RunOptions
from grammar_tui.render.export.sexp import sexp
from tests.harness.support import CORPUS, cases, needs_corpus, read, read_file


def run(analysis, method, text, **options):
    return run_text(analysis, method, typed_input(text), RunOptions(**options))


def written(tree):
    if not isinstance(tree, lark.Tree):
        return (tree or "").replace("\n", "\\n").replace("\r", "\\r").replace("\t", "\\t")
    children = [written(child) for child in tree.children if child is not None]
    return f"({tree.data} {' '.join(children)})" if children else str(tree.data)


def theirs(parser, text):
    try:
        return written(parser.parse(text))
    except lark.UnexpectedInput:
        return None


def ours(trace):
    return sexp(trace)[:-1] if trace.accepted and not trace.tokens.by_name else None


def random_grammar(seed):
    chance = random.Random(seed)
    heads = ["start", "x", "_y", "z"][: chance.randint(1, 4)]
    terminals = ['"a"', '"b"', '"ab"', "A", "B", "_C", "A", "B"]

    def term(depth):
        if depth and chance.random() < 0.15:
            return chance.choice(["({})", "[{}]", "({})*", "({})+"]).format(f"{term(0)} | {term(0)} {term(0)}")
        word = chance.choice(heads if chance.random() < 0.4 else terminals)
        return chance.choice(["{}"] * 9 + ["{}?", "{}*", "{}+", "[{}]", "two{{{}}}"]).format(word)

    lines = ["two{t}: t t"]
    for head in heads:
        bodies = [" ".join(term(1) for _ in range(chance.choice([0, 1, 1, 2, 2, 2, 3]))) for _ in range(2)]
        bodies[0] += " -> named" * (head != "_y" and chance.random() < 0.2)
        bodies.insert(chance.randint(0, 2), chance.choice(terminals))
        sign = chance.choice(["", "", "!", "?" * (head != "_y")])
        lines.append(f"{sign}{head}{chance.choice(['', '', '', '.2', '.-1'])}: {' | '.join(bodies)}")
    patterns = ["/a+/", "/[ab]/", "/[ab]+/", "/ab?/", "/b ?/", "/b+a/", '"aa"', '"B"i', "/ ?a/"]
    for name, pattern in zip(["A", "B", "_C"], chance.sample(patterns, 3), strict=True):
        lines.append(f"{name}{chance.choice(['', '', '', '.2'])}: {pattern}")
    return "\n".join([*lines, chance.choice(["", '%ignore " "', "%ignore / +/", '%ignore " "\n%ignore "bb"'])])


def compare(seed, method):
    """How many trees were compared."""
    text, chance, trees = random_grammar(seed), random.Random(seed), 0
    try:
        parser = lark.Lark(text, parser=method)
    except lark.GrammarError:
        return 0
    analysis = read(text, "g.lark")
    for _ in range(12):
        given = "".join(chance.choices("aabb ", k=chance.randint(0, 6)))
        trace = run(analysis, method, given)
        if trace.stopped:  # Lark's parser would never end
            continue
        try:
            expected = theirs(parser, given)
        except RuntimeError:  # Lark fails when it finishes the start symbol both before and after ignored text
            assert trace.accepted, (seed, given)
            continue
        assert ours(trace) == expected, (seed, given)
        trees += expected is not None
    return trees


@pytest.mark.parametrize(("method", "grammars", "least"), [("earley", 70, 250), ("lalr", 120, 40)])
def test_random_grammars(method, grammars, least):
    assert sum(compare(seed, method) for seed in range(grammars)) > least


def trees_of_all_cuts(analysis, text):
    """Each distinct sequence of tokens is parsed by itself."""
    grammar, cuts = analysis.grammar, [{()}, *(set() for _ in text)]
    patterns = [(t, grammar.symbols[t].pattern) for t in grammar.terminals]
    for place in range(len(text)):
        for kind, pattern in [*patterns, *((None, pattern) for _, pattern in grammar.settings.ignore)]:
            if match := compiled(pattern).match(text, place):
                cuts[match.end()] |= {(*cut, (kind, match[0])) if kind else cut for cut in cuts[place]}
    counts = [analysis.run("earley", Tokens.of(grammar, [kind for kind, _ in cut])).trees for cut in cuts[-1]]
    return "infinite" if "infinite" in counts else sum(counts)


@pytest.mark.parametrize("leo_from", [0, chart.LEO_FROM])
def test_trees_are_counted_over_all_cuts(leo_from, monkeypatch):
    monkeypatch.setattr(chart, "LEO_FROM", leo_from)
    for seed in range(40):
        # Where a token can trade places with ignored text, some equal trees are counted apart.
        analysis, chance = read(random_grammar(seed).removesuffix('%ignore "bb"'), "g.lark"), random.Random(seed)
        for given in ("".join(chance.choices("aabb ", k=4)) for _ in range(3)):
            trace = run(analysis, "earley", given)
            assert trace.tokens.by_name or trace.trees == trees_of_all_cuts(analysis, given), (seed, given)


def test_right_recursion_takes_a_linear_chart():
    analysis = read('start: "x" start | "x"\n%ignore " "', "g.lark")
    short, long = (len(run(analysis, "earley", "x " * size).chart) for size in (200, 2000))
    assert long < 11 * short


@pytest.mark.parametrize("case", [case for case in cases("text.json") if case["inputs"]], ids=lambda case: case["name"])
@pytest.mark.parametrize("method", ["earley", "lalr"])
def test_cases(case, method):
    # Lark's LALR lexer joins all regexes in one, which breaks their groups.
    parser = lark.Lark(case["text"], parser="earley" if re.search(r"\\1|\?P<", case["text"]) else method)
    analysis = read(case["text"], case["file"])
    for text in case["inputs"]:
        assert ours(run(analysis, method, text)) == theirs(parser, text), text


@pytest.mark.parametrize(
    ("grammar", "text", "count"),
    [
        ('start: (A | B)+\nA: "a"\nB: "aa"', "aaaaa", 8),
        ('!start: start start | "a"\n%ignore " "', " a  a a  a ", 5),
        ('start: x "b"\n!x: "a" | "a "\n%ignore " "', "a b", 2),
        ('start: "a" GAP "b"\nGAP: " "\n%ignore GAP', "a   b", 1),
        ('start: "a" e e "b"\ne:\n%ignore " "\n%ignore "  "', "a    b  ", 1),
    ],
)
def test_cuts_are_counted_but_not_the_placing_of_ignored_text(grammar, text, count):
    analysis = read(grammar, "g.lark")
    traces = [run(analysis, "earley", text, tree=tree) for tree in range(count)]
    assert {trace.trees for trace in traces} == {count}
    assert len({sexp(trace) for trace in traces}) == count
    assert not analysis.has_table("lalr")


def test_an_ignored_literal_that_a_regex_matches_is_an_error_as_in_lark():
    text = 'start: CELL ("," CELL)*\nCELL: /[^,]+/\n%ignore " "'
    assert theirs(lark.Lark(text, parser="lalr"), "a, ") is None
    assert theirs(lark.Lark(text, parser="lalr"), "a, ,b") is None
    trace = run(read(text, "g.lark"), "lalr", "a, ,b")
    assert "ignored" in trace.tokens.faults[trace.errors[0].position]


def test_the_tree_is_the_same_under_a_top_down_method():
    text, given = 'start: "[" (x ",")* "]" y+\n?x: N | "(" N N ")" -> p\ny: N ";"\nN: /[0-9]/', "[1,(23),]4;5;"
    assert ours(run(read(text, "g.lark"), "ll1", given)) == theirs(lark.Lark(text), given)


def test_a_rejection_has_larks_place_and_expected_terminals():
    text = 'start: KEY "=" NUM+ | LABEL ":" KEY\nKEY: /[a-z]+/\nLABEL: /[a-z]+/\nNUM: /[0-9]+/\n%ignore " "'
    analysis, parser, compared = read(text, "g.lark"), lark.Lark(text), 0
    lark_names = {"=": "EQUAL", ":": "COLON"}
    for given in map("".join, itertools.product(["ab", " ", "=", ":", "1", "?"], repeat=3)):
        trace = run(analysis, "earley", given)
        assert "".join(map(trace.tokens.text, range(len(trace.tokens)))) == given.replace(" ", "")
        try:
            parser.parse(given)
            continue
        except lark.UnexpectedEOF as error:
            expected = (len(given), set(error.expected))
        except lark.UnexpectedCharacters as error:
            expected = (error.pos_in_stream, set(error.allowed or ()))
        found = trace.errors[0]
        names = [analysis.grammar.names[t] for t in members(found.expected) if t]
        place = [*trace.tokens.starts, len(given)][found.position]
        assert (place, {lark_names.get(name, name) for name in names}) == expected, given
        compared += 1
    assert compared > 150


PROGRAM = """\
import os

class Stack(Base):  # a comment
    def push(self, item,
             *more):
        if item in {1: [2,
   3]}:
\t\treturn -item ** 2

        # another
        for x in more: print(f"{x}")
total = 1 + \\
  2
"""


@needs_corpus
@pytest.mark.parametrize(
    ("name", "start", "texts"),
    [
        ("python", "file_input", [PROGRAM, PROGRAM.replace("\n", "\r\n"), "if x:\ny\n", "x = 1"]),
        ("vyper", "module", ["@external\ndef f(a: uint256) -> bool:\n    if a > 1:\n        pass\n    return True\n"]),
        ("cel", "expr", ['a.b(1, "x") > 2 ? [1, 2u] : {"k": !c}', "a + * b"]),
        ("hcl2", "start", ['a = 1\nblock "x" {\n  b = [1, 2]\n}\n']),
        ("pep508", "start", ['name[extra]>=1.0,<2; python_version < "3.9"']),
        ("mapfile", "start", ['MAP NAME "a" SIZE 4 3 LAYER TYPE POINT END END']),
    ],
)
def test_corpus(name, start, texts):
    path = CORPUS / "lark" / f"{name}.lark"
    analysis, postlex = read_file(path), PythonIndenter() if name in ("python", "vyper") else None
    # Lark's Earley fails on mapfile's declared terminal, and its LALR table for hcl2 is slow to make.
    for method in {"mapfile": ["lalr"], "hcl2": ["earley"]}.get(name, ["earley", "lalr"]):
        parser = lark.Lark.open(str(path), parser=method, start=start, postlex=postlex)
        expected = [theirs(parser, text) for text in texts]
        assert [ours(run(analysis, method, text)) for text in texts] == expected
    assert expected[0]
