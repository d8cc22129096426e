"""The routes of a new user: each key leads somewhere, and says what came of it."""

from grammar_tui.notation.files.decoding import load_source
from tests.harness.driver import debug

LISTS = 'start: list\nlist: "[" (item ("," item)*)? "]"\nitem: NAME | list\nNAME: /[a-z]+/\n%ignore /\\s+/\n'
TEXT = "[a,\n [b,\n  c tags],\n d]\n"


async def test_a_pasted_text_leads_to_its_error_and_to_where_each_rule_began():
    async with debug(LISTS, name="g.lark", size=(80, 24)) as ui:
        await ui.press("i")
        await ui.paste(TEXT.replace("\n", "\r"))
        assert ui.session.text.text == TEXT
        assert "rejects on line 3" in ui.screen
        assert "c continue" in ui.lines()[-1]
        await ui.press("c", "enter")
        assert "unexpected NAME (tags)" in ui.screen
        assert "Begun at line 2, column 2 of the input" in ui.screen


async def test_a_corrected_input_file_is_reloaded(tmp_path):
    path = tmp_path / "text"
    path.write_text(TEXT)
    async with debug(LISTS, name="g.lark") as ui:
        ui.app.groups.inputs.set_input(load_source(str(path)))
        await ui.wait_for("rejects")
        path.write_text(TEXT.replace("c tags", "c, tags"))
        await ui.wait_for("accepts")


async def test_a_grammar_pasted_at_the_start_is_opened():
    async with debug(None) as ui:
        await ui.paste("S -> a B\nB -> b\n")
        assert (ui.session.trace.accepted, ui.session.document.dirty) == (True, True)


async def test_a_grammar_is_made_ll1_and_its_parser_stepped():
    async with debug("E -> E + T | T\nT -> n | n !", size=(80, 24)) as ui:
        await ui.press("Y")
        assert "That needs an LL(1) grammar" in ui.screen
        await ui.press("m")
        await ui.enter("R", "Towards")
        await ui.press("enter")
        assert "now LL(1)" in ui.lines()[-1]
        await ui.press("Y")
        assert "calls parse_E:" in ui.screen
        assert "now LL(1)" not in ui.lines()[-1]


async def test_problems_are_seen_together_and_visited_in_turn():
    text = "S -> E | if E S | if E S else S\nE -> E + E | E * E | E / E | n"
    async with debug(text, size=(80, 24)) as ui:
        await ui.press("right_curly_bracket", "F")
        assert "Fixes for: shift, or reduce to E" in ui.screen
        await ui.press("right_curly_bracket")
        assert "else goes to the nearest if" in ui.screen


async def test_the_fix_key_stratifies_a_precedence_matrix():
    async with debug("expr.bnf", "precedence") as ui:
        await ui.press("x", "F", "enter")
        assert ui.session.table.verdict.ok


async def test_an_error_after_the_other_action_expects_what_can_come_then():
    async with debug("S -> L = R | R\nL -> * R | id\nR -> L", "slr") as ui:
        await ui.press("x", "s", "A", "G")
        assert "unexpected =; expected the end of input." in ui.screen


async def test_the_chart_is_in_view_on_a_small_screen():
    async with debug("sums.bnf", "cyk", size=(80, 24)) as ui:
        assert "Chart" in ui.lines()[2]
        assert "States" not in ui.screen


async def test_the_selected_problem_unfolds_under_the_cursor():
    lists = "".join(f"\n{name} -> {name} + {name} | {name} * {name} | {name.lower()}" for name in "ABCD")
    async with debug("S -> A | B | C | D" + lists) as ui:
        await ui.press("right_curly_bracket")
        assert ("A → A + A •" in ui.pane(3), "B → B + B •" in ui.pane(3)) == (True, False)
        await ui.press("end")
        assert ("A → A + A •" in ui.pane(3), "D → D + D •" in ui.pane(3)) == (False, True)
        assert ui.app.selection == ui.session.conflict
