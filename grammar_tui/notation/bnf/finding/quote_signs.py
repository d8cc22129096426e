"""Which quote signs quote nothing, and are terminals."""

import re

from grammar_tui.model.diagnostics import warning
from grammar_tui.notation.bnf.attempt import NONE, Attempt
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme
from grammar_tui.notation.bnf.scan.names import left_sides, normal_name

MOST_TEXT = 100_000  # characters that are looked at to decide

_QUOTED = r"""'[^'\n]*'|"[^"\n]*"|[“”][^“”\n]*[“”]|[‘’][^‘’\n]*[‘’]"""
_MARKED = re.compile(rf"{_QUOTED}|<[^<>\n]+>")
_NAMED_QUOTE = re.compile(r"""(?m)^[^'"“”\n]{1,80}(?:->|→|::=)[ \t]*(['"“”])[ \t]*$""")  # a whole right side
_LISTED = re.compile(r"(?m)\| ?([^\w\s|])(?= ?\|| *$)")
_WRAPPED = re.compile(r" ?[{\[]? ?<(?P<name>[^<>\n]{1,80})>[*+]? ?[}\]]?[*+]? ?")
_TOKEN = re.compile(r"(?i) (?:id|idf|ident\w*|str(?:ing)?|char(?:acter)?s?|text)[*+]? ")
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
    terminals = [sign for sign in present if sign in odd or _are_terminals(text, sign)]
    answer = attempt.decide("quotes", without(terminals), others, [without(spaced)])
    return "".join(sign for sign in present if sign not in answer)


def wrapping_quotes(attempt: Attempt, lexemes: list[Lexeme]) -> set[int]:
    """The places of those in `"<chars>"` or `" chars "`."""
    text, quoted = attempt.text, [x for x in lexemes if x.kind is Kind.QUOTED]
    padded = [x for x in quoted if x.text[0] == " " == x.text[-1] and x.text.strip()]
    angled = [(x, match["name"]) for x in quoted if (match := _WRAPPED.fullmatch(x.text)) and "</" not in text]
    if not (padded or angled) or attempt.fixed("quotes") is not None:
        return set()
    in_angles, names = left_sides(text)
    # A file without any bare terminal means its quotes, as does one for XML.
    bare = _has_bare_terminal(text)
    found = [x for x, name in angled if bare and normal_name(name) in in_angles and not _is_own(text, x, f"<{name}>")]
    if bare and not any(x.text.isalnum() for x in quoted):
        found += [x for x in padded if _TOKEN.fullmatch(x.text) and not _is_own(text, x, x.text.strip())]
    holding = [x for x in padded if _holds_names(x.text, in_angles, names) and not _is_own(text, x, x.text.strip())]
    if len({*map(id, found), *map(id, holding)}) >= len(padded):  # else the blanks are a habit
        found += holding
    if found:
        said = warning("notation", "these quotes are read as terminals, around the symbols", found[0].span)
        if not any(known.message == said.message for known in attempt.diagnostics):  # the text may be scanned twice
            attempt.say(said)
    return {at for x in found for at in (x.start, x.end - 1)}


def _holds_names(inside: str, in_angles: frozenset[str], names: frozenset[str]) -> bool:
    words = re.findall(r"<([^<>]+)>|(\w[-\w]*)", inside)
    known = sum(angled in in_angles if angled else bare in names and bare not in in_angles for angled, bare in words)
    return known * 2 > len(words)


def listed_signs(text: str) -> set[int]:
    """The places of quotes and comment marks that are just one more in a list such as `+ | - | * | ' | #`, or alone."""
    found = {match.start(1) for match in _NAMED_QUOTE.finditer(text)}
    for line in re.finditer(r"(?m)^.*\|.*$", text):
        masked = re.sub(r"""(['"`])\|\|?\1""", lambda bar: "x" * len(bar[0]), line[0])
        signs = list(_LISTED.finditer(masked))
        if sum(match[1] not in "'\"`" for match in signs) > 3:
            found |= {line.start() + match.start(1) for match in signs if match[1] in "'\"`#"}
    return found


def _is_own(text: str, quoted: Lexeme, name: str) -> bool:
    """Whether the name also stands bare on this line, as in `<tag> ::= "<tag>"`."""
    start = max(text.rfind("\n", max(quoted.start - 500, 0), quoted.start), quoted.start - 500, 0)
    line = re.sub(_QUOTED, "", text[start : quoted.end + 500].lstrip("\n").partition("\n")[0])
    return name in line if name[0] == "<" else name in re.findall(r"[-\w]+", line)


def _has_bare_terminal(text: str) -> bool:
    names, bodies = left_sides(text)[1], (body for _, body in _RULE_LINE.findall(text[:MOST_TEXT]))
    words = (word for body in bodies for word in re.findall(r"\w+|[^\s|\w]", _MARKED.sub(" ", body)))
    return any(word not in names and word not in "ε()[]{}*+?" for word in words)


def _are_terminals(text: str, sign: str) -> bool:
    """Whether the rules have this sign only around names, as in `" chars "`, or alone between bars."""
    names, found = None, False
    for head, body in _RULE_LINE.findall(text[:MOST_TEXT]):
        *pieces, last = (re.sub(r"(?<=\w)'(?!\w)", "", body) if _is_primed(body, sign) else body).split(sign)
        if sign in head and pieces:
            return False
        if len(pieces) % 2:
            alone = re.match(r"\s*(?:[|)]|$)|<\w", last) and pieces[-1].rstrip()[-1:] in "|("
            if not (alone or (pieces[-1][-1:] + last[:1]).isspace()):
                return False
            found |= bool(alone and "|" in body)
        for inside in filter(str.strip, pieces[1::2]):
            names = names or left_sides(text)[1]
            if not _wraps(inside, names - {head.strip(" \t<>")}):
                return False
            found |= "|" not in inside
    return found and _has_bare_terminal(text)


def _is_primed(body: str, sign: str) -> bool:
    return sign == "'" and not re.search(r"(?<!\w)'\S{0,80}\w'", body)


def _wraps(inside: str, names: frozenset[str]) -> bool:
    if re.fullmatch(r"\{.{10,}\}| [ |]*(?:[A-Z]\w*[*+]?[ |]+)?", inside):  # prose, or a token between blanks
        return True
    words = re.findall(r"<([^<>]+)>|(\w[-\w]*)", inside)
    shown = re.search(r"^ .* $|\w[*+]$|^\{.*\}$", inside)
    return bool(shown and words) and all(angled + bare in names for angled, bare in words)
