"""A question, the course of a drill, and the score."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from grammar_tui.explain.facts import Fact, Reason
from grammar_tui.model.diagnostics import GrammarTuiError

Outcome = Literal["right", "after a hint", "wrong", "skipped"]
OUTCOMES: tuple[Outcome, ...] = ("right", "after a hint", "wrong", "skipped")


class Mistake(NamedTuple):
    hint: str  # which must not tell the answer
    reasons: Sequence[Reason] = ()  # on what was given, where the question's own do not cover it


class Question(NamedTuple):
    text: str
    how: str  # to write the answer
    mark: Callable[[str], Mistake | None]  # raises GrammarTuiError for what is neither right nor wrong
    right: str  # as it could be typed
    why: Callable[[], list[Reason]]
    at: Fact  # its place in the panes
    reveals: tuple[Hashable, ...]  # what the panes may show once it is answered
    step: int = 0  # of the run


class Score(Counter[Outcome]):
    def __str__(self) -> str:
        return " · ".join(f"{self[outcome]} {outcome}" for outcome in OUTCOMES if self[outcome] or outcome == "right")


@dataclass
class Sitting:
    """One drill. After a wrong or skipped question it waits, so that the reason can be read."""

    questions: Sequence[Question]
    total: Score  # of all drills since the debugger was started
    score: Score = field(default_factory=Score)
    index: int = 0
    known: set[Hashable] = field(default_factory=set)
    feedback: list[Reason] = field(default_factory=list)
    praise: str = ""
    hint: str = ""
    waiting: bool = False

    @property
    def done(self) -> bool:
        return self.index >= len(self.questions)

    @property
    def question(self) -> Question:
        return self.questions[min(self.index, len(self.questions) - 1)]

    def answer(self, typed: str) -> None:
        if self.waiting or self.done:
            return self.go_on()
        question, self.praise = self.question, ""
        try:
            if not typed.strip():
                raise GrammarTuiError("type an answer first, or skip with ctrl+n")
            mistake = question.mark(typed.strip())
        except GrammarTuiError as error:
            self.feedback = [Reason(f"Not counted: {error}.")] + [Reason(f"Hint: {self.hint}")] * bool(self.hint)
            return None
        if mistake is None:
            self._settle("after a hint" if self.hint else "right")
            self.go_on()
            self.praise = f"✓ Right: {question.right}"
        elif not self.hint:
            self.hint = mistake.hint
            self.feedback = [Reason(f"✗ Not {typed.strip()}. Try again.", kind="bad"), Reason(f"Hint: {self.hint}")]
        else:
            self._settle("wrong")
            verdict = Reason(f"✗ Not {typed.strip()}. The answer is: {question.right}", kind="bad")
            self.feedback = [verdict, *(mistake.reasons or question.why())]
        return None

    def skip(self) -> None:
        if self.waiting or self.done:
            self.go_on()
        else:
            self._settle("skipped")
            self.feedback = [Reason(f"The answer is: {self.question.right}", kind="heading"), *self.question.why()]

    def go_on(self) -> None:
        if self.waiting:
            self.index, self.waiting, self.feedback = self.index + 1, False, []

    def _settle(self, outcome: Outcome) -> None:
        self.score[outcome] += 1
        self.total[outcome] += 1
        self.known.update(self.question.reveals)
        self.waiting, self.hint, self.praise = True, "", ""
