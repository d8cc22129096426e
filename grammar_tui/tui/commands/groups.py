"""Every group of commands, and what each is given."""

from collections.abc import Callable
from types import MethodType

from grammar_tui.tui.commands.branching import Branching
from grammar_tui.tui.commands.choosing import Choosing
from grammar_tui.tui.commands.conflicts.exploring import Exploring
from grammar_tui.tui.commands.conflicts.fixing import Fixing
from grammar_tui.tui.commands.course.grading import Grading
from grammar_tui.tui.commands.course.pictures import Pictures
from grammar_tui.tui.commands.course.practising import Practising
from grammar_tui.tui.commands.editing import Editing
from grammar_tui.tui.commands.expanding import Expanding
from grammar_tui.tui.commands.finding import Finding
from grammar_tui.tui.commands.learning import Learning
from grammar_tui.tui.commands.panes import Panes
from grammar_tui.tui.commands.program import Program
from grammar_tui.tui.commands.reading import Reading
from grammar_tui.tui.commands.stepping import Stepping
from grammar_tui.tui.commands.texts.failures import Failures
from grammar_tui.tui.commands.texts.inputs import Inputs
from grammar_tui.tui.commands.texts.lexers import Lexers
from grammar_tui.tui.commands.trees import Trees
from grammar_tui.tui.commands.workbench import Workbench
from grammar_tui.tui.keys import (
    actions_of,
    call,
    declarations_of,
)
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.updater import Updater
from grammar_tui.tui.view import View

GROUPS = (
    Stepping,
    Inputs,
    Lexers,
    Failures,
    Exploring,
    Fixing,
    Branching,
    Finding,
    Pictures,
    Panes,
    Expanding,
    Trees,
    Choosing,
    Learning,
    Practising,
    Grading,
    Program,
    Editing,
    Workbench,
    Reading,
)
COMMANDS = declarations_of(GROUPS)


class Groups:
    def __init__(self, session: Session, view: View, layout: PaneLayout, updater: Updater) -> None:
        self.stepping = Stepping(session, view)
        self.editing = Editing(session, view, layout, updater)
        self.inputs = Inputs(session, view, layout, updater.pipeline, self.stepping)
        self.lexers = Lexers(session, view)
        self.fixing = Fixing(session, view, updater.pipeline, self.editing)
        self.exploring = Exploring(session, view, layout, updater.pipeline, self.editing, self.fixing)
        self.branching = Branching(session, view, updater.pipeline)
        self.failures = Failures(session, view, layout, updater.pipeline)
        self.finding = Finding(session, view, layout, self.exploring, self.failures)
        self.pictures = Pictures(session, view, layout)
        self.panes = Panes(session, view, layout)
        self.trees = Trees(session, view, layout)
        self.expanding = Expanding(session, view, layout)
        self.choosing = Choosing(session, view, self.stepping, self.editing)
        self.learning = Learning(session, view, layout, updater.pipeline, self.exploring)
        self.grading = Grading(session, view, updater.pipeline, self.finding)
        self.practising = Practising(session, view, layout, updater.pipeline, self.editing)
        self.program = Program(session, view, layout, COMMANDS, self.stepping)
        self.workbench = Workbench(session, view, layout, updater.pipeline, self.inputs, self.editing)
        self.reading = Reading(session, view, layout, updater.pipeline, self.editing)
        layout.on_page_opened.append(self.exploring.page_opened)

    def actions(self) -> dict[str, Callable[..., object]]:
        """Every declared method, by its name in an action."""
        return {
            call(method): MethodType(method, group)
            for group in vars(self).values()
            for method in actions_of(type(group))
        }
