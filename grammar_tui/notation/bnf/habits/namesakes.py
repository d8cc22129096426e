"""A bare word that is spelt like a nonterminal: a keyword of that name, or the nonterminal without its brackets."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from grammar_tui.model.diagnostics import note, warning
from grammar_tui.notation.bnf.attempt import MOST_WARNINGS, Attempt
from grammar_tui.notation.bnf.finding.prose import SMALL_WORDS
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme, Line, RawRule, at, between_bars

_KEYWORDS = frozenset(
    """if else elif while for do loop repeat switch case return break continue print read write call goto import class
    function def let var const program procedure module package struct enum try throw assert""".split()
)
_TYPES = frozenset("int integer float double real char string bool boolean void long short".split())
_TOKEN_NAME = re.compile(r"(?i)^(?:t|tk|tok|kw)_|_(?:kw|tk|tok|token|keyword)$")
_OPENS_CALL = re.compile(r"(?i)\(|\w*paren\w*")


def settle_namesakes(attempt: Attempt, rules: list[RawRule]) -> None:
    alternatives: dict[str, list[Line]] = defaultdict(list)
    for rule in rules:
        alternatives[rule.head.text] += between_bars(rule.body)
    bare = {rule.head.text for rule in rules if rule.head.kind is Kind.WORD}
    keywords = [found for head, parts in alternatives.items() for found in _keywords(head, parts, bare)]
    for word, reason in keywords[:MOST_WARNINGS]:
        attempt.say(warning("notation", f"this {word.text} is read as a terminal, since {reason}", word.span))
    for word, _ in keywords:
        word.become(Kind.QUOTED)
    _token_classes(rules)
    if angled := {rule.head.text for rule in rules if rule.head.kind is Kind.ANGLE}:
        _half_brackets(attempt, rules, angled)
    if angled and any(x.kind is Kind.ANGLE for rule in rules for x in rule.body):  # else only left sides have brackets
        _bracketless_names(attempt, rules, angled)


def _keywords(head: str, alternatives: list[Line], heads: set[str]) -> Iterator[tuple[Lexeme, str]]:
    """The words that are terminals here, although they have rules, each with the reason."""
    openers = [at(part, 0) for part in alternatives]
    lone = [part[0] for part in alternatives if len(part) == 1 and part[0].kind is Kind.WORD]
    named = [x for x in lone if x.text in heads and x.text != head]
    if head in heads and all(x.kind is Kind.WORD and x.text == head for x in openers):
        calls = all(_OPENS_CALL.fullmatch(at(part, 1).text) for part in alternatives)
        if head in _KEYWORDS or (calls and len(head) > 2):
            yield from ((x, "its rule could never end otherwise") for x in openers)
    elif named and len(alternatives) == 1:
        if head == named[0].text.upper() or _TOKEN_NAME.sub("", head).lower() == named[0].text != head.lower():
            yield from ((x, "this rule names its token") for x in named if len(x.text) > 1)
    elif named:
        types = [x for x in lone if x.text in _TYPES and x.text not in heads]
        if len(types) > 1 and re.search(r"(?i)t[yi]p", head):
            yield from ((x, "it stands in a list of types") for x in named if x.text in _TYPES)
        letters = {ord(x.text) for x in lone if len(x.text) == 1 and x.text not in heads}
        for x in (x for x in named if len(x.text) == 1):
            if sum(ord(x.text) + step in letters for step in range(-6, 7)) > 5:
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
            start = index - (at(body, index - 1).mark == "<" and not name.spaced)
            end = index + (after.mark == ">" and not after.spaced)
            following = at(body, end + 1)
            compares = following.mark == "=" and not following.spaced
            is_name = end - start == 2 or (len(name.text) > 2 and name.text not in _KEYWORDS and not compares)
            if end - start == 1:
                said = "and is supplied" if is_name else "so this is read as terminals"
                message = f"a bracket of <{name.text}> seems to be missing, {said}"
                attempt.say(warning("misspelt", message, body[start].span, name.text))
            if is_name and start < end:
                body[start : end + 1] = [body[start].through(body[end], Kind.ANGLE, name.text)]


def _bracketless_names(attempt: Attempt, rules: list[RawRule], angled: set[str]) -> None:
    """A bare `expr` is `<expr>`, unless it stands where a keyword would."""
    lexemes = [(rule.head.text, x) for rule in rules for x in rule.body]
    bare = [(head, x) for head, x in lexemes if x.kind is Kind.WORD]
    if not any(x.text in angled for _, x in bare):
        return
    quotes = sum(x.kind is Kind.QUOTED and len(x.text) > 1 and not x.text.isdigit() for _, x in lexemes) > 3 * len(bare)
    crowded = {x.line for (_, a), (_, x) in pairwise(lexemes) if a.kind is x.kind is Kind.WORD}  # so it may be prose
    # A name that nothing else leads to, and whose own rule does not show the word to be a keyword.
    lost = angled - {x.text for head, x in lexemes if (x.kind is Kind.ANGLE) != (x.text == head)} - {rules[0].head.text}
    keywords = {head for head, x in bare if x.text == head} | _KEYWORDS | _TYPES | SMALL_WORDS | {"type"}
    for rule in rules:
        parts = between_bars(rule.body)
        listed = all(len(part) == 1 and part[0].kind is Kind.WORD for part in parts)
        keywords |= {
            part[0].text
            for part in parts
            if part and (listed or (at(part, 1).spaced and len(part) > 1)) and part[0].kind is Kind.WORD
        }
    for head, word in bare:
        if word.text not in angled or word.text == head or word.line in crowded:
            continue
        if (
            quotes
            or (word.text in lost and word.text not in keywords)
            or re.search(r"[a-z][-_][a-z]|[a-z][A-Z]|[\u4e00-\u9fff]{3}", word.text)
        ):
            attempt.say(note("layout", f"{word.text} is read as <{word.text}>", word.span))
            word.become(Kind.ANGLE)
        elif word.text in lost or (len(word.text) > 2 and word.text not in keywords):
            attempt.say(
                warning("notation", f"{word.text} is read as <{word.text}>; quote it for a terminal", word.span)
            )
            word.become(Kind.ANGLE)
