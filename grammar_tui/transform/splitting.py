"""Splits nonterminals so that certain rules are never followed by certain tokens.

A parser that shifts a token, where it could reduce by a rule, never builds a tree in which that token follows that
rule. Call a phrase *open* if it ends in such a rule, and *closed* otherwise. Before one of the tokens only a closed
phrase may stand. With `s → if s | if s else s | x` and `else`, this gives the matched and unmatched statements.
The new grammar has only trees that the old one had, and may lose sentences: compare.
"""

from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

from grammar_tui.model.bits import mask_of
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.draft import DraftRule
from grammar_tui.model.source import NOWHERE
from grammar_tui.transform.rewriter import Key, Rewriter, check_size, made, spliced

MOST_RULES = 3000  # made on the way

End = Literal["", "closed", "open"]


class _Part(NamedTuple):
    """Some of a nonterminal's phrases."""

    key: Key
    end: End
    other_start: bool  # those that do not begin with one of the tokens


def forbid_following(rewriter: Rewriter, rules: Collection[DraftRule], tokens: Collection[Key]) -> None:
    splitter = _Splitter(rewriter, rules, tokens)
    found = splitter.split()
    _drop_empty_parts(found)
    if rewriter.start not in found:
        return
    _drop_needless_parts(found)
    names: dict[Key, Key] = {
        part: rewriter.fresh(part.key, "_".join(filter(None, [part.end, "other" * part.other_start])))
        for part in found
        if isinstance(part, _Part)
    }
    changes: dict[Key, list[DraftRule]] = {key: [] for key in splitter.useful if key not in found}
    for key, own in found.items():
        changes[names.get(key, key)] = [_named(rule, names) if names.keys() & {*rule.rhs} else rule for rule in own]
    rewriter.exact = False
    reason = f"Only a closed phrase may stand before {rewriter.list_of(tokens)}."
    rewriter.change(reason, changes)
    rewriter.name_lists(part.key for part in names if isinstance(part, _Part))


def write_out_before(rewriter: Rewriter, wholes: dict[Key, set[Key]]) -> None:
    """Each of these nonterminals gives way to its rules, where a rule may go on with one of its tokens."""
    view = rewriter.view()
    numbers = {key: number for number, key in enumerate(view.keys)}
    masks = {key: mask_of(numbers[token] for token in tokens) for key, tokens in wholes.items()}
    changes: dict[Key, list[DraftRule]] = {}
    for user in dict.fromkeys(user for key in wholes for user in rewriter.users(key)):
        rules = []
        for rule in rewriter.rules[user]:
            variants = [rule]
            for at, symbol in reversed(list(enumerate(rule.rhs))):
                if symbol in masks and masks[symbol] & view.sets.first_of([numbers[s] for s in rule.rhs[at + 1 :]]):
                    variants = [spliced(r, at, at + 1, *own.rhs) for r in variants for own in rewriter.rules[symbol]]
                    check_size("writing out", len(variants))
            rules += variants
        if rules != rewriter.rules[user]:
            changes[user] = rules
    rewriter.change("The parts are named in place of their whole.", changes)


def _named(rule: DraftRule, names: dict[Key, Key]) -> DraftRule:
    spans = [NOWHERE if symbol in names else span for symbol, span in zip(rule.rhs, rule.rhs_spans, strict=True)]
    return rule._replace(rhs=tuple(names.get(symbol, symbol) for symbol in rule.rhs), rhs_spans=tuple(spans))


class _Splitter:
    def __init__(self, rewriter: Rewriter, rules: Collection[DraftRule], tokens: Collection[Key]) -> None:
        self.rules, self.tokens = rewriter.rules, set(tokens)
        self.opening = {(rule.lhs, tuple(rule.rhs)) for rule in rules}
        view = rewriter.view()
        mask = mask_of(number for number, key in enumerate(view.keys) if key in self.tokens)
        self.starting = view.having(n for n, first in enumerate(view.sets.first) if first & mask) | self.tokens
        productive = view.having(view.sets.productive)
        self.useful = [key for key in self.rules if key in productive]  # the others stay as the user wrote them
        self.nullable = view.having(view.sets.nullable)
        ended: dict[Key, list[Key]] = {}
        for rule in (rule for own in self.rules.values() for rule in own if rule.rhs):
            ended.setdefault(rule.rhs[-1], []).append(rule.lhs)
        self.can_open = {rule.lhs for rule in rules}
        for key in (queue := list(self.can_open)):
            fresh = set(ended.get(key, ())) - self.can_open
            self.can_open |= fresh
            queue += fresh

    def split(self) -> dict[Key, list[DraftRule]]:
        found: dict[Key, list[DraftRule]] = {}
        queue: list[Key] = list(self.useful)
        made_up = 0
        for key in queue:
            if key not in found:
                part = key if isinstance(key, _Part) else _Part(key, "", False)
                found[key] = [new for rule in self.rules[part.key] for new in self._variants(rule, part)]
                queue += [s for rule in found[key] for s in rule.rhs if isinstance(s, _Part) and s not in found]
                queue += [part._replace(end="open")] * (part.end == "closed" and not part.other_start)
                if (made_up := made_up + len(found[key]) * (key is part)) > MOST_RULES:
                    raise LimitError("splitting would make too many rules")
        # The whole shares the rules of its parts, or a parser could not tell a closed phrase from any phrase.
        for part in [part for part in found if isinstance(part, _Part) and part[1:] == ("closed", False)]:
            found[part.key] = [made(part.key, part), made(part.key, part._replace(end="open"))]
        return found

    def _part(self, symbol: Key, end: End, other_start: bool) -> Key | None:
        other_start &= symbol in self.starting
        if (other_start and symbol in self.tokens) or (end == "open" and symbol not in self.can_open):
            return None
        end = end if symbol in self.can_open else ""
        return _Part(symbol, end, other_start) if end or other_start else symbol

    def _can_follow(self, rest: Collection[Key]) -> bool:
        first = next((symbol for symbol in rest if symbol in self.starting or symbol not in self.nullable), None)
        return first is not None and first in self.starting

    def _variants(self, rule: DraftRule, part: _Part) -> Iterator[DraftRule]:
        opens = (rule.lhs, tuple(rule.rhs)) in self.opening
        if (opens and part.end == "closed") or (not opens and part.end == "open" and not rule.rhs):
            return
        bodies: list[tuple[tuple[Key, ...], bool]] = [((), part.other_start)]
        for at, symbol in enumerate(rule.rhs, 1):
            ends: list[End] = ["" if opens or at < len(rule.rhs) else part.end]
            if symbol in self.can_open and self._can_follow(rule.rhs[at:]):
                ends = ["closed", "open"]
            bodies = [
                ((*body, new), end == "open")
                for body, other_start in bodies
                for end in ends
                if (new := self._part(symbol, end, other_start)) is not None
            ]
            if len(bodies) > MOST_RULES:
                raise LimitError("splitting would make too many rules")
        yield from (rule if body == tuple(rule.rhs) else rule._replace(rhs=body) for body, _ in bodies)


def _drop_empty_parts(found: dict[Key, list[DraftRule]]) -> None:
    """Those that derive nothing, with the rules that use them."""
    live: set[Key] = set()
    pending = [(key, rule) for key, own in found.items() for rule in own]
    while fresh := {key for key, rule in pending if all(s in live or s not in found for s in rule.rhs)}:
        live |= fresh
        pending = [(key, rule) for key, rule in pending if key not in live]
    dead = found.keys() - live
    for key in list(found):
        found[key] = [rule for rule in found[key] if dead.isdisjoint(rule.rhs)]
        if key in dead:
            del found[key]


def _drop_needless_parts(found: dict[Key, list[DraftRule]]) -> None:
    """A part that is unused, that is all of its whole, that only renames, or that only its whole names."""
    for _ in range(len(found)):
        uses: dict[Key, list[tuple[Key, DraftRule]]] = {}
        for key in (queue := [key for key in found if not isinstance(key, _Part)]):
            for rule in found[key]:
                for symbol in (symbol for symbol in rule.rhs if isinstance(symbol, _Part)):
                    queue += [symbol] * (symbol not in uses)
                    uses.setdefault(symbol, []).append((key, rule))
        for part in [key for key in found if isinstance(key, _Part) and key not in uses]:
            del found[part]
        if not any(_dropped(found, part, users) for part, users in uses.items() if isinstance(part, _Part)):
            return


def _dropped(found: dict[Key, list[DraftRule]], part: _Part, users: list[tuple[Key, DraftRule]]) -> bool:
    own, (user, use) = found[part], users[0]
    if [tuple(rule.rhs) for rule in found.get(part.key, ())] == [(part,)]:
        found[part.key], name = own, part.key
    elif len(own) == 1 == len(own[0].rhs):
        name = own[0].rhs[0]
    elif len(users) == 1 and user == part.key and len(use.rhs) == 1:
        found[user] = [new for rule in found[user] for new in (own if rule is use else [rule])]
        name = part
    else:
        return False
    del found[part]
    for key in {user for user, _ in users} - {part} | {part.key} & found.keys():
        found[key] = [r._replace(rhs=tuple(name if s == part else s for s in r.rhs)) for r in found[key]]
    return True
