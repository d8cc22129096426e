"""A flex file made ready to cut text: its patterns, its actions, and the modes that they lead to."""

from pathlib import PurePath
from typing import NamedTuple

from grammar_tui.lexing.lexer import IGNORED, LexRule
from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.grammar import END, Grammar
from grammar_tui.model.words import shorten, visible
from grammar_tui.notation.flex.code.actions import Actions, Outcome, State
from grammar_tui.notation.flex.matching import ByteText, Patterns
from grammar_tui.notation.flex.reader import FlexFile


class Mode(NamedTuple):
    state: State
    new_line: bool  # only where some pattern asks, with ^


class Scanner:
    def __init__(self, file: FlexFile, grammar: Grammar, loose: bool) -> None:
        self.file, self.grammar, self.name = file, grammar, PurePath(file.source.name).name
        self.patterns, self.actions = Patterns(file), Actions(file, grammar, loose)
        self.rules = [LexRule(file.source.slice(rule.span), file.source, rule.span) for rule in file.rules]
        self.rules.append(LexRule("flex's default rule"))
        self.modes: list[Mode] = []
        self.starts: list[int] = []  # each mode's state of the automaton
        self._numbers: dict[Mode, int] = {}
        self.mode_of(self.actions.start, new_line=True)

    def mode_of(self, state: State, new_line: bool) -> int:
        mode = Mode(state, new_line and self.patterns.anchored)
        if mode not in self._numbers:
            start = self.patterns.start(state.condition, mode.new_line)
            self._numbers[mode] = len(self.modes)
            self.modes.append(mode)
            self.starts.append(start)
        return self._numbers[mode]

    def mode_after(self, outcome: Outcome, mode: int, text: str, start: int, end: int) -> int:
        """flex looks at the whole match, also where the action gives some of it back."""
        if outcome.closer:
            return self.mode_of(outcome.state, outcome.closer.mark == "\n")
        return self.mode_of(outcome.state, text[end - 1] == "\n" if end > start else self.modes[mode].new_line)

    def outcomes(self, rule: int, mode: int, text: str, start: int, end: int) -> tuple[Outcome, ...]:
        state = self.modes[mode].state
        if rule == self.patterns.default:
            return (Outcome(IGNORED if self.file.default_rule else UNKNOWN, state, complains=True),)
        return self.actions.of_match(rule, state, text, start, end)

    def is_plain(self, rule: int, mode: int) -> bool:
        """Whether the rule takes its whole match for one kind of token, whatever the text, and changes nothing."""
        if rule == self.patterns.default or self.patterns.anchored or self.patterns.has_tail(rule):
            return False
        state = self.modes[mode].state
        found = self.actions.general(rule, state)
        return found is not None and found[0].kind not in (END, UNKNOWN) and found[0] == Outcome(found[0].kind, state)

    def place(self, rule: int) -> str:
        return f"{self.name}:{self.file.source.line_of(self.rules[rule].span.start)}"

    def not_understood(self, rule: int, doubt: str) -> str:
        return f"{self.place(rule)}: in the action of {visible(shorten(self.rules[rule].pattern, 30))}, {doubt}."

    def doubts(self) -> list[str]:
        """What is not understood whatever the text."""
        found = [
            f"{self.name}:{self.file.source.line_of(span.start)}: the code before the first rule is left out."
            for span in self.file.entry
            if {"BEGIN", "return"}.intersection(self.actions.program.code.words(self.file.source.slice(span)))
        ]
        for number, rule in enumerate(self.file.rules):
            if doubt := self.actions.doubt(number, min(rule.conditions, default=0)):
                found.append(self.not_understood(number, doubt))
        return found


def reached(outcome: Outcome, text: ByteText, start: int, end: int) -> int | None:
    """Where the next match begins, or None if the action's loop never finds its closing mark."""
    end = max(start, min(end + outcome.extra, text.size))
    if not outcome.closer:
        return end
    closed = outcome.closer.end(text.data, end)
    return text.size if closed is None and outcome.closer.mark == "\n" else closed
