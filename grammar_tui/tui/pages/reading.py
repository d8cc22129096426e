"""The guesses by which a BNF file was read, each with its alternatives, and the rules that they give."""

import re
from collections.abc import Hashable, Iterator
from itertools import islice

from grammar_tui.explain.facts import Command, LineFact, Link
from grammar_tui.model.diagnostics import Guess, SourceError
from grammar_tui.model.words import visible
from grammar_tui.render.grammar import summary
from grammar_tui.render.lines import Line, Piece, padded, wrapped
from grammar_tui.render.written import written_lines
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.state.session import Session

MOST_RULES = 300
MOST_SKIPPED = 50
QUESTIONS = {
    "lines": "Lines with rules",
    "markup": "Markup",
    "part": "Rules stand in",
    "arrow": "Arrow",
    "bar": "Bar",
    "separator": "Separator",
    "first bar": "A first bar is",
    "empty": "Empty string",
    "operators": "EBNF operators",
    "symbols": "Symbols are",
    "subscripts": "E1 is",
    "phrases": "( ) and , are",
    "joined": "Joined names are",
    "names": "Names stand in",
    "quotes": "Quotes",
    "comment": "Comments",
    "actions": "Actions",
    "descriptions": "Prose in a rule is",
    "remarks": "Prose at an end is",
    "regexes": "A regex is",
    "features": "Features are",
}
TYPED = ("lines", "arrow", "empty", "comment")  # for these the user may type any answer
_LABEL = max(map(len, QUESTIONS.values())) + 1
_DOUBTS = ("empty", "layout", "actions", "skipped", "title", "fence")


def guesses_of(session: Session) -> tuple[Guess, ...]:
    if isinstance(session.read_fault, SourceError):
        return session.read_fault.guesses
    return session.analysis.written.settings.guesses if session.analysis else ()


def is_guesswork(session: Session) -> bool:
    """Whether more was guessed than in a plain file."""
    if session.options.answers or session.read_fault or not session.analysis:
        return bool(guesses_of(session) or session.options.answers)
    grammar = session.analysis.written
    marked = any(guess.question == "markup" and guess.answer != "none" for guess in grammar.settings.guesses)
    return marked or (bool(grammar.settings.guesses) and any(found.code in _DOUBTS for found in grammar.diagnostics))


class ReadingPage(Page):
    title = "Reading"
    usual_hints = ("save_reading",)

    @property
    def offered(self) -> bool:
        return is_guesswork(self.session)

    def subject(self) -> object:
        return self.session.document

    def variant(self) -> Hashable:
        return self.session.analysis, self.session.read_fault

    def caption(self) -> str:
        return "enter switches"

    def build(self) -> None:
        session = self.session
        guesses = {guess.question: guess for guess in guesses_of(session)}
        for question, answer in session.options.answers:  # the reading may not have got as far as asking
            guesses.setdefault(question, Guess(question, answer, (answer,), True, False))
        if not guesses:
            self.say("Only BNF and EBNF are read by guessing.")
            return
        for question, title in QUESTIONS.items():
            if question in guesses and (len(guesses[question].options) > 1 or question in TYPED):
                self.lines += wrapped(_choices(title, guesses[question]), self.width, _LABEL + 1)
        self.lines.append([])
        if session.read_fault:
            self.say(f"✗ {session.read_fault}", "bad")
        elif session.analysis:
            self.lines += self._skipped()  # above the rules, which may be many
            self.lines.append([Piece(summary(session.analysis.written), "heading")])
            self.lines += islice(written_lines(session.analysis.written), MOST_RULES)

    def _skipped(self) -> Iterator[Line]:
        assert self.session.analysis
        source, skipped = self.session.analysis.source, self.session.analysis.written.settings.skipped
        yield from [[Piece("Skipped", "heading")]] if skipped else []
        for span, reason in skipped[:MOST_SKIPPED]:
            first, last = source.line_of(span.start), source.line_of(span.end - 1)
            place = Piece(f"line {first}" if first == last else f"lines {first}-{last}", "link", Link(LineFact(first)))
            yield [place, Piece(f" {reason}: "), Piece(visible(" ".join(source.slice(span)[:200].split())), "dim")]
        if len(skipped) > MOST_SKIPPED:
            yield [Piece(f"and {len(skipped) - MOST_SKIPPED:,} more, which are dim in the Source tab", "dim")]
        yield from [[]] if skipped else []

    def follow(self, lights: object) -> None:
        """The cursor stays on the answers."""


def _worded(guess: Guess, option: str) -> str:
    return visible(re.sub(r"\^(\S+)", r"\1 (first on a line)", option) if guess.question == "comment" else option)


def _choices(title: str, guess: Guess) -> Line:
    line = padded([Piece(title, "heading")], _LABEL)
    options = [(_worded(guess, option), f"answer({guess.question!r}, {option!r})") for option in guess.options]
    options += [("other…", f"type_answer({guess.question!r})")] * (guess.question in TYPED)
    options += [("guess", f"answer({guess.question!r}, '')")] * guess.given
    for index, (text, action) in enumerate(options):
        chosen = guess.options[index : index + 1] == (guess.answer,)
        shown = f"● {text}{' (yours)' * guess.given}" if chosen else f"○ {text}" if index < len(guess.options) else text
        line += [
            Piece(" "),
            Piece(shown.replace(" ", "\xa0"), "good" if chosen else "", Link(Command(action))),
            Piece(" "),
        ]
    return line
