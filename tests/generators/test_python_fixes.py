"""PLY and SLY must take every fix, with the count that we claim, and its actions must still find their values."""

import random

import pytest

from grammar_tui.explain.conflicts.explorer import explorable
from grammar_tui.explain.fixes.trial import try_fixes
from grammar_tui.explain.rewriting import rewritten
from grammar_tui.notation.editing.outline import CannotEdit
from tests.generators.python_files import counts_of, random_file, tool_counts, tool_name
from tests.generators.test_python_tables import compare
from tests.harness.support import ROOT, read, read_file, run, thorough
from tests.oracles.ply_and_sly import built, needs_tools, values


def trials(analysis):
    return [try_fixes(analysis, "lalr", problem) for problem in explorable(analysis, "lalr").problems()[:2]]


def sentences(analysis, chance):
    drawn = (analysis.shortest.random_sentence(chance, 9)[0] for _ in range(12))
    texts = {"".join(tool_name(analysis.grammar, t).lower() for t in tokens if t) for tokens in drawn}
    return sorted(text for text in texts if run(analysis, "lalr", text).accepted)


@needs_tools
@pytest.mark.parametrize("tool", ["ply", "sly"])
@pytest.mark.parametrize("seeds", [range(5), thorough([*range(5, 35), 155, 197])])
def test_the_tools_take_every_fix(tmp_path, tool, seeds):
    offered = 0
    for seed in seeds:
        text = random_file(random.Random(seed), tool, brackets=seed % 4 == 3, share=0.3 * (seed % 2))
        for found in trials(read(text, "g.py")):
            assert not [title for title in found.failed if "internal error" in title]
            for fix in (fix for fix in found.fixes if not fix.method):
                offered += 1
                path = tmp_path / f"g{offered}.py"
                path.write_text(fix.text)
                new = read_file(path)
                if new.written_sets.units[new.grammar.start] and new.verdict("lalr").counts["reduce_reduce"]:
                    continue  # PLY may give up on a start symbol that derives itself
                if compare(path, tool):
                    assert sum(tool_counts(built(path, tool))[1:]) == fix.after
                # Each action joins the values of its symbols, so those that ran give pieces of the text, in order.
                if not new.verdict("lalr").conflicts and "[ " not in text and "{ " not in text:
                    texts = sentences(new, random.Random(seed))
                    for own, value in zip(texts, values(path, tool, texts), strict=True):
                        letters = iter(own)
                        assert all(letter in letters for letter in value or "")
    assert offered >= len(seeds) // 2


@needs_tools
@pytest.mark.parametrize(
    ("name", "tool", "text", "value"),
    [
        (
            "calc_ply.py",
            "ply",
            "if a then if b then c = 1 else c = 2",
            ("if", "a", ("if", "b", ("=", "c", 1), ("=", "c", 2)), None),
        ),
        ("calls_sly.py", "sly", "let a = 1 * 2 + f(3, 4)", ("a", ("+", ("*", 1, 2), ("f", 3, 4)))),
    ],
)
def test_cures_keep_what_the_samples_compute(tmp_path, name, tool, text, value):
    (found,) = trials(read_file(ROOT / "sample_grammars" / name))
    results = []
    for number, fix in enumerate(found.fixes):
        path = tmp_path / f"g{number}.py"
        path.write_text(fix.text)
        assert counts_of(read_file(path).lr_table("lalr")) == tool_counts(built(path, tool))
        results += values(path, tool, [text]) if not fix.after else []
    assert len(results) > 1
    assert results[0] == value
    assert set(results) <= {value, *values(ROOT / "sample_grammars" / name, tool, [text])}


OPTION = """tokens = 'A', 'B', 'C'
t_A, t_B, t_C = 'a', 'b', 'c'

def p_s(p):
    '''s : maybe A B
         | A C'''
    {code}

def p_maybe(p):
    '''maybe : C
             | '''

def p_error(p):
    raise SyntaxError
"""


@needs_tools
def test_a_function_is_copied_where_its_rules_need_other_indices(tmp_path):
    (found,) = trials(read(OPTION.format(code="p[0] = p[2] + str(p.lexpos(2))  # kept"), "g.py"))
    fix = found.fixes[0]
    (tmp_path / "g.py").write_text(fix.text)
    assert values(tmp_path / "g.py", "ply", ["ab", "cab", "ac"]) == ["a0", "a1", "c1"]
    assert fix.text.count("# kept") == 2
    assert "renumbered" in " ".join(fix.notes)


@pytest.mark.parametrize("code", ["p[0] = p[1]", "p[0] = len(p)", "p[0] = p[1:]", "print(p)"])
def test_a_fix_that_takes_away_a_value_is_advice(code):
    (found,) = trials(read(OPTION.format(code=code), "g.py"))
    assert not [fix for fix in found.fixes if fix.compared is not None and "s : A B" in fix.text]
    assert found.advice[0].adapt == (5,)


def test_slys_expected_conflicts_follow_a_fix():
    text = (ROOT / "sample_grammars/calls_sly.py").read_text("utf-8")
    analysis = read(text.replace("CallLexer.tokens\n", "CallLexer.tokens\n    expected_shift_reduce = 4\n"), "g.py")
    assert analysis.verdict("lalr").passes
    assert "expected_shift_reduce = 0" in trials(analysis)[0].fixes[0].text


@needs_tools
def test_a_transformation_is_written_into_the_functions(tmp_path):
    result = rewritten(read_file(ROOT / "sample_grammars/calc_ply.py"), "left-factor", None)
    (tmp_path / "g.py").write_text(result.text)
    assert compare(tmp_path / "g.py", "ply")
    assert "Mend the actions" in result.warning
    with pytest.raises(CannotEdit, match="cannot be written into the file's functions"):
        rewritten(read_file(ROOT / "sample_grammars/calls_sly.py"), "left-factor", None)
