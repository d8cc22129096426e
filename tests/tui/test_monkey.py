"""Seeded random keys, clicks and resizes, without waiting for background work. FUZZ=N runs N times as many."""

import os
import random
from contextlib import suppress

import pytest
from textual.errors import NoWidget

from grammar_tui.engine.methods import METHODS
from grammar_tui.tui.commands.groups import COMMANDS
from tests.explain.test_conflicts import YACC
from tests.harness.driver import debug
from tests.harness.support import SAMPLES, thorough
from tests.notation.test_dialects import MARKED_UP
from tests.notation.test_lark import FEATURES

ROUNDS = int(os.environ.get("FUZZ", "1"))
GRAMMARS = [(path.name, path.read_text("utf-8")) for path in SAMPLES] + [("g.y", YACC), ("g.lark", FEATURES)]
OTHERS = [(name, text) for name, text in GRAMMARS if not name.endswith("bnf") or name.endswith(".abnf")] + MARKED_UP[
    ::3
]
KEYLESS = [one.action for one in COMMANDS.values() if not one.keys]
PRESSES = [
    key.keys.split(",")[0]
    for key in COMMANDS.values()
    if key.keys and key.action not in ("quit", "external_editor", "command_palette")
]
PRESSES += ["enter", "escape", "down", "right", "n", "3", "5", "left_square_bracket"] * 5 + [
    "up",
    "left",
    "end",
    "home",
    "pagedown",
    "tab",
    "L",
]


@pytest.mark.parametrize("seed", [thorough(seed) if seed % 3 else seed for seed in range(len(METHODS) * ROUNDS)])
async def test_nothing_breaks_it(seed, tmp_path, monkeypatch):
    name, text = GRAMMARS[sum(divmod(seed, len(METHODS))) % len(GRAMMARS)]  # enough rounds give every pair
    await play(seed, name, text, list(METHODS)[seed % len(METHODS)], tmp_path, monkeypatch)


@pytest.mark.parametrize("seed", [thorough(seed) for seed in range(len(OTHERS) * ROUNDS)])
async def test_nor_in_any_notation(seed, tmp_path, monkeypatch):
    await play(seed, *OTHERS[seed % len(OTHERS)], None, tmp_path, monkeypatch)


async def play(seed, name, text, method, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # whatever it exports lands here
    monkeypatch.setattr("grammar_tui.tui.state.document.Document.save", lambda *_: None)
    monkeypatch.setattr("grammar_tui.tui.commands.workbench.write_atomically", lambda *_: None)
    chance = random.Random(seed)
    async with debug(f"{text} ", method, name=name) as ui:  # without a blank, it would be a path
        for _ in range(70):
            width, height = ui.app.size
            if (roll := chance.random()) < 0.03:
                await ui.pilot.resize_terminal(chance.choice([20, 60, 80, 140]), chance.choice([6, 24, 45]))
            elif roll < 0.12:
                with suppress(NoWidget):  # the pilot cannot aim at a box that is not laid out yet
                    await ui.pilot.click(offset=(chance.randrange(width), chance.randrange(height - 1)))
            elif roll < 0.2 and len(ui.app.screen_stack) == 1:
                await ui.app.run_action(chance.choice(KEYLESS))
                await ui.pilot.pause(0.01)
            else:
                ui.app.simulate_key(chance.choice(PRESSES))
                await ui.pilot.pause(0)
        ui.app.groups.stepping.pause()
        await ui.settle()
        assert ui.app.is_running
        assert "internal error" not in ui.screen
