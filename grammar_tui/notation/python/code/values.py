"""What a name in a Python file may stand for. Besides these: strings, numbers, None, tuples, lists and dicts."""

import ast
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from grammar_tui.notation.python.code.parsing import Node, Tree

Value = Any
MISSING = object()


class Place(NamedTuple):
    tree: Tree
    node: Node

    def __str__(self) -> str:
        return self.tree.place(self.node)


@dataclass(eq=False)
class Unknown:
    """Only running the file would tell."""

    place: Place
    name: str = ""  # dotted, of something that is imported or built in


class Text(str):
    """A string that knows where it was written."""

    place: Place


def text_at(value: str, place: Place) -> Text:
    text = Text(value)
    text.place = place
    return text


class Members(dict[Value, None]):
    """A set, in the order of writing, so that every reading is the same."""


class Binding(NamedTuple):
    name: str
    value: Value
    place: Place


@dataclass(eq=False)
class Scope:
    tree: Tree
    parent: "Scope | None" = None
    is_class: bool = False
    bare_names: bool = False  # as in SLY's classes, where an unbound NAME is "NAME"
    names: dict[str, Value] = field(default_factory=dict)
    places: dict[str, Place] = field(default_factory=dict)
    history: list[Binding] = field(default_factory=list)  # of a class; a deletion has MISSING for its value
    remapped: list[tuple[str, Value, Value]] = field(default_factory=list)  # SLY's ID["if"] = IF
    doubtful: dict[str, Place] = field(default_factory=dict)  # names bound under a condition that is unknown
    outer: set[str] = field(default_factory=set)  # declared global or nonlocal
    imports: dict[str, Node] = field(default_factory=dict)  # for names that came from another file, by which statement

    def chain(self) -> Iterator["Scope"]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent


@dataclass(eq=False)
class Function:
    node: ast.FunctionDef
    scope: Scope
    attributes: dict[str, Value]  # `__doc__`, and `regex` from @TOKEN
    marks: list[tuple[ast.Call, list[Value]]] = field(default_factory=list)  # SLY's @_(…), from the top
    wrapper: ast.expr | None = None  # a decorator that is none of the tools'

    @property
    def line(self) -> int:
        """As Python counts it, from the first decorator."""
        return self.node.decorator_list[0].lineno if self.node.decorator_list else self.node.lineno

    @property
    def place(self) -> Place:
        return Place(self.scope.tree, self.node)


@dataclass(eq=False)
class Class:
    node: ast.ClassDef
    scope: Scope
    bases: list[Value]
    ancestors: list["Class"]  # the nearest first

    @property
    def line(self) -> list["Class"]:
        return [self, *self.ancestors]

    def get(self, name: str) -> Value:
        return next((own.scope.names[name] for own in self.line if name in own.scope.names), MISSING)


@dataclass(eq=False)
class Instance:
    of: Class | None = None
    attributes: dict[str, Value] = field(default_factory=dict)
    places: dict[str, Place] = field(default_factory=dict)


class Method(NamedTuple):
    function: Function
    owner: Value


@dataclass(eq=False)
class Provided:
    """A function of ours in the place of the tool's, such as `begin`."""

    call: Callable[..., Value]


@dataclass(eq=False)
class Import:
    """Its file is read when the name is first used."""

    load: Callable[[], Value]


class Raised(Exception):
    """The code would raise an exception here."""


class Exhausted(Exception):
    """The budget is spent."""
