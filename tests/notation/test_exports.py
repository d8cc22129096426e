"""An export has the verdict and the answers of its original, as Bison and Lark find, or says what it left out."""

import itertools
import random
import re
import subprocess

import lark
import pytest

from grammar_tui.explain.exporting import exported_grammar
from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source
from tests.harness.support import cases, needs_bison, read, run
from tests.oracles import bison, reference

FILES = {"bnf": "g.bnf", "yacc": "g.y", "lark": "g.lark"}
DANGLING = "%%\ns: 'i' s | 'i' s 'e' s | 'x' ;\n"


def export(text, name, target, method=None):
    analysis = read(text, name)
    return exported_grammar(analysis, method or analysis.grammar.settings.method, target)


def comments(text):
    return " ".join(re.findall(r"(?m)^(?:#|//) (.*)", text))


def verdict(analysis):
    found = analysis.verdict(analysis.grammar.settings.method)
    return found.passes, found.counts["shift_reduce"], found.counts["reduce_reduce"]


def accepts(analysis, text):
    return run(analysis, analysis.grammar.settings.method, text).accepted


def accepts_text(analysis, text):
    """Never read as the names of terminals, which Lark does not do."""
    return analysis.run("lalr", analysis.input_reader.lexer.cut(Source("input", text))).accepted


def lark_accepts(parser, text):
    try:
        parser.parse(text)
    except lark.UnexpectedInput:
        return False
    return True


def bison_says(tmp_path, text):
    """Its status and its counts of conflicts, with its own settings."""
    (tmp_path / "g.y").write_text(text, "utf-8")
    done = subprocess.run(["bison", "-v", "g.y"], cwd=tmp_path, capture_output=True, text=True)
    report = (tmp_path / "g.output").read_text("utf-8")
    (tmp_path / "g.output").unlink()
    lines = " ".join(re.findall(r"(?m)^State \d+ conflicts:.*", report))
    counts = (sum(map(int, re.findall(rf"(\d+) {kind}/reduce", lines))) for kind in ("shift", "reduce"))
    return done.returncode, *counts


def words(alphabet, longest):
    return ["".join(word) for size in range(longest + 1) for word in itertools.product(alphabet, repeat=size)]


@pytest.mark.parametrize("case", [c for c in cases("faults.json") if "export" in c], ids=lambda c: c["name"])
def test_the_cases(cli, case):
    status, out, _ = cli("export", "--to", case["export"], grammar=case["text"], name=case["file"])
    old, new = read(case["text"], case["file"]), read(out, FILES[case["export"]])
    assert (status, verdict(new)) == (0, verdict(old))
    for text in case["inputs"]:
        assert accepts(new, text) == accepts(old, text)
        if case["export"] == "lark":
            assert lark_accepts(lark.Lark(out, parser="lalr"), text) == accepts(old, text)


@needs_bison
@pytest.mark.parametrize(
    "text",
    [
        "%define lr.type ielr\n%%\ns: 'a' x 'c' | 'a' y 'd' | 'b' x 'd' | 'b' y 'c'; x: 'e'; y: 'e';",
        "%define lr.type canonical-lr\n%%\ns: s s | '(' s ')' | 'x';",
        f"%expect 0\n{DANGLING}",
        f"%expect 2\n{DANGLING}",
        "%glr-parser\n%expect-rr 1\n%%\ns: a | b; a: 'x'; b: 'x';",
        "%expect 1\n%%\ns: 'i' s %expect 2 | 'i' s 'e' s | 'x' ;",
        "%expect 1\n%%\ns: %expect 2 {} 'x' | 'x' ;",
        '%token END 0 "end of file"\n%left END\n%%\ns: e END; e: e END e | YYUNDEF | error;',
        "%token STOP 0\n%%\ns: 'a' | 'a' STOP;",
        "%left YYEOF 'a'\n%%\ns: 'a' | 'a' YYEOF;",
        "%left '1'\n%%\ns: s '+' s %prec '1' | 'x';",
    ],
)
def test_bison_judges_an_export_as_it_does_the_original(tmp_path, text):
    written = export(text, "g.y", "yacc")
    assert bison_says(tmp_path, written) == bison_says(tmp_path, text)
    assert verdict(read(written, "g.y")) == verdict(read(text, "g.y"))


@needs_bison
def test_random_yacc_files(tmp_path):
    compared = 0
    for seed in range(60):
        chance = random.Random(seed)
        extras = ["%define lr.type ielr", "%glr-parser", f"%expect {seed % 3}", f"%expect-rr {seed % 2}"]
        text = "\n".join([*chance.sample(extras, chance.randint(0, 3)), bison.random_file(seed)])
        try:
            old = read(text, "g.y")
        except SourceError:  # its start symbol derives nothing
            continue
        compared += 1
        written, plain = export(text, "g.y", "yacc"), export(text, "g.y", "bnf")
        assert bison_says(tmp_path, written) == bison_says(tmp_path, text), seed
        new = read(written, "g.y")
        assert verdict(new) == verdict(old), seed
        for word in words(["X ", "Y ", "+ "], 3):
            assert accepts(new, word) == accepts(old, word), (seed, word)
        if not re.search("cuts off|lr.type", comments(plain)):
            assert verdict(read(plain)) == verdict(old), seed
    assert compared > 30


@needs_bison
def test_random_bnf_files(tmp_path):
    for seed in range(40):
        chance, rules = random.Random(seed), reference.random_rules(seed)
        chance.shuffle(rules)
        head = [f"%{chance.choice(['left', 'right', 'nonassoc'])} {t}" for t in chance.sample("abc", seed % 4)]
        head += ["%start S", f"%expect {seed % 3}", f"%expect-rr {seed % 2}"]
        text = "\n".join([*head, reference.as_bnf(rules)])
        old, written = read(text), export(text, "g.bnf", "yacc")
        status, *counts = bison_says(tmp_path, written)
        assert (not status, *counts) == verdict(old), seed
        for new in (read(written, "g.y"), read(export(text, "g.bnf", "bnf"))):
            assert verdict(new) == verdict(old), seed
            for word in words(["a ", "b ", "c "], 3):
                assert accepts(new, word) == accepts(old, word), (seed, word)


def lark_tokens(text, inputs):
    try:
        parser = lark.Lark(text, parser="lalr", keep_all_tokens=True)
    except lark.GrammarError:
        return None
    return [parser.parse(given).pretty() if lark_accepts(parser, given) else None for given in inputs]


def test_random_lark_files():
    patterns = ['"a"', '"ab"', '"b"i', "/a+/", "/[ab]/i", "/b+a?/", '/b/ "/"?', "/a # one\n b/x", '" "', r"/\x5cx2f/"]
    inputs, built = words("aB/ b", 3), 0
    for seed in range(60):
        chance = random.Random(seed)
        rules, chosen = reference.random_rules(seed), chance.sample(patterns, 4)
        priorities = ["", "", ".2", ".3", ".-1"]
        symbols = {"S": "start"} | {head: head.lower() for head in "ABCD"} | {t: f"T{t.upper()}" for t in "abc"}
        lines = [f"T{name}{chance.choice(priorities)}: {p}" for name, p in zip("ABCD", chosen, strict=True)]
        for head in dict.fromkeys(head for head, _ in rules):
            bodies = dict.fromkeys(" ".join(symbols[s] for s in body) for h, body in rules if h == head)
            lines.append(f"{symbols[head]}{chance.choice(priorities)}: {' | '.join(bodies)}")
        text = "\n".join([*lines, *["%ignore TD"] * (seed % 2), ""])
        written = export(text, "g.lark", "lark")
        assert verdict(read(written, "g.lark")) == verdict(read(text, "g.lark")), seed
        if "cycle" not in {found.code for found in read(text, "g.lark").diagnostics}:  # on which Lark never ends
            expected = lark_tokens(text, inputs)
            assert lark_tokens(written, inputs) == expected, seed
            built += expected is not None
    assert built > 15


def test_random_regexes_match_the_same_in_lark_and_back():
    pieces = [*"a\"'/#", r"\\", r"\"", r"\/", r"\x2a", r"\x5c", r"\u0022", r"\n", r"[\x5d\"]", r"(?x: \n\t? )", r"\*?"]
    inputs = words(["a", '"', "'", "/", "#", "\\", "*", "\n", "]"], 2)
    for seed in range(80):
        chance = random.Random(seed)
        regex = "<(" + "|".join("".join(chance.choices(pieces, k=2)) for _ in range(4)) + ")>"
        regex = re.sub(r"(\\.)|/", lambda match: match[1] or r"\/", regex)
        written = export(f"%token T /{regex}/\nS -> T\n", "g.bnf", "lark")
        parser, back = lark.Lark(written, parser="lalr"), read(export(written, "g.lark", "bnf"))
        for text in (f"<{word}>" for word in inputs):
            assert lark_accepts(parser, text) == accepts(back, text) == bool(re.fullmatch(regex, text)), (seed, text)


@pytest.mark.parametrize(
    ("name", "text", "alphabet"),
    [
        ("g.bnf", "S -> n '\\n' | n n", "n\n "),
        ("g.bnf", "%token NL /\\n/\nS -> n NL | n n", "n\n "),
        ("g.bnf", "%token GAP / +/\nS -> n GAP n", "n\n "),
        ("g.bnf", "%ignore / #/\nS -> n n", "n #"),
        ("g.bnf", "%token W /(?i)n+/\nS -> W ',' W", "nN,"),
        ("g.bnf", "S -> '\\x08' '\\\\\"'", '\b\\"'),
        ("g.y", "%%\ns: 'n' '\\n' | s 'n' '\\n';", "n\n "),
        ("g.ebnf", "s ::= [a-b] [b-c]+ ','", "abc,"),
    ],
)
def test_text_is_cut_alike(name, text, alphabet):
    old, plain = read(text, name), read(export(text, name, "bnf"))
    parser = lark.Lark(export(text, name, "lark"), parser="lalr")
    answers = [(accepts_text(old, w), accepts_text(plain, w), lark_accepts(parser, w), w) for w in words(alphabet, 4)]
    assert [answer for answer in answers if len(set(answer[:3])) > 1] == []
    assert any(answer[0] for answer in answers)


@pytest.mark.parametrize(
    ("name", "text", "given", "accepted"),
    [
        ("g.bnf", "%token B /[ab]/\n%token A /[ac]/\nS -> A | B B", "a", False),
        ("g.bnf", '%token IF "if"\n%token ID /[a-z]+/\nS -> ID', "if", False),
        ("g.lark", "start: A\nA: /a # first\n b/x\n", "ab", True),
        ("g.lark", 'start: a "y" | b "y" "y"\na: "x"\nb.2: "x"\n', "xyy", True),
        ("g.y", '%token N "number"\n%%\ns: N;', "N", True),
        ("g.y", "%no-default-prec\n%nonassoc '<'\n%%\ns: s '<' s | 'x';", "x<x<x", True),
        ("g.y", "%%\ns: a 'y' | b 'y' 'y'; a: 'z'; b: 'x'; a: 'x';", "x y y", True),
    ],
)
def test_bnf_gives_the_same_answer(name, text, given, accepted):
    assert accepts(read(export(text, name, "bnf")), given) == accepts(read(text, name), given) == accepted


@pytest.mark.parametrize("target", FILES)
def test_two_terminals_with_one_text_stay_two(target):
    text = "%token a\n%%\ns: 'a' | a | '+' | \"+\";"
    assert verdict(read(export(text, "g.y", target), FILES[target])) == (True, 0, 0)


@pytest.mark.parametrize("target", FILES)
@pytest.mark.parametrize(("text", "method"), [("S -> a? b c | b d", "lalr"), ("S -> x (',' x)*", "ll1")])
def test_ebnf_is_written_as_the_method_reads_it(text, method, target):
    assert read(export(text, "g.ebnf", target, method), FILES[target]).verdict(method).ok


@pytest.mark.parametrize(
    ("name", "text", "targets", "said"),
    [
        ("g.y", f"%define lr.type ielr\n{DANGLING}", "bnf lark", "--method ielr"),
        ("g.y", f"%glr-parser\n{DANGLING}", "bnf lark", "%glr-parser"),
        ("g.y", f"%expect 1\n{DANGLING}", "lark", "%expect 1"),
        ("g.y", "%%\ns: 'x' %expect 0;", "bnf lark", "single rules"),
        ("g.y", "%%\ns: 'x' YYEOF;", "bnf lark", "end token"),
        ("g.y", "%%\ns: 'x' | error;", "bnf lark", "error token"),
        ("g.y", "%glr-parser\n%%\ns: 'x' %dprec 1;", "bnf yacc lark", "%dprec|%glr-parser"),
        ("g.lark", 'start: a\na.2: "x"\n', "bnf yacc", "priority of a"),
        ("g.lark", 'start: "if"i\n', "yacc", 'match "if"i'),
        ("g.bnf", "%token N /[0-9]+/\n%ignore /;/\nS -> N", "yacc", "match N.*skip /;/"),
        ("g.bnf", "%left +\nS -> S + S | n", "lark", "precedence"),
        ("g.bnf", "S -> a | a", "lark", "twice"),
    ],
)
def test_only_what_a_notation_cannot_say_becomes_a_comment(name, text, targets, said):
    for target, file in FILES.items():
        written = export(text, name, target)
        assert bool(re.search(said, comments(written))) == (target in targets.split()), target
        assert read(written, file).grammar.notation == target


def test_a_transformation_keeps_an_expect_only_while_it_is_true(cli):
    text = "%expect 1\n%%\ns: 'i' s | 'i' s 'e' s | t ; t: 'x'; idle: 'y';\n"
    assert "\n%expect 1\n" in "\n" + cli("transform", "reduce", grammar=text, name="g.y")[1]
    out = cli("transform", "epsilon", grammar="%expect 1\n%%\ns: t 'x' | 'x' 'y'; t: %empty;", name="g.y")[1]
    assert ("%expect is left out" in comments(out), cli("check", grammar=out, name="g.y")[0]) == (True, 0)
