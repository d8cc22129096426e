"""Makes the screenshots and the page of keys:  python -m tests.make_docs"""

import asyncio
import re

from grammar_tui.tui.commands.groups import COMMANDS
from grammar_tui.tui.guide import MARKS, essentials
from grammar_tui.tui.keys import by_menu
from tests.harness.driver import debug
from tests.harness.support import ROOT


def keys_page():
    lines = [
        "# Keys",
        "",
        "These are enough to begin with. A key means the same in every pane.",
        "",
        "| key | action |",
        "|---|---|",
        "| `enter` | Why is this here? |",
        *(f"| {' '.join(f'`{key}`' for key in keys)} | {text} |" for keys, text in essentials(COMMANDS)),
        "| `?` | Help for the pane; then `enter` for all the keys |",
        "",
        "The menu (`;` or a right click) begins with what suits the selection, and typing narrows it.",
        "Arrows or `hjkl`, `H`, `L`, the page keys, `home` and `end` move inside a pane. A click selects, and a",
        "double click asks why.",
        "",
        "The panes are sized by the grammar, the method and the input. To resize one, drag its border, or hold",
        "`ctrl` or `alt` and press an arrow; `0` undoes that. Below 100×30, one pane at a time stands above",
        "the stepper.",
    ]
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


async def screenshot(sample, keys):
    async with debug(sample, size=(100, 30)) as ui:
        await ui.press(*keys)
        svg = ui.app.export_screenshot(title="grammar-tui")
    # Without the web fonts, so that looking at the picture fetches nothing.
    return re.sub(r"(?s)@font-face \{.*?\}", "", svg).replace("<svg ", '<svg xml:space="preserve" ', 1)


if __name__ == "__main__":
    (ROOT / "docs" / "keys.md").write_text(keys_page(), "utf-8")
    for name, sample, keys in ("screenshot", "expr.bnf", "n" * 11), ("cure", "dangling_else.bnf", "xF"):
        (ROOT / "docs" / f"{name}.svg").write_text(asyncio.run(screenshot(sample, keys)), "utf-8")
