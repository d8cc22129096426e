"""Which quote signs quote nothing, and are terminals."""

import re

from grammar_tui.notation.bnf.attempt import NONE, Attempt
from grammar_tui.notation.bnf.scan.names import left_sides

MOST_TEXT = 100_000  # characters that are looked at to decide

_MARKED = re.compile(r"""'[^'\n]*'|"[^"\n]*"|<[^<>\n]+>""")
_RULE_LINE = re.compile(r"(?m)^(?:[ \t]*(?=\|)|([^\n#/]{1,80}?)(?:->|→|:?:=+|=))((?:(?!\s//|\s# ).)*)")


def quote_terminals(attempt: Attempt) -> str:
    """The quote signs that are terminals. That is likely only where each stands between blanks."""
    text = attempt.text
    present = [sign for sign in "'\"" if re.search(rf"(?<![\w']){sign}", text)]
    if not present:
        return ""
    spaced = [
        s for s in present if not re.search(rf"(?<![\w']){s}[^\s|;]|[^\w\s']{s}|{s} {s}" + r'|\w"' * (s == '"'), text)
    ]
    # A single one after other symbols is more likely a slip.
    spaced = [
        s
        for s in spaced
        if len(re.findall(rf"(?<!\S){s}", text)) > 1 or re.search(rf"[>=→|:]\s+{s}[ \t]*(?:\||$)", text, re.M)
    ]
    odd = [sign for sign in spaced if any(line.split().count(sign) % 2 for line in text.split("\n"))]

    def without(signs: list[str]) -> str:
        return " ".join(sign for sign in present if sign not in signs) or NONE

    others = [without([]), NONE, *(without([sign]) for sign in present)]
    # Quotes are not padded with blanks on both sides where no other quotes are used.
    padded = [sign for sign in spaced if sign in odd or spaced == present]
    padded += [sign for sign in present if _are_terminals(text, sign)]
    answer = attempt.decide("quotes", without(padded), others, [without(spaced)])
    return "".join(sign for sign in present if sign not in answer)


def _are_terminals(text: str, sign: str) -> bool:
    """Whether the rules have this sign only around nonterminals, as in `"<chars>"`, or alone between bars."""
    rules, names, found = _RULE_LINE.findall(text[:MOST_TEXT]), None, False
    for head, body in rules:
        *pieces, last = (re.sub(r"(?<=\w)'(?!\w)", "", body) if _is_primed(body, sign) else body).split(sign)
        if len(pieces) % 2:
            if not (re.match(r"\s*(?:[|)]|$)|<\w", last) and pieces[-1].rstrip()[-1:] in "|(") or sign in head:
                return False
            found |= "|" in body
        for inside in filter(str.strip, pieces[1::2]):
            names = names or left_sides(text)[1]
            if sign in head or not _wraps(inside, names - {head.strip(" \t<>")}):
                return False
            found |= "|" not in inside
    # A file that has no bare terminal at all means its quotes.
    bare = (word for _, body in rules for word in re.findall(r"\w+|[^\s|\w]", _MARKED.sub(" ", body)))
    return found and any(word not in (names or ()) and word != "ε" for word in bare)


def _is_primed(body: str, sign: str) -> bool:
    return sign == "'" and not re.search(r"(?<!\w)'\S*\w'", body)


def _wraps(inside: str, names: set[str]) -> bool:
    if re.fullmatch(r"\{.{10,}\}| [ |]*(?:[A-Z_]+[*+]?[ |]+)?", inside):  # prose, or a token between blanks
        return True
    words = re.findall(r"<([^<>]+)>|(\w[-\w]*)", inside)
    shown = "<" in inside or re.search(r"^ .* $|\w[*+]$|^\{.*\}$", inside)
    return bool(shown and words) and all(angled + bare in names for angled, bare in words)
