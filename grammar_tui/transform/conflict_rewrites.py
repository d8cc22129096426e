"""Small rewrites that remove one kind of conflict each."""

from math import prod

from grammar_tui.model.bits import members
from grammar_tui.model.draft import DraftRule
from grammar_tui.properties.digraph import reachable
from grammar_tui.properties.relations import SimpleRelations
from grammar_tui.transform.cleaning import drop_unproductive, drop_unreachable, unreachable
from grammar_tui.transform.helpers import substituted
from grammar_tui.transform.rewriter import Key, Rewriter, check_size, made, spliced


def inline(rewriter: Rewriter, key: Key, keep: bool = False) -> None:
    """Put a nonterminal's rules wherever it is used. It must not use itself."""
    own = rewriter.rules[key]
    users = rewriter.users(key)
    sizes = (prod(len(own) for s in rule.rhs if s == key) for other in users for rule in rewriter.rules[other])
    check_size("inlining", sum(sizes))
    changes = {other: [new for rule in rewriter.rules[other] for new in substituted(rule, key, own)] for other in users}
    rewriter.change(
        f"Write the rules of {rewriter.label(key)} out where it is used.", changes if keep else changes | {key: []}
    )


def move_action(rewriter: Rewriter, rule: DraftRule, position: int, distance: int) -> None:
    order = list(range(len(rule.rhs)))
    order.insert(position + distance, order.pop(position))
    moved = rule._replace(rhs=tuple(rule.rhs[at] for at in order), rhs_spans=tuple(rule.rhs_spans[at] for at in order))
    rewriter.delayed.add(rewriter.rules[rule.rhs[position]][0].span)
    rules = [moved if other == rule else other for other in rewriter.rules[rule.lhs]]
    rewriter.change("Move the action to where the parser has already chosen the rule.", {rule.lhs: rules})


def match_dangling(rewriter: Rewriter, short: DraftRule, long: DraftRule) -> None:
    """Split each statement into those that can end in an open `if`, and those that cannot."""
    spare = unreachable(rewriter)
    view, inner = rewriter.view(), short.rhs[-1]
    lasts, top = view.sets.grammar.last_symbols, view.keys.index(short.lhs)
    spine = [view.keys[n] for n in sorted(reachable(lasts, view.keys.index(inner))) if top in reachable(lasts, n)]
    rewriter.exact = rewriter.sure = False
    matched: dict[Key, Key] = {key: rewriter.fresh(key, "matched") for key in spine}
    unmatched: dict[Key, Key] = {key: rewriter.fresh(key, "unmatched") for key in spine}
    changes: dict[Key, list[DraftRule]] = {}
    for key in spine:
        closed, opened = [], []
        for rule in rewriter.rules[key]:
            size = len(rule.rhs)
            if (key, tuple(rule.rhs)) == (short.lhs, short.rhs):
                opened.append(rule)
                continue
            if tuple(rule.rhs[: len(short.rhs) + 1]) == long.rhs[: len(short.rhs) + 1] and inner in matched:
                rule = spliced(rule, len(short.rhs) - 1, len(short.rhs), matched[inner])
            if size and rule.rhs[-1] in matched:
                closed.append(spliced(rule, size - 1, size, matched[rule.rhs[-1]]))
                opened.append(spliced(rule, size - 1, size, unmatched[rule.rhs[-1]]))
            else:
                closed.append(rule)
        changes |= {
            key: [made(key, matched[key]), made(key, unmatched[key])],
            matched[key]: closed,
            unmatched[key]: opened,
        }
    rewriter.change("Only a matched statement may stand before the optional tail.", changes)
    drop_unproductive(rewriter)
    drop_unreachable(rewriter, spare)


def stratify(rewriter: Rewriter, only: Key = None) -> None:
    """Removes each clash of ≐ with ⋖ or ⋗ by a new level above one of its two symbols."""
    levels: dict[tuple[Key, bool], Key] = {}
    tried: set[tuple[Key, Key]] = set()
    for _ in range(4 * len(rewriter.rules) + 4 * len(rewriter.draft.terminals)):
        view = rewriter.view()
        relations = SimpleRelations(view.sets)
        clashes = (
            (left, right) for left, row in relations.clashes.items() for right in members(row & relations.equal[left])
        )
        for left, right in clashes:
            pair, on_left = (view.keys[left], view.keys[right]), bool(relations.greater[left] >> right & 1)
            if pair not in tried and only in (None, pair[not on_left]) and not isinstance(pair[not on_left], tuple):
                tried.add(pair)
                _add_level(rewriter, pair, on_left, levels)
                break
        else:
            return


def _add_level(rewriter: Rewriter, pair: tuple[Key, Key], on_left: bool, levels: dict[tuple[Key, bool], Key]) -> None:
    old = pair[not on_left]
    if (old, on_left) not in levels:
        # One level serves both sides, since two would have the same right side.
        levels[old, on_left] = levels.get((old, not on_left)) or rewriter.fresh(
            old, "" if old in rewriter.rules else "term"
        )
    new = levels[old, on_left]
    changes: dict[Key, list[DraftRule]] = {}
    for key, rules in rewriter.rules.items():
        changed = []
        for rule in rules:
            for at in range(len(rule.rhs) - 1):
                if tuple(rule.rhs[at : at + 2]) == pair:
                    rule = spliced(rule, at + (not on_left), at + (not on_left) + 1, new)
            # A unit rule would have the same right side as the new one.
            changed.append(spliced(rule, 0, 1, new) if tuple(rule.rhs) == (old,) and key not in (old, new) else rule)
        if changed != rules:
            changes[key] = changed
    left, right = map(rewriter.label, pair)
    reason = (
        f"{left} ≐ {right} clashes with {left} {'⋗' if on_left else '⋖'} {right}, so {rewriter.label(new)} stands for "
        f"{rewriter.label(old)}."
    )
    rewriter.change(reason, changes | {new: [made(new, old)]})
