"""The patterns of a Lark file, with those of --token and --ignore, ranked as Lark's lexer tries them."""

import re
import warnings
from functools import cached_property
from importlib import import_module

from grammar_tui.lexing.lexer import Lexer, Setting, compiled
from grammar_tui.lexing.overrides import overrides_of
from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.grammar import Pattern

_parser = import_module("re._parser")


def _precedence(pattern: Pattern) -> tuple[int, int, int]:
    with warnings.catch_warnings(action="ignore"):
        return pattern.priority, _parser.parse(compiled(pattern).pattern).getwidth()[1], len(pattern.value)


def _any_of(regexes: list[str]) -> str:
    """For a terminal that is named more than once."""
    joined = "|".join(f"(?:{regex})" for regex in regexes) if regexes[1:] else regexes[0]
    try:
        compiled(Pattern(joined, True))
    except re.error as error:
        raise GrammarTuiError(f"--token: the regexes of one terminal cannot be joined ({error.msg})") from None
    return joined


class RankedPatterns:
    def __init__(self, setting: Setting) -> None:
        grammar, options = setting.grammar, setting.options
        self.terminals = {t: pattern for t in grammar.terminals if (pattern := grammar.symbols[t].pattern)}
        self.ignored = [pattern for _, pattern in grammar.settings.ignore]
        self.order = sorted({*self.terminals.values(), *self.ignored}, key=lambda pattern: pattern.rank)
        self.given: set[Pattern] = set()  # by an option
        named = {name: pattern for name, pattern in grammar.settings.ignore if setting.names.lookup(name) == UNKNOWN}
        # A terminal that no rule uses is none of the grammar's, so its new pattern is checked as an ignored one.
        used = tuple(pair for pair in options.tokens if pair[0] not in named)
        unused = [pair for pair in options.tokens if pair[0] in named]
        checked = options._replace(tokens=used, ignore=(*options.ignore, *(regex for _, regex in unused)))
        choices: dict[int, list[str]] = {}
        for override in overrides_of(Lexer(setting._replace(options=checked)))[: len(used)]:
            choices.setdefault(override.kind, []).append(override.regex.pattern)
        for kind, regexes in choices.items():
            self.terminals[kind] = self._replace(self.terminals.get(kind), _any_of(regexes))
        for name, regex in unused:
            named[name] = self._replace(named[name], regex)
        self.ignored += [self._replace(None, regex) for regex in options.ignore]
        self.rank = {pattern: rank for rank, pattern in enumerate(self.order)}

    def _replace(self, old: Pattern | None, regex: str) -> Pattern:
        """The new one is ranked as if it stood in the file."""
        pattern = Pattern(regex, True, True, old.priority if old else 0, rank=-1 - len(self.given))
        self.ignored = [pattern if other == old else other for other in self.ignored]
        own = _precedence(pattern)
        place = next((n for n, other in enumerate(self.order) if _precedence(other) <= own), len(self.order))
        self.order.insert(place, pattern)
        self.given.add(pattern)
        return pattern

    @cached_property
    def regexes(self) -> dict[int, re.Pattern[str]]:
        return {terminal: compiled(pattern) for terminal, pattern in self.terminals.items()}

    @cached_property
    def ignored_regexes(self) -> list[re.Pattern[str]]:
        return [compiled(pattern) for pattern in self.ignored]
