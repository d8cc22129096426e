"""Simple precedence (Wirth and Weber) and operator precedence (Floyd)."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise

from grammar_tui.model.bits import members
from grammar_tui.model.grammar import END, Rule
from grammar_tui.model.words import count, listing
from grammar_tui.properties.digraph import components, cycles, digraph
from grammar_tui.properties.relations import Relations, SimpleRelations
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.cell_table import CellTable
from grammar_tui.tables.lr.actions import settle
from grammar_tui.tables.verdict import Verdict

GLYPHS = {"<": "⋖", "=": "≐", ">": "⋗"}


def in_glyphs(signs: str) -> str:
    return "".join(GLYPHS[sign] for sign in signs)


class Matrix(CellTable[int, int]):
    relations: Relations
    entry_width = 1

    def __init__(self, sets: Sets, method: str, symbols: list[int]) -> None:
        super().__init__(sets.grammar, method, symbols, symbols)
        self.sets = sets
        self.rules = sets.useful_rules[1:]

    def entries(self, row: int, column: int) -> list[str]:
        return [GLYPHS[sign] for sign in self.relations.cell(row, column)]

    def value(self, row: int, column: int) -> object:
        return self.relations.cell(row, column)

    def used(self, row: int) -> Iterable[int]:
        return members(self.relations.filled(row))

    def objections(self) -> Iterator[str]:
        """Each reason why the grammar does not qualify."""
        if empty := [str(rule.number) for rule in self.rules if not rule.rhs]:
            yield f"ε-rules ({listing(empty)})"
        if loops := [loop for loop in cycles(self.sets.units) if loop[0] in self.sets.useful]:
            yield f"a cycle ({listing([self.grammar.labels[symbol] for symbol in loops[0]])})"
        if clashes := self.relations.clash_count:
            yield f"{count(clashes, 'cell')} with several relations"

    def _judge(self) -> None:
        reasons, clashes = list(self.objections()), self.relations.clash_count
        self.verdict = Verdict(not reasons, "; ".join(reasons) or "no conflicts", clashes, {"conflicts": clashes})

    def _by_nonterminal(self, masks: list[int]) -> dict[str, list[str]]:
        labels, useful = self.grammar.labels, self.sets.useful
        return {labels[n]: [labels[s] for s in members(masks[n])] for n in self.grammar.nonterminals if n in useful}


class SimplePrecedence(Matrix):
    relations: SimpleRelations

    def __init__(self, sets: Sets) -> None:
        nonterminals = [symbol for symbol in sets.grammar.nonterminals if symbol in sets.useful]
        super().__init__(sets, "precedence", nonterminals + sets.grammar.in_order(sets.alphabet))
        self.relations = SimpleRelations(sets)
        self.by_side: dict[tuple[int, ...], list[Rule]] = {}
        for rule in self.rules:
            self.by_side.setdefault(rule.rhs, []).append(rule)
        self._judge()

    def objections(self) -> Iterator[str]:
        yield from super().objections()
        if twins := [rules for rules in self.by_side.values() if len(rules) > 1]:
            more = f", and {len(twins) - 1} more such" if twins[1:] else ""
            yield f"equal right sides (rules {listing([str(rule.number) for rule in twins[0]])}{more})"

    def details(self) -> dict[str, dict[str, list[str]]]:
        return {
            "LS": self._by_nonterminal(self.relations.leftmost),
            "RS": self._by_nonterminal(self.relations.rightmost),
        }


class OperatorPrecedence(Matrix):
    def __init__(self, sets: Sets) -> None:
        grammar = sets.grammar
        super().__init__(sets, "operator", grammar.in_order(sets.alphabet))
        self.leading, self.trailing = self._edge_terminals(1), self._edge_terminals(-1)
        found = self.relations = Relations()
        found.less, found.equal, found.greater = ([0] * grammar.terminal_count for _ in range(3))
        for rhs in [(END, grammar.start, END), *(rule.rhs for rule in self.rules)]:
            for at, (left, right) in enumerate(pairwise(rhs)):
                if grammar.is_terminal(left) and grammar.is_terminal(right):
                    found.equal[left] |= 1 << right
                elif grammar.is_terminal(left):
                    found.less[left] |= self.leading[right]
                    if left != END and rhs[at + 2 :] and grammar.is_terminal(rhs[at + 2]):
                        found.equal[left] |= 1 << rhs[at + 2]
                elif grammar.is_terminal(right):
                    for last in members(self.trailing[left]):
                        found.greater[last] |= 1 << right
        for left in range(grammar.terminal_count):
            for right in members(found.less[left] & found.greater[left]):
                outcome = settle(grammar.symbols[left].precedence, grammar.symbols[right].precedence)
                found.less[left] &= ~((outcome in ("reduce", "error")) << right)
                found.greater[left] &= ~((outcome in ("shift", "error")) << right)
        self._judge()

    def _edge_terminals(self, direction: int) -> list[int]:
        """LEADING, or backwards TRAILING: the first terminal, with at most one nonterminal before it."""
        grammar = self.grammar
        own = [0] * len(grammar.symbols)
        edges: list[list[int]] = [[] for _ in own]
        for rule in self.rules:
            front = rule.rhs[::direction][:2]
            own[rule.lhs] |= next((1 << symbol for symbol in front if grammar.is_terminal(symbol)), 0)
            edges[rule.lhs] += [symbol for symbol in front[:1] if not grammar.is_terminal(symbol)]
        return digraph(edges, own)

    def objections(self) -> Iterator[str]:
        terminals = self.grammar.terminal_count
        pairs = [r for r in self.rules if any(min(pair) >= terminals for pair in zip(r.rhs, r.rhs[1:], strict=False))]
        if pairs:
            yield f"nonterminals side by side (rules {listing([str(rule.number) for rule in pairs])})"
        yield from super().objections()

    @cached_property
    def functions(self) -> dict[str, list[str]]:
        """f and g as longest paths, or the cycle that forbids them. Node t is f(t), and node size + t is g(t)."""
        size, labels = self.grammar.terminal_count, self.grammar.labels
        edges: list[list[int]] = [[] for _ in range(2 * size)]
        strict = []
        for left in self.rows:
            for right in self.used(left):
                for sign in self.relations.cell(left, right):
                    pair = (left, size + right) if sign == ">" else (size + right, left)
                    edges[pair[0]].append(pair[1])
                    if sign == "=":
                        edges[left].append(size + right)
                    else:
                        strict.append(pair)
        value: dict[int, int] = {}
        groups = list(components(edges))
        group_of = {node: number for number, group in enumerate(groups) for node in group}
        if loop := next((groups[group_of[a]] for a, b in strict if group_of[a] == group_of[b]), None):
            return {"none, for this cycle": [f"{'fg'[node >= size]}({labels[node % size]})" for node in loop]}
        for group in groups:
            below = (value[other] + 1 for node in group for other in edges[node] if other in value)
            value |= dict.fromkeys(group, max(below, default=0))
        return {labels[t]: [f"f={value[t]}", f"g={value[size + t]}"] for t in self.rows}

    def details(self) -> dict[str, dict[str, list[str]]]:
        sets = {"LEADING": self._by_nonterminal(self.leading), "TRAILING": self._by_nonterminal(self.trailing)}
        return sets | {"Precedence functions": self.functions}
