"""The classes of grammars that an exercise can be made of."""

import re
from typing import NamedTuple

from grammar_tui.model.diagnostics import GrammarTuiError


class Class(NamedTuple):
    title: str
    method: str  # to practise with
    inside: str = ""  # a method that must suit the grammar
    outside: str = ""  # and one that must not
    # Where chance alone would take too long: rules to grow from, one letter a symbol, the left side first.
    cores: tuple[str, ...] = ()


CLASSES = {
    "ll1": Class("LL(1)", "ll1", "ll1"),
    "not-ll1": Class("not LL(1)", "ll1", "lalr", "ll1"),
    "lr0": Class("LR(0)", "lr0", "lr0"),
    "slr": Class("SLR(1) but not LR(0)", "slr", "slr", "lr0"),
    "lalr": Class(
        "LALR(1) but not SLR(1)",
        "lalr",
        "lalr",
        "slr",
        ("SAa SbAc Sdc Ad", "SAaAb SBb A B", "SAaB SB Ab BA", "SaAb SaBc SAc Ad Bd", "SaAa SAb Sca Ac"),
    ),
    "lr1": Class(
        "LR(1) but not LALR(1)",
        "lr1",
        "lr1",
        "lalr",
        ("SAa SbAc SBc SbBa Ad Bd", "SaAa SbAb SaBb SbBa Ac Bc", "SA SaAb SBb SaB Ac Bc"),
    ),
    "ambiguous": Class("ambiguous", "slr", outside="lr1"),
    "operator": Class("operator precedence", "operator", "operator"),
    "precedence": Class("simple precedence", "precedence", "precedence"),
}
_SPELLINGS = {"ll": "ll1", "slr1": "slr", "lalr1": "lalr", "clr": "lr1", "simple": "precedence", "nonll1": "not-ll1"}
_SPELLINGS |= {"slrnotlr0": "slr", "lalrnotslr": "lalr", "lr1notlalr": "lr1"}


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def class_named(name: str) -> str:
    for key, kind in CLASSES.items():
        if _bare(name) in (_bare(key), _bare(kind.title)) or _SPELLINGS.get(_bare(name)) == key:
            return key
    raise GrammarTuiError(f"unknown class {name}; choose from {', '.join(CLASSES)}")
