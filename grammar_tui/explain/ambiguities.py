"""The trees that ALL(*) passed over in silence."""

from collections.abc import Iterator

from grammar_tui.explain.facts import Reason, StepFact, heading
from grammar_tui.model.forest import NONE
from grammar_tui.model.grammar import END
from grammar_tui.model.words import count, shorten, visible
from grammar_tui.parsing.trace import CLOSE, TOKEN, Ambiguity, Trace

AROUND = 6  # words kept beside the difference
MOST_WORDS = 80
LONGEST_TEXT = 40
_ESCAPES = str.maketrans({"\n": "\\n", "\r": "\\r", "\t": "\\t"})


def token_word(trace: Trace, position: int) -> str:
    at_end = trace.tokens.kind(position) in (END, trace.grammar.end_token)
    return "<EOF>" if at_end else trace.tokens.text(position).translate(_ESCAPES)


def _place(trace: Trace, position: int) -> str:
    return "line {}, column {}".format(*trace.tokens.source.locate(trace.tokens.span(position).start))


def _nodes(tree: list[int], position: int, numbers: dict[tuple[int, ...], int]) -> dict[int, tuple[int, int, int]]:
    """By the index of each rule: a number that equal subtrees share, the index of its end, and the token after it."""
    found, stack = {}, [(0, [0])]
    for index, entry in enumerate(tree):
        if entry == CLOSE:
            opened, parts = stack.pop()
            found[opened] = (numbers.setdefault(tuple(parts), len(numbers)), index, position)
            stack[-1][1].append(found[opened][0])
        elif entry == TOKEN:
            position += 1
            stack[-1][1].append(TOKEN)
        else:
            stack.append((index, [entry, position]))
    return found


def _words(trace: Trace, tree: list[int], position: int, skipped: dict[int, tuple[int, int, int]]) -> Iterator[str]:
    """As in `--format sexp`, with a closing bracket as an empty word. A skipped subtree is just its text."""
    grammar, index = trace.grammar, 0
    while index < len(tree):
        if (entry := tree[index]) == CLOSE:
            yield ""
        elif entry == TOKEN:
            yield token_word(trace, position)
            position += 1
        elif tree[index + 1] == CLOSE:
            yield grammar.names[grammar.rules[entry].lhs]
            index += 1
        elif index in skipped:
            _, index, end = skipped[index]
            read = range(position, min(end, position + LONGEST_TEXT))
            yield from filter(None, [shorten(" ".join(token_word(trace, at) for at in read), LONGEST_TEXT)])
            position = end
        else:
            yield f"({grammar.names[grammar.rules[entry].lhs]}"
        index += 1


def _joined(words: list[str]) -> str:
    return "".join(f" {word}" if word else ")" for word in words)[1:]


def _alike(one: list[str], other: list[str]) -> int:
    return next((n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other)))


def full_trees(trace: Trace, ambiguity: Ambiguity) -> list[str]:
    return [_joined(list(_words(trace, tree, ambiguity.start, {}))) for tree in ambiguity.trees or ()]


def short_trees(trace: Trace, ambiguity: Ambiguity) -> list[str]:
    """What both trees have is given as its text, and what is far from the difference is left out."""
    if ambiguity.trees is None:
        return []
    numbers: dict[tuple[int, ...], int] = {}
    nodes = [_nodes(tree, ambiguity.start, numbers) for tree in ambiguity.trees]
    shared = set.intersection(*({number for number, _, _ in one.values()} for one in nodes))
    rows = [
        list(_words(trace, tree, ambiguity.start, {at: node for at, node in one.items() if node[0] in shared}))
        for tree, one in zip(ambiguity.trees, nodes, strict=True)
    ]
    head = _alike(*rows)
    tail = _alike(*(row[head:][::-1] for row in rows))
    for row in rows:
        if tail > 2 * AROUND:
            row[len(row) - tail + AROUND : -1] = ["…"]
        if head > 2 * AROUND:
            row[1 : head - AROUND] = ["…"]
        if len(row) > MOST_WORDS:
            row[MOST_WORDS * 3 // 4 : -MOST_WORDS // 4] = ["…"]
    return [visible(_joined(row)) for row in rows]


def tree_names(trace: Trace) -> tuple[str, str]:
    conventions = trace.grammar.conventions
    return f"{conventions.tool if conventions.general_method == trace.method else 'ALL(*)'} takes", "It passes over"


def ambiguity_reasons(trace: Trace, index: int) -> list[Reason]:
    ambiguity = trace.ambiguities[index]
    token, trees = visible(shorten(token_word(trace, ambiguity.position), 20)), short_trees(trace, ambiguity)
    title = f"Tree {index + 2} parts from the first at {_place(trace, ambiguity.position)}, on {token}"
    reasons = [heading(title)]
    if ambiguity.step != NONE:
        reasons = [Reason(f"{title} (step {ambiguity.step + 1:,})", kind="heading", link=StepFact(ambiguity.step))]
    if trees and trees[0] == trees[1] and ambiguity.within[0] == ambiguity.taken and "…" not in trees[0]:
        trees[1] = "the same nodes, by another alternative"
    grammar, bracket = trace.grammar, ambiguity.within[0] != ambiguity.taken
    if bracket:  # which many rules may share
        reasons.append(Reason("", *ambiguity.within))
    for side, rule in enumerate((ambiguity.taken, ambiguity.other)):
        name = tree_names(trace)[side] + (" an end of the operators here" if rule == NONE else "")
        said = trees[side] if trees else grammar.show(grammar.rules[rule]) * bracket
        reasons.append(Reason(f"{name}: {said}".strip(), None if bracket or rule == NONE else rule))
    return reasons


def first_of_each_kind(trace: Trace) -> list[int]:
    firsts: dict[tuple[int, ...], int] = {}
    for index, ambiguity in enumerate(trace.ambiguities):
        firsts.setdefault((ambiguity.taken, ambiguity.other, *ambiguity.within), index)
    return list(firsts.values())


def ambiguity_summary(trace: Trace) -> str:
    found = trace.ambiguities
    where = f"at {count(len(found), 'place')}, the first on" if found[1:] else "at"
    return f"the input is ambiguous {where} {_place(trace, found[0].position)}; the earlier alternative wins in silence"
