"""Carries a rewrite of the rules into their functions.

A rule stays in the function that it comes from. Where its symbols have moved and the function's other rules need the
code as it is, or in SLY where it has another left side, it gets a copy of the function.
"""

import ast
import keyword
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.draft import fresh_name
from grammar_tui.model.grammar import Grammar, Rule
from grammar_tui.model.source import NOWHERE, Span
from grammar_tui.notation.editing.outline import CannotEdit, Edit, applied, line_start
from grammar_tui.notation.editing.syntax import Report
from grammar_tui.notation.python.code.values import Function
from grammar_tui.notation.python.editing.actions import Side, side_of
from grammar_tui.notation.python.editing.layout import Layout, quoted
from grammar_tui.notation.python.parsers import Parser
from grammar_tui.notation.python.productions import Production
from grammar_tui.properties.digraph import reachable

_TAKEN_IN_SLY = frozenset("error errok restart parse tokens precedence start log debugfile".split())
Heir = tuple[Production, Rule]


def _shape(grammar: Grammar, rule: Rule) -> tuple[str, ...]:
    return (*(grammar.names[symbol] for symbol in (rule.lhs, *rule.rhs)), rule.prec.label if rule.prec else "")


class Rewriting:
    def __init__(self, layout: Layout, new: Grammar, report: Report) -> None:
        self.layout, self.old, self.new, self.report = layout, layout.grammar, new, report
        self.text, self.is_sly = layout.text, layout.parser.is_sly
        self.taken = set(layout.parser.space.names)
        self.heirs: dict[Production, list[Rule]] = {production: [] for production in layout.rule_of}
        self.homeless: list[Rule] = []
        same = {_shape(self.old, rule): production for production, rule in layout.rule_of.items()}
        for rule in (rule for rule in new.rules[1:] if not new.symbols[rule.lhs].helper):
            home = layout.production_at.get(rule.span) or same.get(_shape(new, rule))
            (self.heirs[home] if home else self.homeless).append(rule)

    def edits(self) -> list[Edit]:
        self._check_helpers()
        layout, start, edits = self.layout, self.new.names[self.new.start], list[Edit]()
        for function, productions in layout.functions.items():
            if any(not self._is_kept(production) for production in productions):
                edits += self._function(function, productions)
        for lhs, rules in groupby(sorted(self.homeless, key=lambda rule: rule.lhs), lambda rule: rule.lhs):
            edits.append(self._added(lhs, list(rules)))
        edits += layout.drop_idle_levels(self.new)
        self._check_below()
        if self.old.settings.start_chosen or self._start_after(edits) == start:
            return edits
        return [*edits, layout.set_start(start)]

    def _start_after(self, edits: list[Edit]) -> str:
        """Without a declaration it is the left side of the tool's first rule."""
        old = self.old
        if self.layout.declared_start():
            return old.names[old.start]
        source = replace(old.source, text=applied(self.text, edits))
        try:
            return Parser(source, old.notation, old.settings.import_paths).productions[0].head.text
        except SourceError:  # reading it back will tell
            return self.new.names[self.new.start]

    def _is_kept(self, production: Production) -> bool:
        heirs = [_shape(self.new, rule) for rule in self.heirs[production]]
        return heirs == [_shape(self.old, self.layout.rule_of[production])]

    def _check_helpers(self) -> None:
        old, new = self.old, self.new
        for number in (number for number in new.nonterminals if new.symbols[number].helper):
            before = old.rules_of[old.by_name[new.names[number]]] if new.names[number] in old.by_name else []
            if {_shape(old, rule) for rule in before} != {_shape(new, rule) for rule in new.rules_of[number]}:
                raise CannotEdit("it changes what stands inside a bracket")

    def _side(self, grammar: Grammar, rule: Rule) -> Side:
        return side_of([grammar.names[symbol] for symbol in rule.rhs], self.layout.members)

    def _moved(self, old: Rule, rule: Rule) -> dict[int, int]:
        names, new = self.old.names, self.new
        places = {(names[s], span): at for at, (s, span) in enumerate(zip(old.rhs, old.rhs_spans, strict=True))}
        moved = {}
        for at, (symbol, span) in enumerate(zip(rule.rhs, rule.rhs_spans, strict=True)):
            # A new level of a symbol, put in that symbol's place, has its value.
            in_place = span == NOWHERE and len(rule.rhs) == len(old.rhs)
            if in_place and new.symbols[symbol].span == self.old.symbols[old.rhs[at]].span:
                moved[at] = at
            elif (new.names[symbol], span) in places:
                moved[places[new.names[symbol], span]] = at
        return moved

    def _code(self, production: Production, rule: Rule) -> tuple[Edit, ...]:
        old, action = self.layout.rule_of[production], self.layout.action(production.function)
        if _shape(self.old, old)[:-1] == _shape(self.new, rule)[:-1]:
            return ()
        edits = action.carried(self._side(self.old, old), self._side(self.new, rule), self._moved(old, rule))
        # The tail of a factored rule hands its value to nobody.
        is_tail = self.old.names[old.lhs] != self.new.names[rule.lhs] and len(old.rhs) != len(rule.rhs)
        if edits is None or (is_tail and action.body):
            self.report.stranded.add(self.old.line_of(old))
        self.report.renumbered |= bool(edits)
        return edits or ()

    def _function(self, function: Function, productions: list[Production]) -> Iterator[Edit]:
        layout = self.layout
        if not all(production.literal for production in productions):
            raise CannotEdit(f"the rules of {function.node.name} are not written out in this file")
        groups: dict[tuple[str, tuple[Edit, ...]], list[Heir]] = {}
        for production in productions:
            for rule in self.heirs[production]:
                key = self.new.names[rule.lhs] * self.is_sly, self._code(production, rule)
                groups.setdefault(key, []).append((production, rule))
        whole = layout.extent(function)
        if not groups:
            yield layout.removal(function)
            return
        texts: list[str] = []
        for (lhs, code), heirs in groups.items():
            name = self._method_name(lhs) if self.is_sly else function.node.name
            name = fresh_name(name, self.taken, "_") if texts and not self.is_sly else name
            edits = [*code, *self._rules(function, name, heirs), Edit(*layout.name_span(function), name)]
            shifted = (Edit(start - whole.start, end - whole.start, text) for start, end, text in edits)
            texts.append(applied(self.text[whole.start : whole.end], shifted))
        yield Edit(*whole, layout.gap.join(texts))

    def _method_name(self, lhs: str) -> str:
        """In SLY it is the left side, if it can be."""
        known = self.layout.parser.get(lhs)
        is_free = lhs not in self.layout.parser.space.names or (isinstance(known, Function) and known.marks)
        if lhs.isidentifier() and not keyword.iskeyword(lhs) and is_free and lhs not in _TAKEN_IN_SLY:
            return lhs
        return fresh_name("rule", self.taken, "_")

    def _body(self, rule: Rule) -> str:
        words, bracket_follows = [self.layout.spelling(self.new.symbols[symbol]) for symbol in rule.rhs], False
        for symbol, word in zip(reversed(rule.rhs), reversed(words), strict=True):
            if self.new.symbols[symbol].helper:
                bracket_follows |= word[0] in "[{"
                if word[0] == "(" or not bracket_follows:
                    raise CannotEdit("SLY has no way to write a part of a bracket by itself")
        return " ".join([*words, "%prec", rule.prec.label] if rule.prec else words)

    def _docstring(self, rules: list[Rule], column: int) -> str:
        """Its lines after the first begin at this column."""
        lines = []
        for lhs, own in groupby(rules, lambda rule: self.new.names[rule.lhs]):
            openers = iter([f"{lhs} :"])
            lines += [f"{next(openers, ' ' * len(lhs) + ' |')} {self._body(rule)}".rstrip() for rule in own]
        return f"\n{' ' * column}".join(lines)

    def _decorator(self, rules: list[Rule], name: str, indent: str, quote: str = "'") -> str:
        heads = (f"{self.new.names[rule.lhs]} : " * (self.new.names[rule.lhs] != name) for rule in rules)
        texts = [quoted(head + self._body(rule), quote) for head, rule in zip(heads, rules, strict=True)]
        return "_(" + f",\n{indent}   ".join(texts) + ")"

    def _rules(self, function: Function, name: str, heirs: list[Heir]) -> Iterator[Edit]:
        tree, text, rules = self.layout.tree, self.text, [rule for _, rule in heirs]
        literal = heirs[0][0].literal
        assert literal
        span, indent = tree.span(literal), self.layout.indent(function.node)
        written = text[span.start : span.end].lstrip("rRuU")
        if self.is_sly:
            calls = [tree.span(call) for call, _ in function.marks]
            comments = self.layout.comments(Span(calls[0].start, calls[-1].end))
            at = line_start(text, calls[0].start)
            yield Edit(at, at, "".join(f"{indent}{comment}\n" for comment in comments))
            yield Edit(calls[0].start, calls[-1].end, self._decorator(rules, name, indent, written[0]))
            if len(function.marks) < len(function.node.decorator_list) and len(calls) > 1:
                raise CannotEdit(f"{name} has other decorators among its rules")
            return
        assert isinstance(literal, ast.Constant)
        value, column = str(literal.value), span.start - line_start(text, span.start)
        lead, tail = value[: len(value) - len(value.lstrip())], value[len(value.rstrip()) :]
        column = len(lead.rpartition("\n")[2].expandtabs()) if "\n" in lead else column + 3 + len(lead)
        quote = written[0] * (3 if len(rules) > 1 or written[:3] == written[0] * 3 else 1)
        yield Edit(*span, quoted(lead + self._docstring(rules, column) + tail, quote))

    def _added(self, lhs: int, rules: list[Rule]) -> Edit:
        """A rule without an ancestor passes on its first value, as it would in yacc."""
        layout, name = self.layout, self.new.names[lhs]
        like = layout.neighbour(lhs, self.heirs)
        indent, inner = layout.indent(like.node), layout.inner_indent(like)
        p, texts = layout.action(like).parameter, []
        parameters = ", ".join(parameter.arg for parameter in like.node.args.args) or p
        for own in filter(None, ([rule for rule in rules if rule.rhs], [rule for rule in rules if not rule.rhs])):
            if self.is_sly:
                called = self._method_name(name)
                lines = [f"{indent}@{self._decorator(own, called, indent)}", f"{indent}def {called}({parameters}):"]
                lines.append(inner + (f"return {p}[0]" if own[0].rhs else "pass"))
            else:
                called = fresh_name(f"p_{name.replace('-', '_')}", self.taken, "_")
                rule_text = quoted(self._docstring(own, len(inner) + 3), '"""')
                lines = [f"{indent}def {called}({parameters}):", inner + rule_text]
                lines += [f"{inner}{p}[0] = {p}[1]"] * bool(own[0].rhs)
            texts.append(layout.gap + "\n".join(lines))
        end = layout.extent(like).end
        return Edit(end, end, "".join(texts))

    def _check_below(self) -> None:
        """An action with `p[-1]` needs the symbols before its nonterminal to stay as they are."""
        old, layout = self.old, self.layout
        if "[-" not in self.text:
            return
        users = [[rule.lhs for rule, at in uses if not at] for uses in old.uses]
        for production, reader in layout.rule_of.items():
            if not layout.action(production.function).reads_below:
                continue
            changed = not self._is_kept(production)
            for rule, at in (use for symbol in reachable(users, reader.lhs) for use in old.uses[symbol]):
                host, prefix = layout.production_at.get(rule.span), _shape(old, rule)[1 : at + 2]
                heirs = self.heirs[host] if host and rule.number else []
                changed |= any(_shape(self.new, heir)[1 : at + 2] != prefix for heir in heirs)
            if changed:
                self.report.stranded.add(old.line_of(reader))
