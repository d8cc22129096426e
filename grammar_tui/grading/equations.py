"""The equations behind the sets, applied to sets that may be wrong: this tells a root from what follows from it."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_tui.explain.facts import Fact, InFirst, InFollow, InPredict, Nullable, RuleFact, SymbolFact
from grammar_tui.explain.why.sets import why_first, why_follow, why_nullable, why_predict
from grammar_tui.grading.marks import in_words
from grammar_tui.model.bits import members
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.model.words import listing
from grammar_tui.properties.sets import Sets

Key = tuple[str, int]  # a kind of set and its symbol or rule; "nullable" and "ε" (in FIRST) hold 1 or 0
Values = dict[Key, int]


class Claim(NamedTuple):
    """One member of one set."""

    key: Key
    member: int

    def holds(self, values: Values) -> bool:
        return bool(values[self.key] >> self.member & 1)


def claims(values: Values, without: Values) -> Iterator[Claim]:
    return (Claim(key, member) for key, mask in values.items() for member in members(mask & ~without[key]))


def true_values(sets: Sets) -> Values:
    values: Values = {("predict", rule.number): sets.predict(rule) for rule in sets.grammar.rules}
    for n in range(sets.grammar.terminal_count, len(sets.grammar.symbols)):
        values["nullable", n] = values["ε", n] = int(n in sets.nullable)
        values["first", n], values["follow", n] = sets.first[n], sets.follow[n]
    return values


def step(sets: Sets, values: Values) -> Values:
    """What one use of each equation makes of these sets."""
    grammar, found = sets.grammar, dict.fromkeys(values, 0)
    report("sets compared", len(values))
    found["follow", grammar.rules[0].lhs] = 1 << END
    for rule in sets.productive_rules:
        first, empty, useful, follow = 0, 1, rule.lhs in sets.useful, values["follow", rule.lhs]
        for symbol in reversed(rule.rhs):
            if grammar.is_terminal(symbol):
                first, empty = 1 << symbol, 0
                continue
            if useful:
                found["follow", symbol] |= first | follow * empty
            vanishes = values["nullable", symbol]
            first, empty = values["first", symbol] | first * vanishes, empty & vanishes
        found["first", rule.lhs] |= first
        found["nullable", rule.lhs] |= empty
        found["ε", rule.lhs] = values["nullable", rule.lhs]
        found["predict", rule.number] = (first | follow * empty) * useful
    return found


def supposing(sets: Sets, truth: Values, slip: Claim) -> Values:
    """The sets of someone who gets this one member wrong, and works on correctly from there."""
    bit, lacking = 1 << slip.member, slip.holds(truth)
    values = dict.fromkeys(truth, 0) if lacking else truth
    while True:
        found = step(sets, values)
        found[slip.key] = found[slip.key] & ~bit if lacking else found[slip.key] | bit
        if found == values:
            return found
        values = found


def roots(sets: Sets, truth: Values, given: Values) -> dict[Claim, list[Claim]]:
    """The wrong claims that the student's other sets do not account for, each with those that come of it."""
    known = {key: given[key] & truth[key] for key in truth}
    sound = step(sets, known)
    lacking = list(claims(truth, given))
    for slip in [claim for claim in lacking if claim.key[0] == "nullable" and claim.holds(sound)][:20]:
        # A set that has members only through this symbol's vanishing was not misled by the slip.
        misled, aware = supposing(sets, truth, slip), step(sets, known | {slip.key: 1})
        sound |= {key: sound[key] | aware[key] for key in truth if known[key] & ~misled[key]}
    found: dict[Claim, list[Claim]] = {claim: [] for claim in lacking if claim.holds(sound)}
    for root, consequences in found.items():
        consequences += _spread(sets, known, root, truth, skip=found)
    supported = step(sets, given)
    while surplus := list(claims(given, known)):
        root = next((claim for claim in surplus if not claim.holds(supported)), None)  # type: ignore[assignment]
        # Sets in a cycle bear each other out.
        root = root or max(surplus[:40], key=lambda claim: len(_spread(sets, dict(known), claim, given, {})))
        found[root] = _spread(sets, known, root, given, {})
    return found


def _spread(sets: Sets, known: Values, root: Claim, within: Values, skip: dict[Claim, list[Claim]]) -> list[Claim]:
    """Add the root to what is known, and then all that it leads to."""
    added: list[Claim] = []
    new = [root]
    while new:
        for claim in new:
            known[claim.key] |= 1 << claim.member
        added += new
        new = [claim for claim in claims(step(sets, known), known) if claim.holds(within) and claim not in skip]
    return added[1:]


def statement(sets: Sets, claim: Claim, holds: bool) -> str:
    (kind, owner), grammar, negation = claim.key, sets.grammar, "" if holds else " not"
    if kind in ("nullable", "ε"):
        return f"{grammar.labels[owner]} is{negation} nullable"
    name = grammar.show(grammar.rules[owner]) if kind == "predict" else grammar.labels[owner]
    return f"{grammar.labels[claim.member]} is{negation} in {kind.upper()}({name})"


def reason(sets: Sets, truth: Values, claim: Claim) -> tuple[str, Fact]:
    """Why the claim is true, or why it is false."""
    (kind, owner), terminal, grammar = claim.key, claim.member, sets.grammar
    said = statement(sets, claim, claim.holds(truth))
    if not claim.holds(truth):
        return f"{said}: {_against(sets, claim)}.", RuleFact(owner) if kind == "predict" else SymbolFact(owner)
    fact: Fact
    if kind == "first":
        chain, fact = why_first(sets, owner, terminal), InFirst(owner, terminal)
    elif kind == "follow":
        chain, fact = why_follow(sets, owner, terminal), InFollow(owner, terminal)
    elif kind == "predict":
        chain, fact = why_predict(sets, grammar.rules[owner], terminal), InPredict(owner, terminal)
    else:
        chain, fact = why_nullable(sets, owner), Nullable(owner)
    return f"{said}. {in_words(grammar, chain)}", fact


def _against(sets: Sets, claim: Claim) -> str:
    (kind, owner), grammar, labels = claim.key, sets.grammar, sets.grammar.labels
    token = labels[claim.member]
    if kind in ("nullable", "ε"):
        return "each of its rules has a symbol that cannot be empty"
    if not grammar.is_terminal(claim.member):
        return "only terminals are"
    if kind == "predict":
        rule = grammar.rules[owner]
        other = f"{token} is not in FOLLOW({labels[rule.lhs]})" if sets.all_nullable(rule.rhs) else "it cannot be empty"
        return f"the right side cannot begin with {token}, and {other}"
    if kind == "first":
        corners = [labels[s] for s in dict.fromkeys(sets.left_corners[owner]) if s != owner]
        return f"its rules can begin only with {listing(corners, 'or')}" if corners else "it derives no terminal"
    sources = [labels[END]] * (owner == grammar.start)
    for rule, position in grammar.uses[owner]:
        if rule.number and sets.is_useful(rule):
            rest = rule.rhs[position + 1 :]
            sources += [labels[s] if grammar.is_terminal(s) else f"FIRST({labels[s]})" for s in sets.leading(rest)]
            sources += [f"FOLLOW({labels[rule.lhs]})"] * (sets.all_nullable(rest) and rule.lhs != owner)
    return f"that set takes only {listing(list(dict.fromkeys(sources)))}" if sources else "no sentence uses it"
