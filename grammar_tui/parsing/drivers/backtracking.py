"""Depth-first search for a parse, top-down or by shifting and reducing. Every dead end and return is a step."""

from collections.abc import Callable

from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.model.grammar import Rule
from grammar_tui.model.progress import report
from grammar_tui.parsing.drivers.charts import reject
from grammar_tui.parsing.trace import SHIFT_CHOICE, Move, RunOptions, Trace
from grammar_tui.properties.digraph import cycles
from grammar_tui.properties.sets import Sets
from grammar_tui.properties.shortest import Shortest
from grammar_tui.tables.cell_table import NoTable

MAX_STEPS = 200_000

# From a top and a position: the choices in order, or the reason why this is a dead end. No choices is success.
Choices = Callable[[int, int], list[int] | str]


def _search(trace: Trace, top: int, choices_at: Choices) -> Trace:
    untried: list[tuple[int, list[int]]] = []  # steps, with the choices left there
    position, retry = 0, None
    while len(trace) < MAX_STEPS:
        step = len(trace)
        if not step & 1023:
            report("steps", step)
        choices = retry or choices_at(top, position)
        retry = None
        if isinstance(choices, str):
            if not untried:
                reject(trace, top, position, why=f"{choices}, and no choice is left to go back to")
                return trace
            back, retry = untried.pop()
            trace.notes[step] = choices
            trace.record(Move.RETURN, back, top, position)
            top, position = trace.tops[back], trace.positions[back]
        elif not choices:
            trace.record(Move.ACCEPT, 0, top, position)
            return trace
        else:
            if len(choices) > 1:
                untried.append((step, choices[1:]))
            top, position = trace.apply(choices[0], top, position)
    trace.stop(top, position, f"the search passes the limit of {MAX_STEPS:,} steps")
    trace.undecided = True
    return trace


def run_top_down(table: NoTable, tokens: Tokens, options: RunOptions) -> Trace:
    grammar, sets = table.grammar, Sets(table.grammar)
    trace = Trace(grammar, "topdown", tokens, top_down=True)
    length = Shortest(sets, error_length=1).length
    recursive = {symbol for loop in cycles(sets.left_corners) for symbol in loop}
    needs = [0]  # by cell: the fewest tokens that the stack from there down derives

    def choices_at(top: int, position: int) -> list[int] | str:
        for cell in range(len(needs), len(trace.belows)):
            needs.append(needs[trace.belows[cell]] + length[trace.symbols[cell]])
        symbol, token = trace.symbols[top], tokens.label(grammar, position)
        if not top:
            return [] if position == len(tokens) else f"the form is finished, but {token} is left"
        if grammar.is_terminal(symbol):
            matches = position < len(tokens) and symbol == tokens.kind(position)
            return [SHIFT_CHOICE] if matches else f"{grammar.labels[symbol]} does not match {token}"
        if symbol in recursive and needs[top] > len(tokens) - position:
            return (
                f"left recursion in {grammar.labels[symbol]} would descend for ever, and the form already needs "
                "more tokens than remain"
            )
        return [rule.number for rule in sets.rules_of[symbol]]

    return _search(trace, trace.push(0, grammar.start), choices_at)


def run_bottom_up(table: NoTable, tokens: Tokens, options: RunOptions) -> Trace:
    grammar = table.grammar
    trace = Trace(grammar, "bottomup", tokens, top_down=False)
    ending: dict[tuple[int, ...], list[Rule]] = {}
    for rule in Sets(grammar).useful_rules[1:]:
        ending.setdefault(rule.rhs[-1:], []).append(rule)

    def choices_at(top: int, position: int) -> list[int] | str:
        if position == len(tokens) and trace.holds_only_start(top):
            return []
        rules = [*ending.get((trace.symbols[top],), ()), *ending.get((), ())]
        choices = sorted(rule.number for rule in rules if trace.ending(top, len(rule.rhs)) == rule.rhs)
        if position < len(tokens) and tokens.kinds[position] != UNKNOWN:
            choices.append(SHIFT_CHOICE)
        return choices or "no rule fits the stack, and nothing can be shifted"

    return _search(trace, 0, choices_at)
