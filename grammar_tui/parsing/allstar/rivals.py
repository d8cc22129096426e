"""The trees that the walk passed over: each is walked again, from the smallest rule that holds the difference."""

from typing import NamedTuple

from grammar_tui.model.forest import NONE
from grammar_tui.model.grammar import Grammar
from grammar_tui.parsing.allstar.network import HUBS, LOOP, Network, Path
from grammar_tui.parsing.allstar.walk import Call, Choice, EndlessWalk, Walk
from grammar_tui.parsing.trace import CLOSE, TOKEN, Ambiguity

RIVAL_WORK = 100_000  # rules applied again


class Rival(NamedTuple):
    choice: Choice
    path: Path
    ambiguity: Ambiguity  # without its step


def rivals(walk: Walk) -> list[Rival]:
    """Choices that differ only within one rule's brackets give the same tree, and are left out.

    The first of each kind is looked at first. Past the budget, a choice is judged by the others of its kind.
    """
    firsts = {_kind(choice): choice for choice in reversed(walk.choices)}
    search, found = _Search(walk), dict[int, Rival]()
    differs: dict[tuple[int, ...], Rival | None] = {}
    for choice in sorted(walk.choices, key=lambda choice: firsts[_kind(choice)] is not choice):
        if search.work < RIVAL_WORK:
            rival = next(filter(None, (search.rival(choice, path) for path in choice.others)), None)
            differs[_kind(choice)] = differs.get(_kind(choice)) or rival
        elif like := differs.get(_kind(choice)):
            rival = _bare(walk.network, choice, like.path)
        else:
            certain = _kind(choice) not in differs and _is_named(walk.network, choice.taken)
            rival = _bare(walk.network, choice, choice.others[0]) if certain else None
        if rival:
            found[id(choice)] = rival
    return [found[id(choice)] for choice in walk.choices if id(choice) in found]


def _kind(choice: Choice) -> tuple[int, ...]:
    return (choice.taken.first, *(path.first for path in choice.others))


def _is_named(network: Network, path: Path) -> bool:
    return not network.grammar.symbols[path.source // HUBS].helper


def _bare(network: Network, choice: Choice, other: Path) -> Rival:
    path, state = choice.taken, choice.taken.first
    call: Call | None = choice.call
    while call and not _is_named(network, path):
        state, call = call[0], call[6]
        path = network.path_of[state]
    within = (path.rule, state - path.first + (path.source % HUBS == LOOP))
    return Rival(choice, other, Ambiguity(choice.decision[0], choice.taken.rule, other.rule, within))


class _Search:
    def __init__(self, walk: Walk) -> None:
        self.walk, self.grammar, self.work = walk, walk.network.grammar, 0

    def rival(self, choice: Choice, path: Path) -> Rival | None:
        walk, bare = self.walk, _bare(self.walk.network, choice, path).ambiguity
        call: Call | None = choice.call
        while call:
            site, cell, _, _, first, start, call = call
            symbol = walk.network.symbols[site]
            if symbol == NONE or (call and self.grammar.symbols[symbol].helper):
                continue
            if call and self.work > 2 * RIVAL_WORK:  # one walk of the whole ends the climb
                continue
            try:
                other = Walk(walk.viability, {choice.decision: path}).run(site, cell, start)
            except EndlessWalk:
                return None
            self.work += len(other.rules) + 10
            end, after = walk.ends[first]
            if other.position == end:
                ours = outline(self.grammar, symbol, walk.derivation(range(first, after)))
                theirs = outline(self.grammar, symbol, other.derivation(range(len(other.rules))))
                return None if ours == theirs else Rival(choice, path, bare._replace(start=start, trees=(ours, theirs)))
        return Rival(choice, path, bare)


def outline(grammar: Grammar, symbol: int, derivation: list[int]) -> list[int]:
    """A tree without its helpers: a rule opens a node, and CLOSE ends it."""
    found, stack, rules = [], [symbol], iter(derivation)
    while stack:
        if (top := stack.pop()) < grammar.terminal_count:
            found.append(CLOSE if top == CLOSE else TOKEN)
            continue
        rule = grammar.rules[next(rules)]
        if not (found and grammar.symbols[top].helper):
            found.append(rule.number)
            stack.append(CLOSE)
        stack += reversed(rule.rhs)
    return found
