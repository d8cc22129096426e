"""Answers worked out by the reference are right, others are not, and every question has a hint and a reason."""

import pytest

from grammar_tui.families.registry import family_of
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.practice.classes import CLASSES
from grammar_tui.practice.drills import DRILLED, drills_for, questions_of
from grammar_tui.practice.exercises import exercise
from grammar_tui.practice.sitting import Score, Sitting
from tests.harness.support import ROOT, SAMPLES, read, read_file, rules_of, run, thorough
from tests.oracles import reference

EXPR = read_file(ROOT / "sample_grammars" / "expr.bnf")


def drills(analysis, method, text=None):
    family, trace = family_of(analysis.table(method)), run(analysis, method, text or analysis.example(method))
    return {key: list(questions_of(key, analysis.sets_for(method), family, trace)) for key in drills_for(family, trace)}


def words(found, gap=" "):
    return gap.join(sorted(map(str, found))) or "none"


@pytest.mark.parametrize("seed", range(25))
def test_sets_and_cells_agree_with_the_reference(seed):
    rules = [rule for n, rule in reference.Reference(reference.random_rules(seed)).rules.items() if n]
    analysis = read(reference.as_bnf(rules))
    known = reference.Reference(rules_of(analysis.grammar))
    heads = known.heads - {reference.START}
    right = {"Which nonterminals are nullable?": {head for head in heads if "" in known.first[head]}}
    right |= {f"FIRST({head}) = ?": known.first[head] - {""} for head in heads}
    right |= {f"FOLLOW({head}) = ?": known.follow[head] for head in heads}
    for question in drills(analysis, "ll1")["sets"]:
        assert question.mark(words(right[question.text])) is None
        for other in heads if "nullable" in question.text else known.terminals:
            mistake = question.mark(words(right[question.text] ^ {other}))
            assert mistake.hint.startswith("1 missing" if other in right[question.text] else "1 too many")
            assert mistake.reasons[1:]
    for method in ("ll1", "lr0", "slr", "lalr", "lr1"):
        if method == "ll1":
            cells = {f"M[{a}, {b}] = ?": cell for a, row in known.ll1().items() for b, cell in row.items()}
        else:
            rows = list(enumerate(known.lr(method)))
            cells = {f"ACTION[{n}, {t}] = ?": cell for n, row in rows for t, cell in row["action"].items()}
            cells |= {f"GOTO[{n}, {s}] = ?": [cell] for n, row in rows for s, cell in row["goto"].items()}
        for question in drills(analysis, method)["table"]:
            cell = cells.pop(question.text, [])
            assert question.mark(words(cell, "/")) is None
            assert question.mark(words(cell[1:], "/") if cell else "s1" if "ACTION" in question.text else "1")
        assert not cells


@pytest.mark.parametrize("key", ["slr", "lalr", "lr1"])
def test_states_agree_with_the_reference(key):
    analysis = read(exercise(key, 3).text)
    known, asked = reference.Reference(rules_of(analysis.grammar)), iter(drills(analysis, key)["states"])
    states, moves = known.collection(key == "lr1")
    for items, row in zip(states, moves, strict=True):
        added = [item for item in items if item[0] and not item[1]]
        assert next(asked).mark(words({rule for rule, _, _ in added})) is None
        for head in dict.fromkeys(known.rules[rule][0] for rule, _, ahead in added if ahead):
            assert next(asked).mark(words({ahead for rule, _, ahead in added if known.rules[rule][0] == head})) is None
        assert next(asked).mark(words(row)) is None
        for target in row.values():
            question = next(asked)
            assert question.mark(words({f"{rule}.{dot}" for rule, dot, _ in states[target] if dot})) is None
            assert question.mark("0.0")
    assert next(asked, None) is None


def own_answers_are_right(analysis, methods):
    for method in methods:
        for questions in drills(analysis, method).values():
            for question in questions:
                assert question.mark(question.right) is None, (method, question.text, question.right)
                assert question.why()
                for typed in (
                    "none",
                    "0",
                    "1",
                    "r1",
                    "s1",
                    "shift",
                    "<",
                    "9" * 5000,
                    "²",
                    "[b]",
                    "->",
                    ".",
                    "1.9",
                    ";",
                ):
                    try:
                        mistake = question.mark(typed)
                    except GrammarTuiError:
                        continue
                    assert mistake is None or mistake.hint


@pytest.mark.parametrize("key", CLASSES)
def test_the_answer_that_is_shown_can_be_typed(key):
    own_answers_are_right(read(exercise(key, 1).text), [CLASSES[key].method])


@pytest.mark.parametrize("path", [thorough(path) for path in SAMPLES])
def test_the_samples(path):
    if path.suffix != ".l" and len((analysis := read_file(path)).grammar.rules) <= 30:
        own_answers_are_right(analysis, DRILLED)


def test_terminals_that_look_like_the_syntax_of_an_answer():
    analysis = read('S -> S "," A | S ";" A | S "." "1" | A\nA -> "-" | "{" A "}" | "/" | "none" A A | "x y"')
    own_answers_are_right(analysis, ["ll1", "lr1", "precedence"])


def test_the_books_parse():
    found = drills(EXPR, "slr", "id * id")
    moves = ["s5", "reduce F -> id", "r4", "shift", "Shift 5", "R6", "T → T * F", "reduce by rule 2", "acc"]
    for question, move in zip(found["moves"], moves, strict=True):
        assert question.mark(move) is None
        assert question.mark("error")
        assert question.mark("r1")
    for question, handle in zip(found["handle"], ["1", "F", "id", "T * F", "1-1"], strict=True):
        assert question.mark(handle) is None
    assert "further left" in found["handle"][0].mark("3").hint
    with pytest.raises(GrammarTuiError, match="several places"):
        found["handle"][0].mark("id")


def test_the_other_action_of_a_conflict_is_not_wrong():
    question = drills(read("E -> E + E | n"), "slr", "n + n + n")["moves"][5]
    with pytest.raises(GrammarTuiError, match="conflict"):
        question.mark("r1")


def test_a_hint_comes_first_and_then_the_reason():
    sitting = Sitting(drills(EXPR, "slr")["sets"], Score())
    for typed in ("none", "nonsense", "", "id", "id, (", "id"):
        sitting.answer(typed)
    assert [reason.text[:15] for reason in sitting.feedback] == ["✗ Not id. Try a", "Hint: 1 missing"]
    sitting.answer("id +")
    assert "F can begin with (." in [reason.text for reason in sitting.feedback]
    sitting.answer("")
    sitting.skip()
    assert str(sitting.total) == "1 right · 1 after a hint · 1 wrong · 1 skipped"
