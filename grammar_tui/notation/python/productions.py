"""The rules in PLY's docstrings and in SLY's decorators, as words with their places."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.python.code.values import Function, Text

_WORD = re.compile(r"\S+")
ARROWS = (":", "::=")


class Word(NamedTuple):
    text: str
    span: Span


@dataclass(eq=False)
class Production:
    function: Function
    head: Word
    words: list[Word]  # without %prec
    prec: Word | None
    span: Span
    line: int  # as the tool counts it
    literal: ast.expr | None  # the string that it is written in, if that is in the grammar's own file


class Strings:
    """Cuts a function's strings into words. Those that are made elsewhere all stand at `stand_in`."""

    def __init__(self, source: Source, function: Function, stand_in: Span) -> None:
        self.source, self.function, self.stand_in = source, function, stand_in

    def _lines(self, text: str, lines: list[str]) -> Iterator[tuple[list[Word], Span, ast.expr | None]]:
        """For each line: its words, its end, and the literal."""
        offsets, literal, stand_in = None, None, self.stand_in
        if isinstance(text, Text) and text.place.tree.source is self.source:
            node, own = text.place.node, self.function.node
            if self.function.scope.tree is text.place.tree and self.function.line <= node.lineno <= own.body[0].lineno:
                offsets = text.place.tree.offsets(node, text)
                literal = node if offsets and isinstance(node, ast.expr) else None
        start = 0
        for line in lines:
            words = [
                Word(m[0], Span(offsets[m.start()], offsets[m.end()]) if offsets else stand_in)
                for m in _WORD.finditer(text, start, start + len(line))
            ]
            start += len(line)
            end = words[-1].span.end if words else offsets[0] if offsets else 0
            yield words, Span(end, end) if offsets else stand_in, literal

    def of_docstring(self, text: str) -> Iterator[Production]:
        head = None
        for number, (words, end, literal) in enumerate(self._lines(text, text.splitlines(keepends=True)), 1):
            if not words:
                continue
            if words[0].text == "|":
                if not head:
                    raise self.fault(words[0], "this | has no rule before it in its docstring")
            elif len(words) > 1 and words[1].text in ARROWS:
                head = words.pop(0)
            else:
                glued = ":" in "".join(word.text for word in words[:2]) or words[0].text[0] == "|"
                hint = "; it wants a space on both sides of : and |" * glued
                raise self.fault(words[0], f"PLY expects “name :” or “|” at the start of each line of a rule{hint}")
            yield self._production(head, words[1:], end, self.function.line + number, literal)

    def of_decorator(self, text: str, line: int, name: Word) -> Production:
        ((words, end, literal),) = self._lines(text, [text])
        if len(words) > 1 and words[1].text in ARROWS:
            name, words = words[0], words[2:]
        return self._production(name, words, end, line, literal)

    def _production(self, head: Word, words: list[Word], end: Span, line: int, literal: ast.expr | None) -> Production:
        prec = None
        if mark := next((word for word in words if word.text == "%prec"), None):
            if len(words) < 2 or words[-2] is not mark:
                raise self.fault(mark, "%prec and one name must stand at the end of the rule")
            words, prec = words[:-2], words[-1]
            end = Span(mark.span.start, mark.span.start) if literal else end
        span = Span(words[0].span.start, words[-1].span.end) if words else end
        return Production(self.function, head, words, prec, span, line, literal)

    def fault(self, word: Word, message: str) -> SourceError:
        foreign = self.function.scope.tree.source is not self.source
        return SourceError(self.source, word.span, message + f" (in {self.function.place})" * foreign)
