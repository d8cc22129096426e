"""Files as courses have them: their dialects, the text around their rules, and the user's word on both."""

import json
import random
import re

import pytest

import grammar_tui
from grammar_tui.explain.exporting import clean_grammar
from grammar_tui.model.diagnostics import GrammarTuiError, SourceError
from grammar_tui.notation.files.decoding import decode
from grammar_tui.notation.files.line_ranges import after_edit
from grammar_tui.properties.language import Comparison, compare
from tests.harness.support import cases, read, rules_of
from tests.notation.dialects import DIALECTS, PLAIN
from tests.notation.random_dialects import random_file
from tests.notation.test_notation import brief


@pytest.mark.parametrize(("text", "expected"), DIALECTS)
def test_dialect(text, expected):
    assert brief(read(text, "g.txt").grammar) == expected


@pytest.mark.parametrize("text", PLAIN)
def test_a_plain_grammar_is_left_alone(text):
    expected = []
    for head, body in re.findall(r"(?ms)^<?(\w+)>? (?:->|::=|:|=)(.*?)(?=^\S|\Z)", text):
        expected.append((head, []))
        for word in re.findall(r"""'[^']*'|"[^"]*"|<\w+>|\w+|\S""", body):
            if word == "|":
                expected.append((head, []))
            else:
                expected[-1][1].append(word[1:-1] if word[0] in "'\"<" else word)
    assert rules_of(read(text, "g.txt").grammar) == expected


MARKED_UP = [
    ("g.md", "*S* &rarr; *'a'* *T* | *c*\n\n*T* &rarr; *b*"),
    ("g.md", "| não terminal | regras |\n|---|---|\n| S | a T \\| c |\n| T | b |"),
    ("g.md", "`S -> a T\n  | c`\n\n`T -> b`"),
    ("g.md", "S -> a T | c\n\nT -> b\n\n|" + " x |" * 9 + "\n" + "|--" * 9 + "|\n| S | S -> a T |" + " |" * 7),
    ("g.md", "S $\\to $ a T | c\n\nT $\\rightarrow $ b"),
    ("g.md", "S -> a T | c \\ \nT -> b"),
    ("g.md", "Rules:\n```\nS -> a T | c\n```\nT -> b\n"),
    ("g.md", "# G\n1. `S → a T | c`\n2. `T → b`\n\n```c\nint x = 1;\n```\n"),
    ("g.md", "&lt;S&gt; ::= a &lt;T&gt; \\| c<br>&lt;T&gt; ::= <b>b</b>"),
    ("g.md", "| left | | right |\n|---|---|---|\n| S | → | `a` T \\| `c` |\n| T | → | `b` |\n"),
    ("g.md", "```\nS -> a T | c\n```\nand\n```\nT -> b\n```\nLater:\n```\nS -> a b | c\n```\n"),
    ("g.md", "```\nS -> a T | c\nT -> b\n```\nIn PLY:\n```\nimport ply.yacc\n%%\n```\n"),
    ("g.md", "| rule | gives | why |\n|-|-|--|\n| S | -> a T | the usual case |\n| | -> c | rare |\n| T | -> b | |"),
    ("g.md", "The rules:\n\n$$S \\to aT \\mid c$$\n\n$T \\rightarrow b$\n"),
    ("g.tex", "\\begin{tabular}{l@{ }cl}\n$S$ & $\\to$ & \\textbf{a} $T$ \\\\ % first\n"
     " & $|$ & \\verb+c+ \\\\\n$T$ & $\\to$ & b\n\\end{tabular}"),
    ("g.tex", "\\newcommand{\\nt}[1]{\\langle #1 \\rangle}\\def\\ra{\\to}\n\\begin{document}\n"
     "\\nt{S} \\ra a\\nt{T} \\mid c \\\\ \\nt{T} \\ra b"),
    ("g.tex", "\\begin{bnf*}\n\\bnfprod{S}{\\bnfts{a} \\bnfpn{T} \\bnfor \\bnfts{c}}\\\\\n"
     "\\bnfprod{T}{\\bnfts{b}}\n\\end{bnf*}"),
    ("g.tex", "\\begin{align}\nS &\\to aT \\mid c\\\\\nT &\\to b\n\\end{align}\n\\begin{tabular}{cc}\n    S & $a, c$"),
    ("g.md", "$$\nS \\to \\begin{cases}\n a T & \\text{usual} \\\\\n c \\\\\n\\end{cases} \\\\\nT \\to b\n$$"),
    ("g.txt", "We use\n\\[ S \\to aT \\mid c \\]\n\\[ T \\to b \\]"),
    ("g.txt", "$S ::= a~T | c$\n\n$T ::= b$"),
    ("g.md", "- S &rarr; a T | c\n- T &rarr; b\n\n```\nx := 1;\n```"),
    ("g.json", '{"terminals": ["a", "b", "c"],\n "rules": {\n  "S": [["a", "T"], ["c"]],\n  "T": [["b"]]\n }\n}'),
    ("g.txt", "grammar = {'S': ['a T', 'c'], 'T': ('b',)}"),
    ("g.md", "| Non-terminal | Production |\n|---|---|\n| S | a T \\| c |\n| T | b |"),
    ("g.txt", 'rules = [\n "S -> a T | c",\n "T -> b"\n]'),
    ("g.md", "- `S` → `a T | c`\n- `T` → `b`"),
    ("g.md", "```\nx = 10\ny = x * 2\n```\nGrammar:\n```\nS = a T | c\nT = b\n```"),
    ("g.tex", "\\begin {align}\nS &\\to a T & \\text{usual} \\\\\n"
     "&\\mid c && \\text{rare}\\\\\nT &\\to b\n\\end {align}"),
    ("g.txt", "// as in yacc\nS : /*first*/ 'a' T\n| 'c';\nT : 'b';"),
    ("g.md", "S : a T | c\n\nT : b\n```\nwhile x {\n    y = y + 1;\n}\n```"),
    ("g.tex", "Some text.\n\\begin{verbatim}\nS -> a T | c\nT -> b\n\\end{verbatim}"),
    ("g.jff", "<structure><type>grammar</type>" + "".join(
        f"<production><left>{rule[0]}</left><right>{rule[1:]}</right></production>" for rule in ("SaT", "Sc", "Tb")
    ) + "</structure>"),
]  # fmt: skip


@pytest.mark.parametrize(("name", "text"), MARKED_UP)
def test_markup_is_undone_and_places_are_kept(name, text):
    analysis = read(text, name)
    grammar = analysis.grammar
    assert brief(grammar) == "S: a T ¦ S: c ¦ T: b"
    for rule in grammar.rules[1:]:
        for symbol, span in zip(rule.rhs, rule.rhs_spans, strict=True):
            assert grammar.names[symbol] in analysis.source.slice(span)


OPERATORS = [
    ("f : 'n' | '(' f ')' | (+|-) f", "f -> n | '(' f ')' | '+' f | '-' f"),
    ('s ::= [!] , "a" , "," , "b" , "+" ;', "s -> a ',' b '+' | '!' a ',' b '+'"),
    ('<s> ::= if (<c>) "(" x ")" {y}\n<c> ::= "c"', "s -> if '(' c ')' '(' x ')' l\nl -> y l | ε"),
    ("E -> T { + T }\nT -> n | ( E )", "E -> T | E '+' T\nT -> n | '(' E ')'"),
    ("<s> ::= if ( <s> ) <s> [ else <s> ] | ( a | b ) x", "s -> if '(' s ')' s | if '(' s ')' s else s | a x | b x"),
    ("E -> n [(+|-) E]", "E -> n | n '+' E | n '-' E"),
    ("list -> item [ list ]", "list -> item | item list"),
    ("block -> { {x}* }", "b -> '{' l '}'\nl -> x l | ε"),
    ("b -> { s* ; } [ n ]?", "b -> '{' l ';' '}' | '{' l ';' '}' n\nl -> s l | ε"),
    ("call -> f ( arg* )", "c -> f '(' a ')'\na -> arg a | ε"),
    ("S -> S { S } | ε", "S -> S '{' S '}' | ε"),
    (
        "E -> T { + T }\nT -> id [ expr ] | { L }\nL -> x L | ε",
        "E -> T | E '+' T\nT -> id '[' expr ']' | '{' L '}'\nL -> x L | ε",
    ),
    ("e -> f | f ('+'|'-') e\nf -> n | ( e )", "e -> f | f '+' e | f '-' e\nf -> n | '(' e ')'"),
    ("e -> t ( ( + | - ) t )* ;\nt -> n ( x n ) *", "e -> u ';'\nu -> t | u '+' t | u '-' t\nt -> n | t x n"),
    ("S → NP VP\nNP → (Det) N\nVP → v\nN → {dog, cat}", "S -> Det N v | N v\nN -> dog | cat"),
    ("p ::= ⟦c ;⟧+\nc ::= x", "p -> p x ';' | x ';'"),
    (
        "<s> ::= while (<e>) { <s>* } | x\n<e> ::= id (<a>?)",
        "s -> while '(' e ')' '{' l '}' | x\nl -> s l | ε\ne -> id '(' a ')' | id '(' ')'",
    ),
    ("b -> { { x } { , y } }", "b -> '{' l m '}'\nl -> x l | ε\nm -> ',' y m | ε"),
    ("f : LPAREN x* (ARROW y)", "f -> LPAREN l ARROW y\nl -> x l | ε"),
    ("s ::= 'a' { 'b' }? {{ 'c' }}", "s -> a l | a b l\nl -> c l | ε"),
    ('<s> ::= <t>, {"+", <t>}\n<t> ::= "(", x, ")"', "s -> t | s '+' t\nt -> '(' x ')'"),
    ('s ::= "-" s | head(s) | "(" x [ ] ")"', "s -> '-' s | head '(' s ')' | '(' x '[' ']' ')'"),
    ('s = "a" { t } ;\nt = "b", "," "c" ;', "s -> a | s b ',' c"),
    ('s ::= "x" ["a" ["b"]]* "[[" "y" "]]"', "s -> x l '[[' y ']]'\nl -> a l | a b l | ε"),
    ("p ::= [[c ;]]+\nc ::= x", "p -> p x ';' | x ';'"),
    ("T -> array [ n { , n } ] of x", "T -> array '[' L ']' of x\nL -> n | L ',' n"),
    ("<s> ::= if ( e ) { <s> } | x { , x } ; y", "s -> if '(' e ')' '{' s '}' | l ';' y\nl -> x | l ',' x"),
    ("<return> ::= return [ <e> ] ; \n<e> ::= x { , x }", "r -> return ';' | return e ';'\ne -> x | e ',' x"),
    ("<s> ::= for <e>_opt do\n<e> ::= x", "s -> for do | for x do"),
]


@pytest.mark.parametrize(("text", "meant"), OPERATORS)
def test_brackets_of_a_file_without_quotes(text, meant):
    assert compare(read(text).sets, read(meant, notation="bnf").sets, 9) == Comparison(9)


SLIPS = [
    ("g.txt", "a -> 'x | b\nb -> 'y", 1),
    ("g.txt", "Prog -> Stmt\n\nStmt go Prog | stop\n", 3),
    ("g.txt", "S -> a A\nb S c\nA -> d", 2),
    ("g.txt", "<s> ::= <t>\nt> ::= x", 2),
    ("g.md", "Intro text.\n\n```\nS -> 'a' T\nT -> 'b\n```", 5),
    ("g.tex", "\\begin{align*}\nS &\\to a B \\\\\na B &\\to b\n\\end{align*}", 3),
    ("g.jff", "<structure>\n<type>fa</type></structure>", 2),
    ("g.jff", "<structure>\n<production>\n<left>aS</left><right/></production>", 3),
    ("g.tex", "\\def\\a{\\a\\a\\a\\a\\a\\a\\a\\a\\a\\a\\a\\a\\a\\a\\a\\a\\a\\a\\a\\a}\nS \\to \\a", 2),
    ("g.txt", "S -> a B\na+B -> b\nB -> c", 2),
]


@pytest.mark.parametrize(("name", "text", "line"), SLIPS)
def test_a_slip_is_an_error_at_its_line(name, text, line):
    with pytest.raises(SourceError) as raised:
        read(text, name)
    assert raised.value.line == line


DOUBTS = [
    ("top -> a rest /* never closed here\nrest -> top b\n/* but here */\nmore -> c", "skipped", 2),
    ('top ::= "(" x ")" ; | f (top) "a" "b" | y {x}\nf ::= "g"', "notation", 1),
    ("top : a rest\nrest : b\n\n++ loops\nCYCLE : WHILE '(' Conditions ')' Commands", "skipped", 5),
    ('top -> list\nlist -> "x" list | " "', "notation", 2),
    ("top -> d\nd -> 0 | 1\n     2 | 3", "notation", 3),
    ("top -> l\nl ::= | a | b | c | d", "notation", 2),
    ("top -> x y\nrest -> top\nx := 5", "notation", 3),
    ("top -> go rest\nrest -> a | // rest", "notation", 2),
    ("begin A B C end\n\n" + "".join(f"{name} -> x y\n" for name in "ABCDEFG"), "skipped", 1),
    ("S -> a T\nT -> b\n\nT c d", "skipped", 4),
    ("S -> 'a' T  # T 'a'\nT -> 'b'", "skipped", 1),
    ("S -> a | b\nNow another one.\nS -> c | d", "skipped", 3),
    ("S -> a S | c | $", "misspelt", 1),
    ("<s> ::= a <s | b", "misspelt", 1),
    ("S \\to a\nS \\to \\foo", "notation", 2),
    ("F -> sin | ... | tanh", "notation", 1),
    ("L -> x { , x }\nB -> { L }", "notation", 2),
    ("S -> 'a' S | 'λ'", "notation", 1),
    ("S -> T\nT -> 'a' | '[a-z]+'", "notation", 2),
    ("S -> T\nT -> 'a | b' 'c'", "notation", 2),
    ("S -> '+' '-' T\nT -> '*' '/' ;\nU -> T\nV -> U", "notation", 2),
    ("S -> T\nT -> a \\( b", "notation", 2),
    ("Top -> Rest | x\nRest -> A | y\nA -> B | z\nB -> goes with the rest", "notation", 4),
    ("top -> num\nnum -> 0num | x", "notation", 2),
    ("S -> T | ε\nT -> | a", "notation", 2),
    ("S -> a b |\n     T b\n     T c\nT -> d", "notation", 3),
    ("".join(f"N{n} -> N{n + 1} | x\n" for n in range(9)) + "N2 -> y", "notation", 10),
    ("S -> a T   this is the start of it\nT -> b", "skipped", 1),
    ("S -> T | ε\nT -> a |", "notation", 2),
    ("S -> a S\n  | ε\n  .end", "notation", 3),
    ("T -> 1\n…\nT -> 9", "skipped", 2),
    ("<s> ::= <t> | go t x\n<t> ::= y", "notation", 1),
    ("S -> T\nT -> x T.n := 1 | y", "notation", 2),
    ("top -> list\nlist -> x list | E", "empty", 2),
    ("top -> list\nlist -> x list | y | none", "notation", 2),
    ('s ::= "a" t\nt ::= "{s}"', "notation", 2),
    ("S -> T\nT -> a EPSILON", "notation", 2),
    ("S -> ( a | b ) ( | c", "notation", 1),
]


@pytest.mark.parametrize(("text", "code", "line"), DOUBTS)
def test_what_could_be_meant_otherwise_gets_a_warning(text, code, line):
    warnings = grammar_tui.loads(text).check("lalr")["warnings"]
    assert (code, line) in [(found["code"], found["line"]) for found in warnings]


ALL = [*((case["file"], case["text"]) for case in cases("pasted.json") if "options" not in case), *MARKED_UP]
ALL += [("g.txt", text) for text, _ in (*DIALECTS, *OPERATORS)]


@pytest.mark.parametrize(("name", "text"), ALL)
def test_every_line_is_accounted_for_and_the_clean_file_says_the_same(name, text):
    analysis = read(text, name)
    grammar, source = analysis.written, analysis.source
    spans = [span for span, _ in grammar.settings.skipped] + [grammar.symbols[n].span for n in grammar.nonterminals]
    spans += [rule.span for rule in grammar.rules]
    covered = {line for start, end in spans for line in range(source.line_of(start), source.line_of(end) + 1)}
    assert [n for n, line in enumerate(source.lines, 1) if line.strip() and n not in covered] == []
    used = {at for rule in grammar.rules[1:] for span in rule.rhs_spans for at in range(*span)}
    assert not any(used.intersection(range(*span)) for span, _ in grammar.settings.skipped)
    clean = read(clean_grammar(analysis))
    assert compare(clean.sets, analysis.sets, 6) == Comparison(6)
    assert len(clean.written.rules) == len(grammar.rules)


def test_tokens_may_be_declared_like_a_rule():
    assert brief(read("%token -> a | b\nS -> a b").grammar) == "S: a b"


def test_a_grammar_without_sentences_names_the_rule_at_fault():
    with pytest.raises(SourceError, match="since C on line 3 has no rule that ends"):
        read("S -> A B\nB -> b C | B b\nC -> c D\nD -> C d\nA -> a")


def test_skipped_names_lines_and_reasons():
    data = grammar_tui.loads("My rules\nare these\nS -> a  // one\n/* two\n */\nS -> b").check("lalr")
    assert [tuple(stretch.values()) for stretch in data["skipped"]] == [(1, 2, "prose"), (3, 5, "comment")]


@pytest.mark.parametrize(("line", "start"), [("Axiom = S", "S"), ("% start S", "S"), ("S", "S"), ("U", "T")])
def test_the_text_may_name_the_start_symbol(line, start):
    assert grammar_tui.loads(f"{line}\n\nT -> b U\nS -> a T\nU -> c").check("lalr")["start"] == start


OVERRULED = [
    ("L -> x L | empty", ["--empty", "none"], "L: x L ¦ L: empty"),
    ("L -> x L | eps | E", ["--empty", "E"], "L: x L ¦ L: eps ¦ L:"),
    ("L -> x L | '#' | #", ["--empty", "#"], "L: x L ¦ L: # ¦ L:"),
    ("S -> a  # b", ["--comment", "none"], "S: a # b"),
    ("S -> a // b ; c | d", ["--comment", ";"], "S: a // b"),
    ("S -> a --b c", ["--comment", "--"], "S: a"),
    ("S = a\nT -> b", ["--arrow", "->"], "T: b"),
    ("S = a\nS b", ["--arrow", "none"], "S: = a ¦ S: b"),
    ("S -> a\nT -> b\nU -> c", ["--lines", "2-2"], "T: b"),
    ("S -> a | b\nOr else:\nS -> c | d", ["--lines", "1-"], "S: a ¦ S: b ¦ S: c ¦ S: d"),
]


@pytest.mark.parametrize(("text", "options", "expected"), OVERRULED)
def test_the_user_overrules(cli, text, options, expected):
    data = json.loads(cli("check", *options, "--format", "json", grammar=text)[1])
    assert " ¦ ".join(f"{rule['lhs']}: {' '.join(rule['rhs'])}".strip() for rule in data["rules"]) == expected
    assert grammar_tui.loads(text, **{options[0][2:]: options[1]}).check()["rules"] == data["rules"]


@pytest.mark.parametrize("lines", ["0-2", "3-2", "9-12", "x", "1-2-3"])
def test_bad_lines_are_refused(lines):
    with pytest.raises(GrammarTuiError, match="--lines"):
        grammar_tui.loads("S -> a\n\n\n", lines=lines)


def test_chosen_lines_follow_an_edit():
    old = "a\nb\nc\nd"
    for new, lines in (
        ("x\na\nb\nc\nd", "3-4"),
        ("a\nb\nx\nc\nd", "2-4"),
        ("a\nb\nc\nx\nd", "2-4"),
        (f"{old}\nx", "2-3"),
    ):
        assert after_edit((("lines", "2-3"),), old, new) == (("lines", lines),)


FIXED = [
    ("g.md", "Some words here.\n\n1. `S → if S | if S else S | go`\n\nMore words follow.\n", {}),
    ("g.tex", "Some words here.\n\\begin{align*}\nS &\\to S + S \\mid \\texttt{id}\n\\end{align*}\n", {}),
    ("g.txt", "Some words here.\n\nS > S + S\nS > id\n", {}),
    ("g.txt", "T -> x\nS -> S + S | id\nT -> Some words here.", {"lines": "2-2"}),
    ("g.txt", "# Some words here.\nS -> if #push S | if S else S | $\n", {}),
    ("g.jff", "<!--Some words here.-->" + MARKED_UP[-1][1].replace("<right>c", "<right>SS"), {}),
]


@pytest.mark.parametrize(("name", "text", "options"), FIXED)
def test_a_cure_keeps_the_prose(tmp_path, name, text, options):
    (tmp_path / name).write_text(text)
    result = grammar_tui.load(tmp_path / name, **options).fix()
    assert (result["conflicts_after"], "Some words here." in result["grammar"]) == (0, True)
    assert result["conflicts_before"]


@pytest.mark.parametrize("codec", ["gb18030", "cp932", "cp950"])
def test_a_code_page_shows_by_its_arrows(codec):
    text = "S → 文 S | ε"
    assert decode(text.encode(codec), "g.txt").text == text
    assert decode("<程序> -> <函数定义> x".encode("gbk"), "g.txt").encoding == "gb18030"
    assert decode("S -> ¡último!".encode("cp1252"), "g.txt").encoding == "cp1252"


@pytest.mark.parametrize("seed", range(4))
def test_habits_in_any_mixture(seed):
    """The rules are known beforehand, so this does not lean on the reader."""
    chance = random.Random(seed)
    for _ in range(150):
        name, text, rules = random_file(chance)
        assert rules_of(read(text, name).grammar) == rules, text


def test_markup_outside_the_fences_is_undone_when_both_hold_rules():
    text = "**S** -> a T\n\n```\nT -> U **b** V\n```\n\n`U -> c`\n\n`V -> d`"
    assert brief(read(text, "g.md", answers=(("part", "both"),)).grammar) == "S: a T ¦ T: U ** b ** V ¦ U: c ¦ V: d"


def test_the_word_none_differs_from_the_answer_none():
    text = "top -> a | none"
    assert brief(read(text).grammar) == "top: a ¦ top: none"
    assert "empty" not in [found.code for found in read(text).diagnostics]
    assert brief(read(text, answers=(("empty", "'none'"),)).grammar) == "top: a ¦ top:"
