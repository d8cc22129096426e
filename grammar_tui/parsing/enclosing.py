"""The named rules around an error, where tokens are characters and most open items are helpers or mere guesses."""

from grammar_tui.model.source import NOWHERE
from grammar_tui.parsing.drivers.earley import Earley
from grammar_tui.parsing.trace import OpenRule

MOST_TRIED = 20  # nonterminals


def enclosing_rules(chart: Earley) -> list[OpenRule]:
    """Innermost first, from the first that every reading of the text is in.

    A rule that could end here, as a number can before any character, counts only if there are no others.
    """
    items, entries, symbols = chart.items, chart.entries, chart.items.grammar.symbols
    last = (entries[index] for waiting in chart.waiting[-1].values() for index in waiting)
    seeds = [(entry.item, entry.origin) for entry in last if entry.origin < chart.reached]

    def lacks(item: int) -> bool:
        rule, dot = items.split(item)
        return not (items.rest[item][1] or (dot == 1 and rule.rhs[0] == rule.lhs))  # a loop need not go on

    def climb(barred: int | None) -> list[tuple[int, int, bool]]:
        queue = [(item, origin, lacks(item)) for item, origin in seeds]
        seen = set[tuple[int, int, bool]]()
        for item, origin, lacking in queue:
            if (lhs := items.lhs[item]) != barred and (lhs, origin, lacking) not in seen:
                seen.add((lhs, origin, lacking))
                parents = map(entries.__getitem__, chart.waiting[origin].get(lhs, ()))
                queue += [(parent.item, parent.origin, lacking or lacks(parent.item + 1)) for parent in parents]
        return queue

    def is_certain(symbol: int) -> bool:
        return all(items.rule[item] for item, _, _ in climb(symbol))

    named = [
        (item, origin, lacking)
        for item, origin, lacking in sorted(climb(None), key=lambda found: -found[1])
        if items.rule[item] and not symbols[items.lhs[item]].helper and symbols[items.lhs[item]].span != NOWHERE
    ]
    named = [found for found in named if found[2]] or named
    heads = list(dict.fromkeys(items.lhs[item] for item, _, _ in named))[:MOST_TRIED]
    chosen = next(filter(is_certain, heads), None)
    first = next((at for at, (item, _, _) in enumerate(named) if items.lhs[item] == chosen), 0)
    found: dict[int, OpenRule] = {}
    for item, origin, _ in named[first:]:
        rule, dot = items.split(item)
        found.setdefault(rule.lhs, OpenRule(rule.number, dot, origin))
    return list(found.values())
