"""The conflicts that an earlier version of a grammar lacks, and the changes that brought them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.constructions import Constructions
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.conflicts.explorer import examples_at, explorable
from grammar_tui.explain.conflicts.history.matching import Clash, Keys, RuleKey
from grammar_tui.explain.conflicts.kinds import Conflicts, conflicts_of
from grammar_tui.explain.conflicts.model import Problem
from grammar_tui.explain.conflicts.problems import settled_cells
from grammar_tui.explain.facts import Cell
from grammar_tui.model.citing import cite
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import Helper, Precedence, Rule
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.verdict import Table

REBUILT_RULES = 12_000  # over all the tables that are built to confirm a suspect
MOST_REBUILT = 24
MOST_TRACED = 20  # cells whose examples are searched for suspects
MOST_NAMED = 3


class Change(NamedTuple):
    kind: Literal["rule", "precedence", "start"]
    text: str
    line: int | None = None  # in the new file; what was removed has none
    rule: int | None = None
    confirmed: bool = True

    def __str__(self) -> str:
        return f"{self.text} (line {self.line})" if self.line else self.text


class Since(NamedTuple):
    new: dict[Cell, list[Change]]
    gone: int  # cells of the old table

    def only_new(self, problems: list[Problem]) -> list[Problem]:
        """Their effects are yet to be assessed, for just these cells."""
        found = (replace(p, cells=[cell for cell in p.cells if cell in self.new], effect=None) for p in problems)
        return [problem for problem in found if problem.cells]

    def changes(self, cells: list[Cell]) -> list[Change]:
        """Those that brought most of these cells first."""
        return [change for change, _ in Counter(c for cell in cells for c in self.new.get(cell, ())).most_common()]


def conflicts_since(analysis: Analysis, method: str, old: Table) -> Since:
    """A conflict is a token and two rules that compete on it, in whatever state."""
    versions = _Versions(analysis, method, conflicts_of(old))
    before, after = _clashes(versions.old_keys, versions.old), _clashes(versions.keys, versions.new)
    known, kept = set[Clash]().union(*before.values()), set[Clash]().union(*after.values())
    fresh = {cell: clashes - known for cell, clashes in after.items() if not clashes <= known}
    return Since(versions.blame(fresh) if fresh else {}, sum(map(kept.isdisjoint, before.values())))


def _clashes(keys: Keys, conflicts: Conflicts) -> dict[Cell, set[Clash]]:
    return keys.clashes(conflicts, (Cell(*place) for place in conflicts.table.conflicts()))


class _Versions:
    def __init__(self, analysis: Analysis, method: str, old: Conflicts) -> None:
        self.analysis, self.method = analysis, method
        self.old, self.new = old, explorable(analysis, method)
        self.was, self.grammar = old.table.grammar, self.new.table.grammar
        self.old_keys = Keys(self.was)
        self.keys = Keys(self.grammar, self.old_keys)
        self.old_rules = {self.old_keys.rule(rule): rule for rule in self.was.rules}
        self.rules = {self.keys.rule(rule): rule for rule in self.grammar.rules}
        self.symbols = {key: symbol for symbol, key in enumerate(self.keys.symbols)}

    @cached_property
    def added(self) -> dict[RuleKey, Rule]:
        before = Counter(map(self.old_keys.rule, self.was.rules))
        return {key: self.rules[key] for key in Counter(map(self.keys.rule, self.grammar.rules)) - before}

    def blame(self, fresh: dict[Cell, set[Clash]]) -> dict[Cell, list[Change]]:
        settled = self.old_keys.clashes(self.old, settled_cells(self.old.lr) if self.old.lr else (), True)
        once_settled = set[Clash]().union(*settled.values())
        found: dict[Cell, list[Change]] = {}
        for cell, clashes in fresh.items():
            own = {key for _, pair in clashes for _, key in pair if key in self.added}
            rules = sorted((self.added[key] for key in own), key=lambda rule: rule.number)
            found[cell] = [*map(self._change, rules), *self._unsettling(cell, clashes & once_settled)]
        self._trace({cell: clashes for cell, clashes in fresh.items() if not found[cell]}, found)
        return {cell: list(dict.fromkeys(changes)) or self._guesses for cell, changes in found.items()}

    def _change(self, rule: Rule, confirmed: bool = True) -> Change:
        grammar = self.grammar
        if not rule.number:
            return Change("start", f"the start symbol is now {grammar.labels[grammar.start]}", confirmed=confirmed)
        line = grammar.line_of(rule)
        if grammar.symbols[rule.lhs].helper is Helper.ACTION:
            rule = grammar.uses[rule.lhs][0][0]
        return Change("rule", cite(grammar, rule), line, rule.number, confirmed)

    def _unsettling(self, cell: Cell, clashes: set[Clash]) -> Iterator[Change]:
        """For pairs that competed before too, when a declaration chose between them."""
        if not clashes:
            return
        token = self.old_keys.symbols.index(self.keys.symbols[cell.column])
        before, now = self.was.symbols[token].precedence, self.grammar.symbols[cell.column].precedence
        reduced = {key for _, pair in clashes for shifts, key in pair if not shifts}
        changes = [*self._declaration(before, now)]
        for key in sorted(reduced, key=lambda key: self.rules[key].number):
            old, rule = self.old_rules[key], self.rules[key]
            if old.priority != rule.priority:
                text = f"the changed priority of {self.grammar.labels[rule.lhs]}"
                changes.append(Change("precedence", text, self.grammar.line_of(rule), rule.number))
            elif (old.prec and old.prec.label) != (rule.prec and rule.prec.label):
                text = f"the {'changed' if rule.prec else 'removed'} %prec of {cite(self.grammar, rule)}"
                changes.append(Change("precedence", text, self.grammar.line_of(rule), rule.number))
            else:
                changes += self._declaration(self.was.precedence_of(old), self.grammar.precedence_of(rule))
        yield from changes or self._declaration(before, now, moved=True)

    def _declaration(self, before: Precedence | None, now: Precedence | None, moved: bool = False) -> Iterator[Change]:
        if before and not now:
            line = self.was.source.line_of(before.span.start)
            yield Change("precedence", f"the removed precedence of {before.label} (old line {line})")
        elif now and (moved or not before or before.associativity != now.associativity):
            text = f"the {'changed' if before else 'new'} precedence of {now.label}"
            yield Change("precedence", text, self.grammar.source.line_of(now.span.start))

    def _trace(self, open_cells: dict[Cell, set[Clash]], found: dict[Cell, list[Change]]) -> None:
        """For conflicts between old rules: takes back one new rule at a time, first those that the examples use."""
        added = {rule.number: rule for rule in self.added.values() if rule.number}
        used: dict[Cell, list[int]] = {}
        for cell in list(open_cells)[:: len(open_cells) // MOST_TRACED + 1] if added else ():
            examples = examples_at(self.analysis, self.method, cell)
            used[cell] = list(dict.fromkeys(n for example in examples for n in example.derivation if n in added))
        often = Counter(number for numbers in used.values() for number in numbers)
        suspects: dict[object, Rule] = {}
        for number in sorted(added, key=lambda number: -often[number]):
            suspects.setdefault((added[number].lhs, added[number].span), added[number])
        most = min(REBUILT_RULES // len(self.grammar.rules) + 1, MOST_REBUILT)
        for rule in list(suspects.values())[:most]:
            if open_cells and (left := self._without(rule)) is not None:
                for cell in [cell for cell, clashes in open_cells.items() if not clashes <= left]:
                    found[cell] = [self._change(rule)]
                    del open_cells[cell]
        for cell in open_cells:
            found[cell] = [self._change(added[number], False) for number in used.get(cell, [])[:MOST_NAMED]]

    def _without(self, suspect: Rule) -> set[Clash] | None:
        """The conflicts with this alternative taken out, and what its nonterminal has lost put back."""
        out = {rule.number for rule in self.added.values() if (rule.lhs, rule.span) == (suspect.lhs, suspect.span)}
        rules = [rule for rule in self.grammar.rules if rule.number not in out]
        for lhs, rhs in self.old_rules:
            if lhs == self.keys.symbols[suspect.lhs] and (lhs, rhs) not in self.rules and self.symbols.keys() >= {*rhs}:
                symbols = tuple(self.symbols[key] for key in rhs)
                rules.append(suspect._replace(rhs=symbols, rhs_spans=(suspect.span,) * len(rhs)))
        sets = Sets(replace(self.grammar, rules=tuple(rule._replace(number=n) for n, rule in enumerate(rules))))
        if self.grammar.start not in sets.productive:
            return None
        try:
            table = METHODS[self.method].build(Constructions(sets, sets, self.analysis.options))
        except LimitError:
            return None
        return set[Clash]().union(*_clashes(self.keys, conflicts_of(table)).values())

    @cached_property
    def _guesses(self) -> list[Change]:
        """Whatever changed, where no one change was shown to be at fault."""
        before, now = ({p.label: p for p in grammar.precedences} for grammar in (self.was, self.grammar))
        changes = [c for label in before | now for c in self._declaration(before.get(label), now.get(label))]
        changes += map(self._change, self.added.values())
        for rule in (rule for key, rule in self.old_rules.items() if key not in self.rules and rule.number):
            changes.append(Change("rule", f"the removed {cite(self.was, rule)} (old line {self.was.line_of(rule)})"))
        if not changes:
            moved = (label for label in now if label in before and before[label].level != now[label].level)
            changes += (change for label in moved for change in self._declaration(before[label], now[label], True))
        return [change._replace(confirmed=False) for change in dict.fromkeys(changes)][:MOST_NAMED]
