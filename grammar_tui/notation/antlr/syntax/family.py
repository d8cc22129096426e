"""The files of one grammar: its parser and lexer halves, and all that they import."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from grammar_tui.model.diagnostics import Diagnostic, GrammarTuiError, SourceError, note, warning
from grammar_tui.model.source import Source
from grammar_tui.notation.antlr.syntax.checks import check_lexer
from grammar_tui.notation.antlr.syntax.reader import read_file
from grammar_tui.notation.antlr.syntax.tree import File, Name, Rule, option
from grammar_tui.notation.antlr.syntax.vocabulary import Vocabulary
from grammar_tui.notation.files.decoding import load_source

MAX_FILES = 200
MOST_NEIGHBOURS = 100


class Half(NamedTuple):
    """A file with its imports, the first definition of each rule winning. Only its own options count."""

    files: tuple[File, ...]
    rules: dict[str, Rule]  # of the parser or of the lexer, in ANTLR's order

    @property
    def root(self) -> File:
        return self.files[0]


class Family(NamedTuple):
    parser: Half  # its root is another file than the one opened, if that was a lexer grammar
    lexer: Half | None  # None if a parser grammar names none, or it is not found
    vocabulary: Vocabulary
    diagnostics: tuple[Diagnostic, ...]  # with spans in the parser's root

    @property
    def other_files(self) -> tuple[str, ...]:
        files = (*self.parser.files, *(self.lexer.files if self.lexer else ()))
        return tuple({file.source.path: 0 for file in files if file.source.path and file is not self.parser.root})


def load_family(source: Source, import_paths: tuple[str, ...] = (), lexer_file: str | None = None) -> Family:
    root, remarks = read_file(source), []
    lexer_root = read_file(_load(lexer_file, root)) if lexer_file and lexer_file.lower().endswith(".g4") else None
    if root.kind == "lexer":
        root = _parser_of(root, import_paths)
        remarks.append(note("lexer", f"{source.name} is a lexer grammar, so its parser is opened", root.name.span))
    files = _with_imports(root, import_paths)
    parser = _half(files, of_tokens=False)
    if not parser.rules:
        raise SourceError(root.source, root.name.span, "the grammar has no parser rule, whose name is in lower case")
    named = option(root.options, "tokenVocab")
    if named and not lexer_root and not any(rule.is_token for file in files for rule in file.rules):
        # A combined grammar X makes a lexer XLexer.
        names = (named.value, named.value.removesuffix("Lexer"))
        found = (_find(name, root, import_paths) for name in names)
        lexer_root = next((file for file in found if file and file.kind != "parser" and file is not root), None)
        if not lexer_root:
            message = f"{named.value}.g4 is not found, so no text can be cut. Give --import-path or --lexer"
            remarks.append(warning("lexer", message, named.span))
    lexer = lexer_half(lexer_root, import_paths) if lexer_root else None
    if not lexer and root.kind == "combined":
        lexer = _half(files, of_tokens=True)
    return Family(parser, lexer, Vocabulary(files, parser.rules, lexer.files if lexer else ()), tuple(remarks))


def lexer_half(root: File, import_paths: tuple[str, ...]) -> Half:
    if root.kind == "parser":
        raise SourceError(root.source, root.name.span, "this is a parser grammar, where a lexer is wanted")
    return _half(_with_imports(root, import_paths), of_tokens=True)


def _half(files: tuple[File, ...], of_tokens: bool) -> Half:
    rules: dict[str, Rule] = {}
    for file in files:
        for rule in file.rules:
            if rule.is_token == of_tokens:
                rules.setdefault(rule.name, rule)
    if of_tokens:
        check_lexer(files, rules)
    return Half(files, rules)


def _with_imports(root: File, import_paths: tuple[str, ...]) -> tuple[File, ...]:
    """Depth first."""
    files, waiting = {root.name.text: root}, [(root, name) for name in reversed(root.imports)]
    while waiting:
        importer, name = waiting.pop()
        if name.text not in files:
            if len(files) >= MAX_FILES:
                raise SourceError(importer.source, name.span, f"the imports pass the limit of {MAX_FILES} files")
            files[name.text] = file = _imported(importer, name, root, import_paths)
            waiting += [(file, inner) for inner in reversed(file.imports)]
    return tuple(files.values())


def _imported(importer: File, name: Name, root: File, import_paths: tuple[str, ...]) -> File:
    file = _find(name.text, root, import_paths) or _find(name.text, importer, ())
    if file is None:
        raise SourceError(
            importer.source, name.span, f"{name.text}.g4 is not found; name its folder with --import-path"
        )
    if importer.kind not in ("combined", file.kind):
        raise SourceError(importer.source, name.span, f"a {importer.kind} grammar cannot import a {file.kind} grammar")
    return file


def _load(path: Path | str, beside: File) -> Source:
    """A code page that the user named holds for all the files."""
    source = beside.source
    named = not source.encoding_guessed and not source.encoding.lower().startswith("utf")
    return load_source(str(path), source.encoding if named else None)


def _folders(file: File, import_paths: tuple[str, ...]) -> list[Path]:
    own = [Path(file.source.path).parent] if file.source.path else []
    return [*own, *map(Path, import_paths)]


def _find(name: str, beside: File, import_paths: tuple[str, ...]) -> File | None:
    for folder in _folders(beside, import_paths):
        if os.path.isfile(path := folder / f"{name.rpartition('/')[2]}.g4"):
            return read_file(_load(path, beside))
    return None


def _neighbours(file: File, import_paths: tuple[str, ...]) -> Iterator[Source]:
    """The likeliest first."""
    stem = file.name.text.removesuffix("Lexer")
    for folder in _folders(file, import_paths):
        with suppress(OSError):
            names = [name for name in os.listdir(folder) if name.endswith(".g4") and (folder / name).is_file()]
            names.sort(key=lambda name: (name not in (f"{stem}Parser.g4", f"{stem}.g4"), name))
            for name in names[:MOST_NEIGHBOURS]:
                with suppress(GrammarTuiError):
                    yield _load(folder / name, file)


def _parser_of(lexer: File, import_paths: tuple[str, ...]) -> File:
    """Perhaps by way of lexer grammars that import it."""
    names = [lexer.name.text]
    for name in names:
        for source in _neighbours(lexer, import_paths):
            if re.search(rf"(?:\btokenVocab\s*=\s*'?|\bimport\s[\w\s,]{{0,999}}?)\b{name}\b", source.text):
                file = read_file(source)
                named = option(file.options, "tokenVocab")
                if name in (named and named.value, *(one.text for one in file.imports)):
                    if file.kind != "lexer":
                        return file
                    names += [file.name.text] * (file.name.text not in names)
    message = (
        f"this is a lexer grammar, and no grammar beside it has tokenVocab={names[0]}. Open the parser, with --lexer"
    )
    raise SourceError(lexer.source, lexer.name.span, message)
