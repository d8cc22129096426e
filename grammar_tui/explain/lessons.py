"""How the sets and tables come about, as frames to step through."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.facts import Reason, heading
from grammar_tui.explain.why.lr import cite, merged_name, merged_states
from grammar_tui.model.diagnostics import GrammarTuiError, LimitError
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.model.words import listing
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.cell_table import check_rules
from grammar_tui.tables.lr.automaton import Automaton
from grammar_tui.tables.lr.items import COMPLETE, Items
from grammar_tui.tables.lr.table import LRTable

MAX_RULES = 150
MAX_STATES = 500


class InNfa(NamedTuple):
    items: Items
    rule: int


class InDfa(NamedTuple):
    automaton: Automaton
    path: tuple[int, ...]
    found: list[tuple[int, int]] | None = None  # while it grows: all the transitions, in the order found
    known: int = 0  # how many of them so far


class Merge(NamedTuple):
    lalr: LRTable
    lr1: LRTable
    state: int
    originals: list[int]


Scene = InNfa | InDfa | Merge


class Frame(NamedTuple):
    question: str
    reasons: list[Reason]
    scene: Scene | None = None  # what is drawn


def _rounds(sets: Sets, follow: bool) -> Iterator[Frame]:
    """Each round uses only what the round before had. ε rides as one more terminal."""
    grammar, name = sets.grammar, "FOLLOW" if follow else "FIRST"
    empty = 1 << grammar.terminal_count
    known = [1 << s if grammar.is_terminal(s) and not follow else 0 for s in range(len(grammar.symbols))]
    known[grammar.start] |= follow << END

    def words(mask: int) -> str:
        return (
            " ".join([*(grammar.labels[t] for t in grammar.in_order(mask & empty - 1)), *"ε"[: mask >= empty]]) or "∅"
        )

    exception = f", but for the end marker after {grammar.labels[grammar.start]}" if follow else ""
    added = [Reason(f"All sets start empty{exception}.")]
    for number in range(len(grammar.symbols) * (grammar.terminal_count + 1) + 2):
        table = [Reason(f"{name}({grammar.labels[n]}) = {words(known[n])}") for n in grammar.nonterminals]
        yield Frame(
            f"{name}, round {number}",
            [*table, heading("This round"), *(added or [Reason("Nothing was added, so this is the fixed point.")])],
        )
        if not added:
            return
        before, added = list(known), []
        for rule in (sets.useful_rules if follow else sets.productive_rules)[1:]:
            first = empty
            for symbol in rule.rhs:
                first = first & ~empty | before[symbol] if first & empty else first
            gains = [(rule.lhs, first)]
            if follow:
                rests = [(s, rule.rhs[at + 1 :]) for at, s in enumerate(rule.rhs) if not grammar.is_terminal(s)]
                gains = [(s, sets.first_of(rest) | before[rule.lhs] * sets.all_nullable(rest)) for s, rest in rests]
            for symbol, mask in gains:
                if new := mask & ~known[symbol]:
                    known[symbol] |= new
                    added.append(Reason(f"{name}({grammar.labels[symbol]}) gains {words(new)}", rule.number))


def _automaton(analysis: Analysis, method: str) -> Automaton:
    automaton = analysis.lr_table(method).automaton
    if len(automaton) > MAX_STATES:
        raise LimitError(
            f"this walk-through has a limit of {MAX_STATES} states, and the automaton has {len(automaton):,}"
        )
    return automaton


def _item_nfa(analysis: Analysis) -> Iterator[Frame]:
    automaton = _automaton(analysis, "lr0")
    items, labels = automaton.items, analysis.grammar.labels
    for rule in items.sets.useful_rules:
        reasons = []
        for dot, symbol in enumerate(rule.rhs):
            item = items.start[rule.number] + dot
            reasons += [heading(items.show(item)), Reason(f"  on {labels[symbol]} to  {items.show(item + 1)}")]
            reasons += [Reason(f"  on ε to  {items.show(items.start[r.number])}") for r in items.sets.rules_of[symbol]]
        last = items.show(items.start[rule.number] + len(rule.rhs))
        yield Frame(
            f"The item NFA: rule {rule.number}",
            [*reasons, heading(last), Reason("  has no move: the handle is complete")],
            InNfa(items, rule.number),
        )


def _subsets(analysis: Analysis) -> Iterator[Frame]:
    automaton = _automaton(analysis, "lr0")
    items, labels, seen = automaton.items, analysis.grammar.labels, {0}
    found: list[tuple[int, int]] = []
    for state in range(len(automaton)):
        members, size = automaton.item_set(state), len(automaton.kernels[state])
        added = [cite(automaton, "", item) for item in members[size:]] or [
            Reason("Nothing: no nonterminal stands after a dot.")
        ]
        kernel = [cite(automaton, "", item) for item in members[:size]]
        reasons = [heading("Kernel"), *kernel, heading("The ε-moves add"), *added]
        yield Frame(f"closure of state {state}", reasons, InDfa(automaton, (state,), found, len(found)))
        for symbol in dict.fromkeys(items.next[item] for item in members if items.next[item] != COMPLETE):
            target = automaton.transitions(state)[symbol]
            moved = [cite(automaton, "", item + 1) for item in members if items.next[item] == symbol]
            verdict = (
                f"This is the kernel of state {target}, which we have."
                if target in seen
                else f"This kernel is new: state {target}."
            )
            seen.add(target)
            found.append((state, target))
            yield Frame(
                f"goto({state}, {labels[symbol]})",
                [heading(f"Move the dot over {labels[symbol]}"), *moved, Reason(verdict)],
                InDfa(automaton, (state, target), found, len(found)),
            )


def _merging(analysis: Analysis) -> Iterator[Frame]:
    lalr, lr1, table = _automaton(analysis, "lalr"), _automaton(analysis, "lr1"), analysis.lr_table("lalr")
    grammar = analysis.grammar

    def kernel(automaton: Automaton, state: int) -> list[Reason]:
        pairs = zip(automaton.kernels[state], automaton.item_lookaheads(state, automaton.kernels[state]), strict=True)
        return [
            Reason(f"  {automaton.items.show(item)} ,  {grammar.spell(grammar.in_order(mask))}") for item, mask in pairs
        ]

    for state, originals in enumerate(merged_states(lalr, lr1)):
        reasons = [r for other in originals for r in (heading(f"LR(1) state {other}"), *kernel(lr1, other))]
        reasons += [heading(f"LALR state {state}"), *kernel(lalr, state)]
        if clashes := table.clashes.get(state):
            reasons.append(Reason(f"It has a conflict on {grammar.spell(grammar.in_order(clashes))}.", kind="bad"))
        scene = Merge(table, analysis.lr_table("lr1"), state, originals)
        yield Frame(f"LALR state {state} comes from LR(1) {merged_name(originals)}", reasons, scene)


def _prefix(analysis: Analysis, typed: str) -> Iterator[Frame]:
    automaton, grammar = _automaton(analysis, "lr0"), analysis.grammar
    items = automaton.items
    number = {word: n for words in (grammar.names, grammar.labels) for n, word in enumerate(words)}
    words = typed.split() if all(word in number for word in typed.split()) else list("".join(typed.split()))
    if unknown := [word for word in words if word not in number]:
        raise GrammarTuiError(f"{unknown[0]} is no symbol of the grammar; put spaces between the symbols")
    state, moved, path = 0, [0], list[int]()
    for done, word in enumerate([*words, ""]):
        title = f"{' '.join(words[:done])} • {' '.join(words[done:])}".strip()
        closed = [items.start[r.number] for n in items.predicted(items.seeds(moved)) for r in items.sets.rules_of[n]]
        reasons = [Reason(f"The DFA is in state {state}. The NFA is in all of these, the valid items:")]
        reasons += [cite(automaton, "", item) for item in moved]
        reasons += [cite(automaton, "" if n else "and by ε-moves:", item) for n, item in enumerate(closed)]
        path.append(state)
        scene = InDfa(automaton, tuple(path))
        yield Frame(title, reasons, scene)
        if word:
            target = automaton.goto(state, number[word])
            if target is None:
                could = listing([grammar.labels[symbol] for symbol in automaton.transitions(state)], "or") or "nothing"
                text = f"No item moves on {word}, so this is no viable prefix. Here could come: {could}"
                yield Frame(title, [Reason(text, kind="bad")], scene)
                return
            state, moved = target, [item + 1 for item in moved + closed if items.next[item] == number[word]]


LESSONS: dict[str, Callable[[Analysis, str, str], Iterator[Frame]]] = {
    "FIRST, round by round": lambda analysis, method, _: _rounds(analysis.sets_for(method), False),
    "FOLLOW, round by round": lambda analysis, method, _: _rounds(analysis.sets_for(method), True),
    "The LR(0) item NFA, with its ε-moves": lambda analysis, _, __: _item_nfa(analysis),
    "The subset construction: closure and goto": lambda analysis, _, __: _subsets(analysis),
    "LR(1) states merging into LALR(1)": lambda analysis, _, __: _merging(analysis),
    "A viable prefix through the NFA and the DFA": lambda analysis, _, typed: _prefix(analysis, typed),
}


def lesson(analysis: Analysis, method: str, title: str, typed: str = "") -> list[Frame]:
    check_rules(analysis.grammar, "this walk-through", MAX_RULES)
    frames: list[Frame] = []
    for frame in LESSONS[title](analysis, method, typed):
        report("frames", len(frames))
        frames.append(frame)
    return frames
