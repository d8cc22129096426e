"""Makes tokens of a text's indentation, as Lark's Indenter does."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.grammar import Grammar, Symbol
from grammar_tui.model.words import listing, visible

TAB_WIDTH = 8
_USUAL = (r"(?:\w+\.)?_*(?:NEWLINE|NL|EOL|NEW_LINE)S?", r"(?:\w+\.)?_*INDENT", r"(?:\w+\.)?_*(?:DE|OUT|UN|UNIN)DENT")
_BRACKETS = {
    **dict.fromkeys(("(", "[", "{", "LPAR", "LSQB", "LBRACE"), 1),
    **dict.fromkeys((")", "]", "}", "RPAR", "RSQB", "RBRACE"), -1),
}


class Indenter(NamedTuple):
    newline: int
    indent: int
    dedent: int
    brackets: dict[int, int]  # 1 for a terminal that opens, -1 for one that closes


def usual_terminals(terminals: Collection[Symbol]) -> list[str]:
    """The names of the newline, which has a pattern, and of the indent and dedent, which have none. All or none."""
    found = [
        next((s.name for s in terminals if re.fullmatch(usual, s.name) and bool(s.pattern) == (not n)), "")
        for n, usual in enumerate(_USUAL)
    ]
    return found if all(found) else []


def indenter_of(grammar: Grammar, option: str | None) -> Indenter | None:
    """The one that the option names, or else the one that the names of the terminals suggest."""
    symbols = {t: grammar.symbols[t] for t in grammar.terminals}
    if option is None:
        kinds = [grammar.by_name[name] for name in usual_terminals(symbols.values())]
        if not kinds:
            return None
    elif option.strip().lower() == "none":
        return None
    else:
        words = [word.strip() for word in option.split(",")]
        kinds = [grammar.by_name.get(word, UNKNOWN) for word in words]
        if len(words) != 3 or len(set(words)) != 3:
            raise GrammarTuiError("--indenter takes three terminals, as in _NL,_INDENT,_DEDENT, or else none")
        if missing := [visible(word) for word, kind in zip(words, kinds, strict=True) if kind not in symbols]:
            raise GrammarTuiError(f"--indenter: no rule uses a terminal named {listing(missing, 'or')}")
    texts = {t: s.pattern.value if s.pattern and not s.pattern.is_regex else s.name for t, s in symbols.items()}
    brackets = {t: step for t, s in symbols.items() if (step := _BRACKETS.get(s.name) or _BRACKETS.get(texts[t]))}
    return Indenter(kinds[0], kinds[1], kinds[2], brackets)


class Indentation:
    """Stands between the lexer and the tokens of one text."""

    def __init__(self, indenter: Indenter, tokens: Tokens) -> None:
        self.indenter, self.tokens = indenter, tokens
        self.levels, self.depth = [0], 0

    def passed(self, kind: int, start: int, end: int) -> Iterator[tuple[int, int, int]]:
        """What becomes of a token. Each must be added before the next is asked for."""
        newline, indent, dedent, brackets = self.indenter
        if kind != newline:
            self.depth = max(self.depth + brackets.get(kind, 0), 0)
            yield kind, start, end
            return
        if self.depth:
            return
        yield kind, start, end
        text, levels = self.tokens.source.text, self.levels
        line = text.rfind("\n", start, end) + 1
        if not line:
            return
        width = text.count(" ", line, end) + TAB_WIDTH * text.count("\t", line, end)
        if width > levels[-1]:
            levels.append(width)
            yield indent, line, end
        elif width not in levels:
            known = listing([str(level) for level in levels], "or")
            self.tokens.faults[len(self.tokens)] = f"bad dedent: this line is indented by {width}, not by {known}"
            yield UNKNOWN, end, end
        while width < levels[-1]:
            levels.pop()
            yield dedent, line, end

    def closing(self) -> list[tuple[int, int, int]]:
        end = len(self.tokens.source.text)
        return [(self.indenter.dedent, end, end)] * (len(self.levels) - 1)
