"""The driver of ALL(*). Its trace is the leftmost derivation that the walk found."""

from bisect import bisect_left
from itertools import accumulate

from grammar_tui.lexing.tokens import MOST_ENDS, UNKNOWN, Tokens
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import NONE, integers
from grammar_tui.model.progress import report
from grammar_tui.model.words import count, shorten, visible
from grammar_tui.parsing.allstar.network import network_of
from grammar_tui.parsing.allstar.recogniser import Recogniser
from grammar_tui.parsing.allstar.rivals import rivals
from grammar_tui.parsing.allstar.viability import Viability
from grammar_tui.parsing.allstar.walk import Choice, EndlessWalk, Walk
from grammar_tui.parsing.drivers.run import MOST_IN_PROGRESS
from grammar_tui.parsing.expected import name_expected
from grammar_tui.parsing.trace import Move, RunOptions, Trace
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.cell_table import NoTable


def run_allstar(table: NoTable, tokens: Tokens, options: RunOptions) -> Trace:
    trace = Trace(table.grammar, "allstar", tokens, top_down=True)
    try:
        _run(trace, options)
    except EndlessWalk as endless:
        if table.verdict.ok:
            raise LimitError("the parse passes the limit on rules applied without reading a token") from None
        name = table.grammar.labels[endless.symbol]
        trace.stop(trace.push(0, table.grammar.start), 0, f"{name} derives itself, and would be expanded for ever")
        trace.undecided = True
    return trace


def _run(trace: Trace, options: RunOptions) -> None:
    grammar, kinds = trace.grammar, list(trace.tokens.kinds)
    network = network_of(grammar)
    recogniser, whole = Recogniser(network), frozenset({network.root.last})
    for ends, spare in _endings(network.sets, grammar.end_token in kinds[-1:]):
        text = kinds + [grammar.end_token] * ends
        if columns := recogniser.columns(text, whole, spare):
            _accept(trace, Viability(recogniser, text, columns), options)
            return
    reached, kernel = recogniser.read(kinds)
    # ANTLR reads on while any rule can, and only then may stop short of the end.
    stops = grammar.conventions.accepts_prefix and recogniser.is_complete(kernel) and kinds[reached] != UNKNOWN
    columns = recogniser.columns(kinds[:reached], whole if stops else kernel)
    assert columns
    viability = Viability(recogniser, kinds[:reached], columns)
    if stops:
        _accept(trace, viability, options)
        _note_unread(trace)
        return
    try:
        walk = Walk(viability).run(network.root.first, stop=reached)
    except EndlessWalk:  # nothing tells how deep an indirect left recursion goes, so no step is shown
        walk = Walk(viability)
    top, _ = _record(trace, walk.derivation(range(len(walk.rules))), walk.position)
    error = trace.fail(top, walk.position, recogniser.expected(kernel))
    error.position, error.in_progress = reached, walk.open[:MOST_IN_PROGRESS]
    name_expected(error, network.sets, recogniser.awaited(kernel))


def _endings(sets: Sets, given: bool) -> list[tuple[int, int]]:
    """How many end tokens to add to a text, and how many of those may be left over, in the order to try.

    ANTLR prefers a way that matches EOF to one that merely stops. But if a rule calls the start rule, its lookahead
    expects more after that, and finds only the way that stops.
    """
    grammar = sets.grammar
    if not any(rule.number for rule, _ in grammar.uses[grammar.end_token]):
        return [(0, 0)]
    if given:
        return [(MOST_ENDS, MOST_ENDS)]
    uses = grammar.uses[grammar.start]
    called = any(rule.number and sets.is_useful(rule) and (dot or rule.lhs != grammar.start) for rule, dot in uses)
    return [(MOST_ENDS, MOST_ENDS - 1), (0, 0)][:: -1 if called else 1]


def _accept(trace: Trace, viability: Viability, options: RunOptions) -> None:
    start = viability.network.root.first
    walk = own = Walk(viability).run(start)
    found = rivals(own)
    trace.tree = options.tree % (len(found) + 1)
    if trace.tree:
        rival = found[trace.tree - 1]
        walk = Walk(viability, {rival.choice.decision: rival.path}).run(start)
    _, steps = _record(trace, walk.derivation(range(len(walk.rules))), NONE)
    trace.record(Move.ACCEPT, 0, 0, min(walk.position, len(trace.tokens)))
    # A decision that the other tree does not come to has no step there.
    made = {choice.decision: choice for choice in walk.choices}
    wrapped = sorted(walk.operators)
    before = [0, *accumulate(len(walk.operators[node]) for node in wrapped)]

    def step_of(choice: Choice) -> int:
        above = len(walk.operators.get(choice.node, ())) - choice.operators
        return steps[choice.node + before[bisect_left(wrapped, choice.node)] + above]

    for choice, _, ambiguity in found:
        step = step_of(made[choice.decision]) if choice.decision in made else NONE
        trace.ambiguities.append(ambiguity._replace(step=step))
    trace.forks = dict(sorted((one.step, [one.taken, one.other]) for one in trace.ambiguities if one.step != NONE))


def _note_unread(trace: Trace) -> None:
    tokens, start = trace.tokens, trace.tokens.starts[trace.unread[0]]
    line, column = tokens.source.locate(start)
    text = visible(shorten(" ".join(tokens.source.text[start : start + 200].split()), 40))
    note = f"The start rule ends at {line}:{column}, with no EOF, and leaves {count(len(trace.unread), 'token')} unread"
    if (note := f"{note}: “{text}”.") not in tokens.notes:
        tokens.notes.append(note)


def _record(trace: Trace, derivation: list[int], stop: int) -> tuple[int, list[int]]:
    """Until the stack is empty or `stop` tokens are read. Returns its top, and the step of each rule."""
    symbols, belows, terminals = trace.symbols, trace.belows, trace.grammar.terminal_count
    bodies = [rule.rhs[::-1] for rule in trace.grammar.rules]
    top, position, rules = trace.push(0, trace.grammar.start), 0, iter(derivation)
    steps, predictions, length = integers(), list[int](), len(trace.tokens)
    while top and position != stop:
        if symbols[top] < terminals:
            steps.extend((Move.MATCH, 0, top, position))
            top, position = belows[top], min(position + 1, length)
            continue
        if not len(predictions) & 4095:
            report("steps", len(steps) // 4)
        predictions.append(len(steps) // 4)
        steps.extend((Move.PREDICT, rule := next(rules), top, position))
        top = belows[top]
        for symbol in bodies[rule]:
            belows.append(top)
            top = len(symbols)
            symbols.append(symbol)
    trace.states.extend([NONE] * (len(symbols) - len(trace.states)))
    trace.moves.extend(steps[::4].tolist())
    for column, by_step in enumerate((trace.arguments, trace.tops, trace.positions), 1):
        by_step.extend(steps[column::4])
    return top, predictions
