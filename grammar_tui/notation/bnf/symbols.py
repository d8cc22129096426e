"""Decides which symbol each lexeme names, and what the symbols are called."""

import re
import warnings
from collections.abc import Hashable
from unicodedata import normalize

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.draft import Draft, fresh_name
from grammar_tui.model.grammar import Pattern, Symbol
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import shorten, visible
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme, RawRule
from grammar_tui.notation.bnf.markup.plain import Plain
from grammar_tui.notation.files.pasting import plain_typography
from grammar_tui.notation.helper_labels import shorten_helpers

_LABEL_WIDTH = 48


def checked_regex(source: Source, lexeme: Lexeme) -> re.Pattern[str]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return re.compile(f"(?:{lexeme.text})" if lexeme.text[:2] != "(?" else lexeme.text)
    except (re.error, RecursionError, OverflowError) as fault:
        reason = fault.msg if isinstance(fault, re.error) else "too large"
        raise SourceError(source, lexeme.span, f"faulty regular expression: {reason}") from None


class Symbols:
    """A nonterminal's key is its name, and a terminal's is a tuple."""

    def __init__(self, draft: Draft, rules: list[RawRule], plain: Plain) -> None:
        self.draft, self.plain = draft, plain
        self.source = draft.source
        self.bare_heads = {rule.head.text for rule in rules if rule.head.kind is Kind.WORD}
        if not any(x.kind is Kind.ANGLE for rule in rules for x in rule.body):  # brackets on the left sides alone
            used = {x.text for rule in rules for x in rule.body if x.kind is Kind.WORD and len(rule.body) > 1}
            self.bare_heads |= (
                {rule.head.text for rule in rules} if any(r.head.text in used for r in rules[1:]) else set()
            )
        self.aliases: dict[Hashable, Hashable] = {}
        for rule in rules:
            head = rule.head
            if head.text in ("ε", "ϵ"):
                raise SourceError(self.source, head.span, "the empty string cannot have a rule")
            symbol = Symbol(head.text, head.text, head.span, self.source.slice(head.span))
            draft.nonterminals.setdefault(head.text, symbol)

    def key(self, lexeme: Lexeme) -> Hashable:
        # Where rules are for <if>, a bare `if` is a keyword.
        heads = self.draft.nonterminals if lexeme.kind is Kind.ANGLE else self.bare_heads
        if lexeme.is_name and lexeme.text in heads:
            return lexeme.text
        if lexeme.kind in (Kind.PATTERN, Kind.PROSE):
            return ("described", self.text_of(lexeme.span))
        key = ("text", lexeme.text)
        return self.aliases.get(key, key) if lexeme.kind is Kind.QUOTED else key

    def use(self, lexeme: Lexeme) -> Hashable:
        """The key, with the terminal recorded if it is new."""
        key = self.key(lexeme)
        if isinstance(key, tuple) and key not in self.draft.terminals:
            pattern: Pattern | None = Pattern(lexeme.text)
            if lexeme.kind is Kind.PATTERN:
                pattern = Pattern(checked_regex(self.source, lexeme).pattern, is_regex=True)
            elif lexeme.kind is Kind.PROSE:
                pattern = None
            self.draft.terminals[key] = Symbol(key[1], key[1], lexeme.span, self.source.slice(lexeme.span), pattern)
        return key

    def text_of(self, span: Span) -> str:
        """A piece of the file on one line, without its comments."""
        pieces = re.split(r"""('[^'\n]*'|"[^"\n]*")""", normalize("NFC", plain_typography(self.plain.behind(span), [])))
        for index in range(0, len(pieces), 2):
            if len(pieces) > 1 or pieces[0][:2] not in ("/*", "(*", "//"):
                pieces[index] = re.sub(r"(?s)/\*.*?\*/|\(\*.*?\*\)|\s(?://|# )[^\n]*", " ", pieces[index])
            pieces[index] = re.sub(r"\s+", " ", pieces[index])
        return "".join(pieces)

    def settle_names(self) -> None:
        """A literal keeps its quotes where its name is taken, and a long helper gets a short label."""
        taken = {"$", "ε"}
        labels: set[str] = set()
        for table in (self.draft.nonterminals, self.draft.terminals):
            for key, symbol in table.items():
                name = symbol.name
                if name in taken and table is self.draft.terminals:
                    name = f"'{name}'"
                name = fresh_name(name, taken)
                literal = isinstance(key, tuple) and key[0] == "text"
                label = visible(name)
                if literal and not symbol.spelling.startswith("<") and (" " in name or name in ("|", "→", "•")):
                    label = f"'{label}'"
                elif not literal and not isinstance(key, str):
                    label = shorten(label, _LABEL_WIDTH)
                table[key] = symbol._replace(name=name, label=fresh_name(label, labels))
        shorten_helpers(self.draft)
