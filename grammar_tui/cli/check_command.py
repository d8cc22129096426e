"""check: the verdicts first, and then the grammar as it was read."""

from grammar_tui.cli.output import screen_width, show, show_json
from grammar_tui.cli.request import Request
from grammar_tui.engine.methods import CHECKED, METHODS
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.words import count, visible
from grammar_tui.render.grammar import no_failure, summary, verdict_mark
from grammar_tui.render.lines import Line, Piece, padded, spaced, symbol_piece, wrapped
from grammar_tui.render.written import written_lines

MOST_RULES = 60  # listed without --rules


def check(request: Request) -> int:
    analysis, chosen = request.analysis, request.method
    analysis.table(chosen)  # a limit here leaves the question open
    methods = [chosen] if request.arguments.method else list(dict.fromkeys((*CHECKED, chosen)))
    if request.json:
        from grammar_tui.render.json.results import check_data  # slow to load

        show_json(check_data(analysis, chosen, methods))
    else:
        grammar = analysis.sets_for(chosen).grammar
        warnings = sum(found.severity == "warning" for found in analysis.diagnostics)
        sizes = [
            summary(grammar),
            count(len(grammar.terminals), "terminal"),
            *[count(warnings, "warning")] * bool(warnings),
        ]
        show([[Piece(visible(analysis.source.name), "heading"), Piece(f": {', '.join(sizes)}")]])
        show([[Piece("start: ", "dim"), symbol_piece(grammar, grammar.start)], []])
        for method in methods:
            show([verdict_line(request, method, max(len(METHODS[key].title) for key in methods))])
        show(excuse_lines(request, *methods))
        show([[]])
        _show_rules(grammar, request.arguments.rules)
    return 0 if analysis.verdict(chosen).passes else 1


def _show_rules(grammar: Grammar, asked: bool) -> None:
    if len(grammar.rules) - 1 > MOST_RULES and not asked:
        show([[Piece("--rules lists the rules.", "dim")]])
        return
    show(written_lines(grammar))
    terminals = [Piece("terminals: ", "dim"), *spaced(symbol_piece(grammar, t) for t in grammar.terminals)]
    show([[], *wrapped(terminals, screen_width(), 11)])


def excuse_lines(request: Request, *methods: str) -> list[Line]:
    excused = any(request.analysis.verdict(method).excused for method in methods)
    return [[Piece(no_failure(request.analysis.grammar), "dim")]] * excused


def verdict_line(request: Request, method: str, size: int = 0) -> Line:
    verdict = request.analysis.verdict(method)
    title = padded([Piece(METHODS[method].title, "heading")], size)
    return [*title, Piece(" "), verdict_mark(verdict), Piece(f" {verdict.reason}")]
