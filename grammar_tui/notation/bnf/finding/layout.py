"""Finds where each rule begins and ends. The sifter has left only lines that must be rules, so any other is a fault."""

import re
from itertools import pairwise

from grammar_tui.model.diagnostics import Diagnostic, SourceError, note, warning
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.finding.lines import Lines
from grammar_tui.notation.bnf.habits.empty import EMPTY_SIGNS
from grammar_tui.notation.bnf.habits.lone_words import EMPTY_WORDS
from grammar_tui.notation.bnf.lexeme import (
    ARROWS,
    BRACKETS,
    CLOSERS,
    STRONG_ARROWS,
    WEAK_ARROWS,
    Kind,
    Lexeme,
    Line,
    RawRule,
    at,
)


class Layout:
    def __init__(self, lines: Lines, diagnostics: list[Diagnostic]) -> None:
        self.source, self.diagnostics = lines.source, diagnostics
        self.rules: list[RawRule] = []
        self.directives: list[Line] = []
        self.terminator = ""
        self._comments = {a.end: b for a, b in pairwise(lines.lexemes) if b.kind is Kind.COMMENT}
        self._lines, self._quotes, self._arrow, self.stacked = lines, lines.quotes, lines.arrow, lines.stacked
        last = lines.lines[-1][-1].mark if lines.lines else ""
        self._closing = last if last in (";", ".") else ""
        self._depth = 0
        self._read(lines.lines)
        self._strip_separators()
        self._strip_terminators()

    def _error(self, lexeme: Lexeme, message: str) -> SourceError:
        return SourceError(self.source, lexeme.span, message)

    def _read(self, lines: list[Line]) -> None:
        in_rule = False
        for line in lines:
            self._check_faults(line)
            if line[0].kind is Kind.DIRECTIVE and line[0].text != "%prec":
                self.directives.append(line)
                in_rule = False
            elif size := self._begins_rule(line, in_rule):
                self._add(line, size)
                in_rule = True
            elif self.rules:
                self._continue(line, in_rule)
            else:
                self._check_not_rule(line)
                if any(self._lines.head_size(other, self._arrow) for other in lines):
                    raise self._no_arrow(line)
                break
        if not self.rules:
            span = lines[0][0].span if lines else Span(0, 0)
            raise SourceError(self.source, span, "no rules found; a rule looks like  S -> a S b | ε")

    def _begins_rule(self, line: Line, in_rule: bool) -> int:
        size = self._lines.head_size(line, self._arrow)
        if not size:
            return 0
        arrow = line[size].mark
        if not self.rules or self.stacked:
            return size * (arrow == self._arrow or not self.rules)
        rule = self.rules[-1]
        if not in_rule or _end(rule).mark == self._closing != "":
            return size
        if self._lines.column(line[0]) <= self._lines.margin(rule.head) or line[0].line in self._lines.labelled:
            return size
        if arrow == self._arrow or self._lines.is_sure(line):
            # Aligned arrows indent short names, so only an open end makes this a continuation.
            return 0 if arrow in WEAK_ARROWS and _end(rule).mark == "|" else size
        return size if arrow in STRONG_ARROWS and arrow != "->" else 0

    def _add(self, line: Line, size: int) -> None:
        """Add the rule that begins this line, and any that follow it on the same line."""
        self._open(line, 0, size)
        self._extend(line, size + 1)

    def _open(self, line: Line, start: int, size: int) -> None:
        words = line[start : start + size]
        head = words[0].through(words[-1], words[0].kind, " ".join(word.text for word in words))
        arrow = line[start + size]
        self.rules.append(RawRule(head, arrow, comment=self._comments.get(arrow.end)))
        self._depth = 0

    def _extend(self, line: Line, index: int) -> None:
        arrows = any(x.mark in ARROWS for x in line[index:])
        while index < len(line):
            lexeme, rule = line[index], self.rules[-1]
            size = self._lines.head_size(line, self._arrow, index) if arrows and rule.body else 0
            if (
                size
                and line[index + size].mark == rule.arrow.mark
                and self._separates(rule, lexeme, line[0].line in self._lines.labelled)
            ):
                self._open(line, index, size)
                index += size + 1
                continue
            before = _end(rule)
            is_sign = (
                before.mark in ("|", ")")
                or (not rule.body and lexeme.spaced and index + 1 < len(line))
                or (before.is_name and before.text == at(line, index + 1).text)  # as in T -> T
                or (len(rule.body) == 1 and before.text == rule.head.text and lexeme.mark == "->")  # as in p -> field
            )
            if lexeme.mark == rule.arrow.mark and lexeme.mark in STRONG_ARROWS and not is_sign:
                raise self._error(
                    lexeme,
                    f"a second {lexeme.text} in one rule; begin each rule on its own line, "
                    f"or write '{lexeme.text}' for a terminal",
                )
            self._depth += (lexeme.mark in BRACKETS) - (lexeme.mark in CLOSERS)
            rule.body.append(lexeme)
            index += 1

    def _separates(self, rule: RawRule, name: Lexeme, numbered: bool) -> bool:
        before = rule.body[-1]
        if numbered and rule.arrow.mark in STRONG_ARROWS:  # in a second column
            size = next(
                (n for n in (3, 2) if re.fullmatch(r"\(\d+\)|\d+[.)]", "".join(x.text for x in rule.body[-n:]))), 0
            )
            if 0 < size < len(rule.body) and rule.body[-size].spaced:
                del rule.body[-size:]
                return True
        if before.mark == self._closing != "":
            return True
        if rule.arrow.mark not in STRONG_ARROWS:
            return False
        if before.mark in (";", ",", "."):
            rule.end = rule.body.pop().end
            return True
        return name.start - before.end > 1 or self.source.text[before.end] == "\t"

    def _continue(self, line: Line, in_rule: bool) -> None:
        rule, first = self.rules[-1], line[0]
        last = rule.body[-1] if rule.body else rule.arrow
        weak = last.mark != "|" and (not self._closing or self._quotes)  # else `=` or `:` may be a terminal
        if first.mark == rule.arrow.mark and (first.mark in STRONG_ARROWS or weak):
            first.become(Kind.MARK, "|")
        elif first.mark != "|" and not (self.stacked and in_rule):
            indented = self._lines.column(first) > self._lines.margin(rule.head)
            if not indented or rule.arrow.mark in STRONG_ARROWS:
                self._check_not_rule(line)
            open_ended = last.mark in ("|", ",") or last is rule.arrow or self._depth > 0
            unterminated = self._closing and self._quotes and last.mark != self._closing
            if not in_rule or not (indented or open_ended or unterminated or first.mark in (";", ".")):
                raise self._no_arrow(line)
            if last.mark == self._closing != "" and self._quotes and first.is_name:
                raise self._no_arrow(line)
        if first.mark == "|" and at(line, 1).mark == rule.arrow.mark and not line[1].spaced and len(line) > 2:
            line = [first.through(line[1], Kind.MARK, "|"), *line[2:]]  # the branch of a drawn tree, |-->
        self._extend(line, 0)

    def _no_arrow(self, line: Line) -> SourceError:
        if (at(line, 1).mark == "<" and at(line, 2).mark == "-") or at(line, 1).mark == "←":
            return self._error(line[1], "this arrow belongs to a PEG, whose choices are not context-free")
        return self._error(
            line[0],
            f"this line has no arrow; write  NAME {self._arrow or '->'} symbols,  "
            "or indent it to go on with the rule above, with | for another alternative",
        )

    def _check_not_rule(self, line: Line) -> None:
        arrows = (self._arrow,) if self.rules else (self._arrow, *STRONG_ARROWS)
        index = next((i for i, lexeme in enumerate(line) if lexeme.mark and lexeme.mark in arrows), None)
        if index is None or (line[index].mark in WEAK_ARROWS and not self.rules):
            return
        if index == 0:
            raise self._error(line[0], "this rule has no left side")
        span = Span(line[0].start, line[index - 1].end)
        if index == 1:
            raise SourceError(self.source, span, "a left side must be a name, without quotes or punctuation")
        message = "a context-free rule has one symbol on its left side; for a name with spaces, write <a name>"
        raise SourceError(self.source, span, message)

    def _check_faults(self, line: Line) -> None:
        for lexeme in line:
            if lexeme.kind is Kind.FAULT:
                raise SourceError(self.source, Span(lexeme.start, lexeme.start + 1), lexeme.text)

    def _strip_separators(self) -> None:
        """A book lists `S → aA,` and `A → b` as a sentence does: with a sign after each rule but the last."""
        *rules, last = self.rules
        mark = _end(rules[0]).mark if rules else ""
        if mark not in (",", ";") or _end(last).mark == mark:
            return
        tight = all(len(rule.body) > 1 and rule.body[-1].mark == mark and not rule.body[-1].spaced for rule in rules)
        letters = all(len(rule.head.text.rstrip("'0123456789")) == 1 for rule in self.rules)
        inner = any(x.mark == mark for rule in self.rules for x in rule.body[:-1])
        after_empty = any(rule.body[-2].text in EMPTY_SIGNS | EMPTY_WORDS for rule in rules) if tight else False
        dense = not any(b.spaced and a.mark != "|" != b.mark for rule in self.rules for a, b in pairwise(rule.body))
        dense |= _end(last).mark == "."
        if tight and letters and not inner and (mark == "," or (len(rules) > 1 and dense) or after_empty):
            self.diagnostics.append(
                note("terminator", f"this {mark} is read as parting the rules", rules[0].body[-1].span)
            )
            for rule in rules:
                rule.end = rule.body.pop().end
            if _end(last).mark == "." and len(last.body) > 1:
                last.end = last.body.pop().end

    def _strip_strays(self, inner: Line) -> None:
        """Where signs are quoted, a bare one at the end of a few rules is no terminal."""
        if sum(x.kind is Kind.QUOTED and not x.text.isalnum() for x in inner) < 6 or self._arrow in ("->", "→"):
            return
        for sign in {";", "."} - {x.mark for x in inner}:
            closed = [rule for rule in self.rules if _end(rule).mark == sign]
            ends_program = sign == "." and len(closed) == 1 and closed[0] is self.rules[0]  # as in Pascal
            for rule in closed if len(closed) * 2 < len(self.rules) and not ends_program else ():
                if len(rule.body) > 1 and rule.body[-2].mark != "|":
                    self.diagnostics.append(
                        note("terminator", f"this {sign} is read as ending the rule", _end(rule).span)
                    )
                    rule.end = rule.body.pop().end

    def _strip_terminators(self) -> None:
        inner = [x for rule in self.rules for x in rule.body[:-1]]
        mark = max(";.", key=[_end(rule).mark for rule in self.rules].count)
        self._strip_strays(inner)
        closed = [rule for rule in self.rules if _end(rule).mark == mark]
        if odd := next((rule for rule in self.rules if _end(rule).mark != mark), None):
            if len(closed) * 2 < len(self.rules) or (len(closed) < 2 and not self._quotes):
                return
            if not self._is_terminator(mark, len(closed), inner, odd.arrow.mark in ("->", "→")):
                message = f"the closing {mark} of other rules is read as a terminal, since this rule has none"
                self.diagnostics.append(note("terminator", message, odd.head.span))
                return
            message = f"this rule does not end with {mark} as the others do"
            self.diagnostics.append(warning("terminator", message, odd.head.span, odd.head.text))
        self.terminator = mark
        for rule in closed:
            rule.end = rule.body.pop().end

    def _is_terminator(self, mark: str, closed: int, inner: Line, textbook: bool) -> bool:
        """Although some rules lack it. With a textbook's arrow it is more often a terminal."""
        quoted = {x.text for rule in self.rules for x in rule.body if x.kind is Kind.QUOTED}
        most = closed * 4 >= len(self.rules) * 3
        if any(x.mark == mark for x in inner):
            return mark in quoted and most
        once = len({rule.head.text for rule in self.rules}) == len(self.rules)
        return mark in quoted or (bool(quoted) and not textbook) or (most and once and closed > (9 if textbook else 3))


def _end(rule: RawRule) -> Lexeme:
    return at(rule.body, len(rule.body) - 1)
