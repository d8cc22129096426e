"""Logs of real Bison parsers as inputs."""

import asyncio
import shutil
import subprocess

import pytest

from grammar_tui.engine.texts import run_text
from grammar_tui.model.source import Source
from grammar_tui.parsing.trace import RunOptions
from tests.harness.driver import debug
from tests.harness.support import needs, needs_bison, read

pytestmark = [needs_bison, needs(shutil.which("cc") and shutil.which("g++"), "a C and a C++ compiler")]

RULES = r"""
%token NUM 300 "number" ID 301 LP 302 "("
%left '+'
%%
s: %empty | s e ';' { fputs("value: ", stderr); } | s error ';' | s '\n' | s '!' { YYACCEPT; };
useless: useless ID;
e: e '+' e | NUM | ID | "(" e ')' | '[' {} e ']' FORK;
a: ID; b: ID;
%%
"""
CODES = "int c = getchar(); return c < 0 || c == '$' ? 0 : c == '1' ? 300 : c == 'a' ? 301 : c == '(' ? 302 : c;"
C = """%code { #include <stdio.h>
int yylex(void) { CODES } void yyerror(const char *m) { fprintf(stderr, "%s\\n", m); }
int main(void) { yydebug = 1; do yyparse(); while (!feof(stdin)); } }
%printer { fputs("Next token is token ID (", yyo); } NUM
"""
CXX = """%code { #include <stdio.h>
int yylex(yy::parser::value_type *, yy::parser::location_type *) { CODES }
void yy::parser::error(const location_type &, const std::string &m) { std::cerr << m << "\\n"; }
int main() { yy::parser p; p.set_debug_level(1); do p.parse(); while (!feof(stdin)); } }
%printer { yyo << "Next token is token ID ("; } NUM
"""
HEADS = {
    "yacc.c": "%define parse.error verbose\n%define parse.lac full\n" + C,
    "glr.c": "%glr-parser\n%define parse.error detailed\n" + C,
    "lalr1.cc": "%define parse.error detailed\n" + CXX,
    "glr2.cc": "%glr-parser\n" + CXX,
}
NAMES = {"1": '"number"', "a": "ID", "(": '"("', "\n": r"'\n'"}


def file_for(skeleton):
    head = f'%require "3.8"\n%skeleton "{skeleton}"\n%define parse.trace\n%locations\n' + HEADS[skeleton]
    fork = "| '<' a '=' '1' | '<' b '=' '>'" if "glr" in skeleton else ""
    return head.replace("CODES", CODES) + RULES.replace("FORK", fork)


class Parser:
    def __init__(self, skeleton, folder):
        self.folder, self.text = folder, file_for(skeleton)
        (folder / "g.y").write_text(self.text)
        code, compiler = ("p.cc", "g++") if skeleton.endswith("cc") else ("p.c", "cc")
        for command in (["bison", "-Wnone", "-o", code, "g.y"], [compiler, "-w", "-o", "p", code]):
            subprocess.run(command, cwd=folder, check=True)

    def log(self, text):
        return subprocess.run([self.folder / "p"], input=text, capture_output=True, text=True, check=True).stderr

    def run(self, log, old="", new=""):
        assert old in self.text
        analysis = read(self.text.replace(old, new), "g.y")
        trace = run_text(analysis, "lalr", Source("log", log), RunOptions())
        return trace, trace.tokens.names(analysis.grammar), " ".join(trace.tokens.notes)


@pytest.fixture(scope="module", params=HEADS)
def parser(request, tmp_path_factory):
    return Parser(request.param, tmp_path_factory.mktemp("parser"))


def names_of(text):
    return [NAMES.get(character, f"'{character}'") for character in text]


def error_line(trace):
    source = trace.tokens.source
    return source.lines[source.line_of(trace.tokens.span(trace.errors[0].position).start) - 1]


def check_tokens(parser):
    for text in ("", "1+(a+[1])+a;\n1;"):
        trace, names, notes = parser.run(parser.log(text))
        assert trace.accepted
        assert names == names_of(text)
        assert notes == f"The input is a Bison parser's log, with {len(text)} tokens."
    if "%glr" in parser.text:
        _, names, notes = parser.run(parser.log("<a=>+1;"))
        assert (names, "not this grammar's" in notes) == (names_of("<a=>+1;"), False)


def check_errors(parser):
    trace, names, notes = parser.run(parser.log("1;a+)a1;a;"))
    assert names == names_of("1;a+)a1;a;")
    assert "Next token is token ')'" in error_line(trace)
    assert "took an error rule" in notes
    assert "not this grammar's" not in notes
    trace, _, _ = parser.run(parser.log("1+"))
    assert "end of" in error_line(trace)
    assert "no token" in parser.run(parser.log("1?;"))[2]


def check_parts(parser):
    _, names, notes = parser.run(parser.log("1;$a+$a a$"))
    assert names == names_of("a+")
    assert "of 4 parses it is the first that fails" in notes
    _, names, notes = parser.run(parser.log("1;$a;"))
    assert (names, "as none fails" in notes) == (names_of("1;"), True)
    assert "An action ended the parse" in parser.run(parser.log("1;!"))[2]
    log = parser.log("1+a;")
    _, names, notes = parser.run(log[: log.index("Shifting token ID")])
    assert (names, "breaks off" in notes) == (names_of("1+a"), True)
    assert "beginning is missing" in parser.run(log[log.index("Shifting token '+'") :])[2]
    for end in range(60, len(log), 97):
        assert parser.run(log[:end])[1][:-1] == names_of("1+a;")[: max(len(parser.run(log[:end])[1]) - 1, 0)]


def check_other_grammars(parser):
    log = parser.log("1+a+1;")
    for old, new in (
        ("%left", "%right"),
        ("%left", "%nonassoc"),
        ("| NUM | ID", "| ID | NUM"),
        ("| NUM", "| '-' e | NUM"),
    ):
        assert "states are not this grammar's: at line" in parser.run(log, old, new)[2], new
    trace, _, notes = parser.run(log, "ID", "NAME")
    assert "This grammar has no token ID (line" in notes
    assert "Next token is token ID" in error_line(trace)


def test_the_logs_of_each_skeleton(parser):
    """One test a skeleton, so that each parser is built once however the tests are shared out."""
    check_tokens(parser)
    check_errors(parser)
    check_parts(parser)
    check_other_grammars(parser)


SUM = "%token NUM\n%%\ne: NUM | e '+' NUM;\n"
OLD = """Starting parse
Entering state 0
Reading a token: --accepting rule at line 4 ("1")
Next token is token NUM ()
Shifting token NUM, Entering state 1
Reducing stack by rule 1 (line 3), NUM -> e
Stack now 0
Entering state 2
Reading a token: Next token is token '+' ()
Shifting token '+' ()
Entering state 4
Reading a token: Now at end of input.
syntax error, unexpected $end, expecting NUM
Error: popping token '+' ()
"""


@pytest.mark.parametrize("log", [OLD, OLD.replace("\n", "\n[12:00:01] "), OLD.replace("token NUM ()", "257 (NUM)")])
def test_an_old_log(log):
    analysis = read(SUM, "g.y")
    trace = run_text(analysis, "lalr", Source("log", log), RunOptions())
    assert trace.tokens.names(analysis.grammar) == ["NUM", "'+'"]
    assert "Now at end of input" in error_line(trace)
    assert len(trace.tokens.notes) == 1


def test_a_grammar_of_logs_reads_one_as_text():
    analysis = read("start: LINE+\nLINE: /.*\\n/\n", "g.lark")
    assert run_text(analysis, "lalr", Source("log", OLD), RunOptions()).accepted


def test_the_debugger_shows_a_pasted_log():
    async def scenario():
        async with debug(SUM, name="g.y") as ui:
            await ui.press("i")
            await ui.paste(OLD)
            if ui.app.boxes:
                await ui.press("enter")
            assert "Next token is token •NUM" in ui.screen
            assert "Bison parser's log" in ui.screen

    asyncio.run(scenario())
