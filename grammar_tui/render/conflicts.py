"""An explained conflict, as lines."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import islice, zip_longest

from grammar_tui.explain.conflicts.examples import Example
from grammar_tui.explain.conflicts.kinds import Conflicts
from grammar_tui.explain.conflicts.model import Cause, Explanation
from grammar_tui.explain.facts import Cell, Reason, heading
from grammar_tui.model.citing import place_key
from grammar_tui.model.forest import Forest
from grammar_tui.model.grammar import Grammar
from grammar_tui.parsing.trace import SHIFT_CHOICE
from grammar_tui.render.lines import Line, Piece, padded, spaced, styled, symbol_piece, width, wrapped
from grammar_tui.render.reasons import cited_rule, reason_lines
from grammar_tui.render.tree import MOST_DRAWN_NODES, drawn, outline, whole

MOST_ITEMS = 3
CAUSE_WORDS: dict[Cause, str] = {
    "ambiguous": "ambiguous",
    "method": "method too weak",
    "lookahead": "lookahead too short",
    "undecided": "undecided",
    "left-recursion": "left recursion",
    "common-prefix": "common prefix",
    "overlap": "overlap",
}


def _by_place(grammar: Grammar, items: Iterable[tuple[int, int | None]]) -> list[tuple[int, int | None]]:
    found: dict[Hashable, tuple[int, int | None]] = {}
    for rule, dot in items:
        found.setdefault(rule if dot is None else place_key(grammar, grammar.rules[rule], dot), (rule, dot))
    return list(found.values())


def clashing_items(conflicts: Conflicts, cell: Cell) -> list[Line]:
    lines = []
    for name, found in conflicts.rivals(cell):
        items = _by_place(conflicts.table.grammar, found)
        lead = padded([Piece(f"  {name}", "heading")], 8) if name else [Piece("  ")]
        lines += [[*lead, *cited_rule(conflicts.table.grammar, *item)] for item in items[:MOST_ITEMS]]
        if len(items) > MOST_ITEMS:
            lines.append([Piece(f"        and {len(items) - MOST_ITEMS} more", "dim")])
    return lines


def choice_name(choice: int, top_down: bool = False) -> str:
    if choice == SHIFT_CHOICE:
        return "shift"
    return f"{'expand' if top_down else 'reduce'} by rule {choice}" if choice else "accept"


def _with_dot(grammar: Grammar, symbols: list[int], dot: int, marked: int = 0) -> Line:
    pieces = [symbol_piece(grammar, symbol) for symbol in symbols]
    pieces[dot : dot + marked] = styled(pieces[dot : dot + marked], "marked")
    return spaced([*pieces[:dot], Piece("•", "dot"), *pieces[dot:]])


def marked_tree(tree: Forest, other: Forest, size: int) -> list[Line]:
    """Nodes that the other tree lacks stand in brackets."""
    ours, theirs = zip(tree.rules, tree.extents(), strict=True), set(zip(other.rules, other.extents(), strict=True))
    snapshot = whole(tree)._replace(marked=[node for node, shape in enumerate(ours) if shape not in theirs])
    lines = drawn(snapshot) if len(tree) <= MOST_DRAWN_NODES else []
    return lines if lines and max(map(width, lines)) <= size else list(islice(outline(snapshot), 400))


def side_by_side(left: list[Line], right: list[Line], size: int) -> list[Line]:
    """One under the other, if both do not fit."""
    first, second = (max(map(width, lines), default=0) for lines in (left, right))
    if first + second + 3 > size:
        return [*left, [], *right]
    blank: Line = []
    return [[*padded(a, first), Piece(" ┆ ", "dim"), *b] for a, b in zip_longest(left, right, fillvalue=blank)]


def two_trees(grammar: Grammar, examples: list[Example], size: int, short: bool = True) -> list[Line]:
    trees = [example.short_tree(grammar) if short else example.tree(grammar) for example in examples]
    sides = [
        [[Piece(choice_name(example.choice), "heading")], *marked_tree(tree, other, (size - 3) // 2)]
        for example, tree, other in zip(examples, trees, trees[::-1], strict=True)
    ]
    return side_by_side(sides[0], sides[1], size)


def _example_lines(conflicts: Conflicts, found: Explanation, size: int) -> Iterator[Line]:
    grammar = conflicts.table.grammar
    ambiguous, k = found.cause == "ambiguous", found.settled_by if isinstance(found.settled_by, int) else 0
    for example in found.examples[: 1 if ambiguous else None]:
        if not ambiguous:
            yield [Piece(f"  To {choice_name(example.choice, not conflicts.lr)}:")]
        sketch = example.short_tree(grammar)
        form = [sketch.symbols[leaf] for leaf in sketch.leaves]
        if form != example.tokens and conflicts.lr:
            yield from wrapped([Piece("  in short  ", "dim"), *_with_dot(grammar, form, example.dot)], size, 12)
        yield from wrapped(
            [Piece("  sentence  ", "dim"), *_with_dot(grammar, example.tokens, example.position, k)], size, 12
        )
        if k:
            yield [
                Piece("  next      ", "dim"),
                Piece(grammar.spell([*example.tokens[example.position :], 0][:k]), "heading"),
            ]
    if ambiguous:
        yield []
        yield from two_trees(grammar, found.examples, size)


def explanation_lines(conflicts: Conflicts, found: Explanation, size: int, full: bool = True) -> Iterator[Line]:
    grammar, cell = conflicts.table.grammar, found.cell
    yield from (part for line in clashing_items(conflicts, cell) for part in wrapped(line, size, 10))
    reasons = [heading(f"Why: {CAUSE_WORDS[found.cause]}"), Reason(found.summary)]
    yield from reason_lines(grammar, conflicts.way(cell), size)
    reasons += dict.fromkeys(conflicts.usual_causes(cell))
    yield []
    yield from reason_lines(grammar, reasons, size)
    yield from _example_lines(conflicts, found, size)
    if found.evidence:
        yield []
        yield from reason_lines(grammar, found.evidence, size)
    if full:
        origins = [reason for reason in conflicts.why(cell).reasons if reason.kind != "bad"]
        start = next(index for index, reason in enumerate(origins) if reason.kind == "heading")
        yield []
        yield from reason_lines(grammar, [heading("Where each action comes from"), *origins[start:]], size)
        if found.cause == "ambiguous" and found.examples[0].sketch != found.examples[0].derivation:
            yield from ([], [Piece("The two trees in full", "heading")])
            yield from two_trees(grammar, found.examples, size, short=False)
