"""Our tables for PLY and SLY files against the tools' own, cell by cell."""

import random

import pytest

from grammar_tui.explain.why.lr import why_settled
from grammar_tui.tables.lr.table import reductions_of
from tests.generators.python_files import actions_of, counts_of, random_file, tool_counts, tool_name
from tests.harness.support import ROOT, read, read_file, thorough
from tests.oracles.ply_and_sly import built, needs_tools


def ply(docstring, precedence="()"):
    lines = "\n".join(line if ":" in line else f"| {line}" for line in docstring.split(";"))
    return f"tokens = 'P Q X'.split()\nprecedence = {precedence}\ndef p_all(p):\n    '''{lines}'''\n"


def compare(path, tool):
    """False where the tool gives a reduction lookaheads that LALR(1) does not."""
    theirs, table = built(path, tool), read_file(path).lr_table("lalr")
    grammar = table.grammar
    assert grammar.notation == tool
    assert [len(rhs) for _, rhs in theirs.rules] == [len(rule.rhs) for rule in grammar.rules[1:]]
    names = dict(zip((rule.lhs for rule in grammar.rules[1:]), (lhs for lhs, _ in theirs.rules), strict=True))
    assert [{names[s]: t for s, t in table.gotos(state).items()} for state in range(table.size)] == theirs.gotos
    pairs = [
        ({tool_name(grammar, t) for t in grammar.in_order(mask)}, theirs.lookaheads[state, rule])
        for state in range(table.size)
        for rule, mask in reductions_of(table.automaton, state, "lalr")
        if rule
    ]
    assert all(ours <= own for ours, own in pairs)
    if any(ours != own for ours, own in pairs):
        return False
    assert actions_of(table) == theirs.actions
    assert counts_of(table) == tool_counts(theirs)
    assert bool(table.verdict.conflicts) == bool(table.clashes)
    assert all(why_settled(grammar, found).text for own in table.resolutions.values() for found in own)
    return True


@needs_tools
@pytest.mark.parametrize("tool", ["ply", "sly"])
@pytest.mark.parametrize("seeds", [range(80), thorough(range(80, 900))])
def test_random_grammars(tmp_path, tool, seeds):
    from ply.yacc import LALRError

    exact = 0
    for seed in seeds:
        path = tmp_path / f"g{seed}.py"
        path.write_text(random_file(random.Random(seed), tool))
        try:
            exact += compare(path, tool)
        except LALRError:  # PLY gives up where accepting meets a reduction
            assert read_file(path).verdict("lalr").counts["reduce_reduce"]
    assert exact >= 0.96 * len(seeds)


@needs_tools
@pytest.mark.parametrize(("name", "tool"), [("calc_ply.py", "ply"), ("calls_sly.py", "sly")])
def test_samples(name, tool):
    assert compare(ROOT / "sample_grammars" / name, tool)


@needs_tools
@pytest.mark.parametrize(
    ("rules", "precedence", "summary", "reason"),
    [
        ("e : e P e; e Q e; X", "[('left', 'P')]", "2 shift/reduce", "Q has none, which PLY takes for the lowest"),
        ("e : e P e; e P P; X", "[('nonassoc', 'P')]", "no conflicts", "fills it again from a later item"),
        ("s : P a; P b; Q b; Q a; a : X P; b : X Q", "()", "(PLY builds 1 item set again)", ""),
    ],
)
def test_quirks_are_told(tmp_path, rules, precedence, summary, reason):
    (tmp_path / "g.py").write_text(ply(rules, precedence))
    assert compare(tmp_path / "g.py", "ply")
    table = read_file(tmp_path / "g.py").lr_table("lalr")
    assert summary in table.verdict.reason
    assert reason in " ".join(why_settled(table.grammar, r).text for own in table.resolutions.values() for r in own)


def test_other_methods_have_no_twin_states():
    analysis = read(ply("s : P a; P b; Q b; Q a; a : X P; b : X Q"), "g.py")
    assert analysis.lr_table("ielr").size == analysis.lr_table("lalr").size - 1
