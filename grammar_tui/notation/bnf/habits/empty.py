"""How the file writes the empty string.

A sign such as `$` means it only if the file has no ε, and has the sign only as a whole alternative, where ε would be.
"""

import re
from collections import defaultdict
from collections.abc import Container

from grammar_tui.model.diagnostics import note, warning
from grammar_tui.notation.bnf.attempt import NONE, Attempt
from grammar_tui.notation.bnf.lexeme import BRACKETS, CLOSERS, Kind, Lexeme, Line, RawRule, at, between_bars

_ANYWHERE = frozenset(("ε", "ϵ", "ɛ", "epsilon", "eps"))
_ALONE = frozenset(
    ("λ", "Λ", "є", "Є", "Ɛ", "ԑ", "Ԑ", "∊", "∈", "ℇ", "\uf065", "\x0f", "Îµ", "Ε", "ℰ", "Epsilon", "EPSILON")
)
EMPTY_SIGNS = _ANYWHERE | _ALONE
# These three are in lower case, and ever less likely to mean it.
EMPTY_WORDS = frozenset(
    """empty lambda lamda epsilon eps epsilo epslon epsylon nothing rien vide vazio vazia vacío vacio vacía vacia nada
    vuoto leer leeg tyhjä pusty prázdné boş kosong kong rỗng пусто пустая эпсилон 空 空串 € ξ з <>""".split()
)
_VOID = frozenset("vide vazio vacío vacio vuoto leer nada".split())  # which are also keywords
_TOKEN = re.compile(r"(?i)id|num|int|name|nom|var|str|lit|const|dig|char|eof|end|semi|term|atom|word|val|^\W|.{9}")
_ANGLED = EMPTY_SIGNS | {"empty", "空"}
_SIGNS = frozenset("null nulo nul $ # ~ @ & ^ ` \\ £ § ∅ ø φ ϕ".split())
_LETTERS = frozenset("å e ep l nil none _ ! %".split())


def choose_empty(attempt: Attempt, rules: list[RawRule], declared: set[str], listed: set[str]) -> str:
    """`declared` are the names of directives and markup, and `listed` the terminals that the file itself lists."""
    heads = {rule.head.text for rule in rules}
    alternatives: dict[str, list[Line]] = defaultdict(list)
    for rule in rules:
        alternatives[rule.head.text] += _alternatives(rule.body)
    holders: dict[str, dict[str, Lexeme]] = defaultdict(dict)
    in_sequences = set()
    for head, bodies in alternatives.items():
        for body in bodies:
            if word := _word(body):
                holders[word].setdefault(head, body[0])
            else:
                in_sequences |= {x.text for n, x in enumerate(body) if _is_among_others(body, n)}
    signs = [x for rule in rules for x in rule.body if x.kind is Kind.EMPTY or _is_sign(x, heads)]
    signs = [x for x in signs if x.text not in in_sequences & _ALONE]
    lone = [word for word in holders if word not in heads and word not in in_sequences and word not in EMPTY_SIGNS]
    lone = [word for word in lone if word not in declared or word.lower() in EMPTY_WORDS]
    unlisted = _unlisted(rules, heads, listed)
    likely = [
        word
        for word in (lone if not signs else ())
        if (unlisted == {word} and len(word) == 1)
        or (_means_empty(word, holders[word], alternatives) and not (word in listed and word in _LETTERS))
    ]
    likely.sort(key=lambda word: (word.lower() not in EMPTY_WORDS, -len(holders[word])))
    usual = (signs[0].text or "ε") if signs else likely[0] if likely else NONE
    lone.sort(key=lambda word: (word.lower() not in EMPTY_WORDS | _SIGNS | _LETTERS, -len(holders[word])))
    answer = attempt.decide(
        "empty", usual, [NONE, *[word for word in lone if len(word) > 5 or heads.isdisjoint(word)][:6]]
    )
    for word in lone if "empty" not in attempt.given else ():
        place = next(iter(holders[word].values())).span
        if word == answer:
            message = f"{word} is read as the empty string; for a terminal, quote it or give --empty none"
            sure = word.lower() in EMPTY_WORDS - {"nothing"} or (word.lower() in _SIGNS and len(holders[word]) > 1)
            sure &= not _is_among_tokens(holders[word], alternatives)
            attempt.say((note if sure else warning)("empty", message, place))
        elif word.lower() in EMPTY_WORDS - {"<>"} or (
            word in _SIGNS | {"<>"} and not word.isalpha() and not signs and _is_odd(word, holders[word], alternatives)
        ):
            attempt.say(warning("misspelt", f"{word} is read as a terminal; --empty {word} reads it as ε", place, word))
    for body in (body for bodies in alternatives.values() for body in bodies if _word(body) == answer != NONE):
        for lexeme in body if answer not in heads else ():
            lexeme.become(Kind.EMPTY)
    return answer


def mark_empty(attempt: Attempt, rules: list[RawRule], word: str) -> None:
    """Once words are split and operators known."""
    heads, given = {rule.head.text for rule in rules}, "empty" in attempt.given
    for rule in rules:
        for index, x in enumerate(rule.body):
            if x.kind in (Kind.QUOTED, Kind.MARK) or x.text in heads:
                continue
            usual = _is_sign(x, heads) and (x.text not in _ALONE or _is_alone(rule.body, index))
            if given and (word == NONE or (x.text.isascii() and x.text != word)):
                usual = False
            if usual or (x.text == word != NONE and (word not in _ALONE or given or _is_alone(rule.body, index))):
                x.become(Kind.EMPTY)


def _is_sign(lexeme: Lexeme, heads: set[str]) -> bool:
    if lexeme.kind is Kind.QUOTED or lexeme.text in heads:
        return False
    return lexeme.text in (_ANGLED if lexeme.kind is Kind.ANGLE else EMPTY_SIGNS)


def _is_alone(body: Line, index: int) -> bool:
    before, after = at(body, index - 1), at(body, index + 1)
    opens = not index or before.mark in ("|", *BRACKETS)
    return opens and (index + 1 == len(body) or after.mark in ("|", *CLOSERS) or after.text == "%prec") and (
        "|" in (before.mark, after.mark) or not index
    )  # fmt: skip


def _is_among_others(body: Line, index: int) -> bool:
    """The halves of `&&` or `!=` are no signs of their own."""
    lexeme, before, after = body[index], at(body, index - 1), at(body, index + 1)
    joined = (lexeme.mark in (before.mark, "=") and not lexeme.spaced) or (
        after.mark in (lexeme.mark, "=") and not after.spaced
    )
    return lexeme.kind is not Kind.QUOTED and not _is_alone(body, index) and not (lexeme.mark and joined)


def _unlisted(rules: list[RawRule], heads: set[str], listed: set[str]) -> set[str]:
    """The words and signs that the file's own list of terminals does not cover."""
    texts = {x.text for rule in rules for x in rule.body if x.mark != "|"} - heads - listed if listed else set()
    letters = set("".join(listed)) | {head for head in heads if len(head) == 1}
    return {text for text in texts if not letters.issuperset(text) or (len(text) == 1 and text.isalnum())}


def _alternatives(body: Line) -> list[Line]:
    return [part[:-2] if at(part, len(part) - 2).text == "%prec" else part for part in between_bars(body)]


def _word(body: Line) -> str:
    """The alternative's text, if it is one bare word or sign."""
    if len(body) == 3 and body[0].mark + body[2].mark in ("()", "[]") and body[1].text.lower() in ("empty", "nothing"):
        return body[1].text
    if " ".join(x.text for x in body[:3]).lower() in ("empty string", "the empty string") and len(body) < 4:
        return "empty"
    if len(body) == 2 and body[0].mark + body[1].mark == "<>" and not body[1].spaced:
        return "<>"
    return body[0].text if len(body) == 1 and (body[0].is_name or body[0].mark) else ""


def _is_odd(sign: str, holders: dict[str, Lexeme], alternatives: dict[str, list[Line]]) -> bool:
    """Whether it stands beside no other sign, as an operator would."""
    beside = [[body for body in alternatives[head] if _word(body) != sign] for head in holders]
    return any(others and not any(all(x.mark for x in body) for body in others) for others in beside)


def _has_head(body: Line, heads: Container[str]) -> bool:
    return any(x.text in heads or (len(x.text) < 9 and any(c.isupper() and c in heads for c in x.text)) for x in body)


def _means_empty(word: str, holders: dict[str, Lexeme], alternatives: dict[str, list[Line]]) -> bool:
    if re.fullmatch(r"(?i)(?:t|tk|tok|token)_(?:eps|epsilon|empty|lambda)|î", word):
        return True
    if word.lower() in EMPTY_WORDS and word != "<>":
        return not (word.lower() in _VOID and _is_among_tokens(holders, alternatives))
    if len(holders) == 1 and all(head.lower() in EMPTY_WORDS for head in holders) and word.lower() in _SIGNS | _LETTERS:
        return True  # as in  empty -> #
    if len(holders) == 1 and word.lower() in _SIGNS | _LETTERS and _is_base(word, next(iter(holders)), alternatives):
        return False
    if (
        len(holders) > (6 if len(word) == 1 else 3)
        and not _TOKEN.search(word)
        and sum(_has_head(body, {head}) for head in holders for body in alternatives[head])
        > (6 if len(word) == 1 else 2)
    ):
        return True  # no terminal ends so many lists and stands nowhere else
    foreign = len(word) == 1 and not word.isascii() and not word.isalnum()  # as a font's ε may be pasted
    if word.lower() not in _SIGNS | _LETTERS | {"<>"} and not foreign:
        return False
    tails = options = 0
    for head in holders:
        others = [body for body in alternatives[head] if body and _word(body) != word]
        tokens = [b for b in others if not _has_head(b, alternatives) and (len(b) == 1 or all(x.mark for x in b))]
        tails += any(_has_head(body, alternatives) for body in others) and not tokens
        # In a list of operators or of constants, it is one more.
        listed = len(tokens) > 2 or any(body[0].mark or body[0].text in ("true", "false") for body in tokens)
        options += (bool(others) or len(holders) > 2) and not listed  # nobody gives a terminal three names
    if word.lower() not in _LETTERS:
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
    return (
        options > 1 or (word in "å_" and len(next(iter(holders))) == 1)
    ) and tails > 0  # å is ε in the Greek code page


def _is_base(word: str, head: str, alternatives: dict[str, list[Line]]) -> bool:
    """Whether it is the centre of `aSa | bSb | #`, the operand of `E + E | e`, or the `null` among expressions."""
    others = ["".join(x.text for x in body) for body in alternatives[head] if body and _word(body) != word]
    mirrored = len(others) > 1 and all(len(text) == 3 and text[0] == text[2] and text[1] == head for text in others)
    infix = word.isalpha() and all(text.startswith(head) and text.endswith(head) for text in others)
    return (
        mirrored
        or infix
        or (len(word) > 2 and len(head) > 1 and len(others) > 1 and not all(head in text for text in others))
    )


def _is_among_tokens(holders: dict[str, Lexeme], alternatives: dict[str, list[Line]]) -> bool:
    """Whether it stands once, in a list of single words."""
    siblings = alternatives[next(iter(holders))]
    lone = (len(body) == 1 and body[0].is_name and not _has_head(body, alternatives) for body in siblings)
    return len(holders) == 1 and len(siblings) > 2 and all(lone)
