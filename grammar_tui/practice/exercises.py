"""A small grammar of a chosen class, from a seed.

Teachers hand out seeds, so what a seed gives must never change. Only `Random.random` is drawn on, which Python
keeps the same in every version, and nothing goes by the order of a set.
"""

from collections.abc import Sequence
from random import Random, SystemRandom
from typing import NamedTuple, TypeVar

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.constructions import Options
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import Grammar, Rule, Symbol
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source, Span
from grammar_tui.practice.classes import CLASSES, Class
from grammar_tui.properties.digraph import cycles
from grammar_tui.properties.language import is_finite
from grammar_tui.properties.sets import Sets

Thing = TypeVar("Thing")
Rules = list[str]  # one letter a symbol, the left side first

HEADS, TERMINALS = "SABC", "abcde"
MOST_RULES, LONGEST_SIDE = 8, 4
MOST_STATES = {"lr1": 18}
USUAL_STATES = 14
MOST_TRIES = 50_000
MOST_FORMS, LONGEST_FORM = 400, 8


class Exercise(NamedTuple):
    key: str
    seed: int
    text: str

    @property
    def source(self) -> Source:
        return Source(f"{self.key}-{self.seed}.bnf", self.text)


def fresh_seed() -> int:
    return SystemRandom().randrange(1, 10_000)


def exercise(key: str, seed: int) -> Exercise:
    kind, chance = CLASSES[key], Random(f"{key} {seed}")
    for tries in range(MOST_TRIES):
        report("grammars tried", tries)
        rules = _tidied(_grown(chance, _pick(chance, kind.cores).split()) if kind.cores else _drawn(chance))
        if not _suits(kind, rules):
            continue
        if sentences := _sentences(rules, ambiguous=key == "ambiguous"):
            # Many different rules in few tokens.
            example = max(sentences, key=lambda found: (len(set(sentences[found])), -abs(len(found) - 5)))
            lines = [f"# Exercise: {kind.title}, seed {seed}", f"# Example input: {' '.join(example)}"]
            for head in dict.fromkeys(rule[0] for rule in rules):
                lines.append(f"{head} -> " + " | ".join(" ".join(r[1:]) or "ε" for r in rules if r[0] == head))
            return Exercise(key, seed, "\n".join(lines) + "\n")
    raise LimitError(f"seed {seed} gives no {kind.title} grammar in {MOST_TRIES:,} tries; take another")


def _pick(chance: Random, things: Sequence[Thing]) -> Thing:
    return things[int(chance.random() * len(things))]


def _side(chance: Random, heads: str) -> str:
    size = _pick(chance, (0, 1, 1, 2, 2, 2, 3, 3, 3))
    return "".join(_pick(chance, heads if chance.random() < 0.42 else TERMINALS[:4]) for _ in range(size))


def _drawn(chance: Random) -> Rules:
    heads = HEADS[: _pick(chance, (3, 3, 3, 4))]
    return [head + _side(chance, heads) for head in heads for _ in range(_pick(chance, (1, 2, 2)))]


def _grown(chance: Random, rules: Rules) -> Rules:
    """The core with a rule or two more, perhaps a longer side, and its rules in another order."""
    heads = "".join(dict.fromkeys(rule[0] for rule in rules))
    rules += [_pick(chance, heads) + _side(chance, heads) for _ in range(_pick(chance, (1, 1, 2)))]
    if chance.random() < 0.5:
        rules[_pick(chance, range(len(rules)))] += _pick(chance, heads + TERMINALS)
    return sorted(rules, key=lambda _: chance.random())


def _tidied(rules: Rules) -> Rules:
    """Grouped by left side, with the terminals named in the order in which they come."""
    rules = sorted(dict.fromkeys(rules), key=lambda rule: HEADS.index(rule[0]))
    used = "".join(dict.fromkeys(filter(str.islower, "".join(rules))))
    return [rule.translate(str.maketrans(used, TERMINALS[: len(used)])) for rule in rules]


def _grammar(rules: Rules) -> Grammar:
    """Reading a text would take far longer than judging it."""
    terminals = ["$", *sorted(set(filter(str.islower, "".join(rules))))]
    names, span = [*terminals, "'", *dict.fromkeys(rule[0] for rule in rules)], Span(0, 0)
    made = (
        Rule(number, names.index(rule[0]), tuple(map(names.index, rule[1:])), span, (span,) * len(rule[1:]))
        for number, rule in enumerate(["'S", *rules])
    )
    return Grammar(Source("", ""), "bnf", tuple(Symbol(n, n, span) for n in names), len(terminals), tuple(made))


def _suits(kind: Class, rules: Rules) -> bool:
    if not 5 <= len(rules) <= MOST_RULES or max(map(len, rules)) > LONGEST_SIDE + 1:
        return False
    grammar = _grammar(rules)
    sets = Sets(grammar)
    if (
        grammar.terminal_count < 4
        or len(sets.useful_rules) < len(grammar.rules)
        or grammar.start not in sets.productive
    ):
        return False
    if is_finite(sets) or any(cycles(sets.units)) or not all(sets.first[n] for n in grammar.nonterminals):
        return False
    if kind.method == "ll1" and not sets.nullable:  # FOLLOW would play no part
        return False
    analysis = Analysis(grammar, Options())
    if (kind.inside and not analysis.verdict(kind.inside).ok) or (kind.outside and analysis.verdict(kind.outside).ok):
        return False
    return analysis.lr_table("lr1" if kind.method == "lr1" else "lr0").size <= MOST_STATES.get(
        kind.method, USUAL_STATES
    )


def _sentences(rules: Rules, ambiguous: bool) -> dict[str, Rules]:
    """Short ones with the rules that they use. If `ambiguous`, only those seen to have two leftmost derivations."""
    used: dict[str, Rules] = {"S": []}
    onward: dict[str, list[str]] = {}
    forms, twice = ["S"], list[str]()
    for form in forms:
        at = next((n for n, symbol in enumerate(form) if symbol.isupper()), None)
        if at is None or len(forms) > MOST_FORMS:
            continue
        for rule in rules:
            grown = form[:at] + rule[1:] + form[at + 1 :]
            if rule[0] == form[at] and len(grown) <= LONGEST_FORM:
                onward.setdefault(form, []).append(grown)
                (twice if grown in used else forms).append(grown)
                used.setdefault(grown, [*used[form], rule])
    for form in twice:
        twice += onward.pop(form, ())
    return {form: used[form] for form in (twice if ambiguous else forms) if form.islower() and len(form) > 2}


def exercise_job(_subject: None, key: str, seed: int) -> Exercise:
    """In the shape of the debugger's background jobs."""
    return exercise(key, seed)
