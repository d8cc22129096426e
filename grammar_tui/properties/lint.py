"""Warnings about a grammar that reads well but may not mean what its author thinks."""

from collections.abc import Iterator

from grammar_tui.model.diagnostics import Diagnostic, warning
from grammar_tui.model.grammar import Grammar, Rule
from grammar_tui.model.source import NOWHERE
from grammar_tui.model.words import listing
from grammar_tui.properties.digraph import components, cycles, reachable
from grammar_tui.properties.sets import Sets
from grammar_tui.properties.spelling import misspelt


def lint(sets: Sets) -> list[Diagnostic]:
    starts = [] if sets.grammar.settings.start_chosen else better_starts(sets)
    loops = [loop for loop in cycles(sets.units) if loop[0] in sets.useful or not starts]
    return [*_useless(sets, starts), *_cycles(sets, loops), *_duplicates(sets.grammar), *misspelt(sets)]


def likely_starts(sets: Sets) -> list[int]:
    """Nonterminals that nothing else leads to, those that reach most first."""
    grammar = sets.grammar
    edges = sets.mentions(grammar.rules[1:])
    groups = list(components(edges))
    group_of = {symbol: number for number, group in enumerate(groups) for symbol in group}
    used = {group_of[b] for a, row in enumerate(edges) for b in row if group_of[a] != group_of[b]}
    roots = [min(group) for number, group in enumerate(groups) if number not in used]
    roots = [root for root in roots if root in grammar.nonterminals and root in sets.productive]
    return sorted(roots[:200], key=lambda root: (-len(reachable(edges, root)), root))


def better_starts(sets: Sets) -> list[int]:
    """The likely start symbols, if most rules are out of reach and one of them reaches more."""
    grammar = sets.grammar
    edges = sets.mentions(grammar.rules)
    reached = reachable(edges, grammar.start)
    if sum(rule.lhs in reached for rule in grammar.rules) * 2 >= len(grammar.rules) - 1:
        return []

    def size(symbols: set[int]) -> int:
        return sum(symbol in grammar.nonterminals for symbol in symbols)

    return [root for root in likely_starts(sets)[:3] if size(reachable(edges, root)) > size(reached)]


def endless(sets: Sets) -> int:
    """Where the start symbol derives no sentence: the first of some nonterminals that fail through no others."""
    grammar = sets.grammar
    edges = [[b for b in row if b not in sets.productive] for row in sets.mentions(grammar.rules[1:])]
    reached = reachable(edges, grammar.start)
    group = next(group for group in components(edges) if group[0] in reached)
    return grammar.start if grammar.start in group else min(group, key=lambda n: (bool(grammar.symbols[n].helper), n))


def _about(grammar: Grammar, symbol: int, code: str, message: str) -> Diagnostic:
    return warning(code, message, grammar.symbols[symbol].span, grammar.names[symbol])


def _useless(sets: Sets, starts: list[int]) -> Iterator[Diagnostic]:
    grammar, labels = sets.grammar, sets.grammar.labels
    written = [symbol for symbol in grammar.nonterminals if not grammar.symbols[symbol].helper]
    for symbol in written:
        if symbol not in sets.productive:
            why = "every rule of it needs a symbol that never ends" if grammar.rules_of[symbol] else "it has no rule"
            yield _about(grammar, symbol, "unproductive", f"{labels[symbol]} derives no sentence: {why}")
    lost = [symbol for symbol in written if symbol in sets.productive and symbol not in sets.useful]
    if grammar.conventions.characters:  # a core rule is not the author's
        lost = [symbol for symbol in lost if grammar.symbols[symbol].span != NOWHERE]
    if not lost:
        return
    start = labels[grammar.start]
    if starts:
        directive = "" if grammar.conventions.characters else " or %start"
        message = (
            f"{len(lost)} of {len(written)} nonterminals cannot be reached from {start}; the start symbol is "
            f"probably {listing([labels[s] for s in starts], 'or')} (choose it with --start{directive})"
        )
        yield _about(grammar, starts[0], "unreachable", message)
        return
    if grammar.conventions.characters and len(lost) > 2:  # a standard has several rules to start from
        names = listing([labels[symbol] for symbol in lost], most=4)
        yield _about(
            grammar, lost[0], "unreachable", f"{names} cannot be reached from {start}; --start chooses another"
        )
        return
    mentioned = reachable(sets.mentions(grammar.rules), grammar.start)
    for symbol in lost:
        how = " except through rules that derive nothing" if symbol in mentioned else ""
        yield _about(grammar, symbol, "unreachable", f"{labels[symbol]} cannot be reached from {start}{how}")


def _cycles(sets: Sets, loops: list[list[int]]) -> Iterator[Diagnostic]:
    grammar = sets.grammar
    for first, *others in loops:
        through = f" through {listing([grammar.labels[s] for s in others])}" if others else ""
        if not others and grammar.symbols[first].helper:
            through = " (what it repeats can be empty)"
        effect = ", so some sentences have endlessly many trees" if first in sets.useful else ""
        yield _about(grammar, first, "cycle", f"{grammar.labels[first]} derives itself{through}{effect}")


def _duplicates(grammar: Grammar) -> Iterator[Diagnostic]:
    seen: dict[tuple[int, tuple[int, ...]], Rule] = {}
    for rule in grammar.rules:
        first = seen.setdefault((rule.lhs, rule.rhs), rule)
        if first is not rule:
            message = f"{grammar.show(rule)} repeats rule {first.number}, on line {grammar.line_of(first)}"
            yield warning("duplicate", message, rule.span, grammar.names[rule.lhs])
