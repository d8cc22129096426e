"""Reads a PLY or SLY file into the grammar that its tool would build from it."""

import ast
import re
import warnings
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from typing import cast

from grammar_tui.model.conventions import Conventions
from grammar_tui.model.diagnostics import SourceError, warning
from grammar_tui.model.draft import Draft, DraftRule
from grammar_tui.model.grammar import Associativity, Grammar, Pattern, Precedence, Settings, Symbol
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import listing, shorten, visible
from grammar_tui.model.written import Part, Written
from grammar_tui.notation.helper_labels import shorten_helpers
from grammar_tui.notation.notation import Asked
from grammar_tui.notation.python.code.statements import strings
from grammar_tui.notation.python.code.values import Place, Text, Unknown, Value
from grammar_tui.notation.python.ebnf import Ebnf, Flat
from grammar_tui.notation.python.parsers import Parser
from grammar_tui.notation.python.productions import Word
from grammar_tui.properties.sets import Sets

PLY = Conventions(
    "PLY",
    level_word="'{}'",
    loses_without_level=("token",),
    lists_items=True,
    expects_rr_only_in_glr=True,
    names_in_any_case=True,
)
SLY = replace(PLY, tool="SLY")
_NAME = re.compile(r"[a-zA-Z0-9_-]+")
_SIDES = ("left", "right", "nonassoc")


def read_python(source: Source, key: str, asked: Asked) -> Grammar:
    return Reader(Parser(source, key, asked.import_paths)).grammar(asked)


def literal_name(character: str) -> str:
    return repr(character)


class Reader:
    """A symbol's key is its name in the tool, so a literal's is its bare character."""

    def __init__(self, parser: Parser) -> None:
        self.parser, self.source, self.tool = parser, parser.source, parser.tool
        self.draft = Draft(parser.source, parser.tool.lower(), conventions=SLY if parser.is_sly else PLY)
        self.draft.diagnostics = parser.diagnostics
        self.ebnf = Ebnf(self.fault, self._part)
        self.levels: dict[str, Precedence] = {}
        self.all_tokens = True  # are known

    def fault(self, span: Span, message: str) -> SourceError:
        return SourceError(self.source, span, visible(message))

    def _refused(self, span: Span, message: str) -> None:
        self.draft.diagnostics.append(warning("refused", visible(f"{self.tool} refuses this: {message}"), span))

    def _span(self, value: Value, name: str) -> Span:
        """Of a string in the declaration with this name."""
        own = isinstance(value, Text) and value.place.tree is self.parser.tree
        return self.parser.span(value.place if own else self.parser.space.place(name), name)

    def grammar(self, asked: Asked) -> Grammar:
        parser, draft = self.parser, self.draft
        self._tokens()
        self._precedence()
        written = self._rules()
        for key, level in self.levels.items():
            if key in draft.terminals:
                draft.terminals[key] = draft.terminals[key]._replace(precedence=level)
        draft.precedences = list(self.levels.values())
        self._check_levels()
        expect, expect_at = self._expected("expected_shift_reduce")
        expect_rr, expect_rr_at = self._expected("expected_reduce_reduce")
        draft.settings = Settings(expect, expect_rr, expect_at, expect_rr_at, method=self._method())
        draft.settings = replace(draft.settings, import_paths=asked.import_paths, written=written)
        shorten_helpers(draft)
        grammar = draft.finish(draft.choose_start(asked.start) if asked.start else self._start())
        productive = Sets(grammar).productive
        endless = [grammar.symbols[n] for n in grammar.nonterminals if n not in productive]
        if endless and not parser.incomplete:
            self._refused(endless[0].span, f"infinite recursion in {listing([s.label for s in endless], most=6)}")
        return replace(grammar, diagnostics=tuple(dict.fromkeys(draft.diagnostics)))

    def _tokens(self) -> None:
        parser = self.parser
        value, place = parser.get("tokens"), parser.space.place("tokens")
        names, unknown = strings(value if not isinstance(value, str) else None)
        doubt = parser.space.doubt("tokens")
        if value is None and parser.program.unseen:
            unknown = Unknown(parser.program.unseen[0])
        self.all_tokens = bool(names) and not unknown and not doubt
        guess = "so every name without a rule is taken for a token"
        if unknown and isinstance(unknown.place.node, (ast.Import, ast.ImportFrom)):
            why = "; ".join(parser.program.faults[:1]) or "its module is not beside this file or in --import-path"
            message = f"the list of tokens cannot be read ({why}), {guess}"
            self.draft.diagnostics.append(warning("tokens", message, parser.span(unknown.place, "tokens")))
        elif unknown or doubt:
            message = f"the list of tokens is made at run time ({unknown.place if unknown else doubt}), {guess}"
            self.draft.diagnostics.append(warning("run-time", message, parser.span(place, "tokens")))
        elif not names:
            message = f"{self.tool} needs a list called tokens, and none is found, {guess}"
            self.draft.diagnostics.append(warning("tokens", message, parser.productions[0].head.span))
        for name in names:
            if name == "error":
                raise self.fault(self._span(name, "tokens"), "error is reserved, and cannot be among the tokens")
            if name:
                self._terminal(str(name), self._span(name, "tokens"), not re.search(r"\w", name) and len(name) == 1)

    def _terminal(self, key: str, span: Span, is_literal: bool, spelling: str = "") -> None:
        name = literal_name(key) if is_literal else key
        symbol = Symbol(name, visible(name), span, spelling or name, Pattern(key) if is_literal else None)
        self.draft.terminals.setdefault(key, symbol)

    def _precedence(self) -> None:
        parser = self.parser
        table = parser.get("precedence")
        if doubt := parser.space.doubt("precedence"):
            parser.unseen("precedence depends on a condition that is decided at run time", doubt, "precedence")
        rows = table if isinstance(table, (tuple, list)) else [table] if table else []
        for level, row in enumerate(rows, 1):
            names, unknown = strings(row)
            if unknown:
                parser.unseen("precedence is made at run time", unknown.place, "precedence")
                if isinstance(row, Unknown) or isinstance(row[0], Unknown):
                    continue
            elif not isinstance(row, (tuple, list)) or len(row) < 2 or len(names) < len(row):
                hint = "; a tuple of one entry needs a comma after it" * isinstance(row, str)
                message = f"each entry of precedence must be like ('left', 'PLUS', 'MINUS'){hint}"
                raise self.fault(self._span(next(iter(names), None), "precedence"), message)
            if names[0] not in _SIDES:
                self._skip_level(names[0], "this must be 'left', 'right' or 'nonassoc'")
                continue
            for name in names[1:]:
                if name in self.levels:
                    self._skip_level(name, f"{name} has a precedence already")
                    continue
                span = self._span(name, "precedence")
                label = literal_name(name) if len(name) == 1 and not name.isalnum() else visible(str(name))
                self.levels[str(name)] = Precedence(level, cast(Associativity, str(names[0])), label, span)

    def _skip_level(self, word: str, message: str) -> None:
        """SLY stops at what PLY only warns of."""
        span = self._span(word, "precedence")
        if self.parser.is_sly:
            raise self.fault(span, message)
        self.draft.diagnostics.append(warning("precedence", visible(f"{message}, so PLY skips it"), span))

    def key(self, word: Word) -> tuple[str, bool]:
        """With whether it is a literal."""
        text = word.text
        if text in self.ebnf.helpers:
            return text, False
        if text[0] in "'\"" and (text[0] == text[-1] or not self.parser.is_sly):
            inner = text[1:-1] if self.parser.is_sly else _unquoted(text)
            if inner is not None and len(inner) != 1:
                raise self.fault(word.span, f"the literal {shorten(text, 30)} must be one character; name a token")
            if inner:
                return inner, True
        if not self.parser.is_sly and not _NAME.fullmatch(text):
            hint = "; each alternative needs a line of its own" * (text == "|")
            raise self.fault(word.span, f"{shorten(text, 30)} is neither a name nor a quoted character{hint}")
        return text, False

    def _part(self, word: Word) -> Part:
        key, is_literal = self.key(word)
        name = self.draft.terminals[key].name if key in self.draft.terminals else key
        name = literal_name(key) if is_literal and key not in self.draft.terminals else name
        return Part("symbol", visible(name), name)

    def _rules(self) -> tuple[Written, ...]:
        draft, written = self.draft, []
        seen: dict[tuple[str, ...], Span] = {}
        used: dict[str, Span] = {}
        for production in self.parser.productions:
            head = production.head
            if head.text in draft.terminals or head.text == "error":
                raise self.fault(head.span, f"{head.text} is a token, and cannot have rules")
            if not self.parser.is_sly and not _NAME.fullmatch(head.text):
                raise self.fault(head.span, f"{shorten(head.text, 30)} cannot be the name of a rule")
            known = draft.nonterminals.get(head.text)
            if not known or head.span < known.span:
                draft.nonterminals[head.text] = Symbol(head.text, visible(head.text), head.span, head.text)
            own = Flat(head.text, production.words, production.span, production.line)
            flats = self.ebnf.flattened(own) if self.parser.is_sly else [own]
            if len(flats) > 1 and production.literal:
                written.append(Written(production.span, self.ebnf.parts(flats[0].words)))
            for flat in flats:
                rhs = [self._use(word, used) for word in flat.words]
                prec = self._prec(production.prec) if production.prec and flat is flats[0] else None
                spans = [word.span for word in flat.words]
                draft.rules.append(DraftRule(flat.head, rhs, flat.span, spans, prec, line=flat.line))
                if (first := seen.setdefault((flat.head, *rhs), flat.span)) is not flat.span:
                    self._refused(max(first, flat.span), "the rule stands twice")
        draft.nonterminals.update(self.ebnf.helpers.items())
        self._undefined(used)
        return tuple(written)

    def _use(self, word: Word, used: dict[str, Span]) -> str:
        key, is_literal = self.key(word)
        if is_literal and key in self.draft.nonterminals:
            raise self.fault(word.span, f"{word.text} is the name of a rule too")
        if is_literal or key == "error":
            self._terminal(key, word.span, is_literal, word.text)
            self.draft.error_key = "error" if key == "error" else self.draft.error_key
        used.setdefault(key, word.span)
        return key

    def _undefined(self, used: dict[str, Span]) -> None:
        draft = self.draft
        for name, span in used.items():
            if name in draft.terminals or name in draft.nonterminals:
                continue
            message = f"{shorten(name, 40)} is neither among the tokens nor defined by a rule"
            if self.all_tokens and (self.parser.incomplete or self.parser.program.unseen):
                message += " that can be read, and is taken for a token"
                draft.diagnostics.append(warning("run-time", visible(message), span, name))
            elif self.all_tokens:
                close = get_close_matches(name[:40], [str(key) for key in (*draft.terminals, *draft.nonterminals)], 1)
                hint = f"; did you mean {close[0]}?" if close else ""
                if "|" in name:
                    hint = "; SLY reads A|B only inside { }, or before a bracket of its rule"
                raise self.fault(span, message + hint)
            self._terminal(name, span, False)

    def _prec(self, word: Word) -> Precedence | None:
        key = self.key(word)[0]
        if key not in self.levels and not self.parser.incomplete:
            raise self.fault(word.span, f"{shorten(word.text, 40)} is not in precedence, so %prec cannot name it")
        return self.levels.get(key)

    def _check_levels(self) -> None:
        named = {rule.prec for rule in self.draft.rules} if self.all_tokens and not self.parser.incomplete else None
        for key, level in self.levels.items():
            if named is not None and key not in self.draft.terminals and key != "error" and level not in named:
                self._refused(level.span, f"{key} has a precedence, but is no token, and no %prec names it")

    def _expected(self, name: str) -> tuple[int | None, Span | None]:
        value, place = self.parser.get(name), self.parser.space.place(name)
        if not (self.parser.is_sly and isinstance(value, int)):
            return None, None
        own = place and place.tree is self.parser.tree and isinstance(place.node, ast.Assign) and place.node.value
        return value, self.parser.tree.span(own) if own else None

    def option(self, word: str) -> tuple[Value, Place] | None:
        parser = self.parser
        return None if parser.is_sly else parser.program.option(parser.space, parser.tree, "yacc", word)

    def _method(self) -> str:
        given = self.option("method")
        return "slr" if given and given[0] == "SLR" else "lalr"

    def _start(self) -> str:
        parser, given = self.parser, self.option("start")
        value, place = given if given and given[0] else (parser.get("start"), parser.space.place("start"))
        if isinstance(value, str) and value:
            if value not in self.draft.nonterminals:
                raise self.fault(parser.span(place, "start"), f"no rule defines the start symbol {shorten(value, 40)}")
            return str(value)
        if isinstance(value, Unknown):
            parser.unseen("the start symbol is chosen at run time, and --start can name it", place, "start")
        first = getattr(getattr(value, "node", None), "name", "") if parser.is_sly else ""  # a method called start
        return first if first in self.draft.nonterminals else str(self.draft.rules[0].lhs)


def _unquoted(text: str) -> str | None:
    if len(text) < 20 and re.fullmatch(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\"""", text):
        with suppress(SyntaxError, ValueError), warnings.catch_warnings(action="ignore"):
            return str(ast.literal_eval(text))
    return None
