"""Lays tracks out on a grid. Rails run left to right, but for those with a sign that points back."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from grammar_tui.render.lines import width_of
from grammar_tui.render.railroad.tracks import Fork, Station, Track

ON, BACK, START, END = "→", "←", "╟", "╢"

Point = tuple[int, int]
Rail = Sequence[Point]  # its corners


class Scale(NamedTuple):
    frame: int  # rows above a name, and as many below
    padding: int  # columns that a station takes beside its name
    gap: int  # columns of rail around a station


BOXED, COMPACT, SMOOTH = Scale(1, 4, 1), Scale(0, 2, 1), Scale(1, 3, 2)


class Figure(NamedTuple):
    """It is entered in its first column, on the row `entry`, and left in its last, on the row `exit`."""

    width: int
    height: int
    entry: int
    exit: int
    key: Hashable = None
    station: Station | None = None
    inner: Sequence["Placed"] = ()
    rails: Sequence[Rail] = ()  # they go on under what is drawn over them
    signs: Sequence[tuple[int, int, str]] = ()


Placed = tuple[int, int, Figure]


def within(figure: Figure, rows: range) -> Iterator[Placed]:
    """The figures that reach into these rows, in reading order, each before those inside it."""
    stack = [(0, 0, figure)]
    while stack:
        x, y, figure = placed = stack.pop()
        yield placed
        if figure.inner:
            first, stop = rows.start - y, rows.stop - y
            stack += [(x + a, y + b, one) for a, b, one in reversed(figure.inner) if first - one.height < b < stop]


def alternatives(whole: Figure) -> Iterator[Placed]:
    """The tracks of a diagram's outermost fork."""
    x, _, body = whole.inner[0]
    return iter(whole.inner) if body.key is not None else ((x + a, y, track) for a, y, track in body.inner)


def laid_out(fork: Fork, room: int, scale: Scale) -> Figure:
    """Wider than the room only where a name and the brackets around it are."""
    margin = 1 + (len(fork.tracks) > 1) * scale.gap
    body = _choice(fork.tracks, room - 2 * margin, scale)
    last = body.width + 2 * margin - 1
    rails = [[(0, body.entry), (margin, body.entry)], [(last - margin, body.exit), (last, body.exit)]]
    signs = [(0, body.entry, START), (last, body.exit, END)]
    return Figure(last + 1, body.height, body.entry, body.exit, None, None, [(margin, 0, body)], rails, signs)


def _fork(fork: Fork, room: int, scale: Scale) -> Figure:
    # A rail of one fork must not touch that of the next, or they would be one junction.
    margins = [scale.gap + 1] * (fork.optional + fork.repeats)
    if margins and len(fork.tracks) == 1:
        margins[0] = 1  # a track begins with rail anyway
    figure = _choice(fork.tracks, room - 2 * sum(margins), scale)
    if fork.repeats:
        figure = _loop(figure, margins.pop(0), fork.note)
    if fork.optional:
        figure = _bypassed(figure, margins.pop(0))
    return Figure(*figure[:4], fork.key, *figure[5:])


def _loop(body: Figure, margin: int, note: str) -> Figure:
    sign = f"{BACK} {note} " if note else BACK
    last, low = max(body.width + 2 * margin - 1, len(sign) + 3), body.height
    _, _, entry, leave, *_ = body
    rails = [
        [(0, entry), (margin, entry)],
        [(margin + body.width - 1, leave), (last, leave)],
        [(last - 1, leave), (last, leave), (last, low), (0, low), (0, entry), (1, entry)],
    ]
    signs = [((last + 1 - len(sign)) // 2, low, sign)]
    return Figure(last + 1, low + 1, entry, leave, None, None, [(margin, 0, body)], rails, signs)


def _bypassed(body: Figure, margin: int) -> Figure:
    last, entry, leave = body.width + 2 * margin - 1, body.entry + 1, body.exit + 1
    rails = [
        [(0, entry), (margin, entry)],
        [(last - margin, leave), (last, leave)],
        [(-1, entry), (0, entry), (0, 0), (last, 0), (last, leave), (last + 1, leave)],
    ]
    return Figure(last + 1, body.height + 1, entry, leave, None, None, [(margin, 1, body)], rails, [(last // 2, 0, ON)])


def _choice(tracks: Sequence[Track], room: int, scale: Scale) -> Figure:
    if len(tracks) < 2:
        return _track(tracks[0], room, scale) if tracks else Figure(1, 1, 0, 0)
    figures = [_track(track, room - 2, scale) for track in tracks]
    last, top = max(figure.width for figure in figures) + 1, 0
    entry, leave = figures[0].entry, figures[0].exit
    left, right = [(-1, entry), (0, entry)], [(last, leave), (last + 1, leave)]
    inner: list[Placed] = []
    rails: list[Rail] = [[(0, entry), (1, entry)], [(figures[0].width, leave), (last, leave)]]
    for figure in figures:
        inner.append((1, top, figure))
        if top:
            into, out = top + figure.entry, top + figure.exit
            rails += [[*left, (0, into), (1, into)], [(figure.width, out), (last, out), *right]]
            left, right = [(0, into - 1)], [(last, out - 1)]
        top += figure.height
    return Figure(last + 1, top, entry, leave, None, None, inner, rails)


def _track(track: Track, room: int, scale: Scale) -> Figure:
    frame, padding, gap = scale
    if not track.stops:
        return Figure(3, 1, 0, 0, track.key, rails=[[(0, 0), (2, 0)]])
    spare = room - 2 * gap - 2 * (len(track.stops) > 1)
    figures = [
        Figure(width_of(stop.text) + padding, 2 * frame + 1, frame, frame, stop.key, stop)
        if isinstance(stop, Station)
        else _fork(stop, spare, scale)
        for stop in track.stops
    ]
    if len(figures) == 1 or sum(figure.width + gap for figure in figures) + gap <= room:
        return _row(figures, gap, track.key)
    rows: list[list[Figure]] = []
    used = 0
    for figure in figures:
        if not rows or used + figure.width > spare:
            rows.append([])
            used = 0
        rows[-1].append(figure)
        used += figure.width + gap
    return _wrapped([_row(row, gap, None) for row in rows], track.key)


def _row(figures: list[Figure], gap: int, key: Hashable) -> Figure:
    level = entry = 0
    for figure in figures:
        entry, level = max(entry, figure.entry - level), level + figure.exit - figure.entry
    x, level, height, start = gap, entry, 0, 0
    inner: list[Placed] = []
    rails: list[Rail] = []
    for figure in figures:
        top = level - figure.entry
        inner.append((x, top, figure))
        if not figure.station:
            rails.append([(start, level), (x, level)])
            start, level = x + figure.width - 1, top + figure.exit
        x, height = x + figure.width + gap, max(height, top + figure.height)
    rails.append([(start, level), (x - 1, level)])
    return Figure(x, height, entry, level, key, None, inner, rails)


def _wrapped(rows: list[Figure], key: Hashable) -> Figure:
    """One below the other, with a rail from the end of each back to the start of the next."""
    last, top = max(row.width for row in rows) + 1, 0
    inner: list[Placed] = []
    rails: list[Rail] = []
    signs = []
    for number, row in enumerate(rows):
        x = int(number > 0)
        inner.append((x, top, row))
        end, leave, low = x + row.width, top + row.exit, top + row.height
        if number + 1 < len(rows):
            into = low + 1 + rows[number + 1].entry
            rails.append([(end - 1, leave), (end, leave), (end, low), (0, low), (0, into), (1, into)])
            signs.append((end // 2, low, BACK))
        else:
            rails.append([(end - 1, leave), (last, leave)])
        top = low + 1
    return Figure(last + 1, top - 1, rows[0].entry, leave, key, None, inner, rails, signs)
