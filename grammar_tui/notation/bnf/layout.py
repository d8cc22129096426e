"""Finds where each rule begins and ends, and drops what is not grammar: titles, numbers, terminators."""

import re
from collections import Counter
from itertools import groupby, pairwise

from grammar_tui.model.diagnostics import Diagnostic, SourceError, note, warning
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.bnf.lexeme import (
    BRACKETS,
    CLOSERS,
    STRONG_ARROWS,
    WEAK_ARROWS,
    Kind,
    Lexeme,
    RawRule,
    at,
)

Line = list[Lexeme]

_ARROWS = frozenset(STRONG_ARROWS + WEAK_ARROWS)
_LABEL = re.compile(
    r"(?:\( ?[rRpP]?\d+(?:\.\d+)*[a-z]? ?\)|\[ ?\d+[a-z]? ?\]|\(?(?:[a-z]|[ivx]{2,4})\)|(?:[rRpP]|[Rr]ule ?)\d+ ?[.:)]"
    r"|\d+(?:\.\d+)*[a-z]?(?:[.:)]|\s)|[-*•◦▪·‣>])"
)
_TRAILING_LABEL = re.compile(r"\s[(\[](\d+)[)\]]$")


class Layout:
    def __init__(self, source: Source, lexemes: list[Lexeme], diagnostics: list[Diagnostic]) -> None:
        self.source = source
        self.diagnostics = diagnostics
        self.rules: list[RawRule] = []
        self.directives: list[Line] = []
        self.terminator = ""
        code = [lexeme for lexeme in lexemes if lexeme.kind is not Kind.COMMENT]
        self._comments = {a.end: b for a, b in pairwise(lexemes) if b.kind is Kind.COMMENT}
        self._quotes = any(x.kind is Kind.QUOTED for x in code)
        lines = [list(group) for _, group in groupby(code, lambda lexeme: lexeme.line)]
        lines = self._join_arrows([self._without_label(line) for line in lines])
        self._drop_trailing_labels(lines)
        self._arrow = self._main_arrow(lines)
        self._closing = code[-1].mark if code and code[-1].mark in (";", ".") else ""
        self._depth = 0
        self._read(lines)
        self._strip_terminators()
        self._lines_as_alternatives()

    def _error(self, lexeme: Lexeme, message: str) -> SourceError:
        return SourceError(self.source, lexeme.span, message)

    def _column(self, lexeme: Lexeme) -> int:
        start = self.source.line_starts[lexeme.line - 1]
        return len(self.source.text[start : min(lexeme.start, start + 200)].expandtabs())

    def _without_label(self, line: Line) -> Line:
        match = _LABEL.match(self.source.text, line[0].start)
        rest = [lexeme for lexeme in line if lexeme.start >= match.end()] if match else []
        if not rest or not match or line[-len(rest) - 1].end > match.end():
            return line
        begins_rule = rest[0].is_name and at(rest, 1).mark in _ARROWS
        if begins_rule and (match[0][0] not in "-*>" or at(rest, 1).mark in STRONG_ARROWS):
            return rest
        # `2 | T` numbers an alternative only where the rules above it are numbered too.
        above = self.source.lines[max(line[0].line - 2, 0)].lstrip()
        numbered = any(c.isdigit() for c in match[0]) and _LABEL.match(above)
        return rest if numbered and rest[0].mark in ("|", *STRONG_ARROWS) else line

    def _drop_trailing_labels(self, lines: list[Line]) -> None:
        """`E -> E + T   (1)`, where the numbers count up."""
        found = [
            (line, int(match[1]))
            for line in lines
            if len(line) > 3 and (match := _TRAILING_LABEL.search(self.source.text[line[-4].end : line[-1].end]))
            and len(match[1]) < 7
        ]  # fmt: skip
        counting = all(number == found[0][1] + index for index, (_, number) in enumerate(found))
        if len(found) > 1 and counting and len(found) * 2 > len(lines):
            for line, _ in found:
                del line[-3:]

    def _join_arrows(self, lines: list[Line]) -> list[Line]:
        """A name alone on its line belongs to the arrow that begins the next."""
        joined: list[Line] = []
        for line in lines:
            alone = joined and all(x.is_name for x in joined[-1]) and line[0].mark in _ARROWS
            if alone and (len(joined[-1]) == 1 or line[0].mark == "="):
                joined[-1].extend(line)
            else:
                joined.append(line)
        return joined

    def _main_arrow(self, lines: list[Line]) -> str:
        arrows = Counter(line[size].mark for line in lines if (size := self._head_size(line, "=")))
        margin = min((self._column(line[0]) for line in lines if self._head_size(line, "=")), default=0)
        outer = {line[1].mark for line in lines if self._head_size(line, "") and self._column(line[0]) == margin}
        return max(arrows, key=lambda a: (a in STRONG_ARROWS and a in outer, arrows[a]), default="")

    def _head_size(self, line: Line, arrow: str, start: int = 0) -> int:
        """How many lexemes make the left side. Only ISO's names have several words."""
        index = start
        while at(line, index).is_name and index - start < 12:
            index += 1
        mark = at(line, index).mark
        if index == start or mark not in _ARROWS:
            return 0
        if mark == "=" and at(line, index + 1).mark == "=" and not line[index + 1].spaced:
            return 0
        if index - start == 1:
            return 1
        return index - start if mark == arrow == "=" and self._quotes else 0

    def _read(self, lines: list[Line]) -> None:
        titles: list[Line] = []
        in_rule = False
        for line in lines:
            if line[0].kind is Kind.DIRECTIVE and line[0].text != "%prec":
                self._check_faults(line)
                self.directives.append(line)
                in_rule = False
            elif size := self._begins_rule(line, in_rule):
                self._check_faults(line)
                self._add(line, size)
                in_rule = True
            elif self.rules:
                self._check_faults(line)
                self._continue(line, in_rule)
            else:
                self._check_not_rule(line)
                titles.append(line)
        if not self.rules:
            self._check_faults([lexeme for line in titles for lexeme in line])
            span = titles[0][0].span if titles else Span(0, 0)
            raise SourceError(self.source, span, "no rules found; a rule looks like  S -> a S b | ε")
        if titles:
            span = Span(titles[0][0].start, titles[-1][-1].end)
            used = {x.text for rule in self.rules for x in rule.body if x.is_name}
            defined = {rule.head.text for rule in self.rules}
            for line in titles:
                if line[-1].kind is Kind.FAULT and re.search("->|→|::=", self.source.slice(line[-1].span)):
                    self._check_faults(line)  # a rule whose arrow the fault has swallowed
                if line[0].text in used - defined or any(x.mark == "|" for x in line):
                    raise self._no_arrow(line)
            self.diagnostics.append(note("title", "skipped the text above the first rule", span))

    def _begins_rule(self, line: Line, in_rule: bool) -> int:
        size = self._head_size(line, self._arrow)
        if not size:
            return 0
        arrow = line[size].mark
        if not self.rules:
            return 0 if self._is_title(line, size) else size
        rule = self.rules[-1]
        if not in_rule or at(rule.body, len(rule.body) - 1).mark == self._closing != "":
            return size
        if self._column(line[0]) <= self._column(rule.head):
            return size
        if arrow == self._arrow:
            # Aligned arrows indent short names, so only an open end makes this a continuation.
            return 0 if arrow in WEAK_ARROWS and at(rule.body, len(rule.body) - 1).mark == "|" else size
        return size if arrow in STRONG_ARROWS and arrow != "->" else 0

    def _is_title(self, line: Line, size: int) -> bool:
        """`Grammar: sums` and `G = (N, T, P, S)` look like rules, but nothing uses their left side."""
        arrow, name = line[size].mark, line[0].text
        if arrow in STRONG_ARROWS or (arrow == self._arrow and not re.fullmatch("(?i)grammar|rules", name)):
            return False
        body = line[size + 1 :]
        if arrow == self._arrow:
            return not body and self.source.lines[line[0].line : line[0].line + 1] < [" "]
        rest = self.source.text[line[-1].end :]
        uses = [x for x in body if x.is_name and re.search(rf"(?m)^\W*{re.escape(x.text)}\W*[-→:]", rest)]
        heading = re.fullmatch(r"(?i)g\d?|grammar|example|exercise|rules|productions|start|[ntvpσ]", name)
        return bool(heading) or not (uses or any(x.mark == "|" for x in body))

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
        while index < len(line):
            lexeme, rule = line[index], self.rules[-1]
            size = self._head_size(line, self._arrow, index) if rule.body else 0
            if size and line[index + size].mark == rule.arrow.mark and self._separates(rule, lexeme):
                self._open(line, index, size)
                index += size + 1
                continue
            if lexeme.mark == rule.arrow.mark and lexeme.mark in STRONG_ARROWS:
                raise self._error(
                    lexeme,
                    f"a second {lexeme.text} in one rule; begin each rule on its own line, "
                    f"or write '{lexeme.text}' for a terminal",
                )
            self._depth += (lexeme.mark in BRACKETS) - (lexeme.mark in CLOSERS)
            rule.body.append(lexeme)
            index += 1

    def _separates(self, rule: RawRule, name: Lexeme) -> bool:
        before = rule.body[-1]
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
        if first.mark == rule.arrow.mark and (first.mark in STRONG_ARROWS or not self._closing):
            first.text = "|"
        elif first.mark != "|":
            indented = self._column(first) > self._column(rule.head)
            if not indented or rule.arrow.mark in STRONG_ARROWS:
                self._check_not_rule(line)
            open_ended = last.mark in ("|", ",") or last is rule.arrow or self._depth > 0
            unterminated = self._closing and self._quotes and last.mark != self._closing
            if not in_rule or not (indented or open_ended or unterminated or first.mark in (";", ".")):
                raise self._no_arrow(line)
            if last.mark == self._closing != "" and self._quotes and first.is_name:
                raise self._no_arrow(line)
        self._extend(line, 0)

    def _no_arrow(self, line: Line) -> SourceError:
        if (at(line, 1).mark == "<" and at(line, 2).mark == "-") or at(line, 1).mark == "←":
            return self._error(line[1], "this arrow belongs to a PEG, whose choices are not context-free")
        return self._error(
            line[0],
            f"this line has no arrow; write  NAME {self._arrow or '->'} symbols,  "
            "or begin it with | to add an alternative to the rule above",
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

    def _strip_terminators(self) -> None:
        ends = [at(rule.body, len(rule.body) - 1).mark for rule in self.rules]
        mark = max(";.", key=ends.count)
        closed = [rule for rule, end in zip(self.rules, ends, strict=True) if end == mark]
        if len(closed) < len(ends):
            if len(closed) * 2 < len(ends) or (len(closed) < 2 and not self._quotes):
                return
            odd = next(rule for rule, end in zip(self.rules, ends, strict=True) if end != mark)
            inner = [x for rule in self.rules for x in rule.body[:-1]]
            quoted = any(x.kind is Kind.QUOTED for x in inner) and odd.arrow.mark not in ("->", "→")
            if not quoted or any(x.mark == mark for x in inner):
                message = f"the closing {mark} of other rules is read as a terminal, since this rule has none"
                self.diagnostics.append(note("terminator", message, odd.head.span))
                return
            message = f"this rule does not end with {mark} as the others do"
            self.diagnostics.append(warning("terminator", message, odd.head.span, odd.head.text))
        self.terminator = mark
        for rule in closed:
            rule.end = rule.body.pop().end

    def _lines_as_alternatives(self) -> None:
        """The C and Java standards put each alternative on a line of its own, without bars."""
        if self.terminator or self._arrow not in (":", "::"):
            return
        lists = [rule for rule in self.rules if [x.text for x in rule.body[:2]] == ["one", "of"]]
        others = [rule for rule in self.rules if [x.text for x in rule.body[:2]] != ["one", "of"]]
        for rule in others:
            pairs = zip([rule.arrow, *rule.body], rule.body, strict=False)
            if any(b.line != a.line and "|" in (a.mark, b.mark) for a, b in pairs):
                return
            if not rule.body or rule.body[0].line == rule.arrow.line:
                return
        if not lists and all(rule.body[0].line == rule.body[-1].line for rule in others):
            return
        for rule in self.rules:
            one_of = any(rule is other for other in lists)
            body: Line = []
            for lexeme in rule.body[2 * one_of :]:
                if body and (lexeme.line != body[-1].line or (one_of and lexeme.spaced)):
                    body.append(Lexeme(Kind.MARK, "|", lexeme.start, lexeme.start, lexeme.line, True))
                if lexeme.mark == "|":
                    lexeme.kind = Kind.TERMINAL
                body.append(lexeme)
            rule.body = body
        message = "each line under a name is read as one alternative"
        self.diagnostics.append(note("layout", message, self.rules[0].head.span))
