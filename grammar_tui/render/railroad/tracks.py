"""Which tracks a nonterminal's diagram has, and where on them an item stands."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from grammar_tui.model.citing import places_of, shown_placing
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.placing import Alternative
from grammar_tui.model.words import visible
from grammar_tui.model.written import Part

Lit = tuple[int, int | None]  # a rule, with a dot if it is an item


class Station(NamedTuple):
    key: Hashable  # a written part, or else a rule's number and a place in its right side
    text: str
    symbol: int | None  # None for a template's parameter
    terminal: bool


class Track(NamedTuple):
    key: Hashable  # a written alternative or a rule's number; None inside a bracket
    stops: Sequence["Station | Fork"]


class Fork(NamedTuple):
    key: Hashable
    tracks: Sequence[Track]
    optional: bool = False
    repeats: bool = False
    note: str = ""  # how often


class Diagram(NamedTuple):
    title: str
    fork: Fork


class Marks(NamedTuple):
    """Keys of what has been passed, and of what has a dot before or after it."""

    passed: frozenset[Hashable] = frozenset()
    before: frozenset[Hashable] = frozenset()
    after: frozenset[Hashable] = frozenset()
    tracks: frozenset[Hashable] = frozenset()  # the alternatives in which these are


def diagram_of(grammar: Grammar, symbol: int) -> Diagram:
    """A track for each written alternative, and for each rule that the file does not spell out."""
    placing, title = shown_placing(grammar), grammar.labels[symbol]
    tracks: dict[Hashable, Track] = {}
    for rule in grammar.rules_of[symbol]:
        own = placing.alternative_of.get(rule.number) if placing else None
        if own:
            title = visible(own.head) or title
            if own not in tracks:
                tracks[own] = _track(grammar, own.parts, own)
        else:
            stops = [
                Station((rule.number, at), grammar.labels[used], used, grammar.is_terminal(used))
                for at, used in enumerate(rule.rhs)
            ]
            tracks[rule.number] = Track(rule.number, stops)
    return Diagram(title, Fork(None, list(tracks.values())))


def _track(grammar: Grammar, parts: list[Part], key: Alternative | None = None) -> Track:
    return Track(key, [_stop(grammar, part) for part in parts])


def _stop(grammar: Grammar, part: Part) -> Station | Fork:
    if not part.choices:
        symbol = grammar.by_name.get(part.name)
        return Station(part, visible(part.text), symbol, symbol is not None and grammar.is_terminal(symbol))
    tracks = [_track(grammar, choice) for choice in part.choices]
    if part.kind != "count":
        return Fork(part, tracks, part.optional, part.kind == "loop")
    least, most = part.bounds
    if most == 0:
        return Fork(part, [Track(None, [])])
    least = max(least, 1)  # the bypass stands for none
    note = f"{least}×" if least == most else f"{least}..{most}×" if most else f"≥{least}×" * (least > 1)
    return Fork(part, tracks, part.optional, most != 1, note * (most != 1))


def owners(grammar: Grammar, rule: int) -> list[int]:
    """The nonterminals in whose diagrams the rule is drawn. A shared helper has several."""
    written = [place.alternative.rules[0].lhs for place in places_of(grammar, rule) if place.bracket]
    return written or [grammar.rules[rule].lhs]


def marks_of(grammar: Grammar, lit: Iterable[Lit]) -> Marks:
    """A rule is passed from end to end, and an item as far as its dot."""
    passed, before, after, tracks = (set[Hashable]() for _ in range(4))
    placing = shown_placing(grammar)
    for rule, dot in lit:
        tracks.add(placing.alternative_of.get(rule, rule) if placing else rule)
        tracks.update(place.alternative for place in places_of(grammar, rule))
        ways: list[tuple[Sequence[Hashable], Hashable]] = [
            (path, (path[-1] if path else bracket) if bracket else alternative)
            for alternative, path, bracket in places_of(grammar, rule)
        ]
        for path, end in ways or [([(rule, at) for at in range(len(grammar.rules[rule].rhs))], rule)]:
            passed.update(path[:dot])
            if dot is not None and dot < len(path):
                before.add(path[dot])
            elif dot is not None or not path:
                after.add(end)
    return Marks(frozenset(passed), frozenset(before), frozenset(after), frozenset(tracks))
