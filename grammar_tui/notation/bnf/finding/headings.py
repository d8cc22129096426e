"""Lines that have the form of a rule and are none: `Note: …`, `Terminals = { … }`, `FIRST(E) = …`."""

import re

from grammar_tui.notation.bnf.finding.lines import is_ruler
from grammar_tui.notation.bnf.finding.prose import Vocabulary
from grammar_tui.notation.bnf.lexeme import BRACKETS, Line, at

TITLE = re.compile(r"(?i)g\d?|grammar|example|exercise|rules|productions|start|[ntvpσ]")
_DECLARATION = re.compile(r"(?i)varia[bv].*s$|(?:n[oa]n?[-_]?)?termina.*[sx]$|inicial$|axiom|v[nt]$")
_SETS = re.compile(r"(?i)(?:first|follow|predict|prime[ir]+os|siguientes|premiers|suivants)s?(?:_?sets?)?$")
_REMARK = re.compile(
    r"(?i)not[ae]s?|todo|fixme|obs|ex[ae]mple?o?s?|ejemplos?|e\.g|input|output|name|nom[ebr]*|aut[oh]+r[es]*|date|id"
    r"|hint|usage"
)


def is_heading(words: Vocabulary, name: str, body: Line, closing: str) -> bool:
    """For a name that nothing uses. `closing` is the file's terminator, if it has one."""
    named, commas = {x.text for x in body} & words.heads, sum(x.mark == "," for x in body)
    if named and body[-1].mark == closing != "":
        return False
    declares = _DECLARATION.match(name)
    if declares or (TITLE.fullmatch(name) and not _REMARK.fullmatch(name)):
        repeats_one = len(named) == 1 and any(x.mark in BRACKETS for x in body)
        is_set = commas > 1 and len(body) < 4 * commas and body[0].mark in BRACKETS
        return is_set or bool(declares and lists_symbols(words, body) and not repeats_one)
    return bool(_REMARK.fullmatch(name)) and not name.islower() and (not named or words.is_wording(body, 3))


def lists_symbols(words: Vocabulary, body: Line) -> bool:
    """As in `Terminals = { a, b }`, `Variables: S, A` or `Start: S`."""
    symbols = [x for x in body if x.mark not in (",", "{", "}")]
    heads = all(x.text in words.heads for x in symbols) and len({x.text for x in symbols}) == len(symbols)
    return heads or at(body, 0).mark + at(body, len(body) - 1).mark == "{}" or len(symbols) * 2 <= len(body) + 1


def names_sets(words: Vocabulary, line: Line) -> bool:
    return bool(_SETS.match(line[0].text)) and not words.is_used(line[0].text)


def is_working(words: Vocabulary, line: Line) -> bool:
    """A ruler, a step of a derivation, or `FIRST(E) = …`."""
    return (at(line, 1).mark == "(" and names_sets(words, line)) or is_ruler(line) or line[-1].mark in ("⇒", "⟹")
