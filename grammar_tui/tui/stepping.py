"""The keys that move through a parse, and choose its input."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

from textual.timer import Timer

from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.facts import StepFact, TokenFact
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.grammar import END
from grammar_tui.model.source import Source
from grammar_tui.model.words import listing, shorten
from grammar_tui.notation.decoding import load_source
from grammar_tui.parsing.navigation import Breakpoint, Navigator
from grammar_tui.parsing.tokens import EXAMPLE
from grammar_tui.parsing.trace import RunOptions
from grammar_tui.render.conflicts import choice_name
from grammar_tui.tui import jobs
from grammar_tui.tui.dialogs import Picker, Prompt, Versus
from grammar_tui.tui.document import WATCH_INTERVAL, Document
from grammar_tui.tui.pages.input import TextPage
from grammar_tui.tui.pages.versus import VersusPage
from grammar_tui.tui.shell import Shell

LONGEST_EDITED = 2000  # characters of input that the prompt starts with
_RECOVERIES = {
    "none": "stop at the first error",
    "panic": "pop and skip until the parse can go on",
    "repair": "insert and delete the fewest tokens",
    "error": "use yacc's error rules, as Bison does",
}
_DONE, _TAKE_BACK = -1, -2


class Stepping(Shell):
    player: Timer | None = None
    _input: Document | None = None  # the input's file, as last seen
    interval = 0.7  # seconds a step

    def action_step(self, steps: int) -> None:
        self.pause()
        self.go_to_step(self.session.step + steps)

    def action_first_step(self) -> None:
        self.action_step(-self.session.step)

    def action_last_step(self) -> None:
        self.action_step(len(self.session.trace or ()))

    def _leap(self, find: Callable[[Navigator, int], int]) -> None:
        if navigator := self.session.navigator:
            self.action_step(find(navigator, self.session.step) - self.session.step)

    def action_step_over(self) -> None:
        self._leap(Navigator.step_over)

    def action_step_out(self) -> None:
        self._leap(Navigator.step_out)

    def action_go_to_step(self) -> None:
        def go(typed: str) -> None:
            digits = typed.replace(",", "").strip()
            if digits.isdecimal() and len(digits) < 12:
                self.action_step(int(digits) - 1 - self.session.step)
            else:
                self.say("That is no step number.", "warning")

        self.ask(Prompt("Go to step", f"1 to {len(self.session.trace or ()):,}"), go)

    def action_continue(self, forward: bool) -> None:
        if navigator := self.session.navigator:
            step, point = navigator.next_stop(self.session.breakpoints, self.session.step, forward)
            self.action_step(step - self.session.step)
            self.say(f"Stopped at {point}." if point else "No breakpoint on the way. Press b to set one.")

    def action_breakpoint(self) -> None:
        session, fact = self.session, self.pane.page.selected()
        if isinstance(fact, StepFact) and session.trace:
            fact = TokenFact(session.trace.positions[fact.step])
        if point := session.breakpoint_for(fact):
            self._toggle(point)
        else:
            self.say("Put the cursor on a rule, symbol, state, cell or token first. B lists the breakpoints.")

    def _toggle(self, point: Breakpoint) -> None:
        self.session.breakpoints ^= {point}
        self.say(
            f"Breakpoint at {point}; c runs to it."
            if point in self.session.breakpoints
            else f"No more breakpoint at {point}."
        )
        self.redraw()

    def action_breakpoints(self) -> None:
        points = self.session.breakpoints
        choices = [
            (f"{'●' if p in points else '○'} {p}", p)
            for p in sorted({*points, Breakpoint("conflict"), Breakpoint("error")})
        ]
        self.ask(Picker("Breakpoints: enter sets or clears one", choices), self._toggle)

    def pause(self) -> None:
        if self.player:
            self.player.stop()
            self.player = None

    def action_autoplay(self) -> None:
        if self.player:
            self.pause()
        elif navigator := self.session.navigator:
            if self.session.step == len(navigator.trace) - 1:
                self.go_to_step(0)
            stop, _ = navigator.next_stop(self.session.breakpoints, self.session.step, True)
            self.player = self.set_interval(self.interval, lambda: self._play(navigator, stop))

    def _play(self, navigator: Navigator, stop: int) -> None:
        if self.session.navigator is navigator:
            self.go_to_step(self.session.step + 1)
        if self.session.navigator is not navigator or self.session.step >= stop:
            self.pause()

    def action_pace(self, factor: float) -> None:
        self.interval = min(max(self.interval * factor, 0.04), 3)
        self.say(f"Autoplay takes {self.interval:.2g} s a step.")
        if self.player:
            self.pause()
            self.action_autoplay()

    # The input.

    def action_input(self) -> None:
        session = self.session
        if session.analysis is None:
            return
        grammar, text = session.analysis.grammar, session.text.text if session.text else ""
        terminals = listing([grammar.labels[t] for t in grammar.terminals], most=40)
        hint = (
            f"Terminals with spaces between them, or text. You can paste several lines.\nThe terminals are {terminals}"
        )
        editable = len(text) < LONGEST_EDITED and text.isprintable()
        self.ask(Prompt("Input", hint, text if editable else "", lines=True), self._take_input)

    def _take_input(self, typed: str) -> None:
        self.set_input(Source("<input>", typed), self._show_text if "\n" in typed else None)

    def _show_text(self) -> None:
        self.open_page(self.page(TextPage))

    def on_mount(self) -> None:
        self.set_interval(WATCH_INTERVAL, self._watch_input)

    def _watch_input(self) -> None:
        text, step = self.session.text, self.session.step
        if not (text and text.path and len(self.screen_stack) == 1):
            return
        if self._input is None or self._input.source is not text:
            self._input = Document(text)
        with suppress(GrammarTuiError):  # as while it is half written
            if self._input.was_touched() and (found := self._input.on_disk()):
                self.set_input(found, lambda: self.say(f"Reloaded {PurePath(found.name).name}."))
                self.session.step = step

    def action_input_file(self) -> None:
        def load(path: str) -> None:
            try:
                self.set_input(load_source(self.user_path(path)), self._show_text)
            except GrammarTuiError as error:
                self.say(str(error), "error")

        self.ask(
            Prompt("Input file", "The path of a text to parse.", (self.session.text and self.session.text.path) or ""),
            load,
        )

    def set_input(self, text: Source, then: Callable[[], object] | None = None) -> None:
        self.pause()
        self.session.set_text(text)
        self.recompute(then)

    def action_build_input(self) -> None:
        """From the tokens read so far."""
        if trace := self.session.trace:
            read = min([trace.positions[self.session.step], *(error.position for error in trace.errors[:1])])
            self._offer_tokens(list(trace.tokens.kinds[:read]))

    def _offer_tokens(self, kinds: list[int]) -> None:
        session = self.session
        assert session.analysis
        grammar = session.analysis.grammar

        async def work() -> None:
            valid = await self.pipeline.ask("looking", jobs.valid_next, session.method, kinds)
            choices = [(grammar.labels[t], t) for t in grammar.in_order(valid) if t != END]
            choices += [("(done: this is a sentence)" if valid & 1 << END else "(stop here)", _DONE)]
            choices += [("(take back the last token)", _TAKE_BACK)] * bool(kinds)
            so_far = shorten(grammar.spell(kinds[-30:])[::-1], 50)[::-1]
            self.ask(Picker(f"Next after: {so_far}", choices), picked)

        def picked(choice: int) -> None:
            assert session.analysis
            grown = kinds if choice == _DONE else kinds[:-1] if choice == _TAKE_BACK else [*kinds, choice]

            def shown() -> None:
                self.action_last_step()
                if choice != _DONE:
                    self._offer_tokens(grown)

            self.set_input(Source(EXAMPLE, session.analysis.names.write(grown)), shown)

        self.start("question", work)

    def action_pick_recovery(self) -> None:
        def chosen(name: str) -> None:
            self.session.rerun(replace(self.session.run_options, recover=name))
            self.recompute()

        self.ask(Picker("Error recovery", [(f"{name:<8}{text}", name) for name, text in _RECOVERIES.items()]), chosen)

    # Conflicts on the way, and second runs.

    def _other_branch(self) -> tuple[int, int, int, RunOptions] | None:
        """The nearest conflict, the choice made there, the next choice, and the options that make it."""
        session, trace = self.session, self.session.trace
        forks = [step for step, choices in trace.forks.items() if len(choices) > 1] if trace else []
        if not (trace and forks):
            return None
        step = max((fork for fork in forks if fork <= session.step), default=forks[0])
        choices, taken = trace.forks[step], trace.choice(step)
        other = choices[(choices.index(taken) + 1) % len(choices)] if taken in choices else choices[0]
        script = {at: choice for at, choice in session.run_options.choices.items() if at < step} | {step: other}
        for example in session.examples:
            if (example.step, example.choice, example.tokens) == (step, other, list(trace.tokens.kinds)):
                script = dict(enumerate(example.script))
        return step, taken, other, replace(session.run_options, choices=script)

    def action_other_action(self) -> None:
        if branch := self._other_branch():
            self.session.rerun(branch[3])
            self.session.step = branch[0]
            self.recompute()
        else:
            self.say("This run meets no conflict.")

    def action_versus(self) -> None:
        session, trace = self.session, self.session.trace
        if trace is None:
            return
        branch = self._other_branch()
        choices = [
            (f"{method.title:<20}{method.summary}", key) for key, method in METHODS.items() if key != session.method
        ]
        if branch and session.step in trace.forks:
            self._compare("")
        else:
            self.ask(
                Picker("Side by side with", [("the other action at the conflict", "")] * bool(branch) + choices),
                self._compare,
            )

    def _compare(self, method: str) -> None:
        session, branch = self.session, None if method else self._other_branch()

        async def work() -> None:
            ours = session.growth
            if ours is None:
                return
            names, options = (
                [METHODS[key].title for key in (session.method, method or session.method)],
                replace(session.run_options, choices={}),
            )
            if branch:
                names, options = [choice_name(choice, ours.trace.top_down) for choice in branch[1:3]], branch[3]
            theirs, differs = await self.pipeline.ask(
                "parsing", jobs.rival, ours.trace, method or session.method, options
            )
            page = VersusPage(
                session,
                list(zip(names, (ours, theirs), strict=True)),
                differs,
                session.step if branch else differs or 0,
            )
            self.push_screen(Versus(page, self.painter))

        self.start("question", work)
