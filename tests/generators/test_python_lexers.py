"""PLY's and SLY's lexers, against the tokens of the real ones."""

import random

import pytest

from grammar_tui import GrammarTuiError
from grammar_tui.lexing.lexer import LexOptions
from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.source import Source
from tests.generators.python_files import tool_name
from tests.harness.support import read, read_file, run
from tests.oracles.ply_and_sly import needs_tools, tokens

PLY_MODULE = r"""
import re
from ply import lex
from ply.lex import TOKEN

KEYWORDS = "IF", "ELSE"
table = {}
for word in KEYWORDS:
    table[word.lower()] = word
tokens = KEYWORDS + ("ID", "INT", "REAL", "EQ", "LE", "LESS", "TEXT", "SELF", "ZED", "ANY_X")
literals = ["=", "+"]
states = (("comment", "exclusive"), ("text", "inclusive"))
digits = r"\d+"

t_LESS = r"<"
t_LE = r"< ="
t_ZED = "[=]="
t_EQ = "={2}"
t_ignore = " \t"
t_comment_ignore = ""
t_ignore_REMARK = r"\#.*"

@TOKEN(f"{digits}" + r"(\.%s)?" % digits)
def t_INT(t):
    try:
        t.value = int(t.value)
    except ValueError:
        t.type = "REAL"
    return t

def t_ID(t):
    r"[a-z]+"
    if t.value == "self":
        t.type = "SELF"
    elif t.value.lower() in table:
        t.type = table[t.value.lower()]
    return t

def t_ANY_newline(t):
    r"\n+"
    t.lexer.lineno += len(t.value)

def t_INITIAL_comment_open(t):
    r"/\*"
    t.lexer.push_state("comment")

def t_comment_close(t):
    r"\*/"
    t.lexer.pop_state()

def t_quote(t):
    '"'
    t.lexer.quotes += 1
    t.lexer.begin("text" if t.lexer.quotes % 2 else "INITIAL")

def t_text_TEXT(t):
    "[a-z]+"
    return t

def t_ANY_error(t):
    t.lexer.skip(1)

lexer = lex.lex(reflags=re.VERBOSE | re.I)
lexer.quotes = 0
"""
PLY_CLASS = r"""
from ply import lex

class Base:
    reserved = {word: word.upper() for word in "if else self".split()}
    def t_error(self, t):
        t.lexer.skip(2)

class Scanner(Base):
    def __init__(self):
        self.tokens = ["ID", "INT", "ZED", "EQ", "LESS"] + list(self.reserved.values())
    literals = "=+"
    t_ignore = " \n"
    t_ZED = "[=]="
    t_EQ = "={2}"
    t_INT = r"\d+"
    def t_ID(self, t):
        r"[a-z]\w*"
        t.type = self.reserved.get(t.value, t.type)
        return t
    def t_LESS(self, t):
        r"<.?"
        t.lexer.lexpos -= len(t.value) - 1
        return t

lexer = lex.lex(module=Scanner())
tokens = Scanner().tokens
"""
SLY = r"""
import re
import sly

class Scanner(sly.Lexer):
    tokens = {ID, IF, ELSE, SELF, INT, REAL, EQ, LESS, LE}
    literals = {"=", "+"}
    ignore = " \t"
    reflags = re.IGNORECASE
    ignore_remark = r"#.*"
    LESS = "<"
    LE = "<="
    EQ = "=="
    ID = r"[a-z]+"
    ID["if"] = IF
    ID["else"] = ELSE

    def ID(self, t):
        if t.value.lower() in ("self", "if"):
            t.type = t.value.upper()
        return t

    @_(r"\d+\.\d+", r"\.\d+")
    def REAL(self, t):
        return t

    INT = r"\d+"

    @_(r"\n+")
    def ignore_newline(self, t):
        self.lineno += t.value.count("\n")
        return t

    @_(r"/\*")
    def comment(self, t):
        self.push_state(Comment)

    def error(self, t):
        self.index += 1

class Comment(sly.Lexer):
    tokens = {INT}
    INT = r"\d"

    @_(r"\*/")
    def close(self, t):
        self.pop_state()

    ignore_rest = r"[\s\S]"

tokens = Scanner.tokens
"""
PARSER = "from scanner import tokens\ndef p_s(p):\n    '''s : ID '=' INT '+' INT'''\n"
PIECES = [
    "if",
    "IF",
    "else",
    "self",
    "x",
    "12",
    "3.5",
    "=",
    "==",
    "<",
    "<=",
    "+",
    " ",
    " ",
    "\n",
    "/*",
    "*/",
    '"',
    "#",
    "é",
]


def cut(analysis, text):
    found = analysis.input_reader.lexer.cut(Source("input", text))
    kinds = ["?" if kind == UNKNOWN else tool_name(analysis.grammar, kind) for kind in found.kinds]
    return list(zip(kinds, found.starts, strict=True)), found


@needs_tools
@pytest.mark.parametrize(("lexer", "tool"), [(PLY_MODULE, "ply"), (PLY_CLASS, "ply"), (SLY, "sly")], ids=range(3))
def test_tokens_are_the_real_lexers(tmp_path, lexer, tool):
    (tmp_path / "scanner.py").write_text(lexer, "utf-8")
    (tmp_path / "g.py").write_text(PARSER)
    analysis, chance = read_file(tmp_path / "g.py"), random.Random(1)
    assert not analysis.diagnostics
    for _ in range(50):
        text = "".join(chance.choices(PIECES, k=30))
        ours, found = cut(analysis, text)
        assert ours == tokens(tmp_path / "scanner.py", tool, text), text
        assert all("no rule matches" in note for note in found.notes)
    assert run(analysis, "lalr", "x = 1 + 2").accepted
    assert run(analysis, "lalr", "ID = INT + INT").accepted


@pytest.mark.parametrize("lexer", [PLY_MODULE, SLY], ids=["ply", "sly"])
def test_a_named_module_cuts_for_a_yacc_file_too(tmp_path, lexer):
    (tmp_path / "words.py").write_text(lexer, "utf-8")
    options = LexOptions(str(tmp_path / "words.py"))
    for text, name in ("%token ID INT\n%%\ns: ID '=' INT '+' INT;", "g.y"), (PARSER, "g.py"):
        assert run(read(text, name, lexing=options), "lalr", "x = 1 /* x */ + 2 # 3").accepted


def with_action(code, pattern="[a-z]+"):
    lexer = f"tokens = 'ID', 'TYPE'\nt_ignore = ' '\ndef t_ID(t):\n    {pattern!r}\n    {code}\n    return t\n"
    return read(f"{lexer}def p_s(p):\n    's : TYPE ID'\n", "g.py")


@pytest.mark.parametrize(
    ("code", "note"),
    [
        ("if is_type(t.value): t.type = 'TYPE'", "g.py:5 tests what only a run would know"),
        ("t.type = symbols.kind(t.value)", "names its token at run time"),
        ("while True: pass", "too long to follow"),
        ("t_ID(t)", "too long to follow"),
    ],
)
def test_what_cannot_be_followed_is_said(code, note):
    kinds, found = cut(with_action(code), "a b")
    assert kinds == [("ID", 0), ("ID", 2)]
    assert note in found.notes[0]


def test_a_pattern_that_is_made_at_run_time():
    lexer = read("tokens = ['A']\nt_B = 'b'\nt_A = load()\ndef p_s(p):\n    's : A'\n", "g.py").input_reader.lexer
    (warning,) = lexer.warnings()
    assert "The pattern of A is made at run time (g.py:3)" in warning.message


@pytest.mark.parametrize(
    ("code", "pattern", "message"),
    [("t.lexer.lexpos = 0", "a", "never gets past"), ("pass", "#", r"g.py:4:5: .* write # as \[#\]")],
)
def test_faulty_lexers(code, pattern, message):
    with pytest.raises(GrammarTuiError, match=message):
        cut(with_action(code, pattern), "a a")
