"""Character classes such as `[a-zA-Z]` and `[^#x20"]`: telling them from options, and their regex."""

import re
import sys
from collections.abc import Container

from grammar_tui.notation.escapes import ESCAPE, unescape

_ESCAPED = re.compile(r"\[((?:\\.|[^\]\s\\]){1,2000})\]")
_PLAIN = re.compile(r"\[([^\]\n]{1,2000})\]")
_QUOTED = re.compile(r"""'[^']*'|"(?>(?:\\.|[^"])*)"|"[^"]*"|‘[^’]*’|“[^”]*”""")
_RANGE = re.compile(r"([a-z])-([a-z])|([A-Z])-([A-Z])|(\d)-(\d)|([^\0-\x7f])-([^\0-\x7f])")
_QUOTED_RANGES = re.compile(r"""(['"])(?:\w-\w)+_?\1|(['"])\w\2 ?- ?\2\w\2(?: ?\2\w\2(?: ?- ?\2\w\2)?)+""")
_HYPHENATED = re.compile(r"[A-Za-z][a-z_]+(-[A-Za-z][a-z_]+)+")
_MEMBER = re.compile(rf"#x([0-9a-fA-F]+)|\\?(\\u\{{[0-9a-fA-F]+\}})|(\\[dswDSW])|{ESCAPE}|.")
_RAW_MEMBER = re.compile(r"#x([0-9a-fA-F]+)|()()(?:.)")


def match_class(text: str, start: int, escapes: bool, quotes: bool, names: Container[str]) -> re.Match[str] | None:
    """The class at `start`, if these brackets cannot be an option."""
    if text.find("]", start, start + 2002) < 0:
        return None
    match = (escapes and _ESCAPED.match(text, start)) or _PLAIN.match(text, start)
    if not match or match[1].strip("<>") in names:
        return None
    inside = match[1]
    if _QUOTED_RANGES.fullmatch(inside) or inside == " -~" or re.fullmatch(r"(?:012345|abcdef|ABCDEF)\w*", inside):
        return match
    bare = _QUOTED.sub("", inside)
    if inside[0] == "^" and inside[1:].strip() and (inside[1] != " " or not inside[-1].isspace()):
        return match
    if (
        inside[0] == "["
        or re.search(r"""['"]\s*\[\w""", inside)
        or (re.search(r"(?:^|[\s(|,])['\"]$", bare) and bare != inside)
    ):
        return None  # a nested option, or one that holds a quoted bracket
    if " " in inside.strip() and not re.search(r"\\[tnr]|[a-z]-z|A-Z|0-9", bare):
        return None
    if inside[0] == " " == inside[-1] and not re.fullmatch(r" +(\w-\w)+ +", inside):
        return None
    if "\\" in bare or re.search("#x[0-9a-fA-F]", bare):
        return match
    if re.fullmatch(r"[^|](?:\|[^|])+", inside):
        return None  # a choice
    if inside in ("'\"", "\"'") or (quotes and re.fullmatch(r"""[^\w\s'"‘“]{2,}""", inside)):
        return match
    if _HYPHENATED.search(bare) and not re.search(r"[a-z]-[a-z][A-Z]-|[A-Z]-[A-Za-z][a-z]-", bare):
        return None
    ranges = [[end for end in found if end] for found in _RANGE.findall(bare)]
    return match if ranges and all(low < high for low, high in ranges) else None


def class_regex(inside: str, escapes: bool = True) -> str:
    """Raises ValueError, in plain words, if the class is faulty."""
    if _QUOTED_RANGES.fullmatch(inside):
        inside = re.sub("['\" ]", "", inside)
    elif inside[0] == " " == inside[-1]:
        inside = inside.strip() or inside
    negated = inside.startswith("^") and len(inside) > 1
    found = list((_MEMBER if escapes else _RAW_MEMBER).finditer(inside[negated:]))
    parts = []
    index = 0
    while index < len(found):
        low = _character(found[index])
        high = _character(found[index + 2]) if index + 2 < len(found) and found[index + 1][0] == "-" else ""
        if high and len(low) == 1 and low + high != "+*":  # `[+-*/]` lists the operators
            if len(high) != 1 or low > high:
                raise ValueError(f"the range {found[index][0]}-{found[index + 2][0]} runs backwards")
            parts.append(f"{re.escape(low)}-{re.escape(high)}")
            index += 3
        else:
            parts.append(found[index][3] or re.escape(low))
            index += 1
    return f"[{'^' * negated}{''.join(parts)}]"


def code_point(digits: str) -> str:
    if int(digits, 16) > sys.maxunicode:
        raise ValueError(f"#x{digits} is beyond the last Unicode character")
    return chr(int(digits, 16))


def _character(member: re.Match[str]) -> str:
    if member[1]:
        return code_point(member[1])
    text = unescape(member[2] or member[0])
    return text[1] if len(text) == 2 and not member[3] else text
