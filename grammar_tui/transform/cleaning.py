"""Removing useless symbols, ε-rules and unit rules; Chomsky normal form."""

from collections.abc import Iterable
from itertools import islice, product

from grammar_tui.model.draft import DraftRule
from grammar_tui.model.source import NOWHERE
from grammar_tui.model.words import listing
from grammar_tui.properties.digraph import breadth_first, components, cycles, reachable
from grammar_tui.transform.rewriter import Key, Rewriter, check_size, made, spliced

MOST_NAMED = 10


def drop_unproductive(rewriter: Rewriter) -> None:
    view = rewriter.view()
    productive = view.having(view.sets.productive)
    dead = [key for key in rewriter.order() if key not in productive]
    kept = {key: [rule for rule in rules if productive.issuperset(rule.rhs)] for key, rules in rewriter.rules.items()}
    changed = {key: rules for key, rules in kept.items() if len(rules) < len(rewriter.rules[key])}
    rewriter.change(f"No sentence comes from {rewriter.list_of(dead)}, so every rule that needs it goes.", changed)


def unreachable(rewriter: Rewriter) -> list[Key]:
    view = rewriter.view()
    grammar = view.sets.grammar
    reached = view.having(reachable(view.sets.mentions(grammar.rules), grammar.start))
    return [key for key in rewriter.order() if key not in reached]


def drop_unreachable(rewriter: Rewriter, spare: Iterable[Key] = ()) -> None:
    spared = set(spare)
    lost = [key for key in unreachable(rewriter) if key not in spared]
    # What a spared nonterminal uses must stay too, or it would turn into a terminal.
    needed = [key for key in rewriter.order() if key in spared]
    gone = set(lost)
    for key in needed:
        kept = {inner for rule in rewriter.rules[key] for inner in rule.rhs} & gone
        gone -= kept
        needed += kept
    lost = [key for key in lost if key in gone]
    rewriter.change(
        f"{rewriter.label(rewriter.start)} does not lead to {rewriter.list_of(lost)}.", {key: [] for key in lost}
    )


def reduce(rewriter: Rewriter, only: Key = None) -> None:
    drop_unproductive(rewriter)
    drop_unreachable(rewriter, [key for key in rewriter.order() if only not in (None, key)])


def _new_start(rewriter: Rewriter, reason: str, *bodies: tuple[Key, ...]) -> None:
    start = rewriter.fresh(rewriter.start)
    rewriter.start = start
    rewriter.change(reason, {start: [made(start, *body) for body in bodies]})


def _is_used(rewriter: Rewriter, key: Key) -> bool:
    return any(key in rule.rhs for rules in rewriter.rules.values() for rule in rules)


def remove_epsilon(rewriter: Rewriter, only: Key = None) -> None:
    view = rewriter.view()
    nullable = view.having(view.sets.nullable) - {None}
    if only is not None:
        nullable = {only} if any(not rule.rhs for rule in rewriter.rules[only]) else set()
    start = rewriter.start
    keeps_empty = start in nullable and not _is_used(rewriter, start)
    if not nullable:
        return
    check_size(
        "removing ε-rules",
        sum(2 ** sum(key in nullable for key in r.rhs) for rules in rewriter.rules.values() for r in rules),
    )
    rewriter.note(f"Nullable: {rewriter.list_of(key for key in rewriter.order() if key in nullable)}.")
    for key in rewriter.order():
        variants = [variant for rule in rewriter.rules[key] for variant in _variants(rule, nullable)]
        empty_stays = key not in nullable or (key == start and keeps_empty)
        rules = [rule for rule in variants if (rule.rhs or empty_stays) and tuple(rule.rhs) != (key,)]
        if any(not rule.rhs or nullable.intersection(rule.rhs) for rule in rewriter.rules[key]):
            reason = f"Write each rule of {rewriter.label(key)} with and without its nullable symbols"
            rewriter.change(reason + ("." if empty_stays else ", and drop ε."), {key: rules})
    if start in nullable and not keeps_empty:
        _new_start(rewriter, "The language holds ε, so a new start symbol keeps it.", (start,), ())
    drop_unproductive(rewriter)


def _variants(rule: DraftRule, nullable: set[Key]) -> Iterable[DraftRule]:
    placed = list(zip(rule.rhs, rule.rhs_spans, strict=True))
    for choice in product(*([(pair,), ()] if pair[0] in nullable else [(pair,)] for pair in placed)):
        kept = [pair for part in choice for pair in part]
        yield rule._replace(rhs=tuple(key for key, _ in kept), rhs_spans=tuple(span for _, span in kept))


def remove_units(rewriter: Rewriter, only: Key = None) -> None:
    spare = unreachable(rewriter)
    drop_unproductive(rewriter)
    _replace_units(rewriter, only)
    if only is None and cycles(rewriter.view().sets.units):
        rewriter.note("A cycle is left, which runs through nullable symbols. So the ε-rules must go first.")
        remove_epsilon(rewriter)
        _replace_units(rewriter, None)
    drop_unreachable(rewriter, spare)


def _replace_units(rewriter: Rewriter, only: Key) -> None:
    before, keys = dict(rewriter.rules), list(rewriter.rules)
    number = {key: n for n, key in enumerate(keys)}
    units = [[number[r.rhs[0]] for r in before[key] if len(r.rhs) == 1 and r.rhs[0] in number] for key in keys]
    wanted = range(len(keys)) if only is None else reachable(units, number[only])
    # Those that are reached come first and are reused, which keeps a long chain linear.
    finished: dict[Key, list[DraftRule]] = {}
    size = 0
    for group in (group for group in components(units) if group[0] in wanted):
        found = {}
        for key in map(keys.__getitem__, group):
            found[key] = _through_units(key, before, finished)
            size += len(found[key])
            check_size("removing unit rules", size)
        finished |= found
    for key in rewriter.order() if only is None else [only]:
        if units[number[key]]:
            names = [rewriter.label(keys[n]) for n in islice(breadth_first(units, number[key]), 1, MOST_NAMED + 2)]
            others = listing(names if len(names) <= MOST_NAMED else [*names[:-1], "others"]) or "only itself"
            reason = f"By unit rules {rewriter.label(key)} reaches {others}, and takes their other rules."
            rewriter.change(reason, {key: finished[key]})


def _through_units(
    key: Key, rules: dict[Key, list[DraftRule]], finished: dict[Key, list[DraftRule]]
) -> list[DraftRule]:
    found: dict[tuple[Key, ...], DraftRule] = {}
    reached, stack = {key}, rules[key][::-1]
    while stack:
        rule = stack.pop()
        if len(rule.rhs) != 1 or rule.rhs[0] not in rules:
            found.setdefault(tuple(rule.rhs), rule)
        elif (target := rule.rhs[0]) not in reached:
            reached.add(target)
            stack += finished.get(target, rules[target])[::-1]
    return list(found.values())


def chomsky_normal_form(rewriter: Rewriter, only: Key = None) -> None:
    """Long rules are split before ε-rules go, which keeps the growth linear there."""
    reduce(rewriter)
    if _is_used(rewriter, rewriter.start):
        _new_start(rewriter, "A new start symbol, which stands in no right side.", (rewriter.start,))
    proxies: dict[Key, Key] = {}
    for key in rewriter.order():
        changes: dict[Key, list[DraftRule]] = {key: []}
        for rule in rewriter.rules[key]:
            for symbol in rule.rhs if len(rule.rhs) > 1 else ():
                if symbol not in rewriter.rules and symbol not in proxies:
                    proxies[symbol] = rewriter.fresh(symbol, "term")
                    changes[proxies[symbol]] = [made(proxies[symbol], symbol)]
            rhs = tuple(proxies.get(symbol, symbol) for symbol in rule.rhs) if len(rule.rhs) > 1 else rule.rhs
            changes[key].append(rule._replace(rhs=rhs, rhs_spans=(NOWHERE,) * len(rhs)))
        rewriter.change(
            f"In the longer rules of {rewriter.label(key)}, a nonterminal stands for each terminal.", changes
        )
    for key in rewriter.order():
        changes = {key: []}
        for rule in rewriter.rules[key]:
            tails = [rewriter.fresh(key, "") for _ in rule.rhs[2:]]
            changes[key].append(spliced(rule, 1, len(rule.rhs), tails[0]) if tails else rule)
            for tail, symbol, rest in zip(tails, rule.rhs[1:], [*tails[1:], *rule.rhs[-1:]], strict=False):
                changes[tail] = [made(tail, symbol, rest)]
        rewriter.change(f"Split the long rules of {rewriter.label(key)} into pairs.", changes)
    remove_epsilon(rewriter)
    _replace_units(rewriter, None)
    reduce(rewriter)
