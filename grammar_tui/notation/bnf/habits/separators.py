"""Signs that only a program needs: one between any two symbols, or one at the end of every rule."""

from itertools import groupby

from grammar_tui.model.diagnostics import note
from grammar_tui.notation.bnf.attempt import NONE, Attempt
from grammar_tui.notation.bnf.lexeme import Kind, RawRule, between_bars


def drop_separators(attempt: Attempt, rules: list[RawRule], listed: set[str]) -> None:
    """`listed` are the terminals that the file itself lists. A sign that is missing there needs less evidence."""
    marks = {x.mark for rule in rules for x in rule.body} - (listed - {"#"})  # which may end that list too
    if marks.isdisjoint("~$.,;#*") or any(x.kind is Kind.QUOTED for rule in rules for x in rule.body):
        return
    between = (sign for sign in "~$.," if sign in marks and _parts_all(rules, sign, 2 if listed else 6))
    ending = (sign for sign in "#*;" if sign in marks and _ends_all(rules, sign, bool(listed)))
    sign = next(between, None) or next(ending, None)
    if sign and attempt.decide("separator", sign, [NONE]) == sign:
        first = next(x for rule in rules for x in rule.body if x.mark == sign)
        attempt.say(note("layout", f"{sign} is read as a separator; for a terminal, write '{sign}'", first.span))
        for rule in rules:
            if rule.body and rule.body[-1].mark == sign:
                rule.end = rule.body[-1].end
            for before, lexeme in zip(rule.body, rule.body[1:], strict=False):
                lexeme.spaced |= before.mark == sign
            rule.body = [x for x in rule.body if x.mark != sign]


def _parts_all(rules: list[RawRule], sign: str, least: int) -> bool:
    count = 0
    for alternative in (part for rule in rules for part in between_bars(rule.body) if part):
        pieces = [list(group) for is_sign, group in groupby(alternative, lambda x: x.mark == sign) if not is_sign]
        one_each = all(len(piece) == 1 or all(x.mark for x in piece) for piece in pieces)
        if not one_each or sign in (alternative[0].mark, alternative[-1].mark):
            return False
        count += len(pieces) - 1
    return count >= least


def _ends_all(rules: list[RawRule], sign: str, unlisted: bool) -> bool:
    """The last rule needs none."""
    ends = [bool(rule.body) and rule.body[-1].mark == sign for rule in rules]
    if any(x.mark == sign for rule in rules for x in rule.body[:-1]):
        return False
    lone = sum(len(rule.body) == 1 for rule in rules) * 2 > len(rules)  # so that it is ε
    return not lone and ((unlisted and len(ends) > 1 and all(ends[:-1])) or (len(ends) > 3 and all(ends)))
