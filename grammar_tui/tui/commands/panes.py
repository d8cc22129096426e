"""The keys that choose a pane or a tab, and change how it shows."""

from dataclasses import dataclass

from grammar_tui.tui.conditions import on_node
from grammar_tui.tui.keys import Menu, action, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.pages.table import TablePage
from grammar_tui.tui.pages.tree import TreePage
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View


@dataclass
class Panes:
    session: Session
    view: View
    layout: PaneLayout

    @command(Menu.PANES, "Grammar pane; again for its next tab", "1", "grammar", args=(1,))
    @command(Menu.PANES, "FIRST/FOLLOW pane", "2", "sets", args=(2,))
    @command(Menu.PANES, "Table, states and conflicts", "3", "table", args=(3,))
    @command(Menu.PANES, "Stepper", "4", "stepper", args=(4,))
    @command(Menu.PANES, "Tree and derivations", "5", "tree", args=(5,))
    def pane(self, number: int) -> None:
        if self.layout.pane is self.layout.panes[number - 1]:
            self.turn(1)
        self.layout.focus_pane(self.layout.panes[number - 1])

    @action
    def tab(self, number: int, index: int) -> None:
        self.layout.open_page(self.layout.panes[number - 1].pages[index])

    @command(Menu.PANES, "Next tab of this pane", "right_square_bracket", "tab", args=(1,))
    @command(Menu.PANES, "Previous tab of this pane", "left_square_bracket", "tab", args=(-1,))
    def turn(self, direction: int) -> None:
        pages = self.layout.pane.tabs
        self.layout.open_page(pages[(pages.index(self.layout.pane.page) + direction) % len(pages)])

    @command(Menu.PANES, "Zoom this pane, or back", "z", "zoom")
    def zoom(self) -> None:
        self.layout.zoomed = not self.layout.zoomed
        self.layout.arrange()

    @command(Menu.PANES, "Resize: move this pane's border left", "ctrl+left,alt+left", "resize", args=(-4, 0))
    @command(Menu.PANES, "Resize: move it right", "ctrl+right,alt+right", "resize", args=(4, 0))
    @command(Menu.PANES, "Resize: move it up", "ctrl+up,alt+up", "resize", args=(0, -2))
    @command(Menu.PANES, "Resize: move it down", "ctrl+down,alt+down", "resize", args=(0, 2))
    def move_border(self, columns: int, rows: int) -> None:
        tiles = self.layout.box.tiles
        if name := tiles.border_of(self.layout.focused_name, upright=bool(columns)):
            self.layout.place_border(name, tiles.borders[name].first + columns + rows)
            self.view.say("Press 0 for automatic sizes.")
        else:
            self.view.say(f"This pane has the full {'width' if columns else 'height'}.")

    @command(Menu.PANES, "Size the panes by their content again", "0", "automatic sizes")
    def automatic_sizes(self) -> None:
        self.layout.placed.clear()
        self.layout.arrange()

    @command(Menu.PANES, "The table without empty columns, whole, or by state", "f", "fit")
    def fit_columns(self) -> None:
        page = self.layout.page(TablePage)
        if page.ready:
            page.next_view()
            self.layout.pane_of(page).sync(reveal=True)

    @command(Menu.PANES, "Fold or unfold a node of the tree", "space", "fold", when=on_node)
    def fold(self) -> None:
        if isinstance(self.layout.pane.page, TreePage):
            self.layout.pane.page.fold()
            self.layout.pane.sync(reveal=True)
