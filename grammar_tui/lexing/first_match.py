"""Cuts text as Lark's contextual lexer does.

Lark tries only the terminals that the parser's state has an action for, in a fixed order, and takes
the first that matches, not the longest. A keyword that a regex also matches is found through that regex.
"""

import re
import warnings
from functools import cached_property
from itertools import groupby

from grammar_tui.lexing.indenter import Indentation, indenter_of
from grammar_tui.lexing.lexer import IGNORED, Context, Lexer, LexRule, Offer, Setting, compiled, rule_of, stray_end
from grammar_tui.lexing.ranked_patterns import RankedPatterns
from grammar_tui.lexing.tokens import UNKNOWN, Tokens, check_length
from grammar_tui.lexing.watchdog import Watch, watchdog
from grammar_tui.model.bits import mask_of, members
from grammar_tui.model.grammar import Pattern
from grammar_tui.model.source import NOWHERE, Source

Entry = tuple[int, Pattern]

_LET_THROUGH = -3  # an ignored literal that was found as a regex's keyword, which Lark then fails to skip
_NOT_SKIPPED = "this text is to be ignored, but a terminal's regex matches it too, so Lark's lexer does not skip it"
# What would mean something else inside a longer regex: numbered references, and flags for the whole.
_SELF_CENTRED = re.compile(r"\\[1-9]|\(\?\(|\(\?[a-zA-Z]+\)")
_ANY_TEXT = "a 1,"  # a pattern that takes this is meant for the inside of a string or the like


def _either(entries: list[Entry]) -> list[tuple[re.Pattern[str], dict[int | None, Entry] | Entry]]:
    """Few regexes that try the entries in order. Each has its entries by their groups, or its only entry."""
    found: list[tuple[re.Pattern[str], dict[int | None, Entry] | Entry]] = []
    regexes = [(entry, compiled(entry[1])) for entry in entries]
    for alone, run in groupby(regexes, lambda pair: bool(pair[1].groupindex or _SELF_CENTRED.search(pair[1].pattern))):
        if alone:
            found += [(regex, entry) for entry, regex in run]
            continue
        parts, group, groups = [], 1, dict[int | None, Entry]()
        for entry, regex in run:
            parts.append(f"({regex.pattern})")
            groups[group] = entry
            group += regex.groups + 1
        with warnings.catch_warnings(action="ignore"):
            found.append((re.compile("|".join(parts)), groups))
    return found


class _Scanner:
    def __init__(self, entries: list[Entry], watch: Watch) -> None:
        """The entries are in Lark's order."""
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
        self.tried = _either([entry for entry in entries if entry not in hidden])
        self.keywords = {entry[0]: _either(own) for entry, own in keywords.items() if entry[0] != IGNORED}

    def next(self, text: str, position: int, watch: Watch) -> tuple[int, int] | None:
        for regex, entries in self.tried:
            match = watch.match(regex, text, position)
            if match and match.end() > position:
                kind = (entries[match.lastindex] if isinstance(entries, dict) else entries)[0]
                for literals, own in self.keywords.get(kind, ()):
                    if keyword := watch.fullmatch(literals, match[0]):
                        kind = (own[keyword.lastindex] if isinstance(own, dict) else own)[0]
                        return match.end(), _LET_THROUGH if kind == IGNORED else kind
                return match.end(), kind
        return None


class _NoParser:
    accepted = alive = False

    def __init__(self, allowed: int) -> None:
        self.allowed = allowed

    def feed(self, kind: int) -> None:
        pass


class FirstMatch(Lexer):
    contextual = exact = takes_overrides = True

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.patterns = RankedPatterns(setting)
        self.indenter = indenter_of(self.grammar, self.options.indenter)
        self.ignored = [(IGNORED, pattern) for pattern in self.patterns.ignored]
        self.everything = (1 << self.grammar.terminal_count) - 1
        self._scanners: dict[int, _Scanner] = {}
        self._loose: int | None = None

    def _in_order(self, entries: list[Entry]) -> list[Entry]:
        return sorted(dict.fromkeys(entries), key=lambda entry: self.patterns.rank[entry[1]])

    def _entries(self, allowed: int) -> list[Entry]:
        if self.indenter:  # inside brackets a newline may come anywhere
            allowed |= 1 << self.indenter.newline
        patterns = ((terminal, self.patterns.terminals.get(terminal)) for terminal in members(allowed))
        return self._in_order([(t, p) for t, p in patterns if p and (IGNORED, p) not in self.ignored] + self.ignored)

    def _scanner(self, allowed: int, watch: Watch) -> _Scanner:
        if allowed not in self._scanners:
            self._scanners[allowed] = _Scanner(self._entries(allowed), watch)
        return self._scanners[allowed]

    @cached_property
    def _ranked(self) -> list[tuple[int, re.Pattern[str], LexRule]]:
        """A terminal that is ignored is here too, although it never wins."""
        found = []
        for kind, pattern in self._in_order([*self.ignored, *self.patterns.terminals.items()]):
            span = NOWHERE if kind == IGNORED or pattern in self.patterns.given else self.grammar.symbols[kind].span
            found.append((kind, compiled(pattern), rule_of(self.grammar, pattern, span)))
        return found

    def offers(self, text: str, position: int, watch: Watch, mode: int = 0) -> list[Offer]:
        return [Offer(m.end(), t, rule) for t, regex, rule in self._ranked if (m := watch.match(regex, text, position))]

    def why_lost(self, loser: Offer, winner: Offer) -> str:
        ours, theirs = (self.patterns.terminals.get(offer.kind) for offer in (loser, winner))
        if ours is None or theirs is None:
            return "Lark tries the other first"
        if ours.priority < theirs.priority:
            return "its priority is lower"
        if ours.is_regex and not theirs.is_regex and loser.end == winner.end:
            return "a keyword goes before a regex"
        return "Lark tries the other first, and takes the first that matches"

    def _catch_alls(self, watch: Watch) -> int:
        if self._loose is None:
            regexes = ((kind, pattern) for kind, pattern in self.patterns.terminals.items() if pattern.is_regex)
            self._loose = mask_of(kind for kind, pattern in regexes if watch.fullmatch(compiled(pattern), _ANY_TEXT))
        return self._loose

    def cut_rest(self, tokens: Tokens, position: int) -> Tokens:
        """Add the tokens from an error on, of which none should swallow the others."""
        with watchdog(tokens) as watch:
            plausible = _NoParser(self.everything & ~self._catch_alls(watch))
        return self._cut(tokens, position, plausible) if position < len(tokens.source.text) else tokens

    def _wrong_token(self, text: str, position: int, allowed: int, watch: Watch) -> tuple[int, int]:
        """The most plausible cut where no terminal fits. It must not pass for one that is right."""
        plausible = self._scanner(self.everything & ~self._catch_alls(watch), watch).next(text, position, watch)
        end, kind = plausible or self._scanner(self.everything, watch).next(text, position, watch) or (0, UNKNOWN)
        return (end, kind) if kind >= 0 and not allowed >> kind & 1 else (end or stray_end(text, position), UNKNOWN)

    def cut(self, source: Source) -> Tokens:
        return self._cut(Tokens(source), 0, self.context())

    def cut_alone(self, tokens: Tokens, position: int) -> Tokens:
        """Add the tokens from here on, with no parser to ask: Lark's basic lexer."""
        return self._cut(tokens, position, _NoParser(self.everything)) if position < len(tokens.source.text) else tokens

    def _cut(self, tokens: Tokens, position: int, context: Context) -> Tokens:
        text, indentation = tokens.source.text, self.indenter and Indentation(self.indenter, tokens)
        with watchdog(tokens) as watch:
            scanner = self._scanner(context.allowed, watch)
            while position < len(text):
                watch.reach(position)
                found = scanner.next(text, position, watch)
                if found is None:
                    found = self._wrong_token(text, position, context.allowed, watch)
                end, kind = found
                if kind == _LET_THROUGH:
                    kind, tokens.faults[len(tokens)] = UNKNOWN, _NOT_SKIPPED
                if kind != IGNORED:
                    if indentation:
                        for token in indentation.passed(kind, position, end):
                            tokens.add(*token)
                            context.feed(token[0])
                    else:
                        tokens.add(kind, position, end)
                        context.feed(kind)
                    scanner = self._scanner(context.allowed, watch)
                position = end
        for token in indentation.closing() if indentation else ():
            tokens.add(*token)
        return check_length(tokens)
