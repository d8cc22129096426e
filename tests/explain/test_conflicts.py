"""The conflict explorer. Every claim is checked by a replay that shares no code with it."""

import json
from collections import Counter

import pytest

import grammar_tui
from grammar_tui.explain.fixes.behaviour import differs_at_changes
from tests.harness.driver import debug
from tests.harness.support import CORPUS, needs_bison, needs_corpus, read, thorough
from tests.oracles import bison, reference

DANGLING = "S -> if c S | if c S else S | go"


def checked_conflicts(grammar, method="lalr", **options):
    """The conflicts, once each example is known to be a sentence that meets its cell as it says."""
    data, found = grammar.check(method), grammar.conflicts(method, **options)["conflicts"]
    rules = [(rule["lhs"], rule["rhs"]) for rule in data["rules"]]
    transitions = [state["transitions"] for state in grammar.states(method)["states"]]
    end = next(
        iter(transitions[transitions[0][data["start"]]].keys() - {*data["terminals"], *data["nonterminals"]}), "$"
    )
    for conflict in found:
        runs = []
        for example in conflict["examples"]:
            assert reference.derive(rules, example["derivation"], data["start"]) == example["tokens"]
            if conflict["reached"]:
                steps = reference.cells_read(rules, transitions, example, data["start"], end)
                wanted = (conflict["state"], example["position"], conflict["lookahead"], example["action"])
                assert wanted in [(stack[-1], *rest) for stack, *rest in steps]
                runs.append(steps)
        if conflict["cause"] == "ambiguous":
            one, other = conflict["examples"]
            assert one["tokens"] == other["tokens"]
            if runs:
                parting = next((a, b) for a, b in zip(*runs, strict=False) if a != b)
                assert [(step[0][-1], step[3]) for step in parting] == [
                    (conflict["state"], e["action"]) for e in (one, other)
                ]
        elif conflict["cause"] != "method":
            assert conflict["examples"]
    return found


@pytest.mark.parametrize("method", ["lr0", "slr", "lalr", "lr1"])
def test_random_grammars(method):
    causes = Counter()
    for seed in range(70):
        rules = reference.random_rules(seed, nonterminals=3)
        grammar, slow = grammar_tui.loads(reference.as_bnf(rules)), reference.Reference(rules)
        if grammar.check(method)["methods"][method]["states"] > 25:
            continue
        item_sets, transitions = slow.item_sets(method)
        runs = [
            (tokens, reference.cells_read(rules, transitions, {"tokens": tokens, "derivation": applied}, "S"))
            for tokens, applied in reference.derivations(rules, 4)
        ]
        for conflict in checked_conflicts(grammar, method):
            causes[conflict["cause"]] += 1
            cell, k = (conflict["state"], conflict["lookahead"]), conflict.get("settled_by")
            if conflict["cause"] == "method":
                core = {item[:2] for item in item_sets[cell[0]]}
                rows = zip(slow.item_sets(k)[0], slow.lr(k), strict=True)
                assert all(
                    len(row["action"].get(cell[1], ())) < 2 for items, row in rows if {i[:2] for i in items} == core
                )
            if conflict["cause"] != "ambiguous":
                # No two parses that agree on the stack and the next k tokens (or all of them) may part here.
                seen = {}
                for tokens, steps in runs:
                    for stack, position, lookahead, action in steps:
                        if (stack[-1], lookahead) == cell and conflict["cause"] == "lookahead":
                            assert seen.setdefault((stack, *tokens[position : position + k]), action) == action, seed
    assert causes["ambiguous"] > 50
    assert causes["undecided"] * 10 < causes.total()
    assert method in ("lalr", "lr1") or causes["method"]


@pytest.mark.parametrize(
    ("text", "method", "cause", "settled_by", "words"),
    [
        ("E -> E + E | n", "lalr", "ambiguous", None, "binds tighter"),
        (DANGLING, "lalr", "ambiguous", None, "dangling else"),
        ("S -> ( S ) S | ε", "lr0", "method", "slr", "( never follows S"),
        ("S -> L = R | R\nL -> * R | id\nR -> L", "slr", "method", "lalr", "= is in FOLLOW(R), but cannot follow R"),
        ("S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c", "lalr", "method", "lr1", "LR(1) states 6 and 9"),
        ("S -> A x y | B x z\nA -> a\nB -> a", "lalr", "lookahead", 2, ""),
        ("S -> A x x y | B x x z\nA -> a\nB -> a", "lalr", "lookahead", 3, ""),
        ("S -> A x x x y | B x x x z\nA -> a\nB -> a", "lalr", "undecided", None, ""),
        ("S -> a A x d | b B x d | a B x e | b A x e\nA -> c\nB -> c", "lalr", "lookahead", 2, ""),
        ("S -> a S a | b S b | ε", "lalr", "undecided", None, ""),
        ("Top -> Ping\nPing -> Pong | t\nPong -> Ping", "lalr", "ambiguous", None, "derives itself"),
        (
            "%%\nitem: 'k' { } 'v' ';' | 'k' 'v' '!';",
            "lalr",
            "lookahead",
            2,
            "mid-rule action $@1 on line 2 is the cause",
        ),
        (
            "%left LOW\n%left HIGH\n%%\nc: c '|' c %prec LOW | c '&' c %prec HIGH | 'p';",
            "lalr",
            "ambiguous",
            None,
            "has no precedence",
        ),
        ('%declare NUM\nstart: "rgb" [NUM] [NUM] ";"', "lalr", "ambiguous", None, "On line 2, its options"),
    ],
)
def test_causes(text, method, cause, settled_by, words):
    conflict = checked_conflicts(grammar_tui.loads(text), method)[0]
    assert (conflict["cause"], conflict.get("settled_by")) == (cause, settled_by)
    assert words in " ".join(conflict["notes"])


def test_undecided_sentences_share_their_prefix():
    one, other = checked_conflicts(grammar_tui.loads("S -> a S a | b S b | ε"))[0]["examples"]
    assert one["tokens"][: one["position"]] == other["tokens"][: other["position"]]


def test_precedence_that_keeps_the_parser_away():
    data = grammar_tui.loads(
        "%left a\n%left HIGH\n%left idle\nS -> A a | a E\nA -> ε %prec HIGH\nE -> E + E | n"
    ).conflicts()
    (conflict,) = data["conflicts"]
    assert (conflict["cause"], conflict["reached"]) == ("ambiguous", False)
    assert "on any input" in " ".join(conflict["notes"])
    assert (data["idle_precedences"], data["never_reduced"]) == ([{"symbol": "idle", "line": 3}], [2, 4, 5])


@needs_corpus
@pytest.mark.parametrize(
    ("name", "least"), [("yara", 1), ("c11", 2), ("libpcap", 38), thorough("awk", 120), thorough("promql", 434)]
)
def test_corpus_has_at_least_the_ambiguities_that_bison_proves(name, least):
    found = checked_conflicts(grammar_tui.load(CORPUS / "yacc" / f"{name}.y"))
    assert sum(conflict["cause"] == "ambiguous" for conflict in found) >= least
    assert len({conflict["problem"] for conflict in found}) <= 10


def test_ll1_conflicts_have_a_sentence_for_each_rule():
    for seed in range(120):
        rules = reference.random_rules(seed)
        for conflict in grammar_tui.loads(reference.as_bnf(rules)).conflicts("ll1")["conflicts"]:
            assert [example["rule"] for example in conflict["examples"]] == conflict["rules"], seed
            for example in conflict["examples"]:
                assert reference.derive(rules, example["derivation"], "S") == example["tokens"]
                assert [*example["tokens"], "$"][example["position"]] == conflict["lookahead"]


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("E -> E + n | n", "FIRST/FIRST", "left-recursion"),
        ("S -> a b | a c", "FIRST/FIRST", "common-prefix"),
        ("S -> A a\nA -> a | ε", "FIRST/FOLLOW", "overlap"),
    ],
)
def test_ll1_causes(text, kind, cause):
    (conflict,) = grammar_tui.loads(text).conflicts("ll1")["conflicts"]
    assert (conflict["kind"], conflict["cause"]) == (kind, cause)


def conflict_count(grammar, method):
    verdict = grammar.check(method)["methods"][method]
    return sum(verdict.get(key, 0) for key in ("conflicts", "shift_reduce", "reduce_reduce"))


def sentences(grammar, length):
    data = grammar.check("lalr")
    return reference.language([(rule["lhs"], rule["rhs"]) for rule in data["rules"]], length, data["start"])


def checked_fixes(text, method="lalr", notation=None):
    grammar = grammar_tui.loads(text, notation=notation)
    found = {fix["title"]: fix for c in grammar.conflicts(method, fixes=True)["conflicts"] for fix in c["fixes"]}
    for fix in found.values():
        fixed = grammar_tui.loads(fix["grammar"], notation=notation)
        assert conflict_count(fixed, method) == fix["conflicts_after"] < conflict_count(grammar, method)
        assert sentences(fixed, 5) == sentences(grammar, 5)
    return found


YACC = """%union { int n; }
%token <n> NUM IF ELSE
%type <n> stmt exp
%expect 5
%%
stmt: IF exp stmt { one('}'); } /* short */
    | IF exp stmt ELSE stmt { two(); } // long
    | exp ';' { three(); }
    ;
exp: exp '+' /* inside */ exp { $$ = $1 + $3; }
   | exp '*' exp { $$ = $1 * $3; }
   | NUM
   ;
%%
int main() {}
"""


@pytest.mark.parametrize(
    ("text", "method", "titles"),
    [
        ("E -> E + E | n", "lalr", ["make + left-associative", "make + right-associative", "precedence level of E"]),
        ("E -> E + E | E * E | - E | E ! | n", "lalr", ["usual precedence", "precedence level of E"]),
        ("<e> ::= <e> '+' <e> | 'n' ;", "lalr", ["left-associative", "precedence level"]),
        ("e = e, '+', e | 'n' ;", "lalr", ["left-associative", "precedence level"]),
        (DANGLING, "lalr", ["else goes to the nearest if", "matched and unmatched"]),
        ("S -> iEtS | iEtSeS | a\nE -> b", "lalr", ["matched and unmatched"]),
        ("S -> I | W | go\nI -> if c S | if c S else S\nW -> while c S", "lalr", ["matched and unmatched"]),
        ("S -> Opt b c | b d\nOpt -> a | ε", "lalr", ["inline Opt"]),
        ("S -> a | a", "lalr", ["drop the rule"]),
        ("S -> m R | m Re\nRe -> R | ! Re\nR -> r", "lalr", ["drop S → m R, which the other rules derive"]),
        ("S -> If S | If S Else S | go\nIf -> if c\nElse -> else", "lalr", ["else goes to the nearest If"]),
        ("S -> a b | a c", "ll1", ["left-factor S"]),
        ("Path -> Root Path seg | seg\nRoot -> slash | ε", "ll1", []),
        ("E -> E + T | T\nT -> n", "ll1", ["left recursion of E"]),
        ("S -> A | B\nA -> x a\nB -> x b", "ll1", ["inline A and B, then left-factor"]),
        ("%%\nitem: 'k' { } 'v' ';' | 'k' 'v' '!';", "lalr", ["move the mid-rule action"]),
        (
            "%left LOW\n%left HIGH\n%%\nc: c '|' c %prec LOW | c '&' c %prec HIGH | 'p';",
            "lalr",
            ["give '|' and '&' the precedence"],
        ),
        ('?e: e "+" e -> add\n  | e "*" e -> mul\n  | "n"', "lalr", ["precedence level of e"]),
        ('?start: a | b\na: "x"\nb: "x"', "lalr", ["give a a higher priority"]),
        (YACC, "lalr", ["usual precedence", "precedence level of exp", "goes to the nearest", "matched and unmatched"]),
    ],
)
def test_fixes(text, method, titles):
    found = checked_fixes(text, method)
    assert [title for title in titles if not any(title in offered for offered in found)] == []


def test_random_fixes_are_what_they_say(short_searches):
    offered = sum(
        len(checked_fixes(reference.as_bnf(reference.random_rules(s, 3)), m))
        for s in range(12)
        for m in ("lalr", "ll1")
    )
    assert offered > 10


@needs_bison
def test_a_fixed_yacc_file_keeps_its_code_and_satisfies_bison(tmp_path):
    for fix in checked_fixes(YACC).values():
        for kept in (
            "{ one('}'); }",
            "{ two(); }",
            "{ $$ = $1 * $3; }",
            "/* short */",
            "// long",
            "/* inside */",
            "int main",
        ):
            assert kept in fix["grammar"], fix["grammar"]
        (tmp_path / "g.y").write_text(fix["grammar"])
        assert bison.report(tmp_path / "g.y")[2] == (fix["conflicts_after"], 0)
        assert f"%expect {fix['conflicts_after']}" in fix["grammar"]


TYPED = "%union { int n; }\n%token <n> K V\n%type <n> item opt\n%%\n"


@needs_bison
@pytest.mark.parametrize(
    ("rules", "title", "code"),
    [
        ("item: K { a(); } V ';' { b($3, @3, \"$3\"); } | K V '!';", "move the mid", '{ b($2, @2, "$3"); }'),
        ("item: opt V K { f($2, $3); } | V V; opt: K { g(); } | { h(); };", "inline opt", "V K { f($1, $2); }"),
        ("item: K V { f($2); } | K opt; opt: V | ';' { g(); };", "drop item → K V", "// K V { f($2); }"),
    ],
)
def test_references_follow_their_symbols(tmp_path, rules, title, code):
    (fix,) = [fix for offered, fix in checked_fixes(TYPED + rules).items() if title in offered]
    assert code in fix["grammar"]
    (tmp_path / "g.y").write_text(fix["grammar"])
    assert bison.report(tmp_path / "g.y")[2] == (0, 0)


def test_no_fix_strands_an_action(cli):
    _, out, _ = cli("conflicts", "--fixes", grammar=TYPED + "item: opt V K { f($1); } | V V; opt: K | ;", name="g.y")
    assert "Cure: inline" not in out
    assert (
        "Cure: inline" in cli("conflicts", "--fixes", grammar=TYPED + "item: opt V K | V V; opt: K | ;", name="g.y")[1]
    )


def test_a_difference_far_beyond_the_compared_length_is_found():
    text = "S -> a | " + "x " * 40 + "L\nL -> "
    assert differs_at_changes(read(text + "p | q"), read(text + "p | q q"))
    assert not differs_at_changes(read(text + "p | q"), read(text + "M\nM -> p | q"))


def test_a_tail_that_cannot_nest_is_not_called_dangling(cli):
    assert "dangling" not in cli("conflicts", grammar="S -> C x | C\nC -> f A | f A x\nA -> a")[1]


def test_a_fix_says_what_it_changes():
    found = checked_fixes("E -> E + E | n")
    assert found["make + left-associative"]["notes"] == ["The grouping changes: ⟨n + n⟩ + n was n + ⟨n + n⟩"]
    assert "as before" in found["make + right-associative"]["notes"][0]
    assert found["a nonterminal for each precedence level of E"]["compared_up_to"] == 11


def test_the_command(cli):
    status, out, _ = cli("conflicts", "--fixes", grammar=DANGLING)
    assert status == 1
    assert all(
        words in out for words in ("if c if c go • else go", "Where each action comes from", "+%precedence else")
    )
    status, out, _ = cli("conflicts", "--settled", "--format", "json", grammar="%left +\nE -> E + E | n")
    assert (status, json.loads(out)["settled"][0]["actions"]) == (0, ["r1"])


async def test_explain_step_branch_fix_and_undo():
    async with debug("ambiguous.bnf") as ui:
        await ui.press("x")
        assert "ambiguous · enter shows why" in ui.screen
        await ui.press("enter")
        assert "n + n • + n" in ui.screen
        await ui.press("s")
        assert "✗ conflict; shift +" in ui.screen
        await ui.press("A")
        assert "✗ conflict; reduce by rule 1" in ui.screen
        await ui.press("v", "G")
        assert ui.screen.count("accept: the input is a sentence") == 2
        await ui.press("escape", "F")
        assert "Conflicts: 4 before, 0 after" in ui.screen
        await ui.press("enter")
        assert "[LALR(1) ✓]" in ui.lines()[0]
        assert "4 conflicts gone" in ui.lines()[-1]
        await ui.press("u")
        assert "[LALR(1) ✗4]" in ui.lines()[0]


async def test_search_longer_and_the_audit():
    async with debug("%left idle\nS -> A x x x y | B x x x z\nA -> a\nB -> a") as ui:
        await ui.press("x", "enter", "W")
        assert "Why: undecided" in ui.screen
        await ui.press("escape", "3", "3", "k", "enter")
        assert "idle (%left on line 1) settles nothing" in ui.screen
