"""The ways in which a text can go on from some place: as the lexer cut it, and as it might have."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from grammar_tui.lexing.lexer import IGNORED, Lexer, Offer
from grammar_tui.lexing.tokens import Tokens
from grammar_tui.lexing.watchdog import Watch
from grammar_tui.model.grammar import END


class Cursor(NamedTuple):
    token: int  # the index of the lexer's next token
    offset: int
    mode: int = 0


class Piece(NamedTuple):
    """A token, or text that is skipped."""

    kind: int
    start: int
    after: Cursor
    offer: Offer | None = None  # unless it is what the lexer did


class Cuts:
    def __init__(self, tokens: Tokens, lexer: Lexer | None = None, watch: Watch | None = None) -> None:
        """Without a lexer there is just the one cut."""
        self.tokens, self.text, self.lexer, self.watch = tokens, tokens.source.text, lexer, watch
        self._offers: dict[tuple[int, int], list[Offer]] = {}

    def before(self, index: int) -> Cursor:
        return Cursor(index, self.tokens.ends[index - 1] if index else 0, self.tokens.mode(index))

    def is_in_step(self, at: Cursor) -> bool:
        """Whether this is between two of the lexer's tokens."""
        return not at.token or at.offset >= self.tokens.ends[at.token - 1]

    def own(self, at: Cursor) -> Piece | None:
        tokens = self.tokens
        if not self.is_in_step(at):
            return None
        if at.token >= len(tokens):
            return Piece(END, at.offset, at)
        start, end = tokens.span(at.token)
        if start > at.offset and self.lexer:
            return Piece(IGNORED, at.offset, Cursor(at.token, start, tokens.mode(at.token)))
        return Piece(
            tokens.kinds[at.token], start, Cursor(at.token + 1, max(end, at.offset), tokens.mode(at.token + 1))
        )

    def offers(self, offset: int, mode: int) -> list[Offer]:
        if (offset, mode) not in self._offers and self.lexer and self.watch and offset < len(self.text):
            self.watch.reach(offset)
            self._offers[offset, mode] = self.lexer.offers(self.text, offset, self.watch, mode)
        return self._offers.get((offset, mode), [])

    def others(self, at: Cursor) -> Iterator[Piece]:
        """The longest first."""
        own, offers = self.own(at), self.offers(at.offset, at.mode)
        for offer in sorted(offers, key=lambda offer: -offer.end):
            same = own and own.kind == offer.kind and (offer.kind == IGNORED or own.after.offset == offer.end)
            # A rule that skips any character would excuse every error.
            strays = offer.kind == IGNORED and offer.end == at.offset + 1 and not self.text[at.offset].isspace()
            if offer.end > at.offset and not (same or strays) and (offer.kind > END or offer.kind == IGNORED):
                yield Piece(offer.kind, at.offset, self._at(offer.end, offer.mode), offer)
        if own is None and not offers and self.lexer and not self.lexer.exact and self.text[at.offset].isspace():
            yield Piece(IGNORED, at.offset, self._at(at.offset + 1, at.mode))

    def _at(self, offset: int, mode: int) -> Cursor:
        return Cursor(bisect_left(self.tokens.starts, offset), offset, mode)
