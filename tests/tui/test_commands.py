"""The declarations of commands, and the names by which the rest of the code calls them."""

import ast
import inspect
import re

from grammar_tui.tui.app import Debugger
from grammar_tui.tui.commands.groups import COMMANDS, GROUPS
from grammar_tui.tui.keys import Menu, actions_of, call, command, declarations_of
from grammar_tui.tui.widgets.bars import FOOTER, SPARE, URGENT
from tests.harness.driver import debug
from tests.harness.support import ROOT

PACKAGE = ROOT / "grammar_tui"
METHODS = [method for group in GROUPS for method in actions_of(group)]


def test_no_key_or_name_is_taken_twice():
    """But for a command that has its key only where it applies."""
    keys = [key for one in COMMANDS.values() if one.keys and not one.when for key in one.keys.split(",")]
    assert len(keys) == len(set(keys))
    assert sorted(map(call, METHODS)) == sorted(Debugger(None).groups.actions())


def test_every_action_in_the_source_fits_a_declared_method():
    signatures = {call(method): inspect.signature(method) for method in METHODS}
    written = re.compile(r'(?:\bCommand\(f?"|"app\.|run_action, ")([a-z_]+(?:\(.*?\))?)"')
    found = [action for path in PACKAGE.rglob("*.py") for action in written.findall(path.read_text("utf-8"))]
    assert found
    for action in (*found, *COMMANDS):
        name, _, arguments = action.rstrip(")").partition("(")
        signatures[name].bind("self", *filter(None, arguments.split(",")))


def test_every_hint_is_a_command_with_a_key():
    hints = set()
    for path in (PACKAGE / "tui" / "pages").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Assign | ast.FunctionDef) and re.match(r"(def )?\w*hints\b", ast.unparse(node)):
                items = [item for part in ast.walk(node) if isinstance(part, ast.Tuple) for item in part.elts]
                hints |= {item.value for item in items if isinstance(getattr(item, "value", None), str)}
    assert "fold" in hints
    assert {*hints, *FOOTER, *URGENT, *SPARE} <= {one.action for one in COMMANDS.values() if one.keys and one.short}


async def test_a_command_without_a_key_is_in_the_palette_when_it_applies(monkeypatch):
    class Extra:
        @command(Menu.STEPPING, "Two steps back", args=(-2,), when=lambda session, _: session.step >= 2)
        def step(self, steps): ...

    monkeypatch.setitem(COMMANDS, "step(-2)", declarations_of([Extra])["step(-2)"])
    async with debug("expr.bnf") as ui:
        assert "Two steps back" not in [entry.title for entry in ui.app.get_system_commands(ui.app.screen)]
        await ui.press("n", "n", "n", "ctrl+p", *"Two s")
        await ui.wait_for("Two steps back")
        await ui.press("enter")
        assert ui.session.step == 1


async def test_a_box_can_be_closed_before_it_has_opened():
    async with debug("expr.bnf") as ui:
        ui.app.groups.choosing.pick_method()
        ui.app.screen.action_close()
        await ui.settle()
        assert ui.app.is_running
        assert not ui.app.boxes
