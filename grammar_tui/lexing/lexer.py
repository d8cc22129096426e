"""The one interface of every lexer."""

import re
import warnings
from collections.abc import Callable
from typing import NamedTuple, Protocol

from grammar_tui.lexing.names import Names
from grammar_tui.lexing.tokens import Tokens
from grammar_tui.lexing.watchdog import Watch
from grammar_tui.model.grammar import Grammar, Pattern
from grammar_tui.model.source import Source

IGNORED = -2  # in place of a terminal, for text that is skipped
STRAY = re.compile(r"\w+|.", re.DOTALL)


class Context(Protocol):
    """A parser that runs beside a lexer."""

    allowed: int  # the terminals that it has an action for

    def feed(self, kind: int) -> None: ...

    @property
    def accepted(self) -> bool: ...


class Setting(NamedTuple):
    """What a lexer is made from."""

    grammar: Grammar
    names: Names
    context: Callable[[], Context]  # a new one, at the start of an input


class Offer(NamedTuple):
    """A token that can begin at some place."""

    end: int
    kind: int


class Lexer:
    exact = False  # a text is taken as it stands, and before it is taken for names

    def __init__(self, setting: Setting) -> None:
        self.grammar, self.names, self.context = setting

    def cut(self, source: Source) -> Tokens:
        raise NotImplementedError

    def offers(self, text: str, position: int, watch: Watch) -> list[Offer]:
        """All that match here, whatever the parser could take, in the order that settles ties."""
        raise NotImplementedError

    def may_differ_from_names(self, source: Source) -> bool:
        """Whether a text whose words all name terminals could be meant as other tokens."""
        return True


def compiled(pattern: Pattern) -> re.Pattern[str]:
    with warnings.catch_warnings(action="ignore"):
        if pattern.is_regex:
            return re.compile(pattern.value)
        return re.compile(f"(?{pattern.flags}:{re.escape(pattern.value)})")


def stray_end(text: str, position: int) -> int:
    """Where text that nothing matches is taken to end."""
    match = STRAY.match(text, position)
    return match.end() if match else position + 1
