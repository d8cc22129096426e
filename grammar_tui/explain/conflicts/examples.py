"""Builds example sentences around an item, and replays them before anyone sees them."""

from dataclasses import dataclass, field

from grammar_tui.explain.conflicts.contexts import Contexts
from grammar_tui.explain.conflicts.unify import CLIMB, ERASE, EXPAND, LEAD, MATCH, START, Unified
from grammar_tui.model.forest import NONE, Forest
from grammar_tui.model.grammar import END, Grammar
from grammar_tui.parsing.trace import SHIFT_CHOICE
from grammar_tui.tables.lr.automaton import Automaton


@dataclass(eq=False, slots=True)
class Node:
    symbol: int
    rule: int = NONE  # while NONE, a nonterminal stands for its shortest string
    children: list["Node"] = field(default_factory=list)


@dataclass
class Example:
    """A sentence in which the parser, at the conflict, must make this choice."""

    choice: int  # a rule, or SHIFT_CHOICE
    tokens: list[int]
    position: int
    derivation: list[int]  # leftmost
    stack: list[int]  # the symbols on it at the conflict
    # The part that matters, with nonterminals left whole: its root, and a derivation in which NONE leaves one so.
    root: int
    sketch: list[int]
    dot: int  # how many leaves of the sketch stand before the conflict
    script: list[int] = field(default_factory=list)  # the parser's choice on each step
    step: int = 0  # the one that meets the conflict

    def tree(self, grammar: Grammar) -> Forest:
        return Forest.derived(grammar, grammar.start, self.derivation)

    def short_tree(self, grammar: Grammar) -> Forest:
        return Forest.derived(grammar, self.root, self.sketch)


class Growing:
    """One tree, grown outwards from an item."""

    def __init__(self, contexts: Contexts, item: int) -> None:
        self.contexts, self.grammar = contexts, contexts.grammar
        self.left: list[Node] = []  # the stack, nearest first
        self.pending: list[Node] = []
        self.top = self._around(item, None)
        self.waiting = True
        self._sketch: tuple[int, list[int], int] | None = None

    def _around(self, item: int, child: Node | None) -> Node:
        rule, dot = self.contexts.items.split(item)
        node = Node(rule.lhs, rule.number, [Node(symbol) for symbol in rule.rhs])
        self.pending += node.children[dot:]
        if child:
            dot -= 1
            node.children[dot] = child
        self.left += node.children[:dot][::-1]
        return node

    def climb(self, item: int) -> None:
        self.top = self._around(item, self.top)

    def expand(self, rule: int) -> None:
        node = self.pending[0]
        node.rule, node.children = rule, [Node(symbol) for symbol in self.grammar.rules[rule].rhs]
        self.pending[:1] = node.children

    def erase(self) -> None:
        """The symbol is nullable, so its shortest string is the empty one."""
        node = self.pending.pop(0)
        node.rule = self.contexts.shortest.rule[node.symbol].number
        node.children = [Node(symbol) for symbol in self.grammar.rules[node.rule].rhs]

    def lead(self, terminal: int) -> None:
        """Make the terminal come first, if what is pending can begin with it."""
        leads = self.contexts.leads(terminal)
        while self.waiting and self.pending:
            if self.pending[0].symbol not in leads:
                self.erase()
                continue
            _, rule, position = leads[self.pending[0].symbol]
            if rule is None:
                self.waiting = False
            else:
                self.expand(rule.number)
                for _ in range(position):
                    self.erase()

    def match(self, terminal: int) -> None:
        """Pass the next symbol, which must begin with the terminal if that is still awaited."""
        rest = len(self.pending) - 1
        self.lead(terminal)
        del self.pending[: len(self.pending) - rest]

    def sketch_here(self) -> None:
        top = self.top.children[0] if self.top.rule == 0 else self.top
        self._sketch = (top.symbol, self._derivation(top, whole=False), len(self.left))

    def finish(self, context: list[int], terminal: int, choice: int) -> Example:
        """Climb to the start rule. The sketch, unless already taken, ends where the terminal comes in."""
        self.lead(terminal)
        for item in context:
            if self._sketch is None and not self.waiting:
                self.sketch_here()
            self.climb(item)
            self.lead(terminal)
        if self._sketch is None:
            self.sketch_here()
        assert self._sketch
        derivation = self._derivation(self.top.children[0], whole=True)
        tree = Forest.derived(self.grammar, self.grammar.start, derivation)
        stack = [node.symbol for node in reversed(self.left)]
        position = sum(len(self.contexts.shortest.expand(node.symbol)[0]) for node in self.left)
        return Example(choice, [tree.symbols[leaf] for leaf in tree.leaves], position, derivation, stack, *self._sketch)

    def _derivation(self, root: Node, whole: bool) -> list[int]:
        rules, stack = [], [root]
        while stack:
            node = stack.pop()
            if node.rule != NONE:
                rules.append(node.rule)
                stack += node.children[::-1]
            elif not self.grammar.is_terminal(node.symbol):
                rules += self.contexts.shortest.expand(node.symbol)[1] if whole else [NONE]
        return rules


def both_trees(contexts: Contexts, found: Unified, terminal: int, choices: tuple[int, int]) -> list[Example]:
    trees: list[Growing] = []
    for side, kind, argument in found.moves:
        if kind == START:
            trees.append(Growing(contexts, argument))
        elif kind == CLIMB:
            trees[side].climb(argument)
        elif kind == EXPAND:
            trees[side].expand(argument)
        elif kind == ERASE:
            trees[side].erase()
        else:
            assert kind in (MATCH, LEAD)
            for tree in trees:
                tree.match(terminal)
    for tree in trees:
        tree.sketch_here()
    return [tree.finish(found.context, terminal, choice) for tree, choice in zip(trees, choices, strict=True)]


def bottom_up_script(tree: Forest) -> list[int]:
    """What a shift-reduce parser does to build the tree."""
    order = sorted(range(len(tree)), key=lambda node: (node + tree.sizes[node], -node))
    return [SHIFT_CHOICE if tree.rules[node] == NONE else tree.rules[node] for node in order]


def replay(automaton: Automaton, example: Example, state: int, terminal: int) -> list[tuple[int, int]] | None:
    """Parse the example by its tree. Returns the cells read up to the conflict, or None if it never gets there.

    Also fills in the example's script and step.
    """
    grammar = automaton.grammar
    script = bottom_up_script(example.tree(grammar)) + [SHIFT_CHOICE] * grammar.conventions.shifts_end + [0]
    tokens, stack, position = [*example.tokens, END, END], [0], 0
    cells = []
    for step, choice in enumerate(script):
        cells.append((stack[-1], tokens[position]))
        here = (*cells[-1], position, choice, len(stack) - 1)
        if here == (state, terminal, example.position, example.choice, len(example.stack)):
            example.script, example.step = script, step
            return cells
        if choice == 0:
            break
        if choice == SHIFT_CHOICE:
            symbol, position = tokens[position], position + 1
        else:
            symbol = grammar.rules[choice].lhs
            del stack[len(stack) - len(grammar.rules[choice].rhs) :]
        target = automaton.goto(stack[-1], symbol)
        if target is None:
            break
        stack.append(target)
    return None
