"""Whether a Bison parser's log was made by this grammar."""

from grammar_tui.engine.analysis import Analysis
from grammar_tui.lexing.logs import Event, LogNames, chosen, parses_in
from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source
from grammar_tui.model.words import shorten, visible
from grammar_tui.tables.lr.table import LRTable


def checked_log(analysis: Analysis, text: Source) -> Tokens:
    """A log's tokens, with a note on the first move that the file's own table would not make."""
    tokens = analysis.tokenize(text)
    try:
        replay = _Replay(analysis.lr_table(analysis.grammar.settings.method), LogNames(analysis.names))
    except LimitError:
        tokens.notes.append("Its states were not compared with this grammar's, whose table is too large.")
        return tokens
    for number, event in enumerate(chosen(parses_in(tokens.source.text)).events):
        if not number & 4095:
            report("lines compared", number)
        if fault := replay.follow(event):
            tokens.notes.append(
                f"The log's states are not this grammar's: at line {tokens.source.line_of(event.at):,} {fault}. "
                "Was the parser built from another version?"
            )
            break
    return tokens


class _Replay:
    """Each move is judged from the state before it. That needs no stack, and so holds for recovery and GLR too."""

    def __init__(self, table: LRTable, names: LogNames) -> None:
        self.table, self.names, self.grammar = table, names, table.grammar
        self.state: int | None = None
        self.lookahead = UNKNOWN
        self.symbol: int | None = None  # that leads to the next state
        self.rule: int | None = None
        self.unseen: list[int] = []  # the states that reduced by default, before the lookahead was read

    def follow(self, event: Event) -> str | None:
        what, value, _ = event
        if what in ("state", "forked"):
            return self._enter(int(value[:9]), what == "forked")
        if what == "reduce":
            return self._reduce(int(value[:9]))
        if what == "made" and self.rule is not None:
            made = self.grammar.names[self.grammar.rules[self.rule].lhs]
            if made != value and not ("@" in made and "@" in value):  # mid-rule actions' names differ by version
                return f"rule {self.rule} makes {visible(shorten(value, 30))}, but here {made}"
        elif what in ("token", "end", "read"):
            self.lookahead = self.names.find(value)[1] if what == "token" else END if what == "end" else UNKNOWN
            if what != "read":
                states, self.unseen = self.unseen, []
                return next(filter(None, map(self._forbids_reducing, states)), None)
        elif what == "shift":
            return self._shift(self.names.find(value)[1])
        elif what == "error":
            return self._fail()
        return None

    def _kinds(self, state: int | None) -> set[str]:
        if state is None or self.lookahead == UNKNOWN:
            return set()
        return {action.kind for action in self.table.actions(state, self.lookahead)}

    def _fail(self) -> str | None:
        state, shifts = self.state, "shift" in self._kinds(self.state)
        self.state = self.symbol = None
        return f"state {state} rejects {self.grammar.labels[self.lookahead]}, but here shifts it" if shifts else None

    def _shift(self, terminal: int) -> str | None:
        fault = self._fail() if terminal == self.grammar.error else None
        if terminal == UNKNOWN:
            self.state = None
        elif (
            self.state is not None and terminal == self.lookahead and not self._kinds(self.state) & {"shift", "accept"}
        ):
            fault = f"state {self.state} shifts {self.grammar.labels[terminal]}, but here does not"
        self.symbol = None if terminal == UNKNOWN else terminal
        if terminal != self.grammar.error:
            self.lookahead = UNKNOWN
        return fault

    def _reduce(self, rule: int) -> str | None:
        state = self.state
        if rule >= len(self.grammar.rules):
            return f"it reduces by rule {rule}, and the last here is {len(self.grammar.rules) - 1}"
        self.state, self.rule, self.symbol = None, rule, self.grammar.rules[rule].lhs
        if state is not None and all(rule != ours for ours, _ in self.table.reductions[state]):
            return f"state {state} reduces by rule {rule}, but here does not"
        if state is not None and self.lookahead == UNKNOWN:
            self.unseen.append(state)
        return self._forbids_reducing(state)

    def _forbids_reducing(self, state: int | None) -> str | None:
        """An empty cell does not, since Bison then reduces by default."""
        kinds = self._kinds(state)
        if kinds not in ({"shift"}, {"error"}):
            return None
        here = "shifts" if "shift" in kinds else "rejects"
        return f"state {state} reduces before {self.grammar.labels[self.lookahead]}, but here {here} it"

    def _enter(self, state: int, forked: bool) -> str | None:
        automaton, before, symbol = self.table.automaton, self.state, self.symbol
        self.state, self.symbol, self.rule = None if forked else state, None, None
        if symbol == END:
            self.state = None
        elif state >= len(automaton):
            return f"it enters state {state}, and the last here is {len(automaton) - 1}"
        elif symbol is not None and before is not None and (ours := automaton.goto(before, symbol)) != state:
            return f"{self.grammar.labels[symbol]} leads from state {before} to {state}, but here to {ours or 'none'}"
        elif symbol is not None and (not state or automaton.accessing_symbol(state) != symbol):
            return f"{self.grammar.labels[symbol]} leads to state {state}, but here never does"
        return None
