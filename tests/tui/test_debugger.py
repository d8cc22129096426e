"""The debugger, driven by keys."""

import asyncio

import pytest

from grammar_tui.tui.commands.groups import COMMANDS
from tests.harness.driver import debug
from tests.harness.support import CORPUS, needs_corpus


async def test_a_step_lights_its_rule_cell_and_handle():
    async with debug("expr.bnf") as ui:
        assert "LL(1) ✗4  LR(0) ✗2  SLR(1) ✓ [LALR(1) ✓] LR(1) ✓" in ui.lines()[0]
        await ui.press(*"n" * 11)
        assert "▶3 T  → T * F" in ui.pane(1)
        assert any("▶" in line and "10" in line and "[r3]" in line for line in ui.pane(3).splitlines())
        for expected in ("0 E 1 + 6 ⟦T 9 * 7 F 10⟧", "id + id * id • $", "E + ⟦T * F⟧", "step 12 of 14"):
            assert expected in ui.pane(4)
        assert "⟦T⟧ ⟦*⟧ ⟦F⟧" in ui.pane(5)
        steps = []
        for key in ("p", "left", "right", "G", "n", "g", "p"):
            await ui.press(key)
            steps.append(ui.session.step)
        assert steps == [10, 9, 10, 13, 13, 0, 0]


async def test_autoplay_runs_to_the_end():
    async with debug("expr.bnf", text="id") as ui:
        await ui.press(*"++++a")
        async with asyncio.timeout(30):
            while ui.app.groups.stepping.player:
                await ui.pilot.pause(0.05)
        await ui.settle()
        assert "accept: the input is a sentence" in ui.screen


async def test_the_method_changes_and_the_input_stays():
    async with debug("ll1.bnf") as ui:
        await ui.enter("i", "id*)")
        await ui.press("m", "m", "G")
        assert "[LL(1) ✓]" in ui.lines()[0]
        assert "unexpected ); expected ( or id" in ui.screen
        assert "5: * F T'" in ui.pane(3)
        await ui.enter("M", "slr")
        assert (ui.session.method, ui.session.text.text) == ("slr", "id*)")


async def test_why():
    async with debug("ll1.bnf") as ui:
        await ui.press("2", "home", "l", "enter")
        assert "Why is ( in FIRST(E)?" in ui.screen
        assert "F → ( E )   rule 7, line 9" in ui.screen
        await ui.press("j", "j", "enter")
        assert "▶7 F" in ui.pane(1)
        await ui.press("3", "3", "home", "j", "j", "l", "l", "enter")
        assert "Why is $ a lookahead of E → • T E' in state 0?" in ui.screen


async def test_conflicts_are_visited_in_turn():
    async with debug("expr.bnf", "lr0") as ui:
        seen = []
        for key in "xxxX":
            await ui.press(key)
            seen.append(next(line.split("▶")[1].split()[0] for line in ui.pane(3).splitlines() if "▶" in line))
        assert seen == ["2", "9", "2", "9"]
        assert "[s7/r1]" in ui.pane(3)
        await ui.press("3", "3")
        assert "E → E + T •" in ui.pane(3)
        assert "T → T • * F" in ui.pane(3)


async def test_a_transition_is_followed_and_taken_back():
    async with debug("expr.bnf", size=(80, 24)) as ui:
        await ui.press("3", "3", "home", *"jjjjjj", "l", "enter")
        assert "State 4  after (" in ui.pane(3)
        assert "State 0" not in ui.pane(3)
        await ui.press("backspace")
        assert "F → • ( E )  ⇒ 4" in ui.pane(3)


async def test_headers_stay_while_the_table_scrolls():
    async with debug("tiny.ebnf", size=(80, 24)) as ui:
        await ui.press("3", "end", *"LLLLL")
        assert "state ‹" in ui.pane(3).splitlines()[1]
        assert "48 │" in ui.pane(3)


async def test_every_pane_is_reachable_on_a_small_screen():
    async with debug("expr.bnf", size=(80, 24)) as ui:
        await ui.press("G")
        for keys, expected in [
            ("11", "# Sums and"),
            ("2", "+ * ) $"),
            ("3", "acc"),
            ("55", "⇒ id + T"),
            ("5", "⇒ E + id * id"),
        ]:
            await ui.press(*keys)
            assert expected in ui.screen
            assert "step 14 of 14" in ui.screen
            assert "? help  q quit" in ui.lines()[-1]
        await ui.press("z")
        assert "step 14" not in ui.screen


async def test_mouse():
    async with debug("expr.bnf") as ui:
        await ui.click("SLR(1)")
        await ui.click("shift 6")
        assert (ui.session.method, ui.session.step) == ("slr", 4)
        await ui.click("n next")
        assert ui.session.step == 5
        await ui.click("s11", times=2)
        assert "Why is ACTION[8, )] s11?" in ui.screen
        await ui.press("escape")
        await ui.click("States")
        assert "▪ F → ( E • )" in ui.screen


async def test_help_and_palette_come_from_the_keys():
    async with debug("expr.bnf", size=(120, 140)) as ui:
        await ui.press("question_mark", "enter")
        assert all(key.help in ui.screen for key in COMMANDS.values())
        await ui.press("q", "ctrl+p")
        await ui.pilot.press(*"Last step")
        await ui.pilot.pause(0.5)
        await ui.press("enter")
        assert ui.session.step == 13


async def test_no_file_offers_the_samples():
    async with debug(None) as ui:
        assert "dangling_else.bnf" in ui.screen
        await ui.pilot.press(*"json")
        await ui.press("enter")
        assert "json.ebnf" in ui.lines()[0]
        assert ui.session.trace.accepted


async def test_a_broken_file_opens_on_its_error():
    async with debug("# filler\n" * 80 + "S -> 'a b\n", size=(80, 24)) as ui:
        assert "81 S -> 'a b" in ui.screen
        assert "line 81, column 6: this quote is never closed" in ui.screen
        await ui.press(*"nxmi35", "enter")
        assert "The grammar has an error." in ui.screen


async def test_warnings_stand_by_their_rules():
    async with debug("useless.bnf", size=(80, 50)) as ui:
        lines = ui.pane(1).splitlines()
        assert "did you mean Value?" in lines[next(n for n, line in enumerate(lines) if "= Valeu ;" in line) + 1]


async def test_the_start_symbol_can_be_picked():
    async with debug("Atom -> n\nExpr -> Expr + Term | Term\nProg -> Expr\nTerm -> Atom") as ui:
        assert "Press S" in ui.screen
        await ui.press("S", "enter")
        assert "Prog' → Prog" in ui.screen
        assert "+" in ui.session.text.text


async def test_names_are_never_markup():
    async with debug("S -> '[/]' S '[bold]' | '\\\\' | '[@click=app.quit]'", name="[red]x[/].bnf") as ui:
        assert "[/] S [bold]" in ui.screen
        await ui.press("enter")
        assert "Why is ACTION[0, [/]]" in ui.screen
        await ui.press("escape", "i")
        assert "[/], [bold], \\ and [@click=app.quit]" in ui.screen
        await ui.press("escape", "slash")
        assert "[bold]   (terminal" in ui.screen


@pytest.mark.parametrize("theme", ["textual-light", "textual-dark"])
async def test_every_letter_stands_out_from_its_ground(theme):
    def brightness(colour):
        return sum(w * c for w, c in zip((0.3, 0.59, 0.11), colour.triplet, strict=True))

    async with debug("precedence.bnf", "slr") as ui:
        ui.app.theme = theme
        await ui.press(*"nnnn")
        segments = [
            s for strip in ui.app.screen._compositor.render_strips() for s in strip if any(map(str.isalnum, s.text))
        ]
        assert min(abs(brightness(s.style.color) - brightness(s.style.bgcolor)) for s in segments) > 60


@needs_corpus
async def test_c99_opens_and_steps():
    async with debug(CORPUS / "ebnf" / "c99_iso.ebnf") as ui:
        await ui.press("G")
        assert "accept: the input is a sentence" in ui.screen
        assert "…" not in ui.lines()[0]
        await ui.press("x", "enter")
        assert "Why: ambiguous" in ui.screen
