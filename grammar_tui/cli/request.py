"""What a command was asked to work on."""

from argparse import Namespace

from grammar_tui.cli.output import remark, report_diagnostics
from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.constructions import Options
from grammar_tui.engine.methods import method_named, table_method
from grammar_tui.engine.samples import resolve
from grammar_tui.explain.failures.checking import add_terminal_warnings
from grammar_tui.lexing.lexer import LexOptions
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import guess_words, load_source, typed_input


def options_of(arguments: Namespace) -> Options:
    lexing = LexOptions(
        arguments.lexer, tuple(arguments.token), tuple(arguments.ignore), arguments.indenter, arguments.encoding
    )
    paths = tuple(arguments.import_path)
    given = ((question, getattr(arguments, question)) for question in ("empty", "arrow", "comment", "lines"))
    answers = tuple((question, answer.strip()) for question, answer in given if answer is not None)
    return Options(arguments.notation, arguments.start, arguments.max_states, arguments.k, paths, lexing, answers)


def method_of(arguments: Namespace) -> str | None:
    return method_named(arguments.method).key if arguments.method else None


def _check_standard_input(arguments: Namespace) -> None:
    if getattr(arguments, "input_file", None) == "-" == arguments.grammar:
        raise GrammarTuiError("standard input can hold the grammar or the input, but not both")


def load_text(path: str, encoding: str | None, binary: bool = False) -> Source:
    """A file other than the grammar, with a remark if its encoding was guessed."""
    source = load_source(path, encoding, binary)
    if source.encoding_guessed:
        remark(f"{source.name} is {guess_words(source)}")
    return source


def input_of(arguments: Namespace, binary: bool = False) -> Source | None:
    _check_standard_input(arguments)
    if getattr(arguments, "input_file", None) is not None:
        return load_text(arguments.input_file, arguments.encoding, binary)
    return None if getattr(arguments, "input", None) is None else typed_input(arguments.input)


class Request:
    def __init__(self, arguments: Namespace) -> None:
        self.arguments = arguments
        chosen = method_of(arguments)
        _check_standard_input(arguments)
        self.analysis = self.read(arguments.grammar)
        grammar = self.analysis.grammar
        self.input = input_of(arguments, grammar.conventions.binary_texts)
        usual = {"parse": grammar.run_method, "test": grammar.run_method, "check": grammar.own_method}
        self.method = chosen or usual.get(arguments.command, grammar.settings.method)
        if arguments.command in ("conflicts", "fix"):
            self.method = table_method(self.method, self.analysis.grammar)
        self.json = arguments.format == "json"
        self.exporting = arguments.format not in ("text", "json")

    def read(self, path: str) -> Analysis:
        analysis = Analysis.read(load_source(resolve(path), self.arguments.encoding), options_of(self.arguments))
        if self.arguments.command == "check":
            add_terminal_warnings(analysis)
        report_diagnostics(analysis.source, analysis.diagnostics)
        return analysis
