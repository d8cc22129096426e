"""Files that show their left sides by place alone: first on a line, or on a line of their own."""

import re
from collections import Counter

from grammar_tui.model.diagnostics import note
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.markup.plain import Change

NAME = r"(?:<[^<>\n]{1,80}>|[^\W\d][-\w]{0,80}'*)"
_LIST_HEAD = re.compile(rf"(?m)^([ \t]{{0,40}})({NAME})[ \t]*\n(?=\1[ \t]+\S|[ \t]*\|)")
_PARAGRAPH_HEAD = re.compile(rf"(?:\A|\n[ \t]*\n)()({NAME})[ \t]*\n(?=\S)")
_ANY_RULE = re.compile(rf"(?m)^[ \t]*(?:[^\s|]{{1,6}}[ \t]+)??{NAME}\s{{0,80}}(?:[-–—]+>|→|:|=)")


def mark_lone_names(attempt: Attempt) -> None:
    """A file without arrows may give each left side a line of its own, with the alternatives below it."""
    text = attempt.text
    heads = max((list(pattern.finditer(text)) for pattern in (_LIST_HEAD, _PARAGRAPH_HEAD)), key=len)
    if len(heads) < 3 or attempt.fixed("arrow") or len(_ANY_RULE.findall(text)) * 2 >= len(heads):
        return
    words = Counter(re.findall(NAME, text))
    if sum(words[head[2]] > 1 for head in heads) >= 0.7 * len(heads):
        attempt.say(note("layout", "a name alone on its line is read as a left side", Span(*heads[0].span(2))))
        attempt.change((head.end(2), head.end(2), " ::=") for head in heads)


def after_first_names(text: str, heads: list[re.Match[str]]) -> list[Change]:
    """The arrows to put in. A lone name has an empty rule, unless a count above the rules leaves it out."""
    heads = [head for head in heads if head["gap"] or not head["sign"] + head["rest"]]
    full = [head for head in heads if head["sign"] or head["rest"].strip()]
    names, first = {head["name"] for head in full}, full[0].start() if full else 0
    counted = re.match(rf"\s*{len(full)}[ \t]*\n", text)
    ruled = full if counted else [head for head in heads if head["name"] in names and head.start() >= first]
    return [(head.end(), head.end(), " →") for head in ruled]


def past_header(heads: list[re.Match[str]]) -> list[re.Match[str]]:
    """Some files begin by listing their terminals and nonterminals."""
    for size in range(min(4, len(heads) - 2), 0, -1):
        later, header = {head["name"] for head in heads[size:]}, [[h["name"], *h["rest"].split()] for h in heads[:size]]
        lists = [words for words in header if len(set(words)) == len(words) > 1 and later.issuperset(words)]
        terminals = [words for words in header if later.isdisjoint(words)]
        others = (
            len(header) - len(lists) - len(terminals) - sum(len(words) == 1 and words[0] in later for words in header)
        )
        whole = len(lists) == 1 and (len(lists[0]) == len(later) > 2 or any(len(words) > 1 for words in terminals))
        if whole and not others:
            return heads[size:]
    return heads
