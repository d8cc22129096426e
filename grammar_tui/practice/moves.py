"""Questions on a run: the next move, and the handle."""

import re
from collections.abc import Iterator

from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.facts import Reason, StepFact
from grammar_tui.explain.steps import brief, cell_of, handle_size, in_words
from grammar_tui.families.family import Family
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.words import count
from grammar_tui.parsing.trace import SHIFT_CHOICE, Move, Trace
from grammar_tui.practice import answers
from grammar_tui.practice.cells import cell_reasons
from grammar_tui.practice.sitting import Mistake, Question

_HOW = {
    True: "expand 3 (a rule's number, or the rule itself), match, accept or error",
    False: "shift, reduce 3 (a rule's number, or the rule itself), accept or error",
}


def move_questions(family: Family, trace: Trace) -> Iterator[Question]:
    return (_move(family, trace, step) for step in range(len(trace)) if trace.moves[step] <= Move.ERROR)


def _why(family: Family, trace: Trace, step: int) -> list[Reason]:
    cell = cell_of(trace, step)
    return [Reason(f"The move: {in_words(trace, step)}."), *(cell_reasons(family, cell) if cell else ())]


def _hint(trace: Trace, step: int) -> str:
    grammar, top = trace.grammar, trace.tops[step]
    ahead = trace.tokens.label(grammar, trace.positions[step])
    if trace.has_states:
        place = f"This is state {trace.states[top]}, before {ahead}."
        return f"{place} Does the stack end in a right side whose left side belongs here, with {ahead} after it?"
    if trace.top_down:
        name = grammar.labels[trace.symbols[top] if top else 0]
        return f"{name} is on top and {ahead} is next. A terminal must match; a nonterminal needs a rule for {ahead}."
    what = "terminal" if trace.method == "operator" else "symbol"
    return f"Relate the top {what} to {ahead}: ⋖ and ≐ shift, and ⋗ reduces back to the last ⋖."


def _same_rule(trace: Trace, one: int, other: int) -> bool:
    """An operator-precedence parser does not tell nonterminals apart."""
    grammar = trace.grammar
    first, second = ([min(s, grammar.terminal_count) for s in grammar.rules[rule].rhs] for rule in (one, other))
    return first == second if trace.method == "operator" else one == other


def _move(family: Family, trace: Trace, step: int) -> Question:
    grammar, move, argument = trace.grammar, Move(trace.moves[step]), trace.arguments[step]
    applies = move in (Move.REDUCE, Move.PREDICT)

    def mark(typed: str) -> Mistake | None:
        kind, number = answers.move(grammar, typed, max(trace.symbols[trace.tops[step]], 0) if trace.top_down else None)
        choice = SHIFT_CHOICE if kind == Move.SHIFT else number if kind in (Move.REDUCE, Move.PREDICT) else None
        if kind == move and applies and number is not None and _same_rule(trace, number, argument):
            return None
        if kind == move == Move.MATCH and number not in (None, trace.symbols[trace.tops[step]]):
            return Mistake("It is a match, but of another terminal.")
        if kind == move == Move.SHIFT and argument >= 0 and number not in (None, argument):
            return Mistake("It is a shift, but to another state. Plain shift will do.")
        if kind == move and not applies:
            return None
        if choice in trace.forks.get(step, ()):
            raise GrammarTuiError("the table allows that too, for this is a conflict, but the run takes another move")
        return Mistake(
            f"The right kind of move, but another rule. {_hint(trace, step)}" if kind == move else _hint(trace, step)
        )

    right = brief(trace, step, expanded=True).replace("predict", "expand", move == Move.PREDICT)
    if applies and [rule[1:3] for rule in grammar.rules].count(grammar.rules[argument][1:3]) > 1:
        right = f"{right.split()[0]} {argument}"  # the rule has a twin
    text = "What is the next move?"
    return Question(
        text,
        _HOW[trace.top_down],
        mark,
        right,
        lambda: _why(family, trace, step),
        StepFact(step),
        (StepFact(step),),
        step,
    )


def form_at(trace: Trace, step: int) -> tuple[list[int], range]:
    """The sentential form at a reduction, and the places of its handle."""
    stack = [trace.symbols[cell] for cell in trace.stack(trace.tops[step])][::-1]
    rest = trace.tokens.kinds[trace.positions[step] : len(trace.tokens)]
    return [*stack, *rest], range(len(stack) - handle_size(trace, step), len(stack))


def handle_questions(family: Family, trace: Trace) -> Iterator[Question]:
    """Each stands at the step after the last reduction, since the shifts would show where the handle ends."""
    shown = 0
    for step in range(len(trace)):
        if trace.moves[step] == Move.REDUCE:
            yield _handle(family, trace, step)._replace(step=shown)
            shown = step + 1


def _places(trace: Trace, form: list[int], typed: str) -> range | None:
    """None for symbols that are nowhere in the form."""
    grammar = trace.grammar
    if found := re.fullmatch(r"(?:ε|eps|epsilon|empty) +after +([0-9]{1,6})", typed):
        return range(int(found[1]), int(found[1]))
    found = re.fullmatch(r"([0-9]{1,6})(?: *(?:-|–|\.\.|to) *([0-9]{1,6}))?", typed)
    if found and typed not in grammar.labels:
        if not 1 <= int(found[1]) <= int(found[2] or found[1]) <= len(form):
            raise GrammarTuiError(f"the places run from 1 to {len(form)}")
        return range(int(found[1]) - 1, int(found[2] or found[1]))
    symbols = answers.sequence(grammar, typed)
    starts = [n for n in range(len(form) + 1) if form[n : n + len(symbols)] == symbols]
    if starts[1:]:
        raise GrammarTuiError(f"that is in several places; say which, as in {'3-3' if symbols else 'eps after 2'}")
    return range(starts[0], starts[0] + len(symbols)) if starts else None


def _handle(family: Family, trace: Trace, step: int) -> Question:
    grammar, rule = trace.grammar, trace.grammar.rules[trace.arguments[step]]
    form, handle = form_at(trace, step)

    def mark(typed: str) -> Mistake | None:
        given = _places(trace, form, typed)
        if given is None:
            return Mistake("Those symbols do not stand side by side in the form.")
        if (given.start, given.stop) == (handle.start, handle.stop):
            return None
        if all(list(other.rhs) != form[given.start : given.stop] for other in grammar.rules[1:]):
            return Mistake("A handle is the whole right side of some rule.")
        if given.stop == handle.stop:
            return Mistake("It ends there, but begins elsewhere.")
        side = "left" if given.stop > handle.stop else "right"
        return Mistake(f"That is a right side, but not the one to reduce now. The handle ends further {side}.")

    def why() -> list[Reason]:
        text = f"With {count(handle.stop, 'symbol')} on the stack, the parser reduces by this rule:"
        return [Reason(text, rule.number), *_why(family, trace, step)[1:]]

    return Question(
        f"Mark the handle that the {METHODS[trace.method].title} parser reduces next.",
        "Its symbols, its places such as 3-5, or if it is empty: eps after 2",
        mark,
        f"{handle.start + 1}-{handle.stop}" if handle else f"ε after {handle.start}",
        why,
        StepFact(step),
        (StepFact(step),),
    )
