"""Jison's lexers, against the real one on files of our own."""

import random

import pytest

from grammar_tui import SourceError
from grammar_tui.lexing.lexer import LexOptions
from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.source import Source
from tests.harness.support import read, read_file, thorough
from tests.oracles import jison

RULES = "%%\ns: A B C D IF ID N STR EOF '+' '<' '<=' '\\n' ;\n"
PLAIN = r"""
digit   [0-9]
word    [a-z_]("-"|\w)*  // a comment
number  {digit}+("."{digit}{1,2})?
%%
\n              return '\n';
\s+             /* skip */
"if"            return 'IF'
"a"|"b"         { return "A"; }
c/"+"+          return 'C';
\bd/!\d         %{ return ('D') %}
^"<"            return yytext
"<="            return '<='
\"("\\".|[^"])*\"   yytext = yytext.slice(1, -1); return 'STR';
{word}          return 'ID'
{number}        return 'N'
[^\S\d]|[+]     return yytext[0];
<<EOF>>         return 'EOF'
"""
STATES = r"""
%x comment string
%s after
%%
"/*"                this.begin('comment');
<comment>"/*"       this.pushState("comment")
<comment>"*/"       this.popState();
<comment>[^]        ;
\"                  { this.begin('string'); this.more(); }
<string>[^"]+       this.more()
<string>\"          %{
                      this.popState()
                      return 'STR'
                    %}
<after>[0-9]+       this.popState(); return 'B';
"<="                this.less(1); return '<';
"+a"                this.unput('a'); this.begin('after'); return '+'
[a-d]\b             return yytext.toUpperCase();
[a-z]+              { if (yytext === 'if' || yytext == "iff") return 'IF';
                      else if (YY_START != 'after') { return 'ID' } }
[0-9]+              return yytext == '1' ? 'A' : 'N'
<*><<EOF>>          return 'EOF'
<INITIAL,after>.|\n /* skip */
"""
LEXERS = [
    f"%lex\n{options}{lexer}/lex\n{RULES}"
    for lexer in (PLAIN, STATES)
    for options in ("", "%options flex\n", "%options case-insensitive ranges\n")
]
PIECES = [*'abcdA1+<=" \n\\.é_-\r', "if", "IF", "iff", "<=", "/*", "*/", "2.345", "+a", " ", " ", "\xa0"]


def cut(analysis, text):
    """Up to the first error, as Jison goes."""
    kinds = list(analysis.input_reader.lexer.cut(Source("input", text)).kinds)
    kinds = kinds[: kinds.index(UNKNOWN) + 1] if UNKNOWN in kinds else kinds
    return [None if kind == UNKNOWN else analysis.grammar.names[kind] for kind in kinds]


def lexer(rules, **options):
    return read(f"%lex\n{rules}\n/lex\n{RULES}", "g.jison", **options)


@jison.needs_jison
@pytest.mark.parametrize("count", [60, thorough(600)])
def test_random_texts_have_jisons_tokens(count):
    chance = random.Random(count)
    texts = ["".join(chance.choices(PIECES, k=chance.randint(0, 12))) for _ in range(count)]
    for text, theirs in zip(LEXERS, jison.reports(LEXERS, texts), strict=True):
        analysis = read(text, "g.jison")
        assert not analysis.input_reader.lexer.notes
        for sample, tokens in zip(texts, theirs["tokens"], strict=True):
            known = [{"\n": "\\n"}.get(name, name) for name in tokens]
            known = [name if name in analysis.grammar.by_name else None for name in known]
            assert cut(analysis, sample) == known[: known.index(None) + 1 if None in known else None], (text, sample)


def test_each_rule_that_is_not_understood_is_named():
    analysis = lexer("%%\n\"a\" return kind(yytext);\n\"b\" this.input(); return 'B'\n\"c\" return yy.on ? 'C' : 'A'")
    assert [analysis.source.line_of(d.span.start) for d in analysis.diagnostics if d.code == "lexer"] == [3, 4, 5]
    assert ["g.jison:3" in note for note in analysis.input_reader.lexer.notes] == [True, False, False]
    assert (cut(analysis, "a"), cut(analysis, "c")) == ([None], ["A"])


def test_a_file_beside_the_grammar_or_a_named_one(tmp_path):
    (tmp_path / "g.jison").write_text(RULES)
    (tmp_path / "g.jisonlex").write_text("%%\n. return 'A'\n")
    (tmp_path / "other.jisonlex").write_text("%%\n. return 'B'\n")
    assert cut(read_file(tmp_path / "g.jison"), "?") == ["A"]
    assert cut(read_file(tmp_path / "g.jison", lexing=LexOptions(str(tmp_path / "other.jisonlex"))), "?") == ["B"]


def test_options_overrule_rules_in_their_places():
    options = LexOptions(tokens=(("ID", "[a-z$]+"), ("N", "[0-9]")), ignore=("#",))
    analysis = lexer("%%\n'if' return 'IF'\n[a-z]+ return 'ID'\n<<EOF>> return 'EOF'", lexing=options)
    assert cut(analysis, "if#a$1") == ["IF", "ID", "N", "EOF"]


def test_a_rule_that_takes_no_text_is_an_error():
    with pytest.raises(SourceError, match="never gets past"):
        cut(lexer("%%\n[a]* /* skip */"), "ab")


@pytest.mark.parametrize(
    ("rules", "fault"),
    [
        ("%%\n<x>a return 'A'", "3:1: error: the start condition x is not declared"),
        ("%%\n(a return 'A'", "3:1: error: a ( in this pattern is never closed"),
        ("%%\na*+ return 'A'", "3:1: error: this is no regular expression"),
        ("%%\n" + "(" * 500 + "a" + ")" * 500 + " ;", "nested deeper"),
        ("a {b}\nb {a}\n%%\n{a} ;", "holds itself"),
        ("".join(f"d{n} {{d{n + 1}}}{{d{n + 1}}}\n" for n in range(40)) + "%%\n{d0} ;", "pass the limit"),
    ],
    ids=range(6),
)
def test_a_faulty_lexer_leaves_the_grammar_open(rules, fault):
    analysis = lexer(rules)
    assert analysis.verdict("lalr").ok
    assert fault in analysis.input_reader.lexer.notes[0]


@pytest.mark.parametrize("action", ["{" * 3000 + "}" * 3000, "if (a) this.more(); else this.popState();" * 40])
def test_an_involved_action_is_given_up(action):
    assert "too long or has too many branches" in lexer(f"%%\na {action}").input_reader.lexer.notes[0]
