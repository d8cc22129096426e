"""Writes out a LaTeX file's own abbreviations. This is substitution of text alone, within a budget."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.markup.plain import Change

ROUNDS = 5
MOST_GROWTH = 500_000  # characters in a round

_DEFINITION = re.compile(
    r"\\(?:(?:(?:re)?new|provide)command|DeclareMathOperator)\*? ?\{?\\([A-Za-z]+)\}? ?(?:\[(\d)\] ?)?(?=\{)"
    r"|\\def ?\\([A-Za-z]+) ?((?:#\d){0,9}) ?(?=\{)"
)


class _Macro(NamedTuple):
    arguments: int
    body: str


# Those of the packages backnaur and syntax.
_KNOWN = {
    "bnfprod": _Macro(2, "⟨#1⟩ → #2"),
    "bnfmore": _Macro(1, "    #1"),
    "bnfpn": _Macro(1, "⟨#1⟩"),
    "synt": _Macro(1, "⟨#1⟩"),
    "bnfts": _Macro(1, r"\lit{#1}"),
    "bnftd": _Macro(1, r"\lit{#1}"),
}


def closing_braces(text: str) -> dict[int, int]:
    """For the position of each opening brace, that of its partner."""
    opened, closing = list[int](), {}
    for match in re.finditer(r"\\.|[{}]", text):
        if match[0] == "{":
            opened.append(match.start())
        elif match[0] == "}" and opened:
            closing[opened.pop()] = match.start()
    return closing


def expand_macros(attempt: Attempt) -> None:
    text, macros, definitions = attempt.text, dict(_KNOWN), list[Span]()
    closing = closing_braces(text)
    for match in _DEFINITION.finditer(text):
        if match.end() in closing and not (definitions and match.start() < definitions[-1].end):
            end = closing[match.end()]
            arguments = int(match[2] or 0) or len(match[4] or "") // 2
            macros[match[1] or match[3]] = _Macro(arguments, text[match.end() + 1 : end].replace("\n", " "))
            definitions.append(Span(match.start(), end + 1))
    attempt.skip(definitions, "markup")
    for _ in range(ROUNDS):
        if changes := list(_calls(attempt, macros)):
            attempt.change(changes)


def _calls(attempt: Attempt, macros: dict[str, _Macro]) -> Iterator[Change]:
    text, done, growth = attempt.text, 0, 0
    closing = closing_braces(text)
    for call in re.finditer(r"\\([A-Za-z]+|.)", text):
        if call[1] not in macros or call.start() < done:
            continue
        macro, end, arguments = macros[call[1]], call.end(), list[Span]()
        while len(arguments) < macro.arguments and end in closing:
            arguments.append(Span(end + 1, closing[end]))
            end = closing[end] + 1
        if len(arguments) < macro.arguments:
            continue
        parts, done = re.split(r"#([1-9])", f" {macro.body} "), end
        used = [arguments[int(number) - 1] for number in parts[1::2] if int(number) <= len(arguments)]
        growth += len(macro.body) + (sum(b - a for a, b in used) if used != arguments else 0)
        if growth > MOST_GROWTH:
            raise attempt.error(Span(*call.span()), "this macro grows past the limit of our reading")
        if used == arguments and len(used) == len(parts) // 2:  # the arguments stay in place, and keep their positions
            edges = [call.start(), *(edge for span in used for edge in span), end]
            yield from zip(edges[0::2], edges[1::2], parts[0::2], strict=True)
        else:
            inserted = [text[a:b] for a, b in used] + [""] * len(parts)
            yield call.start(), end, "".join(a + b for a, b in zip(parts[0::2], inserted, strict=False))
