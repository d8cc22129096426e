"""A grammar as JSON or as a dictionary of Python: `{"E": [["E", "+", "T"], ["T"]]}` or `{"E": ["E + T", "T"]}`.

A list of whole rules, `["E -> E + T", "E -> T"]`, is read too.
"""

import re
from collections.abc import Iterator

from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.habits.empty import EMPTY_SIGNS
from grammar_tui.notation.bnf.habits.lone_words import EMPTY_WORDS
from grammar_tui.notation.bnf.markup.plain import Change

_STRING = r"""(?:"(?>\\.|[^"\\\n])*"|'(?>\\.|[^'\\\n])*')"""
_SEQUENCE = rf"[\[(](?>\s*{_STRING}\s*,?)*\s*[\])]"
_ENTRY = re.compile(rf"({_STRING})\s*:\s*[\[(]((?>\s*(?:{_STRING}|{_SEQUENCE})\s*,?)+)\s*[\])]")
_ALTERNATIVE = re.compile(rf"{_SEQUENCE}|{_STRING}")
_LIST = re.compile(r"(?i).*(?:terminal|variable|token|alphabet|keyword)s?")


def undo_data(attempt: Attempt) -> None:
    entries = [entry for entry in _ENTRY.finditer(attempt.text) if not _LIST.fullmatch(entry[1][1:-1])]
    listed = [] if entries else [match for match in re.finditer(_STRING, attempt.text) if "->" in match[0]]
    edges = [0, *(edge for entry in entries or listed for edge in entry.span()), len(attempt.text)]
    attempt.skip(map(Span, edges[0::2], edges[1::2]), "markup")
    attempt.change((at, at + 1, "\n") for match in listed for at in (match.start(), match.end() - 1))
    names = {entry[1][1:-1] for entry in entries}
    attempt.change(change for entry in entries for change in _rule(attempt.text, entry, names))


def _rule(text: str, entry: re.Match[str], names: set[str]) -> Iterator[Change]:
    """Everything but the strings' own text is replaced, so that their places are kept."""
    yield entry.start(), entry.start() + 1, "\n"
    at, joint = entry.end(1) - 1, " → "
    for alternative in _ALTERNATIVE.finditer(text, *entry.span(2)):
        symbols = [m for m in re.compile(_STRING).finditer(text, *alternative.span()) if len(m[0]) > 2]
        for symbol in symbols:
            inside = symbol[0][1:-1]
            bare = alternative[0][0] in "'\"" or inside in names or inside.lower() in EMPTY_SIGNS | EMPTY_WORDS
            yield at, symbol.start() + bare, joint
            at, joint = symbol.end() - bare, " "
        joint = " | " if symbols else f"{joint}ε | "
    yield at, entry.end(), joint.removesuffix("| ") + "\n"
