"""Whether a word or sign that only ever fills an alternative is a terminal, or stands for ε.

`holders` are the nonterminals that have it so, each with its first place.
"""

import re
from collections.abc import Container

from grammar_tui.notation.bnf.lexeme import Lexeme, Line

# EMPTY_WORDS, SIGNS and LETTERS are in lower case, and ever less likely to mean it.
EMPTY_WORDS = frozenset(
    """empty emp lambda lamda epsilon eps nullstr emptystring epsilo epslon epsylon nothing rien vide
    vazio vazia vacío vacio vacía vacia nada vuoto leer leeg tyhjä pusty prázdné boş kosong kong rỗng пусто
    пустая эпсилон 空 空串 € ξ з <>""".split()
)
_VOID = frozenset("vide vazio vacío vacio vuoto leer nada".split())  # which are also keywords
SIGNS = frozenset("null nulo nul $ # ~ @ & ^ ` \\ £ § ∅ ø φ ϕ ʎ ƛ ē".split())
LETTERS = frozenset("å e ep l nil none _ ! %".split())


def lone_word(body: Line) -> str:
    """The alternative's text, if it is one bare word or sign."""
    if len(body) == 3 and body[0].mark + body[2].mark in ("()", "[]") and body[1].text.lower() in ("empty", "nothing"):
        return body[1].text
    if " ".join(x.text for x in body[:3]).lower() in ("empty string", "the empty string") and len(body) < 4:
        return "empty"
    if len(body) == 2 and body[0].mark + body[1].mark == "<>" and not body[1].spaced:
        return "<>"
    return body[0].text if len(body) == 1 and (body[0].is_name or body[0].mark) else ""


def is_odd(sign: str, holders: dict[str, Lexeme], alternatives: dict[str, list[Line]]) -> bool:
    """Whether it stands beside no other sign, as an operator would."""
    beside = [[body for body in alternatives[head] if lone_word(body) != sign] for head in holders]
    return any(others and not any(all(x.mark for x in body) for body in others) for others in beside)


def _has_head(body: Line, heads: Container[str]) -> bool:
    return any(
        x.text in heads
        or (len(x.text) < 9 and any(c in heads or c[0] in heads for c in re.findall(r"[A-Z]\d?", x.text)))
        for x in body
    )


def means_empty(word: str, holders: dict[str, Lexeme], alternatives: dict[str, list[Line]]) -> bool:
    if re.fullmatch(r"(?i)(?:t|tk|tok|token)_(?:eps|epsilon|empty|lambda)|î|eps(?:i|[iy]l[oue][nm])|lamb[ie]da", word):
        return True
    if word.lower() in EMPTY_WORDS and word != "<>":
        return not (word.lower() in _VOID and is_among_tokens(holders, alternatives))
    if len(holders) == 1 and all(head.lower() in EMPTY_WORDS for head in holders) and word.lower() in SIGNS | LETTERS:
        return True  # as in  empty -> #
    if len(holders) == 1 and word.lower() in SIGNS | LETTERS and _is_base(word, next(iter(holders)), alternatives):
        return False
    foreign = len(word) == 1 and not word.isascii() and not word.isalnum()  # as a font's ε may be pasted
    if word.lower() not in SIGNS | LETTERS | {"<>"} and not foreign:
        return False
    many = len(holders) > 2 - all(len(head) == 1 for head in holders)  # nobody gives a terminal so many names
    tails = options = 0
    for head in holders:
        others = [body for body in alternatives[head] if body and lone_word(body) != word]
        tokens = [b for b in others if not _has_head(b, alternatives) and (len(b) == 1 or all(x.mark for x in b))]
        tails += any(_has_head(body, alternatives) for body in others) and not tokens
        # In a list of operators or of constants, it is one more.
        listed = len(tokens) > 2 or any(body[0].mark or body[0].text in ("true", "false") for body in tokens)
        options += (bool(others) or many) and not listed
    if word.lower() not in LETTERS:
        return (
            (tails == len(holders) == 1 and not foreign)
            or (word == "\\" and options == len(holders))
            or (options > 1 and options * 2 > len(holders) and (tails > 0 or not word.isalpha()))
        )
    symbols = {
        x.text: x for bodies in alternatives.values() for body in bodies for x in body if x.text not in alternatives
    }
    letters = {c for text, x in symbols.items() if len(text) == 1 or _has_head([x], alternatives) for c in text}
    if word == "e" and ("d" in letters or (tails == len(holders) == 1 and letters.isdisjoint("cf"))):
        return "d" not in letters  # else it is just the next letter
    unusual = word in "å_" and len(next(iter(holders))) == 1  # å is ε in the Greek code page
    only = word == "e" and len(holders) > 1 and all(len(alternatives[head]) == 1 for head in holders)
    return ((options > 1 or unusual) and tails > 0) or only


def ends_lists(word: str, holders: dict[str, Lexeme], alternatives: dict[str, list[Line]]) -> bool:
    """Whether it is all that ends lists such as `T -> + F T | word`. The less it looks like ε, the more it must end."""
    if word == "E":  # unless it is a nonterminal whose rule is missing
        named = all(len(head) > 1 for head in holders) and "D" not in alternatives
        return named and all(any(_has_head(body, alternatives) for body in alternatives[head]) for head in holders)
    if word.lower() in SIGNS | EMPTY_WORDS:
        least = 2
    elif word in ("/", "?", '"', "'", "none", "NONE") and len(holders) > 1:
        least = 1 if all(is_odd(word, {head: x}, alternatives) for head, x in holders.items()) else 4
    elif word == "e" and len(holders) > 3 and max(map(len, holders)) > 2:
        least = 2
    elif len(word) == 1 and word.isalnum() and len(holders) > 7 and len(alternatives) > 15:
        least = 4
    else:
        return False
    return sum(_is_ended(head, word, alternatives[head]) for head in holders) >= least


def _is_ended(head: str, word: str, bodies: list[Line]) -> bool:
    others = [body for body in bodies if lone_word(body) != word]
    return bool(others) and all(len(body) > 1 and body[-1].text == head != body[0].text for body in others)


def is_alphabet(letter: str, bodies: list[Line]) -> bool:
    """Whether its neighbours in the alphabet are alternatives too."""
    words = {lone_word(body) for body in bodies}
    return len(letter) == 1 and letter.isalpha() and words >= {chr(ord(letter) - 1), chr(ord(letter) + 1)}


def _is_base(word: str, head: str, alternatives: dict[str, list[Line]]) -> bool:
    """Whether it is the centre of `aSa | bSb | #`, the operand of `E + E | e`, or the `null` among expressions."""
    others = ["".join(x.text for x in body) for body in alternatives[head] if body and lone_word(body) != word]
    mirrored = len(others) > 1 and all(len(text) == 3 and text[0] == text[2] and text[1] == head for text in others)
    infix = word.isalpha() and all(text.startswith(head) and text.endswith(head) for text in others)
    return (
        mirrored
        or infix
        or (len(word) > 2 and len(head) > 1 and len(others) > 1 and not all(head in text for text in others))
    )


def is_among_tokens(holders: dict[str, Lexeme], alternatives: dict[str, list[Line]]) -> bool:
    """Whether it stands once, in a list of single words."""
    siblings = alternatives[next(iter(holders))]
    lone = (len(body) == 1 and body[0].is_name and not _has_head(body, alternatives) for body in siblings)
    return len(holders) == 1 and len(siblings) > 2 and all(lone)
