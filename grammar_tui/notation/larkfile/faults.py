"""Gives Lark's complaints a place in the file, and refuses what it would expand without end."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import prod
from typing import Any

from lark import Tree
from lark.exceptions import LarkError, UnexpectedInput

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import shorten
from grammar_tui.properties.digraph import reachable

MAX_EXPANSIONS = 20_000  # of one rule
MOST_LOOSE_BACKSLASHES = 20
_QUOTED = re.compile(
    r"""(?://|\#).* | "(?>(?:\\["\\]|[^"\n])*)" | /(?>(?:\\[/\\]|[^/])*)/ | (?P<open>".*|/[\s\S]*)""", re.VERBOSE
)


def check_quotes(source: Source) -> None:
    """Lark's lexer takes exponential time over the backslashes in a string or regex that is never closed."""
    for match in _QUOTED.finditer(source.text):
        if match["open"] and match[0].count("\\") > MOST_LOOSE_BACKSLASHES:
            raise SourceError(source, Span(match.start(), match.start() + 1), f"this {match[0][0]} is never closed")


@contextmanager
def located(source: Source) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        message = "nested too deeply for Lark, or the file imports itself"
        raise SourceError(source, _find(source, "%import"), message) from None
    except OSError as error:
        name = str(error.filename)
        span = _find(source, re.split(r"[/\\]", name.removesuffix(".lark"))[-1])
        missing = isinstance(error, FileNotFoundError)
        reason = str(error.strerror).lower() + "; name its folder with --import-path" * missing
        raise SourceError(source, span, f"cannot import {name}: {reason}") from None
    # Lark also fails by assertion, and with whatever its own helpers raise.
    except (
        LarkError,
        AssertionError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        ImportError,
        re.error,
        OverflowError,
    ) as error:
        raise _placed(source, getattr(error, "orig_exc", error)) from None


def _placed(source: Source, error: BaseException) -> SourceError:
    message = str(error).strip().partition("\n")[0] or "Lark cannot load this grammar"
    cause = error if isinstance(error, UnexpectedInput) else error.__context__
    if isinstance(cause, UnexpectedInput) and cause.pos_in_stream is not None:
        if cause is error or message.startswith("Unexpected input"):
            message = "Lark does not expect this here"
        message = re.sub(r",? at line \d+ column \d+.*", "", message)
        at = min(cause.pos_in_stream, len(source.text))
        line, column = source.locate(at)
        if (line, column) == (cause.line, cause.column) or at == len(source.text):
            return SourceError(source, Span(at, at + 1), message)
        return SourceError(source, _find(source, "%import"), f"in an imported file, line {cause.line}: {message}")
    name = re.search(r"'([^']+)'|\(([\w]+)\)|(?:[Rr]ule|terminal|token) (\w+)", message)
    span = _find(source, name[name.lastindex or 0], last="more than once" in message) if name else Span(0, 0)
    return SourceError(source, span, shorten(message, 200))


def _find(source: Source, name: str, last: bool = False) -> Span:
    """The first mention outside comments and strings, or with `last`, the last definition."""
    wanted = rf"(?<!\w){re.escape(name)}(?!\w)" + (r"(?=[.\d{}\w, ]*:)" if last else "")
    found = [m for m in re.finditer(rf'({wanted})|//.*|#.*|"(?>(?:\\.|[^"\n])*)"', source.text) if m[1]]
    return Span(*found[-last].span()) if found else Span(0, 0)


def check_size(source: Source, definitions: list[Any], place: Callable[[str], Span]) -> None:
    number = {name: n for n, (name, *_) in enumerate(definitions)}
    calls = [
        [number[name] for use in body.find_data("template_usage") if (name := use.children[0].name) in number]
        for _, _, body, _ in definitions
    ]
    for name, parameters, body, _ in definitions:
        if _expansions(body) > MAX_EXPANSIONS:
            message = f"the options of {name} expand to more than the limit of {MAX_EXPANSIONS:,} rules"
            raise SourceError(source, place(name), message)
        for use in body.find_data("template_usage") if parameters else ():
            inner = [t for argument in use.children[1:] for t in argument.find_data("template_usage")]
            grows = any(getattr(leaf, "name", None) in parameters for t in inner for leaf in t.scan_values(bool))
            if grows and number[name] in reachable(calls, number.get(use.children[0].name, number[name])):
                raise SourceError(source, place(name), f"the template {name} would expand without end")


def _expansions(body: Tree[Any]) -> int:
    sizes: dict[int, int] = {}
    for node in body.iter_subtrees():
        inner = [sizes[id(child)] for child in node.children if isinstance(child, Tree)]
        size = sum(inner) if node.data == "expansions" else prod(inner) + (node.data == "maybe")
        if node.data == "expr":
            sign, *bounds = map(str, node.children[1:])
            if sign == "~" and int(bounds[-1]) < 50:
                size = sum(size**times for times in range(max(int(bounds[0]), 0), int(bounds[-1]) + 1))
            elif sign == "?":
                size += 1
            elif size <= MAX_EXPANSIONS:
                size = 1 + (sign == "*")
        sizes[id(node)] = min(size, MAX_EXPANSIONS + 1)
    return sizes[id(body)]
