"""Recognises the files of tools that we do not read, so that they are named and not misread."""

import re
from collections.abc import Iterator
from pathlib import PurePath

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.files.pasting import blanked
from grammar_tui.notation.foreign.tools import TOOLS, Tool

_SEARCHED = 400_000  # characters
# What is never closed runs to the end, so that nothing is scanned twice.
_COMMENT = re.compile(r"(?ms)^[ \t]*(?:/\*.*?(?:\*/|\Z)|\(\*.*?(?:\*\)|\Z)|(?://|#)[^\n]*)")
_YACC_PART = re.compile(
    r"""(?s)/\*.*?(?:\*/|\Z)|//[^\n]*|%\{.*?(?:%\}|\Z)|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])'|[{}]|%%"""
)


def refuse_foreign(source: Source, known: str | None) -> None:
    """Before reading. `known` is the notation that the extension or the content suggests."""
    suffix, text = PurePath(source.name).suffix.lower(), source.text[:_SEARCHED]
    for tool in TOOLS:
        if suffix in tool.extensions:
            raise _refusal(source, *next(_signs([tool], text), (tool, Span(0, 0))))
    if known is None:
        _refuse_first(source, _signs(TOOLS, text))


def refuse_misread(source: Source, known: str | None) -> None:
    """For a file that the yacc or Lark reader refused or doubted. What they read well is never searched."""
    text = source.text[:_SEARCHED]
    if known and known != "antlr" and not re.search(r"(?m)^%%\s", text):
        # A slip in a Lark file is not to be blamed on a notation that merely resembles it.
        _refuse_first(source, _signs([tool for tool in TOOLS if known == "yacc" or not tool.unless], text))
    if known == "yacc":
        outline = _outline(text)
        _refuse_first(source, (found for tool in TOOLS for found in _found(tool, tool.dialect, outline, text)))


def _signs(tools: list[Tool], text: str) -> Iterator[tuple[Tool, Span]]:
    bare = _COMMENT.sub(lambda comment: blanked(comment[0]), text)
    for tool in tools:
        yield from _found(tool, tool.signs, bare, bare)


def _found(tool: Tool, lines: tuple[str, ...], searched: str, text: str) -> Iterator[tuple[Tool, Span]]:
    found = re.search(rf"(?m)^[ \t]*+({'|'.join(lines)})", searched) if lines else None
    if found and re.search(f"(?m){tool.needs}", text) and not (tool.unless and tool.unless(text)):
        yield tool, Span(*found.span(1))


def _outline(text: str) -> str:
    """A yacc file up to its second %%, with blanks for comments and for what is inside code and quotes."""
    pieces, position, depth, sections = [], 0, 0, 0
    for part in _YACC_PART.finditer(text):
        between, word, position = text[position : part.start()], part[0], part.end()
        pieces.append(blanked(between) if depth else between)
        depth -= word == "}" and depth > 0
        if depth or word[0] == "/" or word[:2] == "%{":
            pieces.append(blanked(word))
        else:
            pieces.append(word[0] + blanked(word[1:-1]) + word[-1] if len(word) > 2 else word)
        depth += word == "{"
        sections += word == "%%" and not depth
        if sections == 2:
            return "".join(pieces[:-1])
    return "".join(pieces) + ("" if depth else text[position:])


def _refuse_first(source: Source, found: Iterator[tuple[Tool, Span]]) -> None:
    if first := next(found, None):
        raise _refusal(source, *first) from None


def _refusal(source: Source, tool: Tool, span: Span) -> SourceError:
    message = f"this looks like {tool.name}, which grammar-tui does not read; --notation insists on one that it does"
    if tool.name == "flex":
        message = "this looks like flex, which grammar-tui does not read as a grammar; open that, and add --lexer"
    return SourceError(source, span, message)
