import random
import re

import pytest

from grammar_tui.lexing.automaton import Automaton
from grammar_tui.lexing.regex_tree import ANY, Chars, Choice, Repeat, Sequence, literal
from grammar_tui.model.diagnostics import LimitError


def random_tree(rng, depth):
    """With the same pattern for `re`."""
    kind = rng.randrange(4) if depth else 0
    if kind == 0:
        chosen = "".join(rng.sample("abc", rng.randint(1, 2)))
        return (Chars.among(chosen), f"[{chosen}]") if rng.random() < 0.8 else (~Chars.among(chosen), f"[^{chosen}]")
    trees, patterns = zip(*(random_tree(rng, depth - 1) for _ in range(rng.randint(1, 3))), strict=True)
    if kind == 3:
        least = rng.randrange(3)
        most = rng.choice([None, least, least + 2])
        return Repeat(trees[0], least, most), f"(?:{patterns[0]}){{{least},{'' if most is None else most}}}"
    return (Sequence(trees), "".join(patterns)) if kind == 1 else (Choice(trees), f"(?:{'|'.join(patterns)})")


def test_matches_are_the_longest_prefixes_that_re_accepts():
    rng = random.Random(1)
    for _ in range(200):
        trees, patterns = zip(*(random_tree(rng, 3) for _ in range(3)), strict=True)
        automaton = Automaton(trees)
        for _ in range(8):
            text = "".join(rng.choices("abcé", k=6))
            found = [(end, n) for n, p in enumerate(patterns) for end in range(1, 7) if re.fullmatch(p, text[1:end])]
            assert automaton.matches(text, 1) == {rule: end for end, rule in found}
            assert automaton.longest(text, 1) == max(found, key=lambda pair: pair[0], default=None)


def test_transitions_come_with_readable_examples():
    automaton = Automaton([literal("if"), Repeat(~Chars.among("abc"), 1), literal("\0")])
    moves = automaton.transitions(automaton.start)
    assert [(example, automaton.accepts[state]) for example, state in moves] == [
        ("d", (1,)),
        ("i", (1,)),
        ("\0", (1, 2)),
    ]
    assert automaton.accepts[dict(automaton.transitions(moves[1][1]))["f"]] == (0, 1)


def test_a_deep_tree_needs_no_recursion():
    tree = literal("a")
    for _ in range(5000):
        tree = Choice((Sequence((tree,)),))
    assert Automaton([tree]).longest("ab", 0) == (1, 0)


def test_limits():
    automaton = Automaton([Sequence((Repeat(ANY), literal("a"), Repeat(ANY, 12, 12)))], max_states=100)
    with pytest.raises(LimitError):
        automaton.longest("".join(random.Random(1).choices("ab", k=2000)), 0)
    with pytest.raises(LimitError):
        Automaton([Repeat(ANY, 10**9, 10**9)])
