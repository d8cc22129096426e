"""A `.g4` file as it is written. `reader.read_file` makes it, and `family.load_family` joins several."""

from typing import Literal, NamedTuple

from grammar_tui.model.source import Source, Span

DEFAULT_MODE = "DEFAULT_MODE"
EOF = "EOF"
PARSER_CHANNEL = ("0", "DEFAULT_TOKEN_CHANNEL")  # its two spellings


class Name(NamedTuple):
    text: str
    span: Span


class Option(NamedTuple):
    """In `options {…}` or `<…>`."""

    name: str
    value: str  # without quotes; empty if it has none
    span: Span


class Ref(NamedTuple):
    """A rule or a token, EOF too. The span leaves out its arguments."""

    name: str
    span: Span

    @property
    def is_token(self) -> bool:
        return self.name[0].isupper()


class Text(NamedTuple):
    """A literal. ANTLR tells literals apart by their spelling."""

    spelling: str  # with its quotes
    value: str
    span: Span


class Range(NamedTuple):
    """`'a'..'z'`, as code points."""

    first: int
    last: int
    span: Span


class CharSet(NamedTuple):
    """`[a-z]`, still unread."""

    spelling: str
    span: Span


class Wildcard(NamedTuple):
    span: Span


class Not(NamedTuple):
    """`~x` or `~(x | y)`."""

    members: tuple[Ref | Text | Range | CharSet, ...]
    span: Span


class Code(NamedTuple):
    """An action or a predicate, with its braces."""

    is_predicate: bool
    span: Span


class Block(NamedTuple):
    alternatives: tuple["Alternative", ...]
    span: Span  # with its parentheses


Atom = Ref | Text | Range | CharSet | Wildcard | Not | Code | Block


class Element(NamedTuple):
    atom: Atom
    span: Span  # from its label to its suffix
    suffix: str = ""  # or one of ? * +
    greedy: bool = True
    label: str = ""
    options: tuple[Option, ...] = ()


class Command(NamedTuple):
    """After a lexer rule's `->`."""

    name: str
    argument: str
    span: Span


class Alternative(NamedTuple):
    elements: tuple[Element, ...]
    span: Span  # of its elements; if there are none, empty and right after what comes before
    whole: Span  # with its options, commands and label
    options: tuple[Option, ...] = ()  # as in <assoc=right>
    label: Name | None = None  # after #
    commands: tuple[Command, ...] = ()


class Rule(NamedTuple):
    name: str
    name_span: Span
    span: Span  # from its first word to its semicolon, or to the end of its last handler
    body: Span  # between the colon and the semicolon
    alternatives: tuple[Alternative, ...]
    source: Source
    fragment: bool = False
    mode: str = DEFAULT_MODE
    options: tuple[Option, ...] = ()
    code: tuple[Span, ...] = ()  # arguments, returns, locals, named actions and handlers

    @property
    def is_token(self) -> bool:
        return self.name[0].isupper()


class File(NamedTuple):
    source: Source
    kind: Literal["combined", "lexer", "parser"]
    name: Name
    options: tuple[Option, ...]
    imports: tuple[Name, ...]
    tokens: tuple[Name, ...]
    channels: tuple[Name, ...]
    actions: tuple[Name, ...]  # such as lexer::members; the span holds the code too
    modes: tuple[Name, ...]
    rules: tuple[Rule, ...]


class Token(NamedTuple):
    """A type of token."""

    name: str  # for a literal that no rule names, its spelling
    source: Source
    span: Span  # its rule's name, or else where it is declared or first used
    literal: Text | None = None  # that may stand for it in a parser rule
    hidden: bool = False  # its rule, and any other that gives its type, always skips it or sends it to another channel


def option(options: tuple[Option, ...], name: str) -> Option | None:
    return next((found for found in reversed(options) if found.name == name), None)


def elements_in(alternatives: tuple[Alternative, ...]) -> list[Element]:
    """At any depth, in the order of the text."""
    found, waiting = [], [element for one in reversed(alternatives) for element in reversed(one.elements)]
    while waiting:
        found.append(element := waiting.pop())
        if isinstance(element.atom, Block):
            waiting += [inner for one in reversed(element.atom.alternatives) for inner in reversed(one.elements)]
    return found
