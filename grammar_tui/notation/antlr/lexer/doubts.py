"""What is said about a lexer's rules: where its code is not run, and which can never win."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import PurePath
from typing import TYPE_CHECKING

from grammar_tui.model.diagnostics import Diagnostic, warning
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import NOWHERE, Source, Span
from grammar_tui.model.words import listing, shorten, visible
from grammar_tui.notation.antlr.syntax.family import Half
from grammar_tui.notation.antlr.syntax.tree import Code, Ref, Rule, elements_in, option
from grammar_tui.notation.antlr.syntax.vocabulary import Vocabulary

if TYPE_CHECKING:
    from grammar_tui.notation.antlr.lexer.shadowing import Loser

_OVERRIDES = ("nextToken", "NextToken", "emit", "Emit")


def _at(source: Source, span: Span) -> str:
    return f"{PurePath(source.name).name}:{source.line_of(span.start)}"


def place(rule: Rule) -> str:
    return f"{visible(rule.name)} ({_at(rule.source, rule.name_span)})"


class Doubts:
    def __init__(self, grammar: Grammar, half: Half, vocabulary: Vocabulary) -> None:
        self.grammar, self.half, self.vocabulary = grammar, half, vocabulary

    @cached_property
    def _code(self) -> list[tuple[Source, Span, str, str]]:
        """Each place, with its rule's name and what may differ. A rule is named once."""
        root, found = self.half.root, []
        if root.kind == "lexer" and (base := option(root.options, "superClass")):
            words = f"the lexer's superclass {visible(base.value)} is not run, and may add or change tokens"
            found.append((root.source, base.span, "", words))
        for file in self.half.files:
            for name, span in file.actions:
                is_ours = name == "lexer::members" or (name == "members" and file.kind == "lexer")
                if is_ours and any(f"{method}(" in file.source.slice(span) for method in _OVERRIDES):
                    found.append((file.source, span, "", f"@{name} is not run, and may add or change tokens"))
        for rule in self.half.rules.values():
            if code := [one.atom for one in elements_in(rule.alternatives) if isinstance(one.atom, Code)]:
                first = max(code, key=lambda one: one.is_predicate)
                words = f"the action in {rule.name} is not run, and may change the token or the mode"
                if first.is_predicate:
                    words = f"the predicate in {rule.name} is not run but taken as true, so the rule may match too much"
                found.append((rule.source, first.span, rule.name, words))
        return found

    def notes(self) -> list[str]:
        places = list(dict.fromkeys(_at(source, span) for source, span, _, _ in self._code))
        return [f"The lexer's code at {listing(places, 'and', 3)} is not run, so ANTLR may cut otherwise."] * bool(
            places
        )

    def about_code(self) -> Iterator[Diagnostic]:
        for source, span, name, words in self._code:
            yield self._warning(
                "predicate" if words.startswith("the predicate") else "action", words, source, span, name
            )

    def about_losers(self, losers: Iterable["Loser"]) -> Iterator[Diagnostic]:
        rules = self.half.rules.values()
        given = {c.argument for rule in rules for one in rule.alternatives for c in one.commands if c.name == "type"}
        parts = {e.atom.name for rule in rules for e in elements_in(rule.alternatives) if isinstance(e.atom, Ref)}
        for rule, winners, text in losers:
            if rule.name in given:  # it is there for its name
                continue
            if rule.name in parts and not self._first_use(rule.name):
                remedy = "Make it a fragment"
            elif winners[0] in self.vocabulary.implicit:
                remedy = "A literal in a parser rule comes first: write the token's name there"
            else:
                remedy = "Move it above that rule, or let the parser rules take the other token"
            words = (
                f"{visible(rule.name)} is never cut: {listing([place(one) for one in winners], 'or', 3)} takes its "
                f"texts, such as “{visible(shorten(text, 30))}”. {remedy}"
            )
            yield self._warning("shadowed", words, rule.source, rule.name_span, rule.name)

    def _first_use(self, name: str) -> Span | None:
        grammar = self.grammar
        uses = grammar.uses[grammar.by_name[name]] if name in grammar.by_name else []
        return uses[0][0].rhs_spans[uses[0][1]] if uses else None

    def _warning(self, code: str, words: str, source: Source, span: Span, name: str) -> Diagnostic:
        """A span must be in the grammar's own file."""
        symbol = name if name in self.grammar.by_name else None
        if source == self.grammar.source:
            return warning(code, words, span, symbol)
        return warning(code, f"at {_at(source, span)}, {words}", self._first_use(name) or NOWHERE, symbol)
