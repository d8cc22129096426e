"""Effects, roots and cures, held against the language by definition and against the parser's own runs."""

import os
import random
import re
from contextlib import suppress
from itertools import chain, product

import pytest
from lark import Lark

import grammar_tui
from grammar_tui.explain.conflicts.explorer import assessed
from grammar_tui.explain.fixes.behaviour import lost_sentence
from grammar_tui.explain.fixes.curing import cure_all
from grammar_tui.explain.fixes.trial import try_fixes
from grammar_tui.lexing.tokens import Tokens
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import END
from grammar_tui.notation.editing.options import folded
from grammar_tui.transform import lists, lookahead, overlap, redundancy, regular, splitting
from grammar_tui.transform.rewriter import Rewriter
from tests.harness.support import CORPUS, cases, needs_bison, needs_corpus, read, read_file
from tests.oracles import bison, reference

ROUNDS = int(os.environ.get("FUZZ", "1"))
CASES = {case["name"]: case for case in cases("fixes.json")}


def language(grammar, length):
    rules = [(grammar.names[rule.lhs], [grammar.names[s] for s in rule.rhs]) for rule in grammar.rules[1:]]
    return {tuple(sentence) for sentence in reference.language(rules, length, grammar.names[grammar.start])}


def accepts(analysis, method, sentence):
    grammar = analysis.sets_for(method).grammar
    return analysis.run(method, Tokens.of(grammar, [grammar.by_name[name] for name in sentence])).accepted


def names(analysis, tokens):
    return tuple(analysis.grammar.names[token] for token in tokens)


@pytest.mark.parametrize("name", CASES)
def test_each_case_is_cured(name):
    case = CASES[name]
    old, method = read(case["text"], case["file"]), case.get("method", "lalr")
    problems = assessed(old, method)
    assert problems[0].effect.kind == case.get("effect", problems[0].effect.kind)
    assert len(problems) == case.get("problems", len(problems))
    first = try_fixes(old, method, problems[0]).fixes[0]
    assert (first.kind, first.after) == ("cure", 0)
    assert case.get("first_fix_mentions", "") in first.title
    new = read(first.text, case["file"])
    sentences = language(old.grammar, 8)
    assert language(new.grammar, 8) == sentences
    assert [sentence for sentence in sentences if not accepts(new, method, sentence)] == []
    if case["file"].endswith(".lark"):
        Lark(first.text, parser="lalr", strict=False)


@needs_bison
@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case["file"].endswith(".y")])
def test_bison_finds_no_conflict_in_a_cured_case(tmp_path, name):
    (tmp_path / "g.y").write_text(cure_all(read(CASES[name]["text"], "g.y"), "lalr").analysis.source.text)
    assert bison.report(tmp_path / "g.y")[2] == (0, 0)


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("a trailing comma", "a separator that may also end the list"),
        ("two lists that may be empty", "two things that may both be empty"),
        ("twin mid-rule actions", "a mid-rule action that comes too early"),
        ("a rule hides the operators", "a rule that hides the operators"),
        ("a dangling else behind an optional", "an optional tail that dangles"),
        ("a postfix rule starts too high", "a postfix rule that starts too high"),
        ("a prefix rule ends too high", "a prefix rule that ends too high"),
        ("a list of lists", "a list of lists"),
    ],
)
def test_patterns(name, pattern):
    assert [p.pattern for p in assessed(read(CASES[name]["text"], CASES[name]["file"]), "lalr")] == [pattern]


@needs_corpus
def test_one_prefix_rule_is_one_problem_in_a_real_grammar():
    found = assessed(read_file(CORPUS / "lark" / "mapfile.lark"), "lalr")
    assert [(p.effect.kind, len(p.cells)) for p in found] == [("rejects", 1), ("groups", 53)]


@pytest.mark.parametrize("method", ["lalr", "ll1"])
def test_effects_and_kinds_of_random_grammars(short_searches, method):
    seen = set()
    for seed in range(30 * ROUNDS):
        try:
            old = read(reference.as_bnf(reference.random_rules(seed, 3)))
        except grammar_tui.SourceError:
            continue
        sentences, problems = language(old.grammar, 5), assessed(old, method)
        for problem in problems[:2]:
            effect = problem.effect
            seen.add(effect.kind)
            if effect.sentence is None:
                continue
            sentence = names(old, effect.sentence)
            assert len(sentence) > 5 or sentence in sentences
            assert accepts(old, method, sentence) == (effect.kind == "groups")
            for fix in (fix for fix in try_fixes(old, method, problem, first_only=True).fixes if not fix.method):
                new = read(fix.text)
                seen.add(fix.kind)
                assert language(new.grammar, 5) == sentences
                if fix.lost is not None:
                    assert not accepts(new, method, fix.lost)
                if fix.kind == "cure" and not fix.after:
                    assert [s for s in sentences if not accepts(new, method, s)] == [], fix.text
        if problems and all(problem.effect.kind in ("groups", "unreached") for problem in problems):
            assert [s for s in sentences if not accepts(old, method, s)] == [], old.source.text
    assert seen >= {"rejects", "groups", "cure"}


def test_a_conflict_behind_another_is_unreached():
    found = assessed(
        read("S -> A x | B x\nA -> a\nB -> b\nS -> a x C\nS -> A x D y\nC -> c\nD -> d | E\nE -> d"), "lalr"
    )
    assert [problem.effect.kind for problem in found] == ["rejects", "unreached"]


def test_a_silence_names_the_sentence_that_stays_lost():
    old = read(CASES["a trailing comma"]["text"], "g.y")
    last = try_fixes(old, "lalr", assessed(old, "lalr")[0]).fixes[-1]
    assert (last.kind, last.lost) == ("silence", ("'['", "V", "','", "']'"))


def test_a_rewrite_that_would_reverse_a_list_is_only_advice():
    text = "%token V\n%%\nrow: '[' cells tail ']';\ncells: V { o($1); }\n  | V ',' cells { f($1, $3); };\ntail: | ',';"
    old = read(text, "g.y")
    trials = try_fixes(old, "lalr", assessed(old, "lalr")[0])
    assert [fix.kind for fix in trials.fixes] == ["silence"]
    assert [(fix.title, fix.adapt) for fix in trials.advice] == [("make cells left-recursive", (5,))]
    assert cure_all(old, "lalr").applied == []


def test_an_operand_is_not_narrowed_where_a_far_context_needs_it():
    """Only after thirty tokens must a negation hold a comparison, which no short sentence shows."""
    text = (
        "start: cmp | " + '"k" ' * 30 + 'atom\ncmp: cmp "<" atom | atom\natom: "n" | "(" cmp ")" | neg\nneg: "!" cmp\n'
    )
    old = read(text, "g.lark")
    fixes = try_fixes(old, "lalr", assessed(old, "lalr")[0]).fixes
    assert fixes
    for fix in fixes:
        Lark(fix.text, parser="lalr").parse("k" * 30 + "!n<n")


def test_options_of_a_lark_rule_stay_options():
    text = 'start: "a"? "b"? head "nl"? "z" -> top\nhead: "h" "nl"?\n'
    cured = cure_all(read(text, "g.lark"), "lalr")
    assert not cured.left
    assert '"a"? "b"?' in cured.analysis.source.text
    assert "-> top" in cured.analysis.source.text


def test_a_cure_names_the_nodes_that_larks_tree_loses():
    old = read('start: "(" items ","? ")"\nitems: "x" ("," "x")* -> many\n', "g.lark")
    first = try_fixes(old, "lalr", assessed(old, "lalr")[0]).fixes[0]
    assert first.text.startswith('start: "(" "x" ("," "x")* ","? ")"')
    assert "Lark's tree loses many." in first.notes


KINDS = {
    "a list that the rules around derive": (
        "g.lark",
        'start: term\nterm: "n" | term get | term splat\nsplat: "*" get*\nget: "." "n"\n',
        "whose list the rules around it derive",
    ),
    "a special case that a general rule also reads": (
        "g.y",
        "%token N STEP\n%%\ne: N | span | call;\nspan: STEP '(' ')' { $$ = 1; } | '[' ']';\n"
        "call: STEP body { $$ = f($2); } | N body { $$ = g($2); };\n"
        "body: '(' e ')' { $$ = $2; } | '(' ')' { $$ = 0; };\n",
        "keep body → '(' ')' out of call → STEP body",
    ),
    "a rule that others derive wherever it stands": (
        "g.y",
        "%token N\n%%\ne: a | b;\na: N { $$ = 1; } | '(' e ')' { $$ = $2; };\n"
        "b: N { $$ = 2; } | '[' e ']' { $$ = $2; };\n",
        "wherever it can stand",
    ),
    "two tokens of lookahead": (
        "g.lark",
        'start: item+\nitem: "n" ":" value\nvalue: words | "(" start ")" | "!" value\n'
        'words: word+\nword: "n" | "[" value "]"\n',
        "a token later",
    ),
    "an optional newline after each level": (
        "g.lark",
        'start: "(" sum nl? ")" | "[" sum "," sum nl? "]"\nsum: sum "+" product nl? | product\n'
        'product: product "*" "n" nl? | "n"\nnl: ";"+\n',
        "allow only the parser's own trees",
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_further_kinds_are_cured(kind):
    file, text, words = KINDS[kind]
    old = read(text, file)
    fixes = try_fixes(old, "lalr", assessed(old, "lalr")[0]).fixes
    fix = next(fix for fix in fixes if words in fix.title)
    new, sentences = read(fix.text, file), language(old.grammar, 8)
    assert (fix.kind, fix.after) == ("cure", 0)
    assert language(new.grammar, 8) == sentences
    assert [sentence for sentence in sentences if not accepts(new, "lalr", sentence)] == []
    assert all(code in fix.text for code in re.findall(r"\{ .*? \}", text) if code != "{ $$ = 2; }")


def test_an_empty_item_is_the_root_of_all_that_it_brings():
    text = "S -> L | S ; T\nL -> I | L I\nI -> A | ( L )\nA -> a | ε\nT -> t | T + T"
    old = read(text)
    found = {p.pattern: {old.grammar.names[cell.column] for cell in p.cells} for p in assessed(old, "lalr")}
    assert len(assessed(old, "lalr")) == 2
    assert found["operators without a precedence"] == {"+"}
    assert found["something empty that can be repeated without end"] >= {"a", "(", ")"}


def test_cells_that_reduce_alike_go_to_their_own_roots():
    text = "S -> I | S I\nI -> k C | - k | ( C ; )\nC -> C < n | C < n ; | E\nE -> E R | n\nR -> - n"
    old = read(text)
    found = {p.pattern: [old.grammar.names[cell.column] for cell in p.cells] for p in assessed(old, "lalr")}
    assert found == {"items that run together without a separator": ["-"], "an optional tail that dangles": [";"]}


def saved_by(table, tokens, cells):
    """Whether some run accepts that takes any action in these cells, and the first in all others."""
    free, tokens = {(cell.row, cell.column) for cell in cells}, [*tokens, END]
    pending, seen = [((0,), 0)], set()
    while pending:
        stack, at = pending.pop()
        if (stack, at) in seen or len(stack) > 2 * len(tokens) + 4:
            continue
        seen.add((stack, at))
        actions = table.actions(stack[-1], tokens[at])
        for action in actions if (stack[-1], tokens[at]) in free else actions[:1]:
            if action.kind == "accept" or (action.kind == "shift" and tokens[at] == END):
                return True
            if action.kind == "shift":
                pending.append(((*stack, action.target), at + 1))
            elif action.kind == "reduce":
                rule = table.grammar.rules[action.target]
                rest = stack[: len(stack) - len(rule.rhs)]
                pending.append(((*rest, table.automaton.goto(rest[-1], rule.lhs)), at))
    return False


def checked_blames(analysis):
    """Other choices in a problem's cells save its sentence alone, or else it cannot be saved without them."""
    table, problems = analysis.lr_table("lalr"), assessed(analysis, "lalr")
    cells = {cell for problem in problems for cell in problem.cells}
    for problem in problems:
        if (effect := problem.effect).kind == "rejects":
            ours, sentence = set(problem.cells), effect.sentence
            assert effect.cell in ours
            assert not saved_by(table, sentence, ())
            assert saved_by(table, sentence, cells if effect.shared else ours), analysis.source.text
            assert not (effect.shared and saved_by(table, sentence, cells - ours)), analysis.source.text
    return ["shared" if problem.effect.shared else problem.effect.kind for problem in problems]


def test_a_rejection_is_the_problems_own_in_random_grammars(short_searches):
    seen = set()
    for seed in range(60 * ROUNDS):
        with suppress(grammar_tui.SourceError):
            seen.update(checked_blames(read(reference.as_bnf(reference.random_rules(seed, 3)))))
    assert seen >= {"rejects", "groups"}


def test_a_loss_may_need_two_choices_or_either_of_two():
    assert checked_blames(read("S -> A x B y | a x z | A x b y w | a x b y w\nA -> a\nB -> b"))[0] == "shared"
    assert checked_blames(read("S -> A x y | a x C y | a x y w\nA -> a\nC -> ε")) == ["rejects", "rejects"]


def test_a_sentence_that_another_problem_loses_is_not_blamed_on_this_one():
    """The choice at f loses `- n ! + f`, whichever tree the choice at ! picks."""
    text = "%token n f\n%left '-'\n%left '+'\n%%\ne: '-' e | e '!' | e '+' m e | n | f;\nm: | f '(' ')';\n"
    old = read(text, "g.y")
    assert checked_blames(old) == ["rejects", "groups"]
    problem = assessed(old, "lalr")[1]
    assert old.grammar.names[problem.cells[0].column] == "'!'"
    fix = try_fixes(old, "lalr", problem).fixes[0]
    assert (fix.kind, fix.after) == ("cure", 1)
    assert language(read(fix.text, "g.y").grammar, 6) == language(old.grammar, 6)


MATCHING = "%token n r\n%nonassoc '~'\n%%\ne: e '~' x | e '~' e | n | y;\ny: x | '!' y;\nx: r;\n"


def taken(analysis):
    return {sentence for sentence in language(analysis.grammar, 7) if accepts(analysis, "lalr", sentence)}


def test_a_copy_of_what_the_author_settled_is_no_loss():
    old = read(MATCHING, "g.y")
    fix = next(fix for fix in try_fixes(old, "lalr", assessed(old, "lalr")[0]).fixes if "keep y" in fix.title)
    assert (fix.kind, fix.lost, fix.after) == ("cure", None, 0)
    assert taken(read(fix.text, "g.y")) == taken(old)
    assert ("n", "'~'", "n", "'~'", "n") in language(old.grammar, 5) - taken(old)


@needs_corpus
@pytest.mark.thorough
def test_a_copy_is_not_blamed_for_what_other_conflicts_lose():
    """Other problems of awk lose `x ~ x getline /r/`, before and after."""
    old = read_file(CORPUS / "yacc" / "awk.y")
    problems = [p for p in assessed(old, "lalr") if "MATCHOP reg_expr" in p.effect.text]
    assert [try_fixes(old, "lalr", problem).fixes[0].kind for problem in problems] == ["cure", "cure"]


def test_a_copy_that_loses_a_sentence_is_a_silence():
    """The copy rejects `n ~ n ~ n` as the author meant, but also `n ~ r ~ n`, which the dropped rule let through."""
    old = read(MATCHING, "g.y")
    new = read(MATCHING.replace("e: e '~' x | e '~' e", "e: t;\nt: t '~' t"), "g.y")
    assert language(new.grammar, 7) == language(old.grammar, 7)
    assert lost_sentence(old, new, "lalr", assessed(old, "lalr")[0].effect, True) in taken(old) - taken(new)


def test_a_cycle_of_renamings_has_a_root_too():
    assert assessed(read("B -> U B | B over B | T | t\nT -> B\nU -> u"), "lalr")


def exact_moves(rewriter):
    for key, rules in rewriter.rules.items():
        yield lambda r, key=key: lists.turn_round(r, key, True)
        yield lambda r, key=key: lists.turn_round(r, key, False)
        yield lambda r, key=key: lists.unroll(r, key)
        yield lambda r, key=key: lists.make_non_empty(r, key)
        yield lambda r, rules=rules: redundancy.drop_derived(r, rules)
        yield lambda r, key=key: regular.from_automaton(r, key, r.rules, True)
        yield lambda r, key=key: regular.from_automaton(r, key, r.rules, False)
        for token in rewriter.draft.terminals:
            yield lambda r, key=key, token=token: lookahead.take_in(r, [key], token)
        for rule in rules:
            yield lambda r, rule=rule: overlap.drop_in_context(r, rule)
            for at, inner in product(range(len(rule.rhs)), chain(*rewriter.rules.values())):
                if rule.rhs[at] in rewriter.rules:
                    yield lambda r, rule=rule, at=at, inner=inner: overlap.exclude(r, rule, at, [inner])
        for other in rewriter.rules:
            yield lambda r, key=key, other=other: redundancy.fold(r, key, other)
            yield lambda r, key=key, other=other: redundancy.merge(r, key, other)


def test_each_exact_move_keeps_the_language():
    made = 0
    for seed in range(40 * ROUNDS):
        try:
            grammar = read(reference.as_bnf(reference.random_rules(seed, 3))).grammar
        except grammar_tui.SourceError:
            continue
        start, sentences = Rewriter(grammar), language(grammar, 4)
        for move in exact_moves(start):
            rewriter = start.copy()
            try:
                move(rewriter)
            except LimitError:
                continue
            if rewriter.steps and rewriter.size < 60:
                made += 1
                assert language(rewriter.grammar(), 4) == sentences, (grammar.source.text, rewriter.steps)
    assert made > 100


def test_a_split_gives_the_matched_and_unmatched_statements():
    grammar = read("S -> if S | if S else S | go").grammar
    rewriter = Rewriter(grammar)
    splitting.forbid_following(rewriter, rewriter.rules[grammar.start][:1], [grammar.by_name["else"]])
    new = rewriter.grammar()
    assert sorted(map(new.show, new.rules[1:])) == [
        "S → S_closed",
        "S → S_open",
        "S_closed → go",
        "S_closed → if S_closed else S_closed",
        "S_open → if S",
        "S_open → if S_closed else S_open",
    ]


def test_folded_bodies_expand_to_the_same_rules():
    for seed in range(20):
        chance = random.Random(seed)
        bodies = {tuple(chance.choices("ABC", k=chance.randrange(4))) for _ in range(14)}
        found = folded([tuple((word, None) for word in body) for body in sorted(bodies)], lambda w: f"({' '.join(w)})?")
        text = "start: " + " | ".join(" ".join(word for word, _ in body) for body in found) + "\n%declare A B C"
        assert len(found) < len(bodies)
        assert {tuple(s.name for s in rule.expansion) for rule in Lark(text, lexer="basic").rules} == bodies
