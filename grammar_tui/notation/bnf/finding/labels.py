"""The numbers and bullets that stand before or after rules."""

import re
from collections import Counter

from grammar_tui.model.source import Source
from grammar_tui.notation.bnf.lexeme import ARROWS, STRONG_ARROWS, Line, at

_LABEL = re.compile(
    r"(?:\( ?[rRpP]?\d+(?:\.\d+)*[a-z]? ?\)|\[ ?\d+[a-z]? ?\]|\(?(?:[a-z]|[ivx]{2,4})\)|(?:[rRpP]|[Rr]ule ?)\d+ ?[.:)]"
    r"|\d+(?:\.\d+)*[a-z]?(?:[.:)]|\s)|[-*•◦▪·‣>])"
)
_TRAILING_LABEL = re.compile(r"\s[(\[](\d+)[)\]]$")


def without_labels(source: Source, lines: list[Line]) -> list[Line]:
    _unglue_numbers(lines)
    cuts = [_label(source, line) for line in lines]
    # A dash before `name =` could be a terminal, or begin an item of prose, unless the file has many.
    bullets = Counter(label for label, rest in cuts if _begins_rule(rest))
    result, last = [], -2
    for line, (label, rest) in zip(lines, cuts, strict=True):
        number = int(digits[0]) if (digits := re.search(r"\d{1,6}", label)) else None
        if line[0].mark in (*STRONG_ARROWS, "+", "!") and at(line, 1).is_name and at(line, 2).mark == "::=":
            result.append(line[1:])  # it points at the start symbol, or marks the rule
        elif not label:
            result.append(line)
        elif _begins_rule(rest):
            result.append(
                rest if label[0] not in "-*>" or rest[1].mark in STRONG_ARROWS or bullets[label] > 2 else line
            )
        else:
            counts = number == last + 1 and label[0] in "[("
            result.append(rest if counts or _belongs_to_rule(source, rest, number is not None) else line)
        last = last if number is None else number
    return _without_prefixes(result)


def _label(source: Source, line: Line) -> tuple[str, Line]:
    """What could be one, and the rest of the line."""
    match = _LABEL.match(source.text, line[0].start)
    rest = [lexeme for lexeme in line if lexeme.start >= match.end()] if match else []
    return (match[0], rest) if match and rest and line[-len(rest) - 1].end <= match.end() else ("", [])


def _begins_rule(line: Line) -> bool:
    return at(line, 0).is_name and at(line, 1).mark in ARROWS


def _belongs_to_rule(source: Source, rest: Line, numbered: bool) -> bool:
    number = rest[0].line
    if numbered and rest[0].is_name and at(rest, 1).is_name and at(rest, 2).mark in STRONG_ARROWS:
        return True  # a left side with a stray blank
    below = "".join(source.lines[number : number + 1]).lstrip()
    if len(rest) == 1 and rest[0].is_name and below.startswith((": ", *STRONG_ARROWS)):
        return True
    # `2 | T` numbers an alternative only where the rules above it are numbered too.
    above = source.lines[max(number - 2, 0)].lstrip()
    return bool(
        numbered and _LABEL.match(above) and not above.rstrip().endswith("|") and rest[0].mark in ("|", *STRONG_ARROWS)
    )


def drop_trailing_labels(source: Source, lines: list[Line]) -> None:
    """`E -> E + T   (1)`, where the numbers count up."""
    found = [
        (line, int(match[1]))
        for line in lines
        if len(line) > 3 and (match := _TRAILING_LABEL.search(source.text[line[-4].end : line[-1].end]))
        and len(match[1]) < 7
    ]  # fmt: skip
    counting = all(number == found[0][1] + index for index, (_, number) in enumerate(found))
    if len(found) > 1 and counting and len(found) * 2 > len(lines):
        for line, _ in found:
            del line[-3:]


def _without_prefixes(lines: list[Line]) -> list[Line]:
    """What stands before the left side on nearly every line is a label, whatever it looks like."""
    arrows = [next((n for n, x in enumerate(line[:8]) if x.mark in STRONG_ARROWS), 0) for line in lines]
    if not any(arrows):  # a weak arrow counts only after a sign and a name
        arrows = [
            2 * (line[0].mark in ("$", "@", "*", "-", ">") and at(line, 2).mark in ARROWS) or at(line, 1).mark in ARROWS
            for line in lines
        ]
    ruled = [(line, n) for line, n in zip(lines, arrows, strict=True) if n and line[n - 1].is_name]
    used = {x.text for line, n in ruled for x in line[n:] if x.is_name}
    # Part of a name with blanks, or a context, would come back in the right sides.
    prefixed = {
        id(line)
        for line, n in ruled
        if n > 1 and used.isdisjoint(x.text for x in line[: n - 1] if len(x.text) > 1 or x.text.islower())
    }
    named = sum(line[n - 1].text in used for line, n in ruled)
    if len(prefixed) < 3 or len(prefixed) * 5 < len(ruled) * 4 or named * 2 < len(ruled):
        return lines
    return [line[n - 1 :] if id(line) in prefixed else line for line, n in zip(lines, arrows, strict=True)]


def _unglue_numbers(lines: list[Line]) -> None:
    """In `2expr -> …` the digits are a label, if several lines have them and the bare names are in use."""
    heads = [
        (line[0], line[0].text.lstrip("0123456789"))
        for line in lines
        if at(line, 1).mark in ARROWS and line[0].text[:1].isdigit()
    ]
    used = {x.text for line in lines for x in line[1:]} if len(heads) > 2 else set()
    if sum(name in used and head.text not in used for head, name in heads) * 2 > len(heads):
        for head, name in heads:
            head.start += len(head.text) - len(name or head.text)
            head.become(head.kind, name or head.text)
