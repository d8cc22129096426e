"""Rules inside a formal definition: `P = { S → aA, A → b }` or `G = ({S}, {a}, S, {S → a})`."""

import re

from grammar_tui.model.diagnostics import note
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import Attempt

_ARROW = re.compile("→|->|::=|(?<=[A-Z])=>")
_OPENING = re.compile(
    r"(?:(?P<brace>\{)\s*(?:\(?1[.)] *)?"
    r"|^[ \t]*(?:P|R|G\d?|[Rr]ules|[Pp]roductions|[Gg]rammar)[ \t]*[=:][ \t]*)<?\w+'*>?[ \t]*\Z",
    re.M,
)
_LEAD_IN = (  # slow to compile, and seldom needed
    r"(?![ \t]*(?:[#%;]|//|/\*|\(\*|--))(?P<words>[^|\n]*?(?:[\])\w\d][:.]|[a-z]{2} [a-z]{2,}|[\u4e00-\u9fff]{2}:?))"
    r"(?:(?<=[:\u4e00-\u9fff])|[ \t])[ \t]*(?:[A-Z]\w{0,20}'*|<[^<>\n]{1,40}>)[ \t]*"
)
_HEADING = re.compile(
    r"(?mi)^[ \t]*(?:P|R|rules|productions)[ \t]*[=:][ \t]*(?P<brace>\{)?[ \t]*$(?=\s*<?\w+'*>?[ \t]*[-=:>→,])"
)
_PART = re.compile(
    r"(?mi)^[ \t]*(?:G\d?[ \t]*=[ \t]*[(<]|(?:[NVTΣ]|V_?[NT])[ \t]*[=:][ \t]*\{|(?:non[-_ ]?)?terminals[ \t]*[=:])"
)


def drop_set_braces(attempt: Attempt) -> bool:
    text = attempt.text
    first = _ARROW.search(text)
    opening = first and _OPENING.search(text, max(first.start() - 200, 0), first.start())
    if not (first and opening):
        if first:
            _drop_lead_in(attempt, first.start())
        return _drop_header(attempt)
    line = text.rfind("\n", 0, opening.start()) + 1
    before = Span(line, first.start() - len(re.split(r"[{=:]", opening[0])[-1].lstrip()))
    if re.match(r"\s*(?:#|//|/\*|\(\*)", text[line : opening.start()]):
        return False
    around = [Span(0, before.end) if _PART.search(text, max(line - 2000, 0), line) else before]
    if opening["brace"]:
        end = _closing(text, before.end)
        if end is None:
            return False
        around.append(Span(end, len(text)))
        commas = re.compile(r"(?m),(?=[ \t]*$)").finditer(text, before.end, end)
        ends = [match.start() for match in commas]
        if len(ends) + 1 >= len(re.findall(r"(?m)^.*(?:→|->|::=)", text[before.end : end])):
            attempt.change((at, at + 1, " ") for at in ends)
    attempt.say(note("title", "skipped the text around the rules", before))
    attempt.skip(around, "prose")
    return True


def _drop_lead_in(attempt: Attempt, arrow: int) -> None:
    """`G[S]:` or `Consider the grammar`, on the line of the first rule."""
    text = attempt.text
    start = text.rfind("\n", 0, arrow) + 1
    before = text[start:arrow].strip()
    if len(before) > 300 or re.fullmatch(r"(?a)<?[-\w']*>?", before):
        return
    lead = re.compile(_LEAD_IN).fullmatch(text, start, arrow)
    if not lead or re.fullmatch(r"\W*(?:[RrPp]|[Rr]ule ?)?[\d.]*\w?\W*", lead["words"]):  # a label
        return
    rest, _, below = text[arrow : arrow + 2000].partition("\n")
    touches = _ARROW.search(below.partition("\n")[0]) or below.lstrip(" \t").startswith("|")
    alone = not _ARROW.search(below) and "|" in rest
    if (touches or alone) and not re.search(r"[a-z]{2} [a-z]{2,} [a-z]{2,} [a-z]{2,}[.,:]", rest):
        attempt.say(note("title", "skipped the text before the first rule", Span(*lead.span("words"))))
        attempt.skip([Span(*lead.span("words"))], "prose")


def _drop_header(attempt: Attempt) -> bool:
    """Above `P:` or `Rules = {` stand the other parts of the definition, although they may look like rules."""
    text = attempt.text
    heading = _HEADING.search(text, 0, 5000)
    if not (heading and _PART.search(text, 0, heading.start())) or "|" in text[: heading.start()]:
        return False
    around = [Span(0, heading.end())]
    if heading["brace"] and (end := _closing(text, heading.end())) is not None:
        around.append(Span(end, end + 1))
    attempt.say(note("title", "skipped the text above the first rule", Span(0, heading.end())))
    attempt.skip(around, "prose")
    return len(around) > 1


def _closing(text: str, start: int) -> int | None:
    """The brace that ends the rules: one that closes nothing, and that no rule follows."""
    depth, end = 0, None
    for match in re.compile(r"""'[{}]'|"[{}]"|[{}\n|]|→|->|::=""").finditer(text, start):
        sign = match[0]
        depth = 0 if sign == "\n" else depth + (sign == "{") - (sign == "}")
        if sign == "}" and depth < 0:
            alone = not text[text.rfind("\n", 0, match.start()) + 1 : match.start()].strip()
            if alone:
                return match.start()
            end, depth = match.start(), 0
        elif sign in ("|", "→", "->", "::="):
            end = None
    return end
