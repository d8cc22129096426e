"""Seeded random keys, clicks and resizes, without waiting for background work. FUZZ=N runs N times as many."""

import os
import random

import pytest

from grammar_tui.engine.methods import METHODS
from grammar_tui.tui.commands.groups import COMMANDS
from tests.explain.test_conflicts import YACC
from tests.harness.driver import debug
from tests.harness.support import SAMPLES, thorough
from tests.notation.test_lark import FEATURES

ROUNDS = int(os.environ.get("FUZZ", "1"))
GRAMMARS = [(path.name, path.read_text("utf-8")) for path in SAMPLES] + [("g.y", YACC), ("g.lark", FEATURES)]
PRESSES = [
    key.keys.split(",")[0]
    for key in COMMANDS.values()
    if key.keys and key.action not in ("quit", "external_editor", "command_palette")
]
PRESSES += ["enter", "escape", "down", "right", "n", "3", "5"] * 5 + [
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
    monkeypatch.chdir(tmp_path)  # whatever it exports lands here
    monkeypatch.setattr("grammar_tui.tui.state.document.Document.save", lambda *_: None)
    monkeypatch.setattr("grammar_tui.tui.commands.workbench.write_atomically", lambda *_: None)
    chance = random.Random(seed)
    name, text = GRAMMARS[sum(divmod(seed, len(METHODS))) % len(GRAMMARS)]  # enough rounds give every pair
    async with debug(text, list(METHODS)[seed % len(METHODS)], name=name) as ui:
        for _ in range(70):
            width, height = ui.app.size
            if (roll := chance.random()) < 0.03:
                await ui.pilot.resize_terminal(chance.choice([20, 60, 80, 140]), chance.choice([6, 24, 45]))
            elif roll < 0.12:
                await ui.pilot.click(offset=(chance.randrange(width), chance.randrange(height - 1)))
            else:
                ui.app.simulate_key(chance.choice(PRESSES))
                await ui.pilot.pause(0)
        ui.app.groups.stepping.pause()
        await ui.settle()
        assert ui.app.is_running
        assert "internal error" not in ui.screen
