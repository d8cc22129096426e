"""How a BNF or EBNF file is edited, in its own arrows, bars and brackets."""

import re
from functools import cached_property
from itertools import pairwise

from grammar_tui.model.grammar import Grammar, Helper, Rule, Symbol
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import NONE
from grammar_tui.notation.bnf.habits.empty import EMPTY_SIGNS
from grammar_tui.notation.bnf.lexeme import BRACKETS, CLOSERS, EDGE, Kind, Lexeme, RawRule
from grammar_tui.notation.bnf.reader import Prepared, again, prepare
from grammar_tui.notation.bnf.scan.scanner import Scanner
from grammar_tui.notation.editing.outline import Definition, Edit, Written, line_start, lines_after, lines_before
from grammar_tui.notation.editing.syntax import Report, Syntax

_BRACKETS = {Helper.OPTION: ("[", "]"), Helper.STAR: ("{", "}")}


class BnfSyntax(Syntax):
    line_comment = "#"
    has_precedence = True
    ambiguous = True

    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        self.file: Prepared = prepare(again(grammar), grammar.settings.stated)
        answers = {guess.question: guess.answer for guess in grammar.settings.guesses}
        self.has_precedence = answers.get("markup") not in ("LaTeX", "JFLAP", "data")  # they have no place for it
        self.space = ", " if self.file.dialect.iso else " "
        self.respells_all = self.file.compact is not None
        lexemes = [x for rule in self.file.layout.rules for x in rule.body]
        self.bar = next((self.text[x.start : x.end] for x in lexemes if x.mark == "|"), "|")  # empty between lines
        self.bar = self.bar if self.bar in ("", "/", ",", "\\mid", "\\alt") else "|"
        if answers.get("markup") == "LaTeX" or answers.get("empty", "ε") not in (NONE, *EMPTY_SIGNS):
            self.empty = next((self.text[x.start : x.end] for x in lexemes if x.kind is Kind.EMPTY), self.empty)
        if answers.get("markup") == "JFLAP":
            self.space = self.empty = ""
        self.in_brackets = self.file.dialect.iso or any(x.mark in ("[", "{") for x in lexemes)
        self.opt = any(x.kind is Kind.BOUNDS and self.text[x.start : x.end].endswith("opt") for x in lexemes)

    @cached_property
    def definitions(self) -> list[Definition]:
        return list(map(self._definition, self.file.layout.rules))

    def _definition(self, rule: RawRule) -> Definition:
        choices: list[tuple[Span, list[Lexeme]]] = [(rule.arrow.span, [])]
        depth = 0
        for lexeme in rule.body:
            depth += (lexeme.mark in BRACKETS) - (lexeme.mark in CLOSERS)
            if lexeme.mark == "|" and not depth:
                choices.append((lexeme.span, []))
            else:
                choices[-1][1].append(lexeme)
        alternatives = [
            Written(opener, Span(body[0].start, body[-1].end) if body else Span(opener.end, opener.end))
            for opener, body in choices
        ]
        in_order = all(
            a.extent.end <= b.opener.start and b.opener.end <= b.extent.start for a, b in pairwise(alternatives)
        )
        listed = not self.bar and self.text[rule.arrow.end : alternatives[0].extent.start].split()[:2] == ["one", "of"]
        span = Span(rule.head.start, max(rule.end, alternatives[-1].extent.end))
        return Definition(rule.head.text, span, rule.head.span, alternatives, in_order and not listed)

    def origin(self, span: Span) -> tuple[Definition, Written] | None:
        found = super().origin(span)
        return (found[0], found[0].alternatives[0]) if found and not found[0].regular else found

    @cached_property
    def all_comments(self) -> list[Span]:
        used = {x.span for rule in self.file.layout.rules for x in rule.body}  # as the prose of a terminal
        return [x.span for x in self.file.lexemes if x.kind is Kind.COMMENT and x.span not in used]

    def all_but_rules(self) -> str:
        spans = (skipped.span for skipped in self.grammar.settings.skipped if skipped.reason != "markup")
        lines = (line.strip() for span in spans for line in self.grammar.source.slice(span).split("\n"))
        return "".join(f"{'' if line.startswith('#') else '# '}{line}\n" for line in lines if line)

    def code_of(self, rule: Rule) -> str:
        inside = (span for span, reason in self.grammar.settings.skipped if reason == "action")
        return " ".join(self.text[start:end] for start, end in inside if rule.span.start <= start < rule.span.end)

    def body(self, new: Grammar, rule: Rule, report: Report) -> str:
        prec = f" %prec {self.grammar.source.slice(rule.prec.span)}" if rule.prec else ""
        return super().body(new, rule, report) + prec

    def bracketed(self, choices: list[str], kind: Helper) -> str:
        if self.opt and kind is Helper.OPTION and len(choices) == 1:
            return f"{choices[0]}opt"
        if not self.in_brackets:
            return super().bracketed(choices, kind)
        inside = " | ".join(choices)
        if kind is Helper.PLUS:
            return f"{{ {inside} }}{'-' if self.file.dialect.iso else '+'}"
        left, right = _BRACKETS.get(kind, ("(", ")"))
        return f"{left} {inside} {right}"

    def _indent(self, at: int) -> str:
        return re.sub(r"\S.*", "", self.text[line_start(self.text, at) : at])

    def separator(self, definition: Definition) -> str:
        if not self.bar:
            return "\n" + max(
                self._indent(definition.alternatives[-1].extent.start),
                self._indent(definition.span.start) + "    ",
                key=len,
            )
        return super().separator(definition).replace("|", self.bar)

    def definition(self, new: Grammar, symbol: int, bodies: list[str], like: Definition) -> str:
        arrow, closing = self.grammar.source.slice(like.alternatives[0].opener), self.file.layout.terminator
        separator = self.separator(like) if not self.bar else f" {self.bar} "
        head = f"{self._indent(like.span.start)}{new.symbols[symbol].spelling}"
        lead = f"{arrow}{separator}" if not self.bar else f" {arrow} "
        return f"{head}{lead}{separator.join(bodies)}{f' {closing}' * bool(closing)}"

    def can_declare(self, token: Symbol) -> bool:
        """Not a terminal of several words, such as `char - quote`."""
        first, *rest = Scanner(f"%left {token.spelling}").scan()[1:] or [EDGE]
        return (first.is_atom and not rest) or all(x.mark and not (x.spaced and x in rest) for x in (first, *rest))

    def set_prec(self, rule: Rule, name: str) -> Edit:
        end = rule.span.end
        old = re.compile(r"""\s*%prec\s*(?:'[^'\n]*'|"[^"\n]*"|[^\s|;)]+)""").match(self.text, end)
        end = old.end() if old else end
        return Edit(rule.span.end, end, f" %prec {name}" + " " * (self.text[end : end + 1] not in " \t\n"))

    def declare(self, lines: list[str], loosest: bool) -> Edit:
        declared = sorted(precedence.span for precedence in self.grammar.precedences)
        if declared and not loosest:
            at = self.text.find("\n", declared[-1].end)
            return lines_after(self.text, len(self.text) if at < 0 else at, lines)
        if self.file.in_braces and not declared:  # what stands before the first rule is skipped
            return lines_after(self.text, self.definitions[-1].span.end, lines)
        return lines_before(self.text, line_start(self.text, (declared or [self.definitions[0].span])[0].start), lines)
