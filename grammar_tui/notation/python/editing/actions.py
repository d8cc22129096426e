"""How a rule function's code names the values of its symbols, and how those names follow the symbols."""

import ast
from collections import Counter
from typing import NamedTuple

from grammar_tui.model.source import Span
from grammar_tui.notation.editing.outline import Edit
from grammar_tui.notation.python.code.values import Function

_BY_POSITION = frozenset(["lineno", "lexpos", "linespan", "lexspan", "set_lineno", "set_lexpos"])
_OF_THE_RULE = {False: ("lexer", "parser", "error"), True: ("lineno", "index", "end")}  # by whether it is SLY

Names = dict[str, tuple[int, int]]  # SLY's: for each, the position, and the place within a helper there


class Side(NamedTuple):
    """A right side, as code sees it."""

    size: int
    names: Names


def side_of(symbols: list[str], members: dict[str, list[str]]) -> Side:
    """A name that stands twice is numbered: expr0, expr1."""
    spots = [(name, (at, n)) for at, s in enumerate(symbols) for n, name in enumerate([s, *members.get(s, ())])]
    total, seen, names = Counter(name for name, _ in spots), Counter[str](), {}
    for name, spot in spots:
        names[f"{name}{seen[name]}" if total[name] > 1 else name] = spot
        seen[name] += 1
    return Side(len(symbols), names)


class Action:
    def __init__(self, function: Function, is_sly: bool) -> None:
        self.first = int(not is_sly)  # the index of the first symbol
        self.indices: list[tuple[int, Span]] = []
        self.names: list[tuple[str, Span]] = []
        self.measures = False  # it asks for len(p)
        self.opaque = False  # it uses p in some other way
        self.reads_below = False  # p[-1]
        node, tree = function.node, function.scope.tree
        self.body = [own for own in node.body if not _is_idle(own)]
        parameters = [*node.args.posonlyargs, *node.args.args]
        self.parameter = parameters[-1].arg if parameters else "p"
        nodes = [inner for own in self.body for inner in ast.walk(own)]
        understood = set()
        for inner in nodes:
            match inner:
                case (
                    ast.Subscript(value=ast.Name() as p, slice=ast.Constant(value=int(index)) as at)
                    | ast.Subscript(
                        value=ast.Attribute(value=ast.Name() as p, attr="slice" | "_slice"),
                        slice=ast.Constant(value=int(index)) as at,
                    )
                ) if p.id == self.parameter:
                    self.indices.append((index, tree.span(at)))
                case ast.Call(
                    func=ast.Attribute(value=ast.Name() as p, attr=name),
                    args=[ast.Constant(value=int(index)) as at, *_],
                ) if p.id == self.parameter and name in _BY_POSITION:
                    self.indices.append((index, tree.span(at)))
                case ast.Subscript(value=ast.Name() as p, slice=ast.UnaryOp()) if p.id == self.parameter:
                    self.reads_below = True
                case ast.Call(func=ast.Name(id="len"), args=[ast.Name() as p]) if p.id == self.parameter:
                    self.measures = True
                case ast.Attribute(value=ast.Name() as p, attr=name) if p.id == self.parameter and p not in understood:
                    if name in _OF_THE_RULE[is_sly]:
                        pass
                    elif is_sly and name[0] != "_":
                        end = tree.span(inner).end
                        self.names.append((name, Span(end - len(name), end)))
                    else:
                        continue
                case _:
                    continue
            understood.add(p)
        self.opaque = any(isinstance(n, ast.Name) and n.id == self.parameter and n not in understood for n in nodes)

    def carried(self, old: Side, new: Side, moved: dict[int, int]) -> tuple[Edit, ...] | None:
        """The edits that make the code mean the same symbols, or None. `moved` has the new positions of the old."""
        in_place = old.size == new.size and all(moved.get(at) == at for at in range(old.size))
        if self.opaque and not (in_place and (self.first or old.names == new.names)):
            return None
        if self.measures and old.size != new.size:
            return None
        edits = []
        for index, span in self.indices:
            at = index - self.first
            # An index beyond the rule is for another alternative of the same function.
            if at < 0 or at >= max(old.size, new.size):
                continue
            if at not in moved:
                return None
            edits += [Edit(*span, str(moved[at] + self.first))] * (moved[at] != at)
        called = {spot: name for name, spot in new.names.items()}
        for name, span in self.names:
            if name not in old.names and name not in new.names:
                continue
            at, within = old.names.get(name, (-1, 0))
            other = called.get((moved.get(at, -1), within), "")
            if not other.isidentifier():
                return None
            edits += [Edit(*span, other)] * (other != name)
        return tuple(edits)


def _is_idle(node: ast.stmt) -> bool:
    return isinstance(node, ast.Pass) or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))
