"""The syntax of a grammar's file."""

from grammar_tui.model.grammar import Grammar
from grammar_tui.notation.editing.syntax import Syntax


def syntax_of(grammar: Grammar) -> Syntax:
    from grammar_tui.notation.bnf.editing import BnfSyntax
    from grammar_tui.notation.larkfile.editing import LarkSyntax
    from grammar_tui.notation.yacc.editing import YaccSyntax

    return {"yacc": YaccSyntax, "lark": LarkSyntax}.get(grammar.notation, BnfSyntax)(grammar)
