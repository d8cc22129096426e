"""A nonterminal's diagram as a file: text or SVG."""

from collections.abc import Sequence
from difflib import get_close_matches

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.words import listing, visible
from grammar_tui.render.export import svg
from grammar_tui.render.lines import plain
from grammar_tui.render.railroad.figures import BACK, ON, SMOOTH, START, laid_out, within
from grammar_tui.render.railroad.text import diagram_lines
from grammar_tui.render.railroad.tracks import Diagram, diagram_of

COLUMNS = 110
ROW, MARGIN, TITLE, RADIUS = 13, 20, 30, 8.5  # pixels

Spot = tuple[float, float]


def nonterminal_named(grammar: Grammar, name: str) -> int:
    """By its name, or as the file spells it. A template is found by its bare name too."""
    names: dict[str, int] = {}
    for symbol in grammar.nonterminals:
        own = grammar.symbols[symbol]
        for spelling in (own.label, own.spelling, own.name.strip("<>"), own.name.partition("{")[0]):
            names.setdefault(spelling or own.name, symbol)
    names |= {grammar.names[symbol]: symbol for symbol in grammar.nonterminals}
    if name in names:
        return names[name]
    if name in grammar.by_name or name in grammar.labels:
        raise GrammarTuiError(f"{visible(name)} is a terminal, so it has no rule to draw")
    known = [grammar.labels[symbol] for symbol in grammar.nonterminals if not grammar.symbols[symbol].helper]
    near = [other for other in known if other.lower() == name.lower()] or get_close_matches(name, known)
    hint = f"did you mean {listing(near, 'or')}?" if near else f"the grammar has {listing(known)}"
    raise GrammarTuiError(f"there is no rule named {visible(name)}; {hint}")


def railroad(grammar: Grammar, symbol: int, form: str) -> str:
    if form not in ("text", "svg"):
        raise GrammarTuiError(f"the format of a picture is text or svg, not {visible(form)}")
    diagram = diagram_of(grammar, symbol)
    if form == "svg":
        return _svg(diagram)
    return "".join(plain(line).rstrip() + "\n" for line in diagram_lines(diagram, COLUMNS))


def _spot(column: float, row: float) -> Spot:
    return MARGIN + column * svg.CELL, MARGIN + TITLE + row * ROW


def _at(x: float, y: float) -> str:
    return f"{svg.number(x)} {svg.number(y)}"


def _towards(corner: Spot, other: Spot) -> str:
    """Where the bend ends. Two bends share an upright stretch."""
    (x, y), rise = corner, (other[1] - corner[1]) / 2
    return _at(x + max(min(other[0] - x, RADIUS), -RADIUS), y + max(min(rise, RADIUS), -RADIUS))


def _rounded(spots: Sequence[Spot]) -> str:
    bends = (
        f"L{_towards(corner, before)}Q{_at(*corner)} {_towards(corner, after)}"
        for before, corner, after in zip(spots, spots[1:], spots[2:], strict=False)
    )
    return f"M{_at(*spots[0])}{''.join(bends)}L{_at(*spots[-1])}"


def _sign(x: float, y: float, sign: str) -> list[str]:
    if sign[0] not in (ON, BACK):
        beside = -4 if sign == START else 4
        return [f'<path d="M{_at(x, y - 8)}v16m{beside} 0v-16" stroke="{svg.INK}" stroke-width="1.5"/>']
    way, note = 1 if sign == ON else -1, sign[1:].strip()
    arrow = f'<path d="M{_at(x + 4 * way, y)}l{-8 * way} -4v8z"/>'
    if not note:
        return [arrow]
    ground = svg.box(x + 8, y - 6, svg.text_width(note) + 4, 12, "white", attributes='stroke="none"')
    return [arrow, ground, svg.label(x + 10 + svg.text_width(note) / 2, y - 1, note, attributes='font-size="12"')]


def _svg(diagram: Diagram) -> str:
    whole = laid_out(diagram.fork, COLUMNS, SMOOTH)
    rails, over = [], []
    for x, y, figure in within(whole, range(whole.height)):
        rails += [_rounded([_spot(x + a, y + b) for a, b in rail]) for rail in figure.rails]
        for a, b, sign in figure.signs:
            over += _sign(*_spot(x + a, y + b), sign)
        if station := figure.station:
            (left, top), size = _spot(x - 0.5, y), figure.width * svg.CELL
            fill, radius = (svg.TERMINAL_FILL, ROW) if station.terminal else (svg.NONTERMINAL_FILL, 0)
            over += [
                svg.box(left, top, size, 2 * ROW, fill, radius),
                svg.label(left + size / 2, top + ROW, station.text),
            ]
    path = f'<path d="{"".join(rails)}" fill="none" stroke="{svg.INK}" stroke-width="1.5" stroke-linecap="round"/>'
    title = svg.label(MARGIN - 4, MARGIN + 4, diagram.title, "start", 'font-weight="bold"')
    right, bottom = _spot(whole.width - 1, whole.height - 1)
    wide = max(right, MARGIN + svg.text_width(diagram.title)) + MARGIN
    return svg.document(wide, bottom + MARGIN, diagram.title, [title, path, *over])
