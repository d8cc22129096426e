"""Takes from one place the phrases that the grammar also derives in another way. The language is kept by proof.

What is lost is a sentential form, perhaps followed by any number of *tails*, which come from left recursion. The new
rules must derive that form for its nonterminal, or else within each rule that uses it, and so on upwards. Where they
do, they must also derive each tail after that nonterminal. By induction on an old tree, it then has a new one.
"""

from collections.abc import Collection, Sequence

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.draft import DraftRule
from grammar_tui.model.source import NOWHERE
from grammar_tui.transform.redundancy import is_derived
from grammar_tui.transform.rewriter import Key, Rewriter, made, spliced

MOST_FORMS, MOST_COPIED = 12, 60  # of one proof; rules


def drop_in_context(rewriter: Rewriter, rule: DraftRule) -> None:
    """With e → call | step ( ), the rule call → step ( ) adds nothing, although no other rule of call derives it."""
    others = [other for other in rewriter.rules[rule.lhs] if other is not rule]
    if others:
        rewriter.change("Wherever this rule can stand, others derive the same.", {rule.lhs: others})
        _prove(rewriter, rule, rule.rhs, [])


def exclude(rewriter: Rewriter, user: DraftRule, at: int, unwanted: Collection[DraftRule]) -> None:
    """The symbol at this place of a rule no longer begins with a phrase of the unwanted rules."""
    top, after = user.rhs[at], user.rhs[at + 1 :]
    spine = _left_spine(rewriter, top, {rule.lhs for rule in unwanted})
    kept = [rule for key in spine for rule in rewriter.rules[key] if rule not in unwanted]
    tails = [rule for rule in kept if len(rule.rhs) > 1 and rule.rhs[0] in spine]
    if top not in spine or len(kept) > MOST_COPIED or (tails and after):
        return
    live: set[Key] = set()
    while fresh := {r.lhs for r in kept if not r.rhs or r.rhs[0] not in spine or r.rhs[0] in live} - live:
        live |= fresh
    named = len(kept) == 1 == len(spine) == len(kept[0].rhs) and kept[0].span == NOWHERE  # by an earlier move
    names = {key: rewriter.fresh(key, "other") for key in spine if key in live and not named}
    narrowed = [spliced(user, at, at + 1, kept[0].rhs[0] if named else names[top])] if top in live else []
    changes = {user.lhs: [new for rule in rewriter.rules[user.lhs] for new in (narrowed if rule is user else [rule])]}
    if not changes[user.lhs]:
        return
    for key, name in names.items():
        own = [rule for rule in changes.get(key, rewriter.rules[key]) if rule not in unwanted]
        changes[name] = [
            spliced(rule, 0, 1, names[rule.rhs[0]]) if rule.rhs and rule.rhs[0] in spine else rule
            for rule in own
            if not rule.rhs or rule.rhs[0] not in spine or rule.rhs[0] in live
        ]
    if not tails and list(names) == spine == [top] != [user.lhs]:  # shared, so that no action is there twice
        changes[top] = [made(top, names[top]), *unwanted]
    rewriter.change(f"Other rules derive what {rewriter.label(top)} loses here.", changes)
    for rule in unwanted:
        _prove(rewriter, user, (*user.rhs[:at], *rule.rhs, *after), tails)


def _left_spine(rewriter: Rewriter, top: Key, goals: set[Key]) -> list[Key]:
    """The nonterminals on the ways from `top` down to a goal, through first symbols."""
    above: dict[Key, list[Key]] = {top: []}
    for key in (below := [top]):
        for first in (rule.rhs[0] for rule in rewriter.rules[key] if rule.rhs and rule.rhs[0] in rewriter.rules):
            below += [first] * (first not in above)
            above.setdefault(first, []).append(key)
    found = goals & above.keys()
    for key in (queue := list(found)):
        queue += (fresh := set(above[key]) - found)
        found |= fresh
    return [key for key in below if key in found]


def _prove(rewriter: Rewriter, old: DraftRule, form: Sequence[Key], tails: list[DraftRule]) -> None:
    """The way upwards may not lead through the old rule, which is gone."""

    def goes_on(key: Key, tail: DraftRule) -> bool:
        return tail.lhs == tail.rhs[0] == key or is_derived(rewriter, made(key, key, *tail.rhs[1:]))

    claims = [made(old.lhs, *form)]
    for claim in claims:
        key = claim.lhs
        if is_derived(rewriter, claim) and all(goes_on(key, tail) for tail in tails):
            continue
        rules = (rule for user in rewriter.users(key) for rule in rewriter.rules[user])
        uses = [(rule, at) for rule in rules for at, symbol in enumerate(rule.rhs) if symbol == key]
        claims += [spliced(rule, at, at + 1, *claim.rhs) for rule, at in uses]
        inside = tails and any(at < len(rule.rhs) - 1 for rule, at in uses)
        if key == rewriter.start or key in old.rhs or inside or len(claims) > MOST_FORMS:
            raise LimitError("no proof that the other rules derive it")
