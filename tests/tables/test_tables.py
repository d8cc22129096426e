"""Sets and tables against the worked cases and the by-definition reference."""

import itertools

import pytest

import grammar_tui
from grammar_tui import LimitError
from tests.harness.support import cases, read
from tests.oracles import reference

WORKED = cases("worked.json")
LR_METHODS = ["lr0", "slr", "lalr", "lr1"]


def tidy(value):
    """The order inside a set or a cell carries no meaning."""
    if isinstance(value, dict):
        return {key: tidy(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [tidy(inner) for inner in value] if value and isinstance(value[0], dict) else sorted(value)
    return value


def worked(part):
    found = [(case, entry) for case in WORKED for entry in case.get(part, ())]
    return [pytest.param(case, entry, id=f"{case['name']}-{n}") for n, (case, entry) in enumerate(found)]


@pytest.mark.parametrize("case", [case for case in WORKED if "sets" in case], ids=lambda case: case["name"])
def test_worked_sets(case):
    sets = grammar_tui.loads(case["grammar"]).sets()
    assert tidy({key: sets[key] for key in case["sets"]}) == tidy(case["sets"])


@pytest.mark.parametrize(("case", "method"), worked("tables"))
def test_worked_tables(case, method):
    table = grammar_tui.loads(case["grammar"]).table(method)
    assert tidy(table.get("states") or table["rows"]) == tidy(case["tables"][method])


@pytest.mark.parametrize(("case", "run"), worked("runs"))
def test_worked_runs(case, run):
    result = grammar_tui.loads(case["grammar"]).parse(run["input"], run["method"])
    assert {key: result[key] for key in run if key != "input"} == {key: run[key] for key in run if key != "input"}


@pytest.mark.parametrize("batch", range(8))
def test_random_grammars_equal_the_reference(batch):
    for seed in range(batch * 60, batch * 60 + 60):
        rules = reference.random_rules(seed, nonterminals=5)
        ours, slow = grammar_tui.loads(reference.as_bnf(rules)), reference.Reference(rules)
        heads = reference.heads_of(rules)
        sets = tidy(ours.sets())
        assert sets["nullable"] == sorted(head for head in heads if "" in slow.first[head]), seed
        assert sets["first"] == {head: sorted(slow.first[head] - {""}) for head in heads}, seed
        assert sets["follow"] == {head: sorted(slow.follow[head]) for head in heads}, seed
        assert ours.table("ll1")["rows"] == slow.ll1(), seed
        for method in LR_METHODS:
            expected = slow.lr(method)
            assert tidy(ours.table(method)["states"]) == expected, (seed, method)
            cells = [cell for row in expected for cell in row["action"].values()]
            reductions = [sum(action[0] == "r" for action in cell) for cell in cells]
            verdict = ours.check(method)["methods"][method]
            assert verdict["shift_reduce"] == sum(0 < n < len(cell) for n, cell in zip(reductions, cells, strict=True))
            assert verdict["reduce_reduce"] == sum(max(n - 1, 0) for n in reductions)


@pytest.mark.parametrize("method", ["lr0", "lalr", "lr1"])
def test_item_sets_equal_the_reference(method):
    for seed in range(100):
        rules = reference.random_rules(seed)
        states = grammar_tui.loads(reference.as_bnf(rules)).states(method)["states"]
        for ours, items in zip(states, reference.Reference(rules).item_sets(method)[0], strict=True):
            found = [(i["rule"], i["dot"], ahead) for i in ours["items"] for ahead in i.get("lookaheads", [None])]
            assert set(found) == set(items), seed
            if method != "lalr":
                assert [(i["rule"], i["dot"]) for i in ours["items"]] == list(dict.fromkeys(i[:2] for i in items))


def test_lalr_names_the_states_that_it_merges():
    states = grammar_tui.loads("S -> C C\nC -> c C | d").states("lalr", merged=True)["states"]
    assert [state["merges"] for state in states] == [[0], [1], [2], [3, 6], [4, 7], [5], [8, 9]]


def test_precedence_settles_and_is_recorded():
    analysis = read("%nonassoc <\n%left +\n%right ^\nE -> E < E | E + E | E ^ E | n")
    table, number = analysis.table("lalr"), analysis.grammar.by_name
    assert table.verdict.counts == {"states": 9, "shift_reduce": 0, "reduce_reduce": 0, "resolved": 9}
    rows = {rule: state for state in range(9) for rule, _ in table.reductions[state]}
    outcomes = [[table.settled(rows[rule], number[sign])[0].outcome for sign in "<+^"] for rule in (1, 2, 3)]
    assert outcomes == [["error", "shift", "shift"], ["reduce", "reduce", "shift"], ["reduce", "reduce", "shift"]]
    assert [str(action) for action in table.actions(rows[1], number["<"])] == ["err"]


def test_a_tie_in_precedence_alone_stays_a_conflict():
    assert read("%precedence +\nE -> E + E | n").verdict("lalr").conflicts == 1


def test_lr0_mentions_the_end_marker_only_where_it_matters():
    assert "end marker" in read("S -> S a | b").verdict("lr0").reason
    assert "end marker" not in read("S -> a S | b").verdict("lr0").reason


def test_a_cycle_is_in_no_class():
    methods = grammar_tui.loads("Top -> Ping\nPing -> Pong | t\nPong -> Ping").check()["methods"]
    assert not any(verdict["ok"] for verdict in methods.values())
    assert methods["lalr"]["reduce_reduce"] == 1


def test_the_state_limit_is_named():
    grammar = grammar_tui.loads("E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id", max_states=15)
    with pytest.raises(LimitError, match="15 states"):
        grammar.table("lr1")
    verdict = grammar.check()["methods"]["lr1"]
    assert verdict["ok"] is None
    assert "--max-states" in verdict["reason"]


def test_a_long_chain_and_a_wide_rule_need_no_recursion():
    chain = "".join(f"n{a} -> n{b}\n" for a, b in itertools.pairwise(range(3000))) + "n2999 -> "
    grammar = grammar_tui.loads(chain + " | ".join(f"t{n}" for n in range(1500)))
    assert all(grammar.check(method)["methods"][method]["ok"] for method in ("ll1", "lalr", "lr1"))
    assert len(grammar.parse("t7")["rules"]) == len(grammar.parse("t7", "ll1")["rules"]) == 3000
