"""Fixes as PLY and SLY want them: in docstrings, in `@_()` and in the `precedence` tuple."""

import ast
from functools import cached_property

from grammar_tui.model.grammar import Grammar, Precedence, Rule, Symbol
from grammar_tui.model.source import Span
from grammar_tui.notation.editing.outline import CannotEdit, Definition, Edit
from grammar_tui.notation.editing.syntax import Report, Syntax
from grammar_tui.notation.python.code.parsing import STRING_OR_COMMENT
from grammar_tui.notation.python.editing.functions import Rewriting
from grammar_tui.notation.python.editing.layout import Layout, quoted


class PythonSyntax(Syntax):
    has_precedence = True
    line_comment = "#"
    values = "The p[n] and p.name"

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.grammar)

    @cached_property
    def definitions(self) -> list[Definition]:
        """Rules stand in functions, which `own_edits` changes whole."""
        return []

    @cached_property
    def all_comments(self) -> list[Span]:
        return [Span(*found.span()) for found in STRING_OR_COMMENT.finditer(self.text) if found[0][0] == "#"]

    def own_edits(self, new: Grammar, report: Report) -> list[Edit]:
        return Rewriting(self.layout, new, report).edits()

    def code_of(self, rule: Rule) -> str:
        production = None if self.grammar.symbols[rule.lhs].helper else self.layout.production_at.get(rule.span)
        if not production or not (body := self.layout.action(production.function).body):
            return ""
        tree = production.function.scope.tree
        return tree.source.slice(Span(tree.span(body[0]).start, tree.span(body[-1]).end))

    def complaints(self) -> list[str]:
        return [found.message for found in self.grammar.diagnostics if found.code == "refused"]

    def set_prec(self, rule: Rule, name: str) -> Edit:
        production = self.layout.production_at.get(rule.span)
        if not production or not production.literal or self.grammar.symbols[rule.lhs].helper:
            raise CannotEdit("%prec cannot be given to a rule that is not written out")
        if production.prec:
            return Edit(*production.prec.span, name)
        at = production.span.end
        return Edit(at, at, f" %prec {name}")

    def _key(self, spelling: str) -> str:
        """`precedence` names a literal without the quotes that it has in a rule."""
        symbols = (self.grammar.symbols[terminal] for terminal in self.grammar.terminals)
        return next((s.pattern.value for s in symbols if s.pattern and s.spelling == spelling), spelling)

    def declare(self, lines: list[str], loosest: bool) -> Edit:
        """There is no level without a side. 'right' shifts on a tie, as the tools do without a level."""
        rows = [line.replace("%precedence", "%right")[1:].split() for line in lines]
        return self.layout.add_levels([[side, *map(self._key, names)] for side, *names in rows], loosest)

    def join_level(self, level: Precedence, token: Symbol) -> Edit:
        table, tree = self.layout.table, self.layout.tree
        written = (node for node in ast.walk(table) if isinstance(node, ast.Constant)) if table else ()
        if level.span not in map(tree.span, written):
            raise CannotEdit("precedence is not written out in this file")
        return Edit(level.span.end, level.span.end, f", {quoted(self._key(token.spelling))}")
