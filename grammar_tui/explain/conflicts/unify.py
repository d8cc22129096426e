"""Searches for two trees of one sentence that part at a conflict.

Two trees grow outwards from the two clashing items. On the left they must stand on the same stack:
`debt` is the symbols by which one reaches further than the other. On the right each has symbols
pending, which are matched whole when equal, and else expanded. A tree with nothing pending climbs to a
parent. Once both have the same root, the same left edge and the same symbols pending, any context
makes a sentence of both. The search is best first, by the length of the example.

With E → E + E | n, the items E → E + E • and E → E • + E clash on +. The first climbs into E → E • + E,
the second into E → E + E •, and both then spell E + E + E.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from grammar_tui.explain.conflicts.contexts import Climb, Contexts, Place, Symbols
from grammar_tui.model.bits import mask_of
from grammar_tui.model.grammar import Rule
from grammar_tui.model.progress import report
from grammar_tui.properties.digraph import reachable

# A move is (side, kind, argument).
START, CLIMB, EXPAND, ERASE, MATCH, LEAD = range(6)
Move = tuple[int, int, int]

MOST_PENDING = 24
MOST_CACHED = 500_000  # strings of symbols whose facts are kept
REPORT_EVERY = 128  # configurations
NO_LINK = -1  # before the first move of a trail

# What the moves cost. These steer the search, and have no bearing on whether an example is right.
SYMBOL_COST = 8  # for each symbol of the example
TOKEN_COST = 2  # more for each token of its shortest string
MOST_TOKENS_CHARGED = 15
ERASE_COST = 2
UNIT_RULE_COST = 1  # to expand by, or climb through, a rule of one symbol
RULE_COST = 3  # any other rule
NEEDLESS_COST = 12  # more if the heads are equal, or only the other head can begin with this one
ASTRAY_COST = 5  # more if the rule cannot begin with the other head

# The estimate of the cost to come.
DEBT_COST = 3  # for each symbol owed
IMBALANCE_DIVISOR = 4  # of the difference between what the two sides have pending


class Config(NamedTuple):
    pending: tuple[Symbols, Symbols]
    places: tuple[Place, Place]
    deeper: int  # the side that reaches further left
    debt: Symbols
    waiting: bool  # for the conflict's token to be read


class Unified(NamedTuple):
    moves: list[Move]
    context: list[int]


class Unifier:
    def __init__(self, contexts: Contexts) -> None:
        self.contexts = contexts
        self.sets = contexts.sets
        self.weight = {
            symbol: SYMBOL_COST + TOKEN_COST * min(cost, MOST_TOKENS_CHARGED) for symbol, cost in contexts.cost.items()
        }
        self.least = {s: ERASE_COST if s in self.sets.nullable else weight for s, weight in self.weight.items()}
        self._facts: dict[Symbols, tuple[int, bool, int]] = {}
        self._corners: dict[int, int] = {}
        self._options: dict[tuple[int, int], list[Rule]] = {}
        self.work = 0

    def facts(self, symbols: Symbols) -> tuple[int, bool, int]:
        """FIRST, whether all is nullable, and the least that matching it will cost."""
        found = self._facts.get(symbols)
        if found is None:
            if len(self._facts) > MOST_CACHED:
                self._facts.clear()
            least = sum(map(self.least.__getitem__, symbols))
            found = self._facts[symbols] = (self.sets.first_of(symbols), self.sets.all_nullable(symbols), least)
        return found

    def corners(self, symbol: int) -> int:
        """The symbols with which this one can begin, itself among them."""
        if symbol not in self._corners:
            self._corners[symbol] = mask_of(reachable(self.sets.left_corners, symbol))
        return self._corners[symbol]

    def options(self, symbol: int, wanted: int) -> list[Rule]:
        if (symbol, wanted) not in self._options:
            rules = self.sets.rules_of[symbol]
            self._options[symbol, wanted] = [rule for rule in rules if self.facts(rule.rhs)[0] & wanted]
        return self._options[symbol, wanted]

    def _next_tokens(self, pending: Symbols, place: Place) -> int:
        first, nullable, _ = self.facts(pending)
        return first | self.sets.follow[place.symbol] if nullable else first

    def search(
        self, ours: list[Climb], theirs: list[Climb], terminal: int, budget: int, greed: float
    ) -> Iterator[Unified]:
        """Examples, roughly shortest first. The budget counts configurations; greed trades length for speed."""
        heap: list[tuple[float, int, int, Config]] = []
        trail: list[tuple[int, Move]] = []
        seen: set[Config] = set()

        def push(config: Config, cost: int, link: int, move: Move) -> None:
            self.work += 1
            (left, right), places = config.pending, config.places
            if config in seen or len(left) + len(right) > MOST_PENDING:
                return
            both = self._next_tokens(left, places[0]) & self._next_tokens(right, places[1])
            if both >> terminal & 1 if config.waiting else both:
                left_cost, right_cost = self.facts(left)[2], self.facts(right)[2]
                trail.append((link, move))
                imbalance = abs(left_cost - right_cost) // IMBALANCE_DIVISOR
                estimate = max(left_cost, right_cost) + imbalance + DEBT_COST * len(config.debt)
                heappush(heap, (cost + greed * estimate, len(trail) - 1, cost, config))

        for one in ours:
            trail.append((NO_LINK, (0, START, one.item)))
            link = len(trail) - 1
            for other in theirs:
                deeper = int(len(other.before) > len(one.before))
                debt = (one.before, other.before)[deeper][min(len(one.before), len(other.before)) :]
                config = Config((one.after, other.after), (one.place, other.place), deeper, debt, True)
                push(config, 0, link, (1, START, other.item))
        limit = self.work + budget
        while heap and self.work < limit:
            _, link, cost, config = heappop(heap)
            if config in seen:
                continue
            seen.add(config)
            if not len(seen) % REPORT_EVERY:
                report("configurations", self.work)
            if (context := self._finish(config, terminal)) is not None:
                moves = []
                while link != NO_LINK:
                    link, move = trail[link]
                    moves.append(move)
                yield Unified(moves[::-1], context)
                continue
            for successor, extra, move in self._successors(config, terminal):
                push(successor, cost + extra, link, move)

    def _finish(self, config: Config, terminal: int) -> list[int] | None:
        (left, right), (one, other) = config.pending, config.places
        if left != right or one.symbol != other.symbol or config.debt or not one.states & other.states:
            return None
        place = Place(one.symbol, one.states & other.states)
        return self.contexts.complete(place, left, terminal if config.waiting else None)

    def _successors(self, config: Config, terminal: int) -> Iterator[tuple[Config, int, Move]]:
        pending, places, deeper, debt, waiting = config
        for side in (0, 1):
            mine, other = pending[side], pending[1 - side]
            if not mine:
                # With nothing pending on either side, the one that lags on the left must catch up.
                if other or not debt or side != deeper:
                    yield from self._climbs(config, side)
                continue
            head = mine[0]
            if head in self.sets.nullable:
                yield (
                    Config(_with(pending, side, mine[1:]), places, deeper, debt, waiting),
                    ERASE_COST,
                    (side, ERASE, 0),
                )
            if other and self.sets.rules_of[head]:
                yield from self._expansions(
                    config, side, 1 << terminal if waiting else self._next_tokens(other, places[1 - side])
                )
        left, right = pending
        if left and right and left[0] == right[0] and (not waiting or self.sets.first[left[0]] >> terminal & 1):
            move = (0, LEAD if waiting else MATCH, terminal)
            yield Config((left[1:], right[1:]), places, deeper, debt, False), self.weight[left[0]], move

    def _expansions(self, config: Config, side: int, wanted: int) -> Iterator[tuple[Config, int, Move]]:
        pending, places, deeper, debt, waiting = config
        (head, *rest), target = pending[side], pending[1 - side][0]
        # Expanding is most promising where it leads to the very symbol that the other side wants.
        needless = head == target or (self.corners(target) >> head & 1 and not self.corners(head) >> target & 1)
        for rule in self.options(head, wanted):
            towards = any(self.corners(symbol) >> target & 1 for symbol in self.sets.leading(rule.rhs))
            cost = UNIT_RULE_COST if len(rule.rhs) == 1 else RULE_COST
            cost += (NEEDLESS_COST if needless else 0) + (0 if towards else ASTRAY_COST)
            expanded = _with(pending, side, (*rule.rhs, *rest))
            yield Config(expanded, places, deeper, debt, waiting), cost, (side, EXPAND, rule.number)

    def _climbs(self, config: Config, side: int) -> Iterator[tuple[Config, int, Move]]:
        pending, places, deeper, debt, waiting = config
        for item, before, after, place in self.contexts.parents(places[side]):
            added: Symbols = before
            if side == deeper:
                new_deeper, new_debt = side, debt + before
            elif before[: len(debt)] != debt[: len(before)]:
                continue
            elif len(before) <= len(debt):
                new_deeper, new_debt, added = deeper, debt[len(before) :], ()
            else:
                new_deeper, new_debt = side, before[len(debt) :]
                added = new_debt
            both = (place, places[1]) if side == 0 else (places[0], place)
            if not new_debt:
                states = both[0].states & both[1].states
                if not states:
                    continue
                new_deeper, both = 0, (Place(both[0].symbol, states), Place(both[1].symbol, states))
            cost = (RULE_COST if before or after else UNIT_RULE_COST) + sum(map(self.weight.__getitem__, added))
            yield Config(_with(pending, side, after), both, new_deeper, new_debt, waiting), cost, (side, CLIMB, item)


def _with(pair: tuple[Symbols, Symbols], side: int, value: Symbols) -> tuple[Symbols, Symbols]:
    return (pair[0], value) if side else (value, pair[1])
