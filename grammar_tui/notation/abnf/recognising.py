"""Tells ABNF by its content from EBNF and PEG, which also write name = …"""

import re
from contextlib import suppress

from grammar_tui.model.diagnostics import GrammarTuiError, SourceError
from grammar_tui.model.source import Source
from grammar_tui.notation.abnf.core import CORE
from grammar_tui.notation.abnf.layout import RawRule, find_rules
from grammar_tui.notation.abnf.syntax import parse_rule
from grammar_tui.notation.foreign.refusal import refuse_foreign

_SIGN = re.compile(r'%[xdb][0-9A-Fa-f]|%[si]"|=/|["\w)\]]\s++/\s|"/"|[\s(\[=](?:\d*+[*#]\d*+|\d++)[A-Za-z("]')
_ARROW = re.compile(r"(?m)^[^\s#/;]\S* *+(?:->|→|::=)")
_TERMINATOR = re.compile(r"[ \t]*+;[ \t]*+(?:$|\(\*|/[*/]|[-\w]++ *+=)", re.MULTILINE)


def is_abnf(source: Source) -> bool:
    """Some rule must have a sign that only ABNF has, and few may have what it lacks."""
    if not _SIGN.search(source.text):
        return False
    layout = find_rules(source)
    sound = [rule for rule in layout.rules if _parses(source, rule)]
    if layout.paged:
        return any(map(_has_sign, sound))
    alien = sum(
        rule.words[-1].kind == "bad" or bool(_TERMINATOR.match(source.text, rule.span.end)) for rule in layout.rules
    )
    values = any(word.kind == "value" for rule in sound for word in rule.words)
    if _ARROW.search(source.text) or alien * (2 if values else 5) > len(layout.rules):
        return False
    if not any(map(_has_sign, sound if layout.is_document else layout.rules)):
        return False
    with suppress(GrammarTuiError):
        if not values:
            refuse_foreign(Source("", source.text), None)
        return True
    return False


def _parses(source: Source, rule: RawRule) -> bool:
    with suppress(SourceError):
        return bool(parse_rule(source, rule.words))
    return False


def _has_sign(rule: RawRule) -> bool:
    for before, word, after in zip(rule.words, rule.words[1:], [*rule.words[2:], None], strict=False):
        if word.kind in ("value", "=/") or word.text.startswith(('%s"', '%i"')):
            return True
        if after and word.kind == "/" and "string" in (before.kind, after.kind):
            return True
        if after and word.kind == "repeat" and word.span.end == after.span.start:
            apart = before.span.end < word.span.start or before.kind in ("(", "[")
            if apart and (not word.text.isdigit() or after.text.lower() in CORE):
                return True
    return False
