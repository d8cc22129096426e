"""Tries each candidate: reads the changed file, rebuilds its table, and compares it with the old."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Literal, NamedTuple, TypeVar

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.conflicts.effects import spread
from grammar_tui.explain.conflicts.explorer import effect_of, examples_at, explorable
from grammar_tui.explain.conflicts.model import Effect, Problem
from grammar_tui.explain.conflicts.problems import stops_menhir
from grammar_tui.explain.fixes.behaviour import (
    changed_nodes,
    differences,
    differs_at_changes,
    lost_sentence,
    still_lost,
)
from grammar_tui.explain.fixes.candidates import Candidate, rewrite_candidate, settlements
from grammar_tui.explain.fixes.edges import keeps_edges
from grammar_tui.explain.fixes.probes import probes, rule_key
from grammar_tui.explain.fixes.reading_back import Misread, read_back, reread, with_expect
from grammar_tui.explain.fixes.search import Node, Search
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.progress import collector_paused, report
from grammar_tui.notation.editing.outline import applied
from grammar_tui.notation.editing.syntax import Syntax
from grammar_tui.notation.registry import syntax_of
from grammar_tui.properties.language import compare
from grammar_tui.properties.sets import Sets
from grammar_tui.properties.shortest import Shortest
from grammar_tui.transform.conflict_rewrites import stratify
from grammar_tui.transform.rewriter import Rewriter

COMPARED_TOKENS = 10  # beyond the shortest sentence
COMPARISON_BUDGET = 250_000
EXACT_SHARE = 5  # a rewrite that keeps the language by construction is compared with this part of the budget
# By whether the grammar is large: the rewrites to offer, and those to read back for it.
MOST_OFFERED, MOST_READ = {False: 3, True: 1}, {False: 8, True: 3}
LARGE = 100  # rules
HUGE = 5000  # states
MOST_REMEMBERED = 6  # results of checks
T = TypeVar("T")
_STRONGER = {"ll1": ("slr", "lalr", "ielr"), "lr0": ("slr", "lalr", "ielr"), "slr": ("lalr", "ielr"), "lalr": ("ielr",)}


@dataclass
class Fix:
    title: str
    text: str  # the whole new file
    before: int
    after: int
    notes: list[str] = field(default_factory=list)
    compared: int | None = None  # the length up to which the languages agree; None if the rules are the same
    method: str | None = None  # where the fix is to use another
    kind: Literal["cure", "silence"] = "cure"
    lost: tuple[str, ...] | None = None  # the terminals' names, of a sentence that a silence leaves rejected
    exact: bool = True  # it keeps the language by construction
    adapt: tuple[int, ...] = ()  # for advice, the lines of actions that must be changed by hand
    idle: tuple[int, ...] = ()  # the lines of actions that run later, or not at all
    rank: tuple[int, ...] = ()


class Trials(NamedTuple):
    fixes: list[Fix]  # those that leave the grammar with fewer conflicts, the best first
    failed: list[str]  # the titles of the others
    advice: tuple[Fix, ...] = ()  # those that would, once some actions are adapted


def try_fixes(analysis: Analysis, method: str, problem: Problem, effort: int = 1, first_only: bool = False) -> Trials:
    """With `first_only`, the search ends at the first rewrite that cures."""
    with collector_paused():
        examples = [e.tokens for cell in spread(problem.cells, 4) for e in examples_at(analysis, method, cell)]
        effect = effect_of(analysis, method, problem)
        bench = _Bench(analysis, method, [*examples, *filter(None, [effect.sentence])], effect)
        ranked = any(bench.syntax.grammar.symbols[cell.column].precedence for cell in problem.cells)
        large = len(analysis.grammar.rules) > LARGE
        if table := explorable(analysis, method).lr:
            bench.try_all(islice(settlements(bench.syntax, table, problem), 1 if table.size > HUGE else None), ranked)
        search = Search(analysis, method, bench.syntax, problem, effect)
        bench.try_all(bench.rewrites(search, effort, large or first_only), ranked)
        fixes, failed, advice = bench.trials()
        # No method removes an ambiguity, and on a large grammar it takes long to hear that.
        methods = [] if large and effect.kind == "groups" else _stronger(analysis, method, bench.syntax)
        return Trials(fixes + methods, [*failed, *search.failed], advice)


def stratified(analysis: Analysis) -> Trials:
    """The fix for the clashes of a simple-precedence matrix."""
    bench, rewriter = _Bench(analysis, "precedence", [], None), Rewriter(analysis.grammar)
    stratify(rewriter)
    bench.try_all([rewrite_candidate("stratify", bench.syntax, rewriter)], False)
    return bench.trials()


class _Bench:
    def __init__(self, old: Analysis, method: str, examples: list[list[int]], effect: Effect | None) -> None:
        self.old, self.method, self.verdict = old, method, old.table(method).verdict
        if ("syntax", method) not in old.remembered:
            old.remembered["syntax", method] = syntax_of(old.sets_for(method).grammar)
        self.syntax: Syntax = old.remembered["syntax", method]
        self.examples, self.effect = examples, effect
        self.found: list[Fix] = []
        self.failed: list[str] = []
        self.texts = {old.source.text}

    def _once(self, key: Hashable, work: Callable[[], T]) -> T:
        """One large rewrite may cure several problems in a row, and its language need not be checked for each."""
        known: dict[Hashable, T] = self.old.remembered.setdefault(("checks", self.method), {})
        known[key] = result = known.pop(key) if key in known else work()
        if len(known) > MOST_REMEMBERED:
            del known[next(iter(known))]
        return result

    def trials(self) -> Trials:
        found = sorted(self.found, key=lambda fix: fix.rank)
        advice = [fix for fix in found if fix.adapt and fix.kind == "cure"]
        return Trials([fix for fix in found if not fix.adapt], self.failed, tuple(advice[:1]))

    def rewrites(self, search: Search, effort: int, sparing: bool) -> Iterator[Candidate]:
        """It looks at what has become of those before, to know when there are enough."""
        sets, read = self.old.sets_for(self.method), 0
        best: Node | None = None
        shortest = self.old.shortest if sets is self.old.sets else Shortest(sets)
        for node in search.results(effort):
            if best and (node.left or len(node.moves) > len(best.moves)):
                return
            if best and len({move.family or move.title for move in (node.moves[0], best.moves[0])}) == 1:
                continue
            if node.left and self.effect and still_lost(self.old, node.part.table, self.effect):
                continue
            new = node.part.sets.grammar
            rules = ("edges", *(rule_key(new, rule) for rule in new.rules))
            if not (
                node.rewriter.exact
                or self._once(rules, partial(keeps_edges, shortest, node.part.sets, node.part.table))
            ):
                self.failed.append(f"{node.title} (it loses sentences)")
                continue
            candidate = rewrite_candidate(node.title, self.syntax, node.rewriter)
            if candidate.adapt and any(fix.adapt and fix.kind == "cure" for fix in self.found):
                continue
            yield candidate._replace(
                size=node.size, whole=not node.left, regroups=any(move.regroups for move in node.moves)
            )
            cures = sum(fix.kind == "cure" and fix.compared is not None and not fix.adapt for fix in self.found)
            read, best = read + 1, best or (node if cures and not node.left else None)
            search.satisfied = best is not None
            if (cures >= MOST_OFFERED[sparing] and not (node.favoured and node.left)) or read >= MOST_READ[
                sparing
            ] * effort:
                return

    def try_all(self, proposed: Iterable[Candidate], ranked: bool) -> None:
        """`ranked` says that the conflict's tokens have a declared precedence, which a fix should respect."""
        for candidate in proposed:
            report("fixes tried", len(self.texts))
            if candidate.objection:
                self.failed.append(f"{candidate.title} ({candidate.objection})")
            elif candidate.text not in self.texts:
                self.texts.add(candidate.text)
                try:
                    fix = self._tried(candidate)
                except Misread as fault:
                    self.failed.append(f"{candidate.title} ({misread(candidate, fault)})")
                    continue
                except LimitError:
                    fix = None
                if fix:
                    worse = (fix.kind != "cure", _loses(fix), ranked and candidate.regroups, bool(fix.idle))
                    fix.rank = (*worse, fix.after, candidate.size)
                    self.found.append(fix)
                else:
                    self.failed.append(candidate.title)

    def _tried(self, candidate: Candidate) -> Fix | None:
        old, method = self.old, self.method
        key = (candidate.text, candidate.adapt, candidate.rules is None)
        new, notes = self._once(("read", *key), partial(read_back, old, self.syntax, candidate))
        verdict = new.table(method).verdict
        text = with_expect(new, method, self.verdict) if verdict.conflicts < self.verdict.conflicts else None
        # Lark shifts in a conflict with a shift, but refuses a grammar with two reductions in a cell.
        clashes = [found.counts.get("reduce_reduce", 0) for found in (self.verdict, verdict)]
        if text is None or (self.syntax.has_priorities and clashes[0] == 0 < clashes[1]):
            return None
        if verdict.counts.get("false_conflicts", 0) > self.verdict.counts.get("false_conflicts", 0):
            return None  # the file's own tool would make a wrong parser of it
        if stops_menhir(new.table(method)) and not stops_menhir(old.table(method)):
            return None
        fix = Fix(candidate.title, text, self.verdict.conflicts, verdict.conflicts)
        fix.exact, fix.adapt, fix.idle = candidate.exact, candidate.adapt, candidate.idle
        if candidate.rules:
            length = min(old.shortest.length[old.grammar.start], 100) + COMPARED_TOKENS
            budget = COMPARISON_BUDGET // (EXACT_SHARE if candidate.exact else 1)
            comparison = self._once((budget, *key), partial(compare, old.sets, new.sets, length, budget))
            if comparison.witness is not None or self._once(
                ("changes", *key), partial(differs_at_changes, old, new, method)
            ):
                if compare(Sets(candidate.rules), new.sets, comparison.length, budget).witness is not None:
                    raise Misread("it has another language than was meant")
                return None
            fix.compared = comparison.length
        changes, dropped = differences(old, new, method, probes(old, self.examples))
        fix.notes = [*changes, *candidate.notes, *changed_nodes(old, new), *notes]
        if self.effect:
            fix.lost = dropped or lost_sentence(old, new, method, self.effect, candidate.whole)
            unproved = not candidate.rules and self.effect.kind == "unknown"
            fix.kind = "silence" if fix.lost is not None or unproved else "cure"
        return fix


def _loses(fix: Fix) -> bool:
    return any("no longer" in note for note in fix.notes)


def misread(candidate: Candidate, fault: Misread) -> str:
    """A bug of ours. The other fixes are still worth showing."""
    return f"internal error, please report it: {fault}"


def _stronger(analysis: Analysis, method: str, syntax: Syntax) -> list[Fix]:
    before, text = analysis.table(method).verdict.conflicts, analysis.source.text
    for other in _STRONGER.get(method, ()):
        verdict = analysis.verdict(other)
        if verdict.ok or (verdict.ok is not None and method != "ll1" and verdict.conflicts < before):
            if other == "ielr" and (edits := syntax.select_method(other)):
                text = applied(text, edits)
                text = with_expect(reread(analysis, text), other, analysis.table(method).verdict) or text
            return [Fix(f"use {METHODS[other].title}", text, before, verdict.conflicts, method=other)]
    return []
