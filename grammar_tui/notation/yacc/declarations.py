"""What each yacc directive means to the grammar."""

from dataclasses import replace
from typing import Any

from grammar_tui.model.diagnostics import warning
from grammar_tui.model.grammar import Associativity, Precedence
from grammar_tui.model.source import Span
from grammar_tui.notation.lark_parser import Token
from grammar_tui.notation.yacc.scanner import token_span
from grammar_tui.notation.yacc.symbols import Entry, SymbolTable

ASSOCIATIVITY: dict[str, Associativity] = {
    **dict.fromkeys(("%left", "%<"), "left"),
    **dict.fromkeys(("%right", "%>"), "right"),
    **dict.fromkeys(("%nonassoc", "%binary", "%2"), "nonassoc"),
    "%precedence": "precedence",
}
_METHODS = {"lalr": "lalr", "ielr": "ielr", "canonical-lr": "lr1", "lr(0)": "lr0"}
# These shape the generated code, and not the automaton.
_FOR_CODE = frozenset(
    """%code %union %debug %defines %header %error-verbose %file-prefix %fixed-output-files %initial-action %language
    %lex-param %locations %name-prefix %no-lines %nondeterministic-parser %output %param %parse-param %pure-parser
    %require %skeleton %token-table %verbose %yacc %error %struct
    """.split()
)
_SYMBOLS = ("ID", "CHAR", "STRING")


class Declarations:
    def __init__(self, table: SymbolTable) -> None:
        self.table = table
        self.draft = table.draft
        self.level = 0
        self.start: Token | None = None

    def read(self, directive: Token, arguments: list[Token]) -> None:
        name = directive.value
        if name in ("%token", "%term", "%0"):
            self._tokens(arguments)
        elif name in ASSOCIATIVITY:
            self._precedence(ASSOCIATIVITY[name], arguments)
        elif name in ("%type", "%destructor", "%printer", "%nterm"):
            for token in (token for token in arguments if token.type in _SYMBOLS):
                self.table.get(token)
                if name == "%nterm":
                    self.table.classify(token, "nonterminal", declaring=True)
        elif name == "%start":
            self._start(directive, arguments)
        elif name in ("%expect", "%expect-rr"):
            if [token.type for token in arguments] != ["INT"]:
                raise self.table.fault(directive, f"{name} takes a number")
            key = name[1:].replace("-", "_")
            self._set(**{key: number_of(arguments[0]), f"{key}_at": token_span(arguments[0])})
        elif name == "%glr-parser":
            self._set(glr=True)
        elif name in ("%default-prec", "%no-default-prec"):
            self._set(default_prec=name == "%default-prec")
        elif name == "%define":
            self._define(arguments)
        elif name not in _FOR_CODE:
            self._warn(f"unknown directive {name} is ignored", token_span(directive))

    def finish(self) -> None:
        settings = self.draft.settings
        if settings.expect_rr_at and not settings.glr:
            self._warn("%expect-rr counts only under %glr-parser, and is ignored", settings.expect_rr_at)
            self._set(expect_rr=None, expect_rr_at=None)

    def _warn(self, message: str, span: Span) -> None:
        self.draft.diagnostics.append(warning("directive", message, span))

    def _set(self, **changes: Any) -> None:
        self.draft.settings = replace(self.draft.settings, **changes)

    def _tokens(self, arguments: list[Token]) -> None:
        last: Entry | None = None
        for token in arguments:
            if token.type == "STRING" and last:
                self.table.set_alias(last, token)
                last = None
            elif token.type in _SYMBOLS:
                entry = self.table.classify(token, "token", declaring=True)
                last = None if token.type == "STRING" else entry
            else:
                self._code(last, token)

    def _code(self, entry: Entry | None, token: Token) -> None:
        if token.type == "CODE":
            raise self.table.fault(token, "code cannot stand in this declaration")
        if entry and token.type == "INT" and number_of(token) == 0:
            self.table.end = entry.key

    def _precedence(self, associativity: Associativity, arguments: list[Token]) -> None:
        self.level += 1
        entry: Entry | None = None
        for token in arguments:
            if token.type not in _SYMBOLS:
                self._code(entry, token)
                continue
            entry = self.table.classify(token, "token").key
            if entry.precedence:
                line = self.draft.source.line_of(entry.precedence.span.start)
                raise self.table.fault(token, f"{token} already has a precedence, from line {line}")
            entry.precedence = Precedence(self.level, associativity, (entry.alias or entry).name, token_span(token))
            self.draft.precedences.append(entry.precedence)

    def _start(self, directive: Token, arguments: list[Token]) -> None:
        if not arguments or any(token.type != "ID" for token in arguments):
            raise self.table.fault(directive, "%start takes the name of a nonterminal")
        self.start = self.start or arguments[0]
        self._set(start_chosen=True)
        for other in (token for token in arguments if token.value != self.start.value):
            self._warn(f"only the first start symbol is used; --start {other} gives this one", token_span(other))

    def _define(self, arguments: list[Token]) -> None:
        words = [self.draft.source.slice(token_span(token)).strip('{}" \t\n') for token in arguments]
        variable, value = [*words, "", ""][:2]
        variable = variable.replace("_", "-").removesuffix("s")
        if variable == "lr.type":
            if value.lower() not in _METHODS:
                raise self.table.fault(arguments[-1], "lr.type is lalr, ielr or canonical-lr")
            self._set(method=_METHODS[value.lower()])
        elif variable == "lr.keep-unreachable-state":
            self._set(keep_unreachable_states=value != "false")


def number_of(token: Token) -> int:
    return int(token.value, 16 if token.value[:2] in ("0x", "0X") else 10)
