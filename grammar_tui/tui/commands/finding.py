"""The keys that move between panes and places, and ask why."""

from collections.abc import Callable
from functools import partial

from grammar_tui.explain.facts import (
    Answer,
    Cell,
    ChartFact,
    Command,
    Fact,
    InFirst,
    InFollow,
    InPredict,
    ItemFact,
    LineFact,
    Link,
    Lookahead,
    NodeFact,
    Nullable,
    Reason,
    RuleFact,
    StackFact,
    StateFact,
    StepFact,
    SymbolFact,
    TokenFact,
)
from grammar_tui.explain.steps import cell_of, in_words
from grammar_tui.explain.why.answers import why
from grammar_tui.explain.why.charts import why_entry
from grammar_tui.explain.why.runs import about_entry, about_error
from grammar_tui.model.forest import NONE
from grammar_tui.parsing.trace import Move
from grammar_tui.render.reasons import reason_lines
from grammar_tui.tables.cell_table import CellTable
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.pages.chart import ChartPage
from grammar_tui.tui.pages.grammar import SourcePage
from grammar_tui.tui.pages.input import TextPage
from grammar_tui.tui.pages.states import StatesPage
from grammar_tui.tui.pages.table import TablePage
from grammar_tui.tui.pages.tree import TreePage
from grammar_tui.tui.shell import Shell
from grammar_tui.tui.state import highlights
from grammar_tui.tui.state.search import search
from grammar_tui.tui.widgets.dialogs import Picker
from grammar_tui.tui.widgets.pane import Pane


class Finding(Shell):
    def on_pane_moved(self, event: Pane.Moved) -> None:
        fact = event.pane.page.selected()
        if isinstance(fact, StepFact):
            self.go_to_step(fact.step, None if event.pane is self.stepper else event.pane)
        elif fact is not None and not (isinstance(fact, Link) and isinstance(fact.target, StateFact)):
            self.light(highlights.of_fact(self.session, fact), event.pane)
        if event.activated:
            self.action_why()

    def action_pane(self, number: int) -> None:
        if self.pane is self.panes[number - 1]:
            self.action_turn(1)
        self.focus_pane(self.panes[number - 1])

    def action_tab(self, number: int, index: int) -> None:
        self.open_page(self.panes[number - 1].pages[index])

    def action_turn(self, direction: int) -> None:
        pages = self.pane.tabs
        self.open_page(pages[(pages.index(self.pane.page) + direction) % len(pages)])

    def action_zoom(self) -> None:
        self.zoomed = not self.zoomed
        self.arrange(*self.size)

    def action_fit_columns(self) -> None:
        page = self.page(TablePage)
        if page.ready:
            page.fitted = not page.is_fitted
            self.pane_of(page).sync(reveal=True)

    def action_fold(self) -> None:
        if isinstance(self.pane.page, TreePage):
            self.pane.page.fold()
            self.pane.sync(reveal=True)

    def action_why(self) -> None:
        fact, session = self.pane.page.selected(), self.session
        if isinstance(fact, Link):
            self.visit(fact.target)
        elif isinstance(fact, NodeFact) and session.forests:
            if (step := session.forests.forest.steps[fact.node]) != NONE:
                self.go_to_step(step)
        elif isinstance(fact, TokenFact) and session.navigator:
            if (read := session.navigator.step_of_token(fact.position)) is None:
                self.say("The run ends before this token. Press r to recover from errors.")
            elif read == session.step or self._error_at(fact.position) == session.step:
                self._why_step(session.step)
            else:
                self.go_to_step(read, self.pane)
        elif isinstance(fact, ChartFact) and session.trace:
            self.show_answer(why_entry(session.trace, fact.index))
        elif isinstance(fact, StackFact) and session.forests:
            self.show_answer(about_entry(session.forests, session.table, fact.cell))
        elif isinstance(fact, StepFact):
            self._why_step(fact.step)
        elif fact is not None and not isinstance(fact, LineFact):
            self.explain(fact)
        else:
            self._why_step(session.step)

    def _error_at(self, position: int) -> int | None:
        """The step of the error at this token. One at the end of the input counts for the last token."""
        trace = self.session.trace
        errors = trace.errors if trace else []
        return next((e.step for e in errors if trace and min(e.position, len(trace.tokens) - 1) == position), None)

    def _why_step(self, step: int) -> None:
        trace = self.session.trace
        if trace is None:
            return
        if trace.moves[step] == Move.ERROR:
            self.show_answer(about_error(trace, step))
        elif trace.moves[step] == Move.CHART:
            self.show_answer(why_entry(trace, step))
        elif cell := cell_of(trace, step):
            self.explain(cell)
        else:
            self.show_answer(Answer(f"Step {step + 1}", [Reason(in_words(trace, step))]))

    def explain(self, fact: Fact) -> None:
        async def work() -> None:
            self.show_answer(await self.pipeline.ask("looking", why, self.session.method, fact))

        self.start("question", work)

    def show_answer(self, answer: Answer) -> None:
        if sets := self.session.sets:
            self.show_text(answer.question, partial(reason_lines, sets.grammar, answer.reasons), self.visit)

    def visit(self, fact: Fact) -> None:
        """Go where a link leads."""
        grammar_page: Page = self.panes[0].page
        if isinstance(fact, Command):
            self.call_later(self.run_action, fact.action)
        elif isinstance(fact, StateFact | ItemFact):
            self.jump(self.page(StatesPage), fact)
        elif isinstance(fact, RuleFact | SymbolFact):
            terminal = (
                isinstance(fact, SymbolFact)
                and self.session.sets
                and self.session.sets.grammar.is_terminal(fact.symbol)
            )
            self.jump(self.page(SourcePage) if terminal else grammar_page, fact)
        elif isinstance(fact, ChartFact):
            self.jump(self.page(ChartPage), fact)
        elif isinstance(fact, TokenFact):
            self.jump(self.page(TextPage), fact)
        elif isinstance(fact, LineFact):
            self.jump(self.page(SourcePage), fact)
        elif isinstance(fact, Cell):
            self.jump(self.page(TablePage), fact)
            self.explain(fact)
        elif isinstance(fact, StepFact):
            self.go_to_step(fact.step)
        else:
            self.explain(fact)

    def action_jump_back(self) -> None:
        if not self.jumps:
            self.say("There is no jump to go back from.")
            return
        place = self.jumps.pop()
        self.open_page(place.page)
        self.pane.restore(place.row, place.column, place.top)

    def action_search(self) -> None:
        if sets := self.session.sets:
            states = self.session.table.size if isinstance(self.session.table, LRTable) else 0
            hint = "a name, part of a rule, or a number (r12 a rule, s12 a state, l12 a line)"
            self.ask(Picker("Find", partial(search, sets.grammar, states), hint), self.visit)

    def _on_symbol(self, then: Callable[[SymbolFact], None]) -> None:
        session = self.session
        fact = self.pane.page.selected()
        match fact.target if isinstance(fact, Link) else fact:
            case Cell() if isinstance(session.table, CellTable):
                self.say("Press enter to see the rules behind this cell.")
            case SymbolFact(symbol) | Nullable(symbol) | Cell(_, symbol):
                then(SymbolFact(symbol))
            case InFirst(_, symbol) | InFollow(_, symbol) | InPredict(_, symbol) | Lookahead(_, _, symbol):
                then(SymbolFact(symbol))
            case RuleFact(rule) if session.sets:
                then(SymbolFact(session.sets.grammar.rules[rule].lhs))
            case ItemFact(_, item) if isinstance(session.table, LRTable):
                then(SymbolFact(session.table.automaton.items.lhs[item]))
            case NodeFact(node) if session.forests:
                then(SymbolFact(session.forests.forest.symbols[node]))
            case _:
                self.say("Put the cursor on a symbol first.")

    def action_definition(self) -> None:
        self._on_symbol(self.visit)

    def action_uses(self) -> None:
        self._on_symbol(self._pick_use)

    def _pick_use(self, fact: SymbolFact) -> None:
        assert self.session.sets
        grammar = self.session.sets.grammar
        rules = {rule.number: rule for rule, _ in grammar.uses[fact.symbol]}
        choices = [
            (f"{grammar.show(rule)}   (rule {n}, line {grammar.line_of(rule)})", RuleFact(n))
            for n, rule in rules.items()
        ]
        self.ask(Picker(f"Uses of {grammar.labels[fact.symbol]}", choices), self.visit)
