"""How a Lark file is edited. An alternative keeps its alias, and a new rule takes the modifiers of its source."""

import re
from functools import cached_property
from itertools import accumulate

from grammar_tui.model.grammar import Grammar, Helper, Rule, Symbol
from grammar_tui.model.source import Span
from grammar_tui.notation.editing.options import Body, folded
from grammar_tui.notation.editing.outline import CannotEdit, Definition, Edit, Written
from grammar_tui.notation.editing.syntax import Report, Syntax
from grammar_tui.notation.files.pasting import as_read

_GAP = r"(?>(?:\s++|(?://|\#)[^\n]*+)*)"
_HEAD = re.compile(
    r"(?m)[ \t]*+(?P<all>(?:%(?:extend|override)[ \t]++)?(?P<modifiers>[?!]*+)(?P<name>_?[a-z]\w*+)"
    r"[ \t]*+(?P<priority>\.[ \t]*+[-+]?\d++)?[ \t]*+:)"
)
_WORD = re.compile(
    rf"""(?P<comment>(?://|\#)[^\n]*+) | "(?>(?:\\.|[^"\\\n]++)*)" | /(?>(?:\\[\s\S]|[^/\\]++)*)/
    | (?P<blank>[ \t]++|\\[ ]*\n|\n(?={_GAP}\|)) | (?P<end>\n|\Z) | [\s\S]""",
    re.VERBOSE,
)
_QUOTED = re.compile(r""""(?>(?:\\.|[^"\\]++)*)"|/(?>(?:\\.|[^/\\]++)*)/""", re.DOTALL)
FEW_RULES = 6  # new ones are left a line each
_ALIAS = re.compile(r"\s*->\s*\w+\Z")


class LarkSyntax(Syntax):
    empty = ""
    has_priorities = True

    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        self.plain = as_read(grammar)
        self.found: list[Definition] = []
        self.remarks: list[Span] = []
        self.heads: dict[Span, re.Match[str]] = {}
        position = 0
        while position < len(self.plain):
            position = self._statement(position)

    def _statement(self, position: int) -> int:
        head = _HEAD.match(self.plain, position)
        opener = Span(head.end() - 1, head.end()) if head else Span(position, position)
        alternatives, depth = [Written(opener, Span(opener.end, opener.end))], 0
        for word in _WORD.finditer(self.plain, opener.end):
            if word.lastgroup == "end":
                break
            depth += (word[0] in ("(", "[", "{")) - (word[0] in (")", "]", "}"))
            opener, extent = alternatives[-1]
            if word.lastgroup == "comment":
                self.remarks.append(Span(*word.span()))
            elif word[0] == "|" and not depth:
                alternatives.append(Written(Span(*word.span()), Span(word.end(), word.end())))
            elif not word.lastgroup:
                start = extent.start if extent.start < extent.end else word.start()
                alternatives[-1] = Written(opener, Span(start, word.end()))
        if head:
            name = Span(*head.span("name"))
            self.heads[name] = head
            span = Span(head.start("all"), alternatives[-1].extent.end)
            self.found.append(Definition(head["name"], span, name, alternatives))
        return word.end()

    @cached_property
    def definitions(self) -> list[Definition]:
        if not self.found:
            raise CannotEdit("the file defines no rule of its own")
        return self.found

    @cached_property
    def all_comments(self) -> list[Span]:
        return self.remarks

    def is_empty(self, written: Written) -> bool:
        return not _ALIAS.sub("", self.plain[slice(*written.extent)])

    @cached_property
    def _as_written(self) -> dict[tuple[str, Span | None], str]:
        """A tree keeps `PLUS` and drops `"+"`, although both are one terminal. So each is spelled as it was."""
        grammar, found = self.grammar, dict[tuple[str, Span | None], str]()
        for rule in (rule for rule in grammar.rules[1:] if self.origin(rule.span) or grammar.symbols[rule.lhs].helper):
            for symbol, span in zip(rule.rhs, rule.rhs_spans, strict=True):
                text = self.plain[slice(*span)]
                if grammar.is_terminal(symbol) and re.fullmatch(r"""(?s)".*"i?|/.*/\w*|_?[A-Z]\w*""", text):
                    found[grammar.names[symbol], span] = text
                    found.setdefault((grammar.names[symbol], None), text)
        return found

    def word(self, symbol: Symbol, span: Span) -> str:
        written = self._as_written.get((symbol.name, span)) or self._as_written.get((symbol.name, None))
        if not written and re.match(r"\w+\.", symbol.spelling):
            raise CannotEdit(f"{symbol.label} has no name in this file")
        return written or symbol.spelling

    def bodies(self, new: Grammar, rules: list[Rule], report: Report) -> list[str]:
        """The expansions of one alternative are folded again, and keep its alias."""
        groups: dict[Span, list[Body]] = {}
        for rule in rules:
            placed = zip(rule.rhs, rule.rhs_spans, strict=True)
            groups.setdefault(rule.span, []).append(tuple((self.sequence(new, [s], [at]), at) for s, at in placed))
        found = []
        for span, group in groups.items():
            origin = self.origin(span)
            alias = _ALIAS.search(self.plain[slice(*origin[1].extent)]) if origin else None
            inlined = new.names[rules[0].lhs].startswith("_")  # such a rule may have no alias
            tail = f" {alias[0].strip()}" if alias and not inlined else ""
            group = folded(group, self._optional) if origin or len(group) > FEW_RULES else group
            found += [" ".join(text for text, _ in body) + tail for body in group]
        return found

    def _optional(self, words: list[str]) -> str:
        if len(words) == 1 and words[0].endswith("+"):
            return words[0][:-1] + "*"
        depths = list(accumulate((c == "(") - (c == ")") for c in _QUOTED.sub("x", words[0])))
        if len(words) == 1 and len(depths) > 1 and all(depths[:-1]):  # it is one group already
            return f"{words[0]}?"
        return self.bracketed([" ".join(words)], Helper.OPTION)

    def definition(self, new: Grammar, symbol: int, bodies: list[str], like: Definition) -> str:
        made = new.symbols[symbol]
        head = self.heads.get(made.span)
        modifiers, priority = (head["modifiers"], head["priority"] or "") if head else ("", "")
        return f"{modifiers}{made.spelling}{priority}: " + "\n  | ".join(bodies)

    def set_priority(self, symbol: Symbol, priority: int) -> Edit:
        heads = [self.heads[definition.head] for definition in self.definitions if definition.name == symbol.name]
        head = next((head for head in reversed(heads) if not head["all"].startswith("%extend")), None)
        if head is None:
            raise CannotEdit(f"{symbol.label} is not written out in this file")
        return Edit(head.end("name"), head.end("priority") if head["priority"] else head.end("name"), f".{priority}")
