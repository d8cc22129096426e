"""An answer to "why?" as lines."""

from collections.abc import Iterable, Iterator

from grammar_tui.explain.facts import Link, Reason, RuleFact
from grammar_tui.model.citing import places_of
from grammar_tui.model.grammar import Grammar
from grammar_tui.render.lines import Line, Piece, rule_line, wrapped


def cited_rule(grammar: Grammar, rule: int, dot: int | None = None) -> Line:
    place = f"rule {rule}, line {grammar.line_of(grammar.rules[rule])}" if rule else "rule 0, added"
    lhs = grammar.rules[rule].lhs
    if grammar.symbols[lhs].helper and (places := places_of(grammar, rule)):
        if len({grammar.line_of(one.alternative.rules[0]) for one in places}) > 1:
            place = place.replace("line", "shared, first on line")
        if not grammar.rules[rule].rhs:
            place = f"empty, {place}"
        if "·" in grammar.labels[lhs]:  # reasons speak of a long helper by this label
            place = f"{grammar.labels[lhs]}, {place}"
    return [
        *rule_line(grammar, rule, dot),
        Piece("   "),
        Piece(place.replace(" ", "\xa0"), "dim", Link(RuleFact(rule))),
    ]


def reason_lines(grammar: Grammar, reasons: Iterable[Reason], size: int) -> Iterator[Line]:
    for index, reason in enumerate(reasons):
        if reason.kind == "heading" and index:
            yield []
        if reason.text:
            role = "" if reason.kind == "plain" else reason.kind
            line = [Piece(reason.text, role)]
            if reason.link:
                line += [Piece(" "), Piece("›", "link", Link(reason.link))]
            yield from wrapped(line, size)
        if reason.rule is not None:
            yield from wrapped([Piece("    "), *cited_rule(grammar, reason.rule, reason.dot)], size, 8)
