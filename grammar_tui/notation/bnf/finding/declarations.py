"""What the text around the rules says of the start symbol and the terminals."""

import re
from collections.abc import Iterator

from grammar_tui.model.diagnostics import note
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.lexeme import RawRule

MOST_LINES = 200

_START = re.compile(
    r"(?im)^\W{0,4}(?:start(?:ing|s)?(?:[ _]?(?:symbol|variable|rule))?|axiom[ae]?"
    r"|(?:s[ií]mbolo )?inicial|initial symbol|开始符号?)"
    r"(?: is)?[\s\"':=]{1,8}<?(\w[-\w']*)>?[ \t.;]*$"
)
_TUPLE = re.compile(r"\}\s*,\s*(?:P\s*,\s*)?<?(\w[\w']*)>?\s*[,)]")
_LONE = re.compile(r"\s*<?(\w[-\w']*)>?\s*$")
_LABEL = re.compile(r"\s*\w[-\w ]{0,40}?\s*[:=]\s*(?=\S)")


def _lines(attempt: Attempt) -> Iterator[tuple[int, str]]:
    """The first lines of prose, each with its place in the file."""
    source = attempt.source
    stretches = (span for span, reason in attempt.skipped if reason == "prose")
    lines = {n for start, end in stretches for n in range(source.line_of(start), source.line_of(end - 1) + 1)}
    return ((source.line_starts[n - 1], source.lines[n - 1][:2000]) for n in sorted(lines)[:MOST_LINES])


def named_start(attempt: Attempt, rules: list[RawRule]) -> str | None:
    """As in `Start symbol: E`, in `G = ({E}, {a}, P, E)`, or by a line above the rules with just the root's name."""
    heads, first = {rule.head.text for rule in rules}, rules[0].head
    used = {x.text for rule in rules for x in rule.body if x.text != rule.head.text}
    roots = heads - used if first.text in used else set()
    for at, line in _lines(attempt):
        found = [match for match in (_START.match(line), _TUPLE.search(line)) if match and match[1] in heads]
        found += [match for match in [_LONE.match(line)] if match and match[1] in roots and at < first.start]
        for match in found:
            place = Span(at + match.start(1), at + match.end(1))
            attempt.diagnostics.append(note("layout", f"the start symbol is {match[1]}, as this line says", place))
            return match[1]
    return None


def listed_terminals(attempt: Attempt, rules: list[RawRule]) -> set[str]:
    """As in `Terminals = { a, b }`, or in a line above the rules that holds nothing else."""
    heads, listed = {rule.head.text for rule in rules}, set[str]()
    first = attempt.plain.in_file(rules[0].head.span).start
    lines = [line for at, line in _lines(attempt) if at < first]
    text = " ".join("".join(" " * x.spaced + x.text for x in rule.body) for rule in rules[:1000]) if lines else ""
    for line in lines:
        rest = line[label.end() :] if (label := _LABEL.match(line)) else line
        rest = rest.strip().removeprefix("{").removesuffix("}") if label else rest
        items = set(re.split(r"(?<=\S),\s*|\s+", rest.strip())) - {""}
        if len(items) > 1 and heads.isdisjoint(items) and sum(item in text for item in items) * 5 >= len(items) * 4:
            listed |= items
    return listed
