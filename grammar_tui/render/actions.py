"""One row of an LR table, with its cells grouped by action."""

from collections.abc import Iterator

from grammar_tui.explain.facts import Cell, Link, RuleFact, StateFact
from grammar_tui.model.bits import mask_of
from grammar_tui.model.citing import places_of
from grammar_tui.model.words import count
from grammar_tui.render.grid import SETTLED_MARK
from grammar_tui.render.lines import SPACE, Line, Piece, near_dot, role_of, rule_line, symbol_piece, width, wrapped
from grammar_tui.tables.lr.actions import Action
from grammar_tui.tables.lr.table import LRTable

SHIFT = Action("shift")  # to whichever state
INDENT = 1
MOST_AROUND_HELPER = 44


def _action_words(table: LRTable, action: Action) -> Line:
    if action.kind == "reduce":
        number = Piece(f"reduce {action.target}", "reduce heading", RuleFact(action.target))
        grammar, line = table.grammar, rule_line(table.grammar, action.target)
        places = places_of(grammar, action.target)
        if places and places[0].bracket:  # it is the helper that is reduced, not the rule around it
            helper = symbol_piece(grammar, grammar.rules[action.target].lhs)
            return [number, SPACE, helper, Piece(" in ", "dim"), *near_dot(line, MOST_AROUND_HELPER)]
        return [number, SPACE, *line]
    if action.kind == "shift" and action != SHIFT:
        return [Piece(f"shift {action.target}", "heading", Link(StateFact(action.target)))]
    return [Piece("error, by %nonassoc" if action.kind == "error" else action.kind, "heading")]


def _choices(table: LRTable, actions: tuple[Action, ...]) -> Line:
    words = [piece for action in actions for piece in (Piece(" or ", "dim"), *_action_words(table, action))][1:]
    return [Piece("✗ conflict: ", "bad"), *words] if len(actions) > 1 else words


def cell_words(table: LRTable, cell: Cell) -> Line:
    """What the parser does there."""
    state, symbol = cell.row, cell.column
    if table.grammar.is_terminal(symbol):
        words = _choices(table, tuple(table.actions(state, symbol))) or [Piece("error", "bad")]
    else:
        target = table.automaton.goto(state, symbol)
        words = [Piece("no goto" if target is None else f"goto {target}", "heading")]
    return [piece._replace(fact=None) for piece in words]


def _entry(table: LRTable, cell: Cell, target: int | None = None, mark: str = "", role: str = "") -> Line:
    """The symbol has a cell on each side for brackets."""
    grammar = table.grammar
    name = Piece(f" {grammar.labels[cell.column]}{mark} ", role or role_of(grammar, cell.column), cell)
    return [name] if target is None else [name, Piece(str(target), "link", Link(StateFact(target))), SPACE]


def _flowed(entries: list[Line], size: int) -> Iterator[Line]:
    line, used = [Piece(" " * INDENT)], INDENT
    for entry in entries:
        needed = width(entry)
        if used + needed > size and used > INDENT:
            yield line
            line, used = [Piece(" " * INDENT)], INDENT
        line += entry
        used += needed
    yield line


def action_lines(table: LRTable, state: int, size: int, asked: int | None = None) -> Iterator[Line]:
    """Conflicts come first, and then the smallest groups. The symbol `asked` is listed although its cell is empty."""
    groups: dict[tuple[Action, ...], list[Line]] = {}
    settled = mask_of(resolution.terminal for resolution in table.resolutions.get(state, ()))
    for terminal in table.grammar.in_order(table.filled(state)):
        actions = table.actions(state, terminal)
        target = actions[0].target if actions[0].kind == "shift" else None
        mark = SETTLED_MARK * (settled >> terminal & 1)
        role = "conflict" if len(actions) > 1 else "settled" if mark else ""
        key = tuple(SHIFT if action.kind == "shift" else action for action in actions)
        groups.setdefault(key, []).append(_entry(table, Cell(state, terminal), target, mark, role))
    gotos = [_entry(table, Cell(state, symbol), target) for symbol, target in table.gotos(state).items()]
    sizes = f"  acts on {count(table.filled(state).bit_count(), 'terminal')}, and has {count(len(gotos), 'goto')}"
    yield [Piece(f"State {state}", "link", Link(StateFact(state))), Piece(sizes, "dim")]
    if asked is not None:
        yield [Piece("nothing", "bad"), Piece("  on ", "dim"), *_entry(table, Cell(state, asked))]
    ordered = sorted(groups.items(), key=lambda group: (len(group[0]) == 1, len(group[1])))
    titled = [(_choices(table, actions), entries) for actions, entries in ordered]
    for title, entries in titled + [([Piece("goto", "heading")], gotos)] * bool(gotos):
        together = [*title, Piece("  on", "dim"), *(piece for entry in entries[:size] for piece in entry)]
        if width(together) <= size:
            yield together
        else:
            yield from wrapped(
                [*title, Piece(f"  on\xa0these\xa0{len(entries):,}" if entries[1:] else "  on", "dim")], size, 4
            )
            yield from _flowed(entries, size)
