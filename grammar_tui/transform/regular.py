"""Rewrites a regular part of a grammar from its minimal automaton, which keeps the language by construction.

The part is a nonterminal with some of those that it uses. All other symbols, and recursion that is not at the edge
of a rule, are letters. The rules A → A a | b A | A c A | d become two states, with b looping on the first, a on
the second, d leading on and c back. So P → P P | P ! | x comes out as P → x R and R → x R | ! R | ε.
"""

from collections.abc import Collection, Iterable

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.draft import DraftRule
from grammar_tui.transform.rewriter import Key, Rewriter, made

MOST_NODES, MOST_STATES = 600, 60

Moves = list[dict[Key, int]]
_EMPTY = ("empty",)


def _nfa(rewriter: Rewriter, root: Key, part: Collection[Key]) -> list[list[tuple[Key, int]]]:
    """From node 0 to node 1."""
    edges: list[list[tuple[Key, int]]] = [[], []]

    def node() -> int:
        if len(edges) > MOST_NODES:
            raise LimitError("the regular part is too large")
        edges.append([])
        return len(edges) - 1

    calls: list[tuple[Key, int, int, tuple[Key, ...]]] = [(root, 0, 1, (root,))]
    for key, before, after, callers in calls:
        start, end = node(), node()
        edges[before].append((_EMPTY, start))
        edges[end].append((_EMPTY, after))
        for rule in rewriter.rules[key]:
            left = bool(rule.rhs) and rule.rhs[0] == key
            right = len(rule.rhs) > 1 and rule.rhs[-1] == key
            here = end if left else start
            for symbol in rule.rhs[left : len(rule.rhs) - right]:
                source, here = here, node()
                if symbol in part and symbol not in callers:
                    calls.append((symbol, source, here, (*callers, symbol)))
                else:
                    edges[source].append((symbol, here))
            edges[here].append((_EMPTY, start if right else end))
    return edges


def _dfa(edges: list[list[tuple[Key, int]]]) -> tuple[Moves, list[bool]]:
    def closed(nodes: Iterable[int]) -> frozenset[int]:
        found = dict.fromkeys(nodes)
        for source in (queue := list(found)):
            fresh = [target for letter, target in edges[source] if letter is _EMPTY and target not in found]
            found |= dict.fromkeys(fresh)
            queue += fresh
        return frozenset(found)

    numbers = {closed([0]): 0}
    moves: Moves = []
    for state in (states := list(numbers)):
        targets: dict[Key, list[int]] = {}
        for letter, target in (edge for source in sorted(state) for edge in edges[source] if edge[0] is not _EMPTY):
            targets.setdefault(letter, []).append(target)
        moves.append({})
        for letter, nodes in targets.items():
            if (after := closed(nodes)) not in numbers:
                numbers[after] = len(states)
                states.append(after)
            moves[-1][letter] = numbers[after]
        if len(states) > MOST_NODES:
            raise LimitError("the regular part is too large")
    return moves, [1 in state for state in states]


def _minimal(moves: Moves, final: list[bool]) -> tuple[Moves, list[bool]]:
    """Moore's refinement. State 0 stays the start."""
    block = [int(accepts != final[0]) for accepts in final]
    while True:
        numbers: dict[object, int] = {}
        signs = ((block[n], frozenset((a, block[t]) for a, t in row.items())) for n, row in enumerate(moves))
        finer = [numbers.setdefault(sign, len(numbers)) for sign in signs]
        if finer == block:
            break
        block = finer
    firsts = [block.index(number) for number in range(len(numbers))]
    return [{a: block[t] for a, t in moves[n].items()} for n in firsts], [final[n] for n in firsts]


def from_automaton(rewriter: Rewriter, root: Key, part: Collection[Key], top_down: bool) -> None:
    """The rules are right-linear for a top-down parser, and left-linear otherwise."""
    moves, final = _minimal(*_dfa(_nfa(rewriter, root, part)))
    if len(moves) > MOST_STATES:
        raise LimitError("the regular part is too large")
    # A body is a tuple of letters and of states, and the root is state -1.
    bodies: dict[int, list[tuple[Key, ...]]] = {state: [] for state in range(-1, len(moves))}
    for state, row in enumerate(moves):
        for letter, target in row.items():
            if top_down:
                bodies[state].append((letter, _state(target)))
            else:
                bodies[target].append((_state(state), letter))
        if final[state]:
            bodies[state if top_down else -1].append(() if top_down else (_state(state),))
    bodies[-1 if top_down else 0].append((_state(0),) if top_down else ())
    _simplify(bodies, top_down)
    names = {
        _state(state): root if state < 0 else rewriter.fresh(root, "'" if top_down else "part") for state in bodies
    }
    changes: dict[Key, list[DraftRule]] = {}
    for state, own in bodies.items():
        key = names[_state(state)]
        changes[key] = [made(key, *(names.get(symbol, symbol) for symbol in body)) for body in own]
    rewriter.disturb(rule for key in (root, *part) for rule in rewriter.rules[key])
    rewriter.change(f"{rewriter.label(root)} is written from its minimal automaton.", changes)


def _state(number: int) -> Key:
    return ("state", number)


def _simplify(bodies: dict[int, list[tuple[Key, ...]]], top_down: bool) -> None:
    """Writes out the states that have one rule, or that stand alone in the root's rules and nowhere else."""
    for state in [state for state in bodies if state >= 0]:
        name, own = _state(state), bodies[state]
        uses = [(other, body) for other, rules in bodies.items() for body in rules if name in body]
        early = not top_down and () in own  # an empty rule that the parser would have to choose at once
        if bodies[-1] == [(name,)]:
            own = [(_state(-1),)]
            bodies[-1] = bodies[state]
        elif any(name in body for body in own) or not (len(own) == 1 or uses == [(-1, (name,))] or early):
            continue
        del bodies[state]
        for other, rules in bodies.items():
            bodies[other] = [new for body in rules for new in _written_out(body, name, own)]


def _written_out(body: tuple[Key, ...], name: Key, own: list[tuple[Key, ...]]) -> list[tuple[Key, ...]]:
    if name not in body:
        return [body]
    at = body.index(name)
    return [(*body[:at], *inner, *body[at + 1 :]) for inner in own]
