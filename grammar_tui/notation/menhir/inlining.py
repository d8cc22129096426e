"""Writes each %inline rule out where it is used."""

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source
from grammar_tui.notation.menhir.expansion import Production, Term
from grammar_tui.properties.digraph import components

MAX_SIZE = 1_000_000  # rules and their symbols


def inlined(source: Source, nonterminals: list[Term]) -> dict[Term, list[Production]]:
    """The rules of each nonterminal, with no inlined one left in them."""
    number = {term: n for n, term in enumerate(nonterminals)}
    edges = [[number[used] for p in term.productions for used in p.rhs if used.inline] for term in nonterminals]
    inliner = _Inliner(source)
    for group in components(edges):  # those that are used come before their users
        term = nonterminals[min(group)]
        if len(group) > 1 or group[0] in edges[group[0]]:
            raise SourceError(source, term.span, f"{term.label} is inlined into itself, which would never end")
        inliner.done[term] = [found for production in term.productions for found in inliner.written_out(production)]
    return inliner.done


class _Inliner:
    def __init__(self, source: Source) -> None:
        self.source, self.size = source, 0
        self.done: dict[Term, list[Production]] = {}

    def written_out(self, production: Production) -> list[Production]:
        """From right to left, so that a position means the same in every copy."""
        found = [production]
        for at in reversed(range(len(production.rhs))):
            if production.rhs[at].inline:
                found = [self._put(host, at, guest) for guest in self.done[production.rhs[at]] for host in found]
        return found

    def _put(self, host: Production, at: int, guest: Production) -> Production:
        use, label = host.spans[at], host.rhs[at].label
        self.size += len(host.rhs) + len(guest.rhs)
        report("symbols inlined", self.size)
        if self.size > MAX_SIZE:
            raise SourceError(self.source, use, f"inlining {label} here passes the limit of {MAX_SIZE:,} symbols")
        if guest.prec and (host.prec or at + 1 < len(host.rhs)):
            why = "has a %prec of its own" if host.prec else "goes on after it"
            raise SourceError(self.source, use, f"{label} has a %prec, and cannot be inlined into a rule that {why}")
        rhs = (*host.rhs[:at], *guest.rhs, *host.rhs[at + 1 :])
        spans = (*host.spans[:at], *(use,) * len(guest.rhs), *host.spans[at + 1 :])
        return Production(host.branch, rhs, spans, host.prec or guest.prec)
