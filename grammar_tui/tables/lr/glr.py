"""The table of a GLR parser: an LR table whose conflicts are places to fork."""

from functools import cached_property

from grammar_tui.tables.lr.table import LRTable
from grammar_tui.tables.lr.verdict import judge
from grammar_tui.tables.verdict import Verdict


class GLRTable(LRTable):
    """`method` stays that of the LR table."""

    @cached_property
    def verdict(self) -> Verdict:
        lr = judge(self)
        forks = "forks at each conflict" if lr.conflicts else "never forks"
        return Verdict(True, f"{forks}; its {self.method} table has {lr.reason}", 0, lr.counts, lr.expected)
