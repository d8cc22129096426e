"""Brings a session up to date, one stage after another, without blocking the screen."""

import asyncio
import gc
from collections.abc import Callable
from typing import TypeVar

from grammar_tui.engine.analysis import EXAMPLE, Analysis
from grammar_tui.engine.methods import METHODS, USUAL
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.source import Source
from grammar_tui.tables.verdict import Verdict
from grammar_tui.tui import jobs
from grammar_tui.tui.lane import Lane
from grammar_tui.tui.session import Session

Result = TypeVar("Result")

PATIENCE = 0.03  # seconds that a job may hold up the screen
SMALL_FILE = 8_000  # characters
SMALL_GRAMMAR = 400  # rules


class Pipeline:
    def __init__(self, session: Session, redraw: Callable[[], None]) -> None:
        self.session = session
        self.redraw = redraw
        self.front = Lane()  # what the user is waiting for
        self.back = Lane()  # what fills in behind
        self._has_read = False

    async def ask(
        self, doing: str, job: Callable[..., Result], *arguments: object, patience: float = PATIENCE
    ) -> Result:
        """Run a job on the analysis, and show its progress if it is slow."""
        session = self.session

        def progress(figure: str) -> None:
            session.busy = f"{doing}… {figure}".strip()
            self.redraw()

        try:
            return await self.front.call(job, session.analysis, *arguments, patience=patience, progress=progress)
        finally:
            if session.busy.startswith(doing):
                session.busy = ""

    def _patience_for_tables(self) -> float:
        analysis = self.session.analysis
        return PATIENCE if analysis and len(analysis.grammar.rules) < SMALL_GRAMMAR else 0

    async def advance(self) -> None:
        session = self.session
        if session.source is None:
            return
        session.fault = None
        if session.analysis is None and self._has_read:
            gc.unfreeze()
        self._has_read = True
        try:
            if session.analysis is None:
                # The first reading also loads Lark, which a child would have to do as well.
                patience = 0.5 if len(session.source.text) < SMALL_FILE else 0
                session.analysis = await self.ask(
                    "reading", jobs.read, session.source, session.options, patience=patience
                )
            await self._build(session.analysis)
            if session.text is None:
                session.text = Source(EXAMPLE, await self.ask("making an example", Analysis.example, session.method))
            if session.growth is None:
                patience = PATIENCE if len(session.text.text) < SMALL_FILE else 0
                arguments = (session.method, session.text, session.run_options)
                session.growth = await self.ask("parsing", jobs.run, *arguments, patience=patience)
        except GrammarTuiError as error:
            session.fault = error
        if session.analysis and len(session.analysis.grammar.rules) >= SMALL_GRAMMAR:
            gc.freeze()  # a full collection over a large table would hold up a key

    async def _build(self, analysis: Analysis) -> None:
        session, method = self.session, self.session.method
        if session.table is not None:
            return
        patience = PATIENCE if analysis.has_table(method) else self._patience_for_tables()
        session.table = await self.ask(f"building {METHODS[method].title}", jobs.table, method, patience=patience)
        analysis.adopt(method, session.table)
        session.verdicts[method] = session.table.verdict

    async def judge(self) -> None:
        """Fill in the verdicts of the other methods."""
        analysis, verdicts = self.session.analysis, self.session.verdicts
        for method in USUAL if analysis else ():
            if method not in verdicts:
                try:
                    patience = self._patience_for_tables()
                    verdicts[method] = await self.back.call(
                        Analysis.verdict,
                        analysis,
                        method,
                        patience=patience,
                        progress=self._redraw_once,
                    )
                except GrammarTuiError as error:
                    verdicts[method] = Verdict(None, str(error))
                await asyncio.sleep(0)

    def _redraw_once(self, figure: str) -> None:
        if not figure:
            self.redraw()

    def stop(self) -> None:
        self.front.stop()
        self.back.stop()
