"""Finds terminals that were probably meant to be nonterminals."""

import re
from collections.abc import Iterator

from grammar_tui.model.diagnostics import Diagnostic, warning
from grammar_tui.properties.sets import Sets


def misspelt(sets: Sets) -> Iterator[Diagnostic]:
    grammar = sets.grammar
    if not grammar.conventions.implicit_terminals:
        return
    written = [n for n in grammar.nonterminals if not grammar.symbols[n].helper]
    near: dict[str, list[int]] = {}
    for nonterminal in written:
        for key in _neighbours(grammar.names[nonterminal]):
            near.setdefault(key, []).append(nonterminal)
    suspects = [t for t in grammar.terminals if _is_bare_name(sets, t)]
    capitals = all(_is_capital(grammar.names[n]) for n in written) and any(grammar.names[t].islower() for t in suspects)
    for terminal in suspects:
        symbol = grammar.symbols[terminal]
        candidates = sorted({n for key in _neighbours(symbol.name) for n in near.get(key, ())})
        meant = next((n for n in candidates if _is_slip(sets, terminal, n)), None)
        message = f"{symbol.label} has no rule, so it is a terminal"
        if meant is not None:
            yield warning("misspelt", f"{message}; did you mean {grammar.labels[meant]}?", symbol.span, symbol.name)
        elif capitals and _is_capital(symbol.name):
            yield warning("misspelt", f"{message}; is its rule missing?", symbol.span, symbol.name)


def _is_bare_name(sets: Sets, terminal: int) -> bool:
    symbol = sets.grammar.symbols[terminal]
    declared = symbol.precedence or not symbol.pattern or symbol.pattern.declared
    return not declared and bool(re.match(r"[<⟨]? *[^\W\d]", symbol.spelling))


def _is_capital(name: str) -> bool:
    return bool(re.fullmatch(r"[A-Z]\d?'*", name))


def _folded(name: str) -> str:
    return re.sub(r"[-_ ]", "", name.lower())


def _neighbours(name: str) -> set[str]:
    """Two names share one of these when a single slip of the hand separates them."""
    name = _folded(name)[:60]
    return {name, *(name[:i] + name[i + 1 :] for i in range(len(name)))}


def _is_slip(sets: Sets, terminal: int, nonterminal: int) -> bool:
    grammar = sets.grammar
    wrong, right = grammar.names[terminal], grammar.names[nonterminal]
    own_rules = [rule for rule, _ in grammar.uses[terminal] if rule.lhs == nonterminal]
    unused = nonterminal not in sets.useful
    if wrong.rstrip("'") == right.rstrip("'"):
        return wrong.endswith("'") or unused
    if own_rules and re.fullmatch(r"_?[\d₀-₉]", wrong.removeprefix(right)) and wrong.startswith(right):
        return True  # a subscript, as in E → E1 + T
    if wrong.isupper() != right.isupper() and not unused:
        return False  # tokens in capitals, rules in small letters
    if _folded(wrong) == _folded(right):
        keyword = any(rule.rhs[0] == terminal and len(rule.rhs) == 1 for rule in own_rules)
        # As in  Block -> block ... end, where the word is its own rule's keyword.
        only_its_own = bool(own_rules) and len(own_rules) == len(grammar.uses[terminal])
        keyword |= only_its_own and wrong.islower() and right.istitle() and not unused
        return len(wrong) > 2 and not keyword
    if re.sub(r"\d+", "", wrong) == re.sub(r"\d+", "", right) or (own_rules and right.lower() == wrong.lower() + "s"):
        return unused and len(wrong) > 2
    if wrong[0].isupper() != right[0].isupper() and not unused:
        return False
    return max(len(wrong), len(right)) >= (3 if unused else 4) and _one_slip(_folded(wrong), _folded(right))


def _one_slip(a: str, b: str) -> bool:
    at = next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
    a, b = a[at:], b[at:]
    return a[1:] in (b, b[1:]) or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])
