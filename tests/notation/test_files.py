"""Files as people save and paste them."""

import os
import subprocess
import sys
import unicodedata

import pytest

import grammar_tui
from grammar_tui.model.diagnostics import SourceError
from tests.harness.support import ROOT, SAMPLES, read, read_file, rules_of, run

GRAMMARS = {
    "g.bnf": "sum -> sum 'é' num | num\nnum -> \"+\" 'n'\n",
    "g.ebnf": "sum = num, { 'é', num };\nnum = \"+\", 'n';\n",
    "g.y": "%token NUM \"é\"\n%left '+'\n%%\nsum: sum '+' NUM { f('}'); }\n  | \"é\" ;\n",
    "g.lark": 'start: start "é" num\n  | num\nnum: "+" /[“a]/\n',
}


def curly(text):
    for plain, (left, right) in (('"', "“”"), ("'", "‘’")):
        parts = text.split(plain)
        text = "".join(part + (left, right)[n % 2] for n, part in enumerate(parts[:-1])) + parts[-1]
    return text


CHANGES = {
    "fence": lambda text: f"Here it is:\n\n```text\n{text}```\n\nWhat's wrong with it?\n",
    "title": lambda text: f"A small grammar of sums\n\n{text}",
    "title with a colon": lambda text: f"Exercise 3: sums (week 2)\n{text}",
    "curly quotes": lambda text: curly(text).replace("‘}’", "'}'"),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "decomposed": lambda text: unicodedata.normalize("NFD", text),
    "no final newline": str.rstrip,
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("name", GRAMMARS)
def test_a_pasted_grammar_is_the_same(name, change):
    text = CHANGES[change](GRAMMARS[name])
    analysis = read(text, name)
    assert rules_of(analysis.grammar) == rules_of(read(GRAMMARS[name], name).grammar)
    assert analysis.source.text == text


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("g.lark", "start item\nitem: NAME\nNAME: /a/\n", 1),
        ("g.lark", "Sums\n\nstart: item\nitem: (\n", 4),
        ("g.y", "left PLUS\n%token PLUS\n%%\ne: e PLUS e | ;\n", 1),
        ("g.y", "```\n%%\ne: missing;\n```\n", 3),
    ],
)
def test_tidying_hides_no_fault(name, text, line):
    with pytest.raises(SourceError) as caught:
        read(text, name)
    assert (caught.value.line, caught.value.source.text) == (line, text)


@pytest.mark.parametrize("text", ["stmt ::= skip |\n  id <- expr\nexpr ::= n", "S -> T\nT ->\n  n = 2*k"])
def test_a_line_like_another_notations_is_still_ours(text):
    assert read(text).grammar.notation == "bnf"


@pytest.mark.parametrize("text", ["```\né + n\n```\n", "é\xa0+\tn\n", "e\u0301+n", "é “+” ‘n’"])
@pytest.mark.parametrize("grammar", ["S -> é + n", "S -> W + n\n%token W /[é]/"])
def test_a_pasted_input_is_the_same(grammar, text):
    assert run(read(grammar), "lalr", text.replace("é “", "W “") if "W" in grammar else text).accepted


def test_an_odd_path_an_ascii_locale_and_a_closed_pipe(tmp_path):
    path = tmp_path / "mes données" / "g é.bnf"
    path.parent.mkdir()
    path.write_text("S → é S | ε\n" + "".join(f"S → word{n}\n" for n in range(3000)), "utf-8")
    command = [sys.executable, "-m", "grammar_tui", "check", path, "--rules"]
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    result = subprocess.run(command, capture_output=True, env=ascii_only, cwd=ROOT)
    assert (result.returncode, result.stderr) == (0, b"")
    assert b"S  -> \\xe9 S" in result.stdout
    written = subprocess.run([*command[:3], "export", path], capture_output=True, env=ascii_only, cwd=ROOT)
    assert written.stdout.decode().startswith("S -> é S\n")
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=ROOT) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_a_faulty_first_rule_is_not_taken_for_a_title():
    with pytest.raises(SourceError, match=":1:1: error: a control character"):
        read("\x1b[31mS\x1b[0m -> a A\nA -> b")


def test_an_error_names_a_guessed_encoding(tmp_path):
    (tmp_path / "g.bnf").write_bytes("表达式 -> a\n项¨ -> b".encode("gbk"))
    with pytest.raises(SourceError, match="read as cp1252; choose another with --encoding"):
        read_file(tmp_path / "g.bnf")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.lark", 'start: "aRUN\n'),
        ("g.lark", 'start: missing /"RUN/\n'),
        ("g.y", '%%\ns: "aRUN\n'),
        ("g.lark", "start: /aRUN\n"),
        ("g.y", "%%\ns: “aRUN\n"),
        ("g.ebnf", 's = ["aRUN x ]\n'),
    ],
)
def test_a_run_of_backslashes_after_an_open_quote_gets_its_error(name, text):
    with pytest.raises(SourceError):
        read(text.replace("RUN", "\\" * 200), name)


@pytest.mark.parametrize("path", [path for path in SAMPLES if path.suffix != ".bnf"], ids=lambda path: path.name)
def test_every_notation_reads_alike_in_other_encodings_and_line_ends(path, tmp_path):
    text, usual = path.read_text("utf-8"), grammar_tui.load(path).check("ll1")
    for codec, newline in ("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("utf-16-be", "\r\n"), ("utf-32", "\r"):
        (tmp_path / path.name).write_bytes(text.replace("\n", newline).encode(codec))
        found = grammar_tui.load(tmp_path / path.name).check("ll1")
        assert (found["rules"], found["warnings"]) == (usual["rules"], usual["warnings"]), codec
