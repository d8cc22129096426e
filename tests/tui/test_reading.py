"""The Reading tab, and the Source tab's account of a file."""

from tests.harness.driver import debug
from tests.harness.support import read_file, rules_of


async def test_switching_a_guess_changes_the_rules_and_the_result_can_be_saved(tmp_path):
    async with debug("My list grammar\n\nL -> x L | zilch\n", size=(80, 24)) as d:
        await d.click("How the file was read")
        assert "○ zilch" in d.pane(3)
        await d.click("○ zilch")
        assert "● zilch (yours)" in d.pane(3)
        assert rules_of(d.session.analysis.grammar) == [("L", ["x", "L"]), ("L", [])]
        await d.enter("ctrl+s", str(tmp_path / "clean.bnf"))
        assert rules_of(read_file(tmp_path / "clean.bnf").grammar) == [("L", ["x", "L"]), ("L", [])]
        await d.press("up")  # which takes the message away
        await d.click(" guess ")
        assert "● none" in d.pane(3)
        assert d.session.options.answers == ()


async def test_a_file_that_cannot_be_read_can_be_overruled():
    async with debug("S -> a T ; it's 'over\nT -> b\n") as d:
        assert "never closed" in d.screen
        await d.click("How the file was read")
        await d.click("○ ;")
        assert rules_of(d.session.analysis.grammar) == [("S", ["a", "T"]), ("T", ["b"])]


async def test_the_source_dims_and_marks_what_is_skipped():
    async with debug("Some opening words\n\nS -> a S {x.v = 1} | b\n") as d:
        await d.press("1", "1")
        page = d.app.layout.panes[0].page
        dim = [piece.text for row in range(len(page)) for piece in page.get(row)[1:] if piece.role == "dim"]
        assert dim[:2] == ["Some opening words", "{x.v = 1}"]
        assert "·1 Some opening" in d.pane(1)
        assert "·3" not in d.pane(1)


async def test_chosen_lines_move_with_an_edit():
    async with debug("T -> x\nS -> a\nT -> y", answers=(("lines", "2-2"),)) as d:
        d.app.groups.editing.change_text("T -> x\nS -> a\n | b\nT -> y")
        await d.settle()
        assert rules_of(d.session.analysis.grammar) == [("S", ["a"]), ("S", ["b"])]
        await d.press("u")
        assert rules_of(d.session.analysis.grammar) == [("S", ["a"])]


async def test_what_was_skipped_is_not_hidden_under_many_rules():
    rules = "".join(f"S{n} -> a S{n + 1} | b\n" for n in range(30))
    async with debug(f"Some opening words\n\n{rules}S30 -> c\n", size=(120, 40)) as d:
        await d.press("3", "3", "3", "3")
        assert "[Reading]" in d.screen
        assert "line 1 prose: Some opening words" in d.screen
