"""ANTLR's recursive descent, without recursion. In a left-recursive rule it climbs precedences."""

from typing import NamedTuple

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import NONE
from grammar_tui.model.progress import report
from grammar_tui.parsing.allstar.network import BEGIN, HUBS, LOOP, Path
from grammar_tui.parsing.allstar.viability import Viability
from grammar_tui.parsing.trace import OpenRule

MAX_RULES = 25_000_000  # applied in one walk
EVERY_RANK = 1 << 30

Decision = tuple[int, int, int]  # the position, the hub and the stack's cell
# A call: the state before it; the caller's cell, limit and node; its own first node and position; the call below.
# The last operand of an operator is no call in the network, and has the last state of its path.
Call = tuple[int, int, int, int, int, int, "Call | None"]


class Choice(NamedTuple):
    """A decision at which several paths let the rest parse."""

    decision: Decision
    taken: Path
    others: list[Path]
    node: int
    operators: int  # how many stand above the node once the path is taken
    call: Call


class EndlessWalk(Exception):
    """A nonterminal derives itself, and the first choices go round that cycle."""

    def __init__(self, symbol: int) -> None:
        self.symbol = symbol


class Walk:
    """Of one call. A node is a rule that is no binary or suffix operator; those are put above it as they come."""

    def __init__(self, viability: Viability, forced: dict[Decision, Path] | None = None) -> None:
        self.viability, self.network, self.forced = viability, viability.network, forced or {}
        self.rules: list[int] = []  # by node
        self.begins: list[int] = []
        self.operators: dict[int, list[int]] = {}  # by node, the innermost first
        self.ends: dict[int, tuple[int, int]] = {}  # by a call's first node: the position and the node after it
        self.choices: list[Choice] = []
        self.position = 0
        self.open: list[OpenRule] = []  # where it was stopped

    def run(self, state: int, cell: int = 0, position: int = 0, stop: int = NONE) -> "Walk":
        """From the state before a call, to its end or until `stop` tokens are read."""
        network, viability, rules, begins = self.network, self.viability, self.rules, self.begins
        symbols, hubs, terminals = network.symbols, network.hubs, network.grammar.terminal_count
        limit, node = EVERY_RANK, NONE
        call: Call | None = None
        # Only a cycle, or empty rules that double at each level, make more decisions in one place.
        patience, idle = (len(viability.kinds) + 2) * 4 + 50 * network.size, 0
        while position != stop:
            symbol = symbols[state]
            if symbol >= terminals:
                call = (state, cell, limit, node, len(rules), position, call)
                cell, limit, state = viability.push(state, cell, position), EVERY_RANK, HUBS * symbol
            elif symbol != NONE:
                position, state, idle = position + 1, state + 1, 0
            elif state >= hubs:
                path = network.path_of[state]
                if path.target % HUBS == BEGIN and network.has_operators[path.target // HUBS]:
                    call, limit = (state, cell, limit, node, len(rules), position, call), path.operand
                state = path.target
            elif state % HUBS > LOOP:
                assert call
                while call[6] and symbols[call[0]] == NONE:
                    call = call[6]
                state, cell, limit, node, first, _, call = call
                self.ends[first], state = (position, len(rules)), state + 1
                if call is None:
                    break
            else:
                assert call
                viable = viability.paths(state, cell, position)
                path, idle = viable[0], idle + 1
                if idle > patience:
                    raise EndlessWalk(state // HUBS)
                forced = self.forced.get((position, state, cell)) if len(viable) > 1 else None
                if state % HUBS == BEGIN:
                    path, node = forced or path, len(rules)
                    rules.append(path.rule)
                    begins.append(position)
                    if not node & 4095:
                        _check(node)
                elif (path := forced or path).rule != NONE:
                    # The innermost operand that may hold one of the operators takes the first of those.
                    able = [forced] if forced else [one for one in viable if one.rule != NONE]
                    while not (path := next((one for one in able if one.rank <= limit), able[0])).rank <= limit:
                        assert call[6]
                        limit, node, call = call[2], call[3], call[6]
                    self.operators.setdefault(node, []).append(path.rule)
                if len(viable) > 1:
                    others, above = [one for one in viable if one is not path], len(self.operators.get(node, ()))
                    self.choices.append(Choice((position, state, cell), path, others, node, above, call))
                state = path.first
        self.position = position
        if position == stop:
            self._note_open(state, node, call)
        return self

    def _note_open(self, state: int, node: int, call: Call | None) -> None:
        network, inside = self.network, False
        while call and node != NONE:
            path = network.path_of[state]
            dot = state - path.first + (path.source % HUBS == LOOP)
            if dot < len(network.grammar.rules[path.rule].rhs):
                self.open.append(OpenRule(path.rule, dot, self.begins[node]))
                inside = True
            state, node, call = call[0], call[3], call[6]
            if not inside and network.symbols[state] == NONE:  # an operand that is whole ends its operator's rule
                while call and network.symbols[state] == NONE:
                    state, node, call = call[0], call[3], call[6]
            state += not inside

    def derivation(self, nodes: range) -> list[int]:
        """The leftmost one."""
        found: list[int] = []
        for node in nodes:
            if node in self.operators:
                found += reversed(self.operators[node])
            found.append(self.rules[node])
        return found


def _check(rules: int) -> None:
    report("rules applied", rules)
    if rules > MAX_RULES:
        raise LimitError(f"the parse passes the limit of {MAX_RULES:,} rules applied")
