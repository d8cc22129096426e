"""Text as typed, folded trees, steps over chains, and a state's actions by group."""

import asyncio
import io
import random

import pytest

from grammar_tui.explain.facts import Cell, Link, StateFact
from grammar_tui.model.forest import NONE
from grammar_tui.model.shaped_tree import shaped
from grammar_tui.model.source import Source
from grammar_tui.model.text_rows import TextRows, line_lengths
from grammar_tui.parsing.navigation import Breakpoint, Navigator
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.render.lines import plain
from grammar_tui.render.outline import Outline
from grammar_tui.render.states import action_lines
from grammar_tui.render.trace import History, form_line, input_line
from grammar_tui.render.tree import final_tree_lines, outline
from grammar_tui.tui.background.worker import receive, send
from tests.harness.driver import debug
from tests.harness.support import read

LISTS = """
start: item*
?item: NAME "=" sum ";" -> assign | "{" item* "}"
?sum: product ("+" product)*
product: atom ("*" atom)*
?atom: NUMBER | NAME | "(" sum ")" | "[" [sum ("," sum)*] "]" -> list
NAME: /[a-z]+/
NUMBER: /[0-9]+/
%ignore " "
"""
TEXT = "total = 517; { a = (1 + b) * 2 * [] + [3, [4], c]; { } }"
SUMS = """
sum ::= product ("+" product)*
product ::= atom ("*" atom)*
atom ::= "n" | "(" sum ")"
"""
KEYWORDS = " | ".join(f'"k{n}"' for n in range(85))
LARGE = f"""
start: NAME "=" sum | keyword
sum: sum "+" product | product
product: product "*" product | power
power: atom
atom: NUMBER
keyword: {KEYWORDS}
NAME: /[a-j]+|total/
NUMBER: /[0-9]+/
%ignore " "
"""


def run(grammar, text, method="lalr", name="g.lark"):
    analysis = read(grammar, name)
    return analysis.run(method, analysis.tokenize(Source("input", text)))


def nested(forest, node, root=True):
    """By definition: helpers give way to their children, and an only child joins its parent."""
    below = [tree for child in forest.children(node) for tree in nested(forest, child, False)]
    if forest.grammar.symbols[forest.symbols[node]].helper and not root:
        return below
    return [([node, *below[0][0]], below[0][1]) if len(below) == 1 else ([node], below)]


def flat(trees, guide=None):
    for index, (chain, below) in enumerate(trees, 1):
        last = index == len(trees)
        yield "" if guide is None else guide + ("└ " if last else "├ "), chain
        yield from flat(below, "" if guide is None else guide + ("  " if last else "│ "))


def test_a_folded_tree_is_as_defined_at_every_step():
    trace = run(LISTS, TEXT)
    forests = StepForests(trace)
    for step in range(len(trace)):
        snapshot, expected = forests.at(step), []
        for root in (stretch.start for stretch in snapshot.stretches):
            expected += flat(nested(forests.forest, root))
        shown = Outline(trace, snapshot, forests.view("folded"))
        found = [(shown.line(row, 200)[0].text, shown.chain(shown.head(row))) for row in range(len(shown))]
        if not any(forests.forest.grammar.symbols[forests.forest.symbols[s.start]].helper for s in snapshot.stretches):
            assert found == expected
        assert [node for _, chain in found for node in chain] == [node for _, chain in expected for node in chain]
        assert all(shown.find(node) == row for row, (_, chain) in enumerate(found) for node in chain)


@pytest.mark.parametrize(
    ("grammar", "name", "text", "method", "second"),
    [(LISTS, "g.lark", TEXT, "lalr", "├ assign"), (SUMS, "g.ebnf", "( n + n * n ) + n", "ll1", "├ product")],
    ids=["bottom-up", "top-down"],
)
def test_the_full_and_the_shaped_outline(grammar, name, text, method, second):
    trace = run(grammar, text, method, name)
    assert trace.accepted
    forests = StepForests(trace)
    for step in range(len(trace)):
        snapshot = forests.at(step)
        full = Outline(trace, snapshot, forests.view("full"))
        assert [line[0].text for line in full.lines(200)] == [line[0].text for line in outline(snapshot)]
        folded = Outline(trace, snapshot, forests.view("folded"))
        leaves = [n for s in snapshot.stretches for n in range(s.start, s.end) if forests.forest.rules[n] == NONE]
        assert set(leaves) <= {node for row in range(len(folded)) for node in folded.chain(folded.head(row))}
    shown, tree = Outline(trace, snapshot, forests.view("shaped")), shaped(forests.forest)
    assert [(shown.head(row), shown.depth(row)) for row in range(len(shown))] == list(
        zip(tree.nodes, tree.depths, strict=True)
    )
    assert plain(shown.line(1, 80)) == second


def test_the_printed_tree_is_folded_only_for_a_large_grammar():
    lines = [plain(line) for line in final_tree_lines(run(LARGE, "total = 517"), 80)]
    assert (len(lines), lines[1], lines[3]) == (4, "├ NAME total", "└ sum › … › NUMBER 517")
    assert "›" not in "".join(map(plain, final_tree_lines(run(LISTS, TEXT), 80)))


def test_text_is_shown_as_typed_and_names_as_names():
    trace = run(LARGE, "total = 517")
    assert plain(input_line(trace, 2, 80)).startswith("total = • 517 ‹NUMBER›")
    assert plain(form_line(trace, 2, 80, StepForests(trace))) == "total = 517"
    assert "total = 517" in plain(History(trace, 200).line(0))
    assert plain(input_line(run(LARGE, "NAME EQUAL NUMBER"), 0, 80)).startswith("• NAME ")
    row = plain(History(trace, 50).line(4))
    assert row.endswith("reduce power → atom")
    assert " atom " in row.split("reduce")[0]


def test_a_chain_is_passed_but_for_its_breakpoints():
    trace = run(LARGE, "total = 517")
    navigator, grammar = Navigator(StepForests(trace)), trace.grammar
    assert (navigator.past_chain([], 3, 1), navigator.past_chain([], 7, -1)) == (7, 3)
    state, rule = trace.states[trace.tops[5]], grammar.rules[trace.arguments[5]]
    for point in (
        Breakpoint("rule", grammar.show(rule)),
        Breakpoint("symbol", "product"),
        Breakpoint("state", number=state),
        Breakpoint("cell", grammar.labels[0], state),
    ):
        assert navigator.past_chain([point], 3, 1) == navigator.next_stop([point], 3, True)[0] == 5
    trace.forks[6] = []
    assert navigator.past_chain([], 3, 1) == 6


def test_grouped_actions_hold_every_cell_once():
    table = read("%left '+'\n%nonassoc '<'\nE -> E '+' E | E '<' E | E '/' E | id").table("lalr")
    for state in range(table.size):
        pieces = [piece for line in action_lines(table, state, 30) for piece in line if isinstance(piece.fact, Cell)]
        terminals = [t for t in range(table.grammar.terminal_count) if table.actions(state, t)]
        assert sorted(piece.fact.column for piece in pieces) == sorted([*terminals, *table.gotos(state)])
        for piece in (piece for piece in pieces if piece.fact.column in terminals):
            assert (piece.role == "conflict") == (len(table.actions(state, piece.fact.column)) > 1)
            assert piece.text.endswith("* ") == bool(table.settled(state, piece.fact.column))


def test_rows_of_a_text_are_those_of_folding_all_of_it():
    chance = random.Random(1)
    source = Source("t", "\n".join("x" * chance.choice([0, 1, 7, 8, 9, 16, 50]) for _ in range(2500)))
    rows = TextRows(source, line_lengths(source), 8)
    lines = zip(source.line_starts, source.lines, strict=True)
    starts = [at for start, line in lines for at in range(start, start + max(len(line), 1), 8)]
    assert [rows.start(row) for row in range(len(rows))] == starts
    assert [rows.row_of(start) for start in starts] == list(range(len(starts)))


def test_a_message_of_many_frames_arrives_whole():
    message, pipe = [list(map(str, range(50_000))), bytearray(200_000), b"x" * 200_000, "é" * 200_000], io.BytesIO()
    send(pipe, message)
    pipe.seek(0)
    assert receive(pipe) == message


async def test_a_large_grammar_in_the_debugger():
    async with debug(LARGE, text="total = 517", name="g.lark") as ui:

        async def do(action):
            await ui.app.run_action(action)
            await asyncio.sleep(0)
            await ui.settle()

        await ui.press("n", "n", "n", "n")
        assert ui.session.step == 7
        assert "Passed over 4 unit reductions" in ui.screen
        assert "› … › NUMBER 517" in ui.pane(5)
        assert f"state {ui.session.trace.states[ui.session.trace.tops[7]]} on" in ui.pane(3)
        await ui.press("left")
        assert ui.session.step == 6
        await do("pass_chains(False)")
        await ui.press("p")
        assert ui.session.step == 5
        await ui.press("G", "5", "end")
        await do("unfold_chain")
        assert "› power" in ui.pane(5)
        await ui.press("home", "space")
        assert "start ▸ 7 nodes" in ui.pane(5)
        await do("tree_style('full')")
        assert "power" in ui.pane(5)
        assert "›" not in ui.pane(5)

        await ui.press("x")
        cell = ui.session.conflict
        assert ui.app.selection == cell
        assert "✗ conflict: shift" in ui.pane(3)
        await ui.press("b")
        assert "●" in ui.pane(3)
        for grouped in (False, False, True):
            await ui.press("f")
            assert (ui.app.selection, "✗ conflict" in ui.pane(3)) == (cell, grouped)
        await ui.press("l")
        assert ui.app.selection == Link(StateFact(ui.session.table.actions(cell.row, cell.column)[0].target))
