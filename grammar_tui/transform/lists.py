"""Rewrites of one nonterminal's recursion. Each keeps the language by construction."""

from itertools import product

from grammar_tui.model.draft import DraftRule
from grammar_tui.transform.helpers import substituted
from grammar_tui.transform.rewriter import Key, Rewriter, check_size, made, spliced


def _loops(rules: list[DraftRule], at: int) -> tuple[list[DraftRule], list[DraftRule]]:
    """The rules that have their own left side at this end, and the others."""
    loops = [rule for rule in rules if len(rule.rhs) > 1 and rule.rhs[at] == rule.lhs]
    return loops, [rule for rule in rules if rule not in loops]


def _mirrored(rule: DraftRule) -> DraftRule:
    return rule._replace(rhs=tuple(rule.rhs[::-1]), rhs_spans=tuple(rule.rhs_spans[::-1]))


def turn_round(rewriter: Rewriter, key: Key, to_left: bool) -> None:
    """L → x | x , L becomes L → x | L , x, or the other way."""
    seen = (lambda rule: rule) if to_left else _mirrored
    loops, bases = _loops([seen(rule) for rule in rewriter.rules[key]], -1)
    if not loops or not bases or any(rule.rhs[0] == key for rule in (*loops, *bases) if rule.rhs):
        return
    base, size = tuple(bases[0].rhs), len(bases[0].rhs)
    changes: dict[Key, list[DraftRule]]
    if len(bases) == 1 and all(tuple(loop.rhs[:-1][:size]) == base for loop in loops):
        # (b s)* b = b (s b)*
        changes = {key: [*bases, *(_rotated(loop, size) for loop in loops)]}
    elif {tuple(loop.rhs[:-1]) for loop in loops} == {tuple(rule.rhs) for rule in bases}:
        changes = {key: [*bases, *(_rotated(loop, 0) for loop in loops)]}
    else:
        run = rewriter.fresh(key, "list")
        items = [spliced(loop, len(loop.rhs) - 1, len(loop.rhs)) for loop in loops]
        changes = {
            key: [*bases, *(spliced(rule, 0, 0, run) for rule in bases)],
            run: [*items, *(spliced(item, 0, 0, run) for item in items)],
        }
    rewriter.disturb(loops)
    side = "left" if to_left else "right"
    rewriter.change(f"{rewriter.label(key)} grows on the {side}.", {k: list(map(seen, v)) for k, v in changes.items()})


def _rotated(loop: DraftRule, size: int) -> DraftRule:
    order = [len(loop.rhs) - 1, *range(size, len(loop.rhs) - 1), *range(size)]
    return loop._replace(rhs=tuple(loop.rhs[at] for at in order), rhs_spans=tuple(loop.rhs_spans[at] for at in order))


def unroll(rewriter: Rewriter, key: Key) -> None:
    """L → b | L r becomes L → b | M with M → b r | M r, so that b need not be reduced before r is seen."""
    loops, bases = _loops(rewriter.rules[key], 0)
    if not loops or not bases:
        return
    check_size("unrolling", len(loops) * len(bases))
    longer = rewriter.fresh(key, "more")
    firsts = [spliced(loop, 0, 1, *base.rhs) for loop in loops for base in bases]
    rewriter.disturb(bases)
    changes = {key: [*bases, made(key, longer)], longer: [*firsts, *(spliced(loop, 0, 1, longer) for loop in loops)]}
    rewriter.change(f"The first step of {rewriter.label(key)} is written out.", changes)


def substitute(rewriter: Rewriter, rule: DraftRule, at: int) -> None:
    """Write out one symbol of one rule."""
    own = rewriter.rules[rule.rhs[at]]
    marked = rule._replace(rhs=(*rule.rhs[:at], None, *rule.rhs[at + 1 :]))
    written = substituted(marked, None, own)
    rules = [new for old in rewriter.rules[rule.lhs] for new in (written if old == rule else [old])]
    rewriter.disturb(own)
    rewriter.change(f"Write {rewriter.label(rule.rhs[at])} out in {rewriter.label(rule.lhs)}.", {rule.lhs: rules})


def make_non_empty(rewriter: Rewriter, key: Key) -> None:
    """It loses its empty rule, and each of its uses is written with it and without."""
    empty = [rule for rule in rewriter.rules[key] if not rule.rhs]
    if not empty or len(rewriter.rules[key]) == 1 or key == rewriter.start:
        return
    changes: dict[Key, list[DraftRule]] = {}
    for other in dict.fromkeys([key, *rewriter.users(key)]):
        rules = []
        for rule in rewriter.rules[other]:
            places = [at for at, symbol in enumerate(rule.rhs) if symbol == key]
            check_size("writing out", 2 ** min(len(places), 20))
            for left_out in product((False, True), repeat=len(places)):
                variant = rule
                for at in [at for at, out in zip(places, left_out, strict=True) if out][::-1]:
                    variant = spliced(variant, at, at + 1)
                rules.append(variant)
        changes[other] = [rule for rule in rules if other != key or tuple(rule.rhs) not in ((), (key,))]
    if changes[key]:
        rewriter.disturb(empty)
        rewriter.change(f"{rewriter.label(key)} is never empty, and its uses say where it may be missing.", changes)
