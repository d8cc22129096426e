"""How a CUP file is edited. Labels and actions travel with their symbols, and every new name is declared."""

import re
from dataclasses import replace
from functools import cached_property

from grammar_tui.model.draft import fresh_name
from grammar_tui.model.grammar import Grammar, Helper, Precedence, Rule, Symbol
from grammar_tui.model.source import Span
from grammar_tui.notation.cup.syntax import Alternative, CupFile
from grammar_tui.notation.editing.carrying import CarryingSyntax
from grammar_tui.notation.editing.levels import sided
from grammar_tui.notation.editing.outline import Definition, Edit, Written, line_start, lines_after
from grammar_tui.notation.editing.syntax import Report
from grammar_tui.notation.files.pasting import as_read
from grammar_tui.notation.yacc.code import OPAQUE

_NAME = re.compile(rf"{OPAQUE} | \.[\w$]++ | (?P<name>[\w$]++)", re.VERBOSE)
_PLACES = ("", "left", "right", "xleft", "xright")  # a label gives these variables


def _names_in(code: str) -> set[str]:
    return {match["name"] for match in _NAME.finditer(code)}


class CupSyntax(CarryingSyntax):
    empty = "/* empty */"
    free_layout = True
    has_precedence = True

    @cached_property
    def file(self) -> CupFile:
        return CupFile(replace(self.grammar.source, text=as_read(self.grammar)))

    @cached_property
    def definitions(self) -> list[Definition]:
        return [
            Definition(head.text, span, head.span, [alternative.written for alternative in alternatives])
            for head, alternatives, span in self.file.productions
        ]

    @cached_property
    def all_comments(self) -> list[Span]:
        return self.file.comments

    @cached_property
    def _alternatives(self) -> dict[Written, Alternative]:
        return {one.written: one for production in self.file.productions for one in production.alternatives}

    @cached_property
    def _types(self) -> dict[str, str]:
        return {word.text: declaration.type for declaration in self.file.symbols for word in declaration.names}

    def _at(self, span: Span) -> Alternative:
        origin = self.origin(span)
        assert origin
        return self._alternatives[origin[1]]

    def _type(self, symbol: Symbol) -> str:
        return self._types.get(self._base(symbol).name, "")

    def is_empty(self, written: Written) -> bool:
        return not self._alternatives[written].body

    def code_of(self, rule: Rule) -> str:
        if self.grammar.symbols[rule.lhs].helper:
            code = self._slice(rule.span)
        else:
            code = self._slice(action.span) if rule.number and (action := self._at(rule.span).action) else ""
        return code if code.strip("{:} \t\n") else ""

    # Rules.

    def body(self, new: Grammar, rule: Rule, report: Report) -> str:
        if not rule.rhs and rule.span in self._mid_rule:  # such an action has become a rule of its own
            return f"{self.empty} {self._carried(rule.span, set(), report)}"
        old = self._by_span.get(rule.span)
        was = self._at(rule.span) if old else None
        words, labels = [], set[str]()
        for symbol, source in zip(map(new.symbols.__getitem__, rule.rhs), self._sources(new, rule, old), strict=True):
            if symbol.helper is Helper.ACTION:
                words.append(self._carried(symbol.span, labels if source else set(), report))
                continue
            label = was.body[source - 1].label if was and source else ""
            labels.add(label)
            words.append(f"{symbol.name}:{label}" if label else symbol.name)
        if old and was and was.action:
            words = [*(words or [self.empty]), self._carried(was.action.span, labels, report)]
            if "RESULT" in _names_in(words[-1]) and not self._passes_value(new, rule, old):
                report.stranded.add(self.grammar.source.line_of(was.action.span.start))
        elif not old and len(rule.rhs) == 1 and self._hands_on(new, rule):
            label = fresh_name("e", set(words))
            words = [f"{words[0]}:{label} {{: RESULT = {label}; :}}"]  # CUP has no default action
        prec = [f"%prec {was.prec.text}"] if was and was.prec and rule.prec else []
        return " ".join([*(words or [self.empty]), *prec])

    def _carried(self, code: Span, labels: set[str], report: Report) -> str:
        """Code stays as it is, and is stranded if it uses a label that is not among these."""
        before = (part for part in self._at(code).body if part.word.span.start < code.start)
        lost = {part.label + place for part in before if part.label and part.label not in labels for place in _PLACES}
        if lost & _names_in(self._slice(code)):
            report.stranded.add(self.grammar.source.line_of(code.start))
        return self._slice(code)

    def _passes_value(self, new: Grammar, rule: Rule, old: Rule) -> bool:
        """Whether RESULT still reaches those who want it. The tail of a factored rule hands it to nobody."""
        ours, theirs = new.symbols[rule.lhs], self.grammar.symbols[old.lhs]
        return ours.name == theirs.name or (self._type(ours) == self._type(theirs) and len(rule.rhs) == len(old.rhs))

    def _hands_on(self, new: Grammar, rule: Rule) -> bool:
        """Whether a new rule with one symbol has a value to pass up."""
        lhs, only = new.symbols[rule.lhs], new.symbols[rule.rhs[0]]
        valued = self._type(lhs) or "RESULT" in self.text
        return bool(valued) and not only.helper and self._type(lhs) in ("", "Object", self._type(only))

    def separator(self, definition: Definition) -> str:
        found = super().separator(definition)
        return found if found != " | " else "\n    | "

    def definition(self, new: Grammar, symbol: int, bodies: list[str], like: Definition) -> str:
        return f"{new.names[symbol]} ::=\n      " + "\n    | ".join(bodies) + "\n    ;"

    # Declarations.

    def declarations(self, new: Grammar, added: list[int], gone: list[str]) -> list[Edit]:
        typed: dict[str, list[str]] = {}
        for symbol in map(new.symbols.__getitem__, added):
            typed.setdefault(self._type(symbol), []).append(symbol.name)
        fresh = {name for names in typed.values() for name in names}  # it may have been declared, and never used
        lines = [f"non terminal {f'{kind} '.lstrip()}{', '.join(names)};" for kind, names in typed.items()]
        edits = [lines_after(self.text, self.file.symbols[-1].span.end, lines)] if lines else []
        for _, _, names, (start, end) in self.file.symbols:
            kept = [at for at, word in enumerate(names) if word.text not in gone and word.text not in fresh]
            if not kept:
                alone = 0 < start == line_start(self.text, start) and self.text[end : end + 1] == "\n"
                edits.append(Edit(start - alone, end, ""))
                continue
            for at in set(range(len(names))).difference(kept):  # each with one of its commas
                span = names[at].span
                if at < kept[0]:
                    edits.append(Edit(span.start, names[at + 1].span.start, ""))
                else:
                    edits.append(Edit(names[at - 1].span.end, span.end, ""))
        return edits

    def set_prec(self, rule: Rule, name: str) -> Edit:
        alternative = self._at(rule.span)
        if alternative.prec:
            return Edit(*alternative.prec.span, name)
        end = alternative.written.extent.end
        return Edit(end, end, f" %prec {name}")

    def declare(self, lines: list[str], loosest: bool) -> Edit:
        levels, old = list(sided(lines, self.grammar.by_name)), self.file.levels
        new = [f"precedence {side} {', '.join(names)};" for side, names in levels]
        unknown = [name for _, names in levels for name in names if name not in self.grammar.by_name]
        head = [f"terminal {', '.join(unknown)};"] if unknown else []
        if loosest or not old:
            head, new = head + new, []
        if old and head:
            first = Edit(old[0].span.start, old[0].span.start, "".join(f"{line}\n" for line in head))
        else:
            first = lines_after(self.text, self.file.symbols[-1].span.end, head)
        if not new:
            return first
        last = lines_after(self.text, old[-1].span.end, new)
        return Edit(first.start, last.end, first.text + self.text[first.end : last.start] + last.text) if head else last

    def join_level(self, level: Precedence, token: Symbol) -> Edit:
        return Edit(level.span.end, level.span.end, f", {token.name}")
