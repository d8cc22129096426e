"""Large grammars on screen."""

import os
import signal
import subprocess
import time

import pytest

from tests.harness.driver import debug
from tests.harness.support import CORPUS, needs_corpus
from tests.harness.terminal import COMMAND, Terminal

POSTGRES = CORPUS / "yacc" / "postgres.y"

pytestmark = needs_corpus


async def test_find_definition_uses_and_back():
    async with debug(CORPUS / "yacc" / "php.y", size=(80, 24)) as ui:
        await ui.enter("slash", "ctor_arguments")
        assert "ctor_arguments → ε" in ui.screen
        await ui.press("j", "l", "d")
        assert "argument_list → '(' ')'" in ui.screen
        await ui.press("D")
        assert "function_call → name argument_list" in ui.screen
        await ui.press("escape", "backspace")
        assert "ctor_arguments → ε" in ui.screen
        await ui.enter("slash", "s900")
        assert "State 900" in ui.screen
        await ui.enter("slash", "r500")
        assert "▶500" in ui.screen


async def test_a_wide_table_hides_its_empty_columns():
    async with debug(POSTGRES, text="select ident from ident") as ui:
        assert "shift SELECT" in ui.screen
        await ui.press("G", "3", "f")
        assert "accept: the input is a sentence" in ui.screen
        page = ui.app.layout.pane.page
        assert all(
            any(page.grid.cell(row, page.grid.columns[n]).text for row in range(page.top, page.top + page.height))
            for n in page.shown
        )
        await ui.press("f")
        assert page.shown == list(range(page.shown[0], page.shown[-1] + 1))
        assert "LR(1) ✓" in ui.lines()[0]


def children_of(pid):
    return subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True).stdout.split()


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout.strip()
    return bool(state) and state[0] != "Z"


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("how", ["quit", "killed"])
def test_the_source_shows_first_and_no_process_is_left(how):
    with Terminal([COMMAND, POSTGRES, "--method", "lr1", "--max-states", "9000000"]) as terminal:
        terminal.wait_for("%expect 0")
        terminal.wait_for("LR(1) states")
        children = children_of(terminal.process.pid)
        assert children
        if how == "quit":
            terminal.send("\x1b")
            terminal.wait_for("Stopped.")
            terminal.send("q")
        else:
            terminal.process.send_signal(signal.SIGKILL)
        terminal.finish()
        deadline = time.monotonic() + 30
        while any(map(is_running, children)):
            assert time.monotonic() < deadline
            time.sleep(0.05)
