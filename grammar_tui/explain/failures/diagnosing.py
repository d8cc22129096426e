"""Finds the cause of each error of a run."""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from itertools import takewhile

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.failures import advice
from grammar_tui.explain.failures.branches import Branches, GeneralBranches, LLBranches, LRBranches
from grammar_tui.explain.failures.characters import by_characters
from grammar_tui.explain.failures.cuts import Cuts, Piece
from grammar_tui.explain.failures.search import Departure, Run, Search, unlinked
from grammar_tui.lexing.lexer import IGNORED
from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.lexing.watchdog import watchdog
from grammar_tui.model.diagnostics import LimitError, SourceError
from grammar_tui.model.grammar import END
from grammar_tui.parsing.diagnosis import Diagnosis
from grammar_tui.parsing.drivers.earley import Earley
from grammar_tui.parsing.trace import Move, ParseError, Trace
from grammar_tui.tables.lr.items import Items

FUEL = 40_000  # configurations, for each kind of cause of one error
TRACE_FUEL = 400_000  # for all the errors of a run
WINDOWS = (12, 200, 3000)  # tokens before the error in which a departure is sought
CUT_WINDOW = 40
PROOF_WORK = 3_000_000  # Earley's, to show that no choice at all would have helped


def diagnose(analysis: Analysis, trace: Trace) -> Trace:
    """Gives each error its diagnosis."""
    if trace.errors and trace.grammar.conventions.characters and trace.method in ("earley", "cyk"):
        trace.errors[0].diagnosis = by_characters(analysis, trace, trace.errors[0])
    elif trace.errors:
        doctor = _Doctor(analysis, trace)
        for index, error in enumerate(trace.errors):
            error.diagnosis = doctor.examine(error, trace.errors[index - 1] if index else None)
    return trace


class _Doctor:
    def __init__(self, analysis: Analysis, trace: Trace) -> None:
        self.analysis, self.trace, self.tokens, self.fuel = analysis, trace, trace.tokens, TRACE_FUEL
        # Another method's run is judged by an LALR parser that may take any action, and so stands for the grammar.
        self.own = METHODS[trace.method].one_token and trace.method != "glr"
        self.method = trace.method if self.own else "lalr"
        self.free = () if self.own else ("conflict",) if trace.method == "glr" else ("conflict", "precedence")
        self.branches: Branches | None = None
        self.contested = True  # the table has cells with rival actions
        general = analysis.grammar.conventions.general_method
        with suppress(LimitError):
            if not self.own and trace.method != "glr" and (trace.method == "allstar" or general):
                self.method, self.branches = trace.method, GeneralBranches(analysis.recogniser())
            elif METHODS[self.method].top_down:
                self.branches, self.contested = LLBranches(analysis.ll1_table()), bool(analysis.ll1_table().clashes)
            else:
                table = analysis.lr_table(self.method)
                self.branches, self.contested = LRBranches(table), bool(table.clashes or table.resolutions)
        self.contested &= self.own or trace.method == "glr"

    def examine(self, error: ParseError, previous: ParseError | None) -> Diagnosis:
        trace = self.trace
        if trace.moves[error.step] == Move.STOP or (trace.is_sentence and not self.own and not self.contested):
            return advice.by_method(trace, error)
        if self.branches is None or self.fuel <= 0:
            return advice.unknown()
        chosen, certain = self._by_choice(error, previous) if self.contested else (None, True)
        if chosen and chosen[1]:
            return chosen[0]
        recut, searched = self._by_lexer(error, previous)
        if recut and (recut[1] or not chosen):
            return recut[0]
        if chosen:
            return chosen[0]
        if certain and trace.grammar.conventions.characters:
            return by_characters(self.analysis, trace, error)
        return advice.by_text(trace, error) if certain and searched else advice.unknown()

    def _search(self, cuts: Cuts, error: ParseError) -> Search:
        assert self.branches
        return Search(self.branches, cuts, error.position, min(FUEL, self.fuel))

    def _spend(self, search: Search) -> None:
        self.fuel -= min(FUEL, self.fuel) - search.fuel

    def _starts(
        self, cuts: Cuts, error: ParseError, previous: ParseError | None, windows: tuple[int, ...]
    ) -> Iterator[Run]:
        """The real run, from ever further before the error."""
        trace, branches = self.trace, self.branches
        assert branches
        earliest = 0
        if previous:  # after its recovery
            odd = (step for step in range(error.step - 1, previous.step, -1) if trace.moves[step] > Move.MATCH)
            earliest = next(odd, previous.step) + 1
        for window in windows:
            position = max(error.position - window, 0)
            if self.own:
                step = bisect_left(trace.positions, position, earliest, error.step)
                column, stack = trace.symbols if trace.top_down else trace.states, branches.bottom
                for cell in reversed(list(trace.stack(trace.tops[step]))):
                    stack = branches.push(column[cell], stack)
                yield Run(stack, cuts.before(trace.positions[step]), step)
                position *= step > earliest
            else:
                yield self._replayed(cuts, position)
            if not position:
                return

    def _replayed(self, cuts: Cuts, position: int) -> Run:
        """The LALR parser at this token, or at the start if it does not get there."""
        assert self.branches
        first = Run(self.branches.start, cuts.before(0), 0)
        tokens = self.tokens
        head = Tokens(tokens.source, tokens.kinds[:position], tokens.starts[:position], tokens.ends[:position])
        head.add(UNKNOWN, 0, 0)
        run = Search(self.branches, Cuts(head), position, 0).finish(first)
        return run._replace(at=cuts.before(position)) if run.at.token == position else first

    def _by_choice(self, error: ParseError, previous: ParseError | None) -> tuple[tuple[Diagnosis, bool] | None, bool]:
        """A diagnosis, with whether the whole input then parses; or else whether none can exist."""
        tokens, cuts, sets = self.tokens, Cuts(self.tokens), self.analysis.sets
        kind, before = tokens.kind(error.position), tokens.kind(error.position - 1) if error.position else UNKNOWN
        if kind == UNKNOWN or (before != UNKNOWN and not previous and not sets.follow[before] >> kind & 1):
            return None, True
        exhaustive = False
        if not previous and error.position < WINDOWS[1] and self._grammar_allows(error) is False:
            return None, True
        for start in self._starts(cuts, error, previous, WINDOWS):
            for allowed in (("conflict",), ("conflict", "precedence")):
                search = self._search(cuts, error)
                run = search.past(start, self.free, allowed)
                self._spend(search)
                if run and (departures := [d for d in unlinked(run.departures) if d.standing not in self.free]):
                    whole = search.finish(run).accepted
                    return (self._of_departures(departures, unlinked(run.departures), whole), whole), True
            exhaustive = search.fuel > 0 and (not start.at.token or previous is not None)
            if search.fuel <= 0:
                break
        if exhaustive or previous:
            return None, exhaustive
        allows = self._grammar_allows(error)
        if allows and self.trace.forks and not self.analysis.grammar.precedences:
            return (advice.by_method(self.trace, error), False), True
        return None, allows is False

    def _grammar_allows(self, error: ParseError) -> bool | None:
        """Whether the input up to and with the wrong token begins a sentence. None past the budget."""
        try:
            chart = Earley(Items(self.analysis.sets), self.tokens.kinds[: error.position + 1], PROOF_WORK)
        except LimitError:
            return None
        return chart.reached > error.position or (error.position >= len(self.tokens) and chart.root is not None)

    def _of_departures(self, departures: list[Departure], every: list[Departure], whole: bool) -> Diagnosis:
        blamed = next((d for d in departures if d.standing == "precedence"), departures[0])
        found = advice.by_choice(self.analysis, self.method, self.tokens, blamed, whole)
        found.method, found.choices = self.method, {d.step: d.choice for d in every}
        found.step = blamed.step if self.own else None
        return found

    def _by_lexer(self, error: ParseError, previous: ParseError | None) -> tuple[tuple[Diagnosis, bool] | None, bool]:
        """A diagnosis, with whether the whole text then parses; and whether the search came to its end."""
        if self.tokens.by_name:
            return None, True
        lexer = self.analysis.input_reader.lexer
        with suppress(SourceError), watchdog(self.tokens) as watch:
            cuts = Cuts(self.tokens, lexer, watch)
            start, search = next(self._starts(cuts, error, previous, (CUT_WINDOW,))), self._search(cuts, error)
            run = search.past(start, self.free, ())
            self._spend(search)
            if run is None:
                return None, search.fuel > 0
            run = search.finish(run)
            pieces: list[Piece] = unlinked(run.pieces)
            if not any(piece.offer for piece in pieces):
                return None, True
            same = list(takewhile(lambda piece: piece.offer is None, pieces))
            found = advice.by_lexer(cuts, same[-1].after if same else start.at, pieces[len(same)], run.accepted)
            found.method, found.cut = self.method, self._recut(start, pieces, run)
            found.choices = {d.step: d.choice for d in unlinked(run.departures)}
            return (found, run.accepted), True
        return None, False

    def _recut(self, start: Run, pieces: list[Piece], end: Run) -> Tokens:
        old, first, rest = self.tokens, start.at.token, end.at.token
        new = Tokens(old.source, old.kinds[:first], old.starts[:first], old.ends[:first])
        for piece in pieces:
            if piece.kind not in (IGNORED, END):
                new.add(piece.kind, piece.start, piece.after.offset)
        new.kinds += old.kinds[rest:]
        new.starts += old.starts[rest:]
        new.ends += old.ends[rest:]
        return new
