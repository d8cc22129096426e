"""Tells the walk which alternatives let the rest of the input parse, with its very stack."""

from grammar_tui.model.forest import NONE
from grammar_tui.parsing.allstar.network import ANY, Path
from grammar_tui.parsing.allstar.recogniser import ROOT, Column, Recogniser


class Viability:
    """A stack is a cell: the state before a call, and the cell below. Equal stacks are one."""

    def __init__(self, recogniser: Recogniser, kinds: list[int], columns: list[Column]) -> None:
        self.recogniser, self.network, self.kinds, self.columns = recogniser, recogniser.network, kinds, columns
        self.cells = [(NONE, NONE)]
        self.begun = [NONE]  # by cell, where it was last pushed
        self._numbers: dict[tuple[int, int], int] = {}
        self._held: dict[tuple[int, int], bool] = {}
        self._frames: dict[tuple[int, int], list[int]] = {}
        self._viable: dict[tuple[int, int, int, int], list[Path]] = {}

    def push(self, site: int, below: int, position: int) -> int:
        cell = self._numbers.setdefault((site, below), len(self.cells))
        if cell == len(self.cells):
            self.cells.append((site, below))
            self.begun.append(position)
        self.begun[cell] = position
        return cell

    def paths(self, hub: int, cell: int, position: int) -> list[Path]:
        """The walk is never wrong, so there is at least one."""
        token = self.kinds[position] if position < len(self.kinds) else ANY
        paths = self.network.forward.open_paths(hub, token)
        if len(paths) == 1:
            return paths
        key = (hub, cell, id(self.columns[position]), token)
        if key not in self._viable:
            self._viable[key] = [path for path in paths if self._leads_on(path.first, cell, position, token)]
        return self._viable[key]

    def _leads_on(self, state: int, cell: int, position: int, token: int) -> bool:
        """A column lacks the rules that match nothing at its place, so their callers are asked."""
        while not any(self._holds(cell, frame) for frame in self._frames_at(state, position)):
            if self.begun[cell] != position or self.network.forward.moves(state, token).exit == NONE:
                return False
            site, cell = self.cells[cell]
            state = site + 1
        return True

    def _frames_at(self, state: int, position: int) -> list[int]:
        column, size = self.columns[position], self.network.size
        if (key := (id(column), state)) not in self._frames:
            known = self.network.backward.known[self.kinds[position - 1] if position else ANY]
            self._frames[key] = [item // size for item in column.items if state in known[item % size].states]
            self.recogniser.spend(len(column.items) >> 3)
        return self._frames[key]

    def _holds(self, cell: int, frame: int) -> bool:
        """Whether the stack is one of the frame's."""
        held, size, pending = self._held, self.network.size, [(cell, frame)]
        while (cell, frame) not in held:
            top, inside = key = pending[-1]
            if ROOT in key:
                held[pending.pop()] = top == inside
                continue
            (site, below), (callers, inner) = self.cells[top], self.recogniser.frames[inside]
            callee = self.network.symbols[site]
            outer = [(below, item // size) for item in callers.get(callee, ()) if item % size == site]
            outer += [(below, inside)] * (site in inner.get(callee, ()))
            self.recogniser.spend(1 + len(outer))
            found = any(map(held.get, outer))
            if found or not (unknown := [pair for pair in outer if pair not in held]):
                held[pending.pop()] = found
            else:
                pending.append(unknown[0])
        return held[cell, frame]
