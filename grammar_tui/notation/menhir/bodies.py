"""Writes a changed rule as an alternative. Bindings and the action travel with their symbols, and `$n` follows them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain, product
from math import prod
from typing import NamedTuple

from grammar_tui.model.grammar import Grammar, Rule, Symbol
from grammar_tui.model.source import NOWHERE, Span
from grammar_tui.notation.editing.carrying import CarryingSyntax
from grammar_tui.notation.editing.outline import Edit, applied
from grammar_tui.notation.editing.syntax import Report
from grammar_tui.notation.files.pasting import as_read
from grammar_tui.notation.menhir.code import words
from grammar_tui.notation.menhir.expansion import Production, Term
from grammar_tui.notation.menhir.reader import Reader
from grammar_tui.notation.menhir.tree import Branch, Producer

NO_ACTION = "{ () }"


class Slot(NamedTuple):
    """One producer of a new alternative."""

    symbol: Symbol | None  # None for an inlined rule, which stays as it is written
    source: int | None  # its index in the old alternative


class BodySyntax(CarryingSyntax):
    @cached_property
    def reader(self) -> Reader:
        return Reader(replace(self.grammar.source, text=as_read(self.grammar)))

    @cached_property
    def _productions(self) -> dict[Span, tuple[Term, Production]]:
        """Before inlining, by the span of their rules. Of a parameterized rule, one instance stands for all."""
        terms = (term for term in self.reader.expansion.nonterminals if not term.standard)
        return {found.branch.span: (term, found) for term in terms for found in term.productions}

    def branch_at(self, span: Span) -> tuple[Branch, bool] | None:
        """With whether it is in the new syntax."""
        term, found = self._productions.get(span, (None, None))
        return (found.branch, bool(term.definition.sign)) if term and term.definition and found else None

    def is_modern(self, symbol: Symbol) -> bool:
        """Whether its rules are in the new syntax, or are to be."""
        own = self.reader.expansion.own
        term = own.get(self._base(symbol).name)
        return bool((term.definition if term and term.definition else self.reader.file.definitions[0]).sign)

    def code_of(self, rule: Rule) -> str:
        found = self.branch_at(rule.span)
        code = found[0].action.text if found and found[0].action else ""
        return code if code.strip("{}<>() \t\n") else ""

    @cached_property
    def has_values(self) -> bool:
        return any(map(self.code_of, self.grammar.rules[1:]))

    def bodies(self, new: Grammar, rules: list[Rule], report: Report) -> list[str]:
        by_span: dict[Span, list[Rule]] = {}
        for rule in rules:
            by_span.setdefault(rule.span, []).append(rule)
        rows = (row for group in by_span.values() for row in self._folded(new, group))
        return [self._written(new, rule, slots, report) for rule, slots in rows]

    def _slots(self, new: Grammar, rule: Rule, old: Production | None) -> list[Slot]:
        """The symbols that an inlined rule brought all have its index."""
        places = {span: at for at, span in enumerate(old.spans)} if old else {}
        twins = [o for o in self.grammar.rules_of[self._by_span[rule.span].lhs] if o.span == rule.span] if old else []
        bases = [self._base(new.symbols[symbol]).name for symbol in rule.rhs]
        twin = next((o for o in twins if [self.grammar.names[s] for s in o.rhs] == bases), None)
        slots = []
        for at, (symbol, span) in enumerate(zip(rule.rhs, rule.rhs_spans, strict=True)):
            # A new level of a symbol, put in that symbol's place, has its value.
            source = places.get(twin.rhs_spans[at] if twin and span == NOWHERE else span)
            fits = old and source is not None and (old.rhs[source].inline or old.rhs[source].name == bases[at])
            slots.append(Slot(new.symbols[symbol], source if fits else None))
        return slots

    def _folded(self, new: Grammar, rules: list[Rule]) -> Iterator[tuple[Rule, list[Slot]]]:
        """Rules that between them take every choice of the inlined rules in their alternative become one again."""
        old = (
            self._productions[rules[0].span][1]
            if rules[0].span in self._by_span and self.branch_at(rules[0].span)
            else None
        )
        left = {tuple(new.names[s] for s in rule.rhs): rule for rule in rules}
        if not old or not any(term.inline for term in old.rhs):
            yield from ((rule, self._slots(new, rule, old)) for rule in rules)
            return
        for key, rule in sorted(left.items(), key=lambda pair: -len(pair[0])):
            if key not in left:
                continue
            slots, row = self._slots(new, rule, old), list[Slot]()
            for slot in slots:
                kept = Slot(None, slot.source) if slot.source is not None and old.rhs[slot.source].inline else slot
                row += [kept] * (kept.symbol is not None or row[-1:] != [kept])
            choices = [
                [(symbol.name,)]
                if symbol
                else [tuple(term.name for term in p.rhs) for p in self.reader.productions[old.rhs[source or 0]]]
                for symbol, source in row
            ]
            meant = (
                {tuple(chain(*picks)) for picks in product(*choices)} if prod(map(len, choices)) <= len(left) else None
            )
            if meant is None or key not in meant or not meant <= left.keys():
                meant = {key}
                row = [s if s.source is None or not old.rhs[s.source].inline else Slot(s.symbol, None) for s in slots]
            for done in meant:
                del left[done]
            yield rule, row

    def _bound(self, producer: Producer) -> str:
        """Its pattern. In the new syntax, `~ = x` binds x."""
        pattern = self._slice(producer.pattern or NOWHERE)
        return producer.actual.head.text if pattern == "~" else pattern

    def _written(self, new: Grammar, rule: Rule, slots: list[Slot], report: Report) -> str:
        modern = self.is_modern(new.symbols[rule.lhs])
        old = self._by_span.get(rule.span)
        branch = found[0] if old and (found := self.branch_at(rule.span)) else None
        sources = [slot.source for slot in slots]
        action = self._action(branch, sources, modern, report) if branch else None
        point_free = bool(action and action[0] == "<")
        patterns, texts = [], []
        for symbol, source in slots:
            producer = branch.producers[source] if branch and source is not None else None
            same = not symbol or (
                symbol.name in self.grammar.by_name and old and "(" not in self.grammar.names[old.lhs]
            )
            texts.append(self._slice(producer.actual.span) if producer and same else self.spelled(symbol))
            as_written = point_free or (same and modern)
            patterns.append(
                producer and (self._slice(producer.pattern or NOWHERE) if as_written else self._bound(producer))
            )
        if branch and old and not branch.action and len(branch.producers) - 1 in sources:
            if sources[-1] != len(branch.producers) - 1 or rule.prec or not modern:
                patterns[sources.index(len(branch.producers) - 1)], action = "value", "{ value }"
        elif action is None and len(slots) == 1 and self._hands_on(new, rule):
            patterns[0], action = (None, None) if modern and not rule.prec else ("value", "{ value }")
        elif action is None:
            action = NO_ACTION
            if self.has_values:
                report.stranded.add(self.grammar.source.line_of(self._base(new.symbols[rule.lhs]).span.start))
        if old and self.code_of(old) and not self._keeps_value(new, rule, old):
            report.stranded.add(self.grammar.line_of(old))
        producers = [f"{pattern} = {text}" if pattern else text for pattern, text in zip(patterns, texts, strict=True)]
        prec = [f"%prec {rule.prec.label}"] if rule.prec and not self._prec_is_inlined(branch, slots) else []
        tail = " ".join([*prec, action]) if action else ""
        return ("; " if modern else " ").join(filter(None, [*producers, tail]))

    def _prec_is_inlined(self, branch: Branch | None, slots: list[Slot]) -> bool:
        return bool(branch and not branch.prec and slots and slots[-1].symbol is None)

    def _hands_on(self, new: Grammar, rule: Rule) -> bool:
        """As from one level of precedence to the next."""
        return (
            self._base(new.symbols[rule.lhs]).name == self._base(new.symbols[rule.rhs[0]]).name if rule.rhs else False
        )

    def _keeps_value(self, new: Grammar, rule: Rule, old: Rule) -> bool:
        """An action that has moved to another nonterminal would give that a value of the wrong type."""
        return self._base(new.symbols[rule.lhs]).name == self.grammar.names[old.lhs] and (
            new.names[rule.lhs] == self.grammar.names[old.lhs]
            or any(len(o.rhs) == len(rule.rhs) for o in self.grammar.rules_of[old.lhs] if o.span == old.span)
        )

    def _action(self, branch: Branch, sources: list[int | None], modern: bool, report: Report) -> str | None:
        if not branch.action:
            return None
        code, start = branch.action.text, branch.action.span.start
        moved = {source + 1: at for at, source in enumerate(sources, 1) if source is not None}
        bound = [at for at, producer in enumerate(branch.producers) if producer.pattern]
        lost = {
            name
            for at in bound
            if at + 1 not in moved
            for name in re.findall(r"\w+", self._bound(branch.producers[at]))
        }
        edits, stranded = [], code[0] == "<" and (not modern or [s for s in sources if s in bound] != bound)
        for word in words(self.grammar.source, branch.action.span):
            position = int(word[0][1:]) if word[0][1:].isdigit() and word[0][0] == "$" else None
            stranded |= word[0] in lost or (position is not None and (modern or position not in moved))
            if position in moved and moved[position] != position:
                edits.append(Edit(word.start() - start, word.end() - start, f"${moved[position]}"))
        report.renumbered |= bool(edits)
        if stranded:
            report.stranded.add(self.grammar.source.line_of(start))
        return f"{{ {code[1:-1]} }}" if code[0] == "<" and not modern else applied(code, edits)

    def spelled(self, symbol: Symbol | None) -> str:
        """An instance is copied from a use of it, since its label leaves out the actions of anonymous rules."""
        assert symbol
        return self._uses.get(symbol.name, symbol.spelling)

    @cached_property
    def _uses(self) -> dict[str, str]:
        plain = (found for term, found in self._productions.values() if not term.arguments)
        pairs = (pair for found in plain for pair in zip(found.rhs, found.spans, strict=True))
        return {term.name: self._slice(span) for term, span in pairs if term.arguments and not term.inline}
