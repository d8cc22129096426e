"""The tokenizer, the drivers and their trees."""

import itertools

import pytest

import grammar_tui
from grammar_tui.lexing import watchdog
from grammar_tui.model.forest import NONE
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.render.lines import plain
from grammar_tui.render.tree import derivation_line, drawn, outline
from tests.harness.support import SAMPLES, names, read, read_file, run
from tests.oracles import reference

EXPR = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id"
METHODS = ["ll1", "lr0", "slr", "lalr", "lr1"]


def words(longest, letters="abc"):
    return [word for size in range(longest + 1) for word in itertools.product(letters, repeat=size)]


@pytest.mark.parametrize("method", METHODS)
def test_runs_agree_with_the_language(method):
    """Without conflicts: exactly the sentences, and exactly the tokens that could come. With them: only sentences."""
    clean = 0
    for seed in range(150):
        rules = reference.random_rules(seed)
        analysis = read(reference.as_bnf(rules))
        sentences, exact = reference.language(rules, 3), analysis.verdict(method).ok
        prefixes = reference.prefixes(rules, 4) if exact else None
        clean += exact
        for word in words(3):
            trace = run(analysis, method, " ".join(word))
            if trace.accepted:
                applied = trace.rules if trace.top_down else trace.rules[::-1]
                assert reference.derive(rules, applied, "S", not trace.top_down) == list(word), (seed, word)
            if exact:
                assert trace.accepted == (word in sentences), (seed, word)
            if exact and not trace.accepted:
                read_so_far = word[: trace.errors[0].position]
                expected = {t for t in "abc" if (*read_so_far, t) in prefixes} | (
                    {"$"} if read_so_far in sentences else set()
                )
                assert names(analysis.grammar, trace.errors[0].expected) == expected, (seed, word)
                assert word[len(read_so_far) :][:1] not in [(t,) for t in expected]
    assert clean > 25


@pytest.mark.parametrize(
    ("text", "method", "given", "reason"),
    [
        ("Seq -> Gap Seq x | End\nGap -> ε\nEnd -> ε", "lalr", "x", "reduce by Gap → ε for ever"),
        ("S -> A x\nB -> A\nA -> B | t\n%start T\nT -> C x\nC -> A", "lalr", "t x", "for ever"),
        (EXPR, "ll1", "id", "E is left-recursive"),
        ("A -> N A x | y\nN -> ε", "ll1", "y x", "A is left-recursive"),
    ],
)
def test_an_endless_run_is_stopped_with_the_reason(text, method, given, reason):
    result = grammar_tui.loads(text).parse(given, method, steps=True)
    assert not result["accepted"]
    assert reason in result["stopped"]
    assert len(result["steps"]) < 10


def test_a_long_run_of_reductions_is_not_taken_for_a_loop():
    assert grammar_tui.loads("L -> x L | ε").parse("x " * 3000)["accepted"]


@pytest.mark.parametrize(
    ("text", "given", "tokens"),
    [
        (EXPR, "id+id*(id)", "id + id * ( id )"),
        (EXPR, "id + id $", "id + id"),
        (EXPR, "id+id$", "id + id"),
        ("S -> < S | <= S | = S | n", "<=<n", "<= < n"),
        ("S -> a S | ε", "ε", ""),
        ("%token ID /[a-z]+/\nS -> if ID", "if iffy", "if ID"),
        ("%token ID /[a-z]+/\nS -> ID + ID", "ID+x", "ID + ID"),
        ("%token N /\\d+/\n%ignore /--.*/\nS -> N N", "1 -- one\n22", "N N"),
        ("%token PLUS '+'\nS -> n '+' n PLUS", "n+n+", "n PLUS n PLUS"),
        ("S ::= [1-9] [0-9]* 'e' [a-z]", "110ee", "[1-9] [0-9] [0-9] e [a-z]"),
        ("S -> 'GROUP BY' x", "GROUP BY x", "GROUP BY x"),
        ("S -> a ' ' b", "a b", "a   b"),
    ],
)
def test_tokenizer(text, given, tokens):
    result = grammar_tui.loads(text).parse(given)
    assert (" ".join(result["tokens"]), result["accepted"]) == (tokens, True)


def test_unknown_text_is_an_error_at_its_place():
    (error,) = grammar_tui.loads(EXPR).parse("id +\n  foo * id")["errors"]
    assert (error["position"], error["line"], error["column"], error["expected"]) == (2, 2, 3, ["(", "id"])
    assert "no terminal matches foo" in error["message"]


def test_a_runaway_regex_is_stopped(monkeypatch):
    monkeypatch.setattr(watchdog, "MAX_SECONDS_PER_TOKEN", 0.1)
    with pytest.raises(grammar_tui.SourceError, match="regular expression"):
        grammar_tui.loads("%token A /(a+)+b/\nS -> A").parse("a" * 60)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_every_sample_has_an_example_that_it_can_cut(path):
    analysis = read_file(path)
    assert "Example input:" in analysis.source.text
    trace = run(analysis, "earley", analysis.example("lalr"))
    assert min(trace.tokens.kinds) > 0
    assert trace.accepted == (path.stem != "late_error")


def test_a_generated_example_is_a_sentence():
    for seed in range(60):
        rules = reference.random_rules(seed)
        word = tuple(read(reference.as_bnf(rules)).example("lalr").split())
        assert reference.derives(rules, word), seed


def test_the_forest_grows():
    forests = StepForests(run(read(EXPR), "lalr", "id + id"))
    assert [plain(line).rstrip() for line in drawn(forests.at(7))] == [
        "E  + ⟦F⟧",
        "│     │",
        "T     id",
        "│",
        "F",
        "│",
        "id",
    ]
    forests = StepForests(run(read("S -> ( S ) S | ε"), "ll1", "( )"))
    assert [plain(line) for line in outline(forests.at(3))] == ["S", "├ (", "├ S ε", "├ ⟦)⟧", "└ S"]


@pytest.mark.parametrize("method", ["ll1", "lalr"])
@pytest.mark.parametrize("rightmost", [False, True])
def test_derivations_equal_the_reference(method, rightmost):
    rules = [("S", ["(", "S", ")", "S"]), ("S", [])]
    forest = StepForests(run(read(reference.as_bnf(rules)), method, "(())()")).forest
    applied = [forest.rules[node] for node in (forest.rightmost if rightmost else forest.leftmost)]
    for done in range(len(applied) + 1):
        form = plain(derivation_line(forest, rightmost, done, 80))[2:].split()
        assert form == reference.derive(rules, applied[:done], "S", rightmost)
    assert form == list("(())()")
    assert [forest.tokens[node] for node in range(len(forest)) if forest.rules[node] == NONE] == list(range(6))


def test_a_regex_for_a_newline_keeps_it_among_names():
    assert run(read("%token NL /\\n/\nS -> n NL"), "lalr", "n\n").accepted
