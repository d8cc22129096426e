"""How the file writes the empty string.

A sign such as `$` means it only if the file has no ε, and has the sign only as a whole alternative, where ε would be.
"""

from collections import Counter, defaultdict

from grammar_tui.model.diagnostics import note, warning
from grammar_tui.notation.bnf.attempt import NONE, Attempt
from grammar_tui.notation.bnf.habits.lone_words import (
    EMPTY_WORDS,
    LETTERS,
    SIGNS,
    ends_lists,
    is_alphabet,
    is_among_tokens,
    is_odd,
    lone_word,
    means_empty,
)
from grammar_tui.notation.bnf.lexeme import BRACKETS, CLOSERS, Kind, Lexeme, Line, RawRule, at, between_bars

_ANYWHERE = frozenset(("ε", "ϵ", "ɛ", "epsilon", "eps"))
_ALONE = frozenset(
    ("λ", "Λ", "є", "Є", "Ɛ", "ԑ", "Ԑ", "∊", "∈", "ℇ", "\uf065", "\x0f", "Îµ", "Ε", "ℰ", "Epsilon", "EPSILON")
)
EMPTY_SIGNS = _ANYWHERE | _ALONE
_SPELT = EMPTY_WORDS | {"e", "λ"}
_KNOWN = EMPTY_WORDS | SIGNS | LETTERS
_DOUBTFUL = SIGNS | {"<>", ".", "?", "%", '"'}
_ANGLED = EMPTY_SIGNS | {"empty", "空"}


def as_answer(word: str) -> str:
    """The bare answer `none` says that there is no such word."""
    return f"'{word}'" if word == NONE else word or NONE


def choose_empty(attempt: Attempt, rules: list[RawRule], declared: set[str], listed: set[str]) -> str:
    """The word, if any. `declared` are the names of directives and markup, and `listed` the file's own terminals."""
    uses = _Uses(rules, declared)
    holders, alternatives, lone = uses.holders, uses.alternatives, uses.lone
    unlisted = _unlisted(rules, uses.heads, listed)
    ending = [word for word in lone if ends_lists(word, holders[word], alternatives)]
    likely = [
        word
        for word in (lone if not uses.signs else ())
        if (unlisted == {word} and len(word) == 1)
        or (word in ending and word not in listed)
        or (means_empty(word, holders[word], alternatives) and not (word in listed and word in LETTERS))
    ]
    likely.sort(key=lambda word: (word.lower() not in EMPTY_WORDS, -len(holders[word])))
    usual = (uses.signs[0].text or "ε") if uses.signs else next(iter(likely), "")
    others = [word for word in lone if len(word) > 5 or uses.heads.isdisjoint(word)][:6]
    answer = attempt.decide("empty", as_answer(usual), [NONE, *map(as_answer, others)])
    word = {NONE: "", as_answer(NONE): NONE}.get(answer, answer)
    meant = {word} - {"", *uses.heads}
    if "empty" not in attempt.given:
        seconds = (w for w in (*likely, *ending) if w.lower() in SIGNS | EMPTY_WORDS and len(holders[w]) > 1)
        meant.update(w for w in seconds if word == usual and (w.isalpha() or not uses.signs))  # a file may have two
        _tell(attempt, uses, word, meant)
    for bodies in alternatives.values() if meant else ():
        kind = Kind.QUOTED if "empty" not in attempt.given and is_alphabet(word, bodies) else Kind.EMPTY
        for lexeme in (x for body in bodies if lone_word(body) in meant for x in body):
            lexeme.become(kind)
    return word


class _Uses:
    """The sure signs for ε that a file has, and the words that fill whole alternatives, the likeliest first."""

    def __init__(self, rules: list[RawRule], declared: set[str]) -> None:
        self.heads = {rule.head.text for rule in rules}
        self.alternatives: dict[str, list[Line]] = defaultdict(list)
        for rule in rules:
            self.alternatives[rule.head.text] += _alternatives(rule.body)
        self.holders: dict[str, dict[str, Lexeme]] = defaultdict(dict)
        among = Counter[str]()
        for head, bodies in self.alternatives.items():
            for body in bodies:
                if word := lone_word(body):
                    self.holders[word].setdefault(head, body[0])
                else:
                    among.update(x.text for n, x in enumerate(body) if _is_among_others(body, n))
        # A stray use among other symbols does not outweigh many alone.
        mixed = {
            word for word, n in among.items() if word.lower() not in _SPELT or len(self.holders.get(word, ())) < 3 * n
        }
        signs = (x for rule in rules for x in rule.body if x.kind is Kind.EMPTY or _is_sign(x, self.heads))
        self.signs = [x for x in signs if not (x.text in mixed and x.text in _ALONE)]
        lone = (
            word for word in self.holders if word not in self.heads and word not in mixed and word not in EMPTY_SIGNS
        )
        self.lone = [word for word in lone if word not in declared or word.lower() in EMPTY_WORDS]
        self.lone.sort(key=lambda word: (word.lower() not in _KNOWN, -len(self.holders[word])))


def _tell(attempt: Attempt, uses: _Uses, answer: str, meant: set[str]) -> None:
    for word in uses.lone:
        holders = uses.holders[word]
        place = next(iter(holders.values())).span
        if word in meant:
            message = f"{word} is read as the empty string; for a terminal, quote it or give --empty none"
            sure = word.lower() in EMPTY_WORDS - {"nothing"} or (word.lower() in SIGNS and len(holders) > 1)
            sure &= word == answer and not is_among_tokens(holders, uses.alternatives)
            attempt.say((note if sure else warning)("empty", message, place))
        elif word.lower() in EMPTY_WORDS - {"<>"} or (
            word in _DOUBTFUL and not word.isalpha() and not uses.signs and is_odd(word, holders, uses.alternatives)
        ):
            attempt.say(warning("misspelt", f"{word} is read as a terminal; --empty {word} reads it as ε", place, word))


def mark_empty(attempt: Attempt, rules: list[RawRule], word: str) -> None:
    """Once words are split and operators known."""
    heads, given = {rule.head.text for rule in rules}, "empty" in attempt.given
    for rule in rules:
        for index, x in enumerate(rule.body):
            if x.kind in (Kind.QUOTED, Kind.MARK) or x.text in heads:
                continue
            usual = _is_sign(x, heads) and (x.text not in _ALONE or _is_alone(rule.body, index))
            if given and (not word or (x.text.isascii() and x.text != word)):
                usual = False
            if usual or (x.text == word != "" and (word not in _ALONE or given or _is_alone(rule.body, index))):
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
