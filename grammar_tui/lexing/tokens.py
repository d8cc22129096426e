"""An input, cut into terminals."""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import integers
from grammar_tui.model.grammar import END, Grammar
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import shorten, visible

EXAMPLE = "<example>"  # the name of an input that we made
MAX_TOKENS = 5_000_000
MOST_ENDS = 16  # how often rules may match the end of a text, which is never used up
UNKNOWN = -1  # text that no terminal matches


@dataclass(eq=False)
class Tokens:
    source: Source
    kinds: "array[int]" = field(default_factory=integers)
    starts: "array[int]" = field(default_factory=integers)
    ends: "array[int]" = field(default_factory=integers)
    modes: "array[int]" = field(default_factory=integers)  # the lexer's before each token; empty if it has just one
    by_name: bool = False  # the input named its terminals, and was not cut as text
    from_log: bool = False  # the source is a parser's log, and each token stands where that names it
    end_at: int | None = None  # where the end marker stands, if not right after the last token
    notes: list[str] = field(default_factory=list)
    faults: dict[int, str] = field(default_factory=dict)  # by position, what is wrong with an UNKNOWN token

    @classmethod
    def of(cls, grammar: Grammar, kinds: Iterable[int]) -> "Tokens":
        """These very terminals, with their labels for text."""
        kinds = list(kinds)
        words = [grammar.labels[kind] for kind in kinds]
        tokens, start = cls(Source(EXAMPLE, " ".join(words)), by_name=True), 0
        for kind, word in zip(kinds, words, strict=True):
            tokens.add(kind, start, start + len(word))
            start += len(word) + 1
        return tokens

    def __len__(self) -> int:
        return len(self.kinds)

    def add(self, kind: int, start: int, end: int) -> None:
        self.kinds.append(kind)
        self.starts.append(start)
        self.ends.append(end)

    def kind(self, position: int) -> int:
        return self.kinds[position] if position < len(self.kinds) else END

    def mode(self, position: int) -> int:
        return self.modes[position] if position < len(self.modes) else 0

    def span(self, position: int) -> Span:
        if position < len(self.kinds):
            return Span(self.starts[position], self.ends[position])
        end = self.end_at or (self.ends[-1] if self.kinds else 0)
        return Span(end, end)

    def text(self, position: int) -> str:
        return self.source.slice(self.span(position))

    def label(self, grammar: Grammar, position: int) -> str:
        kind = self.kind(position)
        return visible(shorten(self.text(position), 30) or "?") if kind == UNKNOWN else grammar.labels[kind]

    def names(self, grammar: Grammar) -> list[str]:
        return [self.text(n) if kind == UNKNOWN else grammar.names[kind] for n, kind in enumerate(self.kinds)]


def check_length(tokens: Tokens) -> Tokens:
    if len(tokens) > MAX_TOKENS:
        raise LimitError(f"{tokens.source.name}: longer than the limit of {MAX_TOKENS:,} tokens")
    return tokens
