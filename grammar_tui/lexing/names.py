"""Input that names its terminals, with spaces between them."""

import re
import unicodedata
from collections.abc import Iterable

from grammar_tui.lexing.tokens import UNKNOWN, Tokens, check_length
from grammar_tui.model.grammar import END, Grammar, Symbol
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source

_WORD = re.compile(r"\S+")


def _sample(symbol: Symbol) -> str:
    """One of the terminal's characters that can be seen, if there is any."""
    if not symbol.characters:
        return f"<{symbol.name.strip('<>')}>"
    first, last = symbol.characters[-1]
    tried = (chr(code) for start in (0x21, 0x20) for code in range(max(first, start), min(last, first + 255) + 1))
    return next((one for one in tried if one.isprintable()), chr(last if 0xD800 <= first < 0xE000 else first))


class Names:
    """Every way to name each terminal. Earlier ways win where two terminals share one."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        symbols = [(t, grammar.symbols[t]) for t in grammar.terminals]
        literals = [(t, s.pattern.value) for t, s in symbols if s.pattern and not s.pattern.is_regex]
        ways = [(t, s.name) for t, s in symbols] + [(t, s.label) for t, s in symbols]
        ways += [(t, alias) for t, s in symbols for alias in s.aliases] + literals
        ways += [(t, quote + text + quote) for t, text in literals for quote in "'\""]
        ways += [(t, left + text + right) for t, text in literals for left, right in ("‘’", "“”")]
        self.exact = {name: t for t, name in reversed(ways) if name and name == name.strip()}
        self.folded: dict[str, int] = {}
        if grammar.conventions.names_in_any_case:
            for terminal, name in ways:
                if self.folded.setdefault(name.casefold(), terminal) != terminal:
                    self.folded[name.casefold()] = UNKNOWN
        self.most_words = max((len(name.split()) for name in self.exact), default=1)

    def lookup(self, word: str) -> int:
        kind = self.exact.get(word)
        if kind is None:
            kind = self.exact.get(unicodedata.normalize("NFC", word), self.folded.get(word.casefold(), UNKNOWN))
        return kind

    def read(self, source: Source) -> Tokens | None:
        """None unless every word is a name."""
        if self.grammar.conventions.characters:
            return None
        tokens, text = Tokens(source, by_name=True), source.text
        ahead: list[re.Match[str]] = []
        words = _WORD.finditer(text)
        while True:
            while len(ahead) <= self.most_words and (word := next(words, None)):
                ahead.append(word)
            if not ahead:
                return tokens
            if not len(tokens) & 8191:
                report("tokens", len(check_length(tokens)))
            for size in range(min(len(ahead), self.most_words), 0, -1):
                start, end = ahead[0].start(), ahead[size - 1].end()
                if (kind := self.lookup(text[start:end])) != UNKNOWN:
                    tokens.add(kind, start, end)
                    del ahead[:size]
                    break
            else:
                # Books end an input with its end marker, and write an empty one as ε.
                last = ahead[0][0] in ("$", self.grammar.names[END]) or (ahead[0][0] == "ε" and not tokens)
                return tokens if last and len(ahead) == 1 else None

    def write(self, kinds: Iterable[int]) -> str:
        """Text that `read` turns back into these terminals."""
        if self.grammar.conventions.characters:
            return "".join(_sample(self.grammar.symbols[kind]) for kind in kinds if kind != END)
        words: list[str] = []
        for kind in kinds:
            symbol = self.grammar.symbols[kind]
            ways = [symbol.name, symbol.label, f"'{symbol.name}'"]
            if self.most_words > 1 and words and f"{words[-1]} {symbol.name}" in self.exact:
                ways.reverse()
            if kind != END:
                words.append(next((w for w in ways if self.exact.get(w) == kind and w.isprintable()), symbol.name))
        return " ".join(words)
