"""ABNF: its languages against two other matchers, RFC texts, errors, trees and edits."""

import random
import re
from importlib.util import find_spec
from itertools import pairwise

import pytest
from lark import Lark, UnexpectedInput

from grammar_tui import GrammarTuiError, SourceError
from grammar_tui.engine.texts import run_text
from grammar_tui.explain.exporting import exported_grammar
from grammar_tui.explain.failures.diagnosing import diagnose
from grammar_tui.explain.rewriting import rewritten
from grammar_tui.explain.sentences import compared
from grammar_tui.explain.steps import error_message
from grammar_tui.model.source import Source
from grammar_tui.notation.abnf.core import CORE
from grammar_tui.notation.files.decoding import typed_input
from grammar_tui.notation.reading import recognised
from grammar_tui.parsing.trace import RunOptions
from grammar_tui.render.export.descent import generate
from grammar_tui.render.lines import plain
from grammar_tui.render.tree import final_tree_lines
from grammar_tui.render.written import written_lines
from tests.generators.random_abnf import random_grammar, random_text
from tests.harness.support import ROOT, needs, read, thorough
from tests.oracles.abnf_matchers import count_trees, package_matcher

URL = (ROOT / "sample_grammars" / "url.abnf").read_text("utf-8")
RFC = """\
Network Working Group                                          A. Writer
Request for Comments: 9999                                      May 2030

1.  Greetings

   A greeting names those who are greeted, and it holds that
   size = the number of them.

     greeting = %s"Hi" SP 1#name ; who
                [ "!" ]

        This note is indented further than the rule above it.

     name     = 1*8ALPHA
              / 2DIGIT



Writer                       Informational                      [Page 1]
\f
RFC 9999                        Greetings                       May 2030


                "-" %d48.49
     NAME     =/ <a nickname, as
                  friends use it>

   A program may then say:

      name = $1

Appendix A.  Collected ABNF

   greeting
       = %s"Hi" SP 1#name ["!"]
"""


def abnf(text, **options):
    return read(text, "g.abnf", **options)


def parse(analysis, text, method="earley"):
    return run_text(analysis, method, typed_input(text), RunOptions())


def accepted(analysis, *texts):
    return [text for text in texts if parse(analysis, text).accepted]


@pytest.mark.parametrize("seeds", [range(60), thorough(range(60, 1000))])
def test_trees_are_counted_as_the_definitions_count_them(seeds):
    counts = set()
    for seed in seeds:
        chance = random.Random(seed)
        text, rules = random_grammar(chance)
        analysis = abnf(text, start="R0")
        for candidate in (random_text(rules, chance) for _ in range(12)):
            counts.add(trees := count_trees(rules, "r0", candidate))
            assert parse(analysis, candidate).trees == trees, (text, candidate)
        listed = list(written_lines(analysis.written))
        assert len(listed) == sum(len(rule) - 1 for rule in rules.values()), text
    assert counts > {0, 1, 2}


@needs(find_spec("abnf"), "the abnf package")
@pytest.mark.parametrize("seeds", [range(20), thorough(range(20, 400))])
def test_acceptance_is_that_of_the_abnf_package(seeds):
    for seed in seeds:
        chance = random.Random(seed)
        text, rules = random_grammar(chance)
        analysis, theirs = abnf(text, start="r0"), package_matcher(text, "r0")
        candidates = [random_text(rules, chance) for _ in range(12)]
        assert accepted(analysis, *candidates) == list(filter(theirs, candidates)), text


@needs(find_spec("abnf"), "the abnf package")
@pytest.mark.parametrize("name", CORE)
def test_core_rules_are_those_of_the_abnf_package(name):
    text, candidates = f"s = {name}\n", [*map(chr, range(258)), "", "\r\n", " \r\n\t", " \r\n"]
    assert accepted(abnf(text), *candidates) == list(filter(package_matcher(text, "s"), candidates))


@pytest.mark.parametrize(("least", "most"), [(0, 17), (1, 18), (17, 17), (35, 72), (0, 67), (33, None)])
def test_a_halved_count_has_one_tree_for_each_length(least, most):
    analysis = abnf(f's = {least}*{most or ""}"a"')
    lengths = range(76)
    assert [parse(analysis, "a" * n).trees for n in lengths] == [least <= n <= (most or n) for n in lengths]


def test_big_counts_stay_small():
    analysis = abnf('s = 1*998VCHAR / "x" 4000000000*18446744073709551615OCTET')
    assert len(analysis.grammar.rules) < 400
    assert [parse(analysis, "a" * n).trees for n in (998, 999)] == [1, 0]


@pytest.mark.parametrize(
    ("text", "good", "bad"),
    [
        ('s = #"a"', ["", "a", "a ,\tA"], ["a,", ",a", "a a", " a"]),
        ('s = 2#3"a"\nOWS = *"_"', ["a,a", "a_,a,_a"], ["a", "a, a", "a,a,a,a"]),
        ('s = HEXDIG\ndigit = "7"', ["7", "f"], ["1"]),
        ('s = BIT\nBIT =/ "2"', ["0", "2"], ["3"]),
        ("s = DIGIT\nDIGIT = <see RFC 5234>", ["5"], ["x"]),
        ('s = "a" 0<any> <t> "" / <any>\nt = "b"', ["ab"], ["a", "<any>"]),
        ('s = "k" %x1F600-FFFFFFFF', ["K😀"], ["\u212a😀", "k"]),
        ('   s = "a"\n\n; why\n     "b"\n   t = "c"', ["ab"], ["a", "a b", " ab", "ab\n", '"a" "b"']),
        ('s = "a"\n  =/ "b"', ["a", "b"], ["ab"]),
    ],
)
def test_languages(text, good, bad):
    assert accepted(abnf(text), *good, *bad) == good


@pytest.mark.parametrize("method", ["ll1", "lalr", "glr", "cyk"])
def test_overlapping_ranges_make_sound_tables(method):
    analysis = abnf('s = %x30-39 1*"x" / %x61-7A %x35-7A')
    ranges = sorted(one for symbol in analysis.grammar.symbols for one in symbol.characters)
    assert all(a[1] < b[0] for a, b in pairwise(ranges))
    assert analysis.verdict(method).ok
    assert [parse(analysis, t, method).accepted for t in ("7Xx", "x7", "x4", "77")] == [True, True, False, False]


def test_an_rfc_is_read_through_its_prose_and_pages():
    analysis = read(RFC, "rfc9999.txt")
    assert accepted(analysis, "Hi Ann, 12-01!", "hi Ann", "Hi 12") == ["Hi Ann, 12-01!"]
    skipped = analysis.written.settings.skipped
    assert {reason for _, reason in skipped} == {"prose", "page break", "comment", "repeated rule", "not ABNF"}
    rest = list(RFC)
    for start, end in [span for span, _ in skipped] + [rule.span for rule in analysis.written.rules]:
        rest[start:end] = " " * (end - start)
    assert "".join(rest).split() == ["=", "name", "=", "/", "NAME", "=/"]
    assert sorted(found.code for found in analysis.diagnostics) == ["list", "prose", "skipped", "skipped"]


def test_the_start_is_the_first_rule_unless_that_is_a_small_part():
    parts = "".join(f'{name} = "{name}"\n' for name in "abcd")
    grammars = [abnf(parts + whole).grammar for whole in ("s = a b", "s = a b c d")]
    assert [grammar.names[grammar.start] for grammar in grammars] == ["a", "s"]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ('s = "a" | "b"', (1, 9), "has / between"),
        ('s = "a\nt = "b"', (1, 5), "not closed"),
        ('s = ("a"\nt = "b"', (1, 5), "never closed"),
        ('s = "a" /\nt = "b"', (1, 10), "expected a name"),
        ('s = "a"\n"b"', (2, 1), "indented"),
        ('s = "a"\nS = "b"', (2, 1), "names ignore case"),
        ("s = %x39-30", (1, 5), "backwards"),
        ("s = %b12", (1, 5), "binary"),
        ("s = %x30-39.41", (1, 5), "hexadecimal"),
        ("s = %x110000", (1, 5), "beyond"),
        ("s = 3*2DIGIT", (1, 5), "at least 3"),
        ("s = DIGIT*", (1, 11), "stands before"),
        (f"s = {'9' * 5000}DIGIT", (1, 5), "limit of 20 digits"),
        (f"s = {'(' * 5000}", (1, 55), "limit of 50"),
        (f's = "{"a" * 20000}"', (1, 5), "limit of 10,000"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_faults_are_located(text, place, words):
    with pytest.raises(SourceError, match=words) as caught:
        abnf(text)
    assert (caught.value.line, caught.value.column) == place


def test_overlapping_ranges_have_a_limit():
    with pytest.raises(GrammarTuiError, match="limit of 400,000"):
        abnf("s = " + " ".join(f"%d{n}-5000" for n in range(1, 700)))


@pytest.mark.parametrize(
    ("text", "is_abnf"),
    [
        ('; Two answers.\nanswer = "yes" / "no"\n', True),
        ('pair = "(" *pair ")"\n', True),
        ("pair = left [pair] right ; nested\nleft = 2DIGIT\nright = 4DIGIT\n", True),
        ('number = 1*DIGIT ["." 1*DIGIT]', True),
        ("DIGIT = %x30-39 ; 0-9", True),
        ('e = t { "+" t } ;\nt = 3 * "x" | "/" ;', False),
        ("E = E * T / T\nT = id", False),
        ('S -> a\nx = "a" / "b"', False),
    ],
)
def test_it_is_known_by_its_content(text, is_abnf):
    found = recognised(Source("g.txt", text))
    assert (found is not None and found.key == "abnf") == is_abnf


def test_an_input_file_is_taken_byte_for_byte(cli, tmp_path):
    (tmp_path / "in").write_bytes(b"ab\0\r\n\n\r")
    status, out, _ = cli(
        "parse",
        "--input-file",
        str(tmp_path / "in"),
        "--format",
        "sexp",
        grammar='s = "ab" %x0 CRLF 2CTL',
        name="g.abnf",
    )
    assert status == 0
    assert out.endswith("(CRLF (CR \\r) (LF \\n)) (CTL \\n) (CTL \\r))\n")


def test_languages_are_compared_by_characters_however_ranges_are_split():
    whole, halves, gap = (abnf(f's = "x" ({digit})') for digit in ("DIGIT", "%x30-34 / %x35-39", "%x30-36 / %x38-39"))
    assert compared(whole, halves, 3)[0].witness is None
    assert compared(gap, whole, 3)[1].endswith("“X7”")


def test_exported_parsers_skip_nothing():
    analysis, scope = abnf('s = 1*%x21-7E SP "a" [%x2F-5D]'), {"__name__": "exported"}
    exec("\n".join(generate(analysis).lines), scope)
    theirs = Lark(exported_grammar(analysis, "lalr", "lark"), parser="lalr")
    for run, fault in ((scope["parse"], scope["ParseError"]), (theirs.parse, UnexpectedInput)):
        assert run("~/\\ A]")
        for text in ("x  a", " x a", "x a\n", "x a^"):
            with pytest.raises(fault):
                run(text)


def test_a_fix_is_written_into_the_file(cli):
    text = '  item = "a" 2DIGIT / "a" 1*%x61-63 ; why\n'
    status, out, _ = cli("fix", "-m", "ll1", grammar=text, name="g.abnf")
    assert (status, out) == (0, '  item = "a" item-rest ; why\n  item-rest = 2DIGIT / 1*%x61-63\n')


def test_rules_are_shown_as_written():
    grammar = abnf('s = 1*998%x21-7E *("ab" / %d48) [2#s] / ""').grammar
    assert list(map(plain, written_lines(grammar))) == ['1 s  → 1*998%x21-7E *("ab" / %d48) [2#s]', '2    / ""']


def test_the_tree_shows_words():
    analysis = abnf(URL)
    assert parse(analysis, analysis.example("earley")).trees == 2
    lines = map(plain, final_tree_lines(parse(analysis, "HTTP://a.b/c%20d"), 80))
    assert list(lines) == ["url", "├ scheme “HTTP”", '├ "://"', "├ host › name “a.b”", '├ "/"', "└ segment “c%20d”"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("http://a/%2x", "unexpected “x” in escape; expected HEXDIG"),
        ("http://a:", "the input ends too soon in url; expected port"),
        ("http://a?bé", "unexpected “é” in query; expected char, “=” or the end of input"),
    ],
)
def test_an_error_names_rules(text, message):
    trace = parse(abnf(URL), text)
    assert error_message(trace, trace.errors[0]) == message


@pytest.mark.parametrize("method", ["earley", "lalr"])
@pytest.mark.parametrize(
    ("grammar", "text", "advice"),
    [
        ('s = 1*("a" CRLF)', "a\na\n", "has LF where the grammar wants CRLF. With CRLF it parses"),
        ('s = 1*("a" CRLF)', "a\nb\n", "With CRLF the parse gets past"),
        ('s = 1*("a" LF)', "a\r\n", "has CRLF where the grammar wants LF"),
        ('s = "a"', "a\n", "ends in a line end"),
        ('s = "a" CRLF', "a", "wants a line end"),
        ('s = "a" CRLF', "\n", "does not allow LF here"),
        ('s = "a" t', "ab", "allows t here"),
    ],
)
def test_advice(grammar, text, advice, method):
    analysis = abnf(grammar)
    assert advice in diagnose(analysis, parse(analysis, text, method)).errors[0].diagnosis.advice


@pytest.mark.parametrize("name", ["left-factor", "top-down", "epsilon", "unit", "cnf", "expand-ebnf"])
@pytest.mark.parametrize("seeds", [range(8), thorough(range(8, 80))])
def test_transformations_write_abnf_with_the_same_language(name, seeds):
    for seed in seeds:
        chance = random.Random(seed)
        text, rules = random_grammar(chance)
        written = rewritten(abnf(text, start="r0"), name, None).text
        new = abnf(written, start=re.search(r"(?m)^[-\w]+", written)[0])  # which may be a new rule
        assert not [found for found in new.diagnostics if found.code in ("notation", "undefined")], text
        candidates = [random_text(rules, chance) for _ in range(10)]
        assert accepted(new, *candidates) == [c for c in candidates if count_trees(rules, "r0", c)], text
