"""The facade: everything known about one grammar, worked out on first use and remembered."""

import random
import re
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any
from unicodedata import normalize

from grammar_tui.engine.constructions import Constructions, Options
from grammar_tui.engine.endings import with_end_tokens
from grammar_tui.engine.lowering import without_helper_conflicts
from grammar_tui.engine.methods import METHODS
from grammar_tui.lexing.lexer import Context, Setting
from grammar_tui.lexing.names import Names
from grammar_tui.lexing.tokens import EXAMPLE, Tokens
from grammar_tui.model.diagnostics import Diagnostic, LimitError, SourceError, warning
from grammar_tui.model.grammar import END, Grammar
from grammar_tui.model.progress import collector_paused
from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import guess_words
from grammar_tui.notation.files.pasting import inside_fences
from grammar_tui.notation.reading import read_grammar
from grammar_tui.notation.registry import notation_of
from grammar_tui.parsing.trace import RunOptions, Trace
from grammar_tui.properties.lint import endless, lint
from grammar_tui.properties.sets import Sets
from grammar_tui.properties.shortest import Shortest
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr.end_of_stream import may_have_endings
from grammar_tui.tables.lr.items import Items
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.tables.verdict import Table, Verdict
from grammar_tui.transform.helpers import right_recursive

if TYPE_CHECKING:  # what only a text needs is loaded with the first text
    from grammar_tui.lexing.reader import InputReader
    from grammar_tui.parsing.allstar.recogniser import Recogniser
    from grammar_tui.parsing.machine import Machine

SECOND_OPINION_WORK = 1_000_000
_EXAMPLE = re.compile(r"(?m)^[ \t]*(?:#|;|//|/\*|\(\*)\s*[Ee]xample input: *(.*?)(?: *\*[/)])? *$")


class Analysis:
    """EBNF is lowered differently for top-down and bottom-up methods; terminals are the same in both."""

    def __init__(self, written: Grammar, options: Options) -> None:
        self.written = written
        self.options = options
        self.written_sets = Sets(written)
        if written.start not in self.written_sets.productive:
            start = written.symbols[written.start]
            message = f"the start symbol {start.label} derives no sentence: none of its derivations ever ends"
            if (culprit := endless(self.written_sets)) != written.start:
                line = written.source.line_of(written.symbols[culprit].span.start)
                message += f", since {written.labels[culprit]} on line {line} has no rule that ends"
            raise SourceError(written.source, start.span, message, written.settings.guesses)
        self.grammar = without_helper_conflicts(written)
        self.sets = self._sets_of(self.grammar)
        self.constructions = Constructions(self.sets, self._sets_of(right_recursive(written)), options)
        self._tables: dict[str, Table | LimitError] = {}

    def _sets_of(self, grammar: Grammar) -> Sets:
        return self.written_sets if grammar is self.written else Sets(grammar)

    @classmethod
    def read(cls, source: Source, options: Options) -> "Analysis":
        try:
            with collector_paused():
                grammar = read_grammar(
                    source, options.notation, options.start, options.import_paths, options.answers, options.lexing.file
                )
                return cls(grammar, options)
        except SourceError as error:
            if not source.encoding_guessed:
                raise
            raise SourceError(
                error.source, error.span, f"{error.message} ({guess_words(source)})", error.guesses
            ) from None

    @property
    def source(self) -> Source:
        return self.written.source

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        said = [found for found in self.written.diagnostics if not found.obvious]
        known = {(found.code, found.span) for found in said}
        noticed = [found for found in lint(self.written_sets) if (found.code, found.span) not in known]
        return sorted([*said, *noticed, *self._endings()], key=lambda found: found.span.start)

    def _endings(self) -> list[Diagnostic]:
        """One warning for each rule with end-of-stream conflicts, in the table that the file's own tool would have."""
        grammar, found = self.grammar, dict[Hashable, Diagnostic]()
        if not grammar.conventions.has_end_marker and may_have_endings(self.sets):
            with suppress(LimitError):
                for state, ending in self.lr_table(grammar.settings.method).endings.items():
                    rule, message = grammar.rules[ending.rule], f"end-of-stream conflict in state {state}: "
                    told = warning("end-of-stream", message + ending.told(grammar), rule.span, grammar.names[rule.lhs])
                    found.setdefault((rule.span, rule.rhs[-1:] * (rule.lhs == grammar.start)), told)
        return list(found.values())

    @cached_property
    def remembered(self) -> dict[Hashable, Any]:
        """For the layers above, to keep what they have worked out about this grammar."""
        return {}

    def without_precedence(self) -> "Analysis":
        """Of the rules alone, with no declaration to settle or excuse a conflict."""
        grammar = self.written
        symbols = tuple(symbol._replace(precedence=None) for symbol in grammar.symbols)
        rules = tuple(rule._replace(prec=None, priority=0) for rule in grammar.rules)
        settings = replace(grammar.settings, expect=None, expect_rr=None, rule_expectations=())
        bare = replace(grammar, symbols=symbols, rules=rules, precedences=(), settings=settings)
        return Analysis(bare, replace(self.options, k=None))

    def sets_for(self, method: str) -> Sets:
        return self.constructions.top_down if METHODS[method].top_down else self.sets

    def table(self, method: str) -> Table:
        if method not in self._tables:
            try:
                with collector_paused():
                    self._tables[method] = METHODS[method].build(self.constructions)
            except LimitError as error:
                # Without its traceback, which would keep the unfinished automaton alive.
                self._tables[method] = LimitError(*error.args)
        table = self._tables[method]
        if isinstance(table, LimitError):
            raise LimitError(*table.args)
        return table

    def adopt(self, method: str, table: Table) -> None:
        """Keep a table that another process built from the same grammar."""
        self._tables[method] = table

    def has_table(self, method: str) -> bool:
        return method in self._tables

    def lr_table(self, method: str) -> LRTable:
        table = self.table(method)
        assert isinstance(table, LRTable)
        return table

    def ll1_table(self) -> LL1Table:
        table = self.table("ll1")
        assert isinstance(table, LL1Table)
        return table

    def verdict(self, method: str) -> Verdict:
        try:
            verdict = self.table(method).verdict
        except LimitError as error:
            stand_in = self.verdict("ielr").ok if method == "lr1" else None
            if stand_in is None:
                return Verdict(None, str(error))
            reason = f"{'is' if stand_in else 'is not'} LR(1), as IELR(1) shows; {error}"
            return Verdict(None, reason, counts={"ok_by_ielr": stand_in})
        return replace(verdict, excused=True) if self.grammar.conventions.general_method and not verdict.ok else verdict

    @cached_property
    def shortest(self) -> Shortest:
        return Shortest(self.sets)

    @cached_property
    def names(self) -> Names:
        return Names(self.grammar)

    @cached_property
    def _machine(self) -> "Machine":
        from grammar_tui.parsing.machine import Machine

        return Machine(self.lr_table("ielr" if self.grammar.conventions.settles_jointly else "lalr"))

    def recogniser(self) -> "Recogniser":
        """Of the grammar itself, with no table."""
        from grammar_tui.parsing.allstar.network import network_of
        from grammar_tui.parsing.allstar.recogniser import Recogniser

        return Recogniser(network_of(self.constructions.top_down.grammar))

    def _reader(self, forking: bool) -> "InputReader":
        from grammar_tui.lexing.overrides import with_overrides
        from grammar_tui.lexing.reader import InputReader
        from grammar_tui.parsing.context import ForkingContext, LRContext

        def context() -> Context:
            if self.grammar.conventions.general_method:  # no text of such a grammar waits for a table
                from grammar_tui.parsing.allstar.recogniser import GeneralContext

                return GeneralContext(self.recogniser())
            return (ForkingContext if forking else LRContext)(self._machine)

        setting = Setting(self.grammar, self.names, context, self.options.lexing)
        lexer = with_overrides(notation_of(self.grammar).lexer(setting))
        return InputReader(lexer, lambda text: normalize("NFC", inside_fences(text, [])))

    @cached_property
    def input_reader(self) -> "InputReader":
        return self._reader(forking=False)

    @cached_property
    def forking_reader(self) -> "InputReader":
        """For GLR. A lexer that asks the parser what may come must ask all its stacks."""
        return self._reader(forking=True)

    def tokenize(self, text: Source) -> Tokens:
        return self.input_reader.read(text)

    def run(self, method: str, tokens: Tokens, options: RunOptions | None = None) -> Trace:
        with collector_paused():
            run = partial(METHODS[method].run, self.table(method), options=options or RunOptions())
            return run(tokens) if method == "allstar" else with_end_tokens(self.grammar, tokens, run)

    def note_recovery(self, method: str, tokens: Tokens, options: RunOptions) -> None:
        if options.recover != "none" and not METHODS[method].recovers:
            tokens.notes.append("Recovery works with LL(1) and the LR methods, so this run stops at the first error.")

    def parse(self, method: str, tokens: Tokens, options: RunOptions) -> Trace:
        """A run for the user. If a method that does not suit the grammar rejects, Earley's is asked too."""
        self.note_recovery(method, tokens, options)
        trace = self.run(method, tokens, options)
        if not trace.accepted and not trace.undecided and not self.table(method).verdict.ok:
            with suppress(LimitError):
                from grammar_tui.parsing.drivers.earley import Earley

                trace.is_sentence = Earley(Items(self.sets), trace.tokens.kinds, SECOND_OPINION_WORK).root is not None
        return trace

    def example(self, method: str) -> str:
        """The input that a comment in the file offers, or a sentence that shows off several rules."""
        if match := _EXAMPLE.search(self.source.text):
            return match[1]
        chance = random.Random(1)
        length = min(self.shortest.length[self.grammar.start], 60) + 7
        drawn = [self.shortest.random_sentence(chance, length) for _ in range(24)]
        # Many different rules in few steps.
        drawn.sort(key=lambda found: (len(found[1]) - 4 * len(set(found[1])), len(found[0])))
        texts = [self.names.write(t for t in tokens if t != END) for tokens, _ in drawn]
        method = method if METHODS[method].tells_next else "earley"
        accepted = (t for t in texts if self.run(method, self.tokenize(Source(EXAMPLE, t))).accepted)
        return next(accepted, texts[0])

    def __getstate__(self) -> dict[str, Any]:
        """Tables stay behind when an analysis moves to another process."""
        kept = ("written", "options", "written_sets", "grammar", "sets", "diagnostics")
        fresh = Constructions(self.sets, self.constructions.top_down, self.options)
        return {name: getattr(self, name) for name in kept} | {"constructions": fresh, "_tables": {}}
