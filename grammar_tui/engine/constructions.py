"""The sets and automata that several methods share, each built on first use."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from grammar_tui.lexing.lexer import LexOptions
from grammar_tui.model.diagnostics import Answers
from grammar_tui.notation.files.line_ranges import after_edit
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.lr.automaton import Automaton
from grammar_tui.tables.lr.ielr import split_states
from grammar_tui.tables.lr.items import Items
from grammar_tui.tables.lr.lalr import with_lalr_lookaheads
from grammar_tui.tables.lr.listed import build_listed
from grammar_tui.tables.lr.lr0 import MAX_STATES, build_lr0
from grammar_tui.tables.lr.lr1 import build_lr1
from grammar_tui.tables.lr.numbering import numbered


@dataclass(frozen=True)
class Options:
    """How to read a grammar, and how far to go with it."""

    notation: str | None = None
    start: str | None = None
    max_states: int = MAX_STATES
    k: int | None = None  # for LL(k) and LR(k); by default the least that works
    import_paths: tuple[str, ...] = ()
    lexing: LexOptions = field(default_factory=LexOptions)
    answers: Answers = ()  # about the dialect of a BNF file

    def after_edit(self, old: str, new: str) -> "Options":
        return replace(self, answers=after_edit(self.answers, old, new)) if self.answers else self


class Constructions:
    def __init__(self, bottom_up: Sets, top_down: Sets, options: Options) -> None:
        self.bottom_up = bottom_up
        self.top_down = top_down
        self.options = options

    @cached_property
    def _cores(self) -> Automaton:
        return build_lr0(Items(self.bottom_up), max(self.options.max_states, MAX_STATES))

    @cached_property
    def lr0(self) -> Automaton:
        if self.bottom_up.grammar.conventions.lists_items:
            return build_listed(Items(self.bottom_up), max(self.options.max_states, MAX_STATES))
        return numbered(self._cores)

    @cached_property
    def lalr(self) -> Automaton:
        return with_lalr_lookaheads(self.lr0)

    @cached_property
    def ielr(self) -> Automaton:
        lalr = with_lalr_lookaheads(self._cores) if self.bottom_up.grammar.conventions.book_numbers else self.lalr
        split = split_states(lalr, max(self.options.max_states, MAX_STATES))
        return self.lalr if len(split) == len(lalr) == len(self.lalr) else with_lalr_lookaheads(numbered(split))

    @cached_property
    def lr1(self) -> Automaton:
        return numbered(build_lr1(self._cores, self.options.max_states))
