"""Reads a yacc file into the grammar that Bison would build from it."""

from dataclasses import replace
from itertools import pairwise

from grammar_tui.model.conventions import Conventions
from grammar_tui.model.diagnostics import SourceError, warning
from grammar_tui.model.draft import Draft, DraftRule
from grammar_tui.model.grammar import Grammar, Precedence, RuleExpectation
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.lark_parser import Token
from grammar_tui.notation.yacc.declarations import Declarations, number_of
from grammar_tui.notation.yacc.references import values_used
from grammar_tui.notation.yacc.scanner import token_span
from grammar_tui.notation.yacc.symbols import Entry, SymbolTable
from grammar_tui.notation.yacc.syntax import Alternative, Declaration, parse_file
from grammar_tui.properties.sets import Sets

BISON = Conventions(
    "Bison",
    shifts_end=True,
    book_numbers=False,
    drops_cut_off_states=True,
    expects_rr_only_in_glr=True,
    names_in_any_case=True,
)


def read_yacc(source: Source, start: str | None) -> Grammar:
    draft = Draft(source, "yacc", conventions=BISON)
    table = SymbolTable(draft)
    declarations, rules = Declarations(table), _Rules(table)
    first = None
    for part in parse_file(source, draft.diagnostics):
        if isinstance(part, Declaration):
            declarations.read(*part)
        else:
            lhs = table.define(part.head)
            first = first or lhs
            for alternative in part.alternatives:
                rules.add(lhs, alternative)
    if first is None:
        end = len(source.text.rstrip())
        raise SourceError(source, Span(end, end), "no rules follow the %%")
    if declarations.start:
        first = table.get(declarations.start)
        if not first.defined:
            raise table.fault(declarations.start, f"no rule defines the start symbol {first.name}")
    declarations.finish()
    table.fill_draft()
    draft.rules = rules.finish()
    draft.settings = replace(draft.settings, rule_expectations=tuple(rules.expectations))
    grammar = draft.finish(draft.choose_start(start) if start else first)
    return _useless_last(grammar)


def _useless_last(grammar: Grammar) -> Grammar:
    """Bison numbers the useful rules first."""
    useful = {rule.number for rule in Sets(grammar).useful_rules}
    if len(useful) == len(grammar.rules):
        return grammar
    draft = Draft.of(grammar)
    order = sorted(range(1, len(grammar.rules)), key=lambda number: number not in useful)
    draft.rules = [draft.rules[number - 1] for number in order]
    return draft.finish(grammar.start)


class _Rules:
    def __init__(self, table: SymbolTable) -> None:
        self.table = table
        self.source = table.draft.source
        self.read: list[tuple[Entry, list[Entry], Span, list[Span], Token | None]] = []
        self.actions = 0
        self.expectations: list[RuleExpectation] = []

    def add(self, lhs: Entry, alternative: Alternative) -> None:
        items = [token for token in alternative.items if token.type not in ("REFERENCE", "EMPTY")]
        if len(alternative.precs) > 1:
            raise self.table.fault(alternative.precs[1], "a rule can have only one %prec")
        prec = alternative.precs[0] if alternative.precs else None
        body = items[:-1] if items and items[-1].type == "CODE" else items
        rhs: list[Entry] = []
        spans = [token_span(token) for token in body]
        for token, span in zip(body, spans, strict=True):
            if token.type == "CODE":
                entry = self._action(alternative, items, token, len(rhs) + 1)
            else:
                entry = self.table.get(token)
                entry.used = entry.used or span
            rhs.append(entry)
        if prec:
            entry = self.table.classify(prec, "token")
            if not entry.declared:
                entry.span = min(entry.span, token_span(prec))
        self._check_names(alternative)
        empty = next((token for token in alternative.items if token.type == "EMPTY"), None)
        if empty and rhs:
            raise self.table.fault(empty, "%empty stands in a rule that is not empty")
        assert alternative.opener
        if rhs:
            span = Span(spans[0].start, spans[-1].end)
        elif empty:
            span = token_span(empty)
        else:
            span = Span(*[token_span(alternative.opener).end] * 2)
        self.read.append((lhs, rhs, span, spans, prec))
        for directive, number in alternative.expects:
            # It belongs to a mid-rule action until the next item has shown that to be one.
            at = token_span(number)
            actions = (a for a, after in pairwise(items) if a.type == "CODE" and token_span(after).start >= at.end)
            owner = next(map(token_span, actions), span)
            self.expectations.append(RuleExpectation(owner, directive.value.endswith("rr"), number_of(number), at))

    def _check_names(self, alternative: Alternative) -> None:
        precs = [token_span(token).start for token in alternative.precs]
        for before, name in pairwise([None, *alternative.items]):
            if name and name.type == "REFERENCE":
                start = token_span(before).end if before and before.type not in ("REFERENCE", "EMPTY") else None
                if start is None or any(start <= at < token_span(name).start for at in precs):
                    message = f"Bison refuses this: [{name}] must follow a symbol or an action"
                    self.table.draft.diagnostics.append(warning("refused", message, token_span(name)))

    def _action(self, alternative: Alternative, items: list[Token], code: Token, position: int) -> Entry:
        """A mid-rule action is an empty rule just before its own. It loses its $ if its value is used."""
        self.actions += 1
        span = token_span(code)
        after = next((t for t in alternative.items if token_span(t).start >= span.end), None)
        names = {str(position), *([after.value] if after and after.type == "REFERENCE" else [])}
        later = (self.source.slice(token_span(t)) for t in items[position:] if t.type == "CODE")
        own = values_used(self.source.slice(span))
        valued = own & {"$", *names - {str(position)}} or any(names & values_used(text) for text in later)
        entry = self.table.add_action(f"{'' if valued else '$'}@{self.actions}", span)
        self.read.append((entry, [], span, [], None))
        return entry

    def finish(self) -> list[DraftRule]:
        """Aliases and precedences may be declared after the rules that use them."""
        return [
            DraftRule(lhs, [entry.key for entry in rhs], span, spans, self._precedence(prec) if prec else None)
            for lhs, rhs, span, spans, prec in self.read
        ]

    def _precedence(self, name: Token) -> Precedence:
        entry = self.table.get(name).key
        if entry.precedence is None:
            message = f"{name} is in no precedence declaration, so this %prec gives the rule none"
            self.table.draft.diagnostics.append(warning("precedence", message, token_span(name), entry.name))
        return entry.precedence or Precedence(0, "precedence", entry.name, token_span(name))
