"""Sorts the lines of a file into rules and the rest.

A line that must be part of a rule is kept even if it is faulty, so that a slip is an error and no loss.
A line that might be one is skipped with a warning.
"""

import re
from collections import Counter

from grammar_tui.model.diagnostics import note, warning
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import MOST_WARNINGS, Attempt
from grammar_tui.notation.bnf.finding.blocks import other_blocks
from grammar_tui.notation.bnf.finding.headings import TITLE, is_heading, is_working, lists_symbols, names_sets
from grammar_tui.notation.bnf.finding.lines import Lines, is_ruler
from grammar_tui.notation.bnf.finding.prose import Vocabulary
from grammar_tui.notation.bnf.finding.remarks import skip_remarks
from grammar_tui.notation.bnf.lexeme import BRACKETS, CLOSERS, STRONG_ARROWS, Kind, Line, at, without_double_bars


def sift(attempt: Attempt, lines: Lines) -> bool:
    """Skips what is no rule. Returns whether there was any."""
    if not lines.arrow:
        return False
    sifter = _Sifter(attempt, lines)
    sifter.sort()
    if not sifter.rules:
        return False
    others = other_blocks(attempt, sifter.rules, sifter.words, [line[0].line for line in sifter.dropped])
    for line in sifter.doubted[:MOST_WARNINGS]:
        number = attempt.source.line_of(attempt.plain.in_file(line[0].span).start)
        message = f"line {number} is skipped, although it could be a rule or a part of one"
        attempt.say(warning("skipped", message, Span(line[0].start, line[-1].end)))
    for line in sifter.wrapped[:MOST_WARNINGS]:
        attempt.say(
            warning("notation", "this line has no arrow, and is read as the rest of the one above", line[0].span)
        )
    if sifter.dropped:
        above = sifter.dropped[0][0].line < sifter.rules[0][0][0].line
        message = "skipped the text above the first rule" if above else "skipped text that is no rule"
        attempt.say(note("title", message, sifter.dropped[0][0].span))
    skipped = {id(line) for part in others.values() for line in part}
    kept = [line for rule in sifter.rules for line in rule if id(line) not in skipped]
    remarks = skip_remarks(attempt, lines, sifter.words, kept)
    for reason, dropped in ("prose", sifter.dropped), *others.items():
        attempt.skip((_stretch(lines, line) for line in dropped), reason)
    attempt.change((line[0].start, line[0].start, " " * 40) for line in sifter.wrapped)  # indented, they go on
    return bool(sifter.dropped or others or remarks or sifter.wrapped)


def _stretch(lines: Lines, line: Line) -> Span:
    """With its number, if it has one."""
    start = lines.source.line_starts[line[0].line - 1]
    label = re.fullmatch(r"[^/*]{0,20}|\s*\*\s*", lines.source.text[start : line[0].start])
    return Span(start if label else line[0].start, line[-1].end)


class _Sifter:
    def __init__(self, attempt: Attempt, lines: Lines) -> None:
        self.attempt, self.lines, self.words = attempt, lines, Vocabulary(lines)
        self.rules: list[list[Line]] = []
        self.dropped: list[Line] = []
        self.doubted: list[Line] = []
        self.open = False  # nothing was skipped since the last rule's last line
        self.depth = 0
        self.in_sets = False
        self.wrapped: list[Line] = []
        self.sizes = [lines.head_size(line, lines.arrow) for line in lines.lines]
        self.sure = list(map(lines.is_sure, lines.lines))
        ends = Counter(line[-1].mark for line, sure in zip(lines.lines, [*self.sure[1:], False], strict=True) if sure)
        self.closing = next(
            (mark for mark in ";." if ends[mark] * 2 > ends.total()), lines.lines[-1][-1].mark if not ends else ""
        )

    def sort(self) -> None:
        for index, line in enumerate(self.lines.lines):
            if line[0].kind is Kind.DIRECTIVE and line[0].text != "%prec":
                self.open = False
            elif self._is_in_sets(index, line):
                self.dropped.append(line)
                self.open = False
            elif self.sizes[index] and self._is_rule(index, line):
                self.rules.append([line])
                self.open, self.depth = True, _depth(line)
            elif self.rules and self._continues(index, line):
                self.rules[-1].append(line)
                self.open, self.depth = True, self.depth + _depth(line)
            elif self._is_wrapped(index, line):
                self.rules[-1].append(line)
                self.wrapped.append(line)
            elif not self._is_slip(index, line):
                self.dropped.append(line)
                self.doubted += [line] * self._is_doubtful(index, line)
                self.open = False

    def _is_in_sets(self, index: int, line: Line) -> bool:
        """Under a heading such as `FIRST sets`, the lines have arrows but are no rules."""
        if not self._has_arrow(line) or line[-1] is line[self._has_arrow(line) - 1]:
            self.in_sets = len(line) < 5 and names_sets(self.words, line)
            return False
        body = line[self._has_arrow(line) :]
        self.in_sets &= not self.words.named_heads(body) and all(x.mark != "|" for x in body)
        return self.in_sets

    def _touches(self, index: int) -> bool:
        """Whether no blank line parts this line from the one before."""
        lines = self.lines
        between = lines.source.text[lines.lines[index - 1][-1].end : lines.lines[index][0].start] if index else "\n\n"
        return not re.search(r"\n[^\S\n]*\n", between)

    def _follows_rule(self, index: int) -> bool:
        return self.open and self._touches(index)

    def _precedes_rule(self, index: int) -> bool:
        return index + 1 < len(self.sure) and self.sure[index + 1] and self._touches(index + 1)

    def _is_rule(self, index: int, line: Line) -> bool:
        words, size = self.words, self.sizes[index]
        arrow, name, body = line[size].mark, " ".join(x.text for x in line[:size]), line[size + 1 :]
        if self.sure[index]:
            return arrow in STRONG_ARROWS or line[0].kind is Kind.ANGLE or self._is_weak_rule(index, name, body)
        derives = arrow in ("⇒", "⟹") or (arrow != "=" and any(x.mark == arrow for x in body))
        if self.lines.stacked or name.isdigit() or derives:
            return False
        if arrow in STRONG_ARROWS:
            return words.is_formal(body) or words.is_used(name) or self._follows_rule(index) or not words.is_prose(body)
        if self._follows_rule(index) and self.lines.column(line[0]) > self.lines.margin(self.rules[-1][0][0]):
            return False  # it goes on with that one, as `x := e` would
        is_sample = words.angled and line[0].kind is Kind.WORD and len(name) < 3  # such as `A = B + C`
        return not is_sample and self._is_odd_rule(index, name, body)

    def _is_weak_rule(self, index: int, name: str, body: Line) -> bool:
        """It has the file's arrow, but that is one such as `:`, which prose has too."""
        words, (line, *below) = self.words, self.lines.lines[index : index + 2]
        if below and below[0][0].mark == "|" and self._touches(index + 1):
            return True
        # `Grammar:` heads a rule of its own only if a right side stands below it.
        rule_below = bool(below) and self.sure[index + 1]
        bodiless = rule_below or (below and below[0][0].line != line[0].line + 1)
        if not body and not self.rules and bodiless and TITLE.fullmatch(name):
            return False
        if name not in words.uses and len(words.heads) > 2 and is_heading(words, name, body, self.closing):
            return False
        if words.is_used(name) or len(words.heads) == 1 or words.is_formal(body):
            return True
        if self.rules and not self.open and self._touches(index) and line[-1].mark == ";" != self.closing:
            return False  # a statement of a sample program
        return not (words.is_prose(body, own=1) or words.is_wording(body, 5)) if body else not rule_below

    def _is_odd_rule(self, index: int, name: str, body: Line) -> bool:
        """It has a weak arrow that is not the file's."""
        words = self.words
        needed, formal = words.is_used(name) and name not in words.heads, words.is_formal(body)
        if needed and {"NP", "VP"} <= words.heads:
            return True  # the lexicon
        if self._follows_rule(index):
            return needed or name in words.heads or (formal and not lists_symbols(words, body))
        if not self.rules:
            return formal and not (TITLE.fullmatch(name) or lists_symbols(words, body)) and self._precedes_rule(index)
        barred = sum(x.mark == "|" for x in body) * 3 >= len(body)
        return needed and (barred or not words.is_prose(body)) and (formal or len(body) == 1)

    def _continues(self, index: int, line: Line) -> bool:
        rule, first, words = self.rules[-1], line[0], self.words
        head, last = rule[0][0], rule[-1][-1]
        if first.mark in CLOSERS and self.open and self.depth > 0:
            return True
        if first.mark in ("|", self.lines.arrow):
            ruler = all(x.mark in ("|", "-", "+", "=") for x in line) and len(line) > 6
            row = line[-1].mark == "|" and len(line) > 1  # of a table
            signs = all(x.mark for x in line) and at(line, 1).mark == "|"  # as in a list of operators
            return not ruler and (self.open or not (row or signs or words.is_prose(line, own=1)))
        between = self.attempt.source.slice(self.attempt.plain.in_file(Span(last.end, first.start)))
        if not self.open or re.search(r"\\end\{|```", between) or self._is_text(index, line):
            return False
        ends_file = len(line) == 1 and index + 1 == len(self.sure) and not self.lines.column(first)
        if ends_file and first.text == self.rules[0][0][0].text:
            return False  # the start symbol, named at the end
        closed = last.mark == self.closing != "" and self.lines.quotes
        formal = words.is_formal(line)
        bare = (
            not re.match(r"[^\n]*/\*", between)  # which would say that it is empty
            and len(rule) == 1
            and len(rule[0]) == self.lines.head_size(rule[0], self.lines.arrow) + 1
        )
        indented = self.lines.column(first) > self.lines.margin(head)
        if closed and (words.is_prose(line) or not self._touches(index)):
            return False
        if first.mark in (";", ".") or last.mark in ("|", ",") or (self.closing and self.lines.quotes and not closed):
            return self._touches(index) or formal or not (words.is_prose(line) or self._has_arrow(line))
        if self._touches(index):
            return indented or self.lines.stacked or ((bare or self.depth > 0) and (formal or not words.is_prose(line)))
        aligned = self.lines.column(first) >= self.lines.column(rule[0][1]) or (indented and self.lines.quotes)
        stacked = len(rule[0]) == 2 and indented  # each alternative on a line of its own
        return (
            (stacked or ((aligned or (bare and (indented or "\\begin" in between))) and formal))
            and not words.is_prose(line)
            and not self._has_arrow(line)
        )

    def _is_text(self, index: int, line: Line) -> bool:
        """A heading, a sentence or some working. Under a stack of alternatives, a line in step with them is none."""
        words, rule = self.words, self.rules[-1]
        if len(line) == 2 and line[1].mark in (":", "：") and self._precedes_rule(index):
            return not (words.is_used(line[0].text) or line[0].text.islower())
        stacked = len(rule) > 2 and len(rule[0]) == 2 and rule[-1][0].mark != "|" and self._touches(index)
        in_step = stacked and self.lines.column(line[0]) == self.lines.column(rule[-1][0]) > 0 and len(line) < 8
        return is_working(words, line) or (words.is_sentence(line) and not in_step)

    def _is_wrapped(self, index: int, line: Line) -> bool:
        words = self.words
        if not (self.rules and self._follows_rule(index) and self.lines.is_wrapped(self.rules[-1][-1], line)):
            return False
        known = (
            all(not x.is_name or x.text in words.heads or words.is_used(x.text) for x in line[1:])
            and line[-1].kind is not Kind.FAULT
        )
        named = words.named_heads(line) or line[-1].kind is Kind.QUOTED
        return bool(
            named
            and not words.lacks_rule(line[0])
            and not is_working(words, line)
            and (known or not words.is_prose(line))
            and (len(line) > 1 or line[0].kind is not Kind.WORD or self._precedes_rule(index))
        )

    def _has_arrow(self, line: Line) -> int:
        """The length of what stands before it, plus one."""
        return next((n + 1 for n, x in enumerate(line) if x.mark in STRONG_ARROWS or x.mark == self.lines.arrow), 0)

    def _is_slip(self, index: int, line: Line) -> bool:
        """Whether the line can only be a rule with a fault."""
        words, first = self.words, line[0]
        beside = self._follows_rule(index) or self._precedes_rule(index)
        if line[-1].kind is Kind.FAULT and re.search("->|→|::=", self.lines.source.slice(line[-1].span)):
            return len(line) < 3 and beside  # the fault has swallowed the arrow
        if self.sizes[index] or is_working(words, line):
            return False
        if place := self._has_arrow(line):
            left = line[: place - 1]
            if place == len(line) > 2 and not line[-1].spaced:
                return False  # as in <END,->
            if len(left) > 4 or words.is_prose(line) or any(x.mark in (*BRACKETS, ":", ",") for x in left):
                return False
            known = [x for x in left if x.is_name and (words.is_used(x.text) or words.named_heads([x]))]
            return (beside and len(left) < 3) or len(known) == sum(x.is_name for x in left) > 0
        barred = any(x.mark == "|" for x in without_double_bars(line[1:]))
        if words.lacks_rule(first) and len(line) > 1 and (barred or not words.is_prose(line)):
            keyword = first.kind is Kind.WORD and first.text.isalpha() and first.text.islower()  # it may begin a sample
            return self._follows_rule(index) or barred or (bool(self.rules and words.named_heads(line)) and not keyword)
        if words.is_prose(line) or words.is_wording(line, 3) or len(line) < 2 or lists_symbols(words, line):
            return False
        wedged = self._follows_rule(index) and self._precedes_rule(index)
        return (beside and barred) or (wedged and bool(words.named_heads(line))) or (
            self._follows_rule(index) and first.text in words.heads
        )  # fmt: skip

    def _is_doubtful(self, index: int, line: Line) -> bool:
        words = self.words
        if words.is_sentence(line) or is_ruler(line):
            return False
        ruled = self.sure[index] or (self.sizes[index] and words.named_heads(line[1:]))
        if ruled and sum(x.kind is Kind.QUOTED for x in line) > 1:
            return True
        if len(line) == 1 and line[0].mark in ("...", "…", "⋮"):
            return self._follows_rule(index)
        if any(x.mark in STRONG_ARROWS or x.mark == "|" for x in line):
            return not words.is_prose(line) or words.could_be_head(line[0])
        if not self.rules:
            named = len(words.named_heads(line))
            headless = 2 < named < len(words.heads) / 2 and line[0].is_name and all(x.mark != "," for x in line)
            headless &= not words.is_prose(line)
            return len(line) > 1 and (headless or words.lacks_rule(line[0])) and not lists_symbols(words, line)
        known = any(x.is_name and (words.is_used(x.text) or x.text in words.heads) for x in line)
        return (self._follows_rule(index) and known) or (
            words.could_be_head(line[0])
            and len(line) > 1
            and (not self.sizes[index] or line[0].text not in words.heads)
        )


def _depth(line: Line) -> int:
    return sum((x.mark in BRACKETS) - (x.mark in CLOSERS) for x in line)
