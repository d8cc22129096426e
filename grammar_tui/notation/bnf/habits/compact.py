"""The textbook's compact form, in which `aSb` is three symbols."""

import re
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise

from grammar_tui.model.diagnostics import note
from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme, RawRule

# Words that books set in bold among one-letter symbols.
_KEYWORDS = frozenset(
    """id num int if then else while do begin end true false not and or digit letter number real float char bool var
    const print read write for return other stmt expr ident identifier string let in epsilon eps mod div atom nil null
    """.split()
)
_SHORT_NAME = re.compile(r"[^\W\d_](?:_?[\d₀-₉]+|_[^\W\d_])?'*")


_NAMES, _TERMINALS = "several names", "one terminal"
APART, WHOLE = "single letters", "whole words"


def split_compact(attempt: Attempt, rules: list[RawRule], declared: set[str]) -> Lexeme | None:
    """Split run-together words in place. Returns the first one, if there was any."""
    defined = {rule.head.text for rule in rules}
    short = {name for name in defined if _SHORT_NAME.fullmatch(name) and name[0].isupper()}
    angled = any(rule.head.kind is Kind.ANGLE for rule in rules)
    whole = defined | declared
    words = [x for rule in rules for x in rule.body if x.kind is Kind.WORD and x.text not in whole]
    splitter = _Splitter(short, {text for text in (*(word.text for word in words), *defined) if len(text) == 1})
    glued = [word for word in words if not angled and splitter.is_glued(word.text)]
    likely = [APART] * bool(glued and short == defined)
    gaps = sum(
        b.spaced and a.mark != "|" != b.mark and Kind.DIRECTIVE not in (a.kind, b.kind)
        for rule in rules
        for a, b in zip(rule.body, rule.body[1:], strict=False)
    )
    used = {x.text for rule in rules for x in rule.body}
    long_names = [rule.head for rule in rules if rule.head.text not in short and len(rule.head.text) > 1]
    for head in long_names if glued and not gaps else ():
        compact = len(head.text) == 2 or (len(head.text) == 3 and not head.text.istitle())
        if compact and head.text not in used and splitter.is_glued(head.text):
            raise attempt.error(head.span, "a context-free rule has one symbol on its left side")
    # Where symbols are mostly spaced, a word such as `Stmt` is a name although S is a nonterminal.
    if gaps or long_names:
        glued = [word for word in glued if splitter.is_surely_glued(word.text, bool(long_names))]
    else:
        glued = [word for word in glued if not splitter.looks_like_name(word.text)]
    tokens = {x.text for x in words if x.text.isupper() and len(x.text) > 1 and not splitter.is_glued(x.text)}
    if len(tokens) > 3 and gaps > len(glued) * 2:  # then ELSE is one more
        glued = [word for word in glued if not word.text.isupper()]
    thorough = gaps < len(glued) * 2 and not long_names
    long_words = [word for word in words if len(word.text) > 1]
    if not long_words or attempt.decide("symbols", APART if glued else WHOLE, (APART, WHOLE), likely) == WHOLE:
        return None
    glued, thorough = glued or long_words, thorough or attempt.fixed("symbols") is not None
    runs = {run for word in words for run in re.findall("[a-z]{3,}", word.text)}
    if len(set("".join(runs))) > 9 and attempt.fixed("symbols") is None:  # no exercise has so large an alphabet
        splitter.words = splitter.words | {
            run for run in runs if max(run) > "f" and re.search("[aeiouy]", run) and not set(run) <= splitter.letters
        }
    chosen = {id(word) for word in (words if thorough else glued)}
    for rule in rules:
        rule.body = [
            part for x in rule.body for part in (_pieces(x, splitter.parts(x.text)) if id(x) in chosen else [x])
        ]
    return glued[0]


class _Splitter:
    def __init__(self, names: set[str], letters: set[str]) -> None:
        self.names = names
        self.letters = letters
        self.words = _KEYWORDS
        longest_first = "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "(?!)"
        self.name = re.compile(f"({longest_first})(?!')")

    def is_glued(self, word: str) -> bool:
        """Whether the word is nonterminals and small letters or digits, and nothing else."""
        rest, found = self.name.subn("", word)
        return bool(found) and rest == rest.lower() and "_" not in rest and "'" not in rest

    def looks_like_name(self, word: str) -> bool:
        return bool(re.fullmatch("[A-Z][a-z]{3,}", word)) and not set(word[1:]) <= {
            *"abcdefxyz",
            *self.letters,
        }

    def is_surely_glued(self, word: str, among_long_names: bool) -> bool:
        runs = self.name.split(word)[::2]
        if all(letter in self.letters for run in runs for letter in run):
            return not (among_long_names and word.isupper() and len(word) > 2)
        return not word[0].isupper() and all(len(run) < 2 or run in _KEYWORDS for run in runs)

    def parts(self, word: str) -> Iterator[str]:
        capitals = len(word) > 1 and not self.is_glued(word) and (word.isupper() or "_" in word)
        keyword = word.lower() in _KEYWORDS
        if (capitals and (len(word) > 3 or keyword or not self.name.search(word))) or (
            word.istitle() and len(word) > 2 and (keyword or (len(word) > 5 and self.looks_like_name(word)))
        ):
            yield word
            return
        for index, run in enumerate(self.name.split(word)):
            if index % 2 or (run in self.words and not set(run) <= self.letters):
                yield run
            else:
                yield from re.findall(r".'*", run)


def split_names(attempt: Attempt, rules: list[RawRule]) -> None:
    """`TE1` or `0num`, which has no rule and is made of names that have one. Some of them have no other use."""
    heads = {rule.head.text for rule in rules if rule.head.kind is Kind.WORD}
    words = [x for rule in rules for x in rule.body if x.kind is Kind.WORD]
    used = {x.text for x in words} | {rules[0].head.text}
    parts = {text: found for text in used - heads if (found := _names_in(text, heads))}
    lost = any(name not in used for found in parts.values() for name in found if name in heads)
    digits = sum(found[0].isdigit() for found in parts.values()) > 2
    if not (lost or digits) or attempt.decide("joined", _NAMES, (_NAMES, _TERMINALS)) != _NAMES:
        return
    first = next(x for x in words if x.text in parts)
    attempt.say(
        note(
            "compact",
            f"{first.text} is read as {' '.join(parts[first.text])}; quote a word to keep it whole",
            first.span,
        )
    )
    for rule in rules:
        rule.body = [
            y
            for x in rule.body
            for y in (_pieces(x, parts[x.text]) if x.kind is Kind.WORD and x.text in parts else [x])
        ]


def _names_in(word: str, heads: set[str]) -> list[str]:
    """A digit and a name, or two or three names with capitals, of which one is a mere letter."""
    if word[0].isdigit() and word[1:] in heads:
        return [word[0], word[1:]]
    cuts = [n for n, c in enumerate(word) if n and c.isupper()] if len(word) < 40 else []
    for places in (*combinations(cuts, 1), *combinations(cuts[:8], 2)):
        found = [word[a:b] for a, b in pairwise([0, *places, len(word)])]
        letters = [bool(_SHORT_NAME.fullmatch(name)) for name in found]
        if heads.issuperset(found) and (all if word.isupper() else any)(letters):
            return found
    return []


def _pieces(word: Lexeme, parts: Iterable[str]) -> Iterator[Lexeme]:
    exact = word.end - word.start == len(word.text)
    start = word.start
    for part in parts:
        end = start + len(part) if exact else word.end
        yield Lexeme(Kind.WORD, part, start, end, word.line, word.spaced and start == word.start)
        start = end if exact else start
