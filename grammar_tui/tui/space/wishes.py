"""What the main pages would like. Each looks at a sample at most, and none at the current step."""

from typing import NamedTuple

from grammar_tui.render.grammar import sets_in_columns
from grammar_tui.render.lines import width
from grammar_tui.render.trace import History
from grammar_tui.render.tree import drawn, node_count
from grammar_tui.render.written import WrittenList
from grammar_tui.tui.state.session import Session


class Wish(NamedTuple):
    """The columns and lines in which nothing would be cut."""

    width: int
    height: int
    tabs: int = 0  # the columns that show every tab, which matter less


MODEST = Wish(22, 3)
PLENTY = Wish(90, 40)  # for what will scroll anyway
SAMPLE = 30
SMALL_TREE = 150  # nodes


def for_rules(session: Session) -> Wish:
    if not (session.sets and session.analysis):
        return MODEST
    rules, remarks = session.sets.grammar.rules, len(session.analysis.diagnostics)
    if len(rules) > 2 * SAMPLE:
        return Wish(64, PLENTY.height)
    listing = WrittenList(session.sets.grammar)
    widths = [width(listing.line(entry)) + (2 if listing.placing else 0) for entry in range(len(listing.rules))]
    rows = sum(1 + size // 64 for size in widths) if listing.placing else len(rules)
    return Wish(min(max(*widths, 36 if remarks else 0), 64), rows + 3 * remarks)


def for_sets(session: Session) -> Wish:
    sets = session.sets
    if sets is None:
        return MODEST
    rows = len(sets.grammar.nonterminals)
    lines = sets_in_columns(sets, 60) if rows <= SAMPLE else None
    return Wish(max(map(width, lines)) + 2, len(lines)) if lines else Wish(50, min(3 * rows, 12))


def for_table(session: Session) -> Wish:
    """With room for the states and the conflicts, which share its pane."""
    if session.family is None or session.view in ("chart", "choices"):
        return PLENTY
    grid = session.family.grid
    if len(grid.columns) > 2 * SAMPLE or len(grid.rows) > 4 * SAMPLE:
        return PLENTY
    size = grid.label_width + sum(grid.widths[column] + 2 for column in grid.columns) + 4
    least = Wish(66, 16) if session.problems else Wish(48, 10)
    return Wish(max(size, least.width), max(min(len(grid.rows) + 1, PLENTY.height), least.height))


def for_stepper(session: Session) -> Wish:
    trace = session.trace
    if trace is None or len(trace) > 10 * SAMPLE:
        return Wish(130, PLENTY.height)
    history = History(trace, 130)
    widest = max(width(history.line(step)) for step in range(0, len(trace), len(trace) // 8 + 1))
    return Wish(max(widest + 8, 72), min(max(len(trace), 6) + (10 if trace.errors else 7), PLENTY.height))


def for_tree(session: Session) -> Wish:
    if session.navigator is None:
        return MODEST
    forests = session.navigator.forests
    if len(forests.trace) <= 2 * SMALL_TREE and node_count(last := forests.at(forests.last)) <= SMALL_TREE:
        lines = drawn(last)
        widest = max(map(width, lines), default=0) + 4
        if widest <= PLENTY.width:
            return Wish(widest, min(len(lines), PLENTY.height))
    return Wish(52, PLENTY.height)  # an outline
