"""Finds the one wrong set behind several wrong cells of an LL(1) or SLR table."""

from collections.abc import Callable, Iterator

from grammar_tui.grading import equations
from grammar_tui.grading.equations import Claim, Values
from grammar_tui.grading.marks import Mistake
from grammar_tui.properties.sets import Sets

MOST_WORK = 60_000  # slips tried, times rules

Place = tuple[int, int]
Change = tuple[int, int, int]  # a row, a terminal, and a rule that is wrongly there or wrongly absent


def _outcomes(sets: Sets, truth: Values, slip: Claim) -> Iterator[Values]:
    """A slip may spread to other sets or stay alone, and one in FIRST may show in the symbol's own rules too."""
    bit, spread = 1 << slip.member, equations.supposing(sets, truth, slip)
    yield spread
    alone = truth | {slip.key: truth[slip.key] ^ bit}
    yield alone | {key: mask for key, mask in equations.step(sets, alone).items() if key[0] == "predict"}
    for rule in sets.rules_of[slip.key[1]] if slip.key[0] == "first" else ():
        key = ("predict", rule.number)
        if Claim(key, slip.member).holds(spread) == slip.holds(truth):
            yield spread | {key: spread[key] ^ bit}


def fold(
    sets: Sets, mistakes: dict[Place, Mistake], changes: set[Change], effect: Callable[[Values, Values], set[Change]]
) -> None:
    """Leave one mistake for each slip. `changes` are those of the cells where nothing else is wrong.

    `effect` gives the changes between the tables of two lots of sets. A slip counts only if all of its own are there.
    """
    if len(changes) < 2:
        return
    truth, useful = equations.true_values(sets), [n for n in sets.grammar.nonterminals if n in sets.useful]
    terminals = [terminal for _, terminal, _ in changes]
    slips = [
        Claim((kind, n), terminal)
        for kind in ("follow", "first")
        for terminal in sorted(set(terminals))
        if terminals.count(terminal) > 1
        for n in useful
    ]
    slips += [Claim(("nullable", n), 0) for n in useful]
    found = []
    for slip in slips[: MOST_WORK // len(sets.grammar.rules)]:
        for values in _outcomes(sets, truth, slip):
            if (caused := effect(truth, values)) <= changes and len({change[:2] for change in caused}) > 1:
                found.append((slip, caused))
    left = set(changes)
    for slip, caused in sorted(found, key=lambda one: -len(one[1])):
        if not caused <= left:
            continue
        left -= caused
        own = {change[:2] for change in caused if sets.grammar.rules[change[2]].lhs == slip.key[1]}
        places = sorted(
            {change[:2] for change in caused} & mistakes.keys(),
            key=lambda at: (at not in own, at),
        )
        if not places:
            continue
        first = mistakes[places[0]]
        for place in places[1:]:
            if not any(change[:2] == place for change in left) and not mistakes[place].follows:
                other = mistakes.pop(place)
                first.follows.append((other.row, other.column))
        supposed = equations.statement(sets, slip, not slip.holds(truth))
        first.why = f"The table is filled as if {supposed}. But {equations.reason(sets, truth, slip)[0]}"
