"""The command that chooses how text is cut, and the watch on the lexer's file."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from grammar_tui.lexing.lexer import LexOptions
from grammar_tui.model.words import listing
from grammar_tui.notation.flex.files import NO_FILE
from grammar_tui.notation.notation import Notation
from grammar_tui.notation.registry import notation_of
from grammar_tui.notation.yacc import YACC
from grammar_tui.tui.keys import Menu, command
from grammar_tui.tui.state.document import WATCH_INTERVAL
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.system.paths import user_path
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Picker, Prompt

_TOKEN = re.compile(r"(?s)\s*('.'|\"[^\"]+\"|[^=]+?)\s*=(.+)")


@dataclass
class Lexers:
    session: Session
    view: View

    _stamps: dict[Path, object] = field(default_factory=dict)
    _looked: int = field(default_factory=time.time_ns)  # when the files were last listed for a known notation

    @property
    def _options(self) -> LexOptions:
        return self.session.options.lexing

    @property
    def _notation(self) -> Notation:
        return notation_of(self.session.analysis.grammar) if self.session.analysis else YACC

    def _beside(self) -> list[Path]:
        return self._notation.lexer_files(self.session.source) if self.session.source else []

    @command(Menu.INPUT, "Choose the lexer: a file, a token's regex, or text to ignore")
    def pick_lexer(self) -> None:
        options = self._options
        choices = [
            (f"Use {path.name}", partial(self._set, options._replace(file=str(path)))) for path in self._beside()
        ]
        choices += [
            ("Use a lexer file…", partial(self._ask, "Lexer file", self._notation.lexer_file_is, self._take_file)),
            ("Add a token…", partial(self._ask, "Token", self._token_hint(), self._take_token)),
            ("Ignore some text…", partial(self._ask, "Ignored text", "A regex, such as #.*", self._take_ignored)),
        ]
        for token in options.tokens:
            rest = tuple(other for other in options.tokens if other != token)
            choices.append((f"Remove the token {'='.join(token)}", partial(self._set, options._replace(tokens=rest))))
        for regex in options.ignore:
            others = tuple(other for other in options.ignore if other != regex)
            choices.append((f"Stop ignoring {regex}", partial(self._set, options._replace(ignore=others))))
        bare = options._replace(file=NO_FILE if self._beside() else None, tokens=(), ignore=())
        choices.append(("Use no lexer file and no added regex", partial(self._set, bare)))
        title = "Lexer" if options.file is None else f"Lexer: {Path(options.file).name}"
        self.view.ask(Picker(title, choices), lambda chosen: chosen())

    def _token_hint(self) -> str:
        grammar = self.session.analysis and self.session.analysis.grammar
        terminals = listing([grammar.names[t] for t in grammar.terminals], most=40) if grammar else "not known yet"
        return f"NAME=REGEX, such as NUM=[0-9]+\nThe terminals are {terminals}"

    def _ask(self, title: str, hint: str, then: Callable[[str], None]) -> None:
        self.view.ask(Prompt(title, hint), lambda typed: then(typed) if typed else None)

    def _take_file(self, typed: str) -> None:
        self._set(self._options._replace(file=user_path(typed)))

    def _take_token(self, typed: str) -> None:
        if found := _TOKEN.fullmatch(typed):
            self._set(self._options._replace(tokens=(*self._options.tokens, (found[1], found[2]))))
        else:
            self.view.ask(Prompt("Token", f"The = is missing. {self._token_hint()}", typed), self._take_token)

    def _take_ignored(self, typed: str) -> None:
        self._set(self._options._replace(ignore=(*self._options.ignore, typed)))

    def _set(self, lexing: LexOptions) -> None:
        self.session.options = replace(self.session.options, lexing=lexing)
        self.view.recompute()

    def watch(self) -> None:
        self._changed()
        self.view.set_interval(WATCH_INTERVAL, self._watch_files)

    def _changed(self) -> list[Path]:
        file = self._options.file
        before, self._stamps, now = self._stamps, {}, time.time_ns()
        paths = self._beside() if file is None else [] if file == NO_FILE else [Path(file).expanduser()]
        others = self.session.analysis.grammar.settings.other_files if self.session.analysis else ()
        for path in [*paths, *map(Path, others)]:
            self._stamps[path] = before.get(path)
            with suppress(OSError):  # as while an editor replaces it
                status = path.stat()
                self._stamps[path] = status.st_mtime_ns, status.st_size, status.st_ino
                if self._looked < status.st_mtime_ns <= now:
                    before.setdefault(path, None)  # it changed before it was first listed
        self._looked = now if self.session.analysis else self._looked
        return [path for path, stamp in self._stamps.items() if before.get(path, stamp) != stamp]

    def _watch_files(self) -> None:
        if not self.view.boxes and (changed := self._changed()):
            self.session.read = None
            self.view.recompute(lambda: self.view.say(f"Reloaded {changed[0].name}."))
