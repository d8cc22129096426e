"""What the `$n`, `$name` and `@n` of an action stand for, and how they are written once the symbols have moved."""

import re
from collections.abc import Callable, Iterator, Sequence

from grammar_tui.notation.yacc.code import OPAQUE

_REFERENCE = re.compile(
    rf"{OPAQUE} | (?P<sign>\$(?:<[^$\n]*?>)?|@)(?P<name>\$|-?\d{{1,9}}|[A-Za-z_]\w*|\[[-.\w]+\])", re.VERBOSE
)
OWN = 0  # the position that `$$` stands for
# A rule's left side and then its symbols, each by the name in brackets after it, or else by its own.
Names = Sequence[str]


def references(code: str) -> Iterator[re.Match[str]]:
    return (match for match in _REFERENCE.finditer(code) if match["name"])


def values_used(code: str) -> set[str]:
    """What follows each `$`: `$`, a number or a name."""
    return {match["name"].strip("[]") for match in references(code) if match["sign"] != "@"}


def reaches_below(code: str) -> bool:
    """Whether it looks at the stack under its rule, as `$0` and `$-1` do."""
    return any(match["name"] == "0" or match["name"][0] == "-" for match in references(code))


def position_of(name: str, names: Names, at: int) -> int | None:
    """For an action at this position; a final one stands at `len(names)`. None if Bison would refuse the name."""
    if name == "$":
        return OWN
    if name.isdigit():
        return int(name) if 0 < int(name) < at else None
    visible = range(at) if at == len(names) else range(1, at + 1)
    found = [position for position in visible if names[position] == name.strip("[]")]
    return None if len(found) != 1 else OWN if found[0] == at else found[0]


def carried(
    code: str, old: tuple[Names, int], new: tuple[Names, int], moved: Callable[[int], int | None]
) -> str | None:
    """The code for its new place, changed as little as can be. None if it uses a value that is out of reach there."""
    pieces, done = [], 0
    for match in references(code):
        position = position_of(match["name"], *old)
        if position is None:
            continue
        wanted = moved(position)
        if wanted is None or wanted >= new[1]:
            return None
        if position_of(match["name"], *new) != wanted:
            pieces += [code[done : match.start("name")], "$" if wanted == OWN else str(wanted)]
            done = match.end()
    return "".join([*pieces, code[done:]])
