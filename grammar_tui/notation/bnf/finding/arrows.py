"""A file with an arrow of its own, or with none, gets the usual one."""

import re
from collections import Counter

from grammar_tui.model.diagnostics import note, warning
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import NONE, Attempt
from grammar_tui.notation.bnf.finding.arrowless import NAME, after_first_names, mark_lone_names, past_header
from grammar_tui.notation.bnf.lexeme import ARROWS, STRONG_ARROWS

MOST_LINES = 5_000  # that are looked at to decide

_HEAD = re.compile(
    r"(?m)^[ \t]*(?:(?:[(\[]?\d[\d.]*[.):\]]?|[RrPp]\d+[.):]|[-*•])[ \t]+)?"
    r"(?P<name><[^<>\n]{1,80}>|[A-Z]'*(?=-\w*[ \t]*(?:\||$))|[^\W\d](?>(?:\w|-\w)*)'*)"
    r"(?=(?P<gap>[ \t]*)(?P<sign>(?:<[-=]+|[^\w\s'\"`<(\[{]{1,5})?)(?P<rest>.*))"
)
_SPLIT = re.compile(rf"(?m)^[ \t]*{NAME}[ \t]*(: ?: =|: :=|[-−–] >(?= ))")
_KNOWN = re.compile("|".join(map(re.escape, sorted(ARROWS, key=len, reverse=True))))


def put_arrows(attempt: Attempt) -> None:
    """A known arrow is left for `Lines` to choose."""
    attempt.change((*match.span(1), "".join(match[1].split())) for match in _SPLIT.finditer(attempt.text))
    mark_lone_names(attempt)
    heads = _alike(list(_HEAD.finditer(attempt.text)))
    past = past_header(heads) if len(heads) < MOST_LINES and not any(map(_has_strong_arrow, heads)) else heads
    usual, others = _guess(past[:MOST_LINES])
    seconds = {head["rest"].partition(" ")[0] if not head["sign"] else "" for head in heads if head["rest"].strip()}
    if usual == NONE and len(heads) > 1 and len(seconds) == 1 and re.fullmatch(r"[^\0-\x7f]|to|is|_>", min(seconds)):
        usual, others = seconds.pop(), [NONE]  # as a font's arrow may be pasted
    answer = attempt.fixed("arrow") or usual
    if not answer:
        attempt.offer("arrow", others)
        if not any(map(_has_strong_arrow, heads)):
            attempt.likely |= dict.fromkeys(("arrow", other) for other in others if other != NONE)
        return
    attempt.decide("arrow", answer, [usual, *others] if usual else others)
    if answer in ARROWS:
        return
    text, changes = attempt.text, []
    if answer == NONE:
        changes = after_first_names(text, [head for head in past if not _has_strong_arrow(head)])
    for head in heads if answer != NONE else ():
        if text.startswith(answer, head.end("gap")) and len(answer) >= _arrow_length(head):
            changes.append((head.end("gap"), head.end("gap") + len(answer), " → "))
    if not changes:
        attempt.say(warning("notation", f"no line has the arrow {answer}", Span(0, 0)))
    elif "arrow" not in attempt.given:
        what = (
            "the first name of a line is read as its left side" if answer == NONE else f"{answer} is read as the arrow"
        )
        attempt.say(note("layout", f"{what}; --arrow says otherwise", Span(*changes[0][:2])))
    attempt.change(changes)


def _alike(heads: list[re.Match[str]]) -> list[re.Match[str]]:
    """Where most lines begin with a capital letter or `<name>`, one that begins with a word is prose."""
    marked = [head for head in heads if re.fullmatch(r"[A-Z]\d?'*|<.*", head["name"])]
    words = {word for head in marked[:MOST_LINES] for word in head["rest"].split()}
    kept = {id(head) for head in marked} | {id(h) for h in heads if h["name"] in words or _has_strong_arrow(h)}
    return [head for head in heads if id(head) in kept] if len(marked) * 2 >= len(heads) else heads


def _has_strong_arrow(head: re.Match[str]) -> bool:
    return head["sign"].startswith(STRONG_ARROWS)


def _arrow_length(head: re.Match[str]) -> int:
    return max((len(arrow) for arrow in STRONG_ARROWS if head["sign"].startswith(arrow)), default=0)


def _guess(heads: list[re.Match[str]]) -> tuple[str, list[str]]:
    """An arrow that we do not know, if the file has one, and the other answers that could be meant."""
    full = [head for head in heads if head["sign"] or head["rest"].strip()]
    known = sum(bool(_KNOWN.match(head["sign"])) for head in full)
    # No part of a known arrow is one.
    signs = Counter(h["sign"][:n] for h in full for n in range(_arrow_length(h) or 1, len(h["sign"]) + 1))
    sign = max(signs, key=lambda s: (signs[s], len(s)), default="")
    having = [head for head in full if sign and head["sign"].startswith(sign) and len(sign) >= _arrow_length(head)]
    # `:-` begins with a known arrow. In `S ->+ a` the sign belongs to the right side.
    longer = (
        len(having) == known > 1
        and bool(_KNOWN.match(sign))
        and all(head["rest"][:1] in " \t" for head in having)
        and sign[-1] in "-=>:"
    )
    if (
        sign not in ARROWS
        and (len(having) > known * (1 + any(arrow.startswith(sign) for arrow in STRONG_ARROWS)) or longer)
        and len(having) * 2 > len(full)
        and _hang_together(having)
    ):
        return sign, [NONE]
    if known * 5 < len(full) and not any(map(_has_strong_arrow, full)) and _hang_together(full):
        return NONE, []
    unknown = (s for s, n in signs.most_common(5) if n > 1 and (s == "-" or not any(a.startswith(s) for a in ARROWS)))
    other = next(unknown, "")
    plausible = other and not _KNOWN.match(other) and _hang_together([h for h in full if h["sign"].startswith(other)])
    return "", [NONE, other] if plausible else [NONE]


def _hang_together(heads: list[re.Match[str]]) -> bool:
    """Whether most left sides stand in right sides, as those of prose do not."""
    if not heads:
        return False
    names, rests = [*dict.fromkeys(head["name"] for head in heads)], "\n".join(head["rest"] for head in heads)
    words = {*re.findall(r"<[^<>\n]+>|[^\W\d](?:\w|-\w)*'*", rests), *re.findall(r"[A-Z]'*", rests)}
    used = [name for name in names if name in words]
    sentences = len(re.findall(r"(?m)\w{3} \w+[.?!:]\s*$", rests))
    return (
        (len(heads) > 1 or (len(names[0]) == 1 and "|" in rests))
        and bool(used)
        and len(used) >= 0.7 * (len(names) - 1)
        and sentences * 3 < len(heads)
    )
