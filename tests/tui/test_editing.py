"""Editing, reloading and saving: nothing of the user's is lost."""

import asyncio
import os
import signal
import stat

import pytest

from grammar_tui.notation.files.decoding import decode
from grammar_tui.notation.files.saving import encoded
from tests.harness.driver import debug
from tests.harness.terminal import COMMAND, Terminal

SUMS = "# sums é\nE -> E + E | n\n"


async def typed(ui, *keys):
    await ui.pilot.press(*keys)
    async with asyncio.timeout(60):
        while ui.app.layout.editor.content != ui.session.source.text:
            await ui.pilot.pause(0.02)
    await ui.settle()


async def test_an_edit_keeps_the_place_and_says_what_changed():
    async with debug(SUMS, "slr", "n + n") as ui:
        await ui.press("1", "home", "j", "j", "b", "e")
        await typed(ui, "end", *" | E * E")
        assert "3 new conflicts; 1 rule more" in ui.lines()[-1]
        await typed(ui, *" '")
        assert "stale" in ui.lines()[0]
        assert "quote is never closed" in ui.lines()[-1]
        assert "s3/r1" in ui.pane(3)
        await typed(ui, "backspace")
        await ui.press("escape")
        assert (ui.session.method, ui.session.text.text, ui.session.is_stale) == ("slr", "n + n", False)
        assert "●2" in ui.pane(1)
        await ui.press("u")
        assert ui.session.source.text == SUMS


async def test_a_new_grammar_can_be_typed_and_written(tmp_path):
    async with debug(None) as ui:
        await ui.press("down", "enter")
        await typed(ui, *"S -> a S | b")
        await ui.press("escape")
        assert ui.session.trace.accepted
        await ui.enter("w", str(tmp_path / "new.bnf"))
    assert (tmp_path / "new.bnf").read_text() == "S -> a S | b"


@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "cp1252"])
async def test_a_fix_is_written_as_the_file_was_stored(tmp_path, codec):
    real, link = tmp_path / "real.bnf", tmp_path / "link.bnf"
    real.write_bytes(SUMS.replace("\n", "\r\n").encode(codec))
    real.chmod(0o640)
    link.symlink_to(real)
    async with debug(link) as ui:
        before = real.read_bytes()
        await ui.press("x", "F", "enter")
        assert real.read_bytes() == before
        await ui.press("w")
    assert real.read_bytes() == "# sums é\r\n%left +\r\nE -> E + E | n\r\n".encode(codec)
    assert (link.is_symlink(), stat.S_IMODE(real.stat().st_mode), len(list(tmp_path.glob(".*")))) == (True, 0o640, 0)


def test_mixed_line_ends_are_kept():
    data = b"S -> A\r\nA -> a\nB -> b\r\n"
    assert encoded(decode(data, "g"), data) == data


async def test_changes_elsewhere_and_unsaved_text(tmp_path):
    path = tmp_path / "g.bnf"
    path.write_text(SUMS)
    async with debug(path) as ui:
        path.write_text("E -> E * E | n\n")
        await ui.wait_for("LALR(1): 1 conflict gone, 1 new")
        await ui.press("x", "F", "enter")
        path.write_text("S -> other\n")
        await ui.wait_for("Keep my unsaved text")
        await ui.press("enter", "w")
        assert "Overwrite it with my text" in ui.screen
        await ui.press("enter", "q")
        assert "There is unsaved text" in ui.screen
        await ui.press("escape")
        assert (path.read_text(), "%left *" in ui.session.source.text) == ("S -> other\n", True)


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_the_external_editor_opens_at_the_line(tmp_path):
    path, editor = tmp_path / "g.bnf", tmp_path / "editor"
    path.write_text("# first\nS -> 'a\n")
    editor.write_text('#!/bin/sh\necho "S -> line${1#+}" > "$2"\n')
    editor.chmod(0o755)
    with Terminal([COMMAND, path], EDITOR=str(editor), VISUAL="") as terminal:
        terminal.wait_for("never closed")
        terminal.send("E")
        terminal.wait_for("shift line2")


async def test_the_editor_keeps_form_feeds():
    text = "# page\f one\u2028\nS -> a\n"
    async with debug(text) as ui:
        await ui.press("1", "e", "escape")
        assert not ui.session.document.dirty
        await ui.press("e")
        await typed(ui, "end", *" b")
        await ui.press("escape")
        assert ui.session.source.text == "# page\f one\u2028\nS -> a b\n"


async def test_no_fix_replaces_text_that_has_an_error():
    async with debug(SUMS) as ui:
        await ui.press("1", "e")
        await typed(ui, "end", *" '")
        await ui.press("escape", "F")
        assert "The text has an error" in ui.screen
        assert "Fixes for" not in ui.screen


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_unsaved_text_outlives_a_signal(tmp_path, name):
    (tmp_path / "g.bnf").write_text("S -> a\n")
    with Terminal([COMMAND, tmp_path / "g.bnf"], TMPDIR=str(tmp_path)) as terminal:
        terminal.wait_for("step 1 of")
        terminal.send("e")
        terminal.wait_for("ctrl+s")
        terminal.send("X")
        terminal.wait_for("g.bnf*")
        terminal.process.send_signal(getattr(signal, name))
        assert terminal.finish() == 128 + getattr(signal, name)
        assert terminal.raw.rfind(b"\x1b[?1049l") > terminal.raw.rfind(b"\x1b[?1049h")
    assert [path.read_text() for path in tmp_path.glob("grammar-tui-unsaved-*")] == ["XS -> a\n"]
