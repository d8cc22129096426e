"""The trees that ALL(*) passed over, each beside the one that it took."""

from collections.abc import Hashable, Sequence

from grammar_tui.explain.ambiguities import ambiguity_reasons, first_of_each_kind
from grammar_tui.explain.facts import Fact, Link, StepFact
from grammar_tui.model.words import count
from grammar_tui.render.reasons import reason_lines
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.space import wishes

MOST_LISTED = 12
LONGEST_TREE = 4000  # entries; a longer one is worded only when it is asked for


class AmbiguitiesPage(Page):
    """The first of each kind, and the one at the present step."""

    title = "Ambiguities"

    @property
    def offered(self) -> bool:
        return self.session.view == "choices"

    @property
    def hints(self) -> tuple[str, ...]:
        return ("conflict(1)", "tree(1)", "versus") if self.session.trace and self.session.trace.ambiguities else ()

    def subject(self) -> object:
        return self.session.trace

    def variant(self) -> Hashable:
        trace = self.session.trace
        return self.session.step if trace and self.session.step in trace.forks else None

    def wish(self) -> wishes.Wish:
        return wishes.PLENTY

    def build(self) -> None:
        trace = self.session.trace
        assert trace
        if not trace.ambiguities:
            self.say("The input has no other tree." if trace.accepted else "The input has no tree.", "")
            self.say("ALL(*) needs no table: at each step it takes the first alternative that lets the rest parse.")
            self.say("Press m for the LL and LR tables.")
            return
        here = [index for index, one in enumerate(trace.ambiguities) if one.step == self.session.step]
        firsts = [n for n in first_of_each_kind(trace) if len((trace.ambiguities[n].trees or [()])[0]) < LONGEST_TREE]
        listed = sorted({*firsts[:MOST_LISTED], *here})
        reasons = (reason for index in listed for reason in ambiguity_reasons(trace, index))
        self.lines += reason_lines(trace.grammar, reasons, self.width)
        if len(listed) < len(trace.ambiguities):
            self.say(f"And {len(trace.ambiguities) - len(listed):,} more. Press x to go to each.")

    def follow(self, lights: Sequence[Fact]) -> None:
        if self.ready and (row := self.find(Link(StepFact(self.session.step)))) is not None:
            self.row, self.top = row, max(min(row - 1, len(self) - self.height), 0)

    def caption(self) -> str:
        trace = self.session.trace
        return count(len(trace.ambiguities), "place") if trace and trace.ambiguities else ""
