"""The keys that move through a parse."""

from collections.abc import Callable
from dataclasses import dataclass

from textual.timer import Timer

from grammar_tui.explain.facts import StepFact, TokenFact
from grammar_tui.parsing.navigation import Breakpoint, Navigator
from grammar_tui.tui.conditions import can_break
from grammar_tui.tui.keys import Menu, command
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Picker, Prompt


@dataclass
class Stepping:
    session: Session
    view: View

    player: Timer | None = None
    interval: float = 0.7  # seconds a step

    @command(Menu.STEPPING, "Next step", "n", "next", args=(1,))
    @command(Menu.STEPPING, "Previous step", "p", "back", args=(-1,))
    def step(self, steps: int) -> None:
        self.pause()
        self._advance(steps)

    def _advance(self, direction: int) -> None:
        session, start = self.session, self.session.step
        if not (session.navigator and session.passes_chains):
            self.view.go_to_step(start + direction)
            return
        self.view.go_to_step(session.navigator.past_chain(session.breakpoints, start, direction))
        if (passed := abs(session.step - start)) > 1:
            self.view.say(f"Passed over {passed:,} unit reductions; ← → take single steps.")
        elif self.player:
            self.view.say("")  # no key comes to take the last message away

    def _go(self, step: int) -> None:
        self.pause()
        self.view.go_to_step(step)

    @command(Menu.STEPPING, "Pass over chains of unit reductions", args=(True,), when=lambda s, _: not s.passes_chains)
    @command(Menu.STEPPING, "Stop at every unit reduction", args=(False,), when=lambda s, _: s.passes_chains)
    def pass_chains(self, passing: bool) -> None:
        self.session.chosen_passing = passing
        self.view.say(f"A step now {'passes over chains of unit reductions' if passing else 'makes one move'}.")

    @command(Menu.STEPPING, "First step", "g", "first")
    def first_step(self) -> None:
        self._go(0)

    @command(Menu.STEPPING, "Last step", "G", "last")
    def last_step(self) -> None:
        self._go(len(self.session.trace or ()))

    def pause(self) -> None:
        if self.player:
            self.player.stop()
            self.player = None

    @command(Menu.STEPPING, "Play or pause", "a", "play")
    def autoplay(self) -> None:
        if self.player:
            self.pause()
        elif navigator := self.session.navigator:
            if self.session.step == len(navigator.trace) - 1:
                self.view.go_to_step(0)
            stop, _ = navigator.next_stop(self.session.breakpoints, self.session.step, True)
            self.player = self.view.set_interval(self.interval, lambda: self._play(navigator, stop))

    def _play(self, navigator: Navigator, stop: int) -> None:
        if self.session.navigator is navigator:
            self._advance(1)
        if self.session.navigator is not navigator or self.session.step >= stop:
            self.pause()

    @command(Menu.STEPPING, "Play faster", "plus,equals_sign", "faster", args=(0.5,))
    @command(Menu.STEPPING, "Play slower", "minus", "slower", args=(2,))
    def pace(self, factor: float) -> None:
        self.interval = min(max(self.interval * factor, 0.04), 3)
        self.view.say(f"Autoplay takes {self.interval:.2g} s a step.")
        if self.player:
            self.pause()
            self.autoplay()

    def _leap(self, find: Callable[[Navigator, int], int]) -> None:
        if navigator := self.session.navigator:
            self._go(find(navigator, self.session.step))

    @command(Menu.STEPPING, "Step over to the next token", "t", "token")
    def step_over(self) -> None:
        self._leap(Navigator.step_over)

    @command(Menu.STEPPING, "Step out of the current rule", "o", "out")
    def step_out(self) -> None:
        self._leap(Navigator.step_out)

    @command(Menu.STEPPING, "Go to a step by its number", "colon", "go to")
    def go_to_step(self) -> None:
        def go(typed: str) -> None:
            digits = typed.replace(",", "").strip()
            if digits.isdecimal() and len(digits) < 12:
                self._go(int(digits) - 1)
            else:
                self.view.say("That is no step number.", "warning")

        self.view.ask(Prompt("Go to step", f"1 to {len(self.session.trace or ()):,}"), go)

    @command(Menu.STEPPING, "Set or clear a breakpoint on the selection", "b", "breakpoint", when=can_break)
    def breakpoint(self) -> None:
        session, fact = self.session, self.view.selection
        if isinstance(fact, StepFact) and session.trace:
            fact = TokenFact(session.trace.positions[fact.step])
        if point := session.breakpoint_for(fact):
            self._toggle(point)
        else:
            self.view.say("Put the cursor on a rule, symbol, state, cell or token first. B lists the breakpoints.")

    def _toggle(self, point: Breakpoint) -> None:
        self.session.breakpoints ^= {point}
        self.view.say(
            f"Breakpoint at {point}; c runs to it."
            if point in self.session.breakpoints
            else f"No more breakpoint at {point}."
        )
        self.view.redraw()

    @command(Menu.STEPPING, "List the breakpoints", "B", "breakpoints")
    def breakpoints(self) -> None:
        points = self.session.breakpoints
        choices = [
            (f"{'●' if p in points else '○'} {p}", p)
            for p in sorted({*points, Breakpoint("conflict"), Breakpoint("error")})
        ]
        self.view.ask(Picker("Breakpoints: enter sets or clears one", choices), self._toggle)

    @command(Menu.STEPPING, "Continue to the next breakpoint", "c", "continue", args=(True,))
    @command(Menu.STEPPING, "Continue backwards", "C", "continue back", args=(False,))
    def continue_(self, forward: bool) -> None:
        if navigator := self.session.navigator:
            step, point = navigator.next_stop(self.session.breakpoints, self.session.step, forward)
            self._go(step)
            self.view.say(f"Stopped at {point}." if point else "No breakpoint on the way. Press b to set one.")
