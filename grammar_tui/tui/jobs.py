"""The work that a lane may send to its child. Each result is ready to draw."""

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.constructions import Options
from grammar_tui.model.source import Source
from grammar_tui.parsing.growth import Growth
from grammar_tui.parsing.trace import RunOptions
from grammar_tui.tables.verdict import Table


def read(_: None, source: Source, options: Options) -> Analysis:
    analysis = Analysis.read(source, options)
    for sets in (analysis.sets, analysis.constructions.top_down):
        assert sets.follow
    assert analysis.diagnostics is not None
    return analysis


def table(analysis: Analysis, method: str) -> Table:
    found = analysis.table(method)
    assert found.verdict
    return found


def run(analysis: Analysis, method: str, text: Source, options: RunOptions) -> Growth:
    return Growth(analysis.run(method, analysis.tokenize(text), options))
