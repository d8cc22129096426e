"""The panes' sizes, the menu, the first page of help, and the editor on a long text."""

import random
import re

from textual import events
from textual.app import App
from textual.geometry import Region
from textual.widgets import TextArea

from grammar_tui.tui import guide
from grammar_tui.tui.commands.groups import COMMANDS
from grammar_tui.tui.layout import LAYOUT
from grammar_tui.tui.space.tiles import Tiles
from grammar_tui.tui.space.wishes import Wish
from grammar_tui.tui.widgets.long_text import LongTextArea
from tests.harness.driver import debug


def regions(ui):
    return {pane.id: pane.region for pane in ui.app.layout.panes}


def test_the_panes_cover_the_screen_once():
    chance = random.Random(0)
    for _ in range(60):
        area = Region(0, 0, chance.randint(20, 140), chance.randint(4, 50))
        wishes = {name: Wish(*(chance.randint(1, 90) for _ in range(3))) for name in LAYOUT}
        placed = {name: chance.uniform(-1, 2) for name in ("rows", "stepper|tree", "editor") if chance.random() < 0.4}
        for arrange in (Tiles.all_panes, Tiles.beside_editor):
            tiles = Tiles(wishes, placed)
            arrange(tiles, area)
            parts = list(tiles.regions.values())
            assert sum(part.area for part in parts) == area.area
            assert all(area.contains_region(part) for part in parts)
            assert not any(one.intersection(other).area for n, one in enumerate(parts) for other in parts[:n])


async def test_sizes_follow_the_input_and_not_the_step():
    long = "a_rather_long_name_for_a_token"
    async with debug(f"S -> {long} S | b", text="b") as ui:
        small = regions(ui)
        await ui.enter("i", f"{long} {long} b")
        wide = regions(ui)
        assert wide != small
        await ui.press("n", "G", "3", "3")
        assert regions(ui) == wide
    async with debug("expr.bnf") as ui:
        assert "14  0 E 1" in ui.pane(4)
        assert "11 │ r5" in ui.pane(3)
        assert "…" not in ui.screen


async def test_keys_and_the_mouse_move_borders():
    async with debug("expr.bnf") as ui:
        automatic = regions(ui)
        stepper = automatic["stepper"]
        await ui.press("ctrl+right", "alt+down")
        assert regions(ui)["stepper"].size == (stepper.width + 4, stepper.height - 2)
        await ui.press("0")
        assert regions(ui) == automatic
        for kind, x in ((events.MouseDown, 0), (events.MouseMove, 14), (events.MouseUp, 14), (events.MouseMove, -30)):
            ui.app.post_message(kind(None, stepper.right + x, stepper.y + 3, 0, 0, 1, False, False, False))
            await ui.settle()
        assert regions(ui)["stepper"].width == stepper.width + 14
        assert re.findall(r"[\w+]+", ui.pane(5).splitlines()[0]) == ["5", "Tree", "Leftmost", "+2"]
        await ui.click("+2")
        assert "[Rightmost]" in ui.pane(5)


async def test_the_menu_begins_with_what_suits_the_selection():
    async with debug("expr.bnf", size=(80, 24)) as ui:
        assert "; menu" in ui.lines()[-1]
        await ui.press("semicolon")
        actions = [action for _, action in ui.app.screen.shown]
        assert not {"uses", "fixes", "undo(False)", "fold"} & set(actions)
        await ui.pilot.press(*"step last")
        await ui.press("enter")
        assert ui.session.step == 13
        y, line = next((y, line) for y, line in enumerate(ui.lines()) if "T * F" in line)
        await ui.pilot.click(offset=(line.index("F"), y), button=3)
        await ui.wait_for("Menu: Grammar")
        assert {"why", "uses", "breakpoint"} <= {action for _, action in ui.app.screen.shown[:6]}
        await ui.press("D", "enter")
        assert "Uses of F" in ui.screen


async def test_the_first_help_and_the_editor_fit_a_small_screen():
    async with debug("S -> S + S | n", size=(80, 24)) as ui:
        await ui.press("x", "question_mark")
        assert all(text in ui.screen for text in ("Help: Table", "s6 shifts", "Fixes for", "all the keys"))
        box = ui.app.screen.pane.page
        assert len(box) <= box.height
        for about in guide.ABOUT.values():
            assert len(guide.first_help(about, COMMANDS.values(), COMMANDS, box.width)) <= 19
        await ui.press("escape", "e")
        assert ui.app.layout.editor.region == Region(0, 1, 80, 22)


async def test_the_editor_forgets_its_last_use():
    async with debug("S -> a\n") as ui:
        await ui.press("e", "end", "b", "escape", "u", "e", "ctrl+z")
        assert ui.app.layout.editor.content == ui.session.source.text == "S -> a\n"


async def test_a_long_text_area_behaves_as_textuals_own():
    chance = random.Random(1)
    text = "".join(f"r{n}:\t'漢' (b {'c ' * (n % 60)})\n" for n in range(98))
    areas = [kind(text, soft_wrap=False, show_line_numbers=True) for kind in (TextArea, LongTextArea)]
    moves = ["up", "down", "left", "right", "page_up", "page_down", "line_end", "word_right"]
    actions = [*(f"cursor_{move}" for move in moves), "cursor_down(True)", "delete_left", "delete_line", "undo", "redo"]
    app = App()
    async with app.run_test() as pilot:
        await app.mount(*areas)
        await pilot.pause()
        for _ in range(300):
            action, typed = chance.choice(actions), chance.choice([None, None, None, "x", "\n", "a\tb\n語\n"])
            for area in areas:
                area.history.checkpoint()
                await (area._on_paste(events.Paste(typed)) if typed else area.run_action(action))
            theirs, ours = ((area.text, area.selection, area._cursor_offset) for area in areas)
            assert ours == theirs
    assert areas[1].text != text
