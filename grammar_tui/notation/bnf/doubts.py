"""Looks over the rules as read, and warns at each place where an author would hardly mean that.

The guesses cannot foresee every habit. What they miss mostly leaves a trace among the terminals.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby, islice, pairwise

from grammar_tui.model.diagnostics import Diagnostic, warning
from grammar_tui.model.words import shorten, visible
from grammar_tui.notation.bnf.attempt import MOST_WARNINGS, Attempt
from grammar_tui.notation.bnf.finding.prose import SMALL_WORDS
from grammar_tui.notation.bnf.habits.empty import EMPTY_SIGNS, as_answer
from grammar_tui.notation.bnf.lexeme import POSTFIX, STRONG_ARROWS, Kind, Lexeme, RawRule, at, between_bars

_REGEX = re.compile(r"\[\w-\w.*\]|\[\^.+\]|^\.[*+]$|^\\[^\w\\\s]+$")


def find_doubts(attempt: Attempt, rules: list[RawRule]) -> None:
    survey = _Survey(rules)
    terminals = survey.quoted, survey.signs, survey.wording, survey.glued, survey.namesakes, survey.attributes
    operators = survey.groups, survey.commas, survey.bars, survey.empties
    for check in (*terminals, *operators, survey.wraps, survey.returns, survey.arrows):
        attempt.diagnostics += islice(check(), MOST_WARNINGS)
    attempt.diagnostics += islice(_strange(attempt, rules), MOST_WARNINGS)


def _doubt(lexeme: Lexeme, message: str) -> Diagnostic:
    return warning("notation", message.replace("THIS", shorten(visible(lexeme.text), 30), 1), lexeme.span)


class _Survey:
    def __init__(self, rules: list[RawRule]) -> None:
        self.rules = rules
        self.heads = {rule.head.text for rule in rules}
        self.lexemes = [x for rule in rules for x in rule.body]
        self.uses = Counter(x.text for x in self.lexemes if x.kind is not Kind.QUOTED)
        self.firsts = list({(x.kind, x.text): x for x in reversed(self.lexemes)}.values())
        self.firsts.sort(key=lambda x: x.start)
        parts = (part for rule in rules for part in between_bars(rule.body))
        self.alone = {id(part[0]) for part in parts if len(part) == 1}  # those that are a whole alternative
        self.beside: dict[int, set[str]] = defaultdict(set)  # the names on each line
        for x in (x for rule in rules for x in (rule.head, *rule.body) if x.is_name):
            self.beside[x.line].add(x.text)
        self.has_empty = any(x.kind is Kind.EMPTY for x in self.firsts)

    def quoted(self) -> Iterator[Diagnostic]:
        """Quotes make a terminal, also of what was meant otherwise."""
        tags = any(x.text.startswith("</") for x in self.firsts)
        for x in (x for x in self.firsts if x.kind is Kind.QUOTED):
            names = {*re.findall(r"<([^<>]+)>", x.text), *(x.text.split() if x.text != x.text.strip() else ())}
            tag = re.fullmatch(r"<\S+>", x.text) and (tags or x.text[1:-1] in self.beside[x.line])
            holds_name = not self.heads.isdisjoint(names) and not (tag or x.text[0].isalnum())
            holds_name |= x.text[0] + x.text[-1] in ("{}", "[]") and x.text[1:-1] in self.heads
            if x.text.lower() in EMPTY_SIGNS and not self.has_empty and id(x) in self.alone:
                yield _doubt(x, "the quotes make THIS a terminal; without them it is the empty string")
            elif " | " in x.text.strip() or holds_name:
                yield _doubt(x, "the quotes make one terminal of THIS; is a quote missing, or meant as a terminal?")
            elif _REGEX.search(x.text):
                yield _doubt(x, "the quotes make THIS plain text; for a regular expression, write /…/")
            elif len(x.text.split()) > 7:
                yield _doubt(x, "THIS is read as a terminal, although it looks like prose")

    def signs(self) -> Iterator[Diagnostic]:
        bare = [x for x in self.firsts if x.kind is Kind.TERMINAL]
        quoted = sum(x.kind is Kind.QUOTED and not x.text.isalnum() for x in self.firsts)
        varargs = {id(b) for a, b in pairwise(self.lexemes) if a.text == "," and b.text == "..."} if bare else set()
        for x in bare:
            if x.text in ("...", "…", "⋯", "..") and (id(x) in self.alone or (x.text != ".." and id(x) not in varargs)):
                yield _doubt(x, "it is not clear what these dots stand for, so they are a terminal")
            elif len(bare) == 1 and x.text == ";" and not quoted and len(self.firsts) - len(self.heads) > 15:
                yield _doubt(x, "THIS is read as a terminal, although the file names its others")
            elif quoted > max(2 * len(bare), 3):
                yield _doubt(x, "THIS is read as a terminal, although the file quotes its others")
            elif x.text in ("//", "<--") and not any(y.text == "/" for y in bare):
                yield _doubt(x, f"THIS is read as a terminal; --comment '{x.text}' reads a comment")
            elif x.text[0] == "\\" and at(self.lexemes, self.lexemes.index(x) + 1).start == x.end:
                yield _doubt(x, "this backslash is read as a terminal, and escapes nothing")

    def wording(self) -> Iterator[Diagnostic]:
        """Several bare words in a row that the grammar has nowhere else."""
        marked = sum(x.kind is Kind.QUOTED and x.text.isalpha() for x in self.firsts)
        quotes = marked > sum(self._is_rare(x) for x in self.firsts) / 2 and marked > 2
        found = []
        for rule in self.rules:
            for rare, group in groupby(rule.body, self._is_rare):
                run = list(group) if rare else []
                small = any(x.text in SMALL_WORDS and len(x.text) > 1 for x in run)
                if sum(len(x.text) > 1 for x in run) >= (2 if quotes else 3 if small else 6):
                    found.append(run[0].through(run[-1], Kind.WORD, " ".join(x.text for x in run)))
        for words in found if len(found) * 4 <= len(self.rules) else ():  # else it is a grammar of such words
            yield _doubt(words, "THIS is read as several terminals; for one, or for prose, use quotes or a comment")

    def _is_rare(self, x: Lexeme) -> bool:
        word = x.kind is Kind.WORD and x.text not in self.heads and x.text.isalpha() and not x.text.isupper()
        return word and (self.uses[x.text] < 3 or x.text in SMALL_WORDS)

    def glued(self) -> Iterator[Diagnostic]:
        """`0num` or `E_E`, which has no rule and is made of names that have one."""
        for x in (x for x in self.firsts if x.kind is Kind.WORD and x.text not in self.heads):
            parts = x.text.split("_")
            repeats = len(parts) == 2 and parts[0] == parts[1] and parts[0] in self.heads
            letters = len(x.text) < 5 and not x.text.islower() and self.heads.issuperset(x.text)
            if repeats or letters or (x.text[0].isdigit() and x.text[1:] in self.heads):
                yield _doubt(x, "THIS is read as one terminal; for several symbols, put blanks between them")

    def namesakes(self) -> Iterator[Diagnostic]:
        """A bare `expr` where the nonterminal is `<expr>`. A keyword shows by opening that rule."""
        angled = {rule.head.text for rule in self.rules if rule.head.kind is Kind.ANGLE}
        angled -= {
            rule.head.text
            for rule in self.rules
            if any(x.kind is Kind.WORD and x.text == rule.head.text for x in rule.body)
        }
        for x in self.firsts if any(x.kind is Kind.ANGLE for x in self.firsts) else ():
            if x.kind is Kind.WORD and x.text in angled and id(x) not in self.alone:
                yield _doubt(x, f"THIS is read as a terminal; the nonterminal is written <{visible(x.text)}>")

    def attributes(self) -> Iterator[Diagnostic]:
        """`E.val = …`, without the braces of an action."""
        for rule in self.rules:
            for name, dot, field, sign in zip(rule.body, rule.body[1:], rule.body[2:], rule.body[3:], strict=False):
                tight = dot.text == "." and not (dot.spaced or field.spaced) and sign.text in ("=", ":=")
                if (
                    tight
                    and name.text in self.heads
                    and field.is_name
                    and field.text not in self.heads
                    and self.uses[field.text] < 9
                    and field.text != "id"
                ):
                    yield _doubt(name, "this is read as symbols; a semantic action goes in braces")

    def bars(self) -> Iterator[Diagnostic]:
        """An empty alternative without a word, in a file that has one for it."""
        extended = any(x.mark in ("{", "*") for x in self.firsts)
        for rule in self.rules:
            for before, bar in pairwise([rule.arrow, *rule.body] if self.has_empty else []):
                opens = before is rule.arrow or before.mark == "|"
                if bar.mark == "|" and opens and before.line == bar.line and bar.end > bar.start:
                    yield _doubt(bar, "this bar makes an empty alternative; for a terminal, write '|'")
            first, bars = at(rule.body, 0), sum(x.mark == "|" for x in rule.body)
            if first.mark == "|" and first.line == rule.arrow.line and bars > 3 and rule.arrow.mark != ":":
                yield _doubt(first, "this bar makes an empty alternative; for a terminal, write '|'")
            last = at(rule.body, len(rule.body) - 1)
            if last.mark == "|" and last.end > last.start and (self.has_empty or extended):
                yield _doubt(last, "this last bar makes an empty alternative")

    def wraps(self) -> Iterator[Diagnostic]:
        """A line that goes on with an alternative, and looks like one of its own, or like a rule."""
        for rule in self.rules:
            opening = at(rule.body, 0)
            for index, (before, x) in enumerate(pairwise(rule.body), 1):
                if before.mark == "|":
                    opening = x
                elif x.line > before.line and x.is_atom and before.is_atom:
                    listed = opening is before and at(rule.body, index + 1).mark == "|"  # single words on both lines
                    if x.text == opening.text or before.kind is Kind.EMPTY or listed:
                        yield _doubt(x, "this line is read as going on with the one above; is a | missing?")
                    elif at(rule.body, index + 1).text in STRONG_ARROWS and rule.body[index + 1].kind is Kind.TERMINAL:
                        yield _doubt(x, "this line is read as going on with the one above; a rule is not indented so")

    def groups(self) -> Iterator[Diagnostic]:
        """Parentheses around one name do nothing as operators, so where other signs are bare they may be terminals."""
        for rule in self.rules if any(x.kind is Kind.TERMINAL for x in self.firsts) else ():
            for n, (a, name, b) in enumerate(zip(rule.body, rule.body[1:], rule.body[2:], strict=False)):
                if a.mark + b.mark == "()" and name.is_name and at(rule.body, n + 3).mark not in POSTFIX:
                    yield _doubt(a, "these parentheses only group; for terminals, write '(' and ')'")

    def commas(self) -> Iterator[Diagnostic]:
        for sign, comma in pairwise(self.lexemes):
            if sign.mark in ("+", "*") and comma.kind is Kind.TERMINAL and comma.text == "," and not comma.spaced:
                yield _doubt(
                    comma, "this comma is read as following the list; for commas between its items, write x ( , x )*"
                )

    def empties(self) -> Iterator[Diagnostic]:
        """A terminal that is often a word for ε."""
        for x in (x for x in self.firsts if x.kind is Kind.WORD and x.text not in self.heads):
            if x.text.lower() == "epsilon":
                yield _doubt(x, "THIS is read as a terminal, since it stands among other symbols")
        words = {"lambda", "none", "NONE", *(() if self.has_empty else "E")} - self.heads
        bases = (x for rule in filter(_is_list, self.rules) for x in rule.body if id(x) in self.alone)
        blanks = sum(x.text == " " for x in self.lexemes if id(x) not in self.alone)
        for x in {x.text: x for x in bases}.values():
            if x.kind is Kind.WORD and x.text in words:
                yield _doubt(x, f"THIS is read as a terminal; --empty {_argument(x.text)} reads it as ε")
            elif x.kind is Kind.QUOTED and x.text == " " and not (self.has_empty or blanks):
                yield _doubt(x, "the quotes make a terminal of this blank; for the empty string, write ε")

    def arrows(self) -> Iterator[Diagnostic]:
        """`x := 5` in a file of `->` is more often a line of a sample."""
        usual = Counter(rule.arrow.mark for rule in self.rules).most_common(1)[0][0]
        for rule in self.rules if usual in STRONG_ARROWS else ():
            formal = any(x.mark == "|" or x.kind is Kind.PATTERN or x.text in self.heads for x in rule.body)
            if rule.arrow.mark in ("=", ":", ":=") and rule.head.kind is Kind.WORD and not formal:
                yield _doubt(rule.head, f"this is read as a rule for THIS, although the others have {usual}")

    def returns(self) -> Iterator[Diagnostic]:
        """A left side that comes back, in a file that gives nearly every other one a single rule."""
        again = [b for a, b in pairwise(self.rules) if a.head.text != b.head.text]
        first = {rule.head.text: rule for rule in reversed(self.rules)}
        again = [rule for rule in again if first[rule.head.text] is not rule]
        if (len(self.rules) - len(first)) * 5 <= len(first) and len(first) > 7:
            for rule in again:
                line = first[rule.head.text].head.line
                yield _doubt(
                    rule.head, f"THIS already has a rule on line {line}, and these alternatives are added to it"
                )


def _argument(word: str) -> str:
    return word if as_answer(word) == word else f'"{as_answer(word)}"'


def _is_list(rule: RawRule) -> bool:
    """Whether it names itself, has few alternatives, and is no exercise in single letters."""
    return (
        len(rule.head.text) > 1
        and any(x.text == rule.head.text for x in rule.body)
        and sum(x.mark == "|" for x in rule.body) < 3
    )


def _strange(attempt: Attempt, rules: list[RawRule]) -> Iterator[Diagnostic]:
    spans = set(attempt.strange)
    for lexeme in (x for rule in rules for x in rule.body if x.span in spans) if spans else ():
        yield warning("notation", f"\\{lexeme.text} is not known, and is read as a name", lexeme.span)
