"""Names a large set of expected terminals by the nonterminals that they begin."""

import re
from collections.abc import Iterable

from grammar_tui.model.bits import members
from grammar_tui.parsing.trace import ParseError
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.lr.automaton import Automaton

SMALL = 6  # terminals, which are best just listed
LEAST_COVERED = 3  # by a nonterminal that is worth naming
MOST_PHRASES = 4
_PLUMBING = re.compile(r"(?i)^_|list|(?:^|[-_ ])(?:opt|seq|items|elements)(?:$|[-_ ])")


def awaited_in(automaton: Automaton, states: Iterable[int]) -> list[int]:
    return [automaton.items.next[item] for state in dict.fromkeys(states) for item in automaton.kernels[state]]


def _is_wide(sets: Sets, telling: list[int], left: int) -> bool:
    """Whether the best of them covers many characters, as one terminal may."""
    best = max((sets.first[n] & left for n in telling), key=int.bit_count)
    ranges = (one for terminal in members(best) for one in sets.grammar.symbols[terminal].characters)
    return sum(last - first + 1 for first, last in ranges) > SMALL


def name_expected(error: ParseError, sets: Sets, awaited: Iterable[int]) -> None:
    """`awaited` are symbols that stand after a dot at the error, the outermost first.

    Greedy: each time the nonterminal that covers most, and of equals the outermost.
    """
    grammar = sets.grammar
    if error.expected.bit_count() <= SMALL and not grammar.conventions.characters:
        return
    queue = [symbol for symbol in dict.fromkeys(awaited) if symbol >= grammar.terminal_count]
    seen = set(queue)
    for symbol in queue:
        for corner in sets.left_corners[symbol]:
            if corner >= grammar.terminal_count and corner not in seen:
                seen.add(corner)
                queue.append(corner)
    allowed = error.expected | (0 if grammar.error is None else 1 << grammar.error)
    # What may be empty is never what is missing.
    telling = [n for n in queue if not (grammar.symbols[n].helper or n in sets.nullable or sets.first[n] & ~allowed)]
    telling.sort(key=lambda n: bool(_PLUMBING.search(grammar.names[n])))
    left = error.expected
    while telling and len(error.phrases) < MOST_PHRASES:
        covered = [(sets.first[n] & left).bit_count() for n in telling]
        if max(covered) < LEAST_COVERED and not (grammar.conventions.characters and _is_wide(sets, telling, left)):
            break
        error.phrases.append(best := telling[covered.index(max(covered))])
        left &= ~sets.first[best]
    error.covered = error.expected & ~left
