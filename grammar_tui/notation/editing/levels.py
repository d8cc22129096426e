"""Precedence lines for tools that have just left, right and nonassoc."""

from collections.abc import Container, Iterator


def sided(lines: list[str], tokens: Container[str]) -> Iterator[tuple[str, list[str]]]:
    """The side and the names of each yacc line. A tie in %precedence is shifted, and so is one in `right`."""
    for directive, *names in map(str.split, lines):
        side = directive[1:]
        if side == "precedence":
            side = "right" if any(name in tokens for name in names) else "nonassoc"
        yield side, names
