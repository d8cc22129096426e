"""The part of a grammar around a conflict. Its table is quick to build, and has no conflict that the whole lacks."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import NamedTuple

from grammar_tui.engine.constructions import Constructions, Options
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.conflicts.problems import reduced_rules
from grammar_tui.explain.facts import Cell
from grammar_tui.model.draft import DraftRule
from grammar_tui.model.grammar import Rule
from grammar_tui.properties.sets import Sets
from grammar_tui.properties.shortest import Shortest
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.transform.rewriter import Key, Rewriter

SMALL = 60  # rules; such a grammar is taken whole
MOST_OF_ONE = 24  # rules of a nonterminal at the conflict


class Part(NamedTuple):
    table: LRTable | LL1Table
    sets: Sets
    keys: list[Key]  # the rewriter's, by symbol
    drafts: list[DraftRule]  # the rewriter's, by rule less one

    def draft_of(self, rule: Rule) -> DraftRule:
        return self.drafts[rule.number - 1]

    def mark(self, cell: Cell) -> Hashable:
        """What a conflict is known by, while the rules around it are rewritten."""
        if isinstance(self.table, LRTable):
            return self.keys[cell.column], frozenset(rule.span for rule in reduced_rules(self.table, cell))
        return self.keys[cell.column], self.keys[cell.row]

    @property
    def work(self) -> int:
        if isinstance(self.table, LRTable):
            return len(self.drafts) + self.table.size + sum(map(len, self.table.automaton.kernels)) // 4
        return len(self.drafts) + len(self.keys) // 4


def part_of(rewriter: Rewriter, method: str, options: Options, left_out: set[int]) -> Part:
    """Without the rules that have these ids, and what only they lead to."""
    rules: dict[Key, list[DraftRule]] = {rewriter.start: []}
    for key in (queue := [rewriter.start]):
        rules[key] = [rule for rule in rewriter.rules[key] if id(rule) not in left_out] or rewriter.rules[key]
        for symbol in (symbol for rule in rules[key] for symbol in rule.rhs):
            if symbol in rewriter.rules and symbol not in rules:
                rules[symbol] = []
                queue.append(symbol)
    order = [key for key in rewriter.rules if key in rules]  # the order of rules settles conflicts
    drafts = [rule for key in order for rule in rules[key]]
    nonterminals = {key: rewriter.draft.nonterminals[key] for key in order}
    draft = replace(rewriter.draft, nonterminals=nonterminals, rules=drafts, diagnostics=[])
    sets = Sets(draft.finish(rewriter.start))
    table = METHODS[method].build(Constructions(sets, sets, options))
    assert isinstance(table, LRTable | LL1Table)
    return Part(table, sets, [draft.end_key, *draft.terminals, None, *order], drafts)


def far_rules(shortest: Shortest, central: Iterable[int], needed: Iterable[int]) -> set[int]:
    """The numbers of all but the needed rules, some of each central nonterminal, and a shortest for each other."""
    grammar = shortest.grammar
    if len(grammar.rules) <= SMALL:
        return set()
    kept = {*needed, *(rule.number for rule in shortest.rule.values())}
    for own in (grammar.rules_of[symbol] for symbol in central):
        kept.update(rule.number for rule in own[:: len(own) // MOST_OF_ONE + 1])
    return set(range(1, len(grammar.rules))) - kept
