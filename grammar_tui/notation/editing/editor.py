"""Carries a rewrite of a grammar back into its file.

A rule that still has an alternative's span takes that alternative's place, or at least its action.
The result is a proposal: callers read it back before they trust it.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from grammar_tui.model.grammar import Grammar, Rule
from grammar_tui.model.source import Span
from grammar_tui.notation.editing.outline import (
    CannotEdit,
    Definition,
    Edit,
    Written,
    applied,
    line_start,
    lines_after,
    lines_before,
)
from grammar_tui.notation.editing.syntax import Report, Syntax

Placed = dict[Written, list[Rule]]


class Rewrite(NamedTuple):
    text: str
    renumbered: bool  # some action's `$n` was changed, to mean the same symbol
    stranded: list[int]  # the lines of actions that use the value of a symbol that is gone


def rewrite(syntax: Syntax, new: Grammar) -> Rewrite:
    """Raises CannotEdit for a change that the notation cannot hold."""
    if (edits := syntax.own_edits(new, report := Report())) is not None:
        return Rewrite(applied(syntax.text, edits), report.renumbered, sorted(report.stranded))
    editor = _Editor(syntax, new)
    text = applied(syntax.text, list(editor.edits()))
    syntax.check(new, editor.report)
    return Rewrite(text, editor.report.renumbered, sorted(editor.report.stranded))


def _shape(grammar: Grammar, rules: list[Rule]) -> list[list[str]]:
    return [[grammar.names[symbol] for symbol in rule.rhs] for rule in rules]


def _has(grammar: Grammar, name: str) -> bool:
    """The added start symbol does not count: its name, such as S', is free for the taking."""
    return grammar.by_name.get(name) in grammar.nonterminals


def _rules_named(grammar: Grammar, name: str) -> list[Rule]:
    return grammar.rules_of[grammar.by_name[name]] if _has(grammar, name) else []


class _Editor:
    def __init__(self, syntax: Syntax, new: Grammar) -> None:
        self.syntax, self.text, self.old, self.new = syntax, syntax.text, syntax.grammar, new
        self.report = Report()
        self.removed: set[Span] = set()  # definitions
        self.defined: dict[str, list[Definition]] = {}
        for definition in syntax.definitions:
            self.defined.setdefault(definition.name, []).append(definition)
        self.surviving = {rule.span for rule in new.rules}
        self.touched = self._touched_helpers()

    def _touched_helpers(self) -> set[int]:
        """Those whose text must change, for their own rules or for a helper inside them."""
        new = self.new
        queue = [n for n in new.nonterminals if new.symbols[n].helper and self._differs(new.names[n])]
        touched = set(queue)
        for helper in queue:
            outer = {rule.lhs for rule, _ in new.uses[helper] if new.symbols[rule.lhs].helper} - touched
            touched |= outer
            queue += outer
        return touched

    def _differs(self, name: str) -> bool:
        before, after = (_shape(grammar, _rules_named(grammar, name)) for grammar in (self.old, self.new))
        return sorted(before) != sorted(after)

    def _needs_writing(self, before: list[Rule], after: list[Rule]) -> bool:
        return (
            self.syntax.respells_all
            or sorted(_shape(self.old, before)) != sorted(_shape(self.new, after))
            or any(symbol in self.touched for rule in after for symbol in rule.rhs)
        )

    def edits(self) -> Iterator[Edit]:
        old, new = self.old, self.new
        anchor = self.syntax.definitions[0].name
        added: dict[str, list[int]] = {}
        for number in (number for number in new.nonterminals if not new.symbols[number].helper):
            name = new.names[number]
            if name in self.defined:
                anchor = name
            elif not _has(old, name):
                added.setdefault(anchor, []).append(number)
            elif self._needs_writing(_rules_named(old, name), new.rules_of[number]) and new.rules_of[number]:
                raise CannotEdit(f"{new.labels[number]} is not written out in this file")
        for name, definitions in self.defined.items():
            before, after = _rules_named(old, name), _rules_named(new, name)
            if self._needs_writing(before, after):
                yield from self._nonterminal(definitions, before, after)
        for name, numbers in added.items():
            like = next((d for d in reversed(self.defined[name]) if d.span not in self.removed), self.defined[name][0])
            texts = [self.syntax.definition(new, n, self._bodies(new.rules_of[n]), like) for n in numbers]
            yield lines_after(self.text, self.syntax.end_of(like), texts)
        gone = [name for name in self.defined if _has(old, name) and not _has(new, name)]
        yield from self.syntax.declarations(new, [n for numbers in added.values() for n in numbers], gone)

    def _bodies(self, rules: list[Rule]) -> list[str]:
        return self.syntax.bodies(self.new, rules, self.report)

    def _placed(self, definitions: list[Definition], rules: list[Rule]) -> tuple[Placed, list[Rule]]:
        """The rules by their alternatives, and those that come from elsewhere."""
        placed: Placed = {written: [] for definition in definitions for written in definition.alternatives}
        homeless: list[Rule] = []
        for rule in rules:
            origin = self.syntax.origin(rule.span)
            (placed.get(origin[1], homeless) if origin else homeless).append(rule)
        return placed, homeless

    def _nonterminal(self, definitions: list[Definition], old: list[Rule], new: list[Rule]) -> Iterator[Edit]:
        (before, _), (after, homeless) = self._placed(definitions, old), self._placed(definitions, new)
        if new:  # a definition that another overrides has no rules, and is left alone
            definitions = [d for d in definitions if any(map(before.get, d.alternatives))] or definitions
        slots = [written for definition in definitions for written in definition.alternatives]
        after[next((written for written in slots if not after[written]), slots[-1])] += homeless
        # The first definition may name the start symbol, or be the one that others extend.
        if new and not any(map(after.get, definitions[0].alternatives)):
            after[slots[0]].append(next(filter(None, map(after.get, slots))).pop(0))
        for definition in definitions:
            yield from self._definition(definition, before, after)

    def _definition(self, definition: Definition, before: Placed, after: Placed) -> Iterator[Edit]:
        text, alternatives, separator = self.text, definition.alternatives, self.syntax.separator(definition)
        if not any(map(after.get, alternatives)):
            yield from self._removal(definition, [rule for written in alternatives for rule in before[written]])
            return
        if not definition.regular:
            bodies = self._bodies([rule for written in alternatives for rule in after[written]])
            span = Span(alternatives[0].opener.end, alternatives[-1].extent.end)
            lead = separator if separator[0] == "\n" and not separator.strip() else " "
            yield from self._replacement(definition, span, lead + separator.join(bodies))
            return
        alive = False
        for index, written in enumerate(alternatives):
            start, end = written.extent
            if after[written]:
                alive = True
                if self._needs_writing(before[written], after[written]):
                    bodies = self._bodies(after[written])
                    padded = " " * (start == end) + separator.join(bodies) + " " * (text[end : end + 1] == "|")
                    yield from self._replacement(definition, written.extent, padded, before[written])
                continue
            if alive:
                start = written.opener.start
                previous = alternatives[index - 1].extent.end
                start = previous if not text[previous:start].strip() else start
            else:
                end = alternatives[index + 1].opener.end
                end += text[start - 1] == " " == text[end : end + 1]
            yield from self._replacement(definition, Span(start, end), "", before[written])

    def _removal(self, definition: Definition, rules: list[Rule]) -> Iterator[Edit]:
        text, (start, end) = self.text, definition.span
        line = line_start(text, start)
        self.removed.add(definition.span)
        # Alone on its lines, but for a number or a bullet.
        if text[end : end + 1] == "\n" and re.fullmatch(r"[ \t]*(?:[(\[]?\d+[.)\]]?|[-*•])?[ \t]*", text[line:start]):
            start, end = line, end + 1
        yield from self._replacement(definition, Span(start, end), "", rules)

    def _replacement(
        self, definition: Definition, span: Span, new: str, dropped: list[Rule] | None = None
    ) -> Iterator[Edit]:
        """The comments of a stretch are put back beside it, and so is code that would be lost."""
        syntax, text = self.syntax, self.text
        if any(self._loses_code(rule) for rule in dropped or ()):
            kept = syntax.commented(text[slice(*span)].strip("|\n\t "))
        else:
            kept = syntax.comments(span)
        if kept and not syntax.free_layout:
            yield lines_before(text, line_start(text, definition.span.start), kept)
            kept = []
        alone = line_start(text, span.start) == span.start and text[span.end - 1] == "\n"
        pieces = [f"{comment}\n" if alone else f" {comment}" + "\n" * (comment[1] != "*") for comment in kept]
        if pieces and not alone and text[span.end : span.end + 1] == "\n":
            pieces[-1] = pieces[-1].rstrip("\n")
        yield Edit(*span, new + "".join(pieces))

    def _loses_code(self, rule: Rule) -> bool:
        actions = [self.old.rules_of[symbol][0] for symbol in rule.rhs if self.old.symbols[symbol].helper]
        return any(self.syntax.code_of(own) for own in (rule, *actions)) and rule.span not in self.surviving
