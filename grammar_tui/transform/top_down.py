"""Removing left recursion, and left factoring."""

from collections.abc import Iterator

from grammar_tui.analysis.digraph import cycles
from grammar_tui.model.draft import DraftRule
from grammar_tui.transform.cleaning import drop_unproductive, drop_unreachable, unreachable
from grammar_tui.transform.work import Key, View, Work, check_size, made, spliced


def _loops(view: View, only: Key = None) -> list[list[Key]]:
    """The sets of nonterminals that begin with each other, in the grammar's order."""
    loops = [[view.keys[symbol] for symbol in loop] for loop in cycles(view.sets.left_corners)]
    return [loop for loop in loops if only is None or only in loop]


def remove_left_recursion(work: Work, only: Key = None) -> None:
    """Paull's algorithm, as in the Dragon Book. Where nullable symbols would defeat it, they are split first."""
    spare = unreachable(work)
    drop_unproductive(work)
    view = work.view()
    loops = _loops(view, only)
    trial = Work(view.sets.grammar)
    _paull(trial, _loops(trial.view(), None if only is None else view.keys.index(only)), None)
    solid = None
    if len(_loops(trial.view())) > len(_loops(view)) - len(loops):
        solid = _Solid(work, view)
        loops = solid.expose(loops)
    _paull(work, loops, solid)
    drop_unreachable(work, spare)


def _paull(work: Work, loops: list[list[Key]], solid: "_Solid | None") -> None:
    for loop in loops:
        if len(loop) > 1:
            work.note(f"These begin with each other, and are taken in this order: {', '.join(map(work.label, loop))}.")
        rank = {key: index for index, key in enumerate(loop)}
        for index, key in enumerate(loop):
            done = -1
            while later := [n for r in work.rules[key] if r.rhs and done < (n := rank.get(r.rhs[0], index)) < index]:
                done = min(later)
                _substitute(work, key, loop[done])
            _remove_direct(work, key, solid)


def _substitute(work: Work, key: Key, earlier: Key) -> None:
    count = sum(len(work.rules[earlier]) for rule in work.rules[key] if tuple(rule.rhs[:1]) == (earlier,))
    check_size("removing left recursion", work.size + count)
    rules = []
    for rule in work.rules[key]:
        inner = work.rules[earlier] if tuple(rule.rhs[:1]) == (earlier,) else None
        rules += [rule] if inner is None else [spliced(rule, 0, 1, *option.rhs) for option in inner]
    work.change(f"Put the rules of {work.label(earlier)} where {work.label(key)} begins with it.", {key: rules})


def _remove_direct(work: Work, key: Key, solid: "_Solid | None") -> None:
    own, name = work.rules[key], work.label(key)
    others = [rule for rule in own if tuple(rule.rhs[:1]) != (key,)]
    tails = [spliced(rule, 0, 1) for rule in own if tuple(rule.rhs[:1]) == (key,) and len(rule.rhs) > 1]
    if solid:
        tails = solid.without_empty(tails)
    if not tails:
        if len(others) < len(own):
            work.change(f"A rule by which {name} only derives itself adds nothing.", {key: others})
        return
    rest = work.fresh(key)
    if solid:
        solid.nullable.add(rest)
    changes = {
        key: [spliced(rule, len(rule.rhs), len(rule.rhs), rest) for rule in others],
        rest: [*(spliced(rule, len(rule.rhs), len(rule.rhs), rest) for rule in tails), made(rest)],
    }
    work.change(f"{name} → {name} α | β becomes {name} → β {work.label(rest)}, which repeats α.", changes)


class _Solid:
    """Makes, for a nullable nonterminal, one that derives the same strings but for the empty one."""

    def __init__(self, work: Work, view: View) -> None:
        self.work = work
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
            self.twins[key] = self.work.fresh(key, "nonempty")
            self._unmade.append(key)
        return self.twins[key]

    def without_empty(self, rules: list[DraftRule]) -> list[DraftRule]:
        work = self.work
        result = [variant for rule in rules for variant in self._variants(rule)]
        while self._unmade:
            key = self._unmade.pop()
            twin = self.twins[key]
            own = [variant for rule in work.rules[key] for variant in self._variants(rule)]
            work.change(f"{work.label(twin)} derives all that {work.label(key)} does, but for ε.", {twin: own})
        return result

    def expose(self, loops: list[list[Key]]) -> list[list[Key]]:
        """Rewrite the loops so that each rule begins with a symbol that is not nullable. Returns the new loops."""
        work, members = self.work, [key for loop in loops for key in loop]
        work.note("Nullable symbols hide left recursion here, so each is split into its empty and its other strings.")
        for key in members:
            if key in self.nullable:
                rules = [*self.without_empty([made(key, key)]), made(key)]
                work.change(f"{work.label(key)} is either empty or not.", {key: rules})
            else:
                work.change(
                    f"Show what {work.label(key)} really begins with.", {key: self.without_empty(work.rules[key])}
                )
        concerned = {*members, *self.twins.values()}
        return [loop for loop in _loops(work.view()) if concerned.intersection(loop)]


def left_factor(work: Work, only: Key = None) -> None:
    queue = work.order() if only is None else [only]
    for key in queue:
        groups: dict[Key, dict[tuple[Key, ...], DraftRule]] = {}
        for rule in work.rules[key]:
            groups.setdefault(rule.rhs[0] if rule.rhs else None, {}).setdefault(tuple(rule.rhs), rule)
        changes: dict[Key, list[DraftRule]] = {key: []}
        prefixes = []
        for group in (list(found.values()) for found in groups.values()):
            if len(group) == 1:
                changes[key] += group
                continue
            columns = zip(*(rule.rhs for rule in group), strict=False)
            size = next((n for n, column in enumerate(columns) if len(set(column)) > 1), min(len(r.rhs) for r in group))
            rest = work.fresh(key)
            changes[key].append(made(key, *group[0].rhs[:size], rest))
            changes[rest] = [spliced(rule, 0, size) for rule in group]
            prefixes.append(work.spell(group[0].rhs[:size]))
            queue.append(rest)
        if prefixes:
            work.change(
                f"Rules of {work.label(key)} share a beginning ({'; '.join(prefixes[:5])}): choose after it.", changes
            )
        elif len(changes[key]) < len(work.rules[key]):
            work.change(f"A rule of {work.label(key)} stands twice.", changes)


def towards_ll1(work: Work, only: Key = None) -> None:
    remove_left_recursion(work, only)
    left_factor(work, only)
