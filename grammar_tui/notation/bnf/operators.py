"""Gives each piece of punctuation its part, operator or terminal, under the chosen dialect."""

import re
from itertools import pairwise

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source
from grammar_tui.notation.bnf.habits.brackets import (
    list_names,
    literal_brackets,
    plain_brackets,
    plain_kinds,
    spelled_brackets,
)
from grammar_tui.notation.bnf.habits.dialect import OPERATORS, Dialect
from grammar_tui.notation.bnf.lexeme import BRACKETS, CLOSERS, POSTFIX, Kind, Lexeme, RawRule, at
from grammar_tui.notation.bnf.scan.charclass import class_regex

_JOINED = re.compile(r"<<=|>>=|===|!==|<=>|[-+*/%&^|<>=!:~]=|<<|>>|<>|\+\+|--|\*\*|&&|\|\||<-|//|.", re.DOTALL)
_SOLO = frozenset("()[]{},;")
_SOMETHING = re.compile(r"(?i)\b(?:any|all|every|except)\b")
_NOTHING = re.compile(r"(?i)empty|nothing|epsilon|eps\b|ε|λ|null|none|blank")


class Operators:
    """Rewrites each right side so that every remaining MARK is an operator."""

    def __init__(self, source: Source, rules: list[RawRule], dialect: Dialect) -> None:
        self.source = source
        self.dialect = dialect
        self.defined = {rule.head.text for rule in rules}
        self.phrased = any(" " in name for name in self.defined)
        lexemes = [x for rule in rules for x in rule.body]
        self.quoted = {x.text for x in lexemes if x.kind is Kind.QUOTED}
        self.words = {b.text for a, b in pairwise(lexemes) if b.kind is Kind.WORD and len(b.text) > 2 and a.mark != "["}
        self.plain = plain_kinds(rules)
        self.lists = list_names(rules) if dialect.loose else set()
        self.punctuates = any(x.mark in (";", "=", ",", ":=", "+", "-") for rule in rules for x in rule.body)
        self.has_patterns = any(x.kind is Kind.PATTERN for x in lexemes)
        self.brackets_are_classes = dialect.ebnf and not dialect.iso and self._is_w3c(rules, lexemes)

    def apply(self, rule: RawRule) -> None:
        if len(rule.body) == 1 and rule.body[0].mark in (*BRACKETS, *CLOSERS):  # a rule that names a bracket
            rule.body[0].become(Kind.TERMINAL)
        for a, bar, b in zip(rule.body, rule.body[1:], rule.body[2:], strict=False):
            if bar.mark == "|" and BRACKETS.get(a.mark) == b.mark:  # two of a list of signs
                a.become(Kind.TERMINAL)
                b.become(Kind.TERMINAL)
        for index in (
            list(spelled_brackets(rule, self.quoted, self.defined))
            if self.dialect.ebnf and not self.dialect.stated
            else ()
        ):
            rule.body[index].become(Kind.TERMINAL)
        if self.dialect.loose:
            self._loosen(rule)
        body = rule.body
        if self.brackets_are_classes:
            body = self._classes(body)
        if self.dialect.iso:
            body = self._iso(body)
        if self.dialect.ebnf:
            body = self._counts(body)
            comment = rule.comment
            describes = comment and (comment.text[1:2] == "*" or _SOMETHING.search(comment.text))
            if not body and comment and describes and not _NOTHING.search(comment.text):
                body = [comment.through(comment, Kind.PROSE, comment.text)]
        rule.body = self._terminals(body)

    def _loosen(self, rule: RawRule) -> None:
        hollow = (n for n, x in enumerate(rule.body) if BRACKETS.get(x.mark) == at(rule.body, n + 1).mark)
        for index in {
            *plain_brackets(rule, self.plain),
            *(n + side for n in hollow for side in (0, 1)),
            *(literal_brackets(rule, self.lists) if self.punctuates else ()),
        }:
            rule.body[index].become(Kind.TERMINAL)

    def _is_w3c(self, rules: list[RawRule], lexemes: list[Lexeme]) -> bool:
        """Whether `[eE]` is a class: the file has other classes or `?`, and no plain option."""
        if not (self.has_patterns or any(x.mark == "?" for x in lexemes)):
            return False
        for rule in rules:
            for index, lexeme in enumerate(rule.body):
                if lexeme.mark == "[" and self._class_end(rule.body, index) is None:
                    return False
        return self.has_patterns or rules[0].arrow.mark == "::="

    def _class_end(self, body: list[Lexeme], start: int) -> int | None:
        for index in range(start + 1, len(body)):
            lexeme = body[index]
            if lexeme.spaced or lexeme.kind in (Kind.QUOTED, Kind.ANGLE) or lexeme.text in self.defined:
                return None
            if lexeme.mark == "]":
                last = body[index - 1].text
                word = index == start + 2 and (
                    last in self.words or (re.fullmatch("[a-z]{4,}|[A-Z_]{3,}", last) and not self.quoted)
                )
                choice = index > start + 3 and all(x.mark == "|" for x in body[start + 2 : index : 2])
                return index if index > start + 1 and not (word or choice) else None
        return None

    def _classes(self, body: list[Lexeme]) -> list[Lexeme]:
        result, index = [], 0
        while index < len(body):
            lexeme = body[index]
            if lexeme.mark == "[" and (end := self._class_end(body, index)):
                try:
                    regex = class_regex(self.source.text[lexeme.end : body[end].start])
                except ValueError as fault:
                    raise SourceError(self.source, lexeme.span, str(fault)) from None
                lexeme, index = lexeme.through(body[end], Kind.PATTERN, regex), end
            result.append(lexeme)
            index += 1
        return result

    def _iso(self, body: list[Lexeme]) -> list[Lexeme]:
        """Join the words of a name, and spell ISO's second brackets and bars the usual way."""
        result: list[Lexeme] = []
        index = 0
        while index < len(body):
            lexeme, end = body[index], index
            while lexeme.kind is Kind.WORD and at(body, end + 1).kind is Kind.WORD:
                end += 1
            words = [word.text for word in body[index : end + 1]]
            pair = lexeme.mark + at(body, index + 1).mark
            # Where no left side has a blank, a comma is missing.
            one_name = not self.defined.issuperset(words) if self.phrased else self.defined.isdisjoint(words)
            one_name &= not any("_" in word for word in words)
            one_name &= not all(len(word) == 1 for word in words) and len(set(words)) == len(words)
            if end > index and (" ".join(words) in self.defined or one_name):
                result.append(lexeme.through(body[end], Kind.WORD, " ".join(words)))
            elif pair in ("(/", "/)", "(:", ":)"):
                end += 1
                result.append(lexeme.through(body[end], Kind.MARK, "[]{}"[("(/", "/)", "(:", ":)").index(pair)]))
            elif lexeme.mark in ("/", "!") and at(body, index - 1).mark not in BRACKETS:
                result.append(lexeme.through(lexeme, Kind.MARK, "|"))
            else:
                result += body[index : end + 1]
            index = end + 1
        return result

    def _counts(self, body: list[Lexeme]) -> list[Lexeme]:
        result: list[Lexeme] = []
        index = 0
        while index < len(body):
            lexeme, after = body[index], at(body, index + 1)
            bounds = re.compile(r"\{(\d{1,9}(?:, ?\d{0,9})?)\}").match(self.source.text, lexeme.start)
            number = lexeme.kind is Kind.WORD and re.fullmatch("[0-9]{1,9}", lexeme.text)
            if number and after.mark == "*" and at(body, index + 2).starts_operand and self.quoted:
                result.append(lexeme.through(after, Kind.COUNT, lexeme.text))
                index += 1
            elif lexeme.mark == "{" and bounds and not lexeme.spaced and at(body, index - 1).ends_operand:
                while at(body, index + 1).start in range(lexeme.end, bounds.end()):
                    index += 1
                result.append(lexeme.through(body[index], Kind.BOUNDS, bounds[1]))
            else:
                result.append(lexeme)
            index += 1
        return result

    def _is_operator(self, body: list[Lexeme], index: int) -> bool:
        mark, before, after = body[index].mark, at(body, index - 1), at(body, index + 1)
        if mark == "|":
            return not self._is_or(body, index) and not self._is_or(body, index - 1)
        if mark in POSTFIX and before.kind is Kind.PATTERN and not body[index].spaced:
            return True
        if not self.dialect.ebnf or (mark in OPERATORS and mark not in self.dialect.signs):
            return False
        follows_operand = before.ends_operand or before.mark in POSTFIX or before.kind is Kind.BOUNDS
        if mark in POSTFIX:
            doubled = (before.mark == mark and not body[index].spaced) or (after.mark == mark and not after.spaced)
            if doubled and not (self.quoted and self.dialect.strict):
                return False  # `++` or `**`
            if self.dialect.strict:
                listed = before.mark in ("(", "|") and after.mark in ("|", ")") and before.mark + after.mark != "()"
                return follows_operand or not (listed or (not self.quoted and "|" in (before.mark, after.mark)))
            between = after.starts_operand and after.spaced == body[index].spaced and before.is_atom
            between &= after.text not in CLOSERS or after.kind is Kind.QUOTED
            return follows_operand and not between
        if mark == "-":
            if before.mark == "}" and not after.starts_operand:
                body[index].become(Kind.MARK, "+")  # ISO's `{ x }-` leaves out the empty string
                return True
            excepts = self.dialect.strict and (self.quoted or self.has_patterns)
            return bool(excepts and follows_operand and after.starts_operand)
        return mark in BRACKETS or mark in CLOSERS or (mark == "," and self.dialect.iso)

    def _is_or(self, body: list[Lexeme], index: int) -> bool:
        """Whether `||` or `|=` begins here as a terminal."""
        bar, second, after = at(body, index), at(body, index + 1), at(body, index + 2)
        if bar.mark != "|" or second.spaced or self.dialect.strict or index < 0:
            return False
        if not index:
            return second.mark == "|" and after.spaced
        if second.mark == "=":
            return bar.spaced and after.spaced
        return second.mark == "|" and after.spaced == bar.spaced and (index + 2 < len(body) or bar.spaced)

    def _terminals(self, body: list[Lexeme]) -> list[Lexeme]:
        operator = [bool(x.mark) and self._is_operator(body, i) for i, x in enumerate(body)]
        loose = [x.kind is Kind.TERMINAL or (bool(x.mark) and not op) for x, op in zip(body, operator, strict=True)]
        result: list[Lexeme] = []
        index = 0
        while index < len(body):
            end = index + 1
            if loose[index]:
                while (
                    end < len(body)
                    and loose[end]
                    and not body[end].spaced
                    and _SOLO.isdisjoint((body[index].text, body[end].text))
                ):
                    end += 1
                alone = body[index].spaced and at(body, end).spaced
                result += _join(body[index:end], alone)
            elif body[index].mark != ",":
                result.append(body[index])
            index = end
        return result


def _join(run: list[Lexeme], alone: bool) -> list[Lexeme]:
    """Touching punctuation is one terminal when spaces surround it, or when it is a known sign."""
    text = "".join(x.text for x in run)
    if alone or len(run) == 1:
        return [run[0].through(run[-1], Kind.TERMINAL, text)]
    result, index, offset = [], 0, 0
    while index < len(run):
        match = _JOINED.match(text, offset)
        last, joined = index, run[index].text
        while match and len(joined) < len(match[0]):
            last += 1
            joined += run[last].text
        result.append(run[index].through(run[last], Kind.TERMINAL, joined))
        index, offset = last + 1, offset + len(joined)
    return result
