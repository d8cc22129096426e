"""A grammar under construction, whose symbols have keys but no numbers yet."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import NamedTuple

from grammar_tui.model.conventions import Conventions
from grammar_tui.model.diagnostics import Diagnostic, GrammarTuiError
from grammar_tui.model.grammar import END, Grammar, Precedence, Rule, Settings, Shape, Symbol
from grammar_tui.model.source import NOWHERE, Source, Span


class DraftRule(NamedTuple):
    lhs: Hashable
    rhs: Sequence[Hashable]
    span: Span
    rhs_spans: Sequence[Span]
    prec: Precedence | None = None
    priority: int = 0
    shape: Shape | None = None
    line: int = 0
    to_right: bool = False
    serial: int = 0


@dataclass
class Draft:
    """Symbols are numbered in the order of their dictionaries."""

    source: Source
    notation: str
    end: Symbol = field(default=Symbol("$", "$", NOWHERE))
    end_key: Hashable = None
    terminals: dict[Hashable, Symbol] = field(default_factory=dict)
    nonterminals: dict[Hashable, Symbol] = field(default_factory=dict)
    rules: list[DraftRule] = field(default_factory=list)
    precedences: list[Precedence] = field(default_factory=list)
    settings: Settings = field(default_factory=Settings)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    error_key: Hashable = None
    conventions: Conventions = field(default_factory=Conventions)

    def finish(self, start: Hashable) -> Grammar:
        first_nonterminal = len(self.terminals) + 1
        number = {key: n for n, key in enumerate(self.terminals, 1)}
        number[self.end_key] = END
        number.update((key, n) for n, key in enumerate(self.nonterminals, first_nonterminal + 1))
        symbols = [self.end, *self.terminals.values(), *self.nonterminals.values()]
        root = self.nonterminals[start]
        if self.conventions.shifts_end:
            name, body = "$accept", [number[start], END]
        else:
            name, body = fresh_name(root.name + "'", {symbol.name for symbol in symbols}), [number[start]]
        symbols.insert(first_nonterminal, Symbol(name, name, root.span))
        rules = [Rule(0, first_nonterminal, tuple(body), root.span, (root.span,) * len(body))]
        for n, rule in enumerate(self.rules, 1):
            rhs = tuple(map(number.__getitem__, rule.rhs))
            spans = tuple(rule.rhs_spans)
            rules.append(Rule(n, number[rule.lhs], rhs, rule.span, spans, *rule[4:]))
        return Grammar(
            self.source,
            self.notation,
            tuple(symbols),
            first_nonterminal,
            tuple(rules),
            tuple(self.precedences),
            self.settings,
            tuple(self.diagnostics),
            None if self.error_key is None else number[self.error_key],
            self.conventions,
        )

    def choose_start(self, name: str) -> Hashable:
        """The key of the nonterminal that the user asked to start from."""
        keys = {symbol.name: key for key, symbol in self.nonterminals.items()}
        key = keys.get(name, keys.get(name.strip("<>")))
        if key is None:
            close = get_close_matches(name, keys, 1)
            hint = f"; did you mean {close[0]}?" if close else ""
            raise GrammarTuiError(f"{self.source.name}: no rule defines the start symbol {name}{hint}")
        self.settings = replace(self.settings, start_chosen=True)
        return key

    @classmethod
    def of(cls, grammar: Grammar) -> "Draft":
        """A draft to rewrite. Its keys are the grammar's symbol numbers."""
        return cls(
            grammar.source,
            grammar.notation,
            grammar.symbols[END],
            END,
            {t: grammar.symbols[t] for t in grammar.terminals},
            {n: grammar.symbols[n] for n in grammar.nonterminals},
            [DraftRule(*rule[1:]) for rule in grammar.rules[1:]],
            list(grammar.precedences),
            grammar.settings,
            list(grammar.diagnostics),
            grammar.error,
            grammar.conventions,
        )


def fresh_name(name: str, taken: set[str], suffix: str = "'") -> str:
    """The name, lengthened until it is new. It is then taken too."""
    while name in taken:
        name += suffix
    taken.add(name)
    return name
