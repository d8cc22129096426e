"""The small rewrites that are worth trying on some conflict cells."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from grammar_tui.explain.conflicts.problems import dangling, reduced_rules, shifted_items
from grammar_tui.explain.facts import Cell
from grammar_tui.explain.fixes.locality import Part
from grammar_tui.model.draft import DraftRule
from grammar_tui.model.grammar import END, Helper, Rule
from grammar_tui.model.words import listing
from grammar_tui.notation.editing.syntax import Syntax
from grammar_tui.properties.digraph import breadth_first
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.transform import conflict_rewrites, levels, lists, lookahead, overlap, redundancy, regular, top_down
from grammar_tui.transform.rewriter import Key, Rewriter

MOST_INLINED = 60  # new rules
MOST_CELLS = 400
FEW = 3  # nonterminals, for each kind of move
MOST_SUSPECTS = 80  # rules that the others may derive
MOST_NARROWED = 8
MOST_TAKEN_IN = 3  # tokens, each of which needs its own nonterminals


class Move(NamedTuple):
    title: str
    change: Callable[[Rewriter], object]
    cost: int = 0  # counted like changed rules, for a result that is hard to read
    regroups: bool = False  # whatever the declared precedence says
    favoured: bool = False  # it lets the declared precedence work, so it is offered even if it leaves conflicts
    family: str = ""  # of several that differ only in degree, one is offered


def _distinct(symbols: Iterable[int]) -> list[int]:
    return list(dict.fromkeys(symbols))


class Moves:
    """`part` holds the table in which the cells are, and the way back to the rewriter's symbols and rules."""

    def __init__(self, syntax: Syntax, part: Part, cells: list[Cell]) -> None:
        self.syntax, self.part, self.cells = syntax, part, cells[:MOST_CELLS]
        self.grammar, self.keys, self.labels = part.sets.grammar, part.keys, part.sets.grammar.labels

    def all(self, depth: int, near: Iterable[Rule] = ()) -> Iterator[Move]:
        """`near` are further rules that take part, such as those of the examples."""
        table = self.part.table
        return self._bottom_up(table, depth, list(near)) if isinstance(table, LRTable) else self._top_down(table)

    def _is_action(self, symbol: int) -> bool:
        return self.grammar.symbols[symbol].helper is Helper.ACTION

    def _own(self, symbols: Iterable[int]) -> list[int]:
        return [s for s in _distinct(symbols) if s in self.grammar.nonterminals and not self._is_action(s)]

    def _recurs(self, symbol: int, at: int) -> bool:
        return any(len(rule.rhs) > 1 and rule.rhs[at] == symbol for rule in self.grammar.rules_of[symbol])

    # For LR.

    def _bottom_up(self, table: LRTable, depth: int, near: list[Rule]) -> Iterator[Move]:
        grammar, automaton = self.grammar, table.automaton
        reduced = list(dict.fromkeys(rule for cell in self.cells for rule in reduced_rules(table, cell)))
        items = (item for state in _distinct(cell.row for cell in self.cells) for item in automaton.kernels[state])
        kernel = [rule for rule, _ in map(automaton.items.split, items) if rule.number]
        shifted = [rule for cell in self.cells[:20] for rule, _ in shifted_items(table, cell) if rule.number]
        sides = self._own(rule.lhs for rule in reduced)
        users = [rule for side in sides[:FEW] for rule, _ in grammar.uses[side] if rule.number]
        involved = self._own(rule.lhs for rule in (*reduced, *kernel, *shifted))
        outer = [
            rule for user in self._own(r.lhs for r in users)[:FEW] for rule, _ in grammar.uses[user] if rule.number
        ]
        yield from self._redundancy([*reduced, *kernel, *shifted], [*near, *users], sides)
        yield from self._overlaps(table, kernel) if depth < 2 else ()
        yield from self._actions([rule.lhs for rule in reduced if self._is_action(rule.lhs)])
        hiding = self._own(s for rule in reduced for s in rule.rhs if self._has_precedence(s))
        yield from (move._replace(favoured=True) for move in self._inlinings([hiding]))
        groups = [*([side] for side in sides[:FEW]), sides[:6], involved[:6]]
        yield from self._inlinings(groups)
        nullable = [s for rule in (*reduced, *kernel) for s in (rule.lhs, *rule.rhs) if s in self.part.sets.nullable]
        yield from self._non_empty(self._own(nullable))
        for symbol in [symbol for symbol in involved if self._recurs(symbol, -1)][:FEW]:
            yield self._turn(symbol, True)
        for symbol in [symbol for symbol in sides if self._recurs(symbol, 0)][:FEW]:
            yield Move(f"unroll the first step of {self.labels[symbol]}", partial(lists.unroll, key=self.keys[symbol]))
        yield from self._levels(sides)
        if pair := next(filter(None, (dangling(table, cell) for cell in self.cells[:20])), None):
            short, long = map(self.part.draft_of, pair)
            yield Move(
                "matched and unmatched statements", partial(conflict_rewrites.match_dangling, short=short, long=long), 2
            )
        if depth < 2:
            yield from self._narrowings(
                list(dict.fromkeys([*near[:1], *outer[:FEW], *near, *reduced, *kernel, *users]))
            )
        yield from self._automata(self._own(rule.lhs for rule in (*reduced, *users)), involved, top_down=False)

    def later_choice(self, table: LRTable) -> Iterator[Move]:
        """For a conflict that the next token may decide."""
        sides = self._own(rule.lhs for cell in self.cells for rule in reduced_rules(table, cell))
        tokens = _distinct(cell.column for cell in self.cells)
        ranked = any(self.grammar.symbols[token].precedence for token in tokens)  # new rules would take its level
        if sides and END not in tokens and len(tokens) <= MOST_TAKEN_IN and not ranked:
            names, words = (listing([self.labels[s] for s in group], most=3) for group in (sides, tokens))
            change = partial(_take_in, sides=[self.keys[s] for s in sides], tokens=[self.keys[t] for t in tokens])
            yield Move(f"let {names} take in a following {words}, so that the choice comes a token later", change, 14)

    def _overlaps(self, table: LRTable, kernel: list[Rule]) -> Iterator[Move]:
        grammar, draft_of = self.grammar, self.part.draft_of
        clashes = [c for c in dict.fromkeys(tuple(reduced_rules(table, cell)) for cell in self.cells) if len(c) > 1]
        for rule in list(dict.fromkeys(r for rules in clashes for r in rules[::-1] if r.rhs))[:FEW]:
            title = f"drop {grammar.show(rule)}, which other rules derive wherever it can stand"
            yield Move(title, partial(overlap.drop_in_context, rule=draft_of(rule)), 1)
        # Where one rule spells out what another reaches through a nonterminal.
        for short, *_, long in (sorted(rules, key=lambda rule: len(rule.rhs)) for rules in clashes[:FEW]):
            for user, at in list(self._places_beside(short, long))[:FEW]:
                title = f"keep {grammar.show(short)} out of {grammar.show(user)}, in favour of {self.labels[long.lhs]}"
                yield Move(title, partial(overlap.exclude, user=draft_of(user), at=at, unwanted=[draft_of(short)]), 2)
        for user in [r for r in dict.fromkeys(kernel) if len(r.rhs) > 1 and self._recurs(r.rhs[-1], 0)][:FEW]:
            if (tail := user.rhs[-1]) != user.lhs:
                bases = [draft_of(rule) for rule in grammar.rules_of[tail] if rule.rhs[:1] != (tail,)]
                title = f"drop {grammar.show(user)}, whose list the rules around it derive"
                change = partial(overlap.exclude, user=draft_of(user), at=len(user.rhs) - 1, unwanted=bases)
                yield Move(title, change, 12, True)

    def _places_beside(self, short: Rule, long: Rule) -> Iterator[tuple[Rule, int]]:
        """The nonterminals that other rules have where the long one has the short one's symbols."""
        before = long.rhs[: len(long.rhs) - len(short.rhs)]
        for user, at in self.grammar.uses[before[-1]] if before and short.rhs else ():
            read = user.rhs[: at + 1][-len(before) :]
            if user != long and read == before[-len(read) :] and self._own(user.rhs[at + 1 : at + 2]):
                yield user, at + 1

    def _has_precedence(self, symbol: int) -> bool:
        return any(len(rule.rhs) == 1 and self.grammar.precedence_of(rule) for rule in self.grammar.rules_of[symbol])

    def _actions(self, actions: list[int]) -> Iterator[Move]:
        grammar, by_code = self.grammar, dict[str, list[int]]()
        for action in _distinct(actions):
            own = self.syntax.grammar.rules_of[self.keys[action]][0]  # type: ignore[call-overload]
            by_code.setdefault("".join(self.syntax.code_of(own).split()), []).append(action)
        for twins in (twins for twins in by_code.values() if len(twins) > 1):
            title = f"one empty rule for the equal mid-rule actions {listing([self.labels[twin] for twin in twins])}"
            yield Move(title, partial(redundancy.share_action, actions=[self.keys[twin] for twin in twins]))
        for rule, position in (grammar.uses[action][0] for action in _distinct(actions)[:FEW]):
            for distance, symbol in enumerate(rule.rhs[position + 1 : position + 6], 1):
                title = f"move the mid-rule action {self.labels[rule.rhs[position]]} to after {self.labels[symbol]}"
                move = partial(
                    conflict_rewrites.move_action, rule=self.part.draft_of(rule), position=position, distance=distance
                )
                yield Move(title, move, 4 + distance, family=f"move {rule.rhs[position]}")

    def _narrowings(self, rules: list[Rule]) -> Iterator[Move]:
        grammar, found = self.grammar, 0
        units = [[rule.rhs[0] for rule in own if len(rule.rhs) == 1] for own in grammar.rules_of]
        for lhs, old, at in dict.fromkeys((rule.lhs, rule.rhs[at], at) for rule in rules if rule.rhs for at in (-1, 0)):
            lower = list(breadth_first(units, old))
            # An operand that holds the rule's own nonterminal, or a list of one thing.
            if old == lhs:
                layers = units[old] if len(units[old]) == 1 and self._recurs(old, 0) and self._recurs(old, -1) else []
            elif lhs in lower:
                layers = [s for s in lower[1:] if s != lhs and lhs in breadth_first(units, s)]
            else:
                layers = units[old] if self._recurs(old, 0) and len(grammar.rules_of[old]) == 2 else []
            for new in self._own(layers)[-FEW:]:
                if (found := found + 1) > MOST_NARROWED:
                    return
                title = f"narrow the operand of {self.labels[lhs]} from {self.labels[old]} to {self.labels[new]}"
                unusual = old == lhs and (at == 0) != self._groups_right(lhs)
                key, wide, narrow = self.keys[lhs], self.keys[old], self.keys[new]
                yield Move(
                    title,
                    partial(redundancy.narrow, key=key, old=wide, new=narrow, at=at),
                    1 + unusual,
                    True,
                    family=f"narrow {lhs} {at}",
                )

    def _groups_right(self, symbol: int) -> bool:
        """Whether its operator usually does, as a conditional or a power."""
        rule = next(rule for rule in self.grammar.rules_of[symbol] if len(rule.rhs) > 1)
        sign = levels.operator_of(self.grammar, rule)
        return len(rule.rhs) > 4 or (sign is not None and levels.usual_rank(self.grammar, sign)[1] == "right")

    # For LL(1).

    def _top_down(self, table: LL1Table) -> Iterator[Move]:
        grammar = self.grammar
        for row in _distinct(cell.row for cell in self.cells)[:2]:
            key, name = self.keys[row], self.labels[row]
            numbers = (n for cell in self.cells if cell.row == row for n in table.rules(row, cell.column))
            rules = [grammar.rules[number] for number in _distinct(numbers)]
            yield Move(f"remove the left recursion of {name}", partial(top_down.remove_left_recursion, only=key))
            yield Move(f"left-factor {name}", partial(top_down.left_factor, only=key))
            leaders = self._own(rule.rhs[0] for rule in rules if rule.rhs and rule.rhs[0] != row)
            for group in dict.fromkeys(map(tuple, [leaders, *([leader] for leader in leaders[:FEW])])):
                if group:
                    title = f"inline {listing([self.labels[s] for s in group])}, then left-factor {name}"
                    yield Move(title, partial(_lead_and_factor, key=key, leaders=[self.keys[s] for s in group]))
            users = [rule for rule, _ in grammar.uses[row] if rule.number and rule.lhs != row]
            yield from self._redundancy(rules, users, [row])
            yield from self._inlinings([[row]])
            yield from self._non_empty(self._own([row, *leaders]))
            yield from [self._turn(row, False)] * self._recurs(row, 0)
            yield from self._levels([row])
            yield from self._automata(self._own([row, *(rule.lhs for rule in users)]), [row, *leaders], top_down=True)

    # For both.

    def _redundancy(self, rules: list[Rule], others: list[Rule], sides: list[int]) -> Iterator[Move]:
        for group in (rules, rules[::-1], others):
            written = [rule for rule in dict.fromkeys(group) if not self._is_action(rule.lhs)][:MOST_SUSPECTS]
            yield Move("", partial(_drop_derived, suspects=list(map(self.part.draft_of, written))))
        for kept, twin in pairwise(sides[: FEW + 1]):
            title = f"merge {self.labels[twin]} into {self.labels[kept]}, which has the same rules"
            yield Move(title, partial(redundancy.merge, kept=self.keys[kept], twin=self.keys[twin]))
        for user in self._own(rule.lhs for rule in rules)[:FEW]:
            for side in (side for side in sides[:FEW] if side != user):
                title = f"fold rules of {self.labels[user]} into {self.labels[side]}"
                yield Move(title, partial(redundancy.fold, user=self.keys[user], key=self.keys[side]))

    def _inlinings(self, groups: list[list[int]]) -> Iterator[Move]:
        fit = (
            [s for s in group if s != self.grammar.start and not any(r.lhs == s for r, _ in self.grammar.uses[s])]
            for group in groups
        )
        for group in filter(None, dict.fromkeys(map(tuple, fit))):
            title = f"inline {listing([self.labels[symbol] for symbol in group])}"
            yield Move(title, partial(_inline, syntax=self.syntax, group=[self.keys[symbol] for symbol in group]))

    def _non_empty(self, symbols: list[int]) -> Iterator[Move]:
        for symbol in [s for s in symbols if any(not rule.rhs for rule in self.grammar.rules_of[s])][:FEW]:
            title = f"make {self.labels[symbol]} non-empty, and write its uses out"
            yield Move(title, partial(lists.make_non_empty, key=self.keys[symbol]))

    def _turn(self, symbol: int, to_left: bool) -> Move:
        title = f"make {self.labels[symbol]} {'left' if to_left else 'right'}-recursive"
        return Move(title, partial(lists.turn_round, key=self.keys[symbol], to_left=to_left))

    def _levels(self, sides: list[int]) -> Iterator[Move]:
        for side in [side for side in sides if self._recurs(side, 0) and self._recurs(side, -1)][:FEW]:
            title = f"a nonterminal for each precedence level of {self.labels[side]}"
            declared = any(self.grammar.precedence_of(rule) for rule in self.grammar.rules_of[side])
            yield Move(title, partial(levels.precedence_levels, only=self.keys[side], guess=True), 0, not declared)

    def _automata(self, roots: list[int], involved: list[int], top_down: bool) -> Iterator[Move]:
        helpers = [s for s in self.grammar.nonterminals if self.grammar.symbols[s].helper and not self._is_action(s)]
        part = {self.keys[symbol] for symbol in (*involved, *helpers) if not self._is_action(symbol)}
        ranked = {rule.lhs for rule in self.grammar.rules if self.grammar.precedence_of(rule)}  # it would lose that
        part -= {self.keys[symbol] for symbol in ranked}
        for root in [root for root in roots if root not in ranked and isinstance(self.keys[root], int)][:FEW]:
            title = f"write {self.labels[root]} from its minimal automaton"
            yield Move(
                title, partial(regular.from_automaton, root=self.keys[root], part=part, top_down=top_down), 12, True
            )


def _inline(rewriter: Rewriter, syntax: Syntax, group: Iterable[Key]) -> None:
    old = syntax.grammar
    for key in group:
        own, uses = rewriter.rules[key], sum(key in r.rhs for user in rewriter.users(key) for r in rewriter.rules[user])
        if not any(key in rule.rhs for rule in own) and (len(own) - 1) * uses <= MOST_INLINED:
            # A definition with actions stays in the file, so that none of the user's code is lost.
            conflict_rewrites.inline(
                rewriter, key, isinstance(key, int) and any(map(syntax.code_of, old.rules_of[key]))
            )


def _take_in(rewriter: Rewriter, sides: list[Key], tokens: list[Key]) -> None:
    for token in tokens:
        lookahead.take_in(rewriter, sides, token)


def _lead_and_factor(rewriter: Rewriter, key: Key, leaders: list[Key]) -> None:
    for rule in [rule for rule in rewriter.rules[key] if rule.rhs and rule.rhs[0] in leaders]:
        lists.substitute(rewriter, rule, 0)
    top_down.left_factor(rewriter, key)


def _drop_derived(rewriter: Rewriter, suspects: list[DraftRule]) -> str:
    """Returns the move's title."""
    gone = redundancy.drop_derived(rewriter, suspects)
    if len(gone) == 1 and (
        gone[0].rhs == (gone[0].lhs,) or gone[0].rhs in (r.rhs for r in rewriter.rules[gone[0].lhs])
    ):
        return "drop the rule that adds nothing"
    if len(gone) == 1:
        return f"drop {rewriter.label(gone[0].lhs)} → {rewriter.spell(gone[0].rhs)}, which the other rules derive"
    return f"drop {len(gone)} rules of {rewriter.list_of(dict.fromkeys(r.lhs for r in gone))} that the others derive"
