"""A terminal debugger for context-free grammars and parse traces.

Only the names in `__all__` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from grammar_tui.model.diagnostics import GrammarTuiError, LimitError, SourceError

if TYPE_CHECKING:
    from grammar_tui.api import Grammar, load, loads

__version__ = "0.2.0"

__all__ = ["Grammar", "GrammarTuiError", "LimitError", "SourceError", "__version__", "load", "loads"]


def __getattr__(name: str) -> object:
    """The API is loaded on first use, since the command needs only a part of what it imports."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("grammar_tui.api"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
