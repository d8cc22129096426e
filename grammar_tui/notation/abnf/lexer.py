"""The lexer of a grammar whose tokens are single characters."""

import re
from bisect import bisect_right

from grammar_tui.lexing.lexer import Lexer, LexPattern, LexRule, Offer, Setting
from grammar_tui.lexing.tokens import EXAMPLE, UNKNOWN, Tokens, check_length
from grammar_tui.lexing.watchdog import Watch
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.forest import integers
from grammar_tui.model.source import NOWHERE, Source
from grammar_tui.model.words import listing
from grammar_tui.properties.sets import Sets


class CharacterLexer(Lexer):
    exact = takes_overrides = True

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        grammar, options = self.grammar, self.options
        if options.file not in (None, "none") or options.tokens or options.ignore:
            raise GrammarTuiError(
                f"{grammar.conventions.tool} takes each character as it stands, so --lexer, --token and --ignore "
                "do not apply; write a rule instead"
            )
        self.ranges = sorted((*one, t) for t in grammar.terminals for one in grammar.symbols[t].characters)
        unmatched = [t for t in grammar.terminals if not grammar.symbols[t].characters]
        self.unmatched = {f"<{grammar.names[t].strip('<>')}>": t for t in unmatched}
        useful = Sets(grammar).useful if unmatched else ()
        if labels := [grammar.labels[t] for t in unmatched if t in useful]:
            self.notes.append(f"No text matches {listing(labels, 'or', 3)}, so a text that needs it is rejected.")

    def kind_of(self, character: str) -> int:
        index = bisect_right(self.ranges, ord(character), key=lambda one: one[0]) - 1
        return self.ranges[index][2] if index >= 0 and ord(character) <= self.ranges[index][1] else UNKNOWN

    def cut(self, source: Source) -> Tokens:
        text = source.text
        kinds = {character: self.kind_of(character) for character in set(text)}
        tokens = Tokens(source, notes=list(self.notes))
        if source.name == EXAMPLE and self.unmatched:  # our own examples name what has no text
            for match in re.finditer("|".join([*map(re.escape, self.unmatched), "."]), text, re.DOTALL):
                tokens.add(self.unmatched.get(match[0]) or kinds[match[0]], *match.span())
            return tokens
        tokens.kinds = integers(map(kinds.__getitem__, text))
        check_length(tokens)
        tokens.starts, tokens.ends = integers(range(len(text))), integers(range(1, len(text) + 1))
        return tokens

    def offers(self, text: str, position: int, watch: Watch, mode: int = 0) -> list[Offer]:
        if position >= len(text) or (kind := self.kind_of(text[position])) == UNKNOWN:
            return []
        symbol = self.grammar.symbols[kind]
        rule = LexRule(symbol.spelling, None if symbol.span == NOWHERE else self.grammar.source, symbol.span)
        return [Offer(position + 1, kind, rule)]

    def comparable(self) -> list[LexPattern]:
        return []
