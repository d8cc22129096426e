"""A DFA over the network, of which only the states that a text reaches are made.

A state is a list of threads, in the order of preference. Once a thread of some rule reaches that rule's end, the
later threads of the rule that have met a non-greedy suffix are dropped. That is all that "non-greedy" means to ANTLR.
"""

from bisect import bisect_left
from collections.abc import Iterable

from grammar_tui.lexing.regex_tree import Chars
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.progress import report
from grammar_tui.notation.antlr.lexer.network import AT_END, Network

MAX_THREADS = 3_000_000  # visited, in making all states
DEAD = 0
END_OF_TEXT = ""  # in place of a character
_LONG_WAY = 32  # characters read in vain, that are worth remembering

Thread = tuple[int, int, int, bool]  # a rule, a state of the network, a stack of calls, and whether it is reluctant


def holds(chars: Chars, code: int) -> bool:
    at = bisect_left(chars.ranges, (code + 1,))
    return at > 0 and code <= chars.ranges[at - 1][1]


class Automaton:
    def __init__(self, network: Network, modes: list[list[int]]) -> None:
        self.network, self.work = network, 0
        self.threads: list[tuple[Thread, ...]] = []
        self.accepts: list[tuple[int, ...]] = []  # the network's stops; the first wins
        self.rows: list[dict[str, int]] = []
        self._numbers: dict[tuple[Thread, ...], int] = {}
        self._stacks = [(0, 0)]  # where to go on, and the stack below
        self._stack_numbers: dict[tuple[int, int], int] = {}
        self._modes, self._starts = modes, dict[int, int]()
        self._state(())

    def start(self, mode: int) -> int:
        if mode not in self._starts:
            self._starts[mode] = self._closure((rule, rule, 0, False) for rule in self._modes[mode])
        return self._starts[mode]

    def step(self, state: int, character: str) -> int:
        target = self.rows[state].get(character)
        if target is None:
            code, moves, moved = ord(character) if character else -1, self.network.moves, []
            for rule, at, stack, reluctant in self.threads[state]:
                if (move := moves.get(at)) and holds(move[0], code):
                    moved.append((rule, move[1], stack, reluctant))
            target = self.rows[state][character] = self._closure(moved, at_end=not character)
        return target

    def _closure(self, threads: Iterable[Thread], at_end: bool = False) -> int:
        network, waiting = self.network, list(threads)[::-1]
        found, seen, finished = [], set(), -1
        while waiting:
            rule, at, stack, reluctant = waiting.pop()
            thread = rule, at, stack, (reluctant := reluctant or at in network.reluctant)
            if thread in seen or (reluctant and rule == finished):
                continue
            seen.add(thread)
            self.work += 1
            if not self.work & 4095:
                self._check(rule)
            if move := network.moves.get(at):
                found.append(thread)
                if at_end and move[0] is AT_END:
                    waiting.append((rule, move[1], stack, reluctant))
            elif targets := network.free.get(at):
                waiting += [(rule, target, stack, reluctant) for target in reversed(targets)]
            elif call := network.calls.get(at):
                waiting.append((rule, call[0], self._pushed(call[1], stack), reluctant))
            elif stack:
                waiting.append((rule, *self._stacks[stack], reluctant))
            elif rule != finished:
                found.append((rule, at, 0, False))
                finished = rule
        return self._state(tuple(found))

    def _check(self, rule: int) -> None:
        report("lexer states", len(self.rows))
        if self.work > MAX_THREADS:
            name = self.network.rules[rule].name
            raise LimitError(f"the lexer's automaton passes its limit of {MAX_THREADS:,} steps, in the rule {name}")

    def _pushed(self, after: int, stack: int) -> int:
        if (after, stack) not in self._stack_numbers:
            self._stack_numbers[after, stack] = len(self._stacks)
            self._stacks.append((after, stack))
        return self._stack_numbers[after, stack]

    def _state(self, threads: tuple[Thread, ...]) -> int:
        number = self._numbers.setdefault(threads, len(self.rows))
        if number == len(self.rows):
            self.threads.append(threads)
            self.accepts.append(tuple(at for _, at, _, _ in threads if at in self.network.stops))
            self.rows.append({})
        return number

    def matches(self, text: str, position: int, mode: int) -> list[tuple[int, int]]:
        """The end and the stop of each rule's longest match. The winner comes first."""
        state, last = self.start(mode), {}
        while state != DEAD:
            last[state] = position  # one past the text, once EOF is matched
            state = self.step(state, text[position : position + 1]) if position <= len(text) else DEAD
            position += 1
            if not position & 65535:
                report("characters", position)
        visits = sorted(last, key=last.__getitem__)
        ends = {self.network.stops[stop][0]: (last[state], stop) for state in visits for stop in self.accepts[state]}
        ranked = sorted(ends.values(), key=lambda pair: (-pair[0], pair[1]))
        return [(min(end, len(text)), stop) for end, stop in ranked]


class Matcher:
    """Longest matches in one text. It remembers where reading on was in vain, which keeps the time linear."""

    def __init__(self, automaton: Automaton, text: str) -> None:
        self.automaton, self.text = automaton, text
        self._hopeless: set[tuple[int, int]] = set()  # a state and a position
        self._horizon = 0  # beyond which none is known

    def longest(self, position: int, mode: int) -> tuple[int, int | None]:
        """The end and the stop; or else where reading failed, and None."""
        automaton, text, horizon = self.automaton, self.text, self._horizon
        rows, accepts, size = automaton.rows, automaton.accepts, len(text)
        state = best = automaton.start(mode)
        end = position
        while position < size:
            target = rows[state].get(text[position])
            if not target and not (target := automaton.step(state, text[position])):
                break
            state = target
            position += 1
            if accepts[state]:
                best, end = state, position
            elif position <= horizon and accepts[best] and (state, position) in self._hopeless:
                break
            if not position & 65535:
                report("characters", position)
        else:
            if accepts[last := automaton.step(state, END_OF_TEXT)]:
                best, end = last, size
        if not accepts[best]:
            return position, None
        if position - end > _LONG_WAY:
            state, self._horizon = best, max(horizon, position)
            for at in range(end, position):
                state = rows[state][text[at]]
                if not at % _LONG_WAY:
                    self._hopeless.add((state, at + 1))
        return end, accepts[best][0]
