"""What the three writers share."""

import re
from collections.abc import Callable, Iterable

from grammar_tui.model.draft import fresh_name
from grammar_tui.model.grammar import END, Grammar, Precedence, Rule, Symbol
from grammar_tui.model.words import listing, visible

LR_TYPES = {"ielr": "ielr", "lr1": "canonical-lr", "lr0": '"lr(0)"'}


def quoted(text: str, quote: str = "'") -> str:
    return quote + visible(text.replace("\\", "\\\\").replace(quote, f"\\{quote}")) + quote


def identifier(name: str) -> str:
    word = re.sub(r"[^A-Za-z0-9]+", "_", name.replace("'", "_p")).strip("_")
    return word if word[:1].isalpha() else f"x{word}"


def literal(symbol: Symbol) -> str | None:
    return symbol.pattern.value if symbol.pattern and not symbol.pattern.is_regex else None


def used_terminals(grammar: Grammar) -> list[int]:
    """With the end marker last, if one of the user's rules has it."""
    return [t for t in (*grammar.terminals, END) if any(rule.number for rule, _ in grammar.uses[t])]


def by_priority(grammar: Grammar) -> list[Rule]:
    """The earlier rule wins a reduce/reduce conflict, so this order makes the choices that Lark's priorities do."""
    return sorted(grammar.rules[1:], key=lambda rule: -rule.priority)


def expected_rr(grammar: Grammar) -> int | None:
    return (
        grammar.settings.expect_rr if grammar.settings.glr or not grammar.conventions.expects_rr_only_in_glr else None
    )


def expectations(grammar: Grammar) -> list[str]:
    numbers = (("%expect", grammar.settings.expect), ("%expect-rr", expected_rr(grammar)))
    return [f"{directive} {number}" for directive, number in numbers if number is not None]


def precedences(grammar: Grammar, words: dict[int, str], taken: set[str]) -> tuple[list[str], dict[Precedence, str]]:
    """The declarations still in use, and the word for each of their names."""
    named = {p: word for symbol, word in words.items() if (p := grammar.symbols[symbol].precedence)}
    for rule in grammar.rules:
        if rule.prec and rule.prec not in named:
            label = rule.prec.label
            named[rule.prec] = fresh_name(identifier(label) if re.search(r"\w", label) else "LEVEL", taken, "_")
    levels: dict[tuple[int, str], list[str]] = {}
    for precedence in sorted(named):
        levels.setdefault(precedence[:2], []).append(named[precedence])
    return [f"%{side} {' '.join(names)}" for (level, side), names in levels.items() if level], named


def definitions(grammar: Grammar, body: Callable[[Rule], str], form: Callable[[int, list[str]], str]) -> list[str]:
    runs: list[tuple[int, list[str]]] = []
    for rule in by_priority(grammar):
        if not runs or runs[-1][0] != rule.lhs:
            runs.append((rule.lhs, []))
        runs[-1][1].append(body(rule))
    return [form(*run) for run in runs]


def comments(mark: str, notes: Iterable[str]) -> list[str]:
    return [f"{mark} {visible(note)}" for note in notes]


def lost_priorities(grammar: Grammar) -> list[str]:
    names = list(dict.fromkeys(grammar.labels[rule.lhs] for rule in grammar.rules if rule.priority))
    note = f"The priority of {listing(names)} is left out. The order of the rules settles the same, but as conflicts."
    return [note] if names else []


def lost_from_yacc(grammar: Grammar) -> list[str]:
    """What only a yacc file can say."""
    settings, notes = grammar.settings, []
    if settings.method in LR_TYPES:
        kind = LR_TYPES[settings.method]
        notes.append(f"lr.type {kind} is left out; give grammar-tui --method {settings.method} for those tables.")
    if settings.glr:
        notes.append("%glr-parser is left out; give grammar-tui --method glr to try every choice.")
    if settings.rule_expectations:
        notes.append("The %expect and %expect-rr of single rules are left out.")
    if grammar.error is not None and grammar.uses[grammar.error]:
        notes.append("The error token is an ordinary terminal here, and recovers from nothing.")
    if END in used_terminals(grammar):
        notes.append("The end token is an ordinary terminal here, so an input must spell it out.")
    return notes


def shape(grammar: Grammar) -> list[list[str]]:
    """The start symbol and the rules, by name."""
    rules = ([grammar.names[symbol] for symbol in (rule.lhs, *rule.rhs)] for rule in grammar.rules[1:])
    return [[grammar.names[grammar.start]], *sorted(rules)]
