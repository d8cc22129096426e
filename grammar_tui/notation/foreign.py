"""Recognises notations that we do not read, so that they are named and not misread."""

import re
from pathlib import PurePath

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source, Span

# For each: its extensions, and a line that only it would hold.
_FOREIGN = {
    "ANTLR": (
        (".g4",),
        r"(?:(?:lexer|parser) )?grammar \w+ *;|fragment +[A-Z]\w*\s*:|[A-Z]\w*\s*:.*-> *(?:skip|channel\(\w+\)) *;",
    ),
    "tree-sitter": ((".js",), r"(?:module\.exports *=|export default) *grammar\(|\"type\": *\"(?:SEQ|CHOICE|SYMBOL)\""),
    "Menhir or ocamlyacc": ((".mly",), r"%(?:inline|public) +\w|%start *<|%\{\s*(?:open [A-Z]|let )"),
    "Lemon": (
        (".lemon",),
        r"%(?:token_type|token_prefix|extra_argument|syntax_error|include *\{)|\w+\(\w+\) *::=.*\. *(?:\[\w+\] *)?\{",
    ),
    "PEG": ((".peg", ".pegjs", ".pest"), r"\w+ +(?:<-|←) |\w+ *= *[_@$]?\{[^}\n]* ~ "),
    "ABNF": (
        (".abnf",),
        r"[A-Za-z][-\w]* *=(?:/ |[^\"\n]*\"[^\"\n]+\" +/ |[^\"'\n]*(?:%[xd][0-9A-Fa-f]|(?<!\S)\d?\*\d?[A-Za-z(]))",
    ),
}


# With rules such as these, a line like `x <- e` or `n = 2*k` is part of one.
_OUR_RULE = re.compile(r"(?m)^[^\s#/;]\S* *(?:->|→|::=)")


def refuse_foreign(source: Source, known: str | None) -> None:
    """`known` is the notation that the extension or the content suggests."""
    suffix, text = PurePath(source.name).suffix.lower(), source.text[:200_000]
    for name, (extensions, line) in _FOREIGN.items():
        if name == "Lemon" and known == "yacc":
            line += r"|\w+ *::=.*\. *$"  # which is also BNF, but never yacc
        found = re.search(rf"(?m)^[ \t]*+({line})", text) if _could_be(name, text, known) else None
        if found or suffix in extensions:
            span = Span(*found.span(1)) if found else Span(0, 0)
            message = f"this looks like {name}, which grammar-tui does not read; --notation insists on one that it does"
            raise SourceError(source, span, message)


def _could_be(name: str, text: str, known: str | None) -> bool:
    if name.startswith(("Lemon", "Menhir")):
        return known is None or (known == "yacc" and (name != "Lemon" or "\n%%" not in text))
    if name in ("ABNF", "PEG") and _OUR_RULE.search(text):
        return False
    if name == "ABNF" and "%x" not in text and re.search(r"(?m)[.;] *$|\|", text):
        return False
    return known is None
