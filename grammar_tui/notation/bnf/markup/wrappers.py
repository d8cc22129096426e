"""Some files put every name of a right side in brackets, as `[Expr]` or `${Expr}`, and none of a left side."""

import re

from grammar_tui.model.diagnostics import note
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import NONE, Attempt

_RULE = re.compile(r"(?m)^[ \t]*([^\W\d][-\w]{0,80}'*)[ \t]*(?:-+>|→|::=|:)(.*)")
_PAIRS = {"${ }": r"\$\{([^\s{}]{1,80})\}", "{ }": r"\{([-\w']{1,80})\}", "[ ]": r"\[([-\w']{1,80})\]"}


def unwrap_names(attempt: Attempt) -> None:
    if not re.search(r"[\[{]\w+[\]}]", attempt.text):
        return
    rules = list(_RULE.finditer(attempt.text))
    heads, bodies = {rule[1] for rule in rules}, "\n".join(rule[2] for rule in rules)
    for pair, pattern in _PAIRS.items():
        wrapped = [name for name in re.findall(pattern, bodies) if name in heads]
        bare = [name for name in re.findall(r"[-\w]+'*", re.sub(pattern, " ", bodies)) if name in heads]
        if len(set(wrapped)) > 2 and len(bare) * 10 < len(wrapped) and attempt.decide("names", pair, [NONE]) == pair:
            found = [match for rule in rules for match in re.compile(pattern).finditer(attempt.text, *rule.span(2))]
            attempt.say(note("layout", f"{pair} is read as marking a name", Span(*found[0].span())))
            attempt.change(change for m in found for change in ((m.start(), m.start(1), " "), (m.end(1), m.end(), " ")))
            return
