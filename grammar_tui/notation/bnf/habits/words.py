"""Words whose part the rest of the file decides: keywords that share a rule's name, and words with a sign."""

import re
from collections import Counter, defaultdict
from itertools import pairwise

from grammar_tui.model.diagnostics import note, warning
from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme, Line, RawRule, at

_KEYWORDS = frozenset(
    """if else elif while for do loop repeat switch case return break continue print read write call goto import class
    function def let var const""".split()
)
_SIGILS = ("#", "@", "$", "<?")


def settle_words(attempt: Attempt, rules: list[RawRule]) -> None:
    _own_keywords(attempt, rules)
    _bracketless_names(attempt, rules)
    uses = Counter(x.text for rule in rules for x in rule.body)
    if any(uses[sigil[-1]] for sigil in _SIGILS):
        found = [(rule.body, place) for rule in rules for place in _signed_words(rule.body)]
        signed, heads = Counter(body[end].text for body, (_, end) in found), {rule.head.text for rule in rules}
        for body, (start, end) in reversed(found):
            if signed[word := body[end].text] == uses[word] and word not in heads:
                text = "".join(x.text for x in body[start : end + 1])
                body[start : end + 1] = [body[start].through(body[end], Kind.WORD, text)]


def _signed_words(body: Line) -> list[tuple[int, int]]:
    """As `#include`: where each begins, and where its word is."""
    return [
        (n - len(sigil), n)
        for n, word in enumerate(body)
        if word.kind is Kind.WORD and not word.spaced and len(word.text) > 2
        for sigil in _SIGILS
        if "".join(at(body, k).mark for k in range(n - len(sigil), n)) == sigil
    ]


def _own_keywords(attempt: Attempt, rules: list[RawRule]) -> None:
    """In `while -> while cond do stmt`, the rule could otherwise never end."""
    openers: dict[str, list[Lexeme]] = defaultdict(list)
    for rule in (rule for rule in rules if rule.head.kind is Kind.WORD and rule.head.text in _KEYWORDS):
        bars = (n for n, x in enumerate(rule.body) if x.mark == "|")
        openers[rule.head.text] += [at(rule.body, n + 1) for n in (-1, *bars)]
    for name, words in openers.items():
        if all(x.kind is Kind.WORD and x.text == name for x in words):
            attempt.say(
                warning(
                    "notation",
                    f"this {name} is read as a keyword, since its rule could never end otherwise",
                    words[0].span,
                )
            )
            for word in words:
                word.become(Kind.QUOTED)


def _bracketless_names(attempt: Attempt, rules: list[RawRule]) -> None:
    """Where the terminals are quoted, or no keyword looks like it, a bare `expr` can only mean `<expr>`."""
    heads = {rule.head.text for rule in rules if rule.head.kind is Kind.ANGLE}
    lexemes = [(rule.head.text, x) for rule in rules for x in rule.body] if heads else []
    if not any(x.kind is Kind.ANGLE for _, x in lexemes):  # then the brackets belong to the left sides alone
        return
    keywords = sum(x.kind is Kind.QUOTED and len(x.text) > 1 and not x.text.isdigit() for _, x in lexemes)
    bare = [(head, x) for head, x in lexemes if x.kind is Kind.WORD]
    crowded = {x.line for (_, a), (_, x) in pairwise(lexemes) if a.kind is x.kind is Kind.WORD}  # so it may be prose
    # A name that nothing else leads to, and whose own rule does not show the word to be a keyword.
    lost = heads - {x.text for head, x in lexemes if (x.kind is Kind.ANGLE) != (x.text == head)} - {rules[0].head.text}
    for head, word in bare:
        unlike_keyword = re.search(r"[a-z][-_][a-z]|[a-z][A-Z]|[\u4e00-\u9fff]{3}", word.text)
        if (
            word.text in heads
            and word.text != head
            and word.line not in crowded
            and (keywords > 3 * len(bare) or unlike_keyword or word.text in lost)
        ):
            attempt.say(note("layout", f"{word.text} is read as <{word.text}>", word.span))
            word.become(Kind.ANGLE)
