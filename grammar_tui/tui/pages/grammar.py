"""The grammar: as numbered rules, and as its file."""

import re
from bisect import bisect_right
from collections.abc import Hashable, Iterable
from typing import cast

from grammar_tui.explain.facts import ChartFact, Command, Fact, ItemFact, LineFact, Link, RuleFact, SymbolFact
from grammar_tui.model.citing import shown_placing, whole_text
from grammar_tui.model.diagnostics import Diagnostic, SourceError
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Span
from grammar_tui.model.words import count, visible
from grammar_tui.model.written import DISPLAY
from grammar_tui.parsing.trace import EarleyItem
from grammar_tui.render.grammar import SEVERITY_ROLES
from grammar_tui.render.lines import Line, Piece, role_of, width_of, wrapped
from grammar_tui.render.written import WrittenList
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.pages.reading import is_guesswork
from grammar_tui.tui.space import wishes
from grammar_tui.tui.state.session import Session

Lit = tuple[int, int | None]  # a rule, with a dot if it is an item

MOST_DIAGNOSTICS = 500
MOST_LIGHTS = 60
WRAPPED_RULES = 600  # in a larger grammar, long rules scroll sideways
WRAPPED_EXPANSIONS = 350
_TO_READING = [Piece("› How the file was read", "link", Link(Command("reading")))]
_SIGNS = {"error": "✗", "warning": "⚠", "note": "note:"}


def remark_lines(found: Diagnostic, size: int) -> list[Line]:
    text = f"{_SIGNS[found.severity]} {visible(found.message)}"
    return wrapped([Piece(text, SEVERITY_ROLES[found.severity])], size, 2)


def item_of(session: Session, fact: Fact) -> Lit | None:
    family, trace = session.family, session.trace
    if isinstance(fact, ItemFact) and family and family.lr:
        rule, dot = family.lr.automaton.items.split(fact.item)
        return rule.number, dot
    if (
        isinstance(fact, ChartFact)
        and trace
        and trace.items
        and isinstance(entry := trace.chart[fact.index], EarleyItem)
    ):
        rule, dot = trace.items.split(entry.item)
        return rule.number, dot
    return (fact.rule, None) if isinstance(fact, RuleFact) else None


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
    _laid_out: object = None

    def subject(self) -> object:
        return self.session.sets

    def wish(self) -> wishes.Wish:
        return wishes.for_rules(self.session)

    def variant(self) -> Hashable:
        """The lit rules and items, to show inside the written rules. A lone one is the cursor's, and means all."""
        session, lights = self.session, self.session.lights
        if (
            not (session.sets and shown_placing(session.sets.grammar))
            or not lights
            or isinstance(lights[0], SymbolFact)
        ):
            return ()
        return () if len(lights) == 1 else tuple(filter(None, map(self._item, lights[:MOST_LIGHTS])))

    def _item(self, fact: Fact) -> Lit | None:
        return item_of(self.session, fact)

    def build(self) -> None:
        sets, lit = self.session.sets, cast("tuple[Lit, ...]", self.variant())
        assert sets
        if self._laid_out != (sets, self.width, DISPLAY.expanded):
            self._laid_out = (sets, self.width, DISPLAY.expanded)
            self._lay_out(sets.grammar)
        self.shown = dict(self.wrapped)
        self._lit: tuple[list[Fact], set[int]] = ([], set())
        if any(dot is not None for _, dot in lit):  # of the rules behind a shift, none is taken yet
            lit = tuple(
                (rule, dot) for rule, dot in lit if dot is not None or (rule, len(sets.grammar.rules[rule].rhs)) in lit
            )
        for entry in {entry for rule, _ in lit for entry in self.listing.entries_of(rule)}:
            self.shown[entry] = self._lines(entry, lit)
        extra = {entry: lines[1:] for entry, lines in self.shown.items()}
        for entry, lines in self.remarks.items():
            extra[entry] = extra.get(entry, []) + lines
        self.arrange(len(self.listing.rules), extra)

    def _lay_out(self, grammar: Grammar) -> None:
        analysis = self.session.analysis
        assert analysis
        self.grammar, self.listing = grammar, WrittenList(grammar)
        entries = range(len(self.listing.rules))
        # The expansion comes at a key, which must answer at once.
        self.wraps = len(entries) < (
            WRAPPED_EXPANSIONS if grammar.settings.written and DISPLAY.expanded else WRAPPED_RULES
        )
        self.wrapped = {entry: self._lines(entry) for entry in entries} if self.wraps else {}
        self.remarks: dict[int, list[Line]] = {}
        written = sorted(
            (rule.span.end, rule.number) for rule in grammar.rules[1:] if not grammar.symbols[rule.lhs].helper
        )
        for found in analysis.diagnostics[:MOST_DIAGNOSTICS]:
            # A warning stands under the rule that it is about; notes come last.
            after = min(bisect_right(written, (found.span.start, -1)), len(written) - 1)
            line_of = grammar.source.line_of
            if after and line_of(written[after - 1][0]) == line_of(found.span.start) < grammar.line_of(
                grammar.rules[written[after][1]]
            ):
                after -= 1  # it is about the end of that rule's line
            entry = self.listing.entries_of(written[after][1])[0] if found.severity == "warning" else entries[-1]
            self.remarks.setdefault(entry, []).extend(remark_lines(found, self.width))
        if is_guesswork(self.session):
            self.remarks.setdefault(entries[-1], []).append(_TO_READING)

    def _lines(self, entry: int, lit: Iterable[Lit] = ()) -> list[Line]:
        listing = self.listing
        line, indent = listing.line(entry, lit), listing.digits + (listing.name_width or 1) + 6
        return wrapped(line, self.width, indent) if self.wraps else [line]

    def entry(self, number: int) -> Line:
        return self.shown[number][0] if number in self.shown else self.listing.line(number)

    def find(self, fact: Fact) -> int | None:
        if isinstance(fact, SymbolFact) and self.grammar.rules_of[fact.symbol]:
            fact = RuleFact(self.grammar.rules_of[fact.symbol][0].number)
        item = self._item(fact) if self.listing.placing or isinstance(fact, RuleFact) else None
        return self.row_of(self.listing.entries_of(item[0])[0]) if item else None

    def mark(self, row: int) -> str:
        line, session = self.get(row), self.session
        if not (line and isinstance(fact := line[0].fact, RuleFact)):
            return " "
        if not self.grammar.settings.written:
            return super().mark(row)
        # A breakpoint that was set in one view shows in the other.
        own = self.listing.placing and self.listing.placing.alternative_of.get(fact.rule)
        rules = own.rules if own else [self.grammar.rules[fact.rule]]
        texts = {point.text for point in session.breakpoints if point.kind == "rule"}
        if texts and not texts.isdisjoint([whole_text(self.grammar, rules[0]), *map(self.grammar.show, rules)]):
            return "●"
        return "▶" if fact.rule in self._lit_firsts() else " "

    def _lit_firsts(self) -> set[int]:
        lights = self.session.lights
        if self._lit[0] is not lights:
            facts = (fact for fact in lights if self.listing.placing or isinstance(fact, RuleFact))
            items = filter(None, map(self._item, facts))
            self._lit = lights, {first for rule, _ in items for first in self.listing.firsts(rule)}
        return self._lit[1]

    def caption(self) -> str:
        analysis = self.session.analysis
        warnings = sum(found.severity == "warning" for found in analysis.diagnostics) if analysis else 0
        parts = [f"⚠ {count(warnings, 'warning')}"] * bool(warnings)
        if analysis and analysis.written.settings.written:
            parts.append("expanded · V as written" if DISPLAY.expanded else "V expands")
        return " · ".join(parts)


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
            lines += [_TO_READING] if fault and is_guesswork(session) else []
        self.skipped = [span for span, _ in analysis.written.settings.skipped] if analysis else []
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
                line += self._between(start, span.start)
                line.append(Piece(_shown(source.slice(span)), role_of(self.grammar, symbol), SymbolFact(symbol)))
                start = span.end
            index += 1
        return [*line, *self._between(start, end)]

    def _between(self, start: int, end: int) -> Line:
        text, line = self.source.text, []
        if (
            self.grammar
            and not self.grammar.settings.guesses
            and re.match(r"\s*(?:#|//|/\*|\(\*|\* )", text[start:end])
        ):
            return [Piece(_shown(text[start:end]), "dim")]
        for index in range(bisect_right(self.skipped, start, key=lambda span: span.end), len(self.skipped)):
            first, last = max(self.skipped[index].start, start), min(self.skipped[index].end, end)
            if first >= end:
                break
            line += [Piece(_shown(text[start:first])), Piece(_shown(text[first:last]), "dim")]
            start = last
        return [*line, Piece(_shown(text[start:end]))]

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
        return "▶" if row in lit else "·" if self.ready and self._is_skipped(row) else " "

    def _is_skipped(self, row: int) -> bool:
        first, *rest = self.get(row) or [Piece("")]
        shown = [piece for piece in rest if piece.text.strip()]
        return bool(self.skipped and shown) and isinstance(first.fact, LineFact) and all(p.role == "dim" for p in shown)


def _shown(text: str) -> str:
    return visible(text.replace("\t", "  ").replace("\xa0", " "))
