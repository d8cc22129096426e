"""ANTLR's lexer: the longest match, on a tie the earliest rule, and then that rule's commands."""

from collections.abc import Iterator
from functools import cached_property, reduce
from typing import NamedTuple

from grammar_tui.lexing.lexer import IGNORED, Lexer, LexRule, Offer, Setting
from grammar_tui.lexing.tokens import UNKNOWN, Tokens, check_length
from grammar_tui.lexing.watchdog import Watch
from grammar_tui.model.diagnostics import Diagnostic
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source
from grammar_tui.model.words import shorten, visible
from grammar_tui.notation.antlr.lexer.automaton import MAX_THREADS, Automaton, Matcher
from grammar_tui.notation.antlr.lexer.doubts import Doubts, place
from grammar_tui.notation.antlr.lexer.network import Network
from grammar_tui.notation.antlr.syntax.family import Half, lexer_half
from grammar_tui.notation.antlr.syntax.reader import read_file
from grammar_tui.notation.antlr.syntax.tree import DEFAULT_MODE, EOF, PARSER_CHANNEL, Rule, option
from grammar_tui.notation.antlr.syntax.vocabulary import Vocabulary

MAX_STANDSTILL = 100  # matches of no text at one place
_STRIDE = 8_192  # characters between two reports


class Step(NamedTuple):
    """What a match comes to."""

    kind: int
    mode: int
    more: bool = False
    hidden: bool | None = None  # if it names a channel
    fault: str = ""


def file_lexer(source: Source, setting: Setting) -> Lexer:
    """For --lexer, with a grammar in any notation."""
    half = lexer_half(read_file(source), setting.grammar.settings.import_paths)
    return AntlrLexer(setting, half, Vocabulary((), {}, half.files), by_text=True)


class AntlrLexer(Lexer):
    """Our mode is a stack of ANTLR's, held as its top and the mode below."""

    exact = True

    def __init__(self, setting: Setting, half: Half, vocabulary: Vocabulary, by_text: bool = False) -> None:
        super().__init__(setting)
        self.half, self.vocabulary, self.by_text = half, vocabulary, by_text
        self.rules = [*vocabulary.implicit, *half.rules.values()]
        self.mode_names = list(dict.fromkeys([DEFAULT_MODE, *(m.text for file in half.files for m in file.modes)]))
        self.modes, self._numbers = [(0, -1)], {(0, -1): 0}
        self._steps: dict[tuple[int, int], Step] = {}
        self._automaton: Automaton | None = None
        self.doubts = Doubts(self.grammar, half, vocabulary)
        self.notes += self.doubts.notes()

    @cached_property
    def network(self) -> Network:
        caseless = option(self.half.root.options, "caseInsensitive")
        return Network(self.rules, caseless is not None and caseless.value == "true")

    @cached_property
    def rules_by_mode(self) -> list[list[int]]:
        found: dict[str, list[int]] = {name: [] for name in self.mode_names}
        for number, rule in enumerate(self.rules):
            found[rule.mode] += [] if rule.fragment else [number]
        return list(found.values())

    def automaton(self) -> Automaton:
        """A new one now and then, so that one text does not spend the budget of the next."""
        if self._automaton is None or self._automaton.work > MAX_THREADS // 2:
            self._automaton = Automaton(self.network, self.rules_by_mode)
        return self._automaton

    def warnings(self) -> list[Diagnostic]:
        from grammar_tui.notation.antlr.lexer.shadowing import losers

        shadowed = losers(Automaton(self.network, self.rules_by_mode), self.rules_by_mode)
        return [*self.doubts.about_code(), *self.doubts.about_losers(shadowed)]

    @cached_property
    def _terminals(self) -> dict[str, int]:
        symbols = [(terminal, self.grammar.symbols[terminal]) for terminal in self.grammar.terminals]
        spelled = {way: terminal for terminal, symbol in symbols for way in (*symbol.aliases, symbol.spelling)}
        return spelled | {symbol.name: terminal for terminal, symbol in symbols} | {EOF: END}

    def _kind(self, name: str) -> int:
        token = self.vocabulary.tokens.get(name)
        literal = token.literal if token else None
        kind = self._terminals.get(name, self._terminals.get(literal.spelling, UNKNOWN) if literal else UNKNOWN)
        if kind == UNKNOWN and self.by_text and literal:
            return self.names.exact.get(literal.value, UNKNOWN)
        return kind

    def _type_named(self, argument: str) -> str:
        if not argument.isdecimal():
            return argument
        declared = [name.text for file in self.half.files if file.kind == "lexer" for name in file.tokens]
        return dict(enumerate(dict.fromkeys([*declared, *self.vocabulary.tokens]), 1)).get(int(argument), argument)

    def _rule(self, stop: int) -> Rule:
        return self.rules[self.network.stops[stop][0]]

    def _step(self, stop: int, mode: int) -> Step:
        if (stop, mode) not in self._steps:
            self._steps[stop, mode] = self._obeyed(stop, mode)
        return self._steps[stop, mode]

    def _obeyed(self, stop: int, mode: int) -> Step:
        rule, hidden = self._rule(stop), None
        name, fate = rule.name, "type"
        for command, argument, _ in self.network.stops[stop][1]:
            if command == "channel":
                hidden = argument not in PARSER_CHANNEL
            elif command == "popMode":
                if self.modes[mode][1] < 0:
                    return Step(UNKNOWN, mode, fault=f"{place(rule)} pops a mode where none was pushed")
                mode = self.modes[mode][1]
            elif command in ("mode", "pushMode"):
                top = int(argument) if argument.isdecimal() else self.mode_names.index(argument)
                if top >= len(self.mode_names):
                    return Step(UNKNOWN, mode, fault=f"{place(rule)} enters mode {top}, and there is none")
                key = top, mode if command == "pushMode" else self.modes[mode][1]
                mode = self._numbers.setdefault(key, len(self.modes))
                self.modes += [key] * (mode == len(self.modes))
            else:
                fate, name = command, self._type_named(argument)
        kind = self._kind(name) if fate == "type" else IGNORED
        fault = f"{place(rule)} makes a token {name} here, which no parser rule uses" if kind == UNKNOWN else ""
        return Step(kind, mode, fate == "more", hidden, fault)

    def _token(self, matcher: Matcher, start: int, mode: int, end: int, stop: int | None) -> tuple[int, Step]:
        """From its first match, through those that `more` joins to it. Gives its end."""
        text, position, hidden, still = matcher.text, start, False, 0
        while stop is not None:
            step = self._step(stop, mode)
            hidden = hidden if step.hidden is None else step.hidden
            still = still + 1 if end == position else 0
            if still > MAX_STANDSTILL or (still and step.mode == mode and (step.more or end < len(text))):
                return end + (end < len(text)), self._stuck(stop, mode)
            if not step.more:
                return end, Step(IGNORED, step.mode) if hidden and step.kind != END else step
            position, mode = end, step.mode
            end, stop = matcher.longest(position, self.modes[mode][0])
        if position == len(text):  # ANTLR takes this for the end, and says nothing
            return position, Step(END, mode, fault="is not finished when the text ends")
        top = self.modes[mode][0]
        nearest = self._nearest(matcher.automaton, top, text[position:end], text[end : end + 1])
        end = min(end + 1, len(text))  # as much as ANTLR drops
        where = f" of the mode {self.mode_names[top]}" if top else ""
        shown = visible(shorten(text[position:end], 30))
        return end, Step(UNKNOWN, mode, fault=f"no lexer rule{where} matches “{shown}”{nearest}")

    def _nearest(self, automaton: Automaton, mode: int, read: str, refused: str) -> str:
        """Names the rule that got furthest, such as a string with a bad escape."""
        state = reduce(automaton.step, read, automaton.start(mode))
        if not read or len(alive := {thread[0] for thread in automaton.threads[state]}) != 1:
            return ""
        why = f"cannot go on with “{visible(refused)}”" if refused else "is not finished when the text ends"
        return f"; {place(self.rules[alive.pop()])} begins so, but {why}"

    def _stuck(self, stop: int, mode: int) -> Step:
        fault = f"only the empty text matches here, by {place(self._rule(stop))}, so ANTLR's lexer would never end"
        return Step(UNKNOWN, mode, fault=fault)

    def _pieces(self, text: str) -> Iterator[tuple[int, int, int, Step]]:
        """The start, end and mode of each token, and of what is skipped."""
        matcher, steps, modes = Matcher(self.automaton(), text), self._steps, self.modes
        position = mode = still = 0
        while True:
            end, stop = matcher.longest(position, modes[mode][0])
            step = steps.get((stop, mode)) if stop else None
            if step is None or step.more or step.hidden or end == position:
                end, step = self._token(matcher, position, mode, end, stop)
            still = still + 1 if end == position else 0
            if still > MAX_STANDSTILL and stop:
                end, step = end + 1, self._stuck(stop, mode)
            yield position, end, mode, step
            if end >= len(text):  # no rule is tried at the very end, unless the text is empty
                return
            position, mode = end, step.mode

    def cut(self, source: Source) -> Tokens:
        tokens, due = Tokens(source, notes=list(self.notes)), 0
        for start, end, mode, step in self._pieces(source.text):
            if end >= due:
                due = end + _STRIDE
                report("tokens", len(check_length(tokens)))
            if step.kind == END:
                if source.text[start:].strip():
                    (line, column), why = source.locate(start), step.fault or "is given that type"
                    tokens.notes.append(f"The token that begins at {line}:{column} {why}, so ANTLR takes it for EOF.")
                break
            if step.kind != IGNORED:
                if step.fault:
                    tokens.faults[len(tokens)] = step.fault
                tokens.add(step.kind, start, end)
                tokens.modes.append(mode)
        return check_length(tokens)

    def offers(self, text: str, position: int, watch: Watch, mode: int = 0) -> list[Offer]:
        matcher, found = Matcher(self.automaton(), text), list[Offer]()
        for first_end, stop in matcher.automaton.matches(text, position, self.modes[mode][0]):
            if first_end == position and self._step(stop, mode).mode == mode:
                continue
            end, step = self._token(matcher, position, mode, first_end, stop)
            if not found or end <= found[0].end:  # `more` must not make a loser seem the longest
                kind = UNKNOWN if step.kind == END else step.kind
                found.append(Offer(end, kind, _shown(self._rule(stop)), step.mode))
        return found

    def why_lost(self, loser: Offer, winner: Offer) -> str:
        literals = {_shown(rule) for rule in self.vocabulary.implicit}
        if loser.end == winner.end and winner.rule in literals and loser.rule not in literals:
            return "a literal in a parser rule comes before every lexer rule"
        return super().why_lost(loser, winner)


def _shown(rule: Rule) -> LexRule:
    return LexRule(" ".join(rule.source.slice(rule.body).split()), rule.source, rule.name_span)
