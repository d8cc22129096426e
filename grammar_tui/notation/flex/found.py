"""A flex file that the user did not ask for. It must not take an input of token names for text."""

from grammar_tui.lexing.lexer import Setting
from grammar_tui.lexing.longest_match import LongestMatch
from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.model.source import Source
from grammar_tui.notation.flex.lexer import FlexLexer
from grammar_tui.notation.flex.scanner import Scanner

LONGEST_UNSPACED = 5_000  # characters, of an input such as NUM+NUM


class FoundLexer(FlexLexer):
    def __init__(self, setting: Setting, scanner: Scanner) -> None:
        super().__init__(setting, scanner)
        self._by_name = LongestMatch(setting)
        self.notes.insert(0, f"The text is cut by {scanner.name}, which stands beside the grammar.")

    def cut(self, source: Source) -> Tokens:
        cut, named = super().cut(source), self.names.read(source)
        spaced = named is not None
        if named is None and len(source.text) <= LONGEST_UNSPACED:
            named = self._by_name.cut(source)
        if named is None or UNKNOWN in named.kinds or named.kinds == cut.kinds:
            return cut
        spelled = self._spells_a_name(named, cut)
        if (spaced or spelled) if self._parses(named) else (spelled and not self._parses(cut)):
            named.notes.append(f"The input is read as token names. With --lexer, {self.scanner.name} cuts it as text.")
            return named
        return cut

    def _spells_a_name(self, named: Tokens, cut: Tokens) -> bool:
        """Whether some word is a token's very name, and flex makes another token of it."""
        kinds, declared = dict(zip(cut.starts, cut.kinds, strict=True)), self.scanner.actions.terminals.named
        words = ((named.text(n), kind, kinds.get(named.starts[n])) for n, kind in enumerate(named.kinds))
        return any(declared.get(word) == kind != other for word, kind, other in words)

    def _parses(self, tokens: Tokens) -> bool:
        context = self.context()
        for kind in tokens.kinds:
            context.feed(kind)
        return context.accepted
