"""Changes to a file that may remove a problem's conflicts. None has been tried yet."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from grammar_tui.explain.conflicts.model import Problem
from grammar_tui.explain.conflicts.problems import reduced_rules
from grammar_tui.explain.fixes.declarations import declarations
from grammar_tui.model.grammar import Grammar, Helper
from grammar_tui.model.words import listing
from grammar_tui.notation.editing.editor import rewrite
from grammar_tui.notation.editing.outline import CannotEdit, applied
from grammar_tui.notation.editing.syntax import Syntax
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.transform.cleaning import drop_unreachable
from grammar_tui.transform.rewriter import Rewriter


class Candidate(NamedTuple):
    title: str
    text: str
    rules: Grammar | None  # what the text should read back as, where more than precedence changes
    notes: tuple[str, ...] = ()
    objection: str = ""  # why it cannot be offered, whatever it does to the table
    exact: bool = True  # it keeps the language by construction
    adapt: tuple[int, ...] = ()  # the lines of actions that stand in the way
    idle: tuple[int, ...] = ()  # the lines of actions that would run later, or not at all
    size: int = 0
    whole: bool = False  # its rules leave none of the problem's conflicts
    regroups: bool = False  # whatever the declared precedence says


def _holds_code(syntax: Syntax, symbol: int) -> bool:
    grammar = syntax.grammar
    rules = [] if grammar.symbols[symbol].helper or syntax.is_instance(symbol) else grammar.rules_of[symbol]
    actions = [grammar.rules_of[s][0] for rule in rules for s in rule.rhs if grammar.symbols[s].helper is Helper.ACTION]
    return any(map(syntax.code_of, (*rules, *actions)))


def rewrite_candidate(title: str, syntax: Syntax, rewriter: Rewriter) -> Candidate:
    old, rewriter = syntax.grammar, rewriter.copy()
    # What the rewrite leaves unused goes, unless it holds code.
    useful = Sets(old).useful
    drop_unreachable(rewriter, [n for n in old.nonterminals if n not in useful or _holds_code(syntax, n)])
    new = rewriter.grammar()
    try:
        text, renumbered, stranded = rewrite(syntax, new)
    except CannotEdit as reason:
        return Candidate(title, "", new, objection=str(reason))
    notes = [f"{syntax.values} of some actions are renumbered, to mean the same symbols."] if renumbered else []
    running = {rule.span for rule in Sets(new).useful_rules} | rewriter.carried
    rules = Sets(old).useful_rules[1:]
    idle = tuple(dict.fromkeys(old.line_of(r) for r in rules if r.span not in running and syntax.code_of(r)))
    if idle:
        notes.append(
            f"The code on line {listing(list(map(str, idle)), most=6)} stays in the file, but does not run any more."
        )
    if later := [old.line_of(rule) for rule in rules if rule.span in rewriter.delayed]:
        notes.append(f"The action on line {listing(list(map(str, dict.fromkeys(later))))} runs later than it did.")
        idle = tuple(dict.fromkeys((*idle, *later)))
    disturbed = {old.line_of(rule) for rule in rules if rule.span in rewriter.disturbed and syntax.code_of(rule)}
    return Candidate(title, text, new, tuple(notes), "", rewriter.exact, tuple(sorted({*stranded, *disturbed})), idle)


def settlements(syntax: Syntax, table: LRTable, problem: Problem) -> Iterator[Candidate]:
    """Those that leave the rules alone, and tell the parser which action to take."""
    with suppress(CannotEdit):
        for size, (title, edits) in enumerate(declarations(syntax, table, problem)):
            regroups = any("%prec " in edit.text for edit in edits)
            yield Candidate(title, applied(syntax.text, edits), None, size=size, regroups=regroups)
    grammar = table.grammar
    rules = {rule.lhs: rule for cell in problem.cells for rule in reduced_rules(table, cell)}
    for title, new in syntax.own_cures(list(rules)):
        yield Candidate(title, new.source.text, new)
    if not syntax.has_priorities or len(rules) < 2:
        return
    priority = max(rule.priority for rule in rules.values()) + 1
    for symbol in (grammar.symbols[side] for side in list(rules)[:3] if not grammar.symbols[side].helper):
        with suppress(CannotEdit):
            text = applied(syntax.text, [syntax.set_priority(symbol, max(priority, 2))])
            yield Candidate(f"give {symbol.label} a higher priority", text, None)
