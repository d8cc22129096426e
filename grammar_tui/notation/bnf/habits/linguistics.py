"""Phrase structure rules as linguists write them: `NP → (Det) N`, `N → dog, cat` and `V → {saw, met}`."""

from grammar_tui.model.diagnostics import note
from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.lexeme import Kind, Line, RawRule, comma_items

_OPTIONS, _TERMINALS = "options and lists", "terminals"


def read_as_linguists_do(attempt: Attempt, rules: list[RawRule]) -> bool:
    """Turns their signs into those of EBNF. Returns whether there is any option."""
    if not {"NP", "VP"} <= {rule.head.text for rule in rules}:
        return False
    # A bracket that touches a name holds its features, or is a terminal.
    brackets = [x for rule in rules for x in rule.body if x.mark in ("(", ")")]
    brackets = brackets if all(x.spaced for x in brackets if x.mark == "(") else []
    lists = [rule for rule in rules if _is_list(rule.body)]
    if not (brackets or lists) or attempt.decide("phrases", _OPTIONS, (_OPTIONS, _TERMINALS)) != _OPTIONS:
        return False
    first = brackets[0] if brackets else lists[0].body[0]
    attempt.say(
        note("layout", "read as a linguist's rules: ( ) is optional, and a comma parts alternatives", first.span)
    )
    for bracket in brackets:
        bracket.become(Kind.MARK, "[" if bracket.mark == "(" else "]")
    for rule in lists:
        rule.body = [
            x.through(x, Kind.MARK, "|") if x.mark == "," else x for x in rule.body if x.mark not in ("{", "}")
        ]
    return bool(brackets)


def _is_list(body: Line) -> bool:
    items = comma_items(body)
    return len(items) > 1 and all(x.is_atom and not x.text.isupper() for x in items)
