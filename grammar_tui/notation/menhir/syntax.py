"""Parses the declarations, and the rules in either syntax."""

from collections.abc import Callable
from functools import lru_cache

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import shorten, visible
from grammar_tui.notation.cursor import Word
from grammar_tui.notation.menhir.scanner import scan
from grammar_tui.notation.menhir.tree import SIGNS, Actual, Branch, Declaration, Definition, File, Producer

MAX_NESTING = 50  # of arguments and signs, which bounds all recursion over them
LEVELS = ("%left", "%right", "%nonassoc")
_DECLARATIONS = ("%token", "%start", "%type", *LEVELS, "%parameter", "%attribute", "%on_error_reduce")
_SYMBOL = ("name", "alias")


@lru_cache(4)
def parse_file(source: Source) -> File:
    return _Parser(source).file()


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source, self.at, self.depth = source, 0, 0
        self.tokens, self.comments = scan(source)
        self.tokens += self.tokens[-1:] * 2  # to look ahead at

    def peek(self, ahead: int = 0) -> Word:
        return self.tokens[self.at + ahead]

    @property
    def last(self) -> Span:
        return self.tokens[self.at - 1].span

    def take(self, *wanted: str) -> Word | None:
        """The next token, if it is of such a kind or is such a directive."""
        token = self.tokens[self.at]
        if (token.text if token.kind == "directive" else token.kind) not in wanted:
            return None
        self.at += 1
        return token

    def need(self, what: str, *wanted: str) -> Word:
        if token := self.take(*wanted):
            return token
        token = self.peek()
        found = "the end of the rules" if token.kind == "end" else visible(shorten(token.text.split("\n")[0], 30))
        raise SourceError(self.source, token.span, f"expected {what}, but found {found}")

    def file(self) -> File:
        declarations = []
        while not (mark := self.take("%%")):
            if not self.take("header", ";"):
                declarations.append(self.declaration())
        definitions = []
        while self.peek().kind != "end":
            if not self.take(";"):
                definitions.append(self.definition())
        if not definitions:
            raise SourceError(self.source, mark.span, "no rules follow the %%")
        return File(declarations, mark.span.start, definitions, self.comments)

    def declaration(self) -> Declaration:
        directive = self.need("a declaration such as %token, or the %% before the rules", *_DECLARATIONS)
        kind, items = self.take("type"), []
        while self.peek().kind in _SYMBOL and self.peek(1).kind not in (":", ":="):
            items.append(self.actual(self.old_branches))
            self.take(",")
        return Declaration(directive, Span(directive.span.start, self.last.end), kind, items)

    def definition(self) -> Definition:
        start, flags = self.peek().span.start, set()
        while flag := self.take("%inline", "%public"):
            flags.add(flag.text)
        name = self.need("the name of a rule", "name")
        if modern := name.text == "let":
            name = self.need("the name of a rule", "name")
        parameters = []
        if self.take("("):
            while not self.take(")"):
                parameters.append(self.need("the name of a parameter, or )", "name"))
                self.take(",")
        sign = self.need(":= or ==", ":=", "==") if modern else self.need(f"a colon after {name.text}", ":")
        branches = self.new_branches() if modern else self.old_branches()
        self.take(";")
        inline, span = "%inline" in flags or sign.kind == "==", Span(start, self.last.end)
        return Definition(name, span, parameters, branches, inline, "%public" in flags, sign if modern else None)

    def _deeper(self, token: Word) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise SourceError(self.source, token.span, f"this is nested deeper than the limit of {MAX_NESTING}")

    def actual(self, branches: Callable[[], list[Branch]]) -> Actual:
        head, depth = self.need("a symbol", *_SYMBOL), self.depth
        found = Actual(head, head.span)
        if bracket := self.take("("):
            self._deeper(bracket)
            while not self.take(")"):
                found.arguments.append(self._argument(branches))
                if self.peek().kind != ")":
                    self.need("a comma or )", ",")
            found.span = Span(head.span.start, self.last.end)
        while sign := self.take(*SIGNS):
            self._deeper(sign)
            found = Actual(sign, Span(head.span.start, sign.span.end), [found])
        self.depth = depth
        return found

    def _argument(self, branches: Callable[[], list[Branch]]) -> Actual:
        first, found = self.peek(), branches()
        if len(found) == len(found[0].producers) == 1 and not found[0].action:
            return found[0].producers[0].actual
        return Actual(first, Span(first.span.start, self.last.end), branches=found)

    def _open(self) -> Branch:
        return Branch(self.last, self.peek().span, [])

    def _prec(self, branch: Branch) -> None:
        if directive := self.take("%prec"):
            if branch.prec:
                raise SourceError(self.source, directive.span, "a rule can have only one %prec")
            branch.prec = self.need("a token after %prec", *_SYMBOL)

    def _close(self, branch: Branch) -> Branch:
        branch.extent = Span(min(branch.extent.start, self.last.end), self.last.end)
        return branch

    def old_branches(self) -> list[Branch]:
        self.take("|")
        done: list[Branch] = []
        group: list[Branch] = []
        while True:
            branch = self._open()
            while self.peek().kind in _SYMBOL and self.peek(1).kind != ":":
                pattern = self.peek().span if self.peek(1).kind == "=" else None
                self.at += 2 * bool(pattern)
                branch.producers.append(Producer(self.actual(self.old_branches), pattern))
                while self.take(";"):
                    continue
            self._prec(branch)
            group.append(branch)
            if self.peek().kind == "|":
                self._close(branch)
            elif self.depth and self.peek().kind in ",)" and not done and _is_bare(group):
                return [self._close(branch)]
            else:
                action = self.need("an action, such as { () }", "action")
                own = branch.prec
                self._prec(branch)
                self._close(branch)
                for member in group:  # a %prec after the action is for them all
                    member.action, member.shares = action, len(group) > 1
                    member.prec = member.prec or (None if own else branch.prec)
                done += group
                group = []
            if not self.take("|"):
                return done

    def new_branches(self) -> list[Branch]:
        self.take("|")
        found = [self._sequence()]
        while self.take("|"):
            found.append(self._sequence())
        return found

    def _sequence(self) -> Branch:
        branch = self._open()
        while self.peek().kind not in ("action", "type") and self.peek().text != "%prec":
            pattern = self._pattern()
            branch.producers.append(Producer(self.actual(self.new_branches), pattern))
            if not (self.need("a semicolon", ";") if pattern else self.take(";")):
                return self._close(branch)
        self._prec(branch)
        branch.action = self.need("an action, such as { () }", "action", "type")
        self._prec(branch)
        return self._close(branch)

    def _pattern(self) -> Span | None:
        start = self.peek().span.start
        if self.peek().kind not in "(~" and self.peek(1).kind != "=":
            return None
        while self.take("name", "~", "(", ")", ","):
            continue
        span = Span(start, self.last.end)
        self.need("= after the pattern", "=")
        return span


def _is_bare(group: list[Branch]) -> bool:
    """Whether it is just a symbol, and no anonymous rule."""
    return len(group) == len(group[0].producers) == 1 and not group[0].prec and not group[0].producers[0].pattern
