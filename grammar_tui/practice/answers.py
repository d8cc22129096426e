"""Reads what is typed as an answer. What cannot be read raises GrammarTuiError, and is not counted."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import TypeVar

from grammar_tui.grading import spellings
from grammar_tui.grading.spellings import EMPTY, Entry, Spellings
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.words import shorten
from grammar_tui.parsing.trace import Move
from grammar_tui.tables.lr.items import Items

Read = TypeVar("Read")

_spellings = lru_cache(1)(Spellings)
_ARROW = re.compile(r"\s*(?:-+>|→|::=)\s*")
_BETWEEN = re.compile(r"\s*(?:[;,]\s*|\Z)")


def _read(found: Read | None, typed: str, what: str) -> Read:
    if found is None:
        raise GrammarTuiError(f"“{shorten(typed, 40)}” does not read as {what}")
    return found


def spelled(grammar: Grammar, symbols: Iterable[int]) -> str:
    return " ".join(grammar.labels[s] for s in symbols) or (
        "none" if _spellings(grammar).symbol("none") is None else "∅"
    )


def members(grammar: Grammar, typed: str) -> tuple[list[int], bool]:
    """The symbols of a set, and whether it has ε."""
    found = _read(_spellings(grammar).members(typed), typed, "symbols of this grammar")
    return sorted(found - {EMPTY}), EMPTY in found


def sequence(grammar: Grammar, typed: str) -> list[int]:
    known = _spellings(grammar)
    if known.members(typed) == {EMPTY}:
        return []
    for words in (typed.split(), [typed], "".join(typed.split())):
        found = [symbol for word in words if (symbol := known.symbol(word)) is not None]
        if len(found) == len(words):
            return found
    return _read(None, typed, "symbols of this grammar")


def _rule(grammar: Grammar, entry: Entry) -> int:
    if not entry.meant() or entry.meant()[0] >= len(grammar.rules):
        raise GrammarTuiError("the grammar has no such rule")
    return entry.meant()[0]


def _action(grammar: Grammar, entry: Entry) -> str:
    if entry.kind == "goto":
        raise GrammarTuiError(f"write s{entry.state} for a shift, or r{entry.state} for a reduction")
    return f"s{entry.state}" if entry.kind == "shift" else f"r{rule}" if (rule := _rule(grammar, entry)) else "acc"


def actions(grammar: Grammar, typed: str) -> list[str]:
    entries = _read(_spellings(grammar).actions(typed), typed, "an action with its state or rule")
    return [_action(grammar, entry) for entry in entries]


def target(typed: str) -> list[str]:
    if spellings.is_blank(typed):
        return []
    return [_read(spellings.state_name(re.sub(r"(?i)^(?:go ?to|g)\s*", "", typed)), typed, "a state's number")]


def rules(grammar: Grammar, lhs: int, typed: str) -> list[str]:
    entries = _read(_spellings(grammar).predictions(typed, lhs), typed, "a rule")
    return [str(_rule(grammar, entry)) for entry in entries]


def relations(typed: str) -> list[str]:
    return list(_read(spellings.relations(typed), typed, "a relation"))


def move(grammar: Grammar, typed: str, top: int | None) -> tuple[Move, int | None]:
    """With its state, rule or terminal, if one is given. `top` is the top of a top-down parser's stack."""
    known, (verb, _, rest) = _spellings(grammar), typed.partition(" ")
    word = typed.lower()
    if word in ("e", "err", "error", "reject"):
        return Move.ERROR, None
    if word in ("a", "acc", "accept"):
        return Move.ACCEPT, None
    if word in ("r", "reduce", "expand", "predict"):
        raise GrammarTuiError(f"say by which rule, as in {'reduce' if top is None else 'expand'} 2")
    if top is not None:
        if verb.lower() in ("m", "match") and not _ARROW.match(rest):
            return Move.MATCH, _read(known.symbol(rest), rest, "a terminal") if rest else None
        rule = re.sub(r"(?i)^(?:expand|predict|output|apply|e(?=\s*\d))\s*(?:by\s+)?", "", typed)
        entry = _read(known.rule(rule, None if grammar.is_terminal(top) else top), typed, "a move")
        return Move.PREDICT, _rule(grammar, entry)
    found = known.action(typed)
    if typed in ("s", "S") or (verb.lower() == "shift" and not found and (not rest or known.symbol(rest) is not None)):
        return Move.SHIFT, None
    entry = _read(found, typed, "a move")
    text = _action(grammar, entry)
    if entry.kind == "shift":
        return Move.SHIFT, int(entry.state) if entry.state.isdecimal() else -1
    return (Move.ACCEPT, None) if text == "acc" else (Move.REDUCE, int(text[1:]))


def item_list(items: Items, typed: str, usual_dot: int | None = None) -> list[int]:
    """Written out, or as `3.1` for a rule and its dot. With `usual_dot`, a rule alone will do."""
    if spellings.is_blank(typed):
        return []
    if re.fullmatch(r"[0-9., ;]+", typed):
        return [_numbered(items, word, usual_dot) for word in re.findall("[0-9.]+", typed)]
    found = _written(items, typed, " ", usual_dot) or _written(items, typed, "", usual_dot)
    return _read(found, typed, "items of this grammar, each with its dot and without lookaheads")


def _numbered(items: Items, word: str, usual_dot: int | None) -> int:
    found, all_rules = re.fullmatch(r"(\d{1,6})(?:\.(\d{1,6}))?", word), items.grammar.rules
    dot = int(found[2]) if found and found[2] else usual_dot
    if not found or dot is None or int(found[1]) >= len(all_rules) or dot > len(all_rules[int(found[1])].rhs):
        raise GrammarTuiError(f"there is no item {shorten(word, 20)}")
    return items.start[int(found[1])] + dot


def _written(items: Items, typed: str, space: str, usual_dot: int | None) -> list[int] | None:
    """Takes the longest item each time, since a dot, comma or semicolon may also be a terminal."""

    def plain(text: str) -> str:
        return _ARROW.sub("→", space.join(text.replace("′", "'").split()))

    known: dict[str, dict[int, None]] = {}
    for item in range(len(items.next)):
        rule, dot = items.split(item)
        texts = [items.show(item).replace("•", mark) for mark in "•.·"] + [items.grammar.show(rule)] * (
            dot == usual_dot
        )
        for text in texts:
            known.setdefault(plain(text), {})[item] = None
    typed, at, found = plain(typed), 0, list[int]()
    while at < len(typed):
        fits = [
            (text, gap)
            for text in known
            if typed.startswith(text, at) and (gap := _BETWEEN.match(typed, at + len(text)))
        ]
        if not fits:
            return None
        text, gap = max(fits, key=lambda fit: len(fit[0]))
        found, at = [*found, *known[text]], gap.end()
    return found
