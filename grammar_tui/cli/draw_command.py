"""draw: a picture as text or SVG."""

from grammar_tui.cli.request import Request
from grammar_tui.render.json.results import table_with_states


def draw(request: Request) -> int:
    return _automaton(request)


def _automaton(request: Request) -> int:
    table_with_states(request.analysis, request.method)
    return 0
