"""Bounded context: a handle is known by the m symbols to its left and the n terminals to its right.

The LR(n) automaton tells which stacks and lookaheads can occur, and what is right to do with each.
A context licenses a reduction if it surrounds that handle somewhere. The grammar is BC(m,n) if no
stack that ends in a licensed context calls for anything else.
"""

from collections.abc import Iterable

from grammar_tui.model.grammar import END
from grammar_tui.model.words import count
from grammar_tui.properties.sets import Sets
from grammar_tui.properties.strings import Word
from grammar_tui.tables.cell_table import CellTable, check_rules, spelled
from grammar_tui.tables.k_lookahead import LRkTable
from grammar_tui.tables.lr.actions import Action
from grammar_tui.tables.verdict import Verdict

MAX_RULES = 200
BOUNDS = sorted(((m, n) for m in range(3) for n in range(3)), key=lambda bounds: (sum(bounds), bounds[1]))

Handle = tuple[Word, int]  # the symbols to the left, and the rule


class BoundedContext(CellTable[Handle, Word]):
    legend = "left context ⟦handle⟧ by right context"

    def __init__(self, lr: LRkTable, m: int) -> None:
        grammar, self.m, self.n = lr.grammar, m, lr.k
        sources: list[list[tuple[int, int]]] = [[] for _ in lr.states]
        entered: dict[int, set[int]] = {END: {0}}
        for state, row in enumerate(lr.gotos):
            for symbol, target in row.items():
                sources[target].append((symbol, state))
                entered.setdefault(symbol, set()).add(target)
        self.licences: dict[Handle, set[Word]] = {}
        for state, cells in enumerate(lr.cells):
            for rule in {a.target for actions in cells.values() for a in actions if a.kind == "reduce"}:
                size = len(grammar.rules[rule].rhs)
                ways: set[tuple[Word, int]] = {((), state)}
                for _ in range(size + m):
                    lr.strings.spend(len(ways))
                    ways = {((s, *way), p) for way, at in ways for s, p in sources[at] or [(END, 0)]}
                words = {word for word, actions in cells.items() if Action("reduce", rule) in actions}
                for way, _ in ways:
                    self.licences.setdefault((way[:m], rule), set()).update(words)
        self.rivals: dict[tuple[Handle, Word], set[str]] = {}
        for handle, words in self.licences.items():
            text = handle[0] + grammar.rules[handle[1]].rhs
            states = entered[text[0]] if text else set(lr.rows)
            for symbol in text[1:]:
                states = states if symbol == END else {lr.gotos[at][symbol] for at in states if symbol in lr.gotos[at]}
            lr.strings.spend(len(states) * len(words))
            for state in states:
                for word in words:
                    for action in (*lr.cells[state].get(word, ()), *(() if word else lr.cells[state].get((END,), ()))):
                        if action != Action("reduce", handle[1]):
                            self.rivals.setdefault((handle, word), set()).add(
                                "s" if action.kind == "shift" else str(action)
                            )
        rows = sorted(self.licences, key=lambda handle: handle[::-1])
        super().__init__(grammar, "bounded", rows, sorted({word for words in self.licences.values() for word in words}))
        reason = f"BC({m},{self.n})"
        if self.rivals:
            (handle, word), others = min(self.rivals.items(), key=lambda clash: clash[0])
            rival = {"s": "a shift", "acc": "accepting"}.get(min(others), min(others))
            example = f"{self.row_name(handle, grammar.labels)} before {grammar.spell(word)} may also call for {rival}"
            reason = f"not {reason}: {count(len(self.rivals), 'clash', 'clashes')}; {example}"
        self.verdict = Verdict(
            not self.rivals, reason, len(self.rivals), {"m": m, "n": self.n, "conflicts": len(self.rivals)}
        )

    def entries(self, row: Handle, column: Word) -> list[str]:
        return [f"r{row[1]}", *sorted(self.rivals.get((row, column), ()))] if column in self.licences[row] else []

    def used(self, row: Handle) -> Iterable[Word]:
        return self.licences[row]

    def row_name(self, row: Handle, words: list[str]) -> str:
        rule = self.grammar.rules[row[1]]
        return f"{spelled(row[0], words) if row[0] else ''} ⟦{spelled(rule.rhs, words)}⟧ ({rule.number})".strip()


def least_bounds(sets: Sets) -> BoundedContext:
    check_rules(sets.grammar, "bounded context", MAX_RULES)
    automata: dict[int, LRkTable] = {}
    for m, n in BOUNDS:
        if n not in automata:
            automata[n] = LRkTable(sets, n, precedence=False)
        table = BoundedContext(automata[n], m)
        if table.verdict.ok:
            break
    return table
