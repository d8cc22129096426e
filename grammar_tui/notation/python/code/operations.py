"""The operators and methods that are worked out: those of plain data, within a size. None can reach outside."""

import ast
import operator
import re
from collections.abc import Callable
from itertools import chain

from grammar_tui.notation.python.code.values import MISSING, Exhausted, Members, Unknown, Value

MOST_ITEMS = 200_000  # in a value, characters included
MOST_NESTED = 8
CONTAINERS = (tuple, list, dict)

_OPERATORS: dict[type, Callable[[Value, Value], Value]] = {
    **{ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Mod: operator.mod},
    **{ast.FloorDiv: operator.floordiv, ast.BitOr: operator.or_, ast.BitAnd: operator.and_},
    **{ast.Eq: operator.eq, ast.NotEq: operator.ne, ast.Lt: operator.lt, ast.LtE: operator.le},
    **{ast.Gt: operator.gt, ast.GtE: operator.ge},
}
_OF_STRINGS = frozenset(
    "lower upper casefold capitalize title swapcase strip lstrip rstrip split rsplit splitlines partition rpartition "
    "startswith endswith removeprefix removesuffix count find rfind index isalpha isalnum isdigit isnumeric isdecimal "
    "islower isupper isspace isidentifier replace join format".split()
)
_OF_LISTS = frozenset("append extend insert remove pop copy index count reverse sort clear".split())
_OF_DICTS = frozenset("get keys values items update copy pop setdefault clear".split())
_OF_SETS = {"union": ast.BitOr, "difference": ast.Sub, "intersection": ast.BitAnd}
CHANGING = frozenset("append extend insert remove pop reverse sort clear update setdefault add discard".split())
CONSTANTS = {f"re.{name}": int(flag) for name, flag in re.RegexFlag.__members__.items()}


def _set(items: Value = ()) -> Members:
    return Members(dict.fromkeys(items))


FUNCTIONS: dict[str, Callable[..., Value]] = {
    **{"list": list, "tuple": tuple, "dict": dict, "set": _set, "frozenset": _set, "sorted": sorted, "len": len},
    **{"str": str, "int": int, "float": float, "bool": bool, "ord": ord, "chr": chr, "abs": abs, "min": min},
    **{"max": max, "any": any, "all": all, "re.escape": re.escape, "collections.OrderedDict": dict},
    "zip": lambda *lists: list(zip(*lists, strict=False)),
    "enumerate": lambda items, start=0: list(enumerate(items, start)),
    "reversed": lambda items: list(reversed(items)),
    "range": lambda *bounds: list(range(*bounds)[: MOST_ITEMS + 1]),
    "itertools.chain": lambda *lists: list(chain(*lists)),
    "dict.fromkeys": dict.fromkeys,
}
REARRANGING = frozenset("list tuple dict set frozenset len zip enumerate reversed itertools.chain".split())


def weigh(*values: Value) -> tuple[int, Unknown | None]:
    """Their size, and the first unknown part. What passes is safe to hash, compare and print."""
    size, unknown, level = 0, None, list(values)
    for _ in range(MOST_NESTED):
        inner: list[Value] = []
        for value in level:
            if isinstance(value, CONTAINERS):
                inner += value
                inner += value.values() if isinstance(value, dict) else ()
            elif isinstance(value, Unknown):
                unknown = unknown or value
            size += len(value) + 1 if isinstance(value, (str, *CONTAINERS)) else 1
            if size > MOST_ITEMS or (isinstance(value, int) and value.bit_length() > 4096):
                raise Exhausted
        if not (level := inner):
            return size, unknown
    raise Exhausted


def _check_growth(factor: int, size: int) -> None:
    if factor * size > 10 * MOST_ITEMS:
        raise Exhausted


def _is_plain(*values: Value) -> bool:
    return all(isinstance(value, (str, int, float)) for value in values)


def operate(sign: type, left: Value, right: Value) -> Value:
    """MISSING for what is not worked out."""
    if isinstance(left, Members) and isinstance(right, CONTAINERS) and sign in _OF_SETS.values():
        others = _set(right)
        return _set([*left, *others] if sign is ast.BitOr else (m for m in left if (m in others) != (sign is ast.Sub)))
    if sign is ast.Mult:
        for times, part in ((left, right), (right, left)):
            if isinstance(times, int):
                _check_growth(times * (not isinstance(part, (int, float))), weigh(part)[0])
    if sign is ast.Mod and isinstance(left, str):
        parts = right.values() if isinstance(right, dict) else right if isinstance(right, tuple) else [right]
        if "%" in re.sub(r"%(?:%|(?:\(\w+\))?[sdr])", "", left) or not _is_plain(*parts):
            return MISSING  # a width could ask for any amount of memory
        _check_growth(left.count("%"), weigh(right)[0])
    return _OPERATORS[sign](left, right) if sign in _OPERATORS else MISSING


def apply_method(owner: Value, name: str, given: list[Value], named: dict[str, Value]) -> Value:
    """MISSING for what is not worked out."""
    if isinstance(owner, str) and name in _OF_STRINGS:
        fields = re.sub(r"\{\{|\}\}|\{\w*\}", "", owner) if name == "format" else ""
        if "{" in fields or (name == "format" and not _is_plain(*given, *named.values())):
            return MISSING
        if name in ("replace", "join", "format"):
            _check_growth(owner.count("{") if name == "format" else len(owner), weigh(given, named)[0])
    elif isinstance(owner, Members):
        return _set_method(owner, name, given)
    elif isinstance(owner, dict) and name in _OF_DICTS:
        if name in ("keys", "values", "items"):
            return _set(owner) if name == "keys" else list(getattr(owner, name)())
    elif not (isinstance(owner, (list, tuple)) and name in _OF_LISTS and not named):
        return MISSING
    return getattr(owner, name)(*given, **named)


def _set_method(owner: Members, name: str, given: list[Value]) -> Value:
    if name in _OF_SETS or name == "copy":
        return operate(_OF_SETS.get(name, ast.BitOr), owner, list(chain(*given)))
    if name in ("add", "update"):
        owner.update(_set(given if name == "add" else chain(*given)))
    elif name in ("remove", "discard"):
        owner.pop(given[0], None)
    else:
        return MISSING
    return None
