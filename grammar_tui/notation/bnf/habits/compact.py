"""The textbook's compact form, in which `aSb` is three symbols."""

import re
from collections.abc import Iterator

from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme, RawRule

# Words that books set in bold among one-letter symbols.
_KEYWORDS = frozenset(
    """id num int if then else while do begin end true false not and or digit letter number real float char bool var
    const print read write for return other stmt expr ident identifier string let in epsilon eps mod div atom nil null
    """.split()
)
_SHORT_NAME = re.compile(r"[^\W\d_](?:_?[\d₀-₉]+|_[^\W\d_])?'*")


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
    thorough = gaps < len(glued) * 2 and not long_names
    long_words = [word for word in words if len(word.text) > 1]
    if not long_words or attempt.decide("symbols", APART if glued else WHOLE, (APART, WHOLE), likely) == WHOLE:
        return None
    glued, thorough = glued or long_words, thorough or attempt.fixed("symbols") is not None
    chosen = {id(word) for word in (words if thorough else glued)}
    for rule in rules:
        rule.body = [part for x in rule.body for part in (splitter.split(x) if id(x) in chosen else [x])]
    return glued[0]


class _Splitter:
    def __init__(self, names: set[str], letters: set[str]) -> None:
        self.names = names
        self.letters = letters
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
            word.istitle() and keyword and len(word) > 2
        ):
            yield word
            return
        for index, run in enumerate(self.name.split(word)):
            if index % 2 or (run in _KEYWORDS and not set(run) <= self.letters):
                yield run
            else:
                yield from re.findall(r".'*", run)

    def split(self, word: Lexeme) -> Iterator[Lexeme]:
        exact = word.end - word.start == len(word.text)
        start = word.start
        for part in self.parts(word.text):
            end = start + len(part) if exact else word.end
            yield Lexeme(Kind.WORD, part, start, end, word.line, word.spaced and start == word.start)
            start = end if exact else start
