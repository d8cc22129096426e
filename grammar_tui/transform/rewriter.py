"""A grammar being rewritten, and the explained steps so far."""

import re
from collections.abc import Hashable, Iterable
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.draft import Draft, DraftRule
from grammar_tui.model.grammar import Grammar, Symbol
from grammar_tui.model.progress import report
from grammar_tui.model.source import NOWHERE, Span
from grammar_tui.model.words import listing
from grammar_tui.properties.sets import Sets

MAX_RULES = 50_000

Key = Hashable


class Step(NamedTuple):
    reason: str
    removed: list[str]
    added: list[str]


class View(NamedTuple):
    """The sets of the grammar as it stands, with the key of each symbol number."""

    sets: Sets
    keys: list[Key]

    def having(self, symbols: Iterable[int]) -> set[Key]:
        return {self.keys[symbol] for symbol in symbols}


def made(lhs: Key, *rhs: Key) -> DraftRule:
    """A rule that comes from none of the user's."""
    return DraftRule(lhs, rhs, NOWHERE, (NOWHERE,) * len(rhs))


def spliced(rule: DraftRule, start: int, end: int, *rhs: Key) -> DraftRule:
    """The rule with these symbols in place of those from `start` to `end`. It keeps its place in the file."""
    spans = (*rule.rhs_spans[:start], *[NOWHERE] * len(rhs), *rule.rhs_spans[end:])
    return rule._replace(rhs=(*rule.rhs[:start], *rhs, *rule.rhs[end:]), rhs_spans=spans)


def check_size(what: str, rules: int) -> None:
    report("rules", rules)
    if rules > MAX_RULES:
        raise LimitError(f"{what} would make {rules:,} rules or more, which passes the limit of {MAX_RULES:,}")


class Rewriter:
    def __init__(self, grammar: Grammar) -> None:
        self.draft = Draft.of(grammar)
        self.start: Key = grammar.start
        self.rules: dict[Key, list[DraftRule]] = {key: [] for key in self.draft.nonterminals}
        for rule in self.draft.rules:
            self.rules[rule.lhs].append(rule)
        self.size = len(self.draft.rules)
        self.steps: list[Step] = []
        self._roots = list(self.rules)
        self._derived: dict[Key, list[Key]] = {}
        self._taken = {text for symbol in grammar.symbols if symbol.spelling for text in (symbol.name, symbol.label)}
        self._tried: dict[tuple[str, str], int] = {}
        self.exact = True  # the language is kept by construction
        self.sure = True  # it is kept at least as far as the old parser took it
        self.disturbed: set[Span] = set()  # rules whose actions would not run as they did
        self.delayed: set[Span] = set()  # rules whose mid-rule actions would run later
        self.carried: set[Span] = set()  # rules whose actions now stand elsewhere

    def copy(self) -> "Rewriter":
        """The lists of rules are shared, since `change` replaces them whole."""
        twin = copy(self)
        for name in ("rules", "steps", "disturbed", "delayed", "carried", "_roots", "_taken", "_tried"):
            setattr(twin, name, copy(getattr(self, name)))
        twin._derived = {key: list(keys) for key, keys in self._derived.items()}
        twin.draft = replace(
            self.draft, terminals=dict(self.draft.terminals), nonterminals=dict(self.draft.nonterminals)
        )
        return twin

    def users(self, key: Key) -> list[Key]:
        return [user for user, rules in self.rules.items() if any(key in rule.rhs for rule in rules)]

    def disturb(self, rules: Iterable[DraftRule]) -> None:
        self.disturbed |= {rule.span for rule in rules}

    def symbol(self, key: Key) -> Symbol:
        return self.draft.nonterminals.get(key) or self.draft.terminals.get(key) or self.draft.end

    def label(self, key: Key) -> str:
        return self.symbol(key).label

    def spell(self, keys: Iterable[Key]) -> str:
        return " ".join(map(self.label, keys)) or "ε"

    def list_of(self, keys: Iterable[Key]) -> str:
        return listing([self.label(key) for key in keys])

    def name_after(self, base: Key, word: str) -> Symbol:
        """A new name. The word `'` stands for a prime, and an empty one for a number."""
        old = self.symbol(base)
        spliced_in = bool(old.helper) and any(rule.shape for rule in self.draft.rules)
        for _ in range(len(self.rules)) if spliced_in else ():  # Lark's names have rules, and `_` hides a node
            base = next((user for user in self.users(base) if user != base), self.start)
            if not self.symbol(base).helper:
                old = old._replace(name=f"_{self.symbol(base).name.lstrip('_')}_items")
                break
        stem = old.name if re.fullmatch(r"[^\W\d][-\w ]*'*", old.name) else re.sub(r"\W+", "", old.name) or "x"
        if re.match(r"\w+\(", old.name):  # an instance, as in list(x)
            stem = "_".join(re.findall(r"\w+", old.name)).lower()
        primes = word == "'" and self.draft.conventions.primes
        if not primes:
            stem, word = stem.rstrip("'"), "_rest" if word == "'" else word and f"_{word}"
            stem = re.sub(r"_part\d*$", "", stem) if word == "_part" else stem  # no x_part_part
        while True:
            n = self._tried[stem, word] = self._tried.get((stem, word), 0) + 1
            if primes:
                name = stem + "'" * n if n < 4 else f"{stem.rstrip(chr(39))}{n}"
            else:
                name = f"{stem}{word}{n if n > 1 or not word else ''}"
            if self.draft.conventions.characters:  # ABNF's names have hyphens, and ignore case
                name = re.sub(r"^(?![A-Za-z])|[^-\w]", "x", name.replace("_", "-"), flags=re.ASCII)
                if any(name.lower() == taken.lower() for taken in self._taken):
                    continue
            if name not in self._taken:
                self._taken.add(name)
                return Symbol(name, name, old.span, f"<{name}>" if old.spelling[:1] == "<" else name)

    def fresh(self, base: Key, word: str = "'") -> Key:
        """A new nonterminal without rules, listed after its base."""
        key = ("new", len(self.draft.nonterminals))
        self.draft.nonterminals[key] = self.name_after(base, word)
        (self._derived.setdefault(base, []) if base in self.draft.nonterminals else self._roots).append(key)
        self.rules[key] = []
        return key

    def name_lists(self, keys: Iterable[Key]) -> None:
        """The repetitions among these get names. Spelled out in several places, they would read back as rivals."""
        for key in dict.fromkeys(keys):
            if key in self.rules and self.symbol(key).helper and any(key in rule.rhs for rule in self.rules[key]):
                self.draft.nonterminals[key] = self.name_after(key, "list")

    def note(self, reason: str) -> None:
        self.steps.append(Step(reason, [], []))

    def change(self, reason: str, changes: dict[Key, list[DraftRule]]) -> None:
        """Give these nonterminals new rules, without repeats. One with no rules is gone."""
        removed, added = [], []
        for key, rules in changes.items():
            distinct: dict[tuple[Key, ...], DraftRule] = {}
            for rule in rules:
                distinct.setdefault(tuple(rule.rhs), rule if rule.lhs == key else rule._replace(lhs=key))
            if list(distinct) != [tuple(rule.rhs) for rule in self.rules[key]]:
                removed += self.shown(key)
                self.size += len(distinct) - len(self.rules[key])
                self.rules[key] = list(distinct.values())
                added += self.shown(key)
        check_size("this", self.size)
        if removed or added:
            self.steps.append(Step(reason, removed, added))

    def shown(self, key: Key) -> list[str]:
        bodies = " | ".join(self.spell(rule.rhs) for rule in self.rules[key])
        return [f"{self.label(key)} → {bodies}"] if bodies else []

    def order(self) -> list[Key]:
        """The nonterminals that have rules or are used, as the result lists them."""
        used = {key for rules in self.rules.values() for rule in rules for key in rule.rhs}
        result, stack = [], self._roots[::-1]
        while stack:
            key = stack.pop()
            if self.rules[key] or key in used:
                result.append(key)
            stack += self._derived.get(key, [])[::-1]
        return sorted(result, key=lambda key: key != self.start) if isinstance(self.start, tuple) else result

    def grammar(self) -> Grammar:
        order = self.order()
        nonterminals = {key: self.draft.nonterminals[key] for key in order}
        rules = [rule for key in order for rule in self.rules[key]]
        return replace(self.draft, nonterminals=nonterminals, rules=rules, diagnostics=[]).finish(self.start)

    def view(self) -> View:
        return View(Sets(self.grammar()), [self.draft.end_key, *self.draft.terminals, None, *self.order()])
