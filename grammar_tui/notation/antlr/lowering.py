"""Turns parser rules into plain ones with helpers, and keeps them as they were written.

Each alternative stays one rule, in its place: its order is its precedence. Equal brackets share one helper.
Recursion here is bounded by the limit on nesting.
"""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from difflib import get_close_matches
from typing import NamedTuple

from grammar_tui.model.diagnostics import LimitError, SourceError
from grammar_tui.model.draft import Draft, DraftRule, fresh_name
from grammar_tui.model.grammar import Helper, Pattern, Symbol
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import shorten, visible
from grammar_tui.model.written import MAX_DEPTH, Part, PartKind, Written
from grammar_tui.notation.antlr.syntax.family import Family
from grammar_tui.notation.antlr.syntax.tree import (
    EOF,
    Alternative,
    Atom,
    Block,
    Code,
    Element,
    Not,
    Ref,
    Text,
    Wildcard,
    option,
)

MAX_SET_RULES = 300_000  # `.` and `~` have one for each token that they match
LONGEST_NAME = 200  # of a helper

_HELPERS = {"": Helper.GROUP, "?": Helper.OPTION, "*": Helper.STAR, "+": Helper.PLUS}
_KINDS: dict[str, PartKind] = {"": "group", "?": "option", "*": "loop", "+": "loop"}

Placed = list[tuple[Hashable, Span]]


class Lowered(NamedTuple):
    placed: Placed
    parts: list[Part]
    text: str  # without labels and code
    depth: int = 0


class Lowering:
    def __init__(self, draft: Draft, family: Family) -> None:
        self.draft, self.family, self.rules = draft, family, family.parser.rules
        self.tokens = family.vocabulary.tokens
        self.helpers: dict[Hashable, int] = {}
        self.helper_rules: list[DraftRule] = []
        self.used: dict[str, Span] = {}  # tokens, each with its first use
        self.names = {*self.rules, *self.tokens}
        self.set_rules = 0
        self.rule = next(iter(self.rules.values()))

    def place(self, source: Source, span: Span) -> Span:
        """What stands in another file is placed at the import that may have brought it."""
        root = self.family.parser.root
        if source is root.source:
            return span
        names = [file.name.text for file in self.family.parser.files if file.source is source]
        return next((name for name in root.imports if name.text in names), (*root.imports, root.name)[0]).span

    def lower(self) -> None:
        draft, written = self.draft, []
        for name, rule in self.rules.items():
            draft.nonterminals[name] = Symbol(name, name, self.place(rule.source, rule.name_span), name)
        for self.rule in self.rules.values():  # noqa: B020
            report("rules read", len(draft.rules))
            for alternative in self.rule.alternatives:
                placed, parts, _, depth = self._sequence(alternative)
                span, side = self._at(alternative.span), option(alternative.options, "assoc")
                to_right = side is not None and side.value == "right"
                serial = 0 if self.rule.source is draft.source else len(draft.rules) + 1
                draft.rules.append(_rule(self.rule.name, placed, span)._replace(to_right=to_right, serial=serial))
                remarks = ["<assoc=right>"] * to_right + ([f"# {alternative.label.text}"] if alternative.label else [])
                if depth <= MAX_DEPTH:
                    written.append(Written(span, parts, serial=serial, remark=visible(" ".join(remarks))))
        draft.rules += self.helper_rules
        draft.settings = replace(draft.settings, written=tuple(written))
        self._add_terminals()

    def _add_terminals(self) -> None:
        """Also those that no rule uses, since the lexer makes them."""
        for name, token in self.tokens.items():
            if not token.hidden or name in self.used:
                own, literal = token.source is self.draft.source, token.literal
                span = token.span if own else self.used.get(name) or self.place(token.source, token.span)
                # A keyword reads better by its name, and a sign by itself.
                label = visible(literal.spelling) if literal and not literal.value.isidentifier() else name
                pattern = Pattern(literal.value) if literal else None
                self.draft.terminals[name] = Symbol(name, label, span, name, pattern)
        if EOF in self.used:
            self.draft.terminals[EOF] = Symbol(EOF, EOF, self.used[EOF], EOF)

    def _at(self, span: Span) -> Span:
        return self.place(self.rule.source, span)

    def _sequence(self, alternative: Alternative) -> Lowered:
        found = [self._element(element) for element in alternative.elements if not isinstance(element.atom, Code)]
        placed, parts = [one for e in found for one in e.placed], [part for e in found for part in e.parts]
        return Lowered(placed, parts, " ".join(e.text for e in found), max((e.depth for e in found), default=0))

    def _element(self, element: Element) -> Lowered:
        atom, span = element.atom, self._at(element.span)
        sign = element.suffix + "?" * (not element.greedy)
        label = f"{element.label}{self._label_sign(element)}" if element.label else ""
        if isinstance(atom, Block):
            bodies = [self._sequence(alternative) for alternative in atom.alternatives]
            text, opening, close = f"({' | '.join(body.text for body in bodies)})", f"{label}(", f"){sign}"
        else:
            key, text = self._symbol(atom)
            name = self.draft.nonterminals[key].name if key in self.draft.nonterminals else str(key)
            shown = label + visible(text)
            bodies, opening, close = (
                [Lowered([(key, self._at(atom.span))], [Part("symbol", shown, name)], text)],
                "",
                sign,
            )
            if not sign:
                return bodies[0]
        choices, optional = [body.parts for body in bodies], element.suffix in ("?", "*")
        parts = [Part(_KINDS[element.suffix], opening, close=close, choices=choices, optional=optional)]
        text, placed = shorten(text, LONGEST_NAME) + sign, bodies[0].placed
        # In brackets, a rule's own name is no operand of its operator.
        if sign or len(bodies) > 1 or self.rule.name in [key for key, _ in placed[:1] + placed[-1:]]:
            rows = [body.placed for body in bodies]
            placed = [(self._helper(_HELPERS[element.suffix], rows, text, span, not element.greedy), span)]
        return Lowered(placed, parts, text, 1 + max(body.depth for body in bodies))

    def _label_sign(self, element: Element) -> str:
        return "+=" if "+=" in self.rule.source.text[element.span.start : element.atom.span.start] else "="

    def _symbol(self, atom: Atom) -> tuple[Hashable, str]:
        if isinstance(atom, Wildcard):
            return self._set((), ".", atom.span), "."
        if isinstance(atom, Not):
            members = [self._symbol(member) for member in atom.members]
            text = " | ".join(text for _, text in members)
            text = f"~({text})" if len(members) > 1 else f"~{text}"
            return self._set([key for key, _ in members], text, atom.span), text
        if isinstance(atom, Text):
            name, text = self.family.vocabulary.literals[atom.spelling].name, atom.spelling
        elif not isinstance(atom, Ref):
            raise SourceError(self.rule.source, atom.span, "characters can be matched only in a lexer rule")
        elif atom.is_token:
            name = text = atom.name
        elif atom.name in self.rules:
            return atom.name, atom.name
        else:
            close = get_close_matches(atom.name, self.rules, 1)
            hint = f"; did you mean {close[0]}?" if close else ""
            raise SourceError(self.rule.source, atom.span, f"there is no rule {atom.name}{hint}")
        self.used.setdefault(name, self._at(atom.span))
        return name, text

    def _set(self, without: Iterable[Hashable], text: str, span: Span) -> Hashable:
        if (excluded := frozenset(without)) not in self.helpers:
            span = self._at(span)
            rows: list[Placed] = [[(n, span)] for n, t in self.tokens.items() if not t.hidden and n not in excluded]
            self.set_rules += len(rows)
            if self.set_rules > MAX_SET_RULES:
                name = self.draft.source.name
                raise LimitError(f"{name}: the tokens that . and ~ match pass the limit of {MAX_SET_RULES:,} in all")
            self.helpers[excluded] = key = self._new(Helper.SET, shorten(text, LONGEST_NAME), span)
            self.helper_rules += [_rule(key, row, span) for row in rows]
        return self.helpers[excluded]

    def _new(self, kind: Helper, text: str, span: Span, lazy: bool = False) -> int:
        key = len(self.helpers)
        name = fresh_name(text if text not in self.names else f"{text}·{key}", self.names)
        self.draft.nonterminals[key] = Symbol(name, visible(name), span, text, helper=kind, lazy=lazy)
        return key

    def _helper(self, kind: Helper, rows: list[Placed], text: str, span: Span, lazy: bool) -> Hashable:
        shape = (kind, lazy, tuple(tuple(key for key, _ in row) for row in rows))
        if shape not in self.helpers:
            key = self.helpers[shape] = self._new(kind, text, span, lazy)
            again: list[Placed] = [[(key, span), *row] for row in rows if row]
            if kind is Helper.OPTION and all(rows):
                rows = [*rows, []]
            elif kind in (Helper.STAR, Helper.PLUS):
                rows = [*again, *([[]] if kind is Helper.STAR else rows)]
            self.helper_rules += [_rule(key, row, span) for row in rows]
        return self.helpers[shape]


def _rule(lhs: Hashable, placed: Placed, span: Span) -> DraftRule:
    return DraftRule(lhs, [key for key, _ in placed], span, [where for _, where in placed])
