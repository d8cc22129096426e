r"""A pattern of `re`, spelled so that the `regex` package gives it the same meaning.

That package reads `[[:alpha:]]` as a class and `a{e}` as a fuzzy match, and has its own `\w`, `\s`, `\b` and case
folding. So `re` parses the pattern, and the tree is written out with nothing left to interpret.
"""

import re
import warnings
from functools import cache, lru_cache
from importlib import import_module
from typing import Any

import regex

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.words import shorten

MAX_UNROLLED = 100_000  # the package stores `x{n}` as n copies

_parser = import_module("re._parser")

# In `re`, in the package, and in both under the ASCII flag.
_CATEGORIES = {
    "DIGIT": (r"\d", r"\p{Nd}", "0-9"),
    "SPACE": (r"\s", r"\s\x1c-\x1f", r"\t-\r\x20"),
    "WORD": (r"\w", r"\p{L}\p{N}_", "0-9A-Za-z_"),
}
_GREED = {"MAX_REPEAT": "", "MIN_REPEAT": "?", "POSSESSIVE_REPEAT": "+"}

Node = tuple[Any, Any]
Task = str | tuple[Node, int, int]  # text, or a node with its flags and how often it is copied


@lru_cache(4096)
def twin(pattern: str) -> "regex.Pattern[str]":
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = _parser.parse(pattern)
        return regex.compile(_written(tree), regex.VERSION0, cache_pattern=False)
    except (RecursionError, OverflowError):
        raise LimitError(f"the regular expression {shorten(pattern, 40)} is too large for this system") from None


def _written(tree: Any) -> str:
    names = {number: name for name, number in tree.state.groupdict.items()}
    tasks: list[Task] = [(node, tree.state.flags, 1) for node in reversed(tree.data)]
    pieces, unrolled = [], 0
    while tasks:
        task = tasks.pop()
        if isinstance(task, str):
            pieces.append(task)
            continue
        unrolled += task[2] - 1
        if unrolled > MAX_UNROLLED:
            raise OverflowError
        tasks += reversed(_parts(*task, names))
    return "".join(pieces)


def _parts(node: Node, flags: int, copies: int, names: dict[int, str]) -> list[Task]:
    def inside(nodes: Any, flags: int = flags, times: int = 1) -> list[Task]:
        return [(inner, flags, copies * times) for inner in nodes or ()]

    kind, value = str(node[0]), node[1]
    match kind:
        case "LITERAL" | "NOT_LITERAL":
            return [_one_of((("LITERAL", value),), kind == "NOT_LITERAL", flags)]
        case "IN":
            members = tuple((str(sort), member) for sort, member in value if str(sort) != "NEGATE")
            return [_one_of(members, len(members) < len(value), flags)]
        case "ANY":
            return ["(?s:.)" if flags & re.DOTALL else "."]
        case "AT":
            return [_anchor(str(value), flags)]
        case "BRANCH":
            return ["(?:", *[part for choice in value[1] for part in ("|", *inside(choice))][1:], ")"]
        case "SUBPATTERN":
            number, added, removed, body = value
            opening = "(?:" if number is None else f"(?P<{names[number]}>" if number in names else "("
            outer = flags & ~re.ASCII.value if added & re.UNICODE else flags
            return [opening, *inside(body, (outer | added) & ~removed), ")"]
        case "MAX_REPEAT" | "MIN_REPEAT" | "POSSESSIVE_REPEAT":
            least, most, body = value
            bounds = f"{least},{'' if most == _parser.MAXREPEAT else most}"
            return ["(?:", *inside(body, times=max(least, 1)), f"){{{bounds}}}{_GREED[kind]}"]
        case "ATOMIC_GROUP":
            return ["(?>", *inside(value), ")"]
        case "ASSERT" | "ASSERT_NOT":
            return [f"(?{'<' * (value[0] < 0)}{'=' if kind == 'ASSERT' else '!'}", *inside(value[1]), ")"]
        case "GROUPREF":
            return [rf"(?{'i' * bool(flags & re.IGNORECASE)}:\g<{value}>)"]
        case "GROUPREF_EXISTS":
            return [f"(?({value[0]})", *inside(value[1]), "|", *inside(value[2]), ")"]
    assert kind == "FAILURE", kind
    return ["(?!)"]


def _anchor(name: str, flags: int) -> str:
    word = f"[{_CATEGORIES['WORD'][2 if flags & re.ASCII else 1]}]"
    return {
        "AT_BEGINNING": r"(?<![^\n])" if flags & re.MULTILINE else r"\A",
        "AT_BEGINNING_STRING": r"\A",
        "AT_END": r"(?![^\n])" if flags & re.MULTILINE else r"(?=\n?\Z)",
        "AT_END_STRING": r"\Z",
        "AT_BOUNDARY": f"(?:(?<={word})(?!{word})|(?<!{word})(?={word}))",
        "AT_NON_BOUNDARY": f"(?:(?<={word})(?={word})|(?<!{word})(?!{word}))",
    }[name]


def _escaped(code: int) -> str:
    return chr(code) if code < 128 and chr(code).isalnum() else rf"\U{code:08x}"


@lru_cache(4096)
def _one_of(members: tuple[Node, ...], negated: bool, flags: int) -> str:
    """One character of a set, or outside it."""
    original, listed, complements = "", "", []
    for kind, value in members:
        if kind == "CATEGORY":
            short, wide, narrow = _CATEGORIES[str(value).rpartition("_")[2]]
            spelled = narrow if flags & re.ASCII else wide
            if "_NOT_" in str(value):
                original += short.upper()
                complements.append(f"[^{spelled}]")
            else:
                original, listed = original + short, listed + spelled
        else:
            spelled = "-".join(map(_escaped, value if kind == "RANGE" else [value]))
            original, listed = original + spelled, listed + spelled
    lost = ""
    if flags & re.IGNORECASE:  # ask `re` what that changes
        exact, folded = (set(re.findall(f"[{original}]", _cased(), flags & re.ASCII | f)) for f in (0, re.IGNORECASE))
        listed += "".join(_escaped(ord(letter)) for letter in sorted(folded - exact))
        lost = "".join(_escaped(ord(letter)) for letter in sorted(exact - folded))
    if not complements and not lost:
        return listed if len(listed) == 1 and not negated else f"[{'^' * negated}{listed}]"
    # Lookaheads, since choices that overlap would backtrack.
    test = f"(?![{lost}])" * bool(lost) + f"(?:{'|'.join([f'[{listed}]'] * bool(listed) + complements)})"
    return f"(?{'!' if negated else '='}{test})(?s:.)"


@cache
def _cased() -> str:
    """Every letter that has another case. All are in the first two planes."""
    blocks = ("".join(map(chr, range(start, start + 256))) for start in range(0, 0x20000, 256))
    return "".join(c for block in blocks if block.lower() != block.upper() for c in block if c.lower() != c.upper())
