"""Cuts text into terminals by longest match."""

import re
import unicodedata

from grammar_tui.lexing.lexer import IGNORED, STRAY, Lexer, LexRule, Offer, Setting, compiled, rule_of, stray_end
from grammar_tui.lexing.overrides import overrides_of
from grammar_tui.lexing.tokens import UNKNOWN, Tokens, check_length
from grammar_tui.lexing.watchdog import Watch, watchdog
from grammar_tui.model.source import Source

_BLANK = re.compile(r"\s+")
_END_MARKER = re.compile(r"\$\s*\Z")


class LongestMatch(Lexer):
    """On a tie a literal wins, then an option's regex, then the file's earliest, then a terminal's name."""

    takes_overrides = True

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        grammar, names = self.grammar, self.names
        self.overrides = overrides_of(self)
        self.replaced = {override.kind for override in self.overrides} - {IGNORED}
        patterns = [(t, p) for t in grammar.terminals if (p := grammar.symbols[t].pattern) and t not in self.replaced]
        self.literals = {p.value: t for t, p in reversed(patterns) if not p.is_regex}
        for text, terminal in list(self.literals.items()):
            self.literals.setdefault(unicodedata.normalize("NFD", text), terminal)
        regexes = sorted(((t, p) for t, p in patterns if p.is_regex), key=lambda pair: -pair[1].priority)
        self.regexes = [(override.kind, override.regex) for override in self.overrides]
        self.regexes += [(t, compiled(p)) for t, p in regexes]
        self.regexes += [(IGNORED, compiled(p)) for _, p in grammar.settings.ignore]
        # Classes such as [a-z] and [0-9a-f] overlap by design: only the parser knows which is meant.
        self.contextual = any(not p.declared for _, p in regexes) or any(t.isspace() for t in self.literals)
        words = {name: t for name, t in names.exact.items() if name not in self.literals and name[0] not in "'\"‘“"}
        words = {name: t for name, t in words.items() if t not in self.replaced}
        self.by_initial: dict[str, list[tuple[str, int, bool]]] = {}
        for is_name, table in enumerate((self.literals, words)):
            for text, terminal in table.items():
                self.by_initial.setdefault(text[0], []).append((text, terminal, bool(is_name)))

    def may_differ_from_names(self, source: Source) -> bool:
        """Also where some of its white space is a terminal, which splitting it into names would lose."""
        if self.contextual or self.overrides:
            return True
        with watchdog(Tokens(source)) as watch:
            regexes = [regex for terminal, regex in self.regexes if terminal != IGNORED]
            return any(watch.fullmatch(regex, blank) for blank in "\n\t " if blank in source.text for regex in regexes)

    def offers(self, text: str, position: int, watch: Watch, mode: int = 0) -> list[Offer]:
        return [Offer(end, kind, self._rule(kind)) for end, kind in self._matches(text, position, watch)]

    def _rule(self, kind: int) -> LexRule:
        if given := [override.rule.pattern for override in self.overrides if override.kind == kind]:
            own = ["%ignore"] if kind == IGNORED and self.grammar.settings.ignore else []
            return LexRule(" or ".join(given + own))
        symbol = None if kind == IGNORED else self.grammar.symbols[kind]
        if symbol is None or symbol.pattern is None:
            return LexRule("its name" if symbol else "%ignore")
        return rule_of(self.grammar, symbol.pattern, symbol.span)

    def _matches(self, text: str, position: int, watch: Watch) -> list[tuple[int, int]]:
        """The end and terminal of all that match here, in the order that settles ties."""
        found: list[tuple[int, int]] = []
        named: list[tuple[int, int]] = []
        for word, terminal, is_name in self.by_initial.get(text[position], ()):
            if text.startswith(word, position):
                (named if is_name else found).append((position + len(word), terminal))
        for terminal, regex in self.regexes:
            if (matched := watch.match(regex, text, position)) and matched.end() > position:
                found.append((matched.end(), terminal))
        if self.names.folded and (stray := STRAY.match(text, position)):
            if (terminal := self.names.lookup(stray[0])) != UNKNOWN:
                named.append((stray.end(), terminal))
            elif len(stray[0]) > 1:
                return found  # a yacc token's name is a whole word
        return found + named

    def cut(self, source: Source, until_unknown: bool = False) -> Tokens:
        tokens, text, position = Tokens(source), source.text, 0
        context = self.context() if self.contextual else None
        with watchdog(tokens) as watch:
            while position < len(text):
                watch.reach(position)
                found = self._matches(text, position, watch)
                if context:
                    allowed = [m for m in found if m[1] == IGNORED or context.allowed >> m[1] & 1]
                    found = allowed if allowed or text[position].isspace() else found
                if found:
                    end, kind = found[0]
                    for match in found:
                        if match[0] > end:
                            end, kind = match
                elif blank := _BLANK.match(text, position):
                    end, kind = position + 1 if context or self.regexes else blank.end(), IGNORED
                elif _END_MARKER.match(text, position):
                    break
                else:
                    end, kind = stray_end(text, position), UNKNOWN
                if kind != IGNORED:
                    tokens.add(kind, position, end)
                    if until_unknown and kind == UNKNOWN:
                        break
                    if context:
                        context.feed(kind)
                position = end
        return check_length(tokens)
