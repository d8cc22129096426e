"""How an ABNF file is edited."""

from functools import cached_property

from grammar_tui.model.grammar import Grammar, Helper
from grammar_tui.model.source import Span
from grammar_tui.notation.abnf.reader import File
from grammar_tui.notation.abnf.scanner import scan_line
from grammar_tui.notation.editing.outline import CannotEdit, Definition, Edit, Written, line_start
from grammar_tui.notation.editing.syntax import Report, Syntax


class AbnfSyntax(Syntax):
    empty = '""'
    line_comment = ";"

    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        self.file = File(grammar.source)

    @cached_property
    def definitions(self) -> list[Definition]:
        names = {one.key: one.head.text for one in reversed(self.file.definitions)}
        return [
            Definition(names[one.key], one.span, one.head.span, [Written(c.opener, c.span) for c in one.choices])
            for one in self.file.definitions
        ]

    @cached_property
    def all_comments(self) -> list[Span]:
        return self.file.comments

    def end_of(self, definition: Definition) -> int:
        """With the comment beside it."""
        rest = scan_line(self.text, definition.span.end)
        return rest[0].span.end if rest else definition.span.end

    def own_edits(self, new: Grammar, report: Report) -> list[Edit] | None:
        if self.file.layout.is_document and any(reason == "repeated rule" for _, reason in self.file.skipped):
            raise CannotEdit("this document gives some rules twice; edit a file with just its rules")
        return None

    def helper(self, new: Grammar, symbol: int, depth: int) -> str:
        """As it was written, unless its rules have changed."""
        old, queue = self.grammar, [symbol]
        for inner in queue:
            before = old.by_name.get(new.names[inner])
            if before is None or _bodies(old, before) != _bodies(new, inner):
                return super().helper(new, symbol, depth) or self.empty
            queue += {s for rule in new.rules_of[inner] for s in rule.rhs if new.symbols[s].helper} - {*queue}
        return new.symbols[symbol].spelling

    def bracketed(self, choices: list[str], kind: Helper) -> str:
        inside = " / ".join(choices)
        if kind is Helper.OPTION:
            return f"[{inside}]"
        count = {Helper.STAR: "*", Helper.PLUS: "1*"}.get(kind, "")
        bare = len(scan_line(inside, 0)) == 1 or (len(choices) == 1 and not count)
        return count + (inside if bare else f"({inside})")

    def _indent(self, at: int) -> str:
        return self.text[line_start(self.text, at) : at]

    def separator(self, definition: Definition) -> str:
        indents = (self._indent(written.opener.start) for written in definition.alternatives[1:])
        return next((f"\n{indent}/ " for indent in indents if indent.isspace()), " / ")

    def definition(self, new: Grammar, symbol: int, bodies: list[str], like: Definition) -> str:
        return f"{self._indent(like.span.start)}{new.symbols[symbol].spelling} = {' / '.join(bodies)}"


def _bodies(grammar: Grammar, symbol: int) -> list[list[str]]:
    return sorted([grammar.names[used] for used in rule.rhs] for rule in grammar.rules_of[symbol])
