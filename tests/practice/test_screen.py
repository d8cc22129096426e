"""Practice in the real debugger."""

import re

import pytest

from grammar_tui.model.written import DISPLAY
from grammar_tui.practice.exercises import exercise
from grammar_tui.tui.widgets.drill import Drill
from tests.harness.driver import debug
from tests.harness.support import thorough

SMALL = (80, 24)


async def say(ui, *texts):
    for text in texts:
        ui.app.screen.query_one("Input").value = text
        await ui.press("enter")


async def start(ui, drill):
    await ui.enter("semicolon", "practice: do")
    await say(ui, drill)
    assert isinstance(ui.app.screen, Drill)


async def test_a_move_is_hidden_until_it_is_called():
    async with debug("expr.bnf", "slr", "id + id", SMALL) as ui:
        await start(ui, "without the table")
        await say(ui, "shift")
        assert "shift 5" in ui.screen
        await ui.press("ctrl+p", "tab", "down", "n", "3")
        assert isinstance(ui.app.screen, Drill)
        assert ui.session.step == 0
        assert not re.search("⟦|▶|✗|reduce F|r6|accepts|LL", ui.screen)
        await say(ui, "shift")
        assert "Hint:" in ui.screen
        assert "reduce F" not in ui.screen
        await say(ui, "r1")
        assert "The answer is: reduce F → id" in ui.screen
        await ui.press("escape")
        assert "so far 1 right · 1 wrong" in ui.screen
        assert not DISPLAY.expanded


async def test_a_cell_appears_when_it_is_given():
    async with debug("expr.bnf", "lr0", size=SMALL) as ui:
        await start(ui, "Fill in the LR")
        assert not re.search("s5|r6|conflicts|✗|Stepper|accepts", ui.screen)
        await say(ui, "none", "s4")
        assert re.search(r"0 │ .* s4 +· \[\?", ui.screen)


async def test_an_exercise_leaves_unsaved_text_alone():
    async with debug("expr.bnf", size=SMALL) as ui:
        ui.app.groups.editing.change_text("S -> mine\n")
        await ui.settle()
        await ui.enter("semicolon", "fresh exercise")
        await say(ui, "SLR(1) but", "seven", "7", "nullable")
        assert ui.app.screen.session.source.text == exercise("slr", 7).text
        await ui.press("escape")
        await say(ui, "Open this")
        assert "There is unsaved text" in ui.screen
        assert ui.session.source.text == "S -> mine\n"


@pytest.mark.parametrize("drill", ["nullable", "Fill in the", "with the table", "Build", "handle"])
@pytest.mark.parametrize("method", [thorough(method) for method in ("ll1", "lr1", "precedence")])
async def test_each_drill_to_its_end(method, drill):
    if (method, drill) in (("ll1", "Build"), ("ll1", "handle"), ("precedence", "Build")):
        drill = "without"
    async with debug("S -> a S b | c", method, "a c b", SMALL) as ui:
        await start(ui, drill)
        questions = ui.app.screen.sitting.questions
        await say(ui, *(question.right for question in questions))
        assert f"Done. Of {len(questions)}: {len(questions)} right." in ui.screen


async def test_an_answer_that_is_not_right_can_be_mended_or_typed_over():
    async with debug("expr.bnf", size=SMALL) as ui:
        await start(ui, "nullable")
        await say(ui, "none", "(")
        await ui.press("end", "space", "i", "d", "enter")
        assert "1 after a hint" in ui.screen
        await say(ui, "huh")
        await ui.press("left_parenthesis", "space", "i", "d", "enter")
        assert "2 right" in ui.screen


@pytest.mark.parametrize(
    ("method", "text", "said"),
    [
        ("slr", "id + " * 90 + "id", "steps, limit 400"),
        ("slr", "id +", "the input is rejected"),
        ("earley", "id", "No table or parse drills for Earley"),
    ],
    ids=["long", "rejected", "earley"],
)
async def test_the_list_says_why_a_drill_is_missing(method, text, said):
    async with debug("expr.bnf", method, text, SMALL) as ui:
        await ui.enter("semicolon", "practice: do")
        assert said in ui.screen
        assert "Mark each handle" not in ui.screen


async def test_the_list_gives_the_limit_on_states(tmp_path):
    (path := tmp_path / "long.bnf").write_text("S ->" + " a" * 160 + "\n")
    async with debug(path, size=SMALL) as ui:
        await ui.enter("semicolon", "practice: do")
        assert "162 states, limit 150" in ui.screen


@pytest.mark.parametrize(("method", "word"), [("slr", "automaton"), ("ll1", "dfa")])
async def test_the_help_and_the_menu_lead_to_the_automaton(method, word):
    async with debug("expr.bnf", method, size=SMALL) as ui:
        await ui.press("question_mark")
        assert "In the menu: automaton, railroad" in ui.screen
        await ui.press("escape")
        await ui.enter("semicolon", word)
        assert "[Automaton]" in ui.screen
        assert "E' → • E" in ui.screen


async def test_the_menu_knows_the_names_of_the_walk_throughs():
    async with debug("expr.bnf", size=SMALL) as ui:
        await ui.enter("semicolon", "subset")
        assert "The LR(0) item NFA" in ui.screen
