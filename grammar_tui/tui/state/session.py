"""What the debugger has open. The panes are views of this."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.constructions import Options
from grammar_tui.engine.methods import table_method
from grammar_tui.explain.conflicts.examples import Example
from grammar_tui.explain.conflicts.history.since import Since
from grammar_tui.explain.conflicts.model import Explanation, Problem
from grammar_tui.explain.facts import Cell, ChartFact, Fact, ItemFact, Link, RuleFact, StateFact, SymbolFact, TokenFact
from grammar_tui.families.family import Family
from grammar_tui.model.citing import rule_key
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.source import Source
from grammar_tui.model.tree_view import TreeStyle, is_large, usual_style
from grammar_tui.parsing.navigation import Breakpoint, Navigator
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.parsing.trace import RunOptions, Trace
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.verdict import Table, Verdict
from grammar_tui.tui.state.document import Document


@dataclass
class Session:
    """Each of `analysis`, `table` and `navigator` is made from those before it, and is None until then."""

    document: Document | None
    options: Options
    chosen_method: str | None = None
    text: Source | None = None
    run_options: RunOptions = field(default_factory=RunOptions)
    breakpoints: set[Breakpoint] = field(default_factory=lambda: {Breakpoint("error")})
    # Until the user chooses, these go by the grammar's size.
    chosen_tree_style: TreeStyle | None = None
    chosen_passing: bool | None = None

    analysis: Analysis | None = None  # of the last text that could be read
    read: tuple[Source, Options] | None = None  # what was last tried
    read_fault: GrammarTuiError | None = None
    example: Source | None = None  # the input that was made for want of one
    example_is_old: bool = False  # the grammar has changed since, so it may be no sentence
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    family: Family | None = None  # of the table
    problems: list[Problem] | None = None
    earlier: Table | None = None  # before the last edit, until it is compared
    since: Since | None = None  # what came of that
    explanations: dict[Cell, Explanation] = field(default_factory=dict)
    conflict: Cell | None = None  # the one last visited
    examples: list[Example] = field(default_factory=list)  # of the conflict whose sentence is the input
    navigator: Navigator | None = None
    fault: GrammarTuiError | None = None  # why the table or the run could not be made
    busy: str = ""
    news: str = ""  # what the last edit changed
    message: str = ""  # an answer to the last key

    step: int = 0
    lights: list[Fact] = field(default_factory=list)  # the most telling first

    @property
    def source(self) -> Source | None:
        return self.document.source if self.document else None

    @property
    def is_bundled(self) -> bool:
        """Whether the file is a sample inside the installed package, which is not ours to change."""
        return bool(self.source and self.source.path and Path(__file__).parents[2] in Path(self.source.path).parents)

    @property
    def is_stale(self) -> bool:
        return self.analysis is not None and self.read_fault is not None

    @property
    def method(self) -> str:
        """That of the table, its conflicts and their fixes."""
        return table_method(self.run_method, self.analysis.grammar) if self.analysis else self.run_method

    @property
    def run_method(self) -> str:
        return self.chosen_method or (self.analysis.grammar.run_method if self.analysis else "lalr")

    @property
    def table(self) -> Table | None:
        return self.family.table if self.family else None

    @property
    def view(self) -> str:
        return self.family.view if self.family else "table"

    @property
    def sets(self) -> Sets | None:
        return self.analysis.sets_for(self.method) if self.analysis else None

    @property
    def forests(self) -> StepForests | None:
        return self.navigator.forests.for_step(min(self.step, self.navigator.forests.last)) if self.navigator else None

    @property
    def trace(self) -> Trace | None:
        return self.navigator.trace if self.navigator else None

    @property
    def tree_style(self) -> TreeStyle:
        return self.chosen_tree_style or (usual_style(self.analysis.grammar) if self.analysis else "full")

    @property
    def passes_chains(self) -> bool:
        """Whether one step makes a whole chain of unit reductions."""
        if self.chosen_passing is None:
            return self.analysis is not None and is_large(self.analysis.grammar)
        return self.chosen_passing

    def open(self, source: Source) -> None:
        if self.document:
            self.text, self.breakpoints = None, {Breakpoint("error")}
        self.document, self.news, self.read_fault, self.step = Document(source), "", None, 0
        self.set_analysis(None)

    def set_analysis(self, analysis: Analysis | None, keep_example: bool = True) -> None:
        step = self.step
        if self.text is self.example and not keep_example:
            self.text = None
        self.example_is_old = True
        self.analysis, self.verdicts = analysis, {}
        self.set_method(self.chosen_method)
        self.step = step

    def set_method(self, method: str | None) -> None:
        self.chosen_method, self.family, self.problems, self.explanations, self.conflict = method, None, None, {}, None
        self.earlier = self.since = None
        self.set_text(self.text)

    def set_text(self, text: Source | None) -> None:
        self.text, self.step, self.examples = text, 0, []
        self.run_options = replace(self.run_options, tree=0, cut=None)
        self.choose([])

    def choose(self, script: list[int]) -> None:
        self.rerun(replace(self.run_options, choices=dict(enumerate(script))))

    def rerun(self, options: RunOptions) -> None:
        self.run_options, self.navigator, self.fault, self.lights = options, None, None, []

    def breakpoint_for(self, fact: Fact | None) -> Breakpoint | None:
        if self.sets is None:
            return None
        grammar = self.sets.grammar
        match fact.target if isinstance(fact, Link) else fact:
            case RuleFact(rule):
                return Breakpoint("rule", rule_key(grammar, grammar.rules[rule]))
            case StateFact(state) | ItemFact(state):
                return Breakpoint("state", number=state)
            case TokenFact(position):
                return Breakpoint("position", number=position)
            case Cell() as cell if self.family:
                return self.family.breakpoint(cell)
            case ChartFact(index) if self.trace and index < len(self.trace.chart):
                return Breakpoint("position", number=self.trace.positions[index])
            case SymbolFact(symbol):
                return Breakpoint("symbol", grammar.labels[symbol]) if 0 <= symbol < len(grammar.labels) else None
        return None

    def has_breakpoint(self, fact: Fact | None) -> bool:
        if len(self.breakpoints) <= (Breakpoint("error") in self.breakpoints) or isinstance(fact, ItemFact):
            return False
        return self.breakpoint_for(fact) in self.breakpoints
