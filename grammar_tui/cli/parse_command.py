"""parse: one input's verdict, trace and tree."""

import sys
from collections.abc import Iterator

from grammar_tui.cli.output import remark, screen_width, show, show_file, show_json
from grammar_tui.cli.request import Request
from grammar_tui.engine.methods import METHODS, method_named
from grammar_tui.engine.texts import run_text
from grammar_tui.explain.ambiguities import ambiguity_reasons, first_of_each_kind
from grammar_tui.explain.failures.diagnosing import diagnose
from grammar_tui.explain.steps import error_message, error_reasons, fork_note, tree_words
from grammar_tui.explain.why.runs import cause_reasons
from grammar_tui.lexing.tokens import EXAMPLE
from grammar_tui.model.diagnostics import Diagnostic
from grammar_tui.model.source import Source
from grammar_tui.model.words import count
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.parsing.trace import RunOptions, Trace, decided
from grammar_tui.render.charts import chart_lines
from grammar_tui.render.export import formats
from grammar_tui.render.export.sexp import sexp
from grammar_tui.render.export.tree_svg import tree_svg
from grammar_tui.render.grammar import diagnostic_lines
from grammar_tui.render.json import results
from grammar_tui.render.lines import Line, Piece, wrapped
from grammar_tui.render.reasons import reason_lines
from grammar_tui.render.trace import History
from grammar_tui.render.tree import final_tree_lines
from grammar_tui.render.versus import lockstep_lines

MOST_STEPS = 100  # printed without --steps
STEPS_BEFORE, STEPS_AFTER = 15, 4  # an error
MOST_ERRORS = 5  # whose steps are printed
MOST_TREE_STEPS = 1000


def parse(request: Request) -> int:
    analysis, text = request.analysis, request.input
    if text is None:
        text = Source(EXAMPLE, analysis.example(request.method))
        remark(f"no --input was given, so this example is parsed: {text.text}")
    options = RunOptions(recover=request.arguments.recover, tree=request.arguments.tree - 1)
    trace = diagnose(analysis, decided(run_text(analysis, request.method, text, options)))
    for message in filter(None, [*trace.tokens.notes, fork_note(trace)]):
        remark(message)
    if request.json:
        show_json(results.parse_data(trace, request.arguments.steps))
    elif request.arguments.format in formats.TABLE_FORMATS:
        show_file(formats.tabulated(formats.trace_rows(trace), request.arguments.format))
    elif request.arguments.format == "sexp":
        show_file(sexp(trace) if trace.accepted else "")
        show(_error_lines(trace), sys.stderr)
    elif request.arguments.format == "svg":
        show_file(tree_svg(StepForests(trace)))
        show(_error_lines(trace), sys.stderr)
    elif request.exporting:
        show_file(
            (formats.tree_dot if request.arguments.format == "dot" else formats.tree_forest)(StepForests(trace).forest)
        )
    elif request.arguments.versus:
        other = run_text(analysis, method_named(request.arguments.versus).key, text, options)
        show(lockstep_lines([trace, other], screen_width()))
    else:
        _show_run(trace, request.arguments.steps)
    return 0 if trace.accepted else 1


def _error_lines(trace: Trace) -> Iterator[Line]:
    for error in trace.errors:
        found = Diagnostic("error", "parse", error_message(trace, error), trace.tokens.span(error.position))
        yield from diagnostic_lines(trace.tokens.source, found)
        yield from reason_lines(trace.grammar, [*cause_reasons(error), *error_reasons(trace, error)], screen_width())


def _ambiguity_lines(trace: Trace, size: int) -> Iterator[Line]:
    if listed := first_of_each_kind(trace)[:MOST_ERRORS]:
        yield from reason_lines(trace.grammar, (r for index in listed for r in ambiguity_reasons(trace, index)), size)
        rest = len(trace.ambiguities) - len(listed)
        more = f"And {rest:,} more, which --format json lists. " * bool(rest)
        yield from ([], [Piece(f"{more}--tree {listed[0] + 2} gives that tree whole.", "dim")], [])


def _stretches(trace: Trace, all_steps: bool) -> list[range]:
    """The steps to print: all of a short run, and of a long one those around its first errors, or its end."""
    if all_steps or len(trace) <= MOST_STEPS:
        return [range(len(trace))]
    found: list[range] = []
    for step in [error.step for error in trace.errors[:MOST_ERRORS]] or [len(trace) - 1]:
        first, last = max(step - STEPS_BEFORE, 0), min(step + STEPS_AFTER, len(trace) - 1)
        if found and first <= found[-1].stop:
            first = found.pop().start
        found.append(range(first, last + 1))
    return found


def _show_run(trace: Trace, all_steps: bool) -> None:
    size, stretches = screen_width(), _stretches(trace, all_steps)
    whole = len(stretches[0]) == len(trace)
    verdict = Piece("accepted", "good") if trace.accepted else Piece("rejected", "bad")
    sizes = f"{count(len(trace.tokens), 'token')}, {count(len(trace), 'step')}"
    show([[verdict, Piece(f" by {METHODS[trace.method].title}: {sizes}")], *_error_lines(trace), []])
    show(_ambiguity_lines(trace, size))
    if trace.chart and whole:
        show([*chart_lines(trace), []])
    else:
        history = History(trace, size)
        show([history.title()])
        for steps in stretches:
            show([*[[Piece("…", "dim")]] * bool(steps.start), *map(history.line, steps)])
        hint = f"{sum(map(len, stretches))} of {len(trace):,} steps; --steps shows them all"
        show([[]] if whole else [[Piece(hint, "dim")], []])
    show([[Piece(tree_words(trace), "heading")], []] if trace.trees or trace.chart or trace.ambiguities else [])
    short = len(trace.tokens if trace.grammar.conventions.characters else trace) <= MOST_TREE_STEPS
    if whole or (trace.accepted and short):
        show(final_tree_lines(trace, size))
    elif trace.accepted:
        show([[Piece("--format sexp prints the tree.", "dim")]])
    if trace.accepted and whole:
        order = "leftmost derivation" if trace.top_down else "rightmost derivation, backwards"
        show([[], *wrapped([Piece(f"rules ({order}): ", "dim"), Piece(" ".join(map(str, trace.rules)))], size, 2)])
