"""Writes a changed rule as an alternative. Bindings and the action travel with their symbols, and `$n` follows them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain, product
from math import prod
from typing import NamedTuple

from grammar_tui.model.draft import fresh_name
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

    def branch_at(self, span: Span) -> Branch | None:
        return self._productions[span][1].branch if span in self._productions else None

    def is_modern(self, symbol: Symbol) -> bool:
        """Whether its rules are in the new syntax, or are to be."""
        own = self.reader.expansion.own
        term = own.get(self._base(symbol).name)
        return bool((term.definition if term and term.definition else self.reader.file.definitions[0]).sign)

    @cached_property
    def is_plain(self) -> bool:
        """Whether ocamlyacc would read it too. A fix must then keep it so."""
        file = self.reader.file
        branches = [branch for found in file.definitions for branch in found.branches]
        return not (
            self.reader.aliases
            or any(found.type and found.directive.text == "%start" for found in file.declarations)
            or any(found.inline or found.public or found.parameters or found.sign for found in file.definitions)
            or any(b.shares or any(p.pattern or p.actual.arguments for p in b.producers) for b in branches)
        )

    def code_of(self, rule: Rule) -> str:
        found = self.branch_at(rule.span)
        code = found.action.text if found and found.action else ""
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

    def _source_of(self, rule: Rule) -> Production | None:
        """The alternative whose text can be copied for the rule. One with parameters in it cannot be."""
        term, found = self._productions.get(rule.span, (None, None))
        return found if term and not term.arguments and rule.span in self._by_span else None

    def _slots(self, new: Grammar, rule: Rule, old: Production | None) -> list[Slot]:
        """The symbols that an inlined rule brought all have its index."""
        places = {span: at for at, span in enumerate(old.spans)} if old else {}
        bases = tuple(self._base(new.symbols[symbol]).name for symbol in rule.rhs)
        twin = self._expansions.get((rule.span, bases))
        slots = []
        for at, (symbol, span) in enumerate(zip(rule.rhs, rule.rhs_spans, strict=True)):
            # A new level of a symbol, put in that symbol's place, has its value.
            source = places.get(twin.rhs_spans[at] if twin and span == NOWHERE else span)
            fits = old and source is not None and (old.rhs[source].inline or old.rhs[source].name == bases[at])
            slots.append(Slot(new.symbols[symbol], source if fits else None))
        return slots

    @cached_property
    def _expansions(self) -> dict[tuple[Span, tuple[str, ...]], Rule]:
        return {(rule.span, tuple(self.grammar.names[s] for s in rule.rhs)): rule for rule in self.grammar.rules}

    def _folded(self, new: Grammar, rules: list[Rule]) -> Iterator[tuple[Rule, list[Slot]]]:
        """Rules that between them take every choice of the inlined rules in their alternative become one again."""
        old = self._source_of(rules[0])
        inlined = {at: term for at, term in enumerate(old.rhs) if term.inline} if old else {}
        if not inlined:
            yield from ((rule, self._slots(new, rule, old)) for rule in rules)
            return
        left = {tuple(new.names[s] for s in rule.rhs): rule for rule in rules}
        for key, rule in sorted(left.items(), key=lambda pair: -len(pair[0])):
            if key not in left:
                continue
            slots = self._slots(new, rule, old)
            row, choices = list[Slot](), list[list[tuple[str, ...]]]()
            for symbol, source in slots:
                if symbol and source not in inlined:
                    row.append(Slot(symbol, source))
                    choices.append([(symbol.name,)])
                elif source in inlined and row[-1:] != [Slot(None, source)]:
                    row.append(Slot(None, source))
                    choices.append([tuple(t.name for t in p.rhs) for p in self.reader.productions[inlined[source]]])
            few = prod(map(len, choices)) <= len(left)
            meant = {tuple(chain(*picks)) for picks in product(*choices)} if few else set()
            if key not in meant or not meant <= left.keys():
                meant, row = {key}, [Slot(symbol, None if source in inlined else source) for symbol, source in slots]
            for done in meant:
                del left[done]
            yield rule, row

    def free_name(self, branch: Branch | None) -> str:
        """For a new binding."""
        return fresh_name("value", set(re.findall(r"\w+", self._slice(branch.extent if branch else NOWHERE))), "_")

    def _bound(self, producer: Producer) -> str:
        """Its pattern. In the new syntax, `~ = x` binds x."""
        pattern = self._slice(producer.pattern or NOWHERE)
        return producer.actual.head.text if pattern == "~" else pattern

    def _written(self, new: Grammar, rule: Rule, slots: list[Slot], report: Report) -> str:
        modern, old = self.is_modern(new.symbols[rule.lhs]), self._by_span.get(rule.span)
        branch = self.branch_at(rule.span) if old else None
        sources = [slot.source for slot in slots]
        action = self._action(branch, sources, modern, report) if branch else None
        parts = [self._producer(slot, branch, modern, action) for slot in slots]
        # An inlined rule that stays at the end brings its %prec itself.
        inherited = branch and not branch.prec and slots and slots[-1].symbol is None
        prec = f"%prec {rule.prec.label} " if rule.prec and not inherited else ""
        if action is None:
            # Which symbol's value is the rule's: in the new syntax that of the last, or else that of the next level.
            last = len(branch.producers) - 1 if branch else -1
            at = sources.index(last) if last in sources else 0 if self._hands_on(new, rule) else None
            if at is None:
                action = NO_ACTION
                if self.has_values:
                    report.stranded.add(self.grammar.source.line_of(self._base(new.symbols[rule.lhs]).span.start))
            elif self.is_plain:
                action = f"{{ ${at + 1} }}"
            elif prec or not modern or at + 1 < len(slots):
                value = self.free_name(branch)
                parts[at], action = (value, parts[at][1]), f"{{ {value} }}"
        if old and self.code_of(old) and not self._keeps_value(new, rule, old):
            report.stranded.add(self.grammar.line_of(old))
        words = [f"{pattern} = {text}" if pattern else text for pattern, text in parts]
        return ("; " if modern else " ").join([*words, prec + action] if action else words)

    def _producer(self, slot: Slot, branch: Branch | None, modern: bool, action: str | None) -> tuple[str, str]:
        """Its pattern and its symbol."""
        symbol, source = slot
        if not branch or source is None:
            assert symbol
            return "", self._spelled(symbol)
        producer = branch.producers[source]
        pattern = self._slice(producer.pattern or NOWHERE)
        if symbol and symbol.name not in self.grammar.by_name:
            return pattern if action and action[0] == "<" else self._bound(producer), symbol.spelling
        return pattern if modern else self._bound(producer), self._slice(producer.actual.span)

    def _hands_on(self, new: Grammar, rule: Rule) -> bool:
        """As from one level of precedence to the next."""
        return len(rule.rhs) == 1 and len({self._base(new.symbols[s]).name for s in (rule.lhs, *rule.rhs)}) == 1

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

    def _spelled(self, symbol: Symbol) -> str:
        """An instance is copied from a use of it, since its label leaves out the actions of anonymous rules."""
        return self._uses.get(symbol.name, symbol.spelling)

    @cached_property
    def _uses(self) -> dict[str, str]:
        plain = (found for term, found in self._productions.values() if not term.arguments)
        pairs = (pair for found in plain for pair in zip(found.rhs, found.spans, strict=True))
        return {term.name: self._slice(span) for term, span in pairs if term.arguments and not term.inline}
