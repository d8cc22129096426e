"""Splits that make the rules allow only the tree that the parser picks by shifting."""

from collections.abc import Iterator
from functools import partial

from grammar_tui.explain.conflicts.effects import LREffects
from grammar_tui.explain.conflicts.liveness import Liveness
from grammar_tui.explain.conflicts.problems import reduced_rules
from grammar_tui.explain.facts import Cell
from grammar_tui.explain.fixes.locality import Part
from grammar_tui.explain.fixes.moves import Move
from grammar_tui.model.bits import mask_of, members
from grammar_tui.model.grammar import Rule
from grammar_tui.model.source import NOWHERE
from grammar_tui.model.words import listing
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.transform.rewriter import Key, Rewriter
from grammar_tui.transform.splitting import forbid_following, write_out_before

LIVE_RULES = 1000  # above, only the table is asked whether the parser makes a reduction
COST = 10
SPLIT = "split"


def splits(effects: LREffects, part: Part, cells: list[Cell], root: list[Rule], too_high: bool) -> Iterator[Move]:
    """Only for reductions that the parser never makes on these tokens, so that all its trees stay."""
    table, grammar = effects.table, effects.grammar
    tokens = mask_of(cell.column for cell in cells if table.shifts[cell.row] >> cell.column & 1)
    own = [rule for cell in cells for rule in reduced_rules(table, cell)]
    others = [rule for s, t in table.conflicts() if tokens >> t & 1 for rule in reduced_rules(table, Cell(s, t))]
    alike = [rule for first in root for rule in grammar.rules_of[first.lhs] if rule.rhs[-1:] == first.rhs[-1:]]
    made = _made_on(table, tokens, None)
    groups = [frozenset(rule for rule in group if rule.number not in made) for group in (own, others)]
    if tokens and alike and too_high and len(grammar.rules) <= LIVE_RULES:
        made = _made_on(table, tokens, effects.liveness)
        groups.insert(0, frozenset(rule for rule in alike if rule.number not in made))
    for rules in filter(None, dict.fromkeys(groups)) if tokens else ():
        names = listing(list(dict.fromkeys(grammar.labels[rule.lhs] for rule in sorted(rules))), most=3)
        words = listing([grammar.labels[token] for token in members(tokens)], "or", 3)
        change = partial(forbid_following, rules=list(map(part.draft_of, rules)), tokens=list(members(tokens)))
        title = f"allow only the parser's own trees, in which {names} takes a following {words}"
        yield Move(title, change, COST, True, family=SPLIT)


def without_names(rewriter: Rewriter, part: Part) -> Rewriter | None:
    """Where the parser cannot tell in time whether it needs a whole or its part, the rules name the parts."""
    table = part.table
    assert isinstance(table, LRTable)
    tokens: dict[Key, set[Key]] = {}
    for state, token in table.conflicts():
        for rule in reduced_rules(table, Cell(state, token)):
            own = rewriter.rules[part.keys[rule.lhs]]
            if len(own) == 2 and all(r.span == NOWHERE and len(r.rhs) == 1 for r in own):
                tokens.setdefault(part.keys[rule.lhs], set()).add(part.keys[token])
    if not tokens:
        return None
    plainer = rewriter.copy()
    write_out_before(plainer, tokens)
    return plainer if len(plainer.steps) > len(rewriter.steps) else None


def _made_on(table: LRTable, tokens: int, liveness: Liveness | None) -> set[int]:
    """The rules by which the parser may reduce on one of the tokens."""
    found = set()
    for state in range(table.size):
        free = tokens & ~table.shifts[state]
        if liveness and liveness.exact:
            free &= liveness.lookaheads.get(state, 0)
        found |= {rule for rule, mask in table.reductions[state] if mask & free}
    return found
