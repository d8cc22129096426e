"""Finds the cause of a conflict in an LR table, with evidence."""

from functools import cached_property
from itertools import combinations, islice

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.conflicts.contexts import Climb, Contexts
from grammar_tui.explain.conflicts.deciding import MOST_TOKENS, Decider
from grammar_tui.explain.conflicts.examples import Example, Growing, both_trees, replay
from grammar_tui.explain.conflicts.liveness import Liveness
from grammar_tui.explain.conflicts.model import Explanation
from grammar_tui.explain.conflicts.stronger import settles, why_stronger
from grammar_tui.explain.conflicts.unify import Unifier
from grammar_tui.explain.facts import Cell, Reason
from grammar_tui.explain.why.lr import action_items, why_settled
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.parsing.machine import choice_of
from grammar_tui.tables.k_lookahead import LRkTable
from grammar_tui.tables.lr.actions import Action
from grammar_tui.tables.lr.table import LRTable

# Each pass has a budget of configurations, and a greed. The first is tried before the lookahead proof.
PASSES = ((4_000, 1.5), (20_000, 3.0), (40_000, 1.2))
# Cells with the same choices are siblings. The first few get every pass. In a table with many conflicts, the
# others get no more passes than one of those needed.
PIONEERS = 3
MANY_CONFLICTS = 600
MOST_PAIRS = 10
MOST_EXAMPLES = 12
CANONICAL_STATES = 60  # up to this size, LR(2) and LR(3) tables are built to decide a conflict
MOST_TRIES = 6  # examples looked at, for one that precedence lets the parser reach


class LRExplainer:
    def __init__(self, analysis: Analysis, method: str) -> None:
        self.analysis = analysis
        self.table = analysis.lr_table(method)
        self.grammar = self.table.grammar
        self.contexts = Contexts(self.table.automaton, analysis.shortest)
        self.unifier = Unifier(self.contexts)
        self._needed: dict[Cell, int] = {}
        self._examples: dict[Cell, list[Example]] = {}
        self._deeper: dict[int, LRkTable | None] = {}

    @cached_property
    def liveness(self) -> Liveness:
        return Liveness(self.table)

    @cached_property
    def _pioneers(self) -> dict[tuple[int, ...], list[Cell]]:
        found: dict[tuple[int, ...], list[Cell]] = {}
        for state, terminal in self.table.conflicts():
            found.setdefault(tuple(map(choice_of, self.table.actions(state, terminal))), []).append(
                Cell(state, terminal)
            )
        return {choices: cells[:: len(cells) // PIONEERS + 1] for choices, cells in found.items()}

    def _passes_for(self, cell: Cell, actions: list[Action]) -> int:
        pioneers = self._pioneers.get(tuple(map(choice_of, actions)), [cell])
        if cell in pioneers or self.table.verdict.conflicts <= MANY_CONFLICTS:
            return len(PASSES)
        for pioneer in pioneers:
            if pioneer not in self._needed:
                self.explain(pioneer)
        return max(map(self._needed.__getitem__, pioneers))

    def explain(self, cell: Cell, effort: int = 1) -> Explanation:
        found, passes = self._search(cell, effort)
        if effort == 1:
            self._needed[cell] = passes
        return self._checked(found)

    def _search(self, cell: Cell, effort: int) -> tuple[Explanation, int]:
        """With the number of passes that were of use. An ambiguity rules out the other causes."""
        table, (state, terminal) = self.table, (cell.row, cell.column)
        actions = [action for action in table.actions(state, terminal) if action.kind != "error"]
        if len(actions) < 2:
            actions = table.candidates(state, terminal)  # a cell that precedence has settled
        starts = self._starts(table, self.contexts, state, terminal, actions)
        if found := self._by_method(cell, actions, starts, ("slr", "lalr")):
            return found, 1
        passes = PASSES if effort > 1 else PASSES[: self._passes_for(cell, actions)]
        for number, (budget, greed) in enumerate(passes, 1):
            if examples := self._ambiguity(cell, actions, starts, budget * effort, greed):
                summary = "The grammar is ambiguous: this sentence has two trees, which part at this cell."
                return Explanation(cell, "ambiguous", summary, examples), number
            if number == 1 and (found := self._by_method(cell, actions, starts, ("lr1",))):
                return found, 1
            if number == 1 and (k := self._deciding_tokens(cell, actions, starts)):
                summary = f"One token is too few here: the next {k} always tell the actions apart."
                return Explanation(cell, "lookahead", summary, self._sentences(cell, actions, starts), k), 1
        summary = "Undecided: no sentence with two trees was found, and up to 3 tokens are not shown to suffice."
        return Explanation(cell, "undecided", summary, self._sentences(cell, actions, starts)), 1

    def _by_method(
        self, cell: Cell, actions: list[Action], starts: list[list[Climb]], methods: tuple[str, ...]
    ) -> Explanation | None:
        method = next((m for m in methods if settles(self.analysis, self.table, cell, actions, m)), None)
        if method is None:
            return None
        summary = f"The grammar is not at fault here: {METHODS[method].title} has no such conflict."
        evidence = why_stronger(self.analysis, self.table, cell, actions, method)
        return Explanation(cell, "method", summary, self._sentences(cell, actions, starts), method, evidence)

    @staticmethod
    def _starts(
        table: LRTable, contexts: Contexts, state: int, terminal: int, actions: list[Action]
    ) -> list[list[Climb]]:
        return [[contexts.climb(item, 1 << state) for item in action_items(table, state, terminal, a)] for a in actions]

    def _ambiguity(
        self, cell: Cell, actions: list[Action], starts: list[list[Climb]], budget: int, greed: float
    ) -> list[Example]:
        pairs = list(islice(combinations(range(len(actions)), 2), MOST_PAIRS))
        fallback: list[Example] = []
        for one, other in pairs:
            choices = (choice_of(actions[one]), choice_of(actions[other]))
            found = self.unifier.search(starts[one], starts[other], cell.column, budget // min(len(pairs), 3), greed)
            for unified in islice(found, MOST_TRIES):
                try:
                    first, second = examples = both_trees(self.contexts, unified, cell.column, choices)
                except LimitError:
                    continue
                if not (self._replays(first, cell) and self._replays(second, cell)):
                    continue
                if first.tokens != second.tokens or first.script[: first.step] != second.script[: second.step]:
                    continue
                if not self.table.resolutions or self._obstacle(first, cell) is None:
                    return examples
                fallback = fallback or examples
            if fallback:
                break
        return fallback

    def _replays(self, example: Example, cell: Cell) -> bool:
        return replay(self.table.automaton, example, cell.row, cell.column) is not None

    def _deciding_tokens(self, cell: Cell, actions: list[Action], starts: list[list[Climb]]) -> int | None:
        k = Decider(self.contexts).least_k(starts, cell.column)
        if k == 2 or len(self.table.automaton) > CANONICAL_STATES:
            return k and max(k, 2)
        # The canonical LR(k) states keep apart some left contexts that ours merge.
        kernel, choices = set(self.table.automaton.kernels[cell.row]), set(map(choice_of, actions))
        for depth in range(2, k or MOST_TOKENS + 1):
            table = self._canonical(depth)
            rows = (
                (table.cells[n] for n, items in enumerate(table.states) if table.kernel(items) == kernel)
                if table
                else ()
            )
            cells = [found for row in rows for word, found in row.items() if word[0] == cell.column]
            if cells and all(len(choices.intersection(map(choice_of, found))) < 2 for found in cells):
                return depth
        return k and max(k, 2)

    def _canonical(self, k: int) -> LRkTable | None:
        if k not in self._deeper:
            try:
                self._deeper[k] = LRkTable(self.analysis.sets, k, precedence=False)
            except LimitError:
                self._deeper[k] = None
        return self._deeper[k]

    def _sentences(self, cell: Cell, actions: list[Action], starts: list[list[Climb]]) -> list[Example]:
        """One for each action that can be taken, on one stack if there is such."""
        actions, starts = actions[:MOST_EXAMPLES], starts[:MOST_EXAMPLES]
        free = [
            found
            for action, climbs in zip(actions, starts, strict=True)
            if (found := self._sentence(cell, action, climbs))
        ]
        possible = [(a, c) for a, c in zip(actions, starts, strict=True) if any(e.choice == choice_of(a) for e in free)]
        for model in reversed(free):
            shared = [self._sentence(cell, action, climbs, tuple(model.stack[::-1])) for action, climbs in possible]
            if all(shared):
                return [example for example in shared if example]
        return free

    def examples_at(self, cell: Cell) -> list[Example]:
        if cell not in self._examples:
            self._examples[cell] = self._examples_at(cell)
        return self._examples[cell]

    def _examples_at(self, cell: Cell) -> list[Example]:
        actions = self.table.candidates(cell.row, cell.column)[:MOST_EXAMPLES]
        starts = self._starts(self.table, self.contexts, cell.row, cell.column, actions)
        found = (
            self._sentence(cell, action, climbs[:MOST_TRIES]) for action, climbs in zip(actions, starts, strict=True)
        )
        return [example for example in found if example]

    def _sentence(
        self, cell: Cell, action: Action, climbs: list[Climb], stack: tuple[int, ...] | None = None
    ) -> Example | None:
        found = []
        for climb in climbs[:20]:
            context = self.contexts.complete(
                climb.place, climb.after, cell.column, stack and stack[len(climb.before) :]
            )
            if context is not None:
                try:
                    found.append(Growing(self.contexts, climb.item).finish(context, cell.column, choice_of(action)))
                except LimitError:
                    continue
        found.sort(key=lambda example: (self.grammar.error in example.tokens, len(example.tokens)))
        return next((example for example in found if self._replays(example, cell)), None)

    def _obstacle(self, example: Example, cell: Cell) -> tuple[int, int] | None:
        """The first cell on the way at which precedence has removed the action that the example needs."""
        cells = replay(self.table.automaton, example, cell.row, cell.column) or []
        for (state, terminal), choice in zip(cells[:-1], example.script, strict=False):
            kept = [choice_of(action) for action in self.table.actions(state, terminal) if action.kind != "error"]
            if choice not in kept and self.table.settled(state, terminal):
                return state, terminal
        return None

    def _checked(self, explanation: Explanation) -> Explanation:
        """Say so where precedence keeps the real parser away."""
        cell, labels = explanation.cell, self.grammar.labels
        blocked = (self._obstacle(e, cell) for e in explanation.examples if self.table.resolutions)
        if obstacle := next(filter(None, blocked), None):
            state, terminal = obstacle
            explanation.reached = None if self.liveness.can_reach(cell.row, cell.column) else False
            when = "on this sentence" if explanation.reached is None else "on any input"
            text = (
                f"Precedence keeps the real parser from getting here {when}. It turns off in state {state}, on "
                f"{labels[terminal]}:"
            )
            explanation.evidence += [
                Reason(text, kind="bad"),
                why_settled(self.grammar, self.table.settled(state, terminal)[0]),
            ]
        return explanation
