"""Short labels for long helpers."""

from collections import Counter
from collections.abc import Hashable

from grammar_tui.model.draft import Draft, DraftRule, fresh_name
from grammar_tui.model.words import shorten

LONGEST = 24
_LONGEST_OWNER = 40


def shorten_helpers(draft: Draft) -> None:
    """They are counted within the first rule that uses them, so other rules may change and leave them as they are."""
    symbols = draft.nonterminals
    long = {key for key, symbol in symbols.items() if symbol.helper and len(symbol.label) > LONGEST}
    if not long:
        return
    rules_of: dict[Hashable, list[DraftRule]] = {key: [] for key in symbols}
    for rule in draft.rules:
        rules_of[rule.lhs].append(rule)
    taken = {symbol.label for symbol in (*symbols.values(), *draft.terminals.values())}
    seen = {key for key, symbol in symbols.items() if not symbol.helper}
    counts: Counter[Hashable] = Counter()
    for owner in [key for key in symbols if key in seen]:
        queue = list(rules_of[owner])
        for key in (key for rule in queue for key in rule.rhs if key in symbols and key not in seen):
            seen.add(key)
            queue += rules_of[key]
            if key in long:
                counts[owner] += 1
                label = f"{shorten(symbols[owner].label, _LONGEST_OWNER)}·{counts[owner]}"
                symbols[key] = symbols[key]._replace(label=fresh_name(label, taken))
