"""Whether two parsers accept and group the same sentences."""

from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.conflicts.effects import LREffects
from grammar_tui.explain.conflicts.explorer import effects_of
from grammar_tui.explain.conflicts.model import Effect
from grammar_tui.explain.conflicts.rivalry import Rivalry
from grammar_tui.explain.facts import Cell
from grammar_tui.explain.fixes.probes import Probes, Sentence, aimed, changed_rules, rule_key
from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import NONE
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.model.words import count, listing
from grammar_tui.parsing.drivers.earley import Earley
from grammar_tui.parsing.machine import Machine
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr.items import Items
from grammar_tui.tables.lr.table import LRTable

MOST_CHANGES, CHANGE_WORK = 40, 300_000

Groups = set[tuple[int, int]]


class Node(NamedTuple):
    start: int
    end: int
    rule: int


class _Settlement(NamedTuple):
    rule: tuple[str, ...]
    shape: Hashable  # the rule without its nonterminals' names, the token, and the outcome


class _Parser:
    """The one that shifts, or takes the earliest rule, at each conflict."""

    def __init__(self, analysis: Analysis, method: str) -> None:
        self.analysis, self.method = analysis, method
        table = analysis.table(method)
        self.grammar = table.grammar
        self.machine = Machine(analysis.lr_table(method)) if table.family == LRTable.family else None

    def tree(self, sentence: Sentence) -> list[Node] | None:
        """None if the sentence is rejected."""
        kinds = [self.grammar.by_name.get(name, UNKNOWN) for name in sentence]
        if self.machine:
            reductions = self.machine.reductions([*kinds, END])
            return None if reductions is None else [Node(*reduction) for reduction in reductions]
        trace = self.analysis.run(self.method, Tokens.of(self.grammar, kinds))
        if not trace.accepted:
            return None
        forest = StepForests(trace).forest
        return [
            Node(*extent, rule) for extent, rule in zip(forest.extents(), forest.rules, strict=True) if rule != NONE
        ]

    def key(self, node: Node) -> tuple[str, ...]:
        return rule_key(self.grammar, self.grammar.rules[node.rule])

    def words(self, node: Node) -> tuple[str, ...]:
        """The terminals of its rule, by which it is known when its nonterminals have been split into levels."""
        return tuple(self.grammar.names[s] for s in self.grammar.rules[node.rule].rhs if self.grammar.is_terminal(s))


def _bracketed(words: list[str], groups: Groups) -> str:
    return " ".join(
        "⟨" * sum(start == n for start, _ in groups) + word + "⟩" * sum(end == n + 1 for _, end in groups)
        for n, word in enumerate(words)
    )


def _crossing(ours: Groups, theirs: Groups) -> Groups:
    return {(a, b) for a, b in ours - theirs if any(a < c < b < d or c < a < d < b for c, d in theirs - ours)}


def _regrouping(words: list[str], old: tuple[_Parser, list[Node]], new: tuple[_Parser, list[Node]]) -> str | None:
    """Inlining takes groups away and factoring adds some. Neither is a change: a group must move."""
    before, after = ({(n.start, n.end) for n in tree if 1 < n.end - n.start < len(words)} for _, tree in (old, new))
    was, now = _crossing(before, after), _crossing(after, before)
    if not now and before - after and after - before:
        # An else that goes to another if crosses nothing, but leaves the same rules over other stretches.
        shapes = [sorted(filter(None, map(parser.words, tree))) for parser, tree in (old, new)]
        was, now = (before - after, after - before) if shapes[0] == shapes[1] else (was, now)
    return f"The grouping changes: {_bracketed(words, now)} was {_bracketed(words, was)}" if now else None


def _other_rule(text: str, old: tuple[_Parser, list[Node]], new: tuple[_Parser, list[Node]]) -> str | None:
    """For grammars with the same rules."""
    for was, now in zip(old[1], new[1], strict=False):
        if (was[:2], old[0].key(was)) != (now[:2], new[0].key(now)):
            ours, theirs = (
                parser.grammar.show(parser.grammar.rules[n.rule]) for parser, n in ((new[0], now), (old[0], was))
            )
            return f"The tree changes: on {text} the parser takes {ours} in place of {theirs}"
    return None


def differences(old: Analysis, new: Analysis, method: str, usual: Probes) -> tuple[list[str], Sentence | None]:
    """In words, and a sentence that only the old parser takes."""
    found: dict[str, str] = {}
    dropped = None
    probed, was, now = aimed(old, new, method, usual), _Parser(old, method), _Parser(new, method)
    # A left-recursive grammar has trees, although its LL(1) parser never ends.
    stand_in = _Parser(old, "lalr") if method == "ll1" else was
    same_rules = not changed_rules(old, new) and not changed_rules(new, old)
    labels = dict(zip(old.grammar.names, old.grammar.labels, strict=True))
    for number, sentence in enumerate(probed.sentences):
        report("sentences compared", number)
        words = [labels.get(name, name) for name in sentence]
        before, after, text = was.tree(sentence), now.tree(sentence), " ".join(words) or "ε"
        if before is None and after is not None:
            found.setdefault("gain", f"The parser now accepts sentences that it rejected, such as: {text}")
        elif before is not None and after is None:
            dropped = sentence if dropped is None else dropped
            found.setdefault("loss", f"The parser no longer accepts some sentences, such as: {text}")
        elif after is None and sentence in probed.examples:
            found.setdefault("miss", f"The parser still rejects this example of the conflict: {text}")
        parser = was if before is not None else stand_in
        meant = before if parser is was else parser.tree(sentence)
        if meant is None or after is None or "grouping" in found:
            continue
        if change := _regrouping(words, (parser, meant), (now, after)):
            found["grouping"] = change
            found.pop("rule", None)
        elif same_rules and (change := _other_rule(text, (parser, meant), (now, after))):
            found.setdefault("rule", change)
    if found.keys() <= {"miss"}:
        tried = count(len(probed.sentences), "sentence")
        reach = "" if probed.complete else " They do not reach every change."
        found["same"] = f"The parser accepts and groups as before, on the {tried} tried.{reach}"
    return [found[key] for key in sorted(found)], dropped


def changed_nodes(old: Analysis, new: Analysis) -> list[str]:
    """Code that walks the tree of the file's own tool knows its nodes by name."""
    before, after = (
        {r.shape.name for r in side.sets.useful_rules if r.shape and not r.shape.spliced} for side in (old, new)
    )
    changes = (("loses", before - after), ("gains", after - before))
    said = [f"{verb} {listing(sorted(names), most=6)}" for verb, names in changes if names]
    return [f"{old.grammar.conventions.tool}'s tree {', and '.join(said)}."] if said else []


def lost_sentence(old: Analysis, new: Analysis, method: str, effect: Effect, whole: bool) -> Sentence | None:
    """One that the problem lost and the fix does not bring back, or that a newly settled cell loses.

    Where the problem is `whole`ly gone, a sentence that other conflicts lost too is now theirs.
    """
    if effect.kind == "rejects" and effect.sentence is not None:
        sentence = tuple(old.grammar.names[token] for token in effect.sentence)
        table, kinds = new.table(method), [new.grammar.by_name.get(name, UNKNOWN) for name in sentence]
        theirs = whole and effect.shared and isinstance(table, LRTable) and Rivalry(table, new.shortest).can_take(kinds)
        if not theirs and _Parser(new, method).tree(sentence) is None:
            return sentence
    effects = effects_of(new, method)
    return _lost_by_settling(old, effects, method) if isinstance(effects, LREffects) else None


def _lost_by_settling(old: Analysis, effects: LREffects, method: str) -> Sentence | None:
    """What the author's precedence rejected, whatever was chosen in the conflicts, is no loss of the fix."""
    table, names = old.lr_table(method), effects.grammar.names
    before, after = Rivalry(table, old.shortest), Rivalry(effects.table, effects.shortest)

    def matters(copies: bool, sentence: list[int]) -> bool:
        kinds = [table.grammar.by_name.get(names[token], UNKNOWN) for token in sentence]
        if UNKNOWN in kinds or before.machine.reductions([*kinds, END]) is not None:
            return True
        # Nor is a copy at fault for what was lost before, and still hangs on the conflicts that are left.
        return before.can_take(kinds) is not False and not (copies and after.can_take(sentence))

    known = set(_settlements(table).values())
    shapes = {how.shape for how in known}
    fresh = {cell: how.shape in shapes for cell, how in _settlements(effects.table).items() if how not in known}
    # Renamed copies may lose sentences too. They are many, so the other cells get a budget of their own.
    for copies in (False, True):
        cells = [cell for cell, copied in fresh.items() if copied == copies]
        if cells and (lost := effects.lost_by_precedence(cells, partial(matters, copies))) is not None:
            return tuple(names[token] for token in lost)
    return None


def still_lost(old: Analysis, table: LRTable | LL1Table, effect: Effect) -> bool:
    """A quick look at a rewritten grammar's LR table, before its text is made."""
    if effect.kind != "rejects" or not isinstance(table, LRTable):
        return False
    kinds = [table.grammar.by_name.get(old.grammar.names[token], UNKNOWN) for token in effect.sentence or ()]
    return Machine(table).reductions([*kinds, END]) is None


def _settlements(table: LRTable) -> dict[Cell, _Settlement]:
    grammar = table.grammar
    keys = [rule_key(grammar, rule) for rule in grammar.rules]
    words = [tuple(grammar.names[s] if grammar.is_terminal(s) else "" for s in rule.rhs) for rule in grammar.rules]
    return {
        Cell(state, found.terminal): _Settlement(
            keys[found.rule], (words[found.rule], grammar.names[found.terminal], found.outcome)
        )
        for state, own in table.resolutions.items()
        for found in own
        if state < table.size
    }


def differs_at_changes(old: Analysis, new: Analysis, method: str = "lalr") -> bool:
    """Whether a sentence through a rule that only one grammar has is missing from the other.

    In a large grammar, such sentences are far longer than any length that can be compared in full.
    """
    for ours, theirs in ((old, new), (new, old)):
        changed, items, machine = changed_rules(ours, theirs), Items(theirs.sets), _Parser(theirs, method).machine
        for rule in changed[:: len(changed) // MOST_CHANGES + 1]:
            with suppress(LimitError):
                names = [ours.grammar.names[t] for t in ours.shortest.through(rule)]
                kinds = [theirs.grammar.by_name.get(name, UNKNOWN) for name in names]
                taken = machine and machine.reductions([*kinds, END]) is not None  # much the quicker proof
                if not taken and Earley(items, kinds, CHANGE_WORK).root is None:
                    return True
    return False
