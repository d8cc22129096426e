"""yacc's symbols, named and ordered as Bison 3.8 does it.

State numbers follow from symbol numbers, and those from each symbol's place in the file: its first
rule, or else its %token or %nterm declaration, or else its first mention.
"""

import re
import sys
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

from grammar_tui.model.diagnostics import SourceError, warning
from grammar_tui.model.draft import Draft
from grammar_tui.model.grammar import Helper, Pattern, Precedence, Symbol
from grammar_tui.model.source import NOWHERE, Span
from grammar_tui.model.words import visible
from grammar_tui.notation.lark_parser import Token
from grammar_tui.notation.yacc.scanner import token_span

Kind = Literal["token", "nonterminal"]

_ESCAPES = dict(zip("abfnrtv\\'", "\a\b\f\n\r\t\v\\'", strict=True))
_SPELLED = {character: f"\\{letter}" for letter, character in _ESCAPES.items()}


@dataclass(eq=False, slots=True)
class Entry:
    name: str
    span: Span
    kind: Kind | None = None
    text: str | None = None  # of a character or string literal
    declared: bool = False
    defined: bool = False
    used: Span | None = None
    precedence: Precedence | None = None
    alias: "Entry | None" = None  # of a name, its string
    owner: "Entry | None" = None  # of a string, its name
    helper: Helper | None = None

    @property
    def key(self) -> "Entry":
        return self.owner or self


def c_unescape(text: str) -> str:
    def character(match: re.Match[str]) -> str:
        if match[3]:
            return _ESCAPES.get(match[3], match[3])
        code = int(match[1], 8) if match[1] else int(match[2][1:], 16)
        return chr(code) if code <= sys.maxunicode and not 0xD800 <= code < 0xE000 else match[0]

    return re.sub(r"\\(?:([0-7]{1,3})|(x[0-9a-fA-F]{1,8}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})|(.))", character, text)


class SymbolTable:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.error = Entry("error", NOWHERE, "token", declared=True)
        self.end = Entry("$end", NOWHERE, "token", declared=True)
        self.entries = {"error": self.error, "YYerror": self.error, "YYEOF": self.end}
        self.entries["YYUNDEF"] = self.undefined = Entry("$undefined", NOWHERE, "token", declared=True)

    def fault(self, token: Token, message: str) -> SourceError:
        return SourceError(self.draft.source, token_span(token), message)

    def get(self, token: Token) -> Entry:
        found = self.entries.get(token.value)
        if found is None:
            name, text = unicodedata.normalize("NFC", token.value), None
            if token.type in ("CHAR", "STRING"):
                text = c_unescape(name[1:-1])
            if token.type == "CHAR" and text is not None:
                if len(text) != 1:
                    raise self.fault(token, "single quotes hold exactly one character; use double quotes for more")
                plain = " " <= text <= "~" or (ord(text) > 0x7F and name[1] != "\\")
                name = "'" + (_SPELLED.get(text) or (text if plain else f"\\{ord(text):03o}")) + "'"
            new = Entry(name, token_span(token), None if text is None else "token", text)
            found = self.entries[token.value] = self.entries.setdefault(name, new)
        return found

    def classify(self, token: Token, kind: Kind, declaring: bool = False) -> Entry:
        entry = self.get(token)
        if entry.kind not in (None, kind):
            raise self.fault(token, f"{entry.name} is a {entry.kind}, so it cannot also be a {kind}")
        entry.kind = kind
        if declaring and not entry.declared:
            entry.declared, entry.span = True, token_span(token)
        return entry

    def define(self, head: Token) -> Entry:
        entry = self.get(head)
        if entry.kind == "token":
            raise self.fault(head, f"{entry.name} is a token, so it cannot have a rule")
        if not entry.defined:
            entry.kind, entry.defined, entry.span = "nonterminal", True, token_span(head)
        return entry

    def set_alias(self, entry: Entry, token: Token) -> None:
        alias = self.get(token)
        if alias.owner or entry.alias or entry in (self.error, self.undefined):
            if alias.owner is not entry:
                message = f"{alias.name} is no alias of {entry.name}, since one of them is already taken"
                self.draft.diagnostics.append(warning("alias", message, token_span(token), alias.name))
            return
        entry.alias, alias.owner = alias, entry
        entry.precedence = entry.precedence or alias.precedence

    def add_action(self, name: str, span: Span) -> Entry:
        entry = self.entries[name] = Entry(name, span, "nonterminal", defined=True, helper=Helper.ACTION)
        return entry

    def fill_draft(self) -> None:
        draft = self.draft
        draft.end, draft.end_key, draft.error_key = self._symbol(self.end), self.end, self.error
        draft.terminals[self.error] = self._symbol(self.error)
        fragment = any(found.code == "section" for found in draft.diagnostics)  # rules alone, as on a slide
        for entry in sorted(dict.fromkeys(self.entries.values()), key=lambda entry: entry.span.start):
            key = entry.key
            if key is self.end or (key.span is NOWHERE and not key.used):
                continue
            if key.kind is None and key.used and fragment:
                key.kind = "token"
            if key.kind is None:
                self._complain_of_undefined(key)
                continue
            table = draft.terminals if key.kind == "token" else draft.nonterminals
            if key not in table:
                table[key] = self._symbol(key)

    def _complain_of_undefined(self, entry: Entry) -> None:
        message = f"{entry.name} has no rule and is not declared as a token"
        if entry.used is None:
            self.draft.diagnostics.append(warning("undefined", message, entry.span, entry.name))
            return
        close = get_close_matches(entry.name, [e.name for e in self.entries.values() if e.kind], 1, 0.65)
        advice = f"did you mean {close[0]}?" if close else f"add  %token {entry.name}"
        raise SourceError(self.draft.source, entry.used, f"{message}; {advice}")

    def _symbol(self, entry: Entry) -> Symbol:
        shown = entry.alias or entry
        pattern = Pattern(shown.text, declared=True) if shown.text else None
        aliases = (entry.name,) if entry.alias else ()
        return Symbol(
            shown.name, visible(shown.name), entry.span, entry.name, pattern, aliases, entry.precedence, entry.helper
        )
