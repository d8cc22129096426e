"""What the authors of ANTLR and ABNF grammars ask: whether one is ambiguous, and why a text fails."""

import json
import random

import pytest

from grammar_tui import GrammarTuiError
from grammar_tui import __main__ as entry
from grammar_tui.cli.arguments import parse_arguments
from grammar_tui.explain.sentences import passed_over, sentences
from grammar_tui.render.lines import plain
from grammar_tui.render.written import written_lines
from grammar_tui.tui.app import Debugger
from tests.generators.test_antlr import grammar, parsed
from tests.harness.driver import debug
from tests.harness.support import read, thorough

OPERATORS = "e: <assoc=right> e '^' e | '-' e | e '!' | e ('*' | '/') e | e '-' e | '(' e ')' | A;"
DANGLING = f"s: t EOF; t: B t (C t)? | e D; {OPERATORS}"


@pytest.mark.parametrize(
    ("rules", "sentence"),
    [
        (f"s: e EOF; {OPERATORS}", None),
        (DANGLING, "B B A D C A D EOF"),
        ("s: e (B A)? EOF; e: e B e | A;", "A B A EOF"),
        ("s: e EOF; e: e B e | e B e | A;", "A B A EOF"),
    ],
)
def test_ranked_operators_are_no_ambiguity(cli, rules, sentence):
    status, out, _ = cli("sentences", "--ambiguous", "--format", "json", grammar=grammar(rules), name="G.g4")
    found = json.loads(out)
    assert (status, found["sentence"]) == (bool(sentence), sentence and sentence.split())
    assert len({tuple(one) for one in found["derivations"]}) == 2 * status


@pytest.mark.parametrize("seeds", [range(12), thorough(range(12, 100))])
def test_no_short_sentence_belies_a_verdict_of_unambiguous(seeds):
    shapes = ["e {} e", "{} e", "e {}", "e {} e {} e", "{} e {}", "e e", "e ({} | {}) e", "{} t", "e {}? {} e"]
    proved = 0
    for chance in map(random.Random, seeds):
        own, tail = (
            " | ".join(shape.format(*chance.choices("BCD", k=2)) for shape in chance.choices(shapes, k=number))
            for number in (chance.randint(1, 3), 1)
        )
        analysis = read(grammar(f"s: {chance.choice('et')} EOF; t: {tail} | A; e: {own} | A;"), "G.g4", start="s")
        if passed_over(analysis) == (None, True):
            proved += 1
            for sentence in sentences(analysis, 150):
                text = "".join(analysis.grammar.names[token].lower() for token in sentence[:-1])
                assert not parsed(analysis, text).ambiguities, (own, tail, text)
    assert proved > len(seeds) // 5


async def test_the_debugger_finds_a_tree_that_is_passed_over(tmp_path):
    (path := tmp_path / "G.g4").write_text(grammar(DANGLING))
    async with debug(path) as ui:
        await ui.press("P", "down", "down", "enter")
        await ui.settle()
        assert "It passes over" in ui.screen


def test_a_conflict_of_ranked_operators_says_who_settles_it(cli):
    _, out, _ = cli("conflicts", grammar=grammar(f"s: e EOF; {OPERATORS}"), name="G.g4")
    assert "operators that ANTLR ranks by their order" in out
    assert "Nothing says" not in out
    assert "no precedence" not in out


def test_code_before_a_left_recursion_is_refused():
    found = read(grammar("s: e EOF; e: {p}? e B e | e {q}? C e | A;"), "G.g4").diagnostics
    assert [one.message for one in found if "refuses" in one.message] == [
        "ANTLR refuses this left recursion: no code may stand before e"
    ]


def test_a_shared_bracket_does_not_claim_another_rules_line(cli):
    rules = "s: (t | u) EOF;\nt: A (C D)?;\nu: B (C D)?;"
    _, out, _ = cli("parse", "-i", "bca", grammar=grammar(rules), name="G.g4")
    assert "shared, first on line 3" in out.replace("\xa0", " ")


@pytest.mark.parametrize(
    ("text", "why"), [(r'"x\q"', "cannot go on with “q”"), ('"x', "is not finished when the text ends")]
)
def test_a_broken_token_is_named(text, why):
    trace = parsed(r"""s: S EOF; S: '"' (~["\\] | '\\n')* '"';""", text)
    assert trace.tokens.faults[0].endswith(f"; S (G.g4:2) begins so, but {why}")


def test_a_keyword_may_be_meant(cli):
    text = "grammar G; s: 'get' ID (',' ID ID?)* ('from' ID)? EOF; ID: [a-z]+; W: ' ' -> skip;"
    _, out, _ = cli("parse", "-i", "get a, from t", grammar=text, name="G.g4")
    assert "If it is meant as the keyword, the text is at fault." in " ".join(out.split())


@pytest.mark.parametrize(
    ("name", "text"),
    [("G.g4", r"grammar G; s: 'a' '\u0000' 'b' EOF;"), ("g.abnf", 's = "a" %x0 "b"'), ("g.bnf", "S -> a b")],
)
def test_a_text_may_hold_nul_where_the_notation_can_match_it(cli, tmp_path, monkeypatch, name, text):
    (given := tmp_path / "in").write_bytes(b"a\0b")
    (path := tmp_path / name).write_text(text)
    status, _, err = cli("parse", path, "--input-file", given)
    opened = []
    monkeypatch.setattr(entry, "is_terminal", lambda _: True)
    monkeypatch.setattr(entry.gc, "freeze", lambda: None)
    monkeypatch.setenv("TEXTUAL_FPS", "120")
    monkeypatch.setattr(Debugger, "run", lambda app: opened.append(app))
    arguments = parse_arguments([str(path), "--input-file", str(given)])
    if name == "g.bnf":
        assert (status, "a binary file" in err) == (2, True)
        with pytest.raises(GrammarTuiError, match="a binary file"):
            entry._debug(arguments)
    else:
        assert (status, entry._debug(arguments), len(opened)) == (0, 0, 1)


def test_abnf_is_shown_with_its_own_bar():
    shown = "\n".join(map(plain, written_lines(read('s = "a" ("b" / "c")\ns =/ "d"', "g.abnf").grammar)))
    assert '("b" / "c")' in shown
    assert '/ "d"' in shown
    assert "|" not in shown
