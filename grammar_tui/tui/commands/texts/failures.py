"""The commands at an error: to what is at fault, and to the run that would have worked."""

from dataclasses import dataclass, replace
from functools import partial

from grammar_tui.explain.facts import Fact, LexRuleFact, LineFact, StepFact, TokenFact
from grammar_tui.explain.failures.tokens import about_token, link_to
from grammar_tui.explain.why.runs import about_error
from grammar_tui.parsing.diagnosis import Diagnosis
from grammar_tui.parsing.trace import Move
from grammar_tui.render.grammar import source_lines
from grammar_tui.render.reasons import reason_lines
from grammar_tui.tui.background.pipeline import Pipeline
from grammar_tui.tui.keys import Menu, call, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.pages.grammar import SourcePage
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Offer


def diagnosis_at(session: Session, selection: Fact | None) -> Diagnosis | None:
    """That of the current step, unless the cursor is on something other than the run."""
    trace = session.trace
    if trace is None or trace.moves[session.step] not in (Move.ERROR, Move.STOP):
        return None
    in_run = selection is None or isinstance(selection, StepFact | TokenFact)
    return trace.errors[trace.arguments[session.step]].diagnosis if in_run else None


def _has_culprit(session: Session, selection: Fact | None) -> bool:
    found = diagnosis_at(session, selection)
    return found is not None and (found.step is not None or found.token is not None)


def _has_cure(session: Session, selection: Fact | None) -> bool:
    found = diagnosis_at(session, selection)
    return found is not None and found.method is not None


@dataclass
class Failures:
    session: Session
    view: View
    layout: PaneLayout
    pipeline: Pipeline

    def explain_error(self, step: int) -> None:
        trace = self.session.trace
        assert trace
        answer = about_error(trace, step)
        tests = ((self.to_fault, _has_culprit), (self.working_run, _has_cure))
        offers = [Offer(call(method)) for method, applies in tests if applies(self.session, None)]
        self.view.show_text(answer.question, partial(reason_lines, trace.grammar, answer.reasons), offers)

    @command(Menu.INPUT, "At an error: go to the step or lexer rule at fault", "d", "at fault", when=_has_culprit)
    def to_fault(self) -> None:
        found, session = diagnosis_at(self.session, None), self.session
        if not (found and session.navigator):
            return
        if found.rule and (link := link_to(session.navigator.trace.grammar, found.rule)):
            self.show_rule(link)
        elif found.cause == "lexer" and found.token is not None:
            self.explain_token(found.token)
        elif found.step is not None:
            self.view.go_to_step(found.step)
        elif (step := session.navigator.step_of_token(found.token or 0)) is not None:
            self.view.go_to_step(step)

    def show_rule(self, link: Fact) -> None:
        if isinstance(link, LexRuleFact):
            self.view.show_text(f"{link.source.name}:{link.line}", partial(source_lines, link.source, link.line))
        elif isinstance(link, LineFact):
            self.layout.jump(self.layout.page(SourcePage), link)

    @command(Menu.INPUT, "At an error: step the run that would have worked", "s", "run that works", when=_has_cure)
    def working_run(self) -> None:
        found, session = diagnosis_at(self.session, None), self.session
        if not (found and found.method):
            return

        def shown() -> None:
            read = session.navigator.step_of_token(found.token) if session.navigator and found.token is not None else 0
            self.view.go_to_step(min(found.choices) if found.choices and not found.cut else read or 0)
            self.view.say("This run departs from the real one here. i and enter go back to that.")

        if found.method != session.method:
            session.set_method(found.method)
        session.rerun(replace(session.run_options, choices=found.choices, cut=found.cut))
        self.layout.focus_pane(self.layout.stepper)
        self.view.recompute(shown)

    @command(
        Menu.ASKING, "The lexer rules that won and lost at this token", when=lambda _, at: isinstance(at, TokenFact)
    )
    def lexer_rules(self) -> None:
        if isinstance(fact := self.view.selection, TokenFact):
            self.explain_token(fact.position)

    def explain_token(self, position: int) -> None:
        async def work() -> None:
            if (trace := self.session.trace) and position < len(trace.tokens):
                self.view.show_answer(await self.pipeline.ask("matching", about_token, trace.tokens, position))

        self.view.start("question", work)
