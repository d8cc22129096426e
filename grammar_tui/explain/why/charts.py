"""An Earley item or a CYK cell in words, with what it came from."""

from grammar_tui.explain.facts import Answer, ChartFact, Reason
from grammar_tui.model.citing import cite, places_of
from grammar_tui.model.words import listing, shorten, visible
from grammar_tui.parsing.dynamic.entries import Entries
from grammar_tui.parsing.trace import CykCell, EarleyItem, Trace

_HOW = {
    "start": "every parse starts here",
    "predict": "its left side stands after a dot",
    "scan": "the token matches",
    "nullable": "the symbol can be empty",
    "complete": "the symbol is finished",
    "leo": "the symbol is finished, and Leo's shortcut passes over the completions in between",
    "carry": "only ignored text has come since it was finished",
}


def item_text(trace: Trace, entry: EarleyItem) -> str:
    assert trace.items
    return f"[{cite(trace.grammar, *trace.items.split(entry.item))}, {entry.origin}]"


def by_characters(trace: Trace) -> bool:
    """Whether the sets are numbered by the characters before them, and not by the tokens."""
    return isinstance(trace.chart, Entries) and trace.chart.text is not None


def scanned_text(trace: Trace, step: int) -> str:
    text = trace.chart.scanned(step) if isinstance(trace.chart, Entries) else None
    return f"“{visible(shorten(text, 20))}”" if text else ""


def cell_symbols(trace: Trace, cell: CykCell) -> list[str]:
    return list(dict.fromkeys(trace.grammar.labels[trace.grammar.rules[rule].lhs] for rule, _ in cell.rules))


def _told_apart(trace: Trace, entry: EarleyItem, expanded: bool) -> str:
    """The expansions of one alternative read alike, so each has its number."""
    assert trace.items
    rule, dot = trace.items.split(entry.item)
    if expanded:
        return f"[{trace.grammar.show(rule, dot)}, {entry.origin}]"
    places = places_of(trace.grammar, rule.number)
    alike = places and (places[0].bracket or len(places[0].alternative.rules) > 1)
    return f"rule {rule.number} {item_text(trace, entry)}" if alike else item_text(trace, entry)


def chart_words(trace: Trace, step: int, briefly: bool, expanded: bool = False) -> str:
    entry = trace.chart[step]
    if isinstance(entry, EarleyItem):
        text = f"{'complete' if entry.how == 'leo' else entry.how} {_told_apart(trace, entry, expanded)}"
        scanned = scanned_text(trace, step)
        reason = f"the terminal matches {scanned}" if scanned else _HOW[entry.how]
        return text if briefly else f"{text} in S{entry.position}: {reason}"
    found = listing(cell_symbols(trace, entry)) or "nothing"
    return (
        f"{entry.start + 1}–{entry.end}: {found}"
        if briefly
        else f"tokens {entry.start + 1} to {entry.end} are derived by {found}"
    )


def why_entry(trace: Trace, step: int) -> Answer:
    entry, grammar = trace.chart[step], trace.grammar
    reasons = [Reason(chart_words(trace, step, False))]
    if isinstance(entry, EarleyItem):
        for text, index in (("From", entry.parent), ("Finished by", entry.child)):
            other = trace.chart[index]
            if index >= 0 and isinstance(other, EarleyItem):
                reasons.append(Reason(f"{text} {item_text(trace, other)} in S{other.position}", link=ChartFact(index)))
        if by_characters(trace):
            reasons.append(Reason("Every cut of the text is tried, so sets and origins count characters, not tokens."))
        return Answer(f"Why is {item_text(trace, entry)} in S{entry.position}?", reasons)
    for rule, split in entry.rules:
        last = grammar.labels[grammar.rules[rule].rhs[-1]]
        share = "is empty" if split == entry.end else f"derives tokens {split + 1} to {entry.end}"
        reasons.append(Reason(f"{last} {share}{', and the symbols before it the rest' * (split > entry.start)}.", rule))
    return Answer(f"The cell of tokens {entry.start + 1} to {entry.end}", reasons)
