"""Effects, new conflicts and cures in the debugger."""

from tests.cli.test_conflict_reports import TWO
from tests.harness.driver import debug


async def test_the_harmful_problem_leads_and_its_sentence_can_be_stepped():
    async with debug(TWO, name="g.y") as ui:
        await ui.press("right_curly_bracket")
        assert ui.screen.index("✗ rejects: ") < ui.screen.index("✗ groups: ")
        await ui.press("enter")
        assert ui.screen.index("rejects a valid sentence") < ui.screen.index("Why: ")
        await ui.press("enter")
        assert not ui.session.trace.accepted
        assert ui.session.step in ui.session.trace.forks
        await ui.press("F")
        assert "› Cure: " in ui.screen


async def test_all_cures_are_one_undo():
    async with debug(TWO, name="g.y") as ui:
        await ui.enter("semicolon", "one diff")
        assert "2 fixes found. Conflicts: 2 before, 0 after." in ui.screen
        assert ui.session.source.text == TWO
        await ui.press("enter")
        assert ui.session.table.verdict.ok
        await ui.press("u")
        assert ui.session.source.text == TWO


async def test_a_reload_says_what_is_new_and_goes_there_first(tmp_path):
    (file := tmp_path / "g.y").write_text(TWO)
    async with debug(file) as ui:
        file.write_text(TWO + "row: '(' e ')';\ne: V\n | e '+' e;\n")
        await ui.wait_for("1 new conflict; 3 rules more; brought by e → e '+' e (line 10)")
        await ui.press("x")
        assert ui.session.sets.grammar.names[ui.session.conflict.column] == "'+'"
        await ui.enter("semicolon", "last edit")
        assert "New, brought by e → e '+' e" in ui.screen
