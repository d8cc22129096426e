"""Which classes a grammar belongs to."""

from dataclasses import replace
from typing import NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.methods import METHODS
from grammar_tui.model.words import count
from grammar_tui.properties.language import longest_sentence
from grammar_tui.tables.verdict import Verdict

CLASSES = ("ll1", "llk", "lr0", "slr", "lalr", "lr1", "lrk", "precedence", "operator", "bounded")
# Where a limit stopped the larger class, the smaller one still answers for it.
INCLUSIONS = (
    ("ll1", "llk"),
    ("ll1", "lr1"),
    ("lalr", "lr1"),
    ("lr1", "lrk"),
    ("llk", "lrk"),
    ("precedence", "bounded"),
    ("bounded", "lrk"),
)


class Membership(NamedTuple):
    key: str  # a method, where one shows the evidence
    title: str
    verdict: Verdict


def classify(analysis: Analysis) -> list[Membership]:
    """Of the rules alone: precedence declarations change a table, and not what class the grammar is in."""
    grammar, bare = analysis.written, analysis.without_precedence()
    verdicts = {key: bare.verdict(key) for key in CLASSES}
    if "ok_by_ielr" in verdicts["lr1"].counts:
        verdicts["lr1"] = replace(verdicts["lr1"], ok=bool(verdicts["lr1"].counts["ok_by_ielr"]))
    for smaller, larger in INCLUSIONS:
        if verdicts[smaller].ok and verdicts[larger].ok is None:
            verdicts[larger] = Verdict(True, f"since it is {METHODS[smaller].title}")
    found = [Membership(key, METHODS[key].title, verdict) for key, verdict in verdicts.items()]
    for side, inner in (("left", slice(1, None)), ("right", slice(None, -1))):
        odd = next(
            (r for r in bare.written_sets.useful_rules[1:] if not all(map(grammar.is_terminal, r.rhs[inner]))), None
        )
        reason = f"rule {odd.number}, {grammar.show(odd)}, has one elsewhere" if odd else "so the language is regular"
        reason = f"nonterminals {'must stand' if odd else 'stand'} only at the {side} end; {reason}"
        found.append(Membership(f"{side}_linear", f"{side}-linear", Verdict(not odd, reason)))
    longest = longest_sentence(bare.written_sets)
    reason = (
        "a nonterminal derives itself with more beside it"
        if longest is None
        else f"the longest sentence has {count(longest, 'token')}"
    )
    return [*found, Membership("finite", "finite language", Verdict(longest is not None, reason))]
