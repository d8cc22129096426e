"""Rewrites that take out what a grammar says twice. All but `narrow` keep the language by construction."""

from collections.abc import Iterable, Sequence

from grammar_tui.model.draft import DraftRule
from grammar_tui.model.source import NOWHERE
from grammar_tui.transform.rewriter import Key, Rewriter, spliced

MOST_ITEMS = 20_000  # of the search for one derivation


def is_derived(rewriter: Rewriter, rule: DraftRule, gone: Iterable[DraftRule] = ()) -> bool:
    """Whether the other rules derive this one's right side. This is Earley's method, on a sentential form."""
    banned, form = {id(rule), *map(id, gone)}, tuple(rule.rhs)
    Item = tuple[Key, Sequence[Key], int, int]
    waiting: list[dict[Key, list[Item]]] = []
    items: list[Item] = [(None, (rule.lhs,), 0, 0)]
    work = 0
    for at in range(len(form) + 1):
        seen, following, empty = set(items), list[Item](), set[Key]()
        waiting.append({})
        for lhs, rhs, dot, origin in items:
            found: list[Item] = []
            if dot == len(rhs):
                empty |= {lhs} if origin == at else set()
                found = [(a, b, c + 1, d) for a, b, c, d in waiting[origin].get(lhs, ())]
            else:
                symbol = rhs[dot]
                if symbol in rewriter.rules and symbol not in waiting[at]:
                    found = [(symbol, tuple(r.rhs), 0, at) for r in rewriter.rules[symbol] if id(r) not in banned]
                waiting[at].setdefault(symbol, []).append((lhs, rhs, dot, origin))
                found += [(lhs, rhs, dot + 1, origin)] * (symbol in empty)
                following += [(lhs, rhs, dot + 1, origin)] * (form[at : at + 1] == (symbol,))
            items += [item for item in found if item not in seen and not seen.add(item)]  # type: ignore[func-returns-value]
            if (work := work + 1) > MOST_ITEMS:
                return False
        if at == len(form):
            return (None, (rule.lhs,), 1, 0) in seen
        items = following
    return False


def drop_derived(rewriter: Rewriter, suspects: Iterable[DraftRule]) -> list[DraftRule]:
    """Drops those of these rules that the others derive, and returns them."""
    gone: list[DraftRule] = []
    for rule in suspects:
        if rule not in gone and is_derived(rewriter, rule, gone):
            gone.append(rule)
    ids = set(map(id, gone))
    changes = {rule.lhs: [other for other in rewriter.rules[rule.lhs] if id(other) not in ids] for rule in gone}
    rewriter.change("The other rules derive these.", changes)
    return gone


def replace_symbols(rewriter: Rewriter, old: Sequence[Key], new: Key, reason: str) -> None:
    changes: dict[Key, list[DraftRule]] = {}
    for user in dict.fromkeys(user for key in old for user in rewriter.users(key)):
        changes[user] = [
            rule._replace(
                rhs=tuple(new if symbol in old else symbol for symbol in rule.rhs),
                rhs_spans=tuple(NOWHERE if s in old else at for s, at in zip(rule.rhs, rule.rhs_spans, strict=True)),
            )
            for rule in rewriter.rules[user]
        ]
    rewriter.change(reason, changes | {key: [] for key in old})


def merge(rewriter: Rewriter, kept: Key, twin: Key) -> None:
    """Two nonterminals with the same rules, but for their own names, become one."""
    bodies = [
        {tuple(kept if symbol == twin else symbol for symbol in rule.rhs) for rule in rewriter.rules[key]}
        for key in (kept, twin)
    ]
    if bodies[0] == bodies[1] and twin not in (kept, rewriter.start):
        rewriter.disturb(rewriter.rules[twin])
        replace_symbols(rewriter, [twin], kept, f"{rewriter.label(twin)} is the same as {rewriter.label(kept)}.")


def share_action(rewriter: Rewriter, actions: Sequence[Key]) -> None:
    """Mid-rule actions with the same code become one empty rule, which has the place of the first."""
    marker = rewriter.fresh(rewriter.users(actions[0])[0], "marker")
    first = rewriter.symbol(actions[0])
    rewriter.draft.nonterminals[marker] = rewriter.symbol(marker)._replace(span=first.span)
    rewriter.change("", {marker: [rewriter.rules[actions[0]][0]]})
    rewriter.carried |= {rewriter.rules[action][0].span for action in actions}
    replace_symbols(rewriter, actions, marker, "One empty rule holds the action for all.")


def fold(rewriter: Rewriter, user: Key, key: Key) -> None:
    """Rules that spell out every alternative of a nonterminal, between the same neighbours, name it instead."""
    bodies = [tuple(rule.rhs) for rule in rewriter.rules[key]]
    rules = {tuple(rule.rhs): rule for rule in rewriter.rules[user]}
    if user == key or not bodies or not bodies[0]:
        return
    for rhs, rule in rules.items():
        for at in range(len(rhs)):
            end = at + len(bodies[0])
            group = [rules.get(rhs[:at] + body + rhs[end:]) for body in bodies]
            if rhs[at:end] == bodies[0] and all(group):
                rewriter.disturb([*filter(None, group), *rewriter.rules[key]])
                kept = [
                    spliced(r, at, end, key) if r is rule else r for r in rules.values() if r is rule or r not in group
                ]
                rewriter.change(f"{rewriter.label(user)} names {rewriter.label(key)} for its rules.", {user: kept})
                return


def narrow(rewriter: Rewriter, key: Key, old: Key, new: Key, at: int) -> None:
    """A nonterminal's first (0) or last (-1) operand becomes a lower one. Sentences may be lost: compare."""
    rules = [
        spliced(rule, at % len(rule.rhs), at % len(rule.rhs) + 1, new) if rule.rhs and rule.rhs[at] == old else rule
        for rule in rewriter.rules[key]
    ]
    rewriter.exact = rewriter.sure = False
    rewriter.change(f"{rewriter.label(new)} is enough where {rewriter.label(old)} stood.", {key: rules})
