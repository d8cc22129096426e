"""Which drills there are, and which of them suit a table and a run."""

from collections.abc import Iterator

from grammar_tui.engine.methods import METHODS
from grammar_tui.families.family import Family
from grammar_tui.parsing.trace import Move, Trace
from grammar_tui.practice.cells import cell_questions
from grammar_tui.practice.moves import handle_questions, move_questions
from grammar_tui.practice.sets import set_questions
from grammar_tui.practice.sitting import Question
from grammar_tui.practice.states import state_questions
from grammar_tui.properties.sets import Sets

DRILLED = ("ll1", "lr0", "slr", "lalr", "lr1", "ielr", "precedence", "operator")
MOST_RULES, MOST_STATES, MOST_STEPS = 60, 150, 400


def drills_for(family: Family | None, trace: Trace | None) -> dict[str, str]:
    """Their titles, by key."""
    found = {"sets": "Fill in nullable, FIRST and FOLLOW"}
    if family is None or family.table.method not in DRILLED or family.states > MOST_STATES:
        return found
    method = family.table.method
    title = METHODS[method].title
    if family.lr:
        found["states"] = f"Build the {'LR(1)' if method == 'lr1' else 'LR(0)'} states: closures and transitions"
    if method == "ielr":  # its states are split by lookaheads that no one works out by hand
        del found["states"]
    found["table"] = f"Fill in the {title} table"
    if trace and len(trace) <= MOST_STEPS and trace.moves[0] != Move.STOP:
        found["moves"] = f"Call each move of the {title} parse, with the table"
        found["unaided"] = f"Call each move of the {title} parse, without the table"
        if trace.accepted and not trace.top_down and method != "operator":
            found["handle"] = "Mark each handle"
    return found


def why_fewer(method: str, family: Family | None, trace: Trace | None) -> str:
    """Why some drills are not on offer, if that is so."""
    if method not in DRILLED:
        return f"No table or parse drills for {METHODS[method].title}"
    if family is None:
        return "No table or parse drills: the table could not be built"
    if family.states > MOST_STATES:
        return f"No table or parse drills: {family.states:,} states, limit {MOST_STATES}"
    if not trace or trace.moves[0] == Move.STOP:
        return "No parse drills: this method makes no move on the input"
    if len(trace) > MOST_STEPS:
        return f"No parse drills: the input takes {len(trace):,} steps, limit {MOST_STEPS}"
    if not (trace.accepted or trace.top_down or method == "operator"):
        return "No handles to mark: the input is rejected"
    return ""


def questions_of(drill: str, sets: Sets, family: Family | None, trace: Trace | None) -> Iterator[Question]:
    if drill == "sets":
        return set_questions(sets)
    assert family
    if drill == "table":
        return cell_questions(family)
    if drill == "states":
        assert family.lr
        return state_questions(family.lr)
    assert trace
    return (handle_questions if drill == "handle" else move_questions)(family, trace)
