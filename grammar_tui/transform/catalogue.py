"""The transformations by name."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.grammar import Grammar, Helper
from grammar_tui.transform import cleaning, conflict_rewrites, levels, top_down
from grammar_tui.transform.helpers import right_recursive
from grammar_tui.transform.rewriter import Key, Rewriter, Step

_WORDS = {Helper.GROUP: "group", Helper.OPTION: "opt", Helper.STAR: "rep", Helper.PLUS: "list", Helper.ACTION: "action"}
_WORDS |= {Helper.TEXT: "text", Helper.COUNT: "count", Helper.SET: "set"}


def expand_ebnf(rewriter: Rewriter, only: Key = None) -> None:
    """Give each helper a plain name, after the first rule that uses it."""
    nonterminals = rewriter.draft.nonterminals
    owners = {key: key for key in rewriter.order() if not nonterminals[key].helper and only in (None, key)}
    queue = list(owners)
    for user in queue:
        for key in dict.fromkeys(key for rule in rewriter.rules[user] for key in rule.rhs):
            if key in nonterminals and (kind := nonterminals[key].helper):
                before, owners[key] = rewriter.label(key), owners[user]
                nonterminals[key] = rewriter.name_after(owners[user], _WORDS[kind])
                rewriter.steps.append(Step(f"{rewriter.label(key)} stands for {before}.", [], rewriter.shown(key)))
                queue.append(key)


class Transformation(NamedTuple):
    title: str
    apply: Callable[[Rewriter, Key], None]


TRANSFORMATIONS = {
    "reduce": Transformation("Remove useless symbols", cleaning.reduce),
    "left-recursion": Transformation("Remove left recursion", top_down.remove_left_recursion),
    "left-factor": Transformation("Left-factor", top_down.left_factor),
    "top-down": Transformation("Towards LL(1): remove left recursion, then left-factor", top_down.towards_ll1),
    "epsilon": Transformation("Remove ε-rules", cleaning.remove_epsilon),
    "unit": Transformation("Remove unit rules and cycles", cleaning.remove_units),
    "cnf": Transformation("Chomsky normal form", cleaning.chomsky_normal_form),
    "expand-ebnf": Transformation("Expand EBNF", expand_ebnf),
    "stratify": Transformation("Stratify for simple precedence", conflict_rewrites.stratify),
    "precedence-levels": Transformation("A nonterminal for each precedence level", levels.precedence_levels),
}
WHOLE_GRAMMAR_ONLY = ("cnf",)


def transform(
    grammar: Grammar, names: Iterable[str], only: str | None = None, keep_helpers: bool = False
) -> tuple[Grammar, list[Step]]:
    """Unless helpers are kept, the result is plain BNF."""
    names = list(names)
    if unknown := [name for name in names if name not in TRANSFORMATIONS]:
        raise GrammarTuiError(f"unknown transformation {unknown[0]}; choose from {', '.join(TRANSFORMATIONS)}")
    key = grammar.by_name.get(only or "")
    if only is not None and (key not in grammar.nonterminals or set(names) & set(WHOLE_GRAMMAR_ONLY)):
        raise GrammarTuiError(
            f"no rule defines {only}" if key not in grammar.nonterminals else "cnf works on a whole grammar"
        )
    rewriter = Rewriter(
        right_recursive(grammar) if {"left-recursion", "left-factor", "top-down"} & set(names) else grammar
    )
    if not keep_helpers:
        expand_ebnf(rewriter)
    for name in names:
        TRANSFORMATIONS[name].apply(rewriter, key)
    return rewriter.grammar(), rewriter.steps
