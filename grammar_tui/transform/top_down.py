"""Removing left recursion, and left factoring."""

from collections.abc import Iterator

from grammar_tui.model.draft import DraftRule
from grammar_tui.properties.digraph import cycles
from grammar_tui.transform.cleaning import drop_unproductive, drop_unreachable, unreachable
from grammar_tui.transform.rewriter import Key, Rewriter, View, check_size, made, spliced


def _loops(view: View, only: Key = None) -> list[list[Key]]:
    """The sets of nonterminals that begin with each other, in the grammar's order."""
    loops = [[view.keys[symbol] for symbol in loop] for loop in cycles(view.sets.left_corners)]
    return [loop for loop in loops if only is None or only in loop]


def remove_left_recursion(rewriter: Rewriter, only: Key = None) -> None:
    """Paull's algorithm, as in the Dragon Book. Where nullable symbols would defeat it, they are split first."""
    spare = unreachable(rewriter)
    drop_unproductive(rewriter)
    view = rewriter.view()
    loops = _loops(view, only)
    trial = Rewriter(view.sets.grammar)
    _paull(trial, _loops(trial.view(), None if only is None else view.keys.index(only)), None)
    solid = None
    if len(_loops(trial.view())) > len(_loops(view)) - len(loops):
        solid = _Solid(rewriter, view)
        loops = solid.expose(loops)
    _paull(rewriter, loops, solid)
    drop_unreachable(rewriter, spare)


def _paull(rewriter: Rewriter, loops: list[list[Key]], solid: "_Solid | None") -> None:
    for loop in loops:
        if len(loop) > 1:
            rewriter.note(
                f"These begin with each other, and are taken in this order: {', '.join(map(rewriter.label, loop))}."
            )
        rank = {key: index for index, key in enumerate(loop)}
        for index, key in enumerate(loop):
            done = -1
            while later := [
                n for r in rewriter.rules[key] if r.rhs and done < (n := rank.get(r.rhs[0], index)) < index
            ]:
                done = min(later)
                _substitute(rewriter, key, loop[done])
            _remove_direct(rewriter, key, solid)


def _substitute(rewriter: Rewriter, key: Key, earlier: Key) -> None:
    count = sum(len(rewriter.rules[earlier]) for rule in rewriter.rules[key] if tuple(rule.rhs[:1]) == (earlier,))
    check_size("removing left recursion", rewriter.size + count)
    rules = []
    for rule in rewriter.rules[key]:
        inner = rewriter.rules[earlier] if tuple(rule.rhs[:1]) == (earlier,) else None
        rules += [rule] if inner is None else [spliced(rule, 0, 1, *option.rhs) for option in inner]
    rewriter.change(
        f"Put the rules of {rewriter.label(earlier)} where {rewriter.label(key)} begins with it.", {key: rules}
    )


def _remove_direct(rewriter: Rewriter, key: Key, solid: "_Solid | None") -> None:
    own, name = rewriter.rules[key], rewriter.label(key)
    others = [rule for rule in own if tuple(rule.rhs[:1]) != (key,)]
    tails = [spliced(rule, 0, 1) for rule in own if tuple(rule.rhs[:1]) == (key,) and len(rule.rhs) > 1]
    if solid:
        tails = solid.without_empty(tails)
    if not tails:
        if len(others) < len(own):
            rewriter.change(f"A rule by which {name} only derives itself adds nothing.", {key: others})
        return
    rest = rewriter.fresh(key)
    if solid:
        solid.nullable.add(rest)
    changes = {
        key: [spliced(rule, len(rule.rhs), len(rule.rhs), rest) for rule in others],
        rest: [*(spliced(rule, len(rule.rhs), len(rule.rhs), rest) for rule in tails), made(rest)],
    }
    rewriter.change(f"{name} → {name} α | β becomes {name} → β {rewriter.label(rest)}, which repeats α.", changes)


class _Solid:
    """Makes, for a nullable nonterminal, one that derives the same strings but for the empty one."""

    def __init__(self, rewriter: Rewriter, view: View) -> None:
        self.rewriter = rewriter
        self.nullable = view.having(view.sets.nullable)
        self.only_empty = view.having(symbol for symbol in view.sets.nullable if not view.sets.first[symbol])
        self.twins: dict[Key, Key] = {}
        self._unmade: list[Key] = []

    def _variants(self, rule: DraftRule) -> Iterator[DraftRule]:
        """One for each symbol that may be the first not to be empty."""
        for index, key in enumerate(rule.rhs):
            if key not in self.nullable:
                yield spliced(rule, 0, index)
                return
            if key not in self.only_empty:
                yield spliced(rule, 0, index + 1, self._twin(key))

    def _twin(self, key: Key) -> Key:
        if key not in self.twins:
            self.twins[key] = self.rewriter.fresh(key, "nonempty")
            self._unmade.append(key)
        return self.twins[key]

    def without_empty(self, rules: list[DraftRule]) -> list[DraftRule]:
        rewriter = self.rewriter
        result = [variant for rule in rules for variant in self._variants(rule)]
        while self._unmade:
            key = self._unmade.pop()
            twin = self.twins[key]
            own = [variant for rule in rewriter.rules[key] for variant in self._variants(rule)]
            rewriter.change(
                f"{rewriter.label(twin)} derives all that {rewriter.label(key)} does, but for ε.", {twin: own}
            )
        return result

    def expose(self, loops: list[list[Key]]) -> list[list[Key]]:
        """Rewrite the loops so that each rule begins with a symbol that is not nullable. Returns the new loops."""
        rewriter, members = self.rewriter, [key for loop in loops for key in loop]
        rewriter.note(
            "Nullable symbols hide left recursion here, so each is split into its empty and its other strings."
        )
        for key in members:
            if key in self.nullable:
                rules = [*self.without_empty([made(key, key)]), made(key)]
                rewriter.change(f"{rewriter.label(key)} is either empty or not.", {key: rules})
            else:
                rewriter.change(
                    f"Show what {rewriter.label(key)} really begins with.",
                    {key: self.without_empty(rewriter.rules[key])},
                )
        concerned = {*members, *self.twins.values()}
        return [loop for loop in _loops(rewriter.view()) if concerned.intersection(loop)]


def left_factor(rewriter: Rewriter, only: Key = None) -> None:
    queue = rewriter.order() if only is None else [only]
    for key in queue:
        groups: dict[Key, dict[tuple[Key, ...], DraftRule]] = {}
        for rule in rewriter.rules[key]:
            groups.setdefault(rule.rhs[0] if rule.rhs else None, {}).setdefault(tuple(rule.rhs), rule)
        changes: dict[Key, list[DraftRule]] = {key: []}
        prefixes = []
        for group in (list(found.values()) for found in groups.values()):
            if len(group) == 1:
                changes[key] += group
                continue
            columns = zip(*(rule.rhs for rule in group), strict=False)
            size = next((n for n, column in enumerate(columns) if len(set(column)) > 1), min(len(r.rhs) for r in group))
            rest = rewriter.fresh(key)
            changes[key].append(made(key, *group[0].rhs[:size], rest))
            changes[rest] = [spliced(rule, 0, size) for rule in group]
            prefixes.append(rewriter.spell(group[0].rhs[:size]))
            queue.append(rest)
        if prefixes:
            rewriter.change(
                f"Rules of {rewriter.label(key)} share a beginning ({'; '.join(prefixes[:5])}): choose after it.",
                changes,
            )
        elif len(changes[key]) < len(rewriter.rules[key]):
            rewriter.change(f"A rule of {rewriter.label(key)} stands twice.", changes)


def towards_ll1(rewriter: Rewriter, only: Key = None) -> None:
    remove_left_recursion(rewriter, only)
    left_factor(rewriter, only)
