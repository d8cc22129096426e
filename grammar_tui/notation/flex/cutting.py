"""One pass of a flex lexer over a text."""

from array import array
from collections.abc import Callable

from grammar_tui.lexing.lexer import IGNORED, Context
from grammar_tui.lexing.tokens import UNKNOWN, Tokens, check_length
from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import listing, shorten, visible
from grammar_tui.notation.flex.code.actions import Outcome
from grammar_tui.notation.flex.matching import ByteText, Matcher
from grammar_tui.notation.flex.parser_choice import ParserChoice
from grammar_tui.notation.flex.scanner import Scanner, reached

MAX_STANDSTILL = 1_000  # matches at one place
MOST_CHOICES = 3  # that a note spells out
_STRIDE = 8_192  # characters between two reports


class Cutting:
    def __init__(self, scanner: Scanner, source: Source, context: Callable[[], Context]) -> None:
        self.scanner, self.tokens, self.text = scanner, Tokens(source), ByteText(source.text)
        self.choice = ParserChoice(context, self.tokens)
        # For a mode and a rule that always does the same to its whole match: the kind.
        self._plain: dict[tuple[int, int], int] = {}
        self._notes: dict[tuple[str, int], str] = {}  # one for each matter and rule
        self._choices: dict[int, str] = {}
        self._opened: tuple[int, int] | None = None  # where a string began that several rules assemble, and the mode
        self._kept: tuple[int, int] | None = None  # the same for yymore
        self._standstill = 0, 0  # a place, and the matches there

    def run(self) -> Tokens:
        scanner, tokens, plain, size = self.scanner, self.tokens, self._plain, self.text.size
        longest, starts = Matcher(scanner.patterns.automaton, self.text.data).longest, scanner.starts
        position = mode = due = 0
        while 0 <= position < size:
            if position >= due:
                due = position + _STRIDE
                report("tokens", len(check_length(tokens)))
            end, rule = longest(starts[mode], position)
            kind = plain.get((mode, rule))
            if kind is None or self._kept or (self._opened and kind != IGNORED):
                end, mode = self._act(rule, mode, position, end)
            elif kind != IGNORED:
                tokens.add(kind, position, end)
                tokens.modes.append(mode)
            position = end
        if position == size:
            self._at_end(mode)
        self.choice.finish()
        if not self.text.data[:size].isascii():
            tokens.starts = array(tokens.starts.typecode, map(self.text.start, tokens.starts))
            tokens.ends = array(tokens.ends.typecode, map(self.text.end, tokens.ends))
        tokens.notes += self._notes.values()
        if choices := list(self._choices.values()):
            more = [f"other rules have a choice too ({len(choices) - MOST_CHOICES:,})"] * (len(choices) > MOST_CHOICES)
            tokens.notes.append(
                "; ".join([*choices[:MOST_CHOICES], *more, "the one that the parser can use is taken."])
            )
        return check_length(tokens)

    def _act(self, rule: int, mode: int, position: int, end: int) -> tuple[int, int]:
        """The next place and mode. The place is -1 if the lexer says that the input is over."""
        scanner, data = self.scanner, self.text.data
        start, began = self._kept or (position, mode)
        matched = scanner.patterns.head_end(rule, data, position, end)
        outcome = self._chosen(rule, mode, start, matched)
        kind, after = outcome.kind, scanner.mode_after(outcome, mode, data, start, matched)
        if after == mode and scanner.is_plain(rule, mode):
            self._plain[mode, rule] = kind
        closed = reached(outcome, self.text, start, matched)
        if closed is None:
            self._note("unclosed", rule, start, f"{self._quoted(start, matched)} is never closed.")
            closed, kind = self.text.size, kind if kind == IGNORED else UNKNOWN
        if closed <= position:
            self._stand_still(rule, position)
        self._kept = (start, began) if outcome.more else None
        if kind == END:
            if data[closed : self.text.size].strip():
                self._note("end", rule, start, f"{scanner.place(rule)} ends the input, so the rest is not read.")
            return -1, after
        if kind == UNKNOWN and rule != scanner.patterns.default:
            fault = f"{scanner.place(rule)} makes no token of the grammar from {self._quoted(start, closed)}"
            self.tokens.faults[len(self.tokens)] = fault
        if kind != IGNORED:
            self._add(kind, start, closed, began, after)
            return closed, after
        if outcome.complains and data[start:closed].strip() and ("skip", rule) not in self._notes:
            how = "no rule matches" if rule == scanner.patterns.default else f"{scanner.place(rule)} complains of"
            self._note("skip", rule, start, f"{how} {self._quoted(start, closed)}, and the lexer skips it.")
        before, now = (scanner.modes[number].state.condition for number in (mode, after))
        if self._opened and now in (0, scanner.modes[self._opened[1]].state.condition):
            self._opened = None
        elif not self._opened and now not in (0, before):
            self._opened = start, began
        return closed, after

    def _chosen(self, rule: int, mode: int, start: int, end: int) -> Outcome:
        scanner, data = self.scanner, self.text.data
        outcomes = scanner.outcomes(rule, mode, data, start, end)
        if start == self.text.size:  # no other input is waiting, so a way to end is taken first
            outcomes = tuple(sorted(outcomes, key=lambda outcome: outcome.kind != END))
        outcome = self.choice.choose(outcomes, data[start:end]) if len(outcomes) > 1 else outcomes[0]
        if outcome.doubt:
            self._notes.setdefault(("doubt", rule), scanner.not_understood(rule, outcome.doubt))
        if len(outcomes) > 1 and rule not in self._choices:
            words = {IGNORED: "nothing", UNKNOWN: "an error", END: "the end"}
            kinds = dict.fromkeys(other.kind for other in outcomes if not other.complains)
            if len(kinds) > 1:
                named = listing([words.get(kind) or scanner.grammar.labels[kind] for kind in kinds], "or")
                self._choices[rule] = f"{scanner.place(rule)} may return {named}"
        return outcome

    def _add(self, kind: int, start: int, end: int, mode: int, after: int) -> None:
        """A token that ends a start condition spans all since its opening. A comment's line end does not."""
        modes = self.scanner.modes
        if self._opened and modes[after].state.condition != modes[mode].state.condition:
            fixed = kind > END and self.scanner.grammar.names[kind][0] == "'"
            if kind == UNKNOWN or not (fixed or self.text.data[start:end].isspace()):
                start, mode = self._opened
        self._opened = None
        self.tokens.add(kind, start, end)
        self.tokens.modes.append(mode)

    def _at_end(self, mode: int) -> None:
        """flex would match <<EOF>> for ever. We do so once in each mode."""
        scanner, size, seen = self.scanner, self.text.size, set[int]()
        while mode not in seen and len(seen) < MAX_STANDSTILL:
            seen.add(mode)
            rule = scanner.patterns.at_end(scanner.modes[mode].state.condition)
            outcome = None if rule is None else self._chosen(rule, mode, size, size)
            if self._opened and (not outcome or outcome.complains):
                name = list(scanner.file.conditions)[scanner.modes[mode].state.condition]
                if scanner.file.conditions[name] in scanner.file.exclusive:
                    self._note("open", 0, self._opened[0], f"the lexer enters <{name}> here, and the text ends in it.")
            if not outcome or outcome.kind == END or (outcome.kind == UNKNOWN and outcome.doubt):
                return
            after = scanner.mode_of(outcome.state, scanner.modes[mode].new_line)
            if outcome.kind != IGNORED:
                self._add(outcome.kind, size, size, mode, after)
            mode = after

    def _stand_still(self, rule: int, position: int) -> None:
        place, times = self._standstill
        self._standstill = position, times + 1 if position <= place else 1
        if self._standstill[1] > MAX_STANDSTILL:
            at = self.text.start(position)
            message = f"the lexer never gets past this place: {self.scanner.place(rule)} takes no text"
            raise SourceError(self.tokens.source, Span(at, at + 1), message)

    def _quoted(self, start: int, end: int) -> str:
        return f"‘{visible(shorten(self.tokens.source.text[self.text.start(start) : self.text.end(end)], 20))}’"

    def _note(self, matter: str, rule: int, position: int, words: str) -> None:
        line, column = self.tokens.source.locate(self.text.start(position))
        self._notes.setdefault((matter, rule), f"At {line}:{column}, {words}")
