"""What the debugger has open. The panes are views of this."""

from dataclasses import dataclass, field

from grammar_tui.analysis.sets import Sets
from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.constructions import Options
from grammar_tui.explain.facts import Fact
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.source import Source
from grammar_tui.parsing.growth import Growth
from grammar_tui.parsing.trace import RunOptions, Trace
from grammar_tui.tables.verdict import Table, Verdict


@dataclass
class Session:
    """Each of `analysis`, `table` and `growth` is made from those before it, and is None until then."""

    source: Source | None
    options: Options
    chosen_method: str | None = None
    text: Source | None = None
    run_options: RunOptions = field(default_factory=RunOptions)

    analysis: Analysis | None = None
    table: Table | None = None
    growth: Growth | None = None
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    fault: GrammarTuiError | None = None  # why the next of them could not be made
    busy: str = ""

    step: int = 0
    lights: list[Fact] = field(default_factory=list)  # the most telling first

    @property
    def method(self) -> str:
        return self.chosen_method or (self.analysis.grammar.settings.method if self.analysis else "lalr")

    @property
    def sets(self) -> Sets | None:
        return self.analysis.sets_for(self.method) if self.analysis else None

    @property
    def trace(self) -> Trace | None:
        return self.growth.trace if self.growth else None

    def set_source(self, source: Source) -> None:
        self.source, self.analysis, self.verdicts = source, None, {}
        self.set_method(self.chosen_method)

    def set_method(self, method: str | None) -> None:
        self.chosen_method, self.table = method, None
        self.set_text(self.text)

    def set_text(self, text: Source | None) -> None:
        self.text, self.growth, self.fault, self.step, self.lights = text, None, None, 0, []
        self.run_options = RunOptions()
