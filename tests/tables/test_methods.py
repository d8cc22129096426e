"""Every method against a brute-force reference, and what is particular to each."""

import itertools
from collections import Counter
from functools import cache

import pytest

import grammar_tui
from grammar_tui import LimitError
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.lessons import LESSONS, lesson
from grammar_tui.parsing.drivers import earley
from grammar_tui.parsing.trace import RunOptions
from tests.harness.driver import debug
from tests.harness.support import SAMPLES, read, run, thorough
from tests.oracles import reference

EXPR = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id"
WORDS = [word for size in range(4) for word in itertools.product("abc", repeat=size)]


def count_trees(rules, word):
    """For a grammar without cycles."""
    heads = reference.heads_of(rules)
    sound = [rule for number, rule in reference.Reference(rules).rules.items() if number]
    least = {head: min(map(len, reference.language(rules, 3, head)), default=4) for head in heads}

    @cache
    def count(symbols, text):
        if not symbols or len(text) < sum(least.get(symbol, 1) for symbol in symbols):
            return int(not symbols and not text)
        if len(symbols) > 1:
            room = len(text) - sum(least.get(symbol, 1) for symbol in symbols[1:])
            cuts = range(least.get(symbols[0], 1), room + 1)
            return sum(count(symbols[:1], text[:n]) * count(symbols[1:], text[n:]) for n in cuts)
        if symbols[0] not in heads:
            return int(text == symbols)
        return sum(count(tuple(body), text) for head, body in sound if head == symbols[0])

    return count(("S",), word)


def grammars(seeds):
    for seed in seeds:
        rules = reference.random_rules(seed, nonterminals=3)
        # Half are free of ε-rules, or the precedence methods would hardly ever claim one.
        yield seed, [(head, body or ["c"]) for head, body in rules] if seed % 2 else rules


@pytest.mark.parametrize("method", METHODS)
def test_each_method_that_claims_a_grammar_agrees_with_brute_force(method):
    claimed = 0
    for seed, rules in grammars(range(110)):
        analysis = read(reference.as_bnf(rules))
        if not analysis.verdict(method).ok:
            continue
        claimed += 1
        sentences, cyclic = reference.language(rules, 3), any(d.code == "cycle" for d in analysis.diagnostics)
        for word in WORDS:
            trace = run(analysis, method, " ".join(word))
            assert trace.accepted == (word in sentences), (seed, word)
            if trace.accepted:
                applied = trace.rules if trace.top_down else trace.rules[::-1]
                assert reference.derive(rules, applied, "S", not trace.top_down) == list(word), (seed, word)
            if trace.trees is not None and not cyclic:
                assert trace.trees == count_trees(rules, word), (seed, word)
            elif trace.accepted and method not in (
                "operator",
                "topdown",
                "bottomup",
                "earley",
                "cyk",
                "glr",
                "allstar",
            ):
                assert count_trees(rules, word) == 1, (seed, word)
    assert claimed > 15


@pytest.mark.parametrize("method", ["precedence", "operator", "bounded", "llk", "lrk"])
def test_a_method_that_does_not_suit_never_accepts_wrongly_and_owns_up(method):
    for seed, rules in grammars(range(30)):
        grammar, sentences = grammar_tui.loads(reference.as_bnf(rules), k=2), reference.language(rules, 2)
        for word in WORDS[:13]:
            result = grammar.parse(" ".join(word), method)
            assert (result["accepted"] or result.get("is_sentence", False)) == (word in sentences), (seed, word)


def test_leo_items_change_neither_counts_nor_trees(monkeypatch):
    cases = [(read(reference.as_bnf(rules)), rules) for _, rules in grammars(range(80))]
    plain = [[run(analysis, "cyk", " ".join(w)).trees for w in WORDS] for analysis, _ in cases]
    monkeypatch.setattr(earley, "LEO_FROM", 0)
    for (analysis, rules), expected in zip(cases, plain, strict=True):
        traces = [run(analysis, "earley", " ".join(word)) for word in WORDS]
        assert [trace.trees for trace in traces] == expected
        assert all(
            reference.derive(rules, t.rules, "S") == list(w) for t, w in zip(traces, WORDS, strict=True) if t.trees
        )


@pytest.mark.parametrize("text", ["L -> X L | X\nX -> x", "L -> L X | X\nX -> x"])
def test_earley_is_linear_on_lists(text):
    short, long = (len(run(read(text), "earley", "x " * size).chart) for size in (500, 5000))
    assert long < 10.1 * short


@pytest.mark.parametrize("method", ["earley", "cyk"])
def test_every_tree_can_be_had(method):
    analysis = read("E -> E + E | n")
    assert len({tuple(run(analysis, method, "n+n+n+n+n", RunOptions(tree=n)).rules) for n in range(14)}) == 14


def test_classes_never_contradict_their_inclusions():
    inside = [("ll1", "llk"), ("ll1", "lr1"), ("llk", "lrk"), ("lr0", "slr"), ("slr", "lalr"), ("lalr", "lr1")]
    inside += [("lr1", "lrk"), ("precedence", "bounded"), ("precedence", "lr1"), ("bounded", "lrk")]
    seen = Counter()
    for seed, rules in grammars(range(150)):
        classes = grammar_tui.loads(reference.as_bnf(rules)).classify()["classes"]
        assert [pair for pair in inside if classes[pair[0]]["ok"] and classes[pair[1]]["ok"] is False] == [], seed
        assert classes["ll1"]["ok"] == (classes["llk"]["ok"] and classes["llk"]["k"] == 1), seed
        assert classes["lr1"]["ok"] == bool(classes["lrk"]["ok"] and classes["lrk"]["k"] == 1), seed
        seen.update(key for key, verdict in classes.items() if verdict["ok"])
    assert len(seen) == 13


@pytest.mark.parametrize(
    ("text", "method", "expected"),
    [
        ("S -> a A a a | b A b a\nA -> b | ε", "llk", {"ok": True, "k": 2, "strong": False}),
        ("S -> a b c | a b d", "llk", {"ok": True, "k": 3, "strong": True}),
        ("S -> A x y | B x z\nA -> a\nB -> a", "lrk", {"ok": True, "k": 2}),
        ("S -> a A | b B\nA -> c\nB -> c", "bounded", {"ok": True, "m": 1, "n": 0}),
        ("S -> a A | b B\nA -> x A | c\nB -> x B | c", "bounded", {"ok": False}),
        (EXPR, "bounded", {"ok": True, "m": 1, "n": 1}),
        (EXPR, "operator", {"ok": True}),
        ("%left +\n%left *\nE -> E + E | E * E | n", "operator", {"ok": True}),
        ("S -> A B | ε\nA -> a\nB -> a", "precedence", {"reason": "ε-rules (2); equal right sides (rules 3 and 4)"}),
    ],
)
def test_verdicts(text, method, expected):
    assert grammar_tui.loads(text).check(method)["methods"][method].items() >= expected.items()


def test_precedence_functions_of_the_book():
    sets = grammar_tui.loads("E -> E + T | T\nT -> T * F | F\nF -> id").table("operator")["sets"]
    assert sets["LEADING"]["E"] == ["+", "*", "id"]
    assert sets["Precedence functions"] == {
        "+": ["f=2", "g=1"],
        "*": ["f=4", "g=3"],
        "id": ["f=4", "g=5"],
        "$": ["f=0", "g=0"],
    }
    clashing = grammar_tui.loads("E -> E + E | n").table("operator")["sets"]["Precedence functions"]
    assert sorted(clashing["none, for this cycle"]) == ["f(+)", "g(+)"]


def test_limits_are_named():
    with pytest.raises(LimitError, match="200 tokens"):
        grammar_tui.loads("S -> a S | a").parse("a" * 201, "cyk")
    with pytest.raises(LimitError, match="200,000 steps"):
        grammar_tui.loads("S -> a S | ε").parse("a", "bottomup")
    with pytest.raises(LimitError, match="limit of 3"):
        grammar_tui.loads("S -> a", k=4).table("llk")


def test_the_rounds_end_at_the_sets():
    for _, rules in grammars(range(40)):
        analysis, slow = read(reference.as_bnf(rules)), reference.Reference(rules)
        for title, sets in zip(LESSONS, (slow.first, slow.follow), strict=False):
            lines = [
                reason.text.partition(" = ")
                for reason in lesson(analysis, "lalr", title)[-1].reasons
                if " = " in reason.text
            ]
            assert all(set(found.split()) - {"∅"} == {s or "ε" for s in sets[name[-2]]} for name, _, found in lines)
            assert lines


# The ranges of ABNF make many terminals, which is slow for the methods that look at several.
@pytest.mark.parametrize("path", [thorough(p) if p.suffix == ".abnf" else p for p in SAMPLES], ids=lambda p: p.name)
def test_every_sample_with_the_other_methods(cli, path):
    for method in ("precedence", "operator", "bounded", "llk", "lrk", "earley", "cyk"):
        for command in ("table", "parse"):
            status, out, err = cli(command, path, "-m", method)
            assert out if status < 2 else "limit" in err


async def test_simple_precedence_on_screen():
    async with debug("S -> a S S b | c", "precedence", "accb") as ui:
        await ui.press(*"nnnnnn")
        assert "⟦⋖ a ≐ S ≐ S ≐ b⟧ ⋗" in ui.screen
        assert "LS" in ui.pane(2)
        await ui.press("G")
        assert "the rules were 2 2 1" in ui.screen
    async with debug(EXPR, "precedence") as ui:
        await ui.press("x", "enter")
        assert "is in LS(" in ui.screen
        await ui.press("end", "enter")
        await ui.settle()
        assert "+T1 -> T" in ui.screen
        await ui.press("enter")
        assert "[simple precedence ✓]" in ui.lines()[0]


@pytest.mark.parametrize(("method", "shown"), [("earley", "[E → E + E •, 0]"), ("cyk", "len n")])
async def test_charts_and_their_trees(method, shown):
    async with debug("E -> E + E | n", method, "n+n+n") as ui:
        await ui.press("n", "enter")
        assert "predict" in ui.screen or "tokens 2 to 2" in ui.screen
        await ui.press("escape", "G")
        assert shown in ui.pane(3)
        assert "tree 1 of 2" in ui.pane(5)
        first = ui.session.trace.rules
        await ui.press("full_stop")
        assert "tree 2 of 2" in ui.pane(5)
        assert ui.session.trace.rules != first


@pytest.mark.parametrize("method", ["topdown", "bottomup"])
async def test_dead_ends_are_steps(method):
    async with debug("S -> S a | a S b | a | b", method, "aaba") as ui:
        await ui.enter("colon", str(ui.session.trace.moves.index(12) + 1))
        assert "a dead end, so go back to step" in ui.screen
        await ui.press(*"nn5jo", "G")
        assert "accept" in ui.screen


async def test_classes_and_walk_throughs():
    async with debug("lalr.bnf") as ui:
        await ui.press("K")
        assert "right-linear" in ui.screen
        await ui.press("j", "j", "j", "enter")
        assert "[s6/r5]" in ui.screen
        await ui.enter("T", "subset")
        await ui.press("n", "n")
        assert "This kernel is new: state 2." in ui.screen
        await ui.press("escape")
        await ui.enter("T", "viable")
        await ui.pilot.press(*"L=")
        await ui.press("enter", "G")
        assert "The DFA is in state 6" in ui.screen


def test_lr2_item_sets_are_listed():
    items = grammar_tui.loads("S -> A x y | B x z\nA -> a\nB -> a").table("lrk")["sets"]["Item sets"]
    assert ["[A → a •, x y]", "[B → a •, x z]"] in items.values()
