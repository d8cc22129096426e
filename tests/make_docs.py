"""Makes the screenshot and the page of keys:  python -m tests.make_docs"""

import asyncio
import re

from grammar_tui.tui.commands.groups import COMMANDS
from grammar_tui.tui.commands.program import MARKS
from grammar_tui.tui.keys import by_menu
from tests.harness.driver import debug
from tests.harness.support import ROOT


def keys_page():
    lines = [
        "# Keys",
        "",
        "A key means the same in every pane. `?` shows this list, and `ctrl+p` offers each action by name.",
    ]
    lines += ["Arrows or `hjkl`, `H`, `L`, the page keys, `home` and `end` move inside a pane. A click selects, and a"]
    lines += ["double click asks why. Below 100×30, one pane at a time stands above the stepper."]
    for title, keys in by_menu(COMMANDS.values()).items():
        lines += [
            "",
            f"## {title}",
            "",
            "| key | action |",
            "|---|---|",
            *(f"| `{key.label}` | {key.help} |" if key.keys else f"| | {key.help} |" for key in keys),
        ]
    lines += [
        "",
        "## Marks",
        "",
        "| mark | meaning |",
        "|---|---|",
        *(f"| `{mark}` | {text} |" for mark, text in MARKS.items()),
    ]
    lines += [
        "",
        "## Settings",
        "",
        "The theme, chosen in the palette, is kept in `grammar-tui/settings.json` in your config folder, as",
    ]
    lines += ['`{"version": 1, "theme": "textual-light"}`. A damaged file is ignored. `NO_COLOR` turns colour off.', ""]
    return "\n".join(lines)


async def screenshot():
    async with debug("expr.bnf", size=(110, 32)) as ui:
        await ui.press(*"n" * 11)
        svg = ui.app.export_screenshot(title="grammar-tui")
    # Without the web fonts, so that looking at the picture fetches nothing.
    return re.sub(r"(?s)@font-face \{.*?\}", "", svg).replace("<svg ", '<svg xml:space="preserve" ', 1)


if __name__ == "__main__":
    (ROOT / "docs" / "keys.md").write_text(keys_page(), "utf-8")
    (ROOT / "docs" / "screenshot.svg").write_text(asyncio.run(screenshot()), "utf-8")
