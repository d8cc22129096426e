"""From a user's text to its run."""

from grammar_tui.engine.analysis import Analysis
from grammar_tui.model.source import Source
from grammar_tui.parsing.trace import RunOptions, Trace


def run_text(analysis: Analysis, method: str, text: Source, options: RunOptions) -> Trace:
    return analysis.parse(method, analysis.tokenize(text), options)
