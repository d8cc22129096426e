"""Drives the real debugger by keys, and reads its screen."""

import asyncio
from contextlib import asynccontextmanager
from pathlib import Path

from textual.events import Paste

from grammar_tui.engine.constructions import Options
from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import load_source
from grammar_tui.tui.app import Debugger
from tests.harness.support import ROOT


class Strict(Debugger):
    """The debugger survives a bug with a message. A test must not."""

    def say(self, text, severity="information"):
        assert "internal error" not in text, text
        super().say(text, severity)


class Driver:
    def __init__(self, app, pilot):
        self.app, self.pilot, self.session = app, pilot, app.session

    async def settle(self):
        """Wait for the background work too."""
        async with asyncio.timeout(120):
            await self.pilot.pause()
            while any(not worker.is_finished for worker in self.app.workers):
                await self.pilot.pause(0.02)
            await self.pilot.pause()

    async def wait_for(self, text):
        """For what a timer brings."""
        async with asyncio.timeout(60):
            while text not in self.screen:
                await self.pilot.pause(0.05)
        await self.settle()

    async def paste(self, text):
        self.app.post_message(Paste(text))
        await self.settle()

    async def press(self, *keys):
        for key in keys:
            await self.pilot.press(key)
            await self.settle()

    async def enter(self, key, text):
        """Open a prompt or a list, type and accept."""
        await self.press(key)
        self.app.screen.query_one("Input").value = text
        await self.press("enter")

    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def screen(self):
        return "\n".join(self.lines()).replace("\xa0", " ")

    def pane(self, number):
        region = self.app.layout.panes[number - 1].region
        return "\n".join(line[region.x : region.right] for line in self.lines()[region.y : region.bottom]).replace(
            "\xa0", " "
        )

    async def click(self, text, times=1):
        y, line = next((y, line) for y, line in enumerate(self.screen.split("\n")) if text in line)
        await self.pilot.click(offset=(line.index(text) + len(text) // 2, y), times=times)
        await self.settle()


@asynccontextmanager
async def debug(grammar, method=None, text=None, size=(120, 40), name="g.bnf", **options):
    """`grammar` is a path, a sample's name, or the grammar's text."""
    if isinstance(grammar, str) and " " in grammar:
        source = Source(name, grammar)
    else:
        source = grammar and load_source(str(ROOT / "sample_grammars" / Path(grammar)))
    app = Strict(source, Options(**options), method, None if text is None else Source("<input>", text))
    async with app.run_test(size=size, notifications=True) as pilot:
        driver = Driver(app, pilot)
        await driver.settle()
        yield driver
