"""Carries a rewrite of a grammar back into its file, leaving all else as it is.

A rule that still has an alternative's span takes that alternative's place, or at least its action.
The result is a proposal: callers read it back before they trust it.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from grammar_tui.model.grammar import Grammar, Helper, Rule
from grammar_tui.model.source import NOWHERE, Span
from grammar_tui.notation.yacc.code import braces_end, references, renumbered

_GAP = r"(?>(?:\s|/\*[\s\S]*?\*/|//[^\n]*)*)"
_NAME = r"""(?:'(?>(?:\\.|[^'\n])*)'|"(?>(?:\\.|[^"\n])*)"|[^\s|;{]+)"""
_YACC_TAIL = re.compile(
    rf"{_GAP}(?:%(?:prec|dprec|merge|expect|expect-rr)\s*{_NAME}|%empty|\[[-.\w ]+\]|=?\s*(?P<code>\{{))"
)
_PREC = re.compile(rf"\s*%prec\s*{_NAME}")
_COMMENT = re.compile(r"""'[^'\n]*'|"[^"\n]*"|(/\*[\s\S]*?\*/|\(\*[\s\S]*?\*\)|(?://|#(?= ))[^\n]*)""")
_ARROW = re.compile(r"[^\n]{0,12}?(::==?|-->|->|:=|=>|[→⟶⇒:=])|\s*(:)")


class Edit(NamedTuple):
    start: int
    end: int
    text: str


class Rewrite(NamedTuple):
    text: str
    renumbered: bool  # some action's `$n` was changed, to mean the same symbol
    stranded: list[int]  # the lines of actions that use the value of a symbol that is gone


def applied(text: str, edits: Iterable[Edit]) -> str:
    pieces, position = [], 0
    for start, end, new in sorted(edits, key=lambda edit: edit[:2]):
        pieces += [text[position:start], new]
        position = max(position, end)
    return "".join([*pieces, text[position:]])


class Editor:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar, self.text = grammar, grammar.source.text
        self.slots: dict[str, dict[Span, list[Rule]]] = {}
        for rule in sorted(grammar.rules[1:], key=lambda rule: rule.span):
            if not grammar.symbols[rule.lhs].helper:
                self.slots.setdefault(grammar.names[rule.lhs], {}).setdefault(rule.span, []).append(rule)
        self._by_span = {span: rules[0] for slots in self.slots.values() for span, rules in slots.items()}
        self._renumbered, self._stranded = False, set[int]()
        gaps = (
            self.text[a.end : b.start]
            for r in grammar.rules[1:]
            for a, b in zip(r.rhs_spans, r.rhs_spans[1:], strict=False)
        )
        self.space = ", " if grammar.notation == "ebnf" and any(gap.strip() == "," for gap in gaps) else " "
        self.empty = {"yacc": "%empty", "lark": ""}.get(grammar.notation, "ε")
        self.compact = any(found.code == "compact" for found in grammar.diagnostics)

    def extent(self, span: Span) -> tuple[int, int, int]:
        """Where an alternative begins, where its symbols end, and where its action or %prec ends."""
        text, (start, end) = self.text, span
        if self.grammar.notation == "lark":
            before = re.search(r"[(\[][(\[ ]*\Z", text[max(start - 40, 0) : start])
            start -= len(before[0]) if before else 0
            alias = re.search(r"\s*->\s*\w+\Z", text[start:end])
            if alias:
                return start, start + alias.start(), end
            closers = re.compile(r"(?: *[)\]])*").match(text, end)
            end = closers.end() if closers else end
            return start, end, end
        if self.grammar.notation != "yacc":
            prec = _PREC.match(text, end)
            return start, end, prec.end() if prec else end
        last = end
        while match := _YACC_TAIL.match(text, last):
            last = braces_end(self.grammar.source, match.end() - 1) if match["code"] else match.end()
        return start, end, last

    def tail(self, span: Span) -> str:
        _, end, last = self.extent(span) if span != NOWHERE else (0, 0, 0)
        return self.text[end:last]

    def has_code(self, name: str) -> bool:
        return any(map(self.has_action, self.slots.get(name, ())))

    def has_action(self, span: Span) -> bool:
        return bool(re.search(r"\{\s*[^\s}]", self.tail(span)))

    def set_prec(self, rule: Rule, name: str) -> Edit:
        _, end, last = self.extent(rule.span)
        old = _PREC.search(self.text, end, last)
        return Edit(*(old.span() if old else (end, end)), f" %prec {name}")

    def declare(self, lines: list[str], loosest: bool) -> Edit:
        """Add precedence declarations, below or above all that there are."""
        text, declared = self.text, [precedence.span for precedence in self.grammar.precedences]
        if declared and loosest:
            at = text.rfind("\n", 0, text.rfind("%", 0, min(declared).start)) + 1
        elif declared:
            at = text.find("\n", max(declared).end) + 1 or len(text)
        elif self.grammar.notation == "yacc" and (marks := self._section_marks()):
            at = marks[-1]
        else:
            at = text.rfind("\n", 0, min(self.grammar.symbols[n].span for n in self.grammar.nonterminals).start) + 1
        return Edit(at, at, "\n" * (text[at - 1 : at] not in "\n") + "".join(f"{line}\n" for line in lines))

    def _section_marks(self) -> list[int]:
        first = min(span.start for slots in self.slots.values() for span in slots)
        return [match.start() for match in re.finditer(r"(?m)^%%", self.text[:first])]

    def _body(self, grammar: Grammar, rule: Rule) -> str:
        pieces = []
        for symbol, span in zip(rule.rhs, rule.rhs_spans, strict=True):
            known = grammar.symbols[symbol]
            word = known.spelling
            if known.helper is Helper.ACTION:
                word = self._action(self.text[slice(*known.span)], grammar, rule)
            elif known.helper and grammar.notation == "lark":
                word = word.rstrip("*+") + "+"  # Lark's helper never is empty
            elif grammar.notation == "yacc" and span != NOWHERE and self.text[slice(*span)] in (known.name, word):
                reference = re.compile(r"\s*\[[-.\w ]+\]").match(self.text, span.end)
                word = self.text[span.start : reference.end() if reference and span.end < rule.span.end else span.end]
            pieces.append(word)
        tail = self._action(self.tail(rule.span), grammar, rule)
        if not rule.prec and grammar.notation in ("bnf", "ebnf"):
            tail = ""
        return (self.space.join(pieces) or self.empty) + re.sub(r"\A\s*%empty", "", tail)

    def _action(self, code: str, grammar: Grammar, rule: Rule) -> str:
        """The code of the rule's old place, with its references following their symbols."""
        old = self._by_span.get(rule.span)
        if old is None or not grammar.like_bison or ("$" not in code and "@" not in code):
            return code
        positions = {}
        for index, span in enumerate(old.rhs_spans):
            name = self.grammar.names[old.rhs[index]]
            places = [n for n, at in enumerate(rule.rhs_spans) if at == span and grammar.names[rule.rhs[n]] == name]
            if not places and len(rule.rhs) == len(old.rhs) and rule.rhs_spans[index] == NOWHERE:
                places = [index]  # a new level in place of the old symbol
            if len(places) == 1:
                positions[index + 1] = places[0] + 1
        lost = {self.grammar.names[symbol] for symbol in old.rhs} - {grammar.names[symbol] for symbol in rule.rhs}
        with suppress(KeyError):
            if lost.isdisjoint(references(code)):
                moved = renumbered(code, positions)
                self._renumbered |= moved != code
                return moved
        self._stranded.add(self.grammar.line_of(old))
        return code

    def _comments(self, start: int, end: int) -> str:
        """Those of a stretch that is replaced, to be put back beside it."""
        found = [match[1] for match in _COMMENT.finditer(self.text, start, end) if match[1]]
        return "".join(f" {comment}" + "\n " * (comment[1] != "*") for comment in found)

    def _separator(self, start: int) -> str:
        line = self.text[self.text.rfind("\n", 0, start) + 1 : start]
        if bar := re.fullmatch(r"(\s*)[|:]?\s*", line):
            return f"\n{bar[1]}| "
        return "\n  | " if self.grammar.notation == "yacc" else " | "

    def rewrite(self, new: Grammar) -> Rewrite:
        self._renumbered, self._stranded = False, set()
        edits: list[Edit] = []
        old_names, anchor = self.grammar.names, next(iter(self.slots))
        additions: dict[str, list[int]] = {}
        for number in new.nonterminals:
            name = new.names[number]
            if name in self.slots:
                anchor = name
            elif not new.symbols[number].helper:
                additions.setdefault(anchor, []).append(number)
        surviving = {rule.span for rule in new.rules}
        for name, slots in self.slots.items():
            rules = new.rules_of[new.by_name[name]] if name in new.by_name else []
            placed: dict[Span, list[Rule]] = {span: [] for span in slots}
            for rule in rules:
                placed.setdefault(rule.span if rule.span in slots else NOWHERE, []).append(rule)
            homeless = placed.pop(NOWHERE, [])
            placed[next((span for span in slots if not placed[span]), list(slots)[-1])] += homeless
            alive = False
            for span, old in slots.items():
                same = [[old_names[s] for s in r.rhs] for r in old] == [
                    [new.names[s] for s in r.rhs] for r in placed[span]
                ]
                start, end, last = self.extent(span)
                first = not self._bar_before(start)
                alive &= not first
                if not placed[span]:
                    edits.append(self._deletion(name, span, alive, moved=span in surviving))
                elif not same or self.compact:
                    bodies = self._separator(start).join(self._body(new, rule) for rule in placed[span])
                    actions = any(self.grammar.symbols[s].helper is Helper.ACTION for r in old for s in r.rhs)
                    comments = "" if actions else self._comments(start, end)
                    edits.append(Edit(start, last, " " * (start == end) + bodies + comments))
                alive |= bool(placed[span])
            if name in additions:
                edits += self._definitions(new, name, additions[name])
        text = applied(self.text, map(self._without_blank_line, edits))
        return Rewrite(text, self._renumbered, sorted(self._stranded))

    def _bar_before(self, start: int) -> re.Match[str] | None:
        return re.compile(r"\|(?:\s|/\*(?:(?!\*/)[\s\S])*\*/)*\Z").search(self.text, max(start - 300, 0), start)

    def _deletion(self, name: str, span: Span, after_another: bool, moved: bool) -> Edit:
        start, end, last = self.extent(span)
        comments = self._comments(start, end)
        if self.has_action(span) and not moved:  # the user's code must not be lost
            comments = "".join(f"\n// {line}" for line in self.text[start:last].split("\n"))
            comments += "" if after_another and self.text[last : last + 1] == "\n" else "\n"
        if after_another and (bar := self._bar_before(start)):
            kept = self.text[: bar.start()].rstrip()
            if re.search("#|//", kept[kept.rfind("\n") + 1 :]):
                kept = self.text[: bar.start()].rstrip(" \t")
            return Edit(len(kept), last, self._comments(bar.start(), start) + comments)
        if bar := re.compile(rf"(?:{_GAP}|\s*#[^\n]*\s*)\| ?").match(self.text, last):
            return Edit(start, bar.end(), (comments + self._comments(last, bar.end())).lstrip(" "))
        # The last alternative of its definition, so the definition goes.
        spelling = self.grammar.symbols[self.grammar.by_name[name]].spelling
        head = self.text.rfind(spelling, 0, self._definition_start(name, span))
        end = self._definition_end(last)
        line = self.text.rfind("\n", 0, head) + 1
        whole = not re.search(r"[^\W\d]", self.text[line:head]) and self.text[end : end + 1] == "\n"
        return Edit(line if whole else head, end + whole, comments)

    def _definition_start(self, name: str, span: Span) -> int:
        starts = [self.extent(other)[0] for other in self.slots[name] if other <= span]
        return next((start for start in reversed(starts) if not self._bar_before(start)), starts[0])

    def _definition_end(self, last: int) -> int:
        closing = re.compile(rf"{_GAP}[;.]" if self.grammar.notation != "lark" else "(?!)").match(self.text, last)
        return closing.end() if closing else last

    def _definitions(self, new: Grammar, anchor: str, numbers: list[int]) -> list[Edit]:
        """New nonterminals go after the one that they were made from, in its style."""
        symbol, text = self.grammar.symbols[self.grammar.by_name[anchor]], self.text
        last = self.extent(list(self.slots[anchor])[-1])[2]
        end = self._definition_end(last)
        found = _ARROW.match(text, symbol.span.end)
        arrow = f" {found[1] or found[2] if found else '->'} "
        closing = f" {text[end - 1]}" if end > last else ""
        separator = " | "
        if self.grammar.notation in ("yacc", "lark"):
            arrow, separator = ": ", "\n  | "
        if self.grammar.notation == "yacc":
            arrow, closing = ":\n    ", "\n  ;"
        rest = re.compile(r"[ \t]*(?:(?://|#)[^\n]*|/\*[^\n]*?\*/[ \t]*)?(?=\n|\Z)").match(text, end)
        bodies = {n: separator.join(self._body(new, rule) for rule in new.rules_of[n]) for n in numbers}
        definitions = [f"\n{new.symbols[n].spelling}{arrow}{body}{closing}" for n, body in bodies.items()]
        at = rest.end() if rest else end
        edits = [Edit(at, at, "".join(definitions))]
        typed = re.search(rf"%(?:type|nterm)\s*(<[^%]*?>)[^%<]*?(?<![\w.]){re.escape(anchor)}(?![\w.])", text)
        if typed and (marks := self._section_marks()):
            edits.append(Edit(marks[-1], marks[-1], f"%type {typed[1]} {' '.join(new.names[n] for n in numbers)}\n"))
        return edits

    def _without_blank_line(self, edit: Edit) -> Edit:
        blank = not edit.text and self.text[edit.start - 1 : edit.start] == "\n" == self.text[edit.end : edit.end + 1]
        return edit._replace(end=edit.end + blank)
