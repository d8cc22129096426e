"""Questions about a language: its sentences, an ambiguous one, a file of expected verdicts."""

import random
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.texts import run_text
from grammar_tui.explain.ambiguities import ambiguity_reasons
from grammar_tui.explain.conflicts.explorer import explain
from grammar_tui.explain.conflicts.kinds import problems
from grammar_tui.explain.conflicts.model import Explanation
from grammar_tui.explain.conflicts.problems import only_ranks
from grammar_tui.explain.facts import Reason
from grammar_tui.lexing.tokens import EXAMPLE
from grammar_tui.model.diagnostics import LimitError, SourceError
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import count
from grammar_tui.parsing.trace import RunOptions, decided
from grammar_tui.properties.language import Comparison, compare, shortest_sentences

MAX_SENTENCES = 100_000
DEFAULT_LENGTH = 12
MOST_CELLS = 3  # of each problem, searched for an ambiguity
MOST_TRIED = 50  # of the shortest sentences, parsed in search of one
MANY_RULES = 2_000  # whose conflicts take long to sort, so random sentences are tried first
TRIED_WORK = 1_000_000  # strings made to list them


def sentences(analysis: Analysis, number: int, length: int | None = None, seed: int | None = None) -> list[list[int]]:
    """The shortest, or with a seed, random ones."""
    if number > MAX_SENTENCES or (length or 0) > MAX_SENTENCES:
        raise LimitError(f"the limit is {MAX_SENTENCES:,} sentences, of as many tokens")
    if seed is None:
        return list(shortest_sentences(analysis.sets, number, length))
    chance, least, found = random.Random(seed), analysis.shortest.length[analysis.grammar.start], []
    for done in range(number if length is None or least <= length else 0):
        report("sentences", done)
        found.append(analysis.shortest.random_sentence(chance, length or min(least, 1000) + DEFAULT_LENGTH)[0])
    return found


def ambiguous_sentence(analysis: Analysis) -> tuple[Analysis, Explanation | None, bool]:
    """Of the rules alone. Returns their analysis, an ambiguity if one is found, and whether the answer is sure."""
    bare = analysis.without_precedence()
    cells = [cell for problem in problems(bare.lr_table("lalr")) for cell in problem.cells[:MOST_CELLS]]
    for cell in cells:
        if (found := explain(bare, "lalr", cell)).cause == "ambiguous":
            return bare, found, True
    return bare, None, not cells or bool(bare.verdict("ielr").ok or bare.verdict("lrk").ok)


class PassedOver(NamedTuple):
    tokens: list[int]
    derivations: list[list[int]]
    reasons: list[Reason]


def passed_over(analysis: Analysis) -> tuple[PassedOver | None, bool]:
    """A sentence with a tree that ALL(*) passes over, and whether the answer is sure. Ranked operators make none."""
    with suppress(LimitError):
        tried = list(shortest_sentences(analysis.sets, MOST_TRIED, budget=TRIED_WORK))
        if tried and len(analysis.grammar.rules) > MANY_RULES:
            tried += sorted(sentences(analysis, 4 * MOST_TRIED, seed=0), key=len)
        if found := _first_with_two_trees(analysis, tried):
            return found, True
    table = analysis.lr_table("lalr")
    rows = [[cell for cell in problem.cells if not only_ranks(table, cell)] for problem in problems(table)]
    explained = (explain(analysis, "lalr", cell) for row in rows for cell in row[:MOST_CELLS])
    found = _first_with_two_trees(analysis, (one.examples[0].tokens for one in explained if one.cause == "ambiguous"))
    return found, bool(found or not any(rows) or analysis.verdict("ielr").ok or analysis.verdict("lrk").ok)


def _first_with_two_trees(analysis: Analysis, candidates: Iterable[list[int]]) -> PassedOver | None:
    for sentence in candidates:
        text = Source(EXAMPLE, analysis.names.write(sentence))
        if (trace := run_text(analysis, "allstar", text, RunOptions())).ambiguities:
            other = run_text(analysis, "allstar", text, RunOptions(tree=1))
            return PassedOver(sentence, [list(trace.rules), list(other.rules)], ambiguity_reasons(trace, 0)[1:])
    return None


def compared(first: Analysis, second: Analysis, length: int | None) -> tuple[Comparison, str]:
    """With a sentence about the result. Without a length, it goes as far as its budget allows."""
    pair = (first, second)
    least = min(min(one.shortest.length[one.grammar.start] for one in pair), 1000)
    found = compare(first.sets, second.sets, length if length is not None else max(DEFAULT_LENGTH, least + 4))
    if found.witness is not None:
        owner, other = pair[found.side], pair[1 - found.side]
        sentence = owner.grammar.spell(found.witness) if found.text is None else f"“{found.text}”"
        return found, f"in {owner.source.name} but not in {other.source.name}: {sentence}"
    if found.cut_short and length is not None:
        raise LimitError(f"the languages agree up to {count(found.length, 'token')}, but {found.cut_short}")
    return found, f"the languages agree on every sentence of up to {count(found.length, 'token')}"


class Case(NamedTuple):
    line: int
    expected: bool
    text: str
    accepted: bool
    by_name: bool
    notes: list[str]  # on how the input was read


def run_suite(analysis: Analysis, method: str, suite: Source) -> list[Case]:
    """Each line is `accept INPUT` or `reject INPUT`. Blank lines and those that begin with # are skipped."""
    cases: list[Case] = []
    for number, line in enumerate(suite.lines, 1):
        match = re.fullmatch(r"(?i)\s*(?:(accept|reject)(?::\s*|\s+|$)(.*)|#.*|)", line)
        if match is None:
            start = suite.line_starts[number - 1]
            raise SourceError(suite, Span(start, start + 1), "begin each line with accept or reject, then the input")
        if match[1]:
            report("inputs", len(cases))
            trace = decided(run_text(analysis, method, Source(suite.name, match[2]), RunOptions()))
            cases.append(
                Case(
                    number,
                    match[1].lower() == "accept",
                    match[2],
                    trace.accepted,
                    trace.tokens.by_name,
                    trace.tokens.notes,
                )
            )
    if not cases:
        raise SourceError(suite, Span(0, 0), "no inputs; write lines such as  accept id + id")
    return cases
