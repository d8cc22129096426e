"""Whether a grammar suits a method."""

from dataclasses import dataclass, field
from typing import Protocol

from grammar_tui.model.grammar import Grammar


@dataclass(frozen=True)
class Verdict:
    """`ok` is None where a limit was reached. `counts` are the method's figures, by their JSON names."""

    ok: bool | None
    reason: str
    conflicts: int = 0
    counts: dict[str, int] = field(default_factory=dict)
    expected: bool | None = None  # whether the counts are those of %expect, where it applies
    excused: bool = False  # the file's own tool needs no such table

    @property
    def passes(self) -> bool:
        return self.excused or (bool(self.ok) if self.expected is None else self.expected)


class Table(Protocol):
    """What every method builds from a grammar."""

    @property
    def family(self) -> str:
        """Its key in the registry of families."""

    @property
    def method(self) -> str: ...

    @property
    def grammar(self) -> Grammar: ...

    @property
    def verdict(self) -> Verdict: ...
