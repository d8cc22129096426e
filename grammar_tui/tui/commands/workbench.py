"""The keys of the workbench: transform, sentences and comparison, test suites, export."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePath

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain import sentences as language
from grammar_tui.explain.facts import Command, ItemFact, Link, RuleFact, StateFact, SymbolFact
from grammar_tui.lexing.tokens import EXAMPLE
from grammar_tui.model.grammar import END
from grammar_tui.model.source import Source
from grammar_tui.model.words import count, visible
from grammar_tui.notation.files.decoding import load_source
from grammar_tui.notation.files.saving import write_atomically
from grammar_tui.render.changes import step_lines
from grammar_tui.render.conflicts import two_trees
from grammar_tui.render.lines import Line, Piece, wrapped
from grammar_tui.render.reasons import reason_lines
from grammar_tui.transform.catalogue import TRANSFORMATIONS, WHOLE_GRAMMAR_ONLY
from grammar_tui.tui.background import jobs
from grammar_tui.tui.background.pipeline import Pipeline
from grammar_tui.tui.commands.editing import Editing
from grammar_tui.tui.commands.texts.inputs import Inputs
from grammar_tui.tui.keys import Menu, action, call, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.pages.code import CodePage
from grammar_tui.tui.pages.drawings.railroad import RailroadPage
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.system.paths import file_name, user_path
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Picker, Prompt

LISTED = 60


@dataclass
class Workbench:
    session: Session
    view: View
    layout: PaneLayout
    pipeline: Pipeline
    inputs: Inputs
    editing: Editing

    _proposal: str = ""
    _seed: int = 0
    _last_path: str = ""

    @command(Menu.CHANGING, "Rewrite the grammar, step by step", "R", "transform")
    def transform(self) -> None:
        session, fact = self.session, self.view.selection
        if not (self.editing.can_rewrite() and session.sets):
            return
        grammar = session.sets.grammar
        symbol = fact.symbol if isinstance(fact, SymbolFact) else END
        if isinstance(fact, RuleFact):
            symbol = grammar.rules[fact.rule].lhs
        choices: list[tuple[str, tuple[str, str | None]]] = [
            (t.title, (name, None)) for name, t in TRANSFORMATIONS.items()
        ]
        if symbol in grammar.nonterminals and not grammar.symbols[symbol].helper:
            own = [(name, t) for name, t in TRANSFORMATIONS.items() if name not in (*WHOLE_GRAMMAR_ONLY, "expand-ebnf")]
            choices += [
                (f"{t.title}, only for {grammar.labels[symbol]}", (name, grammar.names[symbol])) for name, t in own
            ]
        self.view.ask(Picker("Transform", choices), lambda chosen: self._transform(*chosen))

    def _transform(self, name: str, only: str | None) -> None:
        from grammar_tui.explain.rewriting import rewritten

        async def work() -> None:
            result = await self.pipeline.ask("transforming", rewritten, name, only)
            if not result.steps:
                self.view.say("That changes nothing here.")
                return
            self._proposal = result.text

            def lines(size: int) -> Iterator[Line]:
                yield [
                    Piece("› Apply in memory (u undoes, w writes)", "good", Link(Command(call(self.apply_proposal))))
                ]
                if result.warning:
                    yield from wrapped([Piece(result.warning, "warning")], size)
                yield from step_lines(result.steps[:500], size)

            self.view.show_text(TRANSFORMATIONS[name].title, lines)

        self.view.start("question", work)

    @action
    def apply_proposal(self) -> None:
        self.editing.change_text(self._proposal)

    @command(Menu.CHANGING, "Probe the language: sentences, ambiguity, comparison, test suite", "P", "language")
    def language(self) -> None:
        if self.session.analysis:
            self.view.choose(
                "The language",
                {
                    "The shortest sentences": partial(self._sentences, False),
                    "Random sentences": partial(self._sentences, True),
                    "Search for an ambiguous sentence": lambda: self.view.start("question", self._ambiguity),
                    "Compare with another grammar": lambda: self.view.ask(
                        Prompt("Compare with", "The path of a grammar."), self._compare_file
                    ),
                    "Run a test suite": lambda: self.view.ask(
                        Prompt("Test suite", "A file of lines: accept INPUT, or reject INPUT.", self._last_path),
                        self._suite,
                    ),
                },
            )

    def _offer_inputs(self, title: str, inputs: list[tuple[str, Source]]) -> None:
        self.view.ask(Picker(f"{title}: enter steps one", inputs), self.inputs.set_input)

    def _sentences(self, at_random: bool) -> None:
        async def work() -> None:
            self._seed += at_random
            found = await self.pipeline.ask(
                "listing", language.sentences, LISTED, None, self._seed if at_random else None
            )
            assert self.session.analysis
            texts = dict.fromkeys(map(self.session.analysis.names.write, found))
            self._offer_inputs(
                f"Seed {self._seed}" if at_random else "Shortest first", [(t or "ε", Source(EXAMPLE, t)) for t in texts]
            )

        self.view.start("question", work)

    async def _ambiguity(self) -> None:
        if (analysis := self.session.analysis) and (grammar := analysis.grammar).run_method == "allstar":
            other, sure = await self.pipeline.ask("searching", language.passed_over)
            if other:
                title = f"Ambiguous: {grammar.spell(other.tokens)}"
                self.view.show_text(title, lambda size: list(reason_lines(grammar, other.reasons, size)))
                return
        else:
            bare, found, sure = await self.pipeline.ask("searching", language.ambiguous_sentence)
            if found:
                title = f"Ambiguous: {bare.grammar.spell(found.examples[0].tokens)}"
                self.view.show_text(title, lambda size: two_trees(bare.grammar, found.examples, size, short=False))
                return
        self.view.say("The grammar is unambiguous." if sure else "No ambiguous sentence was found within the budget.")

    def _compare_file(self, path: str) -> None:
        async def work() -> None:
            source = load_source(user_path(path))
            options = replace(self.session.options, start=None, notation=None, answers=())
            other: Analysis = await self.pipeline.ask("reading", jobs.read, source, options, patience=0, subject=False)
            _, words = await self.pipeline.ask("comparing", language.compared, other, None)
            self.view.show_text("Comparison", lambda size: wrapped([Piece(visible(words))], size))

        self.view.start("question", work)

    def _suite(self, path: str) -> None:
        async def work() -> None:
            self._last_path = path
            cases = await self.pipeline.ask(
                "testing", language.run_suite, self.session.run_method, load_source(user_path(path))
            )
            failed = [case for case in cases if case.accepted != case.expected]
            if not failed:
                named = [f" Line {c.line}: {c.notes[-1]}" for c in cases if c.by_name and c.notes]
                self.view.say(f"All as expected: {count(len(cases), 'input')}.{''.join(named[:2])}")
                return
            inputs = [
                (
                    f"line {c.line}, wrongly {'accepted' if c.accepted else 'rejected'}: {c.text}",
                    Source("<input>", c.text),
                )
                for c in failed
            ]
            self._offer_inputs(f"{len(failed)} of {len(cases)} fail", inputs)

        self.view.start("question", work)

    @command(Menu.CHANGING, "Generate a recursive-descent parser, and step its code", "Y", "parser")
    def descent(self) -> None:
        def shown() -> None:
            if self.layout.page(CodePage).offered:
                self.layout.open_page(self.layout.page(CodePage))
            else:
                self.view.say("That needs an LL(1) grammar. x shows a conflict, and F or R rewrites it.", "warning")

        self.session.set_method("ll1")
        self.view.recompute(shown)

    @command(Menu.CHANGING, "Export this pane to a file or the clipboard", "y", "export")
    def export(self) -> None:
        from grammar_tui.tui.background.exports import EXTENSIONS, KINDS, exported

        session, fact = self.session, self.view.selection
        if not (session.analysis and session.source):
            return
        kind, forms = KINDS[self.layout.pane.page.title]
        state = fact.state if isinstance(fact, StateFact | ItemFact) else None
        stem = PurePath(file_name(session.source.name)).stem
        shown = self.layout.page(RailroadPage).symbol, session.tree_style

        def make(form: str, path: str | None) -> None:
            async def work() -> None:
                forests = session.navigator.forests if session.navigator and kind in ("trace", "tree") else None
                text = await self.pipeline.ask(
                    "exporting", exported, session.method, kind, form, forests, state, *shown
                )
                if path is None:
                    self.view.copy_to_clipboard(text)
                else:
                    write_atomically(user_path(path), text.encode("utf-8", "replace"))
                    self.view.say(f"Wrote {path}.")

            self.view.start("question", work)

        def to_file(form: str) -> None:
            prompt = Prompt("Export to", "The path of the file.", f"{stem}-{kind}.{EXTENSIONS.get(form, form)}")
            self.view.ask(prompt, lambda path: self.editing.unless_taken(path, lambda: make(form, path)))

        choices = {f"{form} to a file": partial(to_file, form) for form in forms}
        self.view.choose(
            f"Export the {'finished ' if kind == 'tree' else ''}{kind}",
            choices | {f"{form} to the clipboard": partial(make, form, None) for form in forms},
        )
