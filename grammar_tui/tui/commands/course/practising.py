"""The commands that start a drill, on the open grammar or on a fresh one.

A drill has a session of its own, so the user's text, method and step are never touched.
"""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from grammar_tui.engine.constructions import Options
from grammar_tui.engine.methods import METHODS
from grammar_tui.tui.background.pipeline import Pipeline
from grammar_tui.tui.commands.editing import Editing
from grammar_tui.tui.keys import Menu, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.state.document import Document
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Picker, Prompt

if TYPE_CHECKING:
    from grammar_tui.practice.sitting import Score


@dataclass
class Practising:
    session: Session
    view: View
    layout: PaneLayout
    pipeline: Pipeline
    editing: Editing

    _score: "Score | None" = None

    @command(Menu.ASKING, "Practice: do the work yourself, with the answers hidden")
    def practise(self) -> None:
        from grammar_tui.practice.drills import MOST_RULES

        session = self.session
        if session.analysis is None or session.is_stale:
            self.exercise()
        elif len(session.analysis.grammar.rules) - 1 > MOST_RULES:
            self.exercise(f"This grammar has over {MOST_RULES} rules. Practise on a fresh one that is…")
        else:
            own = Session(session.document, session.options, session.method, session.text, analysis=session.analysis)
            self._prepare(own, None)

    @command(Menu.ASKING, "Practice on a fresh exercise of a chosen class, from a seed")
    def exercise(self, question: str = "A fresh grammar that is…") -> None:
        from grammar_tui.practice.classes import CLASSES

        self.view.ask(Picker(question, [(kind.title, key) for key, kind in CLASSES.items()]), self._ask_seed)

    def _ask_seed(self, key: str, fault: str = "") -> None:
        from grammar_tui.practice.classes import CLASSES
        from grammar_tui.practice.exercises import exercise_job, fresh_seed

        async def work(seed: int) -> None:
            made = await self.pipeline.ask("making an exercise", exercise_job, key, seed, subject=False)
            self._prepare(Session(Document(made.source), Options(), CLASSES[key].method), None)

        def typed(text: str) -> None:
            if text.strip().isdecimal() and len(text) < 100:
                self.view.start("question", partial(work, int(text)))
            else:
                self._ask_seed(key, "A seed is a whole number. ")

        hint = f"{fault}The same seed gives everyone the same grammar. Keep this one, or type yours."
        self.view.ask(Prompt("Seed", hint, str(fresh_seed())), typed)

    def _prepare(self, own: Session, method: str | None) -> None:
        async def work() -> None:
            def progress() -> None:
                self.session.busy = own.busy
                self.view.redraw()

            pipeline = Pipeline(own, progress)
            try:
                if own.analysis is None:
                    own.set_analysis(await pipeline.read())
                own.set_method(method or own.method)
                await pipeline.advance()
            finally:
                pipeline.stop()
                self.session.busy = ""
            self._offer(own)

        self.view.start("question", work)

    def _offer(self, own: Session) -> None:
        from grammar_tui.practice.drills import DRILLED, drills_for, why_fewer

        drills = drills_for(own.family, own.trace)
        choices = {title: partial(self._drill, own, key, title) for key, title in drills.items()}
        methods = {METHODS[key].title: partial(self._prepare, own, key) for key in DRILLED}
        choices["Another method…"] = partial(self.view.choose, "Practise with", methods)
        choices["A fresh exercise…"] = partial(self.exercise)
        assert own.source
        if own.document is not self.session.document:
            choices["Open this exercise in the debugger, which shows the answers"] = partial(self._open, own)
        score = f" · so far {self._score}" if self._score else ""
        title = f"Practice: {own.source.name.rpartition('/')[2]}{score}"
        lacking = why_fewer(own.method, own.family, own.trace)
        self.view.ask(Picker(title, list(choices.items()), lacking or "type to narrow the list"), lambda go: go())

    def _drill(self, own: Session, drill: str, title: str) -> None:
        from grammar_tui.practice.drills import questions_of
        from grammar_tui.practice.sitting import Score, Sitting
        from grammar_tui.tui.widgets.drill import Drill

        assert own.sets
        self._score = self._score or Score()
        sitting = Sitting(list(questions_of(drill, own.sets, own.family, own.trace)), self._score)
        self.view.ask(Drill(drill, title, own, sitting, self.layout.painter), lambda _: self._offer(own))

    def _open(self, own: Session) -> None:
        def begin() -> None:
            assert own.source
            self.session.chosen_method = own.method
            self.editing.open_source(own.source)

        self.editing.unless_unsaved(begin)
