"""Finds the cause of a conflict in an LL(1) table, with a sentence for each rule."""

from functools import cached_property

from grammar_tui.explain.conflicts.contexts import Contexts, Place
from grammar_tui.explain.conflicts.examples import Example, Growing
from grammar_tui.explain.conflicts.model import Cause, Explanation
from grammar_tui.explain.facts import Cell
from grammar_tui.model.bits import mask_of
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import NONE
from grammar_tui.model.grammar import END, Rule
from grammar_tui.properties.digraph import reachable
from grammar_tui.properties.shortest import Shortest
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr.items import Items
from grammar_tui.tables.lr.lr0 import build_lr0


def ll_cause(table: LL1Table, cell: Cell) -> tuple[str, Cause, str]:
    """The kind, the cause and a sentence about them."""
    grammar, sets = table.grammar, table.sets
    name, token = grammar.labels[cell.row], grammar.labels[cell.column]
    rules = [grammar.rules[number] for number in table.rules(cell.row, cell.column)]
    starting = [rule for rule in rules if sets.first_of(rule.rhs) >> cell.column & 1]
    kind = "FIRST/FIRST" if len(starting) > 1 else "FIRST/FOLLOW"
    for rule in rules:
        for position, corner in enumerate(sets.leading(rule.rhs)):
            if not grammar.is_terminal(corner) and cell.row in reachable(sets.left_corners, corner):
                through = "" if corner == cell.row else f" through {grammar.labels[corner]}"
                hidden = f", behind the nullable {grammar.spell(rule.rhs[:position])}" if position else ""
                text = (
                    f"{name} is left-recursive{through}{hidden}: rule {rule.number} begins with whatever {name} does."
                )
                return kind, "left-recursion", text
    firsts = [rule.rhs[0] for rule in starting]
    if shared := [symbol for symbol in firsts if firsts.count(symbol) > 1]:
        return (
            kind,
            "common-prefix",
            f"Several rules of {name} begin with {grammar.labels[shared[0]]}, and differ only later.",
        )
    if len(starting) > 1:
        return kind, "overlap", f"Several rules of {name} can begin with {token}, through different symbols."
    if starting:
        return kind, "overlap", f"{name} can begin with {token}, but can also be empty, and {token} can follow it."
    return kind, "overlap", f"{name} can be empty in several ways."


class LLExplainer:
    def __init__(self, table: LL1Table) -> None:
        self.table, self.grammar = table, table.grammar

    @cached_property
    def contexts(self) -> Contexts:
        return Contexts(build_lr0(Items(self.table.sets)), Shortest(self.table.sets))

    def explain(self, cell: Cell, effort: int = 1) -> Explanation:
        kind, cause, text = ll_cause(self.table, cell)
        rules = [self.grammar.rules[number] for number in self.table.rules(cell.row, cell.column)]
        try:
            examples = self._examples(cell, rules)
        except LimitError:
            examples = []
        return Explanation(cell, cause, f"A {kind} conflict. {text}", examples, kind=kind)

    def _examples(self, cell: Cell, rules: list[Rule]) -> list[Example]:
        """All in one context, so that they are the same up to the choice."""
        contexts, sets = self.contexts, self.table.sets
        automaton = contexts.automaton
        states = mask_of(state for state in range(len(automaton)) if automaton.goto(state, cell.row) is not None)
        must_follow = any(not sets.first_of(rule.rhs) >> cell.column & 1 for rule in rules)
        context = contexts.complete(Place(cell.row, states), (), cell.column if must_follow else None)
        if context is None:
            return []
        examples = [
            Growing(contexts, contexts.items.start[r.number]).finish(context, cell.column, r.number) for r in rules
        ]
        return [example for example in examples if self._replays(example, cell, len(context))]

    def _replays(self, example: Example, cell: Cell, depth: int) -> bool:
        """A predictive parser takes the nodes in preorder, one a step."""
        tree, tokens, read = example.tree(self.grammar), [*example.tokens, END], 0
        for node, rule in enumerate(tree.rules):
            if (rule, read, tokens[read], tree.depths[node]) == (
                example.choice,
                example.position,
                cell.column,
                depth - 1,
            ):
                example.script, example.step = list(tree.rules), node
                return True
            read += rule == NONE
        return False
