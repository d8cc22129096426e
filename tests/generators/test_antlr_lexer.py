"""ANTLR's files and its lexer, against the real tool."""

import random
import re

import pytest

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.constructions import Options
from grammar_tui.lexing.lexer import IGNORED, LexOptions
from grammar_tui.lexing.watchdog import watchdog
from grammar_tui.model.diagnostics import LimitError, SourceError
from grammar_tui.model.progress import watching
from grammar_tui.model.source import Source
from grammar_tui.notation.antlr.lexer import automaton
from grammar_tui.notation.antlr.syntax.family import load_family
from grammar_tui.notation.antlr.syntax.reader import MAX_NESTING, read_file
from grammar_tui.notation.antlr.syntax.tree import elements_in
from grammar_tui.notation.files.decoding import load_source, typed_input
from tests.harness.driver import debug
from tests.harness.support import read, run, thorough
from tests.oracles.antlr import answers, needs_antlr

OWN = [
    ("IF: 'if'; ID: L (L | D)*; N: D+ ('.' D+)?; fragment L: 'a'..'z'; fragment D: [0-9]; S: ' ' -> skip;",
     ["if iffy i1 1.5 2. 3", "", "?a"]),
    ("C: '/*' (C | .)*? '*/'; X: .;", ["/* a /* b */ c */ d */", "/* /* */", "/*/", "/**//**/"]),
    ("""S: '"' ('\\\\"' | .)*? '"'; T: '<' .*? '>' '!'?; U: 'a'+? 'b'??; X: .;""",
     ['"a\\"b" "c\\"', "<a>b>!<>!", "aab"]),
    ("A: 'a' .*? ('b' | 'bc') | 'ax'+; X: .;", ["axbc", "axaxb", "axax"]),
    ("L: '#' ~[\\n]* ('\\n' | EOF); A: 'a'; B: 'a' EOF; X: .;", ["#a\n#b", "aa", "a#"]),
    ("options {caseInsensitive=true;} K: 'straße' | 'é'; W options {caseInsensitive=false;}: 'x' F; fragment F: [a-c];"
     "N: ~[a-z]; R: [X-c];", ["STRAßEÉxBXb", "d1Dzy_"]),
    (r"U: [\p{Lu}]+; G: [\p{Script=Greek}\p{Nd}]; E: '\u{1F600}' | [\u{1F601}-\u{1F603}]; P: [\P{L}]; X: .;",
     ["ABéλ٣😀😂 中"]),
    (r"A: [-a\]\\]+; B: [b-d-f]+; C: [x\-z]+; D: ~('\n' | 'a'..'z' | [\t]); E: '\'\u0041\b';",
     ["-a]\\bc-fe", "xzy'A\b\t"]),
    ("tokens {STR} channels {NOTES} Q: '\"' -> more, pushMode(IN); W: [a-z]+; N: '#' -> channel(NOTES);"
     "R: '}' -> popMode; H: '%' -> channel(HIDDEN), more; Z: '0' -> type(1); M: '!' -> mode(IN);"
     "mode IN; E: '\"' -> type(STR), popMode; O: '{' -> pushMode(DEFAULT_MODE); B: '!' -> mode(DEFAULT_MODE);"
     "C: ~[?] -> more;", ['a"b{c"d"#}e"0', 'a"bc', '%a"b?c"', "!x!y"]),
    ("A: 'a' -> pushMode(M); B: 'b'; mode M; C: 'c'; OUT: -> popMode, skip;", ["accbab"]),
]  # fmt: skip


def lexer_of(tmp_path, rules):
    """Under a yacc grammar that has all its tokens."""
    path = tmp_path / "L.g4"
    path.write_text(f"lexer grammar L;\n{rules}", "utf-8")
    file = read_file(load_source(str(path)))
    names = [*(rule.name for rule in file.rules), *(name.text for name in file.tokens)]
    grammar = f"%token {' '.join(names)}\n%%\ns: {' | '.join(names)};"
    return read(grammar, "g.y", lexing=LexOptions(str(path))).input_reader.lexer


def cut(lexer, text):
    tokens = lexer.cut(Source("input", text))
    found = zip(tokens.kinds, tokens.starts, tokens.ends, strict=True)
    return [[lexer.grammar.names[kind], start, end] for kind, start, end in found if kind > 0], [
        *tokens.faults.values()
    ]


def random_lexer(seed):
    """No rule or loop matches the empty text, and none begins with a rule, so that ANTLR takes them all."""
    chance = random.Random(seed)

    def atom(depth, first):
        if depth and chance.random() < 0.35:
            return f"({' | '.join(sequence(depth - 1, first) for _ in range(chance.randint(1, 3)))})"
        simple = ["'a'", "'b'", "'c'", "'ab'", "[ab]", "~'a'", ".", "'B'", "'a'..'c'"]
        return chance.choice(simple if first else [*simple, "F", "F", "R0"])

    def sequence(depth, first):
        parts = [atom(depth, first) + chance.choice(["", "", "", "+", "+?"])]
        for _ in range(chance.randint(0, 2)):
            parts.append(atom(depth, False) + chance.choice(["", "", "?", "*", "+", "??", "*?", "+?"]))
        return " ".join(parts) + " EOF" * (depth == 2 and chance.random() < 0.1)

    def rule(name):
        if chance.random() < 0.3:
            commands = ["skip", "more", "channel(HIDDEN)", "type(R0)", "pushMode(M)", "mode(DEFAULT_MODE)"]
            return f"{name}: {sequence(2, True)} -> {chance.choice(commands[-2:] if name == 'R0' else commands)};"
        return f"{name}: {' | '.join(sequence(2, True) for _ in range(chance.randint(1, 2)))};"

    lines = ["options {caseInsensitive=true;}"] * (chance.random() < 0.2) + [f"fragment F: {sequence(1, True)};"]
    lines += [*map(rule, ["R0", "R1", "R2"]), "mode M;", *map(rule, ["R3", "R4"])]
    return "\n".join(lines), ["".join(chance.choices("aaabbcB", k=chance.randint(1, 9))) for _ in range(12)]


@needs_antlr
@pytest.mark.parametrize("seeds", [range(30), thorough(range(30, 400))])
def test_tokens_are_antlrs(tmp_path, seeds):
    lexers = [*OWN, *map(random_lexer, seeds)]
    theirs = answers([(f"lexer grammar L;\n{rules}", "", texts) for rules, texts in lexers])
    for (rules, texts), some in zip(lexers, theirs, strict=True):
        lexer = lexer_of(tmp_path, rules)
        for text, answer in zip(texts, some, strict=True):
            tokens, faults = cut(lexer, text)
            assert not answer.refused, rules
            assert (tokens, len(faults)) == (answer.tokens, len(answer.strays)), (rules, text)


@pytest.mark.parametrize("seed", range(25))
def test_the_first_offer_is_the_token_and_no_shadowed_rule_gives_it(tmp_path, seed):
    rules, texts = random_lexer(seed)
    lexer = lexer_of(tmp_path, rules)
    shadowed = {re.search(r"(\w+) is never cut", found.message)[1] for found in lexer.warnings()}
    for text in texts:
        tokens = lexer.cut(Source("input", text))
        with watchdog(tokens) as watch:
            for n in (n for n, kind in enumerate(tokens.kinds) if kind > 0):
                best = max(lexer.offers(text, tokens.starts[n], watch, tokens.mode(n)), key=lambda offer: offer.end)
                assert best[:2] == (tokens.ends[n], tokens.kinds[n])
                assert best.rule.source.slice(best.rule.span) not in shadowed


def test_offers_and_why_they_lose(tmp_path):
    lexer = lexer_of(tmp_path, "IF: 'if'; ID: [a-z]+; I: 'i' -> skip; N: [0-9];")
    with watchdog(lexer.cut(Source("input", ""))) as watch:
        winner, tied, short = lexer.offers("if ", 0, watch)
    assert (winner.rule.pattern, tied.rule.pattern, short.kind) == ("'if'", "[a-z]+", IGNORED)
    assert [lexer.why_lost(one, winner) for one in (tied, short)] == ["the other comes first", "its match is shorter"]


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        ("ID: [a-z]+; IF: 'if';", ["IF is never cut: ID (L.g4:2) takes its texts, such as “if”"]),
        ("A: [a-m]; B: [n-z]; C: [k-p];", ["C is never cut: A (L.g4:2) or B (L.g4:2)"]),
        ("IF: 'if'; ID: [a-z]+; A: [0-8]; B: [0-9]; C: '0' EOF; mode M; D: 'if';", []),
        ("ID: L+; fragment L: {p()}? [a-z]; IF: 'if';", ["the predicate in L is not run"]),
        ("options {superClass=Base;} A: 'a' {go('}');};", ["superclass Base is not run", "the action in A is not run"]),
    ],
)
def test_warnings(tmp_path, rules, said):
    found = [one.message for one in lexer_of(tmp_path, rules).warnings()]
    assert len(found) == len(said)
    assert all(words in message for words, message in zip(said, found, strict=True)), found


@pytest.mark.parametrize(
    ("rules", "text", "fault"),
    [
        ("A: 'a'; S: ' '* -> skip;", "a?a", "only the empty text matches here, by S (L.g4:2)"),
        ("A: 'a'; P: -> skip, pushMode(DEFAULT_MODE);", "a?a", "only the empty text"),
        ("A: 'a'; P: -> more, pushMode(DEFAULT_MODE);", "a?a", "only the empty text"),
        ("A: 'a' -> popMode;", "a", "pops a mode where none was pushed"),
        ("A: 'a' -> mode(M); mode M; B: 'bcd';", "abcx", "no lexer rule of the mode M matches “bcx”"),
    ],
)
def test_where_the_lexer_fails(tmp_path, rules, text, fault):
    assert fault in cut(lexer_of(tmp_path, rules), text)[1][0]


def test_comments_that_never_close_are_read_once(tmp_path):
    class Counted(str):
        reads = 0

        def __getitem__(self, at):
            Counted.reads += 1
            return str.__getitem__(self, at)

    tokens, _ = cut(lexer_of(tmp_path, "C: '/*' .*? '*/'; X: .;"), Counted("/* " * 1000))
    assert len(tokens) == 3000
    assert Counted.reads < 100_000


def test_deep_recursion_meets_the_limit_and_the_next_text_is_cut(tmp_path, monkeypatch):
    lexer, reports = lexer_of(tmp_path, "P: '(' (P | P '!')* ')';"), []
    with monkeypatch.context() as patch, watching(lambda *what: reports.append(what)):
        patch.setattr(automaton, "MAX_THREADS", 20_000)
        with pytest.raises(LimitError, match="in the rule P"):
            cut(lexer, "(" * 40)
    assert reports
    assert cut(lexer, "(()!)") == ([["P", 0, 5]], [])


@pytest.mark.parametrize(
    ("text", "at", "words"),
    [
        ("s: A\nt: A;", "t:", "lacks its ;"),
        ("s: A; s: B;", "s: B", "already defined"),
        ('s: "a";', '"a', "single quotes"),
        ("s: 'a;", "'a", "not closed"),
        ("s: '';", "''", "cannot be empty"),
        ("s: [a-z];", "[a", "only in a lexer rule"),
        ("s: A {x;", "{x", "never closed"),
        ("s: (A # one);", "# one", "outside any parentheses"),
        ("s: A; mode M;", "mode", "only a lexer grammar"),
        ("s: A; A: B;", "B;", "no lexer rule B"),
        ("s: A; A: b;", "b;", "the parser rule b"),
        ("s: A; A: 'a\\q';", "\\q", "no escape"),
        ("s: A; A: [z-a];", "z-a", "is empty"),
        ("s: A; A: [\\p{Nope}];", "\\p", "no property"),
        ("s: A; A: ~'ab';", "'ab", "single characters"),
        ("s: A; A: 'a' -> pushMode(M);", "push", "no mode M"),
        ("s: A; A: 'a' -> hide;", "hide", "no command"),
        ("s: A; A: E B; B: A 'b'; E: 'e'?;", "A: E", "cannot begin with itself"),
        ("s: 'a'; A: 'a'; B: 'a';", "'a'; A", "could be A or B"),
        ("import Gone; s: A;", "Gone", "not found"),
        ("s: " + "(" * MAX_NESTING + "(A" + ")" * 61 + ";", "(A", "nested deeper"),
    ],
)
def test_faults_are_located(text, at, words):
    with pytest.raises(SourceError, match=re.escape(words)) as caught:
        load_family(Source("G.g4", f"grammar G; {text}"))
    assert caught.value.source.text.startswith(at, caught.value.span.start)


def test_code_and_labels_are_stepped_over():
    text = """grammar G; options {language=Java; x='y';} tokens {T,} @parser::members { char c = '}'; /* } */ }
    e[int p] returns [int[] v] throws E, f.G locals [int n] options {k=1;} @init {"}";}
      : <assoc=right> l=e[1] op+=('^' | T)<x=y> {a}?<fail={"b"}> e[2]*? # Power
      | (options {greedy=false;}: .)+ ~(A | 'b') # Rest
      | # Nothing
      ; catch [E x] {} finally {}
    A options {caseInsensitive=true;}: [}{'] {x[0]} -> skip;"""
    source = Source("G.g4", text)
    rule, token = read_file(source).rules
    shown = [source.slice(element.atom.span) for element in elements_in(rule.alternatives + token.alternatives)]
    assert shown[:6] == ["e", "('^' | T)", "'^'", "T", "{a}?", "e"]
    assert shown[7:] == [".", "~(A | 'b')", "[}{']", "{x[0]}"]
    assert [one.label.text for one in rule.alternatives] == ["Power", "Rest", "Nothing"]
    assert rule.alternatives[0].options[0][:2] == ("assoc", "right")


def test_a_family_is_found_from_either_half(tmp_path):
    (tmp_path / "lib").mkdir()
    for name, text in {
        "P": "parser grammar P; options {tokenVocab=L;} import Q, R; s: a '+' b; a: X;",
        "lib/Q": "parser grammar Q; import S; a: Y;",
        "lib/R": "parser grammar R; b: Y; c: Z;",
        "lib/S": "parser grammar S; import Q; b: X;",
        "L": "lexer grammar L; import M; X: 'x'; PLUS: '+';",
        "lib/M": "lexer grammar M; Y: 'y' -> skip; X: 'other';",
        "Other": "lexer grammar Other; ADD: '+';",
    }.items():
        (tmp_path / f"{name}.g4").write_text(text)
    paths = (str(tmp_path / "lib"),)
    for opened in "PL":
        parser, lexer, vocabulary, _ = load_family(load_source(str(tmp_path / f"{opened}.g4")), paths)
        assert [f"{name}{rule.source.name[-4]}" for name, rule in parser.rules.items()] == ["sP", "aP", "bS", "cR"]
        assert [f"{name}{rule.source.name[-4]}" for name, rule in lexer.rules.items()] == ["XL", "PLUSL", "YM"]
        assert vocabulary.literals["'+'"].name == "PLUS"
        assert [token.name for token in vocabulary.undefined] == ["Z"]
    family = load_family(load_source(str(tmp_path / "P.g4")), paths, str(tmp_path / "Other.g4"))
    assert family.vocabulary.literals["'+'"].name == "ADD"


@pytest.fixture
def pair(tmp_path):
    (tmp_path / "CLexer.g4").write_text("lexer grammar CLexer; ID: [a-z]+; IN: 'in'; MARK: '!'; S: ' ' -> skip;")
    (tmp_path / "CParser.g4").write_text("parser grammar CParser; options {tokenVocab=CLexer;} s: ID '!' MARK EOF;")
    return tmp_path / "CLexer.g4", tmp_path / "CParser.g4"


def test_the_lexer_option_tells_that_a_literal_is_a_named_token(pair):
    analysis = read(pair[1].read_text(), "CParser.g4", lexing=LexOptions(str(pair[0])))
    assert run(analysis, "earley", "hi ! !").accepted


async def test_the_debugger_edits_the_parser_of_a_lexer_and_watches_both(pair):
    lexer, parser = pair
    async with debug(lexer, text="hi ?!") as ui:
        assert ui.session.source.path == str(parser)
        assert "IN is never" in ui.screen
        assert not ui.session.trace.accepted
        ui.app.groups.lexers._changed()  # as its timer soon would
        lexer.write_text(lexer.read_text() + "ASK: '?' -> type(MARK);")
        await ui.wait_for("Reloaded CLexer.g4")
        assert ui.session.trace.accepted


@pytest.mark.parametrize(("codec", "named"), [("utf-8-sig", None), ("utf-16", None), ("koi8-r", "koi8-r")])
def test_the_lexer_reads_alike_in_other_encodings_and_a_text_keeps_its_line_ends(pair, codec, named):
    lexer, parser = pair
    lexer.write_bytes(
        "lexer grammar CLexer;\r\nID: [ж-я]+; // one\rMARK: '!';\r\nCR: '\\r' -> type(MARK);".encode(codec)
    )
    analysis = Analysis.read(load_source(str(parser), named), Options())
    assert analysis.tokenize(typed_input("юж!\r")).names(analysis.grammar) == ["ID", "MARK", "MARK"]
