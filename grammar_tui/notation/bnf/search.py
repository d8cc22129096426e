"""Where a file has several readings, tries them, and takes the one that makes the soundest grammar.

The usual reading stands unless another is clearly better. One answer is changed at a time, for as long as that helps.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from grammar_tui.model.diagnostics import SourceError, note
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.lexeme import BRACKETS
from grammar_tui.notation.bnf.reader import read_once
from grammar_tui.notation.notation import Asked
from grammar_tui.properties.digraph import cycles, reachable
from grammar_tui.properties.lint import likely_starts
from grammar_tui.properties.sets import Sets

BUDGET = 400_000  # characters, over all the other readings
MARGIN = 2
# What each flaw costs. A nonterminal without any earns one.
UNPRODUCTIVE, UNREACHABLE, CYCLE, UNBALANCED, DOUBT = 3, 1, 5, 2, 1


@dataclass
class _Reading:
    attempt: Attempt
    result: Grammar | SourceError

    @cached_property
    def cost(self) -> float:
        return _cost(self.result) if isinstance(self.result, Grammar) else inf

    @property
    def is_flawless(self) -> bool:
        found = self.result
        return isinstance(found, Grammar) and self.cost == -sum(not found.symbols[n].helper for n in found.nonterminals)


def read_bnf(source: Source, stated: str | None, asked: Asked) -> Grammar:
    def read(tried: dict[str, str]) -> _Reading:
        attempt = Attempt(source, dict(asked.answers), tried)
        try:
            return _Reading(attempt, read_once(attempt, stated, asked))
        except SourceError as fault:
            return _Reading(attempt, SourceError(source, fault.span, fault.message, tuple(attempt.guesses.values())))

    best, left = read({}), BUDGET // len(source.text)
    while best.attempt.likely and left and not best.is_flawless:
        tries = list(best.attempt.likely)[:left]
        left -= len(tries)
        rivals = [read({**best.attempt.tried, question: answer}) for question, answer in tries]
        sound = (rival for rival in rivals if isinstance(rival.result, Grammar) and _answers(rival, best))
        rival = min(sound, key=lambda reading: reading.cost, default=best)
        if rival is best or rival.cost > best.cost - MARGIN:
            break
        best = rival
    if isinstance(best.result, SourceError):
        raise best.result
    chosen = " and ".join(f"{question} = {answer}" for question, answer in best.attempt.tried.items())
    remark = note("layout", f"read with {chosen}, which makes a sounder grammar than the usual reading", Span(0, 0))
    return replace(best.result, diagnostics=(remark, *best.result.diagnostics)) if chosen else best.result


def _answers(rival: _Reading, best: _Reading) -> bool:
    """No reading gets round a fault by throwing its place away."""
    if isinstance(best.result, Grammar) or isinstance(rival.result, SourceError):
        return True
    fault = best.result
    lost = any(span.start <= fault.span.start < span.end for span, _ in rival.result.settings.skipped)
    return not lost or fault.message.startswith("no rules")


def _cost(grammar: Grammar) -> int:
    sets = Sets(grammar)
    own = {n for n in grammar.nonterminals if not grammar.symbols[n].helper}
    edges = sets.mentions(grammar.rules[1:])
    reached = max((reachable(edges, root) & own for root in (grammar.start, *likely_starts(sets)[:1])), key=len)
    unbalanced = 0
    for rule in grammar.rules:
        names = [grammar.names[symbol] for symbol in rule.rhs]
        unbalanced += any(names.count(left) != names.count(right) for left, right in BRACKETS.items())
    return (
        UNPRODUCTIVE * len(own - sets.productive)
        + UNREACHABLE * len(own - reached)
        + CYCLE * len(cycles(sets.units))
        + UNBALANCED * unbalanced
        + DOUBT * sum(found.code == "skipped" for found in grammar.diagnostics)
        - len(reached & sets.productive)
    )
