"""The shapes of the rules that Menhir's manual lists as its standard library."""

from functools import cache

from grammar_tui.model.source import Source
from grammar_tui.notation.menhir.syntax import parse_file
from grammar_tui.notation.menhir.tree import Definition

# A line for each shape: whether it is inlined, its parameters, its alternatives, and the names that have it.
_SHAPES = (
    (False, "a", "a", "midrule embedded"),
    (False, "a", "| a", "option boption loption"),
    (False, "a", "| a list(a)", "list"),
    (False, "a", "a | a nonempty_list(a)", "nonempty_list"),
    (False, "sign, a", "a | a sign separated_nonempty_list(sign, a)", "separated_nonempty_list"),
    (True, "sign, a", "loption(separated_nonempty_list(sign, a))", "separated_list"),
    (True, "a", "a", "endrule anonymous rev flatten"),
    (True, "a", "| a", "ioption"),
    (True, "a, b", "a b", "pair preceded terminated append"),
    (True, "a, b, c", "a b c", "separated_pair delimited"),
)


@cache
def standard_library() -> dict[str, Definition]:
    rules = (
        f"{'%inline' * inline} {name}({parameters}): | {alternatives} {{}}"
        for inline, parameters, alternatives, names in _SHAPES
        for name in names.split()
    )
    return {found.name.text: found for found in parse_file(Source("", "%% " + "\n".join(rules))).definitions}
