"""Rules inside a formal definition: `P = { S → aA, A → b }` or `G = ({S}, {a}, S, {S → a})`."""

import re

from grammar_tui.model.diagnostics import note
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import Attempt

_ARROW = re.compile("→|->|::=")
_OPENING = re.compile(
    r"(?:(?P<brace>\{)\s*|^[ \t]*(?:P|R|G\d?|[Rr]ules|[Pp]roductions|[Gg]rammar)[ \t]*[=:][ \t]*)<?\w+'*>?[ \t]*\Z",
    re.M,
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
        return _drop_header(attempt)
    line = text.rfind("\n", 0, opening.start()) + 1
    before = Span(line, first.start() - len(re.split(r"[{=:]", opening[0])[-1].lstrip()))
    if re.match(r"\s*(?:#|//|/\*|\(\*)", text[line : opening.start()]):
        return False
    around = [before]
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
