"""The lexer rules as a network of states, in which a rule may call another. Moves are in the order of preference."""

from collections.abc import Iterable
from itertools import groupby

from grammar_tui.lexing.automaton import MAX_NFA_STATES
from grammar_tui.lexing.regex_tree import Chars
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.progress import report
from grammar_tui.notation.antlr.syntax.sets import between, chars_of
from grammar_tui.notation.antlr.syntax.tree import (
    EOF,
    Alternative,
    Block,
    Code,
    Command,
    Element,
    Ref,
    Rule,
    Text,
    option,
)

AT_END = Chars(((-1, -1),))  # what EOF matches


class Network:
    """Rule r starts in state r. A state is in one of `free`, `moves`, `calls` and `stops`."""

    def __init__(self, rules: list[Rule], caseless: bool) -> None:
        self.rules, self.size = rules, len(rules)
        self.numbers = {rule.name: number for number, rule in enumerate(rules)}
        self.free: dict[int, list[int]] = {}
        self.moves: dict[int, tuple[Chars, int]] = {}
        self.calls: dict[int, tuple[int, int]] = {}  # a rule, and where to go on after it
        self.stops: dict[int, tuple[int, tuple[Command, ...]]] = {}  # with the rule
        self.reluctant: set[int] = set()  # the choices of non-greedy suffixes
        for number, rule in enumerate(rules):
            report("lexer rules", number)
            own = option(rule.options, "caseInsensitive")
            self._source, self._caseless = rule.source, own.value == "true" if own else caseless
            self.free[number] = []
            for _, group in groupby(rule.alternatives, key=lambda one: one.commands):
                alike = list(group)
                self.stops[stop := self._new()] = number, alike[0].commands
                self.free[number] += self._branches(alike, stop)

    def _new(self) -> int:
        self.size += 1
        if self.size > MAX_NFA_STATES:
            raise LimitError(f"the lexer's rules pass the limit of {MAX_NFA_STATES:,} states")
        return self.size - 1

    # Each of these is given the state that follows, and returns its own first.

    def _branches(self, alternatives: Iterable[Alternative], after: int) -> list[int]:
        """Neighbours of one character become one move: some grammars list Unicode's letters so."""
        firsts = [self._sequence(alternative, after) for alternative in alternatives]
        found = []
        for is_simple, group in groupby(firsts, key=lambda first: self._is_one_move(first, after)):
            run = list(group)
            if is_simple and len(run) > 1:
                self.moves[run[0]] = Chars.of(pair for state in run for pair in self.moves[state][0].ranges), after
            found += run[:1] if is_simple else run
        return found

    def _is_one_move(self, state: int, after: int) -> bool:
        return state in self.moves and self.moves[state][1] == after and self.moves[state][0] is not AT_END

    def _sequence(self, alternative: Alternative, after: int) -> int:
        for element in reversed(alternative.elements):
            after = self._repeated(element, after) if element.suffix else self._once(element, after)
        return after

    def _repeated(self, element: Element, after: int) -> int:
        choice = self._new()
        body = self._once(element, after if element.suffix == "?" else choice)
        self.free[choice] = [body, after] if element.greedy else [after, body]
        if not element.greedy:
            self.reluctant.add(choice)
        return body if element.suffix == "+" else choice

    def _once(self, element: Element, after: int) -> int:
        atom = element.atom
        if isinstance(atom, Code):
            return after
        if isinstance(atom, Text):
            for code in map(ord, reversed(atom.value)):
                self.moves[state := self._new()] = between(code, code, self._caseless), after
                after = state
            return after
        state = self._new()
        if isinstance(atom, Block):
            self.free[state] = self._branches(atom.alternatives, after)
        elif not isinstance(atom, Ref):
            self.moves[state] = chars_of(atom, self._source, self._caseless), after
        elif atom.name == EOF:
            self.moves[state] = AT_END, after
        else:
            self.calls[state] = self.numbers[atom.name], after
        return state
