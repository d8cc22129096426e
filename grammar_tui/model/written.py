"""The alternatives of an EBNF or Lark file, as their author wrote them."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from grammar_tui.model.source import Span

MAX_DEPTH = 16  # of brackets; a deeper alternative is shown by its expansion, which bounds all recursion here

PartKind = Literal["symbol", "parameter", "group", "option", "loop", "count"]


@dataclass(eq=False, slots=True)
class Part:
    """A symbol, or a choice of sequences between an opening and a closing sign."""

    kind: PartKind
    text: str = ""  # the symbol or the opening sign
    name: str = ""  # of the symbol, or of one that stands for the whole choice
    close: str = ""
    choices: list[list["Part"]] = field(default_factory=list)
    optional: bool = False
    bounds: tuple[int, int | None] = (1, 1)  # of a count


class Written(NamedTuple):
    span: Span  # the same as that of each rule that it expands to
    parts: list[Part]
    head: str = ""  # of a template, which several nonterminals share
    serial: int = 0  # as its rules have
    remark: str = ""  # its label and options, which are no parts


@dataclass
class Display:
    """A process has one screen, on which every rule is shown the same way."""

    expanded: bool = False


DISPLAY = Display()
