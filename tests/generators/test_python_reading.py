"""Where PLY and SLY files keep their rules, what their tools refuse, and files that mean harm."""

import pytest

from grammar_tui import GrammarTuiError, LimitError, SourceError
from grammar_tui.notation.files.decoding import decode
from grammar_tui.notation.python.code import parsing
from grammar_tui.notation.reading import read_grammar
from tests.generators.test_python_tables import compare
from tests.harness.support import ROOT, read, read_file, rules_of
from tests.oracles.ply_and_sly import built, needs_tools

RULE = "def p_s(p):\n    's : A'\n"
FILE = f"tokens = ['A']\n{RULE}"


def ply(rules, head=""):
    return f"tokens = ['A', 'B']\n{head}\ndef p_s(p):\n    '''{rules}'''\n"


def sly(rule, head="pass"):
    body = ["tokens = {A, B}", head, f"@_({rule})", "def s(self, p): pass"]
    return "\n    ".join(["import sly\nclass Own(sly.Parser):", *body])


@needs_tools
def test_rules_from_a_base_class_and_tokens_from_a_module(tmp_path):
    (tmp_path / "words.py").write_text("class Words:\n    tokens = tuple('A B'.split())\n")
    (tmp_path / "base.py").write_text("class Base:\n    def p_t(self, p):\n        't : B'\n")
    (tmp_path / "g.py").write_text(
        "import words as w\nfrom base import Base\nclass Parser(Base):\n    start = 's'\n"
        "    def __init__(self):\n        self.tokens = w.Words().tokens\n"
        "    def p_s(self, p):\n        's : lost'\n    def p_s(self, p):\n        '''s ::= A t\n| t'''\n"
    )
    assert compare(tmp_path / "g.py", "ply")
    assert not read_file(tmp_path / "g.py").diagnostics


@pytest.mark.parametrize(
    "text",
    [
        "def make():\n    tokens = ['A']\n    def p_s(p):\n        's : A'\n    return yacc.yacc()\n",
        f"{FILE}    print 'old', `p`\ntry:\n\tprint >>f, 010L\nexcept E, e:\n        raise E, ur'x'\n",
        f'{FILE}    print(f"{{p["a"]}} {{"\\n".join(p)}}")\n',
        f"The parser:\n```python\n{FILE}```\n",
    ],
)
def test_shapes_of_files(text):
    grammar = read(text, "<pasted>").grammar
    assert (grammar.notation, rules_of(grammar)) == ("ply", [("s", ["A"])])
    assert grammar.source.slice(grammar.rules[1].span) == "A"


def test_options_of_the_call():
    analysis = read(ply("s : t\nt : A") + "def make(top='t'):\n    yacc.yacc(method='SLR', start=top)\n", "g.py")
    assert (analysis.grammar.names[analysis.grammar.start], analysis.grammar.settings.method) == ("t", "slr")


def test_positions_after_escapes_and_wide_characters():
    grammar = read("tokens = ['A']\ndef p_é(p): 's : \\'+\\' A\\n' \"| '\\\\n' \\\n  A\"\n", "g.py").grammar
    words = [grammar.source.slice(span) for rule in grammar.rules[1:] for span in rule.rhs_spans]
    assert words == ["\\'+\\'", "A", "'\\\\n'", "A"]
    assert grammar.symbols[grammar.rules[2].rhs[0]].pattern.value == "\n"


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("cp1252", "\r")])
@pytest.mark.parametrize("name", ["calc_ply.py", "calls_sly.py"])
def test_encodings_and_line_ends(name, encoding, newline):
    text = (ROOT / "sample_grammars" / name).read_text("utf-8") + "# é\n"
    grammar = read_grammar(decode(text.replace("\n", newline).encode(encoding), name))
    assert grammar.rules == read(text, name).grammar.rules


@needs_tools
@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (ply("s: A"), 4, "wants a space"),
        (ply("s : A | B"), 4, "a line of its own"),
        (ply("| A"), 4, "no rule before it"),
        (ply("s : A\n| AA"), 5, "did you mean A"),
        (ply('s : "ab" A'), 4, "one character"),
        (ply("A : B"), 4, "is a token"),
        (ply("s : A %prec B"), 4, "not in precedence"),
        (ply("s : %prec B A"), 4, "at the end"),
        (ply("s : A", "precedence = (('left', 'A'))"), 2, "needs a comma"),
        (sly("'A'", "precedence = [('up', A)]"), 4, "must be 'left'"),
        (ply("s : A", "start = 't'"), 2, "start symbol t"),
        (ply("s : A", "x = = 1"), 2, "Python cannot read"),
        (sly("'A|B'"), 5, "only inside"),
        (sly("'{ A { B } }'"), 5, "does not nest"),
        (sly("'A'", "precedence = [('left', A), ('left', A)]"), 4, "already"),
    ],
)
def test_what_the_tools_refuse(tmp_path, text, line, message):
    with pytest.raises(SourceError, match=message) as caught:
        read(text, "g.py")
    assert caught.value.line == line
    (tmp_path / "g.py").write_text(text)
    with pytest.raises(Exception, match=r"Unable to build|invalid syntax|not in list|out of range"):
        built(tmp_path / "g.py", "sly" if "sly" in text else "ply")


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        (ply("s : A\n| A"), "refused", 5),
        (ply("s : A", "precedence = [('up', 'A')]"), "precedence", 2),
        (ply("s : A", "precedence = [('left', 'UNUSED')]"), "refused", 2),
        (ply("s : A\n| t\nt : t A"), "refused", 6),
        (f"from nowhere import tokens\n{RULE}", "tokens", 1),
        (f"tokens = ['B'] + more()\n{RULE}", "run-time", 1),
        (ply("s : A", "precedence = levels()"), "run-time", 2),
        (ply("s : A opt", "globals()['p_' + name] = rule"), "run-time", 2),
        (FILE + "def p_t(p): pass\np_t.__doc__ = rules()\n", "run-time", 5),
        (FILE + "if wanted():\n    def p_t(p):\n        's : A A'\n", "run-time", 4),
        (FILE + "@wrapped\ndef p_t(p):\n    's : A A'\n", "run-time", 4),
        (sly("'A', *more()"), "run-time", 5),
    ],
)
def test_warnings_say_where(text, code, line):
    analysis = read(text, "g.py")
    assert (code, line) in [(d.code, analysis.source.line_of(d.span.start)) for d in analysis.diagnostics]


def test_nothing_is_run(tmp_path):
    harm = f"open({str(tmp_path / 'harm')!r}, 'w').write('x')\n"
    (tmp_path / "words.py").write_text(f"{harm}tokens = ['A']\ndef t_A(t):\n    'a'\n    {harm}    return t\n")
    (tmp_path / "g.py").write_text(f"from words import *\n{harm}x = ().__class__.__base__.__subclasses__()\n{RULE}")
    analysis = read_file(tmp_path / "g.py")
    assert len(analysis.input_reader.lexer.cut(analysis.source).kinds) > 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["g.py", "words.py"]


HOSTILE = {
    "brackets": "x = " + "(" * 5000,
    "sum": "x = " + "1+" * 100_000 + "1",
    "attributes": "x = a" + ".b" * 100_000,
    "negations": "x = " + "not " * 50_000 + "1",
    "elifs": "if a: pass\n" + "elif a: pass\n" * 5000,
    "quotes": "x = " + "'''\\" * 20_000,
    "fields": "x = " + 'f"{' * 20_000,
    "digits": "x = " + "9" * 100_000,
    "product": "x = 'a' * 10000000000\ny = [0] * 10000000000\nz = '%9999999999d' % 1\nw = '{:9999999999}'.format(1)",
    "doubling": "x = 'ab'\nfor i in range(99): x += x\ny = 9\nfor i in range(99): y *= y",
    "sharing": "x = ()\nfor i in range(999): x = (x, x)\ny = {x: 1}\nz = x == x",
    "cycle": "x = []\nx.append(x)\ny = sorted(x)",
    "loops": "x = 1\nwhile x: pass\ndef f(): f(); f()\nf()",
    "ranges": "x = [a for a in range(99999) for b in range(99999)]\ny = list(range(10 ** 99))",
}


@pytest.mark.parametrize("name", HOSTILE)
def test_hostile_files(name):
    try:
        found = rules_of(read(f"{FILE}{HOSTILE[name]}\n", "g.py").grammar)
    except GrammarTuiError as error:
        found = str(error)
    assert found == [("s", ["A"])] or "Python" in found


def test_limits(monkeypatch):
    with pytest.raises(LimitError, match="2,000,000 characters"):
        read(FILE + "#" * 2_000_000, "g.py")
    monkeypatch.setattr(parsing, "MAX_SECONDS", 0)
    with pytest.raises(LimitError, match="own parser passes the limit"):
        read(f"{FILE}x = {'[' * 30}{']' * 30}", "g.py")


def test_modules_that_import_each_other(tmp_path):
    (tmp_path / "a.py").write_text("from b import tokens\n")
    (tmp_path / "b.py").write_text("from a import tokens\n")
    (tmp_path / "g.py").write_text(f"from a import tokens\n{RULE}")
    assert [found.code for found in read_file(tmp_path / "g.py").diagnostics] == ["tokens"]
