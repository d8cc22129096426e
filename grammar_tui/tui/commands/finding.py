"""The keys that ask why, and move between places."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from grammar_tui.explain.ambiguities import ambiguity_reasons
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
    LexRuleFact,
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
from grammar_tui.explain.why.charts import why_entry
from grammar_tui.explain.why.runs import about_entry
from grammar_tui.model.citing import cite, distinct
from grammar_tui.model.forest import NONE
from grammar_tui.parsing.trace import Move
from grammar_tui.tui.commands.conflicts.exploring import Exploring
from grammar_tui.tui.commands.texts.failures import Failures
from grammar_tui.tui.conditions import on_symbol
from grammar_tui.tui.keys import Menu, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.pages.chart import ChartPage
from grammar_tui.tui.pages.drawings.railroad import RailroadPage
from grammar_tui.tui.pages.grammar import SourcePage
from grammar_tui.tui.pages.input import TextPage, TokensPage
from grammar_tui.tui.pages.states import StatesPage
from grammar_tui.tui.pages.table import TablePage
from grammar_tui.tui.state import highlights
from grammar_tui.tui.state.search import search
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Picker
from grammar_tui.tui.widgets.pane import Pane


@dataclass
class Finding:
    session: Session
    view: View
    layout: PaneLayout
    exploring: Exploring
    failures: Failures

    def cursor_moved(self, event: Pane.Moved) -> None:
        fact = event.pane.page.selected()
        self.exploring.select(fact)
        if isinstance(fact, StepFact):
            self.layout.go_to_step(fact.step, None if event.pane is self.layout.stepper else event.pane)
        elif fact is not None and not (isinstance(fact, Link) and isinstance(fact.target, StateFact)):
            self.layout.light(highlights.of_fact(self.session, fact), event.pane)
        if event.activated:
            self.why()

    @command(Menu.ASKING, "Why is this here? On a link, follow it", "enter", "why?")
    def why(self) -> None:
        fact, session = self.view.selection, self.session
        if isinstance(fact, Link):
            self.visit(fact.target)
        elif isinstance(fact, NodeFact) and session.forests:
            if (step := session.forests.forest.steps[fact.node]) != NONE:
                self.layout.go_to_step(step)
        elif isinstance(fact, TokenFact) and isinstance(self.layout.pane.page, TokensPage):
            if session.navigator and (read := session.navigator.step_of_token(fact.position)) is not None:
                self.layout.go_to_step(read, self.layout.pane)
            self.failures.explain_token(fact.position)
        elif isinstance(fact, TokenFact) and session.navigator:
            if (read := session.navigator.step_of_token(fact.position)) is None:
                self.view.say("The run ends before this token. Press r to recover from errors.")
            elif read == session.step or self._error_at(fact.position) == session.step:
                self._why_step(session.step)
            else:
                self.layout.go_to_step(read, self.layout.pane)
        elif isinstance(fact, ChartFact) and session.trace:
            self.view.show_answer(why_entry(session.trace, fact.index))
        elif isinstance(fact, StackFact) and session.forests:
            self.view.show_answer(
                about_entry(session.forests, session.family.lr if session.family else None, fact.cell)
            )
        elif isinstance(fact, StepFact):
            self._why_step(fact.step)
        elif fact is not None and not isinstance(fact, LineFact):
            self.exploring.explain(fact)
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
        if trace.moves[step] in (Move.ERROR, Move.STOP):
            self.failures.explain_error(step)
        elif trace.moves[step] == Move.CHART:
            self.view.show_answer(why_entry(trace, step))
        elif here := [index for index, one in enumerate(trace.ambiguities) if one.step == step]:
            self.view.show_answer(Answer("Two alternatives let the rest parse", ambiguity_reasons(trace, here[0])))
        elif cell := cell_of(trace, step):
            self.exploring.explain(cell)
        else:
            self.view.show_answer(Answer(f"Step {step + 1}", [Reason(in_words(trace, step))]))

    def visit(self, fact: Fact) -> None:
        """Go where a link leads."""
        grammar_page: Page = self.layout.panes[0].page
        if isinstance(fact, Command):
            self.view.run_later(fact.action)
        elif isinstance(fact, StateFact | ItemFact):
            self.layout.jump(self.layout.page(StatesPage), fact)
        elif isinstance(fact, RuleFact | SymbolFact):
            terminal = (
                isinstance(fact, SymbolFact)
                and self.session.sets
                and self.session.sets.grammar.is_terminal(fact.symbol)
            )
            self.layout.jump(self.layout.page(SourcePage) if terminal else grammar_page, fact)
        elif isinstance(fact, ChartFact):
            self.layout.jump(self.layout.page(ChartPage), fact)
        elif isinstance(fact, TokenFact):
            self.layout.jump(self.layout.page(TextPage), fact)
        elif isinstance(fact, LineFact | LexRuleFact):
            self.failures.show_rule(fact)
        elif isinstance(fact, Cell):
            self.layout.jump(self.layout.page(TablePage), fact)
            self.exploring.explain(fact)
        elif isinstance(fact, StepFact):
            self.layout.go_to_step(fact.step)
        else:
            self.exploring.explain(fact)

    @command(Menu.FINDING, "Find a symbol, rule or state", "slash", "find")
    def search(self) -> None:
        if sets := self.session.sets:
            states = self.session.family.states if self.session.family else 0
            hint = "a name, part of a rule, or a number (r12 a rule, s12 a state, l12 a line)"
            self.view.ask(Picker("Find", partial(search, sets.grammar, states), hint), self.visit)

    def _on_symbol(self, then: Callable[[SymbolFact], None]) -> None:
        session = self.session
        fact = self.view.selection
        match fact.target if isinstance(fact, Link) else fact:
            case Cell() if session.family and session.family.rows == "other":
                self.view.say("Press enter to see the rules behind this cell.")
            case SymbolFact(symbol) | Nullable(symbol) | Cell(_, symbol):
                then(SymbolFact(symbol))
            case InFirst(_, symbol) | InFollow(_, symbol) | InPredict(_, symbol) | Lookahead(_, _, symbol):
                then(SymbolFact(symbol))
            case RuleFact(rule) if session.sets:
                then(SymbolFact(session.sets.grammar.rules[rule].lhs))
            case ItemFact(_, item) if session.family and session.family.lr:
                then(SymbolFact(session.family.lr.automaton.items.lhs[item]))
            case NodeFact(node) if session.forests:
                then(SymbolFact(session.forests.forest.symbols[node]))
            case _:
                self.view.say("Put the cursor on a symbol first.")

    @command(Menu.FINDING, "Go to the symbol's definition", "d", "definition", when=on_symbol)
    def definition(self) -> None:
        self._on_symbol(self.visit)

    @command(Menu.FINDING, "List the symbol's uses", "D", "uses", when=on_symbol)
    def uses(self) -> None:
        self._on_symbol(self._pick_use)

    @command(Menu.FINDING, "Draw the symbol's rule as a railroad diagram", short="railroad")
    def railroad(self) -> None:
        page = self.layout.page(RailroadPage)
        if on_symbol(self.session, self.view.selection):
            self._on_symbol(partial(self.layout.jump, page))
        else:
            self.layout.jump(page)

    def _pick_use(self, fact: SymbolFact) -> None:
        assert self.session.sets
        grammar = self.session.sets.grammar
        rules = {rule.number: rule for rule in distinct(grammar, (rule for rule, _ in grammar.uses[fact.symbol]))}
        choices = [
            (f"{cite(grammar, rule)}   (rule {n}, line {grammar.line_of(rule)})", RuleFact(n))
            for n, rule in rules.items()
        ]
        self.view.ask(Picker(f"Uses of {grammar.labels[fact.symbol]}", choices), self.visit)

    @command(Menu.FINDING, "Go back to where you jumped from", "backspace", "return")
    def jump_back(self) -> None:
        if not self.layout.jumps:
            self.view.say("There is no jump to go back from.")
            return
        place = self.layout.jumps.pop()
        self.layout.open_page(place.page)
        self.layout.pane.restore(place.row, place.column, place.top, place.bookmark)
