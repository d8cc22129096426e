"""Cuts text as Lark's contextual lexer does.

Lark tries only the terminals that the parser's state has an action for, in a fixed order, and takes
the first that matches, not the longest. A keyword that a regex also matches is found through that regex.
"""

import re
import warnings
from functools import cached_property

from grammar_tui.lexing.lexer import IGNORED, Lexer, LexRule, Offer, Setting, compiled, rule_of, stray_end
from grammar_tui.lexing.tokens import UNKNOWN, Tokens, check_length
from grammar_tui.lexing.watchdog import Watch, watchdog
from grammar_tui.model.bits import members
from grammar_tui.model.grammar import Pattern
from grammar_tui.model.source import NOWHERE, Source

Entry = tuple[int, Pattern]


def _either(entries: list[Entry]) -> tuple[re.Pattern[str], dict[str | None, int]]:
    """One regex, and the index of the entry for each of its named groups."""
    parts = [f"(?P<t{n}>{compiled(pattern).pattern})" for n, (_, pattern) in enumerate(entries)]
    with warnings.catch_warnings(action="ignore"):
        return re.compile("|".join(parts) or "(?!)"), {f"t{n}": n for n in range(len(entries))}


class _Scanner:
    def __init__(self, entries: list[Entry], watch: Watch) -> None:
        entries = sorted(dict.fromkeys(entries), key=lambda entry: entry[1].rank)
        literals = [entry for entry in entries if not entry[1].is_regex]
        keywords: dict[Entry, list[Entry]] = {}
        hidden = set()
        for entry in (entry for entry in entries if entry[1].is_regex):
            regex = compiled(entry[1])
            for literal in literals:
                found = watch.match(regex, literal[1].value, 0) if literal[1].priority == entry[1].priority else None
                if found and found[0] == literal[1].value:
                    keywords.setdefault(entry, []).append(literal)
                    if set(literal[1].flags) <= set(entry[1].flags):
                        hidden.add(literal)
        tried = [entry for entry in entries if entry not in hidden]
        self.regex, groups = _either(tried)
        self.kinds = {group: tried[n][0] for group, n in groups.items()}
        self.keywords = {}
        for group, n in groups.items():
            if (own := keywords.get(tried[n])) and tried[n][0] != IGNORED:
                regex, places = _either(own)
                self.keywords[group] = (regex, {name: own[at][0] for name, at in places.items()})

    def next(self, text: str, position: int, watch: Watch) -> tuple[int, int] | None:
        match = watch.match(self.regex, text, position)
        if match is None or match.end() == position:
            return None
        group = match.lastgroup
        if group in self.keywords:
            regex, kinds = self.keywords[group]
            if keyword := watch.fullmatch(regex, match[0]):
                return match.end(), kinds[keyword.lastgroup]
        return match.end(), self.kinds[group]


class FirstMatch(Lexer):
    exact = True

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        grammar = self.grammar
        self.ignored = [(IGNORED, pattern) for _, pattern in grammar.settings.ignore]
        self.everything = (1 << grammar.terminal_count) - 1
        self._scanners: dict[int, _Scanner] = {}

    def _entries(self, allowed: int) -> list[Entry]:
        patterns = ((terminal, self.grammar.symbols[terminal].pattern) for terminal in members(allowed))
        return [(t, p) for t, p in patterns if p and (IGNORED, p) not in self.ignored] + self.ignored

    def _scanner(self, allowed: int, watch: Watch) -> _Scanner:
        if allowed not in self._scanners:
            self._scanners[allowed] = _Scanner(self._entries(allowed), watch)
        return self._scanners[allowed]

    @cached_property
    def _ranked(self) -> list[tuple[int, re.Pattern[str], LexRule]]:
        """A terminal that is ignored is here too, although it never wins."""
        symbols = [(t, self.grammar.symbols[t]) for t in self.grammar.terminals]
        entries = [(kind, pattern, NOWHERE) for kind, pattern in self.ignored]
        entries += [(t, symbol.pattern, symbol.span) for t, symbol in symbols if symbol.pattern]
        entries.sort(key=lambda entry: entry[1].rank)
        return [(kind, compiled(pattern), rule_of(self.grammar, pattern, span)) for kind, pattern, span in entries]

    def offers(self, text: str, position: int, watch: Watch, mode: int = 0) -> list[Offer]:
        return [Offer(m.end(), t, rule) for t, regex, rule in self._ranked if (m := watch.match(regex, text, position))]

    def why_lost(self, loser: Offer, winner: Offer) -> str:
        patterns = [self.grammar.symbols[offer.kind].pattern if offer.kind >= 0 else None for offer in (loser, winner)]
        ours, theirs = patterns
        if ours is None or theirs is None:
            return "Lark tries the other first"
        if ours.priority < theirs.priority:
            return "its priority is lower"
        if ours.is_regex and not theirs.is_regex and loser.end == winner.end:
            return "a keyword goes before a regex"
        return "Lark tries the other first, and takes the first that matches"

    def cut(self, source: Source) -> Tokens:
        tokens, text, position = Tokens(source), source.text, 0
        context = self.context()
        with watchdog(tokens) as watch:
            scanner = self._scanner(context.allowed, watch)
            while position < len(text):
                watch.reach(position)
                found = scanner.next(text, position, watch)
                if found is None:
                    # Name the token that is wrong here; it must not pass for one that is right.
                    end, kind = self._scanner(self.everything, watch).next(text, position, watch) or (0, UNKNOWN)
                    wrong = kind >= 0 and not context.allowed >> kind & 1
                    found = (end, kind) if wrong else (end or stray_end(text, position), UNKNOWN)
                end, kind = found
                if kind != IGNORED:
                    tokens.add(kind, position, end)
                    context.feed(kind)
                    scanner = self._scanner(context.allowed, watch)
                position = end
        return check_length(tokens)
