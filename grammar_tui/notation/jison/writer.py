"""Writes a Jison grammar anew, with its lexer but no other code, when a change cannot be made in place."""

import re
from dataclasses import replace

from grammar_tui.model.draft import fresh_name
from grammar_tui.model.grammar import Grammar, Rule
from grammar_tui.notation import writing
from grammar_tui.notation.editing.levels import sided
from grammar_tui.notation.files.pasting import as_read
from grammar_tui.notation.jison.syntax import NAME, JisonFile


def write_jison(grammar: Grammar, notes: list[str]) -> str:
    words = {terminal: grammar.symbols[terminal].spelling for terminal in grammar.terminals}
    taken = {grammar.names[terminal] for terminal in words}
    for number in grammar.nonterminals:
        name = grammar.names[number]
        words[number] = fresh_name(name if re.fullmatch(NAME, name) else writing.identifier(name), taken, "_")
    levels, precs = writing.precedences(grammar, words, taken)

    def body(rule: Rule) -> str:
        prec = f" %prec {precs[rule.prec]}" if rule.prec else ""
        return (" ".join(words[symbol] for symbol in rule.rhs) or "/* empty */") + prec

    def form(lhs: int, bodies: list[str]) -> str:
        return f"{words[lhs]}\n    : " + "\n    | ".join(bodies) + "\n    ;"

    lex = JisonFile(replace(grammar.source, text=as_read(grammar))).lex
    head = writing.comments("//", notes) + ([f"%lex{grammar.source.slice(lex)}/lex"] if lex else [])
    head += [f"%{side} {' '.join(names)}" for side, names in sided(levels, taken)]
    return "\n".join([*head, f"%start {words[grammar.start]}", "%%", *writing.definitions(grammar, body, form), ""])
