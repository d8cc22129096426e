"""What `check` says of terminals before there is any input."""

import itertools
import random
import re

import pytest
from lark import Lark, UnexpectedInput

import grammar_tui
from grammar_tui.lexing.automaton import Automaton
from grammar_tui.lexing.python_regex import PythonRegex
from tests.harness.support import CORPUS, cases, needs_corpus

CODES = ("collision", "shadowed", "ignored", "zero-width")
PATTERNS = ["a+", "[ab]+", "ab", "a|ba", "b[ab]*", "(?i:A)b?", "[^b]{2}", "a.", r"\w", "(ab)+"]
TEXTS = ["".join(letters) for size in range(1, 5) for letters in itertools.product("abA0", repeat=size)]


def warned(grammar):
    return [found for found in grammar.check("lalr")["warnings"] if found["code"] in CODES]


@pytest.mark.parametrize("case", [case for case in cases("text.json") if "warning" in case], ids=lambda c: c["name"])
def test_the_shared_cases(case):
    (found,) = warned(grammar_tui.loads(case["text"], notation="lark"))
    assert (found["code"], found["line"]) == (case["warning"], case.get("warning_line", found["line"]))
    assert "“" in found["message"]


@pytest.mark.parametrize(
    "text",
    [
        'start: "if" NAME | NAME\nNAME: /[a-z]+/',
        'start: BOOL | NAME\nBOOL.2: "true" | "false"\nNAME: /[a-z]+/',
        'start: KEY "=" VALUE\nKEY: /[a-z]+/\nVALUE: /[a-z]+/',
    ],
)
def test_keywords_and_terminals_that_never_meet_are_normal(text):
    assert warned(grammar_tui.loads(text, notation="lark")) == []


def test_bnf_tokens_meet_everywhere():
    (found,) = warned(grammar_tui.loads("%token ID /[a-z]+/\n%token HEX /[a-f]+/\nS -> ID = HEX"))
    assert (found["code"], found["symbol"]) == ("shadowed", "HEX")


@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_tree_has_the_language_of_its_regex(pattern):
    automaton = Automaton([PythonRegex(pattern).tree])
    whole = [text for text in TEXTS if automaton.longest(text, 0) == (len(text), 0)]
    assert whole == [text for text in TEXTS if re.fullmatch(pattern, text)]


def test_a_terminal_is_called_shadowed_just_when_lark_never_cuts_it():
    seen = set()
    for seed in range(25):
        ones = dict(zip("ABC", random.Random(seed).sample(PATTERNS, 3), strict=True))
        text = "start: A | B | C\n" + "".join(f"{name}: /{pattern}/\n" for name, pattern in ones.items())
        parser, cut = Lark(text, parser="lalr"), set()
        for word in [*TEXTS, "--", "a-", "é"]:
            try:
                cut.add(next(parser.parse_interactive(word).iter_parse()).type)
            except UnexpectedInput:
                continue
        said = {
            found["symbol"] for found in warned(grammar_tui.loads(text, notation="lark")) if found["code"] == "shadowed"
        }
        assert said == set(ones) - cut, text
        seen.add(bool(said))
    assert seen == {True, False}


@needs_corpus
def test_the_corpus_is_nearly_free_of_them():
    counts = [len(warned(grammar_tui.load(path))) for path in sorted((CORPUS / "lark").iterdir())]
    assert max(counts) <= 3
    assert sum(counts) <= 6


@pytest.mark.parametrize(("first", "warnings"), [(0, []), (1, ["IF"])])
def test_a_keyword_below_the_rule_for_names_in_a_flex_file(tmp_path, first, warnings):
    rules = ['"if" return IF;\n', "[a-z]+ return ID;\n"]
    (tmp_path / "g.y").write_text("%token IF ID\n%%\ns: IF ID;")
    (tmp_path / "g.l").write_text(f"%%\n{rules[first]}{rules[1 - first]}")
    assert [found["symbol"] for found in warned(grammar_tui.load(tmp_path / "g.y"))] == warnings
