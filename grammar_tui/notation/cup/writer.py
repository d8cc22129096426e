"""Writes a CUP grammar anew, without its code, when a change cannot be made in place."""

from grammar_tui.model.draft import fresh_name
from grammar_tui.model.grammar import Grammar, Rule
from grammar_tui.notation import writing
from grammar_tui.notation.cup.syntax import KEYWORDS
from grammar_tui.notation.editing.levels import sided


def write_cup(grammar: Grammar, notes: list[str]) -> str:
    words = {terminal: grammar.names[terminal] for terminal in grammar.terminals}
    taken = {*KEYWORDS, "EOF", *words.values()}
    for number in grammar.nonterminals:
        name = grammar.names[number]
        words[number] = fresh_name(name if name.isidentifier() else writing.identifier(name), taken, "_")
    levels, precs = writing.precedences(grammar, words, taken)

    def body(rule: Rule) -> str:
        prec = f" %prec {precs[rule.prec]}" if rule.prec else ""
        return (" ".join(words[symbol] for symbol in rule.rhs) or "/* empty */") + prec

    def form(lhs: int, bodies: list[str]) -> str:
        return f"{words[lhs]} ::=\n      " + "\n    | ".join(bodies) + "\n    ;"

    tokens = [name for name in dict.fromkeys([*map(words.get, grammar.terminals), *precs.values()]) if name != "error"]
    head = writing.comments("//", notes) + [f"terminal {', '.join(map(str, tokens))};"] * bool(tokens)
    head.append(f"non terminal {', '.join(words[number] for number in grammar.nonterminals)};")
    head += [f"precedence {side} {', '.join(names)};" for side, names in sided(levels, taken)]
    return "\n".join([*head, f"start with {words[grammar.start]};", *writing.definitions(grammar, body, form), ""])
