"""Keeps the alternatives of a Lark file as they were written."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from lark import Token

from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import visible
from grammar_tui.model.written import MAX_DEPTH, Part, PartKind, Written
from grammar_tui.notation.larkfile.expansion import Expansion, span_of

_KINDS: dict[str, PartKind] = {"?": "option", "*": "loop", "+": "loop", "~": "count"}


class _TooDeep(Exception):
    pass


def as_written(source: Source, expansion: Expansion, symbol: Callable[[str], Part]) -> Iterator[Written]:
    for definition in expansion.definitions:
        name = next(child for child in definition.children if isinstance(child, Token))
        parameters = [str(token) for tree in definition.find_data("template_params") for token in tree.children]
        reader = _Parts(source, symbol, parameters)
        head = f"{name}{{{', '.join(parameters)}}}" if parameters else ""
        for option in definition.children[-1].children:
            try:
                yield Written(span_of(option) or expansion.places[name], reader.sequence(option, 0), head)
            except _TooDeep:
                continue


class _Parts:
    def __init__(self, source: Source, symbol: Callable[[str], Part], parameters: list[str]) -> None:
        self.source, self.symbol, self.parameters = source, symbol, set(parameters)

    def sequence(self, tree: Any, depth: int) -> list[Part]:
        if depth > MAX_DEPTH:
            raise _TooDeep
        return [self._part(child, depth) for child in (tree.children[0] if tree.data == "alias" else tree).children]

    def _choices(self, tree: Any, depth: int) -> list[list[Part]]:
        return [self.sequence(option, depth + 1) for option in tree.children]

    def _part(self, tree: Any, depth: int) -> Part:
        if tree.data == "expansions":
            return Part("group", "(", close=")", choices=self._choices(tree, depth))
        if tree.data == "maybe":
            return Part("option", "[", close="]", choices=self._choices(tree.children[0], depth), optional=True)
        if tree.data == "expr":
            operand, sign, *bounds = tree.children
            inner, close = self._part(operand, depth), sign + "..".join(bounds)
            optional = sign in ("?", "*") or bounds[:1] == ["0"]
            times = (int(bounds[0]), int(bounds[-1])) if bounds else (1, 1)
            if inner.kind == "group":
                return Part(
                    _KINDS[sign], "(", close=f"){close}", choices=inner.choices, optional=optional, bounds=times
                )
            return Part(_KINDS[sign], close=close, choices=[[inner]], optional=optional, bounds=times)
        text = self.source.slice(span_of(tree) or Span(0, 0))
        part = self.symbol(text)
        uses = sum(1 for _ in tree.find_data("template_usage"))
        if uses:  # the braces that close it are no tokens
            part.text = visible(" ".join(text.split())) + "}" * (text.count("{") - text.count("}"))
        if self.parameters.intersection(re.findall(r"\w+", text) if uses else [text]):
            return Part("parameter", part.text if uses else text)
        return part
