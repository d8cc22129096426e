"""What parts one alternative from the next."""

import re
from collections import Counter
from itertools import accumulate, groupby, pairwise

from grammar_tui.model.diagnostics import note, warning
from grammar_tui.notation.bnf.attempt import MOST_WARNINGS, NONE, Attempt
from grammar_tui.notation.bnf.finding.layout import Layout
from grammar_tui.notation.bnf.habits.brackets import hugs
from grammar_tui.notation.bnf.habits.empty import EMPTY_SIGNS
from grammar_tui.notation.bnf.habits.lone_words import EMPTY_WORDS
from grammar_tui.notation.bnf.habits.or_signs import bars_are_operators, name_or_signs
from grammar_tui.notation.bnf.lexeme import (
    BRACKETS,
    CLOSERS,
    EDGE,
    Kind,
    Lexeme,
    Line,
    RawRule,
    at,
    without_double_bars,
)
from grammar_tui.properties.digraph import cycles

LINES, BLANKS, EITHER = "new line", "blank", "| or new line"
_OPTIONAL = re.compile(r"(?i)(?<![a-z])opt(?:ional)?(?![a-z])|maybe")
_LAYOUT, _EMPTY = "layout", "an empty alternative"


def choose_bars(attempt: Attempt, layout: Layout) -> None:
    rules = layout.rules
    repeats = len({rule.head.text for rule in rules}) < len(rules)  # so that it needs no bars
    _halve_bars(attempt, rules, repeats)
    marks = {x.mark for rule in rules for x in rule.body}
    stacked = any(rule.body and rule.body[0].line != rule.body[-1].line for rule in rules)
    others = [*(sign for sign in "/,;" if sign in marks), *[LINES] * stacked, *[NONE] * (repeats and "|" in marks)]
    outer = "|" in marks and any(_outer_bars(rule.body) for rule in rules)
    listed = not (outer or repeats) and _is_listed(rules)
    if not layout.terminator and (layout.stacked or _is_standard_layout(rules) or listed):
        usual = LINES
    elif "|" in marks:
        usual = NONE if repeats and bars_are_operators(rules) else "|"
    elif "/" in marks and _slash_is_bar(rules, repeats):
        usual = "/"
    else:
        usual = BLANKS if attempt.guesses["arrow"].answer == NONE and _blank_is_bar(rules) else "|"
    likely = [] if outer else [LINES] * stacked + [";"] * (layout.terminator == "." and ";" in marks)
    unbarred = [r for r in rules if r.body and r.body[0].line != r.body[-1].line and not _outer_bars(r.body)]
    likely += [EITHER] * (outer and len(unbarred) > 1 and not layout.terminator)
    if "|" not in marks and not repeats:  # so that something else must part the alternatives
        compact = all(len(rule.head.text) == 1 for rule in rules) and _runs_together(rules)
        likely += [sign for sign in ",;" if compact and sign in marks]
        likely += [BLANKS] * (attempt.guesses["arrow"].answer == NONE or compact)
    answer = attempt.decide("bar", usual, ["|", *others, *[BLANKS] * (attempt.guesses["arrow"].answer == NONE)], likely)
    if answer in (LINES, BLANKS):
        for rule in rules:
            rule.body = _with_bars(rule.body, answer == BLANKS, outer)
        what = "each line under a name" if answer == LINES else "each word"
        attempt.say(note("layout", f"{what} is read as one alternative", rules[0].head.span))
    elif answer == EITHER:
        for rule in unbarred:
            rule.body = _with_bars(rule.body, False, False)
        for rule in unbarred[:MOST_WARNINGS] if "bar" not in attempt.given else ():
            attempt.say(warning("layout", "each line of this rule is read as one alternative", rule.head.span))
    elif answer == NONE:
        for bar in (x for rule in rules for x in rule.body if x.mark == "|"):
            bar.become(Kind.TERMINAL)
    elif answer != "|" and (signs := [x for rule in rules for x in rule.body if x.mark == answer]):
        for sign in signs:
            sign.become(Kind.MARK, "|")
        attempt.say(note("layout", f"{answer} is read as a bar; for a terminal, write '{answer}'", signs[0].span))
    _leading_bars(attempt, rules, bool(layout.terminator))
    if answer in ("|", EITHER) and "bar" not in attempt.given:
        name_or_signs(attempt, rules)
        for rule in rules:
            _drop_second_bars(attempt, rule.body)
            _drop_doubled_bars(attempt, rule.body)


def _halve_bars(attempt: Attempt, rules: list[RawRule], repeats: bool) -> None:
    """A file that has hardly a single bar may write `||` for it. One that begins a rule is still a terminal."""
    bars = [(rule.body, n) for rule in rules for n, x in enumerate(rule.body) if x.mark == "|"]
    tight = [(body, n) for body, n in bars if at(body, n + 1).mark == "|" and not body[n + 1].spaced]
    pairs = [(body, n) for body, n in tight if at(body, n - 1).mark != "|" or body[n].spaced]
    between = [(body, n) for body, n in pairs if n]
    infix = any(len(r.body) > 1 and r.body[0].text == r.head.text and r.body[1].mark == "|" for r in rules)
    if len(bars) - 2 * len(pairs) > len(pairs) // 6 or not between or infix or attempt.fixed("bar") is not None:
        return
    counts = Counter(rule.head.text for rule in rules)
    endless = any(
        counts[r.head.text] == 1 and at(r.body, 0).text == r.head.text and r.body is between[0][0] for r in rules
    )
    if (len(between) > 2 and not repeats) or endless:
        attempt.say(
            warning("layout", "|| is read as a bar; for a terminal, write '||'", between[0][0][between[0][1]].span)
        )
        doubled = {id(x) for body, n in pairs for x in body[n : n + 2]}
        for single in (body[n] for body, n in bars if id(body[n]) not in doubled):
            single.become(Kind.TERMINAL)
        for body, n in reversed(between):
            body[n : n + 2] = [body[n].through(body[n + 1], Kind.MARK, "|")]


def _drop_doubled_bars(attempt: Attempt, body: Line) -> None:
    """`"<" || ">"`, where the terminal would have its quotes too."""
    for index in range(len(body) - 3, 0, -1):
        before, first, second, after = body[index - 1 : index + 3]
        doubled = first.mark == second.mark == "|" and first.spaced and after.spaced and not second.spaced
        if doubled and all(x.kind is Kind.QUOTED and not x.text.isalnum() for x in (before, after)):
            attempt.say(warning("notation", "these two bars are read as one", first.span))
            del body[index]


def _drop_second_bars(attempt: Attempt, body: Line) -> None:
    """A bar that ends a line and one that begins the next are the same."""
    for index in range(len(body) - 3, 0, -1):
        last, first, second, following = body[index - 1 : index + 3]
        if (
            first.mark == second.mark == "|"
            and last.line == first.line < second.line == following.line
            and last.mark != "|"
        ):
            attempt.say(
                warning(
                    "notation", "this bar and the next are read as one; for an empty alternative, write ε", first.span
                )
            )
            del body[index]


def _one_of(body: Line) -> bool:
    return [x.text for x in body[:2]] == ["one", "of"]


def _is_standard_layout(rules: list[RawRule]) -> bool:
    """The C and Java standards put each alternative on a line of its own, without bars."""
    others = [rule for rule in rules if not _one_of(rule.body)]
    for rule in others:
        body = without_double_bars([rule.arrow, *rule.body])
        if any(b.line != a.line and "|" in (a.mark, b.mark) for a, b in pairwise(body)):
            return False
        if not rule.body or rule.body[0].line == rule.arrow.line:
            return False
    barless = len(rules) > 2 and all(x.mark != "|" for rule in others for x in without_double_bars(rule.body))
    barless = barless and any(x.text == rule.head.text for rule in others for x in rule.body)
    stacked = len(others) < len(rules) or any(rule.body[0].line != rule.body[-1].line for rule in others)
    return stacked and (barless or rules[0].arrow.mark in (":", "::"))


def _outer_bars(body: Line) -> bool:
    depths = accumulate((x.mark in BRACKETS) - (x.mark in CLOSERS) for x in body)
    return any(x.mark == "|" and depth <= 0 for x, depth in zip(body, depths, strict=True))


def _is_listed(rules: list[RawRule]) -> bool:
    """Whether several rules go on over lines that are too short to need it, or begin alike."""
    by_rule = [[list(row) for _, row in groupby(rule.body, lambda x: x.line)] for rule in rules]
    texts = ([x.text for x in row] for rows in by_rule for row in rows)
    if any(row.count(left) != row.count(right) for row in texts for left, right in BRACKETS.items()):
        return False
    long = [rows for rows in by_rule if len(rows) > 1]
    short = sum(len(rows) > 2 and max(map(len, rows)) < 4 for rows in long)
    echoes = sum(a[0].is_name and a[0].text == b[0].text for rows in long for a, b in pairwise(rows))
    return (short > 1 and len(rules) > 7 and short * 2 >= len(long)) or echoes > 1


def _with_bars(old: Line, at_blanks: bool, bars_are_terminals: bool) -> Line:
    body: Line = []
    at_blanks |= _one_of(old)
    for lexeme in old[2 * _one_of(old) :]:
        if body and (lexeme.line != body[-1].line or (at_blanks and lexeme.spaced)):
            body.append(Lexeme(Kind.MARK, "|", lexeme.start, lexeme.start, lexeme.line, True))
        if lexeme.mark == "|" and bars_are_terminals:
            lexeme.become(Kind.TERMINAL)
        body.append(lexeme)
    return body


def _slash_is_bar(rules: list[RawRule], repeats: bool) -> bool:
    """`S -> aSb / ε`: the slash stands beside ε, or as a terminal would leave a rule with no way to end."""
    beside_empty = any(
        x.mark == "/" and EMPTY_SIGNS.intersection((at(rule.body, n - 1).text, at(rule.body, n + 1).text))
        for rule in rules
        for n, x in enumerate(rule.body)
    )
    lexemes = [EDGE, *(x for rule in rules for x in rule.body)]
    optional = any(b.mark in ("[", "{", "?") or a.mark + b.mark == ")*" for a, b in pairwise(lexemes))
    # Without it, the grammar would have a single sentence.
    single = (
        not repeats
        and sum(a.mark != "/" == b.mark for a, b in pairwise(lexemes)) > 1
        and all(len(rule.head.text) == 1 for rule in rules)
    )
    return beside_empty or ((single or _never_ends(rules)) and not optional)


def _runs_together(rules: list[RawRule]) -> bool:
    heads = {rule.head.text for rule in rules}
    glued = any(x.is_name and len(x.text) > 1 and not heads.isdisjoint(x.text) for rule in rules for x in rule.body)
    return glued or sum(not x.spaced for rule in rules for x in rule.body[1:]) > len(rules)


def _blank_is_bar(rules: list[RawRule]) -> bool:
    """`S AB a`: a file that runs its symbols together has no other use for blanks."""
    heads = {rule.head.text for rule in rules}
    glued = any(x.is_name and len(x.text) > 1 and heads.issuperset(x.text) for rule in rules for x in rule.body)
    return glued and len(heads) == len(rules)


def _never_ends(rules: list[RawRule]) -> bool:
    number = {rule.head.text: n for n, rule in enumerate(rules)}
    if len(number) < len(rules):
        return False

    def mentioned(word: str) -> list[int]:
        return [number[word]] if word in number else [number[c] for c in word if c.isupper() and c in number]

    return bool(cycles([[n for x in rule.body if x.is_name for n in mentioned(x.text)] for rule in rules]))


def _leading_bars(attempt: Attempt, rules: list[RawRule], terminated: bool) -> None:
    """A bar before the first alternative is layout if most rules have one, or if the file has a word for ε."""
    led = [
        rule
        for rule in rules
        if len(rule.body) > 1 and rule.body[0].mark == "|" and rule.body[0].line > rule.arrow.line
    ]
    led = [rule for rule in led if not rule.comment and rule.body[1].line == rule.body[0].line]
    led = [rule for rule in led if len(led) > 3 or not _OPTIONAL.search(rule.head.text)]
    if not led:
        return
    as_yacc = terminated and led[0].arrow.mark == ":"
    words = EMPTY_SIGNS if as_yacc else (EMPTY_SIGNS | EMPTY_WORDS) - {"nothing"}
    spelled = any(x.kind is not Kind.QUOTED and x.text in words for rule in rules for x in rule.body)
    choices = sum(any(x.mark == "|" for x in rule.body) for rule in rules)
    full = all(sum(x.mark == "|" for x in rule.body) > 1 for rule in led)  # none is just `| list item`
    # In yacc's style it is empty. Elsewhere an empty alternative would hardly open a long list without a word.
    long = all(rule.arrow.mark != ":" and sum(x.mark == "|" for x in rule.body) > 3 for rule in led)
    lone = all(sum(x.mark == "|" for x in rule.body) == 1 for rule in led)
    most = len(led) > 2 - full and len(led) * 3 > choices * 2 and not lone and not as_yacc
    extended = full and led[0].arrow.mark != ":" and any(hugs(r.body, n) for r in rules for n in range(len(r.body)))
    usual = _LAYOUT if spelled or long or most or extended else _EMPTY
    if attempt.decide("first bar", usual, (_LAYOUT, _EMPTY), [_EMPTY, *[_LAYOUT] * (full and not as_yacc)]) == _LAYOUT:
        message = "a bar before the first alternative is read as layout; for an empty alternative, write ε"
        attempt.say((note if spelled or len(led) > 3 else warning)("layout", message, led[0].body[0].span))
        for rule in led:
            rule.arrow = rule.arrow.through(rule.body.pop(0), Kind.MARK, rule.arrow.text)
    elif full and led[0].arrow.mark != ":" and "first bar" not in attempt.given:
        attempt.say(warning("layout", "this bar is read as ending an empty alternative", led[0].body[0].span))
