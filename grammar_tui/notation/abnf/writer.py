"""Writes a grammar that was read from ABNF anew."""

import re

from grammar_tui.model.grammar import Grammar
from grammar_tui.notation.abnf.core import CORE
from grammar_tui.notation.notation import Reread
from grammar_tui.notation.writing import comments, identifier

WIDTH = 100


def write_abnf(grammar: Grammar, notes: list[str], reread: Reread) -> str:
    words = {t: grammar.symbols[t].spelling for t in grammar.terminals}
    taken = {word.lower() for word in words.values()}
    for number in grammar.nonterminals:
        name = grammar.names[number]
        name = name if re.fullmatch(r"[A-Za-z][-\w]*", name, re.ASCII) else identifier(name).replace("_", "-")
        while name.lower() in taken or (name.lower() in CORE and not grammar.rules_of[number]):
            name += "-"
        taken.add(name.lower())
        words[number] = name
    lines = []
    for number in sorted(grammar.nonterminals, key=lambda number: number != grammar.start):
        bodies = [" ".join(map(words.__getitem__, rule.rhs)) or '""' for rule in grammar.rules_of[number]]
        bar = " / " if sum(map(len, bodies)) + 3 * len(bodies) < WIDTH else f"\n{' ' * len(words[number])} / "
        lines += [f"{words[number]} = {bar.join(bodies)}"] * bool(bodies)
    text = "\n".join([*comments(";", notes), *lines, ""])
    again = reread(text)
    same = again.names[again.start] == words[grammar.start]
    return text if same else f"; Read this with --start {words[grammar.start]}.\n{text}"
