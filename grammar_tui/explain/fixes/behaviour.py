"""Whether two parsers accept and group the same sentences."""

import random
from contextlib import suppress

from grammar_tui.analysis.language import shortest_sentences
from grammar_tui.engine.analysis import Analysis
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import NONE
from grammar_tui.model.words import count
from grammar_tui.parsing.growth import Growth
from grammar_tui.parsing.tokens import Tokens

SHORTEST, RANDOM, LONGEST = 150, 60, 200

Groups = set[tuple[int, int]]


def probes(analysis: Analysis, examples: list[list[int]]) -> list[list[int]]:
    found, chance = list(examples), random.Random(0)
    with suppress(LimitError):
        found += shortest_sentences(analysis.sets, SHORTEST, budget=150_000)
    with suppress(LimitError):
        least = analysis.shortest.length[analysis.grammar.start]
        found += [analysis.shortest.random_sentence(chance, least + 4 + n % 12)[0] for n in range(RANDOM)]
    return sorted(map(list, dict.fromkeys(tuple(sentence) for sentence in found if len(sentence) < LONGEST)), key=len)


def _groups(analysis: Analysis, method: str, names: list[str]) -> Groups | None:
    """The stretches of the input that are nodes of its tree, or None if it is rejected."""
    trace = analysis.run(
        method, Tokens.of(analysis.grammar, [analysis.grammar.by_name.get(name, -1) for name in names])
    )
    if not trace.accepted:
        return None
    forest = Growth(trace).forest
    before = [0]
    for rule in forest.rules:
        before.append(before[-1] + (rule == NONE))
    spans = {(before[node], before[node + size]) for node, size in enumerate(forest.sizes)}
    return {(start, end) for start, end in spans if 1 < end - start < len(names)}


def _bracketed(words: list[str], groups: Groups) -> str:
    return " ".join(
        "⟨" * sum(start == n for start, _ in groups) + word + "⟩" * sum(end == n + 1 for _, end in groups)
        for n, word in enumerate(words)
    )


def _crossing(ours: Groups, theirs: Groups) -> Groups:
    return {(a, b) for a, b in ours if any(a < c < b < d or c < a < d < b for c, d in theirs)}


def differences(old: Analysis, new: Analysis, method: str, sentences: list[list[int]]) -> list[str]:
    """The old parser is the one that shifts, or takes the earliest rule, at each conflict."""
    found: dict[str, str] = {}
    for sentence in sentences:
        names, words = [old.grammar.names[t] for t in sentence], [old.grammar.labels[t] for t in sentence]
        before, after, text = _groups(old, method, names), _groups(new, method, names), " ".join(words) or "ε"
        if before is None and after is not None:
            found.setdefault("gain", f"The parser now accepts sentences that it rejected, such as: {text}")
        elif before is not None and after is None:
            found.setdefault("loss", f"The parser no longer accepts some sentences, such as: {text}")
        elif after is None:
            found.setdefault("miss", f"The parser still rejects some sentences, such as: {text}")
        # A left-recursive grammar has trees, although its LL(1) parser never ends.
        meant = before if before is not None or method != "ll1" else _groups(old, "lalr", names)
        if meant and after and (moved := _crossing(after, meant)):
            was = _bracketed(words, _crossing(meant, after))
            found.setdefault("grouping", f"The grouping changes: {_bracketed(words, moved)} was {was}")
    if found.keys() <= {"miss"}:
        found["same"] = f"The parser accepts and groups as before, on the {count(len(sentences), 'sentence')} tried."
    return [found[key] for key in sorted(found)]
