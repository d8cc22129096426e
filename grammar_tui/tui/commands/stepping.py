"""The keys that move through a parse."""

from collections.abc import Callable

from textual.timer import Timer

from grammar_tui.explain.facts import StepFact, TokenFact
from grammar_tui.parsing.navigation import Breakpoint, Navigator
from grammar_tui.tui.shell import Shell
from grammar_tui.tui.widgets.dialogs import Picker, Prompt


class Stepping(Shell):
    player: Timer | None = None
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
