"""One-line bars whose pieces can be clicked: the verdict strip, the pane tabs and the footer."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import PurePath

from textual import events
from textual.strip import Strip
from textual.widget import Widget

from grammar_tui.engine.methods import METHODS, USUAL
from grammar_tui.explain.facts import Fact
from grammar_tui.model.words import shorten, visible
from grammar_tui.render.grammar import summary, verdict_mark
from grammar_tui.render.lines import Line, Piece, clipped, padded, width, width_of
from grammar_tui.tui.keys import FOOTER, KEYS
from grammar_tui.tui.painter import Painter
from grammar_tui.tui.pane import Pane
from grammar_tui.tui.session import Session


@dataclass(frozen=True)
class Command(Fact):
    action: str


class Bar(Widget):
    ALLOW_SELECT = False

    def __init__(self, make: Callable[[int], Line], painter: Painter, id: str) -> None:
        super().__init__(id=id)
        self.make, self.painter = make, painter

    def render_line(self, y: int) -> Strip:
        return Strip(self.painter.segments(self.make(self.size.width), self.rich_style, self.size.width))

    async def on_click(self, event: events.Click) -> None:
        used = 0
        for piece in self.make(self.size.width):
            used += width_of(piece.text)
            if used > event.x:
                if isinstance(piece.fact, Command):
                    await self.app.run_action(piece.fact.action)
                return


def strip_line(session: Session, size: int) -> Line:
    methods = list(dict.fromkeys((*USUAL, session.method))) if session.analysis else []
    chips = [_chip(session, method) for method in methods]
    while len(chips) > 1 and sum(map(width, chips)) > size - 10:
        drop = next(n for n, method in enumerate(methods) if method != session.method)
        del chips[drop], methods[drop]
    verdicts = [piece for chip in chips for piece in chip]
    room = size - width(verdicts) - 1
    name = visible(PurePath(session.source.name).name) if session.source else "grammar-tui"
    about = [Piece(f" {shorten(name, max(room - 1, 2))}", "heading")]
    if session.sets and width(about) + len(summary(session.sets.grammar)) + 2 <= room:
        about.append(Piece(f"  {summary(session.sets.grammar)}", "dim"))
    return [*padded(clipped(about, room), room), *verdicts]


def _chip(session: Session, method: str) -> Line:
    verdict, command = session.verdicts.get(method), Command(f"method({method!r})")
    mark = Piece("…", "dim")
    if verdict:
        figure = f"{verdict.conflicts // 1000}k" if verdict.conflicts > 9999 else str(verdict.conflicts or "")
        mark = verdict_mark(verdict)
        mark = mark._replace(text=mark.text + figure)
    left, right, role = ("[", "]", " lit") if method == session.method else (" ", " ", "")
    return [
        Piece(f"{left}{METHODS[method].title} ", role, command),
        Piece(mark.text, mark.role + role, command),
        Piece(right, role, command),
    ]


def tabs_line(panes: Sequence[Pane], size: int) -> Line:
    line: Line = []
    for pane in panes:
        text = f"{pane.number} {pane.pages[0].title}"
        line.append(
            Piece(
                f" [{text}]" if pane.display else f"  {text} ",
                "heading" if pane.display else "dim",
                Command(f"pane({pane.number})"),
            )
        )
    return line


def footer_line(session: Session, hints: Iterable[str], size: int) -> Line:
    """As many keys as fit. The way to the rest, and the way out, always do."""
    last = [*_hint("help"), *_hint("quit")]
    line = [Piece(f" {session.busy} (esc stops) ", "warning")] if session.busy else []
    for action in (*FOOTER, *hints):
        if width(line) + width(_hint(action)) + width(last) <= size:
            line += _hint(action)
    return [*line, *last]


def _hint(action: str) -> Line:
    key, command = KEYS[action], Command(action)
    return [Piece(f" {key.label}", "dot", command), Piece(f" {key.short} ", "", command)]
