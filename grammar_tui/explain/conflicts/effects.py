"""Whether a problem hurts: what the real parser's choice in its cells does to valid sentences."""

import random
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice

from grammar_tui.explain.conflicts.liveness import Liveness
from grammar_tui.explain.conflicts.ll import LLExplainer
from grammar_tui.explain.conflicts.lr import LRExplainer
from grammar_tui.explain.conflicts.model import Effect
from grammar_tui.explain.conflicts.rivalry import MOST_TOKENS, Blame, Outcome, Rivalry, Visit
from grammar_tui.explain.facts import Cell
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.parsing.machine import ACCEPTS
from grammar_tui.tables.ll1 import LL1Table

MOST_CELLS = 24  # of one problem, from which the rival is followed
MOST_TRIED = 200  # cells, and random ways to them, where the first ones are not reached
BUDGET = 60_000  # steps of both parsers, for one problem

UNREACHED = Effect("unreached", "The real parser never comes here, since its other choices lead elsewhere.")
UNKNOWN = Effect("unknown", "No sentence that this choice loses or regroups was found within the budget.")


def spread(cells: list[Cell], most: int) -> list[Cell]:
    """A sample with as many different states and tokens as it can hold."""
    rows: dict[int, int] = {}
    columns: dict[int, int] = {}
    ranked = []
    for cell in cells:
        seen = (rows.get(cell.row, 0), columns.get(cell.column, 0))
        if not all(seen):
            rows[cell.row], columns[cell.column] = seen[0] + 1, seen[1] + 1
        ranked.append((sum(map(bool, seen)), cell))
    return [cell for _, cell in sorted(ranked, key=lambda pair: pair[0])[:most]]


class LREffects:
    def __init__(self, explainer: LRExplainer) -> None:
        self.explainer, self.table, self.grammar = explainer, explainer.table, explainer.grammar
        self.shortest = explainer.analysis.shortest

    @cached_property
    def liveness(self) -> Liveness:
        return Liveness(self.table, first_only=True)

    def of(self, cells: list[Cell], effort: int = 1) -> Effect:
        rivalry = Rivalry(self.table, self.shortest)
        blames: dict[tuple[int, ...], Blame] = {}

        def blame(sentence: list[int]) -> Blame:
            if (key := tuple(sentence)) not in blames:
                blames[key] = rivalry.blame(sentence, cells)
            return blames[key]

        found = self._outcomes(rivalry, cells, effort, lambda sentence: blame(sentence) in ("alone", "shared"))
        if lost := [outcome for outcome in found if outcome.lost]:
            # At best, no other problem has a share in the loss.
            best = min(lost, key=lambda outcome: (blame(outcome.sentence) == "shared", self._plainness(outcome)))
            return self._rejects(best)._replace(shared=blame(best.sentence) == "shared")
        if found and "open" not in blames.values():
            return self._groups(rivalry, min(found, key=self._plainness))
        return UNKNOWN if any(self.liveness.can_reach(cell.row, cell.column) for cell in cells) else UNREACHED

    def lost_by_precedence(self, cells: list[Cell], matters: Callable[[list[int]], bool]) -> list[int] | None:
        """A sentence that `matters`, and needs an action which precedence took out of these cells."""
        rivalry = Rivalry(self.table, self.shortest, cells)
        found = self._outcomes(rivalry, cells, 1, lambda lost: matters(lost) and rivalry.blame(lost, cells) != "none")
        return min((outcome.sentence for outcome in found if outcome.lost), key=len, default=None)

    def _plainness(self, outcome: Outcome) -> tuple[bool, int]:
        return self.grammar.error in outcome.sentence, len(outcome.sentence)

    def _outcomes(
        self, rivalry: Rivalry, cells: list[Cell], effort: int, counts: Callable[[list[int]], bool]
    ) -> list[Outcome]:
        """A lost sentence that does not count is no evidence either way, and the search goes on with other words."""
        found: list[Outcome] = []
        excused: list[Outcome] = []
        visits: dict[object, Visit] = {}
        wanted, most, limit = set(cells), MOST_CELLS * effort, BUDGET * effort // 2

        def file(outcome: Outcome) -> bool:
            """Whether it is a loss that counts."""
            telling = not outcome.lost or counts(outcome.sentence)
            (found if telling else excused).append(outcome)
            return telling and outcome.lost

        def enough() -> bool:
            return bool(visits) and (not excused or rivalry.work >= limit or any(outcome.lost for outcome in found))

        for number, sentence in enumerate(self._sentences(cells, effort, enough)):
            report("sentences tried", number)
            for visit in islice(rivalry.visits(sentence, wanted), most):
                visits.setdefault((visit.cell, visit.stack), visit)
                if rivalry.work < limit and (outcome := rivalry.judged(visit, sentence)):
                    file(outcome)
        chosen = list(visits.values())[:: len(visits) // (2 * most) + 1]
        for visit in () if any(outcome.lost for outcome in found) else chosen:
            if rivalry.work > 2 * BUDGET * effort:
                break
            with suppress(LimitError):
                if any(map(file, rivalry.outcomes(visit, BUDGET * effort // len(chosen)))):
                    break
        return found

    def _sentences(self, cells: list[Cell], effort: int, enough: Callable[[], bool]) -> Iterator[list[int]]:
        """The examples of a sample of cells. Until that is `enough`, those of more, and with other words."""
        examples = []
        for number, cell in enumerate(spread(cells, MOST_TRIED * effort)):
            if number >= MOST_CELLS * effort and enough():
                return
            for example in self.explainer.examples_at(cell):
                examples.append(example)
                yield example.tokens
        chance = random.Random(0)
        for _ in range(MOST_TRIED * effort if examples else 0):
            if enough():
                return
            example = chance.choice(examples)
            with suppress(LimitError):
                words = [token for symbol in example.stack for token in self._other_words(symbol, chance)]
                yield [*words, *example.tokens[example.position :]]

    def _other_words(self, symbol: int, chance: random.Random) -> list[int]:
        form = [symbol]
        for _ in range(chance.randrange(8)):
            if places := [at for at, inner in enumerate(form) if not self.grammar.is_terminal(inner)]:
                at = chance.choice(places)
                form[at : at + 1] = chance.choice(self.shortest.sets.rules_of[form[at]]).rhs
        return [token for inner in form for token in self.shortest.expand(inner)[0]]

    def _rejects(self, outcome: Outcome) -> Effect:
        cell, at = outcome.visit.cell, len(outcome.visit.read)
        labels = [self.grammar.labels[token] for token in outcome.sentence]
        choice = self.table.actions(cell.row, cell.column)[0]
        did = (
            f"reduces by {self.grammar.show(self.grammar.rules[choice.target])}"
            if choice.kind == "reduce"
            else "shifts"
        )
        shown = " ".join([*labels[:at], "•", *labels[at:]])
        text = f"The parser rejects a valid sentence, as it {did} at the dot: {shown}"
        return Effect("rejects", text, outcome.sentence, cell)

    def _groups(self, rivalry: Rivalry, outcome: Outcome) -> Effect:
        cell, at, grammar = outcome.visit.cell, len(outcome.visit.read), self.grammar
        nodes = rivalry.machine.reductions([*outcome.sentence, END]) or []
        code = rivalry.machine.rows[cell.row][cell.column]
        picked = (n for n in nodes if ((n[1], n[2]) == (at, ~code) if code < ACCEPTS else n[0] < at < n[1]))
        start, end, rule = next(picked, (0, len(outcome.sentence), 0))
        words = [grammar.labels[token] for token in outcome.sentence]
        shown = " ".join([*words[:start], f"⟨{' '.join(words[start:end])}⟩", *words[end:]])
        text = f"The choice only picks a tree. The parser reads {shown} with {grammar.show(grammar.rules[rule])}."
        return Effect("groups", text, outcome.sentence, cell)


class LLEffects:
    """The real parser takes the first rule of a cell."""

    def __init__(self, explainer: LLExplainer) -> None:
        self.explainer, self.table = explainer, explainer.table

    def of(self, cells: list[Cell], effort: int = 1) -> Effect:
        grammar, found = self.table.grammar, UNKNOWN
        for cell in spread(cells, MOST_CELLS * effort):
            first = self.table.rules(cell.row, cell.column)[0]
            for example in self.explainer.explain(cell).examples:
                made, accepted = _predictions(self.table, example.tokens)
                pairs = zip(example.derivation, made, strict=False)
                parting = next((meant for meant, taken in pairs if meant != taken), None)
                if parting is None or grammar.rules[parting].lhs != cell.row:
                    continue  # it took this tree, or left it at another nonterminal
                words, rule = grammar.spell(example.tokens), grammar.show(grammar.rules[first])
                if not accepted and found.kind != "rejects":
                    text = f"The parser rejects a valid sentence, as it always takes {rule}: {words}"
                    found = Effect("rejects", text, example.tokens, cell)
                elif found is UNKNOWN:
                    text = f"The choice only picks a tree. The parser reads {words} with {rule}."
                    found = Effect("groups", text, example.tokens, cell)
        return found


def _predictions(table: LL1Table, tokens: list[int]) -> tuple[list[int], bool]:
    """The rules that a predictive parser takes, and whether it accepts. One that never ends does not."""
    grammar, stack, at, made = table.grammar, [table.grammar.start], 0, list[int]()
    tokens = [*tokens, END]
    while stack and len(made) < MOST_TOKENS * len(tokens):
        symbol = stack.pop()
        if grammar.is_terminal(symbol):
            if at == len(tokens) or tokens[at] != symbol:
                return made, False
            at += 1
        elif rules := table.rules(symbol, tokens[min(at, len(tokens) - 1)]):
            made.append(rules[0])
            stack += grammar.rules[rules[0]].rhs[::-1]
        else:
            return made, False
    return made, not stack and at >= len(tokens) - 1
