"""Words with a sign or a number: `#include` and `KEYWORD(if)` are one terminal each, and `S1` may be a use of S."""

import re
from collections import Counter

from grammar_tui.model.diagnostics import warning
from grammar_tui.notation.bnf.attempt import NONE, Attempt
from grammar_tui.notation.bnf.habits.dialect import NAMED_BRACKET
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme, Line, RawRule, at, between_bars

_SUBSCRIPTED = re.compile(r"(.*[^\W\d_])_?[0-3₀-₃]")
_USES, _OWN = "a use of the name", "a symbol of its own"
_SIGILS = ("#", "@", "$", "<?")


def join_signed_words(rules: list[RawRule]) -> None:
    uses = Counter(x.text for rule in rules for x in rule.body)
    if any(uses[sigil[-1]] for sigil in _SIGILS):
        found = [(rule.body, place) for rule in rules for place in _signed_words(rule.body)]
        signed, heads = Counter(body[end].text for body, (_, end) in found), {rule.head.text for rule in rules}
        for body, (start, end) in reversed(found):
            if (signed[word := body[end].text] == uses[word] or len(signed) > 4) and word not in heads:
                text = "".join(x.text for x in body[start : end + 1])
                body[start : end + 1] = [body[start].through(body[end], Kind.WORD, text)]


def read_subscripts(attempt: Attempt, rules: list[RawRule]) -> None:
    """`S -> S1 ; S2`, where the numbers only tell the uses apart."""
    heads = {rule.head.text for rule in rules}
    words: list[tuple[Lexeme, str]] = []
    pairs = False  # whether one alternative has two such
    for rule in rules:
        for alternative in between_bars(rule.body):
            matches = (
                (x, _SUBSCRIPTED.fullmatch(x.text)) for x in alternative if x.kind is Kind.WORD and x.text not in heads
            )
            found = [(x, match[1]) for x, match in matches if match and match[1] in heads]
            pairs |= len({x.text for x, _ in found}) > len({name for _, name in found})
            words += found
    if not words:
        return
    acts = attempt.guesses["actions"].answer != NONE if "actions" in attempt.guesses else False
    if attempt.decide("subscripts", _USES if pairs or acts else _OWN, (_USES, _OWN)) == _USES:
        first, name = words[0]
        attempt.say(warning("misspelt", f"{first.text} has no rule, and is read as {name}", first.span, first.text))
        for word, name in words:
            word.become(Kind.WORD, name)


def _signed_words(body: Line) -> list[tuple[int, int]]:
    """As `#include`: where each begins, and where its word is."""
    return [
        (n - len(sigil), n)
        for n, word in enumerate(body)
        if word.kind is Kind.WORD and not word.spaced and len(word.text) > 1
        for sigil in _SIGILS
        if "".join(at(body, k).mark for k in range(n - len(sigil), n)) == sigil
    ]


def join_valued_tokens(rules: list[RawRule]) -> None:
    """`KEYWORD(if)` is one terminal, if KEYWORD has several values, and the file names its own parentheses."""
    heads, found = {rule.head.text for rule in rules}, []
    for body in (rule.body for rule in rules if any(x.mark == "(" and not x.spaced for x in rule.body)):
        found += [(body, n, end) for n, x in enumerate(body) if x.text not in heads and (end := _value_end(body, n))]
    if not found or not any(NAMED_BRACKET.fullmatch(x.text) for rule in rules for x in rule.body):
        return
    values = Counter(body[n].text for body, n, _ in found)
    for body, n, end in reversed(found):
        if values[body[n].text] > 1:
            body[n : end + 1] = [body[n].through(body[end], Kind.WORD, "".join(x.text for x in body[n : end + 1]))]


def _value_end(body: Line, index: int) -> int:
    end = next((n for n in range(index + 3, index + 6) if at(body, n).mark == ")"), 0)
    tight = all(not x.spaced for x in body[index + 1 : end + 1]) and sum(x.is_atom for x in body[index + 2 : end]) < 2
    return end if body[index].kind is Kind.WORD and at(body, index + 1).mark == "(" and tight else 0
