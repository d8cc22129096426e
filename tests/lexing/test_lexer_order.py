"""What a user of PLY, SLY, Jison or CUP is told about the order of lexer rules, lexer files and missing levels."""

import pytest

from grammar_tui.__main__ import main
from grammar_tui.explain.exporting import transformed_grammar
from grammar_tui.explain.failures.checking import add_terminal_warnings
from grammar_tui.model.diagnostics import SourceError
from grammar_tui.transform.catalogue import transform
from tests.harness.driver import debug
from tests.harness.support import read, run

NAME = "def t_ID(t):\n    '[a-z]+'\n    return t\n"
LOOKED_UP = "def t_ID(t):\n    '[a-z]+'\n    t.type = 'IF' if t.value == 'if' else 'ID'\n    return t\n"
PARSER = "def p_s(p):\n    's : IF ID'\n"


def ply(rules):
    return read(f"tokens = 'ID', 'IF'\nt_ignore = ' '\n{rules}{PARSER}", "g.py")


def sly(*rules):
    lexer = "".join(f"    {line}\n" for line in ("tokens = {ID, IF}", "ignore = ' '", *rules))
    parser = "class P(Parser):\n    tokens = Words.tokens\n    @_('IF ID')\n    def s(self, p): pass\n"
    return read(f"from sly import Lexer, Parser\nclass Words(Lexer):\n{lexer}{parser}", "g.py")


def jison(*rules, head=""):
    lines = "".join(f"{pattern} return '{token}';\n" for pattern, token in rules)
    return read(f"%lex\n{head}\n%%\n\\s+ /* skip */\n{lines}/lex\n%%\ns: IF ID;\n", "g.jison")


def warned(analysis):
    add_terminal_warnings(analysis)
    return [(one.code, one.message) for one in analysis.diagnostics]


@pytest.mark.parametrize(
    ("make", "code", "words"),
    [
        (lambda: ply(f"t_IF = 'if'\n{NAME}"), "shadowed", "t_ID set t.type = 'IF'"),
        (lambda: ply("t_IF = 'if'\nt_ID = '[a-z]+'\n"), "shadowed", "ID (line 4) comes first"),
        (lambda: ply(f"t_IF = '[ ]'\n{NAME}"), "shadowed", "Take ' ' out of t_ignore"),
        (lambda: sly("ID = '[a-z]+'", "IF = 'if'"), "shadowed", "ID['if'] = IF"),
        (lambda: sly("ID = '='", "IF = '=='"), "shadowed", "“=” of “==”. Move IF above ID"),
        (lambda: sly("ID = '[a-z]+'", "IF = '[a-z]+'"), "shadowed", "Make the patterns differ"),
        (lambda: sly("IF = 'if'", "ID = '[a-z]+'"), "collision", "“iff”"),
        (lambda: jison(("[a-z]+", "ID"), ('"if"', "IF")), "shadowed", "Move its rule above"),
        (lambda: jison(("[a-z]+", "ID"), ('"if"', "IF"), head="%options flex"), "shadowed", "“if”"),
    ],
)
def test_a_rule_out_of_order_is_named(make, code, words):
    [(found, message)] = warned(make())
    assert found == code
    assert words in message


@pytest.mark.parametrize(
    "make",
    [
        lambda: ply(LOOKED_UP),
        lambda: ply(f"t_IF = 'if'\n{LOOKED_UP}"),
        lambda: sly("ID = '[a-z]+'", "ID['if'] = IF"),
        lambda: sly(r"IF = r'if\b'", "ID = '[a-z]+'"),
        lambda: sly("IF = '[a-k]+'", "ID = '[a-z]+'"),
        lambda: sly("IF = '[a-z]+(?= )'", "ID = '[a-z]+'"),
        lambda: jison(('"if"', "IF"), ("[a-z]+", "ID")),
        lambda: jison(('"i"', "ID"), ('"x"', "ID"), ('"if"', "IF"), head="%options flex"),
    ],
)
def test_a_lexer_that_works_gets_no_warning(make):
    analysis = make()
    assert run(analysis, "lalr", "if x").accepted
    assert warned(analysis) == []


@pytest.mark.parametrize(
    ("name", "grammar", "file", "lexer"),
    [
        ("g.py", f"from words import tokens\n{PARSER}", "words.py", "tokens = 'ID', 'IF'\nt_IF = '!'\nt_ID = 'x'\n"),
        ("g.jison", "%%\ns: IF ID;\n", "g.jisonlex", "%%\n'!' return 'IF';\n'x' return 'ID';\n"),
    ],
)
async def test_a_lexer_file_is_watched_and_offered(tmp_path, name, grammar, file, lexer):
    (tmp_path / name).write_text(grammar)
    (tmp_path / file).write_text(lexer)
    async with debug(tmp_path / name, text="@x") as ui:
        assert not ui.session.trace.accepted
        (tmp_path / file).write_text(lexer.replace("!", "@"))
        await ui.wait_for(f"Reloaded {file}")
        assert ui.session.trace.accepted
        ui.app.groups.lexers.pick_lexer()
        await ui.wait_for(f"Use {file}")


async def test_the_menu_wraps_its_long_lines():
    async with debug("s -> a", size=(80, 24)) as ui:
        await ui.press("semicolon", *"probe")
        assert "test suite" in ui.screen


def test_a_python_file_with_no_grammar_is_told_so():
    with pytest.raises(SourceError, match=r"no grammar: neither PLY's .* SLY"):
        read("print('hi')\n", "g.py")


def test_a_transformed_cup_file_says_what_yacc_would_not_settle():
    analysis = read("terminal A, B, C;\nnon terminal e;\nprecedence left A;\ne ::= e A e | e B | C;\n", "g.cup")
    new, _ = transform(analysis.written, [])
    assert "a level is missing" in transformed_grammar(analysis, new, "yacc")
    assert "a level is missing" not in transformed_grammar(analysis, new, "cup")


def test_the_title_of_a_fix_does_not_list_every_token(tmp_path, capsys):
    words = [f"T{number}" for number in range(30)]
    (tmp_path / "g.y").write_text(
        f"%token X {' '.join(words)}\n%%\ne: X | {' | '.join(f'e {w} e' for w in words)} | e '+' e | e '*' e;\n"
    )
    main(["fix", str(tmp_path / "g.y")])
    titles = [line for line in capsys.readouterr().err.splitlines() if "declare" in line]
    assert titles
    assert all("more" in title and "T29" not in title for title in titles)


@pytest.mark.parametrize(
    ("rules", "remedy"),
    [(("ID = '[a-z]+'", "IF = 'if'"), "ID['if'] = IF"), (("IF = 'if'", "ID = '[a-z]+'"), r"with \b")],
)
def test_a_failing_text_gets_the_remedy_of_its_tool(tmp_path, capsys, rules, remedy):
    (tmp_path / "g.py").write_text(sly(*rules).grammar.source.text)
    assert main(["parse", str(tmp_path / "g.py"), "-i", "if iffy"]) == 1
    assert remedy in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("name", "text", "tool"),
    [("g.mll", 'rule token = parse "a" { A }\n', "ocamllex"), ("g.flex", '%%\n%cup\n%%\n"a" { return A; }\n', "JFlex")],
)
def test_a_lexer_of_another_tool_is_not_misread_as_flex(tmp_path, capsys, name, text, tool):
    (tmp_path / "g.cup").write_text("terminal A;\nnon terminal s;\ns ::= A;\n")
    (tmp_path / name).write_text(text)
    assert main(["parse", str(tmp_path / "g.cup"), "--lexer", str(tmp_path / name), "-i", "a"]) == 2
    assert f"{tool} files are not read" in capsys.readouterr().err
