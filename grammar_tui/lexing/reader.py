"""Decides whether an input is names or text, and has it cut."""

import time
from collections.abc import Callable
from dataclasses import replace
from weakref import WeakKeyDictionary

from grammar_tui.lexing.lexer import Lexer, Offer
from grammar_tui.lexing.logs import is_log, read_log
from grammar_tui.lexing.tokens import EXAMPLE, UNKNOWN, Tokens, check_length
from grammar_tui.lexing.watchdog import watchdog
from grammar_tui.model.diagnostics import LimitError, SourceError
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source

RIVALS_SECONDS = 0.03
MOST_SLOW_RIVALS = 4
NEIGHBOURHOOD = 200  # characters beyond a token


def meant_as_names(named: Tokens, cut: Tokens, failure: int) -> bool:
    """Of an input that is rejected both ways: whether the text fails at a word that is nothing but a name."""
    return cut.kind(failure) == UNKNOWN and cut.starts[failure] in named.starts


def names_note(grammar: Grammar, cut: Tokens, failure: int) -> str:
    """For an input that is taken as names. It tells the text's own error."""
    if failure >= len(cut):
        fault = "it ends too soon"
    elif cut.kinds[failure] == UNKNOWN:
        fault = cut.faults.get(failure, f"no terminal matches “{cut.label(grammar, failure)}”")
    else:
        fault = f"{cut.label(grammar, failure)} is unexpected"
    line, column = cut.source.locate(cut.span(failure).start)
    return (
        "The input is read as token names, since every word is one and as text it is rejected: "
        f"at line {line}, column {column}, {fault}."
    )


class InputReader:
    def __init__(self, lexer: Lexer, tidy: Callable[[str], str]) -> None:
        """`tidy` undoes what a paste may have added."""
        self.lexer, self.tidy = lexer, tidy
        self._slow: WeakKeyDictionary[Tokens, int] = WeakKeyDictionary()

    def as_given(self, text: Source) -> Source:
        """With its own line ends, if the lexer wants them."""
        return replace(text, text=text.verbatim) if self.lexer.exact and text.verbatim else text

    def is_log(self, text: Source) -> bool:
        """Whether it is a Bison parser's log, and no text for a grammar of such logs."""
        return is_log(text.text) and (self.lexer.grammar.error is not None or not self._parses(self.lexer.cut(text)))

    def read(self, text: Source) -> Tokens:
        """An input that has text which no terminal matches may have been pasted, and gets a second reading."""
        if self.is_log(text):
            return read_log(text, self.lexer.names)
        text = self.as_given(text)
        tokens = self._names_or_text(text)
        if UNKNOWN in tokens.kinds and not self.lexer.exact:
            tidied = self.tidy(text.text)
            if tidied != text.text and UNKNOWN not in (again := self._names_or_text(replace(text, text=tidied))).kinds:
                return again
        return tokens

    def _names_or_text(self, text: Source) -> Tokens:
        """Names, if every word is one. Where the words could be meant as text, a reading that parses wins."""
        lexer = self.lexer
        named = lexer.names.read(text)
        if named is None:
            return self._entered(lexer.cut(text))
        named = self._entered(named)
        if text.name != EXAMPLE and lexer.may_differ_from_names(text) and (lexer.exact or not self._parses(named)):
            cut = self._entered(lexer.cut(text))
            if cut.kinds == named.kinds or self._parses(cut):
                return cut
            if lexer.exact:
                failure = self._failure(cut)
                if not self._parses(named) and not meant_as_names(named, cut, failure):
                    return cut
                named.notes.append(names_note(self.lexer.grammar, cut, failure))
        return check_length(named)

    def _entered(self, tokens: Tokens) -> Tokens:
        """An input that does not choose among several start symbols gets the one with which it goes furthest."""
        grammar = self.lexer.grammar
        entries = [grammar.by_name[name] for name in grammar.settings.entries if name in grammar.by_name]
        if not entries or tokens.kind(0) in entries:
            return tokens
        for column in (tokens.kinds, tokens.starts, tokens.ends, *[tokens.modes] * bool(tokens.modes)):
            column.insert(0, 0)
        tokens.faults = {position + 1: fault for position, fault in tokens.faults.items()}

        def reach(entry: int) -> tuple[int, bool]:
            tokens.kinds[0] = entry
            return self._failure(tokens), self._parses(tokens)

        tokens.kinds[0] = max(entries, key=reach)
        return tokens

    def _failure(self, tokens: Tokens) -> int:
        context = self.lexer.context()
        for position, kind in enumerate(tokens.kinds):
            context.feed(kind)
            if not context.alive:
                return position
        return len(tokens)

    def _parses(self, tokens: Tokens) -> bool:
        context = self.lexer.context()
        for kind in tokens.kinds:
            context.feed(kind)
        return context.accepted

    def rivals(self, tokens: Tokens, position: int) -> list[Offer] | None:
        """Each other match at a token's place, or None if that is too slow to tell.

        This runs for each line while the screen is drawn. So only the neighbourhood is matched, and an input that
        has been slow a few times is left alone.
        """
        if self._slow.get(tokens, 0) >= MOST_SLOW_RIVALS:
            return None
        start, end = tokens.span(position)
        if position and tokens.ends[position - 1] >= end:  # made of no text of its own, as an indent is
            return []
        began, used = time.perf_counter(), time.thread_time()
        try:
            with watchdog(tokens, RIVALS_SECONDS) as watch:
                found = self.lexer.offers(
                    tokens.source.text[start : end + NEIGHBOURHOOD], 0, watch, tokens.mode(position)
                )
        except (SourceError, LimitError):
            return None
        finally:
            # A busy machine inflates the first clock, and Windows rounds the second up.
            if min(time.perf_counter() - began, time.thread_time() - used) > RIVALS_SECONDS / 6:
                self._slow[tokens] = self._slow.get(tokens, 0) + 1
        others = (offer for offer in dict.fromkeys(found) if 0 <= offer.kind != tokens.kinds[position])
        return [offer._replace(end=start + offer.end) for offer in others]
