"""The public Python API. Each result has the shape of the matching command's JSON."""

import os
from collections.abc import Iterable, Mapping

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.constructions import Options
from grammar_tui.engine.methods import CHECKED, method_named, table_method
from grammar_tui.engine.texts import run_text
from grammar_tui.explain.failures.checking import add_terminal_warnings
from grammar_tui.families.registry import family_of
from grammar_tui.lexing.lexer import LexOptions
from grammar_tui.model.diagnostics import Answers, GrammarTuiError
from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import load_source, plain_lines, typed_input
from grammar_tui.parsing.trace import RunOptions, decided
from grammar_tui.render.json import results, schema
from grammar_tui.tables.lr.lr0 import MAX_STATES

Path = str | os.PathLike[str]


class Grammar:
    """A grammar that has been read. Get one from `load` or `loads`.

    A `method` is spelled as on the command line. Without one, it is LALR(1), or the way of the file's own tool.
    """

    def __init__(self, _analysis: Analysis) -> None:
        self._analysis = _analysis

    def _method(self, name: str | None) -> str:
        return method_named(name or self._analysis.grammar.settings.method).key

    def _table_method(self, name: str | None) -> str:
        return table_method(self._method(name), self._analysis.grammar)

    def check(self, method: str | None = None) -> schema.CheckData:
        """The grammar as read, its warnings, and the verdict of this method or of the usual ones."""
        chosen = self._method(method or self._analysis.grammar.own_method)
        add_terminal_warnings(self._analysis)
        return results.check_data(self._analysis, chosen, [chosen] if method else dict.fromkeys((*CHECKED, chosen)))

    def sets(self, method: str | None = None) -> schema.SetsData:
        """Nullable, FIRST, FOLLOW and predict sets. The method matters only to the helpers of EBNF."""
        return results.sets_data(self._analysis.sets_for(self._method(method)))

    def table(self, method: str | None = None) -> schema.TableData:
        return family_of(self._analysis.table(self._method(method))).data()

    def states(self, method: str | None = None, *, merged: bool = False) -> schema.StatesData:
        """Item sets and transitions. `merged` adds the LR(1) states behind each LALR state."""
        return results.states_data(self._analysis, self._method(method), merged)

    def draw(
        self, method: str | None = None, *, state: int | None = None, rule: str | None = None, format: str = "text"
    ) -> str:
        """The automaton as text or svg: whole if it is small, and else around `state`, or state 0.

        With `rule`, that nonterminal's railroad diagram.
        """
        from grammar_tui.render.drawing.pictures import automaton_picture
        from grammar_tui.render.railroad.picture import nonterminal_named, railroad

        if rule is not None:
            if state is not None:
                raise GrammarTuiError("draw a state or a rule, but not both")
            return railroad(self._analysis.written, nonterminal_named(self._analysis.written, rule), format)
        return automaton_picture(self._analysis, self._method(method), state, format)

    def conflicts(
        self,
        method: str | None = None,
        *,
        fixes: bool = False,
        settled: bool = False,
        effort: int = 1,
        since: Path | None = None,
        problem: int | None = None,
    ) -> schema.ConflictsData:
        """Each conflict with its cause and examples, and with `fixes`, the changes that were found to help.

        With `since`, a file or a git revision, only the conflicts that it lacks.
        """
        from grammar_tui.render.json.conflicts import conflicts_data  # slow to load, and seldom needed

        chosen, old = self._table_method(method), None if since is None else os.fspath(since)
        return conflicts_data(self._analysis, chosen, fixes, settled, _checked(effort), old, problem)

    def fix(
        self, method: str | None = None, *, silence: bool = False, effort: int = 1, write: bool = False
    ) -> schema.FixData:
        """The file with its cures applied. `write` saves it; this object stays as it was read."""
        from grammar_tui.engine.versions import save, writable_path
        from grammar_tui.explain.fixes.curing import cure_all
        from grammar_tui.render.json.conflicts import cured_data

        if write:
            writable_path(self._analysis.source)
        chosen = self._table_method(method)
        cured = cure_all(self._analysis, chosen, silence, _checked(effort))
        if write:
            save(self._analysis, cured.analysis.source.text)
        return cured_data(self._analysis, chosen, cured, write)

    def grade(self, answers: Path, method: str | None = None, *, encoding: str | None = None) -> schema.GradeData:
        """Mark a table or sets. `answers` is a file's path, or a string of several lines that holds them."""
        from grammar_tui.grading.marking import grade
        from grammar_tui.grading.reporting import marks_data

        given = os.fspath(answers)
        source = Source("<string>", text) if "\n" in (text := plain_lines(given)) else load_source(given, encoding)
        return marks_data(grade(self._analysis, self._method(method), source), source)

    def classify(self) -> schema.ClassesData:
        """Whether the rules, without precedence declarations, are in each class."""
        return results.classes_data(self._analysis)

    def parse(
        self, text: str, method: str | None = None, *, steps: bool = False, recover: str = "none"
    ) -> schema.ParseData:
        """Run one input: terminal names with spaces between them, or text."""
        from grammar_tui.explain.failures.diagnosing import diagnose  # slow to load, and `check` never needs it

        chosen = self._method(method or self._analysis.grammar.run_method)
        trace = run_text(self._analysis, chosen, typed_input(text), RunOptions(recover=recover))
        return results.parse_data(diagnose(self._analysis, decided(trace)), steps)


def _checked(effort: int) -> int:
    if effort < 1:
        raise GrammarTuiError("effort must be at least 1")
    return effort


def _lexing(
    file: Path | None, tokens: Mapping[str, str] | None, ignore: Iterable[str], indenter: str | None
) -> LexOptions:
    ignored = (ignore,) if isinstance(ignore, str) else tuple(ignore)
    return LexOptions(None if file is None else os.fspath(file), tuple((tokens or {}).items()), ignored, indenter)


def _answers(empty: str | None, arrow: str | None, comment: str | None, lines: str | tuple[int, int] | None) -> Answers:
    stretch = lines if lines is None or isinstance(lines, str) else "-".join(map(str, lines))
    given = {"empty": empty, "arrow": arrow, "comment": comment, "lines": stretch}
    return tuple((question, answer) for question, answer in given.items() if answer is not None)


def load(
    path: str | os.PathLike[str],
    *,
    notation: str | None = None,
    start: str | None = None,
    encoding: str | None = None,
    max_states: int = MAX_STATES,
    k: int | None = None,
    import_paths: Iterable[Path] = (),
    lexer: Path | None = None,
    tokens: Mapping[str, str] | None = None,
    ignore: Iterable[str] = (),
    indenter: str | None = None,
    empty: str | None = None,
    arrow: str | None = None,
    comment: str | None = None,
    lines: str | tuple[int, int] | None = None,
) -> Grammar:
    """Read a grammar file. Raises GrammarTuiError, or its subclass SourceError for a fault in the text."""
    lexing = _lexing(lexer, tokens, ignore, indenter)._replace(encoding=encoding)
    folders = tuple(os.fspath(folder) for folder in import_paths)
    options = Options(notation, start, max_states, k, folders, lexing, _answers(empty, arrow, comment, lines))
    return Grammar(Analysis.read(load_source(os.fspath(path), encoding), options))


def loads(
    text: str,
    *,
    notation: str | None = None,
    start: str | None = None,
    max_states: int = MAX_STATES,
    k: int | None = None,
    import_paths: Iterable[Path] = (),
    lexer: Path | None = None,
    tokens: Mapping[str, str] | None = None,
    ignore: Iterable[str] = (),
    indenter: str | None = None,
    empty: str | None = None,
    arrow: str | None = None,
    comment: str | None = None,
    lines: str | tuple[int, int] | None = None,
) -> Grammar:
    """Read a grammar from a string."""
    lexing = _lexing(lexer, tokens, ignore, indenter)
    folders = tuple(os.fspath(folder) for folder in import_paths)
    options = Options(notation, start, max_states, k, folders, lexing, _answers(empty, arrow, comment, lines))
    return Grammar(Analysis.read(Source("<string>", plain_lines(text)), options))
