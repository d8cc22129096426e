"""Results as plain data: what `--format json` prints and the Python API returns."""

from collections.abc import Iterable
from itertools import islice

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.ambiguities import full_trees
from grammar_tui.explain.classes import classify
from grammar_tui.explain.steps import brief, error_message, rule_of
from grammar_tui.explain.why.lr import merged_states
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.forest import NONE
from grammar_tui.model.grammar import Grammar
from grammar_tui.parsing.trace import Ambiguity, Move, Trace
from grammar_tui.properties.sets import Sets
from grammar_tui.render.json.schema import (
    AmbiguityData,
    CheckData,
    ClassesData,
    ErrorData,
    ItemData,
    ParseData,
    SetsData,
    StateData,
    StatesData,
    StepData,
    WarningData,
)
from grammar_tui.tables.lr.table import LRTable

MOST_STACK_ENTRIES = 100


def terminal_names(grammar: Grammar, terminals: int) -> list[str]:
    return [grammar.names[terminal] for terminal in grammar.in_order(terminals)]


def check_data(analysis: Analysis, chosen: str, methods: Iterable[str]) -> CheckData:
    grammar, source = analysis.sets_for(chosen).grammar, analysis.source
    names = grammar.names
    found: dict[str, list[WarningData]] = {"warning": [], "note": []}
    obvious = [d for d in analysis.written.diagnostics if d.obvious]
    for d in sorted([*obvious, *analysis.diagnostics], key=lambda d: d.span.start):
        line, column = source.locate(d.span.start)
        found[d.severity].append(
            {"code": d.code, "symbol": d.symbol, "line": line, "column": column, "message": d.message}
        )
    verdicts = {method: analysis.verdict(method) for method in methods}
    return {
        "notation": grammar.notation,
        "start": names[grammar.start],
        "terminals": [names[t] for t in grammar.terminals],
        "nonterminals": [names[n] for n in grammar.nonterminals],
        "rules": [
            {
                "number": r.number,
                "lhs": names[r.lhs],
                "rhs": [names[s] for s in r.rhs],
                "line": grammar.line_of(r),
            }
            for r in grammar.rules[1:]
        ],
        "warnings": found["warning"],
        "notes": found["note"],
        "skipped": [
            {"line": source.line_of(span.start), "end_line": source.line_of(span.end - 1), "reason": reason}
            for span, reason in analysis.written.settings.skipped
        ],
        "reading": {guess.question: guess.answer for guess in analysis.written.settings.guesses},
        "methods": {method: {"ok": v.ok, **v.counts, "reason": v.reason} for method, v in verdicts.items()},
    }


def sets_data(sets: Sets) -> SetsData:
    grammar, names = sets.grammar, sets.grammar.names
    return {
        "nullable": [names[n] for n in grammar.nonterminals if n in sets.nullable],
        "first": {names[n]: terminal_names(grammar, sets.first[n]) for n in grammar.nonterminals},
        "follow": {names[n]: terminal_names(grammar, sets.follow[n]) for n in grammar.nonterminals},
        "predict": {str(r.number): terminal_names(grammar, sets.predict(r)) for r in grammar.rules[1:]},
    }


def table_with_states(analysis: Analysis, method: str) -> LRTable:
    if analysis.table(method).family != LRTable.family:
        advice = (
            "command; table lists its item sets" if method == "lrk" else "to list; choose an LR method such as lalr"
        )
        raise GrammarTuiError(f"the method {method} has no states {advice}")
    return analysis.lr_table(method)


def merges(analysis: Analysis, method: str) -> list[list[int]]:
    if method != "lalr":
        raise GrammarTuiError("only lalr merges LR(1) states")
    return merged_states(analysis.lr_table("lalr").automaton, analysis.lr_table("lr1").automaton)


def states_data(analysis: Analysis, method: str, merged: bool = False) -> StatesData:
    table = table_with_states(analysis, method)
    automaton, grammar = table.automaton, table.grammar
    states: list[StateData] = []
    lists: dict[int, list[str]] = {}
    for state in range(table.size):
        found = automaton.item_set(state)
        items: list[ItemData] = [
            {"rule": rule.number, "dot": dot, "kernel": index < len(automaton.kernels[state])}
            for index, (rule, dot) in enumerate(map(automaton.items.split, found))
        ]
        for item, mask in zip(
            items, automaton.item_lookaheads(state, found) if automaton.lookaheads else (), strict=False
        ):
            item["lookaheads"] = lists.get(mask) or lists.setdefault(mask, terminal_names(grammar, mask))
        moves = sorted(automaton.transitions(state).items(), key=lambda move: move[1])
        transitions = {grammar.names[symbol]: target for symbol, target in moves if target < table.size}
        states.append({"number": state, "items": items, "transitions": transitions})
    for entry, originals in zip(states, merges(analysis, method) if merged else (), strict=False):
        entry["merges"] = originals
    return {"method": method, "states": states}


def parse_data(trace: Trace, steps: bool = False) -> ParseData:
    grammar, tokens = trace.grammar, trace.tokens
    names = tokens.names(grammar)
    errors: list[ErrorData] = []
    for error in trace.errors:
        line, column = tokens.source.locate(tokens.span(error.position).start)
        errors.append(
            {
                "position": error.position,
                "line": line,
                "column": column,
                "expected": terminal_names(grammar, error.expected),
                "message": error_message(trace, error),
                "cause": error.diagnosis.cause if error.diagnosis else "unknown",
                "advice": error.diagnosis.advice if error.diagnosis else "",
                "in_progress": [open_rule._asdict() for open_rule in error.in_progress],
                "repairs": [
                    [[verb, grammar.names[n] if verb == "insert" else names[n]] for verb, n in repair]
                    for repair in error.repairs
                ],
            }
        )
    data: ParseData = {
        "method": trace.method,
        "accepted": trace.accepted,
        "tokens": names,
        "by_name": tokens.by_name,
        "rules": trace.rules,
        "errors": errors,
        "conflict_steps": list(trace.forks),
    }
    if trace.trees is not None:
        data["trees"] = trace.trees
    if trace.method == "allstar":
        data["ambiguities"] = [_ambiguity_data(trace, ambiguity) for ambiguity in trace.ambiguities]
        data["unread"] = len(trace.unread)
    if tokens.notes:
        data["notes"] = list(tokens.notes)
    if trace.is_sentence:
        data["is_sentence"] = True
    if trace.stopped:
        data["stopped"] = trace.stopped
    if steps:
        data["steps"] = [_step_data(trace, step) for step in range(len(trace))]
    return data


def _ambiguity_data(trace: Trace, ambiguity: Ambiguity) -> AmbiguityData:
    line, column = trace.tokens.source.locate(trace.tokens.span(ambiguity.position).start)
    data: AmbiguityData = {
        "position": min(ambiguity.position, len(trace.tokens)),
        "line": line,
        "column": column,
        "step": None if ambiguity.step == NONE else ambiguity.step,
        "rule": ambiguity.taken,
        "other_rule": None if ambiguity.other == NONE else ambiguity.other,
        "within": ambiguity.within[0],
    }
    if ambiguity.trees:
        data["tree"], data["other_tree"] = full_trees(trace, ambiguity)
    return data


def _step_data(trace: Trace, step: int) -> StepData:
    cells = list(islice(trace.stack(trace.tops[step]), MOST_STACK_ENTRIES))[::-1]
    data: StepData = {
        "move": Move(trace.moves[step]).name.lower(),
        "action": brief(trace, step, expanded=True),
        "rule": rule_of(trace, step),
        "position": trace.positions[step],
        "stack": [trace.grammar.names[trace.symbols[cell]] for cell in cells],
    }
    if trace.has_states:
        data["states"] = [trace.states[cell] for cell in (trace.belows[cells[0]] if cells else 0, *cells)]
    return data


def classes_data(analysis: Analysis) -> ClassesData:
    return {"classes": {key: {"ok": v.ok, **v.counts, "reason": v.reason} for key, _, v in classify(analysis)}}
