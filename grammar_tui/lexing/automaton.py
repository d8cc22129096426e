"""One automaton for many regular expressions, which gives the longest match over all of them at once.

Thompson's NFA is built in full. The subset construction makes only those DFA states that a text or a search reaches.

    automaton = Automaton([literal("if"), Repeat(Chars.of([(97, 122)]), 1)])
    automaton.longest("if x", 0) == (2, 0);  automaton.longest("iffy", 0) == (4, 1)
"""

import string
import sys
from bisect import bisect_right
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise

from grammar_tui.lexing.regex_tree import Chars, Choice, Regex, Repeat, Sequence
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.progress import report

MAX_NFA_STATES = 300_000
MAX_DFA_STATES = 50_000
MAX_MEMBERS = 10_000_000  # of all DFA states together
DEAD = 0  # the state from which nothing is accepted
_READABLE = string.ascii_lowercase + string.digits + string.ascii_uppercase + string.punctuation + " \n\t"


class Nfa:
    """Rule r is accepted in state r, and starts in state `rules + r`."""

    def __init__(self, trees: list[Regex]) -> None:
        self.rules = len(trees)
        self.free: list[list[int]] = [[] for _ in range(2 * self.rules)]  # the moves on ε
        self.moves: list[list[tuple[int, int]]] = [[] for _ in self.free]  # a number in `sets`, and a target
        self.sets: dict[Chars, int] = {}
        # No task adds a move into its source or out of its target, so the parts of a choice can share both.
        self._tasks = [(tree, self.rules + rule, rule) for rule, tree in enumerate(trees)]
        done = 0
        while self._tasks:
            self._connect(*self._tasks.pop())
            done += 1
            if not done & 4095:
                report("lexer states", len(self.free))
                self._check(done // 4)

    def _check(self, size: int) -> None:
        if size > MAX_NFA_STATES:
            raise LimitError(f"the lexer's patterns pass the limit of {MAX_NFA_STATES:,} states")

    def _new(self) -> int:
        self._check(len(self.free))
        self.free.append([])
        self.moves.append([])
        return len(self.free) - 1

    def _then(self, tree: Regex, source: int) -> int:
        target = self._new()
        self._tasks.append((tree, source, target))
        return target

    def _connect(self, tree: Regex, source: int, target: int) -> None:
        match tree:
            case Chars():
                self.moves[source].append((self.sets.setdefault(tree, len(self.sets)), target))
            case Choice(parts):
                self._tasks += [(part, source, target) for part in parts]
            case Sequence(()):
                self.free[source].append(target)
            case Sequence(parts):
                for part in parts[:-1]:
                    source = self._then(part, source)
                self._tasks.append((parts[-1], source, target))
            case Repeat(part, least, None):
                for _ in range(least - 1):
                    source = self._then(part, source)
                loop = self._new()
                self.free[source] += [loop] if least else [loop, target]
                self.free[self._then(part, loop)] += [loop, target]
            case Repeat(part, least, int(most)):
                for count in range(most):
                    if count >= least:
                        self.free[source].append(target)
                    source = self._then(part, source)
                self.free[source].append(target)

    def closure(self, states: Iterable[int]) -> tuple[int, ...]:
        """Without the states that only lead on to others."""
        seen = set(states)
        pending = list(seen)
        while pending:
            for target in self.free[pending.pop()]:
                if target not in seen:
                    seen.add(target)
                    pending.append(target)
        return tuple(sorted(state for state in seen if state < self.rules or self.moves[state]))


class Automaton:
    """Rules are numbered by their place in the list. Passing a limit raises `LimitError`."""

    def __init__(self, trees: Iterable[Regex], max_states: int = MAX_DFA_STATES) -> None:
        self.nfa, self.max_states = Nfa(list(trees)), max_states
        self.accepts: list[tuple[int, ...]] = []  # for each state, the rules that accept in it, earliest first
        self.rows: list[dict[str, int]] = []  # the steps taken so far, for loops that cannot afford to call `step`
        self._members: list[tuple[int, ...]] = []
        self._numbers: dict[tuple[int, ...], int] = {}
        self._steps: dict[tuple[int, int], int] = {}
        self._size = 0
        self._bounds, self._holders = _intervals(list(self.nfa.sets))
        self._state(())
        self.start = self.start_of(range(self.nfa.rules))

    def start_of(self, rules: Iterable[int]) -> int:
        """The state in which just these rules begin."""
        return self._state(self.nfa.closure(self.nfa.rules + rule for rule in rules))

    def _state(self, members: tuple[int, ...]) -> int:
        if members not in self._numbers:
            report("lexer states", len(self.rows))
            if len(self.rows) >= self.max_states or self._size > MAX_MEMBERS:
                raise LimitError(f"the lexer's automaton passes its limit, at {len(self.rows):,} states")
            self._size += len(members)
            self._numbers[members] = len(self.rows)
            self._members.append(members)
            self.accepts.append(members[: bisect_right(members, self.nfa.rules - 1)])
            self.rows.append({})
        return self._numbers[members]

    def step(self, state: int, character: str) -> int:
        target = self.rows[state].get(character)
        if target is None:
            holders = self._holders[bisect_right(self._bounds, ord(character)) - 1]
            target = self.rows[state][character] = self._step(state, holders)
        return target

    def _step(self, state: int, holders: int) -> int:
        if (state, holders) not in self._steps:
            moves = self.nfa.moves
            targets = [to for member in self._members[state] for chars, to in moves[member] if holders >> chars & 1]
            self._steps[state, holders] = self._state(self.nfa.closure(targets)) if targets else DEAD
        return self._steps[state, holders]

    def longest(self, text: str, position: int, state: int | None = None) -> tuple[int, int] | None:
        """The end and the rule of the longest match, which may be empty. The earliest rule wins a tie."""
        ends = self.matches(text, position, state)
        rule = min(ends, key=lambda rule: (-ends[rule], rule), default=None)
        return None if rule is None else (ends[rule], rule)

    def matches(self, text: str, position: int, state: int | None = None) -> dict[int, int]:
        """For each rule that matches here, in their order, the end of its own longest match."""
        state = self.start if state is None else state
        last: dict[int, int] = {}
        while state != DEAD:
            last[state] = position
            if position == len(text):
                break
            state = self.step(state, text[position])
            position += 1
            if not position & 65535:
                report("characters", position)
        visits = sorted(last, key=last.__getitem__)
        return dict(sorted({rule: last[state] for state in visits for rule in self.accepts[state]}.items()))

    def transitions(self, state: int) -> list[tuple[str, int]]:
        """Each live state that one character leads to, with the most readable such character. Those come first."""
        used = 0
        for member in self._members[state]:
            for chars, _ in self.nfa.moves[member]:
                used |= 1 << chars
        found: dict[int, str] = {}
        for holders, example in self._examples.items():
            if holders & used:
                found.setdefault(self._step(state, holders & used), example)
        return [(example, target) for target, example in found.items() if target != DEAD]

    @cached_property
    def _examples(self) -> dict[int, str]:
        """A character for each class of those that no rule tells apart."""
        spans = pairwise([*self._bounds, sys.maxunicode + 1])
        others = [chr(code) for low, high in spans for code in range(low, min(high, low + 40))]
        examples: dict[int, str] = {}
        for character in [*_READABLE, *sorted(others, key=lambda character: not character.isprintable())]:
            examples.setdefault(self._holders[bisect_right(self._bounds, ord(character)) - 1], character)
        return examples


def _intervals(sets: list[Chars]) -> tuple[list[int], list[int]]:
    """Where each interval of code points begins, and the mask of the sets that hold it."""
    changes = {0: 0}
    for number, chars in enumerate(sets):
        for low, high in chars.ranges:
            changes[low] = changes.get(low, 0) ^ 1 << number
            changes[high + 1] = changes.get(high + 1, 0) ^ 1 << number
    bounds, holders = sorted(changes), [0]
    for bound in bounds:
        holders.append(holders[-1] ^ changes[bound])
    return bounds, holders[1:]
