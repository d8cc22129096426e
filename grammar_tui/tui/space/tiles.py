"""Where each pane stands, given what each would like and where the user has put the borders."""

from collections.abc import Mapping
from typing import NamedTuple

from textual.geometry import Region

from grammar_tui.tui.space.wishes import Wish

LEAST_WIDTH, LEAST_HEIGHT = 16, 4  # of a pane, with its frame
EDITOR_WIDTH = 90


class Border(NamedTuple):
    """It parts `area` in two, side by side if it is upright."""

    area: Region
    upright: bool
    first: int  # the size of the left or upper part

    @property
    def span(self) -> int:
        return self.area.width if self.upright else self.area.height

    def distance(self, x: int, y: int) -> int:
        """From the start of the area."""
        return x - self.area.x if self.upright else y - self.area.y

    def touches(self, x: int, y: int) -> bool:
        return self.area.contains(x, y) and self.first - self.distance(x, y) in (0, 1)


def share(total: int, first: int, second: int, usual: float) -> int:
    """The first's part. Either may have its usual share, and whatever the other does not need."""
    if first + second <= total:
        return first + round((total - first - second) * usual)
    return min(first, max(round(total * usual), total - second))


def _widths(area: Region, left: list[Wish], right: Wish) -> tuple[int, int]:
    """With room for the tabs, if there is enough."""
    ample = max(max(wish.width, wish.tabs) for wish in left), max(right.width, right.tabs)
    return ample if sum(ample) <= area.width else (max(wish.width for wish in left), right.width)


class Tiles:
    """A pane that gets no region is hidden."""

    def __init__(self, wishes: Mapping[str, Wish], placed: Mapping[str, float]) -> None:
        self.wishes, self.placed = wishes, placed
        self.regions: dict[str, Region] = {}
        self.borders: dict[str, Border] = {}

    def _part(self, name: str, area: Region, upright: bool, wishes: tuple[int, int], usual: float) -> list[Region]:
        total, least = (area.width, LEAST_WIDTH) if upright else (area.height, LEAST_HEIGHT)
        first = round(self.placed[name] * total) if name in self.placed else share(total, *wishes, usual)
        least = min(least, total // 2)
        first = max(min(first, total - least), least)
        self.borders[name] = Border(area, upright, first)
        return list(area.split_vertical(first) if upright else area.split_horizontal(first))

    def _pair(self, area: Region, upright: bool, one: str, other: str, usual: float) -> None:
        first, second = self.wishes[one], self.wishes[other]
        wishes = _widths(area, [first], second) if upright else (first.height, second.height)
        self.regions[one], self.regions[other] = self._part(f"{one}|{other}", area, upright, wishes, usual)

    def all_panes(self, area: Region) -> None:
        grammar, sets, table, stepper, tree = (self.wishes[n] for n in ("grammar", "sets", "table", "stepper", "tree"))
        heights = max(grammar.height + sets.height, table.height), max(stepper.height, tree.height)
        upper, lower = self._part("rows", area, False, heights, 0.52)
        widths = _widths(upper, [grammar, sets], table)
        left, self.regions["table"] = self._part("columns", upper, True, widths, 0.42)
        self._pair(left, False, "grammar", "sets", 0.62)
        self._pair(lower, True, "stepper", "tree", 0.68)

    def one_above_stepper(self, area: Region, name: str) -> None:
        """The border is the same whichever pane is above it."""
        tallest = max(wish.height for other, wish in self.wishes.items() if other != "stepper")
        parts = self._part("stacked", area, False, (tallest, self.wishes["stepper"].height), 0.52)
        self.regions[name], self.regions["stepper"] = parts

    def picture_above_stepper(self, area: Region, name: str) -> None:
        self.regions[name], self.regions["stepper"] = self._part("picture", area, False, (999, 999), 0.73)

    def beside_editor(self, area: Region) -> None:
        """The editor has the full height, and what it leaves shows the effect of each edit."""
        if area.width < 100:
            self.regions["editor"] = area
            if area.height >= 36:
                self.regions["editor"], self.regions["stepper"] = self._part("under", area, False, (999, 12), 0.7)
            return
        widths = EDITOR_WIDTH, self.wishes["table"].width
        self.regions["editor"], rest = self._part("editor", area, True, widths, 0.56)
        table, sets, stepper = (self.wishes[name].height for name in ("table", "sets", "stepper"))
        upper, self.regions["stepper"] = self._part("results", rest, False, (table + sets, stepper), 0.62)
        if upper.height >= 18:
            self._pair(upper, False, "table", "sets", 0.64)
        else:
            self.regions["table"] = upper

    def border_of(self, name: str, upright: bool) -> str | None:
        """The nearest that runs along the pane."""
        region = self.regions.get(name)
        for key, border in reversed(self.borders.items()):
            if region and border.upright == upright and border.area.contains_region(region):
                return key
        return None
