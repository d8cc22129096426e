"""Brings a session up to date, one stage after another, without blocking the screen."""

import asyncio
import gc
from collections.abc import Callable, Iterable
from typing import TypeVar

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.methods import METHODS, USUAL
from grammar_tui.families.registry import family_of
from grammar_tui.lexing.tokens import EXAMPLE
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.source import Source
from grammar_tui.tables.verdict import Verdict
from grammar_tui.tui.background import jobs
from grammar_tui.tui.background.runner import Runner
from grammar_tui.tui.state.document import Document
from grammar_tui.tui.state.session import Session

Result = TypeVar("Result")

PATIENCE = 0.03  # seconds that a job may hold up the screen
SMALL_FILE = 8_000  # characters
SMALL_GRAMMAR = 400  # rules
LONG_RUN = 100_000  # steps


class Pipeline:
    def __init__(self, session: Session, redraw: Callable[[], None]) -> None:
        self.session = session
        self.redraw = redraw
        self.front = Runner()  # what the user is waiting for
        self.back = Runner()  # what fills in behind

    async def ask(
        self,
        doing: str,
        job: Callable[..., Result],
        *arguments: object,
        patience: float = PATIENCE,
        subject: bool = True,
    ) -> Result:
        """Run a job on the analysis, and show its progress if it is slow."""
        session = self.session

        def progress(figure: str) -> None:
            session.busy = f"{doing}… {figure}".strip()
            self.redraw()

        try:
            return await self.front.call(
                job, session.analysis if subject else None, *arguments, patience=patience, progress=progress
            )
        finally:
            if session.busy.startswith(doing):
                session.busy = ""

    def _patience_for_tables(self) -> float:
        analysis = self.session.analysis
        return PATIENCE if analysis and len(analysis.grammar.rules) < SMALL_GRAMMAR else 0

    async def behind(self, job: Callable[..., Result], analysis: Analysis | None, *arguments: object) -> Result:
        """Run a job that the user is not waiting for."""
        return await self.back.call(
            job, analysis, *arguments, patience=self._patience_for_tables(), progress=self._redraw_once
        )

    def _redraw_once(self, figure: str) -> None:
        if not figure:
            self.redraw()

    async def read(self) -> Analysis | None:
        """A new analysis, if the text has changed and can be read. The old one stays until then."""
        session = self.session
        source, options = session.source, session.options
        if source is None or session.read == (source, options):
            return None
        if session.read and session.read[1] == options:
            options = options.after_edit(session.read[0].text, source.text)
        if session.read:
            gc.unfreeze()
        # The first reading also loads Lark, which a child would have to do as well.
        patience = (0.1 if session.read else 0.5) if len(source.text) < SMALL_FILE else 0
        analysis, fault = None, None
        try:
            analysis = await self.ask("reading", jobs.read, source, options, patience=patience, subject=False)
        except GrammarTuiError as error:
            fault = error
        if analysis and analysis.source.path != source.path and session.document:  # a lexer has led to its parser
            if session.document.dirty:
                analysis, fault = None, GrammarTuiError(f"{source.name} holds no parser rule")
            else:
                session.document = Document(source := analysis.source)
        session.read, session.read_fault, session.options = (source, options), fault, options
        return analysis

    async def advance(self) -> None:
        """Make the table and the run, if they are missing."""
        session = self.session
        if session.analysis is None:
            return
        session.fault = None
        try:
            await self._build(session.analysis)
            await self._run()
            if session.text is session.example and session.example_is_old and not self._accepted():
                session.set_text(None)
                await self._run()
            session.example_is_old = False
        except GrammarTuiError as error:
            session.fault = error
        if len(session.analysis.grammar.rules) >= SMALL_GRAMMAR or len(session.trace or ()) >= LONG_RUN:
            gc.freeze()  # a full collection over a large table or text would hold up a key

    def _accepted(self) -> bool:
        return self.session.trace is not None and self.session.trace.accepted

    async def _run(self) -> None:
        session = self.session
        if session.text is None:
            text = await self.ask("making an example", Analysis.example, session.method)
            session.text = session.example = Source(EXAMPLE, text)
            session.example_is_old = False
        if session.navigator is None:
            patience = PATIENCE if len(session.text.text) < SMALL_FILE else 0
            arguments = (session.run_method, session.text, session.run_options, session.tree_style)
            session.navigator = await self.ask("parsing", jobs.run, *arguments, patience=patience)

    async def _build(self, analysis: Analysis) -> None:
        session, method = self.session, self.session.method
        if session.table is None:
            patience = PATIENCE if analysis.has_table(method) else self._patience_for_tables()
            table, session.problems = await self.ask(
                f"building {METHODS[method].title}", jobs.table, method, patience=patience
            )
            analysis.adopt(method, table)
            session.family, session.verdicts[method] = family_of(table), analysis.verdict(method)

    async def judge(self, methods: Iterable[str] = USUAL) -> None:
        """Fill in the verdicts of other methods."""
        analysis, verdicts = self.session.analysis, self.session.verdicts
        for method in methods if analysis else ():
            if method not in verdicts:
                try:
                    verdicts[method] = await self.behind(Analysis.verdict, analysis, method)
                except GrammarTuiError as error:
                    verdicts[method] = Verdict(None, str(error))
                await asyncio.sleep(0)

    def stop(self) -> None:
        self.front.stop()
        self.back.stop()
