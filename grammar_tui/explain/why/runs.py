"""Answers about one run: an error, or an entry of the stack."""

from grammar_tui.explain.facts import Answer, Reason, StateFact, StepFact, heading
from grammar_tui.explain.steps import cell_of, error_reasons, in_words, is_abridged
from grammar_tui.explain.why.lr import cite
from grammar_tui.model.citing import place_key
from grammar_tui.model.forest import NONE
from grammar_tui.model.words import visible
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.parsing.trace import ParseError, Trace
from grammar_tui.tables.lr.table import LRTable

_CAUSES = {
    "lexer": "the lexer",
    "conflict": "a conflict",
    "precedence": "a precedence declaration",
    "text": "the text",
    "unknown": "not known",
}


def cause_reasons(error: ParseError) -> list[Reason]:
    found = error.diagnosis
    return [heading(f"Cause: {_CAUSES[found.cause]}"), Reason(found.advice)] if found else []


def about_error(trace: Trace, step: int) -> Answer:
    error, grammar = trace.errors[trace.arguments[step]], trace.grammar
    line, column = trace.tokens.source.locate(trace.tokens.span(error.position).start)
    reasons = [Reason(in_words(trace, step), kind="bad"), *cause_reasons(error), *error_reasons(trace, error)]
    if is_abridged(error):
        reasons += [heading("All that could have come"), Reason(grammar.spell(grammar.in_order(error.expected)))]
    if cell := cell_of(trace, step):
        reasons.append(Reason("Why the table has nothing for this token", link=cell))
    return Answer(f"Error at line {line}, column {column}", reasons)


def about_entry(forests: StepForests, table: LRTable | None, cell: int) -> Answer:
    trace, node = forests.trace, forests.nodes[cell]
    reasons = [heading("The text that it covers")]
    reasons += [
        Reason(visible(line.expandtabs(4)) or " ") for line in (forests.covered_text(cell, 1200) or "ε").split("\n")
    ]
    if node != NONE and (step := forests.forest.steps[node]) != NONE:
        reasons.append(Reason(f"Step {step + 1:,} deals with it.", link=StepFact(step)))
    if table:
        state = trace.states[cell]
        reasons.append(Reason(f"The kernel of its state, {state}", kind="heading", link=StateFact(state)))
        split = table.automaton.items.split
        places = {place_key(table.grammar, *split(item)): item for item in table.automaton.kernels[state]}
        reasons += [cite(table.automaton, "", item) for item in places.values()]
    return Answer(f"{trace.grammar.labels[trace.symbols[cell]]} on the stack", reasons)
