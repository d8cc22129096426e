"""A JavaScript regex as one for `re`.

Jison matches against the rest of the text alone, so at the start of a pattern `^` always holds and `\\b` sees
nothing before it.
"""

import re
import sys
import warnings

MAX_NESTING = 100
_SPACE = "\t\r  \xa0\xa0\u1680\u1680\u2000\u200a\u2028\u2029\u202f\u202f\u205f\u205f\u3000\u3000\ufeff\ufeff"
_SETS = {"d": "09", "w": "09AZ__az", "s": _SPACE}  # each range by its two ends
_ESCAPE = r"\\(?:x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|c[a-zA-Z]|[0-3][0-7]{0,2}|[4-7][0-7]?|.)"
_PIECE = re.compile(
    rf"(?s)(?P<set>\[(?>(?:[^\]\\]++|\\.)*)\])|(?P<open>\((?:\?[:=!])?)"
    rf"|(?P<count>(?:[*+?]|\{{\d++(?:,\d*+)?\}})\??)|{_ESCAPE}|."
)
_MEMBER = re.compile(rf"(?s)({_ESCAPE}|.)(?:-({_ESCAPE}|.))?")
_CONTROLS = dict(zip("bfnrtv", "\b\f\n\r\t\v", strict=True))
_OUTSIDE = {".": "[^\n\r\u2028\u2029]", "$": r"\Z"}
# Each at the start of a pattern, and elsewhere.
_ANCHORS = {"^": ("(?:)", "(?!)"), r"\b": (r"(?=(?a:\w))", r"(?a:\b)"), r"\B": (r"(?!(?a:\w))", r"(?a:\B)")}


class BadPattern(Exception):
    """JavaScript would refuse it."""


def _character(piece: str) -> str:
    if len(piece) == 1:
        return piece
    if piece[1] in "01234567":
        return chr(int(piece[1:], 8))
    if len(piece) == 2:
        return _CONTROLS.get(piece[1], piece[1])
    return chr(ord(piece[2]) % 32 if piece[1] == "c" else int(piece[2:], 16))


def _is_class(piece: str) -> bool:
    return len(piece) == 2 and piece[1] in "dDwWsS"


def _members(piece: str) -> str:
    """What stands for it between brackets."""
    if not _is_class(piece):
        return re.escape(_character(piece))
    ends = list(map(ord, _SETS[piece[1].lower()]))
    if piece[1].isupper():
        ends = [0, *(end + (1 if at % 2 else -1) for at, end in enumerate(ends)), sys.maxunicode]
    return "".join(f"\\U{low:08x}-\\U{high:08x}" for low, high in zip(ends[::2], ends[1::2], strict=True))


def _set(inside: str) -> str:
    negated, members, named = inside[:1] == "^", [], False
    for low, high in _MEMBER.findall(inside.removeprefix("^")):
        dash = "\\-" if _is_class(low) or _is_class(high) else "-"
        members.append(_members(low) + (dash + _members(high) if high else ""))
        named |= r"\W" in (low, high)
    if not members:
        return "(?s:.)" if negated else "(?!)"
    found = f"[{'^' * negated}{''.join(members)}]"
    return f"(?a:{found})" if named else found  # else, in any case, the Kelvin sign would make k a \W


def compiled(pattern: str, any_case: bool) -> re.Pattern[str]:
    pieces, groups, first, repeatable = ["(?i)" * any_case], 0, True, False
    firsts = [True]  # whether each open group is at the start
    for match in _PIECE.finditer(pattern):
        piece, kind = match[0], match.lastgroup
        if kind == "count":
            if not repeatable:
                raise BadPattern(f"{piece} has nothing to repeat")
        elif kind == "open":
            groups += piece == "("
            firsts.append(first)
            if len(firsts) > MAX_NESTING:
                raise BadPattern(f"it is nested deeper than the limit of {MAX_NESTING} levels")
        elif piece == "|":
            first = firsts[-1]
        elif piece in _ANCHORS:
            piece = _ANCHORS[piece][not first]
        else:
            first = False
            if piece == ")":
                firsts = firsts[:-1] or firsts
            elif piece == "[":
                raise BadPattern("a [ is never closed")
            elif re.fullmatch(r"\\[1-9]", piece) and int(piece[1]) <= groups:
                piece = f"(?({piece[1]}){piece})"
            elif kind == "set" or _is_class(piece):
                piece = _set(piece[1:-1] if kind else piece)
            else:
                piece = _OUTSIDE.get(piece) or re.escape(_character(piece))
        repeatable = kind not in ("count", "open") and match[0] != "|"
        pieces.append(piece)
    try:
        with warnings.catch_warnings(action="ignore"):
            return re.compile("".join(pieces))
    except (re.error, OverflowError, ValueError, RecursionError) as error:
        raise BadPattern(getattr(error, "msg", "it is too large")) from None
