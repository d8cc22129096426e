"""Where a parser's functions and declarations stand in its file."""

import ast
import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from grammar_tui.model.grammar import Grammar, Rule, Symbol
from grammar_tui.model.source import Span
from grammar_tui.notation.editing.outline import CannotEdit, Edit, line_start
from grammar_tui.notation.notation import Asked
from grammar_tui.notation.python.code.parsing import STRING_OR_COMMENT, Node
from grammar_tui.notation.python.code.values import Function, Place
from grammar_tui.notation.python.editing.actions import Action
from grammar_tui.notation.python.parsers import Parser
from grammar_tui.notation.python.productions import Production
from grammar_tui.notation.python.reader import Reader


def quoted(value: str, quote: str = "'") -> str:
    """A string literal, in these quotes or in the others if that saves escapes."""
    if len(quote) == 1 and "\n" in value:
        quote *= 3
    other = ("'" if quote[0] == '"' else '"') * len(quote)
    fitting = (own for own in (quote, other) if own not in value and not value.endswith(own[0]))
    value = value.replace("\\", "\\\\")
    if found := next(fitting, None):
        return found + value + found
    return quote + value.replace(quote[0], f"\\{quote[0]}") + quote


class Layout:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar, self.text = grammar, grammar.source.text
        self.parser = Parser(grammar.source, grammar.notation, grammar.settings.import_paths)
        self.tree, self.reader = self.parser.tree, Reader(self.parser)
        start = grammar.names[grammar.start] if grammar.settings.start_chosen else None
        read = self.reader.grammar(Asked(start))
        self.members = self.reader.ebnf.members
        own = [rule for rule in read.rules[1:] if not read.symbols[rule.lhs].helper]
        # For a top-down method the grammar has other helpers, but the same rules of its own.
        same = {(grammar.names[rule.lhs], rule.span, len(rule.rhs), rule.line): rule for rule in grammar.rules[1:]}
        pairs = zip(self.parser.productions, own, strict=True)
        self.rule_of = {
            production: rule
            if grammar.names == read.names
            else same.get((read.names[rule.lhs], rule.span, len(rule.rhs), rule.line), rule)
            for production, rule in pairs
        }
        spans = Counter(production.span for production in self.rule_of)
        self.production_at = {p.span: p for p in self.rule_of if spans[p.span] == 1}
        self.functions: dict[Function, list[Production]] = {}
        for production in sorted(self.rule_of, key=lambda production: production.span):
            self.functions.setdefault(production.function, []).append(production)
        self._actions: dict[Function, Action] = {}

    def action(self, function: Function) -> Action:
        if function not in self._actions:
            self._actions[function] = Action(function, self.parser.is_sly)
        return self._actions[function]

    def spelling(self, symbol: Symbol) -> str:
        """SLY takes what is between the quotes as it is."""
        if self.parser.is_sly and symbol.pattern:
            return f'"{symbol.pattern.value}"' if symbol.pattern.value == "'" else f"'{symbol.pattern.value}'"
        return symbol.spelling

    def comments(self, span: Span) -> list[str]:
        return [found[0] for found in STRING_OR_COMMENT.finditer(self.text, *span) if found[0][0] == "#"]

    def indent(self, node: Node) -> str:
        line = self.grammar.source.lines[node.lineno - 1]
        return line[: len(line) - len(line.lstrip())]

    def inner_indent(self, function: Function) -> str:
        outer, inner = self.indent(function.node), self.indent(function.node.body[0])
        return inner if inner != outer else f"{outer}    "

    def _line_end(self, node: Node) -> int:
        source, line = self.grammar.source, (node.end_lineno or node.lineno) - 1
        return source.line_starts[line] + len(source.lines[line])

    def extent(self, function: Function) -> Span:
        """Its whole lines."""
        return Span(self.grammar.source.line_starts[function.line - 1], self._line_end(function.node))

    def name_span(self, function: Function) -> Span:
        at = self.text.index(function.node.name, self.tree.span(function.node).start + len("def"))
        return Span(at, at + len(function.node.name))

    @cached_property
    def own_functions(self) -> list[Function]:
        found = sorted((f for f in self.functions if f.scope.tree is self.tree), key=lambda function: function.line)
        if not found:
            raise CannotEdit("the rules are not written out in this file")
        return found

    @cached_property
    def gap(self) -> str:
        """What stands between two functions."""
        end = self.extent(self.own_functions[0]).end
        return "\n\n\n" if self.text.startswith("\n\n\n", end) else "\n\n"

    def neighbour(self, lhs: int, heirs: dict[Production, list[Rule]]) -> Function:
        """After which new rules of a nonterminal go: the last with rules of it, or else that uses it."""
        own = [(f, rule) for f in self.own_functions for production in self.functions[f] for rule in heirs[production]]
        found = [f for f, rule in own if rule.lhs == lhs] or [f for f, rule in own if lhs in rule.rhs]
        return (found or self.own_functions)[-1]

    def removal(self, function: Function) -> Edit:
        """Code stays, as comments."""
        span, indent = self.extent(function), self.indent(function.node)
        lines = self.text[span.start : span.end].split("\n")
        if self.action(function).body or self.comments(span):
            return Edit(*span, "\n".join(f"{indent}# {line.removeprefix(indent)}".rstrip() for line in lines))
        return Edit(len(self.text[: span.start].rstrip("\n")), span.end, "")

    # Declarations.

    def above_rules(self, lines: list[str]) -> Edit:
        """Before the first rule function, and the comments that lead to it."""
        first, source = self.own_functions[0], self.grammar.source
        line = first.line - 1
        while line and source.lines[line - 1].lstrip().startswith("#") and line > 2:
            line -= 1
        at, indent = source.line_starts[line], self.indent(first.node)
        return Edit(at, at, "\n".join(indent + own for own in lines) + self.gap)

    def declared_start(self) -> Place | None:
        given = self.reader.option("start")
        if given and given[0]:
            return given[1]
        return self.parser.space.place("start") if isinstance(self.parser.get("start"), str) else None

    def set_start(self, name: str) -> Edit:
        place = self.declared_start()
        if not place and "start" not in self.parser.space.names:
            return self.above_rules([f"start = {quoted(name)}"])
        node = place and place.tree is self.tree and (getattr(place.node, "value", None), place.node)
        literal = next((own for own in node or () if isinstance(own, ast.Constant)), None)
        if not literal:
            raise CannotEdit("the start symbol is not written out in this file")
        return Edit(*self.tree.span(literal), quoted(name))

    @cached_property
    def table(self) -> ast.Tuple | ast.List | None:
        """`precedence`, or None if there is none."""
        if "precedence" not in self.parser.space.names:
            return None
        place = self.parser.space.place("precedence")
        node = getattr(place.node, "value", None) if place and place.tree is self.tree else None
        if not isinstance(node, (ast.Tuple, ast.List)) or not isinstance(
            place and place.node, (ast.Assign, ast.AnnAssign)
        ):
            raise CannotEdit("precedence is not written out in this file")
        return node

    def add_levels(self, rows: list[list[str]], loosest: bool) -> Edit:
        table, text = self.table, self.text
        quote = '"' if table and '"' in text[slice(*self.tree.span(table))][:40] else "'"
        entries = [f"({', '.join(quoted(word, quote) for word in row)})," for row in rows]
        if table is None:
            return self.above_rules(["precedence = (", *(f"    {entry}" for entry in entries), ")"])
        if not table.elts:
            inner = "".join(f"\n{self.indent(table)}    {entry}" for entry in entries)
            return Edit(*self.tree.span(table), f"({inner}\n{self.indent(table)})")
        start, end = self.tree.span(table.elts[0 if loosest else -1])
        lead = text[line_start(text, start) : start]
        between = " " if lead.strip() else f"\n{lead}"
        if loosest:
            return Edit(start, start, "".join(entry + between for entry in entries))
        new = "".join(between + entry for entry in entries)
        # A comment beside the last entry stays beside it.
        rest = re.compile(r"[ \t]*+,?([ \t]*+#[^\n]*)?(?=\n(?!\s*,))").match(text, end)
        if rest and not lead.strip():
            return Edit(end, rest.end(), f",{rest[1] or ''}{new}")
        return Edit(end, end, f",{new[:-1]}")

    def drop_idle_levels(self, new: Grammar) -> Iterator[Edit]:
        """Both tools refuse a name in `precedence` that is no token and that no %prec uses."""

        def wanted(grammar: Grammar) -> set[Span]:
            used = {symbol for rule in grammar.rules for symbol in rule.rhs}
            own = [s.precedence for t, s in enumerate(grammar.symbols) if t in used or not s.pattern]
            return {level.span for level in (*own, *(rule.prec for rule in grammar.rules)) if level}

        idle = wanted(self.grammar) - wanted(new)
        idle -= {s.precedence.span for s in self.grammar.symbols if s.precedence and not s.pattern}
        for row in self.table.elts if idle and self.table else ():
            names = [self.tree.span(name) for name in getattr(row, "elts", ())]
            if names[1:] and idle.issuperset(names[1:]):
                start, end = self.tree.span(row)
                after = re.compile(r"\s*,?").match(self.text, end)
                end = after.end() if after and after[0].endswith(",") else end
                alone = not self.text[line_start(self.text, start) : start].strip() and self.text[end] == "\n"
                yield Edit(line_start(self.text, start) - 1 if alone else start, end, "")
            else:
                yield from (Edit(a.end, b.end, "") for a, b in pairwise(names) if b in idle)
