"""How an ANTLR file is edited.

A rule with labels, options or code is never rewritten in place, since programs use them. Nor is one whose order gives
its operators their precedence, which no table knows of.
"""

import re
from dataclasses import replace
from functools import cached_property

from grammar_tui.model.draft import fresh_name
from grammar_tui.model.grammar import Grammar, Helper, Rule, Symbol
from grammar_tui.model.source import Span
from grammar_tui.notation import writing
from grammar_tui.notation.antlr.syntax import tree
from grammar_tui.notation.antlr.syntax.reader import read_file
from grammar_tui.notation.editing.outline import CannotEdit, Definition, Edit, Written, applied
from grammar_tui.notation.editing.syntax import Report, Syntax
from grammar_tui.notation.files.pasting import as_read

_GAP = re.compile(r"(?s)(?>(?:\s++|//[^\n]*+|/\*.*?\*/)*)")
_COMMENT = re.compile(r"(?s)'(?>(?:\\.|[^'\\\n])*)'|(?P<comment>//[^\n]*+|/\*.*?(?:\*/|\Z))")
_KEYWORDS = ("import", "fragment", "lexer", "parser", "grammar", "returns", "locals", "throws", "catch", "finally")


def _parser_rules(grammar: Grammar) -> list[tree.Rule]:
    return [rule for rule in read_file(replace(grammar.source, text=as_read(grammar))).rules if not rule.is_token]


def _is_plain(rule: tree.Rule) -> bool:
    elements = tree.elements_in(rule.alternatives)
    adorned = any(element.label or element.options or isinstance(element.atom, tree.Code) for element in elements)
    return not (adorned or rule.code or any(one.label or one.options for one in rule.alternatives))


def _ranks_operators(rules: list[Rule]) -> bool:
    return all(any(rule.rhs[side] == (rule.lhs,) for rule in rules) for side in (slice(1), slice(-1, None)))


class AntlrSyntax(Syntax):
    empty = "/* empty */"
    free_layout = True

    @cached_property
    def rules(self) -> list[tree.Rule]:
        return _parser_rules(self.grammar)

    @cached_property
    def definitions(self) -> list[Definition]:
        if not self.rules:
            raise CannotEdit("the file defines no parser rule of its own")
        return [Definition(rule.name, rule.span, rule.name_span, self._alternatives(rule)) for rule in self.rules]

    def _alternatives(self, rule: tree.Rule) -> list[Written]:
        found, after = [], rule.body.start
        for one in rule.alternatives:
            found.append(Written(Span(after - 1, after), one.whole))
            gap = _GAP.match(self.text, max(one.whole.end, after))
            after = gap.end() + 1 if gap else after
        return found

    @cached_property
    def all_comments(self) -> list[Span]:
        found = (match for rule in self.rules for match in _COMMENT.finditer(self.text, *rule.span))
        return [Span(*match.span()) for match in found if match["comment"]]

    def complaints(self) -> list[str]:
        return [found.message for found in self.grammar.diagnostics if found.code in ("left-recursion", "cycle")]

    def word(self, symbol: Symbol, span: Span) -> str:
        """A token keeps the way in which it was written, by name or as a literal."""
        text = self.text[slice(*span)]
        is_literal = symbol.pattern and text in (symbol.label, f"'{symbol.pattern.value}'")
        return text if is_literal else symbol.spelling

    def helper(self, new: Grammar, symbol: int, depth: int) -> str:
        made = new.symbols[symbol]
        if made.helper is Helper.SET and len(new.rules_of[symbol]) == len(self._old_rules(made.name)):
            return made.spelling
        text = super().helper(new, symbol, depth)
        return text + "?" * (made.lazy and text[-1:] in ("?", "*", "+"))

    def _old_rules(self, name: str) -> list[Rule]:
        return self.grammar.rules_of[self.grammar.by_name[name]] if name in self.grammar.by_name else []

    def body(self, new: Grammar, rule: Rule, report: Report) -> str:
        origin = self.origin(rule.span)
        self._insist_on_plain({new.names[rule.lhs], origin[0].name if origin else ""})
        return super().body(new, rule, report)

    def check(self, new: Grammar, report: Report) -> None:
        kept = {rule.span for rule in new.rules}
        self._insist_on_plain({self.grammar.names[rule.lhs] for rule in self.grammar.rules if rule.span not in kept})

    @cached_property
    def _adorned(self) -> set[str]:
        return {rule.name for rule in self.rules if not _is_plain(rule)}

    def _insist_on_plain(self, names: set[str]) -> None:
        if adorned := names & self._adorned:
            raise CannotEdit(f"{min(adorned)} has labels, options or code, which a rewrite would lose")
        if ranked := [name for name in sorted(names) if _ranks_operators(self._old_rules(name))]:
            raise CannotEdit(f"ANTLR groups {ranked[0]} by the order of its alternatives, which a rewrite could change")

    def definition(self, new: Grammar, symbol: int, bodies: list[str], like: Definition) -> str:
        return "\n" + _definition(new.symbols[symbol].spelling, bodies)


def _definition(name: str, bodies: list[str]) -> str:
    return f"{name}\n    : " + "\n    | ".join(bodies) + "\n    ;"


def write_antlr(grammar: Grammar, notes: list[str]) -> str:
    """The file with its parser rules written anew, without their labels and code. The lexer stays."""
    words = {terminal: grammar.names[terminal] for terminal in grammar.terminals}
    taken = {*_KEYWORDS, "mode", *words.values()}
    for number in grammar.nonterminals:
        name = grammar.names[number]
        name = name if name.isidentifier() else writing.identifier(name)
        words[number] = fresh_name(name if name[0].islower() else f"r{name}", taken, "_")

    def body(rule: Rule) -> str:
        return "<assoc=right> " * rule.to_right + (" ".join(words[symbol] for symbol in rule.rhs) or "/* empty */")

    rules = writing.definitions(grammar, body, lambda lhs, bodies: _definition(words[lhs], bodies))
    new, text = "\n".join([*writing.comments("//", notes), *rules]).strip("\n"), grammar.source.text
    old = [rule.span for rule in _parser_rules(grammar)] or [Span(len(text), len(text))]
    edits = (Edit(*span, "" if index else new) for index, span in enumerate(old))
    return re.sub(r"\n{3,}", "\n\n", applied(text, edits))
