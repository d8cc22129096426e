"""The keys that move through a parse."""

from textual.timer import Timer

from grammar_tui.model.source import Source
from grammar_tui.model.words import listing
from grammar_tui.tui.dialogs import Prompt
from grammar_tui.tui.shell import Shell

LONGEST_EDITED = 2000  # characters of input that the prompt starts with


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

    def pause(self) -> None:
        if self.player:
            self.player.stop()
            self.player = None

    def action_autoplay(self) -> None:
        if self.player:
            self.pause()
        elif trace := self.session.trace:
            if self.session.step == len(trace) - 1:
                self.go_to_step(0)
            self.player = self.set_interval(self.interval, self._play)

    def _play(self) -> None:
        self.go_to_step(self.session.step + 1)
        if self.session.step + 1 >= len(self.session.trace or ()):
            self.pause()

    def action_pace(self, factor: float) -> None:
        self.interval = min(max(self.interval * factor, 0.04), 3)
        self.say(f"Autoplay takes {self.interval:.2g} s a step.")
        if self.player:
            self.pause()
            self.action_autoplay()

    def action_input(self) -> None:
        session = self.session
        if session.analysis is None:
            return
        grammar, text = session.analysis.grammar, session.text.text if session.text else ""
        terminals = listing([grammar.labels[t] for t in grammar.terminals], most=40)
        hint = f"Terminals with spaces between them, or plain text.\nThe terminals are {terminals}"
        editable = len(text) < LONGEST_EDITED and text.isprintable()
        self.ask(Prompt("Input", hint, text if editable else ""), self.set_input)

    def set_input(self, text: str) -> None:
        self.pause()
        self.session.set_text(Source("<input>", text))
        self.recompute()
