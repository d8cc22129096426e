"""`"a" … "z"` and `a-z` are one terminal, and `0 | 1 | ... | 9` is ten alternatives."""

import re
from itertools import pairwise

from grammar_tui.model.diagnostics import note
from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.lexeme import BRACKETS, CLOSERS, Kind, Lexeme, Line, RawRule, at, comma_items

ELLIPSES = ("..", "...", "…", "⋯")
_RUNS = ("0123456789", "abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "абвгдежзийклмнопрстуфхцчшщъыьэюя")
_USUAL = frozenset("az AZ af AF 09 19 07".split())  # which are no subtraction, even without quotes


def read_ranges(attempt: Attempt, rules: list[RawRule], strict: bool) -> None:
    """`strict` says that the file quotes its terminals, so that a dash between two of them is none."""
    for rule in rules:
        if any(x.text in ELLIPSES or x.mark == "-" for x in rule.body):
            rule.body = _joined(attempt, _written_out(attempt, rule.body), strict)


def read_enumerations(attempt: Attempt, rules: list[RawRule]) -> None:
    """A right side such as `"0", ..., "9"` or all ten digits in braces lists its alternatives."""
    for rule in rules:
        items = comma_items(rule.body)
        if len(items) < 3 or not all(_is_character(x) or x.mark in ELLIPSES for x in items):
            continue
        braced = items[0] is not rule.body[0]
        body = rule.body[1:-1] if braced else rule.body
        counts = all(_steps([a], [b]) == (0, "") for a, b in pairwise(items[:4])) and len(items) > 9
        gaps = [(a, b) for a, dots, b in zip(items, items[1:], items[2:], strict=False) if dots.mark]
        if (braced and counts) or (gaps and all(_steps([a], [b])[1] for a, b in gaps)):
            attempt.say(note("layout", "these commas are read as parting alternatives", body[1].span))
            for comma in body[1::2]:
                comma.become(Kind.MARK, "|")
            rule.body = body


def _written_out(attempt: Attempt, body: Line) -> Line:
    result: Line = []
    for index, dots in enumerate(body):
        if (
            dots.text in ELLIPSES
            and dots.kind in (Kind.MARK, Kind.QUOTED)
            and (left_out := _left_out(attempt, body, index))
        ):
            bar = Lexeme(Kind.MARK, "|", dots.start, dots.end, dots.line, True)
            result += [bar] * (body[index - 1].mark != "|")
            result += [x for alternative in left_out for x in (*alternative, bar)]
            del result[len(result) - (not at(body, index + 1).starts_operand) :]
        else:
            result.append(dots)
    return result


def _beside(body: Line, index: int, step: int) -> tuple[Line, int]:
    """The next alternative in that direction, and the position beyond it."""
    index += step * (1 + (at(body, index + step).mark == "|"))
    found: Line = []
    while at(body, index).is_atom and len(found) < 4:
        found.append(body[index])
        index += step
    return found[::step], index


def _left_out(attempt: Attempt, body: Line, index: int) -> list[Line]:
    """The alternatives that these dots stand for, if those around them count up."""
    dots = body[index]
    (low, before), (high, _) = _beside(body, index, -1), _beside(body, index, 1)
    earlier = _beside(body, before + 1, -1)[0] if at(body, before).mark == "|" else []
    barred = "|" in (at(body, index - 1).mark, at(body, index + 1).mark)
    place, between = _steps(earlier, low)
    counts = place >= 0 and not between
    if not high and counts and barred and at(body, index + 1).mark in ("", *CLOSERS):
        last = low[place].text[-1]
        between = next(run for run in _RUNS if last in run).partition(last)[2]
        attempt.say(note("layout", f"these dots are read as going on to {between[-1:] or last}", dots.span))
    elif barred or counts:
        place, between = _steps(low, high)
    else:
        return []
    return [
        [dots.through(dots, x.kind, x.text[:-1] + c if n == place else x.text) for n, x in enumerate(low)]
        for c in (between if place >= 0 else "")
    ]


def _steps(low: Line, high: Line) -> tuple[int, str]:
    """Where two alternatives differ by one last character, and the characters between theirs."""
    places = [n for n, (a, b) in enumerate(zip(low, high, strict=False)) if a.text != b.text]
    if len(low) != len(high) or len(places) != 1:
        return -1, ""
    a, b = low[places[0]].text, high[places[0]].text
    run = next((run for run in _RUNS if a[-1:] in run and b[-1:] in run), "")
    if not (run and a and b and a[:-1] == b[:-1] and a < b):
        return -1, ""
    return places[0], run[run.index(a[-1]) + 1 : run.index(b[-1])]


def _joined(attempt: Attempt, body: Line, strict: bool) -> Line:
    result: Line = []
    index = 0
    while index < len(body):
        low, sign, high = body[index], at(body, index + 1), at(body, index + 2)
        if _is_character(low) and _is_character(high) and _is_range(body, index + 1, strict):
            if low.text > high.text:
                raise attempt.error(sign.span, "this range runs backwards")
            result.append(low.through(high, Kind.PATTERN, f"[{re.escape(low.text)}-{re.escape(high.text)}]"))
            index += 3
        else:
            result.append(low)
            index += 1
    return result


def _is_range(body: Line, index: int, strict: bool) -> bool:
    low, sign, high = body[index - 1 : index + 2]
    quoted = low.kind is high.kind is Kind.QUOTED
    if sign.mark in ELLIPSES:
        return (quoted and low.text != high.text) or _steps([low], [high])[0] == 0
    if sign.mark != "-" or at(body, index - 2).mark == "-":
        return False
    alone = at(body, index - 2).mark in ("|", *BRACKETS) or index == 1
    alone &= at(body, index + 2).mark in ("|", *CLOSERS) or index + 2 == len(body)
    return (quoted and strict and low.text < high.text) or (alone and low.text + high.text in _USUAL)


def _is_character(lexeme: Lexeme) -> bool:
    return lexeme.kind in (Kind.QUOTED, Kind.WORD) and len(lexeme.text) == 1
