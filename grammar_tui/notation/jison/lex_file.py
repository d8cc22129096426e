"""Reads a %lex section or a .jisonlex file into JavaScript regexes, by Jison's own rules."""

import re
from typing import NamedTuple

from grammar_tui.model.diagnostics import Diagnostic, SourceError, warning
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import visible
from grammar_tui.notation.jison.actions import Way, ways_of
from grammar_tui.notation.jison.javascript import braces_end, closed_end

MAX_RULES = 8_191
MAX_CONDITIONS = 1_000
MAX_EXPANDED = 500_000  # characters, of all patterns with their definitions put in
_NAME = r"[a-zA-Z_][-a-zA-Z0-9_]*+"
_PIECE = re.compile(
    rf"""(?P<comment>//.*+|/\*) | (?P<space>\s++) | (?P<stop>%%|%\{{|%options\b|%[sx]\b)
    | (?P<string>"(?>(?:\\[\\"]|[^"])*)"|'(?>(?:\\[\\']|[^'])*)')
    | (?P<atom>\[(?>(?:\\[\\\]]|[^\]])*)\] | \{{{_NAME}\}} | <<EOF>> | [.^$]
      | \\(?:[0-7]{{1,3}}|[rfntvsSbBwWdD\\*+()${{}}|\[\]/.^?]|c[A-Z]|x[0-9A-F]{{2}}|u[a-fA-F0-9]{{4}}))
    | \\(?P<escaped>.) | (?P<open>\((?:\?[:=!])?) | (?P<close>\)) | (?P<bar>\|) | (?P<ahead>/!?)
    | (?P<count>[*+?]|\{{\d++(?:,\s?\d++|,)?\}}) | (?P<word>[a-zA-Z0-9_]++) | (?P<stray>[\s\S])""",
    re.VERBOSE,
)
_DEFINED = re.compile(_NAME)
_CONDITIONS = re.compile(rf"<(\*|{_NAME}(?>(?:,{_NAME})*))>")
_USE = re.compile(rf"\{{({_NAME})\}}")
_ENDS_IN_A_WORD = re.compile(r"(?a)\w\Z")
_ENDS_IN_AN_ESCAPE = re.compile(r"\\(?:[rfntvsb]|c[A-Z]|x[0-9A-F]{2}|u[a-fA-F0-9]{4}|[0-7]{1,3})\Z")


class Rule(NamedTuple):
    conditions: list[str]  # none for all the inclusive ones
    regex: str
    span: Span  # of the pattern
    ways: list[Way]


class LexFile:
    def __init__(self, source: Source, span: Span | None = None) -> None:
        self.source = source
        self.at, end = span or (0, len(source.text))
        self.text = source.text[:end]
        self._inside = Source(source.name, self.text)
        self.options: set[str] = set()
        self.inclusive = {"INITIAL": True}  # by start condition
        self.rules: list[Rule] = []
        self.diagnostics: list[Diagnostic] = []
        self._definitions: dict[str, str] = {}
        self._room = MAX_EXPANDED
        self._read_definitions()
        self._read_rules()

    def _fault(self, message: str, at: int | None = None) -> SourceError:
        at = self.at if at is None else at
        return SourceError(self.source, Span(at, at + 1), message)

    def _warn(self, message: str, span: Span) -> None:
        if len(self.diagnostics) < 100:
            self.diagnostics.append(warning("lexer", message, span))

    def _rest_of_line(self) -> str:
        start, end = self.at, self.text.find("\n", self.at)
        self.at = len(self.text) if end < 0 else end
        return self.text[start : self.at]

    def _read_definitions(self) -> None:
        while True:
            if self._pattern(in_rules=False):
                raise self._fault("a pattern without a name stands before this")
            if name := _DEFINED.match(self.text, self.at):
                self.at = name.end()
                self._definitions[name[0]] = self._pattern(in_rules=False)
            elif self.text.startswith("%{", self.at):
                self.at = closed_end(self._inside, self.at, "%}")
            elif self.text.startswith("%%", self.at):
                self.at += 2
                return
            elif self.at >= len(self.text):
                raise self._fault("the lexer lacks the %% before its rules")
            else:
                directive, *names = self._rest_of_line().split()
                if directive == "%options":
                    self.options = set(names)  # a later line replaces an earlier one
                else:
                    self.inclusive |= dict.fromkeys(names, directive == "%s")
                if len(self.inclusive) > MAX_CONDITIONS:
                    raise self._fault(f"more than the limit of {MAX_CONDITIONS:,} start conditions")

    def _read_rules(self) -> None:
        text = self.text
        while True:
            report("lexer rules", len(self.rules))
            while (gap := _PIECE.match(text, self.at)) and (gap["comment"] or (gap["space"] or "")[-1:] == "\n"):
                self.at = closed_end(self._inside, self.at, "*/") if gap[0] == "/*" else gap.end()
            if not gap or gap[0] == "%%" or (gap["space"] and gap.end() == len(text)):
                return
            if len(self.rules) >= MAX_RULES:
                raise self._fault(f"more than the limit of {MAX_RULES:,} lexer rules")
            start, conditions = self.at, list[str]()
            if found := _CONDITIONS.match(text, start):
                self.at, conditions = found.end(), found[1].split(",")
            if unknown := [name for name in conditions if name not in self.inclusive and name != "*"]:
                raise self._fault(f"the start condition {unknown[0]} is not declared; add  %x {unknown[0]}", start)
            regex = self._expanded(self._pattern(in_rules=True), start)
            span = Span(start, self.at)
            self.rules.append(Rule(conditions, regex, span, ways_of(self._action())))
            if not regex and "flex" not in self.options:
                self._warn("Jison takes an indented line for a rule that matches no text", Span(self.at - 1, self.at))
            if doubt := next((way.doubt for way in self.rules[-1].ways if way.doubt), ""):
                self._warn(f"the action of this rule is not understood: {doubt}", span)

    def _action(self) -> str:
        text = self.text
        if (gap := _PIECE.match(text, self.at)) and gap["space"]:
            self.at = gap.end()
        elif not text.startswith("%{", self.at):
            raise self._fault("this rule of the lexer has no action")
        start = self.at
        if not text.startswith(("{", "%{"), start):
            return self._rest_of_line()
        self.at = braces_end(self._inside, start) if text[start] == "{" else closed_end(self._inside, start, "%}")
        code = text[start : self.at] if text[start] == "{" else text[start + 2 : self.at - 2]
        self._rest_of_line()
        return code

    def _pattern(self, in_rules: bool) -> str:
        """In a rule it ends at a space, and in a definition at the next name."""
        pieces, whole, start = list[str](), False, self.at
        opened: list[str] = []  # brackets, and each / that waits for the end of what follows it
        while match := _PIECE.match(self.text, self.at):
            kind, piece = match.lastgroup, match[0]
            if kind == "stop" or (not in_rules and _DEFINED.match(piece)):
                break
            if kind == "space" and in_rules and piece[-1] != "\n":
                break
            at, self.at = self.at, closed_end(self._inside, self.at, "*/") if piece == "/*" else match.end()
            if kind == "stray" and piece in "\"'[<,{}":
                raise self._fault(f'this {piece} opens or closes nothing; for the character, write "\\{piece}"', at)
            if kind == "stray" or (kind == "word" and not in_rules):
                self._warn(f"Jison ignores this {visible(piece)}, which lacks its quotes", Span(at, self.at))
            elif kind not in ("space", "comment"):
                while whole and kind != "count" and opened[-1:] == ["/"]:
                    pieces.append(")")
                    opened.pop()
                if kind == "close" and (not opened or opened.pop() != "("):
                    raise self._fault("this ) closes nothing", at)
                opened += [piece[0]] * (kind in ("open", "ahead"))
                whole = kind not in ("open", "ahead", "bar")
                pieces.append(_spelled(match))
        if "(" in opened:
            raise self._fault("a ( in this pattern is never closed", start)
        regex = "".join(pieces) + ")" * len(opened)
        bounded = _ENDS_IN_A_WORD.search(regex[-1:]) and not _ENDS_IN_AN_ESCAPE.search(regex[-6:])
        return regex + r"\b" if bounded and "flex" not in self.options else regex

    def _expanded(self, regex: str, at: int) -> str:
        def put_in(use: re.Match[str]) -> str:
            self._room -= len(self._definitions.get(use[1], "")) + 2
            if self._room < 0:
                message = f"with their definitions, the patterns pass the limit of {MAX_EXPANDED:,} characters"
                raise self._fault(message, at)
            return f"({self._definitions[use[1]]})" if use[1] in self._definitions else use[0]

        for _ in range(100):
            if regex == (regex := _USE.sub(put_in, regex)):
                return regex
        raise self._fault("a definition that this pattern uses holds itself", at)


def _spelled(match: re.Match[str]) -> str:
    piece = match[0]
    if match["string"]:
        text = piece[1:-1].replace("\\" + piece[0], piece[0]).replace("\\\\", "\\")
        return re.sub(r"\\\\(u[a-fA-F0-9]{4})", r"\\\1", re.sub(r"[.*+?^${}()|\[\]/\\]", r"\\\g<0>", text))
    return match["escaped"] or {"/": "(?=", "/!": "(?!", "<<EOF>>": "$"}.get(piece, piece)
