"""Drawings are read back as a person would: find the boxes, and follow each wire to its arrowhead."""

import re
import unicodedata
from xml.etree import ElementTree

import pytest

import grammar_tui
from grammar_tui.explain.facts import ItemFact, StateFact
from grammar_tui.explain.lessons import LESSONS, lesson
from grammar_tui.render.drawing.automata import StateGraphs, along
from grammar_tui.render.drawing.layout import lay_out
from grammar_tui.render.drawing.scenes import Stage
from grammar_tui.render.drawing.text import drawn_lines
from grammar_tui.render.lines import plain
from grammar_tui.tui.pages.drawings.automaton import AutomatonPage
from tests.harness.driver import debug
from tests.harness.support import read, thorough
from tests.oracles.reference import as_bnf, random_rules

EXPR = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n"
WIDE = "S -> " + " | ".join(f"k{n} X" for n in range(60)) + "\nX -> x | y X\n"
SVG = "{http://www.w3.org/2000/svg}"
N, S, W, E = (0, -1), (0, 1), (-1, 0), (1, 0)
ARMS = {
    glyph: arms
    for glyphs, arms in [
        ("─━╼╾", {W, E}),
        ("│┃╽╿", {N, S}),
        ("╭┏┍┎", {S, E}),
        ("╮┓┑┒", {S, W}),
        ("╰┗┕┖", {N, E}),
        ("╯┛┙┚", {N, W}),
        ("├┝┞┟┠┡┢┣", {N, S, E}),
        ("┤┥┦┧┨┩┪┫", {N, S, W}),
        ("┬┭┮┯┰┱┲┳", {W, E, S}),
        ("┴┵┶┷┸┹┺┻", {W, E, N}),
        ("┼┽┾┿╀╁╂╃╄╅╆╇╈╉╊╋", {N, S, W, E}),
    ]
    for glyph in glyphs
}
NFA, SUBSETS, MERGING, PREFIX = list(LESSONS)[2:]


class Reading:
    """`arrows` holds (source, label, target), by title or else by first row; `rows`, the text that each leaves from."""

    def __init__(self, lines):
        text = lines.splitlines() if isinstance(lines, str) else list(map(plain, lines))
        text = ["".join(c + "\0" * (unicodedata.east_asian_width(c) == "W") for c in row) for row in text]
        self.grid = [row.ljust(max(map(len, text)) + 2) for row in text]
        self.owner, self.frames, self.arrows, self.rows, self.heavy, exits = {}, {}, [], {}, set(), []
        for y, row in enumerate(self.grid):
            for top in re.finditer(r"(?=(┌─[^┐]*┐|╔═[^╗]*╗|┏━(?: [^━]+ )?━*┓))", row):
                exits += self._box(top.start(), y, top.start() + len(top[1]) - 1)
            for chip in re.finditer(r"(\[(\d+)\]|\+\d+ more)[^─━│┃║╢┤┨╭╮╰╯]*", row):
                if (chip.start(), y) not in self.owner:
                    self.owner[chip.start(), y] = chip[2]
                    exits += [(chip[2], "", chip.end(), y, E)] * (chip.start() == 0)
        for source, words, x, y, way in exits:
            self.arrows.append(arrow := (source, *self._follow(x, y, way)))
            self.rows[arrow] = words
            if self.grid[y][x] in "━┓┛":
                self.heavy.add(arrow)

    def _box(self, left, top, right):
        grid, bottom = self.grid, top + 1
        while bottom < len(grid) and grid[bottom][left] in "│┃║┤┨╢" and grid[bottom][right] in "│┃║├┠╟":
            bottom += 1
        if bottom in (top + 1, len(grid)) or grid[bottom][left] + grid[bottom][right] not in ("└┘", "┗┛", "╚╝"):
            return
        name = grid[top][left + 1 : right].strip("─━═ ").removesuffix(" ✗ conflict")
        name = name or grid[top + 1][left + 1 : right].strip()
        self.frames[name] = grid[top][left]
        for y in range(top + 1, bottom):
            self.owner |= {(x, y): name for x in range(left, right + 1)}
            words = grid[y][left + 1 : right].strip()
            yield from [(name, words, left - 1, y, W)] * (grid[y][left] in "┤┨╢")
            yield from [(name, words, right + 1, y, E)] * (grid[y][right] in "├┠╟")

    def _follow(self, *start):
        """All branches are walked, and exactly one may end in an arrowhead."""
        heads, todo, seen = set(), [start], set()
        while todo:
            x, y, way = step = todo.pop()
            if (
                step in seen
                or (x, y) in self.owner
                or (re.match(r"(\[\d|\+\d+ more)", self.grid[y]) and self._chip(x, y))
            ):
                continue
            seen.add(step)
            glyph, back = self.grid[y][x], (-way[0], -way[1])
            if glyph not in ARMS:
                ahead = self.grid[y][x:] if way == E else self.grid[y][x::-1]
                found = way in (W, E) and re.match(rf"([^─━]+)[─━]{'▶' if way == E else '◀'}", ahead)
                assert found, "\n".join([f"a wire ends at {x}, {y}", *self.grid])
                heads.add((found[1][:: way[0]].replace("\0", ""), self.owner[x + way[0] * found.end(), y]))
            else:
                assert back in ARMS[glyph] or ARMS[glyph] == {N, S}
                onward = ARMS[glyph] - {back} if back in ARMS[glyph] else {way}
                todo += [(x + dx, y + dy, (dx, dy)) for dx, dy in onward]
        assert len(heads) == 1, "\n".join(self.grid)
        return heads.pop()

    def _chip(self, x, y):
        return not set(self.grid[y][: x + 1]) & set(ARMS)


def transitions(table):
    moves = ((s, *move) for s in range(table.size) for move in table.automaton.transitions(s).items())
    return sorted((str(source), table.grammar.labels[symbol], str(target)) for source, symbol, target in moves)


@pytest.mark.parametrize("seeds", [range(40), thorough(range(40, 700))])
def test_every_arrow_is_a_transition_and_leaves_from_its_item(seeds):
    for seed in seeds:
        table = read(as_bnf(random_rules(seed))).lr_table(("lr0", "lalr", "lr1")[seed % 3])
        graphs, expected = StateGraphs.of(table), transitions(table)
        graphs.closures = seed % 4 > 0
        if graphs.is_small:
            lit = set(expected[seed % 3 :: 3])
            emphasis = along([0])._replace(edges={(int(a), int(b)) for a, _, b in lit})
            found = Reading(drawn_lines(lay_out(graphs.whole()), emphasis))
            assert sorted(found.arrows) == expected, seed
            assert all(not words or f"• {label}" in words for (_, label, _), words in found.rows.items())
            assert {int(name) for name, corner in found.frames.items() if corner == "╔"} == set(table.clashes)
            assert found.heavy == lit
        state = seed % table.size
        found = Reading(drawn_lines(lay_out(graphs.around(state, 77))))
        near = {arrow for arrow in expected if str(state) in arrow[::2]}
        assert {a for a in found.arrows if a[0]} <= near
        assert set(found.arrows) == near or None in (a[0] for a in found.arrows)


def test_what_is_cut_around_a_state_is_counted_and_the_stack_is_kept():
    table = read(WIDE).lr_table("lalr")
    graphs, expected = StateGraphs.of(table), transitions(table)
    last = table.automaton.goto(0, table.grammar.labels.index("k59"))
    lines = drawn_lines(lay_out(graphs.around(0, 77, keep=[last])))
    arrows = Reading(lines).arrows
    assert ("0", "k59", str(last)) in arrows
    assert f"+{61 - len(arrows)} arrows" in plain(lines[-1])
    crowded = table.automaton.goto(last, table.grammar.labels.index("x"))
    lines = drawn_lines(lay_out(graphs.around(crowded, 77, keep=[last])))
    named = [arrow for arrow in Reading(lines).arrows if arrow[0]]
    assert (str(last), "x", str(crowded)) in named
    assert set(named) <= set(expected)
    assert f"+{61 - len(named)} more" in "".join(map(plain, lines))


def test_wide_characters_keep_the_wires_in_line():
    text = "式 -> 式 加 項 | 項\n項 -> 左 式 右 | 数\n"
    assert sorted(Reading(grammar_tui.loads(text).draw()).arrows) == transitions(read(text).lr_table("lalr"))


def test_svg_has_each_transition_and_keeps_names_as_text():
    text = """S -> '<script>' S '&amp;' | '"/><g' | ']]>' | '\x01\ufffe' S\n"""
    root = ElementTree.fromstring(grammar_tui.loads(text).draw(format="svg"))
    assert {e.tag.removeprefix(SVG) for e in root.iter()} <= {"svg", "title", "rect", "path", "g", "text", "tspan"}
    words = "".join(root.itertext())
    assert all(name in words for name in ("<script>", "&amp;", '"/><g', "]]>"))
    drawn = [(e.get("data-from"), e.get("data-to")) for e in root.iter(f"{SVG}path") if e.get("data-to")]
    assert sorted(drawn) == sorted(arrow[::2] for arrow in transitions(read(text).lr_table("lalr")))


@pytest.mark.parametrize(
    ("options", "message"),
    [({"method": "ll1"}, "no automaton"), ({"state": 12}, "the last is 11"), ({"format": "png"}, "text or svg")],
)
def test_refusals(options, message):
    with pytest.raises(grammar_tui.GrammarTuiError, match=message):
        grammar_tui.loads(EXPR).draw(**options)


def pictures(title, size, typed=""):
    stage = Stage(*size)
    return [Reading(stage.lines(frame.scene)) for frame in lesson(read(EXPR), "lalr", title, typed)]


@pytest.mark.parametrize("size", [(200, 60), (76, 14)])
def test_the_walk_throughs_draw_what_they_tell(size, monkeypatch):
    monkeypatch.setattr("grammar_tui.render.drawing.scenes.WHOLE_NFA", 20)
    rules = [("E'", "E"), *((line[0], body) for line in EXPR.splitlines() for body in line[5:].split(" | "))]
    moves = set()
    for head, body in ((head, body.split()) for head, body in rules):
        items = [" ".join([head, "→", *body[:dot], "•", *body[dot:]]) for dot in range(len(body) + 1)]
        moves |= set(zip(items, body, items[1:], strict=False))
        moves |= {(i, "ε", f"{h} → • {b}") for i, s in zip(items, body, strict=False) for h, b in rules if h == s}
    assert {arrow for picture in pictures(NFA, size) for arrow in picture.arrows} == moves

    expected, known = transitions(read(EXPR).lr_table("lr0")), set()
    for picture in pictures(SUBSETS, size):
        assert len(set(picture.arrows) - known) <= 1
        assert set(picture.arrows) - known <= picture.heavy
        known |= set(picture.arrows)
    assert sorted(known) == expected

    assert pictures(MERGING, size)[2].arrows == [("LR(1) 2", "merge", "LALR 2"), ("LR(1) 9", "merge", "LALR 2")]
    assert ("6", "T", "9") in pictures(PREFIX, size, "E + T")[-1].heavy


async def test_the_tab_shows_all_of_expr_and_lights_the_stack():
    async with debug("expr.bnf") as d:
        await d.press("3", "[", *"n" * 8)
        page = d.app.layout.page(AutomatonPage)
        found = Reading(page.text())
        assert max(len(row.rstrip()) for row in found.grid) <= page.width
        assert sorted(found.arrows) == transitions(read(EXPR).lr_table("lalr"))
        assert found.heavy == {("0", "E", "1"), ("1", "+", "6"), ("6", "T", "9")}
        await d.press("left")
        assert isinstance(page.selected(), ItemFact)
        assert page.selected().state == 6
        await d.press("enter")
        assert "in state 6" in d.screen
        await d.press("escape", "1")
        assert "FOLLOW" in d.pane(2)


async def test_a_small_screen_walks_from_state_to_state_and_exports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with debug("expr.bnf", size=(80, 24)) as d:
        await d.press("3", "[")
        page = d.app.layout.page(AutomatonPage)
        await d.press("right", "right")
        assert page.selected() == StateFact(5)
        assert "state 5 of 12" in d.screen
        await d.press("y", "enter", "enter")
        assert len(list(ElementTree.parse("expr-automaton.svg").iter(f"{SVG}g"))) == 12
        d.app.session.set_method("ll1")
        d.app.recompute()
        await d.wait_for("has no automaton")
