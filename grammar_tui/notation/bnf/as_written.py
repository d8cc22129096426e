"""Keeps the alternatives of an EBNF file as they were written."""

from grammar_tui.model.source import Span
from grammar_tui.model.words import visible
from grammar_tui.model.written import MAX_DEPTH, Part, PartKind, Written
from grammar_tui.notation.bnf.lexeme import Kind
from grammar_tui.notation.bnf.symbols import Symbols
from grammar_tui.notation.bnf.syntax import Alternative, Term

_KINDS: dict[str, PartKind] = {"group": "group", "?": "option", "*": "loop", "+": "loop", "repeat": "count"}


def as_written(symbols: Symbols, options: list[tuple[Span, Alternative]]) -> tuple[Written, ...]:
    """Nothing for a file without operators, whose rules are as written anyway."""
    if not any(term.operator in _KINDS for _, option in options for term in option.terms):
        return ()
    shallow = ((span, option) for span, option in options if all(term.depth <= MAX_DEPTH for term in option.terms))
    return tuple(Written(span, _parts(symbols, option)) for span, option in shallow)


def _parts(symbols: Symbols, option: Alternative) -> list[Part]:
    return [_part(symbols, term) for term in option.terms if not (term.lexeme and term.lexeme.kind is Kind.EMPTY)]


def _part(symbols: Symbols, term: Term) -> Part:
    if term.operator not in _KINDS:
        text = symbols.text_of(term.span)
        key = symbols.key(term.lexeme) if term.lexeme else ("described", text)
        symbol = symbols.draft.nonterminals.get(key) or symbols.draft.terminals.get(key)
        return Part("symbol", visible(text), symbol.name if symbol else "")
    inner = [inner.span for option in term.alternatives for inner in option.terms]
    signs = ["", ""]
    if inner:
        around = Span(term.span.start, inner[0].start), Span(inner[-1].end, term.span.end)
        signs = [visible("".join(symbols.text_of(span).replace("|", "").split())) for span in around]
    if not any(signs):
        signs = ["(", ")" + term.operator * (len(term.operator) == 1)]
    choices = [_parts(symbols, option) for option in term.alternatives]
    optional = term.operator in ("?", "*") or not term.bounds[0]
    return Part(_KINDS[term.operator], signs[0], close=signs[1], choices=choices, optional=optional, bounds=term.bounds)
