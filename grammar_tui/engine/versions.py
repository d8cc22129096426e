"""Other versions of a grammar's file: an earlier one to compare with, and a new one to save."""

from dataclasses import replace
from pathlib import Path

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.samples import resolve, samples
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import load_source
from grammar_tui.notation.files.revisions import earlier_source
from grammar_tui.notation.files.saving import encoded, write_atomically


def earlier(analysis: Analysis, old: str) -> Analysis:
    """`old` is a file or a git revision. It is read with the same options."""
    options = analysis.options
    return Analysis.read(earlier_source(analysis.source, resolve(old), options.lexing.encoding), options)


def stored(source: Source, text: str) -> bytes:
    """A new text, with the encoding, mark and line ends of the old."""
    return encoded(replace(source, text=text), (source.verbatim or "").encode(source.encoding))


def writable_path(source: Source) -> str:
    if source.path is None or not Path(source.path).is_file():
        raise GrammarTuiError(f"{source.name} is not a file, so it cannot be written; save the printed text instead")
    if any(sample.path.samefile(source.path) for sample in samples()):
        raise GrammarTuiError(
            f"{Path(source.path).name} is a sample, and stays as it is; save the printed text instead"
        )
    return source.path


def save(analysis: Analysis, text: str) -> None:
    source = analysis.source
    path = writable_path(source)
    if text != source.text:
        if load_source(path, source.encoding).text != source.text:
            raise GrammarTuiError(f"{source.name} has changed since it was read, so it was not written")
        write_atomically(path, stored(source, text))
