"""How a Menhir file is edited, in whichever rule syntax it has at that place."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.grammar import Grammar, Rule, Symbol
from grammar_tui.model.source import Span
from grammar_tui.notation.editing.levels import sided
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
from grammar_tui.notation.files.pasting import read_pasted
from grammar_tui.notation.menhir.bodies import BodySyntax
from grammar_tui.notation.menhir.reader import read_menhir
from grammar_tui.notation.menhir.remedies import remedies
from grammar_tui.notation.menhir.syntax import LEVELS


class MenhirSyntax(BodySyntax):
    empty = ""
    free_layout = True
    has_precedence = True

    @cached_property
    def definitions(self) -> list[Definition]:
        """Alternatives that share an action are written anew together, each with a copy of it."""
        return [
            Definition(
                found.name.text,
                found.span,
                found.name.span,
                [Written(branch.opener, branch.extent) for branch in found.branches],
                not any(branch.shares for branch in found.branches),
            )
            for found in self.reader.file.definitions
        ]

    @cached_property
    def all_comments(self) -> list[Span]:
        return self.reader.file.comments

    def is_instance(self, symbol: int) -> bool:
        return self.grammar.names[symbol] not in self.reader.expansion.own

    def commented(self, code: str) -> list[str]:
        """ocamlyacc has no line comments."""
        return [f"/* {code.replace('*/', '* /')} */"]

    def complaints(self) -> list[str]:
        return [found.message for found in self.grammar.diagnostics if found.code == "refused"]

    def separator(self, definition: Definition) -> str:
        found = super().separator(definition)
        return "\n  | " if found == " | " else found

    def definition(self, new: Grammar, symbol: int, bodies: list[str], like: Definition) -> str:
        name = new.names[symbol]
        if self.is_modern(new.symbols[symbol]):
            return "\n  | ".join([f"\nlet {name} :=", *bodies])
        return "\n  | ".join([f"\n{name}:", *bodies]) + "\n  ;" * (self.text[like.span.end - 1] == ";")

    def declarations(self, new: Grammar, added: list[int], gone: list[str]) -> list[Edit]:
        typed = [found for found in self.reader.file.declarations if found.directive.text != "%token"]
        types = {self._slice(item.span): d.type.text for d in typed if d.type for item in d.items}
        bases = {new.names[symbol]: self._base(new.symbols[symbol]).name for symbol in added}
        lines = [f"%type {types[base]} {name}" for name, base in bases.items() if base in types]
        edits = [lines_before(self.text, self.reader.file.rules_begin, lines)] if lines else []
        for found in typed:
            dropped = [item.span for item in found.items if item.head.text in gone]
            if dropped and found.directive.text == "%start":
                raise CannotEdit("a start symbol would be gone")
            if dropped and len(dropped) == len(found.items):
                start, end = found.span
                edits.append(Edit(start, end + (line_start(self.text, start) == start and self.text[end] == "\n"), ""))
            else:
                edits += [Edit(start, end + (self.text[end] == ","), "") for start, end in dropped]
        return edits

    def own_cures(self, symbols: list[int]) -> Iterator[tuple[str, Grammar]]:
        old = self.grammar
        start = old.names[old.start] if old.settings.start_chosen else None
        for title, edits in remedies(self.reader, [] if self.is_plain else [old.names[s] for s in symbols]):
            with suppress(SourceError):  # as for a rule that uses itself
                yield (
                    title,
                    read_pasted(replace(old.source, text=applied(self.text, edits)), partial(read_menhir, start=start)),
                )

    def can_declare(self, token: Symbol) -> bool:
        return token.name not in self.grammar.settings.entries

    def set_prec(self, rule: Rule, name: str) -> Edit:
        """Where it can have no place, as in a rule of the library, the edit is empty and its trial fails."""
        branch = self.branch_at(rule.span)
        if not branch:
            return Edit(0, 0, "")
        if branch.prec:
            return Edit(*branch.prec.span, name)
        if any(other.prec for other in self.grammar.rules_of[rule.lhs] if other.span == rule.span):
            return Edit(0, 0, "")  # Menhir allows only one of the host's and the inlined rule's
        if not branch.action:
            last = branch.producers[-1].actual.span
            value = self.free_name(branch)
            return Edit(*last, f"{value} = {self._slice(last)}; %prec {name} {{ {value} }}")
        if branch.extent.end <= branch.action.span.start:  # it shares the action of a later one
            return Edit(branch.extent.end, branch.extent.end, f" %prec {name}")
        return Edit(branch.action.span.start, branch.action.span.start, f"%prec {name} ")

    def declare(self, lines: list[str], loosest: bool) -> Edit:
        lines = [f"%{side} {' '.join(names)}" for side, names in sided(lines, self.reader.tokens)]
        levels = [found for found in self.reader.file.declarations if found.directive.text in LEVELS]
        if levels and not loosest:
            return lines_after(self.text, levels[-1].span.end, lines)
        return lines_before(self.text, levels[0].span.start if levels else self.reader.file.rules_begin, lines)
