"""Names the rules and conflicts of two versions of a grammar alike, whatever was renumbered or moved."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import combinations

from grammar_tui.explain.conflicts.kinds import Conflicts
from grammar_tui.explain.facts import Cell
from grammar_tui.model.grammar import END, Grammar, Helper, Rule
from grammar_tui.model.progress import report

RuleKey = tuple[Hashable, tuple[Hashable, ...]]
Clash = tuple[Hashable, frozenset[tuple[bool, RuleKey]]]  # a token and two rules, each with whether it shifts

_SELF = ("self",)


class Keys:
    """A helper is known by what it derives, and a mid-rule action by where it stands."""

    def __init__(self, grammar: Grammar, earlier: "Keys | None" = None) -> None:
        self.grammar = grammar
        self.symbols: list[Hashable] = list(grammar.names)
        self.symbols[END], self.symbols[grammar.rules[0].lhs] = ("end",), ("start",)
        self._actions = {n for n, symbol in enumerate(grammar.symbols) if symbol.helper is Helper.ACTION}
        self._numbers: dict[Hashable, int] = dict(earlier._numbers) if earlier else {}
        self._helpers: dict[Hashable, list[tuple[Hashable, frozenset[Hashable]]]] = {}  # by the rule that has them
        self._name_helpers(earlier)
        for action in self._actions:
            for rule, at in grammar.uses[action][:1]:
                self.symbols[action] = (self.rule(rule), sum(s not in self._actions for s in rule.rhs[:at]))

    def _name_helpers(self, earlier: "Keys | None") -> None:
        grammar = self.grammar
        for helper, owner in self._inner_first():
            self.symbols[helper] = _SELF
            bodies: frozenset[Hashable] = frozenset(self.rule(rule)[1] for rule in grammar.rules_of[helper])
            key: Hashable = self._numbers.get(bodies)
            if key is None:
                key = self._numbers[bodies] = len(self._numbers)
                # One that gained or lost a choice is still the same helper.
                kin = earlier._helpers.get((owner, grammar.symbols[helper].helper), []) if earlier else []
                shared = [(len((bodies & theirs) - {()}), name) for name, theirs in kin]
                most, name = max(shared, key=lambda pair: pair[0], default=(0, key))
                key = name if most else key
            self.symbols[helper] = key
            self._helpers.setdefault((owner, grammar.symbols[helper].helper), []).append((key, bodies))

    def _inner_first(self) -> Iterator[tuple[int, str]]:
        """Each helper, and the name of the first nonterminal that has it."""
        grammar, seen = self.grammar, set(self._actions)
        for owner in (symbol for symbol in grammar.nonterminals if not grammar.symbols[symbol].helper):
            stack = [(owner, False)]
            while stack:
                symbol, done = stack.pop()
                if done and symbol != owner:
                    yield symbol, grammar.names[owner]
                elif symbol not in seen:
                    seen.add(symbol)
                    inner = (s for rule in grammar.rules_of[symbol] for s in rule.rhs if grammar.symbols[s].helper)
                    stack += [(symbol, True), *((s, False) for s in inner)]

    def rule(self, rule: Rule) -> RuleKey:
        return self.symbols[rule.lhs], tuple(self.symbols[s] for s in rule.rhs if s not in self._actions)

    def clashes(self, conflicts: Conflicts, cells: Iterable[Cell], settled: bool = False) -> dict[Cell, set[Clash]]:
        """The pairs of rules that compete in each cell. With `settled`, also those that precedence took out."""
        keys, found = [self.rule(rule) for rule in conflicts.table.grammar.rules], {}
        for number, cell in enumerate(cells):
            if not number & 63:
                report("conflicts compared", number)
            left = None if settled or not conflicts.lr else set(map(str, conflicts.lr.actions(cell.row, cell.column)))
            sides = [
                {(rival.name.startswith("s"), keys[rule]) for rule, _ in rival.items}
                for rival in conflicts.rivals(cell)
                if left is None or rival.name in left
            ]
            token = self.symbols[cell.column]
            found[cell] = {(token, frozenset((a, b))) for x, y in combinations(sides, 2) for a in x for b in y}
        return found
