"""Rules, items and errors in the words of the grammar's author."""

import asyncio
import random

import pytest

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.constructions import Options
from grammar_tui.explain.steps import brief, error_message, error_reasons
from grammar_tui.model.citing import cite, places_of
from grammar_tui.model.source import Source
from grammar_tui.model.written import DISPLAY
from grammar_tui.render.charts import ChartRows
from grammar_tui.render.lines import plain
from grammar_tui.render.states import StateList, action_lines
from grammar_tui.render.written import written_lines
from tests.harness.driver import debug
from tests.harness.support import run

LISTS = r"""start: item+
item: NAME "=" expression | "use" NAME~2
?expression: tuple | string | NAME | INT | "true" | "false" | "null" | "-" expression
tuple: LSQB (expression COMMA "pad"?)* [expression "..."?] RSQB
string: "'" CHARS? "'"
COMMA: ","
LSQB: "["
RSQB: "]"
CHARS.1: /[^']+/
NAME: /[a-z]+/
INT: /[0-9]+/
%ignore /\s/
"""
TUPLE = 'tuple → "[" (expression "," "pad"?)* [expression "..."?] "]"'
VALUES = "value ::= 'a' | 'b' | 'c' | 'd' | 'e' | 'f' | list\nlist ::= '[' (value (',' value)*)? ']'\n"


def read(text, name="g.lark"):
    return Analysis.read(Source(name, text), Options())


def listed(text, name="g.lark"):
    return [" ".join(plain(line).split()) for line in written_lines(read(text, name).grammar)]


def test_a_line_for_each_written_alternative():
    assert listed(LISTS)[:3] == ["1 start → item+", '2 item → NAME "=" expression', '3 | "use" NAME~2']
    assert listed(LISTS)[-2:] == [f"12+ {TUPLE}", '''18+ string → "'" CHARS? "'"''']
    assert listed("start: two{A}\ntwo{x}: x x?\nA: /a/\n") == ["1 start → two{A}", "2+ two{x} → x x?"]
    assert listed("a = 'x', {b | 'y'}, [b]; b = 2 * 'z';", "g.ebnf") == ["1 a → 'x' {b | 'y'} [b]", "2 b → 2*'z'"]


def test_a_long_helper_keeps_its_short_label_and_its_name():
    for text in (LISTS, "other: (NAME INT NAME INT NAME INT NAME)+\n" + LISTS):
        grammar = read(text).grammar
        assert grammar.names[grammar.labels.index("tuple·1")] == '(expression COMMA "pad" | expression COMMA)*'
        assert grammar.labels[grammar.by_name["COMMA"]] == '","'


def test_a_shared_helper_claims_no_owner():
    grammar = read("s ::= 'a' 'x'+ | t\nt ::= 'b' 'x'+\n", "g.ebnf").grammar
    assert cite(grammar, grammar.rules[-1], 1) == "… ('x' •)+ …"


def expression(chance, letters, depth):
    parts = []
    for _ in range(chance.randint(1, 2)):
        choices = range(chance.randint(1, 2))
        nested = depth and chance.random() < 0.5
        inner = f"({' | '.join(expression(chance, letters, depth - 1) for _ in choices)})" if nested else ""
        parts.append((inner or f'"t{next(letters)}"') + chance.choice(["", "", "?", "*", "+"]))
    return " ".join(parts)


@pytest.mark.parametrize("name", ["g.lark", "g.ebnf"])
def test_the_dot_stands_between_its_terminals(name):
    """No terminal stands twice, so its text alone says where it is."""
    chance = random.Random(1)
    for _ in range(40):
        body = expression(chance, iter(range(100, 999)), 2)
        analysis = read(f'start{":" if name == "g.lark" else " ::="} "t000"? {body}\n', name)
        for grammar in (analysis.sets_for(method).grammar for method in ("lalr", "ll1")):
            for rule in grammar.rules[1:]:
                assert places_of(grammar, rule.number), body
                for dot, symbol in enumerate(rule.rhs[:-1], 1):
                    if grammar.is_terminal(symbol):
                        before, after = cite(grammar, rule, dot).split("•")
                        assert grammar.names[symbol] in before, body
                        if grammar.is_terminal(rule.rhs[dot]):
                            assert grammar.names[rule.rhs[dot]] in after, body


def test_items_at_one_place_are_one_line():
    table = read('start: "a" "b"? "c"? "d"\n').lr_table("lr0")
    states = StateList(table)
    assert [" ".join(plain(line).split()) for line in states.lines(table.automaton.goto(0, 1))][1:] == [
        '▪ start → "a" • "b"? "c"? "d" "b" ⇒ 3 "c" ⇒ 4 "d" ⇒ 5',
        "",
    ]


@pytest.mark.parametrize("method", ["lalr", "lr1", "glr", "earley", "ll1"])
def test_nonterminals_cover_a_large_expected_set(method):
    analysis = read(VALUES, "g.ebnf")
    for text, message, size in (("[ ,", "a value or ']'", 8), ("[ a , ,", "a value", 7), ("[ a a", ", or ]", 2)):
        trace = analysis.run(method, analysis.tokenize(Source("t", text)))
        error = trace.errors[0]
        assert error_message(trace, error).partition("; expected ")[2] == message
        assert error.expected.bit_count() == size
        cited = [cite(trace.grammar, trace.grammar.rules[r.rule]) for r in error_reasons(trace, error) if r.rule]
        assert sum(text.startswith("list") for text in cited) == 1


@pytest.mark.parametrize("method", ["lalr", "earley"])
def test_the_stray_comma_and_the_key_for_the_expansion(method):
    async def main():
        async with debug(LISTS, method, "x = [1 ... , 3]\ny = 2", (160, 50), "g.lark") as ui:
            trace = ui.session.trace
            assert error_message(trace, trace.errors[0]) == 'unexpected ","; expected "]"'
            assert 'expression ","' in ui.pane(1)
            assert "tuple·1" not in ui.pane(1)
            await ui.enter("slash", "tuple")
            await ui.press("V")
            assert 'tuple·1 expression "..." "]"' in ui.pane(1)
        assert DISPLAY.expanded

    try:
        asyncio.run(main())
    finally:
        DISPLAY.expanded = False


def test_a_breakpoint_holds_for_every_expansion():
    async def main():
        async with debug(LISTS, "lalr", "x = [] y = [1]", name="g.lark") as ui:
            await ui.enter("slash", "r12")
            await ui.press("b")
            stops = []
            for _ in range(2):
                await ui.press("c")
                trace = ui.session.trace
                stops.append(trace.grammar.show(trace.grammar.rules[trace.arguments[ui.session.step]]))
            assert stops == ['tuple → "[" "]"', 'tuple → "[" expression "]"']
            await ui.press("V")
            assert ui.pane(1).count("●") > 1
            await ui.press("V")
            assert ui.pane(1).count("●") == 1

    asyncio.run(main())


def test_chart_entries_that_read_alike_share_a_line():
    trace = run(read(LISTS), "earley", "a = [1, [2], b ...]")
    size = len(trace.chart)
    keys = [(e.position, e.origin, cite(trace.grammar, *trace.items.split(e.item))) for e in trace.chart]
    assert len(set(keys)) < size
    for window in range(size), range(size // 3, size // 2), range(0):
        rows = ChartRows(trace, window)
        for filled in range(0, size + 1, 7):
            lines = {}
            for index in range(filled):
                lines.setdefault(keys[index] if index in window else index, []).append(index)
            assert rows.count(filled) == len(lines)
            for row, members in enumerate(lines.values()):
                assert rows.entry(row, filled) == (members[0], len(members))
                assert {rows.row_of(index) for index in members} == {row}


def test_chart_steps_of_one_alternative_differ_and_json_has_the_expansion():
    trace = run(read('start: "a"? "b"? "c"\n'), "earley", "c")
    first = [step for step, entry in enumerate(trace.chart) if entry.how == "predict"]
    assert len({brief(trace, step) for step in first}) == len(first) == 4
    assert all('"a"?' in brief(trace, step) and "?" not in brief(trace, step, expanded=True) for step in first)


def test_after_an_operand_what_closes_comes_first():
    signs = " | ".join(f'"{sign}"' for sign in "+-*/%^&|<>=~@")
    trace = run(read(f'start: "[" sum ("," sum)* "]"\nsum: "n" (({signs}) "n")*\n'), "lalr", "[nn]")
    assert error_message(trace, trace.errors[0]) == 'unexpected "n"; expected "]", ",", "+", "-" or 11 more'


async def test_the_chart_marks_a_merged_line():
    async with debug('start: "a"? "b"? "c"\n', "earley", "c", name="g.lark") as ui:
        await ui.press(*"nnnn")
        [line] = [line for line in ui.pane(3).splitlines() if '"a"?' in line]
        assert "▶" in line
        assert "×4" in line


async def test_an_error_shows_its_rule_and_a_reduction_names_its_helper():
    async with debug(LISTS, text="a = [1,, 2]", name="g.lark") as ui:
        await ui.press("G")
        assert any("▶12+ tuple" in line and '"," •' in line for line in ui.pane(1).splitlines())
        trace = ui.session.trace
        lines = action_lines(ui.session.table, trace.states[trace.tops[-1]], 200)
        assert any("tuple·1 in tuple →" in plain(line) for line in lines)
        await ui.enter("i", "a = [1, 2,, 3]")
        await ui.press("G")
        await ui.enter("semicolon", "Lark shapes")
        assert "as Lark shapes it" in ui.pane(5)
        assert "tuple·1" in ui.pane(5)
