"""Habits of particular books and standards, each turned into the usual marks where the whole file shows it."""

import re
from itertools import pairwise

from grammar_tui.model.diagnostics import Diagnostic, note
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.lexeme import BRACKETS, CLOSERS, EDGE, Kind, Lexeme, RawRule, at
from grammar_tui.notation.bnf.symbols import EMPTY_SIGNS
from grammar_tui.notation.files.pasting import blanked
from grammar_tui.properties.digraph import cycles

_SET_OF_RULES = re.compile(r"(?m)^[ \t]*\w+[ \t]*[=:](?:\s*(\{)\s*|[ \t]*)(?=<?\w+'*>?[ \t]*(?:→|->|::=))")
_OPT = re.compile(r"(.*?)_?opt")


def without_set_braces(text: str, diagnostics: list[Diagnostic]) -> str:
    """`P = { S → aA, A → b }`, as in a formal definition."""
    match = _SET_OF_RULES.search(text)
    if not match or re.search("→|->|::=", text[: match.end()]):
        return text
    rules, rest = text[match.end() :], ""
    if match[1]:
        end = re.search(r"\}[\s.,;)]*\Z|\}[.,;)]*[ \t]*\n(?!.*(?:→|->|::=|\|))", rules)
        if not end:
            return text
        rules, rest = re.sub(r"(?m),(?=[ \t]*$)", " ", rules[: end.start()]), rules[end.start() :]
    elif not re.match(r"\s*(?:P|R|G\d?|[Rr]ules|[Pp]roductions|[Gg]rammar)\b", match[0]):
        return text
    diagnostics.append(note("title", "skipped the text around the rules", Span(*match.span())))
    return blanked(text[: match.end()]) + rules + blanked(rest)


def slashes_as_bars(rules: list[RawRule], diagnostics: list[Diagnostic]) -> None:
    """`S -> aSb / ε`: the slash stands beside ε, or as a terminal would leave a rule with no way to end."""
    lexemes = [x for rule in rules for x in rule.body]
    slashes = [x for x in lexemes if x.mark == "/"]
    if not slashes or any(x.mark == "|" for x in lexemes):
        return
    beside_empty = any(
        x.mark == "/" and EMPTY_SIGNS.intersection((at(rule.body, n - 1).text, at(rule.body, n + 1).text))
        for rule in rules
        for n, x in enumerate(rule.body)
    )
    optional = any(b.mark in ("[", "{", "?") or a.mark + b.mark == ")*" for a, b in pairwise([EDGE, *lexemes]))
    if beside_empty or (_never_ends(rules) and not optional):
        for slash in slashes:
            slash.text = "|"
        diagnostics.append(note("layout", "/ is read as a bar; for a terminal, write '/'", slashes[0].span))


def _never_ends(rules: list[RawRule]) -> bool:
    number = {rule.head.text: n for n, rule in enumerate(rules)}
    if len(number) < len(rules):
        return False

    def mentioned(word: str) -> list[int]:
        return [number[word]] if word in number else [number[c] for c in word if c.isupper() and c in number]

    return bool(cycles([[n for x in rule.body if x.is_name for n in mentioned(x.text)] for rule in rules]))


def ellipses_as_repeats(rules: list[RawRule]) -> None:
    """The SQL standard's `{ <comma> <item> }...`, where braces only group."""
    repeats = [
        x
        for rule in rules
        for n, x in enumerate(rule.body)
        if x.mark in ("...", "…") and not x.spaced and rule.head.kind is Kind.ANGLE
        if (at(rule.body, n - 1).kind is Kind.ANGLE or at(rule.body, n - 1).mark in CLOSERS)
        if at(rule.body, n + 1).spaced or at(rule.body, n + 1).mark in CLOSERS
    ]
    for lexeme in repeats:
        lexeme.text = "+"
    for lexeme in (x for rule in rules for x in rule.body if repeats and x.mark in ("{", "}")):
        lexeme.text = "(" if lexeme.mark in BRACKETS else ")"


def opt_as_option(rules: list[RawRule], diagnostics: list[Diagnostic]) -> bool:
    """The C standard's subscript, pasted as `expressionopt`. Returns whether there was any."""
    defined = {rule.head.text for rule in rules}
    stems = {
        id(x): match[1]
        for rule in rules
        for x in rule.body
        if x.kind is Kind.WORD and x.text not in defined and (match := _OPT.fullmatch(x.text))
        if match[1] or (not x.spaced and x is not rule.body[0])
    }
    if defined.isdisjoint(stems.values()):
        return False
    for rule in rules:
        rule.body = [part for x in rule.body for part in (_optional(x, stems[id(x)]) if id(x) in stems else [x])]
    first = next(x for rule in rules for x in rule.body if x.kind is Kind.BOUNDS)
    diagnostics.append(note("layout", "a name that ends in opt is read as an option", first.span))
    return True


def _optional(word: Lexeme, stem: str) -> list[Lexeme]:
    middle = word.start + len(stem)
    name = Lexeme(Kind.WORD, stem, word.start, middle, word.line, word.spaced)
    option = Lexeme(Kind.BOUNDS, "0,1", middle, word.end, word.line, False)
    return [name, option] if stem else [option]
