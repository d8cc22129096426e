"""The registry of parsing methods."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from grammar_tui.engine.constructions import Constructions
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.parsing.recovery import run_ll, run_lr
from grammar_tui.parsing.tokens import Tokens
from grammar_tui.parsing.trace import RunOptions, Trace
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr_table import LRTable
from grammar_tui.tables.verdict import Table


@dataclass(frozen=True)
class Method:
    key: str
    title: str
    summary: str
    build: Callable[[Constructions], Table]
    run: Callable[[Any, Tokens, RunOptions], Trace]
    top_down: bool = False
    spellings: tuple[str, ...] = ()


def _lr(key: str, title: str, summary: str, automaton: str, *spellings: str) -> Method:
    return Method(key, title, summary, lambda c: LRTable(getattr(c, automaton), key), run_lr, False, spellings)


METHODS = {
    method.key: method
    for method in (
        Method(
            "ll1",
            "LL(1)",
            "top-down, one token ahead",
            lambda c: LL1Table(c.top_down),
            run_ll,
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
    )
}

# The methods whose verdicts `check` and the debugger's strip give unasked.
USUAL = ("ll1", "lr0", "slr", "lalr", "lr1")


def method_named(name: str) -> Method:
    key = re.sub(r"[\W_]", "", name.lower())
    for method in METHODS.values():
        if key == method.key or key in method.spellings:
            return method
    raise GrammarTuiError(f"unknown method {name}; choose from {', '.join(METHODS)}")
