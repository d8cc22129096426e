"""What a rule's action may do with a match: its outcomes, the likeliest first."""

import re
from collections.abc import Callable
from typing import NamedTuple

from grammar_tui.lexing.lexer import IGNORED
from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.grammar import END, Grammar
from grammar_tui.model.progress import report
from grammar_tui.notation.flex.code.c_trees import nodes_in
from grammar_tui.notation.flex.code.c_words import TooIntricateError
from grammar_tui.notation.flex.code.effects import Path
from grammar_tui.notation.flex.code.input_loops import Closer
from grammar_tui.notation.flex.code.paths import Walk
from grammar_tui.notation.flex.code.program import Program
from grammar_tui.notation.flex.code.values import Vague, Value
from grammar_tui.notation.flex.reader import FlexFile
from grammar_tui.notation.flex.terminals import Terminal, Terminals

LONGEST_REMEMBERED = 200  # characters of a match
_FOLDING = ("casecmp", "icmp", "cmpi", "lower", "upper", "strlwr", "strupr")
_IDENTIFIER = re.compile(r"(?i)(?:t|tk|tok|token)?_?(?:id|ident|identifier|name)")
_FOREIGN = "the token is none of the grammar's"


class State(NamedTuple):
    """All that the lexer remembers between two matches."""

    condition: int
    stack: int
    values: frozenset[tuple[str, Value]]


class Outcome(NamedTuple):
    kind: int  # a terminal, END, IGNORED or UNKNOWN
    state: State
    extra: int = 0  # characters taken beyond the match, or given back
    more: bool = False
    closer: Closer | None = None
    complains: bool = False
    doubt: str = ""


class Actions:
    def __init__(self, file: FlexFile, grammar: Grammar, loose: bool) -> None:
        self.terminals = terminals = Terminals(grammar, loose)
        self.program = program = Program(file, terminals, grammar.source.text)
        self.start = State(0, 0, frozenset(program.kept.items()))
        code = program.code
        words = {node.word for body in program.actions if body for node in nodes_in(body.tree)}
        folds = any(part in word for word in words.union(code.all) for part in _FOLDING)
        self._fold: Callable[[str], str] = str.lower if folds else str
        self._keywords = {self._fold(text): terminals.by_name(name) for text, name in code.keywords.items()}
        tokens = (terminals.by_name(word.removeprefix("make_")) for word in words)
        self._mentioned = {token.kind for token in tokens if token and token.kind > END}
        used = (kind for kind in grammar.terminals if grammar.uses[kind] and not grammar.symbols[kind].pattern)
        self._spare = [kind for kind in used if kind not in self._mentioned and kind != grammar.error]
        self._identifiers = {kind for name, kind in terminals.named.items() if _IDENTIFIER.fullmatch(name)}
        self._general: dict[tuple[int, State], tuple[Outcome, ...] | None] = {}
        self._by_text: dict[tuple[int, State, str], tuple[Outcome, ...]] = {}

    def general(self, rule: int, state: State) -> tuple[Outcome, ...] | None:
        """None if they may depend on the text."""
        if (rule, state) not in self._general:
            walk = Walk(self.program, None, None)
            found = self._outcomes(rule, state, walk)
            self._general[rule, state] = None if walk.needs_text or len(found) > 1 or found[0].doubt else found
        return self._general[rule, state]

    def of_match(self, rule: int, state: State, text: str, start: int, end: int) -> tuple[Outcome, ...]:
        if found := self.general(rule, state):
            return found
        key = rule, state, text[start:end]
        if not (found := self._by_text.get(key)):
            walk = Walk(self.program, key[2], lambda n: ord(text[end + n : end + n + 1] or "\0") & 255)
            found = self._outcomes(rule, state, walk)
            if not walk.reads_ahead and end - start <= LONGEST_REMEMBERED:
                self._by_text[key] = found
        return found

    def doubt(self, rule: int, condition: int) -> str:
        """What knowing the text would not clear up."""
        walk = Walk(self.program, None, None)
        doubts = (outcome.doubt for outcome in self._outcomes(rule, self.start._replace(condition=condition), walk))
        return "" if walk.needs_text else next(filter(None, doubts), "")

    def _outcomes(self, rule: int, state: State, walk: Walk) -> tuple[Outcome, ...]:
        report("actions read", len(self._general) + len(self._by_text))
        try:
            if not (body := self.program.actions[rule]):
                raise TooIntricateError
            paths = walk.body(body, Path(*state))
        except TooIntricateError:
            return (Outcome(UNKNOWN, state, doubt="the code is too long or deep to be understood"),)
        vague = [path for path in paths if path.exit == "return" and not isinstance(path.result, int | Terminal)]
        plain = [self._outcome(path, self._kind(path)) for path in paths if path not in vague]
        if vague:
            walk.needs_text |= walk.saw_text or self.terminals.loose
            plain = self._looked_up(vague[-1], walk.text or "", plain)
        # The last path is the one that no special case caught.
        return tuple(sorted(dict.fromkeys(reversed(plain)), key=self._rank))

    def _rank(self, outcome: Outcome) -> tuple[bool, ...]:
        return outcome.complains, outcome.kind in (END, UNKNOWN), outcome.kind not in self._identifiers

    def _kind(self, path: Path) -> int:
        if isinstance(path.result, int):
            return UNKNOWN if path.complains and path.result < 0 else self.terminals.by_number(path.result)
        return path.result.kind if isinstance(path.result, Terminal) else IGNORED

    def _outcome(self, path: Path, kind: int) -> Outcome:
        values = frozenset(pair for pair in path.values if pair[0] in self.program.kept)
        state = State(path.condition, path.stack, values)
        return Outcome(kind, state, path.extra, path.more, path.closer, path.complains, path.doubt)

    def _looked_up(self, path: Path, text: str, plain: list[Outcome]) -> list[Outcome]:
        """A returned value that cannot be told is taken for a keyword's: from the file's table, or else by name."""
        spelled = self.terminals.spelled(text)
        if path.result is Vague.FOREIGN:
            if self.terminals.loose and spelled:
                return [*plain, self._outcome(path, spelled)]
            return [*plain, self._outcome(path._replace(doubt=_FOREIGN), UNKNOWN)]
        if keyword := self._keywords.get(self._fold(text)):
            return [self._outcome(path, keyword.kind)]
        others = any(outcome.kind > END for outcome in plain)
        if self._keywords and others:
            return plain
        path = path._replace(doubt="the returned value is not understood; --token can say which token it is")
        if spelled and not (others and spelled in self._mentioned):
            return [self._outcome(path, spelled)]
        if others:
            return [outcome._replace(doubt=path.doubt) for outcome in plain]
        return plain + [self._outcome(path, kind) for kind in reversed(self._spare or [UNKNOWN])]
