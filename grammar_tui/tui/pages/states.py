"""The item sets of an LR automaton."""

from bisect import bisect_right

from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.facts import Fact, ItemFact, StateFact
from grammar_tui.model.written import DISPLAY
from grammar_tui.render.lines import Line
from grammar_tui.render.states import LEGEND, StateList
from grammar_tui.tui.pages.base import Page

MOST_LOOKAHEADS = 40  # on a line; enter on the item lists them all
BESIDE_ITEM = 12  # cells, for its mark and its move
NARROWEST_ITEM = 44


class StatesPage(Page):
    title = "States"
    usual_hints = ("jump_back",)
    listing: StateList | None = None

    @property
    def offered(self) -> bool:
        return self.session.family is None or self.session.family.lr is not None

    def subject(self) -> object:
        return self.session.table

    def build(self) -> None:
        table = self.session.family.lr if self.session.family else None
        if table is None:
            self.listing = None
            self.say(f"{METHODS[self.session.method].title} has no states. Press m for an LR method.")
        else:
            if not self.listing or self.listing.table is not table:
                self._listings: dict[bool, StateList] = {}  # as written, and expanded
            if DISPLAY.expanded not in self._listings:
                self._listings[DISPLAY.expanded] = StateList(table, MOST_LOOKAHEADS)
            self.listing = self._listings[DISPLAY.expanded]
            self.listing.item_width = max(self.width - BESIDE_ITEM, NARROWEST_ITEM)

    def count(self) -> int:
        return self.listing.starts[-1] if self.listing else super().count()

    def line(self, row: int) -> Line:
        if not self.listing:
            return super().line(row)
        state = bisect_right(self.listing.starts, row) - 1
        return self.listing.line(state, row - self.listing.starts[state])

    def mark(self, row: int) -> str:
        if self.ready and self.listing and self.listing.as_written:
            state = bisect_right(self.listing.starts, row) - 1
            items = self.listing.items_at(state, row - self.listing.starts[state])
            if any(isinstance(f, ItemFact) and f.state == state and f.item in items for f in self.session.lights):
                return "▶"
        return super().mark(row)

    def find(self, fact: Fact) -> int | None:
        if not (self.listing and isinstance(fact, StateFact | ItemFact) and fact.state < self.listing.table.size):
            return None
        start = self.listing.starts[fact.state]
        row = start + (self.listing.index_of(fact.state, fact.item) if isinstance(fact, ItemFact) else 0)
        if not self.top <= start <= self.top + self.height // 2:
            self.top = start  # a state reads best from its title down
        return row

    def caption(self) -> str:
        return LEGEND if self.ready and self.listing else ""
