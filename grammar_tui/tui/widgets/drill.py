"""The screen of a drill.

It covers the debugger, takes every key, and has only the pages that `pages_of` lists. So no tab, light or command
can tell an answer unless it is put here.
"""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.events import Click
from textual.widgets import Input

from grammar_tui.explain.facts import Fact
from grammar_tui.model.words import visible
from grammar_tui.model.written import DISPLAY
from grammar_tui.practice.sitting import Sitting
from grammar_tui.render.lines import Line, Piece, clipped, padded, width, wrapped
from grammar_tui.render.reasons import reason_lines
from grammar_tui.tui.layout import ROOMY
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.pages.boxes import veiled
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.widgets.bars import Bar
from grammar_tui.tui.widgets.dialogs import Dialog
from grammar_tui.tui.widgets.painter import Painter
from grammar_tui.tui.widgets.pane import Pane

LEAST_PROMPT = 3  # lines, so that the panes stay still when a verdict comes


def pages_of(drill: str, session: Session, sitting: Sitting) -> tuple[list[Page], list[Page]]:
    """Those on the left, and those on the right. The last is where the answers appear."""
    rules, tree = veiled.BareRules(session), veiled.UnmarkedTree(session)
    sets = veiled.VeiledSets(session, sitting, given=drill != "sets")
    states = veiled.VeiledStates(session, sitting, given=drill != "states")
    table = veiled.VeiledTable(session, sitting, given=drill != "table")
    stepper = veiled.VeiledStepper(session, sitting)
    with_sets: list[Page] = [rules, sets] if session.method in ("ll1", "slr") else [rules]
    layouts: dict[str, tuple[list[Page], list[Page]]] = {
        "sets": ([rules], [sets]),
        "states": ([rules, sets] if session.method == "lr1" else [rules], [states]),
        "table": (with_sets, [states, table] if session.family and session.family.lr else [table]),
        "moves": ([rules, tree], [table, stepper]),
        "unaided": ([rules, tree], [stepper]),
        "handle": ([rules, tree], [veiled.VeiledForms(session, sitting)]),
    }
    return layouts[drill]


class PromptPage(veiled.Veiled):
    title = "Question"
    gutter = False

    def variant(self) -> tuple[object, ...]:
        return super().variant(), self.sitting.praise, tuple(self.sitting.feedback)

    def build(self) -> None:
        self.lines = self.lines_for(self.width)

    def lines_for(self, size: int) -> list[Line]:
        sitting, question = self.sitting, self.sitting.question
        assert self.session.sets
        said = [reason._replace(text=visible(reason.text)) for reason in sitting.feedback]
        feedback = list(filter(None, reason_lines(self.session.sets.grammar, said, size)))
        praise = wrapped([Piece(sitting.praise, "good")], size) if sitting.praise else []
        if sitting.done:
            return [*praise, *wrapped([Piece(f"Done. Of {len(sitting.questions)}: {sitting.score}.", "heading")], size)]
        asked = wrapped([Piece(question.text, "heading")], size)
        how = [] if sitting.waiting else wrapped([Piece(question.how, "dim")], size)
        return [*praise, *asked, *how, *feedback]

    def follow(self, lights: Sequence[Fact]) -> None:
        self.row = self.top = 0

    def caption(self) -> str:
        sitting = self.sitting
        # How many questions there are would tell how many states, cells or moves.
        return (
            "↓ for more" if len(self) > self.top + self.height else "" if sitting.done else f"no. {sitting.index + 1}"
        )


class Drill(Dialog[bool]):
    """Ends with True."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+n", "skip"),
        Binding("tab", "turn(1)"),
        Binding("shift+tab", "turn(-1)"),
        *(Binding(key, f"roll({rows})") for key, rows in (("up", -1), ("down", 1), ("pageup", -6), ("pagedown", 6))),
        *(Binding(key, f"slide({by})", priority=True) for key, by in (("shift+left", -1), ("shift+right", 1))),
    ]

    def __init__(self, drill: str, title: str, session: Session, sitting: Sitting, painter: Painter) -> None:
        super().__init__()
        self.heading, self.session, self.sitting, self.painter = title, session, sitting, painter
        self.columns = [[Pane([page], painter) for page in pages] for pages in pages_of(drill, session, sitting)]
        self.prompt_page = PromptPage(session, sitting)
        self.prompt = Pane([self.prompt_page], painter, id="prompt")
        self.panes = [*self.columns[0], *self.columns[1], self.prompt]
        self.scrolled = self.columns[1][-1]
        self.line = Input(id="answer")
        self._expanded = DISPLAY.expanded
        for pane in self.panes:
            pane.can_focus = False

    def compose(self) -> ComposeResult:
        yield Bar(self._top_line, self.painter, "score")
        yield Horizontal(Vertical(*self.columns[0], id="left"), Vertical(*self.columns[1], id="right"))
        yield from (self.prompt, self.line, Bar(self._keys, self.painter, "keys"))

    def on_mount(self) -> None:
        DISPLAY.expanded = True  # answers go by the numbers of the tables' rules
        self.line.focus()
        self._show()

    def on_click(self, event: Click) -> None:
        event.prevent_default()  # which would close it

    def close(self, value: bool | None) -> None:
        DISPLAY.expanded = self._expanded
        super().close(True)

    def on_unmount(self) -> None:
        DISPLAY.expanded = self._expanded

    def on_resize(self) -> None:
        self._show()

    def _top_line(self, size: int) -> Line:
        score = [Piece(f" {self.sitting.total} ", "heading")]
        name = visible(self.session.source.name.rpartition("/")[2]) if self.session.source else ""
        room = size - width(score)
        return [*padded(clipped([Piece(f" {name}", "heading"), Piece(f"  {self.heading}")], room), room), *score]

    def _keys(self, size: int) -> Line:
        going_on = self.sitting.waiting or self.sitting.done
        keys = {"enter": "go on"} if going_on else {"enter": "answer", "ctrl+n": "skip"}
        keys |= {"esc": "stop", "tab": "pane", "↑↓": "scroll", "shift+←→": "sideways"}
        return [piece for key, job in keys.items() for piece in (Piece(f" {key}", "dot"), Piece(f" {job} "))]

    def _show(self) -> None:
        sitting, session, size = self.sitting, self.session, self.app.size
        session.step, session.lights = sitting.question.step, [] if sitting.done else [sitting.question.at]
        if sitting.done and session.trace and session.trace.accepted:
            session.step = len(session.trace) - 1
        self.line.placeholder = "press enter to go on" if sitting.waiting or sitting.done else "type your answer here"
        self.prompt.styles.height = max(len(self.prompt_page.lines_for(size.width - 3)), LEAST_PROMPT) + 2
        if self.columns[0][1:] and session.sets:
            self.columns[0][0].styles.height = min(len(session.sets.grammar.rules) + 2, size.height // 2 - 1)
        if isinstance(self.columns[1][0].page, veiled.VeiledStates) and size.height < ROOMY[1]:
            self.columns[1][0].styles.height = "2fr"  # of the table, one row matters
        self._scroll_in(self.prompt if sitting.waiting else self.columns[1][-1])
        self._follow()
        self.call_after_refresh(self._follow)  # once the panes have their new sizes
        for bar in self.query(Bar):
            bar.refresh()

    def _follow(self) -> None:
        for pane in self.panes:
            pane.sync(follow=True)

    def _scroll_in(self, pane: Pane) -> None:
        self.scrolled = pane
        for other in self.panes:
            other.set_class(other is pane, "scrolled")

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.stop()
        if self.sitting.done:
            self.close(True)
            return
        asked = self.sitting.index
        self.sitting.answer(event.value)
        if self.sitting.index == asked and not self.sitting.waiting:
            self.line.select_all()  # a long answer is mended, and a short one typed over
        else:
            self.line.clear()
        self._show()

    def on_pane_moved(self, event: Pane.Moved) -> None:
        event.stop()
        self._scroll_in(event.pane)

    def action_skip(self) -> None:
        self.sitting.skip()
        self.line.clear()
        self._show()

    def action_turn(self, direction: int) -> None:
        self._scroll_in(self.panes[(self.panes.index(self.scrolled) + direction) % len(self.panes)])

    def action_roll(self, rows: int) -> None:
        self.scrolled.page.top += rows
        self.scrolled.sync()

    def action_slide(self, direction: int) -> None:
        self.scrolled.action_move(0, 4 * direction)
