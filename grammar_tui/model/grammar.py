"""The context-free grammar.

Symbols are dense integers: the end marker is 0, the other terminals follow, then the added
start symbol, then the other nonterminals. Rule 0 is the added start rule.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Literal, NamedTuple

from grammar_tui.model.bits import members
from grammar_tui.model.conventions import Conventions
from grammar_tui.model.diagnostics import Answers, Diagnostic, Guess, Skipped
from grammar_tui.model.source import Source, Span
from grammar_tui.model.written import Written

END = 0

Characters = tuple[tuple[int, int], ...]  # ranges of code points, each with its last
Associativity = Literal["left", "right", "nonassoc", "precedence"]


class Precedence(NamedTuple):
    """One name in a precedence declaration. A higher level binds tighter."""

    level: int
    associativity: Associativity
    label: str
    span: Span


class Helper(Enum):
    """What a nonterminal stands for, when the user wrote no rule for it."""

    GROUP = "group"
    OPTION = "option"
    STAR = "star"
    PLUS = "plus"
    ACTION = "mid-rule action"
    TEXT = "string or range"  # where every token is one character
    COUNT = "count"
    SET = "set of tokens"


class Pattern(NamedTuple):
    """The text that a terminal matches."""

    value: str
    is_regex: bool = False
    declared: bool = False
    priority: int = 0
    flags: str = ""
    rank: int = 0  # its place in the order in which Lark tries terminals


class Symbol(NamedTuple):
    name: str  # unique; used in JSON
    label: str  # shown to people
    span: Span  # the definition, or else the first use
    spelling: str = ""  # how the file writes it
    pattern: Pattern | None = None
    aliases: tuple[str, ...] = ()
    precedence: Precedence | None = None
    helper: Helper | None = None
    dropped: bool = False  # from the tool's tree, by a rule that has no shape of its own
    lazy: bool = False  # a non-greedy helper, whose empty rule is tried first
    characters: Characters = ()  # of a terminal that is one character


class Shape(NamedTuple):
    """What becomes of a rule's node in the tree that the file's own tool builds."""

    name: str
    kept: tuple[bool, ...]  # for each symbol of the right side; only tokens are dropped
    spliced: bool = False  # its children take its place
    collapses: bool = False  # an only child takes its place
    placeholders: int = 0  # for options not taken; they count as children, but are not shown


class Rule(NamedTuple):
    number: int
    lhs: int
    rhs: tuple[int, ...]
    span: Span
    rhs_spans: tuple[Span, ...]
    prec: Precedence | None = None  # from %prec
    priority: int = 0  # Lark's way of settling reduce/reduce conflicts
    shape: Shape | None = None
    line: int = 0  # as PLY and SLY count it; the earlier wins a reduce/reduce conflict
    to_right: bool = False  # ANTLR's <assoc=right>
    serial: int = 0  # tells apart imported alternatives, which all have the span of their import


class RuleExpectation(NamedTuple):
    """Bison's %expect or %expect-rr inside a rule."""

    rule: Span
    reduce_reduce: bool
    number: int
    span: Span  # of the number


@dataclass(frozen=True)
class Settings:
    """What a file's directives ask for."""

    expect: int | None = None
    expect_rr: int | None = None
    expect_at: Span | None = None  # where the two numbers stand
    expect_rr_at: Span | None = None
    rule_expectations: tuple[RuleExpectation, ...] = ()
    method: str = "lalr"
    glr: bool = False
    default_prec: bool = True
    keep_unreachable_states: bool = False
    ignore: tuple[tuple[str, Pattern], ...] = ()
    import_paths: tuple[str, ...] = ()  # with which it was read
    answers: Answers = ()  # likewise
    lexer_file: str | None = None  # likewise, if it named the tokens
    other_files: tuple[str, ...] = ()  # that were read with it
    start_chosen: bool = False
    entries: tuple[str, ...] = ()  # the added terminals that choose among several start symbols
    stated: str | None = None  # the notation that an option or the extension named
    written: tuple[Written, ...] = field(default=(), compare=False, repr=False)  # of EBNF and Lark
    guesses: tuple[Guess, ...] = field(default=(), compare=False, repr=False)
    skipped: tuple[Skipped, ...] = field(default=(), compare=False, repr=False)

    @property
    def run_method(self) -> str:
        """How the file's own parser runs an input."""
        return "glr" if self.glr else self.method


@dataclass(frozen=True, eq=False)
class Grammar:
    source: Source
    notation: str
    symbols: tuple[Symbol, ...]
    terminal_count: int
    rules: tuple[Rule, ...]
    precedences: tuple[Precedence, ...] = ()
    settings: Settings = field(default_factory=Settings)
    diagnostics: tuple[Diagnostic, ...] = ()
    error: int | None = None  # yacc's `error` token
    conventions: Conventions = field(default_factory=Conventions)

    @property
    def start(self) -> int:
        return self.rules[0].rhs[0]

    @property
    def own_method(self) -> str:
        """The method by which the file is judged."""
        return self.conventions.general_method or self.settings.method

    @property
    def run_method(self) -> str:
        return self.conventions.general_method or self.settings.run_method

    @property
    def terminals(self) -> range:
        """The user's terminals, without the end marker."""
        return range(1, self.terminal_count)

    @property
    def nonterminals(self) -> range:
        """The user's nonterminals, without the added start symbol."""
        return range(self.terminal_count + 1, len(self.symbols))

    def is_terminal(self, symbol: int) -> bool:
        return symbol < self.terminal_count

    @cached_property
    def names(self) -> list[str]:
        return [symbol.name for symbol in self.symbols]

    @cached_property
    def labels(self) -> list[str]:
        return [symbol.label for symbol in self.symbols]

    @cached_property
    def by_name(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def end_token(self) -> int:
        """What the rules match at the end of a text."""
        return self.by_name.get(self.conventions.end_token, END) if self.conventions.end_token else END

    @cached_property
    def rules_of(self) -> list[list[Rule]]:
        rules: list[list[Rule]] = [[] for _ in self.symbols]
        for rule in self.rules:
            rules[rule.lhs].append(rule)
        return rules

    @cached_property
    def uses(self) -> list[list[tuple[Rule, int]]]:
        """For each symbol, the rules and positions where it stands in a right side."""
        uses: list[list[tuple[Rule, int]]] = [[] for _ in self.symbols]
        for rule in self.rules:
            for position, symbol in enumerate(rule.rhs):
                uses[symbol].append((rule, position))
        return uses

    @cached_property
    def last_symbols(self) -> list[list[int]]:
        """For each symbol, those in which its rules end."""
        return [[rule.rhs[-1] for rule in rules if rule.rhs] for rules in self.rules_of]

    def line_of(self, rule: Rule) -> int:
        return self.source.line_of(rule.span.start)

    def last_terminal(self, rule: Rule) -> int | None:
        return next((symbol for symbol in reversed(rule.rhs) if symbol < self.terminal_count), None)

    def precedence_of(self, rule: Rule) -> Precedence | None:
        """That of %prec, or else that of the last terminal. Level 0 stands for none."""
        if rule.prec or not self.settings.default_prec:
            return rule.prec if rule.prec and rule.prec.level else None
        last = self.last_terminal(rule)
        return None if last is None else self.symbols[last].precedence

    def in_order(self, terminals: int) -> list[int]:
        """The members of a set of terminals, with the end marker last as in the books."""
        return [*members(terminals & ~1), *members(terminals & 1)]

    def spell(self, symbols: Iterable[int]) -> str:
        return " ".join(self.labels[symbol] for symbol in symbols) or "ε"

    def show(self, rule: Rule, dot: int | None = None) -> str:
        words = [self.labels[symbol] for symbol in rule.rhs]
        if dot is not None:
            words.insert(dot, "•")
        return f"{self.labels[rule.lhs]} → {' '.join(words) or 'ε'}"
