"""Which terminal a lexer means by a name or a number."""

import re
from typing import NamedTuple

from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.grammar import END, Grammar

_ERROR_NUMBER = 256
_PREFIX = re.compile(r'%define\s+"?api\.tokens?\.prefix"?\s*[{"]?\s*(\w+)')
_DECLARATION = re.compile(r"(?m)^[ \t]*%(?:token|left|right|nonassoc)\b([^%]*)")
_NUMBERED = re.compile(r"\b([A-Za-z_]\w*+)[ \t]++([0-9]{1,9})\b")
_AFFIX = re.compile(r"(?i)^(?:t|tk|tok|token|k|kw|key|mc)_|_(?:t|tk|tok|token|kw|sym)$|^_+|_+$")


class Terminal(NamedTuple):
    kind: int


class Terminals:
    def __init__(self, grammar: Grammar, loose: bool) -> None:
        """A `loose` grammar was not written for the lexer: its names may differ in case, or be quoted texts."""
        self.loose = loose
        self.named = {"YYEOF": END, "YYUNDEF": UNKNOWN, "YYerror": UNKNOWN, "YYERRCODE": UNKNOWN}
        self.texts: dict[str, int] = {}
        self.numbered: dict[int, int] = {}
        for kind in range(grammar.terminal_count):
            symbol = grammar.symbols[kind]
            if kind != grammar.error:
                names = (name.strip("<>") for name in (symbol.name, *symbol.aliases))
                self.named |= {name: kind for name in names if name.isidentifier()}
            if symbol.pattern and not symbol.pattern.is_regex:
                self.texts[symbol.pattern.value] = kind
                if len(symbol.pattern.value) == 1 and (loose or symbol.name[0] == "'"):
                    self.numbered[ord(symbol.pattern.value)] = kind
        for declaration in _DECLARATION.findall(grammar.source.text):
            self.numbered |= {int(n): self.named[w] for w, n in _NUMBERED.findall(declaration) if w in self.named}
        # Bison numbers the others in their order, after its own undefined token. Some lexers return those numbers.
        given = set(self.numbered.values())
        others = [kind for kind in grammar.terminals if kind not in given and kind != grammar.error and not loose]
        self.numbered |= dict(enumerate(others, max([_ERROR_NUMBER, *self.numbered]) + 2))
        self.bare = {_AFFIX.sub("", name).lower(): kind for name, kind in self.named.items() if kind > END}
        if prefix := _PREFIX.search(grammar.source.text):
            self.named |= {prefix[1] + name: kind for name, kind in self.named.items()}

    def by_name(self, name: str) -> Terminal | None:
        kind = self.named.get(name)
        if kind is None and self.loose and name.isupper():
            kind = self.bare.get(_AFFIX.sub("", name).lower())
        return None if kind is None else Terminal(kind)

    def by_number(self, number: int) -> int:
        return END if number <= 0 else self.numbered.get(number, UNKNOWN)

    def spelled(self, text: str) -> int | None:
        """The terminal that has this text for its alias or its name."""
        return self.texts.get(text, self.bare.get(text.lower()))
