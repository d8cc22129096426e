"""A Menhir file as it is written. Both rule syntaxes come to the same shapes."""

from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_tui.model.source import Span
from grammar_tui.notation.cursor import Word

SIGNS = {"?": "option", "*": "list", "+": "nonempty_list"}


@dataclass(eq=False, slots=True)
class Actual:
    """A symbol with its arguments, or an anonymous rule. In `x?` the head is the sign."""

    head: Word
    span: Span
    arguments: list["Actual"] = field(default_factory=list)
    branches: list["Branch"] = field(default_factory=list)


class Producer(NamedTuple):
    actual: Actual
    pattern: Span | None = None  # what stands before its `=`


@dataclass(eq=False, slots=True)
class Branch:
    opener: Span  # the colon or the bar before it
    extent: Span
    producers: list[Producer]
    action: Word | None = None  # in the new syntax there may be none
    prec: Word | None = None
    shares: bool = False  # its action, with its neighbours

    @property
    def span(self) -> Span:
        """Of its symbols and their bindings."""
        if not self.producers:
            return Span(self.opener.end, self.opener.end)
        return Span(self.extent.start, self.producers[-1].actual.span.end)


@dataclass(eq=False, slots=True)
class Definition:
    name: Word
    span: Span
    parameters: list[Word]
    branches: list[Branch]
    inline: bool = False
    public: bool = False
    sign: Word | None = None  # the `:=` or `==` of the new syntax


class Declaration(NamedTuple):
    directive: Word
    span: Span
    type: Word | None
    items: list[Actual]


class File(NamedTuple):
    declarations: list[Declaration]
    rules_begin: int  # at the %%
    definitions: list[Definition]
    comments: list[Span]
