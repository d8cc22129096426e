"""All the code of a flex file as trees, and the variables in which it keeps state between matches."""

import re
from dataclasses import dataclass
from functools import cached_property

from grammar_tui.model.progress import report
from grammar_tui.notation.flex.code.c_trees import Node, nodes_in, tree_of
from grammar_tui.notation.flex.code.c_words import Code, TooIntricateError
from grammar_tui.notation.flex.code.input_loops import InputLoop, input_loop
from grammar_tui.notation.flex.files import headers_of
from grammar_tui.notation.flex.reader import FlexFile
from grammar_tui.notation.flex.terminals import Terminals

_SWITCHES = frozenset({"BEGIN", "yy_push_state", "yy_pop_state"})
_ASSIGNED = re.compile(r"\b(\w++)\s*+(?:[-+]?=(?!=)|\+\+|--)|(?:\+\+|--)(\w+)")


@dataclass(eq=False)
class Body:
    """Of an action or a function."""

    tree: Node
    parameters: list[str]

    @cached_property
    def loop(self) -> InputLoop | None:
        return input_loop(self.tree)

    @cached_property
    def returns(self) -> bool:
        return any(node.kind == "return" for node in nodes_in(self.tree))


class Program:
    def __init__(self, file: FlexFile, terminals: Terminals, parser_code: str) -> None:
        self.conditions, self.terminals = file.conditions, terminals
        self.code = Code(file.code, headers_of(file.source), lambda word: terminals.by_name(word) is not None)
        self.stacks = [(0, 0)]  # a start condition, and the stack below it
        self._stack_numbers: dict[tuple[int, int], int] = {}
        self._functions = {name: self._body(f.body, f.parameters or []) for name, f in self.code.functions.items()}
        texts = file.actions()
        bodies = {text: self._body(self.code.words(text), []) for text in dict.fromkeys(texts)}
        self.actions = [bodies[text] for text in texts]  # None for one that passes a limit
        trees = [body.tree for body in (*bodies.values(), *self._functions.values()) if body]
        self.kept = self._state_variables([node for tree in trees for node in nodes_in(tree)], parser_code)

    def _body(self, words: list[str], parameters: list[str]) -> Body | None:
        report("words of code", len(words))
        try:
            return Body(tree_of(self.code.expanded(words)), parameters)
        except TooIntricateError:
            return None

    def function(self, name: str) -> Body | None:
        return self._functions.get(name)

    def pushed(self, condition: int, stack: int) -> int:
        if (condition, stack) not in self._stack_numbers:
            self._stack_numbers[condition, stack] = len(self.stacks)
            self.stacks.append((condition, stack))
        return self._stack_numbers[condition, stack]

    def _state_variables(self, nodes: list[Node], parser_code: str) -> dict[str, int]:
        """With their first values: those that decide a return or a start condition, and that only the lexer sets."""
        deciding: list[Node] = []
        for node in nodes:
            if node.kind == "static":
                self.code.declare(node.word.split())
            elif node.kind == "return" or (node.kind == "call" and node.word in _SWITCHES):
                deciding += node.parts
            elif node.kind in ("if", "switch") and any(
                n.kind == "return" or n.word in _SWITCHES for n in nodes_in(node)
            ):
                deciding += node.parts[::2]
        asked = {node.word for tree in deciding for node in nodes_in(tree) if node.kind == "name"}
        names = asked & {node.word for node in nodes if node.kind == "="}
        names -= {before or after for before, after in _ASSIGNED.findall(parser_code)}
        members = {name for name in names if "." in name and not name.startswith(("yylval", "yylloc"))}
        return dict.fromkeys(members, 0) | {name: first for name, first in self.code.variables.items() if name in names}
