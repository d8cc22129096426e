"""A terminal debugger for context-free grammars and parse traces.

Only the names in `__all__` are public.
"""

from grammar_tui.api import Grammar, load, loads
from grammar_tui.model.diagnostics import GrammarTuiError, LimitError, SourceError

__version__ = "0.1.0"

__all__ = ["Grammar", "GrammarTuiError", "LimitError", "SourceError", "__version__", "load", "loads"]
