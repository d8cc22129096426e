"""The chain of rules that puts a terminal in a FIRST, FOLLOW or predict set."""

from collections.abc import Sequence

from grammar_tui.explain.facts import Reason
from grammar_tui.model.grammar import END, Rule
from grammar_tui.model.words import listing
from grammar_tui.properties.sets import Sets


def why_nullable(sets: Sets, symbol: int) -> list[Reason]:
    labels = sets.grammar.labels
    reasons, queue, seen = [], [symbol], {symbol}
    for current in queue:
        rule = sets.nullable[current]
        assert rule
        because = (
            f"{_vanish(sets, rule.rhs)}, so {labels[current]} can too."
            if rule.rhs
            else f"{labels[current]} has an empty rule."
        )
        reasons.append(Reason(because, rule.number))
        queue += [s for s in dict.fromkeys(rule.rhs) if s not in seen]
        seen.update(rule.rhs)
    return reasons


def _vanish(sets: Sets, symbols: Sequence[int]) -> str:
    return f"{listing([sets.grammar.labels[s] for s in dict.fromkeys(symbols)])} can be empty"


def _past(sets: Sets, skipped: Sequence[int]) -> str:
    return f", as {_vanish(sets, skipped)}" if skipped else ""


def first_chain(sets: Sets, symbol: int, terminal: int) -> list[tuple[Rule, int]]:
    """Rules, each with the position of the symbol that leads on to the terminal. A shortest chain."""
    came: dict[int, tuple[Rule, int] | None] = {symbol: None}
    queue = [symbol]
    for current in queue:
        if terminal in came:
            break
        for rule in sets.grammar.rules_of[current]:
            for position, corner in enumerate(sets.leading(rule.rhs)):
                if corner not in came and sets.first[corner] >> terminal & 1 and sets.productive.issuperset(rule.rhs):
                    came[corner] = (rule, position)
                    queue.append(corner)
    chain = []
    while link := came[terminal]:
        chain.append(link)
        terminal = link[0].lhs
    return chain[::-1]


def why_first(sets: Sets, symbol: int, terminal: int) -> list[Reason]:
    labels = sets.grammar.labels
    return [
        Reason(
            f"{labels[rule.lhs]} can begin with {labels[rule.rhs[at]]}{_past(sets, rule.rhs[:at])}.",
            rule.number,
        )
        for rule, at in first_chain(sets, symbol, terminal)
    ]


def starter(sets: Sets, symbols: Sequence[int], terminal: int) -> int | None:
    """The position of the first of these symbols through which they can begin with the terminal."""
    return next((at for at, s in enumerate(sets.leading(symbols)) if sets.first[s] >> terminal & 1), None)


def why_after(sets: Sets, rule: Rule, position: int, terminal: int) -> tuple[str, list[Reason]]:
    """A clause on what comes after a position of a rule, and why that can begin with the terminal."""
    labels, rest = sets.grammar.labels, rule.rhs[position + 1 :]
    at = starter(sets, rest, terminal)
    assert at is not None
    clause = f"{labels[rest[at]]} comes right after {labels[rule.rhs[position]]}{_past(sets, rest[:at])}"
    return clause, why_first(sets, rest[at], terminal)


def ends(sets: Sets, rule: Rule, position: int) -> str:
    labels = sets.grammar.labels
    return f"{labels[rule.rhs[position]]} can end {labels[rule.lhs]}{_past(sets, rule.rhs[position + 1 :])}"


def why_follow(sets: Sets, symbol: int, terminal: int) -> list[Reason]:
    grammar, labels = sets.grammar, sets.grammar.labels
    came: dict[int, tuple[Rule, int] | None] = {symbol: None}
    queue = [symbol]
    last: list[Reason] = []
    for current in queue:
        if current == grammar.start and terminal == END:
            last = [Reason(f"{labels[current]} is the start symbol, so the end of input, {labels[END]}, follows it.")]
            break
        for rule, position in grammar.uses[current]:
            rest = rule.rhs[position + 1 :]
            if not sets.is_useful(rule) or last:
                continue
            if starter(sets, rest, terminal) is not None:
                clause, more = why_after(sets, rule, position, terminal)
                last = [Reason(f"{clause}.", rule.number), *more]
            elif rule.lhs not in came and sets.all_nullable(rest):
                came[rule.lhs] = (rule, position)
                queue.append(rule.lhs)
        if last:
            break
    chain = []
    while link := came[current]:
        rule, position = link
        current = rule.rhs[position]
        text = f"{ends(sets, rule, position)}, so whatever follows {labels[rule.lhs]} follows {labels[current]}."
        chain.append(Reason(text, rule.number))
    return chain[::-1] + last


def why_predict(sets: Sets, rule: Rule, terminal: int) -> list[Reason]:
    labels = sets.grammar.labels
    at = starter(sets, rule.rhs, terminal)
    if at is not None:
        text = f"The right side can begin with {labels[rule.rhs[at]]}{_past(sets, rule.rhs[:at])}."
        return [Reason(text, rule.number), *why_first(sets, rule.rhs[at], terminal)]
    empty = "can be" if rule.rhs else "is"
    text = f"The right side {empty} empty, and {labels[terminal]} is in FOLLOW({labels[rule.lhs]})."
    return [Reason(text, rule.number), *why_follow(sets, rule.lhs, terminal)]
