"""What an LR cell holds, and how precedence chooses between a shift and a reduction."""

from typing import Literal, NamedTuple

from grammar_tui.model.grammar import Precedence

Outcome = Literal["shift", "reduce", "error"]


class Action(NamedTuple):
    kind: Literal["shift", "reduce", "accept", "error"]
    target: int = 0  # a state or a rule

    def __str__(self) -> str:
        return {"accept": "acc", "error": "err"}.get(self.kind) or f"{self.kind[0]}{self.target}"


ACCEPT = Action("accept")
ERROR = Action("error")


class Resolution(NamedTuple):
    """A reduction that met a rival in a cell, and what became of it."""

    terminal: int
    rule: int
    outcome: Outcome
    winner: int | None = None  # the rule of higher Lark priority, where that decided it
    overwritten: bool = False  # it made the cell an error, and a later item filled that again


def settle(rule: Precedence | None, token: Precedence | None, losers: tuple[str, ...] = ()) -> Outcome | None:
    """None leaves a conflict. `losers` is `Conventions.loses_without_level`."""
    if rule is None:
        return "shift" if token and "rule" in losers else None
    if token is None:
        return "reduce" if "token" in losers else None
    if rule.level != token.level:
        return "reduce" if rule.level > token.level else "shift"
    return _ON_A_TIE.get(token.associativity)


_ON_A_TIE: dict[str, Outcome] = {"left": "reduce", "right": "shift", "nonassoc": "error"}
