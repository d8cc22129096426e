"""Cutting by a flex file and recording, beside the same with a Lark grammar."""

from pathlib import Path
from tempfile import TemporaryDirectory

from grammar_tui.model.source import Source
from tests.bench.measure import call, row, table
from tests.bench.traces import JSON, record, text_of
from tests.harness.support import read, read_file

YACC = """%token STRING NUMBER TRUE FALSE NIL
%%
value: object | array | STRING | NUMBER | TRUE | FALSE | NIL;
object: '{' '}' | '{' pairs '}';
pairs: pair | pairs ',' pair;
pair: STRING ':' value;
array: '[' ']' | '[' values ']';
values: value | values ',' value;
"""
FLEX = r"""%%
"/*"([^*]|"*"+[^*/])*"*"+"/" ;
\"[^"]*\"  { yylval.text = strdup(yytext); return STRING; }
-?[0-9]+   { yylval.number = atoi(yytext); return NUMBER; }
true       return TRUE;
false      return FALSE;
null       return NIL;
[ \t\n]+   ;
.          return yytext[0];
"""


def run(options):
    with TemporaryDirectory() as folder:
        Path(folder, "json.y").write_text(YACC)
        Path(folder, "json.l").write_text(FLEX)
        flex, lark = read_file(Path(folder, "json.y")), read(JSON, "json.lark")
        table("tokens", "with a flex file", "with a Lark grammar", "ratio", "as many, in unclosed comments")
        for size, runs in ((100_000, 3), (1_000_000, 1)):
            text, unclosed = text_of(size), Source("input", "/* " * (size // 2))
            ours, trace = call(lambda text=text: record(flex, text), runs)
            theirs, other = call(lambda text=text: record(lark, text), runs)
            assert trace.accepted
            assert len(trace.tokens) == len(other.tokens)
            worst, _ = call(lambda unclosed=unclosed: flex.tokenize(unclosed), runs)
            row(f"{size:,}", f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.2f}", f"{worst:.2f} s")
