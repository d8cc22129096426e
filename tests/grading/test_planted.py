"""Random grammars, numberings and spellings: k planted mistakes must give exactly those k."""

import os
import random

import pytest

from tests.grading.students import LRAnswer, heads, marked, places, saved, tidy_grammar, written

SEEDS = range(8 * int(os.environ.get("FUZZ", "1")))
METHODS = ("lr0", "slr", "lalr", "lr1")


def lr_answer(seed):
    (rules, reference), chance, method = tidy_grammar(seed), random.Random(seed), METHODS[seed % 4]
    return rules, method, LRAnswer(chance, reference, method), chance


def with_consequences(marks):
    """Planted cells may happen to be just those of one wrong set."""
    return sorted([*places(marks), *(cell for one in marks.mistakes for cell in one.follows)])


@pytest.mark.parametrize("k", [0, 1, 3])
@pytest.mark.parametrize("seed", SEEDS)
def test_cells_of_an_lr_table(seed, k):
    rules, method, answer, chance = lr_answer(seed)
    cells = [(name, column) for name, row in answer.rows.items() for column in row]
    planted = set()
    while len(planted) < k:
        name, column = chance.choice(cells)
        if (name, column) not in planted and (answer.rows[name][column] or chance.random() < 0.2):
            answer.plant(name, column)
            planted.add((name, column))
    assert with_consequences(marked(rules, method, answer.text())) == sorted(planted)


@pytest.mark.parametrize("slip", ["missing", "doubled", "surplus"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_whole_state_is_one_mistake(seed, slip):
    rules, method, answer, chance = lr_answer(seed)
    name, new = chance.choice(answer.names[1:]), str(len(answer.names))
    expected = {new}
    if slip == "missing":
        del answer.rows[name]
        expected = {name}
    elif slip == "surplus":
        answer.rows[new] = {column: set() for column in answer.columns}
        answer.plant(new, "$")
    else:
        answer.rows[new], expected = dict(answer.rows[name]), {name, new}
        row, column = chance.choice([(r, c) for r in answer.rows.values() for c in r if ("s", name) in r[c]])
        row[column] = row[column] - {("s", name)} | {("s", new)}
    ((row, column),) = places(marked(rules, method, answer.text()))
    assert row in expected
    assert not column


@pytest.mark.parametrize("k", [0, 2])
@pytest.mark.parametrize("seed", SEEDS)
def test_cells_of_an_ll1_table(seed, k):
    (rules, reference), chance = tidy_grammar(seed), random.Random(seed)
    table, columns = reference.ll1(), sorted(reference.terminals)
    cells = {(head, t): table[head].get(t, []) for head in heads(reference) for t in columns}
    planted = chance.sample(sorted(cells), k)
    for place in planted:
        cells[place] = chance.choice(
            [one for one in ([], *([n + 1] for n in range(len(rules)))) if one != cells[place]]
        )
    spell = chance.choice([str, lambda n: str(n - 1), lambda n: written(chance, rules[n - 1])])
    rows = [[head, *(" / ".join(map(spell, cells[head, t])) for t in columns)] for head in heads(reference)]
    assert with_consequences(marked(rules, "ll1", saved(chance, [["", *columns], *rows]))) == sorted(planted)


@pytest.mark.parametrize("k", [0, 1, 2])
@pytest.mark.parametrize("seed", SEEDS)
def test_members_of_sets(seed, k):
    (rules, reference), chance = tidy_grammar(seed), random.Random(seed)
    sets = {"FIRST": reference.first, "FOLLOW": reference.follow}
    planted = chance.sample([(head, kind) for head in heads(reference) for kind in sets], k)
    for (head, kind), terminal in zip(planted, chance.sample(sorted(reference.terminals), k), strict=True):
        sets[kind][head] = sets[kind][head] ^ {terminal}
    form, gap, empty = (
        chance.choice(["{}", "{{{}}}", "{{ {} }}"]),
        chance.choice([" ", ", ", ","]),
        chance.choice(["ε", "eps", ""]),
    )
    rows = [
        [
            head,
            *(form.format(gap.join(filter(None, (t or empty for t in sorted(one[head]))))) for one in sets.values()),
            chance.choice(["yes", "TRUE"] if "" in reference.first[head] else ["no", ""]),
        ]
        for head in heads(reference)
    ]
    assert places(marked(rules, "ll1", saved(chance, [["", *sets, "Nullable"], *rows]))) == sorted(planted)
