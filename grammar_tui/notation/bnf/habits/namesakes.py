"""A bare word that is spelt like a nonterminal: a keyword of that name, or the nonterminal without its brackets."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from grammar_tui.model.diagnostics import note, warning
from grammar_tui.notation.bnf.attempt import MOST_WARNINGS, Attempt
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme, Line, RawRule, at, between_bars

_KEYWORDS = frozenset(
    """if else elif while for do loop repeat switch case return break continue print read write call goto import class
    function def let var const program procedure module package struct enum try throw assert""".split()
)
_TYPES = frozenset("int integer float double real char string bool boolean void long short".split())
_TOKEN_NAME = re.compile(r"(?i)^(?:t|tk|tok|kw)_|_(?:kw|tk|tok|token|keyword)$")


def settle_namesakes(attempt: Attempt, rules: list[RawRule]) -> None:
    alternatives: dict[str, list[Line]] = defaultdict(list)
    for rule in rules:
        alternatives[rule.head.text] += between_bars(rule.body)
    bare = {rule.head.text for rule in rules if rule.head.kind is Kind.WORD}
    uses = Counter(x.text for rule in rules for x in rule.body if x.text != rule.head.text)
    shared = {name for name in bare if uses[name] > 1}
    keywords = [found for head, parts in alternatives.items() for found in _keywords(head, parts, bare, shared)]
    for word, reason in keywords[:MOST_WARNINGS]:
        attempt.say(warning("notation", f"this {word.text} is read as a terminal, since {reason}", word.span))
    for word, _ in keywords:
        word.become(Kind.QUOTED)
    _token_classes(rules)
    if angled := {rule.head.text for rule in rules if rule.head.kind is Kind.ANGLE}:
        _half_brackets(attempt, rules, angled)
    if angled and any(x.kind is Kind.ANGLE for rule in rules for x in rule.body):  # else only left sides have brackets
        _bracketless_names(attempt, rules, angled)


def _keywords(head: str, alternatives: list[Line], heads: set[str], shared: set[str]) -> Iterator[tuple[Lexeme, str]]:
    """The words that are terminals here, each with the reason. The `shared` names have other uses that lead to them."""
    openers = [at(part, 0) for part in alternatives]
    lone = [part[0] for part in alternatives if len(part) == 1 and part[0].kind is Kind.WORD]
    named = [x for x in lone if x.text in heads and x.text != head]
    if head in heads and head in _KEYWORDS and all(x.kind is Kind.WORD and x.text == head for x in openers):
        yield from ((x, "its rule could never end otherwise") for x in openers)
    elif named and len(alternatives) == 1:
        word = named[0].text
        if (head == word.upper() and word in shared) or _TOKEN_NAME.sub("", head).lower() == word != head.lower():
            yield from ((x, "this rule names its token") for x in named if len(word) > 1)
    elif named:
        if sum(x.text in _TYPES and x.text not in heads for x in lone) > 1 and re.search(r"(?i)t[yi]p", head):
            yield from ((x, "it stands in a list of types") for x in named if x.text in _TYPES and x.text in shared)
        letters = {ord(x.text) for x in lone if len(x.text) == 1 and x.text not in heads}
        for x in (x for x in named if len(x.text) == 1):
            if len(letters) > 19 and not letters.isdisjoint((ord(x.text) - 1, ord(x.text) + 1)):
                yield x, "it stands in a list of letters"


def _token_classes(rules: list[RawRule]) -> None:
    """`<int>` without a rule is any integer, where `"int"` is the keyword."""
    lexemes = [x for rule in rules for x in rule.body]
    keywords = {x.text for x in lexemes if x.kind is Kind.QUOTED} - {rule.head.text for rule in rules}
    for name in (x for x in lexemes if x.kind is Kind.ANGLE and x.text in keywords):
        name.become(Kind.ANGLE, f"<{name.text}>")


def _half_brackets(attempt: Attempt, rules: list[RawRule], angled: set[str]) -> None:
    """`<expr` or `expr>`, where there is a rule for `<expr>`."""
    for body in (rule.body for rule in rules):
        for index in range(len(body) - 1, -1, -1):
            name, after = at(body, index), at(body, index + 1)
            if name.kind is not Kind.WORD or name.text not in angled:
                continue
            if at(body, index - 1).mark == "/":
                continue  # a closing tag
            start = index - (at(body, index - 1).mark == "<" and not name.spaced)
            end = index + (after.mark == ">" and not after.spaced)
            following = at(body, end + 1)
            compares = not following.spaced and (following.mark == "=" or (end > index and following.kind is Kind.WORD))
            compares |= start < index and not body[start].spaced and at(body, start - 1).kind is Kind.WORD
            is_name = end - start == 2 or (len(name.text) > 2 and name.text not in _KEYWORDS and not compares)
            if end - start == 1:
                said = "and is supplied" if is_name else "so this is read as terminals"
                message = f"a bracket of <{name.text}> seems to be missing, {said}"
                attempt.say(warning("misspelt", message, body[start].span, name.text))
            if is_name and start < end:
                body[start : end + 1] = [body[start].through(body[end], Kind.ANGLE, name.text)]


def _bracketless_names(attempt: Attempt, rules: list[RawRule], angled: set[str]) -> None:
    """A bare `expr` is `<expr>`, where the terminals are marked, or no keyword looks like it."""
    lexemes = [(rule.head.text, x) for rule in rules for x in rule.body]
    bare = [(head, x) for head, x in lexemes if x.kind is Kind.WORD]
    if not any(x.text in angled for _, x in bare):
        return
    quotes = sum(x.kind is Kind.QUOTED and len(x.text) > 1 and not x.text.isdigit() for _, x in lexemes) > 3 * len(bare)
    crowded = {x.line for (_, a), (_, x) in pairwise(lexemes) if a.kind is x.kind is Kind.WORD}  # so it may be prose
    # A name that nothing else leads to, and whose own rule does not show the word to be a keyword.
    lost = angled - {x.text for head, x in lexemes if (x.kind is Kind.ANGLE) != (x.text == head)} - {rules[0].head.text}
    # Where the other terminals are quoted or in capitals, a few such words are slips.
    own = {x.text for head, x in bare if x.text == head or x.text in _KEYWORDS | _TYPES}
    small = {x.text for _, x in bare if x.text.islower()}
    marked = sum(x.kind is Kind.QUOTED or x.text.isupper() for _, x in lexemes if x.kind is not Kind.ANGLE)
    slips = small - own if small <= angled and len(small) * 3 < marked else set()
    for head, word in bare:
        if word.text not in angled or word.text == head or word.line in crowded:
            continue
        if quotes or word.text in lost or re.search(r"[a-z][-_][a-z]|[a-z][A-Z]|[\u4e00-\u9fff]{3}", word.text):
            attempt.say(note("layout", f"{word.text} is read as <{word.text}>", word.span))
            word.become(Kind.ANGLE)
        elif word.text in slips and len(word.text) > 2:
            attempt.say(
                warning("notation", f"{word.text} is read as <{word.text}>; quote it for a terminal", word.span)
            )
            word.become(Kind.ANGLE)
