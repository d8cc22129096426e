"""A PLY or SLY module as a lexer: the first rule that matches wins, however short its match."""

import ast
import re
from collections.abc import Callable
from functools import cached_property

from grammar_tui.lexing.lexer import IGNORED, Lexer, LexPattern, LexRule, Offer, Setting, ordered_pattern
from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.lexing.watchdog import Watch
from grammar_tui.model.diagnostics import Diagnostic, warning
from grammar_tui.model.source import NOWHERE, Source
from grammar_tui.notation.python.lexers.cutting import Cutting, Modes
from grammar_tui.notation.python.lexers.rules import Rules


class PythonLexer(Lexer):
    exact = splits_words = True

    def __init__(self, setting: Setting, rules: Rules, afresh: Callable[[], Rules]) -> None:
        """Actions may change their module's variables, so each text is cut by rules that are read `afresh`."""
        super().__init__(setting)
        self.rules, self._afresh, self._modes = rules, afresh, Modes()
        symbols = [(terminal, self.grammar.symbols[terminal]) for terminal in self.grammar.terminals]
        self.kinds = {name: t for t, symbol in symbols for name in (*symbol.aliases, symbol.name)}
        self.kinds.update((s.pattern.value, t) for t, s in symbols if s.pattern and s.name[0] in "'\"")
        for state in rules.states.values():
            for rule in state.rules:
                rule.regex  # noqa: B018  (a faulty pattern is reported now)
        self._note_filter()
        self.notes += rules.doubts

    def _note_filter(self) -> None:
        """Such as one that turns indentation into tokens."""
        tree = self.rules.tree
        for node in ast.walk(tree.root) if "yield" in tree.source.text or "def token" in tree.source.text else ():
            if isinstance(node, ast.FunctionDef) and "token" in tree.source.slice(tree.span(node)):
                signs = (ast.Yield, ast.If) if node.name in ("token", "tokenize") else ast.Yield
                if any(isinstance(inner, signs) for inner in ast.walk(node)):
                    words = f"{node.name} ({tree.place(node)}) may add or drop tokens, and is not followed."
                    self.notes.append(words)
                    return

    def warnings(self) -> list[Diagnostic]:
        own = self.grammar.source
        return [
            warning("run-time", words, place.tree.span(place.node) if place and place.tree.source == own else NOWHERE)
            for words, place in self.rules.doubts.items()
        ]

    def cut(self, source: Source) -> Tokens:
        rules = self._afresh()
        tokens = Cutting(rules, self.kinds, self._modes, source).run()
        tokens.notes = list(dict.fromkeys([*self.notes, *rules.doubts, *tokens.notes]))
        return tokens

    @cached_property
    def _spare(self) -> Rules:
        return self._afresh()

    @property
    def _ignoring(self) -> LexRule:
        return LexRule("the characters of ignore" if self.rules.is_sly else "the characters of t_ignore")

    def in_order(self) -> list[LexPattern]:
        state = self.rules.states[self.rules.start]
        rules = [(IGNORED, re.compile(re.escape(character)), self._ignoring) for character in state.ignore]
        rules += [(IGNORED if r.ignored else self.kinds.get(r.token, UNKNOWN), r.regex, r.shown) for r in state.rules]
        rules += [
            (self.kinds.get(c, UNKNOWN), re.compile(re.escape(c)), LexRule(f'"{c}"')) for c in sorted(state.literals)
        ]
        return [ordered_pattern(*rule) for rule in rules]

    def remedy(self, loser: Offer, winner: Offer, text: str) -> str:
        if winner.rule == self._ignoring:
            return f"Take {text[0]!r} out of {'ignore' if self.rules.is_sly else 't_ignore'}"
        if min(loser.kind, winner.kind) <= 0 or not loser.rule.source:
            return ""
        ours, theirs = (self.grammar.names[offer.kind] for offer in (loser, winner))
        if text.isidentifier() and loser.rule.pattern.replace(r"\b", "") == f"/{text}/" and winner.end >= loser.end:
            if self.rules.is_sly:
                return f"In place of that rule, write {theirs}[{text!r}] = {ours} below {theirs}"
            return f"In place of that rule, let a function t_{theirs} set t.type = {ours!r} where t.value is {text!r}"
        return (
            f"Move {ours} above {theirs}"
            if self.rules.is_sly
            else f"Make t_{ours} a function that is tried before t_{theirs}"
        )

    def offers(self, text: str, position: int, watch: Watch, mode: int = 0) -> list[Offer]:
        cutting, found = Cutting(self._spare, self.kinds, self._modes, Source("", text)), []
        cutting.mode = mode
        state, first = cutting.state, text[position : position + 1]
        if first and first in state.ignore:
            return [Offer(position + 1, IGNORED, self._ignoring, mode)]
        for rule in state.rules:
            if (match := watch.match(rule.regex, text, position)) and match.end() > position:
                cutting.mode = mode
                kind, end = cutting.outcome(state, rule, match)
                found += [Offer(end, kind, rule.shown, cutting.mode)] * (end > position)
        if first in state.literals:
            found.append(Offer(position + 1, self.kinds.get(first, UNKNOWN), LexRule(f'"{first}"'), mode))
        return found

    def why_lost(self, loser: Offer, winner: Offer) -> str:
        if self.rules.is_sly:
            return "SLY takes the first rule that matches, in the order of the class, and literals last"
        return "PLY takes the first rule that matches: functions by line, then strings by falling length, then literals"
