"""The report's order and labels, conflicts --since, and fix."""

import json
import shutil
import subprocess

import pytest

import grammar_tui
from tests.harness.support import ROOT, needs

ELSE = "top: s | row;\ns: IF s | IF s ELSE s | X;\n"
ROW = "row: '[' cells tail ']';\ncells: V | V ',' cells;\ntail: %empty | ',';\n"
TWO = "%token IF ELSE X V\n%%\n" + ELSE + ROW
SUM = "%token N\n%%\ne: e '+' e | N;\n"


def data(cli, *arguments, **named):
    status, out, _ = cli(*arguments, "--format", "json", **named)
    return status, json.loads(out)


def test_the_harmful_problem_comes_first(cli):
    lines = cli("conflicts", grammar=TWO, name="g.y")[1].splitlines()
    assert lines[0].startswith("LALR(1) ✗")
    assert [line.split()[:2] for line in lines[2:4]] == [["1.", "rejects"], ["2.", "groups"]]
    assert "line 6  a separator that may also end the list" in lines[2]
    _, found = data(cli, "conflicts", grammar=TWO, name="g.y")
    assert {c["lookahead"]: c["problem"] for c in found["conflicts"]} == {"','": 0, "ELSE": 1}
    grammar = grammar_tui.loads(TWO, notation="yacc")
    assert grammar.conflicts() == found
    lost, grouped = (" ".join(problem["sentence"]) for problem in found["problems"])
    assert [grammar.parse(lost, method)["accepted"] for method in ("earley", "lalr")] == [True, False]
    assert grammar.parse(grouped, "earley")["trees"] > 1


def test_of_many_problems_only_the_first_are_explained(cli):
    many = (
        "S -> " + " | ".join(f"k{n} A{n}" for n in range(7)) + "".join(f"\nA{n} -> A{n} + A{n} | x" for n in range(7))
    )
    assert [cli("conflicts", *more, grammar=many)[1].count("Why: ") for more in ([], ["--all"])] == [5, 7]
    one = cli("conflicts", "--problem", "7", grammar=many)[1]
    assert (one.count("Why: "), "Problem 7 of 7" in one) == (1, True)
    assert cli("conflicts", "--problem", "8", grammar=many)[::2] == (
        2,
        "error: there is no problem 8: the report has 7 problems\n",
    )


def test_a_silence_names_the_sentence_that_stays_lost(cli):
    out = cli("conflicts", "--fixes", "--problem", "1", grammar=TWO, name="g.y")[1]
    assert (
        out.index("Cure: ") < out.index("by construction") < out.index("Silence: ") < out.index("stays rejected: '['")
    )
    fixes = grammar_tui.loads(TWO, notation="yacc").conflicts(fixes=True, problem=1)["conflicts"][0]["fixes"]
    assert {fix["kind"] for fix in fixes} == {"cure", "silence"}
    for fix in fixes:
        text = " ".join(fix.get("sentence", ["'['", "V", "','", "']'"]))
        assert grammar_tui.loads(fix["grammar"], notation="yacc").parse(text)["accepted"] == (fix["kind"] == "cure")


def since(cli, tmp_path, old, new, *more, suffix="y"):
    (tmp_path / f"old.{suffix}").write_text(old)
    status, found = data(
        cli, "conflicts", "--since", tmp_path / f"old.{suffix}", *more, grammar=new, name=f"g.{suffix}"
    )
    assert status == bool(found["conflicts"])
    blamed = {(c["text"], c["line"], c["confirmed"]) for p in found["problems"] for c in p["brought_by"]}
    return {conflict["lookahead"] for conflict in found["conflicts"]}, blamed


LONG = '("aaaaaaaaaaaa" | "bbbbbbbbbbbbbb" X)+'


@pytest.mark.parametrize(
    ("suffix", "old", "new"),
    [
        ("y", TWO, "%token V X ELSE IF\n%start top\n%%\n" + ROW + ELSE),
        ("y", "%%\ns: {a();} 'x' | 'x' 'y';", "%%\ns: 'q' {b();} 'r' | {a();} 'x' | 'x' {c();} 'y';"),
        ("y", "%%\ns: 'a' p; p: o 'x' | 'x'; o: ;", "%%\ns: 'a' p | 'b' p; p: o 'x' | 'x'; o: ;"),  # a copy
        ("lark", f'start: {LONG} X?\nX: "x"', f'start: "k" ("cccccccccccccccccccccccccc" X)+ | {LONG} X?\nX: "x"'),
        ("lark", 'start: ("a" | "b")+ "a" "c"?', 'start: ("a" | "b" | "d")+ "a" "c"?'),
        (
            "lark",
            f'start: t+\nt: {LONG}\nX: "x"',
            f'start: t+\nt: "(" ("cccccccccccccccccccccccc" X)+ ")" | {LONG}\nX: "x"',
        ),
        ("ebnf", 's ::= t*\nt ::= ("a" | "b")+', 's ::= t*\nt ::= ("b" | "a")+'),
    ],
)
def test_what_only_moved_is_not_new(cli, tmp_path, suffix, old, new):
    assert since(cli, tmp_path, old, new, suffix=suffix) == (set(), set())


FOLLOWS = "%%\ns: 'a' x 'c' | 'k' z;\nx: 'b' | 'b' 'd';\nz: 'z';\n"
RANKED = "%token N\n%left '+'\n%left '-'\n%%\ne: e '+' e | N\n | '!' e %prec '-';\n"


@pytest.mark.parametrize(
    ("old", "new", "tokens", "blamed"),
    [
        (SUM, SUM + "e: e '*' e;", {"'+'", "'*'"}, ("e → e '*' e", 4)),
        (SUM, SUM + "e: e '+' '+';", {"'+'"}, ("e → e '+' '+'", 4)),  # the same cell, but another pair
        (SUM, SUM + "e: N;", {"'+'", "$end"}, ("e → N", 4)),
        (FOLLOWS, FOLLOWS + "z: 'y';\ns: 'a' x 'd';", {"'d'"}, ("s → 'a' x 'd'", 6)),
        # The examples pass through the harmless edit of z, and no z is left without it.
        (
            "%%\ns: z x 'c';\nx: 'b' | 'b' 'd';\nz: 'z';",
            "%%\ns: z x 'c';\nx: 'b' | 'b' 'd';\nz: 'y';\ns: z x 'd';",
            {"'d'"},
            ("s → z x 'd'", 5),
        ),
        ("%%\ns: 'x' | 'x' 'y';", "%%\ns: 'x'\n | {a();} 'x' 'y';", {"'x'"}, ("s → $@1 'x' 'y'", 3)),
        ("%left '+'\n" + SUM, SUM, {"'+'"}, ("the removed precedence of '+' (old line 1)", None)),
        ("%left '+'\n" + SUM, "%precedence '+'\n" + SUM, {"'+'"}, ("the changed precedence of '+'", 1)),
        (RANKED, RANKED.replace(" %prec '-'", ""), {"'+'"}, ("the removed %prec of e → '!' e", 6)),
    ],
)
def test_a_new_conflict_names_its_change(cli, tmp_path, old, new, tokens, blamed):
    assert since(cli, tmp_path, old, new) == (tokens, {(*blamed, True)})


def test_since_for_ll1(cli, tmp_path):
    old = "S -> a b | a c | A x\nA -> y | ε"
    assert since(cli, tmp_path, old, old + "\nS -> k A y", "-m", "ll1", suffix="bnf") == (
        {"y"},
        {("S → k A y", 3, True)},
    )


@needs(shutil.which("git"), "git")
def test_since_a_revision(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    file = tmp_path / "sub" / "a b.y"
    file.parent.mkdir()
    file.write_text(SUM)
    assert "nor a git revision" in cli("conflicts", file, "--since", "HEAD")[2]
    for words in ("init", "add .", "-c user.name=a -c user.email=a@example.org -c commit.gpgsign=false commit -m a"):
        subprocess.run(["git", *words.split()], cwd=tmp_path, check=True, capture_output=True)
    status, out, _ = cli("conflicts", file, "--since", "HEAD")
    assert (status, out.splitlines()[1]) == (0, "No new conflicts since HEAD:a b.y")
    file.write_text(SUM + "e: '-' e;\n")
    status, out, _ = cli("conflicts", file, "--since", "HEAD")
    assert (status, "brought by e → '-' e (line 4)" in out) == (1, True)
    assert grammar_tui.load(file).conflicts(since="HEAD") == data(cli, "conflicts", file, "--since", "HEAD")[1]
    for revision, words in (("nowhere", "nor a git revision"), ("--stat", "begin with -"), ("", "empty")):
        status, _, err = cli("conflicts", file, f"--since={revision}")
        assert (status, words in err) == (2, True)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
def test_fix_prints_what_it_would_write(tmp_path, capsysbinary, encoding):
    from grammar_tui.__main__ import main

    file, before = tmp_path / "g.y", ("/* é */\n" + TWO).replace("\n", "\r\n").encode(encoding)
    file.write_bytes(before)
    assert main(["fix", str(file)]) == 0
    out, err = capsysbinary.readouterr()
    assert (file.read_bytes(), b"2 fixes applied" in err) == (before, True)
    assert main(["fix", str(file), "--write"]) == 0
    assert (file.read_bytes(), capsysbinary.readouterr().out) == (out, b"")
    text = out.decode(encoding)
    assert text.startswith("/* é */\r\n")
    assert text.count("\n") == text.count("\r\n")
    assert grammar_tui.load(file).parse("'[' V ',' ']'")["accepted"]
    assert main(["fix", str(file)]) == 0
    assert capsysbinary.readouterr().out == out


def test_fix_says_what_is_left(cli):
    palindromes = "S -> a S a | b S b | ε\n"
    status, out, err = cli("fix", grammar=palindromes)
    assert (status, out, "Left: 1 problem" in err) == (1, palindromes, True)
    assert data(cli, "fix", grammar=palindromes) == (1, grammar_tui.loads(palindromes).fix())


def test_fix_writes_only_the_users_own_unchanged_file(cli, tmp_path):
    sample = ROOT / "sample_grammars" / "dangling_else.bnf"
    before = sample.read_bytes()
    status, _, err = cli("fix", sample.name, "--write")
    assert (status, "is a sample" in err, sample.read_bytes()) == (2, True, before)
    with pytest.raises(grammar_tui.GrammarTuiError, match="not a file"):
        grammar_tui.loads(SUM).fix(write=True)
    (file := tmp_path / "g.y").write_text(SUM)
    grammar = grammar_tui.load(file)
    file.write_text(TWO)
    with pytest.raises(grammar_tui.GrammarTuiError, match="has changed"):
        grammar.fix(write=True)
    assert file.read_text() == TWO
