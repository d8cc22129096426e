"""For notations with code: which old symbol each new one stands for, so that names and actions can follow."""

from functools import cached_property

from grammar_tui.model.grammar import Grammar, Rule, Symbol
from grammar_tui.model.source import NOWHERE, Span
from grammar_tui.notation.editing.syntax import Syntax


class CarryingSyntax(Syntax):
    def _slice(self, span: Span) -> str:
        return self.text[span.start : span.end]

    def _base(self, symbol: Symbol) -> Symbol:
        """The user's symbol that a new one was made from, and whose type it takes."""
        return symbol if symbol.name in self.grammar.by_name else self._by_place.get(symbol.span, symbol)

    @cached_property
    def _by_place(self) -> dict[Span, Symbol]:
        grammar = self.grammar
        return {grammar.symbols[n].span: grammar.symbols[n] for n in (*grammar.terminals, *grammar.nonterminals)}

    def _sources(self, new: Grammar, rule: Rule, old: Rule | None) -> list[int | None]:
        """For each symbol of the rule, its position in the old one."""
        if old is None:
            return [None] * len(rule.rhs)
        names = self.grammar.names
        places = {
            (names[symbol], span): at for at, (symbol, span) in enumerate(zip(old.rhs, old.rhs_spans, strict=True), 1)
        }
        found: list[int | None] = []
        for at, (symbol, span) in enumerate(zip(rule.rhs, rule.rhs_spans, strict=True)):
            # A new level of a symbol, put in that symbol's place, has its value.
            in_place = span == NOWHERE and len(rule.rhs) == len(old.rhs)
            same = in_place and self._base(new.symbols[symbol]).name == names[old.rhs[at]]
            found.append(at + 1 if same else places.get((new.names[symbol], span)))
        return found

    @cached_property
    def _by_span(self) -> dict[Span, Rule]:
        return {rule.span: rule for rule in self.grammar.rules[1:] if not self.grammar.symbols[rule.lhs].helper}

    @cached_property
    def _mid_rule(self) -> set[Span]:
        return {rule.span for rule in self.grammar.rules if self.grammar.symbols[rule.lhs].helper}
