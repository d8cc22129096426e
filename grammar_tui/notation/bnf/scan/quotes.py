"""Quoted terminals."""

import re
import unicodedata

from grammar_tui.notation.bnf.lexeme import Kind
from grammar_tui.notation.escapes import unescape

CLOSING_QUOTES = {"'": "'’", '"': '"”', "‘": "’'‘", "’": "’'‘", "“": '”"“', "”": '”"“', "„": "“”", "«": "»", "´": "´"}
# Word processors curl some quotes of a pair, and some the wrong way.
_SHORT_QUOTE = re.compile(r"""(?:['‘’][^\s'‘’\\]{1,80}['‘’]|["“”][^\s"“”\\]{1,80}["“”])(?![\w'"])""")
_BACKQUOTED = re.compile(r"`([^`\n]+?)(?:`|['´’](?![\w`]))")  # without escapes, as in Go and the Lua manual


def quoted(text: str, start: int, escapes: bool) -> tuple[Kind, str, int]:
    """The kind, value and end of what begins with a quote. Raises ValueError if that is never closed."""
    opening = text[start]
    # A quote between quotes, which Wirth doubles.
    if opening in "'\"" and (match := re.compile(rf"{opening}{{3,4}}(?![^\s|),;.\]}}])").match(text, start)):
        return Kind.QUOTED, opening, match.end()
    if re.compile(rf"{opening}{{3}}[\w<{{(][^{opening}\n]{{0,80}}{opening}{{3}}").match(text, start) or (
        text.startswith(opening * 3, start)
        and re.search(rf"{opening}{{3}}[^{opening}\n]{{1,80}}\Z", text[max(start - 84, 0) : start])
    ):
        return Kind.QUOTED, opening, start + 3
    if match := re.compile(rf"{opening}\\\\?L{opening}").match(text, start):  # an escape for lambda
        return Kind.EMPTY, "ε", match.end()
    if opening == "`":
        match = _BACKQUOTED.match(text, start)
        return (
            (Kind.QUOTED, unicodedata.normalize("NFC", match[1]), match.end()) if match else (Kind.MARK, "`", start + 1)
        )
    if match := _SHORT_QUOTE.match(text, start):
        return Kind.QUOTED, unicodedata.normalize("NFC", match[0][1:-1]), match.end()
    for closing in CLOSING_QUOTES[opening]:
        escaped = re.compile(rf"((?>(?:\\.|[^{closing}\n\\]++)*)){closing}")
        if escapes and (match := escaped.match(text, start + 1)):
            value = unescape(match[1])
        elif match := re.compile(rf"([^{closing}\n]*+){closing}").match(text, start + 1):
            value = match[1]
        else:
            continue
        return Kind.QUOTED if value else Kind.EMPTY, unicodedata.normalize("NFC", value), match.end()
    if opening in "«´":
        return Kind.MARK, opening, start + 1
    other = "'\"'" if opening == '"' else f'"{opening}"'
    raise ValueError(f"this quote is never closed; for the character itself, write {other}")
