"""Numbered rules, sets and diagnostics."""

from collections.abc import Callable, Iterator

from grammar_tui.explain.facts import Fact, InFirst, InFollow, InPredict, Nullable, RuleFact
from grammar_tui.model.diagnostics import Diagnostic
from grammar_tui.model.grammar import Grammar, Rule
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import count, visible
from grammar_tui.notation.registry import notation_of
from grammar_tui.properties.sets import Sets
from grammar_tui.render.lines import (
    Line,
    Piece,
    padded,
    right_side,
    rule_line,
    spaced,
    symbol_piece,
    width,
    width_of,
    wrapped,
)
from grammar_tui.tables.verdict import Verdict

SEVERITY_ROLES = {"error": "bad", "warning": "warning", "note": "dim"}


def summary(grammar: Grammar) -> str:
    return f"{notation_of(grammar).title}, {count(len(grammar.rules) - 1, 'rule')}"


def no_failure(grammar: Grammar) -> str:
    return f"Conflicts are no failure here: {grammar.conventions.tool} needs no such table."


def verdict_mark(verdict: Verdict) -> Piece:
    ok = verdict.counts.get("ok_by_ielr", verdict.ok)
    if ok is None:
        return Piece("?", "warning")
    return Piece("✓", "good") if ok else Piece("✗", "settled" if verdict.passes else "bad")


class RuleList:
    """Rules with their numbers. Arrows line up while the names are short."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.digits = len(str(len(grammar.rules) - 1))
        widest = max(width_of(grammar.labels[rule.lhs]) for rule in grammar.rules)
        self.name_width = widest if widest <= 12 else 0

    def line(self, number: int) -> Line:
        grammar, rule = self.grammar, self.grammar.rules[number]
        line = [Piece(f"{number:>{self.digits}}", "dim", RuleFact(number)), Piece(" ")]
        if number and grammar.rules[number - 1].lhs == rule.lhs:
            line.append(Piece(" " * (self.name_width or 1) + f" {grammar.conventions.bar} ", "dim"))
        else:
            line += [*padded([symbol_piece(grammar, rule.lhs, True)], self.name_width), Piece(" → ", "dim")]
        return line + self.right_side(rule)

    def right_side(self, rule: Rule) -> Line:
        line = right_side(self.grammar, rule.number, selectable=True)
        return [*line, Piece(f"  %prec {rule.prec.label}", "dim")] if rule.prec else line


def members(grammar: Grammar, terminals: int, fact: Callable[[int], Fact]) -> Line:
    return spaced(Piece(grammar.labels[t], "terminal", fact(t)) for t in grammar.in_order(terminals))


def first_line(sets: Sets, symbol: int) -> Line:
    line = members(sets.grammar, sets.first[symbol], lambda t: InFirst(symbol, t))
    if symbol in sets.nullable:
        line += [Piece(" " * bool(line)), Piece("ε", "dot", Nullable(symbol))]
    return line or [Piece("∅", "dim")]


def follow_line(sets: Sets, symbol: int) -> Line:
    return members(sets.grammar, sets.follow[symbol], lambda t: InFollow(symbol, t)) or [Piece("∅", "dim")]


def predict_line(sets: Sets, rule: int) -> Line:
    return members(sets.grammar, sets.predict(sets.grammar.rules[rule]), lambda t: InPredict(rule, t)) or [
        Piece("∅", "dim")
    ]


def sets_in_columns(sets: Sets, size: int) -> list[Line] | None:
    """A title and a row for each nonterminal, if that fits the width."""
    grammar = sets.grammar
    rows: list[list[Line]] = [[[], [Piece("FIRST", "heading")], [Piece("FOLLOW", "heading")]]]
    widths = [0, 5, 6]
    for symbol in grammar.nonterminals:
        rows.append([[symbol_piece(grammar, symbol, True)], first_line(sets, symbol), follow_line(sets, symbol)])
        widths = [max(most, width(cell)) for most, cell in zip(widths, rows[-1], strict=True)]
        if sum(widths) + 5 > size:
            return None
    return [[*padded(name, widths[0] + 2), *padded(first, widths[1] + 3), *follow] for name, first, follow in rows]


def sets_block(sets: Sets, symbol: int) -> list[Line]:
    return [
        [symbol_piece(sets.grammar, symbol, True)],
        [Piece(" FIRST  ", "dim"), *first_line(sets, symbol)],
        [Piece(" FOLLOW ", "dim"), *follow_line(sets, symbol)],
    ]


def predict_block(sets: Sets, rule: int) -> list[Line]:
    number = Piece(str(rule), "dim", RuleFact(rule))
    return [
        [number, Piece(" "), *rule_line(sets.grammar, rule)],
        [Piece("   on ", "dim"), *predict_line(sets, rule)],
    ]


def sets_lines(sets: Sets, size: int) -> Iterator[Line]:
    grammar = sets.grammar
    blocks = (line for symbol in grammar.nonterminals for line in sets_block(sets, symbol))
    yield from sets_in_columns(sets, size) or (part for line in blocks for part in wrapped(line, size, 8))
    yield from ([], [Piece("Predict sets", "heading")])
    for rule in grammar.rules[1:]:
        first, second = predict_block(sets, rule.number)
        yield from wrapped([*first, *second], size, 8)


def excerpt(source: Source, span: Span, size: int = 100) -> tuple[str, str]:
    """The line where the span begins, and carets under the span."""
    line, column = source.locate(span.start)
    text = source.lines[line - 1]
    start = max(column - 1 - size // 2, 0) if len(text) > size else 0
    before = "…" * bool(start) + visible(text[start : column - 1].replace("\t", "    "))
    marked = visible(text[column - 1 : start + size][: span.end - span.start].replace("\t", "    "))
    after = visible(text[column - 1 + span.end - span.start : start + size].replace("\t", "    "))
    carets = " " * width_of(before) + "^" * max(width_of(marked), 1)
    return before + marked + after + ("…" if len(text) > start + size else ""), carets


def source_lines(source: Source, marked: int, size: int) -> Iterator[Line]:
    """One line of a file, among its neighbours."""
    for number in range(max(marked - 4, 1), min(marked + 12, len(source.lines)) + 1):
        lead = Piece(f"{'▶' if number == marked else ' '}{number:>5} ", "dim")
        yield [lead, Piece(visible(source.lines[number - 1].expandtabs(4)), "lit" if number == marked else "")]


def diagnostic_lines(source: Source, found: Diagnostic) -> list[Line]:
    line, column = source.locate(found.span.start)
    role = SEVERITY_ROLES[found.severity]
    place = Piece(f"{visible(source.name)}:{line}:{column}: ", "heading")
    lines = [[place, Piece(f"{found.severity}: ", role), Piece(visible(found.message))]]
    if found.severity != "note":
        text, carets = excerpt(source, found.span)
        lines += [[Piece(text)], [Piece(carets, role)]]
    return lines
