"""What is known of a value in an action, and of C's operators and common functions on known values."""

import operator
import re
from collections.abc import Callable
from enum import Enum

from grammar_tui.notation.flex.terminals import Terminal


class Vague(Enum):
    CHARACTER = "one that a loop reads, and that is no end of line or file"
    FOREIGN = "a name in capitals, which may be a token that the grammar lacks"


Value = int | str | Terminal | Vague | None  # None where nothing is known

_ARITHMETIC: dict[str, Callable[[int, int], int]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "|": operator.or_, "&": operator.and_},
    **{"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge},
}
_LARGEST = 1 << 63
_COMPARISON = re.compile(r"_?strn?(case|i)?cmp(i)?")
_CONVERSIONS = frozenset({"int", "char", "string", "strdup", "symbol_type", "token_type", "token_kind_type"})
_TESTS = {"isupper": str.isupper, "islower": str.islower, "isdigit": str.isdigit, "isalpha": str.isalpha}


def truth(value: Value) -> bool | None:
    if isinstance(value, Terminal):
        return value.kind != 0
    return None if value is None or value is Vague.FOREIGN else value != 0


def combined(left: Value, sign: str, right: Value) -> Value:
    if Vague.CHARACTER in (left, right):
        other = right if left is Vague.CHARACTER else left
        return combined(ord("a"), sign, other) if other in (-1, 0, ord("\n")) else None
    if left is None or right is None or Vague.FOREIGN in (left, right):
        return None
    if sign in ("==", "!="):
        return int((left == right) == (sign == "=="))
    if isinstance(left, str) and isinstance(right, int) and sign == "+":
        return left[right:]
    if isinstance(left, int) and isinstance(right, int) and sign in _ARITHMETIC:
        return result if abs(result := int(_ARITHMETIC[sign](left, right))) < _LARGEST else None
    return None


def character(text: Value, index: Value) -> Value:
    if isinstance(text, str) and isinstance(index, int) and 0 <= index <= len(text):
        return ord(text[index : index + 1] or "\0")
    return None


def library_call(name: str, arguments: list[Value]) -> Value:
    """A function that the file does not define. One that is given a token is taken to pass it on."""
    match arguments:
        case [str(left), str(right), *rest] if found := _COMPARISON.fullmatch(name):
            size = rest[0] if rest and isinstance(rest[0], int) else None
            left, right = (text[:size].lower() if found.lastindex else text[:size] for text in (left, right))
            return (left > right) - (left < right)
        case [str(text)] if name == "strlen":
            return len(text)
        case [str(text)] if name in ("atoi", "atol", "stoi"):
            return int(digits[0]) if (digits := re.match(r"[-+]?[0-9]{1,18}", text)) else 0
        case [str(text), int(code)] if name == "strchr" and 0 < code < 256:
            return text[text.index(chr(code)) :] if chr(code) in text else 0
        case [int(code)] if name in _TESTS and 0 <= code < 128:
            return int(_TESTS[name](chr(code)))
        case [first, *_] if name in _CONVERSIONS:
            return first
    tokens = [argument for argument in arguments if isinstance(argument, Terminal)]
    return tokens[0] if len(tokens) == 1 else None
