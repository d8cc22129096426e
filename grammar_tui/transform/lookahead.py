"""Makes one token of lookahead do where two were needed, and keeps the language by construction.

If the parser cannot tell at `t` whether A has ended, a new nonterminal stands for `A t`, and is reduced a token later.
So it goes for all that can end in A. A nonterminal that may begin with `t` is split into what comes after `t`, and the
phrases that begin otherwise.
"""

from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.draft import DraftRule
from grammar_tui.properties.digraph import reachable
from grammar_tui.transform.rewriter import Key, Rewriter, spliced

MOST_RULES = 150  # new ones


class _Part(NamedTuple):
    key: Key
    kind: Literal["with", "after", "other"]  # followed by the token; without its first token; all but those
    token: Key


def take_in(rewriter: Rewriter, sides: Collection[Key], token: Key) -> None:
    """Each of these nonterminals takes in the token where that follows it."""
    view = rewriter.view()
    grammar, numbers = view.sets.grammar, {key: number for number, key in enumerate(view.keys)}
    goals = {numbers[side] for side in sides}
    ending = view.having(n for n in grammar.nonterminals if goals & reachable(grammar.last_symbols, n))
    starting = view.having(n for n in grammar.nonterminals if view.sets.first[n] >> numbers[token] & 1)

    barren = rewriter.rules.keys() - view.having(view.sets.productive)  # they stay as the user wrote them

    def joined(rule: DraftRule) -> Iterator[DraftRule]:
        pending = [(rule, 0)]
        for rule, at in pending:
            if len(pending) > MOST_RULES * 4:
                raise LimitError("taking a token in would make too many rules")
            if at >= len(rule.rhs) - 1 or not barren.isdisjoint(rule.rhs):
                yield rule
                continue
            left, right = rule.rhs[at : at + 2]
            ends = left in ending or (isinstance(left, _Part) and left.kind != "with" and left.key in ending)
            if ends and right == token:
                rule = spliced(rule, at, at + 2, _Part(left, "with", token))
            elif ends and right in starting:
                longer = spliced(rule, at, at + 2, _Part(left, "with", token), _Part(right, "after", token))
                pending.append((longer, at + 1))
                rule = spliced(rule, at + 1, at + 2, _Part(right, "other", token))
            pending.append((rule, at + 1))

    def derived(part: _Part, rule: DraftRule) -> Iterator[DraftRule]:
        first, size = rule.rhs[0] if rule.rhs else None, len(rule.rhs)
        if part.kind == "with":
            yield spliced(rule, size, size, token)
        elif first in starting:
            yield spliced(rule, 0, 1, part._replace(key=first))
        elif (first == token) == (part.kind == "after"):
            yield spliced(rule, 0, int(first == token))

    def plain(key: Key) -> list[DraftRule]:
        """The rules before any joining. A part of a part is as deep as it goes."""
        return (
            [new for r in plain(key.key) for new in derived(key, r)] if isinstance(key, _Part) else rewriter.rules[key]
        )

    found: dict[Key, list[DraftRule]] = {}
    made = 0
    for key in (queue := list(rewriter.rules)):
        if key not in found:
            found[key] = [new for rule in plain(key) for new in joined(rule)]
            queue += [s for rule in found[key] for s in rule.rhs if isinstance(s, _Part) and s not in found]
            if (made := made + len(found[key]) * isinstance(key, _Part)) > MOST_RULES:
                raise LimitError("taking a token in would make too many rules")
    _install(rewriter, found, token)


def _install(rewriter: Rewriter, found: dict[Key, list[DraftRule]], token: Key) -> None:
    """Without the parts that derive nothing, and with those written out that have one short rule."""
    parts = {key for key in found if isinstance(key, _Part)}
    dead = set(parts)
    while live := {key for key in dead if any(dead.isdisjoint(rule.rhs) for rule in found[key])}:
        dead -= live
    found = {key: [r for r in own if dead.isdisjoint(r.rhs)] for key, own in found.items() if key not in dead}
    for part in [key for key in found if key in parts]:
        rewriter.disturb(found[part])  # its values have other places, and its actions run later
        if len(found[part]) == 1 and len(found[part][0].rhs) <= 1:
            body = found.pop(part)[0].rhs
            for own in found.values():
                own[:] = [_replaced(rule, part, body) for rule in own]
    word = "".join(filter(str.isalnum, rewriter.symbol(token).name)).lower() or "token"
    names: dict[Key, Key] = {}
    for part in (key for key in found if isinstance(key, _Part)):
        base = part.key.key if isinstance(part.key, _Part) else part.key
        names[part] = rewriter.fresh(base, "other" if part.kind == "other" else f"{part.kind}_{word}")
    changes = {}
    for key, own in found.items():
        if own != rewriter.rules.get(key):
            rewriter.disturb(rule for rule in own if names.keys() & {*rule.rhs})
            changes[names.get(key, key)] = [r._replace(rhs=tuple(names.get(s, s) for s in r.rhs)) for r in own]
    rewriter.change(f"The choice is made after {rewriter.label(token)}.", changes)
    used = (symbol for name in names.values() for rule in changes[name] for symbol in rule.rhs)
    rewriter.name_lists([*changes, *(key for key in used if len(rewriter.rules.get(key, ())) > 2)])


def _replaced(rule: DraftRule, part: Key, body: Collection[Key]) -> DraftRule:
    for at in reversed([at for at, symbol in enumerate(rule.rhs) if symbol == part]):
        rule = spliced(rule, at, at + 1, *body)
    return rule
