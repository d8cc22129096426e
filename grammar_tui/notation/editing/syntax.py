"""What the editor asks of a notation: where things stand in one file, and how new things are spelled there."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from grammar_tui.model.grammar import Grammar, Helper, Precedence, Rule, Symbol
from grammar_tui.model.source import NOWHERE, Span
from grammar_tui.notation.editing.outline import CannotEdit, Definition, Edit, Written, line_start

MOST_SPELLED = 4000  # characters of one helper
MOST_NESTED = 50


@dataclass
class Report:
    """What a rewrite did to the file's actions."""

    renumbered: bool = False  # some `$n` was changed, to mean the same symbol
    stranded: set[int] = field(default_factory=set)  # the lines of actions that use a value that is gone


class Syntax:
    """The defaults suit a notation without code, in which an alternative is its symbols."""

    empty = "ε"
    space = " "
    line_comment = "//"
    values = "The $n"  # how actions name the values of symbols
    free_layout = False  # a line may be broken anywhere
    has_precedence = False
    has_priorities = False
    respells_all = False  # a changed rule would not read back beside the others as they stand
    ambiguous = False  # the reader guesses the dialect, so an edit can change how the rest is read

    def __init__(self, grammar: Grammar) -> None:
        self.grammar, self.text = grammar, grammar.source.text

    # Where things stand.

    @cached_property
    def definitions(self) -> list[Definition]:
        """In the file's order."""
        raise NotImplementedError

    @cached_property
    def all_comments(self) -> list[Span]:
        raise NotImplementedError

    def comments(self, span: Span) -> list[str]:
        first, last = (bisect_left(self.all_comments, (at, 0)) for at in span)
        return [self.grammar.source.slice(comment) for comment in self.all_comments[first:last]]

    def commented(self, code: str) -> list[str]:
        """An alternative that is dropped, as comments that keep its code in the file."""
        return [f"{self.line_comment} {line}" for line in code.split("\n")]

    def all_but_rules(self) -> str:
        """What a file that is written anew must keep, as comments."""
        return "".join(f"{comment}\n" for comment in self.comments(Span(0, len(self.text))))

    def origin(self, span: Span) -> tuple[Definition, Written] | None:
        """The alternative that a rule with this span comes from."""
        index = bisect_right(self.definitions, span.start, key=lambda definition: definition.span.start) - 1
        if span == NOWHERE or index < 0 or span.end > self.definitions[index].span.end:
            return None
        definition = self.definitions[index]
        alternatives = definition.alternatives
        # An empty alternative has no text, so its rule may point at the head.
        if span.start < alternatives[0].opener.end:
            return definition, next(filter(self.is_empty, alternatives), alternatives[0])
        return definition, alternatives[bisect_right(alternatives, span.start, key=lambda w: w.opener.end) - 1]

    def end_of(self, definition: Definition) -> int:
        """The place below which a new definition goes."""
        return definition.span.end

    def is_empty(self, written: Written) -> bool:
        return written.extent.start == written.extent.end

    def is_instance(self, symbol: int) -> bool:
        """Of a parameterized rule. It goes with its last use, while its code stays in the file."""
        return False

    def code_of(self, rule: Rule) -> str:
        """What the file's own tool runs when it reduces by the rule."""
        return ""

    def complaints(self) -> list[str]:
        """What the file's own tool would refuse, although we read it."""
        return []

    # How new things are spelled.

    def own_edits(self, new: Grammar, report: Report) -> list[Edit] | None:
        """A whole rewrite, where rules are not laid out as definitions with alternatives."""
        return None

    def body(self, new: Grammar, rule: Rule, report: Report) -> str:
        """The rule as an alternative, with all that its old one carried."""
        return self.sequence(new, rule.rhs, rule.rhs_spans) or self.empty

    def bodies(self, new: Grammar, rules: list[Rule], report: Report) -> list[str]:
        return [self.body(new, rule, report) for rule in rules]

    def sequence(self, new: Grammar, symbols: Iterable[int], spans: Iterable[Span], depth: int = 0) -> str:
        return self.space.join(
            self.helper(new, symbol, depth) if new.symbols[symbol].helper else self.word(new.symbols[symbol], span)
            for symbol, span in zip(symbols, spans, strict=False)
        )

    def word(self, symbol: Symbol, span: Span) -> str:
        return symbol.spelling

    def helper(self, new: Grammar, symbol: int, depth: int) -> str:
        """From its rules: H → r H | H l | b stands for r* b l*."""
        if depth > MOST_NESTED:
            raise CannotEdit("an EBNF expression would have to hold itself")
        parts: dict[str, list[str]] = {"before": [], "base": [], "after": []}
        for rule in new.rules_of[symbol]:
            side, kept = "base", slice(None)
            if rule.rhs[:1] == (symbol,):
                side, kept = "after", slice(1, None)
            elif rule.rhs[-1:] == (symbol,):
                side, kept = "before", slice(-1)
            parts[side].append(self.sequence(new, rule.rhs[kept], rule.rhs_spans[kept], depth + 1))
        before, base, after = (list(filter(None, texts)) for texts in parts.values())
        if parts["base"] == after and not before:
            return self.bracketed(after, Helper.PLUS)
        kind = Helper.OPTION if "" in parts["base"] else Helper.GROUP
        pieces = [(before, Helper.STAR), (base, kind), (after, Helper.STAR)]
        text = self.space.join(self.bracketed(texts, kind) for texts, kind in pieces if texts)
        if len(text) > MOST_SPELLED:
            raise CannotEdit("an EBNF expression would grow too long")
        return text

    def bracketed(self, choices: list[str], kind: Helper) -> str:
        simple = len(choices) == 1 and re.fullmatch(r"""\w+|<[^<>]+>|"[^"]+"|'[^']+'""", choices[0])
        sign = {Helper.OPTION: "?", Helper.STAR: "*", Helper.PLUS: "+"}.get(kind, "")
        return (choices[0] if simple else f"({' | '.join(choices)})") + sign

    def separator(self, definition: Definition) -> str:
        """What stands between two alternatives there."""
        for written in definition.alternatives[1:]:
            indent = self.text[line_start(self.text, written.opener.start) : written.opener.start]
            if not indent.strip():
                return f"\n{indent}| "
        return " | "

    def definition(self, new: Grammar, symbol: int, bodies: list[str], like: Definition) -> str:
        raise NotImplementedError

    def declarations(self, new: Grammar, added: list[int], gone: list[str]) -> list[Edit]:
        """What else must change when nonterminals come and go."""
        return []

    def check(self, new: Grammar, report: Report) -> None:
        """Note what the rewrite as a whole does to the actions."""

    def own_cures(self, symbols: list[int]) -> Iterable[tuple[str, Grammar]]:
        """What only this tool can do for a conflict that reduces to these, with the changed file as it is read."""
        return ()

    # With `has_precedence`.

    def can_declare(self, token: Symbol) -> bool:
        return True

    def set_prec(self, rule: Rule, name: str) -> Edit:
        raise NotImplementedError

    def declare(self, lines: list[str], loosest: bool) -> Edit:
        """Add declarations, before or after all those of precedence."""
        raise NotImplementedError

    def join_level(self, level: Precedence, token: Symbol) -> Edit:
        return Edit(level.span.end, level.span.end, f" {token.spelling}")

    def select_method(self, method: str) -> list[Edit]:
        """Have the file's own tool use this method, if it can be told to."""
        return []

    # With `has_priorities`.

    def set_priority(self, symbol: Symbol, priority: int) -> Edit:
        raise NotImplementedError
