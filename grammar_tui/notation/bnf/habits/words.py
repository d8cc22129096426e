"""Words whose part the rest of the file decides: keywords that share a rule's name, and words with a sign."""

import re
from collections import Counter, defaultdict
from itertools import pairwise

from grammar_tui.model.diagnostics import note, warning
from grammar_tui.notation.bnf.attempt import NONE, Attempt
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme, Line, RawRule, at, between_bars

_KEYWORDS = frozenset(
    """if else elif while for do loop repeat switch case return break continue print read write call goto import class
    function def let var const program procedure module package struct enum try throw assert""".split()
)
_SUBSCRIPTED = re.compile(r"(.*[^\W\d_])_?[0-3₀-₃]")
_USES, _OWN = "a use of the name", "a symbol of its own"
_SIGILS = ("#", "@", "$", "<?")


def settle_words(attempt: Attempt, rules: list[RawRule]) -> None:
    _own_keywords(attempt, rules)
    _token_classes(rules)
    _bracketless_names(attempt, rules)
    uses = Counter(x.text for rule in rules for x in rule.body)
    if any(uses[sigil[-1]] for sigil in _SIGILS):
        found = [(rule.body, place) for rule in rules for place in _signed_words(rule.body)]
        signed, heads = Counter(body[end].text for body, (_, end) in found), {rule.head.text for rule in rules}
        for body, (start, end) in reversed(found):
            if signed[word := body[end].text] == uses[word] and word not in heads:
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
        if word.kind is Kind.WORD and not word.spaced and len(word.text) > 2
        for sigil in _SIGILS
        if "".join(at(body, k).mark for k in range(n - len(sigil), n)) == sigil
    ]


def _token_classes(rules: list[RawRule]) -> None:
    """`<int>` without a rule is any integer, where `"int"` is the keyword."""
    lexemes = [x for rule in rules for x in rule.body]
    keywords = {x.text for x in lexemes if x.kind is Kind.QUOTED} - {rule.head.text for rule in rules}
    for name in (x for x in lexemes if x.kind is Kind.ANGLE and x.text in keywords):
        name.become(Kind.ANGLE, f"<{name.text}>")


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
