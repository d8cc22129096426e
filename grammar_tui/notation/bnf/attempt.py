"""One attempt to read a file: the text as simplified so far, the guesses made, and what was left out.

Each pass asks `decide` wherever the file could mean something else. The user or the search may have fixed the answer.
"""

import re
from collections.abc import Iterable, Mapping

from grammar_tui.model.diagnostics import Diagnostic, Guess, Skipped, SourceError
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.bnf.markup.plain import Change, Plain
from grammar_tui.notation.files.pasting import blanked

NONE = "none"
MOST_WARNINGS = 20  # of one kind


class Attempt:
    """The spans that its methods take are in the present plain text. Those that it keeps are in the file."""

    def __init__(self, source: Source, given: Mapping[str, str], tried: Mapping[str, str]) -> None:
        self.source, self.given, self.tried = source, given, tried
        self.plain = Plain.of(source.text)
        self.guesses: dict[str, Guess] = {}
        self.likely: dict[tuple[str, str], None] = {}  # other answers that are worth a try
        self._offered: dict[str, set[str]] = {}
        self.diagnostics: list[Diagnostic] = []
        self.skipped: list[Skipped] = []
        self.whole: set[str] = set()  # words that markup holds together
        self.strange: list[Span] = []  # commands of LaTeX that we do not know

    @property
    def text(self) -> str:
        return self.plain.text

    def fixed(self, question: str) -> str | None:
        return self.given.get(question, self.tried.get(question))

    def decide(self, question: str, usual: str, others: Iterable[str] = (), likely: Iterable[str] = ()) -> str:
        answer, likely = self.fixed(question) or usual, list(likely)
        self.guesses[question] = Guess(question, answer, (), question in self.given, question in self.tried)
        self.offer(question, [usual, answer, *likely, *others])
        if self.fixed(question) is None:
            self.likely |= dict.fromkeys((question, other) for other in likely if other != answer)
        return answer

    def offer(self, question: str, answers: Iterable[str]) -> None:
        """More answers for the user to choose from."""
        known = self._offered.setdefault(question, set())
        known.update(answers)
        if question in self.guesses:
            options = sorted(known, key=lambda answer: (answer == NONE, len(answer), answer))
            self.guesses[question] = self.guesses[question]._replace(options=tuple(options))

    def change(self, changes: Iterable[Change]) -> None:
        self.plain = self.plain.changed(changes)

    def replace(self, pattern: str, new: str) -> None:
        self.change((*match.span(), match.expand(new)) for match in re.finditer(pattern, self.text))

    def skip(self, spans: Iterable[Span], reason: str) -> None:
        spans = sorted(spans)
        for start, end in spans:
            text = self.text[start:end]
            if text.strip():
                inner = Span(end - len(text.lstrip()), start + len(text.rstrip()))
                self.skipped.append(Skipped(self.plain.in_file(inner), reason))
        self.change((start, end, blanked(self.text[start:end])) for start, end in spans)

    def say(self, found: Diagnostic) -> None:
        self.diagnostics.append(found._replace(span=self.plain.in_file(found.span)))

    def error(self, span: Span, message: str) -> SourceError:
        return SourceError(self.source, self.plain.in_file(span), message)
