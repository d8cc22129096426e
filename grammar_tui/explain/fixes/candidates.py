"""Changes to a file that may remove a problem's conflicts. None has been tried yet."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.conflicts.kinds import Conflicts
from grammar_tui.explain.conflicts.model import Explanation, Problem
from grammar_tui.explain.conflicts.problems import dangling, reduced_rules, shifted_items
from grammar_tui.explain.fixes.declarations import declarations
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import NONE
from grammar_tui.model.grammar import Grammar, Helper, Rule
from grammar_tui.model.words import listing
from grammar_tui.notation.editing.editor import rewrite
from grammar_tui.notation.editing.outline import CannotEdit, applied
from grammar_tui.notation.editing.syntax import Syntax
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.transform import conflict_rewrites, levels, top_down
from grammar_tui.transform.rewriter import Rewriter

MOST_INLINED = 60  # new rules


class Candidate(NamedTuple):
    title: str
    text: str
    rules: Grammar | None  # what the text should read back as, where more than precedence changes
    kind: str = ""  # of several with the same kind, only the first that works is offered
    notes: tuple[str, ...] = ()
    objection: str = ""  # why it cannot be offered, whatever it does to the table


def rewrite_candidate(title: str, syntax: Syntax, rewriter: Rewriter, kind: str = "") -> Candidate:
    old, new = syntax.grammar, rewriter.grammar()
    try:
        text, renumbered, stranded = rewrite(syntax, new)
    except CannotEdit as reason:
        return Candidate(title, "", new, objection=str(reason))
    notes = ["The $n of some actions are renumbered, to mean the same symbols."] if renumbered else []
    running = {rule.span for rule in Sets(new).useful_rules}
    silenced = [r for r in Sets(old).useful_rules[1:] if r.span not in running and syntax.code_of(r)]
    if silenced:
        lines = listing([str(line) for line in dict.fromkeys(map(old.line_of, silenced))], most=6)
        notes.append(f"The code on line {lines} stays in the file, but does not run any more.")
    objection = f"the action on line {stranded[0]} uses a value that would be gone" if stranded else ""
    return Candidate(title, text, new, kind, tuple(notes), objection)


def candidates(
    syntax: Syntax, analysis: Analysis, conflicts: Conflicts, problem: Problem, explained: list[Explanation]
) -> Iterator[Candidate]:
    if table := conflicts.lr:
        yield from (
            Candidate(title, applied(syntax.text, edits), None) for title, edits in declarations(syntax, table, problem)
        )
        yield from _priorities(syntax, table, problem)
        yield from _redundant_rules(syntax, explained)
    for title, kind, change in (
        _lr_rewrites(syntax, table, problem) if table else _ll_rewrites(analysis.ll1_table(), problem)
    ):
        rewriter = Rewriter(syntax.grammar)
        try:
            change(rewriter)
        except LimitError:
            continue
        if rewriter.steps:
            yield rewrite_candidate(title, syntax, rewriter, kind)


Rewrite = tuple[str, str, Callable[[Rewriter], object]]


def _ll_rewrites(table: LL1Table, problem: Problem) -> Iterator[Rewrite]:
    grammar, key = table.grammar, problem.cells[0].row
    name = grammar.labels[key]
    yield f"remove the left recursion of {name}", "", partial(top_down.remove_left_recursion, only=key)
    yield f"left-factor {name}", "", partial(top_down.left_factor, only=key)
    yield "remove all left recursion, then left-factor", "", top_down.towards_ll1
    rules = (grammar.rules[n] for cell in problem.cells for n in table.rules(key, cell.column))
    if inner := [s for s in dict.fromkeys(rule.rhs[0] for rule in rules if rule.rhs) if _can_inline(grammar, s)]:
        title = f"inline {listing([grammar.labels[symbol] for symbol in inner])}, then left-factor {name}"
        yield title, "", partial(_then_factor, inlined=inner, only=key)
    if _can_inline(grammar, key):
        yield f"inline {name}, then left-factor", "", partial(_then_factor, inlined=[key], only=None)


def _then_factor(rewriter: Rewriter, inlined: list[int], only: int | None) -> None:
    _inline(rewriter, None, inlined)
    top_down.left_factor(rewriter, only)


def _can_inline(grammar: Grammar, symbol: int) -> bool:
    rules = grammar.rules_of[symbol]
    if not rules or symbol in (grammar.start, grammar.rules[0].lhs) or any(symbol in rule.rhs for rule in rules):
        return False
    return (
        grammar.symbols[symbol].helper is not Helper.ACTION and len(rules) * len(grammar.uses[symbol]) <= MOST_INLINED
    )


def _lr_rewrites(syntax: Syntax, table: LRTable, problem: Problem) -> Iterator[Rewrite]:
    grammar, labels, cells = table.grammar, table.grammar.labels, problem.cells[:400]
    rules = list({rule.number: rule for cell in cells for rule in reduced_rules(table, cell)}.values())
    sides = list(dict.fromkeys(rule.lhs for rule in rules))
    for side in (side for side in sides if any(rule.lhs == side and levels.shape_of(rule)[1] for rule in rules)):
        yield (
            f"a nonterminal for each precedence level of {labels[side]}",
            "",
            partial(levels.precedence_levels, only=side, guess=True),
        )
    if pair := next(filter(None, (dangling(table, cell) for cell in cells)), None):
        yield (
            "matched and unmatched statements",
            "",
            partial(conflict_rewrites.match_dangling, grammar=grammar, short=pair[0], long=pair[1]),
        )
    for side in (side for side in sides if grammar.symbols[side].helper is Helper.ACTION):
        yield from _moves(grammar, *grammar.uses[side][0])
    if len({(rule.lhs, rule.rhs) for rule in rules}) < len(rules) or any(rule.rhs == (rule.lhs,) for rule in rules):
        yield "drop the rule that adds nothing", "", partial(_drop_repeats, sides=sides)
    shifted = [rule.lhs for cell in cells for rule, _ in shifted_items(table, cell)]
    own = [side for side in sides if _can_inline(grammar, side)]
    both = [side for side in dict.fromkeys(sides + shifted) if _can_inline(grammar, side)]
    for group in dict.fromkeys(map(tuple, [*([side] for side in own[:3]), own[:6], both[:6]])):
        if group:
            title = f"inline {listing([labels[side] for side in group])}"
            yield title, "inline", partial(_inline, syntax=syntax, group=group)


def _inline(rewriter: Rewriter, syntax: Syntax | None, group: Iterable[int]) -> None:
    for side in group:
        if not any(side in rule.rhs for rule in rewriter.rules[side]):
            # A definition with actions stays in the file, so that none of the user's code is lost.
            conflict_rewrites.inline(
                rewriter, side, keep=bool(syntax and any(map(syntax.code_of, syntax.grammar.rules_of[side])))
            )


def _drop_repeats(rewriter: Rewriter, sides: list[int]) -> None:
    rewriter.change("", {side: [rule for rule in rewriter.rules[side] if tuple(rule.rhs) != (side,)] for side in sides})


def _moves(grammar: Grammar, rule: Rule, position: int) -> Iterator[Rewrite]:
    for distance, symbol in enumerate(rule.rhs[position + 1 : position + 6], 1):
        title = f"move the mid-rule action {grammar.labels[rule.rhs[position]]} to after {grammar.labels[symbol]}"
        yield (
            title,
            f"move {rule.rhs[position]}",
            partial(conflict_rewrites.move_action, rule=rule, position=position, distance=distance),
        )


def _priorities(syntax: Syntax, table: LRTable, problem: Problem) -> Iterator[Candidate]:
    grammar = table.grammar
    rules = {rule.lhs: rule for cell in problem.cells for rule in reduced_rules(table, cell)}
    if not syntax.has_priorities or len(rules) < 2:
        return
    priority = max(rule.priority for rule in rules.values()) + 1
    for symbol in (grammar.symbols[side] for side in list(rules)[:3] if not grammar.symbols[side].helper):
        with suppress(CannotEdit):
            text = applied(syntax.text, [syntax.set_priority(symbol, max(priority, 2))])
            yield Candidate(f"give {symbol.label} a higher priority", text, None)


def _redundant_rules(syntax: Syntax, explained: list[Explanation]) -> Iterator[Candidate]:
    """Where one tree of an ambiguity is a single rule, the other derives that rule's right side without it."""
    grammar = syntax.grammar
    for found in (found for found in explained if found.cause == "ambiguous"):
        used = [[rule for rule in example.sketch if rule != NONE] for example in found.examples]
        for own, others in (used, used[::-1]):
            rule = grammar.rules[own[0]] if len(own) == 1 else None
            if rule is None or len(others) < 2 or rule.number in others or grammar.symbols[rule.lhs].helper:
                continue
            rewriter = Rewriter(grammar)
            rewriter.change("", {rule.lhs: [r for r in rewriter.rules[rule.lhs] if tuple(r.rhs) != rule.rhs]})
            yield rewrite_candidate(f"drop {grammar.show(rule)}, which the other rules derive", syntax, rewriter)
