"""The grammar: as numbered rules, and as its file."""

import re
from bisect import bisect_right
from collections.abc import Hashable

from grammar_tui.explain.facts import Fact, LineFact, RuleFact, SymbolFact
from grammar_tui.model.diagnostics import Diagnostic, SourceError
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Span
from grammar_tui.model.words import count, visible
from grammar_tui.render.grammar import SEVERITY_ROLES, RuleList
from grammar_tui.render.lines import Line, Piece, role_of, width_of, wrapped
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.space import wishes

MOST_DIAGNOSTICS = 500
WRAPPED_RULES = 600  # in a larger grammar, long rules scroll sideways
_SIGNS = {"error": "✗", "warning": "⚠", "note": "note:"}


def remark_lines(found: Diagnostic, size: int) -> list[Line]:
    text = f"{_SIGNS[found.severity]} {visible(found.message)}"
    return wrapped([Piece(text, SEVERITY_ROLES[found.severity])], size, 2)


class _Annotated(Page):
    """Numbered entries, some of which have more lines below them."""

    usual_hints = ("definition", "uses")

    def arrange(self, entries: int, extra: dict[int, list[Line]]) -> None:
        self.entries, self.extra = entries, extra
        self.annotated = sorted(extra)
        self.rows_after: list[int] = []  # the row just past each annotated entry's lines
        added = 0
        for entry in self.annotated:
            added += len(extra[entry])
            self.rows_after.append(entry + added + 1)

    def entry(self, number: int) -> Line:
        raise NotImplementedError

    def row_of(self, entry: int) -> int:
        before = bisect_right(self.annotated, entry - 1)
        return entry + (self.rows_after[before - 1] - self.annotated[before - 1] - 1 if before else 0)

    def count(self) -> int:
        return self.row_of(self.entries)

    def line(self, row: int) -> Line:
        passed = bisect_right(self.rows_after, row)
        entry = row - (self.rows_after[passed - 1] - self.annotated[passed - 1] - 1 if passed else 0)
        if passed < len(self.annotated) and entry > self.annotated[passed]:
            return self.extra[self.annotated[passed]][entry - self.annotated[passed] - 1]
        return self.entry(entry)


class RulesPage(_Annotated):
    title = "Grammar"

    def subject(self) -> object:
        return self.session.sets

    def wish(self) -> wishes.Wish:
        return wishes.for_rules(self.session)

    def build(self) -> None:
        analysis, sets = self.session.analysis, self.session.sets
        assert analysis
        assert sets
        grammar = self.grammar = sets.grammar
        self.listing = RuleList(grammar)
        self.first_lines: dict[int, Line] = {}
        extra: dict[int, list[Line]] = {}
        for rule in grammar.rules if len(grammar.rules) < WRAPPED_RULES else ():
            indent = self.listing.digits + (self.listing.name_width or 1) + 6
            self.first_lines[rule.number], *extra[rule.number] = wrapped(
                self.listing.line(rule.number), self.width, indent
            )
        written = sorted(
            (rule.span.end, rule.number) for rule in grammar.rules[1:] if not grammar.symbols[rule.lhs].helper
        )
        for found in analysis.diagnostics[:MOST_DIAGNOSTICS]:
            # A warning stands under the rule that it is about; notes come last.
            after = min(bisect_right(written, (found.span.start, -1)), len(written) - 1)
            entry = written[after][1] if found.severity == "warning" else len(grammar.rules) - 1
            extra.setdefault(entry, []).extend(remark_lines(found, self.width))
        self.arrange(len(grammar.rules), extra)

    def entry(self, number: int) -> Line:
        return self.first_lines.get(number) or self.listing.line(number)

    def find(self, fact: Fact) -> int | None:
        if isinstance(fact, SymbolFact) and self.grammar.rules_of[fact.symbol]:
            return self.row_of(self.grammar.rules_of[fact.symbol][0].number)
        return self.row_of(fact.rule) if isinstance(fact, RuleFact) else None

    def mark(self, row: int) -> str:
        line = self.get(row)
        return super().mark(row) if line and isinstance(line[0].fact, RuleFact) else " "

    def caption(self) -> str:
        analysis = self.session.analysis
        warnings = sum(found.severity == "warning" for found in analysis.diagnostics) if analysis else 0
        return f"⚠ {count(warnings, 'warning')}" if warnings else ""


class SourcePage(_Annotated):
    title = "Source"

    def subject(self) -> object:
        return self.session.source

    def variant(self) -> Hashable:
        return self.session.sets, self.session.read_fault

    def build(self) -> None:
        session = self.session
        assert session.source
        source = self.source = session.source
        analysis = session.analysis if session.analysis and session.analysis.source.text == source.text else None
        self.grammar: Grammar | None = session.sets.grammar if session.sets and analysis else None
        self.digits = len(str(len(source.lines)))
        self.places: list[tuple[Span, int]] = []
        if self.grammar:
            # Helpers span whole expressions, whose own symbols say more.
            symbols = self.grammar.symbols
            used = {at: s for rule in self.grammar.rules[1:] for at, s in zip(rule.rhs_spans, rule.rhs, strict=True)}
            used |= {symbol.span: number for number, symbol in enumerate(symbols)}
            self.places = sorted(place for place in used.items() if not symbols[place[1]].helper)
        diagnostics = analysis.diagnostics[:MOST_DIAGNOSTICS] if analysis else []
        fault = session.read_fault if session.read and session.read[0] == source else None
        if fault:
            own = isinstance(fault, SourceError) and fault.source.text == source.text
            diagnostics = [
                fault.diagnostic
                if own and isinstance(fault, SourceError)
                else Diagnostic("error", "", str(fault), Span(0, 0))
            ]
        extra: dict[int, list[Line]] = {}
        for found in diagnostics:
            line, column = source.locate(found.span.start)
            lines = extra.setdefault(line - 1, [])
            if found.severity != "note":
                before = width_of(_shown(source.lines[line - 1][: column - 1]))
                lines.append([Piece(" " * (self.digits + 1 + before) + "^", SEVERITY_ROLES[found.severity])])
            place = f"line {line}, column {column}: " if fault else ""
            lines += remark_lines(found._replace(message=place + found.message), self.width)
        self.arrange(len(source.lines), extra)
        if fault:
            self.row = self.row_of(self.annotated[0])

    def entry(self, number: int) -> Line:
        source = self.source
        start = source.line_starts[number]
        end = start + min(len(source.lines[number]), 2000)
        line = [Piece(f"{number + 1:>{self.digits}}", "dim", LineFact(number + 1)), Piece(" ")]
        index = bisect_right(self.places, (Span(start, start), 0))
        while self.grammar and index < len(self.places) and self.places[index][0].end <= end:
            span, symbol = self.places[index]
            if span.start >= start and span.end > span.start:
                line.append(_between(source.text[start : span.start]))
                line.append(Piece(_shown(source.slice(span)), role_of(self.grammar, symbol), SymbolFact(symbol)))
                start = span.end
            index += 1
        return [*line, _between(source.text[start:end])]

    def find(self, fact: Fact) -> int | None:
        if isinstance(fact, LineFact):
            return self.row_of(min(fact.line, len(self.source.lines)) - 1)
        if self.grammar and isinstance(fact, RuleFact):
            return self.row_of(self.grammar.line_of(self.grammar.rules[fact.rule]) - 1)
        if self.grammar and isinstance(fact, SymbolFact):
            return self.row_of(self.source.line_of(self.grammar.symbols[fact.symbol].span.start) - 1)
        return None

    def mark(self, row: int) -> str:
        lit = (self.find(fact) for fact in self.session.lights[:30] if isinstance(fact, RuleFact))
        return "▶" if row in lit else " "


def _shown(text: str) -> str:
    return visible(text.replace("\t", "  ").replace("\xa0", " "))


def _between(text: str) -> Piece:
    return Piece(_shown(text), "dim" if re.match(r"\s*(?:#|//|/\*|\(\*|\* )", text) else "")
