"""The commands that choose how much of a tree is shown."""

import asyncio
from dataclasses import dataclass

from grammar_tui.explain.facts import Fact, NodeFact
from grammar_tui.model.tree_view import CHAINED, TreeStyle, TreeView
from grammar_tui.tui.keys import Menu, Predicate, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.pages.tree import TreePage
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View

SHAPING = "shaping the tree…"


def _is_not(style: TreeStyle) -> Predicate:
    return lambda session, _: session.forests is not None and session.tree_style != style


def _on_chain(session: Session, at: Fact | None) -> bool:
    if not (isinstance(at, NodeFact) and session.forests and at.node < len(session.forests.forest)):
        return False
    view = session.forests.view(session.tree_style)
    return view.kinds[at.node] == CHAINED or len(view.chain(at.node, len(view.forest))) > 1


@dataclass
class Trees:
    session: Session
    view: View
    layout: PaneLayout

    @command(Menu.PANES, "Unfold or fold this chain of unit rules", when=_on_chain)
    def unfold_chain(self) -> None:
        if isinstance(page := self.layout.pane.page, TreePage):
            page.unfold_chain()
            self.layout.pane.sync(reveal=True)

    @command(Menu.PANES, "Show the tree with chains and helpers folded", args=("folded",), when=_is_not("folded"))
    @command(Menu.PANES, "Show the tree in full", args=("full",), when=_is_not("full"))
    @command(Menu.PANES, "Show the tree as ANTLR or Lark shapes it", args=("shaped",), when=_is_not("shaped"))
    def tree_style(self, style: TreeStyle) -> None:
        session, page = self.session, self.layout.page(TreePage)

        async def work() -> None:
            while (forests := session.forests) and style not in forests.views:
                forests.views[style] = await self._built(TreeView(forests.forest, style))
            selected = page.selected()
            session.chosen_tree_style = style
            self.layout.open_page(page)
            if selected:
                self.layout.pane.go_to([selected])

        self.view.start("question", work)

    async def _built(self, view: TreeView) -> TreeView:
        """In slices between keys, since the forest is too large to send to the child for so little."""
        session, done = self.session, 0
        try:
            for nodes in view.build():
                done += nodes
                busy = f"{SHAPING} {min(50 * done // len(view.forest), 99)}%"
                if busy != session.busy and nodes < len(view.forest):
                    session.busy = busy
                    self.view.redraw()
                await asyncio.sleep(0)
        finally:
            if session.busy.startswith(SHAPING):
                session.busy = ""
        return view
