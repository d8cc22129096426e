"""A lexer for a yacc file that comes without one."""

import re
from collections import deque
from copy import copy
from difflib import get_close_matches
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from grammar_tui.lexing.lexer import IGNORED, Context, Lexer, LexRule, Offer, Setting, stray_end
from grammar_tui.lexing.longest_match import LongestMatch
from grammar_tui.lexing.overrides import overrides_of
from grammar_tui.lexing.tokens import UNKNOWN, Tokens, check_length
from grammar_tui.lexing.watchdog import Watch, watchdog
from grammar_tui.model.source import Source
from grammar_tui.notation.yacc.guess_notes import notes_on
from grammar_tui.notation.yacc.guesses import Guess, Guesses, Rank
from grammar_tui.notation.yacc.token_names import RESERVED

OPEN_CHOICES = 8  # how many of the latest choices may still be taken back
MOST_RETRIES = 2000  # tokens cut again, to get past one place
MOST_IN_A_ROW = 200  # such places, each right after the last: every trial may unwind the whole stack
_BLANK = re.compile(r"[^\S\n]+|\n|\\\n")
_END_MARKER = re.compile(r"\$\s*\Z")
_TYPEDEF = re.compile(r"(?:\btypedef\b[^;{(]{0,200}?|\}\s{0,9})\b(\w+)\s*[;\[]|\btypedef\b[^;{(]{0,200}\(\s*\*\s*(\w+)")
_SPACE = Guess(IGNORED, "white space", r"\s", Rank.NAME)

Match = tuple[int, Guess]  # with its end


class _Choice(NamedTuple):
    tokens_before: int
    position: int
    context: Context
    others: list[Match]


def guessed_lexer(setting: Setting) -> Lexer:
    return GuessedLexer(setting)


class GuessedLexer(Lexer):
    """The longest match wins. Among matches of one length, the first with which the parser gets on."""

    takes_overrides = True

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.plain = LongestMatch(setting._replace(options=self.options._replace(tokens=(), ignore=())))
        self.overrides = overrides_of(self)
        self.replaced = {override.kind for override in self.overrides} - {IGNORED}

    @cached_property
    def guesses(self) -> Guesses:
        return Guesses(self.grammar)

    @cached_property
    def _spelled(self) -> dict[str, list[Guess]]:
        """By their first word or sign, in lower case."""
        found: dict[str, list[Guess]] = {}
        for guess in self.guesses.spelled:
            if guess.kind not in self.replaced:
                found.setdefault(guess.pattern[: stray_end(guess.pattern, 0)].lower(), []).append(guess)
        return found

    @cached_property
    def _regexes(self) -> list[tuple[re.Pattern[str], Guess]]:
        given = [(regex, Guess(kind, "option", rule.pattern, Rank.OPTION)) for kind, regex, rule in self.overrides]
        return given + [(re.compile(g.pattern), g) for g in self.guesses.classes if g.kind not in self.replaced]

    def may_differ_from_names(self, source: Source) -> bool:
        return bool(self.overrides) or self.plain.may_differ_from_names(source) or self._has_line_ends(source)

    def _has_line_ends(self, source: Source) -> bool:
        return "\n" in source.text and any(guess.what == "line end" for guess in self.guesses.classes)

    def offers(self, text: str, position: int, watch: Watch, mode: int = 0) -> list[Offer]:
        return [Offer(end, g.kind, _rule(g)) for end, g in self._matches(text, position, watch)]

    def why_lost(self, loser: Offer, winner: Offer) -> str:
        return "its match is shorter" if loser.end < winner.end else "the other is the likelier guess"

    def _matches(self, text: str, position: int, watch: Watch) -> list[Match]:
        found: list[Match] = []
        end = stray_end(text, position)
        word = text[position:end]
        for guess in self._spelled.get(word.lower(), ()):
            after = position + len(guess.pattern)
            inside_a_word = after > end and text[after - 1 : after + 1].isalnum() and after < len(text)
            if text[position:after].lower() == guess.pattern.lower() and not inside_a_word:
                found.append((after, guess))
        found.sort(key=lambda match: not text.startswith(match[1].pattern, position))  # END and end may be two tokens
        for regex, guess in self._regexes:
            if match := watch.match(regex, text, position):
                found.append((match.end(), guess))
        opener = 1 if word in "#{" else 2
        if any(guess.what == "option" and after - position >= opener for after, guess in found):
            found = [match for match in found if match[1].what != "comment"]  # the user knows better what this begins
        named = self.names.exact.get(word, UNKNOWN) if found else self.names.lookup(word)
        if named != UNKNOWN and named not in self.replaced and named != self.grammar.error:
            found.append((end, Guess(named, "name", word, Rank.NAME)))
        if blank := _BLANK.match(text, position):
            found.append((blank.end(), _SPACE))
        return sorted(found, key=lambda match: match[1].rank)

    def cut(self, source: Source) -> Tokens:
        """Names, aliases and literals come first, so that a guess never changes what they alone can say."""
        plain = None if self.overrides else self.plain.cut(source, until_unknown=True)
        if plain is not None and UNKNOWN not in plain.kinds:
            if self._accepts(plain) or (self.names.read(source) is not None and not self._has_line_ends(source)):
                return plain
            if not self._lists_names(source) and (guessed := _Cutter(self, source).run()).accepted:
                return guessed.finish()
            return plain
        if plain is not None and self._lists_names(source):
            return self.plain.cut(source)
        return _Cutter(self, source).run().finish()

    def _accepts(self, tokens: Tokens) -> bool:
        context = self.context()
        for kind in tokens.kinds:
            context.feed(kind)
        return context.accepted

    def _lists_names(self, source: Source) -> bool:
        """Whether it is token names with a slip among them, which must not pass for an identifier."""
        words = [match[0] for match in islice(re.finditer(r"'\S'|\w+|\S", source.text), 300)]
        exact, spelled = self.names.exact, self._spelled
        others = [word for word in words if word not in exact and self.names.lookup(word) == UNKNOWN]
        if 2 * len(others) > len(words):
            return False
        bare = any(len(word) == 1 and not word.isalnum() for word in words)
        for word in words:
            if word in exact and (word[0].isalpha() or word[0] == "_" or (word[0] == "'" and not bare)):
                keyword = any(g.kind == exact[word] and g.rank == Rank.KEYWORD for g in spelled.get(word.lower(), ()))
                in_class = any(guess.kind == exact[word] for guess in self.guesses.classes)
                if (not keyword or (in_class and word.isupper())) and not word.islower():
                    # Real text has such words too, as constants, but then among names in lower case.
                    return sum(word.islower() for word in others) < 2
        slips = (word for word in others[:5] if word.isupper() and len(word) > 4)
        tokens = [self.grammar.symbols[g.kind].spelling for g in self.guesses.classes if g.kind >= 0]
        return any(get_close_matches(word, tokens, 1, 0.85) for word in slips)

    def reserves(self, word: str, before: str) -> bool:
        """Whether a keyword cannot be a name, even where only a name can come."""
        if before.endswith((".", "->", "::")) and "typedef" not in self.guesses.words:  # C reserves them even there
            return False
        return bool(self.guesses.listed) or (word.lower() in RESERVED and (word.islower() or word.isupper()))


def _rule(guess: Guess) -> LexRule:
    if guess.what in ("option", "name", "literal"):
        return LexRule({"option": guess.pattern, "name": "its name", "literal": f'"{guess.pattern}"'}[guess.what])
    spelled = guess.what in ("keyword", "operator") and "(?" not in guess.pattern and guess.rank != Rank.CLASS
    return LexRule(f'guessed {guess.what} "{guess.pattern}"' if spelled else f"guessed {guess.what} /{guess.pattern}/")


class _Cutter:
    """One text. When the parser is stuck, the latest choices are tried the other way."""

    def __init__(self, lexer: GuessedLexer, source: Source) -> None:
        self.lexer, self.text, self.tokens = lexer, source.text, Tokens(source)
        self.context, self.position = lexer.context(), 0
        self.cut: list[tuple[int, int, Guess]] = []
        self.choices: deque[_Choice] = deque(maxlen=OPEN_CHOICES)
        self.skipped: dict[str, str] = {}
        self.accepted = False
        self.last_stuck = self.in_a_row = 0

    @cached_property
    def typedefs(self) -> set[str]:
        return {a or b for a, b in _TYPEDEF.findall(self.text)} if "typedef" in self.text else set()

    def run(self) -> "_Cutter":
        with watchdog(self.tokens) as self.watch:
            self._open()
            while (going := self._step()) or (self.context.alive and not self._close()):
                if (not going or not self.context.alive) and not self._retry() and not going:
                    break
        return self

    def _open(self) -> None:
        """Some lexers begin with a token of their own, to choose among several start symbols."""
        grammar = self.lexer.grammar
        firsts = [t for t in grammar.in_order(self.context.allowed) if t and t != grammar.error]
        starts = [t for t in firsts if re.search(r"(?i)(?:^|_)(?:start|parse)_", grammar.names[t])]
        given = self.text.lstrip().startswith(tuple(grammar.names[t] for t in starts))
        if starts and not given and all(t in starts or t == self.lexer.guesses.end for t in firsts):
            starts.sort(key=lambda t: "EXPR" not in grammar.names[t].upper())
            self._choose([(0, Guess(t, "start", "", Rank.CLASS)) for t in starts])

    def _close(self) -> bool:
        end = self.lexer.guesses.end
        if not self.context.accepted and end is not None and self._takes(end):
            self._take((self.position, Guess(end, "end", "", Rank.CLASS)))
        self.accepted = self.context.accepted
        return self.accepted

    def _step(self) -> bool:
        """False at the end of the text."""
        if self.position >= len(self.text):
            return False
        self.watch.reach(self.position)
        self._choose(self._candidates())
        return True

    def _takes(self, kind: int) -> bool:
        if kind < 0 or not self.context.allowed >> kind & 1:
            return False
        trial = copy(self.context)
        trial.feed(kind)
        return trial.alive or not self.context.alive

    def _candidates(self) -> list[Match]:
        text, position = self.text, self.position
        found = self.lexer._matches(text, position, self.watch)
        wary = [match for match in found if match[1].wary and self.context.alive and self._takes(match[1].kind)]
        end = max((end for end, guess in found if not guess.wary), default=0)
        if not end:
            if _END_MARKER.match(text, position):
                return [(len(text), _SPACE)]
            return wary or [(stray_end(text, position), Guess(UNKNOWN, "", "", Rank.NAME))]
        found = [match for match in found if match[0] == end and not match[1].wary]
        if len(found) > 1:
            word, first = text[position:end], found[0][1]
            if first.rank == Rank.KEYWORD and self.lexer.reserves(word, text[max(position - 2, 0) : position]):
                found = [match for match in found if match[1].rank == Rank.KEYWORD or match[1].kind == IGNORED]
            elif first.what == "option":
                found = [match for match in found if match[1].what == "option" or match[1] is _SPACE]
            elif not (word[0].isupper() or word.endswith("_t") or word in self.typedefs):
                found = [match for match in found if match[1].what != "type name"] or found
        if len(found) > 1:
            usable = {guess.kind: (end, guess) for _, guess in reversed(found) if self._takes(guess.kind)}
            skips = [match for match in found if match[1].kind == IGNORED]
            if skips and found[0][1].kind == IGNORED:
                return wary + skips[:1]
            found = [match for match in found if usable.get(match[1].kind) == match] or skips[:1] or found[:1]
        return wary + found

    def _choose(self, matches: list[Match]) -> None:
        if len(matches) > 1 and self.context.alive:
            self.choices.append(_Choice(len(self.cut), self.position, copy(self.context), matches[1:]))
        self._take(matches[0])

    def _take(self, match: Match) -> None:
        end, guess = match
        if guess.kind != IGNORED:
            self.cut.append((self.position, end, guess))
            self.tokens.kinds.append(guess.kind)  # for the count in the progress line
            self.context.feed(guess.kind)
        elif guess is not _SPACE or self.text[self.position] == "\n":
            self.skipped.setdefault(guess.what, self.text[self.position : end])
        self.position = end

    def _retry(self) -> bool:
        """Finds another cut that gets past this place, or else leaves all as it was."""
        self.in_a_row = self.in_a_row + 1 if len(self.cut) <= self.last_stuck + 2 else 0
        self.last_stuck = len(self.cut)
        if not self.choices or self.in_a_row > MOST_IN_A_ROW:
            return False
        stuck, context, base = self.position, self.context, self.choices[0].tokens_before
        at_end, kept, budget = context.alive, self.cut[base:], MOST_RETRIES
        while self.choices and budget > 0:
            count, self.position, self.context, others = self.choices.pop()
            del self.cut[count:], self.tokens.kinds[count:]
            self._choose(others)
            while self.context.alive and self.position < stuck and self._step():
                budget -= 1
            budget -= 1
            if self.context.alive and (not at_end or self._close()):
                return True
        self.choices.clear()
        self.position, self.context, self.cut[base:] = stuck, context, kept
        return False

    def finish(self) -> Tokens:
        tokens = Tokens(self.tokens.source)
        for start, end, guess in self.cut:
            tokens.add(guess.kind, start, end)
        tokens.notes += self.lexer.notes + notes_on(self.lexer.guesses, self.text, self.cut, self.skipped)
        return check_length(tokens)
