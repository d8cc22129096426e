"""--token and --ignore."""

import pytest

from grammar_tui.lexing import watchdog
from grammar_tui.lexing.lexer import LexOptions
from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source
from tests.harness.support import read

YACC = "%token IF ID NUM STR TAG\n%%\ns: %empty | s IF | s ID | s NUM | s STR | s TAG | s '-';\n"
BNF = "%token ID /[a-z]+/\n%token NUM /[0-9]+/\n%token TAG /@/\ns -> ε | s if | s ID | s NUM | s TAG | s -\n"
FLEX = r"""%x COMMENT TEXT
%%
^"%".*    ;
"if"      return IF;
[a-z]+    return ID;
[0-9]+    return NUM;
"-"       return '-';
"/*"      BEGIN(COMMENT);
<COMMENT>"*/"  BEGIN(INITIAL);
<COMMENT>.|\n  ;
\"        BEGIN(TEXT);
<TEXT>[^"]+    ;
<TEXT>\"  { BEGIN(INITIAL); return STR; }
[ \n]+    ;
"""


@pytest.fixture(params=["guessed", "bnf", "flex"])
def cut(request, tmp_path):
    def cut(text, ignore=(), **tokens):
        (tmp_path / "scan.l").write_text(FLEX)
        file = str(tmp_path / "scan.l") if request.param == "flex" else None
        lexing = LexOptions(file, tuple(tokens.items()), tuple(ignore))
        analysis = read(BNF, lexing=lexing) if request.param == "bnf" else read(YACC, "g.y", lexing=lexing)
        assert ("Overruled" in repr(analysis.input_reader.lexer)) == (request.param == "flex")
        found = analysis.tokenize(Source("input", text))
        names = ("?" if k == UNKNOWN else analysis.grammar.names[k].strip("'").upper() for k in found.kinds)
        return " ".join(f"{name}:{found.text(n)}" for n, name in enumerate(names))

    return cut


def test_a_terminal_is_cut_by_its_regex_alone(cut):
    assert cut("a $b\n$c", TAG=r"\$\w") == "ID:a TAG:$b TAG:$c"
    assert cut("a-b 12", ID="[a-z][a-z-]*") == "ID:a-b NUM:12"
    assert cut("#1 2", NUM="#[0-9]") == "NUM:#1 ?:2"


def test_it_wins_a_tie_except_against_a_keyword(cut):
    assert cut("ab if abc 1", TAG="[a-z][a-z]") == "TAG:ab IF:if ID:abc NUM:1"


def test_ignore(cut):
    assert cut("a -- b\n- 1 ~", ignore=["--.*", "~"]) == "ID:a -:- NUM:1"


@pytest.mark.parametrize("cut", ["flex"], indirect=True)
def test_start_conditions_keep_working(cut):
    assert cut('a_1 /* b_2 ; */ "c_3;" d ; e', ignore=[";.*"], ID=r"[a-z]\w*") == 'ID:a_1 STR:"c_3;" ID:d'


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ID": "a(b"}, r"--token:1:5: error: /a\(b/ is no regular expression: missing \)"),
        ({"ID": "a*"}, "can match the empty string"),
        ({"ID": r"\b"}, "can match the empty string"),
        ({"ignore": [" *"]}, "--ignore:1:1: .* can match the empty string"),
        ({"ID": "[[:alpha:]]+"}, r"lack \[:alpha:\]"),
        ({"NUMB": "1"}, r"no terminal NUMB; did you mean NUM\?"),
        ({"s": "1"}, "s is a nonterminal"),
    ],
)
def test_a_bad_option(cut, options, message):
    with pytest.raises(SourceError, match=message):
        cut("a 1", **options)


def test_a_regex_that_backtracks_without_end_is_stopped(cut, monkeypatch):
    monkeypatch.setattr(watchdog, "MAX_SECONDS_PER_TOKEN", 0.1)
    with pytest.raises(SourceError, match=r"input:1:3: .* passes the limit"):
        cut("1 " + "a" * 60, TAG="(a|aa)+(a|aa)+b")
