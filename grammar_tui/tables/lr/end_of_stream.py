"""End-of-stream conflicts, for a tool that has no end marker.

Its parser must stop at the end of a sentence without reading on. So a state that reduces at the end can have no
action on a token: with S → a | a b, it cannot know after `a` whether to ask for more.
"""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from grammar_tui.model.bits import mask_of, members, union
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import END, Grammar
from grammar_tui.model.progress import report
from grammar_tui.model.words import listing
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.lr.automaton import Automaton, seed_lookaheads
from grammar_tui.tables.lr.items import COMPLETE

MOST_CONTEXTS = 200_000
_AT_END, _OTHER = 1 << END, 2  # all that matters of a set of lookaheads


class Rows(Protocol):
    automaton: Automaton
    method: str
    shifts: list[int]
    errors: dict[int, int]
    reductions: list[list[tuple[int, int]]]

    def reachable(self) -> set[int]: ...


class Ending(NamedTuple):
    rule: int  # by which the state would reduce at the end
    tokens: int  # for which it has actions too

    def told(self, grammar: Grammar) -> str:
        rule, tokens = grammar.rules[self.rule], [grammar.labels[t] for t in members(self.tokens)]
        whole = not self.rule or (grammar.settings.entries and rule.lhs == grammar.start)
        action = f"accept {grammar.labels[rule.rhs[-1]]}" if whole else f"reduce by {grammar.show(rule)}"
        return (
            f"the parser could {action} and stop, or read on for {listing(tokens, 'or', most=4)}. "
            f"{grammar.conventions.tool} reads on, even after a whole sentence; end the start rule in a token like EOF"
        )


def may_have_endings(sets: Sets) -> bool:
    """False for the usual grammar, whose sentences end in a token that ends nothing else. It needs no table to tell."""
    grammar = sets.grammar
    last = [rule for rule in sets.useful_rules if sets.follow[rule.lhs] & _AT_END]
    return any(not rule.rhs for rule in last) or any(
        dot + 1 < len(rule.rhs) or sets.follow[rule.lhs] != _AT_END
        for symbol in {rule.rhs[-1] for rule in last}
        for rule, dot in grammar.uses[symbol]
    )


def end_of_stream(table: Rows) -> dict[int, Ending]:
    found, merged = {}, table.method == "ielr"
    for state, reductions in enumerate(table.reductions):
        rule = next((rule for rule, mask in reductions if mask & _AT_END), None)
        shifts = table.shifts[state] | table.errors.get(state, 0) * merged
        if rule is not None and (others := (shifts | union(mask for _, mask in reductions)) & ~_AT_END):
            found[state] = Ending(rule, others)
    if not found:
        return found
    # IELR(1) merges states that Menhir keeps apart for this very reason, so there the contexts are told apart again.
    real = set(_unmerged(table)) if merged else table.reachable()
    return {state: conflict for state, conflict in found.items() if state in real}


def _unmerged(table: Rows) -> Iterator[int]:
    """The states in which one context of canonical LR(1) has the conflict. Only contexts that can end are followed."""
    automaton, items = table.automaton, table.automaton.items
    terminals = automaton.grammar.terminal_count
    tokens = (1 << terminals) - 1
    queue: list[tuple[int, tuple[int, ...]]] = [(0, (_AT_END,))]
    seen = set(queue)
    for state, masks in queue:
        report("contexts at the end", len(queue))
        if len(queue) > MOST_CONTEXTS:
            raise LimitError(f"end-of-stream conflicts pass the limit of {MOST_CONTEXTS:,} contexts")
        closure, of_item = automaton.closures[state], dict(zip(automaton.kernels[state], masks, strict=True))
        seeds = seed_lookaheads(automaton.seed_sources(state), masks)
        of_side = {side: _outline(closure.lookaheads(seeds, side)) for side in closure.nonterminals}
        complete = [mask for item, mask in of_item.items() if items.next[item] == COMPLETE]
        reduces = union([*complete, *(of_side[items.lhs[items.start[rule]]] for rule in closure.empty_rules)])
        # A shift can have lost only to a reduction on a token, which this context may not have.
        shifts = table.shifts[state] if reduces & _OTHER else closure.shifts | mask_of(automaton.own[state]) & tokens
        if reduces & _AT_END and (reduces & _OTHER or shifts):
            yield state
        symbols = {items.next[item] for item, mask in of_item.items() if mask & _AT_END} - {COMPLETE}
        symbols.update(symbol for side, mask in of_side.items() if mask & _AT_END for symbol in items.moves[side])
        for symbol in symbols:
            target = automaton.goto(state, symbol)
            if target is not None and (symbol >= terminals or shifts >> symbol & 1):
                kernel = automaton.kernels[target]
                context = target, tuple(of_item.get(item - 1) or of_side[items.lhs[item]] for item in kernel)
                if context not in seen:
                    seen.add(context)
                    queue.append(context)


def _outline(mask: int) -> int:
    return mask & _AT_END | _OTHER * (mask > _AT_END)
