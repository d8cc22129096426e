"""Lark files, against Lark itself."""

import logging
import random

import lark
import pytest

import grammar_tui
from grammar_tui import SourceError
from tests.harness.support import CORPUS, needs_corpus, read, rules_of

FEATURES = r"""
start: item* | "do"i pair{NAME, "="} ";" | NUM~2..3 "!" | NUM~60 "?"
pair{key, sign}: key sign (NUM | key)+
item.2: "if" NAME ["else" item] -> conditional
      | OLD
%extend item: "(" item* ")"
OLD: "old"
%override OLD: "new"
NUM: /\d+/
%import common.CNAME -> NAME
%declare INDENT
%ignore " "
"""


def lark_counts(text, caplog, **options):
    """States, and the shift/reduce conflicts that Lark settles in silence."""
    with caplog.at_level(logging.DEBUG, "lark"):
        caplog.clear()
        parser = lark.Lark(text, parser="lalr", **options)
    shifts = sum("Shift/Reduce conflict" in record.getMessage() for record in caplog.records)
    return len(parser.parser.parser.parser.parse_table.states), shifts


def our_counts(grammar):
    verdict = grammar.check("lalr")["methods"]["lalr"]
    assert verdict["reduce_reduce"] == 0
    return verdict["states"], verdict["shift_reduce"]


@needs_corpus
@pytest.mark.parametrize(
    ("name", "start", "counts"),
    [
        ("python", "file_input", (796, 10)),
        ("hcl2", "start", (1043, 84)),
        ("vyper", "module", (709, 32)),
        ("mapfile", "start", (302, 54)),
        ("cel", "expr", (145, 0)),
        ("pep508", "start", (54, 0)),
    ],
)
def test_corpus(name, start, counts):
    grammar = grammar_tui.load(CORPUS / "lark" / f"{name}.lark")
    checked = grammar.check("lalr")
    assert (checked["start"], our_counts(grammar)) == (start, counts)
    assert not [name for name in checked["terminals"] + checked["nonterminals"] if "__" in name]
    assert any("root rule" in note["message"] for note in checked["notes"]) == (start != "start")


@needs_corpus
def test_lua_opens_although_lark_refuses_it():
    assert grammar_tui.load(CORPUS / "lark" / "lua.lark").check("lalr")["methods"]["lalr"]["reduce_reduce"] > 0


def test_features_mean_what_they_mean_in_lark(caplog):
    assert our_counts(grammar_tui.loads(FEATURES)) == lark_counts(FEATURES, caplog)


def test_names_and_lines():
    grammar = read(FEATURES, "g.lark").grammar
    lines = {grammar.show(rule): grammar.line_of(rule) for rule in grammar.rules}
    assert lines["start → item*"] == 2
    assert lines['pair{NAME,"="} → NAME "=" (NUM | NAME)+'] == 3
    assert lines['item → "if" NAME "else" item'] == 4
    assert lines['item → "new"'] == 5
    assert lines['item → "(" item* ")"'] == 6
    assert "if" in grammar.names


def random_lark(seed):
    chance = random.Random(seed)
    heads = ["start", "x", "y"][: chance.randint(1, 3)]

    def term(depth):
        if depth and chance.random() < 0.3:
            inner = " | ".join(sequence(depth - 1) for _ in range(chance.randint(1, 2)))
            return chance.choice(["({})", "[{}]", "({})*", "({})+", "({})?"]).format(inner)
        return chance.choice([*heads[1:], '"a"', '"b"', '"ab"', "WORD", "NUM"]) + chance.choice(
            ["", "", "", "?", "*", "+"]
        )

    def sequence(depth):
        return " ".join(term(depth) for _ in range(chance.randint(1, 3)))

    rules = [f'{head}{chance.choice(["", "", ".2"])}: {sequence(1)} | "{n}"' for n, head in enumerate(heads)]
    return "\n".join([*rules, f"WORD{chance.choice(['', '.1'])}: /[a-c]+/", r"NUM: /\d+/", '%ignore " "\n'])


def test_random_grammars_and_texts_agree_with_lark(caplog):
    compared = accepted = 0
    for seed in range(150):
        text = random_lark(seed)
        grammar = grammar_tui.loads(text, notation="lark")
        try:
            counts = lark_counts(text, caplog)
        except lark.GrammarError:
            checked = grammar.check("lalr")
            assert checked["methods"]["lalr"]["reduce_reduce"] or checked["warnings"], seed
            continue
        if any(warning["code"] == "cycle" for warning in grammar.check("lalr")["warnings"]):
            continue  # Lark's parser may never end
        assert our_counts(grammar) == counts, seed
        compared += 1
        parser, chance = lark.Lark(text, parser="lalr"), random.Random(seed)
        for _ in range(25):
            given = "".join(chance.choices(["a", "b", "ab", "c", "0", "1", "7", " "], k=chance.randint(0, 4)))
            result = grammar.parse(given)
            if "stopped" in result or result["by_name"]:
                continue
            try:
                expected = bool(parser.parse(given))
            except lark.UnexpectedInput:
                expected = False
            assert result["accepted"] == expected, (seed, given)
            accepted += expected
    assert compared > 40
    assert accepted > 100


def test_a_cycle_from_an_option_is_reported_and_never_loops():
    grammar = grammar_tui.loads('start: phrase\nphrase.2: phrase "!"? | "w"', notation="lark")
    assert [(w["code"], w["line"]) for w in grammar.check()["warnings"]] == [("cycle", 2)]
    assert "for ever" in grammar.parse("w!")["stopped"]


def test_colliding_options_point_at_their_line():
    analysis = read('NUM: /\\d+/\nstart: "rgb" [NUM] [NUM] ";"', "g.lark")
    assert rules_of(analysis.grammar).count(("start", ["rgb", "NUM", ";"])) == 2
    assert {(d.code, analysis.source.line_of(d.span.start)) for d in analysis.diagnostics} == {
        ("duplicate", 2),
        ("refused", 2),
    }
    assert not analysis.verdict("lalr").ok


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ('start: a\na: ("x"\n', 2, "does not expect"),
        ('// missing\nstart: a\na: "x" missing', 3, "not defined"),
        ('start: a\na: "x"\na: "y"', 3, "more than once"),
        ('start: "a"\n%import nowhere.X', 2, "cannot import"),
        ('start: "a"\nb: "x" @', 2, "does not expect"),
        ('start: t{"a"}\nt{x}: x | t{t{x}}', 2, "without end"),
        ("start: b\nb: " + '"a"? ' * 40, 2, "limit"),
    ],
)
def test_fault(text, line, words):
    with pytest.raises(SourceError) as raised:
        read(text, "g.lark")
    assert raised.value.line == line
    assert words in raised.value.message
