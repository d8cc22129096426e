"""Words at the end of a rule's line that are about the rule, although no comment mark says so."""

import re
from collections import Counter, defaultdict
from itertools import pairwise

from grammar_tui.model.diagnostics import note, warning
from grammar_tui.model.source import Span
from grammar_tui.model.words import shorten
from grammar_tui.notation.bnf.attempt import MOST_WARNINGS, Attempt
from grammar_tui.notation.bnf.finding.lines import Lines
from grammar_tui.notation.bnf.finding.prose import Vocabulary
from grammar_tui.notation.bnf.habits.empty import EMPTY_SIGNS
from grammar_tui.notation.bnf.habits.lone_words import EMPTY_WORDS
from grammar_tui.notation.bnf.lexeme import ARROWS, BRACKETS, Kind, Lexeme, Line

_COMMENT, _SYMBOLS = "a comment", "symbols"
_ASIDE = re.compile(r"(?i)(?:i\.e\.|e\.g\.|(?:ex|ej|note|nota|obs|todo|ejemplo|exemplo|example)\.?:)")
_MARGIN = re.compile(r"(?<=\S)(?:[ \t]{0,200}?(?:\t| {3})[ \t]*(?=\S)| ?(?=-{4}|\.{5}|_{4}))")


def skip_remarks(attempt: Attempt, lines: Lines, words: Vocabulary, kept: list[Line]) -> bool:
    """Prose at the end of a rule's line. Returns whether there was any."""
    gaps = [b.start - a.end for line in kept[:500] for a, b in pairwise(line[2:]) if a.is_atom and b.is_atom]
    even = sum(gap > 1 for gap in gaps) * 8 <= len(gaps) or len(gaps) < 8  # else a gap sets nothing off
    margins = _margins(lines, words, kept)
    margins = _asides(words, kept) | _ticks(lines, words, kept) | _repeated_brackets(words, kept) | margins
    parts = (
        margins.get(id(line))
        or _after_empty(words, line)
        or _bracketed(words, line)
        or _afterword(words, line, lines.head_size(line, lines.arrow), even)
        for line in kept
    )
    remarks = [(Span(part[0].start, part[-1].end), part[0].mark == "(" and len(part) > 4) for part in parts if part]
    if not remarks or attempt.decide("remarks", _COMMENT, (_COMMENT, _SYMBOLS)) != _COMMENT:
        return False
    for span, plain in remarks[:MOST_WARNINGS]:
        attempt.say(
            (note if plain else warning)(
                "skipped", f"read as a comment: {shorten(attempt.text[slice(*span)], 30)}", span
            )
        )
    attempt.skip((span for span, _ in remarks), "comment")
    return True


def _margins(lines: Lines, words: Vocabulary, kept: list[Line]) -> dict[int, Line]:
    """Notes far to the right of several rules, in words that the rules themselves do not have."""
    found: dict[int, Line] = {}
    starts: dict[int, int] = {}  # more than 1 where the part before the gap is more than a keyword
    for line in kept:
        size = lines.head_size(line, lines.arrow)
        first = size + 1 if size or line[0].mark == "|" else 0
        gaps = list(_MARGIN.finditer(lines.source.text, line[first].end, line[-1].end)) if first < len(line) else []
        part = [x for x in line if x.start >= gaps[0].end()] if len(gaps) == 1 else []
        if any(x.kind is Kind.WORD for x in part) and not any(
            x.mark == "|" or x.kind in (Kind.ANGLE, Kind.QUOTED) for x in part
        ):
            found[id(line)] = part
            rest = line[first : len(line) - len(part)]
            starts[id(line)] = len(rest) + bool(words.named_heads(rest))
    inside = {x.text for line in kept for x in line[: len(line) - len(found.get(id(line), ()))] if x.is_name}

    def is_foreign(part: Line) -> bool:
        names = [x.text for x in part if x.is_name]
        return sum(name in inside or name in words.heads for name in names) * 2 < len(names)

    foreign = {key: part for key, part in found.items() if is_foreign(part)}
    columns = Counter(-1 if part[0].mark == "-" else lines.column(part[0]) // 8 for part in foreign.values())
    # Operands and closing keywords may be aligned too, but they are single words, and seldom all the same.
    same = len({part[0].text for part in foreign.values()}) == 1 and sum(starts[key] > 1 for key in foreign) * 2 > len(
        foreign
    )
    worded = sum(
        (len(part) > 1 and part[0].is_name and part[1].is_name) or part[0].mark == "(" for part in foreign.values()
    )
    if len(foreign) < 3 or len(foreign) * 3 < len(found) * 2 or max(columns.values()) < 3:
        return {}
    if not (same or worded * 3 > len(foreign)):
        return {}
    return {key: part for key, part in found.items() if key in foreign or words.heads.isdisjoint(x.text for x in part)}


def _ticks(lines: Lines, words: Vocabulary, kept: list[Line]) -> dict[int, Line]:
    """A word such as `OK` that only ever ends a line, and nearly always after a wide gap."""
    ending: dict[str, list[Line]] = defaultdict(list)
    for line in (line for line in kept if len(line) > 3 and line[-1].kind is Kind.WORD and line[-2].mark != "|"):
        ending[line[-1].text].append(line)
    found: dict[int, Line] = {}
    for word, ended in ending.items():
        if word not in words.heads and len(ended) >= max(words.uses[word], 5):
            gaps = ([*_MARGIN.finditer(lines.source.text, line[2].end, line[-1].end)] for line in ended)
            wide = sum(len(own) == 1 and own[0].start() == line[-2].end for own, line in zip(gaps, ended, strict=True))
            found |= {id(line): line[-1:] for line in ended} if wide * 5 >= len(ended) * 4 else {}
    return found


def _asides(words: Vocabulary, kept: list[Line]) -> dict[int, Line]:
    """A closing `(e.g. …)`. Where the rules hardly have other parentheses, any that open with two strange words."""
    ends = {id(line): part for line in kept if line[-1].mark == ")" and (part := _last_parentheses(line))}
    inside = {id(x) for part in ends.values() for x in part}
    rest = (x for line in kept for x in line if id(x) not in inside and x.kind is not Kind.QUOTED)
    outside = Counter(x.text for x in rest) if ends else Counter()

    def is_strange(x: Lexeme) -> bool:
        return len(x.text) > 1 and x.text.isalpha() and x.text.islower() and x.kind is Kind.WORD and not outside[x.text]

    def is_aside(part: Line) -> bool:
        if _ASIDE.match("".join(x.text for x in part[1:5])) and part[1].text not in words.heads:
            return True
        worded = len(part) > 3 and is_strange(part[1]) and is_strange(part[2]) and not part[1].spaced
        worded &= len(ends) > 2 or words.is_wording(part, 2) or not part[1].text.isascii()
        return worded and outside["("] * 3 < len(ends) and len(words.heads) > 5

    return {key: part for key, part in ends.items() if is_aside(part)}


def _last_parentheses(line: Line) -> Line:
    depth = 0
    for index in range(len(line) - 1, 2, -1):
        depth += (line[index].mark == ")") - (line[index].mark == "(")
        if not depth:
            return line[index:] if line[index - 1].mark not in ("|", "...", *ARROWS) else []
    return []


def _repeated_brackets(words: Vocabulary, kept: list[Line]) -> dict[int, Line]:
    """`(done)` at the end of several lines, or a set of lookaheads such as `{ a, b }` at the end of most."""
    ends = {id(line): part for line in kept if (part := _last_bracket(line)) and not words.named_heads(part)}
    sets = {key: part for key, part in ends.items() if part[0].mark == "{"}
    if len(sets) * 3 > len(kept) * 2 and len(sets) > 3 and any(x.mark == "," for part in sets.values() for x in part):
        return sets
    names = {
        part[1].text
        for part in ends.values()
        if len(part) == 3 and words.bare[part[1].text] == 1 and part[0].mark == "("
    }
    if len(names) == len(kept) > 4:  # each rule is given a name
        return ends
    calls = {id(line) for line in kept if id(line) in ends and _is_call(words, line, len(line) - len(ends[id(line)]))}
    notes = {
        key: part
        for key, part in ends.items()
        if part[0].mark == "(" and key not in calls and part[1].text.islower() and not part[1].spaced
    }
    openers = Counter(part[1].text for part in notes.values() if part[1].kind is Kind.WORD)
    return {key: part for key, part in notes.items() if words.bare[part[1].text] <= openers[part[1].text] > 3}


def _is_call(words: Vocabulary, line: Line, bracket: int) -> bool:
    """As `sin (num)`."""
    before = line[bracket - 1]
    word = before.kind is Kind.WORD and before.text not in words.heads | EMPTY_SIGNS | EMPTY_WORDS
    return word and line[bracket].start - before.end < 2


def _last_bracket(line: Line) -> Line:
    opener = next((left for left, right in BRACKETS.items() if right == line[-1].mark), None)
    start = next((n for n in range(len(line) - 3, 1, -1) if line[n].mark == opener), 0)
    return line[start:] if start and line[start].spaced and line[start - 1].mark not in ("|", *ARROWS) else []


def _after_empty(words: Vocabulary, line: Line) -> Line:
    """No symbol follows an ε that begins its alternative."""
    empties = [n for n, x in enumerate(line[:-1]) if x.kind is Kind.WORD and x.text.lower() in ("ε", "ϵ", "epsilon")]
    index = max(empties, default=0)
    rest = line[index + 1 :] if index and line[index - 1].mark in ("|", *ARROWS) and line[index + 1].spaced else []
    worded = any(x.kind is Kind.WORD and len(x.text) > 2 and (words.bare[x.text] < 3 or len(rest) == 3) for x in rest)
    return rest if worded and rest[0].mark in ("(", "%", ";", "-", "<") and all(x.mark != "|" for x in rest) else []


def _bracketed(words: Vocabulary, line: Line) -> Line:
    """A closing `(in a few words)`, which the grammar has nowhere else."""
    start = next((n for n in range(len(line) - 2, 0, -1) if line[n].mark in ("(", ")", "|")), 0)
    inside = line[start + 1 : -1]
    if not (start > 1 and line[start].mark + line[-1].mark == "()" and line[start].spaced and inside):
        return []
    if inside[0].spaced or not all(x.kind is Kind.WORD or x.mark in (".", ",", "-", ":") for x in inside):
        return []
    marked = words.angled and words.quotes and line[start - 1].kind is not Kind.WORD  # no bare word is a symbol
    lone = len(inside) > 2 and words.strange_words(inside, 1) > 2 and inside[-1].text.islower()
    lone &= (
        line[start].start - line[start - 1].end > 1
        or words.is_wording(inside, 3)
        or sum(b.is_name and a.is_name for a, b in pairwise(inside)) > 3
    )
    lone |= len(inside) == 1 and line[start].start - line[start - 1].end > 1 and words.strange_words(inside, 1) > 0
    far = line[start].start - line[start - 1].end > 2 and not words.named_heads([x for x in inside if len(x.text) > 2])
    lone |= far and len(inside) > 1 and words.strange_words(inside, 2) > 0 and all(x.is_name for x in inside[:2])
    return line[start:] if (marked and len(inside) > 1 and inside[1].text.isalpha()) or lone else []


def _afterword(words: Vocabulary, line: Line, size: int, even: bool) -> Line:
    """Prose after the last symbol of a line, set off from it by a gap or a sign, or by having no quotes."""
    formal = [
        n for n, x in enumerate(line) if n > size and (x.kind is not Kind.WORD or x.text in words.heads) and x.is_atom
    ]
    start = formal[-1] + 1 if formal else len(line)
    if any(x.mark == "|" for x in line[start:]):
        return []
    for index in range(start, len(line) - 2):
        lexeme = line[index]
        apart = (even and lexeme.start - line[index - 1].end > 1) or (
            lexeme.spaced and lexeme.mark in ("=", "-", "<", "%")
        )
        if apart and words.is_wording(line[index:], 4 - words.quotes):
            return line[index:]
    return line[start:] if words.quotes and words.is_wording(line[start:], 5) and line[start].is_name else []
