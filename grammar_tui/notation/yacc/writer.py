"""Writes a grammar without helpers for Bison."""

import re

from grammar_tui.model.draft import fresh_name
from grammar_tui.model.grammar import END, Grammar, Rule
from grammar_tui.model.source import Span
from grammar_tui.model.words import listing
from grammar_tui.notation import writing
from grammar_tui.notation.writing import identifier, literal, quoted

_RESERVED = ("error", "YYEOF", "YYerror", "YYUNDEF", "if", "else", "while", "do", "for", "int", "char", "return")
_BUILT_IN = {"$end": "YYEOF", "$undefined": "YYUNDEF", "error": "error"}


def write_yacc(grammar: Grammar, notes: list[str]) -> str:
    words, tokens = _own_words(grammar) if grammar.notation == "yacc" else _new_words(grammar)
    taken = {*_RESERVED, *words.values(), *(grammar.symbols[symbol].spelling for symbol in words)}
    declarations, precs = writing.precedences(grammar, words, taken)
    expected: dict[Span, str] = {}
    for own in grammar.settings.rule_expectations:
        expected[own.rule] = f"{expected.get(own.rule, '')} %expect{'-rr' * own.reduce_reduce} {own.number}"

    def body(rule: Rule) -> str:
        prec = f" %prec {precs[rule.prec]}" if rule.prec else ""
        return (" ".join(words[s] for s in rule.rhs) or "%empty") + prec + expected.get(rule.span, "")

    def form(lhs: int, bodies: list[str]) -> str:
        return f"{words[lhs]}\n  : " + "\n  | ".join(bodies) + "\n  ;"

    head = [*writing.comments("//", [*notes, *_lost(grammar)]), *_settings(grammar), *tokens, *declarations]
    head += [f"%nterm {words[n]}" for n in grammar.nonterminals if not grammar.rules_of[n]]
    return "\n".join([*head, f"%start {words[grammar.start]}", "%%", *writing.definitions(grammar, body, form), ""])


def _own_words(grammar: Grammar) -> tuple[dict[int, str], list[str]]:
    words, tokens = {n: grammar.names[n] for n in grammar.nonterminals}, []
    for terminal in dict.fromkeys([END, *writing.used_terminals(grammar)]):
        symbol = grammar.symbols[terminal]
        words[terminal] = _BUILT_IN.get(symbol.name, symbol.name)
        if symbol.aliases or not (symbol.name in _BUILT_IN or symbol.name[0] in "'\""):
            name = _BUILT_IN.get(symbol.spelling, symbol.spelling)
            tokens.append(f"%token {name}{' 0' * (terminal == END)}{f' {symbol.name}' * bool(symbol.aliases)}")
    return words, tokens


def _new_words(grammar: Grammar) -> tuple[dict[int, str], list[str]]:
    taken, texts, tokens = set(_RESERVED), set(), []
    words = {n: fresh_name(identifier(grammar.names[n]), taken, "_") for n in grammar.nonterminals}
    for terminal in writing.used_terminals(grammar):
        symbol = grammar.symbols[terminal]
        text = None if literal(symbol) in texts else literal(symbol)
        texts.add(text)
        named = symbol.name != text and symbol.name.isidentifier()
        if text and len(text) == 1 and "\0" < text <= "~" and not named:
            words[terminal] = quoted(text)
        else:
            name = identifier(symbol.name)
            name = fresh_name(name.upper() if text and not named else name, taken, "_")
            aliased = text and name != text and _is_alias(text)
            words[terminal] = quoted(text, '"') if text and aliased else name
            tokens.append(f"%token {name} {words[terminal]}" if aliased else f"%token {name}")
    return words, tokens


def _is_alias(text: str) -> bool:
    return re.sub(r"[\n\t\r]", "", text).isprintable()


def _settings(grammar: Grammar) -> list[str]:
    settings, lines = grammar.settings, []
    if settings.method in writing.LR_TYPES:
        lines.append(f"%define lr.type {writing.LR_TYPES[settings.method]}")
    # Only in yacc are the states that precedence cuts off dropped, and their conflicts with them.
    if settings.keep_unreachable_states or (grammar.precedences and not grammar.conventions.drops_cut_off_states):
        lines.append("%define lr.keep-unreachable-state true")
    if settings.glr:
        lines.append("%glr-parser")
    elif writing.expected_rr(grammar):
        lines.append("%glr-parser  // without it, Bison does not count %expect-rr")
    return [*lines, *writing.expectations(grammar), *["%no-default-prec"] * (not settings.default_prec)]


def _lost(grammar: Grammar) -> list[str]:
    notes = writing.lost_priorities(grammar)
    if grammar.notation == "yacc":
        if grammar.settings.glr and re.search(r"%(?:dprec|merge|\?)", grammar.source.text):
            notes.append("%dprec, %merge and predicates are left out, with the actions.")
        return notes
    symbols = (grammar.symbols[terminal] for terminal in grammar.terminals)
    scanned = [s.label for s in symbols if (p := s.pattern) and (p.is_regex or p.flags or not _is_alias(p.value))]
    if scanned:
        notes.append(f"yacc has no patterns, so a scanner must match {listing(scanned)}.")
    if grammar.settings.ignore:
        notes.append(f"A scanner must skip {listing([name for name, _ in grammar.settings.ignore])}.")
    if grammar.notation == "lark":
        notes.append("Lark cuts text by what the parser can take, and skips only what it is told to; that is left out.")
    return notes
