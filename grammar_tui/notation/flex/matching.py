"""The patterns of a flex file in one automaton. Texts are bytes here, each held as a character."""

from itertools import accumulate

from grammar_tui.lexing.automaton import DEAD, Automaton
from grammar_tui.lexing.regex_tree import Choice, Regex, Sequence
from grammar_tui.model.progress import report
from grammar_tui.notation.flex.patterns import BYTES
from grammar_tui.notation.flex.reader import FlexFile

STOP = "\u0100"  # follows each text, and no pattern matches it
SHORT_DETOUR = 16  # characters read in vain that are not worth remembering


class ByteText:
    def __init__(self, text: str) -> None:
        self.data = text.encode(errors="surrogatepass").decode("latin-1") + STOP
        self.size = len(self.data) - 1
        self._begun = None if text.isascii() else [0, *accumulate(not "\x80" <= byte < "\xc0" for byte in self.data)]

    def start(self, offset: int) -> int:
        """Where the character that holds this byte begins."""
        return self._begun[offset + 1] - 1 if self._begun else offset

    def end(self, offset: int) -> int:
        return self._begun[offset] if self._begun else offset


class Patterns:
    """The default rule comes after the file's own."""

    def __init__(self, file: FlexFile) -> None:
        self.file, self.default = file, len(file.rules)
        trees: list[Regex] = []
        self._trailing: dict[int, tuple[Automaton, Automaton]] = {}
        for number, (pattern, *_) in enumerate(file.rules):
            if pattern and pattern.tail:
                trees.append(Sequence((pattern.head, pattern.tail)))
                self._trailing[number] = Automaton([pattern.head]), Automaton([pattern.tail])
            else:
                trees.append(pattern.head if pattern else Choice(()))
        self.automaton = Automaton([*trees, BYTES])
        self.anchored = any(rule.pattern and rule.pattern.anchored for rule in file.rules)
        self._starts: dict[tuple[int, bool], int] = {}

    def start(self, condition: int, new_line: bool) -> int:
        if (condition, new_line) not in self._starts:
            rules = [
                number
                for number, rule in enumerate(self.file.rules)
                if rule.pattern and self.file.active(rule, condition) and (new_line or not rule.pattern.anchored)
            ]
            self._starts[condition, new_line] = self.automaton.start_of([*rules, self.default])
        return self._starts[condition, new_line]

    def at_end(self, condition: int) -> int | None:
        """The <<EOF>> rule. One that names no condition serves all that have none of their own."""
        rules = [(n, rule.conditions) for n, rule in enumerate(self.file.rules) if not rule.pattern]
        return next((n for n, named in rules if condition in named), next((n for n, named in rules if not named), None))

    def has_tail(self, rule: int) -> bool:
        return rule in self._trailing

    def head_end(self, rule: int, text: str, start: int, end: int) -> int:
        """Of a match, without its trailing context."""
        if rule not in self._trailing:
            return end
        head, tail = self._trailing[rule]
        state, ends, matched = head.start, [], text[start:end]
        for size, character in enumerate(matched + STOP):
            ends += [size] if head.accepts[state] else []
            if (state := head.step(state, character)) == DEAD:
                break
        for size in reversed(ends):
            report("characters", start)
            if tail.matches(matched, size).get(0) == len(matched):
                return start + size
        return end


class Matcher:
    """Longest matches in one text.

    An unclosed comment is read to the end of the text in vain. So, as Reps does, we remember the states and places
    from which nothing was accepted, and that keeps the time linear.
    """

    def __init__(self, automaton: Automaton, text: str) -> None:
        self.automaton, self.text = automaton, text
        self._hopeless: set[tuple[int, int]] = set()  # states with their places, a short detour apart
        self._horizon = 0

    def longest(self, state: int, position: int) -> tuple[int, int]:
        """The end and the rule."""
        text, rows, accepts = self.text, self.automaton.rows, self.automaton.accepts
        careful, end, accepted = position < self._horizon, position, state
        while state:
            try:
                state = rows[state][text[position]]
            except KeyError:
                state = self.automaton.step(state, text[position])
            position += 1
            if accepts[state]:
                end, accepted = position, state
            elif careful and (state, position) in self._hopeless:
                break
        if position - end > 2 * SHORT_DETOUR:
            self._remember(accepted, end, position - 1)
        return end, accepts[accepted][0]

    def _remember(self, state: int, start: int, end: int) -> None:
        report("characters", start)
        for position in range(start, end):
            state = self.automaton.rows[state][self.text[position]]
            if not position % SHORT_DETOUR:
                self._hopeless.add((state, position + 1))
        self._horizon = max(self._horizon, end)
