"""The registry of parsing methods."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from grammar_tui.engine.constructions import Constructions
from grammar_tui.lexing.tokens import Tokens
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.grammar import Grammar
from grammar_tui.parsing.trace import RunOptions, Trace
from grammar_tui.tables.bounded import least_bounds
from grammar_tui.tables.general import for_any_grammar, for_bottom_up_search, for_first_choice, for_top_down_search
from grammar_tui.tables.k_lookahead import LLkTable, LRkTable, least_k
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr.glr import GLRTable
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.tables.precedence import OperatorPrecedence, SimplePrecedence
from grammar_tui.tables.verdict import Table


@dataclass(frozen=True)
class Method:
    key: str
    title: str
    summary: str
    build: Callable[[Constructions], Table]
    driver: str  # module and function in parsing/drivers
    top_down: bool = False
    spellings: tuple[str, ...] = ()

    @property
    def one_token(self) -> bool:
        """Whether it is LL(1) or an LR method. Those recover from errors, and have their conflicts explained."""
        return self.driver.startswith("recovery.")

    @property
    def tells_next(self) -> bool:
        """Whether it is quick on any input, and knows at an error what could have come."""
        return self.one_token or self.key == "allstar"

    @property
    def recovers(self) -> bool:
        return self.one_token or self.key == "glr"

    def run(self, table: Any, tokens: Tokens, options: RunOptions) -> Trace:
        """The driver is loaded only now, which keeps every start quick."""
        module, function = self.driver.split(".")
        trace: Trace = getattr(import_module(f"grammar_tui.parsing.drivers.{module}"), function)(table, tokens, options)
        return trace


def _lr(key: str, title: str, summary: str, automaton: str, *spellings: str) -> Method:
    return Method(
        key, title, summary, lambda c: LRTable(getattr(c, automaton), key), "recovery.run_lr", False, spellings
    )


def _glr_table(constructions: Constructions) -> GLRTable:
    method = constructions.bottom_up.grammar.settings.method
    return GLRTable(getattr(constructions, method), method)


METHODS = {
    method.key: method
    for method in (
        Method(
            "ll1",
            "LL(1)",
            "top-down, one token ahead",
            lambda c: LL1Table(c.top_down),
            "recovery.run_ll",
            True,
            ("ll", "predictive"),
        ),
        _lr("lr0", "LR(0)", "reduces without looking ahead", "lr0"),
        _lr("slr", "SLR(1)", "reduces on FOLLOW", "lr0", "slr1"),
        _lr("lalr", "LALR(1)", "LR(0) states with exact lookaheads, as in yacc", "lalr", "lalr1"),
        _lr(
            "lr1",
            "LR(1)",
            "canonical: a state for each context",
            "lr1",
            "lr",
            "clr",
            "clr1",
            "canonical",
            "canonicallr",
            "canonicallr1",
        ),
        _lr("ielr", "IELR(1)", "the power of LR(1) with about as few states as LALR", "ielr", "ielr1"),
        Method(
            "precedence",
            "simple precedence",
            "Wirth and Weber's relations",
            lambda c: SimplePrecedence(c.bottom_up),
            "cell_tables.run_precedence",
            False,
            ("simpleprecedence", "simple", "wirthweber"),
        ),
        Method(
            "operator",
            "operator precedence",
            "Floyd's relations between terminals",
            lambda c: OperatorPrecedence(c.bottom_up),
            "operator.run_operator",
            False,
            ("operatorprecedence", "floyd"),
        ),
        Method(
            "bounded",
            "bounded context",
            "a handle is known by its neighbours",
            lambda c: least_bounds(c.bottom_up),
            "cell_tables.run_bounded",
            False,
            ("boundedcontext", "bc"),
        ),
        Method(
            "llk",
            "LL(k)",
            "top-down, up to 3 tokens ahead",
            lambda c: least_k(LLkTable, c.top_down, c.options.k),
            "cell_tables.run_llk",
            True,
        ),
        Method(
            "lrk",
            "LR(k)",
            "canonical, up to 3 tokens ahead",
            lambda c: least_k(LRkTable, c.bottom_up, c.options.k),
            "cell_tables.run_lrk",
        ),
        Method(
            "glr",
            "GLR",
            "an LR parser whose stack forks at each conflict",
            _glr_table,
            "glr.run_glr",
            False,
            ("tomita",),
        ),
        Method(
            "earley",
            "Earley",
            "any grammar, and all its trees",
            lambda c: for_any_grammar(c.bottom_up, "earley"),
            "charts.run_earley",
        ),
        Method(
            "cyk",
            "CYK",
            "any grammar, by a triangle of stretches",
            lambda c: for_any_grammar(c.bottom_up, "cyk"),
            "charts.run_cyk",
            False,
            ("cky",),
        ),
        Method(
            "allstar",
            "ALL(*)",
            "ANTLR's: the first alternative that lets the rest parse",
            lambda c: for_first_choice(c.top_down),
            "allstar.run_allstar",
            True,
            ("all",),
        ),
        Method(
            "topdown",
            "top-down search",
            "backtracking over the rules",
            lambda c: for_top_down_search(c.top_down),
            "backtracking.run_top_down",
            True,
        ),
        Method(
            "bottomup",
            "bottom-up search",
            "backtracking over shifts and reductions",
            lambda c: for_bottom_up_search(c.bottom_up),
            "backtracking.run_bottom_up",
        ),
    )
}

# The methods whose verdicts the debugger's strip, and `check`, give unasked.
USUAL = ("ll1", "lr0", "slr", "lalr", "lr1")
CHECKED = (*USUAL, "precedence")


def table_method(method: str, grammar: Grammar) -> str:
    """The method whose conflicts and fixes these are. GLR has those of the file's own LR table."""
    return grammar.settings.method if method == "glr" else method


def method_named(name: str) -> Method:
    key = re.sub(r"[\W_]", "", name.lower())
    for method in METHODS.values():
        if key == method.key or key in method.spellings:
            return method
    raise GrammarTuiError(f"unknown method {name}; choose from {', '.join(METHODS)}")
