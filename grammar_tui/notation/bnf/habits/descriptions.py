"""A few words of prose in place of symbols, as in `char ::= any character except "`, are one terminal."""

import re

from grammar_tui.model.diagnostics import warning
from grammar_tui.notation.bnf.attempt import MOST_WARNINGS, Attempt
from grammar_tui.notation.bnf.finding.lines import Lines
from grammar_tui.notation.bnf.finding.prose import Vocabulary
from grammar_tui.notation.bnf.lexeme import BRACKETS, CLOSERS, Kind, Line, at

_OPENING = re.compile(
    r"(?i)any|anything|every|cualquier|qualquer|tout|toute|beliebige\w?|любо\w|sequ[eê]nc[ei]a?|secuencia"
)
_LEXICAL = re.compile(r"characters?|chars|car[aá]ct[eè]re?s?|ascii|unicode|printable|al(?:ph|f)anum\w+|символ\w*")
_THING = re.compile(
    r"(?i)c[h]?ar[aáe]?c?|let[tr]|d[ií]git|s[yií]mbol|byte|text|string|se[qc]u|ascii|unicode|printable"
    r"|valid|between|conte|de$|of$|симв"
)
_EXCEPT = re.compile(r"except[oó]?|exceto|excluding|sauf|außer|кроме")
_PROSE, _SYMBOLS = "one terminal", "symbols"


def join_descriptions(attempt: Attempt, lines: Lines) -> None:
    words = Vocabulary(lines)
    found = [(line, place) for line in lines.lines if (place := _description(line, lines, words))]
    if not found or attempt.decide("descriptions", _PROSE, (_PROSE, _SYMBOLS)) != _PROSE:
        return
    for number, (line, (start, end)) in enumerate(found):
        line[start:end] = [line[start].through(line[end - 1], Kind.PROSE, "")]
        if number < MOST_WARNINGS:
            attempt.say(
                warning("notation", "these words are read as the description of one terminal", line[start].span)
            )


def _description(line: Line, lines: Lines, words: Vocabulary) -> tuple[int, int] | None:
    """It begins an alternative or a bracket, and runs to the end of that."""
    for start in range(lines.head_size(line, lines.arrow) + 1, len(line)):
        if line[start - 1].mark not in ("|", lines.arrow, *BRACKETS):
            continue
        run = [x.text for x in line[start : start + 3]]
        strange = [
            x.kind is Kind.WORD and x.text not in words.heads and words.bare[x.text] < 4
            for x in line[start : start + 3]
        ]
        marked = (words.quotes and words.quotes_words) or (
            (words.quotes or words.angled) and any(map(_THING.match, run[1:]))
        )
        opens = _OPENING.fullmatch(run[0]) and strange[:2] == [True, True] and marked
        if opens or (words.quotes and words.angled and len(run) == sum(strange) == 3 and " ".join(run).islower()):
            return start, _end(line, start)
        if (
            words.angled and strange[0] and sum("\u4e00" <= c <= "\u9fff" for c in run[0]) > 4
        ):  # no Chinese keyword is so long
            return start, _end(line, start)
        if len(line) < 60 and _is_worded(line[start : (end := _end(line, start))], line, words):
            return start, end
    return None


def _is_worded(part: Line, line: Line, words: Vocabulary) -> bool:
    head = line[0]
    bare = [x for x in part if x.kind is Kind.WORD and (x.text not in words.heads or x.text == head.text)]
    if len(part) > 2 and (words.quotes or words.angled) and any(_EXCEPT.fullmatch(x.text) for x in bare[:3]):
        keyword = words.uses["try"] or _EXCEPT.fullmatch(part[0].text) or any(x.kind is Kind.ANGLE for x in part[1:])
        return not keyword
    if (
        len(bare) < 2
        or part[:2] != bare[:2]
        or any(x.kind is Kind.ANGLE or (x.is_name and x.text in words.heads and x.text != head.text) for x in part)
    ):
        return False
    token = head.text.isupper() and len(head.text) > 2 and sum(map(str.isupper, words.heads)) * 4 < len(words.heads) * 3
    lexical = any(_LEXICAL.fullmatch(x.text) for x in bare) and len(words.heads) > 3
    lexical &= part[0].text in ("the", "a", "an") or (len(part) == len(line) - 2 and words.rules[head.text] == 1)
    return (lexical and all(words.bare[x.text] < 3 for x in bare[:2])) or (
        ((words.quotes and words.quotes_words) or token) and words.is_wording(part, 3)
    )


def _end(line: Line, start: int) -> int:
    depth = 0
    for index in range(start, len(line)):
        depth += (line[index].mark in BRACKETS) - (line[index].mark in CLOSERS)
        if depth < 0 or (line[index].mark == "|" and not depth):
            return index
    return len(line) - (at(line, len(line) - 1).mark in (";", "."))
