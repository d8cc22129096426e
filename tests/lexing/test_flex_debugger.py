from tests.harness.driver import debug


async def choose(ui, entry):
    ui.app.groups.lexers.pick_lexer()
    await ui.settle()
    await ui.pilot.press(*entry)
    await ui.press("enter")


async def test_the_lexer_is_reloaded_added_to_and_put_aside(tmp_path):
    (tmp_path / "g.y").write_text("%token WORD MARK\n%%\ns: WORD MARK;\n")
    (tmp_path / "g.l").write_text("%%\n[a-z]+ return WORD;\n[!] return MARK;\n")
    async with debug(tmp_path / "g.y", text="hi?") as ui:
        assert not ui.session.trace.accepted
        assert "cut by g.l" in ui.screen
        (tmp_path / "g.l").write_text("%%\n[a-z]+ return WORD;\n[!?] return MARK;\n")
        await ui.wait_for("Reloaded g.l")
        assert ui.session.trace.accepted

        await choose(ui, "Use no")
        assert ui.session.options.lexing.file == "none"
        assert not ui.session.trace.accepted
        await choose(ui, "Add a")
        ui.app.screen.query_one("Input").value = "MARK=[?]"
        await ui.press("enter")
        assert ui.session.options.lexing.tokens == (("MARK", "[?]"),)
        await choose(ui, "Use g.l")
        assert ui.session.trace.accepted
