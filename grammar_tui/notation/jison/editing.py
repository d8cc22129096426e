"""How a Jison file is edited. Aliases and actions travel with their symbols, and `$n` follows them."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from grammar_tui.model.grammar import Grammar, Rule, Symbol
from grammar_tui.model.source import Span
from grammar_tui.notation.editing.carrying import CarryingSyntax
from grammar_tui.notation.editing.levels import sided
from grammar_tui.notation.editing.outline import CannotEdit, Definition, Edit, Written, lines_after, lines_before
from grammar_tui.notation.editing.syntax import Report
from grammar_tui.notation.files.pasting import as_read
from grammar_tui.notation.jison.syntax import Alternative, JisonFile, Term

# Jison replaces these everywhere, in strings too.
_REFERENCE = re.compile(r"[$@](\$|-?\d{1,9}|[a-zA-Z][a-zA-Z0-9_]*+)")
_LINE_END = re.compile(r"[ \t]*+(?:/\*[^\n]*?\*/[ \t]*+|//.*+)?\n")


def _positions(names: list[str]) -> dict[str, int]:
    """`$e` and `$e1` are the first e, and `$e2` is the second."""
    found, seen = dict[str, int](), Counter[str]()
    for at, name in enumerate(names, 1):
        seen[name] += 1
        found.setdefault(name, at)
        found |= {f"{name}{seen[name]}": at, str(at): at}
    return found


def _flat(terms: list[Term]) -> Iterator[Term]:
    """One for each symbol of the rule: plain brackets make no helper."""
    for term in terms:
        yield from _flat(term.choices[0]) if len(term.choices) == 1 and not term.sign else [term]


class JisonSyntax(CarryingSyntax):
    empty = "/* empty */"
    free_layout = True
    has_precedence = True

    @cached_property
    def file(self) -> JisonFile:
        return JisonFile(replace(self.grammar.source, text=as_read(self.grammar)))

    @cached_property
    def _open_lines(self) -> bool:
        """Whether some alternative has more after it on its line, which a `->` in its place would swallow."""
        extents = (one.written.extent for production in self.file.productions for one in production.alternatives)
        return not all(_LINE_END.match(self.text, extent.end) for extent in extents)

    @cached_property
    def _outline(self) -> tuple[list[Definition], dict[Written, Alternative]]:
        definitions, by_place = [], {}
        for head, alternatives, span in self.file.productions:
            closed = all(_LINE_END.match(self.text, one.written.extent.end) for one in alternatives)
            places = []
            for one in alternatives:
                start, end = one.written.extent
                owns_line_end = not closed and one.action is not None and one.action.kind == "ARROW"
                places.append(one.written._replace(extent=Span(start, end + owns_line_end)))
                by_place[places[-1]] = one
            definitions.append(Definition(head.text, span, head.span, places))
        return definitions, by_place

    @cached_property
    def definitions(self) -> list[Definition]:
        return self._outline[0]

    @cached_property
    def all_comments(self) -> list[Span]:
        return self.file.comments

    def _at(self, span: Span) -> Alternative:
        origin = self.origin(span)
        assert origin
        return self._outline[1][origin[1]]

    def is_empty(self, written: Written) -> bool:
        return not self._outline[1][written].terms

    def code_of(self, rule: Rule) -> str:
        action = self._at(rule.span).action if rule.number and not self.grammar.symbols[rule.lhs].helper else None
        code = self._slice(action.span) if action else ""
        return code if code.strip("%{} \t\n") else ""

    # Rules.

    def body(self, new: Grammar, rule: Rule, report: Report) -> str:
        old = self._by_span.get(rule.span)
        was = self._at(rule.span) if old else None
        terms = list(_flat(was.terms)) if was else []
        if old and len(terms) != len(old.rhs):
            raise CannotEdit("a quoted name with a space stands for several symbols")
        sources = self._sources(new, rule, old)
        words, names = [], []
        for symbol, source in zip(rule.rhs, sources, strict=True):
            term = terms[source - 1] if source else None
            same = term and term.word and not term.sign and term.word.text == new.names[symbol]
            word = self._slice(term.span) if term and same else self.sequence(new, [symbol], [rule.span])
            words.append(f"{word}[{term.alias}]" if term and term.alias else word)
            names.append(term.alias if term and term.alias else new.names[symbol])
        words = words or [self.empty]
        if was and was.prec and rule.prec:
            words.append(f"%prec {self._slice(was.prec.span)}")
        if old and was and was.action:
            before = _positions([term.alias or self.grammar.names[s] for term, s in zip(terms, old.rhs, strict=True)])
            moved = {source: at for at, source in enumerate(sources, 1) if source}
            code = self._slice(was.action.span)
            carried = self._carried(code, before, _positions(names), moved)
            sets_value = was.action.kind == "ARROW" or "$$" in code
            passes = new.names[rule.lhs] == self.grammar.names[old.lhs] or len(rule.rhs) == len(old.rhs)
            if carried is None or (sets_value and not passes):
                report.stranded.add(self.grammar.source.line_of(was.action.span.start))
            report.renumbered |= carried not in (None, code)
            words.append((carried or code) + "\n" * (was.action.kind == "ARROW" and self._open_lines))
        return " ".join(words)

    def _carried(self, code: str, old: dict[str, int], new: dict[str, int], moved: dict[int, int]) -> str | None:
        """None if it uses a value that is out of reach in its new place."""
        pieces, done = [], 0
        for match in _REFERENCE.finditer(code):
            if match[1] in old:
                if old[match[1]] not in moved:
                    return None
                if new.get(match[1]) != (wanted := moved[old[match[1]]]):
                    pieces += [code[done : match.start(1)], str(wanted)]
                    done = match.end()
            elif re.match(r"\$(?:0|-\d)", match[0]) and any(source != at for source, at in moved.items()):
                return None
        return "".join([*pieces, code[done:]])

    def word(self, symbol: Symbol, span: Span) -> str:
        return symbol.spelling or symbol.name

    def separator(self, definition: Definition) -> str:
        found = super().separator(definition)
        return found if found != " | " else "\n    | "

    def definition(self, new: Grammar, symbol: int, bodies: list[str], like: Definition) -> str:
        lines = (body.rstrip("\n") for body in bodies)
        return f"\n{new.names[symbol]}\n    : " + "\n    | ".join(lines) + "\n    ;"

    # Declarations.

    def can_declare(self, token: Symbol) -> bool:
        return len(token.spelling.split()) == 1

    def set_prec(self, rule: Rule, name: str) -> Edit:
        if self.grammar.symbols[rule.lhs].helper:
            raise CannotEdit("Jison has no %prec inside brackets")
        alternative = self._at(rule.span)
        if alternative.prec:
            return Edit(*alternative.prec.span, name)
        at = alternative.symbols_end
        return Edit(at, at, f" %prec {name}" + " " * (self.text[at : at + 1] not in " \t\n;"))

    def declare(self, lines: list[str], loosest: bool) -> Edit:
        tokens, levels = {symbol.spelling for symbol in self.grammar.symbols}, self.file.levels
        lines = [f"%{side} {' '.join(names)}" for side, names in sided(lines, tokens)]
        if not levels or loosest:
            return lines_before(self.text, levels[0][0].span.start if levels else self.file.rules_begin, lines)
        return lines_after(self.text, levels[-1][1][-1].span.end, lines)
