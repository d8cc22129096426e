"""The three sections of a flex file."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.flex.patterns import FlexPattern, PatternReader
from grammar_tui.notation.yacc.code import braces_end

MAX_RULES = 8_191  # as in flex
MAX_CONDITIONS = 1_000
_DEFINITION = re.compile(r"([A-Za-z_][\w-]*)[ \t]*(.*\S)?")
_CONDITIONS = re.compile(r"<(?!<EOF>>)([\w\s,*-]*)>")
_SCOPE = re.compile(r"[ \t]*\{(?![A-Za-z_][\w-]*\})")
_BLANK = re.compile(r"[ \t]*")
_IN_ACTION = re.compile(r"""(?s)/\*.*?(?:\*/|\Z)|//[^\n]*|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'|[{}\n]""")
_CASE = {"caseless": True, "case-insensitive": True, "caseful": False, "case-sensitive": False}


class FlexRule(NamedTuple):
    pattern: FlexPattern | None  # None for <<EOF>>
    conditions: frozenset[int]  # those that it names
    span: Span  # of the pattern, with its conditions
    action: str | None  # None for |


@dataclass
class FlexFile:
    source: Source
    conditions: dict[str, int] = field(default_factory=lambda: {"INITIAL": 0})
    exclusive: set[int] = field(default_factory=set)
    rules: list[FlexRule] = field(default_factory=list)
    code: list[str] = field(default_factory=list)  # all that stands outside the rules
    entry: list[Span] = field(default_factory=list)  # the code before the first rule, which runs at each call
    default_rule: bool = True

    def active(self, rule: FlexRule, condition: int) -> bool:
        return condition in rule.conditions if rule.conditions else condition not in self.exclusive

    def actions(self) -> list[str]:
        """Each rule's, with the next one's in place of |."""
        actions = [""]
        for rule in reversed(self.rules):
            actions.append(actions[-1] if rule.action is None else rule.action)
        return actions[:0:-1]


def read_flex(source: Source) -> FlexFile:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.text, self.position = source, source.text, 0
        self.file = FlexFile(source)
        self.patterns = PatternReader(source)

    def read(self) -> FlexFile:
        while not self._at("%%"):
            if self.position >= len(self.text):
                raise SourceError(self.source, Span(0, 0), "a flex file needs a line with %% before its rules")
            self._declaration()
        self._line()
        self._rules()
        self.file.code.append(self.text[self.position + 2 :])
        return self.file

    def _fault(self, message: str, position: int | None = None) -> SourceError:
        start = self.position if position is None else position
        return SourceError(self.source, Span(start, start + 1), message)

    def _at(self, *words: str) -> bool:
        return self.text.startswith(words, self.position)

    def _line(self) -> str:
        """The rest of it."""
        start, end = self.position, self.text.find("\n", self.position)
        self.position = end + 1 if end >= 0 else len(self.text)
        report("characters of the lexer", start)
        return self.text[start : self.position]

    def _skip_blanks(self) -> None:
        if blank := _BLANK.match(self.text, self.position):
            self.position = blank.end()

    def _until(self, closer: str) -> str:
        """What stands between an opening mark of two characters and its closer."""
        start, end = self.position + 2, self.text.find(closer, self.position + 2)
        if end < 0:
            raise self._fault(f"this {self.text[start - 2 : start]} is never closed with {closer}")
        self.position = end + len(closer)
        return self.text[start:end]

    def _declaration(self) -> None:
        start = self.position
        self._skip_blanks()
        if self._at("/*"):
            self._until("*/")
            self._line()
        elif self._at("%{"):
            self.file.code.append(self._until("%}"))
        elif self.position > start or self._at("\n", "//", "#", "\f"):
            self.file.code.append(self._line())
        elif self._at("%top") and (brace := self.text.find("{", start)) >= 0:
            self.position = braces_end(self.source, brace)
            self.file.code.append(self.text[brace + 1 : self.position - 1])
        elif self._at("%"):
            self._directive(re.split(r"/[*/]", self._line())[0].split())
        elif (found := _DEFINITION.match(self.text, start)) and found[2]:
            self.patterns.definitions.setdefault(found[1], Span(*found.span(2)))
            self._line()
        else:
            raise self._fault("before %%, a line holds a name and its pattern, a directive, or indented code")

    def _directive(self, words: list[str]) -> None:
        file, kind = self.file, words[0][1:2].lower()
        if kind in ("s", "x"):
            for name in words[1:]:
                number = file.conditions.setdefault(name, len(file.conditions))
                file.exclusive |= {number} if kind == "x" else set()
            if len(file.conditions) > MAX_CONDITIONS:
                raise self._fault(f"more than the limit of {MAX_CONDITIONS:,} start conditions", self.position - 1)
        for word in words[1:] if words[0] == "%option" else ():
            name, wanted = word.removeprefix("no"), not word.startswith("no")
            if name in _CASE:
                self.patterns.caseless = _CASE[name] == wanted
            elif name == "default":
                file.default_rule = wanted
            elif name in ("lex-compat", "posix-compat"):
                self.patterns.as_lex = wanted

    def _rules(self) -> None:
        scopes: list[tuple[frozenset[int], int]] = []  # the conditions of each, and where it opens
        while self.position < len(self.text) and not self._at("%%"):
            line = self.position
            self._skip_blanks()
            start, early = self.position, not (self.file.rules or scopes)
            if self._at("/*"):
                self._until("*/")
                self._line()
            elif self._at("%{") or (early and start > line):
                self.file.code.append(self._until("%}") if self._at("%{") else self._line())
                self.file.entry += [Span(start, self.position)] if early else []
            elif self._at("\n", "//") or start == len(self.text):
                self._line()
            elif scopes and self._at("}"):
                scopes.pop()
                self.position += 1
            else:
                conditions = self._conditions() | (scopes[-1][0] if scopes else frozenset())
                if self.position > start and (scope := _SCOPE.match(self.text, self.position)):
                    scopes.append((conditions, start))
                    self.position = scope.end()
                else:
                    self._rule(conditions, start)
        if scopes:
            raise self._fault("the { of these start conditions is never closed", scopes[-1][1])

    def _conditions(self) -> frozenset[int]:
        found, known = _CONDITIONS.match(self.text, self.position), self.file.conditions
        if not found:
            return frozenset()
        names = [name.strip() for name in found[1].split(",")]
        for name in names:
            if name not in known and name != "*":
                raise self._fault(f"<{name}> is no start condition; declare it with %x or %s, or put < in quotes")
        self.position = found.end()
        return frozenset(known.values() if "*" in names else (known[name] for name in names))

    def _rule(self, conditions: frozenset[int], start: int) -> None:
        if len(self.file.rules) >= MAX_RULES:
            raise self._fault(f"more than the limit of {MAX_RULES:,} rules")
        self._skip_blanks()
        pattern = None if self._at("<<EOF>>") else self.patterns.read(self.position)
        self.position = pattern.end if pattern else self.position + len("<<EOF>>")
        span = Span(start, self.position)
        self._skip_blanks()
        self.file.rules.append(FlexRule(pattern, conditions, span, self._action()))

    def _action(self) -> str | None:
        if self._at("|"):
            self._line()
            return None
        if self._at("%{"):
            return self._until("%}") + self._line()
        start, depth, self.position = self.position, 0, len(self.text)
        for part in _IN_ACTION.finditer(self.text, start):
            depth += (part[0] == "{") - (part[0] == "}")
            if part[0] == "\n" and depth <= 0:
                self.position = part.end()
                break
        if depth > 0:
            raise self._fault("a { in this action is never closed", start)
        return self.text[start : self.position]
