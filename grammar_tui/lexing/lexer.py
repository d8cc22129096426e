"""The one interface of every lexer."""

import re
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, Protocol

from grammar_tui.lexing.names import Names
from grammar_tui.lexing.tokens import Tokens
from grammar_tui.lexing.watchdog import Watch
from grammar_tui.model.diagnostics import Diagnostic
from grammar_tui.model.grammar import Grammar, Pattern
from grammar_tui.model.source import NOWHERE, Source, Span

if TYPE_CHECKING:
    from grammar_tui.lexing.regex_tree import Regex

ZERO_WIDTH = (
    "can match the empty string, “”, which is no token. Make it match a character or more, and optional in the rules"
)
IGNORED = -2  # in place of a terminal, for text that is skipped
STRAY = re.compile(r"\w+|.", re.DOTALL)


class Context(Protocol):
    """A parser that runs beside a lexer."""

    @property
    def allowed(self) -> int:
        """The terminals that it has an action for."""

    def feed(self, kind: int) -> None: ...

    @property
    def accepted(self) -> bool: ...

    @property
    def alive(self) -> bool:
        """Whether it has taken every token so far. A shallow copy goes on by itself."""


class LexOptions(NamedTuple):
    """What the user said about cutting text."""

    file: str | None = None  # --lexer
    tokens: tuple[tuple[str, str], ...] = ()  # --token: a terminal's name and a regex
    ignore: tuple[str, ...] = ()
    indenter: str | None = None
    encoding: str | None = None


class Setting(NamedTuple):
    """What a lexer is made from."""

    grammar: Grammar
    names: Names
    context: Callable[[], Context]  # a new one, at the start of an input
    options: LexOptions = LexOptions()


class LexRule(NamedTuple):
    pattern: str  # as it is shown
    source: Source | None = None  # the file that it stands in; None for an option or a guess
    span: Span = NOWHERE


class Offer(NamedTuple):
    """A token that can begin at some place."""

    end: int
    kind: int  # a terminal, IGNORED, or UNKNOWN for a token that the grammar does not have
    rule: LexRule
    mode: int = 0  # the lexer's, after this token


class LexPattern(NamedTuple):
    """A rule of the first mode, for comparing with the others."""

    kind: int
    tree: "Regex"
    rule: LexRule
    exact: bool = True  # else the tree matches more
    is_keyword: bool = False  # it has just a few texts
    may_be_empty: bool = False
    priority: int = 0
    declared: bool = True  # else it is a class inside a rule, and those overlap by design


class Lexer:
    """A lexer with start conditions numbers them, stacks and all, as modes. It starts in mode 0."""

    contextual = False  # it leaves out the rules whose terminals the parser cannot take
    exact = False  # a text is taken as it stands, with its own line ends, and before it is taken for names
    takes_overrides = False  # it applies --token and --ignore itself
    longest = False  # among the rules of `in_order` the longest match wins, and not the first
    splits_words = False  # a keyword's rule also takes the beginning of a longer word

    def __init__(self, setting: Setting) -> None:
        self.grammar, self.names, self.context, self.options = setting
        self.notes: list[str] = []  # what a user must know of how it was made

    def cut(self, source: Source) -> Tokens:
        raise NotImplementedError

    def offers(self, text: str, position: int, watch: Watch, mode: int = 0) -> list[Offer]:
        """Each rule's match here, whatever the parser could take, in the order that settles ties."""
        raise NotImplementedError

    def comparable(self) -> list[LexPattern]:
        from grammar_tui.lexing.python_regex import PythonRegex  # only the warnings need it

        grammar, found = self.grammar, []
        own = [(t, grammar.symbols[t].pattern, grammar.symbols[t].span) for t in grammar.terminals]
        own += [(IGNORED, pattern, NOWHERE) for _, pattern in grammar.settings.ignore]
        for kind, pattern, span in own if any(kind < 0 or (p and p.is_regex) for kind, p, _ in own) else ():
            if pattern:
                regex, rule = PythonRegex(compiled(pattern).pattern), rule_of(grammar, pattern, span)
                priority = pattern.priority * (grammar.conventions.settles_by == "priority")
                facts = (regex.exact, regex.is_finite, regex.may_be_empty, priority, pattern.declared)
                found.append(LexPattern(kind, regex.tree, rule, *facts))
        return found

    def in_order(self) -> list[LexPattern]:
        """For a lexer with a list of rules: those of the first mode, as they are tried."""
        return []

    def remedy(self, loser: Offer, winner: Offer, text: str) -> str:
        """How its tool lets the loser have this text, if it has a usual way."""
        return ""

    def warnings(self) -> list[Diagnostic]:
        """About its own file, if it has one."""
        return []

    def why_lost(self, loser: Offer, winner: Offer) -> str:
        """Of two offers at one place, where the parser could have taken either."""
        return "its match is shorter" if loser.end < winner.end else "the other comes first"

    def may_differ_from_names(self, source: Source) -> bool:
        """Whether a text whose words all name terminals could be meant as other tokens."""
        return True


def rule_of(grammar: Grammar, pattern: Pattern, span: Span) -> LexRule:
    """For a pattern in the grammar's own file."""
    shown = f"/{pattern.value}/" if pattern.is_regex else f'"{pattern.value}"{pattern.flags}'
    return LexRule(shown, None if span == NOWHERE else grammar.source, span)


def ordered_pattern(kind: int, regex: re.Pattern[str], rule: LexRule) -> LexPattern:
    from grammar_tui.lexing.python_regex import PythonRegex

    read = PythonRegex(regex.pattern)
    return LexPattern(kind, read.tree, rule, read.exact, read.is_finite)


def compiled(pattern: Pattern) -> re.Pattern[str]:
    with warnings.catch_warnings(action="ignore"):
        if pattern.is_regex:
            return re.compile(pattern.value)
        return re.compile(f"(?{pattern.flags}:{re.escape(pattern.value)})")


def stray_end(text: str, position: int) -> int:
    """Where text that nothing matches is taken to end."""
    match = STRAY.match(text, position)
    return match.end() if match else position + 1
