"""The keys that make a second run: by the other action at a conflict, or by another method."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from grammar_tui.engine.methods import METHODS
from grammar_tui.parsing.glr_trace import GLRTrace
from grammar_tui.parsing.trace import RunOptions
from grammar_tui.render.conflicts import choice_name
from grammar_tui.tui.background import jobs
from grammar_tui.tui.background.pipeline import Pipeline
from grammar_tui.tui.conditions import meets_conflict
from grammar_tui.tui.keys import Menu, command
from grammar_tui.tui.pages.boxes.versus import VersusPage
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Picker


class Branch(NamedTuple):
    step: int  # of the nearest conflict
    taken: int
    other: int
    options: RunOptions  # which make the other choice


@dataclass
class Branching:
    session: Session
    view: View
    pipeline: Pipeline

    def _other_branch(self) -> Branch | None:
        session, trace = self.session, self.session.trace
        forks = [step for step, choices in trace.forks.items() if len(choices) > 1] if trace else []
        if not (trace and forks) or isinstance(trace, GLRTrace):
            return None
        step = max((fork for fork in forks if fork <= session.step), default=forks[0])
        if trace.ambiguities:
            index, ambiguity = next((n, one) for n, one in enumerate(trace.ambiguities) if one.step == step)
            options = replace(session.run_options, tree=0 if trace.tree else index + 1)
            return Branch(step, ambiguity.taken, ambiguity.other, options)
        choices, taken = trace.forks[step], trace.choice(step)
        other = choices[(choices.index(taken) + 1) % len(choices)] if taken in choices else choices[0]
        script = {at: choice for at, choice in session.run_options.choices.items() if at < step} | {step: other}
        for example in session.examples:
            if (example.step, example.choice, example.tokens) == (step, other, list(trace.tokens.kinds)):
                script = dict(enumerate(example.script))
        return Branch(step, taken, other, replace(session.run_options, choices=script))

    @command(Menu.CONFLICTS, "Take the other action at the conflict", "A", "other action", when=meets_conflict)
    def other_action(self) -> None:
        if branch := self._other_branch():
            self.session.rerun(branch.options)
            self.session.step = branch.step
            self.view.recompute()
        elif isinstance(self.session.trace, GLRTrace) and self.session.trace.forks:
            self.view.say("GLR takes every action at a conflict. Press M for a method that takes one.")
        else:
            self.view.say("This run meets no conflict.")

    @command(Menu.STEPPING, "Two methods, or both actions of a conflict, side by side", "v", "side by side")
    def versus(self) -> None:
        session, trace = self.session, self.session.trace
        if trace is None:
            return
        branch = self._other_branch()
        if branch and session.step in trace.forks:
            self._compare("")
            return
        choices = [(f"{m.title:<20}{m.summary}", key) for key, m in METHODS.items() if key != trace.method]
        if branch:
            choices.insert(0, ("the other action at the conflict", ""))
        self.view.ask(Picker("Side by side with", choices), self._compare)

    def _compare(self, method: str) -> None:
        """Without a method, with the other action."""
        session, branch = self.session, None if method else self._other_branch()
        method = method or session.run_method

        async def work() -> None:
            ours = session.forests
            if ours is None:
                return
            if branch and ours.trace.ambiguities:
                names = [
                    f"tree {n + 1}, {'passed over' if n else 'taken'}" for n in (ours.trace.tree, branch.options.tree)
                ]
            elif branch:
                names = [choice_name(choice, ours.trace.top_down) for choice in (branch.taken, branch.other)]
            else:
                names = [METHODS[key].title for key in (ours.trace.method, method)]
            options = branch.options if branch else replace(session.run_options, choices={})
            theirs, differs = await self.pipeline.ask("parsing", jobs.rival, ours.trace, method, options)
            sides = list(zip(names, (ours, theirs), strict=True))
            page = VersusPage(
                session, sides, differs, session.step if branch and not ours.trace.ambiguities else differs or 0
            )
            self.view.show_steps(page)

        self.view.start("question", work)
