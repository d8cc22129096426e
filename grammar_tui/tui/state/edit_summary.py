"""What an edit changed, and carrying the user's place over it."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import astuple
from itertools import islice

from grammar_tui.engine.methods import METHODS, USUAL
from grammar_tui.explain.conflicts.history.since import Since
from grammar_tui.explain.facts import Cell, Fact, InFirst, InFollow, Nullable, RuleFact, StateFact, SymbolFact
from grammar_tui.families.family import Family
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.words import count, listing
from grammar_tui.render.problems import brought_words
from grammar_tui.tables.verdict import Table, Verdict

MOST_COMPARED = 5000


def _conflicts(family: Family) -> Counter[Hashable]:
    return Counter(family.fingerprint(Cell(*cell)) for cell in islice(family.grid.conflicts(), MOST_COMPARED))


def what_changed(old: Family, new: Family, method: str) -> str:
    before, after = _conflicts(old), _conflicts(new)
    return _summary((before - after).total(), (after - before).total(), old.grammar, new.grammar, method)


def what_came(since: Since, old: Table, new: Table) -> str:
    """For the tables whose conflicts are traced to a change."""
    text = _summary(since.gone, len(since.new), old.grammar, new.grammar, new.method)
    blame = brought_words(since.changes(list(since.new)), 1)
    return f"{text}; {blame}" if blame else text


def _summary(gone: int, come: int, old: Grammar, new: Grammar, method: str) -> str:
    if gone:
        text = f"{count(gone, 'conflict')} gone" + (f", {come:,} new" if come else "")
    else:
        text = count(come, "new conflict") if come else "no conflict gone or new"
    if rules := len(new.rules) - len(old.rules):
        text += f"; {count(abs(rules), 'rule')} {'more' if rules > 0 else 'fewer'}"
    return f"{METHODS[method].title}: {text}"


def classes_changed(old: dict[str, Verdict], new: dict[str, Verdict], besides: str) -> str:
    """The other methods that the grammar has come to suit, or ceased to."""
    flipped = [m for m in USUAL if m != besides and m in old and m in new and {old[m].ok, new[m].ok} == {True, False}]
    parts = []
    for words, ok in (("now", True), ("no longer", False)):
        if titles := [METHODS[method].title for method in flipped if new[method].ok is ok]:
            parts.append(f"{words} {listing(titles)}")
    return "; ".join(parts)


def carried(fact: Fact | None, old: Grammar, new: Grammar, states: int) -> Fact | None:
    """The same fact in the new grammar, found by names. `states` is 0 if rows are not states."""

    def moved(symbol: int) -> int:
        return new.by_name[old.names[symbol]]

    try:
        match fact:
            case RuleFact(number):
                rule = old.rules[number]
                rules, shown = new.rules_of[moved(rule.lhs)], old.show(rule)
                place = min(old.rules_of[rule.lhs].index(rule), len(rules) - 1)
                return RuleFact(next((r for r in rules if new.show(r) == shown), rules[place]).number)
            case SymbolFact() | Nullable() | InFirst() | InFollow():
                return type(fact)(*map(moved, astuple(fact)))
            case Cell(row, column) if not states or row < states:
                return Cell(row if states else moved(row), moved(column))
            case StateFact(state) if state < states:
                return fact
    except LookupError:
        pass
    return None
