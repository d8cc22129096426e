"""Patterns and start conditions, against scanners that flex builds."""

import random
import shutil
import subprocess

import pytest

from grammar_tui.lexing.lexer import LexOptions
from grammar_tui.lexing.watchdog import watchdog
from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source
from grammar_tui.notation.flex.reader import read_flex
from tests.harness.support import needs, read

needs_flex = needs(shutil.which("flex") and shutil.which("gcc"), "flex and gcc")
NAMES = [f"T{n}" for n in range(12)]
GRAMMAR = f"%token {' '.join(NAMES)}\n%%\ns: %empty | s t;\nt: {' | '.join(NAMES)};\n"
HEAD = f"%{{\nenum {{ {NAMES[0]} = 300, {', '.join(NAMES[1:])} }};\n%}}\n%option noyywrap stack\n"
MAIN = r"""%%
int main(int count, char **texts) {
    for (int n = 1, token; n < count; n++) {
        yylex_destroy();
        yyout = fopen("/dev/null", "w");
        char *base = yy_scan_string(texts[n])->yy_ch_buf;
        while ((token = yylex())) printf("T%d:%d:%d ", token - T0, (int) (yytext - base), (int) yyleng);
        puts("");
    }
}
"""
ATOMS = [
    *"aabbc.-A<",
    *['"ab"', '"a|"', r"\n", r"\x61", r"\142", r"\.", '" "', "{D}", "{E-1}", "[ab]", "[^a]", "[a-c]", r"[^\nb]"],
    *["[]a]", "[a-]", "[^]b]", "[[:upper:]]", "[[:^alpha:]c]", "[a-c]{-}[b]", "[A]{+}[[:space:]]", "(?#no)a"],
    *["(?i:a)", "(?-i:b)", "(?s:.)", "(?x: a /* c */ [ ] )", "(?i:[^a]{D})"],
]


def pattern(rng, depth):
    kind = rng.randrange(5) if depth else 0
    if kind < 2:
        return rng.choice(ATOMS)
    left, right = pattern(rng, depth - 1), pattern(rng, depth - 1)
    if kind == 4:
        return f"({left}){rng.choice(['*', '+', '?', '{2}', '{1,2}', '{2,}'])}{right}"
    return f"{left}{right}{rng.choice(['', '+'])}" if kind == 2 else f"({left}|{right})"


def random_file(rng):
    lines = [HEAD, rng.choice(["", "", "%option caseless"]), "D a|b", "E-1 {D}c?", "%s S", "%x X", "%%"]
    for name in NAMES:
        rule = rng.choice(["", "", "", "^"]) + pattern(rng, 2).replace("<", r"\<")
        rule += rng.choice(["", "", "", "", "$", "/b", "/[ac]c"])
        switch = rng.choice(["", "", "BEGIN S;", "BEGIN(X);", "BEGIN 0;", "yy_push_state(X);"])
        action = rng.choice(["|", ";", *[f"{{ {switch}\n return {name}; }}"] * 6]) if name != NAMES[-1] else ";"
        action = ";" if action == "|" and rule.endswith(("$", "/b", "]c")) else action
        conditions = rng.choice(["", "", "", "<S>", "<X>", "<*>", "<INITIAL,X>"])
        scoped = conditions and action != "|" and not lines[-1].endswith(" |") and rng.random() < 0.3
        lines.append(f"{conditions}{{\n  {rule} {action}\n}}" if scoped else f"{conditions}{rule} {action}")
    return "\n".join([*lines, MAIN])


def real_cuts(folder, texts):
    subprocess.run(["flex", "-o", "scan.c", "scan.l"], cwd=folder, check=True, capture_output=True)
    subprocess.run(["gcc", "-w", "-o", "scan", "scan.c"], cwd=folder, check=True)
    printed = subprocess.run([folder / "scan", *texts], check=True, capture_output=True, text=True, timeout=20).stdout
    return [line.split() for line in printed.splitlines()]


def lexer_of(folder, text):
    (folder / "scan.l").write_text(text, "utf-8")
    return read(GRAMMAR, "g.y", lexing=LexOptions(str(folder / "scan.l"))).input_reader.lexer


def cut(lexer, text):
    tokens = lexer.cut(Source("input", text))
    return [
        f"{lexer.grammar.names[k]}:{s}:{e - s}"
        for k, s, e in zip(tokens.kinds, tokens.starts, tokens.ends, strict=True)
    ]


@needs_flex
@pytest.mark.parametrize("seed", range(10))
def test_random_files_cut_as_flex_does(tmp_path, seed):
    rng = random.Random(seed)
    lexer = lexer_of(tmp_path, random_file(rng))
    texts = ["".join(rng.choices("aaabbbccAB \n.-]|<", k=25)) for _ in range(40)]
    assert [cut(lexer, text) for text in texts] == real_cuts(tmp_path, texts)


@needs_flex
def test_the_functions_of_flex_do_as_in_flex(tmp_path):
    rules = r"""
%x C
 int depth;
%%
"m"        yymore();
"ab"c+     { yyless(2); return T0; }
c+         return T1;
[0-9]+".." { unput('.'); unput('.'); return T2; }
"."        return T3;
"("        { depth = 1; BEGIN C; }
<C>"("     depth++;
<C>")"     if (--depth == 0) BEGIN INITIAL;
<C>.       ;
[x-z]+     { if (yyleng > 2) return T4; else if (!strcmp(yytext, "xy")) return T5; return *yytext == 'z' ? T6 : T7; }
"!"        yyterminate();
"""
    lexer = lexer_of(tmp_path, HEAD + rules + MAIN)
    texts = ["mmc abccc", "c(c(c)c)c", "xyz xy zx x", "c!c", "12.. c"]
    real = real_cuts(tmp_path, texts)
    assert [cut(lexer, text) for text in texts[:-1]] == real[:-1]
    # flex still counts what was put back in yyleng.
    assert cut(lexer, texts[-1]) == ["T2:0:2", *real[-1][1:]]


def test_patterns_match_bytes_and_tokens_span_characters(tmp_path):
    lexer = lexer_of(tmp_path, '%%\n"é" return T0;\n[\\x80-\\xff]+ return T1;\na return T2;\n')
    assert cut(lexer, "éa日本a") == ["T0:0:1", "T2:1:1", "T1:2:2", "T2:4:1"]


def test_offers_hold_each_rule_with_its_line_and_mode(tmp_path):
    lexer = lexer_of(tmp_path, "%x X\n%%\nif { BEGIN X; return T0; }\n[a-z]+ return T1;\n<X>. return T2;\n")
    tokens = lexer.cut(Source("input", "if" + "!" * 3))
    with watchdog(tokens) as watch:
        first, second = lexer.offers("é if", 2, watch)
        assert [(o.end, o.rule.source.line_of(o.rule.span.start)) for o in (first, second)] == [(4, 3), (4, 4)]
        assert (first.mode, second.mode) == (tokens.mode(1), 0)
        assert [o.rule.pattern for o in lexer.offers("if", 0, watch, first.mode)] == ["<X>."]
        assert [o.end for o in lexer.offers("x" * 5000, 0, watch)] == [5000]


def test_unclosed_comments_are_not_read_again_and_again(tmp_path):
    lexer = lexer_of(tmp_path, '%%\n"/*"([^*]|"*"+[^*/])*"*"+"/" ;\n. return T0;\n')
    automaton, steps = lexer.scanner.patterns.automaton, []

    class Counted(list):
        def __getitem__(self, state):
            steps.append(state)
            return super().__getitem__(state)

    automaton.rows = Counted(automaton.rows)
    assert len(cut(lexer, "/* " * 2000)) == 6000
    assert len(steps) < 20 * 6000


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("D [0-9]\n", (1, 1), "needs a line with %%"),
        ("%%\na{X} ;", (2, 2), "{X} is not defined"),
        ("A {B}\nB a{A}\n%%\n{A} ;", (1, 3), "by way of itself"),
        ("%%\na[bc ;", (2, 2), "[ is not closed"),
        ('%%\n"ab ;', (2, 1), '" is not closed'),
        ("%%\n(ab ;", (2, 1), "( is never closed"),
        ("%%\nab) ;", (2, 3), "closes nothing"),
        ("%%\n+ ;", (2, 1), "nothing to repeat"),
        ("%%\n[z-a] ;", (2, 1), "runs backwards"),
        ("%%\n[[:word:]] ;", (2, 2), "no class"),
        ("%%\na{3,2} ;", (2, 2), "in order"),
        ("%%\na/b/c ;", (2, 4), "trailing context"),
        ("%%\n<S>a ;", (2, 1), "no start condition"),
        ("%x S\n%%\n<S>{\na ;\n", (3, 1), "never closed"),
        ("%%\na { return 1;\n", (2, 3), "never closed"),
        ("%{\nint x;\n%%\n", (1, 1), "never closed"),
    ],
)
def test_faults_have_a_place(text, place, words):
    with pytest.raises(SourceError) as caught:
        read_flex(Source("scan.l", text))
    assert (caught.value.line, caught.value.column) == place
    assert words in caught.value.message


def test_a_lexer_that_stands_still_is_stopped(tmp_path):
    with pytest.raises(SourceError, match=r"input:1:2: .*scan.l:2 takes no text"):
        cut(lexer_of(tmp_path, "%%\na yyless(0);\n"), "ba")
