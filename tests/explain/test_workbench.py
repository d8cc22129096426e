"""Transformations, comparison, the generated parser and exports, against brute force and their real consumers."""

import csv
import html
import io
import itertools
import json
import re
import shutil
import subprocess
import sys

import lark
import pytest
from markdown_it import MarkdownIt

import grammar_tui
from grammar_tui.explain.rewriting import rewritten
from grammar_tui.explain.sentences import sentences
from grammar_tui.notation.writer import shape, write_grammar
from grammar_tui.properties.language import compare
from grammar_tui.render.export.descent import generate
from grammar_tui.transform.catalogue import TRANSFORMATIONS, transform
from tests.harness.driver import debug
from tests.harness.support import SAMPLES, needs, needs_bison, read, read_file, rules_of
from tests.oracles import bison, reference

AWKWARD = """S -> '"' S '\\\\' | '|' '_' | '<b>' '=1+1' | '&amp;' '%' A'\nA' -> '{' '#' | '[' '$' | '-' '~^' | ε"""
SYMBOLS = {'"', "\\", "'|'", "_", "<b>", "=1+1", "&amp;", "%", "{", "#", "[", "'$'", "-", "~^"}


def language(grammar, length=4):
    return reference.language(rules_of(grammar), length, grammar.names[grammar.start])


def left_recursive(rules):
    slow = reference.Reference(rules)
    pairs = {(h, s) for h, body in rules for n, s in enumerate(body) if "" in slow.first_of(body[:n])}
    for _ in slow.heads:
        pairs |= {(a, d) for a, b in pairs for c, d in pairs if b == c}
    return any(a == b for a, b in pairs)


@pytest.mark.parametrize("name", TRANSFORMATIONS)
def test_the_language_is_kept_and_the_output_reads_back(name):
    for seed in range(150):
        old = read(reference.as_bnf(reference.random_rules(seed)))
        only = "S" if seed % 5 == 0 and name != "cnf" else None
        new, _ = transform(old.written, [name], only)
        again = read(write_grammar(new, "bnf"))
        assert shape(again.written) == shape(new), seed
        assert language(new) == language(old.written), seed
        assert language(read(rewritten(old, name, only).text).written) == language(old.written), seed
        rules, codes = rules_of(new), {found.code for found in again.diagnostics}
        heads, start = reference.heads_of(rules), new.names[new.start]
        holds = {
            "reduce": lambda codes=codes: not codes & {"unreachable", "unproductive"},
            "left-recursion": lambda rules=rules: not left_recursive(rules),
            "left-factor": lambda rules=rules: len({(head, *body[:1]) for head, body in rules}) == len(rules),
            "epsilon": lambda rules=rules, start=start: all(body or head == start for head, body in rules),
            "unit": lambda r=rules, h=heads, codes=codes: (
                "cycle" not in codes and not any(len(b) == 1 and b[0] in h for _, b in r)
            ),
            "cnf": lambda r=rules, h=heads, s=start: all(
                [x in h for x in b] in ([True, True], [False]) or (a, b) == (s, []) for a, b in r
            ),
        }
        assert only or name not in holds or holds[name](), seed


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        (
            "S -> A a | b\nA -> A c | S d | ε",
            "left-recursion",
            "S -> A a | b\nA -> b d A' | A'\nA' -> c A' | a d A' | ε\n",
        ),
        ("Prog -> go | Chain stop\nChain -> Chain dot", "left-recursion", "Prog -> go\n"),
        ("Msg -> Head body Head\nHead -> Nil Nil\nNil -> ε", "epsilon", "Msg -> body\n"),
        ("S -> a b | a c | S'\nS' -> d", "left-factor", "S -> a S'' | S'\nS'' -> b | c\nS' -> d\n"),
        ("L -> x (',' x)*", "expand-ebnf", "L -> x L_rep\nL_rep -> L_rep , x | ε\n"),
        (
            "%left +\n%right ^\nE -> E + E | E ^ E | n",
            "precedence-levels",
            "E -> E + E1 | E1\nE1 -> E2 ^ E1 | E2\nE2 -> n\n",
        ),
    ],
)
def test_as_in_the_books(cli, text, name, expected):
    assert cli("transform", name, grammar=text)[:2] == (0, expected)


def test_precedence_levels_accept_what_the_declarations_did():
    old = grammar_tui.loads(
        "%nonassoc <\n%left -\n%right NEG\n%right ^\nE -> E < E | E - E | E ^ E | - E %prec NEG | n"
    )
    new = grammar_tui.loads(write_grammar(transform(old._analysis.written, ["precedence-levels"])[0], "bnf"))
    assert new.check("lalr")["methods"]["lalr"].items() >= {"ok": True, "resolved": 0}.items()
    for word in (" ".join(w) for size in range(6) for w in itertools.product("n<-^", repeat=size)):
        assert new.parse(word)["accepted"] == old.parse(word)["accepted"], word


def test_an_explosion_is_refused_with_its_size(cli):
    status, _, err = cli("transform", "epsilon", grammar="S -> " + "A " * 30 + "\nA -> a | ε")
    assert (status, "1,073,741,826 rules" in err) == (2, True)


def test_sentences_and_comparison_equal_brute_force():
    for seed in range(120):
        one, other = (read(reference.as_bnf(reference.random_rules(s, 3, 2))) for s in (seed, seed + 1))
        ours, theirs = language(one.written), language(other.written)
        assert {tuple(one.grammar.names[t] for t in s) for s in sentences(one, 1000, 4)} == ours, seed
        assert [len(s) for s in sentences(one, 3, 4)] == sorted(map(len, ours))[:3], seed
        found = compare(one.sets, other.sets, 4)
        assert (found.witness is None) == (ours == theirs), seed
        if found.witness is not None:
            word = tuple((one, other)[found.side].grammar.names[t] for t in found.witness)
            assert word in ((ours - theirs), (theirs - ours))[found.side]
            assert len(word) == min(map(len, ours ^ theirs))


def test_commands(cli, tmp_path):
    assert cli("compare", "expr.bnf", "ll1.bnf", "--length", "7")[0] == 0
    status, out, _ = cli("compare", "expr.bnf", "operator.bnf", "--format", "json")
    assert (status, json.loads(out)["sentence"]) == (1, ["(", "id", ")"])
    assert (
        cli("sentences", "expr.bnf", "--seed", "3")[1]
        == cli("sentences", "expr.bnf", "--seed", "3")[1]
        != cli("sentences", "expr.bnf", "--seed", "4")[1]
    )
    assert [cli("sentences", name, "--ambiguous")[0] for name in ("precedence.bnf", "lr2.bnf")] == [1, 0]
    (tmp_path / "suite").write_text("# sums\naccept id + id\nreject id +\nreject id\n")
    status, out, _ = cli("test", "expr.bnf", tmp_path / "suite")
    assert (status, "suite:4: wrongly accepted: id" in out) == (1, True)
    status, _, err = cli("generate", "expr.bnf")
    assert (status, "left-recursion would help" in err) == (1, True)


def test_generated_parsers_agree_with_the_table():
    texts = [reference.as_bnf(reference.random_rules(seed)) for seed in range(150)]
    texts += ["S -> a (b | c)* a?", "S -> (a b?)+ c", "S = ['a'] { 'b' ['c'] } 'a' | 'c' .", "S -> (a | ε) (b S c)*"]
    ran = 0
    for analysis in (found for text in texts if (found := read(text)).verdict("ll1").ok):
        module, grammar = {}, grammar_tui.Grammar(analysis)
        exec("\n".join(generate(analysis).lines), module)
        for word in (" ".join(w) for size in range(5) for w in itertools.product("abc", repeat=size)):
            try:
                errors = [] if module["parse"](word) else None
            except module["ParseError"] as error:
                place, expected = re.search(r"position (\d+).*expected (.*)", str(error)).groups()
                errors = [(int(place), set(re.findall(r"'(.)'", expected)))]
            assert errors == [(e["position"], set(e["expected"])) for e in grammar.parse(word, "ll1")["errors"]], word
        ran += 1
    assert ran > 40


@pytest.mark.parametrize(
    ("text", "good"),
    [
        (AWKWARD, '" <b> =1+1 \\'),
        ('<class> -> <if x> <if-x>\n<if x> -> \'a\\n"""\'\n<if-x> -> é', 'a\n"""é'),
        ("S -> " + " | ".join(f"t{n} S" for n in range(900)) + " | ε", "t899 t3"),
    ],
    ids=["symbols", "names", "wide"],
)
def test_the_generated_program(cli, tmp_path, text, good):
    (tmp_path / "parser.py").write_text(cli("generate", grammar=text)[1], "utf-8")
    runs = [
        subprocess.run([sys.executable, tmp_path / "parser.py", given], capture_output=True, text=True)
        for given in (good, f"{good} ?")
    ]
    assert [done.returncode for done in runs] == [0, 1]
    assert "expected" in runs[1].stderr


def test_symbols_stay_text_in_tables(cli):
    rows = list(csv.reader(io.StringIO(cli("table", "--format", "csv", grammar=AWKWARD)[1])))
    assert "'=1+1" in rows[0]
    assert not [cell for row in rows for cell in row if cell[:1] in tuple("=+-@")]
    for page in (
        cli("table", "--format", "html", grammar=AWKWARD)[1],
        MarkdownIt().enable("table").render(cli("table", "--format", "markdown", grammar=AWKWARD)[1]),
    ):
        assert {html.unescape(cell) for cell in re.findall("<th>([^<]*)</th>", page)} >= SYMBOLS
    assert r"\textless{}b\textgreater{}" in cli("sets", "--format", "latex", grammar=AWKWARD)[1]


@needs(shutil.which("dot"), "Graphviz")
def test_graphviz_draws_the_symbols(cli):
    for command, expected in ((["states"], SYMBOLS), (["parse", "--input", '" <b> =1+1 \\'], {'"', "<b>", "\\"})):
        graph = cli(*command, "--format", "dot", grammar=AWKWARD)[1]
        drawn = subprocess.run(["dot", "-Tsvg"], input=graph, capture_output=True, text=True, check=True).stdout
        assert {html.unescape(text) for text in re.findall("<text[^>]*>([^<]*)</text>", drawn)} >= expected


@needs_bison
@pytest.mark.parametrize("path", [*SAMPLES, None], ids=lambda path: path.name if path else "awkward")
def test_bison_and_lark_take_the_exports(tmp_path, path):
    analysis = read_file(path) if path else read(AWKWARD)
    plain = transform(analysis.written, [])[0]
    # Lark's terminals must be in capitals, so those of wirth.ebnf get other names there.
    for notation in ("bnf", "yacc", *["lark"] * (not path or path.stem != "wirth")):
        assert (
            compare(
                analysis.sets,
                read(write_grammar(plain, notation), notation=None if notation == "bnf" else notation).sets,
                5,
            ).witness
            is None
        )
    (tmp_path / "g.y").write_text(write_grammar(plain, "yacc"))
    assert sum(bison.report(tmp_path / "g.y")[2]) == analysis.verdict("lalr").conflicts
    if path and path.suffix in (".bnf", ".ebnf") and path.stem != "late_error":  # others have tokens without a text
        assert lark.Lark(write_grammar(plain, "lark")).parse(analysis.example("lalr"))


async def test_make_a_grammar_ll1_and_step_its_code():
    async with debug("expr.bnf", "ll1") as ui:
        await ui.enter("R", "left recursion")
        assert "+ E' → + T E' | ε" in ui.screen
        await ui.press("enter")
        assert "[LL(1) ✓]" in ui.lines()[0]
        assert "# Sums and products" in ui.session.source.text
        await ui.press("3", "left_square_bracket", *"nnn")
        assert re.search(r"calls parse_E:\d+ › parse_T:\d+ › parse_F:\d+", ui.pane(3))
        assert any("▶" in line and "tokens.take()" in line for line in ui.pane(3).splitlines())
        await ui.press("u")
        assert "[LL(1) ✗4]" in ui.lines()[0]


async def test_sentences_suites_and_export_on_screen(tmp_path):
    (tmp_path / "suite").write_text("accept id\naccept id id\n")
    async with debug("expr.bnf") as ui:
        await ui.enter("P", "shortest")
        await ui.press("down", "enter")
        assert ui.session.text.text == "( id )"
        for entry, path, shown in (
            ("Compare", SAMPLES[0], "but not in"),
            ("Run a test", tmp_path / "suite", "line 2, wrongly rejected"),
        ):
            await ui.enter("P", entry)
            ui.app.screen.query_one("Input").value = str(path)
            await ui.press("enter")
            assert shown in ui.screen
            await ui.press("enter")
        assert ui.session.text.text == "id id"
        await ui.press("3")
        await ui.enter("y", "markdown to the clipboard")
        assert ui.app.clipboard.startswith("| state | + |")
        await ui.enter("y", "csv to a file")
        ui.app.screen.query_one("Input").value = str(tmp_path / "table.csv")
        await ui.press("enter")
        assert (tmp_path / "table.csv").read_text().startswith("state,'+,*")


def test_levels_keep_the_declarations_that_another_rule_needs(cli):
    _, out, err = cli(
        "transform", "precedence-levels", grammar="%right if\n%left +\nE -> E + E | if B | n\nB -> E %prec if"
    )
    assert "%left +" in out
    assert ("settles less" in err) == (cli("check", grammar=out)[0] == 1)


def test_a_rewrite_that_undoes_precedence_says_so(cli):
    assert "Precedence settles less" in cli("transform", "cnf", grammar="%left +\nE -> E + E | n")[2]


@pytest.mark.parametrize(
    ("name", "text", "target"),
    [("g.ebnf", "s ::= [a-z]+", "lark"), ("g.lark", 'start: "a".."c" "if"i /x\\/y/', "bnf")],
)
def test_an_export_compares_equal_and_cuts_text_alike(cli, tmp_path, name, text, target):
    (tmp_path / f"out.{target}").write_text(cli("export", "--to", target, grammar=text, name=name)[1])
    assert cli("compare", tmp_path / name, tmp_path / f"out.{target}")[0] == 0
    assert cli("parse", tmp_path / f"out.{target}", "--input", "bIFx/y" if target == "bnf" else "abc")[0] == 0


@pytest.mark.parametrize("word", ["' let ", "'", "\"' ", "\\", "\\' "])
def test_quotes_and_backslashes_read_back(cli, word):
    text = f'start: {json.dumps(word)} "x y"'
    written = cli("export", grammar=text, name="g.lark")[1]
    assert grammar_tui.loads(written).check()["terminals"] == [word, "x y"]
