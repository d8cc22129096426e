"""Runs the LALR tables that Lark has built from the grammars of our own notations.

Loading Lark and building them would take longer than reading most files, so they are built ahead:
`python -m tests.make_tables` writes `NAME.json` beside each `NAME.lark`.
"""

import json
from collections.abc import Callable, Iterable
from itertools import chain
from pathlib import Path
from typing import Any

END = "$END"


class Token(str):
    __slots__ = ("end_pos", "start_pos", "type", "value")
    type: str
    value: Any
    start_pos: int
    end_pos: int

    def __new__(cls, type: str, value: Any, start_pos: int = 0, end_pos: int = 0) -> "Token":
        token = str.__new__(cls, value if isinstance(value, str) else "")
        token.type, token.value, token.start_pos, token.end_pos = type, value, start_pos, end_pos
        return token


class UnexpectedToken(Exception):
    def __init__(self, token: Token, expected: Iterable[str]) -> None:
        self.token, self.expected = token, set(expected)


class Parser:
    """`builder` has a method for each rule and alias. They run during the parse, so no depth causes recursion."""

    def __init__(self, grammar: Path, builder: object, spread: bool = False) -> None:
        """With `spread`, a method takes the children as arguments, and else as one list."""
        tables = json.loads(grammar.with_suffix(".json").read_text("utf-8"))
        self.rows: list[dict[str, int]] = tables["rows"]  # a state, or the complement of a rule
        self.rules = [
            (lhs, len(rhs), _callback(lhs, rhs, name, single, builder, spread))
            for lhs, rhs, name, single in tables["rules"]
        ]

    def parse(self, tokens: Iterable[Token]) -> Any:
        rows, rules, states, values = self.rows, self.rules, [0], list[Any]()
        for token in chain(tokens, [Token(END, "")]):
            while (action := rows[states[-1]].get(token.type)) is not None and action < 0:
                lhs, size, build = rules[~action]
                keep = len(values) - size
                value = build(values[keep:])
                if lhs == "start":
                    return value
                del values[keep:], states[keep + 1 :]
                values.append(value)
                states.append(rows[states[-1]][lhs])
            if action is None:
                raise UnexpectedToken(token, rows[states[-1]])
            values.append(token)
            states.append(action)
        raise AssertionError("the end is never shifted")


def _callback(
    lhs: str, rhs: list[str], name: str, single: bool, builder: object, spread: bool
) -> Callable[[list[Any]], Any]:
    """As in Lark, the children of a `_rule` are spliced into its user, and a `?rule` with one child is that child."""
    method = getattr(builder, name, None)
    spliced = [at for at, symbol in enumerate(rhs) if symbol.startswith("_")]
    if method and not (spliced or single or spread):
        return method  # type: ignore[no-any-return]

    def build(children: list[Any]) -> Any:
        if spliced:
            found = children[0] if spliced[0] == 0 else []  # a list that grows on the left is not copied
            for at in range(spliced[0] == 0, len(children)):
                found += children[at] if at in spliced else [children[at]]
            children = found
        if single and len(children) == 1:
            return children[0]
        return children if method is None else method(*children) if spread else method(children)

    return build
