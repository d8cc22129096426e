"""Tells what kind of answers a file holds, and marks them."""

from contextlib import suppress
from dataclasses import replace

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.methods import METHODS, table_method
from grammar_tui.grading.layout import Answers, read_answers
from grammar_tui.grading.lr import mark_lr, read_rows
from grammar_tui.grading.marks import LR, Marks
from grammar_tui.grading.sets import mark_sets
from grammar_tui.grading.spellings import Spellings, is_blank, relations, state_name
from grammar_tui.grading.symbol_tables import mark_ll1, mark_matrix
from grammar_tui.model.diagnostics import GrammarTuiError, LimitError, SourceError
from grammar_tui.model.source import Source
from grammar_tui.model.words import count
from grammar_tui.tables.precedence import Matrix

_MATRICES = ("precedence", "operator")
MOST_COMPARED = 300  # rows of a table that is tried against the other methods too
MOST_CELLS, MOST_CHARACTERS = 1_000_000, 8_000_000


def grade(analysis: Analysis, method: str, source: Source) -> Marks:
    """A table of another shape than the method's is marked as what it is."""
    if len(source.text) > MOST_CHARACTERS or max(map(source.text.count, "\t,;|\n")) > MOST_CELLS:
        most = f"{MOST_CELLS:,} cells and {MOST_CHARACTERS:,} characters"
        raise LimitError(f"{source.name} is too large to mark: the limit is {most}")
    method = table_method(method, analysis.grammar)
    # Top-down methods have other helpers for EBNF, so a name may be known to just one of the two grammars.
    other = "lalr" if METHODS[method].top_down else "ll1"
    try:
        answers, spellings = _read(analysis, method, source)
    except SourceError as fault:
        try:
            answers, spellings = _read(analysis, other, source)
        except SourceError:
            raise fault from None
    if answers.sets:
        marks = mark_sets(answers, analysis.sets_for(method), Spellings(analysis.sets_for(method).grammar), method)
    elif method in ("llk", "lrk", "bounded"):
        raise GrammarTuiError(f"{METHODS[method].title} tables are not marked; LL(1), LR and precedence tables are")
    else:
        fitting = _fitting(answers, spellings, method)
        marks = _mark_table(analysis, method if method in fitting else fitting[0], answers, spellings, fitting)
        if marks.mistakes and marks.method in LR:
            marks = _as_augmented(analysis, answers, marks, fitting) or marks
        if marks.method != method:
            marks.notes.insert(0, f"This is no {METHODS[method].title} table, so it is marked as what it looks like.")
    marks.mistakes.sort(key=lambda mistake: mistake.offset)
    return marks


def _as_augmented(analysis: Analysis, answers: Answers, marks: Marks, rivals: tuple[str, ...]) -> Marks | None:
    """A file that begins with S' → S has its start rule already, and a student adds no second one."""
    grammar = analysis.grammar
    (rule, *others), start = grammar.rules_of[grammar.start], grammar.start
    if others or len(rule.rhs) != 1 or grammar.is_terminal(rule.rhs[0]) or len(grammar.uses[start]) > 1:
        return None
    if any(start in cells for _, cells in answers.rows):
        return None
    inner = Analysis.read(analysis.source, replace(analysis.options, start=grammar.names[rule.rhs[0]]))
    found = _mark_table(inner, marks.method, *_read(inner, marks.method, answers.source), rivals)
    for mistake in found.mistakes:
        mistake.fact = None  # the debugger's states are others
    found.notes.insert(0, f"{grammar.show(rule)} is taken to be the added start rule.")
    return found if found.wrong_cells < marks.wrong_cells else None


def _read(analysis: Analysis, method: str, source: Source) -> tuple[Answers, Spellings]:
    spellings = Spellings(analysis.sets_for(method).grammar)
    return read_answers(source, spellings), spellings


def _fitting(answers: Answers, spellings: Spellings, method: str) -> tuple[str, ...]:
    """The methods whose tables have this shape, the likeliest first."""
    if answers.actions is not None:
        return ("lr0",)
    grammar = spellings.grammar
    texts = [cell.text for _, cells in answers.rows for cell in cells.values() if not is_blank(cell.text)]
    symbols = [spellings.symbol(name.text) for name, _ in answers.rows]
    heads = sum(symbol is not None and not grammar.is_terminal(symbol) for symbol in symbols)
    signs = 2 * sum(bool(relations(text)) for text in texts[:1000]) > len(texts[:1000])
    if (signs and heads < len(symbols)) or (not texts and method in _MATRICES):
        return _MATRICES[:1] if heads else _MATRICES[::-1]
    if 2 * heads <= len(symbols) and any(state_name(name.text) for name, _ in answers.rows):
        return tuple(dict.fromkeys((grammar.settings.method, *LR)))
    return ("ll1",)


def _mark_table(
    analysis: Analysis, method: str, answers: Answers, spellings: Spellings, rivals: tuple[str, ...]
) -> Marks:
    if spellings.grammar is not analysis.sets_for(method).grammar:
        answers, spellings = _read(analysis, method, answers.source)
    rows = read_rows(answers, spellings) if method in LR else []

    def mark(key: str) -> Marks:
        if key in LR:
            return mark_lr(answers, rows, analysis.lr_table(key))
        table = analysis.table(key)
        if isinstance(table, Matrix):
            return mark_matrix(answers, table, spellings)
        return mark_ll1(answers, analysis.ll1_table(), spellings)

    marks = best = mark(method)
    small = len(answers.rows) <= MOST_COMPARED and len(analysis.grammar.rules) <= MOST_COMPARED // 2
    for key in rivals if small else ():
        with suppress(LimitError):
            if key == method or not best.mistakes or (key in LR and analysis.lr_table(key).size > 2 * len(rows) + 10):
                continue
            found = mark(key)
            if found.wrong_cells < best.wrong_cells and len(found.mistakes) <= len(best.mistakes):
                best = found
    if best is not marks:
        left = count(len(best.mistakes), "mistake") if best.mistakes else "no mistakes"
        marks.better = best.method
        marks.notes.append(f"Your table fits {METHODS[best.method].title} better: by that method it has {left}.")
    return marks
