"""JFLAP's `.jff`: XML in which a capital is a variable, and any other character a terminal."""

import re
from html import unescape

from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.markup.plain import Change
from grammar_tui.notation.writing import quoted

_PRODUCTION = re.compile(r"<production>\s*(?:&#13;\s*)?<left>([^<]*)</left>[^<]*(?:<right>([^<]*)</right>|<right ?/>)")
_CHARACTER = re.compile(r"&#?\w+;|\S")


def undo_jflap(attempt: Attempt) -> None:
    kind = re.search(r"<type>([^<]*)</type>", attempt.text)
    if kind and kind[1].strip() != "grammar":
        message = "this JFLAP file holds no grammar; JFLAP's Convert menu makes one from an automaton"
        raise attempt.error(Span(*kind.span(1)), message)
    attempt.skip((Span(*m.span()) for m in re.finditer(r"(?s)<!--.*?(?:-->|\Z)", attempt.text)), "comment")
    text, changes, at = attempt.text, list[Change](), 0
    for opening in re.finditer("<production>", text):
        found = _PRODUCTION.match(text, opening.start())
        if not found:
            raise attempt.error(Span(*opening.span()), "a production needs a <left> and a <right>")
        if not re.fullmatch("[A-Z]", found[1].strip()):
            raise attempt.error(Span(*found.span(1)), "a context-free rule has one variable on its left side")
        characters = list(_CHARACTER.finditer(text, *found.span(2))) if found[2] else []
        changes += [(at, found.start(1), "\n"), (found.end(1), found.start(2) if characters else found.end(), " → ")]
        for character in characters:
            sign = unescape(character[0])
            changes.append((*character.span(), f" {sign} " if re.fullmatch(r"\w", sign) else f" {quoted(sign)} "))
        at = found.end(2) if characters else found.end()
    attempt.change([*changes, (at, len(text), "\n")])
