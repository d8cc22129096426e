"""One-line bars whose pieces can be clicked: the verdict strip, the pane tabs and the footer."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import PurePath

from textual import events
from textual.strip import Strip
from textual.widget import Widget

from grammar_tui.engine.methods import METHODS, USUAL
from grammar_tui.explain.facts import Command
from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.words import shorten, visible
from grammar_tui.render.grammar import summary, verdict_mark
from grammar_tui.render.lines import Line, Piece, clipped, padded, width, width_of
from grammar_tui.tui.keys import Declaration
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.widgets.painter import Painter
from grammar_tui.tui.widgets.pane import Pane

FOOTER = ("step(1)", "step(-1)", "why", "conflict(1)", "next_method", "input")
URGENT = (
    "to_fault",
    "working_run",
    "step_example",
    "fixes",
    "problem(1)",
    "other_action",
    "versus",
    "pick_recovery",
    "continue(True)",
)
SPARE = ("edit", "pick_method", "zoom", "search")  # if there is still room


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
    excused = session.sets is not None and bool(session.sets.grammar.conventions.general_method)
    while len(chips) > 1 and sum(map(width, chips)) > size - (32 if excused else 10):
        spare = [n for n, method in enumerate(methods) if method != session.method]
        drop = next((n for n in spare if excused and methods[n] not in ("ll1", "lalr")), spare[0])
        del chips[drop], methods[drop]
    verdicts = [piece for chip in chips for piece in chip]
    room = size - width(verdicts) - 1
    name = visible(PurePath(session.source.name).name) if session.source else "grammar-tui"
    flags = "*" * bool(session.document and session.document.dirty) + " (error: results are stale)" * session.is_stale
    about = [Piece(f" {shorten(name, max(room - 1 - len(flags), 2))}", "heading"), Piece(flags, "bad")]
    if excused:
        notes = ("  conflicts are no failure", "  ✗ is no failure")
        about += [Piece(note, "settled") for note in notes if width(about) + len(note) <= room][:1]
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


def footer_line(session: Session, commands: Mapping[str, Declaration], hints: Iterable[str] | None, size: int) -> Line:
    """As many keys as fit. The way to the rest, and the way out, always do. While editing there are no hints."""
    fault = session.read_fault if session.is_stale or hints is None else None
    status = Piece(f" {session.news} " if session.news else "", "good")
    if session.message:
        status = Piece(f" {session.message} ", "heading")
    elif session.busy:
        status = Piece(f" {session.busy} (esc stops) ", "warning")
    elif fault and session.source and session.source.text.strip():
        text = f"line {fault.line}: {fault.message}" if isinstance(fault, SourceError) else str(fault)
        status = Piece(f" ✗ {visible(text)} ", "bad")
    if hints is None:
        return [
            Piece(" esc", "dot", Command("leave_editor")),
            Piece(" done "),
            Piece(" ctrl+s", "dot", Command("write")),
            Piece(" write "),
            status,
        ]
    last = [*_hint(commands["menu"]), *_hint(commands["help"]), *_hint(commands["quit"])]
    line = clipped([status], size - width(last))
    unsaved = ("undo(False)", "write") if session.document and session.document.dirty else ()
    hints = list(hints)
    # At a conflict, its own keys matter more than the general ones.
    urgent = [action for action in hints if action in URGENT]
    usual = [action for action in FOOTER if commands[action].applies(session, None)]
    for action in dict.fromkeys((*unsaved, *FOOTER[:3], *urgent, *usual, *hints, *SPARE)):
        if width(line) + width(_hint(commands[action])) + width(last) <= size:
            line += _hint(commands[action])
    return [*line, *last]


def _hint(key: Declaration) -> Line:
    command = Command(key.action)
    return [Piece(f" {key.label}", "dot", command), Piece(f" {key.short} ", "", command)]
