"""Whether two parsers accept and group the same sentences."""

import random
from contextlib import suppress
from typing import NamedTuple

from grammar_tui.analysis.language import shortest_sentences
from grammar_tui.engine.analysis import Analysis
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.words import count
from grammar_tui.parsing.earley import Earley
from grammar_tui.parsing.growth import Growth
from grammar_tui.parsing.tokens import UNKNOWN, Tokens
from grammar_tui.tables.items import Items

SHORTEST, RANDOM, LONGEST = 150, 60, 200

MOST_CHANGES, CHANGE_WORK = 40, 300_000
Groups = set[tuple[int, int]]


class Probes(NamedTuple):
    sentences: list[list[int]]  # shortest first
    examples: list[list[int]]  # those of the conflict itself


def probes(analysis: Analysis, examples: list[list[int]]) -> Probes:
    found, chance = list(examples), random.Random(0)
    with suppress(LimitError):
        found += shortest_sentences(analysis.sets, SHORTEST, budget=150_000)
    with suppress(LimitError):
        least = analysis.shortest.length[analysis.grammar.start]
        found += [analysis.shortest.random_sentence(chance, least + 4 + n % 12)[0] for n in range(RANDOM)]
    distinct = dict.fromkeys(tuple(sentence) for sentence in found if len(sentence) < LONGEST)
    return Probes(sorted(map(list, distinct), key=len), examples)


def _groups(analysis: Analysis, method: str, names: list[str]) -> Groups | None:
    """The stretches of the input that are nodes of its tree, or None if it is rejected."""
    kinds = [analysis.grammar.by_name.get(name, UNKNOWN) for name in names]
    trace = analysis.run(method, Tokens.of(analysis.grammar, kinds))
    if not trace.accepted:
        return None
    return {(start, end) for start, end in Growth(trace).forest.extents() if 1 < end - start < len(names)}


def _bracketed(words: list[str], groups: Groups) -> str:
    return " ".join(
        "⟨" * sum(start == n for start, _ in groups) + word + "⟩" * sum(end == n + 1 for _, end in groups)
        for n, word in enumerate(words)
    )


def _crossing(ours: Groups, theirs: Groups) -> Groups:
    return {(a, b) for a, b in ours if any(a < c < b < d or c < a < d < b for c, d in theirs)}


def differences(old: Analysis, new: Analysis, method: str, probed: Probes) -> list[str]:
    """The old parser is the one that shifts, or takes the earliest rule, at each conflict."""
    found: dict[str, str] = {}
    for sentence in probed.sentences:
        names, words = [old.grammar.names[t] for t in sentence], [old.grammar.labels[t] for t in sentence]
        before, after, text = _groups(old, method, names), _groups(new, method, names), " ".join(words) or "ε"
        if before is None and after is not None:
            found.setdefault("gain", f"The parser now accepts sentences that it rejected, such as: {text}")
        elif before is not None and after is None:
            found.setdefault("loss", f"The parser no longer accepts some sentences, such as: {text}")
        elif after is None and sentence in probed.examples:
            found.setdefault("miss", f"The parser still rejects this example of the conflict: {text}")
        # A left-recursive grammar has trees, although its LL(1) parser never ends.
        meant = before if before is not None or method != "ll1" else _groups(old, "lalr", names)
        if meant and after and (moved := _crossing(after, meant)):
            was = _bracketed(words, _crossing(meant, after))
            found.setdefault("grouping", f"The grouping changes: {_bracketed(words, moved)} was {was}")
    if found.keys() <= {"miss"}:
        tried = count(len(probed.sentences), "sentence")
        found["same"] = f"The parser accepts and groups as before, on the {tried} tried."
    return [found[key] for key in sorted(found)]


def differs_at_changes(old: Analysis, new: Analysis) -> bool:
    """Whether a sentence through a rule that only one grammar has is missing from the other.

    In a large grammar, such sentences are far longer than any length that can be compared in full.
    """
    for ours, theirs in ((old, new), (new, old)):
        known, items = set(map(theirs.grammar.show, theirs.sets.useful_rules)), Items(theirs.sets)
        changed = [rule for rule in ours.sets.useful_rules[1:] if ours.grammar.show(rule) not in known]
        for rule in changed[:: len(changed) // MOST_CHANGES + 1]:
            with suppress(LimitError):
                names = [ours.grammar.names[t] for t in ours.shortest.through(rule)]
                kinds = [theirs.grammar.by_name.get(name, UNKNOWN) for name in names]
                if Earley(items, kinds, CHANGE_WORK).root is None:
                    return True
    return False
