"""All least-cost repairs of a syntax error: CPCT+, after Diekmann and Tratt, "Don't Panic!" (2020).

A repair inserts and deletes tokens, at a cost of one each, and may shift others between them. It
succeeds once the parser accepts or shifts three tokens in a row. The search goes by rising cost, and
merges configurations that can only go on alike. Of the cheapest repairs, those are kept that then
let the parser get furthest.

In the usual grammar of expressions, `id + * id` has two repairs of cost one: insert id, or delete *.
Inserting ( costs as much, but the parser then cannot shift the *.
"""

from dataclasses import dataclass, field

from grammar_tui.model.bits import members
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.parsing.drivers.run import Run
from grammar_tui.parsing.machine import Stack
from grammar_tui.parsing.trace import Repair

SHIFTS_FOR_SUCCESS = 3
RANKING_TOKENS = 250
BUDGET = 150_000  # tokens tried for one error
MOST_REPAIRS = 500
MOST_RANKED = 2000  # successful configurations that are run on, to see how far they get
REPORT_EVERY = 1024  # tokens tried


@dataclass(eq=False, slots=True)
class _Config:
    stack: Stack
    position: int
    shifts: int  # in a row, at the end
    deleted: bool  # just now; to insert next would only repeat "insert, delete"
    cost: int
    ways: list[tuple["_Config", tuple[str, int]]] = field(default_factory=list)


class Repairer:
    def __init__(self, run: Run) -> None:
        self.run, self.machine, self.tokens = run, run.machine, run.tokens
        self.fuel = BUDGET
        self._interned: dict[tuple[int, int], Stack] = {}
        self._ids: set[int] = set()
        self._configs: dict[tuple[int, int, int, bool], _Config] = {}

    def repairs(self) -> list[Repair]:
        """Best first. Empty if none was found within the budget."""
        run = self.run
        level = [_Config(run.stack(run.top), run.position, 0, False, 0)]
        while level and self.fuel > 0:
            done = []
            for config in level:
                kind = self.tokens.kind(config.position)
                stack = None if config.shifts == SHIFTS_FOR_SUCCESS else self._advance(config.stack, kind)
                if config.shifts == SHIFTS_FOR_SUCCESS or (stack and kind == END):
                    done.append(config)
                elif stack:
                    self._reach(level, config, ("shift", config.position), stack)
            if done:
                return self._best(done)
            next_level: list[_Config] = []
            for config in level:
                self._edit(next_level, config)
                if self.fuel <= 0:
                    return []
            level = next_level
        return []

    def _edit(self, level: list[_Config], config: _Config) -> None:
        for terminal in () if config.deleted else members(self.machine.candidates(config.stack)):
            if terminal not in (END, self.run.trace.grammar.error) and (stack := self._advance(config.stack, terminal)):
                self._reach(level, config, ("insert", terminal), stack)
        if config.position < len(self.tokens):
            self._reach(level, config, ("delete", config.position), config.stack)

    def _advance(self, stack: Stack, terminal: int) -> Stack | None:
        """Equal stacks become one object, so that they can be compared at once."""
        self.fuel -= 1
        if not self.fuel % REPORT_EVERY:
            report("repairs tried", BUDGET - self.fuel)
        result, fresh = self.machine.advance(stack, terminal), []
        if result is None:
            return None
        while id(result) not in self._ids and id(result) not in self.run.known:
            fresh.append(result[0])
            result = result[1]
        for top in reversed(fresh):
            result = self._interned.setdefault((top, id(result)), (top, result))
            self._ids.add(id(result))
        return result

    def _reach(self, level: list[_Config], source: _Config, move: tuple[str, int], stack: Stack) -> None:
        verb = move[0]
        position, shifts = source.position + (verb != "insert"), (source.shifts + 1) * (verb == "shift")
        key, cost = (id(stack), position, shifts, verb == "delete"), source.cost + (verb != "shift")
        if key not in self._configs:
            self._configs[key] = _Config(stack, *key[1:], cost)
            level.append(self._configs[key])
        if self._configs[key].cost == cost:
            self._configs[key].ways.append((source, move))

    def _distance(self, config: _Config) -> int:
        stack, limit = config.stack, min(self.run.position + RANKING_TOKENS, len(self.tokens) + 1)
        for position in range(config.position, limit):
            moved = self.machine.advance(stack, self.tokens.kind(position))
            if moved is None:
                return position
            stack = moved
        return limit

    def _best(self, done: list[_Config]) -> list[Repair]:
        distances = [self._distance(config) for config in done[:MOST_RANKED]]
        furthest = max(distances)
        pending: list[tuple[_Config, Repair]] = [
            (c, ()) for c, d in zip(done, distances, strict=False) if d == furthest
        ]
        found: set[Repair] = set()
        while pending and len(found) < MOST_REPAIRS:
            config, later = pending.pop()
            if not config.ways:
                found.add(later)
            pending += [(source, (move, *later) if later or move[0] != "shift" else ()) for source, move in config.ways]
        # What the user wrote is more likely right than not, so deleting comes last.
        return sorted(found, key=lambda repair: (sum(verb == "delete" for verb, _ in repair), len(repair), repair))
